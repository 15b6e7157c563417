//! The simplex method on those rows of a program that matter now.
//!
//! A row enters once it is violated, and leaves when it has been slack for a while. Each return doubles that while.

use super::program::Program;
use super::simplex::{Ending, Limits, Simplex, column_scales};
use crate::state::Bounds;

/// A row enters if the point lies this far beyond it.
const VIOLATION: f64 = 1e-6;
/// At least so many violated rows may enter at once, and at most as many as there are.
const LEAST_BATCH: usize = 400;
/// A cut is forgotten after so many rounds of waiting, for each time that it has entered.
const POOL_PATIENCE: u32 = 20;

#[derive(Clone, Copy, Default)]
struct Record {
    is_active: bool,
    is_pinned: bool,
    /// The solves since it was last tight, or for a cut in the pool the rounds since it left.
    age: u32,
    entries: u32,
}

#[derive(Clone)]
pub struct ActiveRows {
    pub simplex: Simplex,
    /// The program's number for each row of the simplex.
    pub rows: Vec<u32>,
    /// The value of each column after the last solve.
    pub point: Vec<f64>,
    records: Vec<Record>,
    /// The violated rows, each after its distance from the point.
    violated: Vec<(f64, u32)>,
    work: usize,
}

pub fn as_floats(bounds: Bounds) -> [f64; 2] {
    [bounds.min as f64, bounds.max as f64]
}

impl ActiveRows {
    pub fn new(program: &Program, seed: u64) -> Self {
        let model_rows = &program.rows[..program.first_cut];
        let scales = column_scales(program.columns.len(), model_rows.iter().map(|row| row.entries()));
        let mut simplex = Simplex::new(scales, program.root_bounds.iter().copied().map(as_floats), seed);
        simplex.set_costs(program.cost.iter().map(|&(column, cost)| (column, cost as f64)));
        let mut active = Self {
            simplex,
            rows: Vec::new(),
            point: program.root_bounds.iter().map(|bounds| bounds.min as f64).collect(),
            records: vec![Record::default(); program.rows.len()],
            violated: Vec::new(),
            work: 20 * program.term_count(),
        };
        for (index, row) in program.rows.iter().enumerate() {
            if row.is_equation() || index >= program.first_cut {
                active.activate(program, index);
            }
        }
        active
    }

    pub fn take_ticks(&mut self) -> u64 {
        self.simplex.take_ticks() + std::mem::take(&mut self.work) as u64 / 5
    }

    pub fn is_in_use(&self, row: usize) -> bool {
        self.records[row].is_active || self.records[row].is_pinned
    }

    pub fn activate(&mut self, program: &Program, row: usize) {
        self.records.resize(program.rows.len(), Record::default());
        self.records[row] =
            Record { is_active: true, age: 0, entries: self.records[row].entries + 1, ..self.records[row] };
        self.rows.push(row as u32);
        self.simplex.add_row(program.rows[row].entries(), as_floats(program.rows[row].bounds));
    }

    /// Solves for a while. An optimum that violates a waiting row counts as unfinished.
    pub fn solve(&mut self, program: &Program, limits: Limits) -> Ending {
        let ending = self.simplex.solve(limits);
        if matches!(ending, Ending::Optimal | Ending::Unfinished) {
            self.point.iter_mut().enumerate().for_each(|(column, value)| *value = self.simplex.value(column));
            self.work += 2 * self.point.len();
        }
        match ending {
            Ending::Optimal if self.activate_violated(program) => Ending::Unfinished,
            ending => ending,
        }
    }

    /// Lets in the most violated rows, and says whether there were any.
    fn activate_violated(&mut self, program: &Program) -> bool {
        let mut violated = std::mem::take(&mut self.violated);
        self.work += program.rows.len();
        for index in (0..program.rows.len()).filter(|&index| !self.records[index].is_active) {
            let row = &program.rows[index];
            let violation = row.violation(row.activity(&self.point));
            if violation > VIOLATION && violation > VIOLATION * row.norm() {
                violated.push((violation / row.norm(), index as u32));
            }
            self.work += 8 + row.terms.len();
        }
        let batch = LEAST_BATCH.max(self.rows.len());
        if violated.len() > batch {
            violated.select_nth_unstable_by(batch, |a, b| b.0.total_cmp(&a.0));
            violated.truncate(batch);
        }
        let found = !violated.is_empty();
        violated.drain(..).for_each(|(_, row)| self.activate(program, row as usize));
        self.violated = violated;
        found
    }

    /// Marks the rows that are tight now, so that no cut among them is forgotten.
    pub fn pin_tight_rows(&mut self) {
        self.records.iter_mut().for_each(|record| record.is_pinned = false);
        for (place, &row) in self.rows.iter().enumerate() {
            self.records[row as usize].is_pinned = !self.simplex.is_slack(place);
        }
    }

    /// Lets the waiting cuts grow older by a round, and forgets those long unused.
    pub fn age_pool(&mut self, program: &mut Program) {
        let mut numbers = Vec::with_capacity(program.rows.len() - program.first_cut);
        let mut kept = program.first_cut;
        for index in program.first_cut..program.rows.len() {
            let record = &mut self.records[index];
            record.age += u32::from(!record.is_active);
            numbers.push(kept as u32);
            if record.is_active || record.is_pinned || record.age < POOL_PATIENCE * record.entries {
                self.records.swap(kept, index);
                program.rows.swap(kept, index);
                kept += 1;
            }
        }
        self.records.truncate(kept);
        program.rows.truncate(kept);
        for row in self.rows.iter_mut().filter(|row| **row as usize >= program.first_cut) {
            *row = numbers[*row as usize - program.first_cut];
        }
    }

    /// At an optimum, lets rows grow older by `step`, and sends away those past their `patience` if that is worth a new
    /// factorisation.
    pub fn age(&mut self, program: &Program, step: u32, patience: u32) {
        let is_old = |record: &Record| record.age >= patience << (record.entries - 1).min(8);
        let mut old_count = 0;
        for (place, &row) in self.rows.iter().enumerate() {
            let record = &mut self.records[row as usize];
            let is_idle = self.simplex.is_slack(place) && !program.rows[row as usize].is_equation();
            record.age = if is_idle { record.age + step } else { 0 };
            old_count += usize::from(is_old(record));
        }
        self.work += 4 * self.rows.len();
        if old_count * 10 > self.rows.len() {
            let kept: Vec<bool> = self.rows.iter().map(|&row| !is_old(&self.records[row as usize])).collect();
            self.simplex.retain_rows(&kept);
            self.rows.retain(|&row| {
                let record = &mut self.records[row as usize];
                if is_old(record) {
                    (record.is_active, record.age) = (false, 0);
                }
                record.is_active
            });
        }
    }
}
