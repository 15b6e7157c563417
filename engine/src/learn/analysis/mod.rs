//! Conflict analysis: from a dead end to a clause at the first unique implication point.
//!
//! It works on positions of the event log. Each marked position has the one fact that is *needed* from its event,
//! which may be weaker than what the event stated; two needs of the same event merge into one that implies both.

mod facts;
mod minimisation;

use self::facts::{as_bound, implies, merge};
use crate::propagate::Engine;
use crate::state::{Cmp, Fact, Logged, Position, Source};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unseen,
    Needed,
    /// All that the event stated follows from the needed facts.
    Implied,
    NotImplied,
}

/// What a conflict has taught, besides [`Analysis::clause`].
pub struct Lesson {
    /// The level at which the clause asserts its first fact.
    pub level: usize,
    /// The number of levels that it spans.
    pub glue: usize,
}

#[derive(Default)]
pub struct Analysis {
    marks: Vec<Mark>,
    needs: Vec<Fact>,
    touched: Vec<Position>,
    /// The needed positions below the level of the conflict.
    kept: Vec<Position>,
    reasons: Vec<Fact>,
    /// The positions of the reasons that were last marked.
    cited: Vec<Position>,
    /// The last count in which each level was met.
    level_stamps: Vec<u64>,
    stamp: u64,
    /// The learned clause: the asserted fact, then the one that became false last, then the rest.
    pub clause: Vec<Fact>,
    /// The facts that were resolved away.
    pub resolved: Vec<Fact>,
}

impl Analysis {
    /// Learns from the engine's last dead end. `None` means that it holds at the root.
    pub fn learn(&mut self, engine: &mut Engine<Logged>) -> Option<Lesson> {
        self.begin(engine);
        engine.explain_failure(&mut self.reasons);
        self.need_reasons(engine, Position::ROOT);
        let mut position = *self.touched.iter().max()?;
        // Explanations may be stronger than propagation was, so the conflict can lie below the current level.
        let start = engine.log().start_of(engine.log().level(position));
        self.kept.extend(self.touched.iter().filter(|&&at| at < start));
        let mut open = self.touched.len() - self.kept.len();
        while open > 1 {
            self.resolved.push(self.needs[position.index()]);
            self.explain(engine, position, self.needs[position.index()]);
            open += self.need_reasons(engine, start);
            self.promote_reason(engine, position);
            open -= 1;
            let before = &self.marks[..position.index()];
            position = Position(before.iter().rposition(|&mark| mark == Mark::Needed).expect("one is open") as u32);
        }
        self.minimise(engine);
        Some(self.write_clause(engine, position))
    }

    /// The decisions from which `fact`, which holds, follows.
    pub fn decisions_behind(&mut self, fact: Fact, engine: &mut Engine<Logged>, decisions: &mut Vec<Fact>) {
        self.begin(engine);
        self.reasons.push(fact);
        self.trace_reasons(engine, decisions);
    }

    /// The decisions that led to the engine's last dead end.
    pub fn decisions_behind_failure(&mut self, engine: &mut Engine<Logged>, decisions: &mut Vec<Fact>) {
        self.begin(engine);
        engine.explain_failure(&mut self.reasons);
        self.trace_reasons(engine, decisions);
    }

    fn trace_reasons(&mut self, engine: &mut Engine<Logged>, decisions: &mut Vec<Fact>) {
        self.need_reasons(engine, Position::ROOT);
        for position in (1..engine.log().end().0).rev().map(Position) {
            if self.marks[position.index()] == Mark::Needed {
                let event = engine.log().event(position);
                if event.cause.source == Source::DECISION {
                    decisions.push(event.stated());
                } else {
                    self.explain(engine, position, self.needs[position.index()]);
                    self.need_reasons(engine, Position::ROOT);
                }
            }
        }
    }

    fn begin(&mut self, engine: &Engine<Logged>) {
        self.touched.drain(..).for_each(|position| self.marks[position.index()] = Mark::Unseen);
        let length = self.marks.len().max(engine.log().end().index());
        self.marks.resize(length, Mark::Unseen);
        self.needs.resize(length, Fact::TRUE);
        self.level_stamps.resize(self.level_stamps.len().max(engine.level() + 1), 0);
        self.kept.clear();
        self.resolved.clear();
    }

    #[inline]
    fn explain(&mut self, engine: &mut Engine<Logged>, position: Position, needed: Fact) {
        let before = self.reasons.len();
        let involved = |at: Position| matches!(self.marks[at.index()], Mark::Needed | Mark::Implied);
        engine.explain_event_within(position, as_bound(needed, engine), &involved, &mut self.reasons);
        engine.state_mut().ticks += 3 + (self.reasons.len() - before) as u64;
    }

    /// Marks the pending reasons as needed, keeps those before `start`, and counts the new ones from `start` on.
    #[inline]
    fn need_reasons(&mut self, engine: &Engine<Logged>, start: Position) -> usize {
        let mut opened = 0;
        self.cited.clear();
        for fact in self.reasons.drain(..) {
            let position = engine.log().position(fact, engine);
            self.cited.push(position);
            let need = &mut self.needs[position.index()];
            if position == Position::ROOT {
                continue;
            } else if self.marks[position.index()] == Mark::Needed {
                if *need != fact {
                    *need = merge(*need, fact, engine);
                }
                continue;
            }
            (self.marks[position.index()], *need) = (Mark::Needed, fact);
            self.touched.push(position);
            if position < start { self.kept.push(position) } else { opened += 1 }
        }
        opened
    }

    /// Lowers the glue of the learned clause that has just given its reasons, if they span fewer levels now.
    #[inline]
    fn promote_reason(&mut self, engine: &mut Engine<Logged>, position: Position) {
        let cause = engine.log().event(position).cause;
        if cause.source == Source::CLAUSE {
            let (clauses, state) = engine.clauses_mut();
            clauses.promote(cause.payload, |glue| {
                self.stamp += 1;
                let levels = self.cited.iter().map(|&at| state.log().level(at));
                let fresh =
                    levels.filter(|&level| std::mem::replace(&mut self.level_stamps[level], self.stamp) != self.stamp);
                fresh.take(glue).count()
            });
        }
    }

    /// Stamps the levels of the kept positions, and counts them.
    fn count_levels(&mut self, engine: &Engine<Logged>) -> usize {
        self.stamp += 1;
        let levels = self.kept.iter().map(|&position| engine.log().level(position));
        levels.filter(|&level| std::mem::replace(&mut self.level_stamps[level], self.stamp) != self.stamp).count()
    }

    fn write_clause(&mut self, engine: &Engine<Logged>, point: Position) -> Lesson {
        let needs = &self.needs;
        // Of the facts on one variable, only a later one can imply an earlier one.
        self.kept.push(point);
        self.kept.sort_unstable_by_key(|&at| u64::from(needs[at.index()].var.0) << 32 | u64::from(!at.0));
        let mut latest = [Fact::TRUE; 2];
        self.kept.retain(|&at| {
            let fact = needs[at.index()];
            let is_implied = latest.iter().any(|&later| later.var == fact.var && implies(later, fact));
            if !is_implied && fact.cmp != Cmp::Ne {
                latest[usize::from(fact.cmp == Cmp::Le)] = fact;
            }
            !is_implied
        });
        for place in 0..self.kept.len().min(2) {
            let last = (place..self.kept.len()).max_by_key(|&index| self.kept[index]).expect("it is not empty");
            self.kept.swap(place, last);
        }
        self.clause.clear();
        self.clause.extend(self.kept.iter().map(|&at| !needs[at.index()]));
        let level = self.kept.get(1).map_or(0, |&at| engine.log().level(at));
        Lesson { level, glue: self.count_levels(engine) }
    }
}
