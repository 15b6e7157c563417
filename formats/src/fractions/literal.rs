//! The exact number that a float of the file stands for.
//!
//! The flattener computes with doubles and prints 16 digits, so the modeller's `0.1 + 0.2` may arrive as
//! `0.30000000000000004`, and a third as `0.3333333333333333`. A float of fewer than [`LONG`] significant digits is
//! the decimal that it spells. A longer one is the short decimal or the simple fraction from which only rounding sets
//! it apart, and failing that the decimal that it spells.

use num_rational::Ratio;

pub(crate) type Rational = Ratio<i128>;

/// The fewest significant digits of a float that is taken to be computed.
const LONG: usize = 15;

/// The fewest of one that may be: a computed float can end in zeros, which are not printed.
const SUSPECT: usize = 12;

/// The digits that fix a double.
const DIGITS: u32 = 17;

/// The greatest product of the numerator and the denominator of a simple fraction.
const SIMPLE: i128 = 10_000_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Literal {
    pub(crate) value: Rational,
    /// It is long, and close to nothing short. The modeller probably meant an irrational number.
    pub(crate) is_rounded: bool,
    /// It is taken as written, though the flattener may have made it out of something else.
    pub(crate) is_doubtful: bool,
}

/// None for a float that is too large or too small for 128 bits.
pub(crate) fn literal(float: f64) -> Option<Literal> {
    let magnitude = float.abs();
    let written = format!("{magnitude:e}");
    let (mantissa, exponent) = written.split_once('e')?;
    let digits = mantissa.replace('.', "");
    let power = exponent.parse::<i32>().ok()? + 1 - digits.len() as i32;
    let [is_long, is_suspect] = [LONG, SUSPECT].map(|length| digits.len() >= length && power < 0);
    let digits = digits.parse().ok()?;
    if is_long && is_cancelled(magnitude) {
        return Some(Literal { value: 0.into(), is_rounded: false, is_doubtful: false });
    }
    let spelt = decimal(digits, power)?;
    let meant = is_long.then(|| simple_fraction(spelt, magnitude).or_else(|| short_decimal(digits, power))).flatten();
    let value = meant.unwrap_or(spelt);
    let is_rounded = is_long && meant.is_none();
    let is_doubtful = is_rounded || (is_suspect && !is_long && short_decimal(digits, power) != Some(spelt));
    Some(Literal { value: if float < 0.0 { -value } else { value }, is_rounded, is_doubtful })
}

/// `digits · 10^power`
fn decimal(digits: i128, power: i32) -> Option<Rational> {
    let unit = 10_i128.checked_pow(power.unsigned_abs())?;
    if power < 0 { Some(Rational::new(digits, unit)) } else { digits.checked_mul(unit).map(Rational::from) }
}

/// Whether it is what `0.1 + 0.2 - 0.3` leaves: tiny, and only a few bits long.
fn is_cancelled(magnitude: f64) -> bool {
    let first_bits = magnitude / magnitude.log2().floor().exp2() * 128.0;
    magnitude < 1e-12 && (first_bits - first_bits.round()).abs() < 1e-12
}

/// The first convergent of the continued fraction that is within the rounding of a few operations.
fn simple_fraction(spelt: Rational, magnitude: f64) -> Option<Rational> {
    let (mut dividend, mut divisor) = spelt.into_raw();
    let (mut before, mut last) = ((0, 1), (1_i128, 0_i128));
    loop {
        let quotient = dividend.checked_div(divisor).filter(|&quotient| quotient <= SIMPLE)?;
        (dividend, divisor) = (divisor, dividend % divisor);
        (before, last) = (last, (quotient * last.0 + before.0, quotient * last.1 + before.1));
        if last.0.checked_mul(last.1)? > SIMPLE {
            return None;
        }
        if (last.0 as f64 / last.1 as f64 - magnitude).abs() <= 4e-15 * magnitude {
            return Some(Rational::new(last.0, last.1));
        }
    }
}

/// The shortest decimal that differs only in the last bits, or only after a run of zeros or nines. A subtraction moves
/// the noise forward, as in `100.3 - 100.1 = 0.2000000000000028`.
fn short_decimal(digits: i128, power: i32) -> Option<Rational> {
    let padding = DIGITS - (digits.ilog10() + 1);
    let (digits, power) = (digits * 10_i128.pow(padding), power - padding as i32);
    (1..LONG as u32).find_map(|kept| {
        let unit = 10_i128.pow(DIGITS - kept);
        let rounded = (digits + unit / 2) / unit;
        let error = (digits - rounded * unit).abs();
        let is_slight = error * 1_000_000_000 <= digits && error as f64 * 10_f64.powi(power) <= 1e-6;
        let is_noise = error <= 30 || (is_slight && error * 10_000 <= unit);
        is_noise.then(|| decimal(rounded, power + (DIGITS - kept) as i32))?
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noise_is_dropped_and_digits_are_kept() {
        for (float, numerator, denominator) in [
            (0.1 + 0.2, 3, 10),
            (0.1 + 0.2 - 0.3, 0, 1),
            (100.0 - 100.1, -1, 10),
            (1_000_000.3 - 1_000_000.1, 1, 5),
            (0.142_857_142_857_142_8, 1, 7),
            (1.19 / 12.0, 119, 1200),
            (1.000_000_000_000_1, 10_000_000_000_001, 10_000_000_000_000),
            (1_000_000_000_000.01, 100_000_000_000_001, 100),
            (1e-20, 1, 100_000_000_000_000_000_000),
            (-0.0, 0, 1),
        ] {
            assert_eq!(literal(float).unwrap().value, Rational::new(numerator, denominator), "{float}");
        }
        assert!(literal(2_f64.sqrt()).unwrap().is_rounded);
        assert_eq!([1e300, 1e-300, f64::INFINITY].map(literal), [None; 3]);
    }

    #[test]
    fn arithmetic_on_prices_is_undone() {
        let (mut random, mut doubts) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..20_000 {
            let [a, b, c] = [1_000_000, 300, 1_000_000].map(|most| random.i128(1..most));
            let computed = a as f64 / 100.0 * (b as f64 / 100.0) - c as f64 / 100.0;
            let printed = format!("{computed:.15e}").parse().unwrap();
            let read = literal(printed).unwrap();
            assert!(read.is_doubtful || read.value == Rational::new(a * b - c * 100, 10_000), "{printed}");
            doubts += usize::from(read.is_doubtful);
        }
        assert!(doubts < 20, "{doubts}");
    }
}
