//! The model that a program is being lowered to, and the steps that all its constraints share.

use rustc_hash::FxHashMap;

use super::program::{Value, VarType};
use crate::Error;
use crate::input::Limits;
use crate::model::{Builder, Constraint, Label, Op, TableId, Term};

/// How many terms are lowered between two polls of the stop callback.
const POLL_WORK: usize = 1 << 14;

pub(super) struct Lowering<'p> {
    pub(super) builder: Builder,
    pub(super) variables: &'p [VarType],
    /// The stored table of each array, by its address and its row length.
    pub(super) tables: FxHashMap<(usize, usize), TableId>,
    /// The term of each of the program's variables.
    pub(super) terms: Vec<Term>,
    /// Of the constraint at hand.
    pub(super) line: u32,
    pub(super) label: Label,
    limits: Limits<'p>,
    work: usize,
}

impl<'p> Lowering<'p> {
    pub(super) fn new(builder: Builder, variables: &'p [VarType], terms: Vec<Term>, limits: Limits<'p>) -> Self {
        Self {
            builder,
            variables,
            tables: FxHashMap::default(),
            terms,
            line: 0,
            label: Label::default(),
            limits,
            work: 0,
        }
    }

    /// Accounts for `amount` terms. A name stands for a whole array, so the work does not follow the text's length.
    pub(super) fn work(&mut self, amount: usize) -> Result<(), Error> {
        self.work += amount;
        if self.work < POLL_WORK {
            return Ok(());
        }
        self.work = 0;
        self.builder.check_capacity().and(self.limits.poll())
    }

    /// The term of a variable or a constant; the wildcard for any other value.
    pub(super) fn term(&mut self, value: &Value<'_>) -> Term {
        match *value {
            Value::Bool(truth) => self.builder.int(truth.into()),
            Value::Int(value) => self.builder.int(value),
            Value::Var(var) => self.terms[var],
            _ => Term::ANY,
        }
    }

    pub(super) fn post(&mut self, constraint: Constraint<'_>) {
        self.builder.post(constraint, self.line, self.label);
    }

    pub(super) fn require(&mut self, op: Op, operands: &[Term]) {
        let predicate = self.builder.call(op, operands);
        self.post(Constraint::Intension { predicate });
    }

    pub(super) fn post_false(&mut self) {
        self.post(Constraint::Clause { positive: &[], negative: &[] });
    }
}
