//! A parsed FlatZinc file, in which every name has been replaced by what it stands for.

use std::rc::Rc;

use crate::model::{Run, Sense};

/// An expression. Named arrays and sets are shared among their uses.
#[derive(Clone, Debug)]
pub(super) enum Value<'t> {
    Bool(bool),
    Int(i64),
    /// A position in [`Program::variables`].
    Var(usize),
    /// Normalised, except that an empty range keeps its bounds. The ends of the 64-bit integers stand for infinity.
    Set(Rc<[Run]>),
    Array(Rc<[Value<'t>]>),
    Text(&'t str),
    Annotation(Rc<Annotation<'t>>),
    Float(f64),
    /// A set of floats, whose value is never needed.
    FloatSet,
}

#[derive(Debug)]
pub(super) struct Annotation<'t> {
    pub(super) name: &'t str,
    pub(super) arguments: Vec<Value<'t>>,
}

#[derive(Clone)]
pub(super) enum VarType {
    Bool,
    /// Without a domain, for `var int`.
    Int(Option<Rc<[Run]>>),
}

/// The declaration of a variable or of an array of variables.
pub(super) struct Named<'t> {
    pub(super) name: &'t str,
    pub(super) value: Value<'t>,
    pub(super) is_bool: bool,
    /// Its dimensions, if solutions show it.
    pub(super) output: Option<Vec<Run>>,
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

#[derive(Default)]
pub(super) struct Program<'t> {
    pub(super) variables: Vec<VarType>,
    /// For each variable, whether it is said to be a function of others.
    pub(super) defined: Vec<bool>,
    pub(super) names: Vec<Named<'t>>,
    pub(super) calls: Vec<Call<'t>>,
    pub(super) objective: Option<(Sense, Value<'t>)>,
    /// The annotations of the solve item.
    pub(super) search: Vec<Value<'t>>,
    /// The greatest magnitude of any integer in the file.
    pub(super) largest_literal: u64,
}

impl Value<'_> {
    /// Whether it is a constant or a variable of the Boolean type if `boolean`, or of either type otherwise.
    pub(super) fn is_scalar(&self, boolean: bool, variables: &[VarType]) -> bool {
        match *self {
            Value::Bool(_) => true,
            Value::Int(_) => !boolean,
            Value::Var(var) => !boolean || matches!(variables[var], VarType::Bool),
            _ => false,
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
