//! Trying both values of each Boolean.
//!
//! A value that fails is removed. Bounds that follow from both values hold, and a Boolean that the two values fix
//! opposite ways is the same literal.

use rustc_hash::FxHashMap;

use super::Pass;
use super::aliases::Aliases;
use super::literals::fact_of;
use crate::presolve::model::{Supported, Usage, WorkingModel};
use crate::presolve::propagation::{Conflict, Propagation};
use crate::state::{Bounds, Fact, Var};

#[derive(Default)]
struct Prober {
    propagation: Propagation,
    last_tick: u64,
    /// The bounds that the first value gives the variables that it narrows.
    first_bounds: FxHashMap<Var, Bounds>,
    consequences: Vec<Fact>,
    equivalences: Vec<(Fact, Fact)>,
}

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let mut prober = Prober { last_tick: pass.allowance(pass.tuning.probing_effort), ..Prober::default() };
    let mut changes = 0;
    let usages = model.usages();
    for var in model.variables.all().filter(|var| usages[var.index()] != Usage::Unused) {
        if prober.propagation.ticks > prober.last_tick {
            break;
        } else if model.variables.is_boolean(var) {
            match prober.probe(model, fact_of(2 * var.0 + 1, &model.variables)) {
                Ok(narrowed) => changes += narrowed,
                Err(Conflict) => {
                    model.contradict();
                    return Ok(1);
                }
            }
        }
    }
    pass.ticks += prober.propagation.ticks + 3 * pass.size as u64;
    if !prober.equivalences.is_empty() {
        let (mut aliases, before) = (Aliases::new(model), model.postsolve.steps.len());
        for (first, second) in prober.equivalences {
            if model.contradiction.is_none() {
                aliases.equate_literals(model, first, second)?;
            }
        }
        changes += model.postsolve.steps.len() - before;
    }
    Ok(changes)
}

impl Prober {
    /// Tries `literal` and its negation, and gives the number of changes that this leads to at the root.
    fn probe(&mut self, model: &mut WorkingModel, literal: Fact) -> Result<usize, Conflict> {
        self.first_bounds.clear();
        self.consequences.clear();
        if self.assume(model, literal).is_ok() {
            self.first_bounds.extend(self.propagation.changes().skip(1).map(|var| (var, model.bounds(var))));
        } else {
            self.consequences.push(!literal);
        }
        self.propagation.backtrack(&mut model.variables, 0);
        if self.consequences.is_empty() {
            match self.assume(model, !literal) {
                Ok(()) => self.compare(model, literal),
                Err(Conflict) => self.consequences.push(literal),
            }
            self.propagation.backtrack(&mut model.variables, 0);
        }
        self.consequences.iter().try_for_each(|&fact| self.propagation.assume(&mut model.variables, fact))?;
        self.propagation.run(model, self.last_tick)?;
        let changes = self.propagation.changes().len();
        self.propagation.commit();
        Ok(changes)
    }

    fn assume(&mut self, model: &mut WorkingModel, fact: Fact) -> Result<(), Conflict> {
        self.propagation.assume(&mut model.variables, fact)?;
        self.propagation.run(model, self.last_tick)
    }

    /// Notes what the domains under the negation of `literal` have in common with those under it.
    fn compare(&mut self, model: &WorkingModel, literal: Fact) {
        for var in self.propagation.changes() {
            let (Some(first), second) = (self.first_bounds.remove(&var), model.bounds(var)) else { continue };
            let hull = Bounds { min: first.min.min(second.min), max: first.max.max(second.max) };
            self.consequences.extend([var.at_least(hull.min), var.at_most(hull.max)]);
            if hull.span() == 2 && first.span() == 1 && second.span() == 1 {
                let is_high = var.at_least(hull.max);
                self.equivalences.push((literal, if first.min == hull.max { is_high } else { !is_high }));
            }
        }
    }
}
