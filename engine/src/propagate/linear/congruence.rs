//! `guard ⇒ Σ terms = total`, modulo the coefficients of the unfixed terms. It adds to the two inequalities.
//!
//! On wide domains bounds alone would try every value to find that `4x + 6y` is never odd, and would creep for as many
//! rounds as the coefficients are large to reach a solution of `1000003x − 999983y = 1`.

use super::terms::Scaled;
use crate::propagate::integers::{gcd, inverse};
use crate::propagate::{Context, On, Propagator, Subscriptions};
use crate::state::{Bounds, Domains, Fact, Mode, PropagationResult, Var};
use crate::tuning::Tuning;

#[derive(Clone)]
pub struct Congruence {
    terms: Box<[Scaled]>,
    total: i128,
    guard: Fact,
    /// The greatest common divisor of the unfixed coefficients from each position on.
    suffix_divisors: Box<[i128]>,
}

impl Congruence {
    /// For `terms` on distinct variables, unless it would not help: it takes two wide ones with a coefficient above 1.
    pub fn new(
        terms: &[Scaled],
        total: i128,
        guard: Fact,
        bounds: impl Fn(Var) -> Bounds,
        tuning: &Tuning,
    ) -> Option<Self> {
        let mut coarse =
            terms.iter().filter(|term| term.coefficient.abs() > 1 && bounds(term.var).span() > tuning.congruence_span);
        coarse.nth(1)?;
        Some(Self { terms: terms.into(), total, guard, suffix_divisors: vec![0; terms.len() + 1].into() })
    }

    /// Whether two separate groups of unfixed terms each make up any remainder, so that no term is needed for one.
    fn is_loose(&self, domains: &Domains) -> bool {
        let mut open = self.terms.iter().filter(|term| !domains.is_fixed(term.var));
        (0..2).all(|_| {
            let mut divisor = 0;
            open.any(|term| {
                divisor = gcd(divisor, term.coefficient.into());
                divisor == 1
            })
        })
    }

    /// Cites the guard, and the fixed terms that count modulo `modulus`, apart from that of `except`.
    fn cite_remainder(&self, modulus: i128, except: Var, domains: &Domains, facts: &mut Vec<Fact>) {
        let counted =
            self.terms.iter().filter(|term| term.var != except && i128::from(term.coefficient) % modulus != 0);
        facts.extend(counted.map(|term| term.var.is(domains.min(term.var))).chain([self.guard]));
    }

    /// Moves the bounds of `term` to values at which it equals `rest` modulo `modulus`, as some do.
    fn align(&self, term: Scaled, rest: i128, modulus: i128, cx: &mut Context<impl Mode>) -> PropagationResult {
        let (var, divisor) = (term.var, gcd(term.coefficient.into(), modulus));
        let step = modulus / divisor;
        let residue = (rest / divisor).rem_euclid(step) * inverse(i128::from(term.coefficient) / divisor, step) % step;
        let Bounds { min, max } = cx.bounds(var);
        let span = i128::from(max.abs_diff(min)) + 1;
        let up = (residue - i128::from(min)).rem_euclid(step).min(span) as i64;
        let down = (i128::from(max) - residue).rem_euclid(step).min(span) as i64;
        for (gap, old, new) in
            [(up, var.at_least(min), var.at_least(min + up)), (down, var.at_most(max), var.at_most(max - down))]
        {
            if gap > 0 {
                let payload = cx.because(|domains, facts| {
                    self.cite_remainder(modulus, var, domains, facts);
                    facts.push(old);
                });
                cx.enforce(new, payload)?;
            }
        }
        Ok(())
    }
}

impl Propagator for Congruence {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.terms.iter().for_each(|term| to.var(term.var, On::Bounds));
        to.fact(self.guard);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        if !cx.holds(self.guard) || self.is_loose(cx) {
            return Ok(());
        }
        cx.add_ticks(2 * self.terms.len() as u64);
        let mut rest = self.total;
        for (position, term) in self.terms.iter().enumerate().rev() {
            let (coefficient, later) = (i128::from(term.coefficient), self.suffix_divisors[position + 1]);
            self.suffix_divisors[position] = match cx.value(term.var) {
                Some(value) => {
                    rest -= coefficient * i128::from(value);
                    later
                }
                None => gcd(later, coefficient),
            };
        }
        let divisor = self.suffix_divisors[0];
        if divisor > 1 && rest % divisor != 0 {
            let payload = cx.because(|domains, facts| self.cite_remainder(divisor, Var::ZERO, domains, facts));
            return cx.fail(payload);
        }
        let mut earlier = 0;
        for (position, &term) in self.terms.iter().enumerate() {
            if !cx.is_fixed(term.var) {
                let modulus = gcd(earlier, self.suffix_divisors[position + 1]);
                if modulus > divisor {
                    self.align(term, rest, modulus, cx)?;
                }
                earlier = gcd(earlier, term.coefficient.into());
            }
        }
        Ok(())
    }
}
