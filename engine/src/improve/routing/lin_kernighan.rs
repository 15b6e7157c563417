//! Iterated local search for one tour: a kick, and then improving moves around the nodes that it touched.
//!
//! The moves are Lin and Kernighan's chains of 2-opt flips (1973), where costs are symmetric, and the 3-opt move that
//! reverses nothing (Or-3opt), which covers Or-opt and suits any costs. A kick is a double bridge on short stretches.

use std::collections::VecDeque;

use fastrand::Rng;

use super::geography::cheapest;
use super::step::{Best, Setting};
use super::tour::Tour;
use crate::presolve::routing::ArcValues;

const CANDIDATES: usize = 8;

/// How many continuations a chain tries at its first depths; later it tries one.
const BREADTHS: [usize; 2] = [4, 2];
const LONGEST_CHAIN: usize = 12;
const LONGEST_KICKED_STRETCH: usize = 50;

/// After this many kicks for each node without a better tour, one is kept whatever it costs.
const KICKS_PER_NODE: usize = 1;

pub struct LinKernighan {
    tour: Tour,
    /// That of the tour, and that of the tour at its last commit.
    cost: i64,
    kept_cost: i64,
    is_symmetric: bool,
    /// For each node, the heads of its cheapest arcs.
    candidates: Vec<Vec<usize>>,
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    /// The edges that the current chain has added, which it may not remove again.
    added: Vec<(usize, usize)>,
    idle_kicks: usize,
}

impl LinKernighan {
    /// Constructs a first tour by going to the nearest node each time.
    pub fn new(costs: &ArcValues) -> Self {
        let count = costs.nodes();
        let mut nodes: Vec<usize> = (0..count).collect();
        for position in 1..count {
            let nearest = (position..count).min_by_key(|&later| costs[(nodes[position - 1], nodes[later])]);
            nodes.swap(position, nearest.unwrap_or(position));
        }
        let heads = |from| cheapest((0..count).filter(|&to| to != from), CANDIDATES, |to| costs[(from, to)]);
        let mut search = Self {
            tour: Tour::new(Vec::new()),
            cost: 0,
            kept_cost: 0,
            is_symmetric: costs.is_symmetric_on(0..count),
            candidates: (0..count).map(heads).collect(),
            queue: VecDeque::new(),
            is_queued: vec![false; count],
            added: Vec::new(),
            idle_kicks: 0,
        };
        search.tour = Tour::new(nodes);
        search.restart(None, costs);
        search
    }

    /// Goes on from `stops`, or from where it is under changed costs.
    pub fn restart(&mut self, stops: Option<&[usize]>, costs: &ArcValues) {
        if let Some(stops) = stops {
            self.tour = Tour::new([&[0], stops].concat());
        }
        self.tour.commit();
        self.cost = (0..costs.nodes()).map(|node| costs[(node, self.tour.next(node))]).sum();
        self.kept_cost = self.cost;
        self.wake(0..costs.nodes());
    }

    /// Takes one step, and gives its ticks.
    pub fn step(&mut self, Setting { geography, .. }: Setting, best: &mut Best, rng: &mut Rng) -> u64 {
        let (costs, count) = (&geography.costs, geography.costs.nodes());
        if let Some(node) = self.queue.pop_front() {
            self.is_queued[node] = false;
            self.cost -= self.improve_at(node, costs).unwrap_or(0);
        } else {
            best.offer(self.cost, || vec![(1..count).map(|steps| self.tour.ahead(0, steps)).collect()]);
            self.idle_kicks += 1;
            if self.cost < self.kept_cost || self.idle_kicks > KICKS_PER_NODE * count {
                (self.kept_cost, self.idle_kicks) = (self.cost, 0);
            } else if self.cost > self.kept_cost {
                self.tour.undo_to(0);
                self.cost = self.kept_cost;
            }
            self.tour.commit();
            self.kick(costs, rng);
        }
        4 + std::mem::take(&mut self.tour.ticks)
    }

    fn wake(&mut self, nodes: impl IntoIterator<Item = usize>) {
        self.queue.extend(nodes.into_iter().filter(|&node| !std::mem::replace(&mut self.is_queued[node], true)));
    }

    /// Turns stretches `A B C D` into `A D C B`, which no single move undoes.
    fn kick(&mut self, costs: &ArcValues, rng: &mut Rng) {
        let longest = LONGEST_KICKED_STRETCH.min((costs.nodes() - 1) / 3);
        let mut firsts = [rng.usize(..costs.nodes()); 4];
        (1..4).for_each(|index| firsts[index] = self.tour.ahead(firsts[index - 1], rng.usize(1..=longest)));
        let lasts = firsts.map(|node| self.tour.previous(node));
        let joints = |tour: &Tour| lasts.iter().map(|&node| costs[(node, tour.next(node))]).sum::<i64>();
        self.cost -= joints(&self.tour);
        self.tour.swap_stretches([firsts[0], firsts[1], firsts[3]]);
        self.tour.swap_stretches([firsts[1], firsts[2], firsts[0]]);
        self.cost += joints(&self.tour);
        self.wake(firsts.into_iter().chain(lasts));
    }

    /// Makes an improving move that removes an arc of `node`, and gives its gain.
    fn improve_at(&mut self, node: usize, costs: &ArcValues) -> Option<i64> {
        let sides = [self.tour.next(node), self.tour.previous(node)];
        let anchors = if self.is_symmetric { &sides[..] } else { &[] };
        let chained = anchors.iter().find_map(|&anchor| self.chain(anchor, node, costs[(anchor, node)], 0, costs));
        chained.or_else(|| self.or_3opt(node, costs))
    }

    /// Goes on with a chain that has gained `gain` if the edge between `anchor` and `loose` is left out. It keeps the
    /// best tour on its way if that gains more than `to_beat`.
    fn chain(&mut self, anchor: usize, loose: usize, gain: i64, to_beat: i64, costs: &ArcValues) -> Option<i64> {
        let (depth, is_forward) = (self.added.len(), self.tour.next(anchor) == loose);
        let (mut steps, mut count) = ([(0, 0, 0); CANDIDATES], 0);
        for &joined in self.candidates[loose].iter().take_while(|&&joined| gain - costs[(loose, joined)] > to_beat) {
            let freed = if is_forward { self.tour.previous(joined) } else { self.tour.next(joined) };
            if joined != anchor && freed != loose && !self.added.contains(&(joined.min(freed), joined.max(freed))) {
                steps[count] = (gain - costs[(loose, joined)] + costs[(freed, joined)], joined, freed);
                count += 1;
            }
        }
        self.tour.ticks += 4 + 2 * count as u64;
        steps[..count].sort_unstable_by(|a, b| b.cmp(a));
        for &(gain, joined, freed) in steps[..count].iter().take(BREADTHS.get(depth).copied().unwrap_or(1)) {
            let (mark, closed) = (self.tour.mark(), gain - costs[(freed, anchor)]);
            // Undoing a reversal restores the direction too.
            if is_forward {
                self.tour.flip(loose, freed)
            } else {
                self.tour.flip(freed, loose)
            }
            self.added.push((loose.min(joined), loose.max(joined)));
            let deeper = (depth < LONGEST_CHAIN).then(|| self.chain(anchor, freed, gain, to_beat.max(closed), costs));
            self.added.pop();
            if let Some(total) = deeper.flatten().or((closed > to_beat).then_some(closed)) {
                self.wake([anchor, loose, joined, freed]);
                return Some(total);
            }
            self.tour.undo_to(mark);
        }
        None
    }

    /// Turns `a b…c d…e f` into `a d…e b…c f`.
    fn or_3opt(&mut self, a: usize, costs: &ArcValues) -> Option<i64> {
        let (tour, b, mut ticks) = (&self.tour, self.tour.next(a), 2);
        let found = self.candidates[a].iter().take_while(|&&d| costs[(a, d)] < costs[(a, b)]).find_map(|&d| {
            let c = tour.previous(d);
            let gain = costs[(a, b)] - costs[(a, d)] + costs[(c, d)];
            self.candidates[c].iter().take_while(|&&f| costs[(c, f)] < gain).find_map(|&f| {
                ticks += 1;
                let e = tour.previous(f);
                let gain = gain - costs[(c, f)] + costs[(e, f)] - costs[(e, b)];
                (gain > 0 && tour.steps(b, f) > tour.steps(b, d)).then_some((gain, [c, d, e, f]))
            })
        });
        self.tour.ticks += ticks;
        let (gain, [c, d, e, f]) = found?;
        self.tour.swap_stretches([b, d, f]);
        self.wake([a, b, c, d, e, f]);
        Some(gain)
    }
}
