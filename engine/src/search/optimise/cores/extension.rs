//! The variables and sums that cores add to a searcher's network.
//!
//! A new variable only bounds a sum of older ones from above, so it rules out no solution.

use impasse_formats::model::Run;

use super::term::Term;
use crate::propagate::linear::{LongSum, Scaled, Sum};
use crate::propagate::{Network, NetworkBuilder, Origins};
use crate::state::{Bounds, Domains, Fact, Source, VALUE_LIMIT, Var};

pub struct Extension {
    builder: NetworkBuilder,
}

/// A term with the most steps that it may take.
type Part = (Term, u64);

impl Extension {
    pub fn of(network: &Network) -> Self {
        Self { builder: NetworkBuilder::extending(network) }
    }

    /// A variable that is at least the steps of `members` in all, of which there are from 1 to `most`.
    pub fn count_steps(&mut self, members: &[Term], most: u64, domains: &Domains) -> Var {
        debug_assert!((1..VALUE_LIMIT as u64).contains(&most));
        let fan_in = self.builder.tuning.core_fan_in;
        let mut parts: Vec<Part> = members.iter().map(|&term| (term, term.steps(domains).1)).collect();
        parts.sort_unstable_by_key(|part| part.0.var);
        while parts.len() > fan_in {
            let joined = |group: &[Part]| if let [only] = *group { only } else { self.join(group, 0, most) };
            parts = parts.chunks(fan_in).map(joined).collect();
        }
        self.join(&parts, 1, most).0.var
    }

    fn join(&mut self, parts: &[Part], least: i64, most: u64) -> Part {
        let most = parts.iter().fold(0_u64, |sum, part| sum.saturating_add(part.1)).min(most).max(least as u64);
        let (layout, bounds) = (&mut self.builder.layout, Bounds { min: least, max: most as i64 });
        let var = Var(layout.var_count() as u32);
        match most {
            ..64 => layout.add_enumerated(least, bounds.max, [Run { min: least, max: bounds.max }].into_iter()),
            _ => layout.add_interval(bounds),
        }
        let units: Vec<Term> = parts.iter().map(|part| Term { weight: 1, ..part.0 }).collect();
        self.bound_by(var, 0, &units);
        (Term { var, sign: 1, best: 0, weight: 1 }, most)
    }

    /// Adds `constant + Σ terms ≤ var`, where the variables are distinct.
    pub fn bound_by(&mut self, var: Var, constant: i128, terms: &[Term]) {
        let scaled = |term: &Term| Scaled { var: term.var, coefficient: term.sign * term.weight };
        let bound = terms.iter().map(|term| i128::from(scaled(term).coefficient) * i128::from(term.best)).sum::<i128>()
            - constant;
        let builder = &mut self.builder;
        let terms: Vec<(Scaled, Bounds)> = terms
            .iter()
            .map(scaled)
            .chain([Scaled { var, coefficient: -1 }])
            .map(|term| (term, builder.layout.bounds(term.var)))
            .collect();
        let magnitude = |(term, bounds): &(Scaled, Bounds)| {
            i128::from(term.coefficient.abs()) * i128::from(bounds.min.abs().max(bounds.max.abs()))
        };
        let is_huge = terms.iter().map(magnitude).sum::<i128>() + bound.abs() >= VALUE_LIMIT.into();
        let (guard, origins, plain) = (Fact::TRUE, Origins::default(), || terms.iter().map(|term| term.0).collect());
        if is_huge {
            builder.add(Sum { terms: plain(), bound, guard }, origins);
        } else if terms.len() < builder.tuning.least_long_sum {
            builder.add(Sum { terms: plain(), bound: bound as i64, guard }, origins);
        } else {
            let sum = LongSum::new(terms, bound as i64, guard, &mut builder.layout);
            builder.add(sum, origins);
        }
    }

    /// The network, and the propagator that was added last.
    pub fn finish(self) -> (Network, Option<Source>) {
        let network = self.builder.finish();
        let last = network.propagators().last();
        (network, last)
    }
}
