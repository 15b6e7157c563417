//! The state of a working model, and the most basic ways to add to it.

use impasse_formats::model::{Domain, Model, Run};

use super::constraint::{Constraint, Global};
use super::definitions::Definitions;
use super::provenance::{Origin, Provenance};
use super::refusal::{Supported, too_large};
use super::sets::runs_of;
use super::tables::Tables;
use super::variables::Variables;
use crate::Error;
use crate::presolve::annotations::Annotations;
use crate::presolve::postsolve::{Postsolve, Replacement};
use crate::propagate::binary::{Matrix, RelationId, Relations};
use crate::propagate::linear::Scaled;
use crate::state::{Bounds, Fact, VALUE_LIMIT, Var, bits};

/// What to minimise: `Σ terms + constant`, which is `sign` times the user's objective in every solution.
#[derive(Clone, Debug)]
pub struct Objective {
    /// On distinct variables, in increasing order.
    pub terms: Vec<Scaled>,
    pub constant: i128,
    pub sign: i64,
    /// The same cost with defined variables replaced by their sums, where that shows more.
    pub unfolded: Option<(Vec<Scaled>, i128)>,
}

pub struct WorkingModel<'m> {
    /// The user's model, whose tables are read in place.
    pub source: &'m Model,
    pub variables: Variables,
    /// A constraint keeps its place until the model is compacted.
    pub constraints: Vec<Option<Constraint>>,
    pub provenance: Provenance,
    /// The user's constraints behind whatever is added now.
    pub origin: Origin,
    pub objective: Option<Objective>,
    pub annotations: Annotations,
    pub relations: Relations,
    pub tables: Tables,
    pub postsolve: Postsolve,
    /// What first showed that there is no solution. From then on, domains may keep values that they should have lost.
    pub contradiction: Option<Origin>,
    pub(super) definitions: Definitions,
    pub(super) replacements: Vec<Option<Replacement>>,
}

impl<'m> WorkingModel<'m> {
    pub fn new(source: &'m Model) -> Self {
        Self {
            source,
            variables: Variables::new(),
            constraints: Vec::new(),
            provenance: Provenance::new(source.constraint_count()),
            origin: Origin::NONE,
            objective: None,
            annotations: Annotations::default(),
            relations: Relations::default(),
            tables: Tables::default(),
            postsolve: Postsolve::default(),
            contradiction: None,
            definitions: Definitions::default(),
            replacements: Vec::new(),
        }
    }

    /// The constraints that are left, each with its place.
    pub fn live(&self) -> impl Iterator<Item = (usize, &Constraint)> {
        self.constraints.iter().enumerate().filter_map(|(index, constraint)| Some((index, constraint.as_ref()?)))
    }

    /// Stores a constraint that is in normal form.
    pub fn push(&mut self, constraint: Constraint) {
        self.constraints.push(Some(constraint));
        self.provenance.push(self.origin);
    }

    /// Takes a constraint out. Whatever is added next stands in for it, and has its origin.
    pub fn take(&mut self, index: usize) -> Option<Constraint> {
        self.origin = self.provenance.of(index);
        self.constraints[index].take()
    }

    /// Says where the user wrote the constraint that led to `error`.
    pub fn locate(&self, error: Error) -> Error {
        let first = self.provenance.constraints(self.origin).next();
        match first.map(|index| self.source.origin(index as usize).line) {
            None | Some(0) => error,
            Some(line) => error.at(line.into(), 1),
        }
    }

    /// Makes the problem unsatisfiable.
    pub fn contradict(&mut self) {
        self.contradiction.get_or_insert(self.origin);
    }

    pub fn var_count(&self) -> usize {
        self.variables.count()
    }

    pub fn domain(&self, var: Var) -> Domain<'_> {
        self.variables.domain(var)
    }

    pub fn bounds(&self, var: Var) -> Bounds {
        self.variables.bounds(var)
    }

    pub fn fixed_value(&self, var: Var) -> Option<i64> {
        self.variables.fixed_value(var)
    }

    pub fn simplify(&self, fact: Fact) -> Fact {
        self.variables.simplify(fact)
    }

    /// A new variable from `min` to `max`. If that is empty, the problem is unsatisfiable.
    pub fn new_var(&mut self, min: impl Into<i128>, max: impl Into<i128>) -> Supported<Var> {
        let (min, max) = (min.into(), max.into());
        if min > max {
            return Ok(self.new_var_in(&[]));
        }
        if min < -i128::from(VALUE_LIMIT) || max > VALUE_LIMIT.into() {
            return Err(too_large("a value"));
        }
        Ok(self.new_var_in(&[Run { min: min as i64, max: max as i64 }]))
    }

    /// A new variable with the values of `runs`, which are normalised and within the engine's range.
    pub fn new_var_in(&mut self, runs: &[Run]) -> Var {
        if runs.is_empty() {
            self.contradict();
            return Var::ZERO;
        }
        self.variables.add(runs)
    }

    /// The fact that a new 0/1 variable is 1.
    pub fn new_flag(&mut self) -> Fact {
        self.new_var_in(&[Run { min: 0, max: 1 }]).at_least(1)
    }

    /// Removes the values that violate `fact`.
    pub fn enforce(&mut self, fact: Fact) {
        if !self.variables.enforce(fact) {
            self.contradict();
        }
    }

    /// Keeps only the values in the normalised `runs`.
    pub fn restrict(&mut self, var: Var, runs: &[Run]) {
        if !self.variables.restrict(var, runs) {
            self.contradict();
        }
    }

    /// Adds that one of `facts` holds. Any fact will do, even one whose value lies outside the domain.
    pub fn clause(&mut self, facts: impl IntoIterator<Item = Fact>) {
        let mut open: Vec<Fact> = Vec::new();
        for fact in facts {
            match self.simplify(fact) {
                Fact::TRUE => return,
                Fact::FALSE => {}
                fact => open.push(fact),
            }
        }
        open.sort_unstable();
        open.dedup();
        let has_opposites =
            |same: &[Fact]| same.len() > 1 && same.iter().any(|&fact| same.binary_search(&!fact).is_ok());
        match open[..] {
            [] => self.contradict(),
            [only] => self.enforce(only),
            _ if open.chunk_by(|a, b| a.var == b.var).any(has_opposites) => {}
            _ => self.push(Constraint::Clause(open.into())),
        }
    }

    /// Adds that `first` and `second` hold together or not at all.
    pub fn equivalent(&mut self, first: Fact, second: Fact) {
        if first != second {
            self.clause([!first, second]);
            self.clause([first, !second]);
        }
    }

    /// Adds that at most one of `facts` holds. A fact that is repeated counts twice.
    pub fn at_most_one(&mut self, facts: impl IntoIterator<Item = Fact>) {
        let mut open: Vec<Fact> = facts.into_iter().map(|fact| self.simplify(fact)).collect();
        open.retain(|&fact| fact != Fact::FALSE);
        open.sort_unstable();
        if let Some(settled) = open.iter().position(|&fact| fact == Fact::TRUE) {
            open.swap_remove(settled);
            return open.into_iter().for_each(|fact| self.enforce(!fact));
        }
        open.windows(2).filter(|pair| pair[0] == pair[1]).for_each(|pair| self.enforce(!pair[0]));
        open.dedup();
        match open[..] {
            [] | [_] => {}
            [first, second] => self.clause([!first, !second]),
            _ => self.push(Constraint::AtMostOne(open.into())),
        }
    }

    /// Adds a relation whose rows and columns are the frames of the distinct, enumerated `x` and `y`.
    pub fn relation(&mut self, x: Var, y: Var, relation: RelationId) {
        for (fixed, other, relation) in [(x, y, relation), (y, x, relation.transposed())] {
            if let Some(value) = self.fixed_value(fixed) {
                let row = self.relations.matrix(relation).row((value - self.variables.frame(fixed).min) as usize);
                let base = self.variables.frame(other).min;
                return self.restrict(other, &runs_of(bits::all_ones(row).map(|bit| base + bit as i64)));
            }
        }
        let (vars, relation) = if x < y { ([x, y], relation) } else { ([y, x], relation.transposed()) };
        self.push(Constraint::Relation { vars, relation });
    }

    /// Adds that `allowed` holds for the values of the distinct `x` and `y`, which can be enumerated.
    pub fn relation_where(&mut self, x: Var, y: Var, mut allowed: impl FnMut(i64, i64) -> bool) {
        let [rows, columns] = [x, y].map(|var| self.variables.enumerate(var).expect("the caller has checked the span"));
        let allowed = |a, b| allowed(rows.min + a as i64, columns.min + b as i64);
        let relation = self.relations.intern(Matrix::from_fn(rows.span() as usize, columns.span() as usize, allowed));
        self.relation(x, y, relation);
    }

    /// Adds a global constraint whose variables meet what its kind asks of them.
    pub fn global(&mut self, global: Global) {
        self.push(Constraint::Global(Box::new(global)));
    }
}
