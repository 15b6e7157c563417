//! Dives: short searches that follow the relaxation towards a solution instead of a proof, and the choice among them.

use super::branching::{Candidate, PseudoCosts};
use super::program::Program;
use super::quantity::{Quantity, is_fractional};
use crate::state::Fact;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dive {
    /// Rounds up what is nearest to that. In covering and assignment, each step settles much.
    Upward,
    /// Rounds where one direction costs far less than the other.
    PseudoCost,
    /// Keeps the truths that are integral at the root, and searches the rest.
    Integral,
    /// Completes the rounding of the feasibility pump.
    Pumped,
    /// Rounds towards the best solution, the nearest first.
    Guided,
    /// Keeps the truths on which the relaxation and the best solution agree, and searches the rest.
    Agreeing,
}

const DIVES: [Dive; 6] = [Dive::Upward, Dive::Integral, Dive::PseudoCost, Dive::Agreeing, Dive::Guided, Dive::Pumped];

impl Dive {
    /// Whether it begins by keeping some truths, and then branches as a proof would.
    pub fn keeps_truths(self) -> bool {
        matches!(self, Dive::Integral | Dive::Pumped | Dive::Agreeing)
    }

    /// Appends the truths to keep, given the relaxation's `point` and the best solution.
    pub fn keep(self, program: &Program, point: &[f64], best: Option<&[i64]>, kept: &mut Vec<(bool, Fact)>) {
        for (&column, &value) in program.columns.iter().zip(point).filter(|_| self.keeps_truths()) {
            let (Quantity::Truth(fact), holds) = (column, value > 0.5) else { continue };
            let agrees = || best.is_some_and(|best| fact.admits(best[fact.var.index()]) == holds);
            if !is_fractional(value) && (self != Dive::Agreeing || agrees()) {
                kept.push((holds, if holds { fact } else { !fact }));
            }
        }
    }

    /// Scores a candidate and says which way it goes. `best` is its column's value in the best solution.
    pub fn rate(self, candidate: &mut Candidate, pseudo_costs: &PseudoCosts, best: Option<i64>) {
        let distances = candidate.distances();
        let (goes_up, score) = match (self, best) {
            (Dive::Guided, Some(best)) => (best as f64 > candidate.value, -(best as f64 - candidate.value).abs()),
            (Dive::PseudoCost, _) => {
                let costs = pseudo_costs.estimates(candidate);
                let up = usize::from(distances[0] > 0.7 || (distances[0] > 0.3 && costs[1] < costs[0]));
                (up == 1, distances[1 - up].sqrt() * (1.0 + costs[1 - up]) / (1.0 + costs[up]))
            }
            _ => (true, distances[0]),
        };
        (candidate.goes_up, candidate.score) = (Some(goes_up), score);
    }
}

/// What each kind of dive has cost and lately gained.
#[derive(Default)]
pub struct DiveRecords {
    /// Its ticks, each counted for less the more the dive had lately found.
    debts: [f64; DIVES.len()],
    successes: [f64; DIVES.len()],
    pub count: u32,
}

impl DiveRecords {
    pub fn choose(&self, has_solution: bool) -> Dive {
        let applies = |&kind: &usize| match DIVES[kind] {
            Dive::Pumped => !has_solution,
            Dive::Guided | Dive::Agreeing => has_solution,
            _ => true,
        };
        DIVES[(0..DIVES.len()).filter(applies).min_by(|&a, &b| self.debts[a].total_cmp(&self.debts[b])).unwrap_or(0)]
    }

    pub fn note(&mut self, dive: Dive, ticks: u64, has_succeeded: bool) {
        let kind = DIVES.iter().position(|&other| other == dive).expect("every dive is listed");
        self.successes[kind] = 0.75 * self.successes[kind] + f64::from(has_succeeded);
        self.debts[kind] += ticks as f64 / (1.0 + 8.0 * self.successes[kind]);
        self.count += 1;
    }

    /// About how many of the recent dives found a solution.
    pub fn recent_successes(&self) -> f64 {
        self.successes.iter().sum()
    }
}
