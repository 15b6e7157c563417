//! The event log: when and why each fact came to hold. Only explanations read it; undoing uses the trails.
//!
//! Every fact that holds has exactly one position, that of the first event which implies it *alone*. To keep that
//! true, a bound that steps over removed values, and a variable that ends up fixed, get an event of their own, caused
//! by [`Source::DOMAIN`]. A variable of two consecutive values needs none: any event on it says everything.
//! Nothing is recorded at the root; what holds there has the position [`Position::ROOT`].

use super::{Arena, Atom, Bounds, Cause, Cmp, Domains, Fact, Flat, Payload, Source, Var, bits};

/// An index into the log.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position(pub u32);

impl Position {
    pub const ROOT: Position = Position(0);
    pub(super) const NEVER: Position = Position(u32::MAX);

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One change to one variable.
#[derive(Clone, Copy, Debug)]
pub struct Event {
    value: i64,
    /// The bounds before it.
    pub old: Bounds,
    pub cause: Cause,
    pub var: Var,
    pub level: u32,
    /// The event before it in the same chain: that of the variable's bounds, or that of an interval's holes.
    previous: Position,
    /// An earlier event on its bounds, `2ʳᵃⁿᵏ − 1` steps back (Myers, 1983), so that searching the chain is logarithmic.
    jump: Position,
    rank: u8,
    cmp: Cmp,
    moves_bounds: bool,
}

impl Event {
    /// What its cause asked for.
    #[inline]
    pub fn stated(&self) -> Fact {
        Fact { var: self.var, cmp: self.cmp, value: self.value }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Removals {
    /// Two consecutive values: a removal is an event on the bounds.
    Binary,
    /// The removal of `value` is at `removed_at[origin + value]`, in wrapping arithmetic.
    Indexed { origin: u32 },
    /// An interval, with the last event of its chain of holes.
    Chained { last: Position },
}

#[derive(Clone, Copy)]
struct History {
    last_bounds: Position,
    removals: Removals,
}

const STASHED: Payload = 1 << 31;

pub struct Log {
    events: Vec<Event>,
    histories: Flat<History>,
    removed_at: Flat<Position>,
    /// Reasons given ahead of time, and where each ends.
    stashed_atoms: Vec<Atom>,
    stashed_ends: Vec<u32>,
    /// The numbers of events and of stashed reasons when each level began.
    levels: Vec<(u32, u32)>,
}

impl Log {
    /// A log of the first `var_count` variables.
    pub(super) fn new(domains: &Domains, var_count: usize, arena: &Arena) -> Self {
        let mut removed_at = Vec::new();
        let histories = arena.collected((0..var_count as u32).map(Var).map(|var| {
            let bounds = domains.bounds(var);
            let removals = if bounds.span() <= 2 {
                Removals::Binary
            } else if domains.words(var).is_empty() {
                Removals::Chained { last: Position::ROOT }
            } else {
                let origin = (removed_at.len() as u32).wrapping_sub(bounds.min as u32);
                let position = |value| if domains.contains(var, value) { Position::NEVER } else { Position::ROOT };
                removed_at.extend((bounds.min..=bounds.max).map(position));
                Removals::Indexed { origin }
            };
            History { last_bounds: Position::ROOT, removals }
        }));
        let mut log = Self {
            events: Vec::new(),
            histories,
            removed_at: arena.copied(&removed_at),
            stashed_atoms: Vec::new(),
            stashed_ends: vec![0],
            levels: Vec::new(),
        };
        // The root's old bounds contain everything, which ends every walk along a chain.
        let (everything, cause) =
            (Bounds { min: i64::MIN, max: i64::MAX }, Cause { source: Source::DECISION, payload: 0 });
        log.push(Fact::TRUE, everything, cause, Position::ROOT, true);
        log
    }

    /// The position that the next event will have.
    #[inline(always)]
    pub fn end(&self) -> Position {
        Position(self.events.len() as u32)
    }

    #[inline(always)]
    pub fn event(&self, position: Position) -> &Event {
        &self.events[position.index()]
    }

    /// Whether `var` began with two consecutive values, so that all the facts on it that hold are equivalent.
    #[inline]
    pub fn is_binary(&self, var: Var) -> bool {
        self.histories[var.index()].removals == Removals::Binary
    }

    /// The position of the first event of `level`, which is above the root.
    #[inline]
    pub fn start_of(&self, level: usize) -> Position {
        Position(self.levels[level - 1].0)
    }

    /// When `fact`, which holds, came to hold.
    #[inline]
    pub fn position(&self, fact: Fact, domains: &Domains) -> Position {
        debug_assert!(domains.holds(fact), "{fact:?} does not hold");
        let Fact { var, cmp, value } = fact;
        match cmp {
            Cmp::Eq => self.histories[var.index()].last_bounds,
            Cmp::Ge => self.walk(var, |old| old.min >= value),
            Cmp::Le => self.walk(var, |old| old.max <= value),
            Cmp::Ne => {
                // Values that never were in the domain have no slot, and end at the root this way.
                let passed = if value < domains.min(var) {
                    self.walk(var, |old| old.min > value)
                } else if value > domains.max(var) {
                    self.walk(var, |old| old.max < value)
                } else {
                    Position::NEVER
                };
                if passed == Position::ROOT { passed } else { self.removal(var, value, domains).min(passed) }
            }
        }
    }

    /// The bounds of `var` just before `position`.
    #[inline]
    pub(super) fn bounds_before(&self, var: Var, position: Position, domains: &Domains) -> Bounds {
        let (mut bounds, mut at) = (domains.bounds(var), self.histories[var.index()].last_bounds);
        while at >= position {
            let event = self.event(at);
            (bounds, at) = (event.old, if event.jump >= position { event.jump } else { event.previous });
        }
        bounds
    }

    /// When `value`, which lies within the root's bounds, was removed on its own rather than passed by a bound.
    #[inline]
    pub(super) fn removal(&self, var: Var, value: i64, domains: &Domains) -> Position {
        match self.histories[var.index()].removals {
            Removals::Binary => Position::NEVER,
            Removals::Indexed { origin } => self.removed_at[origin.wrapping_add(value as u32) as usize],
            Removals::Chained { last } => match self.chained_removals(last).find(|&at| self.event(at).value == value) {
                Some(position) => position,
                None if domains.holes(var).any(|hole| hole == value) => Position::ROOT,
                None => Position::NEVER,
            },
        }
    }

    /// Calls `visit` on each value within `range` that was removed on its own, above the root and before `position`.
    #[inline]
    pub fn for_each_removal(&self, var: Var, range: Bounds, position: Position, mut visit: impl FnMut(i64)) {
        match self.histories[var.index()].removals {
            Removals::Binary => {}
            Removals::Indexed { origin } => {
                for value in range.min..range.max + 1 {
                    let at = self.removed_at[origin.wrapping_add(value as u32) as usize];
                    if at != Position::ROOT && at < position {
                        visit(value);
                    }
                }
            }
            Removals::Chained { last } => {
                let values = self.chained_removals(last).filter(|&at| at < position).map(|at| self.event(at).value);
                values.filter(|value| (range.min..=range.max).contains(value)).for_each(visit);
            }
        }
    }

    /// The reason stashed under `payload`, if it is such a payload.
    #[inline]
    pub fn stashed(&self, payload: Payload) -> Option<&[Atom]> {
        let index = payload.checked_sub(STASHED)? as usize;
        Some(&self.stashed_atoms[self.stashed_ends[index] as usize..self.stashed_ends[index + 1] as usize])
    }

    /// The first event on the bounds of `var` before which `held` was false.
    #[inline(always)]
    fn walk(&self, var: Var, held: impl Fn(Bounds) -> bool) -> Position {
        let mut at = self.histories[var.index()].last_bounds;
        while held(self.event(at).old) {
            let Event { previous, jump, .. } = *self.event(at);
            at = if held(self.event(jump).old) { jump } else { previous };
        }
        at
    }

    fn chained_removals(&self, last: Position) -> impl Iterator<Item = Position> {
        std::iter::successors(Some(last), |&at| Some(self.event(at).previous)).take_while(|&at| at != Position::ROOT)
    }

    #[inline(always)]
    fn push(&mut self, fact: Fact, old: Bounds, cause: Cause, previous: Position, moves_bounds: bool) -> Position {
        let (position, level, Fact { var, cmp, value }) = (self.end(), self.levels.len() as u32, fact);
        self.events.push(Event { value, old, cause, var, level, previous, jump: previous, rank: 0, cmp, moves_bounds });
        position
    }

    #[inline(always)]
    pub(super) fn record_bounds(&mut self, stated: Fact, old: Bounds, cause: Cause) {
        if !self.levels.is_empty() {
            let previous = self.histories[stated.var.index()].last_bounds;
            let (last, skipped) = (self.event(previous), self.event(self.event(previous).jump));
            let is_even = previous != Position::ROOT && last.rank == skipped.rank;
            let (jump, rank) = if is_even { (skipped.jump, last.rank + 1) } else { (previous, 1) };
            let position = self.push(stated, old, cause, previous, true);
            (self.events[position.index()].jump, self.events[position.index()].rank) = (jump, rank);
            self.histories[stated.var.index()].last_bounds = position;
        }
    }

    /// Records the removal of `first + i` for each bit `i` of `mask`.
    #[inline]
    pub(super) fn record_removals(&mut self, var: Var, first: i64, mask: u64, old: Bounds, cause: Cause) {
        let at_root = self.levels.is_empty();
        for fact in bits::ones(mask).map(|bit| var.is_not(first + bit as i64)) {
            match self.histories[var.index()].removals {
                Removals::Binary => self.record_bounds(fact, old, cause),
                Removals::Indexed { origin } => {
                    let at = if at_root { Position::ROOT } else { self.push(fact, old, cause, Position::ROOT, false) };
                    self.removed_at[origin.wrapping_add(fact.value as u32) as usize] = at;
                }
                Removals::Chained { .. } if at_root => {}
                Removals::Chained { last } => {
                    let last = self.push(fact, old, cause, last, false);
                    self.histories[var.index()].removals = Removals::Chained { last };
                }
            }
        }
    }

    /// Records how the bounds went on by themselves from `stated` to `new`.
    #[inline(always)]
    pub(super) fn record_consequences(&mut self, var: Var, stated: Bounds, new: Bounds) {
        if (stated != new || new.min == new.max) && self.histories[var.index()].removals != Removals::Binary {
            let cause = Cause { source: Source::DOMAIN, payload: 0 };
            if new.min == new.max {
                return self.record_bounds(var.is(new.min), stated, cause);
            }
            if new.min != stated.min {
                self.record_bounds(var.at_least(new.min), stated, cause);
            }
            if new.max != stated.max {
                self.record_bounds(var.at_most(new.max), Bounds { min: new.min, max: stated.max }, cause);
            }
        }
    }

    pub(super) fn stash(&mut self, atoms: impl Iterator<Item = Atom>) -> Payload {
        self.stashed_atoms.extend(atoms);
        self.stashed_ends.push(self.stashed_atoms.len() as u32);
        STASHED + self.stashed_ends.len() as u32 - 2
    }

    #[inline]
    pub(super) fn push_level(&mut self) {
        self.levels.push((self.events.len() as u32, self.stashed_ends.len() as u32));
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        let (events, stashed) = self.levels[level];
        self.levels.truncate(level);
        self.stashed_ends.truncate(stashed as usize);
        self.stashed_atoms.truncate(self.stashed_ends[stashed as usize - 1] as usize);
        for event in self.events.drain(events as usize..).rev() {
            let history = &mut self.histories[event.var.index()];
            match &mut history.removals {
                _ if event.moves_bounds => history.last_bounds = event.previous,
                Removals::Indexed { origin } => {
                    self.removed_at[origin.wrapping_add(event.value as u32) as usize] = Position::NEVER;
                }
                Removals::Chained { last } => *last = event.previous,
                Removals::Binary => unreachable!("its removals move bounds"),
            }
        }
    }
}
