//! Graphs and flows, and what they claim of a budget.

use std::sync::Arc;

use super::budget::{Bound, Budget, Claim};
use crate::load::Loader;
use crate::presolve::model::{Global, Linear, Origin, WorkingModel};
use crate::propagate::costs::{DualAscent, FlowArc, MAX_COST, MinCostFlow, SpanningTree};
use crate::propagate::subgraph::Graph;
use crate::state::{Cmp, Fact, Var};

/// Shifting every weight must not make their sum overflow.
const MAX_SHIFTED_EDGES: usize = 1 << 16;

pub(super) enum Shape {
    /// Every chosen node is reached by chosen edges.
    Subgraph { graph: Arc<Graph>, is_tree: bool },
    /// The arcs have no weights yet.
    Flow { arcs: Vec<FlowArc>, balances: Vec<i64> },
}

pub(super) struct Network {
    shape: Shape,
    /// The open variables on which a sum can put a price, in order.
    pub vars: Vec<Var>,
    pub origin: Origin,
}

impl Network {
    pub fn new(model: &WorkingModel, shape: Shape, origin: Origin) -> Self {
        let mut vars: Vec<Var> = match &shape {
            Shape::Subgraph { graph, .. } => {
                graph.edges.iter().map(|edge| edge.chosen.var).filter(|&var| model.variables.is_boolean(var)).collect()
            }
            Shape::Flow { arcs, .. } => arcs.iter().filter(|arc| arc.bounds.span() > 1).map(|arc| arc.flow).collect(),
        };
        vars.sort_unstable();
        vars.dedup();
        Self { shape, vars, origin }
    }

    /// Whether prices on `count` of its variables are worth a bound. With few, the others mostly offer a free way.
    pub fn is_priced_by(&self, count: usize) -> bool {
        count >= 2 && 3 * count >= self.vars.len()
    }
}

impl Loader<'_> {
    pub(super) fn stated_networks(&self) -> Vec<Network> {
        let shape_of = |global: &Global| match *global {
            Global::Reachable { ref nodes, ref edges, root, is_directed, is_tree } => Some(Shape::Subgraph {
                graph: self.graph_of(nodes, edges, is_directed.then_some(root)).into(),
                is_tree,
            }),
            Global::NetworkFlow { ref flows, ref ends, ref balances } => {
                let arc = |(&flow, &[from, to]): (&Var, &[usize; 2])| FlowArc {
                    from,
                    to,
                    flow,
                    weight: 0,
                    bounds: self.model.bounds(flow),
                };
                let amounts =
                    flows.iter().map(|&flow| self.model.variables.magnitude(flow)).chain(balances.iter().copied());
                (amounts.map(|amount| i128::from(amount).abs()).sum::<i128>() < MAX_COST).then(|| Shape::Flow {
                    arcs: flows.iter().zip(ends).map(arc).collect(),
                    balances: balances.clone(),
                })
            }
            _ => None,
        };
        let shapes =
            self.model.live().filter_map(|(index, constraint)| Some((index, shape_of(constraint.as_global()?)?)));
        shapes.map(|(index, shape)| Network::new(&self.model, shape, self.model.provenance.of(index))).collect()
    }

    pub(super) fn claim(&mut self, network: &Network, budget: &mut Budget) -> Option<Claim> {
        if !network.is_priced_by(network.vars.iter().filter(|&&var| budget.price(var) != 0).count()) {
            return None;
        }
        let mut sum = Linear::default();
        let bound = match &network.shape {
            Shape::Subgraph { graph, is_tree } => self.claim_edges(graph, *is_tree, budget, &mut sum)?,
            Shape::Flow { arcs, balances } => {
                let priced = arcs.iter().map(|&arc| FlowArc { weight: budget.take(arc.flow, &mut sum), ..arc });
                Bound::Flow(MinCostFlow::new(priced.collect(), balances.clone(), &mut self.network.layout))
            }
        };
        Some(Claim { sum, bound, origin: network.origin })
    }

    /// Makes `sum` the weight of the chosen edges, of which none is negative.
    fn claim_edges(&self, graph: &Arc<Graph>, is_tree: bool, budget: &mut Budget, sum: &mut Linear) -> Option<Bound> {
        // A spanning tree has a known number of edges, so all its weights can be shifted.
        let is_spanning = graph.nodes.iter().all(|&node| node == Fact::TRUE);
        let can_shift = is_spanning && is_tree && graph.edges.len() < MAX_SHIFTED_EDGES;
        let mut weigh = |chosen: Fact| {
            let (chosen, bounds) = (self.model.simplify(chosen), self.model.bounds(chosen.var));
            let (sign, unchosen) = if chosen.cmp == Cmp::Ge { (1, bounds.min) } else { (-1, bounds.max) };
            if !self.model.variables.is_boolean(chosen.var) || (sign * budget.price(chosen.var) < 0 && !can_shift) {
                return 0;
            }
            let price = budget.take(chosen.var, sum);
            sum.add_constant(price.into(), (-unchosen).into());
            sign * price
        };
        let mut weights: Vec<i64> = graph.edges.iter().map(|edge| weigh(edge.chosen)).collect();
        if weights.iter().all(|&weight| weight == 0) {
            return None;
        }
        let shift = -weights.iter().copied().fold(0, i64::min);
        weights.iter_mut().for_each(|weight| *weight += shift);
        sum.add_constant(shift.into(), graph.nodes.len() as i128 - 1);
        Some(match graph.source {
            None if is_spanning => Bound::SpanningTree(SpanningTree::new(graph, &weights)),
            _ => Bound::DualAscent(DualAscent::new(Arc::clone(graph), &weights)),
        })
    }

    /// A flow that nothing prices can still fail as a whole.
    pub(super) fn post_unpriced(&mut self, network: &Network) {
        if let Shape::Flow { arcs, balances } = &network.shape {
            let flow = MinCostFlow::new(arcs.clone(), balances.clone(), &mut self.network.layout);
            self.model.origin = network.origin;
            self.post_bound(flow, Var::ZERO.into());
        }
    }
}
