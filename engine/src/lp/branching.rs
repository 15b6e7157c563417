//! Branching on a column that the relaxation leaves fractional, by pseudo-costs: how much the bound has risen, for each
//! unit that a decision has pushed the column down or up.

use super::program::bounds_of;
use crate::load::Quantity;
use crate::state::{Bounds, Domains, Fact};

/// A value this close to an integer counts as one.
pub const INTEGRALITY: f64 = 1e-4;

#[derive(Clone, Copy, Default)]
struct Mean {
    total: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, sample: f64) {
        (self.total, self.count) = (self.total + sample, self.count + 1.0);
    }

    /// The mean, with `prior` as one more sample.
    fn with(self, prior: f64) -> f64 {
        (self.total + prior) / (self.count + 1.0)
    }
}

pub struct PseudoCosts {
    /// For each column, down and then up.
    means: Vec<[Mean; 2]>,
    overall: Mean,
    /// The column of the last decision, and the value that it had.
    last: Option<(usize, f64)>,
}

impl PseudoCosts {
    pub fn new(width: usize) -> Self {
        Self { means: vec![Default::default(); width], overall: Mean::default(), last: None }
    }

    /// Notes that the bound has risen by `rise`, now that the columns have these `bounds`.
    pub fn observe(&mut self, rise: f64, bounds: &[Bounds]) {
        let Some((column, value)) = self.last.take() else { return };
        let (down, up) = (value - bounds[column].max as f64, bounds[column].min as f64 - value);
        if down.max(up) > INTEGRALITY && rise >= 0.0 {
            self.means[column][usize::from(up > down)].add(rise / down.max(up));
            self.overall.add(rise / down.max(up));
        }
    }

    /// A decision that cuts off `point`, or else one that leads to it. The `skipped` column is never chosen.
    pub fn decide(
        &mut self,
        columns: &[Quantity],
        point: &[f64],
        skipped: Quantity,
        domains: &Domains,
    ) -> Option<Fact> {
        let (prior, mut best, mut best_score) = (self.overall.with(1e-3), None, 0.0);
        for (index, (&column, &value)) in columns.iter().zip(point).enumerate() {
            let (part, [down, up]) = (value - value.floor(), self.means[index]);
            let score = match column {
                _ if (INTEGRALITY..1.0 - INTEGRALITY).contains(&part) => {
                    1.0 + (down.with(prior) * part / prior) * (up.with(prior) * (1.0 - part) / prior)
                }
                // Taking a case settles more than ruling one out.
                Quantity::Truth(_) if value > 0.5 => 0.5,
                _ => 0.25,
            };
            if score > best_score && column != skipped && bounds_of(column, domains).span() > 1 {
                (best, best_score) = (Some(index), score);
            }
        }
        let (column, value) = best.map(|index| (columns[index], point[index]))?;
        self.last = best.map(|index| (index, value));
        Some(match column {
            Quantity::Truth(fact) if value > 0.5 => fact,
            Quantity::Truth(fact) => !fact,
            Quantity::Value(var) => {
                let below = ((value + INTEGRALITY).floor() as i64).clamp(domains.min(var), domains.max(var) - 1);
                if value - below as f64 > 0.5 { var.at_least(below + 1) } else { var.at_most(below) }
            }
        })
    }
}
