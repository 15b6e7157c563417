//! Finding the routing problem in a working model.
//!
//! A [wording](wordings) says which facts choose an arc. All else is read by assuming each arc and seeing what
//! [follows](implications): a cost, and differences between the variables of its two ends. The result is an
//! [`Instance`], which may lack any of the model's constraints. Only a [`Circuit`] is fit to prove anything.

mod assembly;
mod carriers;
mod implications;
mod inquiry;
mod instance;
mod simplify;
mod standing;
mod sums;
mod survey;
#[cfg(test)]
mod tests;
mod tracks;
mod vehicles;
mod wordings;

use std::sync::Arc;

use self::assembly::{Assembly, assemble};
use self::implications::Implications;
use self::inquiry::Inquiry;
#[cfg(test)]
pub use self::instance::Capacity;
pub use self::instance::{ArcValues, Dimension, FORBIDDEN, Instance, Routes, Window};
use self::sums::Sums;
use self::wordings::{ArcLiterals, Question, Sequences, Stars, SuccessorVars, Wording};
use super::model::WorkingModel;
use crate::propagate::Watchdog;
use crate::state::{Fact, Var};

/// Fewer nodes leave nothing to search.
const FEWEST_NODES: usize = 4;

pub struct Routing {
    pub instance: Arc<Instance>,
    pub circuit: Option<Circuit>,
    wording: Box<dyn Wording>,
    /// For each node of the instance, its number in the wording.
    order: Vec<usize>,
}

/// A `circuit` through every node of the instance, whose arcs have costs that the objective is sure to pay.
pub struct Circuit {
    /// Arc `(from, to)` is taken if `successors[from] = names[to]`.
    pub successors: Vec<Var>,
    pub names: Vec<i64>,
    /// The working model's objective is at least this plus the costs of the arcs.
    pub floor: i128,
}

impl Routing {
    /// The routing problem of `model`, if it has one of at most `most_nodes` nodes.
    pub fn recognise(model: &WorkingModel, most_nodes: usize, watchdog: &Watchdog) -> Option<Self> {
        let circuit = SuccessorVars::of_circuit(model, most_nodes);
        // The other wordings are costly to rule out, and common in puzzles.
        let looks_further = circuit.is_none() && model.objective.is_some();
        let sequences = looks_further.then(|| Sequences::find(model, most_nodes)).flatten();
        let stars = looks_further.then(|| Stars::find(model, most_nodes)).flatten();
        let permutation = looks_further.then(|| SuccessorVars::of_permutation(model, most_nodes)).flatten();
        (circuit.is_some() || sequences.is_some() || stars.is_some() || permutation.is_some()).then_some(())?;

        let mut implications = Implications::new(model);
        // Presolve may have run out of ticks before it saw this contradiction.
        implications.classes.bounds.iter().all(|bounds| bounds.min <= bounds.max).then_some(())?;
        let sums = Sums::new(&implications);
        let literals = stars.and_then(|stars| ArcLiterals::new(stars, &sums, &mut implications));
        let mut read = |wording: Box<dyn Wording>, needs_quantity: bool| {
            (FEWEST_NODES..=most_nodes).contains(&wording.nodes()).then_some(())?;
            let (implications, question) = (&mut implications, Question::default());
            let mut inquiry = Inquiry { wording: &*wording, implications, sums: &sums, watchdog, question };
            let Assembly { instance, order, floor } = assemble(&mut inquiry, needs_quantity)?;
            Some((Self { instance: Arc::new(instance), circuit: None, wording, order }, floor))
        };
        if let Some(circuit) = circuit {
            let (routing, floor) = read(Box::new(circuit.clone()), model.objective.is_none())?;
            let is_whole = (0..circuit.nodes()).all(|node| !routing.instance.is_optional(node));
            let (successors, names) = circuit.select(&routing.order);
            let circuit = floor.filter(|_| is_whole && model.objective.is_some()).map(|floor| Circuit {
                successors,
                names,
                floor,
            });
            return Some(Self { circuit, ..routing });
        }
        (sequences.and_then(|wording| read(Box::new(wording), false)))
            .or_else(|| read(Box::new(literals?), false))
            .or_else(|| read(Box::new(permutation?), true))
            .map(|(routing, _)| routing)
    }

    /// The facts that choose `routes`, each with its arc, in the order of the giant tour and then for the stops left out.
    pub fn facts(&self, routes: &Routes) -> Vec<((usize, usize), Fact)> {
        let visited =
            routes.iter().enumerate().flat_map(|(depot, stops)| [depot].into_iter().chain(stops.iter().copied()));
        let visited: Vec<usize> = visited.collect();
        let mut tour: Vec<usize> = (0..self.order.len()).collect();
        let mut arcs = vec![(usize::MAX, 0, 0); self.order.len()];
        self.order.iter().enumerate().for_each(|(node, &own)| arcs[own] = (usize::MAX, node, node));
        for (rank, &from) in visited.iter().enumerate() {
            let to = visited[(rank + 1) % visited.len()];
            (tour[self.order[from]], arcs[self.order[from]]) = (self.order[to], (rank, from, to));
        }
        let mut facts = self.wording.encode(&tour);
        facts.sort_by_key(|&(tail, _)| arcs[tail].0);
        facts.into_iter().map(|(tail, fact)| ((arcs[tail].1, arcs[tail].2), fact)).collect()
    }

    /// The routes of a solution, given the values of the variables.
    pub fn routes(&self, values: &[i64]) -> Option<Routes> {
        let (tour, mut nodes) = (self.wording.decode(values)?, vec![None; self.order.len()]);
        self.instance.stops().for_each(|stop| nodes[self.order[stop]] = Some(stop));
        // Each stop is taken as it is passed, so that even a subtour ends.
        let route = |&depot: &usize| {
            std::iter::successors(Some(tour[depot]), |&own| Some(tour[own]))
                .map_while(|own| nodes[own].take())
                .collect()
        };
        Some(self.order[..self.instance.routes].iter().map(route).collect())
    }
}
