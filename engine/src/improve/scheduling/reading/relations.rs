//! What the constraints of a model say about times and modes: arcs between variables, and budgets.

use impasse_formats::model::Op;
use rustc_hash::FxHashSet;

use super::modes::ModeTable;
use crate::improve::scheduling::project::{ByMode, MAX_TIME, NEVER};
use crate::load::Presolved;
use crate::presolve::model::{Constraint, Global, Row};
use crate::state::{Fact, Var};

/// `to ≥ from + lag`. The origin of time is `Var::ZERO`.
pub struct Difference {
    pub from: Var,
    pub to: Var,
    pub lag: ByMode,
    /// Whether it is one side of an equation.
    pub is_tight: bool,
}

pub struct Relations<'a> {
    pub model: &'a Presolved,
    pub table: &'a ModeTable,
    /// Variables that are no times, and that no choice settles. Each is taken at the bound that asks least.
    pub parameters: &'a FxHashSet<Var>,
    pub differences: Vec<Difference>,
    pub budgets: Vec<ByMode>,
}

impl Relations<'_> {
    /// Reads what it can of `constraint`.
    pub fn read(&mut self, constraint: &Constraint) {
        match constraint {
            Constraint::Linear(row) => {
                self.read_side(row, 1, row.max);
                (!row.is_one_sided()).then(|| self.read_side(row, -1, -row.min));
            }
            Constraint::Clause(facts) => _ = self.read_count(facts, -1, 1),
            Constraint::AtMostOne(facts) => _ = self.read_count(facts, 1, -1),
            Constraint::Global(global) => {
                if let Global::Extremum { op: Op::Max, vars, result } = &**global {
                    let difference = |&from| Difference { from, to: *result, lag: ByMode::default(), is_tight: false };
                    self.differences.extend(vars.iter().map(difference));
                }
            }
            _ => {}
        }
    }

    /// Reads `guard ⇒ sign · Σ terms ≤ bound`.
    fn read_side(&mut self, row: &Row, sign: i64, bound: i64) -> Option<()> {
        let (mut lag, mut ends) = (ByMode { constant: -bound, parts: Vec::new() }, [None; 2]);
        for term in row.terms.iter() {
            let (var, coefficient) = (term.var, sign * term.coefficient);
            let bounds = self.model.variables.bounds(var);
            if self.table.settles(var) {
                self.table.add_term(&mut lag, var, coefficient)?;
            } else if self.parameters.contains(&var) {
                lag.constant += coefficient * if coefficient > 0 { bounds.min } else { bounds.max };
            } else if coefficient.abs() != 1 || ends[usize::from(coefficient < 0)].replace(var).is_some() {
                return None;
            }
        }
        (lag.range().iter().all(|end| end.abs() <= MAX_TIME)).then_some(())?;
        if row.guard != Fact::TRUE {
            self.table.add(&mut lag, row.guard.var, |value| if row.guard.admits(value) { 0 } else { NEVER })?;
        }
        match ends {
            [None, None] => self.add_budget(lag),
            [from, to] => {
                let [from, to] = [from, to].map(|end| end.unwrap_or(Var::ZERO));
                self.differences.push(Difference { from, to, lag, is_tight: row.min == row.max });
            }
        }
        Some(())
    }

    /// Reads `constant + weight · (the number of facts that hold) ≤ 0`.
    fn read_count(&mut self, facts: &[Fact], weight: i64, constant: i64) -> Option<()> {
        let mut budget = ByMode { constant, parts: Vec::new() };
        for &fact in facts {
            self.table.add(&mut budget, fact.var, |value| weight * i64::from(fact.admits(value)))?;
        }
        self.add_budget(budget);
        Some(())
    }

    fn add_budget(&mut self, budget: ByMode) {
        if budget.range()[1] > 0 {
            self.budgets.push(budget);
        }
    }
}
