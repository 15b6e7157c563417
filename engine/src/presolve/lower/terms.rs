//! Terms as numbers: linear where they can be, with a variable for each part that is not.

use impasse_formats::model::{Op, Run, Term, View};

use super::Lowering;
use super::shape::is_predicate;
use crate::presolve::model::{Coded, Linear, Supported};
use crate::state::{VALUE_LIMIT, Var};

impl Lowering<'_> {
    /// A variable that has the value of `term`, which must be defined. Two terms may well give the same variable.
    pub fn var(&mut self, term: Term) -> Supported<Var> {
        self.require_defined(term)?;
        self.total_var(term)
    }

    pub fn vars(&mut self, terms: &[Term]) -> Supported<Vec<Var>> {
        terms.iter().map(|&term| self.var(term)).collect()
    }

    fn total_var(&mut self, term: Term) -> Supported<Var> {
        if let Some(var) = term.as_var() {
            return Ok(self.value_var(var));
        }
        let sum = self.linear_of(term)?;
        self.working.var_of(sum)
    }

    /// An encoding that `term` already has if it is a variable, without posting that it is defined.
    pub fn loosely_coded(&mut self, term: Term) -> Supported<Coded> {
        match term.as_var() {
            Some(var) => Ok(self.any_encoding(var)),
            None => self.total_var(term).map(Coded::from),
        }
    }

    /// The value of `term` wherever it is defined; the caller posts that it is.
    pub fn linear_of(&mut self, term: Term) -> Supported<Linear> {
        let mut sum = Linear::default();
        self.accumulate(&mut sum, 1, term)?;
        Ok(sum)
    }

    pub fn difference(&mut self, left: Term, right: Term) -> Supported<Linear> {
        let mut sum = self.linear_of(left)?;
        self.accumulate(&mut sum, -1, right)?;
        Ok(sum)
    }

    /// Adds `factor · term` to `sum`.
    pub fn accumulate(&mut self, sum: &mut Linear, factor: i128, term: Term) -> Supported {
        let View::Call(op, operands) = self.model.view(term) else {
            match term.as_var() {
                Some(var) => sum.add_term(factor, 1, self.value_var(var)),
                None => sum.add_constant(factor, self.model.int(term).expect("the wildcard is no number").into()),
            }
            return Ok(());
        };
        let opposite = sum.checked(factor.checked_neg());
        let part = match op {
            Op::Add => return operands.iter().try_for_each(|&operand| self.accumulate(sum, factor, operand)),
            Op::Neg => return self.accumulate(sum, opposite, operands[0]),
            Op::Sub => {
                return self
                    .accumulate(sum, factor, operands[0])
                    .and_then(|()| self.accumulate(sum, opposite, operands[1]));
            }
            Op::Mul => return self.accumulate_product(sum, factor, operands, None),
            _ if is_predicate(op) => {
                let fact = self.truth(term, None)?;
                self.working.indicator(fact)
            }
            Op::Pow | Op::Sqr => {
                let result = self.confined_result(term);
                self.function(op, operands, result)?
            }
            _ => self.function(op, operands, None)?,
        };
        *sum = std::mem::take(sum).plus(factor, part);
        Ok(())
    }

    /// Adds `factor` times the product of `operands` to `sum`. For `target`, see
    /// [`WorkingModel::apply`](crate::presolve::model::WorkingModel::apply).
    pub fn accumulate_product(
        &mut self,
        sum: &mut Linear,
        mut factor: i128,
        operands: &[Term],
        target: Option<Var>,
    ) -> Supported {
        if let &[first, second] = operands {
            for (constant, other) in [(first, second), (second, first)] {
                if let Some(value) = self.model.int(constant) {
                    let factor = sum.checked(factor.checked_mul(value.into()));
                    return self.accumulate(sum, factor, other);
                }
            }
        }
        let mut unknowns = Vec::new();
        for &operand in operands {
            let part = self.linear_of(operand)?;
            match self.working.tidy(part.clone())? {
                (terms, constant) if terms.is_empty() => factor = sum.checked(factor.checked_mul(constant)),
                _ => unknowns.push(part),
            }
        }
        let mut product = unknowns.pop().unwrap_or(Linear::constant(1));
        while let Some(part) = unknowns.pop() {
            let factors = [self.working.var_of(product)?, self.working.var_of(part)?];
            product =
                self.working.apply(Op::Mul, &factors, target.filter(|_| unknowns.is_empty() && factor == 1))?.into();
        }
        *sum = std::mem::take(sum).plus(factor, product);
        Ok(())
    }

    /// A variable for the value of `term`, if its operands make that too wide for one but the constraints do not.
    fn confined_result(&mut self, term: Term) -> Option<Var> {
        let fits = |run: &Run| -VALUE_LIMIT <= run.min && run.max <= VALUE_LIMIT;
        if fits(&self.model.declared_range(term)) {
            return None;
        }
        let ranges = self.implied_ranges.get_or_insert_with(|| self.model.implied_ranges());
        let range = ranges.get(&term).copied().filter(fits)?;
        self.working.new_var(range.min, range.max).ok()
    }

    /// The value of a call that is neither linear nor a predicate.
    fn function(&mut self, op: Op, operands: &[Term], target: Option<Var>) -> Supported<Linear> {
        let vars = match op {
            Op::If => {
                let condition = self.truth(operands[0], None)?;
                if let (Some(then), Some(otherwise)) = (self.model.int(operands[1]), self.model.int(operands[2])) {
                    return Ok(Linear::constant(otherwise)
                        .plus(i128::from(then) - i128::from(otherwise), self.working.indicator(condition)));
                }
                vec![self.working.indicator_var(condition), self.total_var(operands[1])?, self.total_var(operands[2])?]
            }
            _ => operands.iter().map(|&operand| self.total_var(operand)).collect::<Supported<_>>()?,
        };
        self.working.apply(op, &vars, target).map(Linear::from)
    }

    /// Posts `left = right` without a variable in between, if one is a variable and the other a function.
    pub fn equate(&mut self, left: Term, right: Term) -> Supported<bool> {
        let (result, op, operands) = match (self.model.view(left), self.model.view(right)) {
            (View::Var(var), View::Call(op, operands)) | (View::Call(op, operands), View::Var(var)) => {
                (var, op, operands)
            }
            _ => return Ok(false),
        };
        if is_predicate(op) || matches!(op, Op::Add | Op::Sub | Op::Neg) {
            return Ok(false);
        }
        let (result, mut value) = (self.value_var(result), Linear::default());
        match op {
            Op::Mul => self.accumulate_product(&mut value, 1, operands, Some(result))?,
            _ => value = self.function(op, operands, Some(result))?,
        }
        self.working.linear(value.minus(result), Op::Eq).map(|()| true)
    }
}
