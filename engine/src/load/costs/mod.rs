//! Bounds on the sums that price a structure: a tree, a flow, or the values of variables that all differ.
//!
//! A *budget* is the objective or a row, as `Σ terms ≤ max`. Each structure *claims* the terms that it can bound. These
//! get a variable for their total, which its propagator raises, and a row holds the totals and the other terms to the
//! budget. So the bounds of several structures add up.

mod assignments;
mod budget;
mod networks;
mod parents;

use std::cmp::Reverse;
use std::sync::Arc;

use self::budget::{Bound, Budget, Claim};
use self::networks::Network;
use super::{Loader, Objective};
use crate::presolve::model::{Origin, Supported};
use crate::propagate::Throttled;
use crate::propagate::costs::{CostBound, Diagram, ReducedCosts, ShortestPath};
use crate::state::{Fact, Var, View};

impl Loader<'_> {
    pub(super) fn load_weighted_path(&mut self, labels: &[Fact], diagram: &Arc<Diagram>, cost: Var) {
        let labels: Vec<Fact> = labels.iter().map(|&label| self.model.simplify(label)).collect();
        for cost in [View::from(cost), View::from(cost).negated()] {
            self.post(Throttled::new(ShortestPath::new(Arc::clone(diagram), &labels, cost)));
        }
    }

    /// Runs once the model is loaded, and adds rows to it.
    pub(super) fn load_cost_bounds(&mut self, objective: Option<&Objective>) -> Supported {
        if self.model.contradiction.is_some() {
            return Ok(());
        }
        let objective = objective.and_then(|objective| Budget::of_objective(&self.model, objective));
        let mut networks = self.stated_networks();
        networks.extend(objective.iter().flat_map(|budget| self.trees_of_parents(budget)));
        let (rows, mut is_priced) = (self.pricing_rows(&networks), vec![false; networks.len()]);
        if let Some(mut budget) = objective {
            let mut claims = Vec::new();
            for (network, is_priced) in networks.iter().zip(&mut is_priced) {
                claims.extend(self.claim(network, &mut budget).inspect(|_| *is_priced = true));
            }
            claims.extend(self.claim_assignments(&mut budget));
            self.post_claims(budget, claims)?;
        }
        for ((network, mut rows), is_priced) in networks.iter().zip(rows).zip(is_priced) {
            rows.sort_by_key(|&(_, shared)| Reverse(shared));
            let mut room = self.network.tuning.most_budgets_per_network.saturating_sub(is_priced.into());
            let mut is_posted = is_priced;
            for (index, _) in rows {
                let Some(mut budget) = Budget::of_row(&self.model, index, &network.vars).filter(|_| room > 0) else {
                    continue;
                };
                if let Some(claim) = self.claim(network, &mut budget) {
                    self.post_claims(budget, vec![claim])?;
                    (room, is_posted) = (room - 1, true);
                }
            }
            if !is_posted {
                self.post_unpriced(network);
            }
        }
        self.model.origin = Origin::NONE;
        Ok(())
    }

    /// For each network, the places of the rows that have a fair part of its variables, and how many.
    fn pricing_rows(&self, networks: &[Network]) -> Vec<Vec<(usize, usize)>> {
        let mut rows = vec![Vec::new(); networks.len()];
        if networks.is_empty() {
            return rows;
        }
        // A variable serves one network here, so that many networks on the same edges cost no more than one.
        let mut owners = vec![None; self.model.var_count()];
        for (number, network) in networks.iter().enumerate().rev() {
            network.vars.iter().for_each(|var| owners[var.index()] = Some(number));
        }
        for (index, row) in self.model.live().filter_map(|(index, constraint)| Some((index, constraint.as_row()?))) {
            let mut numbers: Vec<usize> = row.terms.iter().filter_map(|term| owners[term.var.index()]).collect();
            numbers.sort_unstable();
            for shared in numbers.chunk_by(|a, b| a == b).filter(|_| row.guard == Fact::TRUE) {
                let network = &networks[shared[0]];
                if network.is_priced_by(shared.len()) && self.model.provenance.of(index) != network.origin {
                    rows[shared[0]].push((index, shared.len()));
                }
            }
        }
        rows
    }

    fn post_claims(&mut self, budget: Budget, claims: Vec<Claim>) -> Supported {
        let costs = budget.share_out(&mut self.model, &claims)?;
        for (claim, cost) in claims.into_iter().zip(costs) {
            self.model.origin = claim.origin;
            match claim.bound {
                Bound::SpanningTree(bound) => self.post_bound(bound, cost),
                Bound::DualAscent(bound) => self.post_bound(bound, cost),
                Bound::Flow(bound) => self.post_bound(bound, cost),
                Bound::Assignment(bound) => self.post_bound(bound, cost),
            }
        }
        Ok(())
    }

    fn post_bound(&mut self, bound: impl CostBound, cost: View) {
        self.post(Throttled::new(ReducedCosts::new(bound, cost)));
    }
}
