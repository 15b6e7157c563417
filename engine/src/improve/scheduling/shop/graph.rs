//! The disjunctive graph of a shop under one order for each machine, with its heads and tails.
//!
//! The *head* of an operation is its earliest start, and its *tail* the longest path from that start to the makespan.
//! A topological order is kept up through every move, so that only what lies after or before the move is worked out
//! again, and a move that would close a cycle is seen and refused.

use std::sync::Arc;

use crate::improve::scheduling::project::{NEVER, Project, Setups, Use};
use crate::improve::scheduling::schedule::Schedule;

/// The arcs on one side of an operation. One that is missing leads to the graph's `none`.
#[derive(Clone, Copy)]
pub struct Side {
    /// What the path is at least, without any arc.
    least: i64,
    job_lag: i64,
    pub machine_lag: i64,
    job: u32,
    pub machine: u32,
    /// Whether it has more precedences than the one in `job`.
    has_more: bool,
}

/// The longest paths in one direction.
pub struct Paths {
    pub sides: Vec<Side>,
    pub lengths: Vec<i64>,
}

pub struct Graph {
    pub project: Arc<Project>,
    /// The event that is the makespan.
    pub sink: usize,
    /// The node after the activities, which stands for a missing neighbour.
    pub none: usize,
    pub modes: Vec<u16>,
    /// What each operation uses in its mode. An event uses nothing, for no time.
    pub uses: Vec<Use>,
    pub sequences: Vec<Vec<u32>>,
    pub positions: Vec<u32>,
    pub heads: Paths,
    pub tails: Paths,
    order: Vec<u32>,
    ranks: Vec<u32>,
    is_marked: Vec<bool>,
    delayed: Vec<u32>,
    /// The nodes visited since it was last reset.
    pub work: u64,
}

pub const NO_USE: Use = Use { resource: usize::MAX, offset: 0, length: 0, height: 0, kind: 0 };

impl Graph {
    pub fn new(project: &Arc<Project>, sink: usize) -> Self {
        let none = project.activities.len();
        let side = Side {
            least: NEVER / 2,
            job_lag: 0,
            machine_lag: 0,
            job: none as u32,
            machine: none as u32,
            has_more: false,
        };
        let paths = || Paths { sides: vec![side; none + 1], lengths: vec![NEVER / 2; none + 1] };
        let (mut heads, mut tails) = (paths(), paths());
        heads.sides.iter_mut().zip(&project.activities).for_each(|(side, activity)| side.least = activity.earliest);
        tails.sides[sink].least = 0;
        Self {
            project: Arc::clone(project),
            sink,
            none,
            modes: Vec::new(),
            uses: vec![NO_USE; none + 1],
            sequences: vec![Vec::new(); project.resources.len()],
            positions: vec![0; none],
            heads,
            tails,
            order: Vec::new(),
            ranks: vec![0; none + 1],
            is_marked: vec![false; none + 1],
            delayed: Vec::new(),
            work: 0,
        }
    }

    /// Takes `modes`, and orders each machine by `keys` as far as the precedences allow.
    pub fn load(&mut self, keys: &[i64], modes: &[u16]) {
        let project = Arc::clone(&self.project);
        modes.clone_into(&mut self.modes);
        let mut keys = keys.to_vec();
        for (node, activity) in project.activities.iter().enumerate() {
            keys[node] =
                activity.incoming.iter().map(|&arc| keys[project.precedences[arc].from]).fold(keys[node], i64::max);
            self.uses[node] = activity.uses_in(modes).first().copied().unwrap_or(NO_USE);
            self.read_precedences(node);
            (self.heads.sides[node].machine, self.tails.sides[node].machine) = (self.none as u32, self.none as u32);
        }
        self.order = (0..self.none as u32).collect();
        self.order.sort_by_key(|&node| keys[node as usize]);
        self.sequences.iter_mut().for_each(Vec::clear);
        for rank in 0..self.none {
            let node = self.order[rank] as usize;
            self.ranks[node] = rank as u32;
            if let Some(sequence) = self.sequences.get(self.uses[node].resource) {
                self.insert(node, sequence.len());
            }
        }
        self.update(0, self.none - 1);
        self.work += 30 * self.none as u64;
    }

    pub fn makespan(&self) -> i64 {
        self.heads.lengths[self.sink]
    }

    pub fn schedule(&self) -> Schedule {
        Schedule::new(self.heads.lengths[..self.none].to_vec(), self.modes.clone(), &self.project)
    }

    /// The least distance between the starts of two uses that follow each other on a machine.
    #[inline]
    pub fn lag(&self, first: &Use, second: &Use) -> i64 {
        let machine = self.project.resources.get(first.resource).filter(|_| second.length > 0);
        first.length + machine.map_or(0, |machine| Setups::between(&machine.setups, first.kind, second.kind))
    }

    /// The head or the tail of `node` by its precedences alone.
    #[inline]
    pub fn by_job<const IS_HEAD: bool>(&self, node: usize) -> i64 {
        let paths = if IS_HEAD { &self.heads } else { &self.tails };
        let side = &paths.sides[node];
        if side.has_more {
            return self.by_precedences::<IS_HEAD>(node);
        }
        side.least.max(paths.lengths[side.job as usize] + side.job_lag)
    }

    /// The same, under the modes as they stand now.
    pub fn by_precedences<const IS_HEAD: bool>(&self, node: usize) -> i64 {
        let (paths, activity) = (if IS_HEAD { &self.heads } else { &self.tails }, &self.project.activities[node]);
        let arcs = (if IS_HEAD { &activity.incoming } else { &activity.outgoing }).iter();
        let arcs = arcs.map(|&arc| &self.project.precedences[arc]);
        let lengths = arcs.map(|arc| paths.lengths[if IS_HEAD { arc.from } else { arc.to }] + arc.lag.at(&self.modes));
        lengths.fold(paths.sides[node].least, i64::max)
    }

    /// Gives `node` the `mode`, and the `position` among the others on its machine, unless that closes a cycle.
    pub fn relocate(&mut self, node: usize, mode: u16, position: usize) -> bool {
        let (old_mode, old_position) =
            (self.modes[self.project.activities[node].choice], self.positions[node] as usize);
        let rank_of =
            |graph: &Self, other: u32| graph.ranks[if other as usize == graph.none { node } else { other as usize }];
        let old_neighbours = [self.heads.sides[node].machine, self.tails.sides[node].machine];
        self.move_to(node, mode, position);
        let (before, after) = (self.heads.sides[node].machine, self.tails.sides[node].machine);
        let rank = self.ranks[node];
        let shuffled = [rank.min(rank_of(self, after)), rank.max(rank_of(self, before))];
        if shuffled[0] < shuffled[1] && !self.delay_successors(shuffled[0] as usize, shuffled[1] as usize) {
            self.move_to(node, old_mode, old_position);
            return false;
        }
        let first = self.ranks[node].min(rank_of(self, old_neighbours[1]));
        let last = self.ranks[node].max(rank_of(self, old_neighbours[0]));
        self.update(first as usize, last as usize);
        true
    }

    fn move_to(&mut self, node: usize, mode: u16, position: usize) {
        let (sequence, old_position) = (&mut self.sequences[self.uses[node].resource], self.positions[node] as usize);
        sequence.remove(old_position);
        sequence[old_position..].iter().for_each(|&later| self.positions[later as usize] -= 1);
        self.link(self.heads.sides[node].machine as usize, self.tails.sides[node].machine as usize);
        let project = Arc::clone(&self.project);
        let activity = &project.activities[node];
        if std::mem::replace(&mut self.modes[activity.choice], mode) != mode {
            self.uses[node] = activity.uses[mode as usize][0];
            for arc in activity.incoming.iter().chain(&activity.outgoing).map(|&arc| &project.precedences[arc]) {
                [arc.from, arc.to].into_iter().for_each(|end| self.read_precedences(end));
            }
        }
        self.insert(node, position);
    }

    fn insert(&mut self, node: usize, position: usize) {
        let sequence = &mut self.sequences[self.uses[node].resource];
        let [before, after] =
            [position.wrapping_sub(1), position].map(|at| sequence.get(at).map_or(self.none, |&other| other as usize));
        sequence[position..].iter().for_each(|&later| self.positions[later as usize] += 1);
        sequence.insert(position, node as u32);
        self.positions[node] = position as u32;
        self.link(before, node);
        self.link(node, after);
    }

    fn link(&mut self, first: usize, second: usize) {
        let lag = self.lag(&self.uses[first], &self.uses[second]);
        (self.tails.sides[first].machine, self.tails.sides[first].machine_lag) = (second as u32, lag);
        (self.heads.sides[second].machine, self.heads.sides[second].machine_lag) = (first as u32, lag);
    }

    fn read_precedences(&mut self, node: usize) {
        let (project, activity) = (&*self.project, &self.project.activities[node]);
        for (paths, arcs) in [(&mut self.heads, &activity.incoming), (&mut self.tails, &activity.outgoing)] {
            if let Some(arc) = arcs.first().map(|&arc| &project.precedences[arc]) {
                let side = &mut paths.sides[node];
                (side.job, side.job_lag) = ((arc.from + arc.to - node) as u32, arc.lag.at(&self.modes));
                side.has_more = arcs.len() > 1;
            }
        }
    }

    /// Mends the order after a new arc from the node at rank `last` to the one at `first`: what follows from the
    /// latter moves behind the former. It fails, and changes nothing, if that includes the former.
    fn delay_successors(&mut self, first: usize, last: usize) -> bool {
        self.delayed.clear();
        for &node in &self.order[first..=last] {
            let (side, is_marked) = (&self.heads.sides[node as usize], &self.is_marked);
            let arcs = || self.project.activities[node as usize].incoming.iter();
            let follows = self.delayed.is_empty()
                || is_marked[side.machine as usize] | is_marked[side.job as usize]
                || (side.has_more && arcs().any(|&arc| is_marked[self.project.precedences[arc].from]));
            if follows {
                self.is_marked[node as usize] = true;
                self.delayed.push(node);
            }
        }
        let is_acyclic = !self.is_marked[self.order[last] as usize];
        if is_acyclic {
            let mut kept = first;
            for rank in first..=last {
                self.order[kept] = self.order[rank];
                kept += usize::from(!self.is_marked[self.order[rank] as usize]);
            }
            self.order[kept..=last].copy_from_slice(&self.delayed);
            (first..=last).for_each(|rank| self.ranks[self.order[rank] as usize] = rank as u32);
        }
        self.delayed.iter().for_each(|&node| self.is_marked[node as usize] = false);
        self.work += 2 * (last - first) as u64;
        is_acyclic
    }

    /// Works out the heads from rank `first` on, and the tails from rank `last` down.
    fn update(&mut self, first: usize, last: usize) {
        (first..self.none).for_each(|rank| self.extend::<true>(self.order[rank] as usize));
        (0..=last).rev().for_each(|rank| self.extend::<false>(self.order[rank] as usize));
        self.work += (self.none - first + last) as u64;
    }

    #[inline(always)]
    fn extend<const IS_HEAD: bool>(&mut self, node: usize) {
        let by_job = self.by_job::<IS_HEAD>(node);
        let paths = if IS_HEAD { &mut self.heads } else { &mut self.tails };
        let side = &paths.sides[node];
        paths.lengths[node] = by_job.max(paths.lengths[side.machine as usize] + side.machine_lag);
    }
}
