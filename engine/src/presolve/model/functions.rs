//! Variables that stand for constants, for sums and for functions of variables. Equal definitions get the same variable.

use impasse_formats::model::{Op, Run};
use rustc_hash::FxHashMap;

use super::constraint::{Constraint, Global};
use super::linear::Linear;
use super::sets::positions;
use super::{Supported, WorkingModel};
use crate::propagate::linear::Scaled;
use crate::state::{Bounds, VALUE_LIMIT, Var, View};

/// The value of an undefined expression. No defined one gets it: that counts as an overflow.
pub const UNDEFINED: i64 = i64::MIN;

#[derive(Default)]
pub(super) struct Functions {
    constants: FxHashMap<i64, Var>,
    sums: FxHashMap<(Vec<Scaled>, i128), Var>,
    calls: FxHashMap<(Op, Vec<Var>), Var>,
}

impl Functions {
    /// Knows of the calls among `constraints`, and of nothing else.
    pub(super) fn among(constraints: &[Option<Constraint>]) -> Self {
        let calls = constraints.iter().filter_map(|constraint| match constraint.as_ref()?.as_global()? {
            Global::Function { op, operands, result } => Some(((*op, operands.clone()), *result)),
            _ => None,
        });
        Self { calls: calls.collect(), ..Self::default() }
    }
}

/// A unary or binary step of `op` on defined values, or `None` on overflow.
#[inline(always)]
pub fn compute(op: Op, a: i64, b: i64) -> Option<i64> {
    let result = match op {
        Op::Div | Op::Mod if b == 0 => return Some(UNDEFINED),
        Op::Pow if b < 0 && a == 0 => return Some(UNDEFINED),
        Op::Pow if a.unsigned_abs() <= 1 && b != 0 => {
            if b % 2 == 0 {
                a * a
            } else {
                a
            }
        }
        Op::Pow if b < 0 => 0,
        Op::Pow => a.checked_pow(u32::try_from(b).ok()?)?,
        Op::Neg => -a,
        Op::Abs => a.abs(),
        Op::Sqr => a.checked_mul(a)?,
        Op::Add => a.checked_add(b)?,
        Op::Sub => a.checked_sub(b)?,
        Op::Mul => a.checked_mul(b)?,
        Op::Div => a / b,
        Op::Mod => a % b,
        Op::Dist => a.checked_sub(b)?.checked_abs()?,
        Op::Min => a.min(b),
        Op::Max => a.max(b),
        Op::Lt => (a < b).into(),
        Op::Le => (a <= b).into(),
        Op::Ge => (a >= b).into(),
        Op::Gt => (a > b).into(),
        Op::Eq => (a == b).into(),
        Op::Ne => (a != b).into(),
        Op::Not => (a == 0).into(),
        Op::Xor => ((a != 0) != (b != 0)).into(),
        Op::Iff => ((a != 0) == (b != 0)).into(),
        _ => return None,
    };
    (result != UNDEFINED).then_some(result)
}

impl WorkingModel<'_> {
    /// A fixed variable, shared by all who ask for this value.
    pub fn constant(&mut self, value: i64) -> Supported<Var> {
        if let Some(&var) = self.functions.constants.get(&value) {
            return Ok(var);
        }
        let var = if value == 0 { Var::ZERO } else { self.new_var(value, value)? };
        self.functions.constants.insert(value, var);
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
        if let Some(&var) = self.functions.sums.get(&key) {
            return Ok(var);
        }
        let var = self.new_var(least + constant, most + constant)?;
        self.functions.sums.insert(key, var);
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
        if let Some(&var) = self.functions.calls.get(&key) {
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
        self.functions.calls.insert(key, result);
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

impl super::Variables {
    /// Bounds on the result; they may be wider than any variable.
    pub fn function_range(&self, op: Op, operands: &[Var]) -> (i128, i128) {
        let ends: Vec<(i128, i128)> =
            operands.iter().map(|&var| self.bounds(var)).map(|b| (b.min.into(), b.max.into())).collect();
        let magnitude = |(min, max): (i128, i128)| min.abs().max(max.abs());
        let nearest = |(min, max): (i128, i128)| 0.clamp(min, max).abs();
        let signed_like =
            |(min, max): (i128, i128), most: i128| (if min < 0 { -most.min(-min) } else { 0 }, most.min(max.max(0)));
        let fold = |ends: &[(i128, i128)], low: fn(i128, i128) -> i128, high: fn(i128, i128) -> i128| {
            ends.iter().copied().reduce(|a, b| (low(a.0, b.0), high(a.1, b.1))).expect("there is an operand")
        };
        match (op, &ends[..]) {
            (Op::Abs, &[x]) => (nearest(x), magnitude(x)),
            (Op::Sqr, &[x]) => (nearest(x).pow(2), magnitude(x).pow(2)),
            (Op::Dist, &[x, y]) => (nearest((x.0 - y.1, x.1 - y.0)), magnitude((x.0 - y.1, x.1 - y.0))),
            (Op::Mul, &[x, y]) => {
                fold(&[x.0 * y.0, x.0 * y.1, x.1 * y.0, x.1 * y.1].map(|end| (end, end)), i128::min, i128::max)
            }
            (Op::Div, &[x, y]) if y.0 >= 0 => signed_like(x, magnitude(x) / y.0.max(1)),
            (Op::Div, &[x, _]) => (-magnitude(x), magnitude(x)),
            (Op::Mod, &[x, y]) => signed_like(x, (magnitude(y) - 1).max(0)),
            (Op::Pow, &[x, y]) => {
                let most = magnitude(x).saturating_pow(y.1.clamp(0, 128) as u32).max(1);
                (if x.0 < 0 { -most } else { 0 }, most)
            }
            (Op::Min, _) => fold(&ends, i128::min, i128::min),
            (Op::Max, _) => fold(&ends, i128::max, i128::max),
            (Op::If, _) => fold(&ends[1..], i128::min, i128::max),
            (Op::NValues, _) => (1, ends.len() as i128),
            _ => unreachable!("{op:?} is no function of {} variables", ends.len()),
        }
    }
}
