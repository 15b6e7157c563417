//! A start for each activity and a mode for each choice, and how good that is.

use super::project::{Modes, Project};

/// The less the better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    /// By how much deadlines, back arcs and budgets are missed.
    pub violation: i128,
    pub cost: i128,
}

/// It keeps the precedences and the resources of its project.
#[derive(Clone, Debug)]
pub struct Schedule {
    pub starts: Vec<i64>,
    pub modes: Vec<u16>,
    pub score: Score,
}

impl Schedule {
    pub fn new(starts: Vec<i64>, modes: Vec<u16>, project: &Project) -> Self {
        Self { score: score(&starts, &modes, project), starts, modes }
    }

    /// How far apart two schedules are, in time.
    pub fn distance(&self, other: &Schedule) -> u64 {
        self.starts.iter().zip(&other.starts).fold(0, |sum, (a, b)| sum.saturating_add(a.abs_diff(*b)))
    }
}

pub fn score(starts: &[i64], modes: &Modes, project: &Project) -> Score {
    let mut score = Score { violation: overspending(modes, project), cost: project.mode_cost.at(modes).into() };
    for (activity, &start) in project.activities.iter().zip(starts) {
        score.violation += i128::from((start - activity.latest).max(0));
        score.cost = score.cost.saturating_add(i128::from(activity.weight) * i128::from(start));
    }
    for arc in &project.back_arcs {
        score.violation += i128::from((starts[arc.from] + arc.lag.at(modes) - starts[arc.to]).max(0));
    }
    score
}

pub fn overspending(modes: &Modes, project: &Project) -> i128 {
    project.budgets.iter().map(|budget| i128::from(budget.at(modes).max(0))).sum()
}
