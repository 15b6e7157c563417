//! Each float relation as calls of integer built-ins on numerators. Every float is determined by now.

use num_integer::Integer;

use super::relation::{Control, Linear, Operand, Relation, Selection};
use super::scaler::{Grid, Numerator, Scaled, Scaler};
use crate::Error;
use crate::flatzinc::program::{Call, Value};
use crate::fractions::Rational;
use crate::fractions::{Checked, common_multiple, too_fine};
use crate::model::{Bounds, Op, WIDEST};

const ONE: Scaled = Scaled { numerator: Numerator::Constant(1), denominator: 1 };

impl<'t> Scaler<'_, 't> {
    /// Appends the calls that stand for `call` to the program.
    pub(super) fn rewrite(&mut self, call: &Call<'t>, relation: Relation<'t>) -> Result<(), Error> {
        (self.label, self.offset) = (call.label.or(Some(call.name)), call.offset);
        let first = self.program.calls.len();
        match relation {
            Relation::Linear(linear, control) => {
                let sum = linear.terms.iter().map(|&(var, coefficient)| (coefficient, self.form(Operand::Var(var))));
                let sum: Vec<_> = sum.chain([(-linear.constant, ONE)]).collect();
                self.linear(&sum, linear.op, control)?;
            }
            Relation::Member(member, ranges, control) => {
                let member = self.form(member);
                let arguments = vec![self.value(member)?, self.set(&ranges, self.grid(member))?];
                self.post_controlled(["set_in", "set_in_reif", "set_in_imp"], arguments, control);
            }
            Relation::Product { factors, result } => {
                let factors: Vec<Scaled> = factors.into_iter().map(|factor| self.form(factor)).collect();
                self.product(&factors, self.form(result))?;
            }
            Relation::Quotient { dividend, divisor, result } => {
                let divisor = self.form(Operand::Var(divisor));
                self.linear(&[(1.into(), divisor)], Op::Ne, Control::Always)?;
                self.product(&[self.form(result), divisor], self.form(dividend))?;
            }
            Relation::Select { selection, operands, result } => self.select(selection, &operands, result)?,
        }
        let is_own = |&var: &usize| self.form(Operand::Var(var)).numerator == Numerator::Var(var);
        let defines = call.defines.filter(is_own);
        if let Some(last) = self.program.calls[first..].last_mut() {
            last.defines = defines;
        }
        Ok(())
    }

    fn post(&mut self, name: &'static str, arguments: Vec<Value<'t>>) {
        self.program.calls.push(Call { name, arguments, label: self.label, defines: None, offset: self.offset });
    }

    /// `names` are those of the plain, the reified and the half-reified predicate.
    fn post_controlled(&mut self, names: [&'static str; 3], mut arguments: Vec<Value<'t>>, control: Control<'t>) {
        let (name, control) = match control {
            Control::Always => (names[0], None),
            Control::Iff(control) => (names[1], Some(control)),
            Control::Implies(control) => (names[2], Some(control)),
        };
        arguments.extend(control);
        self.post(name, arguments);
    }

    fn value(&mut self, scaled: Scaled) -> Result<Value<'t>, Error> {
        match scaled.numerator {
            Numerator::Var(var) => Ok(Value::Var(var)),
            Numerator::Constant(value) => self.fit(value).map(Value::Int),
        }
    }

    /// Posts `Σ coefficient · float op 0`, with the least integer coefficients and the constant rounded to suit them.
    fn linear(&mut self, sum: &[(Rational, Scaled)], op: Op, control: Control<'t>) -> Result<(), Error> {
        let on_numerator = |&(coefficient, float): &(Rational, Scaled)| {
            let operand = match float.numerator {
                Numerator::Var(var) => Operand::Var(var),
                Numerator::Constant(value) => Operand::Constant(value.into()),
            };
            Ok((coefficient.over(float.denominator)?, operand))
        };
        let Linear { terms, constant, .. } =
            Linear::new(sum.iter().map(on_numerator).collect::<Result<Vec<_>, Error>>()?, op)?;
        let divisor = terms.iter().fold(0, |divisor, term| term.1.numer().gcd(&divisor)).max(1);
        let factor = Rational::new(common_multiple(terms.iter().map(|term| *term.1.denom()))?, divisor);
        let (mut coefficients, mut list, mut reach) = (Vec::new(), Vec::new(), Bounds::ZERO);
        for (var, coefficient) in terms {
            let weight = self.fit(coefficient.times(factor)?.to_integer())?;
            reach = reach
                + Bounds::point(weight) * self.grid(Scaled { numerator: Numerator::Var(var), denominator: 1 }).bounds;
            coefficients.push(Value::Int(weight));
            list.push(Value::Var(var));
        }
        let constant = constant.times(factor)?;
        let mut limit = if op == Op::Lt { constant.ceil().to_integer() - 1 } else { constant.floor().to_integer() };
        if matches!(op, Op::Eq | Op::Ne) && !constant.is_integer() {
            // No integers give this sum, as none give `0 = 1`.
            (coefficients, list, limit) = (Vec::new(), Vec::new(), 1);
        } else if limit.abs() > WIDEST && reach.magnitude() < WIDEST {
            limit = limit.signum() * (reach.magnitude() + 1);
        }
        let names = match (op, &control) {
            (Op::Eq, Control::Always) if list.is_empty() && limit == 0 => return Ok(()),
            (Op::Eq, _) => ["int_lin_eq", "int_lin_eq_reif", "int_lin_eq_imp"],
            (Op::Ne, _) => ["int_lin_ne", "int_lin_ne_reif", "int_lin_ne_imp"],
            _ => ["int_lin_le", "int_lin_le_reif", "int_lin_le_imp"],
        };
        let arguments =
            vec![Value::Array(coefficients.into()), Value::Array(list.into()), Value::Int(self.fit(limit)?)];
        self.post_controlled(names, arguments, control);
        Ok(())
    }

    fn equate(&mut self, left: Scaled, right: Scaled) -> Result<(), Error> {
        self.linear(&[(1.into(), left), ((-1).into(), right)], Op::Eq, Control::Always)
    }

    fn product(&mut self, factors: &[Scaled], result: Scaled) -> Result<(), Error> {
        let mut product = factors.first().copied().unwrap_or(ONE);
        for (position, &factor) in factors.iter().enumerate().skip(1) {
            let grid = self.grid(product).times(self.grid(factor))?;
            let is_result = position + 1 == factors.len() && grid.denominator == result.denominator;
            let next = if is_result { result } else { self.auxiliary(grid)? };
            let arguments = vec![self.value(product)?, self.value(factor)?, self.value(next)?];
            self.post("int_times", arguments);
            product = next;
        }
        self.equate(product, result)
    }

    fn select(&mut self, selection: Selection<'t>, operands: &[Operand], result: Operand) -> Result<(), Error> {
        let floats: Vec<Scaled> = operands.iter().chain([&result]).map(|&operand| self.form(operand)).collect();
        let denominator = common_multiple(floats.iter().map(|float| float.denominator))?;
        let mut values = Vec::with_capacity(floats.len());
        for float in floats {
            let refined = self.refined(float, denominator)?;
            values.push(self.value(refined)?);
        }
        let (list, result) = (Value::Array(values[..operands.len()].into()), values[operands.len()].clone());
        match (selection, operands.len()) {
            (Selection::Abs, _) => self.post("int_abs", values),
            (Selection::Min, 2) => self.post("int_min", values),
            (Selection::Max, 2) => self.post("int_max", values),
            (Selection::Min, _) => self.post("array_int_minimum", vec![result, list]),
            (Selection::Max, _) => self.post("array_int_maximum", vec![result, list]),
            (Selection::Element(index), _) => self.post("array_var_int_element", vec![index, list, result]),
        }
        Ok(())
    }

    /// `float` over a multiple of its denominator.
    fn refined(&mut self, float: Scaled, denominator: i128) -> Result<Scaled, Error> {
        match float.numerator {
            _ if float.denominator == denominator => Ok(float),
            Numerator::Constant(value) => {
                let numerator = value.checked_mul(denominator / float.denominator).ok_or_else(too_fine)?;
                Ok(Scaled { numerator: Numerator::Constant(numerator), denominator })
            }
            Numerator::Var(_) => {
                let refined = self.auxiliary(Grid::refined(self.grid(float), denominator))?;
                self.equate(float, refined).map(|()| refined)
            }
        }
    }
}
