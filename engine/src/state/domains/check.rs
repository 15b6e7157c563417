//! The invariants of the domains and their trails, for debug builds.

use super::read::{Domains, interval_size};
use crate::state::{Bounds, Var, bits};

impl Domains {
    pub(in crate::state) fn check_invariants(&self) {
        (0..self.var_count() as u32).for_each(|var| self.check_domain(Var(var)));
        let trails = &self.trails;
        for (var, old, ()) in (0..trails.small.len()).map(|at| trails.small.row(at)) {
            assert!(self.word(var) & !old == 0 && self.word(var) != old, "{var:?} has not shrunk from its trail");
        }
        for (var, position, ()) in (0..trails.values.len()).map(|at| trails.values.row(at)) {
            assert!(!bits::contains(self.words(var), position as usize), "{var:?} has a value that it lost");
        }
        for (var, index, lost) in (0..trails.words.len()).map(|at| trails.words.row(at)) {
            assert_eq!(self.words(var)[index as usize] & lost, 0, "{var:?} has values that it lost");
        }
        for (var, old, _) in (0..trails.intervals.len()).map(|at| trails.intervals.row(at)) {
            assert!(old.min <= self.min(var) && self.max(var) <= old.max, "{var:?} has outgrown its trail");
        }
    }

    /// The work of [`Domains::check_invariants`].
    pub(in crate::state) fn check_cost(&self) -> usize {
        let trails = &self.trails;
        let trailed = trails.small.len() + trails.values.len() + trails.words.len() + trails.intervals.len();
        4 * self.words.len() + self.holes.len() + trailed
    }

    fn check_domain(&self, var: Var) {
        let (bounds, words) = (self.bounds(var), self.words(var));
        if words.is_empty() {
            assert!(bounds.min <= bounds.max && self.size(var) == interval_size(bounds), "the size of {var:?}");
            let is_inner_hole = |hole| self.is_hole(var, hole) && hole != bounds.min && hole != bounds.max;
            return assert!(self.holes(var).all(is_inner_hole), "the holes of {var:?}");
        }
        let value = |bit: Option<usize>| self.base(var) + bit.expect("a domain is never empty") as i64;
        let (min, max) = (value(bits::next(words, 0)), value(bits::previous(words, 64 * words.len() - 1)));
        assert_eq!(bounds, Bounds { min, max }, "the bounds of {var:?}");
        assert_eq!(self.size(var), words.iter().map(|word| word.count_ones()).sum::<u32>(), "the size of {var:?}");
        if self.value_sets.has(var) {
            self.value_sets.check_invariants(var, words, self.size(var));
        }
    }
}
