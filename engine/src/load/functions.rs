//! Arithmetic functions: as tables where the domains are modest, and on bounds elsewhere. Minima and maxima.

use impasse_formats::model::{Op, Run};

use super::Loader;
use crate::presolve::model::{Coded, Linear, Supported, UNDEFINED, compute, runs_of};
use crate::propagate::arithmetic::{Exponential, Extremum, Power, Product};
use crate::state::{Bounds, Fact, VALUE_LIMIT, Var};

impl Loader<'_> {
    pub(super) fn load_function(&mut self, op: Op, operands: &[Var], mut result: Var) -> Supported {
        if self.tabulate_function(op, operands, result) {
            return Ok(());
        }
        if operands.contains(&result) {
            // The propagators want a result that is none of their operands.
            let copy = self.model.new_var(self.model.bounds(result).min, self.model.bounds(result).max)?;
            self.model.linear(Linear::from(copy).minus(result), Op::Eq)?;
            result = copy;
        }
        match (op, operands) {
            (Op::Abs, &[x]) => self.post_abs(x, result),
            (Op::Sqr, &[x]) => self.post_power(x, 2, result),
            (Op::Mul, &[x, y]) => self.post_product(x, y, result),
            (Op::Div, &[x, y]) => self.post_quotient(x, y, result),
            (Op::Mod, &[x, y]) => self.post_remainder(x, y, result),
            (Op::Dist, &[x, y]) => {
                let difference = self.model.var_of(Linear::from(x).minus(y))?;
                self.load_function(Op::Abs, &[difference], result)
            }
            (Op::Pow, &[base, exponent]) => match self.model.fixed_value(exponent) {
                Some(1) => self.model.linear(Linear::from(base).minus(result), Op::Eq),
                Some(exponent) if exponent > 1 => self.post_power(base, exponent, result),
                _ => {
                    self.post(Exponential { base, exponent, result });
                    Ok(())
                }
            },
            _ => unreachable!("{op:?} is no function of {} variables", operands.len()),
        }
    }

    pub(super) fn load_extremum(&mut self, op: Op, vars: &[Var], result: Var) -> Supported {
        let order = if op == Op::Max { Op::Le } else { Op::Ge };
        vars.iter().try_for_each(|&var| self.model.linear(Linear::from(var).minus(result), order))?;
        if op == Op::Max {
            self.post(Extremum::<true>::new(vars, result));
        } else {
            self.post(Extremum::<false>::new(vars, result));
        }
        Ok(())
    }

    /// Posts a function of one or two modest domains as a table, which is arc consistent, and says whether it did.
    fn tabulate_function(&mut self, op: Op, operands: &[Var], result: Var) -> bool {
        let frames: Vec<Bounds> = operands
            .iter()
            .map(|&var| self.model.fixed_value(var).map_or(self.model.variables.frame(var), |_| self.model.bounds(var)))
            .collect();
        let combinations = frames.iter().fold(1_u64, |product, frame| product.saturating_mul(frame.span()));
        if combinations > self.network.tuning.most_function_cases {
            return false;
        }
        let second = frames.get(1).copied().unwrap_or(Bounds { min: 0, max: 0 });
        let (mut cells, mut results) = (Vec::new(), Vec::new());
        for (a, b) in (frames[0].min..=frames[0].max).flat_map(|a| (second.min..=second.max).map(move |b| (a, b))) {
            let result = match compute(op, a, b) {
                Some(UNDEFINED) => 0,
                Some(result) if result.abs() <= VALUE_LIMIT => result,
                _ => return false,
            };
            cells.extend([a, b][..operands.len()].iter().chain([&result]));
            results.push(result);
        }
        let image = runs_of(results);
        if image[image.len() - 1].max.abs_diff(image[0].min) >= self.network.tuning.most_function_cases * 4 {
            return false;
        }
        self.model.restrict(result, &image);
        let (list, rows) = (
            operands.iter().chain([&result]).map(|&var| Coded::from(var)).collect::<Vec<_>>(),
            self.model.tables.rows(operands.len() + 1, cells),
        );
        self.model.table(&list, rows, true);
        true
    }

    fn post_abs(&mut self, x: Var, result: Var) -> Supported {
        if self.model.bounds(x).max <= 0 {
            return self.model.linear(Linear::from(x).plus(1, result), Op::Eq);
        }
        self.post(Power { x, exponent: 1, drops_sign: true, result });
        Ok(())
    }

    fn post_power(&mut self, x: Var, exponent: i64, result: Var) -> Supported {
        let drops_sign = exponent % 2 == 0;
        if drops_sign {
            self.model.enforce(result.at_least(0));
        }
        self.post(Power { x, exponent, drops_sign, result });
        Ok(())
    }

    fn post_product(&mut self, x: Var, y: Var, result: Var) -> Supported {
        for (factor, other) in [(x, y), (y, x)] {
            if let Some(value) = self.model.fixed_value(factor) {
                return self.model.linear(Linear::sum([(value, other), (-1, result)]), Op::Eq);
            }
        }
        self.post(Product { factors: [x, y], result });
        Ok(())
    }

    fn post_quotient(&mut self, x: Var, y: Var, result: Var) -> Supported {
        let divisor = self.nonzero(y)?;
        if divisor == y {
            return self.post_division(x, y, result).map(drop);
        }
        let (is_defined, quotient) =
            (self.model.indicator_var(y.is_not(0)), self.model.apply(Op::Div, &[x, divisor], None)?);
        self.model.element(vec![Var::ZERO, quotient], is_defined.into(), result)
    }

    fn post_remainder(&mut self, x: Var, y: Var, result: Var) -> Supported {
        let divisor = self.nonzero(y)?;
        let remainder = if let Some(value) = self.model.fixed_value(divisor) {
            Linear::from(x).plus(-value, self.model.apply(Op::Div, &[x, divisor], None)?)
        } else {
            let Bounds { min, max } = self.model.bounds(x);
            let (most, is_natural) = (max.max(-min), min >= 0 && self.model.bounds(divisor).min > 0);
            let quotient = self.model.new_var(if is_natural { 0 } else { -most }, most)?;
            let size = self.model.apply(Op::Abs, &[divisor], None)?;
            self.bound_remainder(x, result.into(), size.into())?;
            self.post_division(x, divisor, quotient)?
        };
        self.model.clause([x.at_least(1), result.at_most(0)]);
        self.model.clause([x.at_most(-1), result.at_least(0)]);
        self.model.linear(remainder.minus(result), Op::Eq)
    }

    /// `y` where it is not 0, and 1 where it is.
    fn nonzero(&mut self, y: Var) -> Supported<Var> {
        match self.model.simplify(y.is_not(0)) {
            Fact::TRUE => Ok(y),
            Fact::FALSE => self.model.constant(1),
            is_nonzero => {
                let (flag, one) = (self.model.indicator_var(is_nonzero), self.model.constant(1)?);
                let divisor = self.model.apply(Op::If, &[flag, y, one], None)?;
                self.model.enforce(divisor.is_not(0));
                Ok(divisor)
            }
        }
    }

    /// Posts that `quotient` is `x` divided by `y`, which is never 0, and gives the remainder.
    fn post_division(&mut self, x: Var, y: Var, quotient: Var) -> Supported<Linear> {
        if let Some(value) = self.model.fixed_value(y) {
            let remainder = Linear::from(x).plus(-value, quotient);
            return self.bound_remainder(x, remainder.clone(), Linear::constant(value.abs())).map(|()| remainder);
        }
        let (dividends, divisors) = (self.model.bounds(x), self.model.bounds(y));
        let multiple = self.model.new_var_in(&[Run { min: dividends.min.min(0), max: dividends.max.max(0) }]);
        self.post_product(quotient, y, multiple)?;
        let (remainder, size) = (Linear::from(x).minus(multiple), self.model.apply(Op::Abs, &[y], None)?);
        self.bound_remainder(x, remainder.clone(), size.into())?;
        if dividends.min >= 0 && divisors.min > 0 && dividends.max < VALUE_LIMIT - divisors.max {
            // The next multiple exceeds the dividend: only this gives the divisor its best lower bound.
            let next_multiple = self.model.new_var(1, dividends.max + divisors.max)?;
            let next_quotient = self.model.new_var(1, dividends.max + 1)?;
            self.model.linear(Linear::from(quotient).shifted(1).minus(next_quotient), Op::Eq)?;
            self.post_product(next_quotient, y, next_multiple)?;
            self.model.linear(Linear::from(x).minus(next_multiple), Op::Lt)?;
        }
        Ok(remainder)
    }

    /// Posts that `remainder` has the sign of `x`, and a magnitude below `size`.
    fn bound_remainder(&mut self, x: Var, remainder: Linear, size: Linear) -> Supported {
        let Bounds { min, max } = self.model.bounds(x);
        if max > 0 {
            self.model.linear(remainder.clone().minus(size.clone()), Op::Lt)?;
        }
        if min < 0 {
            self.model.linear(remainder.clone().plus(1, size), Op::Gt)?;
        }
        self.model.linear_if(x.at_least(0), remainder.clone(), Op::Ge)?;
        self.model.linear_if(x.at_most(0), remainder, Op::Le)
    }
}

#[cfg(test)]
mod tests {
    use impasse_formats::model::{Condition, Constraint, Op, Term};

    use crate::testing::{Consistency, Sample, check_propagation};

    fn equate(sample: &mut Sample, result: Term, op: Op, operands: &[Term]) {
        let call = sample.builder.call(op, operands);
        sample.post_call(Op::Eq, &[result, call]);
    }

    /// A term of few values that lie too far apart for any table.
    fn spread(sample: &mut Sample, scale: i64) -> Term {
        let min = sample.pick(&[-3, 0, 1]);
        let operands = [sample.var(min, 3), sample.int(scale)];
        let operands = [sample.builder.call(Op::Mul, &operands), sample.var(0, 1)];
        sample.builder.call(Op::Add, &operands)
    }

    #[test]
    fn functions_of_wide_terms_keep_their_meaning() {
        check_propagation(500, |sample| {
            let op = sample.pick(&[Op::Mul, Op::Div, Op::Div, Op::Mod, Op::Mod, Op::Abs, Op::Sqr, Op::Pow, Op::Dist]);
            let scale = if matches!(op, Op::Div | Op::Mod | Op::Abs) { sample.pick(&[1100, 1 << 60]) } else { 1100 };
            let first = spread(sample, scale);
            let second = match sample.rng.u8(..3) {
                0 => sample.ints(1, -3, 4)[0],
                1 if op != Op::Pow => spread(sample, scale / 3),
                _ => sample.var(-2, 4),
            };
            let value =
                sample.builder.call(op, &[first, second][..*op.arity().start().max(&(2 * usize::from(op == Op::Mul)))]);
            let other = if sample.rng.bool() { sample.var(-2, 2) } else { spread(sample, 1100) };
            let order = sample.pick(&[Op::Eq, Op::Le, Op::Ge, Op::Ne]);
            let operands = [sample.builder.call(order, &[value, other]), sample.var(0, 1)];
            sample.post_call(Op::Or, &operands);
            Consistency::Checking
        });
    }

    #[test]
    fn products_quotients_and_powers_of_intervals_keep_their_meaning() {
        check_propagation(40, |sample| {
            let (op, starts) = (sample.pick(&[Op::Mul, Op::Div, Op::Mod, Op::Pow]), [0, 0, 1, 2, -12, -40]);
            let starts = [sample.pick(&starts), sample.pick(&starts), sample.pick(&[-9, 0, 7])];
            let vars = [0, 1, 2].map(|at| sample.var_of(starts[at]..starts[at] + [33, 33, 20][at]));
            equate(sample, vars[2], op, &vars[..2]);
            Consistency::Checking
        });
    }

    #[test]
    fn extrema_are_bounds_consistent() {
        check_propagation(300, |sample| {
            let mut interval = |_| {
                let min = sample.rng.i64(-3..=1);
                sample.var_of(min..min + 4)
            };
            let vars: Vec<Term> = (0..4).map(&mut interval).collect();
            let (list, condition) =
                (&vars[1..], Condition { op: sample.pick(&[Op::Eq, Op::Lt, Op::Ge]), operand: vars[0] });
            let constraint =
                sample.pick(&[Constraint::Minimum { list, condition }, Constraint::Maximum { list, condition }]);
            sample.post(constraint);
            Consistency::Bounds
        });
    }

    #[test]
    fn extrema_keep_their_meaning() {
        check_propagation(300, |sample| {
            let count = sample.rng.usize(1..5);
            let (list, condition) = (&sample.terms(count, -2, 2), sample.condition(-2, 2));
            let constraint =
                sample.pick(&[Constraint::Minimum { list, condition }, Constraint::Maximum { list, condition }]);
            sample.post(constraint);
            Consistency::Checking
        });
    }
}
