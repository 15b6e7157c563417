//! One list comes before another in lexicographic order. Arc consistent on distinct variables.
//!
//! A column is *tied* once its first variable cannot be less than its second. Only the first column that is not tied
//! is pruned, and strictly so if the columns after it cannot be put in order.

use std::sync::Arc;

use crate::propagate::{Context, Inequalities, On, Propagator, Reason, Subscriptions};
use crate::state::{Bounds, Cell, Cmp, Domains, Fact, Layout, Mode, Payload, PropagationResult, Var};

/// The lowest bit of a payload says that the column was ordered strictly; the others hold the column.
const STRICTLY: Payload = 1;

#[derive(Clone)]
pub struct Lex {
    columns: Arc<[(Var, Var)]>,
    is_strict: bool,
    /// The columns before this one are fixed and equal.
    first_open: Cell,
}

impl Lex {
    /// There is a column, and each has two different variables.
    pub fn new(columns: &[(Var, Var)], is_strict: bool, layout: &mut Layout) -> Self {
        Self { columns: columns.into(), is_strict, first_open: layout.cells([0]).at(0) }
    }

    /// If the columns from `start` on cannot be put in order, the end of those that show it.
    #[inline]
    fn disorder(&self, start: usize, bounds: impl Fn(Var) -> Bounds) -> Option<usize> {
        match self.columns[start..].iter().position(|&(x, y)| bounds(x).min != bounds(y).max) {
            Some(distance) => {
                let (x, y) = self.columns[start + distance];
                (bounds(x).min > bounds(y).max).then_some(start + distance + 1)
            }
            None => self.is_strict.then_some(self.columns.len()),
        }
    }
}

/// Cites that `x` could not be less than `y + gap`.
fn cite_above((x, y): (Var, Var), gap: i64, why: &mut Reason) {
    let max = why.max(y);
    why.cite(y.at_most(max));
    why.cite(x.at_least(max + gap));
}

impl Propagator for Lex {
    const IDEMPOTENT: bool = true;

    fn subscribe(&self, to: &mut Subscriptions) {
        for &(x, y) in self.columns.iter() {
            to.var(x, On::Min);
            to.var(y, On::Max);
        }
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let start = cx.get(self.first_open) as usize;
        for (column, &(x, y)) in self.columns.iter().enumerate().skip(start) {
            if cx.max(x) < cx.min(y) {
                break;
            }
            let (min, max) = (cx.min(x), cx.max(y));
            let is_deciding = min < max || column + 1 == self.columns.len();
            let strictly = is_deciding && self.disorder(column + 1, |var| cx.bounds(var)).is_some();
            let (gap, payload) = (i64::from(strictly), 2 * column as Payload + Payload::from(strictly));
            cx.lower(x, max - gap, payload)?;
            cx.raise(y, min + gap, payload)?;
            if min < max {
                if column != start {
                    cx.set(self.first_open, column as i64);
                }
                return Ok(());
            }
        }
        cx.mark_entailed()
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let (column, gap) = (payload as usize / 2, i64::from(payload & STRICTLY));
        let ((x, y), pruned) = (self.columns[column], pruned.expect("it fails only by pruning"));
        why.cite(if pruned.cmp == Cmp::Le { y.at_most(pruned.value + gap) } else { x.at_least(pruned.value - gap) });
        self.columns[..column].iter().for_each(|&pair| cite_above(pair, 0, why));
        if gap > 0 {
            let end = self.disorder(column + 1, |var| why.bounds(var)).expect("the disorder remains");
            for &(x, y) in &self.columns[column + 1..end] {
                cite_above((x, y), i64::from(why.min(x) > why.max(y)), why);
            }
        }
    }

    fn is_entailed(&self, domains: &Domains) -> bool {
        let deciding = self.columns.iter().find(|&&(x, y)| domains.max(x) != domains.min(y));
        deciding.map_or(!self.is_strict, |&(x, y)| domains.max(x) < domains.min(y))
    }

    fn inequalities(&self, domains: &Domains, found: &mut Inequalities) {
        let column = domains.get(self.first_open) as usize;
        let (x, y) = self.columns[column];
        let is_apart = |&(a, b): &(Var, Var)| a != x && a != y && b != x && b != y;
        if self.columns[..column].iter().all(is_apart) {
            let end = self.disorder(column + 1, |var| domains.bounds(var));
            let strictly = end.is_some_and(|end| self.columns[column + 1..end].iter().all(is_apart));
            found.sum_at_most([(1, x), (-1, y)], -i128::from(strictly));
        }
    }
}
