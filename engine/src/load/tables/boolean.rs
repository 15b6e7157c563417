//! A table on two-valued variables as its prime implicates, on which unit propagation is arc consistent.
//!
//! A *cube* gives each variable 0, 1 or the wildcard 2, and is numbered by those digits in base 3.

use super::projection::Projection;
use crate::propagate::table::ANY;

const MAX_ARITY: usize = 10;
const MAX_CLAUSES: usize = 256;

/// The most cubes that are examined for a table, and for each of its cells.
const MAX_FREE_CUBES: usize = 3_usize.pow(8);
const MAX_CUBES_PER_CELL: usize = 64;

/// The largest cubes that hold no allowed tuple, back to back, if they are few and quick to find.
pub(super) fn prime_conflicts(rows: &Projection, supports: bool) -> Option<Vec<u32>> {
    let arity = rows.spans.len();
    if arity > MAX_ARITY || rows.spans.iter().any(|&span| span != 2) {
        return None;
    }
    let cube_count = 3_usize.pow(arity as u32);
    if cube_count > MAX_FREE_CUBES.max(MAX_CUBES_PER_CELL * arity * rows.row_count()) {
        return None;
    }
    let strides: Vec<usize> = (0..arity as u32).map(|column| 3_usize.pow(column)).collect();
    let mut marks = vec![false; cube_count];
    rows.for_each(|codes| {
        marks[codes.iter().zip(&strides).map(|(&code, stride)| code.min(2) as usize * stride).sum::<usize>()] = true;
    });
    // The marks go down from the rows to the tuples that they match, then up from the forbidden tuples.
    for_each_line(&mut marks, &strides, |[zero, one, any]| [zero | any, one | any, any]);
    marks.iter_mut().for_each(|mark| *mark ^= supports);
    for_each_line(&mut marks, &strides, |[zero, one, _]| [zero, one, zero & one]);
    let mut conflicts = Vec::new();
    for cube in (0..cube_count).filter(|&cube| marks[cube]) {
        let digits = strides.iter().map(|&stride| (cube / stride % 3, stride));
        if digits.clone().all(|(digit, stride)| digit == 2 || !marks[cube + (2 - digit) * stride]) {
            conflicts.extend(digits.map(|(digit, _)| if digit == 2 { ANY } else { digit as u32 }));
        }
    }
    (conflicts.len() <= MAX_CLAUSES * arity).then_some(conflicts)
}

/// Applies `step` to each three cubes that differ in one variable alone, one variable after another.
fn for_each_line(marks: &mut [bool], strides: &[usize], step: impl Fn([bool; 3]) -> [bool; 3]) {
    for &stride in strides {
        for block in marks.chunks_mut(3 * stride) {
            for at in 0..stride {
                let line = [at, at + stride, at + 2 * stride];
                [block[line[0]], block[line[1]], block[line[2]]] = step(line.map(|cube| block[cube]));
            }
        }
    }
}
