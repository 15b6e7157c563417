//! Bounds that every solution keeps, whatever the windows: interval propagation over all the integers.
//!
//! Each step is sound on its own, so the work may stop anywhere. It stops early on bounds that only creep.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::model::bounds::Bounds;
use crate::model::{Condition, Constraint, Model, Op, TableId, Term, VarId, View};

/// How often the changes of one variable wake its constraints.
const MOST_WAKES: u8 = 24;

/// How often the average constraint may be revised.
const MOST_ROUNDS: usize = 64;

/// There is no solution at all.
struct Refuted;

type Step = Result<(), Refuted>;

/// Bounds on each variable in the solutions whose cost is among `costs`, or none if there is no such solution.
pub(super) fn infer(model: &Model, costs: Bounds) -> Option<Vec<Bounds>> {
    let declared = |var| if model.is_unbounded(var) { Bounds::ALL } else { Bounds::of_domain(model, var) };
    let mut inference = Inference::new(model, declared, None);
    // A cost that is a sum limits one term only once the constraints have bounded the others.
    let is_expression = model.objective().is_some_and(|objective| !objective.term.is_leaf());
    for _ in 0..=usize::from(is_expression) {
        model.objective().map_or(Ok(()), |objective| inference.narrow(objective.term, costs)).ok()?;
        inference.propagate(|var| model.is_unbounded(var)).ok()?;
    }
    Some(inference.bounds)
}

/// Bounds on the expressions that the constraints narrow, in the solutions within the domains and windows.
pub(super) fn infer_expressions(model: &Model) -> FxHashMap<Term, Bounds> {
    let mut inference = Inference::new(model, |var| Bounds::of_domain(model, var), Some(FxHashMap::default()));
    // Without a solution, what was found so far holds all the same.
    let _ = inference.propagate(|_| true);
    inference.expressions.unwrap_or_default()
}

/// The values that stand in the relation `op` to one of `operand`.
fn related(op: Op, operand: Bounds) -> Bounds {
    match op {
        Op::Lt => (operand - Bounds::ONE).or_less(),
        Op::Le => operand.or_less(),
        Op::Ge => operand.or_more(),
        Op::Gt => (operand + Bounds::ONE).or_more(),
        Op::Eq | Op::In => operand,
        _ => Bounds::ALL,
    }
}

/// The values whose product with one of `other` is among `product`.
fn factor(product: Bounds, other: Bounds) -> Bounds {
    if product.contains(0) && other.contains(0) { Bounds::ALL } else { product.quotient(other) }
}

fn positions(start: i32, length: usize) -> Bounds {
    Bounds::new(start.into(), i128::from(start) + length as i128 - 1)
}

fn at_most(count: usize) -> Bounds {
    Bounds::new(0, count as i128)
}

struct Inference<'m> {
    model: &'m Model,
    bounds: Vec<Bounds>,
    changed: Vec<VarId>,
    /// Bounds on the expressions that were narrowed, if they are wanted.
    expressions: Option<FxHashMap<Term, Bounds>>,
}

impl<'m> Inference<'m> {
    fn new(model: &'m Model, declared: impl Fn(VarId) -> Bounds, expressions: Option<FxHashMap<Term, Bounds>>) -> Self {
        Self { model, bounds: model.vars().map(declared).collect(), changed: Vec::new(), expressions }
    }

    /// Revises the constraints on the variables that matter, the shortest first, so that a long one sees settled bounds.
    fn propagate(&mut self, matters: impl Fn(VarId) -> bool) -> Step {
        let model = self.model;
        let (mut watchers, mut agenda) = (vec![Vec::new(); model.var_count()], BinaryHeap::new());
        let mut is_due = vec![false; model.constraint_count()];
        let mut budget = 0;
        for (index, is_due) in is_due.iter_mut().enumerate() {
            let scope = model.scope(index);
            if scope.iter().any(|&var| matters(var)) {
                scope.iter().for_each(|var| watchers[var.index()].push((scope.len(), index)));
                agenda.push(Reverse((scope.len(), index)));
                budget += MOST_ROUNDS * scope.len();
                *is_due = true;
            }
        }
        let mut wakes = vec![0; model.var_count()];
        while let Some(Reverse((size, index))) = agenda.pop().filter(|next| next.0.0 <= budget) {
            budget -= size;
            is_due[index] = false;
            self.revise(model.constraint(index))?;
            for var in self.changed.drain(..) {
                if wakes[var.index()] < MOST_WAKES {
                    wakes[var.index()] += 1;
                    let idle =
                        watchers[var.index()].iter().filter(|entry| !std::mem::replace(&mut is_due[entry.1], true));
                    agenda.extend(idle.copied().map(Reverse));
                }
            }
        }
        Ok(())
    }

    fn revise(&mut self, constraint: Constraint<'_>) -> Step {
        match constraint {
            Constraint::Intension { predicate } => self.require(predicate),
            Constraint::Sum { list, coefficients, condition } => self.sum_meets(list, coefficients, condition),
            Constraint::Knapsack { list, weights, weight, profits, profit } => {
                self.sum_meets(list, weights, weight).and(self.sum_meets(list, profits, profit))
            }
            Constraint::Extension { list, table, supports: true } => {
                (0..list.len()).try_for_each(|column| self.narrow(list[column], self.column(table, column)))
            }
            Constraint::Regular { list, transitions, .. } => self.narrow_all(list, self.column(transitions, 1)),
            Constraint::Instantiation { list, values } => {
                list.iter().zip(values).try_for_each(|(&term, &value)| self.narrow(term, self.of(value)))
            }
            Constraint::Ordered { list, lengths: [], op } => {
                let pairs = list.windows(2).chain(list.windows(2).rev());
                pairs.into_iter().try_for_each(|pair| self.compare(pair[0], op, pair[1]))
            }
            Constraint::Count { list, condition, .. } | Constraint::NValues { list, condition, .. } => {
                self.meets(at_most(list.len()), condition)
            }
            Constraint::Cardinality { list, values, occurs, closed } => {
                let mut counts = occurs.iter().filter(|count| count.is_leaf());
                counts.try_for_each(|&count| self.narrow(count, at_most(list.len())))?;
                if closed { self.narrow_all(list, self.fold(values, Bounds::hull)) } else { Ok(()) }
            }
            Constraint::Minimum { list, condition } => {
                self.meets(self.fold(list, Bounds::lesser), condition)?;
                self.narrow_all(list, self.passing(condition).or_more())
            }
            Constraint::Maximum { list, condition } => {
                self.meets(self.fold(list, Bounds::greater), condition)?;
                self.narrow_all(list, self.passing(condition).or_less())
            }
            Constraint::MinimumArg { list, start, condition, .. }
            | Constraint::MaximumArg { list, start, condition, .. } => {
                self.meets(positions(start, list.len()), condition)
            }
            Constraint::Element { list, start, index, condition, .. } => {
                self.narrow(index, positions(start, list.len()))?;
                self.meets(self.fold(list, Bounds::hull), condition)
            }
            Constraint::ElementMatrix { cells, width, row_start, row, column_start, column, condition } => {
                self.narrow(row, positions(row_start, cells.len() / width))?;
                self.narrow(column, positions(column_start, width))?;
                self.meets(self.fold(cells, Bounds::hull), condition)
            }
            Constraint::Channel { list, start } | Constraint::Circuit { list, start, .. } => {
                self.narrow_all(list, positions(start, list.len()))
            }
            Constraint::ChannelPair { first, first_start, second, second_start } if first.len() == second.len() => {
                self.narrow_all(first, positions(second_start, second.len()))?;
                self.narrow_all(second, positions(first_start, first.len()))
            }
            Constraint::BinLoads { list, sizes, start, loads, exact } => {
                self.narrow_all(list, positions(start, loads.len()))?;
                let load = sizes.iter().fold(Bounds::ZERO, |load, &size| load + self.of(size).hull(Bounds::ZERO));
                self.narrow_all(loads, if exact { load } else { load.or_more() })
            }
            _ => Ok(()),
        }
    }

    fn of(&self, term: Term) -> Bounds {
        Bounds::of(self.model, term, &|var| self.bounds[var.index()])
    }

    fn fold(&self, list: &[Term], step: fn(Bounds, Bounds) -> Bounds) -> Bounds {
        list.iter().map(|&term| self.of(term)).reduce(step).unwrap_or(Bounds::ZERO)
    }

    fn column(&self, table: TableId, column: usize) -> Bounds {
        self.model.table(table).rows().map(|row| self.of(row[column])).reduce(Bounds::hull).unwrap_or(Bounds::ZERO)
    }

    /// The values that may meet `condition`.
    fn passing(&self, condition: Condition) -> Bounds {
        related(condition.op, self.of(condition.operand))
    }

    /// Narrows the operand of a `condition` that one of `values` meets.
    fn meets(&mut self, values: Bounds, condition: Condition) -> Step {
        let converse = match condition.op {
            Op::Lt => Op::Gt,
            Op::Le => Op::Ge,
            Op::Ge => Op::Le,
            Op::Gt => Op::Lt,
            Op::Eq => Op::Eq,
            _ => return Ok(()),
        };
        self.narrow(condition.operand, related(converse, values))
    }

    fn compare(&mut self, left: Term, op: Op, operand: Term) -> Step {
        let condition = Condition { op, operand };
        self.narrow(left, self.passing(condition))?;
        self.meets(self.of(left), condition)
    }

    /// Narrows by a `predicate` that is true.
    fn require(&mut self, predicate: Term) -> Step {
        match self.model.view(predicate) {
            View::Call(op @ (Op::Lt | Op::Le | Op::Ge | Op::Gt | Op::Eq | Op::In), &[left, right]) => {
                self.compare(left, op, right)
            }
            View::Call(Op::And, parts) => parts.iter().try_for_each(|&part| self.require(part)),
            _ => Ok(()),
        }
    }

    fn sum_meets(&mut self, list: &[Term], coefficients: &[Term], condition: Condition) -> Step {
        let total = self.narrow_sum(list, coefficients, self.passing(condition))?;
        self.meets(total, condition)
    }

    /// Narrows the terms of a weighted sum that lies within `target`, and returns bounds on the sum.
    fn narrow_sum(&mut self, list: &[Term], coefficients: &[Term], target: Bounds) -> Result<Bounds, Refuted> {
        let weight = |this: &Self, i: usize| coefficients.get(i).map_or(Bounds::ONE, |&weight| this.of(weight));
        let mut tails = vec![Bounds::ZERO; list.len() + 1];
        for (i, &term) in list.iter().enumerate().rev() {
            tails[i] = tails[i + 1] + weight(self, i) * self.of(term);
        }
        let mut head = Bounds::ZERO;
        for (i, &term) in list.iter().enumerate() {
            self.narrow(term, factor(target - head - tails[i + 1], weight(self, i)))?;
            head = head + weight(self, i) * self.of(term);
        }
        Ok(head)
    }

    fn narrow_all(&mut self, list: &[Term], target: Bounds) -> Step {
        list.iter().try_for_each(|&term| self.narrow(term, target))
    }

    /// Narrows the variables of a `term` that is defined and lies within `target`.
    fn narrow(&mut self, term: Term, target: Bounds) -> Step {
        let own = self.of(term);
        let narrowed = own.meet(target);
        if let Some(expressions) = self.expressions.as_mut().filter(|_| !term.is_leaf()) {
            expressions.entry(term).and_modify(|known| *known = known.meet(narrowed)).or_insert(narrowed);
        }
        if narrowed.is_empty() {
            return Err(Refuted);
        }
        if narrowed == own {
            return Ok(());
        }
        match self.model.view(term) {
            View::Var(var) => {
                self.bounds[var.index()] = narrowed;
                self.changed.push(var);
                Ok(())
            }
            View::Call(op, operands) => self.narrow_operands(op, operands, narrowed),
            View::Int(_) | View::Any => Ok(()),
        }
    }

    fn narrow_operands(&mut self, op: Op, operands: &[Term], target: Bounds) -> Step {
        match (op, operands) {
            (Op::Add, _) => self.narrow_sum(operands, &[], target).map(drop),
            (Op::Neg, _) => self.narrow_all(operands, -target),
            (Op::Abs | Op::Sqr, _) => self.narrow_all(operands, target.symmetric()),
            (Op::Min, _) => self.narrow_all(operands, target.or_more()),
            (Op::Max, _) => self.narrow_all(operands, target.or_less()),
            (Op::Sub, &[left, right]) => {
                self.narrow(left, target + self.of(right))?;
                self.narrow(right, self.of(left) - target)
            }
            (Op::Mul, &[left, right]) if left == right => self.narrow(left, target.symmetric()),
            (Op::Mul, &[left, right]) => {
                self.narrow(left, factor(target, self.of(right)))?;
                self.narrow(right, factor(target, self.of(left)))
            }
            (Op::Div, &[dividend, divisor]) => {
                self.narrow(dividend, (target + Bounds::ONE.symmetric()) * self.of(divisor))
            }
            (Op::Pow, &[base, exponent]) => {
                self.narrow(exponent, target.logarithm(self.of(base)))?;
                if self.of(exponent).min > 0 { self.narrow(base, target.symmetric()) } else { Ok(()) }
            }
            _ => Ok(()),
        }
    }
}
