//! A table of forbidden tuples that are too sparse for their complement to be listed.
//!
//! A value loses its last support only when its conflicts are at least as many as the combinations of the other
//! variables. Until then there is nothing to do, and from then on the combinations are few enough to try in turn.

use std::sync::Arc;

use crate::propagate::{Context, On, Propagator, Reason, Subscriptions};
use crate::state::{Domains, Fact, Mode, Payload, PropagationResult, Var, bits};

/// Distinct tuples of codes, without wildcards.
pub struct Conflicts {
    /// The tuples in lexicographic order, back to back.
    codes: Box<[u32]>,
    arity: usize,
    /// For each column, the most tuples that share a code.
    most_alike: Box<[u64]>,
}

impl Conflicts {
    pub fn new(mut tuples: Vec<&[u32]>, spans: &[usize]) -> Self {
        tuples.sort_unstable();
        tuples.dedup();
        let most_alike = spans.iter().enumerate().map(|(column, &span)| {
            let mut counts = vec![0; span];
            tuples.iter().for_each(|tuple| counts[tuple[column] as usize] += 1);
            counts.into_iter().max().unwrap_or(0)
        });
        Self { most_alike: most_alike.collect(), codes: tuples.concat().into(), arity: spans.len() }
    }

    fn contains(&self, tuple: &[u32]) -> bool {
        let (mut low, mut high) = (0, self.codes.len() / self.arity);
        while low < high {
            let middle = low.midpoint(high);
            match self.codes[middle * self.arity..][..self.arity].cmp(tuple) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return true,
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        false
    }
}

#[derive(Clone)]
pub struct ConflictTable {
    vars: Box<[Var]>,
    conflicts: Arc<Conflicts>,
    tuple: Box<[u32]>,
}

fn first_code(var: Var, domains: &Domains) -> u32 {
    (domains.min(var) - domains.base(var)) as u32
}

impl ConflictTable {
    pub fn new(vars: &[Var], conflicts: Arc<Conflicts>) -> Self {
        Self { vars: vars.into(), conflicts, tuple: vec![0; vars.len()].into() }
    }

    /// Whether some combination of the other columns is allowed with `code`. It counts those it tries.
    fn is_supported(&mut self, column: usize, code: u32, domains: &Domains, tried: &mut u64) -> bool {
        self.tuple.iter_mut().zip(&self.vars).for_each(|(code, &var)| *code = first_code(var, domains));
        self.tuple[column] = code;
        loop {
            *tried += 1;
            if !self.conflicts.contains(&self.tuple) {
                return true;
            }
            let has_advanced = (0..self.vars.len()).rev().filter(|&other| other != column).any(|other| {
                let next = bits::next(domains.words(self.vars[other]), self.tuple[other] as usize + 1);
                self.tuple[other] = next.map_or(first_code(self.vars[other], domains), |next| next as u32);
                next.is_some()
            });
            if !has_advanced {
                return false;
            }
        }
    }
}

impl Propagator for ConflictTable {
    // A value without a support is in no allowed tuple, so no other value relied on it.
    const IDEMPOTENT: bool = true;

    fn subscribe(&self, to: &mut Subscriptions) {
        to.vars(&self.vars, On::Domain);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let combinations = self.vars.iter().fold(1_u64, |product, &var| product.saturating_mul(cx.size(var).into()));
        let mut tried = 0;
        for column in 0..self.vars.len() {
            let var = self.vars[column];
            if combinations <= self.conflicts.most_alike[column] * u64::from(cx.size(var)) {
                let base = cx.base(var);
                cx.retain(var, 0, |domains, value| {
                    self.is_supported(column, (value - base) as u32, domains, &mut tried)
                })?;
                cx.add_ticks(4 * std::mem::take(&mut tried));
            }
        }
        if self.vars.iter().filter(|&&var| !cx.is_fixed(var)).count() <= 1 { cx.mark_entailed() } else { Ok(()) }
    }

    fn explain(&mut self, _: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let pruned = pruned.expect("it fails only by pruning").var;
        self.vars.iter().filter(|&&var| var != pruned).for_each(|&var| why.cite_domain(var));
    }
}
