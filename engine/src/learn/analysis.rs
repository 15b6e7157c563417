//! Conflict analysis: from a dead end to a clause at the first unique implication point.
//!
//! It works on positions of the event log. Each marked position has the one fact that is *needed* from its event,
//! which may be weaker than what the event stated; two needs of the same event merge into one that implies both.

use crate::propagate::Engine;
use crate::state::{Cmp, Domains, Fact, Logged, Position, Source};

/// How deep minimisation looks for a proof that a fact is redundant.
const MAX_DEPTH: usize = 24;

/// Minimisation explains only propagators up to this arity: longer reasons cost more than they save.
const MAX_CHEAP_SCOPE: usize = 8;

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
    /// The last count in which each level was met.
    level_stamps: Vec<u64>,
    stamp: u64,
    /// The learned clause: the asserted fact, then the one that became false last, then the rest.
    pub clause: Vec<Fact>,
    /// The facts that were resolved away.
    pub resolved: Vec<Fact>,
}

/// Whether `strong` implies `weak`, on the same variable.
#[inline]
fn implies(strong: Fact, weak: Fact) -> bool {
    match (strong.cmp, weak.cmp) {
        (Cmp::Eq, _) => weak.admits(strong.value),
        (Cmp::Ge, Cmp::Ge) | (Cmp::Le, Cmp::Le) => weak.admits(strong.value),
        (Cmp::Ge | Cmp::Le, Cmp::Ne) => !strong.admits(weak.value),
        _ => strong == weak,
    }
}

/// A removal that a bound has passed, as the weakest bound that implies it.
#[inline]
fn as_bound(fact: Fact, domains: &Domains) -> Fact {
    match fact.cmp {
        Cmp::Ne if fact.value < domains.min(fact.var) => fact.var.at_least(fact.value + 1),
        Cmp::Ne if fact.value > domains.max(fact.var) => fact.var.at_most(fact.value - 1),
        _ => fact,
    }
}

/// One fact that implies two which first held at the same event.
fn merge(first: Fact, second: Fact, domains: &Domains) -> Fact {
    let (first, second) = (as_bound(first, domains), as_bound(second, domains));
    match (implies(first, second), implies(second, first)) {
        (true, _) => first,
        (_, true) => second,
        _ => first.var.is(domains.min(first.var)),
    }
}

impl Analysis {
    /// Learns from the engine's last dead end. `None` means that it holds at the root.
    pub fn learn(&mut self, engine: &mut Engine<Logged>) -> Option<Lesson> {
        self.begin(engine);
        engine.explain_failure(&mut self.reasons);
        self.need_reasons(engine, Position::ROOT);
        let mut position = *self.touched.iter().max()?;
        // Explanations may be stronger than propagation was, so the conflict can lie below the current level.
        let start = engine.log().start_of(engine.log().event(position).level as usize);
        self.kept.extend(self.touched.iter().filter(|&&at| at < start));
        let mut open = self.touched.len() - self.kept.len();
        while open > 1 {
            self.resolved.push(self.needs[position.index()]);
            self.explain(engine, position, self.needs[position.index()]);
            self.promote_reason(engine, position);
            open += self.need_reasons(engine, start);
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
        engine.explain_event(position, as_bound(needed, engine), &mut self.reasons);
        engine.state_mut().ticks += 3 + (self.reasons.len() - before) as u64;
    }

    /// Marks the pending reasons as needed, keeps those before `start`, and counts the new ones from `start` on.
    #[inline]
    fn need_reasons(&mut self, engine: &Engine<Logged>, start: Position) -> usize {
        let mut opened = 0;
        for fact in self.reasons.drain(..) {
            let position = engine.log().position(fact, engine);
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

    /// Lowers the glue of the learned clause that has just given the pending reasons, if they span fewer levels now.
    #[inline]
    fn promote_reason(&mut self, engine: &mut Engine<Logged>, position: Position) {
        let cause = engine.log().event(position).cause;
        if cause.source == Source::CLAUSE {
            let (clauses, state) = engine.clauses_mut();
            clauses.promote(cause.payload, |glue| {
                self.stamp += 1;
                let levels =
                    self.reasons.iter().map(|&fact| state.log().event(state.log().position(fact, state)).level);
                let fresh = levels.filter(|&level| {
                    std::mem::replace(&mut self.level_stamps[level as usize], self.stamp) != self.stamp
                });
                fresh.take(glue).count()
            });
        }
    }

    /// Stamps the levels of the kept positions, and counts them.
    fn count_levels(&mut self, engine: &Engine<Logged>) -> usize {
        self.stamp += 1;
        let levels = self.kept.iter().map(|&position| engine.log().event(position).level as usize);
        levels.filter(|&level| std::mem::replace(&mut self.level_stamps[level], self.stamp) != self.stamp).count()
    }

    /// Drops the kept facts that follow from the others.
    fn minimise(&mut self, engine: &mut Engine<Logged>) {
        self.count_levels(engine);
        let mut kept = std::mem::take(&mut self.kept);
        kept.retain(|&position| !self.follows(engine, position, self.needs[position.index()], 0));
        self.kept = kept;
    }

    /// Whether `fact`, of the event at `position`, follows from earlier needed facts.
    fn follows(&mut self, engine: &mut Engine<Logged>, position: Position, fact: Fact, depth: usize) -> bool {
        let is_cheap = match engine.log().event(position).cause.source {
            Source::DECISION | Source::RELAXATION | Source::SHORTCUT => false,
            Source::DOMAIN | Source::BINARY | Source::CLAUSE => true,
            propagator => engine.network().scope(propagator).len() <= MAX_CHEAP_SCOPE,
        };
        if !is_cheap || depth > MAX_DEPTH {
            return false;
        }
        let first = self.reasons.len();
        self.explain(engine, position, fact);
        let follows = (first..self.reasons.len()).all(|index| {
            let reason = self.reasons[index];
            let at = engine.log().position(reason, engine);
            let (level, stated) = (engine.log().event(at).level as usize, engine.log().event(at).stated());
            match self.marks[at.index()] {
                _ if at == Position::ROOT => true,
                Mark::Needed => implies(self.needs[at.index()], reason) || engine.log().is_binary(reason.var),
                Mark::Implied => true,
                Mark::NotImplied => false,
                // A level on which nothing is needed would lead back to its decision.
                Mark::Unseen if self.level_stamps[level] != self.stamp => false,
                Mark::Unseen => {
                    let follows = self.follows(engine, at, stated, depth + 1);
                    self.marks[at.index()] = if follows { Mark::Implied } else { Mark::NotImplied };
                    self.touched.push(at);
                    follows
                }
            }
        });
        self.reasons.truncate(first);
        follows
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
        let level = self.kept.get(1).map_or(0, |&at| engine.log().event(at).level as usize);
        Lesson { level, glue: self.count_levels(engine) }
    }
}
