//! Dropping the places of removed constraints and the variables that nothing needs.

use super::WorkingModel;
use super::definitions::Definitions;
use super::slots::{Mapping, Usage};
use crate::state::{Fact, Var, View};

/// The new number of each variable that stays.
struct Renumbering(Vec<Var>);

impl Mapping for Renumbering {
    fn fact(&self, fact: Fact) -> Fact {
        Fact { var: self.var(fact.var), ..fact }
    }

    fn view(&self, view: View) -> View {
        View { var: self.var(view.var), ..view }
    }

    fn var(&self, var: Var) -> Var {
        self.0[var.index()]
    }
}

impl WorkingModel<'_> {
    /// The most that any slot, the objective's included, asks of each variable.
    pub fn usages(&self) -> Vec<Usage> {
        let role_of = |var| if self.variables.role(var).is_frozen { Usage::Plain } else { Usage::Unused };
        let mut usages: Vec<Usage> = self.variables.all().map(role_of).collect();
        let mut note = |var: Var, usage: Usage| usages[var.index()] = usages[var.index()].max(usage);
        self.live().for_each(|(_, constraint)| constraint.for_each_var(&mut note));
        self.objective.iter().flat_map(|objective| &objective.terms).for_each(|term| note(term.var, Usage::Linear));
        usages
    }

    /// Forgets which variables stand for which formulas, since a rule may weaken or remove their definitions.
    pub fn forget_definitions(&mut self) {
        self.definitions = Definitions::default();
    }

    /// Numbers the variables that stay without gaps, in their old order, and tells postsolve. It is called once, with
    /// no replacement pending.
    pub fn compact(&mut self) {
        debug_assert!(self.replacements.is_empty() || self.contradiction.is_some());
        self.provenance.retain(|index| self.constraints[index].is_some());
        self.constraints.retain(Option::is_some);
        let mut usages = self.usages();
        let unfolded = self.objective.iter().flat_map(|objective| &objective.unfolded).flat_map(|(terms, _)| terms);
        unfolded.for_each(|term| usages[term.var.index()] = Usage::Linear);
        self.annotations.for_each_var(|var| usages[var.index()] = Usage::Plain);
        let is_open_choice = |var| self.variables.role(var).counts && self.fixed_value(var).is_none();
        let stays = |&var: &Var| var == Var::ZERO || usages[var.index()] != Usage::Unused || is_open_choice(var);
        let kept: Vec<Var> = self.variables.all().filter(stays).collect();

        // Any value will do for the others, and the one nearest to 0 surprises least.
        let modest_value = |var| {
            let runs = self.domain(var).0.iter();
            runs.map(|run| 0.clamp(run.min, run.max)).min_by_key(|value| value.abs()).expect("no domain is empty")
        };
        self.postsolve.defaults = self.variables.all().map(modest_value).collect();
        self.postsolve.ranks.clone_from(&self.tables.ranks);
        if kept.len() < self.var_count() {
            let mut numbers = Renumbering(vec![Var::ZERO; self.var_count()]);
            (0..).zip(&kept).for_each(|(new, old)| numbers.0[old.index()] = Var(new));
            self.constraints.iter_mut().flatten().for_each(|constraint| constraint.map(&numbers));
            if let Some(objective) = &mut self.objective {
                let unfolded = objective.unfolded.iter_mut().flat_map(|(terms, _)| terms);
                objective.terms.iter_mut().chain(unfolded).for_each(|term| term.var = numbers.var(term.var));
            }
            self.annotations.for_each_var(|var| *var = numbers.var(*var));
            self.variables.retain(&kept);
        }
        self.definitions = Definitions::of_calls(&self.constraints);
        self.postsolve.kept = kept;
    }
}
