//! The objective as a cost: a sum to minimise, and a variable that bounds it.

use impasse_formats::model::Op;

use super::Loader;
use crate::presolve::model::{Linear, Supported, too_large};
use crate::propagate::integers::gcd;
use crate::propagate::linear::Scaled;
use crate::state::{VALUE_LIMIT, Var};

/// The *cost* is what search minimises: `Σ terms`, with coprime coefficients.
pub struct Objective {
    /// An upper bound of the cost, which search lowers.
    pub var: Var,
    pub terms: Vec<Scaled>,
    /// The one variable that the model minimises or maximises, if it is one. `terms` may be its definition.
    pub sole_var: Option<Var>,
    /// The user's objective is `scale · cost + offset`.
    scale: i128,
    offset: i128,
}

impl Objective {
    /// The cost of a full assignment of the engine's variables.
    pub fn cost(&self, values: &[i64]) -> i64 {
        self.terms.iter().map(|term| i128::from(term.coefficient) * i128::from(values[term.var.index()])).sum::<i128>()
            as i64
    }

    /// `(scale, offset)`, for which the working model's objective is `scale · cost + offset`.
    pub fn as_presolved(&self) -> (i128, i128) {
        (self.scale.abs(), self.scale.signum() * self.offset)
    }

    /// The least cost that is no better than `cost` of `other`, which is the same objective in another problem.
    pub fn restate(&self, cost: i64, other: &Objective) -> i64 {
        let scaled = self.scale.signum() * (other.scale * i128::from(cost) + other.offset - self.offset);
        (-(-scaled).div_euclid(self.scale.abs())).clamp((-VALUE_LIMIT - 1).into(), (VALUE_LIMIT + 1).into()) as i64
    }

    pub fn for_user(&self, cost: i64) -> i64 {
        (self.scale * i128::from(cost) + self.offset).clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }
}

impl Loader<'_> {
    /// Takes the objective out of the model, and adds the row that bounds it.
    pub(super) fn load_objective(&mut self) -> Supported<Option<Objective>> {
        let Some(goal) = self.model.objective.take() else { return Ok(None) };
        let stated = Linear::from(&goal.terms[..]).shifted(goal.constant);
        let (stated_terms, _) = self.model.tidy(stated.clone())?;
        let sole_var = (stated_terms.len() == 1).then(|| stated_terms[0].var);
        let shown =
            goal.unfolded.map_or(stated.clone(), |(terms, constant)| Linear::from(&terms[..]).shifted(constant));
        let (mut terms, constant) = self.model.tidy(shown)?;
        let divisor = terms.iter().fold(0, |divisor, term| gcd(divisor, term.coefficient.into())).max(1);
        terms.iter_mut().for_each(|term| term.coefficient /= divisor as i64);
        let (least, most) = self.model.variables.range(&terms);
        if [least, most].iter().any(|end| (divisor * end + constant).abs() > i64::MAX.into()) {
            return Err(too_large("the objective"));
        }
        let var = match terms[..] {
            [Scaled { var, coefficient: 1 }] => var,
            _ => {
                let var = self.model.new_var(least, most)?;
                self.model.linear(stated.shifted(-constant).plus(-divisor, var), Op::Le)?;
                var
            }
        };
        let (scale, offset) = (i128::from(goal.sign) * divisor, i128::from(goal.sign) * constant);
        Ok(Some(Objective { var, terms, sole_var, scale, offset }))
    }
}

#[cfg(test)]
mod tests {
    use impasse_formats::model::{Condition, Constraint, Objective, Op, Sense};

    use crate::load::{Keep, load};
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
            let problem = load(&model, &crate::Options::new(), Keep::CountedVariables, &Watchdog::default()).unwrap();
            unfolded += usize::from(problem.is_some_and(|problem| problem.minimises_sum()));
        }
        assert!(unfolded > 40, "{unfolded}");
    }
}
