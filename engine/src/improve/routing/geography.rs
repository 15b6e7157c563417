//! What the local searches derive from an instance before they start.

use crate::presolve::routing::{ArcValues, FORBIDDEN, Instance};

pub struct Geography {
    /// The instance's costs, with a surcharge on arcs that the model has refused; and the same by head.
    pub costs: ArcValues,
    pub costs_into: ArcValues,
    /// Whether a stretch of stops costs the same both ways.
    pub is_symmetric: bool,
    /// For each node, the other stops from the nearest on, up to a limit.
    pub neighbours: Vec<Vec<usize>>,
    /// About what a poor choice of one arc costs. It is at least 1.
    pub scale: f64,
    pub kinds_of_route: Vec<usize>,
    /// For each node, its place among the instance's ties.
    pub tie_of: Vec<Option<usize>>,
    /// For each node, the stops that must come before it and after it, directly or not.
    pub earlier: Vec<Vec<usize>>,
    pub later: Vec<Vec<usize>>,
}

/// Ruin looks no further from its seed than this many stops.
const MAX_NEIGHBOURS: usize = 200;

/// The scale is the mean regret of taking the arc of this rank instead of the cheapest.
const SCALE_RANK: usize = 8;

impl Geography {
    pub fn new(instance: &Instance) -> Self {
        let (costs, nodes) = (instance.costs.clone(), instance.nodes());
        let nearest = |node: usize| {
            let distance = |other: usize| costs[(node, other)].min(costs[(other, node)]);
            cheapest(instance.stops().filter(|&stop| stop != node), MAX_NEIGHBOURS, distance)
        };
        let mut tie_of = vec![None; nodes];
        for (index, tie) in instance.ties.iter().enumerate() {
            tie.iter().for_each(|&stop| tie_of[stop] = Some(index));
        }
        Self {
            costs_into: costs.transposed(),
            is_symmetric: costs.is_symmetric_on(instance.stops()),
            neighbours: (0..nodes).map(nearest).collect(),
            scale: scale(instance),
            kinds_of_route: instance.kinds_of_route(),
            tie_of,
            earlier: closure(nodes, instance.precedences.iter().map(|&(first, second)| (second, first))),
            later: closure(nodes, instance.precedences.iter().copied()),
            costs,
        }
    }

    /// Makes an arc dearer, and its reverse too where the searches count on symmetry.
    pub fn surcharge(&mut self, from: usize, to: usize, amount: i64) {
        for (from, to) in [(from, to), (to, from)].into_iter().take(1 + usize::from(self.is_symmetric && from != to)) {
            self.costs[(from, to)] += amount;
            self.costs_into[(to, from)] += amount;
        }
    }
}

/// The `count` least of `nodes` by `cost`, in increasing order.
pub fn cheapest(nodes: impl Iterator<Item = usize>, count: usize, cost: impl Fn(usize) -> i64) -> Vec<usize> {
    let mut priced: Vec<(i64, usize)> = nodes.map(|node| (cost(node), node)).collect();
    if priced.len() > count {
        priced.select_nth_unstable(count);
        priced.truncate(count);
    }
    priced.sort_unstable();
    priced.iter().map(|&(_, node)| node).collect()
}

/// Differences, unlike costs, stay the same when a constant is added to the arcs of one node.
fn scale(instance: &Instance) -> f64 {
    let regret = |from: usize| {
        let row = instance.costs.row(from);
        let heads = instance.stops().filter(|&to| to != from && row[to] < FORBIDDEN);
        let heads = cheapest(heads, SCALE_RANK, |to| row[to]);
        heads.first().zip(heads.last()).map_or(0.0, |(&first, &last)| (row[last] - row[first]) as f64)
    };
    // Where only visits count, as in orienteering, the arcs of a stop all cost the same.
    let prize = |stop: usize| {
        let least = instance.stops().filter(|&to| to != stop).map(|to| instance.costs[(stop, to)]).min();
        let least = least.filter(|&least| least < FORBIDDEN && instance.is_optional(stop));
        least.map_or(0.0, |least| (instance.costs[(stop, stop)] - least).abs() as f64)
    };
    let regrets: f64 = instance.stops().map(regret).sum();
    let total = if regrets > 0.0 { regrets } else { instance.stops().map(prize).sum() };
    (total / instance.stops().len() as f64).max(1.0)
}

/// For each node, the others to which `arcs` lead in any number of steps.
fn closure(nodes: usize, arcs: impl Iterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let (mut heads, mut seen_from) = (vec![Vec::new(); nodes], vec![usize::MAX; nodes]);
    arcs.for_each(|(from, to)| heads[from].push(to));
    let reach = |source: usize| {
        let (mut reached, mut pending) = (Vec::new(), vec![source]);
        seen_from[source] = source;
        while let Some(node) = pending.pop() {
            for &head in &heads[node] {
                if std::mem::replace(&mut seen_from[head], source) != source {
                    reached.push(head);
                    pending.push(head);
                }
            }
        }
        reached
    };
    (0..nodes).map(reach).collect()
}
