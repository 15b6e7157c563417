//! The arrays of the log, and the questions that they answer.

use super::event::{Event, Position};
use crate::state::value_map::ValueMap;
use crate::state::{Atom, Bounds, Cause, Cmp, Columns, Domains, Fact, Flat, Payload, Var};

/// The place of an event in its chain: that of the variable's bounds, or that of an interval's holes.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub old: Bounds,
    pub previous: Position,
    /// An event `2ʳᵃⁿᵏ − 1` steps back.
    pub jump: Position,
}

#[derive(Clone, Copy)]
pub(super) struct Stamp {
    pub cause: Cause,
    pub level: u32,
    /// 0 for a removal that leaves the bounds to a later event, and for the root.
    pub rank: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Removals {
    /// Two consecutive values: a removal is an event on the bounds.
    Binary,
    /// The removal of `value` is at `removed_at[origin + value]`, in wrapping arithmetic.
    Indexed { origin: u32 },
    /// An interval, with the last event of its chain of holes.
    Chained { last: Position },
}

#[derive(Clone, Copy)]
pub(super) struct History {
    pub last_bounds: Position,
    pub removals: Removals,
}

pub(super) const STASHED: Payload = 1 << 31;

pub struct Log {
    pub(super) events: Columns<Fact, Link, Stamp>,
    pub(super) histories: Flat<History>,
    pub(super) removed_at: Flat<Position>,
    /// The removals from interval variables.
    pub(super) punched_at: ValueMap<Position>,
    /// Reasons given ahead of time, and where each ends.
    pub(super) stashed_atoms: Flat<Atom>,
    pub(super) stashed_ends: Flat<u32>,
    /// The numbers of events and of stashed reasons when each level began.
    pub(super) levels: Flat<(u32, u32)>,
}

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
            Cmp::Ne if self.is_binary(var) => {
                let at = self.histories[var.index()].last_bounds;
                let old = self.link(at).old;
                if (old.min..=old.max).contains(&value) { at } else { Position::ROOT }
            }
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
    pub(in crate::state) fn bounds_before(&self, var: Var, position: Position, domains: &Domains) -> Bounds {
        let (mut bounds, mut at) = (domains.bounds(var), self.histories[var.index()].last_bounds);
        while at >= position {
            let link = self.link(at);
            (bounds, at) = (link.old, if link.jump >= position { link.jump } else { link.previous });
        }
        bounds
    }

    /// The level of the event at `position`.
    #[inline(always)]
    pub fn level(&self, position: Position) -> usize {
        self.events.columns().2[position.index()].level as usize
    }

    /// When `value`, which lies within the root's bounds, was removed on its own rather than passed by a bound.
    #[inline]
    pub(in crate::state) fn removal(&self, var: Var, value: i64, domains: &Domains) -> Position {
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
