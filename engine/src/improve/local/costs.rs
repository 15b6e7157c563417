//! The cost by variable, and the variables that could be cheaper.

use std::ops::Range;

use super::members::Members;
use crate::improve::sums::{Reading, SumModel, Term};
use crate::state::Var;

pub struct Costs {
    /// For each variable, the positions of its terms in the cost.
    positions: Vec<Range<usize>>,
    /// For each variable with such terms, a value at which they are low, and their total there.
    cheapest: Vec<Option<(i64, i64)>>,
    pub costly: Members,
}

impl Costs {
    pub fn new(model: &SumModel) -> Self {
        const MAX_TRIED: usize = 256;
        let (mut positions, mut cheapest) = (vec![0..0; model.var_count()], vec![None; model.var_count()]);
        let mut start = 0;
        for terms in Term::by_var(&model.cost) {
            let (var, bounds) = (terms[0].var, model.bounds(terms[0].var));
            let named = terms.iter().take(MAX_TRIED).flat_map(|term| match term.reading {
                Reading::Is(value) | Reading::AtLeast(value) => [value, value - 1],
                Reading::Value => [bounds.min; 2],
            });
            let values = named.chain([bounds.min, bounds.max]).map(|value| model.nearest(var, value));
            cheapest[var.index()] = values.map(|value| (value, Term::total(terms, value))).min_by_key(|entry| entry.1);
            positions[var.index()] = start..start + terms.len();
            start += terms.len();
        }
        Self { positions, cheapest, costly: Members::new(model.var_count()) }
    }

    #[inline]
    pub fn terms<'m>(&self, var: Var, model: &'m SumModel) -> &'m [Term] {
        &model.cost[self.positions[var.index()].clone()]
    }

    pub fn cheapest_value(&self, var: Var) -> Option<i64> {
        self.cheapest[var.index()].map(|(value, _)| value)
    }

    /// Hears that `var` has moved to `value`.
    #[inline]
    pub fn note(&mut self, var: Var, value: i64, model: &SumModel) {
        if let Some((_, least)) = self.cheapest[var.index()] {
            self.costly.set(var.index(), Term::total(self.terms(var, model), value) > least);
        }
    }
}
