//! Shortening learned clauses by propagation (Piette, Hamadi and Saïs; Luo and others).
//!
//! The literals of a clause are denied one by one, until that fails or makes one of the others true. Only the denials
//! behind that outcome are needed. All propagators take part, so this also finds what no resolution on clauses would.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::learn::Analysis;
use crate::propagate::clauses::{ClauseRef, Lit, Simplification};
use crate::propagate::{Engine, Halt};
use crate::state::{Fact, Logged};

/// The clauses that are sorted together, so that neighbours share their first denials.
const BATCH: usize = 256;

/// Vivifies the best untried clauses until `last_tick`, and counts those that it has shortened.
pub fn vivify(last_tick: u64, engine: &mut Engine<Logged>, analysis: &mut Analysis) -> Result<u64, Halt> {
    let (mut count, mut denials) = (0, Vec::new());
    for batch in engine.clauses().untried(Simplification::Vivification).chunks(BATCH) {
        if engine.ticks() >= last_tick {
            break;
        }
        let mut shortened = Vec::new();
        for (lits, clause) in in_order(batch, engine) {
            if engine.ticks() >= last_tick {
                break;
            }
            engine.clauses_mut().0.note_tried(clause, Simplification::Vivification);
            let facts = engine.clauses().facts_of(&lits, engine);
            let needed = needed_facts(&facts, &mut denials, engine, analysis)?;
            shortened.extend(needed.filter(|needed| needed.len() < facts.len()).map(|needed| (clause, needed)));
        }
        engine.backtrack(0);
        denials.clear();
        count += shortened.len() as u64;
        let (clauses, state) = engine.clauses_mut();
        shortened.iter().try_for_each(|(clause, facts)| clauses.replace(*clause, facts, state))?;
        engine.propagate()?;
    }
    Ok(count)
}

/// The clauses with their commonest literals first, sorted as words are.
fn in_order(batch: &[ClauseRef], engine: &mut Engine<Logged>) -> Vec<(Vec<Lit>, ClauseRef)> {
    let (clauses, state) = engine.clauses_mut();
    let mut counts = FxHashMap::<usize, u32>::default();
    batch.iter().flat_map(|&clause| clauses.lits(clause)).for_each(|lit| *counts.entry(lit.index()).or_default() += 1);
    let mut sorted: Vec<_> = batch.iter().map(|&clause| (clauses.lits(clause).to_vec(), clause)).collect();
    for (lits, _) in &mut sorted {
        lits.sort_by_cached_key(|lit| (Reverse(counts[&lit.index()]), *lit));
        state.ticks += 4 * lits.len() as u64;
    }
    sorted.sort_unstable();
    sorted
}

/// Some of `facts` that make a clause too. Level `i + 1` is that of `denials[i]`, before and after.
fn needed_facts(
    facts: &[Fact],
    denials: &mut Vec<Fact>,
    engine: &mut Engine<Logged>,
    analysis: &mut Analysis,
) -> Result<Option<Vec<Fact>>, Halt> {
    let (mut level, mut decisions) = (0, Vec::new());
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
            analysis.decisions_behind(fact, engine, &mut decisions);
            return Ok(Some(decisions.iter().map(|&decision| !decision).chain([fact]).collect()));
        }
        engine.push_level();
        match engine.decide(!fact).map_err(Halt::from).and_then(|()| engine.propagate()) {
            Err(Halt::Conflict) => {
                analysis.decisions_behind_failure(engine, &mut decisions);
                engine.backtrack(level);
                return Ok(Some(decisions.iter().map(|&decision| !decision).collect()));
            }
            outcome => outcome?,
        }
        denials.push(fact);
        level += 1;
    }
    Ok(None)
}
