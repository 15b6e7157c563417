//! Variables that stand for constants, for sums and for functions of variables. Equal definitions get the same variable.

use impasse_formats::model::{Op, Run};

use super::arithmetic::{UNDEFINED, compute};
use super::constraint::Global;
use super::linear::Linear;
use super::sets::positions;
use super::{Supported, WorkingModel};
use crate::propagate::linear::Scaled;
use crate::state::{Bounds, VALUE_LIMIT, Var, View};

impl WorkingModel<'_> {
    /// A fixed variable, shared by all who ask for this value.
    pub fn constant(&mut self, value: i64) -> Supported<Var> {
        if let Some(&var) = self.definitions.constants.get(&value) {
            return Ok(var);
        }
        let var = if value == 0 { Var::ZERO } else { self.new_var(value, value)? };
        self.definitions.constants.insert(value, var);
        Ok(var)
    }

    /// A variable that has the value of `sum`.
    pub fn var_of(&mut self, sum: Linear) -> Supported<Var> {
        let key = self.tidy(sum.clone())?;
        let (terms, constant) = (&key.0, key.1);
        let (least, most) = self.variables.range(terms);
        match terms[..] {
            [] if constant.abs() <= VALUE_LIMIT.into() => return self.constant(constant as i64),
            [Scaled { var, coefficient: 1 }] if constant == 0 => return Ok(var),
            _ => {}
        }
        if let Some(&var) = self.definitions.sums.get(&key) {
            return Ok(var);
        }
        let var = self.new_var(least + constant, most + constant)?;
        self.definitions.sums.insert(key, var);
        self.linear(sum.minus(var), Op::Eq).map(|()| var)
    }

    /// A variable that has the value of `op` on `operands`, and 0 where that is undefined.
    ///
    /// `op` is `Abs`, `Sqr`, `Mul` of two, `Div`, `Mod`, `Pow`, `Dist`, `Min`, `Max`, `NValues`, or `If` on a 0/1
    /// variable. `target` is a variable that the caller is about to equate with the result, and may become the result.
    pub fn apply(&mut self, op: Op, operands: &[Var], target: Option<Var>) -> Supported<Var> {
        let mut operands = operands.to_vec();
        if matches!(op, Op::Mul | Op::Dist | Op::Min | Op::Max | Op::NValues) {
            operands.sort_unstable();
            operands.dedup();
        }
        let is_flag = |var: &Var| self.bounds(*var) == Bounds { min: 0, max: 1 };
        match (op, &operands[..]) {
            (Op::Mul, &[x]) => return self.apply(Op::Sqr, &[x], target),
            (Op::Dist, [_]) | (Op::NValues, []) => return Ok(Var::ZERO),
            (Op::Min | Op::Max, &[x]) => return Ok(x),
            (Op::Abs, &[x]) if self.bounds(x).min >= 0 => return Ok(x),
            (Op::Mul | Op::Min | Op::Max, _) if operands.iter().all(is_flag) => {
                let (facts, target) =
                    (operands.iter().map(|var| var.at_least(1)), target.filter(is_flag).map(|var| var.at_least(1)));
                let fact = if op == Op::Max { self.any_of(facts, target) } else { self.all_of(facts, target) };
                return Ok(self.indicator_var(fact));
            }
            _ => {}
        }
        let key = (op, operands);
        if let Some(&var) = self.definitions.calls.get(&key) {
            return Ok(var);
        }
        let (least, most) = self.variables.function_range(op, &key.1);
        let result = target.filter(|var| !key.1.contains(var)).map_or_else(|| self.new_var(least, most), Ok)?;
        let clamp = |end: i128| end.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        self.restrict(result, &[Run { min: clamp(least), max: clamp(most) }]);
        match (op, &key.1[..]) {
            (Op::Min | Op::Max, vars) => self.extremum(op, vars.to_vec(), result)?,
            (Op::If, &[condition, then, otherwise]) => self.element(vec![otherwise, then], condition.into(), result)?,
            (Op::NValues, vars) => self.global(Global::NValues { vars: vars.to_vec(), except: Vec::new(), result }),
            (_, operands) => self.function(op, operands.to_vec(), result)?,
        }
        self.definitions.calls.insert(key, result);
        Ok(result)
    }

    /// Adds a [`Global::Function`], or what it comes to.
    pub(super) fn function(&mut self, op: Op, operands: Vec<Var>, result: Var) -> Supported {
        let values: Vec<Option<i64>> = operands.iter().map(|&var| self.fixed_value(var)).collect();
        let computed = match values[..] {
            [Some(a)] => compute(op, a, 0),
            [Some(a), Some(b)] => compute(op, a, b),
            _ => None,
        };
        let value = match (op, &operands[..], &values[..], computed) {
            (.., Some(value)) => Linear::constant(if value == UNDEFINED { 0 } else { value }),
            (Op::Mul, &[_, other], &[Some(factor), _], _) | (Op::Mul, &[other, _], &[_, Some(factor)], _) => {
                Linear::sum([(factor, other)])
            }
            (Op::Mul, &[x, y], ..) if x == y => return self.function(Op::Sqr, vec![x], result),
            (Op::Dist | Op::Mod, &[x, y], ..) if x == y => Linear::default(),
            (Op::Div, &[x, y], ..) if x == y => self.indicator(x.is_not(0)),
            (Op::Abs, &[x], ..) if self.bounds(x).min >= 0 => x.into(),
            (Op::Abs, &[x], ..) if self.bounds(x).max <= 0 => Linear::sum([(-1, x)]),
            (Op::Pow | Op::Div, &[x, _], &[_, Some(1)], _) => x.into(),
            _ => {
                self.global(Global::Function { op, operands, result });
                return Ok(());
            }
        };
        self.linear(value.minus(result), Op::Eq)
    }

    /// Adds that `result` is the `Min` or the `Max` of `vars`, of which there is at least one.
    pub(super) fn extremum(&mut self, op: Op, mut vars: Vec<Var>, result: Var) -> Supported {
        vars.sort_unstable();
        vars.dedup();
        let (order, sign) = if op == Op::Max { (Op::Le, 1) } else { (Op::Ge, -1) };
        if vars.contains(&result) {
            return vars.iter().try_for_each(|&var| self.linear(Linear::from(var).minus(result), order));
        }
        // A variable that cannot reach the result says nothing.
        let ends = |var| self.variables.ends(Scaled { var, coefficient: sign });
        vars.retain(|&var| ends(var).1 >= ends(result).0);
        match vars[..] {
            [] => self.contradict(),
            [only] => self.linear(Linear::from(only).minus(result), Op::Eq)?,
            _ => self.global(Global::Extremum { op, vars, result }),
        }
        Ok(())
    }

    /// Adds `result = list[index]`, where positions count from 0 and `index` has the scale 1.
    pub fn element(&mut self, list: Vec<Var>, index: View, result: Var) -> Supported {
        self.restrict(index.var, &[positions(-index.offset, list.len())]);
        match self.fixed_value(index.var) {
            _ if self.contradiction.is_some() => {}
            Some(value) => self.linear(Linear::from(list[index.value_at(value) as usize]).minus(result), Op::Eq)?,
            None => self.global(Global::Element { list, index, result }),
        }
        Ok(())
    }
}
