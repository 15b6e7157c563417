//! One search from start to end: the first order, the first bound, then the chosen method until the two meet.

use super::graph::Graph;
use super::run::Run;
use super::{Method, Outcome, bounds, customers, products};

impl Run<'_> {
    /// Searches from the order `start`, or else from a greedy one.
    pub fn search(mut self, start: Option<&[usize]>) -> Outcome {
        if let Some(order) = start {
            self.offer(&self.problem.opening_order(order.iter().copied()));
        }
        let customers = self.problem.customers();
        match Graph::of_cliques(customers, &self.problem.customers_of, &mut self.meter) {
            None => self.offer(&Vec::from_iter(0..customers)),
            Some(graph) => {
                if start.is_none() {
                    let closing = graph.greedy_closing(&mut self.meter);
                    self.offer(&graph.opening_order(&closing));
                }
                if self.is_open() {
                    let bound = bounds::lower_bound(&graph, self.target() + 1, &mut self.meter);
                    self.raise_bound(bound);
                }
                match self.options.method {
                    _ if !self.is_open() => {}
                    Method::Customers => customers::solve(&mut self, &graph),
                    Method::Nr | Method::Gnr | Method::Exp => products::solve(&mut self, &graph),
                }
            }
        }
        self.into_outcome()
    }
}
