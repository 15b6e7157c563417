//! Cutting planes for a knapsack: of some items that are too heavy together, one at least is left out.
//!
//! Another item counts for as many of them as it outweighs, the heaviest first, which is the lifting of Balas.

use super::round::Round;
use crate::lp::expression::{Expression, float};
use crate::lp::quantity::is_fractional;
use crate::state::Bounds;

/// A cut must be violated by this much.
const VIOLATION: f64 = 0.05;

/// A 0/1 column, or its complement if that is what adds weight.
struct Item {
    column: u32,
    is_complement: bool,
    weight: i128,
    /// How much of it the point takes.
    part: f64,
}

/// Offers a cut for each side of these rows that has one.
pub fn separate(round: &mut Round, rows: &[u32]) {
    let program = round.program;
    for row in rows.iter().map(|&row| &program.rows[row as usize]) {
        round.work += 2 * row.terms.len();
        let is_open = |term: &(u32, i64)| is_fractional(round.point[term.0 as usize]);
        if !round.is_spent() && row.terms.iter().any(|term| term.1.abs() > 1) && row.terms.iter().any(is_open) {
            for sum in row.sides() {
                round.work += 40 * sum.terms.len();
                cut(&sum, &program.root_bounds, round.point).map(|cut| round.offer(cut));
            }
        }
    }
}

/// A cut that follows from `sum ≤ 0` on columns within `bounds`.
fn cut(sum: &Expression, bounds: &[Bounds], point: &[f64]) -> Option<Expression> {
    let (mut items, mut capacity) = (Vec::new(), -sum.constant);
    for &(column, coefficient) in &sum.terms {
        let (Bounds { min, max }, value) = (bounds[column as usize], point[column as usize]);
        let is_complement = coefficient < 0;
        capacity -= coefficient * i128::from(if is_complement { max } else { min });
        if (min, max) == (0, 1) {
            let part = if is_complement { 1.0 - value } else { value };
            items.push(Item { column, is_complement, weight: coefficient.abs(), part });
        }
    }
    let size = choose_cover(&mut items, capacity)?;
    let mut heaviest: Vec<i128> = items[..size].iter().map(|item| item.weight).collect();
    heaviest.sort_unstable_by(|a, b| b.cmp(a));
    (1..size).for_each(|count| heaviest[count] += heaviest[count - 1]);

    let mut cut = Expression { terms: Vec::new(), constant: 1 - size as i128 };
    for (position, item) in items.iter().enumerate() {
        let count = if position < size { 1 } else { heaviest.partition_point(|&total| total <= item.weight) as i128 };
        cut.terms.push((item.column, if item.is_complement { -count } else { count }));
        cut.constant += if item.is_complement { count } else { 0 };
    }
    (cut.at(point) > VIOLATION).then_some(cut)
}

/// Brings to the front some items that the point all but takes and that exceed `capacity`, and gives their number.
fn choose_cover(items: &mut [Item], capacity: i128) -> Option<usize> {
    let lack = |item: &Item| (1.0 - item.part) / float(item.weight);
    items.sort_by(|a, b| lack(a).total_cmp(&lack(b)));
    let mut excess = -capacity;
    let last = items.iter().position(|item| {
        excess += item.weight;
        excess > 0
    });
    let mut size = last? + 1;
    items[..size].sort_by(|a, b| b.part.total_cmp(&a.part).then(b.weight.cmp(&a.weight)));
    for position in (0..size).rev() {
        if items[position].weight < excess {
            (excess, size) = (excess - items[position].weight, size - 1);
            items.swap(position, size);
        }
    }
    Some(size)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_keeps_every_integer_point_of_its_row() {
        let (mut rng, mut cuts) = (fastrand::Rng::with_seed(1), 0);
        let mut bounds = [Bounds { min: 0, max: 1 }; 7];
        bounds[6] = Bounds { min: -1, max: 0 };
        for _ in 0..2000 {
            let terms = (0..7).map(|column| (column, rng.i128(1..20) * if rng.bool() { 1 } else { -1 })).collect();
            let sum = Expression { terms, constant: rng.i128(-30..30) };
            let Some(cut) = cut(&sum, &bounds, &bounds.map(|bounds| bounds.min as f64 + rng.f64())) else { continue };
            cuts += 1;
            for bits in 0..128 {
                let point: Vec<f64> = (0..7).map(|column| (bounds[column].min + (bits >> column & 1)) as f64).collect();
                assert!(sum.at(&point) > 0.0 || cut.at(&point) <= 0.0, "{:?} at {point:?}", sum.terms);
            }
        }
        assert!(cuts > 200);
    }
}
