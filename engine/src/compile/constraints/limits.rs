//! A condition as a limit on a load, a weight or a profit.

use impasse_formats::model::{Condition, Op};

use crate::compile::linear::Linear;
use crate::compile::{Compiled, Compiler};
use crate::state::{Fact, VALUE_LIMIT};

impl Compiler<'_> {
    /// The most that a value which meets `condition` can be, if that says anything.
    pub(super) fn ceiling_of(&mut self, condition: Condition) -> Compiled<Option<Linear>> {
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
    pub(super) fn floor_of(&mut self, condition: Condition) -> Compiled<Option<Linear>> {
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
    pub(super) fn condition_if(&mut self, guard: Fact, value: Linear, condition: Condition) -> Compiled {
        if matches!(condition.op, Op::In | Op::NotIn) {
            let var = self.var_of(value)?;
            let meets = self.condition_fact(var, condition)?;
            self.clause([!guard, meets]);
            return Ok(());
        }
        let difference = value.minus(self.linear_of(condition.operand)?);
        self.linear_if(guard, difference, condition.op)
    }
}
