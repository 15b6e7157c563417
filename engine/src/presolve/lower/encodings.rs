//! How each of the user's variables appears in the working model: by its value, by its rank, or both.
//!
//! Each encoding is made when first asked for, and a variable that gets both has them linked. Variables that are plainly
//! equal share their encodings from the start, so that formulas on them are found to be the same.

use impasse_formats::model::{Constraint, Domain, Model, Op, Run, VarId, View};
use rustc_hash::FxHashMap;

use crate::presolve::model::{Coded, Coding, Supported, intersection, too_large};
use crate::state::{VALUE_LIMIT, Var};

#[derive(Clone, Copy, Default)]
pub struct Encoding {
    pub value: Option<Var>,
    pub rank: Option<Coded>,
}

pub struct Encodings {
    /// The variable that stands for all those that are equal to it.
    representatives: Vec<VarId>,
    /// The common domain of a representative and those that it stands for, where it differs from the representative's.
    merged: FxHashMap<VarId, Vec<Run>>,
    pub by_var: Vec<Encoding>,
    pub codings: FxHashMap<Vec<Run>, Coding>,
}

impl Encodings {
    pub fn new(model: &Model, presolve: bool) -> Supported<Self> {
        let is_too_large =
            |var| model.domain(var).bounds().is_some_and(|run| run.min < -VALUE_LIMIT || run.max > VALUE_LIMIT);
        if let Some(var) = model.vars().find(|&var| is_too_large(var)) {
            return Err(too_large(format_args!("the variable {}", model.var_names()[var.index()])));
        }
        let mut encodings = Self {
            representatives: model.vars().collect(),
            merged: FxHashMap::default(),
            by_var: vec![Encoding::default(); model.var_count()],
            codings: FxHashMap::default(),
        };
        if presolve {
            encodings.merge_equal(model);
        }
        Ok(encodings)
    }

    fn merge_equal(&mut self, model: &Model) {
        for constraint in model.constraints() {
            if let Constraint::Intension { predicate } = constraint
                && let View::Call(Op::Eq, &[x, y]) = model.view(predicate)
                && let (Some(x), Some(y)) = (x.as_var(), y.as_var())
            {
                let (x, y) = (self.find(x), self.find(y));
                let (representative, member) = (x.min(y), x.max(y));
                if self.domain(model, representative) != self.domain(model, member) {
                    let common = intersection(self.domain(model, representative).0, self.domain(model, member).0);
                    self.merged.insert(representative, common);
                }
                self.representatives[member.index()] = representative;
            }
        }
        // A representative comes before those that it stands for, so one pass in order flattens every chain.
        (0..self.representatives.len())
            .for_each(|var| self.representatives[var] = self.representatives[self.representatives[var].index()]);
    }

    fn find(&mut self, mut var: VarId) -> VarId {
        while self.representatives[var.index()] != var {
            self.representatives[var.index()] = self.representatives[self.representatives[var.index()].index()];
            var = self.representatives[var.index()];
        }
        var
    }

    pub fn representative(&self, var: VarId) -> VarId {
        self.representatives[var.index()]
    }

    pub fn domain<'a>(&'a self, model: &'a Model, var: VarId) -> Domain<'a> {
        self.merged.get(&var).map_or_else(|| model.domain(var), |runs| Domain(runs))
    }

    pub fn of(&self, var: VarId) -> Encoding {
        self.by_var[self.representative(var).index()]
    }
}
