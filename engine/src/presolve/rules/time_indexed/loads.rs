//! The rows that limit which tasks run at one time, and those tasks.
//!
//! A literal stands for "the task runs" if a clause makes it true whenever the start lies in a window, and perhaps a
//! presence holds. Near the ends of the horizon a side of that window is missing, or the literal is the other side.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::presolve::model::{Constraint, Global, WorkingModel};
use crate::presolve::rules::Pass;
use crate::presolve::rules::literals::is_taken;
use crate::state::{Cmp, Fact, Var};

/// Times and weights beyond this are left alone, so that nothing can overflow.
pub(super) const MAX_AMOUNT: i64 = 1 << 20;

#[derive(Clone, Copy)]
pub(super) struct Task {
    pub start: Var,
    pub presence: Fact,
    pub length: i64,
}

impl Task {
    /// The times at which it may run.
    pub fn span(self, model: &WorkingModel) -> Range<i64> {
        model.bounds(self.start).min..model.bounds(self.start).max + self.length
    }
}

/// The weights of the tasks that run at `time` add up to at most `capacity`.
pub(super) struct Load {
    pub place: usize,
    pub time: i64,
    /// Distinct tasks that may run then, by number, each with a positive weight.
    pub terms: Vec<(usize, i64)>,
    pub capacity: i128,
}

/// That `presence` holds, and `start` is within the sides that are given.
#[derive(Clone, Copy)]
struct Window {
    start: Var,
    first: Option<i64>,
    last: Option<i64>,
    presence: Fact,
}

impl Window {
    /// The conjunction of `facts`, if it is a window with a side.
    fn of(facts: impl Iterator<Item = Fact>, model: &WorkingModel) -> Option<Self> {
        let mut window = Window { start: Var::ZERO, first: None, last: None, presence: Fact::TRUE };
        for fact in facts {
            let is_time = model.bounds(fact.var).span() > 2 && [Var::ZERO, fact.var].contains(&window.start);
            match fact.cmp {
                Cmp::Ge if is_time && window.first.is_none() => {
                    (window.start, window.first) = (fact.var, Some(fact.value))
                }
                Cmp::Le if is_time && window.last.is_none() => {
                    (window.start, window.last) = (fact.var, Some(fact.value))
                }
                _ if window.presence == Fact::TRUE => window.presence = model.simplify(fact),
                _ => return None,
            }
        }
        let is_modest = [window.first, window.last].into_iter().flatten().all(|side| side.abs() <= MAX_AMOUNT);
        (window.start != Var::ZERO && is_modest && model.variables.magnitude(window.start) <= MAX_AMOUNT)
            .then_some(window)
    }

    /// Whether it holds whenever `task` runs at `time`, which that can.
    fn covers(self, task: Task, time: i64, model: &WorkingModel) -> bool {
        let bounds = model.bounds(task.start);
        let (first, last) = (bounds.min.max(time + 1 - task.length), bounds.max.min(time));
        first <= last && self.first.is_none_or(|side| side <= first) && self.last.is_none_or(|side| side >= last)
    }
}

#[derive(Default)]
pub(super) struct Loads {
    pub tasks: Vec<Task>,
    pub rows: Vec<Load>,
}

impl Loads {
    pub fn of(model: &WorkingModel, pass: &mut Pass) -> Self {
        let (mut windows, mut numbers, mut tasks) = (FxHashMap::default(), FxHashMap::default(), Vec::new());
        pass.spend(2 * model.constraints.len());
        for (literal, window) in model.live().filter_map(|(_, constraint)| implied_by_window(constraint, model)) {
            windows.insert(literal, window);
            if let Some(length) =
                window.first.zip(window.last).map(|(first, last)| last - first + 1).filter(|&it| it > 0)
            {
                numbers.entry((window.start, window.presence)).or_insert_with(|| {
                    tasks.push(Task { start: window.start, presence: window.presence, length });
                    tasks.len() - 1
                });
            }
        }
        if tasks.len() < 3 {
            return Self::default();
        }
        pass.spend(8 * pass.size);
        let as_load =
            |(place, constraint): (usize, &Constraint)| {
                let (weighted, capacity) = weighted_literals(constraint, model)?;
                let with_task = |(literal, weight): (Fact, i64)| {
                    let window = windows.get(&literal).copied().or_else(|| Window::of([literal].into_iter(), model))?;
                    Some((*numbers.get(&(window.start, window.presence))?, window, weight))
                };
                let found: Vec<(usize, Window, i64)> = weighted.into_iter().filter_map(with_task).collect();
                let time_of = |&(task, window, _): &(usize, Window, i64)| {
                    window.last.or(window.first.map(|first| first + tasks[task].length - 1))
                };
                let time = found.iter().find_map(time_of)?;
                // Leaving a literal out only weakens the row.
                let running = found
                    .into_iter()
                    .filter(|&(task, window, weight)| weight <= MAX_AMOUNT && window.covers(tasks[task], time, model));
                let mut terms: Vec<(usize, i64)> = running.map(|(task, _, weight)| (task, weight)).collect();
                terms.sort_unstable();
                terms.dedup_by_key(|term| term.0);
                (capacity >= 0 && terms.iter().map(|term| i128::from(term.1)).sum::<i128>() > capacity)
                    .then_some(Load { place, time, terms, capacity })
            };
        Self { rows: model.live().filter_map(as_load).collect(), tasks }
    }
}

/// The literal that `constraint` makes true within a window, and that window.
fn implied_by_window(constraint: &Constraint, model: &WorkingModel) -> Option<(Fact, Window)> {
    if let Some(Global::Member { holds, var, runs }) = constraint.as_global() {
        let sides = [var.at_least(runs.first()?.min), var.at_most(runs.first()?.max)];
        return Some((*holds, Window::of(sides.into_iter(), model)?));
    }
    let Constraint::Clause(facts) = constraint else { return None };
    // Of a Boolean presence and the literal, the literal was made later.
    let literal = *facts.iter().rfind(|fact| facts.len() <= 4 && model.variables.is_boolean(fact.var))?;
    Some((literal, Window::of(facts.iter().filter(|&&fact| fact != literal).map(|&fact| !fact), model)?))
}

/// Literals with positive weights, and the most that those which hold may weigh.
fn weighted_literals(constraint: &Constraint, model: &WorkingModel) -> Option<(Vec<(Fact, i64)>, i128)> {
    let units = |facts: &[Fact]| facts.iter().map(|&fact| (fact, 1)).collect();
    match constraint {
        Constraint::Clause(facts) => Some((facts.iter().map(|&fact| (!fact, 1)).collect(), facts.len() as i128 - 1)),
        Constraint::AtMostOne(facts) => Some((units(facts), 1)),
        Constraint::Linear(row) if row.guard == Fact::TRUE => {
            let booleans = row.terms.iter().filter(|term| model.variables.is_boolean(term.var));
            let weighted = booleans.map(|&term| (is_taken(term, &model.variables), term.coefficient.abs()));
            Some((weighted.collect(), i128::from(row.max) - model.variables.range(&row.terms).0))
        }
        _ => match constraint.as_global()? {
            Global::Count { facts, quota } => Some((units(facts), model.bounds(quota.most).max.into())),
            _ => None,
        },
    }
}
