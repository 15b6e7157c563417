//! The tasks on the machines and resources of a model, and which of them move as one.

use rustc_hash::FxHashMap;

use crate::improve::scheduling::project::Setups;
use crate::load::Presolved;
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

pub fn has_tasks(model: &Presolved) -> bool {
    let mut globals = model.constraints.iter().filter_map(|constraint| constraint.as_global());
    globals.any(|global| matches!(global, Global::NoOverlap { dimensions: 1, .. } | Global::Cumulative { .. }))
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
