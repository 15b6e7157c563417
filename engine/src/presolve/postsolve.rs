//! From a solution of the presolved model back to one of the user's.
//!
//! Each rule that takes something away pushes a step. Undone from the last to the first, each step turns a solution of
//! the model after its rule into one of the model before it, at the same cost. Variables have the numbers that they
//! had before compaction.

use std::sync::Arc;

use impasse_formats::model::Op;

use super::model::{Coded, Coding, Constraint, UNDEFINED, compute};
use crate::propagate::linear::Scaled;
use crate::state::{Fact, Var, View};

/// What stands in the place of a variable.
#[derive(Clone, Copy, Debug)]
pub enum Replacement {
    Affine(View),
    /// The variable is `low + 1` where the fact holds, and `low` where it does not.
    Literal {
        fact: Fact,
        low: i64,
    },
}

pub enum Step {
    Replaced {
        var: Var,
        replacement: Replacement,
    },
    /// `var = constant + Σ terms`.
    Sum {
        var: Var,
        terms: Vec<Scaled>,
        constant: i128,
    },
    /// `var = op(operands)`, for the operators of a function or an extremum.
    Function {
        var: Var,
        op: Op,
        operands: Vec<Var>,
    },
    /// `var = list[index]`.
    Element {
        var: Var,
        list: Vec<Var>,
        index: View,
    },
    /// `var` is `then` where `condition` holds, and `otherwise` elsewhere.
    Choice {
        var: Var,
        condition: Fact,
        then: View,
        otherwise: i64,
    },
    /// A clause, row or disequality was dropped. Where it is violated, giving `var` this value mends it, and breaks
    /// nothing else.
    Blocked {
        var: Var,
        value: i64,
        constraint: Constraint,
    },
}

fn total(terms: &[Scaled], values: &[i64]) -> i128 {
    terms.iter().map(|term| i128::from(term.coefficient) * i128::from(values[term.var.index()])).sum()
}

impl Step {
    /// The variable that it sets.
    pub fn var(&self) -> Var {
        match *self {
            Step::Replaced { var, .. }
            | Step::Sum { var, .. }
            | Step::Function { var, .. }
            | Step::Element { var, .. }
            | Step::Choice { var, .. }
            | Step::Blocked { var, .. } => var,
        }
    }

    fn value(&self, values: &[i64]) -> i64 {
        let value_of = |var: &Var| values[var.index()];
        let holds = |fact: &Fact| fact.admits(value_of(&fact.var));
        match self {
            Step::Replaced { replacement: Replacement::Affine(view), .. } => view.value_at(value_of(&view.var)),
            Step::Replaced { replacement: Replacement::Literal { fact, low }, .. } => low + i64::from(holds(fact)),
            Step::Sum { terms, constant, .. } => (constant + total(terms, values)) as i64,
            Step::Function { op, operands, .. } => {
                let step = |a, b| compute(*op, a, b).filter(|&value| value != UNDEFINED).unwrap_or(0);
                match operands[..] {
                    [only] => step(value_of(&only), 0),
                    _ => operands.iter().map(value_of).reduce(step).expect("there are operands"),
                }
            }
            Step::Element { list, index, .. } => value_of(&list[index.value_at(value_of(&index.var)) as usize]),
            Step::Choice { condition, then, .. } if holds(condition) => then.value_at(value_of(&then.var)),
            Step::Choice { otherwise, .. } => *otherwise,
            Step::Blocked { var, value, constraint } => {
                let is_met = match constraint {
                    Constraint::Clause(facts) => facts.iter().any(holds),
                    Constraint::Linear(row) => {
                        !holds(&row.guard) || (row.min.into()..=row.max.into()).contains(&total(&row.terms, values))
                    }
                    Constraint::NotEqual { guard, terms, excluded } => {
                        !holds(guard) || total(terms, values) != i128::from(*excluded)
                    }
                    _ => unreachable!("no other kind is blocked"),
                };
                if is_met { value_of(var) } else { *value }
            }
        }
    }
}

/// Where the value of one of the user's variables is found.
#[derive(Clone, Copy)]
pub enum Mapping {
    Coded(Coded),
    /// Nothing constrains it and it does not count, so any value will do.
    Unused(i64),
}

#[derive(Default)]
pub struct Postsolve {
    /// One for each of the user's variables.
    pub mappings: Vec<Mapping>,
    pub steps: Vec<Step>,
    /// The old number of each variable of the presolved model.
    pub kept: Vec<Var>,
    /// A value for each old variable, which stands unless search or a step gives another.
    pub defaults: Vec<i64>,
    pub ranks: Vec<Arc<[i64]>>,
}

impl Postsolve {
    /// Writes the values of the user's variables, given those of the presolved model's.
    pub fn decode(&self, value_of: impl Fn(Var) -> i64, values: &mut Vec<i64>) {
        // The old variables are worked out past the end of the answer, so that a warm call allocates nothing.
        values.clear();
        values.resize(self.mappings.len(), 0);
        values.extend_from_slice(&self.defaults);
        let (answer, old) = values.split_at_mut(self.mappings.len());
        (0..).zip(&self.kept).for_each(|(new, var)| old[var.index()] = value_of(Var(new)));
        self.steps.iter().rev().for_each(|step| old[step.var().index()] = step.value(old));
        for (value, mapping) in answer.iter_mut().zip(&self.mappings) {
            *value = match *mapping {
                Mapping::Coded(Coded { code, coding: Coding::Identity }) => old[code.var.index()],
                Mapping::Coded(Coded { code, coding: Coding::Ranks(list) }) => {
                    self.ranks[list as usize][old[code.var.index()] as usize]
                }
                Mapping::Unused(value) => value,
            };
        }
        values.truncate(self.mappings.len());
    }

    /// What stands for one of the user's variables in the presolved model, if it is there under any name.
    #[cfg(test)]
    pub fn coded(&self, var: impasse_formats::model::VarId) -> Option<Coded> {
        let Mapping::Coded(mut coded) = self.mappings[var.index()] else { return None };
        for step in &self.steps {
            if let Step::Replaced { var, replacement: Replacement::Affine(view) } = *step
                && var == coded.code.var
            {
                coded.code = coded.code.of(view);
            }
        }
        coded.code.var = Var(self.kept.binary_search(&coded.code.var).ok()? as u32);
        Some(coded)
    }
}
