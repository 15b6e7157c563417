//! Depth-first search on closing customers, which can pause and resume.
//!
//! A state is *dead* if no sequence of moves within the limit leads from it to the goal. A customer is *old* in a state
//! if closing it there is known to give a dead state. Every rule below derives dead states from dead states, with no
//! assumption on how they were reached, so the rules are sound together:
//!
//! - **Nogoods.** A dead state is remembered by its opened customers.
//! - **Old moves.** An old customer stays old after a move that would also be playable after closing it.
//! - **Definite moves.** A state with a definite move is dead if that move is, so no other is tried.
//! - **Better moves.** A move after which an old one is closed or definite is dead at once: the old one was better.
//! - **Commitments.** A dead state kills the states of its path that it is at least as good as.

use std::ops::ControlFlow;

use super::commitment::Matcher;
use super::state::{Move, Scratch, Space, State};
use crate::stacks::meter::Meter;
use crate::stacks::nogoods::SetTable;
use crate::stacks::run::RoundResult;
use crate::stacks::set::Set;

/// A subtree to search, whose old customers assume that every earlier task is refuted.
pub struct Task<S: Set> {
    path: Vec<usize>,
    state: State<S>,
    old: S,
}

impl<S: Set> Task<S> {
    pub fn root(space: &Space<S>) -> Self {
        Self { path: Vec::new(), state: space.root.clone(), old: space.empty_set() }
    }
}

#[derive(Clone)]
struct Frame<S: Set> {
    state: State<S>,
    /// The old customers. They include the move being searched, for the sake of the moves after it.
    old: S,
    /// The moves are `moves[start..end]`. Those before `next` are refuted or being searched.
    start: usize,
    next: usize,
    end: usize,
    /// The number of states with a choice of moves on the path, this one included.
    choices: usize,
    /// The count of nodes on entry.
    nodes: u64,
}

/// The dead states. On most tables the old moves leave few states to be met twice, and a large table would only cost
/// cache misses, so the size of subtree that is worth storing follows the rate of hits.
struct Nogoods {
    table: SetTable,
    worth: u64,
    /// Both since `worth` was last reviewed.
    stored: u32,
    hits: u64,
}

impl Nogoods {
    const REVIEW: u32 = 1024;

    #[inline]
    fn contains<S: Set>(&mut self, opened: &S, meter: &mut Meter<'_>) -> bool {
        let is_known = self.table.contains(opened);
        self.hits += u64::from(is_known);
        meter.counters.nogood_hits += u64::from(is_known);
        is_known
    }

    /// Notes a state that took `nodes` nodes to refute.
    #[inline]
    fn offer<S: Set>(&mut self, opened: &S, nodes: u64, meter: &mut Meter<'_>) {
        if nodes < self.worth {
            return;
        }
        meter.counters.nogoods += 1;
        self.table.insert(opened, meter);
        self.stored += 1;
        if self.stored == Self::REVIEW {
            self.worth = match self.hits {
                0..16 => (2 * self.worth).min(4096),
                16..128 => self.worth,
                _ => self.worth.div_ceil(2),
            };
            (self.stored, self.hits) = (0, 0);
        }
    }
}

pub struct Search<S: Set> {
    /// The path is `frames[..depth]`. The next frame holds the state that is being entered.
    frames: Vec<Frame<S>>,
    depth: usize,
    is_entering: bool,
    moves: Vec<Move>,
    prefix: Vec<usize>,
    nodes: u64,
    nogoods: Nogoods,
    scratch: Scratch<S>,
    spare: S,
    matcher: Matcher<S>,
    /// The number of choices below which states are set aside as tasks, as if they were dead.
    horizon: usize,
    set_aside: Vec<Task<S>>,
}

impl<S: Set> Search<S> {
    pub fn new(space: &Space<S>, memory: usize) -> Self {
        let (state, old) = (space.root.clone(), space.empty_set());
        Self {
            frames: vec![Frame { state, old, start: 0, next: 0, end: 0, choices: 0, nodes: 0 }],
            depth: 0,
            is_entering: false,
            moves: Vec::new(),
            prefix: Vec::new(),
            nodes: 0,
            nogoods: Nogoods { table: SetTable::new(space.root.opened.width(), memory), worth: 1, stored: 0, hits: 0 },
            scratch: space.scratch(),
            spare: space.empty_set(),
            matcher: Matcher::new(space),
            horizon: usize::MAX,
            set_aside: Vec::new(),
        }
    }

    /// Cuts the whole tree into the tasks that lie `horizon` choices deep. The verdict is that of the part above them.
    pub fn split(space: &Space<S>, horizon: usize, meter: &mut Meter<'_>) -> (RoundResult, Vec<Task<S>>) {
        let mut search = Self { horizon, ..Self::new(space, 1 << 20) };
        search.start(&Task::root(space));
        (search.resume(space, u64::MAX, meter), search.set_aside)
    }

    /// Takes up `task`. The nogoods stay, so it must come after the tasks that they were learned in.
    pub fn start(&mut self, task: &Task<S>) {
        self.frames[0].state.assign(&task.state);
        self.frames[0].old.assign(&task.old);
        self.prefix.clone_from(&task.path);
        (self.depth, self.is_entering) = (0, true);
    }

    /// Searches until the tick `until`. Without a task, the verdict is [`RoundResult::Refuted`].
    pub fn resume(&mut self, space: &Space<S>, until: u64, meter: &mut Meter<'_>) -> RoundResult {
        loop {
            if self.is_entering {
                if !meter.is_before(until) {
                    return RoundResult::Paused;
                }
                if space.is_goal(&self.frames[self.depth].state) {
                    return RoundResult::Found(self.path());
                }
                meter.counters.nodes += 1;
                self.nodes += 1;
                if self.is_dead_end(space, meter) {
                    meter.count_conflict();
                } else {
                    self.enter(space, meter);
                }
            }
            let Some(frame) = self.frames[..self.depth].last() else {
                self.is_entering = false;
                return RoundResult::Refuted;
            };
            self.is_entering = frame.next < frame.end;
            if self.is_entering {
                self.play_next(space, meter);
            } else {
                self.leave(space, meter);
            }
        }
    }

    fn path(&self) -> Vec<usize> {
        let played = self.frames[..self.depth].iter().map(|frame| self.moves[frame.next - 1].customer as usize);
        self.prefix.iter().copied().chain(played).collect()
    }

    /// Whether the new state is seen to be dead. If not, the scratch holds the playable customers that are not old.
    #[inline]
    fn is_dead_end(&mut self, space: &Space<S>, meter: &mut Meter<'_>) -> bool {
        let (Frame { state, old, .. }, playable) = (&self.frames[self.depth], &mut self.scratch.playable);
        space.find_playable(state, playable);
        if playable.is_within(old) {
            return true;
        }
        // A move that opens one customer is definite.
        S::rework(old, &mut self.spare, |definite| state.keep_within(1, definite));
        if self.spare.meets(playable) || old.meets(&state.closed) {
            return true;
        }
        playable.subtract(old);
        self.nogoods.contains(&state.opened, meter)
    }

    /// Lists the moves of the new state, and adds it to the path.
    #[inline]
    fn enter(&mut self, space: &Space<S>, meter: &mut Meter<'_>) {
        let (start, choices) = self.frames[..self.depth].last().map_or((0, 0), |parent| (parent.end, parent.choices));
        if choices >= self.horizon {
            let Frame { state, old, .. } = self.frames[self.depth].clone();
            return self.set_aside.push(Task { path: self.path(), state, old });
        }
        let frame = &mut self.frames[self.depth];
        self.moves.truncate(start);
        space.for_each_move(&frame.state, &mut self.scratch, |step| {
            if step.is_definite() {
                self.moves.truncate(start);
            }
            self.moves.push(step);
            if step.is_definite() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let end = self.moves.len();
        meter.spend(4 * (end - start) * self.spare.width());
        (frame.start, frame.next, frame.end) = (start, start, end);
        (frame.choices, frame.nodes) = (choices + usize::from(end - start > 1), self.nodes);
        self.depth += 1;
        if self.frames.len() == self.depth {
            self.frames.push(self.frames[0].clone());
        }
    }

    /// Makes the state after the next move of the last frame, with the customers that stay old.
    #[inline]
    fn play_next(&mut self, space: &Space<S>, meter: &mut Meter<'_>) {
        let [frame, next] = &mut self.frames[self.depth - 1..][..2] else { unreachable!("the slice has two frames") };
        let step = self.moves[frame.next];
        meter.spend(space.ticks_to_advance(step.opens.into()));
        // The move stands for every customer that waits for all that it opens.
        S::rework(&space.everyone, &mut self.spare, |stands_for| {
            space.advance(&frame.state, step.customer as usize, &mut next.state, |row| stands_for.intersect(row));
        });
        // Closing an old customer first would free one stack for the two moves together.
        let room = frame.state.slack + 1 - usize::from(step.opens);
        S::rework(&frame.old, &mut next.old, |old| next.state.keep_within(room, old));
        frame.old.unite(&self.spare);
        frame.next += 1;
    }

    /// Leaves the last frame, whose moves are all refuted, and the frames that die with it.
    #[inline]
    fn leave(&mut self, space: &Space<S>, meter: &mut Meter<'_>) {
        self.depth -= 1;
        let (path, frame) = (&self.frames[..self.depth], &self.frames[self.depth]);
        if frame.end - frame.start == 1 {
            return;
        }
        let nodes = self.nodes - frame.nodes;
        self.nogoods.offer(&frame.state.opened, nodes, meter);
        // Matchings are only worth their time after a subtree that cost more.
        if nodes >= frame.state.closed_count as u64 {
            let mut is_killed = |earlier: &State<S>| {
                earlier.slack <= frame.state.slack && self.matcher.commits(space, earlier, &frame.state, meter)
            };
            if let Some(depth) = path.iter().position(|earlier| is_killed(&earlier.state)) {
                meter.counters.backjumps += 1;
                self.frames[depth].next = self.frames[depth].end;
                self.depth = depth + 1;
            }
        }
    }
}
