//! Splits a table into parts that share no customer.
//!
//! Parts are made one after the other, so the worst of them decides. Only the worst is searched, and only until it is
//! proved or no longer the worst.

use std::collections::BinaryHeap;

use impasse_formats::stacks::Table;

use super::meter::{Budget, Counters};
use super::run::{Goal, Run};
use super::subproblem::Subproblem;
use super::{Options, Outcome};

struct Part {
    /// The numbers of its products in the whole table.
    products: Vec<usize>,
    table: Table,
    order: Vec<usize>,
}

/// Looks for the best order of `table`, as far as `goal` asks.
pub fn optimise(
    table: &Table,
    goal: Goal,
    options: &Options,
    budget: &Budget,
    on_order: &mut dyn FnMut(&Outcome),
) -> Outcome {
    let problem = Subproblem::new(table);
    let groups = problem.connected_products();
    if groups.len() <= 1 {
        return Run::new(problem, goal, options, budget, on_order).search(None);
    }
    let mut whole = Outcome { order: Vec::new(), stacks: 0, bound: goal.bound, counters: Counters::default() };
    let (mut parts, mut worst_first) = (Vec::new(), BinaryHeap::new());
    for products in groups {
        let (table, any_order) = (problem.restrict(&products), Goal { enough: usize::MAX, ..goal });
        let first = Run::new(Subproblem::new(&table), any_order, options, budget, &mut |_| {}).search(None);
        (whole.stacks, whole.bound) = (whole.stacks.max(first.stacks), whole.bound.max(first.bound));
        worst_first.push((first.stacks, parts.len()));
        parts.push(Part { products, table, order: first.order });
    }
    let unordered = Vec::from_iter((0..table.products()).filter(|&product| problem.customers_of[product].is_empty()));
    let join = |parts: &[Part], changed: usize, its_order: &[usize]| {
        let orders = parts.iter().enumerate().flat_map(|(index, part)| {
            (if index == changed { its_order } else { &part.order }).iter().map(|&product| part.products[product])
        });
        Vec::from_iter(orders.chain(unordered.iter().copied()))
    };
    whole.order = join(&parts, 0, &parts[0].order);
    on_order(&whole);

    while let Some((stacks, worst)) = worst_first.pop() {
        let ceiling = stacks.min(goal.ceiling);
        if whole.bound >= ceiling || budget.is_spent() {
            break;
        }
        let runner_up = worst_first.peek().map_or(0, |&(stacks, _)| stacks);
        let goal = Goal { ceiling, bound: whole.bound, enough: runner_up.min(ceiling - 1) };
        let mut report = |so_far: &Outcome| {
            let stacks = so_far.stacks.max(runner_up);
            if stacks < whole.stacks {
                (whole.order, whole.stacks, whole.bound) = (join(&parts, worst, &so_far.order), stacks, so_far.bound);
                on_order(&whole);
            }
        };
        let part = &parts[worst];
        let outcome =
            Run::new(Subproblem::new(&part.table), goal, options, budget, &mut report).search(Some(&part.order));
        whole.bound = outcome.bound;
        whole.counters.add(&outcome.counters);
        worst_first.push((outcome.stacks, worst));
        parts[worst].order = outcome.order;
    }
    whole
}
