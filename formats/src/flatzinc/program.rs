//! A parsed FlatZinc file, in which every name has been replaced by what it stands for.

use std::borrow::Cow;
use std::rc::Rc;

use super::warnings::Warnings;
use crate::model::{Op, Run, Sense};

/// Floats from the first to the second, both included. Either may be infinite.
pub(super) type FloatRange = [f64; 2];

/// An expression. Named arrays and sets are shared among their uses.
#[derive(Clone, Debug)]
pub(super) enum Value<'t> {
    Bool(bool),
    Int(i64),
    Float(f64),
    /// A position in [`Program::variables`].
    Var(usize),
    /// Normalised, except that an empty range keeps its bounds. The ends of the 64-bit integers stand for infinity.
    Set(Rc<[Run]>),
    FloatSet(Rc<[FloatRange]>),
    Array(Rc<[Value<'t>]>),
    Text(&'t str),
    Annotation(Rc<Annotation<'t>>),
}

#[derive(Debug)]
pub(super) struct Annotation<'t> {
    pub(super) name: &'t str,
    pub(super) arguments: Vec<Value<'t>>,
    pub(super) offset: usize,
}

/// A type and a domain, which `var int` and `var float` lack.
#[derive(Clone)]
pub(super) enum VarType {
    Bool,
    Int(Option<Rc<[Run]>>),
    Float(Option<Rc<[FloatRange]>>),
}

/// The declaration of a variable or of an array of variables.
pub(super) struct Named<'t> {
    pub(super) name: &'t str,
    pub(super) value: Value<'t>,
    pub(super) is_bool: bool,
    pub(super) is_float: bool,
    /// Its dimensions, if solutions show it.
    pub(super) output: Option<Vec<Run>>,
    pub(super) offset: usize,
}

/// A constraint item.
pub(super) struct Call<'t> {
    pub(super) name: &'t str,
    pub(super) arguments: Vec<Value<'t>>,
    /// The name that the modeller gave it.
    pub(super) label: Option<&'t str>,
    /// The variable that it is said to define.
    pub(super) defines: Option<usize>,
    pub(super) offset: usize,
}

pub(super) struct Goal<'t> {
    pub(super) sense: Sense,
    pub(super) cost: Value<'t>,
    pub(super) offset: usize,
}

#[derive(Default)]
pub(super) struct Program<'t> {
    pub(super) variables: Vec<VarType>,
    /// For each variable, whether it is said to be a function of others.
    pub(super) defined: Vec<bool>,
    /// The first variable of each declaration, and the declaration's offset.
    declared_at: Vec<(usize, usize)>,
    pub(super) names: Vec<Named<'t>>,
    pub(super) calls: Vec<Call<'t>>,
    pub(super) objective: Option<Goal<'t>>,
    /// The annotations of the solve item.
    pub(super) search: Vec<Value<'t>>,
    pub(super) warnings: Warnings<'t>,
    /// The greatest magnitude of any integer in the file.
    pub(super) largest_literal: u64,
    /// Whether the file mentions a float.
    pub(super) has_floats: bool,
}

impl<'t> Program<'t> {
    /// For the annotations of a declaration or of a constraint: none that makes a request there is followed.
    pub(super) fn ignore_all(&mut self, annotations: &[Value<'t>]) {
        for value in annotations {
            if let Value::Annotation(annotation) = value {
                self.warnings.ignore(annotation.name, annotation.offset);
            }
        }
    }

    /// Adds `count` variables, and returns the first.
    pub(super) fn add_variables(&mut self, kind: VarType, count: usize, offset: usize) -> usize {
        let first = self.variables.len();
        self.variables.resize(first + count, kind);
        self.defined.resize(first + count, false);
        self.declared_at.push((first, offset));
        first
    }

    /// Where `var` is declared.
    pub(super) fn offset_of(&self, var: usize) -> usize {
        self.declared_at[self.declared_at.partition_point(|&(first, _)| first <= var) - 1].1
    }
}

impl Value<'_> {
    /// Whether it is a constant or a variable of the Boolean type if `boolean`, or of that or the integer type otherwise.
    pub(super) fn is_scalar(&self, boolean: bool, variables: &[VarType]) -> bool {
        match *self {
            Value::Bool(_) => true,
            Value::Int(_) => !boolean,
            Value::Var(var) => match variables[var] {
                VarType::Bool => true,
                VarType::Int(_) => !boolean,
                VarType::Float(_) => false,
            },
            _ => false,
        }
    }

    /// Whether it is a constant or a variable of the float type.
    pub(super) fn is_float(&self, variables: &[VarType]) -> bool {
        matches!(*self, Value::Float(_))
            || matches!(*self, Value::Var(var) if matches!(variables[var], VarType::Float(_)))
    }

    /// A constant of either numeric type, as a float.
    pub(super) fn as_float(&self) -> Option<f64> {
        match *self {
            Value::Float(float) => Some(float),
            Value::Int(value) => Some(float_end(value)),
            _ => None,
        }
    }

    /// The union of `ranges`, whose ends are numbers. It is a set of integers if they all are.
    pub(super) fn set(ranges: &[[Self; 2]]) -> Self {
        let run = |range: &[Self; 2]| {
            if let &[Value::Int(min), Value::Int(max)] = range { Some(Run { min, max }) } else { None }
        };
        let Some(mut runs) = ranges.iter().map(run).collect::<Option<Vec<Run>>>() else {
            return Value::FloatSet(
                ranges.iter().filter_map(|[min, max]| Some([min.as_float()?, max.as_float()?])).collect(),
            );
        };
        if runs.len() > 1 {
            Run::normalise(&mut runs);
        }
        Value::Set(runs.into())
    }

    /// A set of either kind, as floats.
    pub(super) fn float_ranges(&self) -> Option<Rc<[FloatRange]>> {
        match self {
            Value::FloatSet(ranges) => Some(ranges.clone()),
            Value::Set(runs) => Some(runs.iter().map(|run| [run.min, run.max].map(float_end)).collect()),
            _ => None,
        }
    }

    /// How many items or runs it has.
    pub(super) fn size(&self) -> usize {
        if let Value::Set(runs) = self { runs.len() } else { self.items().len() }
    }

    /// The items of an array, or else the value itself.
    pub(super) fn items(&self) -> &[Self] {
        if let Value::Array(items) = self { items } else { std::slice::from_ref(self) }
    }
}

/// The end of a run, as the end of a range of floats.
fn float_end(end: i64) -> f64 {
    match end {
        i64::MIN => f64::NEG_INFINITY,
        i64::MAX => f64::INFINITY,
        _ => end as f64,
    }
}

/// The comparison that the last word of a predicate's name stands for.
pub(super) fn comparison(name: &str) -> Option<Op> {
    [Op::Eq, Op::Ne, Op::Le, Op::Lt, Op::Ge, Op::Gt].into_iter().find(|op| op.name() == name)
}

/// What a string of either form of FlatZinc says. An unknown escape stays as it is.
pub(super) fn unescape(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }
    // JSON escapes UTF-16 units, two of which may make one character.
    let (mut units, mut rest) = (Vec::new(), text);
    while let Some((plain, escape)) = rest.split_once('\\') {
        let code = escape.get(1..5).and_then(|digits| u16::from_str_radix(digits, 16).ok());
        let (unit, length) = match (escape.bytes().next(), code) {
            (Some(b'u'), Some(code @ 1..)) => (code, 5),
            (Some(b'n'), _) => (b'\n'.into(), 1),
            (Some(b'r'), _) => (b'\r'.into(), 1),
            (Some(b't'), _) => (b'\t'.into(), 1),
            (Some(byte @ (b'"' | b'\\' | b'/' | b'\'')), _) => (byte.into(), 1),
            _ => (b'\\'.into(), 0),
        };
        units.extend(plain.encode_utf16().chain([unit]));
        rest = &escape[length..];
    }
    (String::from_utf16_lossy(&units) + rest).into()
}
