//! Which variables of a pool a neighbourhood sets free.

use std::collections::VecDeque;

use crate::load::Problem;
use crate::state::Var;

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    Scattered,
    /// Consecutive in the model, which usually means rows of an array.
    Consecutive,
    /// Close in the constraint graph.
    Connected,
    /// Of neighbouring values: a time window, or a few bins.
    Alike,
}

impl Shape {
    pub const ALL: [Shape; 4] = [Shape::Scattered, Shape::Consecutive, Shape::Connected, Shape::Alike];
}

/// The last division of a pool, and the constraint graph.
pub struct Shaper {
    /// The variables that keep their values, shuffled.
    kept: Vec<Var>,
    scopes: Vec<Vec<Var>>,
    scopes_of: Vec<Vec<u32>>,
    followed_scopes: usize,
    is_free: Vec<bool>,
}

impl Shaper {
    pub fn new(problem: &Problem) -> Self {
        let (network, tuning) = (&problem.network, problem.tuning());
        let scopes: Vec<Vec<Var>> = (network.propagators().map(|propagator| network.scope(propagator).to_vec()))
            .chain(network.binary.pairs().map(|(_, pair)| pair.to_vec()))
            .chain(network.clauses().map(|(facts, _)| facts.iter().map(|fact| fact.var).collect()))
            .filter(|scope: &Vec<Var>| scope.len() <= tuning.linking_scope)
            .collect();
        let mut scopes_of = vec![Vec::new(); network.layout.var_count()];
        for (index, scope) in (0..).zip(&scopes) {
            scope.iter().for_each(|var| scopes_of[var.index()].push(index));
        }
        let is_free = vec![false; scopes_of.len()];
        Self { kept: Vec::new(), scopes, scopes_of, followed_scopes: tuning.followed_scopes, is_free }
    }

    pub fn kept(&self) -> &[Var] {
        &self.kept
    }

    /// Sets `count` variables of `pool` free, around the solution `centre`.
    pub fn divide(&mut self, shape: Shape, pool: &[Var], count: usize, centre: &[i64], rng: &mut fastrand::Rng) {
        pool.clone_into(&mut self.kept);
        match shape {
            Shape::Scattered => {
                rng.shuffle(&mut self.kept);
                self.kept.drain(..count);
            }
            Shape::Consecutive => self.free_stretches(count, rng),
            Shape::Connected => self.free_connected(count, rng),
            Shape::Alike => {
                rng.shuffle(&mut self.kept);
                self.kept.sort_by_key(|var| centre[var.index()]);
                self.free_stretches(count, rng);
            }
        }
        debug_assert_eq!(self.kept.len() + count, pool.len());
    }

    /// Two stretches, since an improvement often trades between two places.
    fn free_stretches(&mut self, count: usize, rng: &mut fastrand::Rng) {
        for part in [count / 2, count - count / 2] {
            let start = rng.usize(..self.kept.len().max(1));
            self.kept.rotate_left(start);
            self.kept.drain(..part);
        }
        rng.shuffle(&mut self.kept);
    }

    /// Breadth first from random variables, through those outside the pool as well.
    fn free_connected(&mut self, mut count: usize, rng: &mut fastrand::Rng) {
        let mut in_pool = vec![false; self.is_free.len()];
        self.kept.iter().for_each(|var| in_pool[var.index()] = true);
        self.is_free.fill(false);
        rng.shuffle(&mut self.kept);
        let (mut frontier, mut seeds) = (VecDeque::new(), self.kept.iter());
        while count > 0 {
            let Some(var) = frontier.pop_front().or_else(|| seeds.next().copied()) else { break };
            if !std::mem::replace(&mut self.is_free[var.index()], true) {
                count -= usize::from(in_pool[var.index()]);
                rng.shuffle(&mut self.scopes_of[var.index()]);
                let scopes = self.scopes_of[var.index()].iter().take(self.followed_scopes);
                let near = scopes.flat_map(|&scope| &self.scopes[scope as usize]);
                frontier.extend(near.filter(|var| !self.is_free[var.index()]));
            }
        }
        self.kept.retain(|var| !self.is_free[var.index()]);
    }

    /// One of the variables of `pool` that the last division set free.
    pub fn free_var(&mut self, pool: &[Var], rng: &mut fastrand::Rng) -> Option<Var> {
        self.is_free.fill(true);
        self.kept.iter().for_each(|var| self.is_free[var.index()] = false);
        let (before, after) = pool.split_at(rng.usize(..=pool.len()));
        after.iter().chain(before).copied().find(|var| self.is_free[var.index()])
    }
}
