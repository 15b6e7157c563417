//! Complemented mixed-integer rounding with aggregation and variable bounds (Marchand and Wolsey).
//!
//! From each tight row, others are added to cancel the wide columns that lie far from their bounds. After each step,
//! wide columns are measured from their variable bounds, and a few divisors are tried.

use super::aggregation::Aggregation;
use super::round::{NEAR, Round};
use super::rounding::{Distance, Knapsack, Source};
use super::structure::{Occurrence, Structure};
use crate::lp::quantity::is_fractional;
use crate::propagate::integers::gcd;

const MAX_ROWS: usize = 6;
const MAX_DIVISORS: usize = 8;
/// The first row is taken this many times, so that a divisor can be halved thrice.
const FIRST_MULTIPLIER: i128 = 8;
/// A row with more slack for each unit of its norm is not tight.
const TIGHT: f64 = 0.1;
const LEAST_EFFICACY: f64 = 0.01;

/// Starts from each of `rows` in turn.
pub fn separate(round: &mut Round, structure: &Structure, rows: &[u32]) {
    let (mut aggregation, mut bounded, mut knapsack) =
        (Aggregation::default(), Aggregation::default(), Knapsack::default());
    for &start in rows {
        let (row, (is_upper, slack)) = (&round.program.rows[start as usize], round.nearest_side(start));
        let is_wide = |term: &(u32, i64)| term.1.abs() > 1 || !round.program.is_binary(term.0);
        round.work += 3 * row.terms.len();
        if round.is_spent() {
            break;
        } else if !row.terms.iter().any(is_wide) || slack > TIGHT * row.norm() {
            continue;
        }
        aggregation.clear(round.program);
        let mut next = aggregation.add(start, if is_upper { FIRST_MULTIPLIER } else { -FIRST_MULTIPLIER }, round);
        while next.is_some() {
            if substitute_bounds(&aggregation, &mut bounded, structure, round).is_some() {
                bounded.knapsack(round, &mut knapsack);
                if round_off(&mut knapsack, round) {
                    break;
                }
            }
            next = extend(&mut aggregation, structure, round);
        }
    }
}

/// Rounds the inequality that the cost is at least `least`. If the costs are alike, that bounds the number of things.
pub fn separate_objective(round: &mut Round, least: i128) {
    let mut knapsack = Knapsack { total: -least, ..Knapsack::default() };
    for &(column, cost) in &round.program.cost {
        knapsack.push(Distance::of_column(column, (-cost).into(), round));
    }
    round_off(&mut knapsack, round);
}

/// Makes `bounded` the aggregation with each wide column replaced by its variable bound, where that is the nearest.
fn substitute_bounds(
    sum: &Aggregation,
    bounded: &mut Aggregation,
    structure: &Structure,
    round: &mut Round,
) -> Option<()> {
    bounded.clear(round.program);
    sum.rows.iter().try_for_each(|&(row, multiplier)| bounded.add(row, multiplier, round))?;
    for &column in sum.columns.iter().filter(|&&column| sum.coefficient(column) != 0) {
        if let Some(((row, sign), distance)) = structure.nearest_variable_bound(column, round)
            && distance < round.depth(column) + if sum.coefficient(column) > 0 { NEAR } else { -NEAR }
        {
            bounded.add(row, -sum.coefficient(column) * i128::from(sign), round)?;
        }
    }
    Some(())
}

/// Cancels the wide column that lies deepest, by a short and tight row.
fn extend(sum: &mut Aggregation, structure: &Structure, round: &mut Round) -> Option<()> {
    let mut best: Option<(f64, u32, Occurrence)> = None;
    for &column in sum.columns.iter().filter(|_| sum.rows.len() < MAX_ROWS) {
        if round.program.is_binary(column) || sum.coefficient(column) == 0 {
            continue;
        }
        let depth = structure.depth(column, round);
        if depth > best.map_or(NEAR, |best| best.0) {
            round.work += 10 * structure.rows_with(column).len();
            let is_usable = |&&(row, _): &&Occurrence| round.nearest_side(row).1 < NEAR && !sum.has_row(row);
            let length = |occurrence: &&Occurrence| round.program.rows[occurrence.0 as usize].terms.len();
            let row = structure.rows_with(column).iter().filter(is_usable).min_by_key(length);
            best = row.map(|&row| (depth, column, row)).or(best);
        }
    }
    let (_, column, (row, entry)) = best?;
    let (coefficient, entry) = (sum.coefficient(column), i128::from(entry));
    let common = gcd(coefficient.abs(), entry.abs());
    sum.scale(entry.abs() / common)?;
    sum.add(row, -coefficient / common * entry.signum(), round)
}

/// Offers the best rounding that it finds, and says whether that was taken.
fn round_off(knapsack: &mut Knapsack, round: &mut Round) -> bool {
    let count = knapsack.gather_positive();
    let mut divisors: Vec<i128> = Vec::new();
    for distance in &knapsack.distances[..count] {
        let (is_column, size) = (matches!(distance.source, Source::Column(_)), distance.coefficient.abs());
        if is_column && is_fractional(distance.value) && divisors.len() < MAX_DIVISORS && !divisors.contains(&size) {
            divisors.push(size);
        }
    }
    let best_of = |divisors: &[i128]| {
        let rated = divisors.iter().filter(|&&divisor| divisor > 1).map(|&it| (knapsack.efficacy(it, count), it));
        rated.reduce(|best, other| if other.0 > best.0 { other } else { best })
    };
    round.work += 8 * (divisors.len() + 1) * count + knapsack.distances.len();
    let Some((_, divisor)) = best_of(&divisors).filter(|best| best.0 > 0.0) else { return false };
    let Some((efficacy, divisor)) = best_of(&[1, 2, 4, 8].map(|parts| divisor / parts)) else { return false };
    let mut best = efficacy;
    for place in 0..count.min(2 * MAX_DIVISORS) {
        if matches!(knapsack.distances[place].source, Source::Column(_)) {
            knapsack.complement(place);
            match knapsack.efficacy(divisor, count) {
                better if better > best + NEAR => best = better,
                _ => knapsack.complement(place),
            }
            round.work += 8 * count;
        }
    }
    best > LEAST_EFFICACY && knapsack.cut(divisor, round).is_some_and(|cut| round.offer(cut))
}
