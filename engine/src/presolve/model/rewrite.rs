//! Putting one variable in the place of another, and bringing the constraints back to normal form.

use impasse_formats::model::{Op, Run};

use super::constraint::{Constraint, Global, Row};
use super::linear::Linear;
use super::rows::Normal;
use super::slots::Mapping;
use super::{Supported, WorkingModel};
use crate::presolve::postsolve::{Replacement, Step};
use crate::propagate::linear::Scaled;
use crate::state::{Fact, Var, View};

/// Replacements by variable, in which no view is of a variable that has itself become a view.
struct Substitution<'a>(&'a [Option<Replacement>]);

impl Substitution<'_> {
    fn of(&self, var: Var) -> Option<Replacement> {
        *self.0.get(var.index())?
    }

    fn sum(&self, terms: &[Scaled]) -> Linear {
        let mut sum = Linear::default();
        for term in terms {
            let view = self.view(term.var.into());
            sum.add_term(term.coefficient.into(), view.scale.into(), view.var);
            sum.add_constant(term.coefficient.into(), view.offset.into());
        }
        sum
    }
}

impl Mapping for Substitution<'_> {
    fn fact(&self, old: Fact) -> Fact {
        match self.of(old.var) {
            None => old,
            Some(Replacement::Affine(view)) => self.fact(view.fact(old.cmp, old.value)),
            Some(Replacement::Literal { fact, low }) => match (old.admits(low), old.admits(low + 1)) {
                (false, false) => Fact::FALSE,
                (false, true) => self.fact(fact),
                (true, false) => !self.fact(fact),
                (true, true) => Fact::TRUE,
            },
        }
    }

    fn view(&self, view: View) -> View {
        match self.of(view.var) {
            None => view,
            Some(Replacement::Affine(inner)) => view.of(inner),
            Some(Replacement::Literal { .. }) => unreachable!("a fact replaces a variable only within facts"),
        }
    }

    fn var(&self, var: Var) -> Var {
        let view = self.view(var.into());
        assert_eq!(view, view.var.into(), "this slot holds only a variable");
        view.var
    }
}

impl WorkingModel<'_> {
    /// Has the next [`WorkingModel::rewrite`] put `replacement` wherever `var` occurs. The caller has checked that every
    /// such slot can hold it, and that the count of solutions does not suffer.
    pub fn replace(&mut self, var: Var, replacement: Replacement) {
        match replacement {
            Replacement::Affine(view) => {
                let preimage = |run: &Run| {
                    let [first, last] = [view.at_least(run.min).value, view.at_most(run.max).value];
                    if view.scale > 0 { Run { min: first, max: last } } else { Run { min: last, max: first } }
                };
                let mut runs = self.domain(var).0.iter().map(preimage).collect();
                Run::normalise(&mut runs);
                self.restrict(view.var, &runs);
                if self.variables.is_enumerated(var) {
                    self.variables.enumerate(view.var);
                }
                let old = self.variables.role(var);
                let new = self.variables.role_mut(view.var);
                new.stand_for(old.stands_for, old.is_decision);
                new.counts |= old.counts;
                new.is_frozen |= old.is_frozen;
            }
            Replacement::Literal { fact, .. } => {
                let old = self.variables.role(var);
                self.variables.role_mut(fact.var).stand_for(old.stands_for, old.is_decision);
            }
        }
        self.replacements.resize(self.var_count(), None);
        self.replacements[var.index()] = Some(replacement);
        self.eliminate(Step::Replaced { var, replacement });
    }

    /// Gives up the variable of `step`, which will restore its value. It may occur nowhere after the next rewrite.
    pub fn eliminate(&mut self, step: Step) {
        *self.variables.role_mut(step.var()) = Default::default();
        self.variables.is_changed[step.var().index()] = true;
        self.postsolve.steps.push(step);
    }

    /// `var` as a view of a variable that has not been replaced, where no replacement on the way is a fact.
    pub fn representative(&mut self, var: Var) -> View {
        let substitution = Substitution(&self.replacements);
        let mut chain = vec![var];
        while let Some(Replacement::Affine(view)) = substitution.of(chain[chain.len() - 1]) {
            chain.push(view.var);
        }
        let mut root = View::from(chain.pop().expect("it starts with the variable"));
        for &link in chain.iter().rev() {
            root = Substitution(&self.replacements).view(link.into()).of(root);
            self.replacements[link.index()] = Some(Replacement::Affine(root));
        }
        root
    }

    /// Carries out the replacements, and adds anew each constraint on a variable that has changed. It gives the number
    /// of occurrences that it has read, with those that it has rewritten counted several times.
    pub fn rewrite(&mut self) -> Supported<u64> {
        const REWRITING_COST: u64 = 8;
        if !self.variables.is_changed.contains(&true) || self.contradiction.is_some() {
            return Ok(0);
        }
        for var in (0..self.replacements.len() as u32).map(Var) {
            if self.replacements[var.index()].is_some() {
                self.representative(var);
            }
        }
        let replacements = std::mem::take(&mut self.replacements);
        let substitution = Substitution(&replacements);
        let unchanged = vec![false; self.var_count()];
        let (is_changed, mut ticks) = (std::mem::replace(&mut self.variables.is_changed, unchanged), 0);
        for index in 0..self.constraints.len() {
            let Some(constraint) = &self.constraints[index] else { continue };
            let (mut is_due, mut size) = (false, 0);
            constraint.for_each_var(|var, _| (is_due, size) = (is_due | is_changed[var.index()], size + 1));
            ticks += size * if is_due { REWRITING_COST } else { 1 };
            if is_due && constraint.as_row().is_some_and(|row| self.is_entailed(row)) {
                self.constraints[index] = None;
            } else if is_due {
                self.revise(index, |model, constraint| model.add_substituted(constraint, &substitution))?;
            }
        }
        if let Some(objective) = &self.objective {
            self.set_cost(substitution.sum(&objective.terms).shifted(objective.constant))?;
        }
        self.annotations.for_each_var(|var| *var = substitution.var(*var));
        Ok(ticks)
    }

    /// A variable that has been replaced keeps a domain that holds all its values, so this is right before a rewrite too.
    fn is_entailed(&self, row: &Row) -> bool {
        let (least, most) = self.variables.range(&row.terms);
        i128::from(row.min) <= least && most <= row.max.into()
    }

    /// Takes the constraint at `index` out, and lets `add` add what stands in for it. The last of that takes its place.
    pub fn revise(&mut self, index: usize, add: impl FnOnce(&mut Self, Constraint) -> Supported) -> Supported {
        let (constraint, count) = (self.take(index).expect("the constraint is live"), self.constraints.len());
        add(self, constraint)?;
        if self.constraints.len() > count {
            self.constraints.swap_remove(index);
            self.provenance.move_last_to(index);
        }
        Ok(())
    }

    /// Makes `cost`, which equals it in every solution, the sum that the objective minimises.
    pub fn set_cost(&mut self, cost: Linear) -> Supported {
        let (terms, constant) = self.tidy(cost)?;
        let objective = self.objective.as_mut().expect("there is an objective");
        (objective.terms, objective.constant) = (terms, constant);
        Ok(())
    }

    fn add_substituted(&mut self, mut constraint: Constraint, substitution: &Substitution) -> Supported {
        if !matches!(constraint, Constraint::Linear(_) | Constraint::NotEqual { .. } | Constraint::Equal { .. }) {
            constraint.map(substitution);
        }
        match constraint {
            Constraint::Linear(row) => {
                self.between_if(substitution.fact(row.guard), substitution.sum(&row.terms), row.sides())?;
            }
            Constraint::NotEqual { guard, terms, excluded } => {
                self.linear_if(substitution.fact(guard), substitution.sum(&terms).shifted(-excluded), Op::Ne)?;
            }
            Constraint::Equal { holds, x, y, offset } => {
                let [x, y] = [x, y].map(|var| substitution.view(var.into()));
                match self.normalise(Linear::from(x).minus(y).shifted(-offset), Op::Eq)? {
                    Normal::Equal(comparison, _) => self.equal_iff(substitution.fact(holds), comparison),
                    Normal::Fact(fact) => self.equivalent(substitution.fact(holds), fact),
                    Normal::AtMost(_) => unreachable!("an equality is no order"),
                }
            }
            Constraint::Clause(facts) => self.clause(facts),
            Constraint::AtMostOne(facts) => self.at_most_one(facts),
            Constraint::Relation { vars: [x, y], relation } => self.relation(x, y, relation),
            Constraint::Table { columns, rows, supports } => self.table(&columns, rows, supports),
            Constraint::Global(global) => self.add_global_anew(*global)?,
        }
        Ok(())
    }

    fn add_global_anew(&mut self, mut global: Global) -> Supported {
        self.variables.tidy_intervals(&mut global);
        match global {
            Global::WideSum { guard, sum, op } => {
                self.linear_if(guard, Linear::from(&sum.terms[..]).shifted(-sum.bound), op)?;
            }
            Global::Member { holds, var, runs } => self.member_iff(holds, var, runs),
            Global::Function { op, operands, result } => self.function(op, operands, result)?,
            Global::Extremum { op, vars, result } => self.extremum(op, vars, result)?,
            Global::Element { list, index, result } => self.element(list, index, result)?,
            other => self.global(other),
        }
        Ok(())
    }
}
