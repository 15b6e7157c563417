//! From the user's model to the working model. The readers' variety ends here.
//!
//! Expressions become variables and facts, and each family of constraints becomes the few kinds that the working model
//! has. No propagator is chosen yet: a global constraint stays whole, so that the rules see it and its variables.

mod annotations;
mod conditions;
mod definedness;
mod encodings;
mod families;
mod hybrid;
mod intension;
mod lowering;
mod predicates;
mod programs;
mod shape;
mod tabulate;
mod terms;
mod variables;

use impasse_formats::model::{Constraint, Model, Sense, VarId};

use self::encodings::Encodings;
use self::lowering::Lowering;
use self::programs::Tabulations;
use super::keep::Keep;
use super::model::{Coded, Objective, Origin, Supported, WorkingModel};
use super::postsolve::Mapping;
use crate::Options;
use crate::propagate::Watchdog;

/// The working model of `model`, or `None` if the watchdog expires first.
pub fn lower<'m>(
    model: &'m Model,
    options: &'m Options,
    keep: Keep,
    watchdog: &'m Watchdog,
) -> Supported<Option<WorkingModel<'m>>> {
    let (working, encodings) = (WorkingModel::new(model), Encodings::new(model, options.presolve.unwrap_or(true))?);
    let tuning = &options.tuning;
    let mut lowering = Lowering {
        model,
        working,
        watchdog,
        tuning,
        encodings,
        tabulations: Tabulations::default(),
        implied_ranges: None,
    };
    // Constraints on one variable go first, so that the others see the smallest domains.
    let is_unary = |index: &u32| match model.constraint(*index as usize) {
        Constraint::Intension { predicate } => shape::has_one_var(model, predicate),
        constraint => matches!(constraint, Constraint::Instantiation { .. }),
    };
    let (unary, others): (Vec<u32>, Vec<u32>) = (0..model.constraint_count() as u32).partition(is_unary);
    lowering.working.constraints.reserve(others.len());
    for (step, index) in unary.into_iter().chain(others).enumerate() {
        if step % 32 == 0 && watchdog.has_expired() {
            return Ok(None);
        }
        lowering.working.origin = Origin::of_constraint(index as usize);
        lowering.post_constraint(model.constraint(index as usize)).map_err(|error| lowering.working.locate(error))?;
    }
    lowering.working.origin = Origin::NONE;
    lowering.working.objective = lowering.objective()?;
    let mut annotations = lowering.annotations()?;
    annotations.for_each_var(|var| lowering.working.variables.role_mut(*var).is_frozen = true);
    lowering.working.annotations = annotations;
    lowering.working.postsolve.mappings = lowering.mappings(keep);
    Ok((!watchdog.has_expired()).then_some(lowering.working))
}

impl Lowering<'_> {
    fn objective(&mut self) -> Supported<Option<Objective>> {
        let Some(goal) = self.model.objective() else { return Ok(None) };
        self.require_defined(goal.term)?;
        let sign = if goal.sense == Sense::Minimise { 1 } else { -1 };
        let cost = self.linear_of(goal.term)?.times(sign);
        let (terms, constant) = self.working.tidy(cost)?;
        Ok(Some(Objective { terms, constant, sign, unfolded: None }))
    }

    /// Where each of the user's variables is read. One that counts, or has no value, gets an encoding even if nothing
    /// uses it.
    fn mappings(&mut self, keep: Keep) -> Vec<Mapping> {
        let model = self.model;
        let counts = |var: VarId| keep != Keep::Optimum && model.counts(var);
        let bounds =
            |lowering: &Self, var| lowering.encodings.domain(model, lowering.encodings.representative(var)).bounds();
        for var in model.vars() {
            if counts(var) || bounds(self, var).is_none() {
                self.any_encoding(var);
            }
        }
        let mapping = |var| {
            let encoding = self.encodings.of(var);
            let Some(coded) = encoding.rank.or(encoding.value.map(Coded::from)) else {
                let least = bounds(self, var).expect("it would have an encoding").min;
                // The edge of a window would be a strange value for a variable without bounds.
                let holds_zero = self.encodings.domain(model, self.encodings.representative(var)).contains(0);
                return Mapping::Unused(if holds_zero { 0 } else { least });
            };
            let role = self.working.variables.role_mut(coded.code.var);
            role.stand_for(Some(var), !model.is_defined(var));
            role.counts |= counts(var);
            role.is_frozen |= counts(var) && keep == Keep::CountedVariables;
            Mapping::Coded(coded)
        };
        model.vars().map(mapping).collect()
    }
}
