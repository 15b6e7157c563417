//! One thread's searchers, which its workers borrow, and the account of the current slice.
//!
//! A searcher is made when it is first borrowed. Before each step of a worker it is at its root, below the best cost,
//! and has taken what the others sent.

use std::sync::Arc;

use impasse_formats::model::Model;

use super::roles::{self, Role};
use super::scheduler::{Prospect, Report};
use super::shared::Shared;
use super::team::{SearcherPlan, Team, Technique, WorkerPlan};
use crate::Statistics;
use crate::improve::complete;
use crate::improve::scheduling::Reading;
use crate::load::Objective;
use crate::outcome::WorkerName;
use crate::presolve::symmetry::Symmetries;
use crate::propagate::Halt;
use crate::search::{Configuration, Searcher};
use crate::state::Fact;

/// What a step costs besides the ticks that it counts, so that every slice ends.
const STEP_TICKS: u64 = 10;

/// How a worker's step on a searcher ended.
#[derive(Clone, Copy)]
pub struct Step {
    /// Whether the searcher stands at a solution.
    pub is_solution: bool,
    /// Whether the worker has more to do.
    pub goes_on: bool,
}

/// What the workers on one searcher tell each other.
#[derive(Clone, Copy, Default)]
pub struct Signals {
    /// Branch and bound has improved on a solution, and objective probing has yet to follow that up.
    pub has_improved: bool,
    /// Cores can raise the bound no further.
    pub are_cores_spent: bool,
    /// The mean glue of the clauses that the tree search has lately learned; 0 without any.
    pub tree_glue: f64,
}

struct Slot<'t> {
    plan: &'t SearcherPlan,
    searcher: Option<Box<dyn Searcher>>,
    signals: Signals,
    /// The cost that the root is known to lie below.
    beaten_cost: Option<i64>,
    next_report: u64,
}

pub struct Workspace<'t, 'a> {
    pub shared: &'t Shared<'a>,
    /// Those of the presolved model, once a worker has found some.
    pub symmetries: Option<Arc<Symmetries>>,
    slots: Vec<Slot<'t>>,
    /// The ticks of all slices that have ended.
    clock: u64,
    /// The best cost, and the clock when this thread first saw it.
    last_improvement: (Option<i64>, u64),
    /// The ticks after which a relaxation is made.
    relaxation_delay: u64,
    is_linear: bool,
    /// What a dive from the root is estimated to cost, if the first solution came without one; else 0.
    dive_ticks: u64,
    worker: WorkerName,
    report: Report,
    values: Vec<i64>,
}

impl<'t, 'a> Workspace<'t, 'a> {
    pub fn new(team: &'t Team, shared: &'t Shared<'a>) -> Self {
        let next_report = shared.problem.tuning().report_ticks;
        let slot = |plan| Slot { plan, searcher: None, signals: Signals::default(), beaten_cost: None, next_report };
        Self {
            shared,
            symmetries: None,
            slots: team.searchers.iter().map(slot).collect(),
            clock: 0,
            last_improvement: (None, 0),
            relaxation_delay: roles::relaxation_delay(&shared.problem),
            is_linear: roles::is_linear(&shared.problem),
            dive_ticks: 0,
            worker: team.name_of(&team.workers[0]),
            report: Report::default(),
            values: Vec::new(),
        }
    }

    pub fn begin_slice(&mut self, worker: WorkerName) {
        (self.worker, self.report) = (worker, Report::default());
    }

    pub fn end_slice(&mut self) -> Report {
        self.clock += self.report.ticks;
        if self.shared.bounds.best_cost() != self.last_improvement.0 {
            self.last_improvement = (self.shared.bounds.best_cost(), self.clock);
        }
        self.report
    }

    /// Those of the thread, with the current slice's.
    pub fn ticks(&self) -> u64 {
        self.clock + self.report.ticks
    }

    /// The objective, for a worker that is planned only with one.
    pub fn objective(&self) -> &'t Objective {
        self.shared.problem.objective.as_ref().expect("this worker optimises")
    }

    pub fn has_solution(&self) -> bool {
        self.shared.bounds.best_cost().is_some()
    }

    pub fn signals(&self, searcher: usize) -> Signals {
        self.slots[searcher].signals
    }

    pub fn signals_mut(&mut self, searcher: usize) -> &mut Signals {
        &mut self.slots[searcher].signals
    }

    /// The prospect of a worker that has work, going by how its searcher is doing.
    pub fn prospect(&self, &WorkerPlan { technique, searcher, gain: steady, delay }: &WorkerPlan) -> Option<Prospect> {
        let (slot, tuning) = (&self.slots[searcher], self.shared.problem.tuning());
        let (gain, own_delay) = match slot.plan.role {
            Role::Unbounded if matches!(technique, Technique::Walk | Technique::Subproblems) => (self.hope(), 0),
            Role::Sole | Role::Unbounded | Role::Trial | Role::Caching | Role::Apart => (1.0, 0),
            Role::Mac => (self.odds() / (1.0 + self.odds()), 0),
            Role::Learning => (1.0 / (1.0 + self.odds()), 0),
            Role::Relaxation { is_featured } => {
                let best_cost = self.shared.bounds.best_cost();
                let tried =
                    slot.searcher.as_ref().filter(|it| !self.is_linear || it.ticks() >= tuning.linear_trial_ticks);
                let strength = tried.and_then(|searcher| searcher.relaxation_strength(best_cost));
                let is_tree = matches!(technique, Technique::Tree { .. });
                let share = if is_tree || self.is_linear { 1.0 } else { tuning.relaxation_errand_share };
                match roles::relaxation_gain(strength, self.is_linear, tuning) {
                    // Until its strength is known, any run would only go on with the work at the root.
                    _ if strength.is_none() && !is_tree => return None,
                    gain if is_featured && gain > 0.0 => (share * gain.max(tuning.featured_gain), 0),
                    gain => (share * gain, self.relaxation_delay),
                }
            }
            Role::FixedOrder if self.has_solution() => return None,
            Role::FixedOrder => {
                let ticks = slot.searcher.as_ref().map_or(0, |searcher| searcher.ticks());
                (roles::fixed_order_gain(ticks, self.odds(), tuning), tuning.fixed_order_delay)
            }
        };
        let is_deferred = self.clock < delay.max(own_delay);
        let (steady, fresh) = (gain * steady, gain * tuning.result_gain);
        (steady > 0.0).then_some(Prospect {
            steady,
            fresh,
            is_on_trial: false,
            is_deferred,
            first_slice: self.dive_ticks,
        })
    }

    /// A factor on the gain of looking for better solutions.
    pub fn hope(&self) -> f64 {
        let (cost, found_at) = self.last_improvement;
        cost.map_or(1.0, |_| roles::hope(found_at, self.clock, self.shared.problem.tuning()))
    }

    fn searcher_in(&self, role: Role) -> Option<&dyn Searcher> {
        self.slots.iter().find(|slot| slot.plan.role == role)?.searcher.as_deref()
    }

    /// The part of the gap that this thread's relaxation closes, as far as that is known.
    pub fn relaxation_strength(&self) -> f64 {
        let searcher = self.searcher_in(Role::Relaxation { is_featured: false });
        searcher.and_then(|searcher| searcher.relaxation_strength(self.shared.bounds.best_cost())).unwrap_or(0.0)
    }

    fn odds(&self) -> f64 {
        let pair = self.searcher_in(Role::Mac).zip(self.searcher_in(Role::Learning));
        pair.map_or(1.0, |(mac, learning)| roles::odds(mac.pace(), learning.pace(), self.shared.problem.tuning()))
    }

    /// Takes steps on `searcher` until the slice is spent or the worker stops, and passes on what they find.
    pub fn run_steps(
        &mut self,
        searcher: usize,
        mut step: impl FnMut(&mut dyn Searcher) -> Result<Step, Halt>,
    ) -> Result<(), Halt> {
        let Self { shared, worker, report, values, dive_ticks, .. } = self;
        let (slot, tuning) = (&mut self.slots[searcher], shared.problem.tuning());
        let start = slot.searcher.as_ref().map_or(0, |searcher| searcher.ticks());
        let searcher = match &mut slot.searcher {
            Some(searcher) => &mut **searcher,
            empty => &mut **empty.insert(shared.new_searcher(&slot.plan.config)?),
        };
        let (end, mut goes_on) = (searcher.ticks() + tuning.slice_ticks, true);
        loop {
            searcher.return_to_root();
            if slot.plan.role != Role::Unbounded {
                report.has_result |= share_bounds(searcher, &mut slot.beaten_cost, *worker, shared)?;
                shared.trade(slot.plan.number, searcher)?;
            }
            if !goes_on {
                break;
            }
            let ending = step(searcher)?;
            searcher.add_ticks(STEP_TICKS);
            goes_on = ending.goes_on && searcher.ticks() < end;
            if ending.is_solution {
                report.has_result |= shared.submit(searcher.domains(), *worker, values)?;
                // Without an objective, one solution leaves nothing to find.
                shared.problem.objective.as_ref().ok_or(Halt::Conflict)?;
                if *dive_ticks == 0 && searcher.statistics().nodes == 0 {
                    *dive_ticks = estimate_dive(searcher)?;
                }
            }
        }
        report.ticks += searcher.ticks() - start;
        if searcher.ticks() >= slot.next_report {
            slot.next_report = searcher.ticks() + tuning.report_ticks;
            shared.update(slot.plan.number, searcher.statistics());
        }
        Ok(())
    }

    /// Has `searcher` complete `facts` within `budget` conflicts, submits the solution, and says whether there was one.
    ///
    /// Unless the searcher is [`Role::Unbounded`], only a solution better than the best counts.
    pub fn propose(&mut self, searcher: usize, facts: &[Fact], budget: u64) -> Result<bool, Halt> {
        let mut is_solution = false;
        self.run_steps(searcher, |searcher| {
            is_solution = complete(facts, budget, searcher)?;
            Ok(Step { is_solution, goes_on: false })
        })?;
        Ok(is_solution)
    }

    /// Notes a bound that was proved on no searcher. `Halt::Conflict` says that it meets the best cost.
    pub fn raise_least_cost(&mut self, cost: i64) -> Result<(), Halt> {
        self.report.has_result |= self.shared.raise_least_cost(cost, self.worker);
        if self.shared.bounds.best_cost().is_some_and(|best| best <= cost) { Err(Halt::Conflict) } else { Ok(()) }
    }

    /// Counts work that was done on no searcher.
    pub fn add_ticks(&mut self, ticks: u64) {
        self.report.ticks += ticks;
    }

    /// The problem as a project to schedule, if it has tasks. Whoever asks first pays for reading it.
    pub fn schedules(&mut self) -> Option<&'t Reading> {
        let Shared { problem, watchdog, schedules, .. } = self.shared;
        // A root that fails or a run that has ended is left for the tree search to notice.
        schedules.get_or_init(|| Reading::new(problem, watchdog, &mut self.report.ticks).ok().flatten()).as_ref()
    }

    pub fn seed(&self, searcher: usize) -> u64 {
        self.slots[searcher].plan.config.seed
    }

    /// The user's model.
    pub fn source(&self) -> &'a Model {
        self.shared.model
    }

    pub fn configuration(&self, searcher: usize) -> &'t Configuration {
        &self.slots[searcher].plan.config
    }

    /// Makes `searcher` now, with what could not be planned.
    pub fn make_searcher(
        &mut self,
        searcher: usize,
        adapt: impl FnOnce(Configuration) -> Configuration,
    ) -> Result<(), Halt> {
        let made = self.shared.new_searcher(&adapt(self.configuration(searcher).clone()))?;
        self.report.ticks += made.ticks();
        self.slots[searcher].searcher = Some(made);
        Ok(())
    }

    /// Reports for a searcher that is [`Role::Apart`].
    pub fn report_apart(&self, searcher: usize, statistics: Statistics) {
        self.shared.update(self.slots[searcher].plan.number, statistics);
    }

    pub fn report_statistics(&self) {
        for Slot { plan, searcher, .. } in &self.slots {
            searcher.iter().for_each(|searcher| self.shared.update(plan.number, searcher.statistics()));
        }
    }
}

/// The ticks of a dive, going by a few decisions. Nothing interrupts a dive, and on a large problem one can outlast the
/// whole run.
fn estimate_dive(searcher: &mut dyn Searcher) -> Result<u64, Halt> {
    const SAMPLES: usize = 16;
    let (problem, start) = (Arc::clone(searcher.problem()), searcher.ticks());
    let stride = problem.primary.len().div_ceil(SAMPLES).max(1);
    searcher.return_to_root();
    for &var in problem.primary.iter().step_by(stride) {
        searcher.try_assuming(var.at_most(searcher.domains().min(var)))?;
    }
    Ok((searcher.ticks() - start) * stride as u64 + 1)
}

/// Brings the bounds of the cost at a root and the shared ones up to date, and says whether the root had news.
fn share_bounds(
    searcher: &mut dyn Searcher,
    beaten_cost: &mut Option<i64>,
    worker: WorkerName,
    shared: &Shared<'_>,
) -> Result<bool, Halt> {
    let Some(objective) = &shared.problem.objective else { return Ok(false) };
    if shared.bounds.best_cost() != *beaten_cost
        && let Some((cost, incumbent)) = shared.incumbent()
    {
        *beaten_cost = Some(cost);
        searcher.set_incumbent(incumbent);
        searcher.narrow_root(objective.var.at_most(cost - 1))?;
    }
    searcher.narrow_root(objective.var.at_least(shared.bounds.least_cost()))?;
    Ok(shared.raise_least_cost(searcher.domains().min(objective.var), worker))
}
