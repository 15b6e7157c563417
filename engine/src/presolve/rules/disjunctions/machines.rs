//! From disjunctions to the graph of the tasks that exclude each other, and from its cliques to machines.

use impasse_formats::model::Domain;
use rustc_hash::FxHashMap;

use super::pairs::Disjunction;
use crate::presolve::cliques::Graph;
use crate::presolve::model::{Constraint, Global, Interval, Linear, Supported, WorkingModel, intersection};
use crate::presolve::occurrences::Occurrences;
use crate::presolve::rules::Pass;
use crate::propagate::linear::Scaled;
use crate::state::{Fact, Var, View};

/// The most machines that two tasks may have in common.
const MAX_MACHINES: u64 = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Task {
    start: Var,
    lag: Option<Scaled>,
    presence: Fact,
}

/// Two tasks in increasing order, each with the delay that it asks for before the other.
struct Edge {
    tasks: [u32; 2],
    delays: [i64; 2],
    disjunction: usize,
}

/// Task `i` starts at `start − shifts[i]`, and runs for `lag + lengths[i]`.
pub(super) struct Machine {
    tasks: Vec<Task>,
    shifts: Vec<i64>,
    lengths: Vec<i64>,
    setups: Vec<i64>,
    pub disjunctions: Vec<usize>,
}

pub(super) struct Machines {
    pub list: Vec<Machine>,
    /// For each disjunction, whether the machines say all that it does.
    pub is_covered: Vec<bool>,
}

impl Machines {
    pub fn of(model: &WorkingModel, occurrences: &Occurrences, disjunctions: &[Disjunction], pass: &mut Pass) -> Self {
        let (tasks, mut edges, mut is_covered) = exclusions(model, occurrences, disjunctions, pass);
        edges.sort_by_key(|edge| edge.tasks);
        edges.dedup_by(|repeat, edge| {
            is_covered[repeat.disjunction] &= repeat.tasks != edge.tasks;
            repeat.tasks == edge.tasks
        });
        let effort = pass.allowance(pass.tuning.clique_effort) as usize / 8 + 4 * edges.len();
        let mut graph = Graph::new(edges.iter().map(|edge| edge.tasks.into()), tasks.len(), effort);
        let (mut list, mut is_in_machine) = (Vec::new(), vec![false; edges.len()]);
        for (number, edge) in edges.iter().enumerate() {
            if !graph.is_open(number) {
                continue;
            }
            let mut clique = graph.grow(edge.tasks[0], edge.tasks[1]);
            clique.sort_unstable();
            let (inner, new) = graph.cover(&clique);
            let inner_edges = || inner.iter().map(|&edge| &edges[edge]);
            let is_worth_it = clique.len() > 2 && 2 * new >= inner.len();
            if let Some(machine) = is_worth_it.then(|| Machine::new(model, &clique, &tasks, inner_edges())).flatten() {
                inner.iter().for_each(|&edge| is_in_machine[edge] = true);
                list.push(machine);
            }
        }
        edges.iter().zip(is_in_machine).for_each(|(edge, is_in)| is_covered[edge.disjunction] &= is_in);
        pass.spend(24 * edges.len() + 8 * (effort - graph.effort_left));
        Self { list, is_covered }
    }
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
fn exclusions(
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

impl Machine {
    /// That of the sorted `clique`, unless a task would have no length.
    fn new<'a>(
        model: &WorkingModel,
        clique: &[u32],
        tasks: &[Task],
        edges: impl Iterator<Item = &'a Edge>,
    ) -> Option<Self> {
        let count = clique.len();
        let (mut setups, mut disjunctions) = (vec![0; count * count], Vec::new());
        for edge in edges {
            let [i, j] = edge.tasks.map(|task| clique.binary_search(&task).expect("the edge is in the clique"));
            [setups[i * count + j], setups[j * count + i]] = edge.delays;
            disjunctions.push(edge.disjunction);
        }
        let others = |own: usize| (0..count).filter(move |&other| other != own);
        let least = |cells: &mut dyn Iterator<Item = i64>| cells.min().expect("there are other tasks");
        let mut lengths: Vec<i64> = (0..count).map(|i| least(&mut others(i).map(|j| setups[i * count + j]))).collect();
        let pairs = || (0..count).flat_map(|i| others(i).map(move |j| (i, j)));
        pairs().for_each(|(i, j)| setups[i * count + j] -= lengths[i]);

        // Where an end has taken the place of a start, that task's length shows in its column and not in its row.
        let tasks: Vec<Task> = clique.iter().map(|&task| tasks[task as usize]).collect();
        let are_positive = |lengths: &[i64]| {
            let lag = |task: &Task| task.lag.map_or(0, |lag| model.variables.ends(lag).0);
            tasks.iter().zip(lengths).all(|(task, &length)| lag(task) + i128::from(length) > 0)
        };
        let mut shifts: Vec<i64> = (0..count).map(|j| least(&mut others(j).map(|i| setups[i * count + j]))).collect();
        if are_positive(&lengths) && pairs().any(|(i, j)| setups[i * count + j] != shifts[j]) {
            shifts.fill(0);
        }
        pairs().for_each(|(i, j)| setups[i * count + j] -= shifts[j]);
        lengths.iter_mut().zip(&shifts).for_each(|(length, shift)| *length += shift);
        are_positive(&lengths).then_some(Self { tasks, shifts, lengths, setups, disjunctions })
    }

    pub fn post(&self, model: &mut WorkingModel, is_implied: bool) -> Supported {
        let mut sides = Vec::new();
        for ((task, &shift), &length) in self.tasks.iter().zip(&self.shifts).zip(&self.lengths) {
            let start = model.var_of(Linear::from(task.start).shifted(-shift))?;
            let length = model.var_of(Linear::from(task.lag.as_slice()).shifted(length))?;
            let mut interval = Interval { start, length, end: None, presence: task.presence };
            if model.fixed_value(length).is_none() {
                interval.end = Some(model.var_of(interval.end())?);
            }
            sides.push(interval);
        }
        let setups = self.setups.iter().any(|&setup| setup > 0).then(|| self.setups[..].into());
        model.global(Global::NoOverlap { sides, dimensions: 1, zero_ignored: true, setups, is_implied });
        Ok(())
    }
}
