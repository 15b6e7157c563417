//! The rows of a matrix differ, unless they are exceptions. Arc consistent on each pair of rows.
//!
//! A pair prunes only when one row is fixed and the other lacks a single cell, so most runs end at a second open cell.

use std::sync::Arc;

use super::settled::is_settled;
use crate::propagate::{Context, On, Propagator, Subscriptions};
use crate::state::{Domains, Mode, PropagationResult, Var};

#[derive(Clone)]
pub struct DistinctRows {
    pub cells: Arc<[Var]>,
    pub width: usize,
    /// Whole rows.
    pub except: Arc<[i64]>,
}

impl DistinctRows {
    fn is_exception(&self, row: &[Var], domains: &Domains) -> bool {
        self.except
            .chunks(self.width)
            .any(|values| row.iter().zip(values).all(|(&var, &value)| domains.min(var) == value))
    }

    /// Keeps `other` from becoming a copy of the fixed row `model`.
    fn separate(&self, model: &[Var], other: &[Var], cx: &mut Context<impl Mode>) -> PropagationResult {
        let mut open = None;
        for (column, (&fixed, &var)) in model.iter().zip(other).enumerate() {
            if !cx.contains(var, cx.min(fixed)) || (!cx.is_fixed(var) && open.replace(column).is_some()) {
                return Ok(());
            }
        }
        if self.is_exception(model, cx) {
            return Ok(());
        }
        let payload = cx.because(|domains, facts| {
            let fixed = model.iter().chain(other).filter(|&&var| domains.is_fixed(var));
            facts.extend(fixed.map(|&var| var.is(domains.min(var))));
        });
        let Some(column) = open else { return cx.fail(payload) };
        let value = cx.min(model[column]);
        cx.remove(other[column], value, payload)
    }
}

impl Propagator for DistinctRows {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.cells.iter().for_each(|&var| to.track(var, On::Fixed));
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let mut previous = None;
        while let Some(cell) = cx.next_fired() {
            let index = cell / self.width;
            let row = &self.cells[index * self.width..][..self.width];
            cx.add_ticks(1);
            if previous.replace(index) == Some(index) || !is_settled(row.iter().copied(), cx) {
                continue;
            }
            let is_fixed = |row: &[Var], domains: &Domains| row.iter().all(|&var| domains.is_fixed(var));
            let is_model = is_fixed(row, cx);
            for (_, other) in self.cells.chunks(self.width).enumerate().filter(|&(other, _)| other != index) {
                cx.add_ticks(2);
                if is_model {
                    self.separate(row, other, cx)?;
                } else if is_fixed(other, cx) {
                    self.separate(other, row, cx)?;
                }
            }
        }
        Ok(())
    }
}
