//! From the graph of exclusions to machines: its cliques, widened by the tasks that are apart anyway.

use rustc_hash::FxHashMap;

use super::exclusions::{Edge, Task, exclusions};
use super::orders::Orders;
use super::pairs::Disjunction;
use super::separation::Separation;
use crate::presolve::cliques::Graph;
use crate::presolve::model::{Global, Interval, Linear, Supported, WorkingModel};
use crate::presolve::occurrences::Occurrences;
use crate::presolve::rules::Pass;

/// A machine is widened up to this many tasks, since its matrix is dense however few its edges.
const MAX_WIDENED: usize = 1024;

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
    pub fn of(
        model: &mut WorkingModel,
        occurrences: &Occurrences,
        orders: &Orders,
        disjunctions: &[Disjunction],
        pass: &mut Pass,
    ) -> Self {
        let (tasks, mut edges, mut is_covered) = exclusions(model, occurrences, disjunctions, pass);
        edges.sort_by_key(|edge| edge.tasks);
        edges.dedup_by(|repeat, edge| {
            is_covered[repeat.disjunction] &= repeat.tasks != edge.tasks;
            repeat.tasks == edge.tasks
        });
        let allowance = pass.allowance(pass.tuning.clique_effort) + 32 * edges.len() as u64;
        let mut graph = Graph::new(edges.iter().map(|edge| edge.tasks.into()), tasks.len(), allowance as usize / 8);
        let incident = Occurrences::new(tasks.len(), |add| {
            edges.iter().enumerate().for_each(|(at, edge)| edge.tasks.iter().for_each(|&task| add(task as usize, at)));
        });
        let separation = Separation::new(model, orders, allowance);
        let mut finder = Finder { model, tasks: &tasks, edges: &edges, incident, separation, ticks: 0, allowance };
        let (mut list, mut is_in_machine) = (Vec::new(), vec![false; edges.len()]);
        for (number, edge) in edges.iter().enumerate() {
            if !graph.is_open(number) {
                continue;
            }
            let clique = graph.grow(edge.tasks[0], edge.tasks[1]);
            let widened = finder.widened(&clique);
            let found = [widened, clique].into_iter().find_map(|mut members| {
                members.sort_unstable();
                Some((finder.machine(&members)?, members))
            });
            let (inner, new) = graph.cover(found.as_ref().map_or(&edge.tasks[..], |(_, members)| members));
            if let Some((machine, _)) = found.filter(|_| 2 * new >= inner.len()) {
                inner.iter().for_each(|&edge| is_in_machine[edge] = true);
                list.push(machine);
            }
        }
        edges.iter().zip(is_in_machine).for_each(|(edge, is_in)| is_covered[edge.disjunction] &= is_in);
        pass.ticks += finder.ticks + finder.separation.ticks() + allowance - 8 * graph.effort_left as u64;
        pass.spend(24 * edges.len());
        Self { list, is_covered }
    }
}

struct Finder<'a, 'm> {
    model: &'a mut WorkingModel<'m>,
    tasks: &'a [Task],
    /// Sorted, and without repeats.
    edges: &'a [Edge],
    /// The edges of each task.
    incident: Occurrences,
    separation: Separation,
    ticks: u64,
    allowance: u64,
}

impl<'a> Finder<'a, '_> {
    fn edge(&self, first: u32, second: u32) -> Option<&'a Edge> {
        let (edges, tasks) = (self.edges, [first.min(second), first.max(second)]);
        edges.binary_search_by_key(&tasks, |edge| edge.tasks).ok().map(|at| &edges[at])
    }

    /// The delay that `first` is sure to leave before `second`, be their machines the same or not.
    fn certain_delay(&mut self, first: u32, second: u32) -> i64 {
        self.separation.delay(self.tasks[first as usize], self.tasks[second as usize].start, self.model)
    }

    /// `clique`, and each task that has edges to two of its members and a certain order with those to which it has none.
    fn widened(&mut self, clique: &[u32]) -> Vec<u32> {
        let mut members = clique.to_vec();
        // The members that each task has an edge to. Those of the clique start beyond the count that tries them.
        let mut links: FxHashMap<u32, usize> = clique.iter().map(|&member| (member, 2)).collect();
        for next in 0..MAX_WIDENED {
            let has_time = self.ticks + self.separation.ticks() < self.allowance;
            let Some(&member) = members.get(next).filter(|_| has_time && members.len() < MAX_WIDENED) else { break };
            let edges = self.incident.of(member as usize).iter().map(|&edge| self.edges[edge as usize].tasks);
            let neighbours: Vec<u32> = edges.map(|tasks| tasks[usize::from(tasks[0] == member)]).collect();
            self.ticks += neighbours.len() as u64;
            for task in neighbours {
                let count = links.entry(task).or_default();
                *count += 1;
                if *count == 2
                    && members.iter().all(|&other| self.edge(task, other).is_some() || self.is_ordered(task, other))
                {
                    members.push(task);
                }
            }
        }
        members
    }

    fn is_ordered(&mut self, first: u32, second: u32) -> bool {
        self.certain_delay(first, second).max(self.certain_delay(second, first)) >= 0
    }

    /// The machine of the sorted `members`, unless they are few, one would have no length, or two could meet.
    fn machine(&mut self, members: &[u32]) -> Option<Machine> {
        let count = Some(members.len()).filter(|&count| count > 2)?;
        let (mut delays, mut disjunctions, mut unjoined) = (Vec::new(), Vec::new(), Vec::new());
        for (i, j) in (0..count).flat_map(|j| (0..j).map(move |i| (i, j))) {
            if let Some(edge) = self.edge(members[i], members[j]) {
                delays.extend([(i, j, edge.delays[0]), (j, i, edge.delays[1])]);
                disjunctions.push(edge.disjunction);
            } else {
                unjoined.push((i, j));
            }
        }
        self.ticks += (count * count) as u64;
        let mut lengths = vec![i64::MAX; count];
        delays.iter().for_each(|&(i, _, delay)| lengths[i] = lengths[i].min(delay));
        let tasks: Vec<Task> = members.iter().map(|&task| self.tasks[task as usize]).collect();
        let least_lags: Vec<i128> =
            tasks.iter().map(|task| task.lag.map_or(0, |lag| self.model.variables.ends(lag).0)).collect();
        let are_positive =
            |lengths: &[i64]| least_lags.iter().zip(lengths).all(|(lag, &length)| lag + i128::from(length) > 0);

        // Where an end has taken the place of a start, that task's length shows in its column and not in its row.
        let mut shifts = vec![i64::MAX; count];
        delays.iter().for_each(|&(i, j, delay)| shifts[j] = shifts[j].min(delay - lengths[i]));
        if are_positive(&lengths) && delays.iter().any(|&(i, j, delay)| delay - lengths[i] != shifts[j]) {
            shifts.fill(0);
        }
        let mut follows = |i: usize, j: usize| self.certain_delay(members[i], members[j]) >= lengths[i] + shifts[j];
        if !unjoined.into_iter().all(|(i, j)| follows(i, j) || follows(j, i)) {
            return None;
        }
        let mut setups = vec![0; count * count];
        delays.iter().for_each(|&(i, j, delay)| setups[i * count + j] = delay - lengths[i] - shifts[j]);
        lengths.iter_mut().zip(&shifts).for_each(|(length, shift)| *length += shift);
        are_positive(&lengths).then_some(Machine { tasks, shifts, lengths, setups, disjunctions })
    }
}

impl Machine {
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
