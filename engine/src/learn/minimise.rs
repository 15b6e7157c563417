//! Shortening nogoods by propagation, after Lecoutre, Saïs, Tabary and Vidal.
//!
//! The refuted decision is made first, then the others in order. One that already holds is dropped. If one fails, it
//! is needed and the later ones are not; it then joins the first, and the rest are tried again.

use crate::propagate::{Engine, Halt};
use crate::state::{Atom, Mode};

/// The ticks that may be spent before search has earned any.
const ADVANCE: u64 = 100_000;

/// Search earns one tick of shortening with this many of its own.
const PRICE: u64 = 2;

#[derive(Default)]
pub struct Minimiser {
    spent: u64,
}

impl Minimiser {
    /// Drops atoms from a nogood whose refuted decision is last, unless that has taken too much of the time so far.
    /// The engine is at the fixpoint of the root, before and after.
    pub fn shorten<M: Mode>(&mut self, nogood: &mut Vec<Atom>, engine: &mut Engine<M>) -> Result<(), Halt> {
        let start = engine.ticks();
        let deadline = start + (ADVANCE + (start - self.spent) / PRICE).saturating_sub(self.spent);
        nogood.rotate_right(1);
        // The first `needed` atoms each have a level, which stays open from one round to the next.
        let mut needed = 0;
        while needed < nogood.len() && engine.ticks() < deadline {
            if !engine.try_assuming(engine.unpack(nogood[needed]))? {
                nogood.truncate(needed + 1);
                break;
            }
            needed += 1;
            let Some(failed) = first_failure(nogood, needed, engine)? else { break };
            nogood.truncate(failed + 1);
            nogood[needed..].rotate_right(1);
            engine.backtrack(needed);
        }
        engine.backtrack(0);
        self.spent += engine.ticks() - start;
        Ok(())
    }
}

/// Assumes the atoms from `next` on, dropping those that hold already, and gives the position of the one that fails.
fn first_failure<M: Mode>(
    nogood: &mut Vec<Atom>,
    mut next: usize,
    engine: &mut Engine<M>,
) -> Result<Option<usize>, Halt> {
    while let Some(&atom) = nogood.get(next) {
        if engine.holds(engine.unpack(atom)) {
            nogood.remove(next);
        } else if engine.try_assuming(engine.unpack(atom))? {
            next += 1;
        } else {
            return Ok(Some(next));
        }
    }
    Ok(None)
}
