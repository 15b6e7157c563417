//! Tasks whose starts are views of one variable, and so move as one shape.
//!
//! Timetabling pushes each task alone, so it cannot see that two of them need room at once, and search would try their
//! start value by value. Cutting the shape into upright slices gives tasks that need what the shape needs.

use std::cmp::Reverse;

use super::task::Task;
use crate::state::{Bounds, Fact, Var, View};

/// Tasks that use no more than `tasks` do, the tallest first, in which those that are tied and overlap are stacked.
/// `None` if there are no such tasks. The results are redundant, and shorter ones lose compulsory parts.
pub fn stack_tied(tasks: &[Task], bounds: impl Fn(Var) -> Bounds) -> Option<Vec<Task>> {
    let least = |view: View| view.within(bounds(view.var)).min;
    let mut tasks = tasks.to_vec();
    tasks.sort_by_key(|task| task.start.var);
    let (mut stacked, mut has_stacked) = (Vec::new(), false);
    for group in tasks.chunk_by(|a, b| a.start.var == b.start.var && !a.start.is_constant()) {
        let parts = group.iter().filter(|task| task.presence == Fact::TRUE);
        let parts = parts.map(|task| (task.start.offset, least(task.length), least(task.height)));
        let parts: Vec<_> = parts.filter(|&(_, length, height)| length > 0 && height > 0).collect();
        let slices = slice(&parts);
        let running: i64 = slices.iter().map(|slice| slice.1).sum();
        if running == parts.iter().map(|part| part.1).sum::<i64>() {
            stacked.extend(group);
            continue;
        }
        has_stacked = true;
        let var = group[0].start.var;
        stacked.extend(slices.into_iter().map(|(offset, length, height)| Task {
            start: View::shifted(var, offset),
            end: View::shifted(var, offset + length),
            length: View::shifted(Var::ZERO, length),
            height: View::shifted(Var::ZERO, height),
            presence: Fact::TRUE,
        }));
    }
    stacked.sort_by_key(|task| Reverse(least(task.height)));
    has_stacked.then_some(stacked)
}

/// The stretches of constant positive load under `parts`. Each of both is an offset, a length and a height.
fn slice(parts: &[(i64, i64, i64)]) -> Vec<(i64, i64, i64)> {
    let steps = parts.iter().flat_map(|&(offset, length, height)| [(offset, height), (offset + length, -height)]);
    let mut steps: Vec<_> = steps.collect();
    steps.sort_unstable();
    let mut load = 0;
    let stretches = steps.windows(2).map(|pair| {
        load += pair[0].1;
        (pair[0].0, pair[1].0 - pair[0].0, load)
    });
    stretches.filter(|&(_, length, load)| length > 0 && load > 0).collect()
}
