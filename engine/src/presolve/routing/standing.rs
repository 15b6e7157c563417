//! The differences that hold whatever arcs are taken, such as that between an arrival and a departure.

use rustc_hash::FxHashMap;

use super::implications::Implications;
use crate::state::Var;

/// A search from one variable stops when it has reached this many.
const MAX_REACHED: usize = 64;

/// For each root, the roots that are at least it plus a gap.
pub struct StandingDifferences(FxHashMap<Var, Vec<(Var, i64)>>);

impl StandingDifferences {
    pub fn new(implications: &mut Implications) -> Self {
        let mut above: FxHashMap<Var, Vec<(Var, i64)>> = FxHashMap::default();
        for difference in implications.standing_differences() {
            above.entry(difference.from).or_default().push((difference.to, difference.gap));
        }
        Self(above)
    }

    /// The roots that are at least `source` plus a gap, from the nearest on. It passes only those that are `open`.
    pub fn above(&self, source: Var, is_open: impl Fn(Var) -> bool) -> Vec<(Var, i64)> {
        let (mut reached, mut at) = (vec![(source, 0_i64)], 0);
        while let Some(&(var, so_far)) = reached.get(at).filter(|_| reached.len() < MAX_REACHED) {
            for &(next, gap) in
                self.0.get(&var).filter(|_| at == 0 || is_open(var)).into_iter().flatten().take(2 * MAX_REACHED)
            {
                if reached.iter().all(|known| known.0 != next) {
                    reached.push((next, so_far.saturating_add(gap)));
                }
            }
            at += 1;
        }
        reached
    }

    /// A `gap` for which `to ≥ from + gap`.
    pub fn gap(&self, from: Var, to: Var) -> Option<i64> {
        if from == to {
            return Some(0);
        }
        self.above(from, |_| true).into_iter().find(|reached| reached.0 == to).map(|reached| reached.1)
    }
}
