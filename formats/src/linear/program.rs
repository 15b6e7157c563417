//! A linear program as its file states it. Every name and word in it is a slice of that file, and so has a place.

use rustc_hash::FxHashMap;

use crate::Error;
use crate::fractions::{Checked, Rational, literal};
use crate::input::{Quoted, locate, offset_in};
use crate::model::Sense;

/// From this magnitude on, a bound stands for none.
const INFINITY: f64 = 1e20;

/// The least and the greatest value, where there is one.
pub(super) type Sides = [Option<Rational>; 2];

/// A variable of two values, and the one that is meant.
pub(super) type Literal = (usize, bool);

pub(super) struct Variable<'t> {
    pub name: &'t str,
    pub bounds: Sides,
    pub is_integer: bool,
    /// Whether it may also be 0, outside its bounds.
    pub is_semi: bool,
    /// If there are any, it is only a name for their product.
    pub factors: Vec<Literal>,
}

#[derive(Default)]
pub(super) struct Sum {
    pub terms: Vec<(usize, Rational)>,
    pub constant: Rational,
}

impl Sum {
    /// Leaves each variable once, in order, and with a coefficient other than 0.
    pub fn merge(&mut self) -> Result<(), Error> {
        self.terms.sort_by_key(|term| term.0);
        let mut merged: Vec<(usize, Rational)> = Vec::with_capacity(self.terms.len());
        for &(var, coefficient) in &self.terms {
            match merged.last_mut().filter(|last| last.0 == var) {
                Some(last) => last.1 = last.1.plus(coefficient)?,
                None => merged.push((var, coefficient)),
            }
        }
        merged.retain(|term| *term.1.numer() != 0);
        self.terms = merged;
        Ok(())
    }
}

#[derive(Default)]
pub(super) struct Row<'t> {
    pub name: &'t str,
    /// Its first word.
    pub place: &'t str,
    pub sum: Sum,
    pub sides: Sides,
    /// It need only hold where this does.
    pub indicator: Option<Literal>,
}

impl Row<'_> {
    pub fn is_equation(&self) -> bool {
        self.sides[0].is_some() && self.sides[0] == self.sides[1] && self.indicator.is_none()
    }
}

pub(super) struct Program<'t> {
    pub text: &'t str,
    pub variables: Vec<Variable<'t>>,
    pub rows: Vec<Row<'t>>,
    /// A row without sides.
    pub objective: Option<(Sense, Row<'t>)>,
    pub warnings: Vec<(&'t str, String)>,
    pub numbers: FxHashMap<&'t str, usize>,
}

impl<'t> Program<'t> {
    pub fn new(text: &'t str) -> Self {
        let (variables, rows, warnings) = (Vec::new(), Vec::new(), Vec::new());
        Self { text, variables, rows, objective: None, warnings, numbers: FxHashMap::default() }
    }

    /// The number of the variable called `name`. A new one is continuous, and at least 0.
    pub fn variable(&mut self, name: &'t str) -> usize {
        *self.numbers.entry(name).or_insert_with(|| {
            let bounds = [Some(0.into()), None];
            self.variables.push(Variable { name, bounds, is_integer: false, is_semi: false, factors: Vec::new() });
            self.variables.len() - 1
        })
    }

    /// Gives `error` the place of `word`.
    pub fn blame(&self, error: Error, word: &str) -> Error {
        locate(error, self.text, offset_in(self.text, word))
    }

    pub fn malformed(&self, word: &str, cause: impl std::fmt::Display) -> Error {
        self.blame(Error::malformed(cause), word)
    }

    pub fn unsupported(&self, word: &str, cause: impl std::fmt::Display) -> Error {
        self.blame(Error::unsupported(cause), word)
    }

    /// The empty word at the end of the file.
    pub fn end(&self) -> &'t str {
        &self.text[self.text.trim_end().len()..][..0]
    }

    /// The finite number that `word` spells.
    pub fn number(&self, word: &str) -> Result<Rational, Error> {
        if let Ok(integer) = word.parse::<i64>() {
            return Ok(i128::from(integer).into());
        }
        // Fortran writes its exponents with a D.
        let float = word.parse::<f64>().or_else(|_| word.replace(['d', 'D'], "e").parse());
        let Some(float) = float.ok().filter(|float| !float.is_nan()) else {
            return Err(self.malformed(word, format_args!("{} is not a number", Quoted(word))));
        };
        let exact = word.parse::<i128>().ok().filter(|value| value.unsigned_abs() < 1 << 126).map(Rational::from);
        exact.or_else(|| Some(literal(float)?.value)).ok_or_else(|| {
            self.unsupported(word, format_args!("the number {} is too large or too small to be exact", Quoted(word)))
        })
    }

    /// The same for a bound, which is `None` if it is infinite on the side that `is_upper` says.
    pub fn bound(&self, word: &str, is_upper: bool) -> Result<Option<Rational>, Error> {
        match word.parse::<f64>() {
            Ok(float) if float.abs() >= INFINITY && (float > 0.0) == is_upper => Ok(None),
            _ => self.number(word).map(Some),
        }
    }
}
