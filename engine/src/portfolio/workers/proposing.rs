//! Workers that search the sum model, and propose what they find to a searcher.

use super::merit::Merit;
use crate::improve::{Coordination, LocalSearch, SumModel};
use crate::portfolio::scheduler::Prospect;
use crate::portfolio::shared::Shared;
use crate::portfolio::team::WorkerPlan;
use crate::portfolio::worker::Worker;
use crate::portfolio::workspace::Workspace;
use crate::propagate::Halt;
use crate::state::Fact;

/// After this many proposals in a row are refused, the sum model evidently lacks something that matters.
const MAX_REFUSALS: u32 = 8;
/// A slice has at least this many ticks for each variable, since each may end in a proposal and its check.
const SLICE_TICKS_PER_VAR: u64 = 40;
/// How much longer a heuristic is waited for if it does not descend.
const CYCLE_PATIENCE: f64 = 8.0;
/// The part of its steady gain that never fades.
const LASTING_PART: f64 = 0.1;

/// A search of the sum model. Both methods add their work to `ticks`.
pub trait Heuristic: Sized {
    /// Whether it improves step by step, so that it can be judged early. Otherwise it works long for each result.
    const DESCENDS: bool;

    /// `None` if it does not suit the model.
    fn set_up(model: &SumModel, seed: u64, shared: &Shared, ticks: &mut u64) -> Option<Self>;

    /// Works for about `slice` ticks, and gives a solution that beats the best, if it finds one.
    fn search(&mut self, slice: u64, model: &SumModel, shared: &Shared, ticks: &mut u64) -> Option<Vec<Fact>>;

    fn is_spent(&self) -> bool {
        false
    }
}

impl Heuristic for LocalSearch {
    const DESCENDS: bool = true;

    fn set_up(model: &SumModel, seed: u64, _: &Shared, ticks: &mut u64) -> Option<Self> {
        let decisions = model.places.iter().flatten().count();
        *ticks += model.ticks / 2;
        (4 * model.unmodelled.len() <= decisions).then(|| LocalSearch::new(model, seed))
    }

    fn search(&mut self, slice: u64, model: &SumModel, shared: &Shared, ticks: &mut u64) -> Option<Vec<Fact>> {
        let (best, start) = (shared.incumbent(), self.ticks());
        let find = self.run(slice, best.as_ref().map(|best| (best.0, &best.1[..])), model, shared.problem.tuning());
        *ticks += self.ticks() - start;
        find.map(|find| find.proposal(model))
    }
}

pub struct BlockSearch {
    coordination: Coordination,
    /// A sum model without choices, if only that has blocks: sites, say, of which each customer chooses one.
    unfolded: Option<SumModel>,
}

impl Heuristic for BlockSearch {
    const DESCENDS: bool = false;

    fn set_up(model: &SumModel, seed: u64, shared: &Shared, ticks: &mut u64) -> Option<Self> {
        let (tuning, watchdog) = (shared.problem.tuning(), &shared.watchdog);
        if let Some(coordination) = Coordination::new(model, seed, tuning, watchdog, ticks) {
            return Some(Self { coordination, unfolded: None });
        } else if !model.has_choices() || !model.unmodelled.is_empty() {
            return None;
        }
        let unfolded = SumModel::of(&shared.problem, shared.model, false, tuning.most_sum_terms, watchdog)?;
        *ticks += unfolded.ticks;
        Some(Self {
            coordination: Coordination::new(&unfolded, seed, tuning, watchdog, ticks)?,
            unfolded: Some(unfolded),
        })
    }

    fn search(&mut self, slice: u64, model: &SumModel, shared: &Shared, ticks: &mut u64) -> Option<Vec<Fact>> {
        let (model, coordination) = (self.unfolded.as_ref().unwrap_or(model), &mut self.coordination);
        let (last_tick, mut best_cost, mut proposal) = (*ticks + slice, shared.bounds.best_cost(), None);
        while *ticks < last_tick && !coordination.is_stuck() {
            *ticks += coordination.step(model, shared.problem.tuning());
            if coordination.cost().is_some_and(|cost| best_cost.is_none_or(|best| cost < best)) {
                (best_cost, proposal) = (coordination.cost(), Some(coordination.proposal(model)));
                *ticks += model.var_count() as u64;
            }
        }
        proposal
    }

    fn is_spent(&self) -> bool {
        self.coordination.is_stuck()
    }
}

pub struct ProposingWorker<H> {
    plan: WorkerPlan,
    heuristic: Option<H>,
    has_retired: bool,
    refusals: u32,
    /// Its ticks since its last solution.
    fruitless_ticks: u64,
    merit: Merit,
}

impl<H> ProposingWorker<H> {
    pub fn new(plan: WorkerPlan) -> Self {
        Self { plan, heuristic: None, has_retired: false, refusals: 0, fruitless_ticks: 0, merit: Merit::default() }
    }
}

impl<H: Heuristic> Worker for ProposingWorker<H> {
    fn prospect(&self, workspace: &Workspace<'_, '_>) -> Option<Prospect> {
        let tuning = workspace.shared.problem.tuning();
        let prospect = workspace.prospect(&self.plan).filter(|_| !self.has_retired)?;
        let hope = 1.0
            / (1.0
                + self.fruitless_ticks as f64
                    / (tuning.heuristic_half_life * if H::DESCENDS { 1.0 } else { CYCLE_PATIENCE }));
        Some(Prospect {
            steady: self.plan.gain
                * hope.max(LASTING_PART)
                * if H::DESCENDS { self.merit.factor() * workspace.hope() } else { 1.0 },
            fresh: tuning.heuristic_result_gain * self.merit.factor(),
            ..prospect
        })
    }

    fn work(&mut self, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt> {
        let (shared, tuning, mut ticks) = (workspace.shared, workspace.shared.problem.tuning(), 0);
        self.merit.begin_slice(workspace);
        let model = shared.sums.get_or_init(|| {
            let model = SumModel::of(&shared.problem, shared.model, true, tuning.most_sum_terms, &shared.watchdog);
            model.inspect(|model| ticks += model.ticks)
        });
        let Some(model) = model else {
            self.has_retired = true;
            return Ok(());
        };
        if self.heuristic.is_none() {
            self.heuristic = H::set_up(model, workspace.seed(self.plan.searcher), shared, &mut ticks);
        }
        let slice = tuning.slice_ticks.max(SLICE_TICKS_PER_VAR * model.var_count() as u64);
        let proposal = self.heuristic.as_mut().and_then(|heuristic| heuristic.search(slice, model, shared, &mut ticks));
        workspace.add_ticks(ticks);
        self.fruitless_ticks += ticks;
        match proposal.map(|facts| workspace.propose(self.plan.searcher, &facts, tuning.proposal_budget)).transpose()? {
            Some(true) => (self.refusals, self.fruitless_ticks) = (0, 0),
            Some(false) => self.refusals += 1,
            None => {}
        }
        self.merit.end_slice(workspace);
        self.heuristic.take_if(|heuristic| heuristic.is_spent() || self.refusals >= MAX_REFUSALS);
        self.has_retired = self.heuristic.is_none();
        Ok(())
    }
}
