//! Continuous variables that need take only the multiples of one fraction, their *grid*.
//!
//! An equation puts its last continuous variable on a grid in every solution. The others are looked at with the
//! variables on grids held still. If their matrix is then totally unimodular, some optimum lies on the grid of their
//! right-hand sides. The test is that of Heller and Tompkins, on columns and on rows: it accepts flows, differences and
//! variables that only bounds confine.

use super::program::{Program, Row};
use crate::Error;
use crate::fractions::{Checked, Rational, common_multiple};
use crate::input::Quoted;

#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub denominator: i128,
    /// Whether every solution lies on it, and not only some optimum.
    pub is_forced: bool,
}

struct Finder<'a, 't> {
    program: &'a Program<'t>,
    grids: Vec<Option<Grid>>,
    /// The rows in which each continuous variable occurs.
    columns: Vec<Vec<usize>>,
    /// For each row, its variables without a grid.
    open_counts: Vec<usize>,
}

/// The grid of each variable. The rows are merged, and have no constants.
pub(super) fn find(program: &Program<'_>) -> Result<Vec<Grid>, Error> {
    let grid_of = |variable: &super::program::Variable| match variable.bounds {
        _ if variable.is_integer => Some(1),
        [Some(lower), Some(upper)] if lower == upper => Some(*lower.denom()),
        _ => None,
    };
    let grids = program.variables.iter().map(|it| grid_of(it).map(|denominator| Grid { denominator, is_forced: true }));
    let (columns, open_counts) = (vec![Vec::new(); program.variables.len()], vec![0; program.rows.len()]);
    let mut finder = Finder { program, grids: grids.collect(), columns, open_counts };
    for (index, row) in program.rows.iter().enumerate().filter(|(_, row)| row.sides != [None; 2]) {
        for &(var, _) in row.sum.terms.iter().filter(|term| finder.grids[term.0].is_none()) {
            finder.columns[var].push(index);
            finder.open_counts[index] += 1;
        }
    }
    finder.follow_equations((0..program.rows.len()).collect())?;
    // An equation that only names a total asks nothing of the others, so it waits until they have their grids.
    let mut is_set_aside = vec![false; program.rows.len()];
    let mut is_total = vec![false; program.variables.len()];
    for (var, is_total) in is_total.iter_mut().enumerate() {
        if let ([row], None) = (&finder.columns[var][..], finder.grids[var])
            && !is_set_aside[*row]
            && is_free_total(var, &program.rows[*row], program) == Ok(true)
        {
            (is_set_aside[*row], *is_total) = (true, true);
        }
    }
    let mut is_seen = is_set_aside.clone();
    for var in (0..program.variables.len()).filter(|&var| !is_total[var]) {
        if finder.grids[var].is_none() {
            finder
                .settle_component(var, &mut is_seen)
                .map_err(|error| program.blame(error, program.variables[var].name))?;
        }
    }
    finder.follow_equations((0..program.rows.len()).filter(|&row| is_set_aside[row]).collect())?;
    Ok(finder.grids.into_iter().map(|grid| grid.expect("each variable is in a component, or a total")).collect())
}

impl Finder<'_, '_> {
    fn open_terms<'r>(&self, row: &'r Row) -> impl Iterator<Item = (usize, Rational)> + use<'r, '_> {
        row.sum.terms.iter().copied().filter(|term| self.grids[term.0].is_none())
    }

    fn set(&mut self, var: usize, grid: Grid) {
        self.grids[var] = Some(grid);
        self.columns[var].iter().for_each(|&row| self.open_counts[row] -= 1);
    }

    /// The denominator that suits the sides of `row`, less its terms on grids, divided by `pivot`.
    fn denominator(&self, row: &Row, pivot: Rational) -> Result<i128, Error> {
        let steps =
            row.sum.terms.iter().filter_map(|&(var, coefficient)| Some(coefficient.over(self.grids[var]?.denominator)));
        let parts = steps.chain(row.sides.into_iter().flatten().map(Ok)).map(|part| Ok(*part?.over(pivot)?.denom()));
        common_multiple(parts.collect::<Result<Vec<_>, Error>>()?)
    }

    fn follow_equations(&mut self, mut pending: Vec<usize>) -> Result<(), Error> {
        while let Some(index) = pending.pop() {
            let row = &self.program.rows[index];
            if self.open_counts[index] == 1 && row.is_equation() {
                let (var, pivot) = self.open_terms(row).next().expect("it was counted");
                let denominator = self.denominator(row, pivot).map_err(|error| self.program.blame(error, row.place))?;
                let is_forced = row.sum.terms.iter().all(|term| self.grids[term.0].is_none_or(|grid| grid.is_forced));
                self.set(var, Grid { denominator, is_forced });
                pending.extend(&self.columns[var]);
            }
        }
        Ok(())
    }

    /// Gives one grid to the variables without any that rows join to `first`.
    fn settle_component(&mut self, first: usize, is_seen: &mut [bool]) -> Result<(), Error> {
        let (mut members, mut denominators) = (vec![first], Vec::new());
        let mut positions = rustc_hash::FxHashMap::from_iter([(first, 0)]);
        // The rows with several members, each as their positions and signs. Any other row is a mere bound.
        let mut matrix: Vec<Vec<(usize, bool)>> = Vec::new();
        let (mut is_even, mut next) = (true, 0);
        while let Some(&var) = members.get(next) {
            denominators.extend(self.program.variables[var].bounds.iter().flatten().map(|bound| *bound.denom()));
            for &index in self.columns[var].iter().filter(|&&index| !std::mem::replace(&mut is_seen[index], true)) {
                let terms: Vec<(usize, Rational)> = self.open_terms(&self.program.rows[index]).collect();
                let pivot = terms[0].1;
                denominators.push(self.denominator(&self.program.rows[index], pivot)?);
                is_even &= terms.iter().all(|term| term.1 == pivot || term.1 == -pivot);
                let entry = |&(var, coefficient): &(usize, Rational)| {
                    let position = *positions.entry(var).or_insert_with(|| {
                        members.push(var);
                        members.len() - 1
                    });
                    (position, coefficient == pivot)
                };
                matrix.extend(Some(terms.iter().map(entry).collect::<Vec<_>>()).filter(|entries| entries.len() > 1));
            }
            next += 1;
        }
        let mut transposed = vec![Vec::new(); members.len()];
        for (row, entries) in matrix.iter().enumerate() {
            entries.iter().for_each(|&(column, sign)| transposed[column].push((row, sign)));
        }
        if !is_even || !(is_network(&matrix, members.len()) || is_network(&transposed, matrix.len())) {
            let name = Quoted(self.program.variables[first].name);
            return Err(Error::unsupported(format_args!(
                "the continuous variable {name}, which is not implied to be an integer"
            )));
        }
        let denominator = common_multiple(denominators)?;
        members.into_iter().for_each(|var| self.set(var, Grid { denominator, is_forced: false }));
        Ok(())
    }
}

/// Whether each of `lines` has at most two entries, and flipping some of the `count` others makes their signs differ.
fn is_network(lines: &[Vec<(usize, bool)>], count: usize) -> bool {
    let mut neighbours = vec![Vec::new(); count];
    for line in lines {
        match line[..] {
            [] | [_] => {}
            [(a, sign), (b, other_sign)] => {
                neighbours[a].push((b, sign == other_sign));
                neighbours[b].push((a, sign == other_sign));
            }
            _ => return false,
        }
    }
    let mut flips = vec![None; count];
    for first in 0..count {
        let mut pending = Vec::from_iter(flips[first].is_none().then_some((first, false)));
        while let Some((node, flip)) = pending.pop() {
            match flips[node].replace(flip) {
                None => pending.extend(neighbours[node].iter().map(|&(other, differs)| (other, flip != differs))),
                Some(old) if old != flip => return false,
                Some(_) => {}
            }
        }
    }
    true
}

/// Whether `row` is an equation that keeps `var` within its bounds, whatever the other variables do.
fn is_free_total(var: usize, row: &Row, program: &Program) -> Result<bool, Error> {
    let (Some(side), true) = (row.sides[0], row.is_equation() && !program.variables[var].is_semi) else {
        return Ok(false);
    };
    let pivot = row.sum.terms[row.sum.terms.partition_point(|term| term.0 < var)].1;
    for (end, bound) in program.variables[var].bounds.into_iter().enumerate() {
        let Some(bound) = bound else { continue };
        let mut extreme = side.over(pivot)?;
        for &(other, coefficient) in row.sum.terms.iter().filter(|term| term.0 != var) {
            let (slope, other) = (coefficient.over(-pivot)?, &program.variables[other]);
            let Some(value) = other.bounds[end ^ usize::from(slope < 0.into())].filter(|_| !other.is_semi) else {
                return Ok(false);
            };
            extreme = extreme.plus(slope.times(value)?)?;
        }
        if if end == 0 { extreme < bound } else { extreme > bound } {
            return Ok(false);
        }
    }
    Ok(true)
}
