//! Tabu search on the critical path of a shop.
//!
//! A move takes a critical operation to another place in its block (the neighbourhood N7 of Zhang, Li, Guan and Rao),
//! or to the best place on another machine (Mastrolilli and Gambardella). It is judged by the longest path through the
//! operations that it shifts (Balas and Vazacopoulos). To undo an order or a mode that a move has changed is tabu for a
//! while.

use super::graph::Graph;
use crate::tuning::Tuning;

/// The entries of the table of what is tabu. Those that collide only make the search a little more wary.
const TABU_BITS: u32 = 15;

/// A move to a slower machine takes room from others, so this much added work weighs as one unit of the estimate.
const WORK_PER_DELAY: i64 = 4;

#[derive(Clone, Copy)]
struct Move {
    node: usize,
    mode: u16,
    position: usize,
}

/// The least of the moves offered, with ties drawn evenly.
struct Selection {
    chosen: Option<Move>,
    estimate: i64,
    ties: u32,
}

impl Selection {
    const EMPTY: Self = Self { chosen: None, estimate: i64::MAX, ties: 0 };

    #[inline]
    fn offer(&mut self, candidate: Move, estimate: i64, rng: &mut fastrand::Rng) {
        if estimate <= self.estimate {
            self.ties = if estimate == self.estimate { self.ties + 1 } else { 1 };
            self.estimate = estimate;
            if self.ties == 1 || rng.u32(..self.ties) == 0 {
                self.chosen = Some(candidate);
            }
        }
    }
}

pub struct Tabu {
    /// The iteration until which each order of two operations, or mode of one, may not come back.
    until: Vec<u64>,
    iteration: u64,
    /// A critical path, from its last operation to its first.
    path: Vec<usize>,
    heads: Vec<i64>,
    /// The makespan below which a move is never tabu.
    aspiration: i64,
    allowed: Selection,
    forbidden: Selection,
    rng: fastrand::Rng,
}

impl Tabu {
    pub fn new(seed: u64) -> Self {
        Self {
            until: vec![0; 1 << TABU_BITS],
            iteration: 0,
            path: Vec::new(),
            heads: Vec::new(),
            aspiration: 0,
            allowed: Selection::EMPTY,
            forbidden: Selection::EMPTY,
            rng: fastrand::Rng::with_seed(seed),
        }
    }

    /// Makes the best move that is not tabu or promises less than `best`, and says whether there was any move.
    pub fn step(&mut self, graph: &mut Graph, best: i64, tuning: &Tuning) -> bool {
        (self.iteration, self.aspiration) = (self.iteration + 1, best);
        (self.allowed, self.forbidden) = (Selection::EMPTY, Selection::EMPTY);
        self.trace_critical_path(graph);
        let path = std::mem::take(&mut self.path);
        let blocks = path.chunk_by(|&later, &earlier| graph.heads.sides[later].machine as usize == earlier);
        let mut shifted = 0;
        for block in blocks.filter(|block| block.len() > 1) {
            shifted += self.offer_shifts(graph, block, tuning.longest_shift);
        }
        path.iter().for_each(|&node| self.offer_modes(graph, node));
        graph.work += 4 * shifted + 8 * path.len() as u64;
        self.path = path;
        let Some(chosen) = self.allowed.chosen.or(self.forbidden.chosen) else { return false };
        self.make(chosen, graph, tuning);
        true
    }

    fn trace_critical_path(&mut self, graph: &Graph) {
        self.path.clear();
        let (heads, project) = (&graph.heads.lengths, &*graph.project);
        let mut next = Some(graph.sink);
        while let Some(node) = next {
            self.path.push(node);
            let side = &graph.heads.sides[node];
            let is_machine_critical = heads[side.machine as usize] + side.machine_lag == heads[node];
            next = if is_machine_critical && (graph.by_job::<true>(node) < heads[node] || self.rng.bool()) {
                Some(side.machine as usize)
            } else {
                let arcs = project.activities[node].incoming.iter().map(|&arc| &project.precedences[arc]);
                let critical = arcs.filter(|arc| heads[arc.from] + arc.lag.at(&graph.modes) == heads[node]);
                let drawn = critical.zip(1_u32..).filter(|&(_, seen)| seen == 1 || self.rng.u32(..seen) == 0).last();
                drawn.map(|(arc, _)| arc.from).or(is_machine_critical.then_some(side.machine as usize))
            };
        }
    }

    /// Offers the moves from and to the ends of `block`, and gives the number of operations that they would shift.
    fn offer_shifts(&mut self, graph: &Graph, block: &[usize], longest: usize) -> u64 {
        let sequence = &graph.sequences[graph.uses[block[0]].resource];
        let last = graph.positions[block[0]] as usize;
        let first = last + 1 - block.len();
        let mut shifted = 0;
        let from_first = (first + 1..=last.min(first + longest)).map(|other| (first, other));
        let to_last = ((first + 1).max(last.saturating_sub(longest))..last).map(|other| (other, last));
        for (early, late) in from_first.chain(to_last) {
            let (u, v) = (sequence[early] as usize, sequence[late] as usize);
            // Where these fail, a path through other machines may lead from one to the other.
            let is_swap = early + 1 == late;
            let (tails, heads) = (&graph.tails.lengths, &graph.heads.lengths);
            if is_swap || tails[v] + graph.uses[u].length >= graph.by_job::<false>(u) {
                self.offer_shift(graph, sequence, early, late);
            }
            if !is_swap && heads[u] + graph.uses[u].length >= graph.by_job::<true>(v) {
                self.offer_shift(graph, sequence, late, early);
            }
            shifted += (late - early + 1) as u64 * if is_swap { 1 } else { 2 };
        }
        shifted
    }

    fn offer_shift(&mut self, graph: &Graph, sequence: &[u32], from: usize, to: usize) {
        let (node, first, last) = (sequence[from] as usize, from.min(to), from.max(to));
        let new_order = |place: usize| match first + place {
            at if at == to => node,
            at => sequence[if from < to { at + 1 } else { at - 1 }] as usize,
        };
        let mut neighbour = graph.heads.sides[sequence[first] as usize].machine as usize;
        let mut head = graph.heads.lengths[neighbour];
        self.heads.clear();
        for shifted in (0..=last - first).map(new_order) {
            head = graph.by_job::<true>(shifted).max(head + graph.lag(&graph.uses[neighbour], &graph.uses[shifted]));
            self.heads.push(head);
            neighbour = shifted;
        }
        neighbour = graph.tails.sides[sequence[last] as usize].machine as usize;
        let (mut tail, mut estimate) = (graph.tails.lengths[neighbour], i64::MIN);
        for (place, &head) in self.heads.iter().enumerate().rev() {
            let shifted = new_order(place);
            tail = graph.by_job::<false>(shifted).max(tail + graph.lag(&graph.uses[shifted], &graph.uses[neighbour]));
            (estimate, neighbour) = (estimate.max(head + tail), shifted);
        }
        let mode = graph.modes[graph.project.activities[node].choice];
        let is_tabu =
            |tabu: &Self| new_orders(sequence, from, to).any(|(a, b)| tabu.until[entry(a, b)] > tabu.iteration);
        self.offer(Move { node, mode, position: to }, estimate, 0, is_tabu);
    }

    /// Offers the best place for `node` in each of its other modes.
    fn offer_modes(&mut self, graph: &mut Graph, node: usize) {
        let choice = graph.project.activities[node].choice;
        let (old_mode, old_use) = (graph.modes[choice], graph.uses[node]);
        for mode in (0..graph.project.choices[choice].modes).filter(|&mode| mode != old_mode) {
            graph.modes[choice] = mode;
            let used = graph.project.activities[node].uses[mode as usize][0];
            let (head, tail) = (graph.by_precedences::<true>(node), graph.by_precedences::<false>(node));
            graph.work += 6;
            if head + tail > self.allowed.estimate / WORK_PER_DELAY + 1 {
                continue;
            }
            let sequence = &graph.sequences[used.resource];
            let (heads, tails) = (&graph.heads.lengths, &graph.tails.lengths);
            // Before these places stands nothing that follows it, and after them nothing that it follows.
            let ends = [
                sequence.partition_point(|&other| heads[other as usize] + graph.uses[other as usize].length <= head),
                sequence.partition_point(|&other| tails[other as usize] > tail - used.length),
            ];
            let places = match used.resource == old_use.resource {
                true => graph.positions[node] as usize..=graph.positions[node] as usize,
                false => ends[0].min(ends[1])..=ends[0].max(ends[1]),
            };
            let skipped = usize::from(used.resource == old_use.resource);
            let mut best = Selection::EMPTY;
            for position in places {
                let [before, after] = [position.wrapping_sub(1), position + skipped]
                    .map(|at| sequence.get(at).map_or(graph.none, |&other| other as usize));
                let estimate = head.max(heads[before] + graph.lag(&graph.uses[before], &used))
                    + tail.max(tails[after] + graph.lag(&used, &graph.uses[after]));
                best.offer(Move { node, mode, position }, estimate, &mut self.rng);
                graph.work += 4;
            }
            graph.work += 16;
            let is_tabu = |tabu: &Self| tabu.until[mode_entry(node, mode)] > tabu.iteration;
            self.offer(best.chosen.expect("there is a place"), best.estimate, used.length - old_use.length, is_tabu);
        }
        graph.modes[choice] = old_mode;
    }

    #[inline]
    fn offer(&mut self, candidate: Move, estimate: i64, added_work: i64, is_tabu: impl Fn(&Self) -> bool) {
        let merit = estimate.saturating_mul(WORK_PER_DELAY).saturating_add(added_work);
        if merit > self.allowed.estimate {
            return;
        }
        if estimate < self.aspiration || !is_tabu(self) {
            self.allowed.offer(candidate, merit, &mut self.rng);
        } else {
            self.forbidden.offer(candidate, 0, &mut self.rng);
        }
    }

    fn make(&mut self, Move { node, mode, position }: Move, graph: &mut Graph, tuning: &Tuning) {
        let old_mode = graph.modes[graph.project.activities[node].choice];
        let tenure = if mode == old_mode { tuning.tabu_tenure } else { tuning.mode_tenure };
        let until = self.iteration + tenure + self.rng.u64(0..=tenure);
        let from = graph.positions[node] as usize;
        // A move that closes a cycle stays unmade, and is tabu itself.
        let is_made = graph.relocate(node, mode, position);
        if mode == old_mode {
            let (from, to) = if is_made { (position, from) } else { (from, position) };
            new_orders(&graph.sequences[graph.uses[node].resource], from, to)
                .for_each(|(a, b)| self.until[entry(a, b)] = until);
        } else {
            self.until[mode_entry(node, if is_made { old_mode } else { mode })] = until;
        }
    }
}

/// The pairs of operations, each in its new order, that a move within `sequence` reverses.
fn new_orders(sequence: &[u32], from: usize, to: usize) -> impl Iterator<Item = (u32, u32)> {
    let (node, passed) = (sequence[from], if from < to { &sequence[from + 1..=to] } else { &sequence[to..from] });
    passed.iter().map(move |&other| if from < to { (other, node) } else { (node, other) })
}

#[inline]
fn entry(first: u32, second: u32) -> usize {
    ((u64::from(first) << 32 | u64::from(second)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - TABU_BITS))
        as usize
}

fn mode_entry(node: usize, mode: u16) -> usize {
    entry(node as u32, !u32::from(mode))
}
