//! Cutting planes from sets of literals of which at most one can hold, grown greedily from each fractional one.

use rustc_hash::FxHashSet;

use super::implications::{Implications, Literal};
use super::round::{NEAR, Round};
use crate::lp::expression::Expression;
use crate::lp::quantity::is_fractional;
use crate::propagate::{Engine, Halt};
use crate::state::Logged;

/// A cut must be violated by this much.
const VIOLATION: f64 = 0.02;

pub fn separate(round: &mut Round, implications: &mut Implications, engine: &mut Engine<Logged>) -> Result<(), Halt> {
    let (program, point, mut covered) = (round.program, round.point, FxHashSet::default());
    let fractional = (0..point.len() as u32).filter(|&it| is_fractional(point[it as usize]) && program.is_binary(it));
    for seed in fractional.flat_map(|column| [true, false].map(|is_one| Literal::new(column, is_one))) {
        if round.is_spent() || covered.contains(&seed) {
            continue;
        }
        let Some(consequences) = implications.of(seed, round, engine)? else { continue };
        let (mut clique, mut total, mut candidates) = (vec![seed], seed.at(point), consequences.conflicts.clone());
        candidates.sort_by(|a, b| a.at(point).total_cmp(&b.at(point)));
        round.work += 20 * candidates.len();
        while let Some(next) = candidates.pop().filter(|next| next.at(point) > NEAR || total > 1.0 + VIOLATION) {
            // A literal whose conflicts are unknown can still be the last.
            let conflicts = implications.of(next, round, engine)?.map_or(&[][..], |it| &it.conflicts);
            candidates.retain(|candidate| conflicts.binary_search(candidate).is_ok());
            round.work += 20 + 10 * candidates.len();
            clique.push(next);
            total += next.at(point);
        }
        if total > 1.0 + VIOLATION {
            let mut cut = Expression::constant(-1);
            clique.iter().for_each(|literal| literal.add_to(&mut cut, 1));
            covered.extend(clique);
            round.offer(cut);
        }
    }
    Ok(())
}
