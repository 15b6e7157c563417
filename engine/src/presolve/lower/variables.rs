//! The encodings of the user's variables, each made when first asked for.

use impasse_formats::model::{Run, Term, VarId};

use super::Lowering;
use super::encodings::Encoding;
use crate::presolve::model::{Coded, Coding, Global, Supported, is_sparse, runs_of};
use crate::state::Var;

impl Lowering<'_> {
    /// The variable that has the value of `var`.
    pub fn value_var(&mut self, var: VarId) -> Var {
        self.encodings.of(var).value.unwrap_or_else(|| {
            let var = self.encodings.representative(var);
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
            self.encodings.by_var[var.index()].value = Some(value);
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
        self.encodings.by_var[var.index()].rank = Some(rank);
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
