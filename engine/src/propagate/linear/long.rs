//! `guard ⇒ Σ terms ≤ bound` on many terms, with the slack kept up to date. Bounds consistent.
//!
//! A run costs the terms that changed, plus the terms that could ever exceed the slack: those come first.

use std::sync::Arc;

use super::explain;
use super::terms::{self, Scaled, VIOLATED};
use crate::propagate::{Context, Inequalities, Propagator, Reason, Subscriptions};
use crate::state::{Bounds, Cell, CellRange, Domains, Fact, Layout, Mode, Payload, PropagationResult};

#[derive(Clone)]
pub struct LongSum {
    terms: Arc<[Scaled]>,
    /// How much each term could vary at the start, in decreasing order.
    reaches: Arc<[i64]>,
    bound: i64,
    guard: Fact,
    /// The least value of each term, as last seen.
    seen: CellRange,
    slack: Cell,
    /// The terms before this position are fixed.
    first_open: Cell,
}

impl LongSum {
    /// The terms, given with their bounds, are on distinct variables, and no partial sum overflows.
    pub fn new(mut terms: Vec<(Scaled, Bounds)>, bound: i64, guard: Fact, layout: &mut Layout) -> Self {
        let reach = |(term, bounds): &(Scaled, Bounds)| term.coefficient.abs() * (bounds.max - bounds.min);
        terms.sort_by_key(|term| std::cmp::Reverse(reach(term)));
        let (seen, cells) = (layout.cells(terms.iter().map(|_| 0)), layout.cells([bound, 0]));
        let (reaches, terms) = (terms.iter().map(reach).collect(), terms.iter().map(|term| term.0).collect());
        Self { terms, reaches, bound, guard, seen, slack: cells.at(0), first_open: cells.at(1) }
    }

    fn prune(&self, slack: i64, cx: &mut Context<impl Mode>) -> PropagationResult {
        let start = cx.get(self.first_open) as usize;
        let (mut position, mut first_open) = (start, start);
        while self.reaches.get(position).is_some_and(|&reach| reach > slack) {
            let term = self.terms[position];
            let (bounds, weight) = (cx.bounds(term.var), term.coefficient.abs());
            if weight * (bounds.max - bounds.min) > slack {
                term.limit(if weight > slack { 0 } else { slack / weight }, position as Payload, cx)?;
            }
            first_open += usize::from(first_open == position && cx.is_fixed(term.var));
            position += 1;
        }
        cx.add_ticks((position - start) as u64 / 4);
        if first_open != start {
            cx.set(self.first_open, first_open as i64);
        }
        Ok(())
    }
}

impl Propagator for LongSum {
    const IDEMPOTENT: bool = true;

    fn subscribe(&self, to: &mut Subscriptions) {
        self.terms.iter().for_each(|term| to.track(term.var, term.rise()));
        to.fact(self.guard);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let is_active = self.guard == Fact::TRUE || cx.holds(self.guard);
        if !is_active && cx.holds(!self.guard) {
            return cx.mark_entailed();
        }
        let mut slack = cx.get(self.slack);
        while let Some(position) = cx.next_fired() {
            let term = self.terms[position];
            let least = term.coefficient * term.ends(cx.bounds(term.var)).0;
            slack -= least - cx.get(self.seen.at(position));
            cx.set(self.seen.at(position), least);
            cx.add_ticks(1);
        }
        cx.set(self.slack, slack);
        match (slack < 0, is_active) {
            (true, true) => cx.fail(VIOLATED),
            (true, false) => cx.enforce(!self.guard, VIOLATED),
            (false, true) => self.prune(slack, cx),
            (false, false) => Ok(()),
        }
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        explain::explain(&self.terms, self.bound.into(), self.guard, payload, pruned, why);
    }

    fn is_entailed(&self, domains: &Domains) -> bool {
        terms::is_entailed(&self.terms, self.bound.into(), self.guard, domains)
    }

    fn inequalities(&self, domains: &Domains, found: &mut Inequalities) {
        terms::inequalities(&self.terms, self.bound.into(), self.guard, domains, found);
    }
}
