//! Two opposite orders of which one must hold: by the two values of one Boolean, or by a clause on two.

use super::orders::{Gap, Order, Orders};
use crate::presolve::model::{Constraint, WorkingModel};
use crate::presolve::rules::Pass;
use crate::presolve::rules::literals::{fact_of, number_of};
use crate::state::{Fact, Var};

/// A Boolean with more orders than this on one of its values is no order of two tasks.
const MAX_ORDERS: usize = 64;

/// One way to meet a disjunction: `literal` has the task at `start` come first.
#[derive(Clone, Copy)]
pub(super) struct Way {
    pub literal: Fact,
    /// The place of its row.
    pub row: usize,
    pub start: Var,
    pub gap: Gap,
}

/// If all `conditions` hold, so does the order of one of the two ways.
pub(super) struct Disjunction {
    pub ways: [Way; 2],
    /// At most two.
    pub conditions: Vec<Fact>,
    /// The place of the clause, unless the literals are each other's negations.
    pub clause: Option<usize>,
}

impl Disjunction {
    /// Those of its constraints.
    pub fn places(&self) -> impl Iterator<Item = usize> + use<> {
        self.ways.map(|way| way.row).into_iter().chain(self.clause)
    }
}

pub(super) fn find(model: &WorkingModel, orders: &Orders, pass: &mut Pass) -> Vec<Disjunction> {
    let opposite = |[(first, forth), (second, back)]: [(Fact, &Order); 2]| {
        let way = |literal, order: &Order, start| {
            Some(Way { literal, row: order.place, start, gap: orders.gap_after(start, order)? })
        };
        let ways = [way(first, forth, back.later)?, way(second, back, forth.later)?];
        // With less between them, one of two orders holds anyway: that is a mere reification.
        (ways[0].gap.least(model) + ways[1].gap.least(model) >= 2 && forth.later != back.later).then_some(ways)
    };
    let mut found = Vec::new();
    for number in orders.literals().filter(|number| number % 2 == 1) {
        let (literal, forths, backs) =
            (fact_of(number, &model.variables), orders.under(number), orders.under(number ^ 1));
        if forths.len().max(backs.len()) > MAX_ORDERS {
            continue;
        }
        pass.spend(8 + forths.len() * backs.len());
        for (forth, back) in forths.flat_map(|forth| backs.clone().map(move |back| (forth, back))) {
            let others = forth.conditions.iter().copied().filter(|&fact| fact != literal);
            if others.clone().eq(back.conditions.iter().copied().filter(|&fact| fact != !literal)) {
                let ways = opposite([(literal, forth), (!literal, back)]);
                found.extend(ways.map(|ways| Disjunction { ways, conditions: others.collect(), clause: None }));
            }
        }
    }
    for (place, constraint) in model.live().take_while(|_| orders.literals().next().is_some()) {
        let Constraint::Clause(facts) = constraint else { continue };
        if facts.len() > 4 {
            continue;
        }
        pass.spend(8 * facts.len());
        let with_order = facts.iter().filter_map(|&fact| {
            let mut under = orders.under(number_of(fact, &model.variables)?).take(MAX_ORDERS);
            Some((model.simplify(fact), under.find(|order| order.conditions.len() == 1)?))
        });
        let mut pairs =
            with_order.clone().enumerate().flat_map(|(at, b)| with_order.clone().take(at).map(move |a| [a, b]));
        if let Some(ways) = pairs.find_map(opposite) {
            let others = facts
                .iter()
                .map(|&fact| model.simplify(fact))
                .filter(|&fact| ways.iter().all(|way| way.literal != fact));
            found.push(Disjunction { ways, conditions: others.map(|fact| !fact).collect(), clause: Some(place) });
        }
    }
    found
}
