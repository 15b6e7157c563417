//! The `(operator, operand)` that ends many constraints.

use impasse_formats::model::{Condition, Op, Run, Term};

use super::Lowering;
use crate::presolve::model::{Linear, Supported, complement};
use crate::state::{Fact, VALUE_LIMIT, Var};

impl Lowering<'_> {
    /// Posts that `value` meets `condition`.
    pub fn require_condition(&mut self, value: Linear, condition: Condition) -> Supported {
        self.require_defined(condition.operand)?;
        if !matches!(condition.op, Op::In | Op::NotIn) {
            let difference = value.minus(self.linear_of(condition.operand)?);
            return self.working.linear(difference, condition.op);
        }
        match (self.set_members(condition.operand), condition.op) {
            ((runs, others), Op::In) if runs.len() == 1 && others.is_empty() => {
                self.working.linear(value.clone().shifted(-i128::from(runs[0].min)), Op::Ge)?;
                self.working.linear(value.shifted(-i128::from(runs[0].max)), Op::Le)
            }
            ((runs, others), op) if others.is_empty() => {
                let var = self.working.var_of(value)?;
                self.working.restrict(var, &if op == Op::In { runs } else { complement(&runs) });
                Ok(())
            }
            _ => {
                let var = self.working.var_of(value)?;
                let meets = self.condition_fact(var, condition)?;
                self.working.enforce(meets);
                Ok(())
            }
        }
    }

    /// The fact that `var` meets `condition`, whose operand must be defined.
    pub fn condition_fact(&mut self, var: Var, Condition { op, operand }: Condition) -> Supported<Fact> {
        self.require_defined(operand)?;
        let compare = |lowering: &mut Self, op, term: Term| {
            let difference = Linear::from(var).minus(lowering.linear_of(term)?);
            lowering.working.linear_fact(difference, op, None)
        };
        if !matches!(op, Op::In | Op::NotIn) {
            return compare(self, op, operand);
        }
        let (runs, others) = self.set_members(operand);
        let mut ways = others.into_iter().map(|other| compare(self, Op::Eq, other)).collect::<Supported<Vec<_>>>()?;
        ways.push(self.working.member(var, &runs, None));
        let is_member = self.working.any_of(ways, None);
        Ok(if op == Op::In { is_member } else { !is_member })
    }

    /// A variable from `min` to `max` that meets `condition`, for a propagator to give the value that it computes.
    /// Under `Eq` it is the operand itself, so it may also occur elsewhere in the constraint.
    pub fn result_var(&mut self, condition: Condition, min: i64, max: i64) -> Supported<Var> {
        if condition.op == Op::Eq {
            let var = self.var(condition.operand)?;
            self.working.restrict(var, &[Run { min, max }]);
            return Ok(var);
        }
        let var = self.working.new_var(min, max)?;
        self.require_condition(var.into(), condition).map(|()| var)
    }

    /// The most that a value which meets `condition` can be, if that says anything.
    pub fn ceiling_of(&mut self, condition: Condition) -> Supported<Option<Linear>> {
        Ok(match condition.op {
            Op::Le | Op::Eq => Some(self.linear_of(condition.operand)?),
            Op::Lt => Some(self.linear_of(condition.operand)?.shifted(-1)),
            Op::In => {
                let (runs, others) = self.set_members(condition.operand);
                let greatest =
                    runs.last().filter(|run| others.is_empty() && (-VALUE_LIMIT..=VALUE_LIMIT).contains(&run.max));
                greatest.map(|run| Linear::constant(run.max))
            }
            _ => None,
        })
    }

    /// The least that a value which meets `condition` can be, if that says anything.
    pub fn floor_of(&mut self, condition: Condition) -> Supported<Option<Linear>> {
        Ok(match condition.op {
            Op::Ge | Op::Eq => Some(self.linear_of(condition.operand)?),
            Op::Gt => Some(self.linear_of(condition.operand)?.shifted(1)),
            Op::In => {
                let (runs, others) = self.set_members(condition.operand);
                runs.first().filter(|_| others.is_empty()).map(|run| Linear::constant(run.min))
            }
            _ => None,
        })
    }

    /// Posts that `value` meets `condition`, whose operand is defined, if `guard` holds.
    pub fn condition_if(&mut self, guard: Fact, value: Linear, condition: Condition) -> Supported {
        if matches!(condition.op, Op::In | Op::NotIn) {
            let var = self.working.var_of(value)?;
            let meets = self.condition_fact(var, condition)?;
            self.working.clause([!guard, meets]);
            return Ok(());
        }
        let difference = value.minus(self.linear_of(condition.operand)?);
        self.working.linear_if(guard, difference, condition.op)
    }
}
