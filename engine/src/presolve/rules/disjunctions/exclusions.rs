//! From disjunctions to the graph of the tasks that exclude each other. A task on two machines is two nodes.

use impasse_formats::model::Domain;
use rustc_hash::FxHashMap;

use super::pairs::Disjunction;
use crate::presolve::model::{Constraint, WorkingModel, intersection};
use crate::presolve::occurrences::Occurrences;
use crate::presolve::rules::Pass;
use crate::propagate::linear::Scaled;
use crate::state::{Fact, Var, View};

/// The most machines that two tasks may have in common.
const MAX_MACHINES: u64 = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Task {
    pub start: Var,
    pub lag: Option<Scaled>,
    pub presence: Fact,
}

/// Two tasks in increasing order, each with the delay that it asks for before the other.
pub(super) struct Edge {
    pub tasks: [u32; 2],
    pub delays: [i64; 2],
    pub disjunction: usize,
}

/// The two variables that are equal exactly when `fact` holds, the second with an offset.
fn equality_behind(fact: Fact, model: &WorkingModel, occurrences: &Occurrences) -> Option<[View; 2]> {
    // A fact that many constraints share is a presence.
    let uses = Some(occurrences.of(fact.var.index())).filter(|uses| uses.len() <= 2 * MAX_MACHINES as usize)?;
    let constraints = uses.iter().filter_map(|&place| model.constraints[place as usize].as_ref());
    let has_clause = |mut wanted: [Fact; 3]| {
        wanted.sort_unstable();
        constraints.clone().any(|other| matches!(other, Constraint::Clause(facts) if facts[..] == wanted))
    };
    constraints.clone().find_map(|constraint| match *constraint {
        Constraint::Equal { holds, x, y, offset } if holds == fact => Some([x.into(), View::shifted(y, offset)]),
        // Between two machines, equality is spelt in four clauses.
        Constraint::Clause(ref facts) if facts.len() == 3 && facts.contains(&fact) => {
            let others = facts.iter().copied().filter(|&other| other != fact);
            let [a, b] = others
                .filter(|other| model.variables.is_boolean(other.var) && model.simplify(*other) == *other)
                .collect::<Vec<_>>()[..]
            else {
                return None;
            };
            let is_whole = [[fact, !a, !b], [!fact, a, !b], [!fact, !a, b]].into_iter().all(has_clause);
            let offset = model.bounds(a.var).min - model.bounds(b.var).min;
            (is_whole && a.cmp == b.cmp && a.var != b.var).then_some([a.var.into(), View::shifted(b.var, offset)])
        }
        _ => None,
    })
}

/// The tasks, the edges between them, and for each disjunction whether its edges say all that it does.
pub(super) fn exclusions(
    model: &WorkingModel,
    occurrences: &Occurrences,
    disjunctions: &[Disjunction],
    pass: &mut Pass,
) -> (Vec<Task>, Vec<Edge>, Vec<bool>) {
    let equality = |disjunction: &Disjunction| match disjunction.conditions[..] {
        [only] => equality_behind(only, model, occurrences),
        _ => None,
    };
    let equalities: Vec<Option<[View; 2]>> = disjunctions.iter().map(equality).collect();
    let choices = |number: usize| match equalities[number] {
        Some(views) => views.map(|view| view.var),
        None => [0, 1].map(|at| disjunctions[number].conditions.get(at).map_or(Var::ZERO, |fact| fact.var)),
    };
    // A condition belongs to the task with which it occurs most often. Either way round, an edge means the same.
    let mut meetings: FxHashMap<(Var, Var), u32> = FxHashMap::default();
    for (number, disjunction) in disjunctions.iter().enumerate() {
        for choice in choices(number).into_iter().filter(|&choice| choice != Var::ZERO) {
            disjunction.ways.iter().for_each(|way| *meetings.entry((way.start, choice)).or_default() += 1);
        }
    }
    let (mut tasks, mut numbers, mut edges) = (Vec::new(), FxHashMap::default(), Vec::new());
    let mut is_exact = vec![true; disjunctions.len()];
    for (number, Disjunction { ways, conditions, .. }) in disjunctions.iter().enumerate() {
        pass.spend(32);
        let fit = |[first, second]: [Var; 2]| {
            [(ways[0].start, first), (ways[1].start, second)].iter().filter_map(|key| meetings.get(key)).sum::<u32>()
        };
        let [first, second] = choices(number);
        let ways = if fit([first, second]) >= fit([second, first]) { *ways } else { [ways[1], ways[0]] };
        let mut join = |presences: [Fact; 2]| {
            let mut ends = [0, 1].map(|at| {
                let task =
                    Task { start: ways[at].start, lag: ways[at].gap.lag, presence: model.simplify(presences[at]) };
                let node = *numbers.entry(task).or_insert_with(|| {
                    tasks.push(task);
                    tasks.len() as u32 - 1
                });
                (node, ways[at].gap.delay)
            });
            ends.sort_unstable();
            edges.push(Edge { tasks: ends.map(|end| end.0), delays: ends.map(|end| end.1), disjunction: number });
        };
        let Some(views) = equalities[number] else {
            join([0, 1].map(|at| conditions.get(at).copied().unwrap_or(Fact::TRUE)));
            continue;
        };
        let common = intersection(&model.variables.union([views[0]]), &model.variables.union([views[1]]));
        is_exact[number] = Domain(&common).size() <= MAX_MACHINES && !pass.is_spent();
        for machine in Domain(&common).values().take_while(|_| is_exact[number]) {
            pass.spend(16);
            join(views.map(|view| view.is(machine)));
        }
    }
    (tasks, edges, is_exact)
}
