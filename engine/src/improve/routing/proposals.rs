//! From the routes of the local search to a solution of the whole model.
//!
//! Where a constraint that the search cannot see refuses them, the arcs are assumed one by one to find the refused
//! ones. The stops around those are freed, and a tree search repairs the rest.

use super::arrangements::Arrangement;
use super::search::LocalSearch;
use crate::improve::assumptions::assume_most;
use crate::improve::complete;
use crate::presolve::routing::{Routes, Routing};
use crate::propagate::Halt;
use crate::search::{Branching, Request, SearchResult, Searcher};
use crate::state::Fact;

/// A repair frees at most this many of the stops nearest to each end of a refused arc.
const MOST_FREED_NEIGHBOURS: usize = 8;

/// What came of a proposal.
pub struct Reception {
    /// Whether the searcher stands at a solution, with the routes as proposed or repaired.
    pub is_solution: bool,
    /// If they were refused, an arc that had a part in that.
    pub blamed: Option<(usize, usize)>,
}

pub struct Proposals {
    /// The one that last passed comes first.
    arrangements: Vec<Arrangement>,
}

impl Proposals {
    pub fn new() -> Self {
        Self { arrangements: Arrangement::all() }
    }

    /// From the root of `searcher`. A repair must reach `goal`.
    pub fn make(
        &mut self,
        routes: &Routes,
        goal: Fact,
        routing: &Routing,
        search: &LocalSearch,
        searcher: &mut dyn Searcher,
    ) -> Result<Reception, Halt> {
        let (budget, mut tried) = (searcher.problem().tuning().route_repair_budget, Vec::new());
        for _ in 0..self.arrangements.len() {
            let arranged = self.arrangements[0].apply(routes, search);
            let used = routes.iter().filter(|stops| !stops.is_empty()).count();
            searcher.add_ticks((used * search.instance.nodes()) as u64);
            if !tried.contains(&arranged) {
                let facts: Vec<Fact> = routing.facts(&arranged).into_iter().map(|(_, fact)| fact).collect();
                searcher.return_to_root();
                if complete(&facts, if tried.is_empty() { budget } else { 0 }, searcher)? {
                    return Ok(Reception { is_solution: true, blamed: None });
                }
                tried.push(arranged);
            }
            self.arrangements.rotate_left(1);
        }
        let mut facts = routing.facts(&tried[0]);
        // Of the arcs that clash, the last is refused. So each gets its turn at being last.
        let start = searcher.rng().usize(..facts.len());
        facts.rotate_left(start);
        let mut refused = refused_arcs(&facts, searcher)?;
        refused.extend(refused.is_empty().then_some(facts[0].0));
        Ok(Reception { is_solution: repair(&facts, &refused, goal, search, searcher)?, blamed: Some(refused[0]) })
    }
}

fn refused_arcs(facts: &[((usize, usize), Fact)], searcher: &mut dyn Searcher) -> Result<Vec<(usize, usize)>, Halt> {
    searcher.return_to_root();
    let mut refused = Vec::new();
    for &(arc, fact) in facts {
        let domains = searcher.domains();
        if !domains.holds(fact) && (domains.holds(!fact) || !searcher.try_assuming(fact)?) {
            refused.push(arc);
        }
    }
    Ok(refused)
}

fn repair(
    facts: &[((usize, usize), Fact)],
    refused: &[(usize, usize)],
    goal: Fact,
    search: &LocalSearch,
    searcher: &mut dyn Searcher,
) -> Result<bool, Halt> {
    let (mut is_freed, reach) = (vec![false; search.instance.nodes()], searcher.rng().usize(1..=MOST_FREED_NEIGHBOURS));
    for node in refused.iter().flat_map(|&(from, to)| [from, to]) {
        search.geography.neighbours[node].iter().take(reach).chain([&node]).for_each(|&near| is_freed[near] = true);
    }
    // Which vehicle takes which route is often what was wrong.
    if searcher.rng().bool() {
        is_freed[..search.instance.routes].fill(true);
    }
    let kept = facts.iter().filter(|&&((from, to), _)| !is_freed[from] && !is_freed[to]).map(|&(_, fact)| fact);
    let mut assumed = Vec::new();
    searcher.return_to_root();
    assume_most([goal].into_iter().chain(kept), usize::MAX, &mut assumed, searcher)?;
    let request = Request::within(searcher.problem().tuning().route_repair_budget, &assumed);
    Ok(searcher.solve(request, Branching::Greedy)? == SearchResult::Solution)
}
