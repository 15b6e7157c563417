//! Propagation on the working model itself, with a trail, for the rules that narrow domains or try values.
//!
//! It is sound for every kind and far weaker than the engine's: tables and most globals say nothing. For the kinds that
//! [`is_decided`] accepts, a fixpoint with all variables fixed is a solution.

use std::collections::VecDeque;

use impasse_formats::model::Op;

use super::model::{Constraint, Global, Row, Saved, Variables, WorkingModel};
use super::occurrences::Occurrences;
use crate::propagate::counting::Quota;
use crate::propagate::linear::Scaled;
use crate::state::{Bounds, Fact, VALUE_LIMIT, Var, View};

/// Some domain would be empty.
pub struct Conflict;

type Filtered = Result<(), Conflict>;

/// Whether propagation fails on every full assignment that violates `constraint`.
pub fn is_decided(constraint: &Constraint) -> bool {
    match constraint {
        Constraint::Relation { .. } | Constraint::Table { .. } => false,
        Constraint::Global(global) => matches!(**global, Global::Count { .. } | Global::Extremum { .. }),
        _ => true,
    }
}

#[derive(Default)]
pub struct Propagation {
    /// Built when first needed. The constraints must not change from then on.
    occurrences: Option<Occurrences>,
    trail: Vec<Saved>,
    /// The changes before this have woken their constraints.
    woken: usize,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    pub ticks: u64,
}

impl Propagation {
    /// The variables that were narrowed, in order and with repeats.
    pub fn changes(&self) -> impl ExactSizeIterator<Item = Var> {
        self.trail.iter().map(|saved| saved.var)
    }

    /// Undoes all changes but the first `count`.
    pub fn backtrack(&mut self, variables: &mut Variables, count: usize) {
        self.trail.drain(count..).rev().for_each(|saved| variables.restore(saved));
        self.woken = self.woken.min(count);
    }

    /// Keeps the changes so far for good.
    pub fn commit(&mut self) {
        self.trail.clear();
        self.woken = 0;
    }

    pub fn assume(&mut self, variables: &mut Variables, fact: Fact) -> Filtered {
        Filter { variables, trail: &mut self.trail, ticks: &mut self.ticks }.enforce(fact)
    }

    /// Filters by the constraint at `index` alone.
    pub fn filter(&mut self, model: &mut WorkingModel, index: usize) -> Filtered {
        let Some(constraint) = &model.constraints[index] else { return Ok(()) };
        let mut filter = Filter { variables: &mut model.variables, trail: &mut self.trail, ticks: &mut self.ticks };
        filter.by(constraint).inspect_err(|_| model.origin = model.provenance.of(index))
    }

    /// Propagates the changes to a fixpoint, or until `ticks` passes `last_tick`.
    pub fn run(&mut self, model: &mut WorkingModel, last_tick: u64) -> Filtered {
        let mut result = Ok(());
        while result.is_ok() && self.ticks <= last_tick {
            self.wake(model);
            let Some(index) = self.queue.pop_front() else { break };
            self.is_queued[index as usize] = false;
            result = self.filter(model, index as usize);
        }
        self.queue.drain(..).for_each(|index| self.is_queued[index as usize] = false);
        result
    }

    fn wake(&mut self, model: &WorkingModel) {
        for saved in &self.trail[std::mem::replace(&mut self.woken, self.trail.len())..] {
            let occurrences = self.occurrences.get_or_insert_with(|| {
                self.is_queued = vec![false; model.constraints.len()];
                Occurrences::by_var(model)
            });
            for &index in occurrences.of(saved.var.index()) {
                if !std::mem::replace(&mut self.is_queued[index as usize], true) {
                    self.queue.push_back(index);
                }
            }
            self.ticks += occurrences.of(saved.var.index()).len() as u64;
        }
    }
}

struct Filter<'a> {
    variables: &'a mut Variables,
    trail: &'a mut Vec<Saved>,
    ticks: &'a mut u64,
}

impl Filter<'_> {
    fn holds(&self, fact: Fact) -> bool {
        self.variables.simplify(fact) == Fact::TRUE
    }

    fn enforce(&mut self, fact: Fact) -> Filtered {
        match self.variables.simplify(fact) {
            Fact::TRUE => Ok(()),
            Fact::FALSE => Err(Conflict),
            fact => {
                *self.ticks += 4 + self.variables.domain(fact.var).0.len() as u64;
                self.trail.push(self.variables.save(fact.var));
                self.variables.enforce(fact).then_some(()).ok_or(Conflict)
            }
        }
    }

    fn bound(&mut self, var: Var, min: impl Into<i128>, max: impl Into<i128>) -> Filtered {
        let clamp = |end: i128| end.clamp((-VALUE_LIMIT - 1).into(), (VALUE_LIMIT + 1).into()) as i64;
        self.enforce(var.at_least(clamp(min.into())))?;
        self.enforce(var.at_most(clamp(max.into())))
    }

    fn by(&mut self, constraint: &Constraint) -> Filtered {
        *self.ticks += 2;
        match constraint {
            Constraint::Clause(facts) => self.clause(facts),
            Constraint::AtMostOne(facts) => self.at_most(facts.iter().copied(), View::shifted(Var::ZERO, 1)),
            Constraint::Linear(row) => self.row(row),
            Constraint::NotEqual { guard, terms, excluded } => self.not_equal(*guard, terms, *excluded),
            &Constraint::Equal { holds, x, y, offset } => self.equal(holds, x, View::shifted(y, offset)),
            Constraint::Relation { .. } | Constraint::Table { .. } => Ok(()),
            Constraint::Global(global) => self.global(global),
        }
    }

    fn global(&mut self, global: &Global) -> Filtered {
        match global {
            Global::Count { facts, quota: Quota { least, most } } => {
                self.at_most(facts.iter().copied(), (*most).into())?;
                self.at_most(
                    facts.iter().map(|&fact| !fact),
                    View { var: *least, scale: -1, offset: facts.len() as i64 },
                )
            }
            Global::Function { op, operands, result } => {
                let (least, most) = self.variables.function_range(*op, operands);
                *self.ticks += 8;
                self.bound(*result, least, most)
            }
            Global::Extremum { op, vars, result } => {
                let (least, most) = self.variables.function_range(*op, vars);
                self.bound(*result, least, most)?;
                let Bounds { min, max } = self.variables.bounds(*result);
                *self.ticks += 2 * vars.len() as u64;
                vars.iter()
                    .try_for_each(|var| self.enforce(if *op == Op::Max { var.at_most(max) } else { var.at_least(min) }))
            }
            Global::Element { list, index, result } => {
                let entries =
                    self.variables.domain(index.var).values().map(|value| list[index.value_at(value) as usize]);
                let ends = entries.map(|entry| self.variables.bounds(entry));
                let (min, max) = ends.fold((i64::MAX, i64::MIN), |all, one| (all.0.min(one.min), all.1.max(one.max)));
                *self.ticks += list.len() as u64;
                self.bound(*result, min, max)
            }
            _ => Ok(()),
        }
    }

    fn clause(&mut self, facts: &[Fact]) -> Filtered {
        let mut open = None;
        for &fact in facts {
            *self.ticks += 1;
            match self.variables.simplify(fact) {
                Fact::FALSE => {}
                Fact::TRUE => return Ok(()),
                _ if open.is_some() => return Ok(()),
                fact => open = Some(fact),
            }
        }
        self.enforce(open.unwrap_or(Fact::FALSE))
    }

    fn at_most(&mut self, mut facts: impl ExactSizeIterator<Item = Fact> + Clone, limit: View) -> Filtered {
        *self.ticks += facts.len() as u64;
        let count = facts.clone().filter(|&fact| self.holds(fact)).count() as i64;
        self.enforce(limit.at_least(count))?;
        if !self.holds(limit.at_most(count)) {
            return Ok(());
        }
        // A fact that comes to hold on the way is passed over, and wakes the constraint again.
        facts.try_for_each(|fact| if self.holds(fact) { Ok(()) } else { self.enforce(!fact) })
    }

    fn row(&mut self, row: &Row) -> Filtered {
        let guard = self.variables.simplify(row.guard);
        if guard == Fact::FALSE {
            return Ok(());
        }
        *self.ticks += 2 * row.terms.len() as u64;
        let (mut least, mut most, mut widest) = (0, 0, 0);
        for &term in row.terms.iter() {
            let (low, high) = self.variables.ends(term);
            (least, most, widest) = (least + low as i64, most + high as i64, widest.max((high - low) as i64));
        }
        let (room_above, room_below) = (row.max - least, most.saturating_sub(row.min));
        if room_above < 0 || room_below < 0 {
            return self.enforce(!guard);
        }
        if guard != Fact::TRUE || widest <= room_above.min(room_below) {
            return Ok(());
        }
        row.terms.iter().try_for_each(|&Scaled { var, coefficient }| {
            let (Bounds { min, max }, weight) = (self.variables.bounds(var), coefficient.abs());
            let (rise, fall) = if coefficient > 0 { (room_above, room_below) } else { (room_below, room_above) };
            self.bound(var, i128::from(max) - i128::from(fall / weight), i128::from(min) + i128::from(rise / weight))
        })
    }

    fn not_equal(&mut self, guard: Fact, terms: &[Scaled], mut rest: i64) -> Filtered {
        let mut open = None;
        for &term in terms {
            *self.ticks += 1;
            match self.variables.fixed_value(term.var) {
                Some(value) => rest -= term.coefficient * value,
                None if open.is_some() => return Ok(()),
                None => open = Some(term),
            }
        }
        match open {
            None if rest == 0 => self.enforce(!guard),
            Some(term) if rest % term.coefficient == 0 => {
                self.clause(&[!guard, term.var.is_not(rest / term.coefficient)])
            }
            _ => Ok(()),
        }
    }

    fn equal(&mut self, holds: Fact, x: Var, y: View) -> Filtered {
        let (first, second) = (self.variables.bounds(x), y.within(self.variables.bounds(y.var)));
        if self.holds(holds) {
            self.bound(x, second.min, second.max)?;
            return self.bound(y.var, first.min - y.offset, first.max - y.offset);
        }
        let fact = match (first.span(), second.span()) {
            _ if first.max < second.min || second.max < first.min => Fact::FALSE,
            (1, _) => y.is(first.min),
            (_, 1) => x.is(second.min),
            _ => return Ok(()),
        };
        self.clause(&[holds, !fact])?;
        self.clause(&[!holds, fact])
    }
}
