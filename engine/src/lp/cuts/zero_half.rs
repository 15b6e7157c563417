//! {0, ½}-cuts (Caprara and Fischetti), found by Gaussian elimination modulo 2 (Koster, Zymolka and Kutschka).
//!
//! Half the sum of some rows can be rounded if its right side is odd. That cuts off the point if the slacks of the rows,
//! and the distances of the odd columns from their bounds, add up to less than 1.

use super::aggregation::Aggregation;
use super::round::{NEAR, Round};
use super::rounding::Knapsack;
use crate::state::bits;

const MAX_ROWS: usize = 2048;
/// What is lost in rounding must be less.
const MAX_LOSS: f64 = 0.9;

/// A sum of rows modulo 2.
struct Parities {
    /// A bit for each column that is off its bounds, then one for each row.
    bits: Vec<u64>,
    is_odd: bool,
    slack: f64,
    has_pivoted: bool,
}

/// Combines those of `rows` that are nearly tight, for up to `count` cuts.
pub fn separate(round: &mut Round, rows: &[u32], count: usize) {
    let mut columns: Vec<u32> = (0..round.point.len() as u32).filter(|&column| round.depth(column) > NEAR).collect();
    columns.sort_by(|&a, &b| round.depth(b).total_cmp(&round.depth(a)));
    let rows = rows.iter().copied().filter(|&row| round.nearest_side(row).1 < MAX_LOSS);
    let rows: Vec<u32> = rows.take(MAX_ROWS).collect();
    let mut sums = parities(&rows, &columns, round);
    let losses: Vec<f64> = (columns.iter().map(|&column| round.depth(column)))
        .chain(rows.iter().map(|&row| round.nearest_side(row).1))
        .collect();
    let mut found: Vec<(f64, Vec<u32>)> = Vec::new();
    let mut inspect = |sum: &Parities| {
        let add = |loss: f64, bit: usize| Some(loss + losses[bit]).filter(|&loss| loss < MAX_LOSS);
        if let Some(loss) = sum.is_odd.then(|| bits::all_ones(&sum.bits).try_fold(0.0, add)).flatten() {
            let members = bits::all_ones(&sum.bits).filter_map(|bit| Some(rows[bit.checked_sub(columns.len())?]));
            found.push((loss, members.collect()));
        }
    };
    for place in 0..columns.len() {
        let has_column = |sum: &Parities| bits::contains(&sum.bits, place);
        let pivots = (0..sums.len()).filter(|&at| !sums[at].has_pivoted && has_column(&sums[at]));
        let Some(pivot) = pivots.min_by(|&a, &b| sums[a].slack.total_cmp(&sums[b].slack)) else { continue };
        let mut pivot = sums.swap_remove(pivot);
        for sum in sums.iter_mut().filter(|sum| has_column(sum)) {
            sum.bits.iter_mut().zip(&pivot.bits).for_each(|(word, other)| *word ^= other);
            (sum.is_odd, sum.slack) = (sum.is_odd != pivot.is_odd, sum.slack + pivot.slack);
            round.work += 10 + sum.bits.len() / 2;
        }
        pivot.has_pivoted = true;
        sums.push(pivot);
        round.work += 4 * sums.len();
        if round.is_spent() {
            break;
        }
    }
    sums.iter().for_each(&mut inspect);
    found.sort_by(|a, b| (a.0 + 0.01 * a.1.len() as f64).total_cmp(&(b.0 + 0.01 * b.1.len() as f64)));
    let (mut aggregation, mut knapsack) = (Aggregation::default(), Knapsack::default());
    for (_, members) in found.into_iter().take(count) {
        aggregation.clear(round.program);
        if members.into_iter().try_for_each(|row| aggregation.add(row, 1, round)).is_some() {
            aggregation.knapsack(round, &mut knapsack);
            knapsack.cut(2, round).map(|cut| round.offer(cut));
        }
    }
}

/// Each row on the distances from the nearest bounds, modulo 2.
fn parities(rows: &[u32], columns: &[u32], round: &mut Round) -> Vec<Parities> {
    let mut places = vec![None; round.point.len()];
    columns.iter().enumerate().for_each(|(place, &column)| places[column as usize] = Some(place));
    round.work += 6 * places.len();
    let of_row = |(place, &index): (usize, &u32)| {
        let (row, (is_upper, slack)) = (&round.program.rows[index as usize], round.nearest_side(index));
        let mut bits = vec![0; (columns.len() + rows.len()).div_ceil(64)];
        let mut parity = if is_upper { row.bounds.max } else { row.bounds.min };
        bits::insert(&mut bits, columns.len() + place);
        for &(column, _) in row.terms.iter().filter(|term| term.1 % 2 != 0) {
            let (bounds, value) = (round.bounds(column), round.point[column as usize]);
            parity ^= if 2.0 * value > bounds.min as f64 + bounds.max as f64 { bounds.max } else { bounds.min };
            places[column as usize].into_iter().for_each(|place| bits::insert(&mut bits, place));
        }
        round.work += 30 + 5 * row.terms.len() + bits.len();
        Parities { bits, is_odd: parity % 2 != 0, slack, has_pivoted: false }
    };
    rows.iter().enumerate().map(of_row).collect()
}
