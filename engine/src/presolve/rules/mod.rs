//! The rules, one to a file, and the queue that runs them to a fixpoint within a budget of ticks.
//!
//! A rule is one pass over the model, linear in its size or cut short by its allowance. It must be right on constraints
//! whose variables were narrowed since they were last rewritten.

mod affine_equivalences;
mod aliases;
mod at_most_ones;
mod big_m;
mod boolean_equivalences;
mod cliques;
mod coefficients;
mod components;
mod conditional_copies;
mod disjunctions;
mod dual_fixing;
mod duplicates;
mod elimination;
mod implied_free;
mod inlined_sums;
mod literals;
mod objective_counts;
mod optional_tasks;
mod parallel_rows;
mod pass;
mod polarity;
mod probing;
mod report;
mod root_propagation;
mod singletons;
mod subsumption;
mod symmetries;
mod table_compression;
mod time_indexed;
mod unfolding;
mod value_encodings;

use std::collections::VecDeque;

use self::pass::Pass;
pub use self::report::Report;
use self::report::{RuleReport, Size};
use super::Keep;
use super::model::{Supported, WorkingModel};
use crate::Options;
use crate::propagate::Watchdog;

/// What a rule leaves of the solutions.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Keeps {
    /// All, one for one on the variables that count.
    All,
    /// Some, an optimal one among them.
    Optimum,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Runs {
    /// Whenever the others have changed enough.
    Repeatedly,
    /// Once, when the repeated rules have nothing left to do.
    Once,
    /// Once, on the final model, whatever is left of the budget.
    Last,
}

pub(super) struct Rule {
    pub name: &'static str,
    keeps: Keeps,
    runs: Runs,
    /// Gives the number of changes that it made.
    apply: fn(&mut WorkingModel, &mut Pass) -> Supported<usize>,
}

macro_rules! rules {
    ($($module:ident $name:literal $keeps:ident $runs:ident,)*) => {
        pub(super) const RULES: &[Rule] =
            &[$(Rule { name: $name, keeps: Keeps::$keeps, runs: Runs::$runs, apply: $module::apply }),*];
    };
}

rules! {
    root_propagation "root propagation" All Repeatedly,
    boolean_equivalences "Boolean equivalences" All Repeatedly,
    affine_equivalences "affine equivalences" All Repeatedly,
    singletons "singleton variables" All Repeatedly,
    dual_fixing "dual fixing" Optimum Repeatedly,
    implied_free "implied-free variables" All Repeatedly,
    parallel_rows "parallel rows" All Repeatedly,
    big_m "big-M rows" All Repeatedly,
    coefficients "coefficient tightening" All Repeatedly,
    at_most_ones "at-most-ones" All Repeatedly,
    value_encodings "value encodings" All Repeatedly,
    optional_tasks "optional tasks" All Repeatedly,
    conditional_copies "conditional copies" Optimum Repeatedly,
    disjunctions "disjunctions" All Once,
    time_indexed "time-indexed sums" All Once,
    inlined_sums "inlined sums" All Once,
    probing "probing" All Once,
    duplicates "duplicate constraints" All Once,
    subsumption "subsumed clauses" All Once,
    polarity "half reification" Optimum Once,
    cliques "cliques" All Once,
    table_compression "table compression" All Once,
    components "independent components" Optimum Once,
    symmetries "symmetries" Optimum Once,
    elimination "Boolean elimination" Optimum Once,
    unfolding "objective unfolding" All Last,
    objective_counts "objective counts" All Last,
}

/// Rewriting can narrow more domains. After this many times in a row, that is left to propagation.
const MAX_REWRITES: usize = 4;

struct Presolver<'a, 'm> {
    model: &'a mut WorkingModel<'m>,
    pass: Pass<'a>,
    report: Report,
    queue: VecDeque<usize>,
    /// For each rule, the changes that have been made since it last began.
    unseen: Vec<usize>,
}

/// Simplifies `model` as far as `keep` allows.
pub(super) fn run(model: &mut WorkingModel, options: &Options, keep: Keep, watchdog: &Watchdog) -> Supported<Report> {
    let (tuning, before) = (&options.tuning, Size::of(model));
    let by_size = tuning.presolve_ticks + tuning.presolve_ticks_per_occurrence * before.occurrences as u64;
    let by_time =
        options.time_limit.map(|limit| (limit.as_secs_f64() * tuning.presolve_ticks_per_second as f64) as u64);
    let pass = Pass::new(tuning, before.occurrences, by_time.map_or(by_size, |ticks| ticks.min(by_size)));
    let is_allowed = |number: &usize| {
        tuning.skipped_rules >> number & 1 == 0 && (RULES[*number].keeps == Keeps::All || keep == Keep::Optimum)
    };
    let of_kind = |runs: Runs| (0..RULES.len()).filter(is_allowed).filter(move |&number| RULES[number].runs == runs);
    let rules = RULES.iter().map(|rule| RuleReport { name: rule.name, runs: 0, changes: 0, ticks: 0 }).collect();
    let report = Report { before, after: before, is_refuted: false, rules };
    model.forget_definitions();
    let mut presolver =
        Presolver { model, pass, report, queue: of_kind(Runs::Repeatedly).collect(), unseen: vec![0; RULES.len()] };
    presolver.rewrite()?;
    let mut once = of_kind(Runs::Once);
    while !presolver.pass.is_spent() && presolver.model.contradiction.is_none() && !watchdog.has_expired() {
        let Some(number) = presolver.queue.pop_front().or_else(|| once.next()) else { break };
        presolver.apply(number)?;
        let enough = presolver.pass.size / tuning.presolve_occurrences_per_change;
        let is_due = |number: &usize| presolver.unseen[*number] > enough && !presolver.queue.contains(number);
        let due: Vec<usize> = of_kind(Runs::Repeatedly).filter(is_due).collect();
        presolver.queue.extend(due);
    }
    if presolver.model.contradiction.is_none() {
        of_kind(Runs::Last).try_for_each(|number| presolver.apply(number))?;
    }
    let is_refuted = presolver.model.contradiction.is_some();
    Ok(Report { after: Size::of(presolver.model), is_refuted, ..presolver.report })
}

impl Presolver<'_, '_> {
    fn apply(&mut self, number: usize) -> Supported {
        let start = self.pass.ticks;
        self.pass.spend(self.model.constraints.len() / 2);
        self.unseen[number] = 0;
        let changes = (RULES[number].apply)(self.model, &mut self.pass)?;
        if changes > 0 {
            self.unseen.iter_mut().for_each(|unseen| *unseen += changes);
            self.rewrite()?;
        }
        let line = &mut self.report.rules[number];
        (line.runs, line.changes, line.ticks) =
            (line.runs + 1, line.changes + changes, line.ticks + self.pass.ticks - start);
        Ok(())
    }

    fn rewrite(&mut self) -> Supported {
        for _ in 0..MAX_REWRITES {
            self.pass.ticks += self.model.rewrite()?;
        }
        Ok(())
    }
}
