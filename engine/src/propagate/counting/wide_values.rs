//! `nValues` on domains of any width.
//!
//! The lower bound is the largest family of variables with disjoint ranges. The upper bound discounts each fixed
//! variable that repeats a value or takes an exception. Both are exact once everything is fixed.

use std::sync::Arc;

use crate::propagate::{Context, On, Priority, Propagator, Subscriptions};
use crate::state::{Bounds, Domains, Fact, Mode, PropagationResult, Var};

/// Bounds follow only ranges up to this span. A wider one could shrink in step with them, one value at a time.
const MAX_FOLLOWED: u64 = 1 << 10;

#[derive(Clone)]
pub struct WideValues {
    vars: Arc<[Var]>,
    except: Arc<[i64]>,
    result: Var,
    /// The variables that can take no exception, by increasing maximum.
    counted: Vec<(Bounds, Var)>,
    family: Vec<(Bounds, Var)>,
    /// The distinct values of the fixed variables, and the exceptions.
    spent: Vec<i64>,
}

impl WideValues {
    /// `except` has no repeats.
    pub fn new(vars: &[Var], except: &[i64], result: Var) -> Self {
        let (counted, family, spent) = Default::default();
        Self { vars: vars.into(), except: except.into(), result, counted, family, spent }
    }

    fn cite_counted(&self, var: Var, facts: &mut Vec<Fact>) {
        facts.extend(self.except.iter().map(|&value| var.is_not(value)));
    }

    fn cite_family(&self, facts: &mut Vec<Fact>) {
        for &(bounds, var) in &self.family {
            facts.extend([var.at_least(bounds.min), var.at_most(bounds.max)]);
            self.cite_counted(var, facts);
        }
    }

    fn bound_below(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let counted = self.vars.iter().filter(|&&var| self.except.iter().all(|&value| !cx.contains(var, value)));
        self.counted.clear();
        self.counted.extend(counted.map(|&var| (cx.bounds(var), var)));
        self.counted.sort_unstable_by_key(|&(bounds, var)| (bounds.max, bounds.span(), var));
        self.family.clear();
        for &(bounds, var) in &self.counted {
            if self.family.last().is_none_or(|last| last.0.max < bounds.min) {
                self.family.push((bounds, var));
            }
        }
        let size = self.family.len() as i64;
        if size > cx.min(self.result) {
            let payload = cx.because(|_, facts| self.cite_family(facts));
            cx.raise(self.result, size, payload)?;
        }
        if size < cx.max(self.result) {
            return Ok(());
        }
        // Every value lies in a range of the family, and each variable meets at least one of those.
        for &(bounds, var) in &self.counted {
            let first = self.family[self.family.partition_point(|member| member.0.max < bounds.min)].0;
            let last = self.family[self.family.partition_point(|member| member.0.min <= bounds.max) - 1].0;
            let moves =
                [(var.at_least(bounds.min), var.at_least(first.min)), (var.at_most(bounds.max), var.at_most(last.max))];
            for ((old, new), range) in moves.into_iter().zip([first, last]) {
                if range.span() <= MAX_FOLLOWED && !cx.holds(new) {
                    let payload = cx.because(|_, facts| {
                        facts.extend([old, self.result.at_most(size)]);
                        self.cite_counted(var, facts);
                        self.cite_family(facts);
                    });
                    cx.enforce(new, payload)?;
                }
            }
        }
        Ok(())
    }

    fn bound_above(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        self.spent.clear();
        self.spent.extend(self.vars.iter().filter_map(|&var| cx.value(var)));
        let open = self.vars.len() - self.spent.len();
        self.spent.extend(self.except.iter());
        self.spent.sort_unstable();
        self.spent.dedup();
        let most = (open + self.spent.len() - self.except.len()) as i64;
        let cite_fixed = |domains: &Domains, facts: &mut Vec<Fact>| {
            facts.extend(self.vars.iter().filter_map(|&var| domains.value(var).map(|value| var.is(value))));
        };
        if most < cx.max(self.result) {
            let payload = cx.because(cite_fixed);
            // If the result is in the list, this may fix one more variable, which the next run counts.
            return cx.lower(self.result, most, payload);
        }
        if most > cx.min(self.result) {
            return Ok(());
        }
        let mut given = None;
        for &var in self.vars.iter() {
            if cx.is_fixed(var) {
                continue;
            }
            cx.add_ticks(self.spent.len() as u64 / 4);
            for &value in &self.spent {
                if cx.contains(var, value) {
                    let payload = *given.get_or_insert_with(|| {
                        cx.because(|domains, facts| {
                            facts.push(self.result.at_least(most));
                            cite_fixed(domains, facts);
                        })
                    });
                    cx.remove(var, value, payload)?;
                }
            }
        }
        Ok(())
    }
}

impl Propagator for WideValues {
    const PRIORITY: Priority = Priority::Slow;

    fn subscribe(&self, to: &mut Subscriptions) {
        to.vars(&self.vars, if self.except.is_empty() { On::Bounds } else { On::Domain });
        to.var(self.result, On::Bounds);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        cx.add_ticks(2 * self.vars.len() as u64);
        self.bound_below(cx)?;
        self.bound_above(cx)
    }
}
