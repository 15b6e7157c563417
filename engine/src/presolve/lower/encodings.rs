//! How each of the user's variables appears in the working model: by its value, by its rank, or both.
//!
//! Each encoding is made when first asked for, and a variable that gets both has them linked. Variables that are plainly
//! equal share their encodings from the start, so that formulas on them are found to be the same.

use impasse_formats::model::{Constraint, Domain, Model, Op, Run, Term, VarId, View};
use rustc_hash::FxHashMap;

use super::Lowering;
use crate::presolve::model::{Coded, Coding, Global, Supported, intersection, is_sparse, runs_of, too_large};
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
    encodings: Vec<Encoding>,
    codings: FxHashMap<Vec<Run>, Coding>,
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
            encodings: vec![Encoding::default(); model.var_count()],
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
        self.encodings[self.representative(var).index()]
    }
}

impl Lowering<'_> {
    /// The variable that has the value of `var`.
    pub fn value_var(&mut self, var: VarId) -> Var {
        let var = self.encodings.representative(var);
        self.encodings.of(var).value.unwrap_or_else(|| {
            let runs = match self.encodings.of(var).rank {
                Some(rank) => runs_of(
                    self.working
                        .domain(rank.code.var)
                        .values()
                        .map(|code| self.working.tables.decode(rank.coding, code)),
                ),
                None => self.encodings.domain(self.model, var).0.to_vec(),
            };
            let value = self.working.new_var_in(&runs);
            self.encodings.encodings[var.index()].value = Some(value);
            self.link(var);
            value
        })
    }

    /// The densest encoding of `var`.
    pub fn densest_encoding(&mut self, var: VarId) -> Coded {
        let var = self.encodings.representative(var);
        if let Some(rank) = self.encodings.of(var).rank {
            return rank;
        }
        let domain = self.encodings.domain(self.model, var);
        let size = domain.size();
        if !is_sparse(domain) {
            return self.value_var(var).into();
        }
        let coding = self
            .encodings
            .codings
            .get(domain.0)
            .copied()
            .unwrap_or(Coding::Ranks(self.working.tables.ranks.len() as u32));
        if coding == Coding::Ranks(self.working.tables.ranks.len() as u32) {
            let (runs, values) = (domain.0.to_vec(), domain.values().collect());
            self.encodings.codings.insert(runs, coding);
            self.working.tables.ranks.push(values);
        }
        let rank = Coded { code: self.working.new_var_in(&[Run { min: 0, max: size as i64 - 1 }]).into(), coding };
        self.encodings.encodings[var.index()].rank = Some(rank);
        self.link(var);
        rank
    }

    /// An encoding that `var` already has, or else its densest.
    pub fn any_encoding(&mut self, var: VarId) -> Coded {
        let Encoding { value, rank } = self.encodings.of(var);
        rank.or(value.map(Coded::from)).unwrap_or_else(|| self.densest_encoding(var))
    }

    /// A variable whose values stand for those of `term`, which must be defined. For tables, which ignore order and
    /// distance.
    pub fn coded(&mut self, term: Term) -> Supported<Coded> {
        match term.as_var() {
            Some(var) => Ok(self.densest_encoding(var)),
            None => self.var(term).map(Coded::from),
        }
    }

    fn link(&mut self, var: VarId) {
        if let Encoding { value: Some(value), rank: Some(Coded { code, coding: Coding::Ranks(list) }) } =
            self.encodings.of(var)
        {
            self.working.global(Global::Ranked { rank: code.var, value, list });
        }
    }
}
