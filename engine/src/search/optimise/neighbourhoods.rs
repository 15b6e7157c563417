//! Large-neighbourhood search: keep most of the best solution, and search the rest for a few conflicts.
//!
//! Each shape of neighbourhood adapts its size, so that about half of its searches finish, and shapes that have
//! found improvements are drawn more often.

use crate::compile::Problem;
use crate::propagate::{Engine, Halt};
use crate::search::greedy::Greed;
use crate::search::{Request, SearchContext, SearchResult, TreeSearch};
use crate::state::{Fact, Mode, Var};

/// Constraints wider than this say little about which variables are close.
const MAX_LINKING_SCOPE: usize = 64;

/// Keeping values stops once this many of them have been refused.
const MAX_REFUSALS: usize = 3;

/// What a neighbourhood is searched for, with the bound on its cost.
#[derive(Clone, Copy)]
pub enum Aim {
    Better(Fact),
    /// Any solution but the one at its centre.
    Elsewhere(Fact),
}

#[derive(Clone, Copy)]
enum Shape {
    Scattered,
    /// Consecutive in the model, which usually means rows of an array.
    Consecutive,
    /// Close in the constraint graph.
    Connected,
    /// Of neighbouring values: a time window, or a few bins.
    Alike,
}

struct Kind {
    shape: Shape,
    /// An index into the pools.
    pool: usize,
    /// The part of the pool that is set free.
    freedom: f64,
    merit: f64,
}

pub struct Neighbourhoods {
    /// The model's variables; and, if some are wide, the narrow ones with the flags, so that times can shift while
    /// orders are kept.
    pools: Vec<Vec<Var>>,
    kinds: Vec<Kind>,
    scopes: Vec<Vec<Var>>,
    scopes_of: Vec<Vec<u32>>,
    is_free: Vec<bool>,
    order: Vec<Var>,
    kept: Vec<Fact>,
    /// The searches since the last improvement.
    barren: u64,
    /// The barren searches that earn each later one another conflict.
    thrift: u64,
    /// `None` if the cost is no sum.
    greed: Option<Greed>,
}

impl Neighbourhoods {
    pub fn new(problem: &Problem, thrift: u64) -> Self {
        let (network, is_narrow) = (&problem.network, |var: &Var| problem.network.layout.bounds(*var).span() <= 64);
        let mut pools = vec![problem.primary.clone()];
        if !problem.primary.iter().all(is_narrow) {
            pools.push(problem.branching.iter().copied().filter(is_narrow).collect());
        }
        let shapes = [Shape::Scattered, Shape::Consecutive, Shape::Connected, Shape::Alike];
        let kinds = (0..pools.len())
            .flat_map(|pool| shapes.map(|shape| Kind { shape, pool, freedom: 0.2, merit: 1.0 }))
            .collect();
        let scopes: Vec<Vec<Var>> = (network.propagators().map(|propagator| network.scope(propagator).to_vec()))
            .chain(network.binary.pairs().map(|(_, pair)| pair.to_vec()))
            .chain(network.clauses().map(|(facts, _)| facts.iter().map(|fact| fact.var).collect()))
            .filter(|scope: &Vec<Var>| scope.len() <= MAX_LINKING_SCOPE)
            .collect();
        let mut scopes_of = vec![Vec::new(); network.layout.var_count()];
        for (index, scope) in (0..).zip(&scopes) {
            scope.iter().for_each(|var| scopes_of[var.index()].push(index));
        }
        Self {
            pools,
            kinds,
            is_free: vec![false; scopes_of.len()],
            scopes,
            scopes_of,
            order: Vec::new(),
            kept: Vec::new(),
            barren: 0,
            thrift,
            greed: problem.minimises_sum().then(Greed::new),
        }
    }

    /// Searches one neighbourhood of the brancher's guide.
    pub fn visit<M: Mode>(
        &mut self,
        aim: Aim,
        context: &mut SearchContext<M>,
        explorer: &mut dyn TreeSearch<M>,
    ) -> Result<SearchResult, Halt> {
        let guide = context.brancher.guide.clone().expect("there is a best solution");
        let rng = &mut context.brancher.rng;
        let mut draw = rng.f64() * self.kinds.iter().map(|kind| kind.merit).sum::<f64>();
        let index = self.kinds.iter().position(|kind| {
            draw -= kind.merit;
            draw < 0.0
        });
        let index = index.unwrap_or(0);
        self.choose_kept(index, &guide, rng);
        let (Aim::Better(bound) | Aim::Elsewhere(bound)) = aim;
        let change = matches!(aim, Aim::Elsewhere(_)).then(|| self.free_var(index, rng)).flatten();
        let demands = [Some(bound), change.map(|var| var.is_not(guide[var.index()]))];
        if !self.keep(demands.into_iter().flatten(), &guide, context)? {
            return Ok(SearchResult::Paused);
        }
        context.statistics.neighbourhoods += 1;
        let budget = Some(50 + self.barren.min(4000) / self.thrift);
        let greed = self.greed.as_mut().filter(|_| matches!(aim, Aim::Better(_)));
        let is_greedy = greed.as_ref().is_some_and(|greed| greed.draw(&mut context.brancher.rng));
        let verdict = context.roam(explorer, Request { assumptions: &self.kept, budget }, is_greedy)?;
        if let Some((greed, objective)) = greed.zip(context.problem.objective.as_ref()) {
            let cost = (verdict == SearchResult::Solution).then(|| objective.cost(&context.values()));
            greed.credit(is_greedy, cost.map_or(0, |cost| objective.cost(&guide).abs_diff(cost)));
        }
        let kind = &mut self.kinds[index];
        self.barren += 1;
        match verdict {
            _ if matches!(aim, Aim::Elsewhere(_)) => {
                return Ok(if verdict == SearchResult::Solution { verdict } else { SearchResult::Paused });
            }
            SearchResult::Solution => (self.barren, kind.merit) = (0, kind.merit + 1.0),
            SearchResult::Refuted => kind.freedom = (kind.freedom * 1.1).min(0.95),
            SearchResult::Paused | SearchResult::GaveUp => kind.freedom = (kind.freedom / 1.1).max(1e-4),
        }
        kind.merit = 0.95 * kind.merit + 0.05 * 0.2;
        Ok(if verdict == SearchResult::Solution { verdict } else { SearchResult::Paused })
    }

    /// Leaves in `order` the variables that keep their values, shuffled.
    fn choose_kept(&mut self, kind: usize, guide: &[i64], rng: &mut fastrand::Rng) {
        let Kind { shape, pool, freedom, .. } = self.kinds[kind];
        self.order.clone_from(&self.pools[pool]);
        let count = self.order.len();
        let free = ((count as f64 * freedom) as usize + 1).min(count);
        match shape {
            Shape::Scattered => rng.shuffle(&mut self.order),
            Shape::Consecutive | Shape::Alike => {
                if matches!(shape, Shape::Alike) {
                    rng.shuffle(&mut self.order);
                    self.order.sort_by_key(|var| guide[var.index()]);
                }
                // Two stretches, since an improvement often trades between two places.
                for part in [free / 2, free - free / 2] {
                    let start = rng.usize(..self.order.len().max(1));
                    self.order.rotate_left(start);
                    self.order.drain(..part);
                }
                return rng.shuffle(&mut self.order);
            }
            Shape::Connected => return self.free_connected(free, rng),
        }
        self.order.drain(..free);
    }

    fn free_connected(&mut self, mut wanted: usize, rng: &mut fastrand::Rng) {
        let mut in_pool = vec![false; self.is_free.len()];
        self.order.iter().for_each(|var| in_pool[var.index()] = true);
        self.is_free.fill(false);
        rng.shuffle(&mut self.order);
        let (mut frontier, mut seeds) = (std::collections::VecDeque::new(), self.order.iter());
        while wanted > 0 {
            let Some(var) = frontier.pop_front().or_else(|| seeds.next().copied()) else { break };
            if !std::mem::replace(&mut self.is_free[var.index()], true) {
                wanted -= usize::from(in_pool[var.index()]);
                rng.shuffle(&mut self.scopes_of[var.index()]);
                let near = self.scopes_of[var.index()].iter().take(32).flat_map(|&scope| &self.scopes[scope as usize]);
                frontier.extend(near.filter(|var| !self.is_free[var.index()]));
            }
        }
        self.order.retain(|var| !self.is_free[var.index()]);
    }

    /// One of the variables that [`Neighbourhoods::choose_kept`] has set free.
    fn free_var(&mut self, kind: usize, rng: &mut fastrand::Rng) -> Option<Var> {
        self.is_free.fill(true);
        self.order.iter().for_each(|var| self.is_free[var.index()] = false);
        let pool = &self.pools[self.kinds[kind].pool];
        let (before, after) = pool.split_at(rng.usize(..=pool.len()));
        after.iter().chain(before).copied().find(|var| self.is_free[var.index()])
    }

    /// Turns `demands` and `order` into assumptions, leaving out the values that propagation settles or refuses. It
    /// says whether the demands could be met.
    fn keep<M: Mode>(
        &mut self,
        mut demands: impl Iterator<Item = Fact>,
        guide: &[i64],
        context: &mut SearchContext<M>,
    ) -> Result<bool, Halt> {
        let engine = &mut context.engine;
        engine.state_mut().ticks += self.is_free.len() as u64 / 2 + self.order.len() as u64;
        self.kept.clear();
        let is_met =
            demands.try_fold(true, |is_met, fact| Ok::<_, Halt>(is_met && assume(fact, &mut self.kept, engine)?))?;
        let mut refusals = if is_met { 0 } else { MAX_REFUSALS };
        for fact in self.order.iter().map(|&var| var.is(guide[var.index()])) {
            if refusals == MAX_REFUSALS {
                break;
            } else if !engine.holds(!fact) {
                refusals += usize::from(!assume(fact, &mut self.kept, engine)?);
            }
        }
        engine.backtrack(0);
        Ok(is_met)
    }
}

/// Adds `fact` to `kept`, on a level of its own, unless it holds already. It says whether propagation accepts it.
fn assume<M: Mode>(fact: Fact, kept: &mut Vec<Fact>, engine: &mut Engine<M>) -> Result<bool, Halt> {
    if !engine.holds(fact) {
        if !engine.try_assuming(fact)? {
            return Ok(false);
        }
        kept.push(fact);
    }
    Ok(true)
}
