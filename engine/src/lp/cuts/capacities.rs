//! Rounded capacity inequalities: a set of nodes falls into at least as many runs as its demand fills vehicles.
//!
//! From each node a set grows by the neighbour that is most attached to it, and the most violated stage is offered.

use super::round::{NEAR, Round};
use crate::lp::expression::Expression;
use crate::lp::program::{Capacity, Graph};

/// A cut must be violated by this much.
const VIOLATION: f64 = 0.05;

pub fn separate(round: &mut Round, graph: &Graph, capacity: &Capacity) {
    let has_demand = |node: u32| capacity.demands[node as usize] > 0;
    let mut neighbours = vec![Vec::new(); graph.node_count];
    for arc in graph.arcs.iter().filter(|arc| arc.from != arc.to && has_demand(arc.from) && has_demand(arc.to)) {
        let weight = arc.is_taken.at(round.point);
        if weight > NEAR {
            neighbours[arc.from as usize].push((arc.to as usize, weight));
            neighbours[arc.to as usize].push((arc.from as usize, weight));
        }
    }
    round.work += 8 * graph.arcs.len();
    let mut is_covered = vec![false; graph.node_count];
    for seed in (0..graph.node_count).filter(|&node| has_demand(node as u32)) {
        if is_covered[seed] || round.is_spent() {
            continue;
        }
        let Some((members, most_arcs)) = grow(seed, &neighbours, capacity, &mut round.work) else { continue };
        let (mut is_inside, mut cut) = (vec![false; graph.node_count], Expression::constant(-most_arcs));
        members.into_iter().for_each(|node| (is_inside[node], is_covered[node]) = (true, true));
        let within = graph.arcs.iter().filter(|arc| is_inside[arc.from as usize] && is_inside[arc.to as usize]);
        within.filter(|arc| arc.from != arc.to).for_each(|arc| cut.add(1, &arc.is_taken));
        round.work += 3 * graph.arcs.len();
        round.offer(cut);
    }
}

/// A violated set of at most half the nodes, and the most arcs that may lie within it.
fn grow(
    seed: usize,
    neighbours: &[Vec<(usize, f64)>],
    capacity: &Capacity,
    work: &mut usize,
) -> Option<(Vec<usize>, i128)> {
    let (mut attachments, mut frontier) = (vec![0.0_f64; neighbours.len()], vec![seed]);
    let (mut members, mut demand, mut within) = (Vec::new(), 0, 0.0);
    let (mut best, mut best_violation) = (None, VIOLATION);
    attachments[seed] = NEAR;
    while members.len() <= neighbours.len() / 2 {
        let by_attachment = |&a: &usize, &b: &usize| attachments[frontier[a]].total_cmp(&attachments[frontier[b]]);
        let Some(place) = (0..frontier.len()).max_by(by_attachment) else { break };
        let node = frontier.swap_remove(place);
        members.push(node);
        (demand, within) = (demand + capacity.demands[node], within + attachments[node]);
        for &(other, weight) in &neighbours[node] {
            frontier.extend((attachments[other] == 0.0).then_some(other));
            attachments[other] += weight;
        }
        let most_arcs = members.len() as i64 - ((demand - 1) / capacity.limit + 1);
        if within - most_arcs as f64 > best_violation + NEAR {
            (best, best_violation) = (Some((members.len(), most_arcs)), within - most_arcs as f64);
        }
        *work += 40 + 4 * frontier.len();
    }
    best.map(|(size, most_arcs)| (members[..size].to_vec(), most_arcs.into()))
}
