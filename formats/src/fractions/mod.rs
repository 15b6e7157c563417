//! Arithmetic on fractions that is exact or refused.

mod literal;

use num_integer::Integer;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul};

use crate::Error;
pub(crate) use literal::{Literal, Rational, literal};

pub(crate) fn too_fine() -> Error {
    Error::unsupported("the numbers here, scaled to exact integers, need more than 62 bits; round them or bound them")
}

/// Arithmetic that refuses to overflow.
pub(crate) trait Checked {
    fn plus(self, other: Rational) -> Result<Rational, Error>;
    fn times(self, other: impl Into<Rational>) -> Result<Rational, Error>;
    fn over(self, other: impl Into<Rational>) -> Result<Rational, Error>;
}

/// Leaves room to negate a result, and to round it.
fn roomy(result: Option<Rational>) -> Result<Rational, Error> {
    result.filter(|result| result.numer().unsigned_abs() < 1 << 126 && *result.denom() < 1 << 126).ok_or_else(too_fine)
}

impl Checked for Rational {
    fn plus(self, other: Rational) -> Result<Rational, Error> {
        roomy(self.checked_add(&other))
    }

    fn times(self, other: impl Into<Rational>) -> Result<Rational, Error> {
        roomy(self.checked_mul(&other.into()))
    }

    fn over(self, other: impl Into<Rational>) -> Result<Rational, Error> {
        roomy(self.checked_div(&other.into()))
    }
}

pub(crate) fn common_multiple(numbers: impl IntoIterator<Item = i128>) -> Result<i128, Error> {
    let step = |multiple: i128, number: i128| multiple.checked_mul(number / multiple.gcd(&number));
    numbers.into_iter().try_fold(1, step).ok_or_else(too_fine)
}
