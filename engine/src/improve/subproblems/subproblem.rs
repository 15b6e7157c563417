//! What a searcher's assumptions leave open of the presolved model, as a problem of its own.

use std::sync::Arc;

use impasse_formats::model::Run;

use super::surroundings::Surroundings;
use crate::improve::assumptions::assume_most;
use crate::load::{Keep, Problem, load_working};
use crate::presolve::model::{Constraint, Linear, Objective, Supported, WorkingModel, runs_of};
use crate::presolve::occurrences::Occurrences;
use crate::presolve::postsolve::{Mapping, Postsolve};
use crate::presolve::simplify;
use crate::propagate::Halt;
use crate::search::{Branching, Configuration, Request, SearchResult, Searcher, new_searcher};
use crate::state::{Domains, Var};
use crate::{Options, Search, Statistics};

/// Up to this span, the holes of a domain are copied too.
const MAX_HOLED_SPAN: u64 = 1 << 10;
/// The bytes for the learned clauses of one search.
const MEMORY: usize = 64 << 20;
/// The work of copying an occurrence, of loading one, and of a tick of presolve.
const COPY_TICKS: u64 = 10;
const LOAD_TICKS: u64 = 40;
const RULE_TICKS: u64 = 2;

pub struct Subproblem {
    problem: Arc<Problem>,
    /// The variables of the whole model whose values its postsolve gives, in that order.
    outer: Vec<Var>,
}

#[derive(Default)]
pub struct Answer {
    /// The best solution, on the variables of the presolved model and after its cost.
    pub solution: Option<(i64, Vec<i64>)>,
    /// Whether it was shown that there is no better one.
    pub has_finished: bool,
    pub statistics: Statistics,
}

pub struct Question<'a> {
    pub search: Search,
    /// The greatest cost that is of interest.
    pub limit: i64,
    /// Values to try first.
    pub hint: Option<&'a [i64]>,
    pub ticks: u64,
    pub seed: u64,
}

impl Subproblem {
    /// `amend` may add constraints, on the variables of the presolved model.
    ///
    /// `None` if presolve refutes it, if its numbers are too large, or if the watchdog expires.
    pub fn new(
        domains: &Domains,
        constraints_of: &Occurrences,
        around: &Surroundings,
        amend: impl FnOnce(&mut WorkingModel) -> Supported,
        ticks: &mut u64,
    ) -> Option<Self> {
        let mut model = copy_open_part(domains, constraints_of, around, ticks);
        amend(&mut model).ok()?;
        let (terms, constant) = model.tidy(Linear::from(&around.objective.terms[..])).ok()?;
        model.objective = Some(Objective { terms, constant, sign: 1, unfolded: None });
        *ticks += RULE_TICKS * model.rewrite().ok()?;
        // From here on, nothing costs more for the size of the whole.
        model.compact();
        let outer = std::mem::take(&mut model.postsolve.kept);
        let mappings = model.variables.all().map(|var| Mapping::Coded(var.into())).collect();
        model.postsolve = Postsolve { mappings, ..Postsolve::default() };
        model.variables.all().for_each(|var| model.variables.role_mut(var).is_frozen = false);

        let options = options(around);
        let report = simplify(&mut model, &options, Keep::Optimum, around.watchdog).ok()?;
        *ticks += RULE_TICKS * report.rules.iter().map(|rule| rule.ticks).sum::<u64>();
        if model.contradiction.is_some() {
            return None;
        }
        *ticks += LOAD_TICKS * report.after.occurrences as u64;
        Some(Self { problem: Arc::new(load_working(model, &options, around.watchdog).ok()??), outer })
    }

    /// Searches by branch and bound. `domains` are those from which it was made.
    pub fn solve(&self, question: &Question, domains: &Domains, around: &Surroundings) -> Result<Answer, Halt> {
        let config =
            Configuration { seed: question.seed, shares_thread: true, ..Configuration::plain(question.search, MEMORY) };
        let (mut answer, mut searcher) = (Answer::default(), None);
        let ending = new_searcher(&self.problem, &config, around.watchdog.clone(), around.budget.clone())
            .and_then(|new| self.descend(question, &mut **searcher.insert(new), &mut answer.solution));
        answer.has_finished = match ending {
            Err(Halt::Stopped) => return Err(Halt::Stopped),
            ending => ending.is_err(),
        };
        answer.statistics = searcher.map(|searcher| searcher.statistics()).unwrap_or_default();
        if let Some((_, values)) = &mut answer.solution {
            let mut whole: Vec<i64> = around.presolved.variables.all().map(|var| domains.min(var)).collect();
            self.outer.iter().zip(&*values).for_each(|(var, &value)| whole[var.index()] = value);
            *values = whole;
        }
        Ok(answer)
    }

    /// Keeps the best solution in `best`, on the variables `outer`. `Halt::Conflict` says that there is no better one.
    fn descend(
        &self,
        question: &Question,
        searcher: &mut dyn Searcher,
        best: &mut Option<(i64, Vec<i64>)>,
    ) -> Result<(), Halt> {
        let objective = self.problem.objective.as_ref().expect("it was given one");
        let last_tick = searcher.ticks() + question.ticks;
        if let Some(hint) = question.hint {
            self.lean_to(hint, searcher)?;
        }
        let bounds = self.problem.network.layout.bounds(objective.var);
        let (mut wanted, mut unwanted) = (bounds.min - 1, bounds.max + 1);
        while unwanted.abs_diff(wanted) > 1 {
            let middle = wanted.midpoint(unwanted);
            *if objective.for_user(middle) <= question.limit { &mut wanted } else { &mut unwanted } = middle;
        }
        searcher.narrow_root(objective.var.at_most(wanted))?;
        while searcher.ticks() < last_tick {
            searcher.add_ticks(1);
            match searcher.solve(Request::WHOLE, Branching::Configured)? {
                SearchResult::Refuted => return Err(Halt::Conflict),
                SearchResult::Paused | SearchResult::GaveUp => {}
                SearchResult::Solution => {
                    let (solution, mut values) = (searcher.values(), Vec::new());
                    self.problem.decode(|var| solution[var.index()], &mut values);
                    let cost = objective.cost(&solution);
                    *best = Some((objective.for_user(cost), values));
                    searcher.add_ticks(solution.len() as u64);
                    searcher.set_incumbent(solution);
                    searcher.narrow_root(objective.var.at_most(cost - 1))?;
                }
            }
        }
        Ok(())
    }

    /// Makes `hint` the phases. Propagation supplies those of the variables that loading has added.
    fn lean_to(&self, hint: &[i64], searcher: &mut dyn Searcher) -> Result<(), Halt> {
        let outer = self.problem.postsolve.kept.iter().map(|var| self.outer.get(var.index()));
        let known: Vec<_> =
            (0..).zip(outer).filter_map(|(var, outer)| Some(Var(var).is(hint[outer?.index()]))).collect();
        assume_most(known.iter().copied(), usize::MAX, &mut Vec::new(), searcher)?;
        let mut phases = searcher.values().to_vec();
        known.iter().for_each(|fact| phases[fact.var.index()] = fact.value);
        searcher.set_incumbent(phases.into());
        Ok(())
    }
}

/// The presolved model under `domains`, with only the constraints on variables that are still open.
fn copy_open_part<'m>(
    domains: &Domains,
    constraints_of: &Occurrences,
    around: &Surroundings<'m>,
    ticks: &mut u64,
) -> WorkingModel<'m> {
    let (presolved, mut model) = (around.presolved, WorkingModel::new(around.source));
    (model.variables, model.tables) = (presolved.variables.clone(), presolved.tables.clone());
    let mut is_copied = vec![false; presolved.constraints.len()];
    for var in presolved.variables.all() {
        let bounds = domains.bounds(var);
        model.enforce(var.at_least(bounds.min));
        model.enforce(var.at_most(bounds.max));
        if bounds.span() <= MAX_HOLED_SPAN && u64::from(domains.size(var)) < bounds.span() {
            let runs: Vec<Run> = runs_of(domains.values(var));
            model.restrict(var, &runs);
        }
        let role = model.variables.role_mut(var);
        (role.is_frozen, role.counts) = (!domains.is_fixed(var), false);
        if !domains.is_fixed(var) {
            constraints_of.of(var.index()).iter().for_each(|&index| is_copied[index as usize] = true);
        }
    }
    *ticks += 6 * presolved.variables.count() as u64;
    for (constraint, _) in presolved.constraints.iter().zip(is_copied).filter(|&(_, is_copied)| is_copied) {
        *ticks += COPY_TICKS + constraint.size() as u64;
        match *constraint {
            Constraint::Clause(ref facts) => model.clause(facts.iter().copied()),
            Constraint::Relation { vars: [x, y], relation } => {
                let matrix = presolved.relations.matrix(relation);
                *ticks += matrix.height() as u64;
                let copy = model.relations.intern(matrix.clone());
                model.relation(x, y, copy);
            }
            _ => model.push(constraint.clone()),
        }
    }
    model
}

/// Those of the run, for a problem that lives a moment.
fn options(around: &Surroundings) -> Options {
    const PRESOLVE_TICKS_PER_OCCURRENCE: u64 = 40;
    let (mut options, tuning) = (Options::new(), around.problem.tuning());
    options.tuning.clone_from(tuning);
    options.tuning.presolve_ticks = tuning.presolve_ticks.min(tuning.subproblem_ticks / 20);
    options.tuning.presolve_ticks_per_occurrence =
        tuning.presolve_ticks_per_occurrence.min(PRESOLVE_TICKS_PER_OCCURRENCE);
    options.tuning.cdcl_run_ticks = tuning.cdcl_run_ticks.min(tuning.subproblem_ticks / 8 + 1);
    options.tuning.lp_run_ticks = tuning.lp_run_ticks.min(tuning.subproblem_ticks / 4 + 1000);
    options.tuning.lp_patience = tuning.lp_patience.min(tuning.subproblem_ticks / 4 + 1);
    options
}
