//! Taking the arguments of a constraint one by one, each checked against the type that its predicate gives it.

use super::lowering::Lowering;
use super::program::{Call, Value};
use crate::Error;
use crate::model::{Op, Run, Term};

/// What a scalar, or each item of an array, must be. A Boolean is welcome wherever an integer is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Bool,
    Int,
    Constant,
}

pub(super) struct Arguments<'c> {
    pub(super) name: &'c str,
    values: &'c [Value<'c>],
    taken: usize,
}

impl<'c> Arguments<'c> {
    pub(super) fn new(call: &'c Call<'_>) -> Self {
        Self { name: call.name, values: &call.arguments, taken: 0 }
    }

    pub(super) fn count(&self) -> usize {
        self.values.len()
    }

    /// The next argument, as `convert` sees it.
    fn take<T>(&mut self, wanted: &str, convert: impl FnOnce(&'c Value<'c>) -> Option<T>) -> Result<T, Error> {
        let (name, value) = (self.name, self.values.get(self.taken));
        self.taken += 1;
        match value {
            Some(Value::Float(_) | Value::FloatSet(_)) => {
                Err(Error::unsupported(format_args!("floats, as in `{name}`")))
            }
            Some(value) => convert(value)
                .ok_or_else(|| Error::malformed(format_args!("argument {} of `{name}` must be {wanted}", self.taken))),
            None => Err(Error::malformed(format_args!("`{name}` lacks argument {}, {wanted}", self.taken))),
        }
    }

    pub(super) fn finish(&self) -> Result<(), Error> {
        self.ensure(self.taken == self.count(), format_args!("takes {} arguments, not {}", self.taken, self.count()))
    }

    pub(super) fn ensure(&self, holds: bool, cause: impl std::fmt::Display) -> Result<(), Error> {
        if holds { Ok(()) } else { Err(Error::malformed(format_args!("`{}` {cause}", self.name))) }
    }

    pub(super) fn flag(&mut self) -> Result<bool, Error> {
        self.take("`true` or `false`", |value| if let Value::Bool(flag) = value { Some(*flag) } else { None })
    }

    /// The index of the first item of an array.
    pub(super) fn start(&mut self) -> Result<i32, Error> {
        self.take("a 32-bit integer", |value| if let Value::Int(start) = *value { start.try_into().ok() } else { None })
    }

    /// The number of columns of `cells`.
    pub(super) fn width(&mut self, cells: &[Term]) -> Result<usize, Error> {
        self.take("the length of a row", |value| match *value {
            Value::Int(width @ 1..=0xFFFF_FFFF) if cells.is_empty() => Some(width.min(1) as usize),
            Value::Int(width @ 1..=0xFFFF_FFFF) => Some(width as usize).filter(|&w| cells.len().is_multiple_of(w)),
            _ => None,
        })
    }

    pub(super) fn set(&mut self) -> Result<&'c [Run], Error> {
        self.take("a set of integers", |value| if let Value::Set(runs) = value { Some(&runs[..]) } else { None })
    }

    /// What tells the next argument from every other array, without looking at its items.
    pub(super) fn next_address(&self) -> usize {
        self.values.get(self.taken).map_or(0, |value| value.items().as_ptr().addr())
    }

    pub(super) fn skip(&mut self) {
        self.taken += 1;
    }
}

impl Lowering<'_> {
    fn checked_term(&mut self, value: &Value<'_>, kind: Kind) -> Option<Term> {
        let is_unwanted_var = kind == Kind::Constant && matches!(value, Value::Var(_));
        (value.is_scalar(kind == Kind::Bool, self.variables) && !is_unwanted_var).then(|| self.term(value))
    }

    pub(super) fn scalar(&mut self, arguments: &mut Arguments<'_>, kind: Kind) -> Result<Term, Error> {
        let wanted = ["a Boolean", "an integer", "a constant"][kind as usize];
        arguments.take(wanted, |value| self.checked_term(value, kind))
    }

    pub(super) fn array(&mut self, arguments: &mut Arguments<'_>, kind: Kind) -> Result<Vec<Term>, Error> {
        let wanted = ["an array of Booleans", "an array of integers", "an array of constants"][kind as usize];
        arguments.take(wanted, |value| match value {
            Value::Array(items) => items.iter().map(|item| self.checked_term(item, kind)).collect(),
            _ => None,
        })
    }

    /// An array that is as long as `partner`.
    pub(super) fn array_like(
        &mut self,
        arguments: &mut Arguments<'_>,
        kind: Kind,
        partner: &[Term],
    ) -> Result<Vec<Term>, Error> {
        let array = self.array(arguments, kind)?;
        let cause = format_args!("has arrays of {} and of {} items", partner.len(), array.len());
        arguments.ensure(array.len() == partner.len(), cause)?;
        Ok(array)
    }

    pub(super) fn set(&mut self, arguments: &mut Arguments<'_>) -> Result<Term, Error> {
        let mut members = Vec::new();
        for run in arguments.set()?.iter().filter(|run| run.min <= run.max) {
            let bounds = [self.builder.int(run.min), self.builder.int(run.max)];
            members.push(if run.min == run.max { bounds[0] } else { self.builder.call(Op::Range, &bounds) });
        }
        Ok(self.builder.call(Op::Set, &members))
    }
}
