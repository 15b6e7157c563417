//! The model being built, with the terms on their way into it. All work here counts towards the limits.

use super::{Scanner, Stack};
use crate::Error;
use crate::input::Limits;
use crate::model::{Builder, Dialect, Model, Op, Run, Term, View};

/// How many terms are made between two polls of the stop callback.
const POLL_WORK: usize = 1 << 16;

/// By how many terms a model may outgrow the bytes of its document before that is surveyed.
const UNSURVEYED_TERMS: usize = 1 << 22;

/// Refuses a document that is sure to pass a limit, without building it.
type Survey = fn(&str, Limits<'_>) -> Result<(), Error>;

pub(crate) fn too_many_terms() -> Error {
    Error::unsupported(format_args!("a constraint has more than {} terms", Limits::TERMS))
}

/// A call whose operands are being read.
pub(super) struct Frame {
    pub(super) op: Op,
    pub(super) closer: u8,
    /// Whether its operands go to the enclosing call, which has the same operator.
    pub(super) merged: bool,
    pub(super) first_operand: usize,
    pub(super) at: usize,
}

/// The model being built, and the terms on their way into it.
pub(crate) struct Terms<'l> {
    pub(crate) builder: Builder,
    pub(crate) stack: Stack,
    /// The open calls of the expression being parsed.
    pub(super) frames: Vec<Frame>,
    limits: Limits<'l>,
    work: usize,
    /// The document and its survey, until that has run.
    survey: Option<(&'l str, Survey)>,
    /// The terms that expanded calls have repeated so far.
    pub(super) repeated: usize,
}

impl<'l> Terms<'l> {
    /// An empty model, with room for what a document of `bytes` bytes usually holds.
    pub(crate) fn new(dialect: Dialect, bytes: usize, limits: Limits<'l>) -> Self {
        let mut builder = Builder::new(dialect);
        builder.reserve(bytes / "0,".len(), bytes / "<args> x[0][0] x[0][0] </args>".len());
        Self { builder, stack: Stack::default(), frames: Vec::new(), limits, work: 0, survey: None, repeated: 0 }
    }

    /// Has `survey` judge the whole `document` once, if the model comes to be far larger than that.
    pub(crate) fn surveyed_by(self, survey: Survey, document: &'l str) -> Self {
        Self { survey: Some((document, survey)), ..self }
    }

    /// The finished model, in which only the constrained variables count.
    pub(crate) fn finish(mut self) -> Result<Model, Error> {
        self.checkpoint()?;
        self.builder.count_constrained_vars_only();
        self.builder.finish()
    }

    /// Accounts for `amount` terms of work, and now and then checks the limits and the stop callback.
    #[inline]
    pub(crate) fn work(&mut self, amount: usize) -> Result<(), Error> {
        self.work += amount;
        if self.work < POLL_WORK { Ok(()) } else { self.checkpoint() }
    }

    #[cold]
    fn checkpoint(&mut self) -> Result<(), Error> {
        let size = self.builder.model().cells.len() + self.stack.len() + std::mem::take(&mut self.work);
        if let Some((document, survey)) = self.survey.take_if(|(document, _)| size > document.len() + UNSURVEYED_TERMS)
        {
            survey(document, self.limits)?;
        }
        self.builder.check_capacity()?;
        self.limits.poll()
    }

    /// Refuses to let a few bytes of input, at `at`, put `count` more terms than the limit allows on the stack.
    #[inline]
    pub(crate) fn make_room(&mut self, count: u64, scanner: &Scanner<'_>, at: usize) -> Result<(), Error> {
        if count.saturating_add(self.stack.len() as u64) > Limits::TERMS as u64 {
            return Err(scanner.locate(too_many_terms(), at));
        }
        self.work(count as usize)
    }

    /// Whether `term` has a value, unlike a set or the wildcard.
    #[inline]
    pub(crate) fn is_value(&self, term: Term) -> bool {
        term.is_leaf() || !matches!(self.builder.model().view(term), View::Any | View::Call(Op::Set | Op::Range, _))
    }

    #[inline]
    pub(crate) fn is_set(&self, term: Term) -> bool {
        term != Term::ANY && !self.is_value(term)
    }

    /// Whether `term` is a range, or a set of constants and ranges.
    pub(crate) fn is_constant_set(&self, term: Term) -> bool {
        let model = self.builder.model();
        match model.view(term) {
            View::Call(Op::Set, members) => {
                members.iter().all(|&member| matches!(model.view(member), View::Int(_) | View::Call(Op::Range, _)))
            }
            view => matches!(view, View::Call(Op::Range, _)),
        }
    }

    pub(crate) fn range(&mut self, run: Run) -> Term {
        let ends = [self.builder.int(run.min), self.builder.int(run.max)];
        self.builder.call(Op::Range, &ends)
    }

    pub(crate) fn set(&mut self, runs: &[Run]) -> Term {
        let member = |&run: &Run| if run.min == run.max { self.builder.int(run.min) } else { self.range(run) };
        let members: Vec<Term> = runs.iter().map(member).collect();
        self.builder.call(Op::Set, &members)
    }

    /// Replaces the terms from `start` to the top of the stack with their call by `op`.
    #[inline]
    pub(crate) fn reduce(&mut self, op: Op, start: usize) {
        let call = self.builder.call(op, &self.stack.as_slice()[start..]);
        self.stack.truncate(start);
        self.stack.push(call);
    }
}
