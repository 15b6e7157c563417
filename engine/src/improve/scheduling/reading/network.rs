//! From differences between variables to an acyclic network of nodes.
//!
//! Node 0 is the origin of time. A variable that is no start becomes an event if a path leads to it from one.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::relations::Difference;
use super::tasks::Anchor;
use crate::improve::scheduling::project::{Activity, MAX_TIME, Precedence, Project};
use crate::state::Var;

/// Anchors the events that follow from the `nodes` so far, and gives the arcs between all nodes.
pub fn connect(
    differences: Vec<Difference>,
    anchors: &mut FxHashMap<Var, Anchor>,
    nodes: &mut usize,
) -> Vec<Precedence> {
    let mut successors: FxHashMap<Var, Vec<Var>> = FxHashMap::default();
    differences.iter().for_each(|difference| successors.entry(difference.from).or_default().push(difference.to));
    let mut pending: VecDeque<Var> =
        differences.iter().map(|it| it.from).filter(|var| anchors.contains_key(var)).collect();
    let first_event = *nodes;
    anchors.insert(Var::ZERO, Anchor { node: 0, offset: 0 });
    while let Some(var) = pending.pop_front() {
        for successor in successors.remove(&var).unwrap_or_default() {
            anchors.entry(successor).or_insert_with(|| {
                pending.push_back(successor);
                *nodes += 1;
                Anchor { node: *nodes - 1, offset: 0 }
            });
        }
    }
    let arc = |Difference { from, to, mut lag, is_tight }| {
        let (from, to) = (anchors.get(&from)?, anchors.get(&to)?);
        // An event that an equation defines follows its source, and asks nothing of it in return.
        let is_echo = is_tight && from.node >= first_event && from.node > to.node;
        lag.constant += from.offset - to.offset;
        (!is_echo && from.node != to.node).then_some(Precedence { from: from.node, to: to.node, lag })
    };
    differences.into_iter().filter_map(arc).collect()
}

/// The nodes, from the origin on, in an order that most arcs follow. A cycle is broken at its negative lags.
fn sort(nodes: usize, arcs: &[Precedence]) -> Vec<usize> {
    let mut outgoing = vec![Vec::new(); nodes];
    // For each node, the arcs that it waits for: all of them, and those that are not negative.
    let mut waiting = vec![[0_usize; 2]; nodes];
    for arc in arcs.iter().filter(|arc| arc.to != 0) {
        let kinds = 1 + usize::from(arc.lag.range()[1] >= 0);
        outgoing[arc.from].push((arc.to, kinds));
        waiting[arc.to][..kinds].iter_mut().for_each(|count| *count += 1);
    }
    let mut ready: [VecDeque<usize>; 2] =
        [0, 1].map(|kind| (0..nodes).filter(|&node| waiting[node][kind] == 0).collect());
    let (mut order, mut is_placed, mut others) = (Vec::new(), vec![false; nodes], 0..nodes);
    while let Some(node) = ready[0].pop_front().or_else(|| ready[1].pop_front()).or_else(|| others.next()) {
        if std::mem::replace(&mut is_placed[node], true) {
            continue;
        }
        order.push(node);
        for &(successor, kinds) in &outgoing[node] {
            for kind in 0..kinds {
                waiting[successor][kind] -= 1;
                ready[kind].extend((waiting[successor][kind] == 0).then_some(successor));
            }
        }
    }
    order
}

/// Gives `project` the activities in topological order and their arcs, and returns the new number of each.
///
/// An event that only passes on one arc, as the end of a task does, is bypassed, and left out unless it has a deadline
/// or a cost of its own.
pub fn lay_out(mut activities: Vec<Activity>, arcs: Vec<Precedence>, project: &mut Project) -> Vec<usize> {
    let order = sort(activities.len(), &arcs);
    let mut incoming = vec![Vec::new(); activities.len()];
    arcs.into_iter().for_each(|arc| incoming[arc.to].push(arc));
    let (mut numbers, mut back_arcs) = (vec![usize::MAX; activities.len()], Vec::new());
    // Each node that has been dealt with, as an arc from the activity that stands for it.
    let mut sources: Vec<Option<Precedence>> = vec![None; activities.len()];
    let rerouted = |arc: &Precedence, source: &Precedence, to| Precedence {
        from: source.from,
        to,
        lag: source.lag.plus(&arc.lag),
    };
    for node in order {
        let (activity, number) = (std::mem::take(&mut activities[node]), project.activities.len());
        let (forward, back): (Vec<_>, Vec<_>) = incoming[node].drain(..).partition(|arc| sources[arc.from].is_some());
        let forward = forward.iter().filter_map(|arc| Some(rerouted(arc, sources[arc.from].as_ref()?, number)));
        let forward: Vec<Precedence> = forward.collect();
        let mut is_needed = true;
        sources[node] = Some(Precedence { from: number, to: number, lag: Default::default() });
        if let ([only], true) = (&forward[..], activity.is_event() && activity.breaks.is_empty() && back.is_empty()) {
            let (source, [least, most]) = (&project.activities[only.from], only.lag.range());
            if activity.earliest <= source.earliest + least && least >= -MAX_TIME && most <= MAX_TIME {
                is_needed = activity.weight > 0 || activity.choice != 0 || activity.latest < source.latest + most;
                sources[node] = Some(only.clone());
            }
        }
        numbers[node] = if is_needed { number } else { 0 };
        if is_needed {
            project.activities.push(activity);
            forward.into_iter().for_each(|arc| project.add_precedence(arc));
            back_arcs.extend(back.into_iter().map(|arc| Precedence { to: number, ..arc }));
        }
    }
    let back_arcs = back_arcs.iter().filter_map(|arc| Some(rerouted(arc, sources[arc.from].as_ref()?, arc.to)));
    project.back_arcs = back_arcs.collect();
    numbers
}
