//! The products that a search orders, and a prefix of such an order.

use crate::stacks::graph::Graph;
use crate::stacks::set::Set;
use crate::stacks::subproblem::Subproblem;

/// The essential products of a problem, renumbered, with sets wide enough for customers and for products.
pub struct Catalogue<S> {
    pub capacity: usize,
    pub customers_of: Vec<S>,
    pub neighbours: Vec<S>,
}

impl<S: Set> Catalogue<S> {
    pub fn new(problem: &Subproblem<'_>, graph: &Graph, products: &[usize]) -> Self {
        let capacity = products.len().max(problem.customers());
        let customers_of = products.iter().map(|&product| problem.customer_set(product, capacity)).collect();
        Self { capacity, customers_of, neighbours: graph.rows_as(capacity) }
    }

    pub fn empty_set(&self) -> S {
        S::empty(self.capacity)
    }

    /// Writes to `customers` those who ordered any of `products`.
    pub fn collect_customers(&self, products: &S, customers: &mut S) {
        customers.wipe();
        products.members().for_each(|product| customers.unite(&self.customers_of[product]));
    }
}

/// A prefix of the order.
#[derive(Clone)]
pub struct Level<S> {
    pub made: S,
    pub left: S,
    /// The customers of the products made.
    pub started: S,
    /// The started customers that wait for a product.
    pub open: S,
    /// The union of the explanations of the refuted moves.
    pub blamed: S,
    /// The number of products made.
    pub length: usize,
    /// The moves still to try are `moves[first_move..]`, the best last.
    pub first_move: usize,
    /// The count of nodes on entry.
    pub nodes: u64,
}

impl<S: Set> Level<S> {
    /// The empty prefix of an order of the products `left`.
    pub fn root(left: S) -> Self {
        let mut none = left.clone();
        none.wipe();
        let [made, started, open, blamed] = std::array::from_fn(|_| none.clone());
        Self { made, left, started, open, blamed, length: 0, first_move: 0, nodes: 0 }
    }
}
