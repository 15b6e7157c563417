//! Facts that stand for formulas. Equal formulas get the same fact.

use impasse_formats::model::{Domain, Op, Run};

use super::constraint::{Constraint, Global};
use super::definitions::Formula;
use super::linear::{Comparison, Linear};
use super::rows::Normal;
use super::sets::{complement, intersection};
use super::{Supported, WorkingModel};
use crate::propagate::linear::Scaled;
use crate::state::{Cmp, Fact, Var};

/// Each of these takes a `target`: a fact that the caller is about to make equivalent to the result. It becomes the
/// result where that spares a variable.
impl WorkingModel<'_> {
    /// The conjunction of `facts`.
    pub fn all_of(&mut self, facts: impl IntoIterator<Item = Fact>, target: Option<Fact>) -> Fact {
        let mut facts: Vec<Fact> =
            facts.into_iter().map(|fact| self.simplify(fact)).filter(|&fact| fact != Fact::TRUE).collect();
        facts.sort_unstable();
        facts.dedup();
        match facts[..] {
            [] => Fact::TRUE,
            [only] => only,
            _ if facts.contains(&Fact::FALSE) => Fact::FALSE,
            _ => self.reify(Formula::All(facts), target),
        }
    }

    /// The disjunction of `facts`.
    pub fn any_of(&mut self, facts: impl IntoIterator<Item = Fact>, target: Option<Fact>) -> Fact {
        let negations: Vec<Fact> = facts.into_iter().map(|fact| !self.simplify(fact)).collect();
        !self.all_of(negations, target.map(|target| !target))
    }

    /// That exactly one of two facts holds.
    pub fn differ(&mut self, first: Fact, second: Fact, target: Option<Fact>) -> Fact {
        match (self.simplify(first), self.simplify(second)) {
            (Fact::FALSE, other) | (other, Fact::FALSE) => other,
            (Fact::TRUE, other) | (other, Fact::TRUE) => !other,
            (first, second) if first == second => Fact::FALSE,
            (first, second) if first == !second => Fact::TRUE,
            (first, second) => self.reify(Formula::Differ(first.min(second), first.max(second)), target),
        }
    }

    /// That `var` is in the normalised `runs`.
    pub fn member(&mut self, var: Var, runs: &[Run], target: Option<Fact>) -> Fact {
        let (domain, bounds) = (self.domain(var).0, self.bounds(var));
        let (inside, outside) = (intersection(domain, runs), intersection(domain, &complement(runs)));
        let (Some(kept), Some(lost)) = (Domain(&inside).bounds(), Domain(&outside).bounds()) else {
            return if inside.is_empty() { Fact::FALSE } else { Fact::TRUE };
        };
        let fact = match () {
            () if kept.min == kept.max => var.is(kept.min),
            () if lost.min == lost.max => var.is_not(lost.min),
            () if kept.min == bounds.min && kept.max < lost.min => var.at_most(kept.max),
            () if kept.max == bounds.max && kept.min > lost.max => var.at_least(kept.min),
            () => return self.reify(Formula::Member(var, inside), target),
        };
        self.simplify(fact)
    }

    /// That `op(sum, 0)` holds, for one of the six comparisons.
    pub fn linear_fact(&mut self, sum: Linear, op: Op, target: Option<Fact>) -> Supported<Fact> {
        let normal = self.normalise(sum, op)?;
        Ok(self.normal_fact(normal, target))
    }

    pub fn normal_fact(&mut self, normal: Normal, target: Option<Fact>) -> Fact {
        let negated_target = target.map(|target| !target);
        match normal {
            Normal::Fact(fact) => fact,
            Normal::AtMost(order) if order.terms[0].coefficient < 0 => {
                !self.reify(Formula::AtMost(order.negated()), negated_target)
            }
            Normal::AtMost(order) => self.reify(Formula::AtMost(order), target),
            Normal::Equal(comparison, false) => !self.normal_fact(Normal::Equal(comparison, true), negated_target),
            Normal::Equal(comparison, true) => match self.as_difference(&comparison.terms, comparison.bound) {
                Some((x, y, 0)) if self.bounds(x) == self.bounds(y) && self.bounds(x).span() == 2 => {
                    let max = self.bounds(x).max;
                    !self.differ(x.at_least(max), y.at_least(max), negated_target)
                }
                _ => self.reify(Formula::Equal(comparison), target),
            },
        }
    }

    /// 1 if `fact` holds and 0 if not.
    pub fn indicator(&mut self, fact: Fact) -> Linear {
        let fact = self.simplify(fact);
        let bounds = self.bounds(fact.var);
        match (bounds.span(), fact.cmp) {
            (1, _) => Linear::constant(i64::from(fact == Fact::TRUE)),
            (2, Cmp::Ge) => Linear::from(fact.var).shifted(-bounds.min),
            (2, _) => Linear::constant(bounds.max).minus(fact.var),
            (_, Cmp::Ne | Cmp::Le) => Linear::constant(1).minus(self.indicator_var(!fact)),
            _ => self.indicator_var(fact).into(),
        }
    }

    /// A variable that is 1 if `fact` holds and 0 if not.
    pub fn indicator_var(&mut self, fact: Fact) -> Var {
        let fact = self.simplify(fact);
        if fact == fact.var.at_least(1) && self.bounds(fact.var).min == 0 && self.bounds(fact.var).max == 1 {
            return fact.var;
        }
        self.definitions.indicators.get(&fact).copied().unwrap_or_else(|| {
            let flag = self.new_flag();
            self.equivalent(flag, fact);
            self.definitions.indicators.insert(fact, flag.var);
            flag.var
        })
    }

    fn reify(&mut self, formula: Formula, target: Option<Fact>) -> Fact {
        if let Some(&fact) = self.definitions.facts.get(&formula) {
            return fact;
        }
        let is_free = |target: &Fact| match &formula {
            Formula::All(_) | Formula::Differ(..) => true,
            Formula::AtMost(comparison) | Formula::Equal(comparison) => {
                comparison.terms.iter().all(|term| term.var != target.var)
            }
            Formula::Member(var, _) => *var != target.var && self.variables.frame(target.var).span() <= 64,
        };
        let holds = target.map(|target| self.simplify(target)).filter(is_free).unwrap_or_else(|| self.new_flag());
        self.definitions.facts.insert(formula.clone(), holds);
        match formula {
            Formula::All(facts) => {
                facts.iter().for_each(|&fact| self.clause([!holds, fact]));
                self.clause(facts.into_iter().map(|fact| !fact).chain([holds]));
            }
            Formula::Differ(a, b) => {
                [[!holds, a, b], [!holds, !a, !b], [holds, !a, b], [holds, a, !b]]
                    .into_iter()
                    .for_each(|facts| self.clause(facts));
            }
            Formula::AtMost(order) => {
                self.normal_if(!holds, Normal::AtMost(order.negated()));
                self.normal_if(holds, Normal::AtMost(order));
            }
            Formula::Equal(comparison) => self.equal_iff(holds, comparison),
            Formula::Member(var, runs) => self.member_iff(holds, var, runs),
        }
        holds
    }

    /// Lets later formulas share the facts of the reified equalities that the model has.
    pub fn recall_equalities(&mut self) {
        for constraint in self.constraints.iter().flatten() {
            if let &Constraint::Equal { holds, x, y, offset } = constraint {
                let terms = vec![Scaled { var: x, coefficient: 1 }, Scaled { var: y, coefficient: -1 }];
                self.definitions.facts.insert(Formula::Equal(Comparison { terms, bound: offset.into() }), holds);
            }
        }
    }

    /// Adds `holds ⇔ Σ terms = bound`, for a comparison in lowest terms.
    pub(super) fn equal_iff(&mut self, holds: Fact, comparison: Comparison) {
        match (self.simplify(holds), self.as_difference(&comparison.terms, comparison.bound)) {
            (holds, Some((x, y, offset))) if ![Var::ZERO, x, y].contains(&holds.var) => {
                self.push(Constraint::Equal { holds, x, y, offset });
            }
            (holds, _) => {
                self.normal_if(holds, Normal::Equal(comparison.clone(), true));
                self.normal_if(!holds, Normal::Equal(comparison, false));
            }
        }
    }

    /// Adds `holds ⇔ var ∈ runs`.
    pub(super) fn member_iff(&mut self, holds: Fact, var: Var, runs: Vec<Run>) {
        match (self.simplify(holds), self.fixed_value(var)) {
            (holds, Some(value)) => self.enforce(if Domain(&runs).contains(value) { holds } else { !holds }),
            (Fact::TRUE, _) => self.restrict(var, &runs),
            (Fact::FALSE, _) => self.restrict(var, &complement(&runs)),
            (holds, _) => self.global(Global::Member { holds, var, runs }),
        }
    }
}
