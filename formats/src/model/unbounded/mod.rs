//! Variables without bounds, such as FlatZinc's `var int`.
//!
//! A search needs a finite domain, so such a variable has a *window*: one run of values around zero. What is found in
//! the windows is true. That nothing else exists is true only if [`Model::loophole`] finds no way around it.

mod gaps;
mod inference;
mod ray;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use super::bounds::Bounds;
use super::{Builder, Model, Run, Sense, Term, VarId};
use gaps::Gaps;
use inference::{infer, infer_expressions};
pub use ray::Escape;

/// The greatest magnitude that the engine takes.
pub const WIDEST: i128 = 1 << 62;

/// How many times further than a value that is known to matter a window reaches.
const MARGIN: i128 = 1 << 10;

/// The window for values of about `magnitude`: 32 bits as in other solvers, or more if that leaves no margin.
pub(crate) fn window(magnitude: u64) -> Run {
    let max = (i128::from(magnitude) * MARGIN).clamp(i32::MAX.into(), WIDEST) as i64;
    Run { min: -max, max }
}

/// What a finished search of the domains and windows has shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exhausted {
    /// It met this many solutions, and there are no others.
    Solutions(u64),
    /// No solution has a better cost than this.
    Cost(i64),
}

impl Model {
    /// Whether some variable has no bounds.
    pub fn has_unbounded_vars(&self) -> bool {
        self.vars().any(|var| self.is_unbounded(var))
    }

    /// Bounds on `term` from the domains of its variables, as far as they fit in 64 bits.
    pub fn declared_range(&self, term: Term) -> Run {
        Bounds::of(self, term, &|var| Bounds::of_domain(self, var)).saturated()
    }

    /// Bounds that some expressions keep in every solution. An empty run means that there is none.
    pub fn implied_ranges(&self) -> FxHashMap<Term, Run> {
        infer_expressions(self).into_iter().map(|(term, bounds)| (term, bounds.saturated())).collect()
    }

    /// A variable that may make `shown` false by leaving its window. None is a proof that `shown` holds of all integers.
    pub fn loophole(&self, shown: Exhausted) -> Option<VarId> {
        if !self.has_unbounded_vars() {
            return None;
        }
        let (found, cutoff) = match shown {
            Exhausted::Solutions(count) => (count, None),
            Exhausted::Cost(cost) => (0, Some(Bounds::point(cost))),
        };
        let better = cutoff.zip(self.objective()).map(|(cost, objective)| match objective.sense {
            Sense::Minimise => (cost - Bounds::ONE).or_less(),
            Sense::Maximise => (cost + Bounds::ONE).or_more(),
        });
        let bounds = infer(self, better.unwrap_or(Bounds::ALL))?;
        Gaps::new(self, &bounds).loophole(cutoff.unwrap_or(Bounds::ZERO), found)
    }
}

impl Builder {
    /// Widens the windows to the bounds that the constraints imply, and well past any value that they force.
    pub fn fit_windows(&mut self) {
        let model = self.model();
        if !model.has_unbounded_vars() {
            return;
        }
        let Some(bounds) = infer(model, Bounds::ALL) else { return };
        let unbounded = || model.vars().filter(|&var| model.is_unbounded(var));
        let forced = unbounded().map(|var| bounds[var.index()].abs().min).max().unwrap_or(0);
        let reach = i128::from(window(forced as u64).max);
        let fitted = |var: VarId| {
            let (implied, old) = (bounds[var.index()], Bounds::of_domain(model, var));
            let side = |bound: i128| if bound > WIDEST { reach } else { bound };
            (var, Bounds::new(-side(-implied.min), side(implied.max)).hull(old).saturated())
        };
        for (var, window) in unbounded().map(fitted).collect::<Vec<_>>() {
            self.set_window(var, window);
        }
    }
}
