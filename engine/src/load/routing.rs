//! The bound on a circuit whose arcs the objective pays for.

use std::sync::Arc;

use super::{Loader, Objective};
use crate::presolve::routing::Circuit;
use crate::propagate::graph::{HeldKarp, TourCost, TourGraph, WeightedCircuit};

impl Loader<'_> {
    /// Posts the Held–Karp bound, if the model has such a circuit and it is not too long.
    pub(super) fn load_weighted_circuit(&mut self, objective: &Objective) -> Option<Arc<WeightedCircuit>> {
        let routing = self.routing.as_ref().filter(|_| self.model.contradiction.is_none())?;
        let (Circuit { successors, names, floor }, instance) = (routing.circuit.as_ref()?, &routing.instance);
        (instance.nodes() <= self.network.tuning.most_held_karp_nodes).then_some(())?;
        let graph =
            TourGraph::new(instance.nodes(), |from, to| instance.allows(from, to).then(|| instance.costs[(from, to)]));
        let (scale, constant) = objective.as_presolved();
        let cost = TourCost { var: objective.var, scale, offset: constant - floor };
        let circuit = Arc::new(WeightedCircuit { successors: successors.clone(), names: names.clone(), graph, cost });
        self.post(HeldKarp::new(Arc::clone(&circuit)));
        Some(circuit)
    }
}
