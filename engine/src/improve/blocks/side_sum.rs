//! A sum of a block that is outside its diagram.
//!
//! If it is too large to compile, it gets a multiplier of its own, which leans the shortest path towards meeting it.

use super::rule::{Addend, Check, Rule};
use crate::improve::sums::{Sum, Term};
use crate::propagate::integers::gcd;

/// The least step of the multiplier, against a typical price, and the factors by which the step grows and shrinks.
const LEAST_STEP: f32 = 0.01;
const STEP_GROWTH: f32 = 1.5;
const STEP_SHRINKAGE: f32 = 0.5;

pub struct SideSum {
    pub rule: Rule<'static>,
    /// The branches that it has cut since the diagram last changed.
    pub blame: u64,
    pub is_too_large: bool,
    /// The price of a unit of its total, which is positive if that tends to be too high.
    pub multiplier: f32,
    /// The last change of that.
    step: f32,
    unit: f32,
}

impl SideSum {
    pub fn new(rule: Rule<'static>, sum: &Sum) -> Self {
        Self { rule, blame: 0, is_too_large: false, multiplier: 0.0, step: 0.0, unit: Term::unit(&sum.terms) as f32 }
    }

    #[inline]
    pub fn addends(&self) -> &[Addend] {
        if let Check::Sum(addends) = &self.rule.check { addends } else { &[] }
    }

    fn bounds(&self) -> (i64, i64) {
        self.addends().last().map_or((Sum::NO_MIN, Sum::NO_MAX), |last| last.viable)
    }

    /// The most that its multiplier adds to the price of a path that meets it.
    pub fn most_surcharge(&self) -> f32 {
        self.multiplier * if self.multiplier > 0.0 { self.bounds().1 } else { self.bounds().0 } as f32
    }

    /// Moves the multiplier against the violation of the shortest path, which has `labels`, or else back towards 0.
    pub fn reprice(&mut self, labels: &[usize], typical_price: f32) {
        let amounts = self.addends().iter().zip(&self.rule.layers).map(|(own, &layer)| own.amounts[labels[layer]]);
        let (total, (min, max), old) = (amounts.sum::<i64>(), self.bounds(), self.multiplier);
        let side = if old == 0.0 {
            total.clamp(min, max.max(min))
        } else if old > 0.0 {
            max
        } else {
            min
        };
        let direction = (total - side).signum() as f32;
        let factor = if direction * self.step > 0.0 { STEP_GROWTH } else { STEP_SHRINKAGE };
        let typical = typical_price / self.unit;
        self.step = direction * (factor * self.step.abs()).max(LEAST_STEP * typical).min(4.0 * typical);
        self.multiplier = Some(old + self.step).filter(|new| new * old >= 0.0).unwrap_or(0.0);
    }

    /// About how many of its totals a layer of the diagram would have to tell apart.
    pub fn breadth(&self) -> usize {
        let (mut least, mut most, mut step, mut totals) = (0, 0, 0, 0);
        for Addend { amounts, viable, safe } in self.addends() {
            least += amounts.iter().min().unwrap_or(&0);
            most += amounts.iter().max().unwrap_or(&0);
            step = amounts.iter().fold(step, |step, &amount| gcd(step, (amount - amounts[0]).abs().into()));
            let within = |ends: &(i64, i64)| (ends.1.min(most) - ends.0.max(least)).max(0) as usize;
            totals = (1 + within(viable).saturating_sub(within(safe)) / step.max(1) as usize).saturating_add(totals);
        }
        totals / self.addends().len().max(1)
    }
}
