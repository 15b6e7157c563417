//! Failed-literal probing: trying both sides of a literal at the root, with all that has been learned since presolve.

use crate::learn::Analysis;
use crate::propagate::clauses::Lit;
use crate::propagate::{Engine, Halt};
use crate::state::{Fact, Logged};

/// Probes the pairs from `next` on until `last_tick`, each at most once, and counts the facts that the root has gained.
pub fn probe(
    next: &mut usize,
    last_tick: u64,
    engine: &mut Engine<Logged>,
    analysis: &mut Analysis,
) -> Result<u64, Halt> {
    let (pairs, mut count) = (engine.clauses().literals().pair_count(), 0);
    // A literal that a probe has implied without failing cannot fail itself.
    let mut is_safe = vec![false; 2 * pairs];
    for _ in 0..pairs {
        if engine.ticks() >= last_tick {
            break;
        }
        *next = (*next + 1) % pairs;
        let even = Lit::of_pair(*next);
        for lit in [even, !even] {
            if !is_safe[lit.index()]
                && engine.clauses().literals().truth(lit) == 0
                && let Some(forced) = try_literal(lit, &mut is_safe, engine, analysis)?
            {
                count += 1;
                engine.decide(forced)?;
                engine.propagate()?;
            }
        }
    }
    Ok(count)
}

/// What holds at the root because `lit` fails, if it does.
fn try_literal(
    lit: Lit,
    is_safe: &mut [bool],
    engine: &mut Engine<Logged>,
    analysis: &mut Analysis,
) -> Result<Option<Fact>, Halt> {
    let fact = engine.unpack(engine.clauses().literals().atom(lit));
    engine.push_level();
    let forced = match engine.decide(fact).map_err(Halt::from).and_then(|()| engine.propagate()) {
        Ok(()) => {
            engine.clauses().literals().settled_above(0).for_each(|implied| is_safe[implied.index()] = true);
            None
        }
        Err(Halt::Conflict) => {
            analysis.learn(engine).ok_or(Halt::Conflict)?;
            Some(analysis.clause[0])
        }
        Err(halt) => return Err(halt),
    };
    engine.backtrack(0);
    Ok(forced)
}
