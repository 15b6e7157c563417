//! The inner loops of Compact-Table, on one column: dropping the tuples of lost values, and finding supports.
//!
//! `scratch` is a full set of tuples, empty before and after each call.

use super::live::Frame;
use super::tuples::{ANY, Dense, Index, Sparse};
use crate::state::bits;

/// Drops the tuples that have one of `codes` if `is_delta`, and otherwise those that match none of them.
#[inline(always)]
pub(super) fn update_dense(
    dense: &Dense,
    frame: &mut Frame,
    mut codes: impl Iterator<Item = usize>,
    is_delta: bool,
    is_fixed: bool,
    scratch: &mut [u64],
) {
    if is_delta {
        intersect_union(frame, codes.map(|code| dense.with(code)), true, scratch);
    } else if is_fixed && !dense.has_stars {
        let kept = dense.with(codes.next().expect("a value is left"));
        frame.intersect(|index, _| kept[index]);
    } else {
        let sets = codes.map(|code| dense.with(code)).chain(dense.has_stars.then(|| dense.stars()));
        intersect_union(frame, sets, false, scratch);
    }
}

/// Drops the tuples whose code is not in `domain`, reading each live one.
#[inline(always)]
pub(super) fn drop_invalid(frame: &mut Frame, code_of: impl Fn(usize) -> u32, domain: &[u64]) {
    let is_valid = |code: u32| code == ANY || bits::contains(domain, code as usize);
    frame.intersect(|index, word| {
        bits::ones(word).fold(0, |kept, bit| kept | u64::from(is_valid(code_of(index * 64 + bit))) << bit)
    });
}

/// Drops the tuples that have one of the codes `lost` in a sparse column.
#[inline(always)]
pub(super) fn drop_codes(index: &Index, frame: &mut Frame, lost: &[u32], scratch: &mut [u64]) {
    let places = lost.iter().flat_map(|&code| index.with(code));
    places.clone().for_each(|&place| bits::insert(scratch, place as usize));
    frame.intersect(|index, _| !scratch[index]);
    places.for_each(|&place| scratch[place as usize / 64] = 0);
}

/// Marks those of `codes` that a tuple of `live` has in a sparse column, and counts the tuples that it tried.
#[inline(always)]
pub(super) fn seek_places(
    sparse: &Sparse,
    codes: &[u32],
    live: &[u64],
    residues: &mut [u32],
    marks: &mut [u64],
) -> usize {
    let (index, mut tried) = (sparse.index(), codes.len());
    for &code in codes {
        let residue = &mut residues[code as usize];
        if !bits::contains(live, *residue as usize) || sparse.codes[*residue as usize] != code {
            let places = index.with(code);
            let found = places.iter().position(|&place| bits::contains(live, place as usize));
            tried += found.unwrap_or(places.len());
            let Some(found) = found else { continue };
            *residue = places[found];
        }
        bits::insert(marks, code as usize);
    }
    tried
}

/// Intersects the frame with the union of `sets`, or with its complement.
#[inline(always)]
fn intersect_union<'a>(
    frame: &mut Frame,
    sets: impl Iterator<Item = &'a [u64]>,
    complement: bool,
    scratch: &mut [u64],
) {
    let flip = u64::from(complement).wrapping_neg();
    // While many words are live, whole vectors of them cost less than picking them out.
    if frame.words.len() * 6 >= scratch.len() {
        for set in sets {
            scratch.iter_mut().zip(set).for_each(|(union, word)| *union |= word);
        }
        frame.intersect(|index, _| scratch[index] ^ flip);
        scratch.fill(0);
    } else {
        let unions = &mut scratch[..frame.words.len()];
        for set in sets {
            unions.iter_mut().zip(&*frame.indices).for_each(|(union, &index)| *union |= set[index as usize]);
        }
        frame.words.iter_mut().zip(unions).for_each(|(word, union)| *word &= std::mem::take(union) ^ flip);
    }
}

/// Clears the `codes` that no live tuple has, and gives a measure of the work. `live` is the frame as a full set.
#[inline(always)]
pub(super) fn seek_supports(
    dense: &Dense,
    frame: &Frame,
    live: &[u64],
    residues: &mut [u32],
    codes: &mut [u64],
) -> u64 {
    let mut work = 0;
    for (at, word) in codes.iter_mut().enumerate() {
        for bit in bits::ones(*word) {
            let (set, residue) = (dense.with(at * 64 + bit), &mut residues[at * 64 + bit]);
            work += 3;
            if set[*residue as usize] & live[*residue as usize] != 0 {
                continue;
            }
            if let Some(index) = frame.meeting(set) {
                *residue = index as u32;
                work += 12;
            } else {
                *word ^= 1 << bit;
                work += frame.words.len() as u64;
            }
        }
    }
    work
}

/// Marks the code of each live tuple, unless one has the wildcard, and says whether it did.
#[inline(always)]
pub(super) fn mark_codes(frame: &Frame, code_of: impl Fn(usize) -> u32, marks: &mut [u64]) -> bool {
    for (index, word) in frame.entries() {
        for bit in bits::ones(word) {
            match code_of(index * 64 + bit) {
                ANY => return false,
                code => bits::insert(marks, code as usize),
            }
        }
    }
    true
}
