//! Writing the log, and taking it back.

use super::event::Position;
use super::read::{History, Link, Log, Removals, STASHED, Stamp};
use crate::state::value_map::ValueMap;
use crate::state::{Arena, Atom, Bounds, Cause, Columns, Domains, Fact, Flat, Payload, Source, Var, bits};

impl Log {
    /// A log of no variable yet.
    pub(in crate::state) fn new(arena: &Arena) -> Self {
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
    pub(in crate::state) fn grow(&mut self, domains: &Domains) {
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
    pub(in crate::state) fn record_bounds(&mut self, stated: Fact, old: Bounds, cause: Cause) {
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
    pub(in crate::state) fn record_removals(&mut self, var: Var, first: i64, mask: u64, old: Bounds, cause: Cause) {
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
    pub(in crate::state) fn record_consequences(&mut self, var: Var, stated: Bounds, new: Bounds) {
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

    pub(in crate::state) fn stash(&mut self, atoms: impl Iterator<Item = Atom>) -> Payload {
        self.stashed_atoms.extend(atoms);
        self.stashed_ends.push(self.stashed_atoms.len() as u32);
        STASHED + self.stashed_ends.len() as u32 - 2
    }

    #[inline]
    pub(in crate::state) fn push_level(&mut self) {
        self.levels.push((self.events.len() as u32, self.stashed_ends.len() as u32));
    }

    pub(in crate::state) fn backtrack(&mut self, level: usize) {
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
    pub(in crate::state) fn check_invariants(&self, domains: &Domains) {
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
