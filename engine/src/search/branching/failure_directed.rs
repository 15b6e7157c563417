//! Failure-directed search (Vilím, Laborie and Shaw, 2015), for proofs on schedules.
//!
//! A *choice* splits one domain in two: a Boolean, such as an order or a presence, or a start at some time. Each of its
//! branches has a rating, which is low if it tends to fail at once or to propagate much. Search takes the open choice
//! with the lowest ratings, and its worse branch first.
//!
//! It learns how a decision went from the level at which it is next asked, so no search has to tell it.

use crate::load::Problem;
use crate::presolve::model::Global;
use crate::state::{Domains, Fact, Mode, State, Var};

/// The parts into which choices cut the window of a start.
const PARTS: i64 = 8;

/// The changes of domains that make a decision half as good as a failure.
const TELLING_CHANGES: f32 = 32.0;

#[derive(Clone, Copy)]
struct Choice {
    fact: Fact,
    /// That of the fact, and that of its negation.
    ratings: [f32; 2],
}

#[derive(Clone, Copy)]
struct Decision {
    choice: usize,
    branch: usize,
    level: usize,
    /// The length of the log before it.
    events: usize,
}

#[derive(Default)]
pub struct FailureDirected {
    /// By their ratings as of the last restart.
    choices: Vec<Choice>,
    /// The choices that there were when they were made.
    first_count: usize,
    /// For each level, a place before which all choices are decided.
    cursors: Vec<usize>,
    /// The mean outcome of the decisions on each level, since deep ones fail more easily.
    means: Vec<f32>,
    last: Option<Decision>,
}

/// The starts of the tasks on machines and resources, in increasing order.
pub fn task_starts(problem: &Problem) -> Vec<Var> {
    let mut starts = Vec::new();
    for constraint in problem.presolved.iter().flat_map(|presolved| &presolved.constraints) {
        match constraint.as_global() {
            Some(Global::NoOverlap { sides, dimensions: 1, .. }) => starts.extend(sides.iter().map(|side| side.start)),
            Some(Global::Cumulative { demands, .. }) => starts.extend(demands.iter().map(|task| task.interval.start)),
            _ => {}
        }
    }
    starts.sort_unstable();
    starts.dedup();
    starts
}

fn is_open(fact: Fact, domains: &Domains) -> bool {
    !domains.holds(fact) && !domains.holds(!fact)
}

impl FailureDirected {
    /// Forgets the branch, since another rule may have been deciding.
    pub fn begin_run(&mut self) {
        self.last = None;
        self.cursors.clear();
    }

    /// The next decision, while a choice is open.
    pub fn decide<M: Mode>(&mut self, problem: &Problem, state: &mut State<M>) -> Option<Fact> {
        let (level, events) = (state.level(), if M::LOGGED { state.log().end().index() } else { 0 });
        if let Some(last) = self.last.take() {
            let outcome = if level <= last.level {
                0.0
            } else {
                1.0 + TELLING_CHANGES / (TELLING_CHANGES + events.saturating_sub(last.events) as f32)
            };
            self.rate(last, outcome, problem.tuning().rating_decay);
        }
        if level == 0 {
            self.reorder(problem, state);
        }
        // Backtracking to a level leaves all that was decided there before the next decision.
        self.cursors.truncate(level + 1);
        let first = self.cursors.last().copied().unwrap_or(0);
        let found = self.choices[first..].iter().position(|choice| is_open(choice.fact, state));
        let choice = found.map_or(self.choices.len(), |step| first + step);
        state.ticks += (choice - first) as u64 / 2;
        self.cursors.resize(level, first);
        self.cursors.push(choice);
        let Choice { fact, ratings } = *self.choices.get(choice)?;
        let branch = usize::from(ratings[1] < ratings[0]);
        self.last = Some(Decision { choice, branch, level, events });
        Some(if branch == 0 { fact } else { !fact })
    }

    fn rate(&mut self, Decision { choice, branch, level, .. }: Decision, outcome: f32, decay: f32) {
        if level >= self.means.len() {
            self.means.resize(level + 1, 1.0);
        }
        let (mean, rating) = (&mut self.means[level], &mut self.choices[choice].ratings[branch]);
        *mean = decay * *mean + (1.0 - decay) * outcome;
        *rating = decay * *rating + (1.0 - decay) * outcome / mean.max(f32::EPSILON);
    }

    /// At the root, drops the choices that are settled, makes new ones if few are left, and sorts them.
    fn reorder<M: Mode>(&mut self, problem: &Problem, state: &mut State<M>) {
        self.choices.retain(|choice| is_open(choice.fact, state));
        if 2 * self.choices.len() <= self.first_count {
            let flags = problem.branching.iter().filter(|&&var| state.bounds(var).span() == 2);
            let flags = flags.map(|&var| var.at_most(state.min(var)));
            let splits = task_starts(problem).into_iter().flat_map(|var| {
                let (min, max) = (state.min(var), state.max(var));
                (1..PARTS).map(move |part| {
                    var.at_most(min + (i128::from(max.abs_diff(min)) * i128::from(part) / i128::from(PARTS)) as i64)
                })
            });
            let fresh = flags.chain(splits).filter(|&fact| is_open(fact, state));
            self.choices.extend(fresh.map(|fact| Choice { fact, ratings: [1.0; 2] }));
            self.choices.sort_by_key(|choice| choice.fact);
            self.choices.dedup_by_key(|choice| choice.fact);
            self.first_count = self.choices.len();
        }
        let total = |choice: &Choice| choice.ratings[0] + choice.ratings[1];
        self.choices.sort_by(|a, b| total(a).total_cmp(&total(b)));
        self.cursors.clear();
        state.ticks += 2 * self.choices.len() as u64;
    }
}
