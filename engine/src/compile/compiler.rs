//! The state of a compilation, and the most basic ways to add to it.

use std::fmt::Display;

use impasse_formats::model::{Model, Term};

use super::arithmetic::Functions;
use super::constraints::{Orderings, Tables};
use super::faces::Faces;
use super::linear::Linear;
use super::linear_notes::LinearNotes;
use super::reification::Reifications;
use super::relations::PendingPairs;
use super::tabulate::Tabulations;
use super::variables::Variables;
use crate::Error;
use crate::propagate::{NetworkBuilder, Origins, Propagator, Watchdog};
use crate::state::{Cell, CellRange, Fact, VALUE_LIMIT};

/// Compilation fails only on what Impasse does not support. A contradiction is an empty clause, and no error.
pub type Compiled<T = ()> = Result<T, Error>;

pub struct Compiler<'m> {
    pub model: &'m Model,
    pub presolve: bool,
    /// A long loop may stop early once it has expired, since the result is then thrown away.
    pub watchdog: &'m Watchdog,
    pub network: NetworkBuilder,
    /// The user's constraints behind whatever is posted now.
    pub origins: Origins,
    pub variables: Variables,
    pub faces: Faces,
    pub orderings: Orderings,
    pub pairs: PendingPairs,
    pub reifications: Reifications,
    pub functions: Functions,
    pub tabulations: Tabulations,
    pub tables: Tables,
    /// `None` if no relaxation will be made.
    pub linear_notes: Option<LinearNotes>,
    /// A sum that the objective's variable is known to equal.
    pub definition: Option<Linear>,
}

impl<'m> Compiler<'m> {
    pub fn new(model: &'m Model, presolve: bool, watchdog: &'m Watchdog) -> Compiled<Self> {
        Ok(Self {
            model,
            presolve,
            watchdog,
            network: NetworkBuilder::new(),
            origins: Origins::default(),
            variables: Variables::new(),
            faces: Faces::new(model, presolve)?,
            orderings: Orderings::default(),
            pairs: PendingPairs::default(),
            reifications: Reifications::default(),
            functions: Functions::default(),
            tabulations: Tabulations::default(),
            tables: Tables::default(),
            linear_notes: model.objective().map(|_| LinearNotes::default()),
            definition: None,
        })
    }

    pub fn begin_constraint(&mut self, index: Option<usize>) {
        self.origins = self.network.origins(index.map(|index| index as u32));
    }

    pub fn post(&mut self, propagator: impl Propagator) {
        self.network.add(propagator, self.origins);
    }

    pub fn cell(&mut self, initial: i64) -> Cell {
        self.cells([initial]).at(0)
    }

    pub fn cells(&mut self, initial: impl IntoIterator<Item = i64>) -> CellRange {
        self.network.layout.cells(initial)
    }

    /// Posts that one of `facts` holds. Any fact will do, even one whose value lies outside the domain.
    pub fn clause(&mut self, facts: impl IntoIterator<Item = Fact>) {
        let mut open: Vec<Fact> = Vec::new();
        for fact in facts {
            match self.simplify(fact) {
                Fact::TRUE => return,
                Fact::FALSE => {}
                fact => open.push(fact),
            }
        }
        match open[..] {
            [only] => self.enforce(only),
            _ => self.network.add_clause(open, self.origins),
        }
    }

    /// Posts that `first` and `second` hold together or not at all.
    pub fn equivalent(&mut self, first: Fact, second: Fact) {
        if first != second {
            self.clause([!first, second]);
            self.clause([first, !second]);
        }
    }

    /// Makes the problem unsatisfiable.
    pub fn contradiction(&mut self) {
        self.network.add_clause([], self.origins);
    }

    /// The values of terms that the model guarantees to be constants.
    pub fn constants(&self, terms: &[Term]) -> Vec<i64> {
        terms.iter().map(|&term| self.model.int(term).expect("the model has a constant here")).collect()
    }
}

/// Refuses a computation whose result an engine variable could not hold.
pub fn too_large(what: impl Display) -> Error {
    Error::unsupported(format_args!("{what} can exceed ±{VALUE_LIMIT}, the range of Impasse's arithmetic"))
}

/// Whether at most one variable occurs in `term`.
pub fn has_one_var(model: &Model, term: Term) -> bool {
    let (mut first, mut is_alone) = (None, true);
    model.for_each_var(term, &mut |var| is_alone &= *first.get_or_insert(var) == var);
    is_alone
}
