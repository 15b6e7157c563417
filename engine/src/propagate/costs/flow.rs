//! The cheapest balanced flow within the bounds of its arcs, by successive shortest paths.
//!
//! A flow and the potentials of the nodes are reversible. A run moves each arc to where its bounds and its reduced cost
//! put it, and sends the excess on. If that cannot be done, the reason is a cut (Downing, Feydy and Stuckey).

use std::sync::Arc;

use super::frontier::Frontier;
use super::{CostBound, MAX_COST};
use crate::propagate::{Context, On, Subscriptions};
use crate::state::{Bounds, CellRange, Domains, Fact, Layout, Mode, PropagationResult, Var};

/// The ticks after which a run leaves the rest to the next. Any potentials prove a bound.
const MAX_TICKS: u64 = 2_000_000;

#[derive(Clone, Copy)]
pub struct FlowArc {
    pub from: usize,
    pub to: usize,
    pub flow: Var,
    pub weight: i64,
    /// Those of the flow at the start.
    pub bounds: Bounds,
}

struct Network {
    arcs: Vec<FlowArc>,
    /// What leaves each node, less what enters it.
    balances: Vec<i64>,
    /// The arcs between each node and the others.
    incident: Vec<Vec<usize>>,
}

#[derive(Clone)]
pub struct MinCostFlow {
    network: Arc<Network>,
    /// The flows, and then the potentials.
    cells: CellRange,
    flows: Vec<i64>,
    potentials: Vec<i64>,
    /// What each node has yet to send.
    excesses: Vec<i64>,
    /// The last arc of the path to each node, and how much more that whole path can carry.
    ways: Vec<(usize, i64)>,
    frontier: Frontier,
}

impl MinCostFlow {
    pub fn new(arcs: Vec<FlowArc>, balances: Vec<i64>, layout: &mut Layout) -> Self {
        let (count, mut incident) = (balances.len(), vec![Vec::new(); balances.len()]);
        for (number, arc) in arcs.iter().enumerate().filter(|(_, arc)| arc.from != arc.to) {
            [arc.from, arc.to].into_iter().for_each(|node| incident[node].push(number));
        }
        Self {
            cells: layout.cells(std::iter::repeat_n(0, arcs.len() + count)),
            flows: vec![0; arcs.len()],
            potentials: vec![0; count],
            excesses: vec![0; count],
            ways: vec![(0, 0); count],
            frontier: Frontier::new(count),
            network: Arc::new(Network { arcs, balances, incident }),
        }
    }

    #[inline]
    fn reduced_cost(&self, arc: &FlowArc) -> i64 {
        arc.weight + self.potentials[arc.from] - self.potentials[arc.to]
    }

    /// Sends flow from `start` to the nearest node that lacks some, unless there is no way to one.
    fn augment(&mut self, start: usize, domains: &Domains, ticks: &mut u64) -> Option<()> {
        self.frontier.start_from(start);
        self.ways[start].1 = self.excesses[start];
        let (mut node, radius) = loop {
            let (node, distance) = self.frontier.nearest()?;
            if self.excesses[node] < 0 {
                break (node, distance);
            }
            *ticks += 4 + self.network.incident[node].len() as u64;
            for &number in &self.network.incident[node] {
                let (arc, flow) = (&self.network.arcs[number], self.flows[number]);
                let (next, room, cost) = match arc.from == node {
                    true => (arc.to, domains.max(arc.flow) - flow, self.reduced_cost(arc)),
                    false => (arc.from, flow - domains.min(arc.flow), -self.reduced_cost(arc)),
                };
                if room > 0 && self.frontier.offer(next, distance + cost) {
                    self.ways[next] = (number, room.min(self.ways[node].1));
                }
            }
        };
        for &node in &self.frontier.reached {
            self.potentials[node] -= (radius - self.frontier.distances[node]).max(0);
        }
        let amount = self.ways[node].1.min(-self.excesses[node]);
        self.excesses[start] -= amount;
        self.excesses[node] += amount;
        while node != start {
            let number = self.ways[node].0;
            let FlowArc { from, to, .. } = self.network.arcs[number];
            self.flows[number] += if node == to { amount } else { -amount };
            node = from + to - node;
        }
        Some(())
    }

    /// Cites why no more can leave the nodes that the last search reached.
    fn cite_cut(&self, domains: &Domains, facts: &mut Vec<Fact>) {
        for &FlowArc { from, to, flow, .. } in &self.network.arcs {
            match [from, to].map(|node| self.frontier.distances[node] < i64::MAX) {
                [true, false] => facts.push(flow.at_most(domains.max(flow))),
                [false, true] => facts.push(flow.at_least(domains.min(flow))),
                _ => {}
            }
        }
    }
}

impl CostBound for MinCostFlow {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.network.arcs.iter().for_each(|arc| to.var(arc.flow, On::Bounds));
    }

    fn solve(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult<Option<i64>> {
        let (cells, arc_count) = (self.cells, self.flows.len());
        self.flows
            .iter_mut()
            .chain(&mut self.potentials)
            .zip(0..)
            .for_each(|(value, at)| *value = cx.get(cells.at(at)));
        self.excesses.copy_from_slice(&self.network.balances);
        for (number, arc) in self.network.arcs.iter().enumerate() {
            let Bounds { min, max } = cx.bounds(arc.flow);
            self.flows[number] = match self.reduced_cost(arc) {
                0 => self.flows[number].clamp(min, max),
                1.. => min,
                _ => max,
            };
            self.excesses[arc.from] -= self.flows[number];
            self.excesses[arc.to] += self.flows[number];
        }
        let mut ticks = 2 * arc_count as u64;
        for node in 0..self.excesses.len() {
            while self.excesses[node] > 0 && ticks < MAX_TICKS {
                if self.augment(node, cx, &mut ticks).is_none() {
                    cx.add_ticks(ticks);
                    let reason = cx.because(|domains, facts| self.cite_cut(domains, facts));
                    return cx.fail(reason);
                }
            }
        }
        cx.add_ticks(ticks);
        for (at, &value) in self.flows.iter().chain(&self.potentials).enumerate() {
            if cx.get(cells.at(at)) != value {
                cx.set(cells.at(at), value);
            }
        }
        let product = |first: i64, second: i64| i128::from(first) * i128::from(second);
        let arcs = self.network.arcs.iter().zip(&self.flows).map(|(arc, &flow)| product(self.reduced_cost(arc), flow));
        let nodes = self.potentials.iter().zip(&self.network.balances).map(|(&price, &sent)| product(-price, sent));
        Ok(Some(arcs.chain(nodes).sum::<i128>()).filter(|total| total.abs() <= MAX_COST).map(|total| total as i64))
    }

    fn premises(&self, domains: &Domains, mut visit: impl FnMut(Fact, i64)) {
        for arc in &self.network.arcs {
            let (cost, Bounds { min, max }) = (self.reduced_cost(arc), domains.bounds(arc.flow));
            if cost > 0 {
                visit(arc.flow.at_least(min), cost.saturating_mul(min - arc.bounds.min));
            } else {
                visit(arc.flow.at_most(max), cost.saturating_mul(max - arc.bounds.max));
            }
        }
    }

    fn consequences(&mut self, cx: &mut Context<impl Mode>, slack: i64, found: &mut Vec<Fact>) {
        for arc in &self.network.arcs {
            let (cost, Bounds { min, max }) = (self.reduced_cost(arc), cx.bounds(arc.flow));
            if cost.abs().saturating_mul(max - min) > slack {
                let reach = slack / cost.abs();
                found.push(if cost > 0 { arc.flow.at_most(min + reach) } else { arc.flow.at_least(max - reach) });
            }
        }
    }
}
