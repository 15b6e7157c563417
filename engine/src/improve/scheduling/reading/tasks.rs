//! The tasks on the machines and resources of a model, and which of them move as one.

use rustc_hash::FxHashMap;

use crate::improve::scheduling::project::Setups;
use crate::load::{Presolved, Problem};
use crate::presolve::model::{Global, Interval, Row};
use crate::state::Var;

pub struct Task {
    pub interval: Interval,
    /// `None` on a machine.
    pub height: Option<Var>,
    pub resource: usize,
    /// Its position among the tasks of the resource.
    pub kind: usize,
}

/// A resource as the model gives it.
pub struct Supply {
    pub capacity: i64,
    pub setups: Option<Setups>,
}

/// Where a variable lies: `offset` after the start of `node`.
#[derive(Clone, Copy)]
pub struct Anchor {
    pub node: usize,
    pub offset: i64,
}

/// How much the problem is about its tasks, from 0 to 1, going by the part of the user's variables that they name.
pub fn prominence(problem: &Problem) -> f64 {
    /// Each variable of a task may have this many others to go with it, such as its machine or its tardiness.
    const COMPANIONS: usize = 3;
    let Some(model) = &problem.presolved else { return 0.0 };
    let mut named: Vec<Var> = Vec::new();
    for Task { interval, height, .. } in tasks_of(model).0 {
        named.extend([interval.start, interval.length, interval.presence.var].into_iter().chain(height));
    }
    named.retain(|&var| model.variables.fixed_value(var).is_none());
    named.sort_unstable();
    named.dedup();
    (((1 + COMPANIONS) * named.len()) as f64 / problem.primary.len().max(1) as f64).min(1.0)
}

pub fn tasks_of(model: &Presolved) -> (Vec<Task>, Vec<Supply>) {
    let (mut tasks, mut supplies) = (Vec::new(), Vec::new());
    for global in model.constraints.iter().filter_map(|constraint| constraint.as_global()) {
        let resource = supplies.len();
        match global {
            Global::NoOverlap { sides, dimensions: 1, setups, .. } => {
                tasks.extend((0..).zip(sides).map(|(kind, &interval)| Task { interval, height: None, resource, kind }));
                let setups = setups.clone().map(|times| Setups { kinds: sides.len(), times });
                supplies.push(Supply { capacity: 1, setups });
            }
            Global::Cumulative { demands, limit } => {
                tasks.extend(demands.iter().map(|it| Task {
                    interval: it.interval,
                    height: Some(it.height),
                    resource,
                    kind: 0,
                }));
                supplies.push(Supply { capacity: model.variables.bounds(*limit).max, setups: None });
            }
            _ => {}
        }
    }
    (tasks, supplies)
}

/// Numbers nodes from 1 and anchors each open start at one. Starts that equations tie together share it.
pub fn anchor_starts(model: &Presolved, tasks: &[Task]) -> (FxHashMap<Var, Anchor>, usize) {
    let starts =
        || tasks.iter().map(|task| task.interval.start).filter(|&var| model.variables.fixed_value(var).is_none());
    let mut ties: FxHashMap<Var, Vec<(Var, i64)>> = starts().map(|var| (var, Vec::new())).collect();
    for row in model.constraints.iter().filter_map(|constraint| constraint.as_row()).filter(|row| row.is_equation()) {
        let Row { terms, max: distance, .. } = row;
        if let [x, y] = terms[..]
            && (x.coefficient, y.coefficient) == (1, -1)
            && ties.contains_key(&x.var)
            && ties.contains_key(&y.var)
        {
            ties.entry(x.var).or_default().push((y.var, -distance));
            ties.entry(y.var).or_default().push((x.var, *distance));
        }
    }
    let (mut anchors, mut nodes) = (FxHashMap::default(), 1);
    for start in starts() {
        let mut pending = vec![(start, 0_i64)];
        let is_new = !anchors.contains_key(&start);
        while let Some((var, offset)) = pending.pop() {
            anchors.entry(var).or_insert_with(|| {
                pending.extend(ties[&var].iter().map(|&(other, distance)| (other, offset.saturating_add(distance))));
                Anchor { node: nodes, offset }
            });
        }
        nodes += usize::from(is_new);
    }
    (anchors, nodes)
}
