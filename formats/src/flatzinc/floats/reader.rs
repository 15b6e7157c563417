//! The float predicates, each read into a [`Relation`].

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::relation::{Control, Linear, Operand, Relation, Selection};
use crate::Error;
use crate::flatzinc::program::{Call, FloatRange, Value, VarType, comparison};
use crate::fractions::too_fine;
use crate::fractions::{Literal, Rational, literal};
use crate::model::Op;

/// The greatest exponent of `float_pow`.
const HIGHEST_POWER: i128 = 16;

/// Whether `name` is that of a predicate on floats.
pub(super) fn is_float_predicate(name: &str) -> bool {
    name.contains("float")
}

pub(super) struct Reader<'p> {
    variables: &'p [VarType],
    /// By the bits of their floats.
    literals: FxHashMap<u64, Literal>,
    /// The first doubtful float that was read, and whether any was rounded.
    pub(super) doubtful: Option<f64>,
    pub(super) has_rounded: bool,
}

impl<'p> Reader<'p> {
    pub(super) fn new(variables: &'p [VarType]) -> Self {
        Self { variables, literals: FxHashMap::default(), doubtful: None, has_rounded: false }
    }

    pub(super) fn relation<'t>(&mut self, call: &Call<'t>) -> Result<Relation<'t>, Error> {
        let (stem, arguments, control) = match (call.name.rsplit_once('_'), call.arguments.split_last()) {
            (Some((stem, link @ ("reif" | "imp"))), Some((control, arguments)))
                if control.is_scalar(true, self.variables) =>
            {
                let control = match (link, control.clone()) {
                    (_, Value::Bool(true)) => Control::Always,
                    ("reif", control) => Control::Iff(control),
                    (_, control) => Control::Implies(control),
                };
                (stem, arguments, control)
            }
            (Some((_, "reif" | "imp")), _) => return Err(wrong_arguments(call.name)),
            _ => (call.name, &call.arguments[..], Control::Always),
        };
        let compared = stem.rsplit_once('_').and_then(|(family, op)| Some((family, comparison(op)?)));
        match (compared, stem, arguments) {
            // The flattener writes `x != 0.0` with the least double, which no fraction here can hold.
            (Some(("float", Op::Le)), _, [member, Value::Float(max)]) if is_extreme(*max) => {
                Ok(Relation::Member(self.operand(member)?, [[f64::NEG_INFINITY, *max]].into(), control))
            }
            (Some(("float", Op::Le)), _, [Value::Float(min), member]) if is_extreme(*min) => {
                Ok(Relation::Member(self.operand(member)?, [[*min, f64::INFINITY]].into(), control))
            }
            (Some(("float", op)), _, [left, right]) => {
                Ok(Relation::Linear(self.sum(&[(1, left), (-1, right)], op)?, control))
            }
            (Some(("float_lin", op)), _, [Value::Array(coefficients), Value::Array(list), limit])
                if coefficients.len() == list.len() =>
            {
                let mut sum = vec![(Rational::from(-1), self.operand(limit)?)];
                for (coefficient, item) in coefficients.iter().zip(&list[..]) {
                    sum.push((self.constant(coefficient)?, self.operand(item)?));
                }
                Ok(Relation::Linear(Linear::new(sum, op)?, control))
            }
            (Some(("float" | "float_lin", _)), ..) => Err(wrong_arguments(call.name)),
            (_, "impasse_float_among", [member, Value::Array(values)]) => {
                let points: Option<_> = values.iter().map(|value| Some([value.as_float()?; 2])).collect();
                Ok(Relation::Member(self.operand(member)?, points.ok_or_else(|| wrong_arguments(call.name))?, control))
            }
            (_, "float_in" | "float_dom", [member, set @ ..]) => {
                let ranges = ranges(set).ok_or_else(|| wrong_arguments(call.name))?;
                Ok(Relation::Member(self.operand(member)?, ranges, control))
            }
            _ => self.function(call),
        }
    }

    fn function<'t>(&mut self, call: &Call<'t>) -> Result<Relation<'t>, Error> {
        let equation = |linear| Ok(Relation::Linear(linear, Control::Always));
        let (one, variables) = (Rational::from(1), self.variables);
        let (selection, operands, result) = match (call.name, &call.arguments[..]) {
            ("int2float", [Value::Var(var), result]) if call.arguments[0].is_scalar(false, variables) => {
                return equation(Linear::new([(one, Operand::Var(*var)), (-one, self.operand(result)?)], Op::Eq)?);
            }
            ("int2float", [value @ Value::Int(_), result]) => {
                return equation(self.sum(&[(1, value), (-1, result)], Op::Eq)?);
            }
            ("float_plus", [a, b, result]) => return equation(self.sum(&[(1, a), (1, b), (-1, result)], Op::Eq)?),
            ("float_minus", [a, b, result]) => return equation(self.sum(&[(1, a), (-1, b), (-1, result)], Op::Eq)?),
            ("float_negate", [a, result]) => return equation(self.sum(&[(1, a), (1, result)], Op::Eq)?),
            ("float_times" | "float_div" | "float_pow", [a, b, result]) => {
                return arithmetic(call.name, [self.operand(a)?, self.operand(b)?, self.operand(result)?]);
            }
            ("float_abs", [_, result]) => (Selection::Abs, &call.arguments[..1], result),
            ("float_min", [_, _, result]) => (Selection::Min, &call.arguments[..2], result),
            ("float_max", [_, _, result]) => (Selection::Max, &call.arguments[..2], result),
            ("array_float_minimum", [result, Value::Array(list)]) => (Selection::Min, &list[..], result),
            ("array_float_maximum", [result, Value::Array(list)]) => (Selection::Max, &list[..], result),
            ("array_float_element" | "array_var_float_element", [index, Value::Array(list), result])
                if index.is_scalar(false, variables) =>
            {
                (Selection::Element(index.clone()), &list[..], result)
            }
            (
                "int2float"
                | "float_plus"
                | "float_minus"
                | "float_negate"
                | "float_times"
                | "float_div"
                | "float_pow"
                | "float_abs"
                | "float_min"
                | "float_max"
                | "array_float_minimum"
                | "array_float_maximum"
                | "array_float_element"
                | "array_var_float_element",
                _,
            ) => return Err(wrong_arguments(call.name)),
            (name, _) => return Err(Error::unsupported(format_args!("`{name}`, whose result is no exact decimal"))),
        };
        let operands = operands.iter().map(|item| self.operand(item)).collect::<Result<_, _>>()?;
        Ok(Relation::Select { selection, operands, result: self.operand(result)? })
    }

    fn sum(&mut self, terms: &[(i128, &Value<'_>)], op: Op) -> Result<Linear, Error> {
        let term = |&(sign, value): &(i128, _)| Ok((sign.into(), self.operand(value)?));
        Linear::new(terms.iter().map(term).collect::<Result<Vec<_>, Error>>()?, op)
    }

    fn operand(&mut self, value: &Value<'_>) -> Result<Operand, Error> {
        match *value {
            Value::Var(var) if value.is_float(self.variables) => Ok(Operand::Var(var)),
            _ => self.constant(value).map(Operand::Constant),
        }
    }

    pub(super) fn constant(&mut self, value: &Value<'_>) -> Result<Rational, Error> {
        let float = match *value {
            Value::Int(value) => return Ok(i128::from(value).into()),
            Value::Float(float) => float,
            _ => return Err(Error::malformed("an argument is not of the float type that is due")),
        };
        if let Some(known) = self.literals.get(&float.to_bits()) {
            return Ok(known.value);
        }
        let read = literal(float).ok_or_else(too_fine)?;
        self.doubtful = self.doubtful.or(read.is_doubtful.then_some(float));
        self.has_rounded |= read.is_rounded;
        self.literals.insert(float.to_bits(), read);
        Ok(read.value)
    }
}

fn is_extreme(float: f64) -> bool {
    float != 0.0 && !(1e-20..1e20).contains(&float.abs())
}

fn wrong_arguments(name: &str) -> Error {
    Error::malformed(format_args!("`{name}` has the wrong number or types of arguments"))
}

/// A set, two ends, or an array of ends.
fn ranges(arguments: &[Value<'_>]) -> Option<Rc<[FloatRange]>> {
    let ends = match arguments {
        [Value::Array(ends)] => &ends[..],
        [set] => return set.float_ranges(),
        _ => arguments,
    };
    let range = |pair: &[Value<'_>]| Some([pair.first()?.as_float()?, pair.get(1)?.as_float()?]);
    ends.chunks(2).map(range).collect()
}

/// A product, a quotient or a power. With a constant in the right place, the first two are linear.
fn arithmetic<'t>(name: &str, [left, right, result]: [Operand; 3]) -> Result<Relation<'t>, Error> {
    use Operand::{Constant, Var};
    let minus = Rational::from(-1);
    let linear =
        |sum: &[(Rational, Operand)]| Ok(Relation::Linear(Linear::new(sum.to_vec(), Op::Eq)?, Control::Always));
    match (name, left, right) {
        ("float_times", Constant(factor), other) | ("float_times", other, Constant(factor)) => {
            linear(&[(factor, other), (minus, result)])
        }
        ("float_times", ..) => Ok(Relation::Product { factors: vec![left, right], result }),
        ("float_div", _, Var(divisor)) => Ok(Relation::Quotient { dividend: left, divisor, result }),
        ("float_div", _, Constant(divisor)) if *divisor.numer() == 0 => linear(&[(minus, Constant(minus))]),
        ("float_div", _, Constant(divisor)) => linear(&[(divisor, result), (minus, left)]),
        (_, _, Constant(power)) if power.is_integer() && (0..=HIGHEST_POWER).contains(power.numer()) => {
            Ok(Relation::Product { factors: vec![left; *power.numer() as usize], result })
        }
        _ => Err(Error::unsupported(format_args!("`{name}`, unless its exponent is one of 0 to {HIGHEST_POWER}"))),
    }
}
