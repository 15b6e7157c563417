//! Recursive model rotation, after Belov and Marques-Silva, on the naive checker.
//!
//! An assignment that violates one constraint of the core alone shows that it is needed. Changing one of that
//! constraint's variables often violates just one other, which is then needed too, with no search at all.

use impasse_formats::model::{Constraint, Model, VarId};

use crate::propagate::Watchdog;

/// The most values tried on each side of a variable's own.
const MOST_VALUES: i64 = 512;

/// Rotating from one constraint may cost this many checks of the whole core, which is less than solving it would.
const EFFORT: usize = 50;
/// What it may cost besides, so that small cores are rotated in full.
const LEAST_EFFORT: usize = 10_000;

/// The scopes of a model's constraints, the constraints of its variables, and what a check of each costs.
pub struct Graph {
    pub scopes: Vec<Vec<VarId>>,
    pub constraints: Vec<Vec<u32>>,
    costs: Vec<usize>,
}

impl Graph {
    /// `None` if the watchdog expires first.
    pub fn new(model: &Model, watchdog: &Watchdog) -> Option<Self> {
        let mut graph =
            Self { scopes: Vec::new(), constraints: vec![Vec::new(); model.var_count()], costs: Vec::new() };
        for (index, constraint) in model.constraints().enumerate() {
            if index % 1024 == 0 && watchdog.has_expired() {
                return None;
            }
            let scope = model.scope(index);
            scope.iter().for_each(|var| graph.constraints[var.index()].push(index as u32));
            let cells = match constraint {
                Constraint::Extension { table, .. } | Constraint::Regular { transitions: table, .. } => {
                    model.table(table).cells.len()
                }
                _ => 0,
            };
            graph.costs.push(1 + scope.len() + cells / 16);
            graph.scopes.push(scope);
        }
        Some(graph)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Dropped,
    Open,
    Needed,
}

/// What is left to do, on a stack.
enum Step {
    /// Try changes to each variable of the one violated constraint.
    RotateFrom(u32),
    Assign(VarId, i64),
}

/// Marks as needed `violated`, the only constraint of the core that `values` violates, and all that follow from it.
pub fn rotate(
    model: &Model,
    graph: &Graph,
    violated: u32,
    mut values: Vec<i64>,
    standings: &mut [Standing],
    watchdog: &Watchdog,
) {
    let in_core = standings.iter().zip(&graph.costs).filter(|&(&standing, _)| standing != Standing::Dropped);
    let effort = LEAST_EFFORT + EFFORT * in_core.map(|(_, cost)| cost).sum::<usize>();
    standings[violated as usize] = Standing::Needed;
    let mut steps = vec![Step::RotateFrom(violated)];
    while let Some(step) = steps.pop() {
        let from = match step {
            Step::RotateFrom(from) => from,
            Step::Assign(var, value) => {
                values[var.index()] = value;
                continue;
            }
        };
        let mut spent = 0;
        for &var in &graph.scopes[from as usize] {
            let old = values[var.index()];
            for value in other_values(model, var, old) {
                if spent > effort || watchdog.has_expired() {
                    break;
                }
                values[var.index()] = value;
                let others = graph.constraints[var.index()].iter().copied().filter(|&other| other != from);
                let in_core = others.filter(|&other| standings[other as usize] != Standing::Dropped);
                let mut violations = [from].into_iter().chain(in_core).filter(|&index| {
                    spent += graph.costs[index as usize];
                    !model.satisfies(model.constraint(index as usize), &values)
                });
                let first = violations.next().filter(|&first| standings[first as usize] == Standing::Open);
                if let Some(only) = first.filter(|_| violations.next().is_none()) {
                    standings[only as usize] = Standing::Needed;
                    steps.extend([Step::Assign(var, old), Step::RotateFrom(only), Step::Assign(var, value)]);
                }
            }
            values[var.index()] = old;
        }
    }
}

/// The values to try in place of `old`: the rest of a modest domain, or else the nearest.
fn other_values(model: &Model, var: VarId, old: i64) -> Vec<i64> {
    let domain = model.domain(var);
    if domain.size() <= 2 * MOST_VALUES as u64 {
        return domain.values().filter(|&value| value != old).collect();
    }
    let nearby = (1..=MOST_VALUES).flat_map(|step| [old.checked_sub(step), old.checked_add(step)]).flatten();
    nearby.filter(|&value| domain.contains(value)).collect()
}
