//! Reliability branching (Achterberg, Koch and Martin).
//!
//! A *pseudo-cost* is how much the bound has risen for each unit that a decision has pushed a column down or up. While
//! a column has too few samples, a short trial of both branches gives one.

use super::active_rows::{ActiveRows, as_floats};
use super::program::Program;
use super::quantity::{Quantity, is_fractional};
use super::simplex::Limits;
use crate::state::Bounds;
use crate::tuning::Tuning;

/// A column with more values is branched on only when the others are integral: it is usually as good as continuous.
const NARROW: u64 = 32;
/// Trials stop after so many in a row that did not beat the best.
const LOOKAHEAD: u32 = 6;

#[derive(Clone, Copy, Default)]
struct Mean {
    total: f64,
    count: u32,
}

impl Mean {
    fn add(&mut self, sample: f64) {
        (self.total, self.count) = (self.total + sample, self.count + 1);
    }

    fn or(self, prior: f64) -> f64 {
        if self.count == 0 { prior } else { self.total / f64::from(self.count) }
    }
}

/// A fractional column and its merit. Greater is better.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub column: usize,
    pub value: f64,
    pub score: f64,
    /// The branch to take first, if there is a strong reason.
    pub goes_up: Option<bool>,
}

impl Candidate {
    /// The distances down and up to an integer.
    pub fn distances(&self) -> [f64; 2] {
        let part = self.value - self.value.floor();
        [part, 1.0 - part]
    }
}

/// Collects the columns on which a branch would cut off `point`.
pub fn candidates(program: &Program, bounds: &[Bounds], point: &[f64], skipped: Quantity, found: &mut Vec<Candidate>) {
    found.clear();
    for (column, &value) in point.iter().enumerate().filter(|(_, value)| is_fractional(**value)) {
        let (quantity, [min, max]) = (program.columns[column], as_floats(bounds[column]));
        if min < value && value < max && quantity != skipped && quantity.var().is_some() {
            found.push(Candidate { column, value, score: 0.0, goes_up: None });
        }
    }
    let is_narrow = |candidate: &Candidate| program.root_bounds[candidate.column].span() <= NARROW;
    if found.iter().any(is_narrow) {
        found.retain(is_narrow);
    }
}

#[derive(Default)]
pub struct PseudoCosts {
    /// For each column, down and then up.
    means: Vec<[Mean; 2]>,
    overall: [Mean; 2],
    /// The size of each column's own cost, which stands in until there is a sample.
    costs: Vec<f64>,
}

impl PseudoCosts {
    /// Those of a `program` whose columns had these numbers before.
    pub fn inherited(&self, program: &Program, origins: &[u32]) -> Self {
        let mut costs = vec![0.0; origins.len()];
        program.cost.iter().for_each(|&(column, cost)| costs[column as usize] = (cost as f64).abs());
        let means = origins.iter().map(|&old| self.means.get(old as usize).copied().unwrap_or_default());
        Self { means: means.collect(), overall: self.overall, costs }
    }

    pub fn observe(&mut self, candidate: &Candidate, goes_up: bool, rise: f64) {
        let side = usize::from(goes_up);
        let sample = rise.max(0.0) / candidate.distances()[side].max(0.01);
        self.means[candidate.column][side].add(sample);
        self.overall[side].add(sample);
    }

    /// The rises of the bound to be expected down and up.
    pub fn estimates(&self, candidate: &Candidate) -> [f64; 2] {
        let (means, distances) = (self.means[candidate.column], candidate.distances());
        [0, 1].map(|side| {
            means[side].or(self.overall[side].or(1.0) + self.costs[candidate.column] / 4.0) * distances[side]
        })
    }

    fn score(&self, [down, up]: [f64; 2]) -> f64 {
        let floor = 1e-6 + 1e-3 * self.overall[0].or(0.0).min(self.overall[1].or(0.0));
        (down + floor) * (up + floor)
    }

    /// The best of `candidates`. Trials may take `ticks`, and a rise of more than `gap` is a dead end.
    pub fn choose(
        &mut self,
        candidates: &mut [Candidate],
        (active, bounds): (&mut ActiveRows, &[Bounds]),
        gap: f64,
        ticks: u64,
        tuning: &Tuning,
    ) -> Option<Candidate> {
        candidates.iter_mut().for_each(|candidate| candidate.score = self.score(self.estimates(candidate)));
        candidates.sort_unstable_by(|a, b| b.score.total_cmp(&a.score));
        let (mut best, mut misses) = (None::<Candidate>, 0);
        let limits = Limits { cutoff: active.simplex.objective() + gap + 1e-4, ticks, pivots: tuning.trial_pivots };
        for candidate in candidates {
            let is_reliable = self.means[candidate.column].iter().all(|mean| mean.count >= tuning.reliable_samples);
            if !is_reliable && active.simplex.ticks() < ticks && active.simplex.weight(candidate.column).is_some() {
                let ([min, max], below) = (as_floats(bounds[candidate.column]), candidate.value.floor());
                let rises =
                    [[min, below], [below + 1.0, max]].map(|to| active.simplex.probe(candidate.column, to, limits));
                let usual = self.estimates(candidate);
                for (side, rise) in rises.into_iter().enumerate() {
                    self.observe(
                        candidate,
                        side == 1,
                        if rise.is_finite() { rise } else { gap.min(10.0 * usual[side]) },
                    );
                }
                // The branch that fails at once teaches search the other.
                if let Some(side) = rises.iter().position(|rise| rise.is_infinite()) {
                    return Some(Candidate { goes_up: Some(side == 1), score: f64::INFINITY, ..*candidate });
                }
                candidate.score = self.score(rises);
            }
            if best.is_none_or(|best| candidate.score > best.score) {
                (best, misses) = (Some(*candidate), 0);
            } else if misses == LOOKAHEAD {
                break;
            } else {
                misses += 1;
            }
        }
        best
    }
}
