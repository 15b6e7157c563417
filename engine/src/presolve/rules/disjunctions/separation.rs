//! How far apart two tasks are sure to be without any disjunction: by their bounds, or by a chain of precedences.
//!
//! Models leave such pairs out, and flatteners drop them, so a machine is a clique only once they are counted in.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::exclusions::Task;
use super::orders::{Gap, Orders};
use crate::presolve::consequences::Consequences;
use crate::presolve::model::WorkingModel;
use crate::state::Var;

/// The most starts that are looked for behind one task.
const MAX_SUCCESSORS: usize = 256;

pub(super) struct Separation {
    /// The precedences that always hold, by their earlier start.
    arcs: Vec<(Var, Gap, Var)>,
    consequences: Consequences,
    known: FxHashMap<Task, FxHashMap<Var, i64>>,
    ticks: u64,
}

impl Separation {
    pub fn new(model: &WorkingModel, orders: &Orders, budget: u64) -> Self {
        let mut arcs = orders.precedences(model);
        arcs.sort_by_key(|arc| arc.0);
        Self { arcs, consequences: Consequences::new(model, budget), known: FxHashMap::default(), ticks: 0 }
    }

    pub fn ticks(&self) -> u64 {
        self.ticks + self.consequences.ticks()
    }

    /// A delay such that `start + lag + delay ≤ later` whenever `task` is present.
    pub fn delay(&mut self, task: Task, later: Var, model: &mut WorkingModel) -> i64 {
        if !self.known.contains_key(&task) {
            let successors = self.successors(task, model);
            self.ticks += 8 * successors.len() as u64;
            self.known.insert(task, successors);
        }
        self.ticks += 4;
        let by_bounds = model.bounds(later).min - model.bounds(task.start).max - greatest_lag(task, model);
        self.known[&task].get(&later).map_or(by_bounds, |&delay| delay.max(by_bounds))
    }

    fn successors(&mut self, task: Task, model: &mut WorkingModel) -> FxHashMap<Var, i64> {
        let arcs_from = |start: Var| {
            let first = self.arcs.partition_point(|arc| arc.0 < start);
            self.arcs[first..].iter().take_while(move |arc| arc.0 == start).take(MAX_SUCCESSORS)
        };
        let mut queue = VecDeque::new();
        for &(_, gap, later) in arcs_from(task.start) {
            let delay = match gap.lag {
                lag if lag == task.lag => gap.delay,
                None => gap.delay - greatest_lag(task, model),
                Some(lag) => {
                    let value =
                        self.consequences.given(&[task.presence], model, |it, model| it.value_of(lag.var, model));
                    let least = value.flatten().map_or(gap.least(model), |value| gap.delay + lag.coefficient * value);
                    least - greatest_lag(task, model)
                }
            };
            queue.push_back((later, delay));
        }
        let mut found = FxHashMap::default();
        while let Some((start, delay)) = queue.pop_front().filter(|_| found.len() < MAX_SUCCESSORS) {
            let best = found.insert(start, delay);
            if let Some(best) = best {
                found.insert(start, delay.max(best));
            } else {
                queue.extend(arcs_from(start).map(|&(_, gap, later)| (later, delay + gap.least(model))));
            }
        }
        found
    }
}

fn greatest_lag(task: Task, model: &WorkingModel) -> i64 {
    task.lag.map_or(0, |lag| model.variables.ends(lag).1 as i64)
}
