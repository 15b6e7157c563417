//! `result = baseᵉˣᵖᵒⁿᵉⁿᵗ`, and 0 where that is undefined. On bounds while the base is positive and the exponent is
//! natural; on magnitudes otherwise.

use super::ranges::{ceiling_root, cite_bounds, confine, floor_root, magnitude, power};
use crate::propagate::{Context, On, Propagator, Reason, Subscriptions};
use crate::state::{Fact, Mode, Payload, PropagationResult, Var};

#[derive(Clone)]
pub struct Exponential {
    pub base: Var,
    pub exponent: Var,
    pub result: Var,
}

impl Propagator for Exponential {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.vars(&[self.base, self.exponent, self.result], On::Bounds);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let [bases, exponents, results] = [self.base, self.exponent, self.result].map(|var| cx.bounds(var));
        cx.add_ticks(10);
        if let (Some(base), Some(exponent)) = (cx.value(self.base), cx.value(self.exponent)) {
            let result = if exponent >= 0 || base.abs() == 1 { power(base, exponent.abs()) } else { 0 };
            return confine(self.result, (result.into(), result.into()), 0, cx);
        }
        let is_growing = bases.min >= 1 && exponents.min >= 0;
        let most = power(magnitude(bases), exponents.max.max(0)).max(1);
        let least = if is_growing { power(bases.min, exponents.min) } else { -most * i64::from(bases.min < 0) };
        confine(self.result, (least.into(), most.into()), 0, cx)?;
        if exponents.min >= 1 {
            let most = floor_root(magnitude(results), exponents.min);
            confine(self.base, ((-most).into(), most.into()), 0, cx)?;
        }
        if bases.min >= 2 && results.max >= 1 {
            cx.lower(self.exponent, results.max.ilog(bases.min).into(), 0)?;
        }
        if is_growing && results.min >= 2 && bases.max >= 2 && exponents.max >= 1 {
            cx.raise(self.base, ceiling_root(results.min, exponents.max), 0)?;
            cx.raise(self.exponent, i64::from((results.min - 1).ilog(bases.max)) + 1, 0)?;
        }
        Ok(())
    }

    fn explain(&mut self, _: Payload, _: Option<Fact>, why: &mut Reason) {
        [self.base, self.exponent, self.result].into_iter().for_each(|var| cite_bounds(var, why));
    }
}
