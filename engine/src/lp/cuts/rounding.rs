//! Mixed-integer rounding of one equation on nonnegative integers (Nemhauser and Wolsey), in exact arithmetic.

use super::round::{NEAR, Round};
use crate::lp::expression::{Expression, float};
use crate::state::Bounds;

/// The finest steps in which a cut's coefficients are given. Its many divisors keep simple fractions exact.
const RESOLUTION: i128 = 55_440;
/// The remainder of the right side, as a part of the divisor, must be this far from 0 and from 1.
const LEAST_REMAINDER: f64 = 0.01;

#[derive(Clone, Copy)]
pub enum Source {
    Column(u32),
    Row(u32),
}

/// A multiple of the distance of a column, or of a row's sum, from one of its bounds.
#[derive(Clone, Copy)]
pub struct Distance {
    pub source: Source,
    pub coefficient: i128,
    /// The distance at the point.
    pub value: f64,
    bounds: Bounds,
    from_max: bool,
}

impl Distance {
    /// From `coefficient · source`, where the source has `value` at the point.
    pub fn new(source: Source, coefficient: i128, bounds: Bounds, from_max: bool, value: f64) -> Self {
        let (coefficient, value) =
            if from_max { (-coefficient, bounds.max as f64 - value) } else { (coefficient, value - bounds.min as f64) };
        Self { source, coefficient, value, bounds, from_max }
    }

    /// From `coefficient · column`, by the bound that is nearer to the point.
    pub fn of_column(column: u32, coefficient: i128, round: &Round) -> Self {
        let (bounds, value) = (round.bounds(column), round.point[column as usize]);
        Self::new(
            Source::Column(column),
            coefficient,
            bounds,
            2.0 * value > bounds.min as f64 + bounds.max as f64,
            value,
        )
    }

    pub fn range(&self) -> i128 {
        i128::from(self.bounds.max) - i128::from(self.bounds.min)
    }

    /// The direction in which the source moves as the distance grows, and where it starts.
    fn sign_and_origin(&self) -> (i128, i128) {
        if self.from_max { (-1, self.bounds.max.into()) } else { (1, self.bounds.min.into()) }
    }
}

/// `Σ distances ≤ total`, which the point meets with next to no slack.
#[derive(Default)]
pub struct Knapsack {
    pub distances: Vec<Distance>,
    pub total: i128,
}

impl Knapsack {
    pub fn clear(&mut self) {
        self.distances.clear();
        self.total = 0;
    }

    /// Adds to the left side the term that `distance` was made from.
    pub fn push(&mut self, distance: Distance) {
        let (sign, origin) = distance.sign_and_origin();
        self.total -= sign * distance.coefficient * origin;
        if distance.coefficient != 0 && distance.range() > 0 {
            self.distances.push(distance);
        }
    }

    /// Measures one distance from its other bound.
    pub fn complement(&mut self, place: usize) {
        let distance = &mut self.distances[place];
        self.total -= distance.coefficient * distance.range();
        (distance.coefficient, distance.from_max) = (-distance.coefficient, !distance.from_max);
        distance.value = float(distance.range()) - distance.value;
    }

    /// About how far the point lies beyond the cut for `divisor`. Only the first `count` distances are looked at, which
    /// must include all that are not zero.
    pub fn efficacy(&self, divisor: i128, count: usize) -> f64 {
        let unit = float(divisor).recip();
        let (_, remainder) = split(float(self.total) * unit);
        if !(LEAST_REMAINDER..1.0 - LEAST_REMAINDER).contains(&remainder) {
            return 0.0;
        }
        // Adding a multiple of the equation changes no cut. This is the form with the smallest coefficients.
        let (mut reach, mut squares) = (0.0, 1e-9);
        for distance in &self.distances[..count] {
            let (_, part) = split(float(distance.coefficient) * unit);
            let weight = (part / remainder).min((1.0 - part) / (1.0 - remainder));
            (reach, squares) = (reach + weight * distance.value, squares + weight * weight);
        }
        (1.0 - reach) / squares.max(0.1).sqrt()
    }

    /// Brings the distances that are not zero to the front, and gives their number.
    pub fn gather_positive(&mut self) -> usize {
        let mut count = 0;
        for place in 0..self.distances.len() {
            if self.distances[place].value > NEAR {
                self.distances.swap(count, place);
                count += 1;
            }
        }
        count
    }

    /// The rounding of `Σ distances ≤ total` by `divisor`, on the columns, as a sum that is at most 0.
    pub fn cut(&self, divisor: i128, round: &mut Round) -> Option<Expression> {
        let (quotient, remainder) = divide(self.total, divisor);
        let room = Some(divisor - remainder).filter(|_| remainder > 0)?;
        let steps = room.min(RESOLUTION);
        let mut cut = Expression::constant(-quotient * steps);
        // The left side is an integer, so coefficients may be rounded up while all that adds less than 1 to it.
        let mut allowance = room - 1;
        for distance in &self.distances {
            let (quotient, rest) = divide(distance.coefficient, divisor);
            let (mut part, lost) = divide((rest - remainder).max(0) * steps, room);
            let error = (room - lost).saturating_mul(distance.range());
            if lost > 0 && room - lost < room >> 10 && error <= allowance {
                (part, allowance) = (part + 1, allowance - error);
            }
            let (direction, origin) = distance.sign_and_origin();
            let factor = direction * (quotient * steps + part);
            cut.constant -= factor * origin;
            match distance.source {
                _ if factor == 0 => {}
                Source::Column(column) => cut.terms.push((column, factor)),
                Source::Row(row) => {
                    let terms = round.program.rows[row as usize].terms.iter();
                    cut.terms.extend(terms.map(|&(column, coefficient)| (column, factor * i128::from(coefficient))));
                }
            }
        }
        round.work += 40 * self.distances.len() + 4 * cut.terms.len();
        Some(cut)
    }
}

/// The floor of a number that is not huge, and the rest.
#[inline(always)]
fn split(number: f64) -> (f64, f64) {
    let truncated = (number + 1e-9) as i64 as f64;
    let floor = truncated - f64::from(truncated > number + 1e-9);
    (floor, (number - floor).clamp(0.0, 1.0))
}

/// Euclidean division by a positive number, in 64 bits where they are enough.
#[inline]
fn divide(number: i128, divisor: i128) -> (i128, i128) {
    match (i64::try_from(number), i64::try_from(divisor)) {
        (Ok(number), Ok(divisor)) => (number.div_euclid(divisor).into(), number.rem_euclid(divisor).into()),
        _ => (number.div_euclid(divisor), number.rem_euclid(divisor)),
    }
}
