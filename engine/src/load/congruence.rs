//! What a linear equality says modulo the steps of its terms: a sum of seven odd numbers is odd.
//!
//! Bounds cannot see this, and whatever depends on the sum would otherwise be bounded as if it could be even.

use impasse_formats::model::Run;

use super::Loader;
use crate::presolve::model::runs_of;
use crate::propagate::integers::gcd;
use crate::propagate::linear::Scaled;

impl Loader<'_> {
    /// Removes the values that leave `Σ terms = bound` a remainder which no steps of the other terms can make up.
    pub(super) fn sift_remainders(&mut self, terms: &[Scaled], bound: i128) {
        let steps: Vec<i128> = terms.iter().map(|&term| self.step_of(term)).collect();
        let mut later = vec![0; steps.len() + 1];
        (0..steps.len()).rev().for_each(|at| later[at] = gcd(later[at + 1], steps[at]));
        let leasts: Vec<i64> = terms.iter().map(|term| self.model.bounds(term.var).min).collect();
        let at_leasts =
            terms.iter().zip(&leasts).map(|(term, &least)| i128::from(term.coefficient) * i128::from(least));
        let missing = bound - at_leasts.sum::<i128>();

        let mut earlier = 0;
        for (at, &Scaled { var, coefficient }) in terms.iter().enumerate() {
            let modulus = gcd(earlier, later[at + 1]);
            if modulus > 1 && self.model.bounds(var).span() <= self.network.tuning.most_sifted_span {
                let fits =
                    |value: &i64| (missing - i128::from(coefficient) * i128::from(value - leasts[at])) % modulus == 0;
                self.model.restrict(var, &runs_of(self.model.domain(var).values().filter(fits)));
            }
            earlier = gcd(earlier, steps[at]);
        }
    }

    /// The greatest number that divides the difference of any two values of `term`.
    fn step_of(&self, Scaled { var, coefficient }: Scaled) -> i128 {
        let (runs, least) = (self.model.domain(var).0, self.model.bounds(var).min);
        let widen = |step, run: &Run| (run.min == run.max).then(|| gcd(step, run.min.abs_diff(least).into()));
        i128::from(coefficient).abs() * runs.iter().try_fold(0, widen).unwrap_or(1)
    }
}

#[cfg(test)]
mod tests {
    use impasse_formats::model::{Condition, Constraint, Op, Term};

    use crate::Options;
    use crate::testing::{Sample, check_search, root_bounds};

    fn post_equality(sample: &mut Sample, coefficients: &[Term], operand: Term, count: usize) {
        let list = &sample.vars.clone()[..count];
        sample.post(Constraint::Sum { list, coefficients, condition: Condition { op: Op::Eq, operand } });
    }

    #[test]
    fn seven_signs_add_up_to_an_odd_number() {
        let mut sample = Sample::new(0);
        (0..7).for_each(|_| _ = sample.var_of([-1, 1]));
        let (ones, total) = (sample.constants(&[1; 7]), sample.interval(0, 4));
        post_equality(&mut sample, &ones, total, 7);
        assert_eq!(root_bounds(sample).unwrap()[7], (1, 3));
    }

    #[test]
    fn sifting_loses_no_solution() {
        for seed in 0..300 {
            let mut sample = Sample::new(seed);
            for _ in 0..5 {
                let (least, step) = (sample.rng.i64(-5..=2), sample.pick(&[1, 2, 2, 3, 4, 6]));
                sample.var_of((0..3).map(|count| least + count * step));
            }
            let coefficients = [(); 5].map(|()| sample.pick(&[-6, -2, -1, 1, 2, 3, 6]));
            let (coefficients, total) = (sample.constants(&coefficients), sample.term(-6, 6));
            post_equality(&mut sample, &coefficients, total, 5);
            check_search(&sample.finish(), &Options::new(), &format!("seed {seed}"));
        }
    }
}
