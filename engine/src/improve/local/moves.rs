//! The moves that may mend a row. What is asked of a defined variable is passed down to its inputs.

use impasse_formats::model::{Op, Run};

use super::assignment::Assignment;
use super::definitions::Definition;
use crate::improve::sums::{Formula, Function, Reading, SumModel, Term};
use crate::state::Var;

/// The definitions through which a request is passed.
const MAX_DEPTH: u32 = 8;
/// The terms of a row that are read at once.
const MAX_SCANNED: usize = 1000;
/// The inputs of a definition to which a request is passed, and the sums of a follower that are read to find them.
const FANOUT: usize = 3;
const MAX_SCANNED_SUMS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Move {
    pub var: Var,
    pub value: i64,
}

/// What is asked of a variable.
#[derive(Clone, Copy)]
enum Request {
    Take(i64),
    /// To take this value or, if its other rows gain more, its jump value.
    Approach(i64),
    Leave,
}

/// Buffers that last from step to step.
#[derive(Default)]
pub struct Candidates {
    pub moves: Vec<Move>,
    requests: Vec<(Var, Request)>,
    breakpoints: Vec<(i64, f64)>,
}

pub struct MoveFinder<'a> {
    pub model: &'a SumModel,
    pub assignment: &'a Assignment,
    pub found: &'a mut Candidates,
    pub rng: &'a mut fastrand::Rng,
    /// It stops at about this many moves.
    pub wanted: usize,
    /// The values that are tried for a variable that is to leave its own.
    pub tried_values: usize,
    /// A value that an earlier move has given up. Taking it makes a swap.
    pub vacated: Option<i64>,
    pub ticks: u64,
}

impl MoveFinder<'_> {
    pub fn mend(&mut self, row: usize) {
        let (model, state) = (self.model, &self.assignment.rows[row]);
        match model.sums.get(row) {
            Some(sum) => self.shift(&sum.terms, state.shortfall_at(state.total), None, 0),
            None => {
                let function = &model.functions[row - model.sums.len()];
                let output = self.value(function.output);
                if self.assignment.definition_of(function.output).is_none_or(|own| !defines(own, function, model))
                    && let Some(result) = function.result(|var| self.value(var))
                {
                    self.ask(function.output, Request::Take(result), 0);
                }
                self.redirect(function, Request::Take(output), 0);
            }
        }
    }

    /// Finds moves that lower `terms`, which are those of the cost on one variable, at best by `excess`.
    pub fn cheapen(&mut self, terms: &[Term], excess: i64) {
        match terms {
            _ if self.is_sated() => {}
            [_] => self.shift(terms, -excess, None, 0),
            _ => self.ask(terms[0].var, Request::Leave, 0),
        }
    }

    fn value(&self, var: Var) -> i64 {
        self.assignment.values[var.index()]
    }

    fn is_sated(&self) -> bool {
        self.found.moves.len() >= self.wanted
    }

    /// Asks some of `terms`, but for those on `spared`, to change their total by `shortfall`.
    fn shift(&mut self, terms: &[Term], shortfall: i64, spared: Option<Var>, depth: u32) {
        let start = if terms.len() > MAX_SCANNED { self.rng.usize(..terms.len()) } else { 0 };
        let first = self.found.requests.len();
        for term in terms[start..].iter().chain(&terms[..start]).take(MAX_SCANNED) {
            if let Some(request) = self.request_of(term, shortfall).filter(|_| Some(term.var) != spared) {
                self.found.requests.push((term.var, request));
            }
        }
        self.ticks += 2 + terms.len().min(MAX_SCANNED) as u64 / 2;
        let end = self.found.requests.len();
        for next in (first..end).take(if depth == 0 { usize::MAX } else { FANOUT }) {
            if self.is_sated() {
                break;
            }
            self.found.requests.swap(next, self.rng.usize(next..end));
            let (var, request) = self.found.requests[next];
            self.ask(var, request, depth);
        }
        self.found.requests.truncate(first);
    }

    #[inline]
    fn request_of(&self, term: &Term, shortfall: i64) -> Option<Request> {
        let (value, wants_more) = (self.value(term.var), (shortfall > 0) == (term.coefficient > 0));
        match term.reading {
            Reading::Is(named) if wants_more => (value != named).then_some(Request::Take(named)),
            Reading::Is(named) => (value == named).then_some(Request::Leave),
            Reading::AtLeast(least) if wants_more => (value < least).then_some(Request::Approach(least)),
            Reading::AtLeast(least) => (value >= least).then_some(Request::Take(least - 1)),
            Reading::Value => {
                let Run { min, max } = self.model.bounds(term.var);
                let end = if wants_more { max } else { min };
                if value == end || max.abs_diff(min) == 1 {
                    return (value != end).then_some(Request::Take(end));
                }
                let steps = shortfall.unsigned_abs().div_ceil(term.coefficient.unsigned_abs());
                Some(Request::Approach(value + (end - value).signum() * steps.min(end.abs_diff(value)) as i64))
            }
        }
    }

    fn ask(&mut self, var: Var, request: Request, depth: u32) {
        self.ticks += 2;
        let (model, assignment) = (self.model, self.assignment);
        match assignment.definition_of(var) {
            None => self.offer(var, request),
            Some(_) if depth == MAX_DEPTH => {}
            Some(&Definition::Function { index, .. }) => self.redirect(&model.functions[index], request, depth + 1),
            Some(Definition::Follower(follower)) => {
                let (old, count) = (self.value(var), follower.sums.len());
                let target = match request {
                    Request::Take(value) | Request::Approach(value) => model.nearest(var, value),
                    Request::Leave => self.other_value(var),
                };
                // To move against its sums, they must let it go; to move with them, one must push it.
                let is_pushed = (target > old) == follower.stays_low;
                let start = self.rng.usize(..count);
                let sums = follower.sums[start..].iter().chain(&follower.sums[..start]).take(MAX_SCANNED_SUMS);
                let needs = sums.map(|(index, positions)| {
                    let (row, terms) = (&assignment.rows[*index], &model.sums[*index].terms);
                    let change =
                        Term::total(&terms[positions.clone()], target) - Term::total(&terms[positions.clone()], old);
                    (terms, if is_pushed { -change } else { row.shortfall_at(row.total + change) })
                });
                self.ticks += count.min(MAX_SCANNED_SUMS) as u64;
                for (terms, shortfall) in needs.filter(|need| need.1 != 0).take(FANOUT) {
                    self.shift(terms, shortfall, Some(var), depth + 1);
                }
            }
        }
    }

    /// Passes on what is asked of the result of `function`.
    fn redirect(&mut self, function: &Function, request: Request, depth: u32) {
        let inputs = &function.inputs;
        if let Formula::Element { offset } = function.formula {
            if let Some(&cell) = inputs[1..].get((self.value(inputs[0]) + offset) as usize) {
                self.ask(cell, request, depth);
            }
            return self.ask(inputs[0], Request::Leave, depth);
        }
        let (start, result) = (self.rng.usize(..inputs.len().max(1)), function.result(|var| self.value(var)));
        let is_extremum = matches!(function.formula, Formula::Operator(Op::Min | Op::Max));
        let mut left = if depth == 0 { usize::MAX } else { FANOUT };
        self.ticks += function.ticks();
        for &input in inputs[start..].iter().chain(&inputs[..start]) {
            if left == 0 || self.is_sated() {
                break;
            } else if is_extremum && Some(self.value(input)) == result {
                self.ask(input, request, depth);
            } else if !self.model.is_fixed(input) && (!is_extremum || self.rng.usize(..inputs.len()) == 0) {
                self.ask(input, Request::Leave, depth);
                left -= 1;
            }
        }
    }

    fn offer(&mut self, var: Var, request: Request) {
        let domain = self.model.domain(var);
        match request {
            Request::Take(value) => self.push(var, value),
            Request::Approach(value) => {
                self.push(var, value);
                let jump = self.jump_value(var).filter(|&jump| jump != value);
                jump.into_iter().chain(self.vacated).for_each(|value| self.push(var, value));
            }
            Request::Leave if domain.size() <= self.tried_values as u64 => {
                domain.values().for_each(|value| self.push(var, value));
            }
            Request::Leave => {
                self.vacated.into_iter().for_each(|value| self.push(var, value));
                for _ in 0..self.tried_values {
                    let value = self.other_value(var);
                    self.push(var, value);
                }
            }
        }
    }

    fn push(&mut self, var: Var, value: i64) {
        let value = self.model.nearest(var, value);
        self.found.moves.extend((value != self.value(var)).then_some(Move { var, value }));
    }

    /// A value at random, now and then one next to its own.
    fn other_value(&mut self, var: Var) -> i64 {
        let (Run { min, max }, old) = (self.model.bounds(var), self.value(var));
        let value =
            if self.rng.u8(..4) == 0 { old - 1 + 2 * i64::from(self.rng.bool()) } else { self.rng.i64(min..=max) };
        let value = self.model.nearest(var, value);
        if value != old {
            value
        } else if old == min {
            max
        } else {
            min
        }
    }

    /// The value at which the weighted violation of the rows that are linear in `var` is least. That is a convex
    /// function, whose slope rises wherever one of them starts or ceases to be violated.
    fn jump_value(&mut self, var: Var) -> Option<i64> {
        let (entries, old) = (self.assignment.columns.entries(var, Reading::Value), self.value(var));
        let (breakpoints, mut slope) = (&mut self.found.breakpoints, 0.0);
        breakpoints.clear();
        for entry in entries {
            let (row, size) = (&self.assignment.rows[entry.row as usize], entry.coefficient.abs());
            let (below, above) = (row.min - row.total, row.max - row.total);
            let (below, above) = if entry.coefficient > 0 { (below, above) } else { (-above, -below) };
            let steepness = row.weight * size as f64;
            breakpoints.extend([(-(-below).div_euclid(size), steepness), (above.div_euclid(size), steepness)]);
            slope -= steepness;
        }
        breakpoints.sort_unstable_by_key(|breakpoint| breakpoint.0);
        self.ticks += 6 * entries.len() as u64;
        let (step, _) = breakpoints.iter().find(|&&(_, steepness)| {
            slope += steepness;
            slope >= 0.0
        })?;
        Some(old.saturating_add(*step))
    }
}

fn defines(definition: &Definition, function: &Function, model: &SumModel) -> bool {
    matches!(*definition, Definition::Function { index, .. } if std::ptr::eq(&model.functions[index], function))
}
