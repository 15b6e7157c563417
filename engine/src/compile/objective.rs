//! The objective as a cost: a sum to minimise, and a variable that bounds it.
//!
//! FlatZinc can only name a variable, and defines it by an equality. That is unfolded, so that search sees the terms.

use impasse_formats::model::{Op, Sense};

use super::compiler::too_large;
use super::linear::{Comparison, Linear};
use super::{Compiled, Compiler, Objective};
use crate::propagate::linear::Scaled;
use crate::state::VALUE_LIMIT;

impl Compiler<'_> {
    /// Keeps the equality `Σ terms = bound` if it is the longest so far that defines the objective's variable.
    pub fn note_definition(&mut self, Comparison { terms, bound }: &Comparison) {
        let Some(goal) = self.model.objective().and_then(|goal| self.faces.of(goal.term.as_var()?).value) else {
            return;
        };
        let Some(own) = terms.iter().find(|term| term.var == goal && term.coefficient.abs() == 1) else { return };
        if terms.len() - 1 > self.definition.as_ref().map_or(1, |definition| definition.terms.len()) {
            let others = terms.iter().filter(|term| term.var != goal).map(|term| (term.coefficient, term.var));
            self.definition = Some(Linear::constant(*bound).minus(Linear::sum(others)).times(own.coefficient));
        }
    }

    pub fn objective(&mut self) -> Compiled<Option<Objective>> {
        let Some(goal) = self.model.objective() else { return Ok(None) };
        self.require_defined(goal.term)?;
        let sign = if goal.sense == Sense::Minimise { 1 } else { -1 };
        let sum = self.linear_of(goal.term)?.times(sign);
        let stated = self.tidy(sum.clone())?;
        let sole_var = (stated.0.len() == 1).then(|| stated.0[0].var);
        let (terms, offset) = sole_var.and_then(|_| self.unfolded(sign)).unwrap_or(stated);
        let (least, most) = self.range(&terms);
        let fits = |value: i128| i64::try_from(value).ok().filter(|&value| value != i64::MIN);
        let offset = fits(least + offset).and(fits(most + offset)).and(fits(offset));
        let offset = offset.ok_or_else(|| too_large("the objective"))?;
        let var = match terms[..] {
            [Scaled { var, coefficient: 1 }] => var,
            _ => {
                // The relaxation minimises the sum itself, and has no use for the row that bounds it.
                let (var, noted) = (self.new_var(least, most)?, self.linear_notes.take());
                self.linear(sum.shifted(-offset).minus(var), Op::Le)?;
                self.linear_notes = noted;
                var
            }
        };
        Ok(Some(Objective { var, terms, sole_var, spare_flags: 0..0, offset, sign }))
    }

    /// The terms and the constant of `sign` times the definition, if it is a sum that a variable can hold.
    fn unfolded(&mut self, sign: i64) -> Option<(Vec<Scaled>, i128)> {
        let definition = self.definition.take().filter(|_| self.presolve)?;
        let (terms, constant) = self.tidy(definition.times(sign)).ok()?;
        let (least, most) = self.range(&terms);
        let is_modest = least.abs().max(most.abs()) + constant.abs() <= VALUE_LIMIT.into();
        (is_modest && terms.len() > 1).then_some((terms, constant))
    }
}

#[cfg(test)]
mod tests {
    use impasse_formats::model::{Condition, Constraint, Objective, Op, Sense};

    use crate::compile::compile;
    use crate::propagate::Watchdog;
    use crate::testing::{check_search, random_network};
    use crate::{Options, Search};

    #[test]
    fn a_variable_that_a_sum_defines_has_the_optimum_of_brute_force() {
        let mut unfolded = 0;
        for seed in 0..240 {
            let mut sample = random_network(seed);
            let term = sample.var(-9, 9);
            let list = &sample.vars[sample.vars.len() - 5..].to_vec();
            let (coefficients, operand) = (&sample.ints(5, -2, 2), sample.ints(1, -4, 4)[0]);
            sample.post(Constraint::Sum { list, coefficients, condition: Condition { op: Op::Eq, operand } });
            let sense = sample.pick(&[Sense::Minimise, Sense::Maximise]);
            sample.builder.set_objective(Some(Objective { sense, term }));
            let model = sample.finish();

            let search = [Search::Auto, Search::Mac, Search::Cdcl, Search::Lp][seed as usize % 4];
            check_search(&model, &Options::new().search(search), &format!("seed {seed}"));
            let problem = compile(&model, &crate::Options::new(), &Watchdog::default()).unwrap();
            unfolded += usize::from(problem.is_some_and(|problem| problem.minimises_sum()));
        }
        assert!(unfolded > 40, "{unfolded}");
    }
}
