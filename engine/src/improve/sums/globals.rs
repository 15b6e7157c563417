//! Global constraints as sums. A kind that is not named here is left out.

use super::expression::Expression;
use super::function::{Formula, Function};
use super::translation::Translator;
use crate::presolve::model::Global;
use crate::propagate::counting::Quota;
use crate::state::{Fact, View};

impl Translator {
    pub(super) fn post_global(&mut self, global: &Global) -> Option<()> {
        match *global {
            Global::Member { holds, var, ref runs } => {
                let beyond = |end: i64| var.at_least(end.saturating_add(1));
                let steps = runs.iter().flat_map(|run| [(1, var.at_least(run.min)), (-1, beyond(run.max))]);
                self.post_zero(&Expression::weighted(steps).plus_fact(-1, holds))
            }
            Global::AllDifferent { ref terms, ref except } => self.post_all_different(terms, except),
            Global::Count { ref facts, quota } => self.post_quota(Expression::count(facts.iter().copied()), quota),
            Global::Occurrences { ref vars, ref quotas } => {
                self.afford(vars.len() * quotas.len())?;
                let count = |value| Expression::count(vars.iter().map(|var| var.is(value)));
                quotas.iter().try_for_each(|&(value, quota)| self.post_quota(count(value), quota))
            }
            Global::BinPacking { ref items, ref loads, first_bin } => {
                self.afford(items.len() * loads.len())?;
                let content = |bin| Expression::weighted(items.iter().map(|item| (item.size, item.bin.is(bin))));
                (first_bin..).zip(loads).try_for_each(|(bin, &load)| self.post_zero(&content(bin).plus(-1, load)))
            }
            Global::Inverse { ref first, first_start, ref second, second_start } => {
                self.afford(2 * first.len() * second.len())?;
                let least = (first.len() == second.len()).then_some(0);
                for (i, x) in (first_start..).zip(first) {
                    for (j, y) in (second_start..).zip(second) {
                        self.post(&Expression::weighted([(1, x.is(j)), (-1, y.is(i))]), least, Some(0))?;
                    }
                }
                Some(())
            }
            Global::NotAllEqual { ref vars } => {
                let output = self.model.new_var(2, vars.len().max(2) as i64);
                let formula = Formula::DistinctValues { except: Vec::new() };
                self.post_function(Function { formula, inputs: vars.clone(), output })
            }
            // Rows say the same.
            Global::Knapsack { .. } | Global::NetworkFlow { .. } | Global::WeightedPath { .. } => Some(()),
            _ => None,
        }
    }

    fn afford(&self, terms: usize) -> Option<()> {
        (terms < self.terms_left).then_some(())
    }

    fn post_quota(&mut self, count: Expression, Quota { least, most }: Quota) -> Option<()> {
        if least == most {
            return self.post_zero(&count.plus(-1, least));
        }
        if self.model.is_fixed(least) && self.model.is_fixed(most) {
            return self.post(&count, Some(self.model.bounds(least).min), Some(self.model.bounds(most).max));
        }
        self.post(&count.clone().plus(-1, least), Some(0), None)?;
        self.post(&count.plus(-1, most), None, Some(0))
    }

    /// One sum for each value, so that each has a weight of its own.
    pub(super) fn post_all_different(&mut self, terms: &[View], except: &[i64]) -> Option<()> {
        let sizes = terms.iter().map(|term| self.model.domain(term.var).size());
        self.afford(usize::try_from(sizes.fold(0, u64::saturating_add)).ok()?)?;
        let takers = |term: &View| {
            let term = *term;
            self.model.domain(term.var).values().map(move |value| (term.value_at(value), term.var.is(value)))
        };
        let mut takers: Vec<(i64, Fact)> = terms.iter().flat_map(takers).collect();
        takers.sort_unstable();
        let mut shared = takers.chunk_by(|a, b| a.0 == b.0).filter(|same| !except.contains(&same[0].0));
        shared.try_for_each(|same| self.post(&Expression::count(same.iter().map(|taker| taker.1)), None, Some(1)))
    }
}
