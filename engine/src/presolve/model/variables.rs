//! The variables of the working model. No domain is ever empty: a change that would empty one is refused.

use impasse_formats::model::{Domain, Run, VarId};

use super::sets::intersection;
use crate::state::{Bounds, Cmp, Fact, MAX_ENUMERATED, Var, View};

/// Up to this span a variable keeps its first frame, so that variables declared alike share their relations.
const MAX_KEPT_FRAME: u64 = 1 << 12;

/// What a variable is to the user and to search.
#[derive(Clone, Copy, Debug, Default)]
pub struct Role {
    /// The first of the user's variables that it stands for.
    pub stands_for: Option<VarId>,
    /// The modeller does not define all of those by other variables.
    pub is_decision: bool,
    /// Two solutions that differ on it are two solutions.
    pub counts: bool,
    /// Search will name it, so it stays as it is: no rule gives it a value by choice, or puts more than another name
    /// in its place.
    pub is_frozen: bool,
}

impl Role {
    /// Comes to stand for `other` too.
    pub fn stand_for(&mut self, other: Option<VarId>, is_decision: bool) {
        self.stands_for = self.stands_for.into_iter().chain(other).min();
        self.is_decision |= is_decision;
    }
}

/// A domain as it was, to undo a probe.
pub struct Saved {
    pub var: Var,
    bounds: Run,
    runs: Vec<Run>,
    was_changed: bool,
}

#[derive(Clone, Default)]
pub struct Variables {
    bounds: Vec<Run>,
    /// The runs, if there are several.
    runs: Vec<Vec<Run>>,
    /// The values that its bits stand for: its first bounds, until it is enumerated.
    frames: Vec<Bounds>,
    is_enumerated: Vec<bool>,
    roles: Vec<Role>,
    /// Whether its constraints are due to be rewritten.
    pub(super) is_changed: Vec<bool>,
}

impl Variables {
    pub(super) fn new() -> Self {
        let mut variables = Self::default();
        let zero = variables.add(&[Run { min: 0, max: 0 }]);
        variables.enumerate(zero);
        variables
    }

    pub(super) fn add(&mut self, runs: &[Run]) -> Var {
        let (min, max) = (runs[0].min, runs[runs.len() - 1].max);
        self.bounds.push(Run { min, max });
        self.runs.push(if runs.len() > 1 { runs.to_vec() } else { Vec::new() });
        self.frames.push(Bounds { min, max });
        self.is_enumerated.push(false);
        self.roles.push(Role::default());
        self.is_changed.push(false);
        Var(self.count() as u32 - 1)
    }

    /// Keeps only `kept`, which are in increasing order, and numbers them from 0.
    pub(super) fn retain(&mut self, kept: &[Var]) {
        fn gather<T>(items: &mut Vec<T>, kept: &[Var]) {
            kept.iter().enumerate().for_each(|(new, old)| items.swap(new, old.index()));
            items.truncate(kept.len());
        }
        gather(&mut self.bounds, kept);
        gather(&mut self.runs, kept);
        gather(&mut self.frames, kept);
        gather(&mut self.is_enumerated, kept);
        gather(&mut self.roles, kept);
        gather(&mut self.is_changed, kept);
    }

    pub fn count(&self) -> usize {
        self.bounds.len()
    }

    pub fn all(&self) -> impl DoubleEndedIterator<Item = Var> + use<> {
        (0..self.count() as u32).map(Var)
    }

    pub fn role(&self, var: Var) -> Role {
        self.roles[var.index()]
    }

    pub fn role_mut(&mut self, var: Var) -> &mut Role {
        &mut self.roles[var.index()]
    }

    pub fn domain(&self, var: Var) -> Domain<'_> {
        let runs = &self.runs[var.index()];
        Domain(if runs.is_empty() { std::slice::from_ref(&self.bounds[var.index()]) } else { runs })
    }

    #[inline]
    pub fn bounds(&self, var: Var) -> Bounds {
        let Run { min, max } = self.bounds[var.index()];
        Bounds { min, max }
    }

    #[inline]
    pub fn fixed_value(&self, var: Var) -> Option<i64> {
        let Bounds { min, max } = self.bounds(var);
        (min == max).then_some(min)
    }

    /// The values that some of `views`, which have the scale 1, can take.
    pub fn union(&self, views: impl IntoIterator<Item = View>) -> Vec<Run> {
        let runs_of = |view: View| {
            self.domain(view.var)
                .0
                .iter()
                .map(move |run| Run { min: view.value_at(run.min), max: view.value_at(run.max) })
        };
        let mut runs = views.into_iter().flat_map(runs_of).collect();
        Run::normalise(&mut runs);
        runs
    }

    /// The greatest absolute value.
    pub fn magnitude(&self, var: Var) -> i64 {
        let Bounds { min, max } = self.bounds(var);
        max.max(-min)
    }

    /// Whether it has two values, one after the other.
    #[inline]
    pub fn is_boolean(&self, var: Var) -> bool {
        self.bounds(var).span() == 2
    }

    pub fn has_holes(&self, var: Var) -> bool {
        !self.runs[var.index()].is_empty()
    }

    pub fn is_enumerated(&self, var: Var) -> bool {
        self.is_enumerated[var.index()]
    }

    /// The frame that [`Variables::enumerate`] has given, or would give now.
    pub fn frame(&self, var: Var) -> Bounds {
        let (frame, bounds) = (self.frames[var.index()], self.bounds(var));
        let keeps = frame.span() <= 64 || (frame.span() <= MAX_KEPT_FRAME && bounds.span() > 64);
        if self.is_enumerated(var) || keeps { frame } else { bounds }
    }

    /// Makes sure that `var` is held as bits, unless it is too wide, and gives the values that they stand for: bit 0
    /// is the frame's least. A frame of at most 64 values makes a *small* variable.
    ///
    /// Any variable with a span of 64 or less ends up small, asked or not, but only this call settles its frame.
    pub fn enumerate(&mut self, var: Var) -> Option<Bounds> {
        let frame = Some(self.frame(var)).filter(|frame| frame.span() <= MAX_ENUMERATED)?;
        (self.frames[var.index()], self.is_enumerated[var.index()]) = (frame, true);
        Some(frame)
    }

    /// `Fact::TRUE` or `Fact::FALSE` if the domain settles `fact`; else a fact that is equivalent to it. On a Boolean
    /// variable, that is one of its two bounds.
    #[inline]
    pub fn simplify(&self, fact: Fact) -> Fact {
        let (Fact { var, cmp, value }, Bounds { min, max }) = (fact, self.bounds(fact.var));
        match cmp {
            Cmp::Ge if value <= min => Fact::TRUE,
            Cmp::Ge if value > max => Fact::FALSE,
            Cmp::Le if value >= max => Fact::TRUE,
            Cmp::Le if value < min => Fact::FALSE,
            Cmp::Ge | Cmp::Le => fact,
            Cmp::Eq => self.takes(var, value),
            Cmp::Ne => !self.takes(var, value),
        }
    }

    #[inline]
    fn takes(&self, var: Var, value: i64) -> Fact {
        let Bounds { min, max } = self.bounds(var);
        match max.abs_diff(min) {
            _ if value < min || value > max || (self.has_holes(var) && !self.domain(var).contains(value)) => {
                Fact::FALSE
            }
            0 => Fact::TRUE,
            1 if value == min => var.at_most(min),
            1 => var.at_least(max),
            _ => var.is(value),
        }
    }

    /// Removes the values that violate `fact`, and says whether some are left.
    #[must_use]
    pub fn enforce(&mut self, fact: Fact) -> bool {
        let Fact { var, cmp, value } = match self.simplify(fact) {
            Fact::TRUE => return true,
            Fact::FALSE => return false,
            fact => fact,
        };
        let Bounds { min, max } = self.bounds(var);
        let kept = match cmp {
            Cmp::Eq => Run { min: value, max: value },
            Cmp::Ge => Run { min: value, max },
            Cmp::Le => Run { min, max: value },
            Cmp::Ne => {
                self.punch(var, value);
                return true;
            }
        };
        if self.has_holes(var) {
            return self.restrict(var, &[kept]);
        }
        (self.bounds[var.index()], self.is_changed[var.index()]) = (kept, true);
        true
    }

    /// Keeps only the values in the normalised `runs`, and says whether there are some.
    #[must_use]
    pub fn restrict(&mut self, var: Var, runs: &[Run]) -> bool {
        let runs = intersection(self.domain(var).0, runs);
        if !runs.is_empty() && runs != self.domain(var).0 {
            self.set_runs(var, runs);
            return true;
        }
        !runs.is_empty()
    }

    /// Removes one of several values, in place.
    fn punch(&mut self, var: Var, value: i64) {
        let mut runs = std::mem::take(&mut self.runs[var.index()]);
        runs.extend(runs.is_empty().then_some(self.bounds[var.index()]));
        let at = runs.partition_point(|run| run.max < value);
        let parts = [Run { min: runs[at].min, max: value - 1 }, Run { min: value + 1, max: runs[at].max }];
        runs.splice(at..=at, parts.into_iter().filter(|run| run.min <= run.max));
        self.set_runs(var, runs);
    }

    fn set_runs(&mut self, var: Var, runs: Vec<Run>) {
        self.bounds[var.index()] = Run { min: runs[0].min, max: runs[runs.len() - 1].max };
        self.runs[var.index()] = if runs.len() > 1 { runs } else { Vec::new() };
        self.is_changed[var.index()] = true;
    }

    pub fn save(&self, var: Var) -> Saved {
        let index = var.index();
        Saved { var, bounds: self.bounds[index], runs: self.runs[index].clone(), was_changed: self.is_changed[index] }
    }

    pub fn restore(&mut self, Saved { var, bounds, runs, was_changed }: Saved) {
        let index = var.index();
        (self.bounds[index], self.runs[index], self.is_changed[index]) = (bounds, runs, was_changed);
    }
}
