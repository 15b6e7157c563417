//! Shortening learned clauses by propagation (Piette, Hamadi and Saïs; Luo and others).
//!
//! The literals of a clause are denied one by one, until that fails or makes one of the others true. Only the denials
//! behind that outcome are needed. All propagators take part, so this also finds what no resolution on clauses would.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::learn::Analysis;
use crate::propagate::clauses::{ClauseRef, Lit, Simplification};
use crate::propagate::{Engine, Halt};
use crate::state::{Fact, Logged};

/// The clauses that are sorted together, so that neighbours share their first denials.
const BATCH: usize = 256;

/// Lists of one kind of item, each for a clause, that share one allocation.
struct Rows<T> {
    items: Vec<T>,
    rows: Vec<(ClauseRef, Range<usize>)>,
}

impl<T> Rows<T> {
    const EMPTY: Self = Self { items: Vec::new(), rows: Vec::new() };

    fn push(&mut self, clause: ClauseRef, items: impl Iterator<Item = T>) {
        let start = self.items.len();
        self.items.extend(items);
        self.rows.push((clause, start..self.items.len()));
    }

    fn iter(&self) -> impl Iterator<Item = (ClauseRef, &[T])> {
        self.rows.iter().map(|(clause, range)| (*clause, &self.items[range.clone()]))
    }

    fn clear(&mut self) {
        self.items.clear();
        self.rows.clear();
    }
}

/// Vivifies the best untried clauses until `last_tick`, and counts those that it has shortened.
pub fn vivify(last_tick: u64, engine: &mut Engine<Logged>, analysis: &mut Analysis) -> Result<u64, Halt> {
    let (mut count, mut sorted, mut shortened, mut occurrences) = (0, Rows::EMPTY, Rows::EMPTY, FxHashMap::default());
    let (mut facts, mut denials, mut needed) = (Vec::new(), Vec::new(), Vec::new());
    for batch in engine.clauses().untried(Simplification::Vivification).chunks(BATCH) {
        if engine.ticks() >= last_tick {
            break;
        }
        sort(batch, &mut sorted, &mut occurrences, engine);
        for (clause, lits) in sorted.iter() {
            if engine.ticks() >= last_tick {
                break;
            }
            engine.clauses_mut().0.note_tried(clause, Simplification::Vivification);
            engine.clauses().write_facts(lits, engine, &mut facts);
            if find_needed(&facts, &mut denials, &mut needed, engine, analysis)? && needed.len() < facts.len() {
                shortened.push(clause, needed.iter().copied());
            }
        }
        engine.backtrack(0);
        denials.clear();
        count += shortened.rows.len() as u64;
        let (clauses, state) = engine.clauses_mut();
        shortened.iter().try_for_each(|(clause, facts)| clauses.replace(clause, facts, state))?;
        shortened.clear();
        engine.propagate()?;
    }
    Ok(count)
}

/// Leaves in `sorted` the clauses with their commonest literals first, in the order of a dictionary.
fn sort(
    batch: &[ClauseRef],
    sorted: &mut Rows<Lit>,
    occurrences: &mut FxHashMap<usize, u32>,
    engine: &mut Engine<Logged>,
) {
    let (clauses, state) = engine.clauses_mut();
    sorted.clear();
    occurrences.clear();
    batch.iter().for_each(|&clause| sorted.push(clause, clauses.lits(clause).iter().copied()));
    let Rows { items, rows } = sorted;
    items.iter().for_each(|lit| *occurrences.entry(lit.index()).or_default() += 1);
    for (_, range) in rows.iter() {
        items[range.clone()].sort_unstable_by_key(|lit| (Reverse(occurrences[&lit.index()]), *lit));
    }
    rows.sort_unstable_by_key(|(clause, range)| (&items[range.clone()], *clause));
    state.ticks += 4 * items.len() as u64;
}

/// Says whether some of `facts` make a clause too, and leaves those in `needed`.
///
/// Level `i + 1` is that of `denials[i]`, before and after.
fn find_needed(
    facts: &[Fact],
    denials: &mut Vec<Fact>,
    needed: &mut Vec<Fact>,
    engine: &mut Engine<Logged>,
    analysis: &mut Analysis,
) -> Result<bool, Halt> {
    let mut level = 0;
    needed.clear();
    let level_of = |fact, engine: &Engine<Logged>| engine.log().level(engine.log().position(fact, engine));
    for &fact in facts {
        if denials.get(level) == Some(&fact) {
            level += 1;
            continue;
        } else if engine.holds(!fact) && level_of(!fact, engine) <= level {
            continue;
        }
        engine.backtrack(level);
        denials.truncate(level);
        if engine.holds(fact) {
            analysis.decisions_behind(fact, engine, needed);
            needed.iter_mut().for_each(|decision| *decision = !*decision);
            needed.push(fact);
            return Ok(true);
        }
        engine.push_level();
        match engine.decide(!fact).map_err(Halt::from).and_then(|()| engine.propagate()) {
            Err(Halt::Conflict) => {
                analysis.decisions_behind_failure(engine, needed);
                engine.backtrack(level);
                needed.iter_mut().for_each(|decision| *decision = !*decision);
                return Ok(true);
            }
            outcome => outcome?,
        }
        denials.push(fact);
        level += 1;
    }
    Ok(false)
}
