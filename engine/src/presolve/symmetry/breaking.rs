//! Lex-leader constraints (Crawford, Ginsberg, Luks and Roy, KR 1996), in the compact form of BreakID (Devriendt,
//! Bogaerts, Bruynooghe and Denecker, SAT 2016).
//!
//! Assignments are compared position by position: a literal that holds comes first, and so does the lesser number. Of
//! the solutions that symmetries map to each other, the first satisfies all that is added here. It is one order for all
//! constraints, so they can be cut short or left out at will.

use impasse_formats::model::Op;

use super::automorphisms::Permutation;
use super::drawing::Position;
use super::group::Symmetries;
use crate::presolve::model::{Linear, Origin, Supported, WorkingModel};
use crate::state::Fact;
use crate::tuning::Tuning;

/// Adds constraints that keep some of each set of symmetric solutions, and gives the number of comparisons made.
pub fn break_symmetries(model: &mut WorkingModel, symmetries: &Symmetries, tuning: &Tuning) -> Supported<usize> {
    model.origin = Origin::NONE;
    let (positions, mut count) = (&symmetries.positions, 0);
    // A symmetry that first moves the head of an orbit compares just that with its image, generator or not.
    let images = symmetries.orbits.iter().flat_map(|orbit| orbit[1..].iter().map(|&image| [orbit[0], image]));
    for pair in images.take(tuning.most_symmetry_comparisons) {
        require_no_later(model, Fact::TRUE, pair.map(|position| positions[position as usize]))?;
        count += 1;
    }
    let length = (tuning.most_symmetry_comparisons / symmetries.generators.len()).clamp(1, tuning.longest_lex_leader);
    for generator in &symmetries.generators {
        let (mut pairs, mut tied) = (telling_pairs(generator, positions).take(length).peekable(), Fact::TRUE);
        while let Some(pair) = pairs.next().filter(|_| model.simplify(tied) != Fact::FALSE) {
            require_no_later(model, tied, pair)?;
            count += 1;
            if pairs.peek().is_some() {
                tied = still_tied(model, tied, pair)?;
            }
        }
    }
    model.forget_definitions();
    Ok(count)
}

/// The positions, with their images, that can be the first to differ.
fn telling_pairs(generator: &Permutation, positions: &[Position]) -> impl Iterator<Item = [Position; 2]> {
    let swaps_back = |from: u32, to: u32| to < from && generator.binary_search(&(to, from)).is_ok();
    let is_last_value = |at: usize| {
        let is_last = positions.get(at + 1).is_none_or(|next| next.var() != positions[at].var());
        is_last && matches!(positions[at], Position::Literal(..))
    };
    let telling = generator.iter().filter(move |&&(from, to)| !swaps_back(from, to) && !is_last_value(from as usize));
    telling.map(|&(from, to)| [positions[from as usize], positions[to as usize]])
}

/// Adds that under `guard`, a position comes no later than its image.
fn require_no_later(model: &mut WorkingModel, guard: Fact, pair: [Position; 2]) -> Supported {
    match pair {
        [Position::Literal(x, a), Position::Literal(y, b)] => model.clause([!guard, x.is(a), y.is_not(b)]),
        [own, image] => model.linear_if(guard, Linear::from(own.var()).minus(image.var()), Op::Le)?,
    }
    Ok(())
}

/// A fact that holds exactly if `tied` does and a position equals its image, given [`require_no_later`].
fn still_tied(model: &mut WorkingModel, tied: Fact, pair: [Position; 2]) -> Supported<Fact> {
    let [Position::Literal(x, a), Position::Literal(y, b)] = pair else {
        let is_equal = model.linear_fact(Linear::from(pair[1].var()).minus(pair[0].var()), Op::Le, None)?;
        return Ok(model.all_of([tied, is_equal], None));
    };
    let [own, image] = [x.is(a), y.is(b)].map(|fact| model.simplify(fact));
    if own == Fact::FALSE || image == Fact::TRUE {
        return Ok(tied);
    }
    let next = model.new_flag();
    model.clause([!tied, own, next]);
    model.clause([!tied, !image, next]);
    model.clause([!next, tied]);
    model.clause([!next, !own, image]);
    Ok(next)
}
