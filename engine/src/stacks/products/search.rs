//! Depth-first search on the next product, which can pause and resume.
//!
//! Making a product opens its customers. Every product whose customers are all open then follows at no cost (dynamic
//! dominance, §2.2). That rule needs no reason of its own: the products that are dead after it are among those left
//! before it, under the same open customers.

use super::catalogue::{Catalogue, Level};
use super::reasons::Reasons;
use super::store::{Nogood, Store};
use crate::stacks::Method;
use crate::stacks::meter::Meter;
use crate::stacks::run::RoundResult;
use crate::stacks::set::Set;

/// A nogood goes to the other threads if it took at least this many nodes.
const WORTH_SHARING: u64 = 4;

pub struct Search<'c, S> {
    catalogue: &'c Catalogue<S>,
    method: Method,
    limit: usize,
    /// The path is `levels[..=depth]`; the rest is kept for its memory.
    levels: Vec<Level<S>>,
    depth: usize,
    is_entering: bool,
    sequence: Vec<usize>,
    moves: Vec<(u64, usize)>,
    nodes: u64,
    store: Store<S>,
    reasons: Reasons<S>,
    /// Products with which no order starts. By symmetry (§3.1), none ends with them either.
    never_first: Option<S>,
    /// The dead products that explain the last failure.
    why: S,
    waiting: S,
    /// Breaks ties between moves; `noise` lets it overrule small differences too.
    random: fastrand::Rng,
    noise: u64,
    news: Option<Vec<Nogood<S>>>,
}

impl<'c, S: Set> Search<'c, S> {
    /// A search that starts once [`Search::tighten`] gives it a limit.
    pub fn new(catalogue: &'c Catalogue<S>, method: Method, memory: usize) -> Self {
        let none = catalogue.empty_set();
        let left = S::of(catalogue.capacity, 0..catalogue.customers_of.len());
        Self {
            catalogue,
            method,
            limit: usize::MAX,
            levels: vec![Level::root(left)],
            depth: 0,
            is_entering: true,
            sequence: Vec::new(),
            moves: Vec::new(),
            nodes: 0,
            store: Store::new(catalogue, method, memory),
            reasons: Reasons::new(catalogue),
            never_first: Some(none.clone()),
            why: none.clone(),
            waiting: none,
            random: fastrand::Rng::with_seed(0),
            noise: 1,
            news: None,
        }
    }

    /// Makes this the search `number`, from 0, of so many. All but the first stray from the best move.
    pub fn join_team(&mut self, number: usize, searches: usize, random: fastrand::Rng) {
        (self.random, self.noise) = (random, if number > 0 { 4 } else { 1 });
        self.news = (searches > 1).then(Vec::new);
    }

    /// Gives up the reversal rule, whose only explanation is every product left.
    pub fn ignore_reversal(&mut self) {
        self.never_first = None;
    }

    /// After a refutation by `exp`, products that are dead on their own.
    pub fn explanation(&self) -> &S {
        &self.why
    }

    /// Starts again from the root if `limit` is lower than before. The nogoods stay true.
    pub fn tighten(&mut self, limit: usize, meter: &mut Meter<'_>) {
        if limit < self.limit {
            meter.counters.restarts += 1;
            (self.limit, self.depth, self.is_entering) = (limit, 0, true);
            self.moves.clear();
            self.sequence.clear();
        }
    }

    pub fn take_news(&mut self) -> Vec<Nogood<S>> {
        self.news.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Learns nogoods that were proved under this limit or a higher one.
    pub fn adopt(&mut self, nogoods: &[Nogood<S>], meter: &mut Meter<'_>) {
        let entered = &self.levels[..self.depth + usize::from(!self.is_entering)];
        for nogood in nogoods {
            if !meter.is_stopped() {
                self.store.adopt(nogood, entered, meter);
            }
        }
    }

    /// Searches until the tick `until`. An order found holds every product.
    pub fn resume(&mut self, until: u64, meter: &mut Meter<'_>) -> RoundResult {
        while meter.is_before(until) {
            let level = &self.levels[self.depth];
            let is_dead = if std::mem::take(&mut self.is_entering) {
                if level.left.is_void() {
                    return RoundResult::Found(self.sequence.clone());
                }
                !self.enter(meter)
            } else if let Some((_, product)) = (self.moves.len() > level.first_move).then(|| self.moves.pop()).flatten()
            {
                self.make(product);
                false
            } else {
                self.give_up(meter);
                true
            };
            if is_dead && !self.backtrack(meter) {
                return RoundResult::Refuted;
            }
        }
        RoundResult::Paused
    }

    /// Pushes the level after `product` and those that it frees.
    fn make(&mut self, product: usize) {
        if self.levels.len() == self.depth + 1 {
            self.levels.push(self.levels[0].clone());
        }
        let (above, below) = self.levels.split_at_mut(self.depth + 1);
        let (parent, level, customers_of) = (&above[self.depth], &mut below[0], &self.catalogue.customers_of);
        level.started.assign(&parent.started);
        level.started.unite(&customers_of[product]);
        level.made.assign(&parent.made);
        level.made.add(product);
        self.sequence.truncate(parent.length);
        self.sequence.push(product);
        level.open.wipe();
        for other in parent.left.members().filter(|&other| other != product) {
            if customers_of[other].is_within(&level.started) {
                level.made.add(other);
                self.sequence.push(other);
            } else {
                level.open.unite(&customers_of[other]);
            }
        }
        level.open.intersect(&level.started);
        level.left.assign(&parent.left);
        level.left.subtract(&level.made);
        level.length = self.sequence.len();
        (self.depth, self.is_entering) = (self.depth + 1, true);
    }

    /// Lists the moves of the new level, or sets `why` and fails.
    fn enter(&mut self, meter: &mut Meter<'_>) -> bool {
        self.nodes += 1;
        meter.spend(4 * self.catalogue.capacity * self.why.width());
        let level = &mut self.levels[self.depth];
        (level.first_move, level.nodes) = (self.moves.len(), self.nodes);
        level.blamed.wipe();
        let (path, level) = (&self.levels[..=self.depth], &self.levels[self.depth]);
        // Definition 1: some customer closes first, with all its neighbours open.
        self.catalogue.collect_customers(&level.left, &mut self.waiting);
        let room = self.limit + level.started.size() - level.open.size();
        let is_over = self.waiting.members().all(|c| level.started.union_size(&self.catalogue.neighbours[c]) > room);
        let cannot_end = self.never_first.as_ref().is_some_and(|never_last| level.left.is_within(never_last));
        // The bound is cheaper than a look-up, but its explanation is not.
        let looks_up = self.method == Method::Exp || !is_over;
        if looks_up && self.store.forbids(path, &mut self.why, meter) {
            meter.counters.nogood_hits += 1;
            // The root of that nogood may not be made at the level to which search jumps.
            if self.first_dead_level() < self.depth {
                self.record(meter);
            }
            return false;
        }
        if is_over || cannot_end {
            self.why.assign(&level.left);
            if is_over && self.method == Method::Exp {
                self.reasons.shrink_bound(self.catalogue, path, self.limit, &mut self.why, meter);
            }
            // The levels that search jumps need a nogood, and so does a costly explanation. Otherwise the test is
            // cheaper to repeat than the trie is to keep.
            if (is_over && self.method == Method::Exp) || self.first_dead_level() < self.depth {
                self.record(meter);
            }
            return false;
        }
        meter.counters.nodes += 1;
        for product in level.left.members() {
            let stacks = level.open.union_size(&self.catalogue.customers_of[product]);
            if stacks <= self.limit {
                self.moves.push((((stacks as u64) << 16) + self.random.u64(..self.noise << 16), product));
            }
        }
        self.moves[level.first_move..].sort_unstable_by(|a, b| b.cmp(a));
        true
    }

    /// Explains and records a level whose moves are all refuted.
    fn give_up(&mut self, meter: &mut Meter<'_>) {
        let path = &self.levels[..=self.depth];
        if self.method == Method::Exp {
            self.reasons.complete(self.catalogue, path, self.limit, &mut self.why, meter);
        } else {
            self.why.assign(&path[self.depth].left);
        }
        self.record(meter);
    }

    fn record(&mut self, meter: &mut Meter<'_>) {
        let (path, level) = (&self.levels[..=self.depth], &self.levels[self.depth]);
        let news = self.news.as_mut().filter(|_| self.nodes - level.nodes >= WORTH_SHARING);
        self.store.record(self.catalogue, path, &self.sequence[..level.length], &self.why, news, meter);
    }

    /// The earliest level of the path that `why` kills: the first at which its customers are as open as now.
    fn first_dead_level(&mut self) -> usize {
        if self.method == Method::Nr {
            return self.depth;
        }
        self.catalogue.collect_customers(&self.why, &mut self.waiting);
        self.waiting.intersect(&self.levels[self.depth].started);
        self.levels[..self.depth].partition_point(|level| !self.waiting.is_within(&level.started))
    }

    /// Leaves the dead level, and those above it that `why` kills too. Fails if the root is among them.
    fn backtrack(&mut self, meter: &mut Meter<'_>) -> bool {
        meter.count_conflict();
        let dead = self.first_dead_level();
        meter.counters.backjumps += u64::from(dead < self.depth);
        let Some(parent) = dead.checked_sub(1) else { return false };
        self.moves.truncate(self.levels[dead].first_move);
        self.levels[parent].blamed.unite(&self.why);
        self.depth = parent;
        if let (0, Some(never_first)) = (parent, &mut self.never_first) {
            never_first.add(self.sequence[0]);
        }
        true
    }
}
