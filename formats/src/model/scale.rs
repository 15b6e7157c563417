//! Floats that a model holds as integers. Such a variable has a *denominator*, and its value is the numerator.
//!
//! Constraints and searches see only the integers. The denominators matter where a value is shown or read back.

use std::fmt::{self, Write};

use super::records::ScaleRecord;
use super::{Builder, Model, Term, VarId};

/// A fraction that does not end is written with at least this many significant digits, which fix a double.
const SIGNIFICANT_DIGITS: u32 = 17;

/// A value as the user means it: an integer, or a float.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number {
    /// The integer that the model holds.
    pub numerator: i64,
    /// That of a float, at least 1.
    pub denominator: Option<i64>,
}

impl Number {
    /// The nearest double.
    pub fn to_f64(self) -> f64 {
        self.to_string().parse().expect("a number is written as a decimal")
    }

    /// The numerator of the float that `word` spells: none if it is no float, and an inner none if no numerator gives
    /// it. Other solvers print doubles, so their rounding is forgiven.
    pub(crate) fn numerator_of(word: &str, denominator: i64) -> Option<Option<i64>> {
        let value = word.parse::<f64>().ok().filter(|value| value.is_finite())?;
        // A double is too short for the numerators of 16 digits and more.
        let exact = word.split_once('.').and_then(|(whole, places)| {
            let (digits, unit) =
                ([whole, places].concat().parse::<i128>().ok()?, 10_i128.checked_pow(places.len() as u32)?);
            Some(digits.checked_mul(denominator.into())?.checked_add(unit / 2)?.div_euclid(unit))
        });
        let nearest = exact.unwrap_or((value * denominator as f64).round() as i128);
        let is_close = (nearest as f64 / denominator as f64 - value).abs() <= 1e-9 + 1e-13 * value.abs();
        Some(i64::try_from(nearest).ok().filter(|_| is_close))
    }
}

impl fmt::Display for Number {
    /// A float has a point. It is exact, or else cut where its digits tell it from every other numerator.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(denominator) = self.denominator.map(|denominator| denominator as u128) else {
            return self.numerator.fmt(f);
        };
        let magnitude = u128::from(self.numerator.unsigned_abs());
        let (whole, mut rest) = (magnitude / denominator, magnitude % denominator);
        write!(f, "{}{whole}.", if self.numerator < 0 { "-" } else { "" })?;
        let mut significant = whole.checked_ilog10().map_or(0, |log| log + 1);
        for places in 1.. {
            let digit = (rest * 10 / denominator) as u8;
            rest = rest * 10 % denominator;
            f.write_char(char::from(b'0' + digit))?;
            significant += u32::from(significant > 0 || digit > 0);
            if rest == 0 || (significant >= SIGNIFICANT_DIGITS && places > denominator.ilog10() + 1) {
                break;
            }
        }
        Ok(())
    }
}

impl Model {
    /// What the value of `term` is divided by, if it is a variable that stands for a float.
    pub fn denominator(&self, term: Term) -> Option<i64> {
        let var = u64::from(term.as_var()?.0);
        let position = self.scales.binary_search_by_key(&var, |record| record.var).ok()?;
        Some(self.scales[position].denominator)
    }

    /// What it means that `term` has `value`.
    pub fn number(&self, term: Term, value: i64) -> Number {
        Number { numerator: value, denominator: self.denominator(term) }
    }

    /// What it means that the objective has the value `cost`.
    pub fn cost_number(&self, cost: i64) -> Number {
        self.number(self.objective().map_or(Term::ANY, |objective| objective.term), cost)
    }
}

impl Builder {
    /// Makes `var` stand for a float. It must come after every variable that already does.
    pub(crate) fn set_denominator(&mut self, var: VarId, denominator: i64) {
        self.model.scales.to_mut().push(ScaleRecord { var: var.0.into(), denominator });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_are_written_as_decimals() {
        let written = |numerator, denominator| Number { numerator, denominator: Some(denominator) }.to_string();
        assert_eq!([written(30, 100), written(-1, 8), written(0, 7), written(12, 4)], ["0.3", "-0.125", "0.0", "3.0"]);
        assert_eq!(written(1, 300), "0.0033333333333333333");
    }

    #[test]
    fn what_is_written_reads_back() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let numerator = random.i64(..) >> random.u32(1..63);
            let denominator = (random.i64(1..1 << 62) >> random.u32(..62)).max(1);
            let word = Number { numerator, denominator: Some(denominator) }.to_string();
            if numerator.unsigned_abs() < 1 << 50 || denominator < 1 << 50 {
                assert_eq!(Number::numerator_of(&word, denominator), Some(Some(numerator)), "{word} {denominator}");
            }
        }
        let read = ["0.30000000000000004", "3e-1", "0.31", "true"].map(|word| Number::numerator_of(word, 10));
        assert_eq!(read, [Some(Some(3)), Some(Some(3)), Some(None), None]);
    }
}
