//! Where each column occurs among the model's rows, and which 0/1 columns bound it.

use super::round::{NEAR, Round};
use crate::lp::expression::Expression;
use crate::lp::program::Program;

/// A row and a column's coefficient in it.
pub type Occurrence = (u32, i64);

pub struct Structure {
    occurrences: Vec<Vec<Occurrence>>,
    /// The *variable bounds* of each wide column: rows with it, by 1 or −1, and a 0/1 column.
    variable_bounds: Vec<Vec<Occurrence>>,
}

/// A 0/1 column that is 1 whenever a certain other column is above its least value.
#[derive(Clone, Copy)]
pub struct Switch {
    pub column: u32,
    /// Whether it is the complement that is 1.
    pub is_negated: bool,
    /// How far the other column can then rise.
    pub reach: i64,
}

impl Switch {
    pub fn at(self, point: &[f64]) -> f64 {
        if self.is_negated { 1.0 - point[self.column as usize] } else { point[self.column as usize] }
    }

    pub fn add_to(self, sum: &mut Expression, factor: i128) {
        sum.add_distance(if self.is_negated { -factor } else { factor }, self.column, self.is_negated.into());
    }
}

impl Structure {
    pub fn new(program: &Program) -> Self {
        let mut occurrences = vec![Vec::new(); program.columns.len()];
        let mut variable_bounds = occurrences.clone();
        for (index, row) in (0..).zip(&program.rows[..program.first_cut]) {
            let bounded = match row.terms[..] {
                [a, b] if program.is_binary(a.0) != program.is_binary(b.0) => {
                    Some(if program.is_binary(a.0) { b } else { a })
                }
                _ => None,
            };
            match bounded.filter(|term| term.1.abs() == 1) {
                Some((column, sign)) => variable_bounds[column as usize].push((index, sign)),
                None => row.terms.iter().for_each(|term| occurrences[term.0 as usize].push((index, term.1))),
            }
        }
        Self { occurrences, variable_bounds }
    }

    /// The rows that have `column`, but for variable bounds.
    pub fn rows_with(&self, column: u32) -> &[Occurrence] {
        &self.occurrences[column as usize]
    }

    /// The variable bound of `column` that is nearest to the point, and how far it is.
    pub fn nearest_variable_bound(&self, column: u32, round: &Round) -> Option<(Occurrence, f64)> {
        let bounds = self.variable_bounds[column as usize].iter().map(|&bound| (bound, round.nearest_side(bound.0).1));
        bounds.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// How far the point is from the nearest bound of `column`, variable or not.
    pub fn depth(&self, column: u32, round: &Round) -> f64 {
        let depth = round.depth(column);
        if depth < NEAR { 0.0 } else { self.nearest_variable_bound(column, round).map_or(depth, |it| it.1.min(depth)) }
    }

    /// The switch of `column` that is least on at the point. A 0/1 column is its own.
    pub fn switch(&self, column: u32, round: &Round) -> Option<Switch> {
        if round.program.is_binary(column) {
            return Some(Switch { column, is_negated: false, reach: 1 });
        }
        let bounds = round.bounds(column);
        let switches = self.variable_bounds[column as usize].iter().filter_map(|&(row, sign)| {
            let row = &round.program.rows[row as usize];
            let &(other, factor) = row.terms.iter().find(|term| term.0 != column)?;
            let limit = if sign > 0 { row.bounds.max } else { row.bounds.min };
            let [off, on] = [0, 1].map(|value| (sign * (limit - factor * value)).min(bounds.max) - bounds.min);
            let switch = Switch { column: other, is_negated: off > on, reach: off.max(on) };
            (off.min(on) <= 0 && switch.reach > 0 && round.program.is_binary(other)).then_some(switch)
        });
        switches.min_by(|a, b| a.at(round.point).total_cmp(&b.at(round.point)))
    }
}
