//! The flat model: a few pools of plain records, which an image stores as they are.
//!
//! Records refer to each other by index. An expression refers only to cells before its own, so none is cyclic.

mod bounds;
mod builder;
mod check;
mod constraint;
mod domain;
mod guidance;
mod pool;
mod predicate;
mod records;
mod remarks;
mod rewritten;
mod scale;
mod side_pools;
#[cfg(test)]
pub(crate) mod specimen;
mod term;
mod unbounded;
mod validate;

pub use builder::{Builder, DomainId, Label};
pub use check::Violation;
pub use constraint::{Condition, Constraint, Graph, Rank, TableId};
pub use domain::{Domain, Run};
pub use guidance::{Branch, Priority, Reconstruction, RestartPolicy};
pub use records::{
    Declaration, Dialect, Objective, Origin, RestartSequence, Sense, Stage, Table, ValueChoice, ValueKind, VarChoice,
};
pub use scale::Number;
pub use term::{Op, Term, VarId, View};
pub use unbounded::{Escape, Exhausted, WIDEST};

pub(crate) use bounds::Bounds;
pub(crate) use builder::past_capacity;
pub(crate) use pool::Pool;
pub(crate) use predicate::Predicates;
use records::{ConstraintRecord, DeclarationRecord, Header, ScaleRecord, Span, StageRecord, TableRecord, VarRecord};
pub(crate) use side_pools::{Guidance, Remarks};
use term::{TAG_CALL, TAG_LARGE, TAG_SMALL, TAG_VAR};
pub(crate) use unbounded::window;

/// A constraint problem, perhaps with an objective. [`Builder`] makes one.
#[derive(Clone, Default)]
pub struct Model {
    pub(crate) header: Header,
    pub(crate) vars: Pool<VarRecord>,
    pub(crate) runs: Pool<Run>,
    /// Expressions, constraints' fields, and the cells of tables and arrays.
    pub(crate) cells: Pool<Term>,
    /// The integers that do not fit in a term.
    pub(crate) large: Pool<i64>,
    pub(crate) tables: Pool<TableRecord>,
    pub(crate) constraints: Pool<ConstraintRecord>,
    pub(crate) declarations: Pool<DeclarationRecord>,
    pub(crate) stages: Pool<StageRecord>,
    /// The names of symbolic values; such a value is its position here.
    pub(crate) symbols: Pool<Span>,
    /// UTF-8 for every name and label.
    pub(crate) text: Pool<u8>,
    pub(crate) guidance: Guidance,
    /// The variables that stand for floats, in order.
    pub(crate) scales: Pool<ScaleRecord>,
    pub(crate) remarks: Remarks,
}

impl Model {
    /// The format whose conventions the answers follow.
    pub fn dialect(&self) -> Dialect {
        Dialect::ALL[self.header.dialect as usize]
    }

    /// The number of variables.
    pub fn var_count(&self) -> usize {
        self.vars.len()
    }

    /// Every variable, in order.
    pub fn vars(&self) -> impl ExactSizeIterator<Item = VarId> + use<> {
        (0..self.vars.len() as u32).map(VarId)
    }

    /// The declared values of `var`. Variables declared together return the very same slice.
    pub fn domain(&self, var: VarId) -> Domain<'_> {
        Domain(&self.runs[self.vars[var.index()].runs.range()])
    }

    /// Whether two solutions that differ on `var` are two solutions.
    pub fn counts(&self, var: VarId) -> bool {
        self.vars[var.index()].flags & VarRecord::COUNTS != 0
    }

    /// Whether `var` may take any integer. Its domain is then only the window in which to search.
    pub fn is_unbounded(&self, var: VarId) -> bool {
        self.vars[var.index()].flags & VarRecord::UNBOUNDED != 0
    }

    /// Whether a solution may give `var` this value.
    pub fn admits(&self, var: VarId, value: i64) -> bool {
        self.domain(var).contains(value) || self.is_unbounded(var)
    }

    /// What `term` stands for.
    #[inline]
    pub fn view(&self, term: Term) -> View<'_> {
        match term.tag() {
            TAG_SMALL => View::Int(i64::from(term.0 as i32 >> 2)),
            TAG_VAR => View::Var(VarId(term.0 >> 2)),
            TAG_LARGE => View::Int(self.large[term.index()]),
            _ if term == Term::ANY => View::Any,
            tag => {
                debug_assert_eq!(tag, TAG_CALL);
                let cells = &self.cells[term.index()..];
                View::Call(Op::ALL[cells[0].0 as usize], &cells[2..2 + cells[1].0 as usize])
            }
        }
    }

    /// The value of `term`, if it is an integer.
    #[inline]
    pub fn int(&self, term: Term) -> Option<i64> {
        match self.view(term) {
            View::Int(value) => Some(value),
            _ => None,
        }
    }

    /// Calls `visit` on each occurrence of a variable in `term`.
    #[inline]
    pub fn for_each_var(&self, term: Term, visit: &mut impl FnMut(VarId)) {
        match term.as_var() {
            Some(var) => visit(var),
            None if term.is_leaf() => {}
            None => self.for_each_operand_var(term, visit),
        }
    }

    /// The recursion lies here, so that a leaf costs no call.
    fn for_each_operand_var(&self, term: Term, visit: &mut impl FnMut(VarId)) {
        if let View::Call(_, operands) = self.view(term) {
            operands.iter().for_each(|&operand| self.for_each_var(operand, visit));
        }
    }

    /// The number of constraints.
    pub fn constraint_count(&self) -> usize {
        self.constraints.len()
    }

    /// The constraint at `index`.
    pub fn constraint(&self, index: usize) -> Constraint<'_> {
        let cells = &self.cells[self.constraints[index].start as usize..];
        Constraint::decode(cells).expect("a model holds only well-formed constraints")
    }

    /// Every constraint, in order.
    pub fn constraints(&self) -> impl ExactSizeIterator<Item = Constraint<'_>> {
        (0..self.constraint_count()).map(|index| self.constraint(index))
    }

    /// The variables of the constraint at `index`, sorted and without repeats.
    pub fn scope(&self, index: usize) -> Vec<VarId> {
        let mut scope = Vec::new();
        self.constraint(index).for_each_term(|term| self.for_each_var(term, &mut |var| scope.push(var)));
        scope.sort_unstable();
        scope.dedup();
        scope
    }

    /// For each variable, whether it occurs in a constraint or in the objective.
    pub fn occurrences(&self) -> Vec<bool> {
        let mut occurs = vec![false; self.var_count()];
        let mut mark = |term| self.for_each_var(term, &mut |var| occurs[var.index()] = true);
        self.constraints().for_each(|constraint| constraint.for_each_term(&mut mark));
        self.objective().into_iter().for_each(|objective| mark(objective.term));
        occurs
    }

    /// The rows of a table.
    pub fn table(&self, table: TableId) -> Table<'_> {
        let record = &self.tables[table.0 as usize];
        Table { arity: record.arity as usize, cells: &self.cells[record.cells.range()] }
    }

    /// What to optimise, if anything.
    pub fn objective(&self) -> Option<Objective> {
        let sense = *Sense::ALL.get((self.header.sense as usize).checked_sub(1)?)?;
        Some(Objective { sense, term: self.header.objective })
    }

    /// The named variables and arrays, in order of declaration.
    pub fn declarations(&self) -> impl ExactSizeIterator<Item = Declaration<'_>> {
        self.declarations.iter().map(|record| Declaration {
            name: self.text(record.name),
            dimensions: &self.runs[record.dimensions.range()],
            cells: &self.cells[record.cells.range()],
            kind: ValueKind::ALL[record.kind as usize],
            output: record.output != 0,
        })
    }

    /// The search that the modeller asks for: each stage in turn, then whatever is left.
    pub fn stages(&self) -> impl ExactSizeIterator<Item = Stage<'_>> {
        self.stages.iter().map(|record| Stage {
            list: &self.cells[record.list.range()],
            var_choice: VarChoice::ALL[record.var_choice as usize],
            value_choice: ValueChoice::ALL[record.value_choice as usize],
        })
    }

    /// The name of a symbolic value.
    pub fn symbol(&self, value: i64) -> Option<&str> {
        Some(self.text(*self.symbols.get(usize::try_from(value).ok()?)?))
    }

    /// The name of each variable, such as `x[2][0]`, from the first declaration that holds it.
    pub fn var_names(&self) -> Vec<String> {
        let mut names = vec![String::new(); self.var_count()];
        for declaration in self.declarations() {
            for (position, cell) in declaration.cells.iter().enumerate() {
                if let Some(var) = cell.as_var().filter(|var| names[var.index()].is_empty()) {
                    names[var.index()] = declaration.cell_name(position);
                }
            }
        }
        for (index, name) in names.iter_mut().enumerate().filter(|(_, name)| name.is_empty()) {
            *name = format!("unnamed_{index}");
        }
        names
    }

    fn text(&self, span: Span) -> &str {
        std::str::from_utf8(&self.text[span.range()]).expect("a model holds only UTF-8 names")
    }
}
