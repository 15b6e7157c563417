//! Constraints as predicates, so that they can be negated, reified or combined like any expression.
//!
//! The predicate of a constraint is defined everywhere, and true exactly where the checker accepts the constraint. It
//! mentions every variable of the constraint, so that counts of solutions range over the same ones.
//!
//! An automaton or a graph has no small formula, so it gets *auxiliary* variables. Each is a total function of the
//! variables before it, and its definition must hold whatever the truth of the predicate. They change no count.

mod constraints;
mod definedness;
mod graphs;
mod lists;
mod packing;
#[cfg(test)]
mod tests;
mod walks;

use rustc_hash::FxHashSet;

use super::{Builder, Condition, Constraint, Model, Op, Run, Term, VarId, View};
use crate::Error;
use crate::input::Limits;

/// The most terms that one constraint may be spelt out in.
const MOST_TERMS: usize = 30_000_000;

/// How many times over a predicate may, beyond that, repeat what the model stores. Validation allows twice as much.
const SHARING: usize = 16;

const FALSE: Term = Term::small(0).unwrap();
const TRUE: Term = Term::small(1).unwrap();

/// What the predicates of one model have made so far.
#[derive(Default)]
pub(crate) struct Predicates {
    /// Every auxiliary variable.
    auxiliaries: Vec<VarId>,
    /// `eq(variable, term)` for those whose definitions have yet to be posted.
    definitions: Vec<Term>,
    /// The terms of all predicates, unfolded into trees.
    unfolded: usize,
}

impl Predicates {
    /// The predicate of `constraint`, whose terms belong to `builder`.
    pub(crate) fn of(&mut self, constraint: Constraint<'_>, builder: &mut Builder) -> Result<Term, Error> {
        let mut terms = Vec::new();
        constraint.for_each_term(|term| terms.push(term));
        let known = self.definitions.len();
        let mut speller = Speller { builder, predicates: self };
        let mut parts = Vec::new();
        for &term in &terms {
            parts.extend(speller.defined(term, 0)?);
        }
        parts.push(speller.constraint(constraint)?);

        let mut mentioned = FxHashSet::default();
        for term in [&parts[..], &speller.predicates.definitions[known..]].concat() {
            speller.unfold(term, |var| _ = mentioned.insert(var))?;
        }
        let mut missing = Vec::new();
        let model = speller.builder.model();
        for term in terms {
            model.for_each_var(term, &mut |var| missing.extend(mentioned.insert(var).then_some(Term::from(var))));
        }
        let truth = speller.and(parts);
        if missing.is_empty() {
            return Ok(truth);
        }
        let mut parts: Vec<Term> = missing.into_iter().map(|var| builder.call(Op::Eq, &[var, var])).collect();
        parts.push(truth);
        Ok(builder.call(Op::And, &parts))
    }

    /// `predicate`, after the definitions of the auxiliary variables that were made for it.
    pub(crate) fn with_definitions(&mut self, predicate: Term, builder: &mut Builder) -> Term {
        if self.definitions.is_empty() {
            return predicate;
        }
        self.definitions.push(predicate);
        builder.call(Op::And, &std::mem::take(&mut self.definitions))
    }

    pub(crate) fn auxiliaries(&self) -> &[VarId] {
        &self.auxiliaries
    }
}

impl Model {
    /// A copy in which each constraint that `is_due` picks is replaced by its predicate.
    pub(crate) fn with_predicates(&self, is_due: impl Fn(Constraint<'_>) -> bool) -> Result<Model, Error> {
        let (mut builder, mut predicates) = (Builder::resume(self.clone()), Predicates::default());
        builder.retain_constraints(|index| !is_due(self.constraint(index)));
        for (index, constraint) in self.constraints().enumerate().filter(|&(_, constraint)| is_due(constraint)) {
            let (predicate, origin) = (predicates.of(constraint, &mut builder)?, self.origin(index));
            let label = builder.label(origin.label);
            for predicate in predicates.definitions.drain(..).chain([predicate]) {
                builder.post(Constraint::Intension { predicate }, origin.line, label);
            }
        }
        builder.finish()
    }
}

fn too_large() -> Error {
    Error::unsupported(format_args!("as a logical expression, this constraint takes more than {MOST_TERMS} terms"))
}

/// Makes the terms of one predicate.
struct Speller<'a> {
    builder: &'a mut Builder,
    predicates: &'a mut Predicates,
}

impl Speller<'_> {
    /// Refuses, before any is made, a spelling whose terms number about the product of `factors`.
    fn afford(&self, factors: &[usize]) -> Result<(), Error> {
        let terms = factors.iter().fold(1_usize, |product, &factor| product.saturating_mul(factor));
        if terms > MOST_TERMS { Err(too_large()) } else { Ok(()) }
    }

    /// Walks `term` as a tree, as every consumer of the model will, and holds it to the limits.
    fn unfold(&mut self, term: Term, mut visit: impl FnMut(VarId)) -> Result<(), Error> {
        let (model, mut pending) = (self.builder.model(), vec![(term, 0)]);
        while let Some((term, depth)) = pending.pop() {
            self.predicates.unfolded += 1;
            if self.predicates.unfolded > MOST_TERMS + SHARING * model.cells.len() {
                return Err(too_large());
            }
            match model.view(term) {
                View::Var(var) => visit(var),
                View::Call(..) if depth >= Limits::NESTING - Limits::LOGIC_NESTING => return Err(too_deep()),
                View::Call(_, operands) => pending.extend(operands.iter().map(|&operand| (operand, depth + 1))),
                _ => {}
            }
        }
        Ok(())
    }

    /// A variable that always equals `term`, which is defined everywhere and lies in `0..=max`.
    fn name(&mut self, term: Term, max: usize) -> Term {
        if term.is_leaf() {
            return term;
        }
        let domain = self.builder.domain([Run { min: 0, max: max as i64 }]);
        let var = self.builder.var(domain);
        let definition = self.call(Op::Eq, [var.into(), term]);
        self.predicates.auxiliaries.push(var);
        self.predicates.definitions.push(definition);
        var.into()
    }

    fn call<const N: usize>(&mut self, op: Op, operands: [Term; N]) -> Term {
        self.builder.call(op, &operands)
    }

    /// The integer `offset + start`.
    fn position(&mut self, offset: usize, start: i32) -> Term {
        self.builder.int(offset as i64 + i64::from(start))
    }

    /// Whether `term` is a position, counted from `start`, of a list of `length` items.
    fn is_position(&mut self, term: Term, start: i32, length: usize) -> Term {
        let Some(last) = length.checked_sub(1) else { return FALSE };
        let ends = [0, last].map(|offset| self.position(offset, start));
        let range = self.call(Op::Range, ends);
        self.call(Op::In, [term, range])
    }

    fn is_at(&mut self, term: Term, offset: usize, start: i32) -> Term {
        let position = self.position(offset, start);
        self.call(Op::Eq, [term, position])
    }

    fn meets(&mut self, value: Term, condition: Condition) -> Term {
        self.call(condition.op, [value, condition.operand])
    }

    /// Whether `term` equals one of `values`.
    fn is_among(&mut self, term: Term, values: &[Term]) -> Term {
        if values.len() > 1 && values.iter().all(|&value| self.builder.model().int(value).is_some()) {
            let set = self.builder.call(Op::Set, values);
            return self.call(Op::In, [term, set]);
        }
        self.any(values, |speller, &value| speller.call(Op::Eq, [term, value]))
    }

    /// The conjunction or disjunction `op` of predicates, without those that are `neutral`.
    fn join(&mut self, op: Op, neutral: Term, parts: impl IntoIterator<Item = Term>) -> Term {
        let parts: Vec<Term> = parts.into_iter().filter(|&part| part != neutral).collect();
        match parts[..] {
            [] => neutral,
            [only] => only,
            _ => self.builder.call(op, &parts),
        }
    }

    fn and(&mut self, parts: impl IntoIterator<Item = Term>) -> Term {
        self.join(Op::And, TRUE, parts)
    }

    fn or(&mut self, parts: impl IntoIterator<Item = Term>) -> Term {
        self.join(Op::Or, FALSE, parts)
    }

    fn each<T>(&mut self, items: impl IntoIterator<Item = T>, mut make: impl FnMut(&mut Self, T) -> Term) -> Vec<Term> {
        items.into_iter().map(|item| make(self, item)).collect()
    }

    fn all<T>(&mut self, items: impl IntoIterator<Item = T>, make: impl FnMut(&mut Self, T) -> Term) -> Term {
        let parts = self.each(items, make);
        self.and(parts)
    }

    fn any<T>(&mut self, items: impl IntoIterator<Item = T>, make: impl FnMut(&mut Self, T) -> Term) -> Term {
        let parts = self.each(items, make);
        self.or(parts)
    }

    fn sum<T>(&mut self, items: impl IntoIterator<Item = T>, make: impl FnMut(&mut Self, T) -> Term) -> Term {
        let parts = self.each(items, make);
        self.join(Op::Add, FALSE, parts)
    }
}

fn too_deep() -> Error {
    let most = Limits::NESTING - Limits::LOGIC_NESTING;
    Error::unsupported(format_args!("as a logical expression, this constraint nests more than {most} deep"))
}

/// The pairs `(i, j)` with `i < j < count`.
fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|later| (0..later).map(move |earlier| (earlier, later)))
}
