//! One round of separation: the point to cut off, the cuts offered so far, and the choice among them.

use crate::lp::expression::{Expression, float};
use crate::lp::program::{Program, Row, magnitude};
use crate::state::Bounds;

/// A cut must lie this far from the point.
const LEAST_EFFICACY: f64 = 1e-3;
/// A term is dropped if it can change the violation by no more than this part.
const NEGLIGIBLE: f64 = 1e-4;
/// The coefficients of a cut may differ by this factor.
const MAX_DYNAMISM: f64 = 1e7;
/// A cut is passed over if the cosine of its angle with a better one is greater.
const MAX_PARALLELISM: f64 = 0.9;
/// A value this near a bound lies on it.
pub const NEAR: f64 = 1e-6;

pub struct Cut {
    pub row: Row,
    pub family: usize,
    /// Its distance from the point, less for a long one.
    score: f64,
}

pub struct Round<'a> {
    pub program: &'a Program,
    pub point: &'a [f64],
    /// The sum of each row at the point.
    pub activities: Vec<f64>,
    pub cuts: Vec<Cut>,
    /// The number of the family that is separating.
    pub family: usize,
    /// The terms handled, and how many may be before the family must stop.
    pub work: usize,
    pub work_limit: usize,
}

impl<'a> Round<'a> {
    pub fn new(program: &'a Program, point: &'a [f64]) -> Self {
        let activities = program.rows.iter().map(|row| row.activity(point)).collect();
        let work = program.term_count() + 4 * program.rows.len();
        Self { program, point, activities, cuts: Vec::new(), family: 0, work, work_limit: usize::MAX }
    }

    pub fn is_spent(&self) -> bool {
        self.work > self.work_limit
    }

    pub fn bounds(&self, column: u32) -> Bounds {
        self.program.root_bounds[column as usize]
    }

    /// How far the point lies from the nearer bound of `column`.
    pub fn depth(&self, column: u32) -> f64 {
        let (Bounds { min, max }, value) = (self.bounds(column), self.point[column as usize]);
        (value - min as f64).min(max as f64 - value)
    }

    /// The limit of `row` that is nearest to the point: whether it is the upper one, and how far it is.
    pub fn nearest_side(&self, row: u32) -> (bool, f64) {
        let (Row { bounds, has_side, .. }, activity) =
            (&self.program.rows[row as usize], self.activities[row as usize]);
        let (below, above) = (activity - bounds.min as f64, bounds.max as f64 - activity);
        if has_side[1] && (!has_side[0] || above < below) { (true, above) } else { (false, below) }
    }

    /// Takes `sum ≤ 0` as a candidate if it cuts off the point clearly, and says whether it did.
    pub fn offer(&mut self, mut sum: Expression) -> bool {
        self.work += 4 * sum.terms.len();
        if sum.at(self.point) <= 0.0 {
            return false;
        }
        self.work += 40 * sum.terms.len();
        sum.tidy();
        if magnitude(&sum, &self.program.root_bounds).is_none() {
            return false;
        }
        let negligible = NEGLIGIBLE * sum.at(self.point);
        sum.terms.retain(|&(column, coefficient)| {
            let Bounds { min, max } = self.bounds(column);
            let is_kept = float(coefficient.abs()) * (max - min) as f64 > negligible;
            sum.constant += if is_kept { 0 } else { coefficient * i128::from(if coefficient > 0 { min } else { max }) };
            is_kept
        });
        let Some(row) = Row::at_most_zero(sum, &self.program.root_bounds) else { return false };
        let sizes = row.terms.iter().map(|term| term.1.abs());
        let dynamism = sizes.clone().max().unwrap_or(1) as f64 / sizes.min().unwrap_or(1) as f64;
        let efficacy = row.violation(row.activity(self.point)) / row.norm();
        let is_useful = efficacy > LEAST_EFFICACY && dynamism < MAX_DYNAMISM;
        if is_useful {
            self.cuts.push(Cut { score: efficacy / (row.terms.len() as f64).sqrt().sqrt(), family: self.family, row });
        }
        is_useful
    }

    /// The best cuts that differ enough, up to `count` of them and about `terms` terms.
    pub fn select(&mut self, count: usize, mut terms: usize) -> Vec<Cut> {
        self.cuts.sort_by(|a, b| b.score.total_cmp(&a.score));
        let (mut chosen, mut norms) = (Vec::<Cut>::new(), Vec::new());
        let mut direction = vec![0.0; self.point.len()];
        for cut in self.cuts.drain(..).take(4 * count) {
            if chosen.len() == count || terms == 0 {
                break;
            }
            let norm = cut.row.norm();
            cut.row.entries().for_each(|(column, entry)| direction[column as usize] = entry / norm);
            let is_new = chosen.iter().zip(&norms).all(|(other, norm): (_, &f64)| {
                self.work += other.row.terms.len();
                other.row.activity(&direction).abs() < MAX_PARALLELISM * norm
            });
            cut.row.entries().for_each(|(column, _)| direction[column as usize] = 0.0);
            if is_new {
                terms = terms.saturating_sub(cut.row.terms.len());
                norms.push(norm);
                chosen.push(cut);
            }
        }
        chosen
    }
}
