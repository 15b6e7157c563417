//! The rows that order two times under some conditions, whether those are guards or terms with large coefficients.

use rustc_hash::FxHashMap;

use crate::presolve::model::{Row, WorkingModel};
use crate::presolve::rules::Pass;
use crate::presolve::rules::literals::{is_taken, number_of};
use crate::propagate::linear::Scaled;
use crate::state::{Fact, Var};

/// An order's own literal, and the presences of its two tasks.
const MAX_CONDITIONS: usize = 3;

/// Beyond this, the terms of a row are no times.
const MAX_MAGNITUDE: i128 = 1 << 48;

/// `conditions ⇒ Σ earlier + delay ≤ later`.
pub(super) struct Order {
    /// That of its row.
    pub place: usize,
    /// Sorted.
    pub conditions: Vec<Fact>,
    earlier: Vec<Scaled>,
    delay: i64,
    pub later: Var,
}

/// What must pass between two starts: `lag + delay`.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub lag: Option<Scaled>,
    pub delay: i64,
}

impl Gap {
    pub fn least(self, model: &WorkingModel) -> i64 {
        self.delay + self.lag.map_or(0, |lag| model.variables.ends(lag).0 as i64)
    }
}

pub(super) struct Orders {
    list: Vec<Order>,
    /// The number of each Boolean literal among the conditions, with the place of its order in the list. Sorted.
    by_literal: Vec<(u32, u32)>,
    /// For a variable that an equation makes the sum of two others and a constant, those three.
    ends: FxHashMap<Var, ([Scaled; 2], i64)>,
}

impl Orders {
    pub fn of(model: &WorkingModel, pass: &mut Pass) -> Self {
        let rows = || model.live().filter_map(|(place, constraint)| Some((place, constraint.as_row()?)));
        let list: Vec<Order> = rows().filter_map(|(place, row)| as_order(model, place, row, true)).collect();
        let mut by_literal = Vec::new();
        for (at, order) in (0..).zip(&list) {
            let literals = order.conditions.iter().filter_map(|&fact| number_of(fact, &model.variables));
            by_literal.extend(literals.map(|literal| (literal, at)));
        }
        by_literal.sort_unstable();
        pass.spend(model.constraints.len() + 24 * list.len());
        let ends = rows().take_while(|_| !list.is_empty()).filter_map(|(_, row)| as_end(model, row)).collect();
        Self { list, by_literal, ends }
    }

    /// The literals that are conditions, each once.
    pub fn literals(&self) -> impl Iterator<Item = u32> {
        self.by_literal.chunk_by(|a, b| a.0 == b.0).map(|group| group[0].0)
    }

    pub fn under(&self, literal: u32) -> impl ExactSizeIterator<Item = &Order> + Clone {
        let [first, end] = [literal, literal + 1].map(|key| self.by_literal.partition_point(|entry| entry.0 < key));
        self.by_literal[first..end].iter().map(|entry| &self.list[entry.1 as usize])
    }

    /// The orders that always hold, each as its earlier start, the gap after it, and its later start.
    pub fn precedences(&self, model: &WorkingModel) -> Vec<(Var, Gap, Var)> {
        let mut arcs = Vec::new();
        for order in model.live().filter_map(|(place, constraint)| as_order(model, place, constraint.as_row()?, false))
        {
            let ends = order.earlier.iter().filter_map(|term| self.ends.get(&term.var));
            let starts = order.earlier.iter().chain(ends.flat_map(|(terms, _)| terms)).map(|term| term.var);
            arcs.extend(starts.filter_map(|start| Some((start, self.gap_after(start, &order)?, order.later))));
        }
        arcs
    }

    /// The gap that `order` asks for after `start`, if it speaks of that start or of its end.
    pub fn gap_after(&self, start: Var, order: &Order) -> Option<Gap> {
        let own = Scaled { var: start, coefficient: 1 };
        let gap = |terms: &[Scaled], delay: i64| {
            terms.contains(&own).then(|| Gap { lag: terms.iter().copied().find(|&term| term != own), delay })
        };
        gap(&order.earlier, order.delay).or_else(|| {
            let [Scaled { var: end, coefficient: 1 }] = order.earlier[..] else { return None };
            self.ends.get(&end).and_then(|(terms, constant)| gap(terms, order.delay + constant))
        })
    }
}

fn as_order(model: &WorkingModel, place: usize, row: &Row, is_conditional: bool) -> Option<Order> {
    let variables = &model.variables;
    let is_time = |term: &&Scaled, coefficient| term.coefficient == coefficient && !variables.is_boolean(term.var);
    if !row.is_one_sided() || row.terms.len() > 3 + MAX_CONDITIONS {
        return None;
    }
    let later = row.terms.iter().find(|term| is_time(term, -1))?.var;
    let excess = variables.range(&row.terms).1 - i128::from(row.max);
    let is_switch = |term: &Scaled| variables.is_boolean(term.var) && i128::from(term.coefficient.abs()) >= excess;
    if is_conditional != (row.guard != Fact::TRUE || row.terms.iter().any(is_switch))
        || variables.total_magnitude(&row.terms) > MAX_MAGNITUDE
    {
        return None;
    }
    let (switches, earlier): (Vec<Scaled>, Vec<Scaled>) =
        row.terms.iter().filter(|term| term.var != later).partition(|term| is_switch(term));
    let mut conditions: Vec<Fact> = switches.iter().map(|&term| is_taken(term, variables)).collect();
    conditions.extend((row.guard != Fact::TRUE).then(|| model.simplify(row.guard)));
    conditions.sort_unstable();
    conditions.dedup();
    let is_lag = |term: &Scaled| term.coefficient > 0 || variables.is_boolean(term.var);
    let is_order = earlier.len() <= 2 && earlier.iter().all(is_lag) && conditions.len() <= MAX_CONDITIONS;
    let delay = variables.range(&switches).1 - i128::from(row.max);
    (is_order && excess > 0 && delay.abs() <= MAX_MAGNITUDE && conditions.iter().all(|fact| fact.var != Var::ZERO))
        .then_some(Order { place, conditions, earlier, delay: delay as i64, later })
}

fn as_end(model: &WorkingModel, row: &Row) -> Option<(Var, ([Scaled; 2], i64))> {
    let terms = <[Scaled; 3]>::try_from(&row.terms[..]).ok().filter(|_| row.is_equation())?;
    let sign = terms.iter().map(|term| term.coefficient.signum()).sum::<i64>();
    let end = terms.iter().position(|term| term.coefficient == -sign)?;
    let part =
        |step: usize| Scaled { coefficient: sign * terms[(end + step) % 3].coefficient, ..terms[(end + step) % 3] };
    let is_modest = model.variables.total_magnitude(&terms) + i128::from(row.max.abs()) <= MAX_MAGNITUDE;
    (sign.abs() == 1 && is_modest).then(|| (terms[end].var, ([part(1), part(2)], -sign * row.max)))
}
