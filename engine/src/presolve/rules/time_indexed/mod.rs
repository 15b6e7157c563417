//! Resources that a model spells out time by time, as sums of Booleans that say which tasks are running.
//!
//! Rows whose weights agree suggest a resource. That is only a guess: what the resource may hold at each time is then
//! *derived* from the rows, and where that is less than elsewhere, a fixed task takes up the difference. So it holds
//! however the rows were tightened, and a capacity may vary. The rows stay.

mod loads;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use self::loads::{Load, Loads, MAX_AMOUNT, Task};
use super::Pass;
use crate::presolve::model::{Demand, Global, Interval, Supported, WorkingModel};
use crate::state::Fact;

/// Fewer rows than this that agree are a coincidence.
const MIN_ROWS: usize = 3;

/// The most times for each row that a resource may span.
const MAX_TIMES_PER_ROW: usize = 8;

struct Resource {
    /// By the number of the task.
    heights: BTreeMap<usize, i64>,
    row_count: usize,
}

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let Loads { tasks, mut rows } = Loads::of(model, pass);
    rows.sort_by_key(|row| Reverse(row.terms.len()));
    let mut resources: Vec<Resource> = Vec::new();
    for row in &rows {
        pass.spend(4 * row.terms.len() * (1 + resources.len()));
        if pass.is_spent() {
            return Ok(0);
        } else if !resources.iter_mut().any(|resource| resource.absorbs(row)) && row.terms.len() > 2 {
            resources.push(Resource { heights: row.terms.iter().copied().collect(), row_count: 1 });
        }
    }
    let mut changes = 0;
    for resource in resources.iter().filter(|resource| resource.row_count >= MIN_ROWS) {
        if !pass.is_spent() && resource.post(model, &tasks, &rows, pass)? {
            changes += resource.row_count;
        }
    }
    model.forget_definitions();
    Ok(changes)
}

impl Resource {
    /// Takes in the tasks of `row`, if most are known and their weights are their heights on one scale. Its greatest
    /// weights may have been cut down.
    fn absorbs(&mut self, row: &Load) -> bool {
        let known = || row.terms.iter().filter_map(|&(task, weight)| Some((*self.heights.get(&task)?, weight)));
        let Some((height, weight)) = known().min() else { return false };
        let (scale, greatest) = (height / weight, row.terms.iter().map(|term| term.1).max().unwrap_or(0));
        let agrees =
            |(height, weight): (i64, i64)| height == scale * weight || (weight == greatest && height > scale * weight);
        let is_alike = (1..=MAX_AMOUNT / greatest).contains(&scale)
            && 2 * known().count() > row.terms.len()
            && known().all(agrees);
        if is_alike {
            row.terms.iter().for_each(|&(task, weight)| _ = self.heights.entry(task).or_insert(scale * weight));
            self.row_count += 1;
        }
        is_alike
    }

    /// The height that `row` keeps off the resource, of that of all the tasks that may run at its time.
    ///
    /// Tasks whose weights add up to the row's excess must stay away, and each brings at least its share of this.
    fn relief(&self, row: &Load) -> i128 {
        let own =
            || row.terms.iter().filter_map(|&(task, weight)| Some((*self.heights.get(&task)?, i128::from(weight))));
        let excess = own().map(|(_, weight)| weight).sum::<i128>() - row.capacity;
        let reliefs =
            own().take_while(|_| excess > 0).map(|(height, weight)| i128::from(height) * excess / weight.min(excess));
        reliefs.min().unwrap_or(0)
    }

    fn post(&self, model: &mut WorkingModel, tasks: &[Task], rows: &[Load], pass: &mut Pass) -> Supported<bool> {
        let spans = self.heights.iter().map(|(&task, &height)| (tasks[task].span(model), height));
        let spans: Vec<_> = spans.collect();
        let first = spans.iter().map(|(span, _)| span.start).min().expect("there are tasks");
        let count = spans.iter().map(|(span, _)| span.end - first).max().expect("there are tasks") as usize;
        if count > MAX_TIMES_PER_ROW * self.row_count || self.heights.keys().all(|&task| tasks[task].length == 1) {
            return Ok(false);
        }
        let (mut reliefs, mut origins) = (vec![0; count], Vec::new());
        for row in rows {
            pass.spend(4 * row.terms.len());
            let (relief, best) = (self.relief(row), reliefs.get_mut((row.time - first) as usize));
            if let Some(best) = best.filter(|best| relief > **best) {
                *best = relief;
                origins.push(model.provenance.of(row.place));
            }
        }
        pass.spend(count * spans.len());
        let demand = |time: i64| spans.iter().filter(|(span, _)| span.contains(&time)).map(|it| it.1).sum::<i64>();
        let peaks: Vec<i64> =
            (first..).zip(&reliefs).map(|(time, &relief)| (i128::from(demand(time)) - relief).max(0) as i64).collect();
        let limit = *peaks.iter().max().expect("there are times");
        // Where no row binds, the tasks cannot reach the limit anyway.
        let gaps: Vec<i64> =
            peaks.iter().zip(&reliefs).map(|(&peak, &relief)| if relief > 0 { limit - peak } else { 0 }).collect();
        let mut users: Vec<(Task, i64)> = self.heights.iter().map(|(&task, &height)| (tasks[task], height)).collect();
        let mut time = first;
        for run in gaps.chunk_by(|a, b| a == b) {
            let length = run.len() as i64;
            if run[0] > 0 {
                users.push((Task { start: model.constant(time)?, presence: Fact::TRUE, length }, run[0]));
            }
            time += length;
        }
        let demand = |(Task { start, presence, length }, height): (Task, i64)| {
            let interval = Interval { start, length: model.constant(length)?, end: None, presence };
            Ok(Demand { interval, height: model.constant(height)? })
        };
        let demands: Vec<Demand> = users.into_iter().map(demand).collect::<Supported<_>>()?;
        let limit = model.constant(limit)?;
        let is_posted = !origins.is_empty() && model.variables.suit_propagators(&demands, limit);
        if is_posted {
            model.origin = model.provenance.union(origins);
            model.global(Global::Cumulative { demands, limit });
        }
        Ok(is_posted)
    }
}
