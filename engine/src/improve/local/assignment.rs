//! A full assignment with the totals of all rows, under moves that can be taken back.
//!
//! The *rows* are the sums, then one for each function, which holds by how much its output is off, and last the cost.
//! The cost is held against a limit that it can never meet, so that its violation rises and falls with it.
//! Every value lies in its domain. Between moves, each defined variable has the value of its definition.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::columns::Columns;
use super::definitions::{Definition, Follower, definitions};
use crate::improve::sums::{Reading, Sum, SumModel, Term};
use crate::presolve::occurrences::Occurrences;
use crate::state::Var;

const NONE: u32 = u32::MAX;

#[derive(Clone)]
pub struct Row {
    pub total: i64,
    pub min: i64,
    pub max: i64,
    pub weight: f64,
    /// The definition that follows it, if any.
    reader: u32,
}

impl Row {
    /// What must be added to `total` to meet the row.
    #[inline(always)]
    pub fn shortfall_at(&self, total: i64) -> i64 {
        total.max(self.min).min(self.max) - total
    }

    #[inline(always)]
    pub fn violation_at(&self, total: i64) -> i64 {
        (self.min - total).max(total - self.max).max(0)
    }

    #[inline(always)]
    pub fn violation(&self) -> i64 {
        self.violation_at(self.total)
    }

    #[inline(always)]
    fn rise_by(&self, shift: i64) -> f64 {
        self.weight * (self.violation_at(self.total + shift) - self.violation()) as f64
    }
}

/// A moment to go back to.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    totals: usize,
    values: usize,
    rise: f64,
}

pub struct Assignment {
    pub values: Vec<i64>,
    pub rows: Vec<Row>,
    pub columns: Columns,
    pub definitions: Vec<Definition>,
    /// By how much the weighted violation has risen since the last commit.
    pub rise: f64,
    pub ticks: u64,
    /// For each variable, its definition if it has one, and those of the functions that name it.
    definition_of: Vec<u32>,
    functions_of: Occurrences,
    /// Whether nothing follows a variable, and no row but the cost has two terms on it.
    is_plain: Vec<bool>,
    due: Agenda,
    old_totals: Vec<(u32, i64)>,
    old_values: Vec<(Var, i64)>,
}

/// The definitions that must be looked at again, earliest first.
struct Agenda {
    heap: BinaryHeap<Reverse<u32>>,
    is_due: Vec<bool>,
}

impl Agenda {
    #[inline]
    fn add(&mut self, definition: u32) {
        if !std::mem::replace(&mut self.is_due[definition as usize], true) {
            self.heap.push(Reverse(definition));
        }
    }
}

impl Assignment {
    /// It has no values until it is reset.
    pub fn new(model: &SumModel) -> Self {
        let row = |(min, max)| Row { total: 0, min, max, weight: 1.0, reader: NONE };
        let sides = model.sums.iter().map(|sum| (sum.min, sum.max)).chain(model.functions.iter().map(|_| (0, 0)));
        let mut rows: Vec<Row> = sides.chain([(Sum::NO_MIN, Sum::NO_MIN / 2)]).map(row).collect();
        let (definitions, mut definition_of) = (definitions(model), vec![NONE; model.var_count()]);
        for (number, definition) in (0..).zip(&definitions) {
            match *definition {
                Definition::Function { is_defining: false, .. } => {}
                Definition::Function { index, .. } => definition_of[model.functions[index].output.index()] = number,
                Definition::Follower(Follower { var, ref sums, .. }) => {
                    definition_of[var.index()] = number;
                    sums.iter().for_each(|sum| rows[sum.0].reader = number);
                }
            }
        }
        let functions_of = Occurrences::new(model.var_count(), |add| {
            for (number, definition) in definitions.iter().enumerate() {
                if let Definition::Function { index, .. } = *definition {
                    model.functions[index].vars().for_each(|var| add(var.index(), number));
                }
            }
        });
        let mut is_plain: Vec<bool> = model.vars().map(|var| functions_of.of(var.index()).is_empty()).collect();
        for (sum, row) in model.sums.iter().zip(&rows) {
            Term::by_var(&sum.terms)
                .for_each(|own| is_plain[own[0].var.index()] &= own.len() == 1 && row.reader == NONE);
        }
        Self {
            is_plain,
            values: Vec::new(),
            columns: Columns::new((0..rows.len()).map(|row| terms_of(row, model)), model),
            rows,
            due: Agenda { heap: BinaryHeap::new(), is_due: vec![false; definitions.len()] },
            definitions,
            rise: 0.0,
            ticks: 0,
            definition_of,
            functions_of,
            old_totals: Vec::new(),
            old_values: Vec::new(),
        }
    }

    /// Takes `values` for the decisions, and works out the rest.
    pub fn reset(&mut self, values: Vec<i64>, model: &SumModel) {
        for (index, row) in self.rows.iter_mut().enumerate() {
            row.total = terms_of(index, model).iter().map(|term| term.at(values[term.var.index()])).sum();
            self.ticks += 1 + terms_of(index, model).len() as u64;
        }
        self.values = values;
        (0..self.definitions.len() as u32).for_each(|definition| self.due.add(definition));
        self.follow(model);
        self.commit();
    }

    pub fn cost_row(&self) -> usize {
        self.rows.len() - 1
    }

    pub fn definition_of(&self, var: Var) -> Option<&Definition> {
        self.definitions.get(self.definition_of[var.index()] as usize)
    }

    /// Moves a decision, and whatever follows it.
    #[inline]
    pub fn assign(&mut self, var: Var, value: i64, model: &SumModel) {
        self.set(var, value);
        self.follow(model);
    }

    pub fn is_plain(&self, var: Var) -> bool {
        self.is_plain[var.index()]
    }

    /// What a move would make of the rise, and of the cost.
    #[inline]
    pub fn preview(&mut self, var: Var, value: i64, model: &SumModel) -> (f64, i64) {
        let cost_row = self.cost_row();
        if !self.is_plain(var) {
            let mark = self.mark();
            self.assign(var, value, model);
            let outcome = (self.rise, self.rows[cost_row].total);
            self.undo(mark);
            return outcome;
        }
        let (mut rise, mut cost) = (self.rise, self.rows[cost_row].total);
        let count = self.columns.for_each_shift(var, self.values[var.index()], value, |index, by| {
            rise += self.rows[index as usize].rise_by(by);
            cost += if index as usize == cost_row { by } else { 0 };
        });
        self.ticks += 3 + count / 2;
        (rise, cost)
    }

    pub fn mark(&self) -> Mark {
        Mark { totals: self.old_totals.len(), values: self.old_values.len(), rise: self.rise }
    }

    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        self.old_totals.drain(mark.totals..).rev().for_each(|(row, total)| self.rows[row as usize].total = total);
        self.old_values.drain(mark.values..).rev().for_each(|(var, value)| self.values[var.index()] = value);
        self.rise = mark.rise;
    }

    /// The rows that have changed since `mark`, perhaps more than once, each with its total before that.
    pub fn changed_rows(&self, mark: Mark) -> &[(u32, i64)] {
        &self.old_totals[mark.totals..]
    }

    /// The same for the variables, since the last commit.
    pub fn changed_vars(&self) -> &[(Var, i64)] {
        &self.old_values
    }

    /// Makes the moves so far final.
    pub fn commit(&mut self) {
        self.old_totals.clear();
        self.old_values.clear();
        self.rise = 0.0;
    }

    #[inline]
    fn set(&mut self, var: Var, value: i64) {
        let old = std::mem::replace(&mut self.values[var.index()], value);
        self.old_values.push((var, old));
        let Self { rows, columns, due, old_totals, .. } = self;
        let mut rise = 0.0;
        let count = columns.for_each_shift(var, old, value, |index, by| {
            let row = &mut rows[index as usize];
            old_totals.push((index, row.total));
            rise += row.rise_by(by);
            row.total += by;
            if row.reader != NONE {
                due.add(row.reader);
            }
        });
        self.functions_of.of(var.index()).iter().for_each(|&definition| due.add(definition));
        self.ticks += 4 + count;
        self.rise += rise;
    }

    #[inline]
    fn follow(&mut self, model: &SumModel) {
        while let Some(Reverse(number)) = self.due.heap.pop() {
            let (var, value) = match self.definitions[number as usize] {
                Definition::Function { index, is_defining } => self.evaluate(index, is_defining, model),
                Definition::Follower(ref follower) => {
                    let (value, read) = self.value_of(follower, model);
                    self.ticks += 5 + read;
                    (follower.var, value)
                }
            };
            if value != self.values[var.index()] {
                self.set(var, value);
            }
            self.due.is_due[number as usize] = false;
        }
    }

    /// Brings the row of a function up to date, and gives its output with the value that this is to have.
    fn evaluate(&mut self, index: usize, is_defining: bool, model: &SumModel) -> (Var, i64) {
        /// A function is as likely to be far off as near, so the distance is no guide beyond this.
        const MAX_ERROR: i64 = 8;
        let function = &model.functions[index];
        let (result, old) = (function.result(|var| self.values[var.index()]), self.values[function.output.index()]);
        let value = result.filter(|_| is_defining).map_or(old, |result| model.nearest(function.output, result));
        let error = result.map_or(1, |result| result.saturating_sub(value).clamp(-MAX_ERROR, MAX_ERROR));
        let row = &mut self.rows[model.sums.len() + index];
        if error != row.total {
            self.old_totals.push(((model.sums.len() + index) as u32, row.total));
            self.rise += row.weight * (error.abs() - row.total.abs()) as f64;
            row.total = error;
        }
        self.ticks += 5 + function.ticks();
        (function.output, value)
    }

    /// The value of a follower, and the number of sums that it took to find.
    fn value_of(&self, &Follower { var, ref sums, stays_low }: &Follower, model: &SumModel) -> (i64, u64) {
        let (bounds, old) = (model.bounds(var), self.values[var.index()]);
        // All is seen from the side on which it rests.
        let (sign, rest, end) = if stays_low { (1, bounds.min, bounds.max) } else { (-1, bounds.max, bounds.min) };
        let (mut distance, mut read) = (0, 0);
        for (index, positions) in sums {
            let (row, terms) = (&self.rows[*index], &model.sums[*index].terms[positions.clone()]);
            let others = row.total - Term::total(terms, old);
            let shortfall = row.shortfall_at(others + Term::total(terms, rest));
            read += terms.len() as u64;
            distance = distance.max(match *terms {
                _ if shortfall == 0 => 0,
                [Term { reading: Reading::Value, coefficient, .. }] if (shortfall > 0) == (coefficient * sign > 0) => {
                    shortfall.unsigned_abs().div_ceil(coefficient.unsigned_abs())
                }
                _ => {
                    let thresholds = terms.iter().flat_map(|term| match term.reading {
                        Reading::Value => [rest; 2],
                        Reading::Is(value) => [value, value + sign],
                        Reading::AtLeast(value) => [value, value - 1],
                    });
                    let meets = |&value: &i64| row.violation_at(others + Term::total(terms, value)) == 0;
                    let within = thresholds.map(|value| value.clamp(bounds.min, bounds.max));
                    within.filter(meets).map(|value| value.abs_diff(rest)).min().unwrap_or(0)
                }
            });
            if distance >= end.abs_diff(rest) {
                return (end, read);
            }
        }
        (model.nearest(var, rest + sign * distance as i64), read)
    }
}

/// Those of a row. A function's has none.
pub fn terms_of(row: usize, model: &SumModel) -> &[Term] {
    match model.sums.get(row) {
        Some(sum) => &sum.terms,
        None if row == model.sums.len() + model.functions.len() => &model.cost,
        None => &[],
    }
}
