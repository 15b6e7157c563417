//! Optimisation on top of any explorer.
//!
//! The caller keeps the root below the best cost, so plain runs are branch and bound and give the proof. Three kinds
//! of side trip, all through assumptions, share the time with them: bold bounds, neighbourhoods of the best solution,
//! and attempts to raise the proved bound. Each earns more time while it pays.

mod cores;
mod floor;
mod neighbourhoods;
mod wanderer;

use cores::Cores;
use floor::Floor;
use neighbourhoods::{Aim, Neighbourhoods};
pub use wanderer::Wanderer;

use super::{Configuration, Request, Rota, SearchContext, SearchResult, TreeSearch};
use crate::Search;
use crate::compile::{Objective, Problem};
use crate::propagate::Halt;
use crate::state::{Fact, Mode};

const PROOF: usize = 0;
const NEIGHBOURHOODS: usize = 1;
const BOUND: usize = 2;

/// The time for raising the bound, against that for the proof.
const BOUND_SHARE: f64 = 0.5;

/// The conflicts that a bold bound may take.
const LEAP_BUDGET: u64 = 200;

/// The conflicts that the opening dive may take.
const DIVE_BUDGET: u64 = 100;

pub struct Optimiser {
    rota: Rota,
    base_shares: [f64; 3],
    /// The tick at which each activity last paid.
    paid_at: [u64; 3],
    neighbourhoods: Option<Neighbourhoods>,
    /// Whether the bound is raised by cores; once they run out, or without them, it is by the floor.
    uses_cores: bool,
    cores: Option<Cores>,
    floor: Floor,
    /// How far below the best cost to aim next. It doubles while that works; at 1 it is plain branch and bound.
    leap: u64,
    takes_side_trips: bool,
    /// Whether the greedy dive with which it opens is still to come.
    will_dive: bool,
}

impl Optimiser {
    pub fn new(config: &Configuration, problem: &Problem) -> Self {
        let is_bound_by_stages = config.follows_stages && problem.has_binding_stages();
        let takes_side_trips = (config.search == Search::Mac || config.learns_clauses()) && !is_bound_by_stages;
        let share = if takes_side_trips { config.neighbourhood_share as f64 / 100.0 } else { 0.0 };
        let is_sum = problem.minimises_sum();
        let uses_cores = config.search == Search::Cdcl && is_sum;
        let raises_bound = takes_side_trips && (config.learns_clauses() || share > 0.0);
        Self {
            rota: Rota::new(3),
            base_shares: [1.0 - share, share, if raises_bound { (1.0 - share) * BOUND_SHARE } else { 0.0 }],
            paid_at: [0; 3],
            neighbourhoods: None,
            uses_cores,
            cores: None,
            floor: Floor::new(),
            leap: 0,
            takes_side_trips,
            will_dive: takes_side_trips && is_sum && config.var_order.is_none() && config.value_order.is_none(),
        }
    }

    /// One run from the root. `SearchResult::Refuted` is the end of the proof.
    pub fn step<M: Mode>(
        &mut self,
        objective: &Objective,
        context: &mut SearchContext<M>,
        explorer: &mut dyn TreeSearch<M>,
    ) -> Result<SearchResult, Halt> {
        if std::mem::take(&mut self.will_dive) {
            return context.roam(explorer, Request { assumptions: &[], budget: Some(DIVE_BUDGET) }, true);
        }
        if self.leap > 1 && self.takes_side_trips {
            return self.leap(objective, context, explorer);
        }
        let has_solution = context.brancher.guide.is_some();
        let is_ready = [true, has_solution, has_solution];
        let activity =
            self.rota.next(|activity| is_ready[activity] && self.base_shares[activity] > 0.0).unwrap_or(PROOF);
        let (ticks, least) = (context.engine.ticks, context.engine.min(objective.var));
        let verdict = match activity {
            PROOF => context.advance(explorer)?,
            NEIGHBOURHOODS => self
                .neighbourhoods
                .get_or_insert_with(|| Neighbourhoods::new(&context.problem, 4))
                .visit(Aim::Better(Fact::TRUE), context, explorer)?,
            _ if !self.uses_cores || self.cores.as_ref().is_some_and(|cores| !cores.has_work()) => {
                self.floor.step(objective, context, explorer)?
            }
            _ => self
                .cores
                .get_or_insert_with(|| Cores::new(objective, &context.engine))
                .step(objective, context, explorer)?,
        };
        let now = context.engine.ticks;
        if verdict == SearchResult::Solution || (activity == BOUND && context.engine.min(objective.var) > least) {
            self.paid_at[activity] = now;
        }
        if verdict == SearchResult::Solution {
            self.leap = if activity == PROOF && has_solution { 2 } else { 0 };
        }
        // A side trip that last paid half a run ago has its base share; before that more, and after that less.
        let freshness = (self.paid_at[activity] + 200_000) as f64 / (now + 200_000) as f64;
        let boost = if activity == PROOF { 1.0 + freshness } else { (4.0 * freshness * freshness).max(0.25) };
        self.rota.charge(activity, now - ticks, self.base_shares[activity] * boost);
        Ok(verdict)
    }

    fn leap<M: Mode>(
        &mut self,
        objective: &Objective,
        context: &mut SearchContext<M>,
        explorer: &mut dyn TreeSearch<M>,
    ) -> Result<SearchResult, Halt> {
        let bounds = context.engine.bounds(objective.var);
        self.leap = self.leap.min(bounds.span() / 2 + 1);
        let aim = objective.var.at_most(bounds.max - (self.leap - 1) as i64);
        let verdict = explorer.run(context, Request { assumptions: &[aim], budget: Some(LEAP_BUDGET) })?;
        match verdict {
            SearchResult::Solution => self.leap *= 2,
            SearchResult::Refuted => {
                context.narrow_root(!aim)?;
                self.leap /= 2;
            }
            SearchResult::Paused | SearchResult::GaveUp => self.leap /= 8,
        }
        Ok(if verdict == SearchResult::Solution { verdict } else { SearchResult::Paused })
    }
}
