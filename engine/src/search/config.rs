//! One search's configuration, with nothing left unset.

use std::sync::Arc;

use impasse_formats::model::RestartPolicy;

use super::restarts::Cutoffs;
use crate::learn::Projection;
use crate::{Combine, Nogoods, Restarts, Search, States, ValueOrder, VarOrder};

#[derive(Clone, Debug)]
pub struct Configuration {
    /// Any but `Search::Auto`, which is a portfolio.
    pub search: Search,
    /// `None` leaves restarts to the search: dynamic for clause learning.
    pub restarts: Option<Restarts>,
    /// What the model asks for, which counts only if `restarts` is unset.
    pub annotated_restarts: Option<RestartPolicy>,
    pub nogoods: Nogoods,
    pub combine: Combine,
    pub derive: bool,
    pub minimise: bool,
    pub states: States,
    /// With this, the search follows its order, and caches dead subproblems.
    pub projection: Option<Arc<Projection>>,
    /// `None` leaves an ordering to the search.
    pub var_order: Option<VarOrder>,
    pub value_order: Option<ValueOrder>,
    pub max_discrepancies: Option<u32>,
    /// Whether the stages that the model asks for come first.
    pub follows_stages: bool,
    /// Whether other searches wait for its thread, so that it must pause even if it never restarts.
    pub shares_thread: bool,
    /// 0 breaks ties in the order of the model.
    pub seed: u64,
    /// The bytes within which its learned stores stay.
    pub memory: usize,
}

impl Configuration {
    /// `search` with its own defaults, for work outside the portfolio.
    pub fn plain(search: Search, memory: usize) -> Self {
        Self {
            search,
            restarts: None,
            annotated_restarts: None,
            nogoods: Nogoods::Nld,
            combine: Combine::None,
            derive: false,
            minimise: false,
            states: States::None,
            projection: None,
            var_order: None,
            value_order: None,
            max_discrepancies: None,
            follows_stages: false,
            shares_thread: false,
            seed: 0,
            memory,
        }
    }

    pub fn learns_clauses(&self) -> bool {
        matches!(self.search, Search::Cdcl | Search::Lp)
    }

    /// The cutoffs that the user or else the model asks for.
    pub fn cutoffs(&self) -> Option<Cutoffs> {
        self.restarts.map(Cutoffs::new).or(self.annotated_restarts.map(Cutoffs::annotated))
    }

    /// Whether the user has chosen an ordering, which then replaces those of the solver.
    pub fn has_fixed_order(&self) -> bool {
        self.var_order.is_some() || self.value_order.is_some()
    }

    /// The orderings: those that were asked for, else those that suit the search.
    pub fn orders(&self, has_objective: bool) -> (VarOrder, ValueOrder) {
        let (var_order, value_order) = match self.search {
            Search::Auto | Search::Mac | Search::Cdcl | Search::Lp => (VarOrder::DomWdeg, ValueOrder::Saved),
            Search::NgYields => (VarOrder::MinConflict, ValueOrder::MinConflict),
            // Discrepancies then count from the best solution.
            _ if has_objective => (VarOrder::Dom, ValueOrder::Saved),
            _ => (VarOrder::Dom, ValueOrder::MinConflict),
        };
        (self.var_order.unwrap_or(var_order), self.value_order.unwrap_or(value_order))
    }
}

impl std::fmt::Display for Configuration {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.search)?;
        let details = [
            self.restarts.map(|policy| policy.to_string()),
            (self.search == Search::Mac).then(|| format!("nogoods={}", self.nogoods)),
            (self.combine != Combine::None).then(|| format!("combine={}", self.combine)),
            (self.states != States::None).then(|| format!("states={}", self.states)),
            self.var_order.map(|order| format!("vars={order}")),
            self.value_order.map(|order| format!("values={order}")),
        ];
        details.into_iter().flatten().try_for_each(|detail| write!(f, " {detail}"))
    }
}
