//! The form of each variable, and the constraints that only speak of domains: clauses and memberships.

use impasse_formats::model::{Domain, Run};

use super::Loader;
use crate::presolve::model::complement;
use crate::state::{Fact, Var};

impl Loader<'_> {
    pub(super) fn load_clause(&mut self, facts: &[Fact]) {
        if facts.iter().any(|&fact| self.model.simplify(fact) != fact) {
            return self.model.clause(facts.iter().copied());
        }
        let origins = self.origins();
        self.network.add_clause(facts.iter().copied(), origins);
    }

    pub(super) fn load_member(&mut self, holds: Fact, var: Var, runs: &[Run]) {
        let span = |var| self.model.variables.frame(var).span();
        if span(var) <= self.network.tuning.most_member_span && span(holds.var) <= 64 && holds.var != var {
            return self
                .model
                .relation_where(holds.var, var, |flag, value| holds.admits(flag) == Domain(runs).contains(value));
        }
        for (guard, avoided) in [(!holds, runs), (holds, &complement(runs)[..])] {
            avoided
                .iter()
                .for_each(|run| self.model.clause([!guard, var.at_most(run.min - 1), var.at_least(run.max + 1)]));
        }
    }

    /// Gives each variable its final form, in the layout.
    pub(super) fn lay_out_variables(&mut self) {
        let (origins, variables, network) = (self.origins(), &self.model.variables, &mut self.network);
        network.layout.expect_vars(variables.count());
        for var in variables.all() {
            let (runs, bounds) = (variables.domain(var).0, variables.bounds(var));
            if variables.is_enumerated(var)
                || bounds.span() <= if runs.len() > 1 { network.tuning.most_holed_span } else { 64 }
            {
                let frame = if variables.is_enumerated(var) { variables.frame(var) } else { bounds };
                network.layout.add_enumerated(frame.min, frame.max, runs.iter().copied());
            } else {
                network.layout.add_interval(bounds);
                for pair in runs.windows(2) {
                    network.add_clause([var.at_most(pair[0].max), var.at_least(pair[1].min)], origins);
                }
            }
        }
    }
}
