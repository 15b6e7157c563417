//! Dropping from a learned clause the facts that follow from its others (Sörensson and Biere).

use super::facts::implies;
use super::{Analysis, Mark};
use crate::propagate::Engine;
use crate::state::{Fact, Logged, Position, Source};

/// How deep the search for a proof that a fact is redundant goes.
const MAX_DEPTH: usize = 24;

/// Only propagators up to this arity are asked: longer reasons cost more than they save.
const MAX_CHEAP_SCOPE: usize = 8;

fn has_cheap_reason(engine: &Engine<Logged>, position: Position) -> bool {
    let cause = engine.log().event(position).cause;
    match cause.source {
        Source::DECISION | Source::RELAXATION | Source::SHORTCUT => false,
        Source::DOMAIN | Source::BINARY | Source::CLAUSE => true,
        _ => engine.arity(cause) <= MAX_CHEAP_SCOPE,
    }
}

impl Analysis {
    pub(super) fn minimise(&mut self, engine: &mut Engine<Logged>) {
        self.count_levels(engine);
        let mut kept = std::mem::take(&mut self.kept);
        kept.retain(|&position| !self.follows(engine, position, self.needs[position.index()], 0));
        self.kept = kept;
    }

    /// Whether `fact`, of the event at `position`, follows from earlier needed facts.
    fn follows(&mut self, engine: &mut Engine<Logged>, position: Position, fact: Fact, depth: usize) -> bool {
        if depth > MAX_DEPTH || !has_cheap_reason(engine, position) {
            return false;
        }
        let first = self.reasons.len();
        self.explain(engine, position, fact);
        let follows = (first..self.reasons.len()).all(|index| {
            let reason = self.reasons[index];
            self.is_covered(engine, engine.log().position(reason, engine), reason, depth)
        });
        self.reasons.truncate(first);
        follows
    }

    /// Whether the needed facts imply `reason`, which came to hold at `position`.
    #[inline]
    fn is_covered(&mut self, engine: &mut Engine<Logged>, position: Position, reason: Fact, depth: usize) -> bool {
        match self.marks[position.index()] {
            _ if position == Position::ROOT => true,
            Mark::Needed => implies(self.needs[position.index()], reason) || engine.log().is_binary(reason.var),
            Mark::Implied => true,
            Mark::NotImplied => false,
            // A level on which nothing is needed would lead back to its decision.
            Mark::Unseen if self.level_stamps[engine.log().level(position)] != self.stamp => false,
            Mark::Unseen => {
                let follows = self.follows(engine, position, engine.log().event(position).stated(), depth + 1);
                self.marks[position.index()] = if follows { Mark::Implied } else { Mark::NotImplied };
                self.touched.push(position);
                follows
            }
        }
    }
}
