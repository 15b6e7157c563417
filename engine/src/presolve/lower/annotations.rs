//! The modeller's annotations, carried over to the working model.

use impasse_formats::model::{self as stated, Term, ValueChoice, VarChoice};

use super::Lowering;
use crate::presolve::annotations::{Annotations, Guidance, Priority, PriorityBranch, Reconstruction, Stage};
use crate::presolve::model::Supported;
use crate::state::Var;

impl Lowering<'_> {
    pub(super) fn annotations(&mut self) -> Supported<Annotations> {
        let model = self.model;
        let stages = model.stages().map(|stage| self.stage(stage)).collect();
        let mut guidance = Guidance { restarts: model.restart_policy(), ..Guidance::default() };
        guidance.warm_start.extend(model.warm_start().filter_map(|(term, value)| self.suggestion(term, value)));
        for reconstruction in model.reconstructions() {
            let initial = reconstruction.list.iter().zip(reconstruction.initial);
            guidance.warm_start.extend(initial.filter_map(|(&term, &value)| self.suggestion(term, model.int(value)?)));
            let vars = reconstruction.list.iter().filter_map(|term| Some(self.any_encoding(term.as_var()?).code.var));
            guidance
                .reconstructions
                .push(Reconstruction { vars: vars.collect(), percentage: reconstruction.percentage });
        }
        for priority in model.priorities() {
            let mut branches = Vec::new();
            for branch in priority.branches {
                branches.push(PriorityBranch { selector: self.var(branch.selector)?, stages: branch.stages });
            }
            guidance.priorities.push(Priority { var_choice: priority.var_choice, branches });
        }
        Ok(Annotations { stages, guidance })
    }

    fn stage(&mut self, stated::Stage { list, var_choice, value_choice }: stated::Stage) -> Stage {
        let reads_values =
            matches!(var_choice, VarChoice::SmallestValue | VarChoice::LargestValue | VarChoice::MaxRegret)
                || matches!(value_choice, ValueChoice::Middle | ValueChoice::Split | ValueChoice::ReverseSplit);
        let encoded = |var| if reads_values { self.value_var(var) } else { self.any_encoding(var).code.var };
        Stage { vars: list.iter().filter_map(|term| term.as_var()).map(encoded).collect(), var_choice, value_choice }
    }

    /// The working model's form of `term = value`, if it has one.
    fn suggestion(&mut self, term: Term, value: i64) -> Option<(Var, i64)> {
        let coded = self.any_encoding(term.as_var()?);
        let (code, bounds) = (self.working.tables.encode(coded.coding, value)?, self.working.bounds(coded.code.var));
        (bounds.min..=bounds.max).contains(&code).then_some((coded.code.var, code))
    }
}
