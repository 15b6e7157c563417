//! Appending to a model.
//!
//! The builder trusts its caller on shapes (operand counts, list lengths, constants where constants are due): readers
//! check them, because only they know the place to blame.

use rustc_hash::FxHashMap;

use super::records::{ConstraintRecord, DeclarationRecord, Span, StageRecord, TableRecord, VarRecord};
use super::term::{TAG_CALL, TAG_LARGE};
use super::{Constraint, Declaration, Dialect, Model, Objective, Op, Run, Stage, TableId, Term, VarId};
use crate::Error;

/// A stored domain, which variables share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DomainId(Span);

/// A stored id or note, which constraints share. The default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Label(pub(super) Span);

/// A model under construction.
#[derive(Clone, Default)]
pub struct Builder {
    pub(super) model: Model,
    large_terms: FxHashMap<i64, Term>,
    symbol_values: FxHashMap<String, i64>,
}

pub(super) fn append<T: Copy>(pool: &mut Vec<T>, items: &[T]) -> Span {
    let span = Span { start: pool.len() as u32, length: items.len() as u32 };
    pool.extend_from_slice(items);
    span
}

/// The refusal of a model that outgrows what a term can address.
pub(crate) fn past_capacity() -> Error {
    Error::unsupported(format_args!("the model has more than {} terms", Term::CAPACITY))
}

fn retain<T>(pool: &mut Vec<T>, kept: &[bool]) {
    let mut kept = kept.iter();
    pool.retain(|_| kept.next() == Some(&true));
}

impl Builder {
    /// An empty model in the given dialect.
    pub fn new(dialect: Dialect) -> Self {
        let mut builder = Self::default();
        builder.model.header.dialect = dialect as u32;
        builder
    }

    /// Goes on from a finished model. Its terms, variables and tables keep their meaning.
    pub fn resume(model: Model) -> Self {
        let large_terms =
            model.large.iter().enumerate().map(|(i, &value)| (value, Term::tagged(TAG_LARGE, i))).collect();
        let symbol_values = (0..).map_while(|value| Some((model.symbol(value)?.to_owned(), value))).collect();
        Self { model, large_terms, symbol_values }
    }

    /// Makes room for more cells and constraints, if it can. Room that stays unused is never touched, whereas a pool
    /// that grows is held twice while it moves.
    pub(crate) fn reserve(&mut self, cells: usize, constraints: usize) {
        self.model.cells.to_mut().try_reserve(cells.min(Term::CAPACITY)).ok();
        self.model.constraints.to_mut().try_reserve(constraints).ok();
    }

    /// The model so far.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Stores the union of `runs`, given in any order.
    pub fn domain(&mut self, runs: impl IntoIterator<Item = Run>) -> DomainId {
        let mut runs: Vec<Run> = runs.into_iter().collect();
        Run::normalise(&mut runs);
        DomainId(append(self.model.runs.to_mut(), &runs))
    }

    /// A new variable, which counts until [`Builder::set_counts`] says otherwise.
    pub fn var(&mut self, domain: DomainId) -> VarId {
        let vars = self.model.vars.to_mut();
        vars.push(VarRecord { runs: domain.0, flags: VarRecord::COUNTS });
        VarId(vars.len() as u32 - 1)
    }

    /// A new variable that may take any integer, and is searched within `window`: one run that holds zero.
    pub(crate) fn unbounded_var(&mut self, window: DomainId) -> VarId {
        let var = self.var(window);
        self.model.vars.to_mut()[var.index()].flags |= VarRecord::UNBOUNDED;
        var
    }

    pub(super) fn set_window(&mut self, var: VarId, window: Run) {
        if self.model.domain(var).0 != [window] {
            self.model.vars.to_mut()[var.index()].runs = self.domain([window]).0;
        }
    }

    /// Says whether two solutions that differ on `var` are two solutions.
    pub fn set_counts(&mut self, var: VarId, counts: bool) {
        self.model.vars.to_mut()[var.index()].set_counts(counts);
    }

    /// The rule of XCSP: exactly the variables that occur in a constraint or in the objective count.
    pub fn count_constrained_vars_only(&mut self) {
        let occurs = self.model.occurrences();
        for (record, occurs) in self.model.vars.to_mut().iter_mut().zip(occurs) {
            record.set_counts(occurs);
        }
    }

    /// Names a variable or an array.
    pub fn declare(&mut self, declaration: Declaration<'_>) {
        let record = DeclarationRecord {
            name: self.label(declaration.name).0,
            dimensions: append(self.model.runs.to_mut(), declaration.dimensions),
            cells: append(self.model.cells.to_mut(), declaration.cells),
            kind: declaration.kind as u32,
            output: declaration.output.into(),
        };
        self.model.declarations.to_mut().push(record);
    }

    /// The value that stands for the symbol `name`.
    pub fn symbol(&mut self, name: &str) -> i64 {
        self.find_symbol(name).unwrap_or_else(|| {
            let (value, span) = (self.model.symbols.len() as i64, self.label(name).0);
            self.model.symbols.to_mut().push(span);
            self.symbol_values.insert(name.to_owned(), value);
            value
        })
    }

    /// The value of the symbol `name`, if it was declared.
    pub(crate) fn find_symbol(&self, name: &str) -> Option<i64> {
        self.symbol_values.get(name).copied()
    }

    /// The term of an integer.
    #[inline]
    pub fn int(&mut self, value: i64) -> Term {
        Term::small(value).unwrap_or_else(|| self.large(value))
    }

    #[cold]
    fn large(&mut self, value: i64) -> Term {
        *self.large_terms.entry(value).or_insert_with(|| {
            let large = self.model.large.to_mut();
            large.push(value);
            Term::tagged(TAG_LARGE, large.len() - 1)
        })
    }

    /// The term of an expression.
    pub fn call(&mut self, op: Op, operands: &[Term]) -> Term {
        debug_assert!(op.arity().contains(&operands.len()), "{op:?} with {} operands", operands.len());
        let cells = self.model.cells.to_mut();
        let term = Term::tagged(TAG_CALL, cells.len());
        cells.extend([Term(op as u32), Term(operands.len() as u32)]);
        cells.extend_from_slice(operands);
        term
    }

    /// Stores a table of rows of `arity` integers or wildcards.
    pub fn table(&mut self, arity: usize, cells: &[Term]) -> TableId {
        let table = self.begin_table(arity);
        self.extend_table(cells);
        table
    }

    /// Starts an empty table, so that a large one need not be held twice.
    pub(crate) fn begin_table(&mut self, arity: usize) -> TableId {
        debug_assert!(arity > 0);
        let cells = append(self.model.cells.to_mut(), &[]);
        let tables = self.model.tables.to_mut();
        tables.push(TableRecord { cells, arity: arity as u32 });
        TableId(tables.len() as u32 - 1)
    }

    /// Appends rows to the last table. Only integers may have been made since it began.
    #[inline]
    pub(crate) fn extend_table(&mut self, cells: &[Term]) {
        let span = append(self.model.cells.to_mut(), cells);
        let table = self.model.tables.to_mut().last_mut().expect("a table has begun");
        debug_assert_eq!(table.cells.range().end, span.start as usize);
        table.cells.length += span.length;
    }

    /// Stores an id or a note.
    pub fn label(&mut self, text: &str) -> Label {
        Label(append(self.model.text.to_mut(), text.as_bytes()))
    }

    /// Adds a constraint that the user wrote at `line`.
    pub fn post(&mut self, constraint: Constraint<'_>, line: u32, label: Label) {
        let cells = self.model.cells.to_mut();
        let start = cells.len() as u32;
        constraint.encode(cells);
        self.model.constraints.to_mut().push(ConstraintRecord { start, line, label: label.0 });
    }

    /// Keeps only the constraints whose index `keep` accepts.
    pub fn retain_constraints(&mut self, keep: impl FnMut(usize) -> bool) {
        let kept: Vec<bool> = (0..self.model.constraints.len()).map(keep).collect();
        retain(self.model.constraints.to_mut(), &kept);
        retain(self.model.guidance.defined_vars.to_mut(), &kept);
    }

    /// Sets or removes the objective.
    pub fn set_objective(&mut self, objective: Option<Objective>) {
        let header = &mut self.model.header;
        (header.sense, header.objective) = objective.map_or((0, Term(0)), |goal| (goal.sense as u32 + 1, goal.term));
    }

    /// Appends a stage to the requested search.
    pub fn stage(&mut self, stage: Stage<'_>) {
        let list = append(self.model.cells.to_mut(), stage.list);
        let (var_choice, value_choice) = (stage.var_choice as u32, stage.value_choice as u32);
        self.model.stages.to_mut().push(StageRecord { list, var_choice, value_choice });
    }

    /// Refuses a model that has outgrown what a term can address. Readers call it as they go.
    pub(crate) fn check_capacity(&self) -> Result<(), Error> {
        let model = &self.model;
        let lengths = [model.vars.len(), model.cells.len(), model.large.len(), model.runs.len(), model.text.len()];
        if lengths.iter().any(|&length| length >= Term::CAPACITY) {
            return Err(past_capacity());
        }
        Ok(())
    }

    /// The finished model.
    pub fn finish(self) -> Result<Model, Error> {
        self.check_capacity().map(|()| self.model)
    }
}
