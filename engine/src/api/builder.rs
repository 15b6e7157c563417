//! Writing a model in code.
//!
//! No method fails: the first mistake is kept, and [`ModelBuilder::build`] reports it. Mistakes of shape are left to the
//! flat model's own validation.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU32, Ordering};

use impasse_formats::Limits;
use impasse_formats::model::{
    Builder, Condition, Constraint, Declaration, Dialect, Label, Objective, Op, Rank, Run, Sense, TableId, Term,
    ValueKind, VarId,
};
use rustc_hash::FxHashSet;

use super::expr::Token;
use crate::{Error, Expr, Model, Var};

/// A model under construction. Wherever it takes expressions, variables and integers do too.
///
/// Positions in lists count from 0. Two solutions are different if they differ on any variable.
///
/// ```
/// use impasse::{Expr, ModelBuilder, Solver};
///
/// // Three jobs on one machine, finished as early as possible on average.
/// let lengths = [4, 1, 2];
/// let mut builder = ModelBuilder::new();
/// let starts = builder.array("start", 3, 0..=10);
/// builder.no_overlap(&starts, lengths);
/// builder.minimise(Expr::sum(&starts));
///
/// let best = Solver::new(&builder.build()?).solve()?.solution.unwrap();
/// assert_eq!(best.objective(), Some(4));
/// assert_eq!(best.value(starts[0]), 3);
/// # Ok::<(), impasse::Error>(())
/// ```
pub struct ModelBuilder {
    flat: Builder,
    /// Tells this builder's variables from another's.
    id: u32,
    names: FxHashSet<String>,
    mistake: Option<Error>,
}

impl Default for ModelBuilder {
    fn default() -> Self {
        static NEXT_ID: AtomicU32 = AtomicU32::new(0);
        let id = NEXT_ID.fetch_add(1, Ordering::Relaxed);
        Self { flat: Builder::new(Dialect::Xcsp3), id, names: FxHashSet::default(), mistake: None }
    }
}

impl fmt::Debug for ModelBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ModelBuilder").field("mistake", &self.mistake).finish_non_exhaustive()
    }
}

impl ModelBuilder {
    /// A model without variables.
    pub fn new() -> Self {
        Self::default()
    }

    /// A variable over a range. Its `name` must be new. A Boolean is a variable over `0..=1`.
    pub fn var(&mut self, name: &str, range: RangeInclusive<i64>) -> Var {
        self.declare(name, None, [Run { min: *range.start(), max: *range.end() }])[0]
    }

    /// A variable over the given values.
    pub fn var_in(&mut self, name: &str, values: impl IntoIterator<Item = i64>) -> Var {
        self.declare(name, None, values.into_iter().map(|value| Run { min: value, max: value }))[0]
    }

    /// `length` variables over one range, named `name[0]`, `name[1]` and so on.
    pub fn array(&mut self, name: &str, length: usize, range: RangeInclusive<i64>) -> Vec<Var> {
        if length > Limits::VARIABLES {
            self.refuse(Error::unsupported(format_args!("`{name}` has more than {} cells", Limits::VARIABLES)));
            return Vec::new();
        }
        self.declare(name, Some(length), [Run { min: *range.start(), max: *range.end() }])
    }

    /// `condition` is true.
    pub fn post(&mut self, condition: impl Into<Expr>) {
        let predicate = self.term(condition);
        self.add(Constraint::Intension { predicate });
    }

    /// No two of `list` are equal.
    pub fn all_different(&mut self, list: impl IntoIterator<Item = impl Into<Expr>>) {
        let list = &self.terms(list);
        self.add(Constraint::AllDifferent { list, except: &[] });
    }

    /// `list` equals one of `rows`.
    pub fn allow(
        &mut self,
        list: impl IntoIterator<Item = impl Into<Expr>>,
        rows: impl IntoIterator<Item = impl AsRef<[i64]>>,
    ) {
        let list = &self.terms(list);
        let table = self.table(list.len(), rows);
        self.add(Constraint::Extension { list, table, supports: true });
    }

    /// `list` equals none of `rows`.
    pub fn forbid(
        &mut self,
        list: impl IntoIterator<Item = impl Into<Expr>>,
        rows: impl IntoIterator<Item = impl AsRef<[i64]>>,
    ) {
        let list = &self.terms(list);
        let table = self.table(list.len(), rows);
        self.add(Constraint::Extension { list, table, supports: false });
    }

    /// `list` spells a word that leads an automaton from state 0 to one of `finals`. Each of its `transitions` is
    /// `[state, value, next state]`.
    pub fn regular(
        &mut self,
        list: impl IntoIterator<Item = impl Into<Expr>>,
        transitions: impl IntoIterator<Item = [i64; 3]>,
        finals: impl IntoIterator<Item = i64>,
    ) {
        let (list, start, finals) = (&self.terms(list), self.flat.int(0), &self.terms(finals));
        let transitions = self.table(3, transitions);
        self.add(Constraint::Regular { list, transitions, start, finals });
    }

    /// `list[index]` exists and equals `value`.
    pub fn element(
        &mut self,
        list: impl IntoIterator<Item = impl Into<Expr>>,
        index: impl Into<Expr>,
        value: impl Into<Expr>,
    ) {
        let (list, index) = (&self.terms(list), self.term(index));
        let condition = Condition { op: Op::Eq, operand: self.term(value) };
        self.add(Constraint::Element { list, start: 0, index, rank: Rank::Any, condition });
    }

    /// For each `(value, count)` of `counts`, `value` occurs `count` times in `list`.
    pub fn cardinality(
        &mut self,
        list: impl IntoIterator<Item = impl Into<Expr>>,
        counts: impl IntoIterator<Item = (i64, impl Into<Expr>)>,
    ) {
        let list = &self.terms(list);
        let (values, occurs): (Vec<_>, Vec<_>) =
            counts.into_iter().map(|(value, count)| (self.term(value), self.term(count))).unzip();
        self.add(Constraint::Cardinality { list, values: &values, occurs: &occurs, closed: false });
    }

    /// `first[i] = j` implies `second[j] = i`, for a `first` no longer than `second`. At equal lengths they are
    /// permutations, each the inverse of the other.
    pub fn inverse(
        &mut self,
        first: impl IntoIterator<Item = impl Into<Expr>>,
        second: impl IntoIterator<Item = impl Into<Expr>>,
    ) {
        let (first, second) = (&self.terms(first), &self.terms(second));
        self.add(Constraint::ChannelPair { first, first_start: 0, second, second_start: 0 });
    }

    /// Going from each node `i` to `successors[i]` makes one tour of all the nodes, of which there are at least two.
    pub fn circuit(&mut self, successors: impl IntoIterator<Item = impl Into<Expr>>) {
        let list = &self.terms(successors);
        let size = self.flat.int(list.len() as i64);
        self.add(Constraint::Circuit { list, start: 0, size });
    }

    /// Of any two tasks, one ends before the other starts. A task of length 0 is left out, so an optional one
    /// has the length `presence * length`.
    pub fn no_overlap(
        &mut self,
        starts: impl IntoIterator<Item = impl Into<Expr>>,
        lengths: impl IntoIterator<Item = impl Into<Expr>>,
    ) {
        let (origins, lengths) = (&self.terms(starts), &self.terms(lengths));
        self.add(Constraint::NoOverlap { origins, lengths, dimensions: 1, zero_ignored: true });
    }

    /// The `heights` of the tasks that run at the same time add up to at most `capacity`.
    pub fn cumulative(
        &mut self,
        starts: impl IntoIterator<Item = impl Into<Expr>>,
        lengths: impl IntoIterator<Item = impl Into<Expr>>,
        heights: impl IntoIterator<Item = impl Into<Expr>>,
        capacity: impl Into<Expr>,
    ) {
        let (origins, lengths, heights) = (&self.terms(starts), &self.terms(lengths), &self.terms(heights));
        let condition = Condition { op: Op::Le, operand: self.term(capacity) };
        self.add(Constraint::Cumulative { origins, lengths, ends: &[], heights, condition });
    }

    /// Asks for the least `cost`, in place of any earlier objective.
    pub fn minimise(&mut self, cost: impl Into<Expr>) {
        let term = self.term(cost);
        self.flat.set_objective(Some(Objective { sense: Sense::Minimise, term }));
    }

    /// Asks for the greatest `profit`, in place of any earlier objective.
    pub fn maximise(&mut self, profit: impl Into<Expr>) {
        let term = self.term(profit);
        self.flat.set_objective(Some(Objective { sense: Sense::Maximise, term }));
    }

    /// The model, or the first mistake in it. Messages number the constraints from 0, in the order they were added.
    pub fn build(self) -> Result<Model, Error> {
        self.mistake.map_or(Ok(()), Err)?;
        let model = self.flat.finish()?;
        model.validate()?;
        Ok(Model::from_flat(model))
    }

    fn refuse(&mut self, error: Error) {
        self.mistake.get_or_insert(error);
    }

    /// Blames the constraint that is being added, and gives a term with which to carry on.
    pub(super) fn blame(&mut self, cause: &str) -> Term {
        let number = self.flat.model().constraint_count();
        self.refuse(Error::malformed(format_args!("constraint {number}, or the objective before it, has {cause}")));
        self.flat.int(0)
    }

    /// Bounds on the value of `expr`.
    pub(super) fn range_of(&mut self, expr: &Expr) -> Run {
        let term = self.term(expr);
        self.flat.model().declared_range(term)
    }

    fn declare(&mut self, name: &str, length: Option<usize>, runs: impl IntoIterator<Item = Run>) -> Vec<Var> {
        if !self.names.insert(name.to_owned()) {
            self.refuse(Error::malformed(format_args!("`{name}` is declared twice")));
        }
        let domain = self.flat.domain(runs);
        let vars: Vec<VarId> = (0..length.unwrap_or(1)).map(|_| self.flat.var(domain)).collect();
        let cells: Vec<Term> = vars.iter().map(|&var| var.into()).collect();
        let dimension = length.map(|length| Run { min: 0, max: length as i64 - 1 });
        let dimensions = dimension.as_slice();
        self.flat.declare(Declaration { name, dimensions, cells: &cells, kind: ValueKind::Integer, output: true });
        vars.into_iter().map(|var| Var { builder: self.id, index: var.0 }).collect()
    }

    fn add(&mut self, constraint: Constraint<'_>) {
        self.flat.post(constraint, 0, Label::default());
    }

    fn term(&mut self, expr: impl Into<Expr>) -> Term {
        let mut stack = Vec::new();
        for token in expr.into().0 {
            let term = match token {
                Token::Int(value) => self.flat.int(value),
                Token::Var(var) if var.builder == self.id => VarId(var.index).into(),
                Token::Var(_) => self.blame("a variable of another builder"),
                Token::Call(op, count) if !op.arity().contains(&count) => self.blame("a min or a max of nothing"),
                Token::Call(op, count) => {
                    let first = stack.len() - count;
                    let call = self.flat.call(op, &stack[first..]);
                    stack.truncate(first);
                    call
                }
            };
            stack.push(term);
        }
        stack[0]
    }

    fn terms(&mut self, list: impl IntoIterator<Item = impl Into<Expr>>) -> Vec<Term> {
        list.into_iter().map(|expr| self.term(expr)).collect()
    }

    fn table(&mut self, arity: usize, rows: impl IntoIterator<Item = impl AsRef<[i64]>>) -> TableId {
        let mut cells = Vec::new();
        let mut is_ragged = false;
        for row in rows {
            is_ragged |= row.as_ref().len() != arity;
            cells.extend(row.as_ref().iter().map(|&value| self.flat.int(value)));
        }
        if is_ragged || arity == 0 {
            self.blame(if is_ragged { "a row of the wrong length" } else { "a table over an empty list" });
        }
        self.flat.table(arity.max(1), &cells)
    }
}
