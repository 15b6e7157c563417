//! What an optimisation says in linear terms, for its relaxation.
//!
//! Only the components of the model that the objective names take part: no other can raise the bound.

use impasse_formats::model::Op;

use crate::presolve::components::components;
use crate::presolve::model::{Constraint, Global, WorkingModel};
use crate::propagate::counting::Quota;
use crate::propagate::linear::Scaled;
use crate::state::{Fact, Var};

/// A problem with more terms than this is too large to relax, and none is kept.
const MAX_TERMS: usize = 400_000;

/// A number that every assignment settles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Value(Var),
    /// 1 if the fact holds and 0 if not.
    Truth(Fact),
}

impl Quantity {
    pub fn var(self) -> Var {
        match self {
            Quantity::Value(var) | Quantity::Truth(Fact { var, .. }) => var,
        }
    }

    /// What it is when its variable takes `value`.
    pub fn at(self, value: i64) -> i64 {
        match self {
            Quantity::Value(_) => value,
            Quantity::Truth(fact) => fact.admits(value).into(),
        }
    }
}

/// `guard ⇒ Σ coefficient · quantity ≤ bound`, which holds in every solution.
pub struct Inequality {
    pub guard: Fact,
    pub terms: Box<[(i64, Quantity)]>,
    pub bound: i128,
}

/// Node `first_node + i` is followed by `successors[i]`, or is left out of the one cycle if that is itself.
pub struct Circuit {
    pub successors: Vec<Var>,
    pub first_node: i64,
}

/// The clauses are not repeated here; the relaxation reads those of the network.
pub struct Linearisation {
    pub inequalities: Vec<Inequality>,
    pub circuits: Vec<Circuit>,
    is_relevant: Vec<bool>,
    term_count: usize,
}

impl Linearisation {
    /// That of a loaded model, unless it has no objective or is too large.
    pub(super) fn of(model: &WorkingModel) -> Option<Self> {
        let objective = model.objective.as_ref()?;
        let (roots, mut is_named) = (components(model), vec![false; model.var_count()]);
        objective.terms.iter().for_each(|term| is_named[roots[term.var.index()].index()] = true);
        let is_relevant = roots.iter().map(|root| is_named[root.index()]).collect();
        let mut linearisation = Self { inequalities: Vec::new(), circuits: Vec::new(), is_relevant, term_count: 0 };
        for (_, constraint) in model.live() {
            let mut is_relevant = false;
            constraint.for_each_var(|var, _| is_relevant |= linearisation.concerns(var));
            if is_relevant {
                linearisation.add(constraint);
            }
            if linearisation.term_count > MAX_TERMS {
                return None;
            }
        }
        Some(linearisation)
    }

    /// Whether constraints join `var` to the objective.
    pub fn concerns(&self, var: Var) -> bool {
        self.is_relevant.get(var.index()) == Some(&true)
    }

    fn add(&mut self, constraint: &Constraint) {
        match constraint {
            Constraint::AtMostOne(facts) => {
                self.at_most(Fact::TRUE, facts.iter().map(|&fact| (1, Quantity::Truth(fact))), 1)
            }
            Constraint::Linear(row) => self.between(row.guard, &row.terms, row.sides()),
            Constraint::Global(global) => self.add_global(global),
            _ => {}
        }
    }

    fn add_global(&mut self, global: &Global) {
        match global {
            Global::WideSum { guard, sum, op: op @ (Op::Le | Op::Eq) } => {
                self.between(*guard, &sum.terms, [(*op == Op::Eq).then_some(sum.bound), Some(sum.bound)]);
            }
            Global::Count { facts, quota } => self.weigh(facts.iter().map(|&fact| (1, fact)), *quota),
            Global::Occurrences { vars, quotas } => {
                quotas.iter().for_each(|&(value, quota)| self.weigh(vars.iter().map(|var| (1, var.is(value))), quota));
            }
            Global::BinPacking { items, loads, first_bin } => {
                for (bin, &load) in (*first_bin..).zip(loads) {
                    self.weigh(
                        items.iter().map(|item| (item.size, item.bin.is(bin))),
                        Quota { least: load, most: load },
                    );
                }
            }
            Global::Circuit { successors, first_node } => {
                self.circuits.push(Circuit { successors: successors.clone(), first_node: *first_node });
            }
            _ => {}
        }
    }

    fn at_most(&mut self, guard: Fact, terms: impl Iterator<Item = (i64, Quantity)>, bound: i128) {
        if self.term_count <= MAX_TERMS {
            let terms: Box<[_]> = terms.collect();
            self.term_count += terms.len();
            self.inequalities.push(Inequality { guard, terms, bound });
        }
    }

    fn between(&mut self, guard: Fact, terms: &[Scaled], [min, max]: [Option<i128>; 2]) {
        for (sign, side) in [(-1, min), (1, max)] {
            if let Some(side) = side {
                self.at_most(
                    guard,
                    values_of(terms).map(|(coefficient, value)| (sign * coefficient, value)),
                    i128::from(sign) * side,
                );
            }
        }
    }

    /// Adds that the total weight of the facts that hold meets `quota`.
    fn weigh(&mut self, weighted: impl Iterator<Item = (i64, Fact)> + Clone, quota: Quota) {
        for (sign, limit) in [(1_i64, quota.most), (-1, quota.least)] {
            let terms = weighted.clone().map(|(weight, fact)| (sign.saturating_mul(weight), Quantity::Truth(fact)));
            self.at_most(Fact::TRUE, terms.chain([(-sign, Quantity::Value(limit))]), 0);
        }
    }
}

pub fn values_of(terms: &[Scaled]) -> impl Iterator<Item = (i64, Quantity)> {
    terms.iter().map(|term| (term.coefficient, Quantity::Value(term.var)))
}
