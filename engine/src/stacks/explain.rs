//! A minimal set of products that alone forces the optimum (§5.1 of Cambazard and Jussien).
//!
//! Leaving products out never raises the optimum. So a product found necessary stays necessary as the set shrinks, and
//! one pass over the products gives a minimal set.

use impasse_formats::stacks::Table;

use super::meter::{Budget, Counters, Meter};
use super::run::Goal;
use super::subproblem::Subproblem;
use super::{Explanation, Method, Options, parts, products};
use crate::Status;

pub fn explain(table: &Table, options: &Options) -> Explanation {
    let budget = Budget::new(options);
    let mut outcome = parts::optimise(table, Goal::OPTIMUM, options, &budget, &mut |_| {});
    let (problem, mut meter) = (Subproblem::new(table), Meter::new(&budget));
    let is_proved = outcome.status() == Status::Optimum;
    let mut kept = problem.essential_products(&mut meter);
    if is_proved && outcome.stacks > 0 && options.method == Method::Exp {
        kept = products::explain(&problem, &kept, outcome.stacks - 1, &mut meter).unwrap_or(kept);
    }
    let candidates = kept.len();

    // Products with few customers are the likeliest to be spare. They go last, where removal starts.
    kept.sort_by_key(|&product| std::cmp::Reverse(problem.customers_of[product].len()));
    let (mut undecided, mut stride) = (kept.len(), 1);
    while is_proved && undecided > 0 && !budget.is_spent() {
        let trial = undecided.saturating_sub(stride)..undecided;
        let rest = problem.restrict(&[&kept[..trial.start], &kept[trial.end..]].concat());
        match needs(&rest, outcome.stacks, options, &budget, &mut meter.counters) {
            Some(true) => {
                (undecided, stride) = (trial.start, 2 * stride);
                kept.drain(trial);
            }
            Some(false) if trial.len() == 1 => (undecided, stride) = (trial.start, 1),
            Some(false) => stride = trial.len() / 2,
            None => break,
        }
    }
    kept.sort_unstable();
    outcome.counters.add(&meter.counters);
    Explanation { outcome, products: kept, is_minimal: is_proved && undecided == 0, candidates }
}

/// Whether `table` needs `stacks` stacks or more, or `None` if the budget runs out.
fn needs(table: &Table, stacks: usize, options: &Options, budget: &Budget, counters: &mut Counters) -> Option<bool> {
    // Any order below `stacks` settles the question, so the search may take it for the best.
    let goal = Goal { ceiling: stacks, bound: stacks.saturating_sub(1), enough: 0 };
    let outcome = parts::optimise(table, goal, options, budget, &mut |_| {});
    counters.add(&outcome.counters);
    (outcome.stacks < stacks).then_some(false).or((outcome.bound >= stacks).then_some(true))
}
