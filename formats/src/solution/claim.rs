//! What a solution file claims, and how its names and values are matched with a model's variables.

use rustc_hash::FxHashMap;

use crate::Error;
use crate::input::Quoted;
use crate::model::{Declaration, Model, Number, Term, ValueKind, VarId};

/// A solution as it was written: perhaps partial, and not yet checked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Claim {
    /// The value of each variable, by [`VarId`]; none where the text omits it or writes `*`.
    pub values: Vec<Option<i64>>,
    /// The cost that the text states.
    pub cost: Option<i64>,
    /// Each float, as `name = value`, that the text gives a value which no integers make.
    pub impossible: Vec<String>,
}

impl Claim {
    /// The full assignment, or the first variable that lacks a value and needs one. A variable needs none if it has
    /// only one value, or if it occurs in no constraint and no objective; it then takes its least. An auxiliary
    /// variable takes the value of its definition.
    pub fn complete(&self, model: &Model) -> Result<Vec<i64>, VarId> {
        let mut is_needed = model.occurrences();
        model.auxiliaries().for_each(|(var, _)| is_needed[var.index()] = false);
        let default = |var: VarId| {
            let bounds = model.domain(var).bounds()?;
            (bounds.min == bounds.max || !is_needed[var.index()]).then_some(bounds.min)
        };
        let given = model.vars().map(|var| self.values[var.index()].or_else(|| default(var)).ok_or(var));
        let mut values: Vec<i64> = given.collect::<Result<_, _>>()?;
        for (var, term) in model.auxiliaries() {
            values[var.index()] = model.evaluate(term, &values).map_or(0, |value| value as i64);
        }
        Ok(values)
    }
}

/// One cell of a declaration.
#[derive(Clone, Copy)]
pub(super) struct Cell<'m> {
    pub(super) declaration: Declaration<'m>,
    pub(super) position: usize,
}

/// A claim being read. Its errors have no place yet.
pub(super) struct Filler<'m> {
    model: &'m Model,
    declarations: FxHashMap<&'m str, Declaration<'m>>,
    symbols: FxHashMap<&'m str, i64>,
    pub(super) claim: Claim,
}

impl<'m> Filler<'m> {
    pub(super) fn new(model: &'m Model) -> Self {
        Self {
            model,
            declarations: model.declarations().map(|declaration| (declaration.name, declaration)).collect(),
            symbols: (0..).map_while(|value| Some((model.symbol(value)?, value))).collect(),
            claim: Claim { values: vec![None; model.var_count()], cost: None, impossible: Vec::new() },
        }
    }

    pub(super) fn declaration(&self, name: &str) -> Result<Declaration<'m>, Error> {
        let unknown = || Error::malformed(format_args!("the instance has no variable {}", Quoted(name)));
        self.declarations.get(name).copied().ok_or_else(unknown)
    }

    pub(super) fn is_symbol(&self, word: &str) -> bool {
        self.symbols.contains_key(word)
    }

    /// The value of `term` that `word` spells, if it is a number of the right type. A float may still have none.
    fn number(&self, term: Term, word: &str) -> Option<Option<i64>> {
        match self.model.denominator(term) {
            Some(denominator) => Number::numerator_of(word, denominator),
            None => word.parse().ok().map(Some),
        }
    }

    /// Notes the cost that `word` spells.
    pub(super) fn assign_cost(&mut self, word: &str) -> Result<(), Error> {
        let cost = self.number(self.model.objective().map_or(Term::ANY, |objective| objective.term), word);
        self.claim.cost = cost.ok_or_else(|| Error::malformed(format_args!("{} is not a cost", Quoted(word))))?;
        self.claim.impossible.extend(self.claim.cost.is_none().then(|| format!("the cost {word}")));
        Ok(())
    }

    /// Gives `cell` the value that `word` spells.
    pub(super) fn assign(&mut self, cell: Cell<'m>, word: &str) -> Result<(), Error> {
        let (term, name) = (cell.declaration.cells[cell.position], || cell.declaration.cell_name(cell.position));
        if word == "*" {
            return Ok(());
        }
        if term == Term::ANY {
            return Err(Error::malformed(format_args!("`{}` is not defined, so its value must be `*`", name())));
        }
        let value = match (cell.declaration.kind, word) {
            (ValueKind::Symbolic, _) => self.symbols.get(word).copied(),
            (ValueKind::Boolean, "false") => Some(0),
            (ValueKind::Boolean, "true") => Some(1),
            _ => match self.number(term, word) {
                Some(None) => {
                    self.claim.impossible.push(format!("{} = {word}", name()));
                    return Ok(());
                }
                value => value.flatten(),
            },
        };
        let value =
            value.ok_or_else(|| Error::malformed(format_args!("{} is not a value for `{}`", Quoted(word), name())))?;
        let earlier = match term.as_var() {
            Some(var) => self.claim.values[var.index()].replace(value),
            None => self.model.int(term),
        };
        match earlier {
            Some(earlier) if earlier != value => {
                let [earlier, value] = [earlier, value].map(|value| self.model.number(term, value));
                Err(Error::malformed(format_args!("`{}` cannot be both {earlier} and {value}", name())))
            }
            _ => Ok(()),
        }
    }
}
