//! Gomory's mixed-integer cuts: the rounding of the tableau row of a fractional column.

use super::aggregation::{Aggregation, MAX_MAGNITUDE};
use super::round::Round;
use super::rounding::{Distance, Knapsack};
use crate::lp::simplex::Simplex;

/// A column must be this far from an integer.
const LEAST_FRACTION: f64 = 0.01;
/// The largest multiplier. Floating point has no more digits to give.
const MAX_MULTIPLIER: f64 = (1_u64 << 48) as f64;
/// A multiplier this much smaller than the largest is noise.
const NOISE: f64 = 1e-11;

/// Tries the columns whose rows are short and far from integral, up to `count` of them. `rows` are those of `simplex`.
pub fn separate(round: &mut Round, simplex: &mut Simplex, rows: &[u32], count: usize, longest: usize) {
    let merit = |(column, &value): (usize, &f64)| {
        let part = (value - value as i64 as f64).abs();
        let weight = simplex.weight(column).filter(|_| part.min(1.0 - part) > LEAST_FRACTION)?;
        Some((part * (1.0 - part) / weight, column))
    };
    let mut columns: Vec<(f64, usize)> = round.point.iter().enumerate().filter_map(merit).collect();
    columns.sort_by(|a, b| b.0.total_cmp(&a.0));
    round.work += 4 * round.point.len();
    let (mut aggregation, mut knapsack) = (Aggregation::default(), Knapsack::default());
    for (_, column) in columns.into_iter().take(count) {
        if round.is_spent() {
            break;
        }
        let multipliers = simplex.tableau_row(column).map(|(row, multiplier)| (rows[row as usize], multiplier));
        if let Some(divisor) = combine(multipliers, &mut aggregation, round) {
            aggregation.knapsack(round, &mut knapsack);
            let is_fractional = |distance: &&Distance| distance.coefficient.abs() > divisor >> 30;
            if knapsack.distances.iter().filter(is_fractional).count() <= longest
                && let Some(cut) = knapsack.cut(divisor, round)
            {
                round.offer(cut);
            }
        }
    }
}

/// Adds up the rows by integers in about these proportions, and gives the integer that stands for 1.
pub fn combine(
    multipliers: impl Iterator<Item = (u32, f64)> + Clone,
    aggregation: &mut Aggregation,
    round: &mut Round,
) -> Option<i128> {
    let largest = multipliers.clone().fold(1.0, |most, entry| entry.1.abs().max(most));
    let sizes =
        multipliers.clone().map(|(row, multiplier)| multiplier.abs() * round.program.rows[row as usize].magnitude);
    let scale = (MAX_MULTIPLIER / largest).min(MAX_MAGNITUDE / 2.0 / (1.0 + sizes.sum::<f64>())).floor();
    aggregation.clear(round.program);
    for (row, multiplier) in multipliers.filter(|entry| entry.1.abs() > NOISE * largest) {
        aggregation.add(row, ((multiplier * scale).round() as i64).into(), round)?;
    }
    (scale >= 2.0).then_some(scale as i128)
}
