//! Large-neighbourhood search: keep most of the incumbent, and search the rest for a few conflicts.
//!
//! A *kind* of neighbourhood is a shape on a pool of variables. Each adapts its size, so that about half of its searches
//! finish, and kinds that have found improvements are drawn more often.

use std::sync::Arc;

use super::assumptions::assume_most;
use super::bandit::{BranchingBandit, roulette};
use super::shapes::{Shape, Shaper};
use crate::load::{Objective, Problem};
use crate::propagate::Halt;
use crate::search::{Branching, Request, SearchResult, Searcher};
use crate::state::{Fact, Var};
use crate::tuning::Tuning;

/// What a neighbourhood is searched for, with the bound on its cost.
#[derive(Clone, Copy)]
pub enum Aim {
    Better(Fact),
    /// Any solution but the one at its centre.
    Elsewhere(Fact),
}

struct Kind {
    shape: Shape,
    /// An index into the pools.
    pool: usize,
    /// The part of the pool that is set free.
    freedom: f64,
    /// Whether the model asks for it, in which case its size stays.
    is_annotated: bool,
    merit: f64,
}

pub struct Neighbourhoods {
    pools: Vec<Vec<Var>>,
    kinds: Vec<Kind>,
    shaper: Shaper,
    bandit: BranchingBandit,
    assumptions: Vec<Fact>,
    /// The searches since the last improvement.
    stagnation: u64,
    /// The stagnation that earns each later search another conflict.
    thrift: u64,
}

impl Neighbourhoods {
    pub fn new(problem: &Problem, thrift: u64) -> Self {
        let (mut pools, freedom) = (pools(problem), problem.tuning().first_freedom);
        let kind = |shape, pool| Kind { shape, pool, freedom, is_annotated: false, merit: 1.0 };
        let mut kinds: Vec<Kind> =
            (0..pools.len()).flat_map(|pool| Shape::ALL.map(|shape| kind(shape, pool))).collect();
        for reconstruction in &problem.guidance.reconstructions {
            let freedom = 1.0 - f64::from(reconstruction.percentage) / 100.0;
            kinds.push(Kind { freedom, is_annotated: true, ..kind(Shape::Scattered, pools.len()) });
            pools.push(reconstruction.vars.clone());
        }
        let (shaper, bandit) = (Shaper::new(problem), BranchingBandit::new(problem));
        Self { pools, kinds, shaper, bandit, assumptions: Vec::new(), stagnation: 0, thrift }
    }

    /// Searches one neighbourhood of the searcher's incumbent.
    pub fn step(&mut self, aim: Aim, objective: &Objective, searcher: &mut dyn Searcher) -> Result<bool, Halt> {
        let problem = Arc::clone(searcher.problem());
        let (centre, tuning) = (Arc::clone(searcher.incumbent().expect("a solution is known")), problem.tuning());
        let weight = |kind: &Kind| kind.merit * if kind.is_annotated { tuning.reconstruction_weight } else { 1.0 };
        let kind = roulette(self.kinds.iter().map(weight), searcher.rng());
        if !self.assume(kind, aim, &centre, searcher)? {
            return Ok(false);
        }
        searcher.statistics_mut().neighbourhoods += 1;
        let budget = tuning.neighbourhood_budget + self.stagnation.min(tuning.max_stagnation) / self.thrift;
        let request = Request::within(budget, &self.assumptions);
        self.stagnation += 1;
        if let Aim::Elsewhere(_) = aim {
            return Ok(searcher.solve(request, Branching::Free)? == SearchResult::Solution);
        }
        let branching = self.bandit.draw(searcher.rng(), tuning);
        let result = searcher.solve(request, branching)?;
        let cost = (result == SearchResult::Solution).then(|| objective.cost(&searcher.values()));
        self.bandit.credit(branching, cost.map_or(0, |cost| objective.cost(&centre).abs_diff(cost)), tuning);
        self.kinds[kind].adapt(result, tuning);
        self.stagnation *= u64::from(cost.is_none());
        Ok(cost.is_some())
    }

    /// Makes the assumptions for a neighbourhood of `kind`, and says whether propagation accepts `aim`.
    fn assume(&mut self, kind: usize, aim: Aim, centre: &[i64], searcher: &mut dyn Searcher) -> Result<bool, Halt> {
        debug_assert_eq!(searcher.domains().level(), 0);
        let Kind { shape, pool, freedom, .. } = self.kinds[kind];
        let pool = &self.pools[pool];
        let count = ((pool.len() as f64 * freedom) as usize + 1).min(pool.len());
        self.shaper.divide(shape, pool, count, centre, searcher.rng());
        searcher.add_ticks((centre.len() / 2 + self.shaper.kept().len()) as u64);
        let (bound, changed) = match aim {
            Aim::Better(bound) => (bound, None),
            Aim::Elsewhere(bound) => (bound, self.shaper.free_var(pool, searcher.rng())),
        };
        self.assumptions.clear();
        for demand in [bound].into_iter().chain(changed.map(|var| var.is_not(centre[var.index()]))) {
            assume_most([demand], 1, &mut self.assumptions, searcher)?;
            if !searcher.domains().holds(demand) {
                return Ok(false);
            }
        }
        let kept = self.shaper.kept().iter().map(|&var| var.is(centre[var.index()]));
        assume_most(kept, searcher.problem().tuning().max_refusals, &mut self.assumptions, searcher)?;
        Ok(true)
    }
}

impl Kind {
    fn adapt(&mut self, result: SearchResult, tuning: &Tuning) {
        match result {
            SearchResult::Solution => self.merit += 1.0,
            _ if self.is_annotated => {}
            SearchResult::Refuted => self.freedom = (self.freedom * tuning.freedom_step).min(tuning.max_freedom),
            SearchResult::Paused | SearchResult::GaveUp => {
                self.freedom = (self.freedom / tuning.freedom_step).max(tuning.min_freedom);
            }
        }
        self.merit += (tuning.resting_merit - self.merit) * tuning.merit_decay;
    }
}

/// The sets of variables of which a neighbourhood keeps most. Each variable is in a set at most once.
pub(super) fn pools(problem: &Problem) -> Vec<Vec<Var>> {
    let layout = &problem.network.layout;
    let mark = |vars: &mut dyn Iterator<Item = &Var>| {
        let mut is_marked = vec![false; layout.var_count()];
        vars.for_each(|var| is_marked[var.index()] = true);
        is_marked
    };
    let primary = |is_member: &dyn Fn(usize) -> bool| -> Vec<Var> {
        problem.primary.iter().copied().filter(|var| is_member(var.index())).collect()
    };
    // To keep a defined variable would tie down the free ones that define it.
    let is_defined = mark(&mut problem.guidance.defined.iter());
    let decisions = Some(primary(&|var| !is_defined[var])).filter(|vars| !vars.is_empty());
    let decisions = decisions.unwrap_or_else(|| problem.primary.clone());
    // The variables that the modeller branches on, if they are others.
    let is_staged = mark(&mut problem.stages.iter().flat_map(|stage| &stage.vars));
    let staged = Some(primary(&|var| is_staged[var])).filter(|vars| problem.has_binding_stages() && *vars != decisions);
    // Beside wide variables, the narrow ones and the flags: times can then shift while orders are kept.
    let is_narrow = |var: &Var| layout.bounds(*var).span() <= problem.tuning().narrow_span;
    let narrow =
        (!decisions.iter().all(is_narrow)).then(|| problem.branching.iter().copied().filter(is_narrow).collect());
    let others = [staged, narrow].into_iter().flatten().filter(|pool| !pool.is_empty());
    [decisions].into_iter().chain(others).collect()
}
