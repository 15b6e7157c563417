//! The choice of the entering variable: a bound-flipping ratio test with the tolerances of Harris.
//!
//! As the dual step grows, reduced costs reach zero one after another. A variable can be passed by flipping it to its
//! other bound, as long as the leaving variable then stays infeasible.

use super::basis::{DUAL_TOLERANCE, PRIMAL_TOLERANCE, Variable};
use super::sparse::Entry;

/// A smaller entry of the pivot row is never a pivot.
const LEAST_PIVOT: f64 = 1e-9;

#[derive(Clone, Copy)]
struct Breakpoint {
    variable: u32,
    /// The magnitude of its entry in the pivot row.
    size: f64,
    /// The step at which its reduced cost is zero.
    ratio: f64,
    /// What flipping it takes from the infeasibility.
    relief: f64,
}

impl Breakpoint {
    fn tolerated_ratio(&self) -> f64 {
        self.ratio + DUAL_TOLERANCE / self.size
    }
}

#[derive(Clone, Default)]
pub struct RatioTest {
    breakpoints: Vec<Breakpoint>,
    /// For each group of nearly equal ratios, where it starts and which of it has the largest entry.
    groups: Vec<(usize, usize)>,
    flip_count: usize,
}

impl RatioTest {
    /// The variable to enter, if the leaving one is `excess` above its bounds, or below them if that is negative.
    /// `None` says that nothing can bring it back.
    pub fn choose(&mut self, pivot_row: &[Entry], variables: &[Variable], excess: f64) -> Option<u32> {
        self.breakpoints.clear();
        let (sign, mut least_ratio) = (excess.signum(), f64::INFINITY);
        for &(index, entry) in pivot_row {
            let variable = &variables[index as usize];
            let size = sign * entry * f64::from(variable.direction);
            if size > LEAST_PIVOT {
                let ratio = (variable.reduced_cost * f64::from(variable.direction)).max(0.0) / size;
                let relief = size * (variable.upper - variable.lower);
                self.breakpoints.push(Breakpoint { variable: index, size, ratio, relief });
                least_ratio = if ratio < least_ratio { ratio } else { least_ratio };
            }
        }
        let needed = excess.abs() - PRIMAL_TOLERANCE / 2.0;
        self.keep_reachable(least_ratio, needed)?;
        self.breakpoints.sort_unstable_by(|a, b| a.ratio.total_cmp(&b.ratio));
        self.form_groups(needed);
        // A shorter step is better than a small pivot.
        let size = |&(_, best): &(usize, usize)| self.breakpoints[best].size;
        let enough = (0.1 * self.groups.iter().map(size).fold(0.0, f64::max)).min(0.1);
        let &(start, best) = self.groups.iter().rfind(|group| size(group) >= enough)?;
        self.flip_count = start;
        Some(self.breakpoints[best].variable)
    }

    /// The variables that the last choice passes.
    pub fn flips(&self) -> impl Iterator<Item = u32> {
        self.breakpoints[..self.flip_count].iter().map(|breakpoint| breakpoint.variable)
    }

    /// Drops most of the breakpoints that lie beyond the `needed` relief, so that few must be sorted.
    fn keep_reachable(&mut self, least_ratio: f64, needed: f64) -> Option<()> {
        let (mut kept, mut relief, mut reach) = (0, 0.0, least_ratio);
        while relief < needed {
            if kept == self.breakpoints.len() || !reach.is_finite() {
                return None;
            }
            let limit = 4.0 * reach + 100.0 * DUAL_TOLERANCE;
            reach = f64::INFINITY;
            let unseen = kept..self.breakpoints.len();
            for place in unseen {
                let breakpoint = self.breakpoints[place];
                if breakpoint.ratio <= limit {
                    self.breakpoints.swap(kept, place);
                    (kept, relief) = (kept + 1, relief + breakpoint.relief);
                } else if breakpoint.ratio < reach {
                    reach = breakpoint.ratio;
                }
            }
        }
        self.breakpoints.truncate(kept);
        Some(())
    }

    fn form_groups(&mut self, needed: f64) {
        self.groups.clear();
        let (mut end, mut relief) = (0, 0.0);
        while relief < needed && end < self.breakpoints.len() {
            let (start, mut best, mut limit) = (end, end, f64::INFINITY);
            while let Some(breakpoint) = self.breakpoints.get(end).filter(|breakpoint| breakpoint.ratio <= limit) {
                limit = limit.min(breakpoint.tolerated_ratio());
                best = if breakpoint.size > self.breakpoints[best].size { end } else { best };
                (end, relief) = (end + 1, relief + breakpoint.relief);
            }
            self.groups.push((start, best));
        }
    }
}
