//! The event log: when and why each fact came to hold. Only explanations read it; undoing uses the trails.
//!
//! Every fact that holds has exactly one position, that of the first event which implies it *alone*. To keep that
//! true, a bound that steps over removed values, and a variable that ends up fixed, get an event of their own, caused
//! by [`Source::DOMAIN`]. A variable of two consecutive values needs none: any event on it says everything.
//! Nothing is recorded at the root; what holds there has the position [`Position::ROOT`].
//!
//! The events on a variable's bounds form a chain with jump pointers (Myers, 1983), so a search of it is logarithmic.

use super::value_map::ValueMap;
use super::{Arena, Atom, Bounds, Cause, Cmp, Columns, Domains, Fact, Flat, Payload, Source, Var, bits};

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
    stated: Fact,
    /// The bounds before it.
    pub old: Bounds,
    pub cause: Cause,
    pub var: Var,
    pub level: u32,
}

impl Event {
    /// What its cause asked for.
    #[inline(always)]
    pub fn stated(&self) -> Fact {
        self.stated
    }
}

/// The place of an event in its chain: that of the variable's bounds, or that of an interval's holes.
#[derive(Clone, Copy)]
struct Link {
    old: Bounds,
    previous: Position,
    /// An event `2ʳᵃⁿᵏ − 1` steps back.
    jump: Position,
}

#[derive(Clone, Copy)]
struct Stamp {
    cause: Cause,
    level: u32,
    /// 0 for a removal that leaves the bounds to a later event, and for the root.
    rank: u32,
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
    events: Columns<Fact, Link, Stamp>,
    histories: Flat<History>,
    removed_at: Flat<Position>,
    /// The removals from interval variables.
    punched_at: ValueMap<Position>,
    /// Reasons given ahead of time, and where each ends.
    stashed_atoms: Flat<Atom>,
    stashed_ends: Flat<u32>,
    /// The numbers of events and of stashed reasons when each level began.
    levels: Flat<(u32, u32)>,
}

/// Reading.
impl Log {
    /// The position that the next event will have.
    #[inline(always)]
    pub fn end(&self) -> Position {
        Position(self.events.len() as u32)
    }

    #[inline(always)]
    pub fn event(&self, position: Position) -> Event {
        let (stated, Link { old, .. }, Stamp { cause, level, .. }) = self.events.row(position.index());
        Event { stated, old, cause, var: stated.var, level }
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
            Cmp::Ge => self.search(var, |old| old.min >= value),
            Cmp::Le => self.search(var, |old| old.max <= value),
            Cmp::Ne => {
                // Values that never were in the domain have no slot, and end at the root this way.
                let passed = if value < domains.min(var) {
                    self.search(var, |old| old.min > value)
                } else if value > domains.max(var) {
                    self.search(var, |old| old.max < value)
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
            let link = self.link(at);
            (bounds, at) = (link.old, if link.jump >= position { link.jump } else { link.previous });
        }
        bounds
    }

    /// When `value`, which lies within the root's bounds, was removed on its own rather than passed by a bound.
    #[inline]
    pub(super) fn removal(&self, var: Var, value: i64, domains: &Domains) -> Position {
        match self.histories[var.index()].removals {
            Removals::Binary => Position::NEVER,
            Removals::Indexed { origin } => self.removed_at[origin.wrapping_add(value as u32) as usize],
            Removals::Chained { .. } => self.interval_removal(var, value, domains),
        }
    }

    #[inline(never)]
    fn interval_removal(&self, var: Var, value: i64, domains: &Domains) -> Position {
        let unlogged = || if domains.is_hole(var, value) { Position::ROOT } else { Position::NEVER };
        self.punched_at.find(var, value).unwrap_or_else(unlogged)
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
                let chain = std::iter::successors(Some(last), |&at| Some(self.link(at).previous));
                let earlier = chain.take_while(|&at| at != Position::ROOT).filter(|&at| at < position);
                let values = earlier.map(|at| self.event(at).stated.value);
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

    #[inline(always)]
    fn link(&self, position: Position) -> &Link {
        &self.events.columns().1[position.index()]
    }

    /// The last event on the bounds of `var` before which `held` was false.
    #[inline(always)]
    fn search(&self, var: Var, held: impl Fn(Bounds) -> bool) -> Position {
        let mut at = self.histories[var.index()].last_bounds;
        while held(self.link(at).old) {
            let Link { previous, jump, .. } = *self.link(at);
            at = if held(self.link(jump).old) { jump } else { previous };
        }
        at
    }
}

/// Recording.
impl Log {
    /// A log of no variable yet.
    pub(super) fn new(arena: &Arena) -> Self {
        let mut log = Self {
            events: Columns::new(arena),
            histories: Flat::new(arena),
            removed_at: Flat::new(arena),
            punched_at: ValueMap::new(arena),
            stashed_atoms: Flat::new(arena),
            stashed_ends: Flat::filled(1, 0, arena),
            levels: Flat::new(arena),
        };
        // The root's old bounds contain everything, which ends every search of a chain.
        let (everything, cause) =
            (Bounds { min: i64::MIN, max: i64::MAX }, Cause { source: Source::DECISION, payload: 0 });
        log.push_removal(Fact::TRUE, everything, cause, Position::ROOT);
        log
    }

    /// Takes in the variables that `domains` have just gained.
    pub(super) fn grow(&mut self, domains: &Domains) {
        let new = (self.histories.len() as u32..domains.var_count() as u32).map(Var);
        let is_indexed = |var: Var| domains.bounds(var).span() > 2 && !domains.words(var).is_empty();
        let spans = new.clone().filter(|&var| is_indexed(var)).map(|var| domains.bounds(var).span() as usize);
        self.removed_at.reserve(spans.sum());
        self.histories.extend(new.map(|var| {
            let bounds = domains.bounds(var);
            let removals = if is_indexed(var) {
                let origin = (self.removed_at.len() as u32).wrapping_sub(bounds.min as u32);
                let (words, base) = (domains.words(var), domains.base(var));
                let positions = (bounds.min - base) as usize..(bounds.max - base) as usize + 1;
                let removal = |bit| if bits::contains(words, bit) { Position::NEVER } else { Position::ROOT };
                self.removed_at.extend(positions.map(removal));
                Removals::Indexed { origin }
            } else if bounds.span() <= 2 {
                Removals::Binary
            } else {
                Removals::Chained { last: Position::ROOT }
            };
            History { last_bounds: Position::ROOT, removals }
        }));
    }

    #[inline(always)]
    fn push_removal(&mut self, fact: Fact, old: Bounds, cause: Cause, previous: Position) -> Position {
        let (position, level) = (self.end(), self.levels.len() as u32);
        self.events.push((fact, Link { old, previous, jump: Position::ROOT }, Stamp { cause, level, rank: 0 }));
        position
    }

    #[inline(always)]
    pub(super) fn record_bounds(&mut self, stated: Fact, old: Bounds, cause: Cause) {
        if self.levels.is_empty() {
            return;
        }
        let (position, level) = (self.end(), self.levels.len() as u32);
        let previous = std::mem::replace(&mut self.histories[stated.var.index()].last_bounds, position);
        let (mut jump, mut rank) = (previous, 1);
        if previous != Position::ROOT {
            // Two jumps of one length in a row merge into the next length.
            let (_, links, stamps) = self.events.columns();
            let (middle, last_rank) = (links[previous.index()].jump.index(), stamps[previous.index()].rank);
            if stamps[middle].rank == last_rank {
                (jump, rank) = (links[middle].jump, last_rank + 1);
            }
        }
        self.events.push((stated, Link { old, previous, jump }, Stamp { cause, level, rank }));
    }

    /// Records the removal of `first + i` for each bit `i` of `mask`, which is not 0.
    #[inline]
    pub(super) fn record_removals(&mut self, var: Var, first: i64, mask: u64, old: Bounds, cause: Cause) {
        let (at_root, facts) = (self.levels.is_empty(), bits::ones(mask).map(|bit| var.is_not(first + bit as i64)));
        match self.histories[var.index()].removals {
            Removals::Binary => self.record_bounds(var.is_not(first + i64::from(mask.trailing_zeros())), old, cause),
            Removals::Indexed { origin } => {
                for fact in facts {
                    let at = if at_root { Position::ROOT } else { self.push_removal(fact, old, cause, Position::ROOT) };
                    self.removed_at[origin.wrapping_add(fact.value as u32) as usize] = at;
                }
            }
            Removals::Chained { .. } if at_root => {}
            Removals::Chained { mut last } => {
                for fact in facts {
                    last = self.push_removal(fact, old, cause, last);
                    self.punched_at.push(var, fact.value, last);
                }
                self.histories[var.index()].removals = Removals::Chained { last };
            }
        }
    }

    /// Records how the bounds went on by themselves from `stated` to `new`.
    #[inline(always)]
    pub(super) fn record_consequences(&mut self, var: Var, stated: Bounds, new: Bounds) {
        if (stated != new || new.min == new.max) && !self.is_binary(var) {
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
        let (histories, removed_at, mut punched) = (&mut self.histories[..], &mut self.removed_at[..], 0);
        for (Fact { var, value, .. }, Link { previous, .. }, Stamp { rank, .. }) in self.events.unwind(events as usize)
        {
            let history = &mut histories[var.index()];
            match &mut history.removals {
                _ if rank > 0 => history.last_bounds = previous,
                Removals::Indexed { origin } => {
                    removed_at[origin.wrapping_add(value as u32) as usize] = Position::NEVER
                }
                Removals::Chained { last } => (*last, punched) = (previous, punched + 1),
                Removals::Binary => unreachable!("its removals move bounds"),
            }
        }
        self.punched_at.truncate(self.punched_at.len() - punched);
    }

    /// Every event still holds, lies on its level, and is where the histories say.
    pub(super) fn check_invariants(&self, domains: &Domains) {
        for position in (1..self.end().0).map(Position) {
            let (stated, link, stamp) = self.events.row(position.index());
            assert!(domains.holds(stated), "{stated:?} is logged, but does not hold");
            assert_eq!(self.levels.partition_point(|level| level.0 <= position.0), stamp.level as usize);
            assert!(link.jump <= link.previous && link.previous < position, "the chain at {position:?} loops");
            assert!(link.previous == Position::ROOT || self.event(link.previous).var == stated.var);
            if stamp.rank == 0 {
                assert_eq!(self.removal(stated.var, stated.value, domains), position);
            } else {
                assert_eq!(self.bounds_before(stated.var, position, domains), link.old, "before {stated:?}");
            }
        }
    }
}
