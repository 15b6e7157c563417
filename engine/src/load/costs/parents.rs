//! Trees that a model spells with a parent and a depth for each node.
//!
//! Where `depth[i] > depth[parent[i]]` unless node `i` is a root, parents lead from every node to a root. If taking a
//! parent implies an edge, the edges therefore join every node to a root, and cost no less than such a forest does.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::networks::{Network, Shape};
use crate::load::Loader;
use crate::presolve::model::{Constraint, Global, Origin, WorkingModel};
use crate::propagate::subgraph::{Edge, Graph};
use crate::state::{Fact, Var, View};

/// The parent of a node, as a position among the depths, and a fact under which the node is deeper.
#[derive(Clone, Copy)]
struct Parent {
    position: View,
    is_above: Fact,
}

/// For `[x, y]`, a fact that implies `x > y`.
fn strict_orders(model: &WorkingModel) -> FxHashMap<[Var; 2], Fact> {
    let mut orders = FxHashMap::default();
    for (_, constraint) in model.live() {
        let (guard, x, y, least, most) = match *constraint {
            Constraint::Equal { holds, x, y, offset } => (holds, x, y, offset, offset),
            Constraint::Linear(ref row) => match row.terms[..] {
                [x, y] | [y, x] if (x.coefficient, y.coefficient) == (1, -1) => {
                    (row.guard, x.var, y.var, row.min, row.max)
                }
                _ => continue,
            },
            _ => continue,
        };
        orders.extend((least > 0).then_some(([x, y], guard)));
        orders.extend((most < 0).then_some(([y, x], guard)));
    }
    orders
}

impl Loader<'_> {
    pub(super) fn trees_of_parents(&self, budget: &Budget) -> Vec<Network> {
        let lookups = self.model.live().filter_map(|(_, constraint)| match constraint.as_global()? {
            Global::Element { list, index, result } if list.len() > 2 => Some((&list[..], *index, *result)),
            _ => None,
        });
        let lookups: Vec<_> = lookups.collect();
        if lookups.len() < 2 {
            return Vec::new();
        }
        let implied_edges = self.implied_edges(budget);
        if implied_edges.is_empty() {
            return Vec::new();
        }
        // By the list of depths, and by whether they fall or rise towards a root.
        let (orders, mut forests) = (strict_orders(&self.model), BTreeMap::new());
        for (depths, position, result) in lookups {
            for (node, &depth) in depths.iter().enumerate() {
                for (way, pair) in [[depth, result], [result, depth]].iter().enumerate() {
                    if let Some(&is_above) = orders.get(pair) {
                        let parents = forests.entry((depths, way)).or_insert_with(|| vec![None; depths.len()]);
                        parents[node] = Some(Parent { position, is_above });
                    }
                }
            }
        }
        let is_whole = |parents: &Vec<Option<Parent>>| 2 * parents.iter().flatten().count() > parents.len();
        let network = |parents: Vec<Option<Parent>>| {
            let graph = Arc::new(self.forest(&parents, &implied_edges));
            Network::new(&self.model, Shape::Subgraph { graph, is_tree: false }, Origin::NONE)
        };
        forests.into_values().filter(is_whole).map(network).collect()
    }

    /// For each fact, one on a priced Boolean that a clause makes it imply.
    fn implied_edges(&self, budget: &Budget) -> FxHashMap<Fact, Fact> {
        let mut implied = FxHashMap::default();
        for (_, constraint) in self.model.live() {
            let Constraint::Clause(facts) = constraint else { continue };
            let &[first, second] = &facts[..] else { continue };
            for (escape, edge) in [(first, second), (second, first)] {
                let (price, bounds) = (budget.price(edge.var), self.model.bounds(edge.var));
                if price != 0 && bounds.span() == 2 && edge.admits(if price > 0 { bounds.max } else { bounds.min }) {
                    implied.insert(self.model.simplify(!escape), self.model.simplify(edge));
                }
            }
        }
        implied
    }

    /// The graph in which one more node is joined to the roots. It is undirected if some edge serves both ways.
    fn forest(&self, parents: &[Option<Parent>], implied_edges: &FxHashMap<Fact, Fact>) -> Graph {
        let (source, mut edges) = (parents.len() as u32, Vec::new());
        for (to, parent) in (0..).zip(parents) {
            let is_root = parent.map_or(Fact::TRUE, |parent| self.model.simplify(!parent.is_above));
            edges.push(Edge { from: source, to, chosen: is_root });
            let Some(Parent { position, .. }) = parent else { continue };
            for from in (0..source).filter(|&from| from != to) {
                let is_parent = self.model.simplify(position.is(from.into()));
                edges.push(Edge { from, to, chosen: *implied_edges.get(&is_parent).unwrap_or(&is_parent) });
            }
        }
        edges.retain(|edge| edge.chosen != Fact::FALSE);
        let (arc_count, key) =
            (edges.len(), |edge: &Edge| (edge.from.min(edge.to), edge.from.max(edge.to), edge.chosen));
        edges.sort_by_key(key);
        edges.dedup_by_key(|edge| key(edge));
        let source = (edges.len() == arc_count).then_some(source as usize);
        Graph::new(vec![Fact::TRUE; parents.len() + 1], edges, source)
    }
}
