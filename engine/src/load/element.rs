//! A lookup in a list of variables.

use super::Loader;
use crate::propagate::element::Element;
use crate::state::{Var, View};

impl Loader<'_> {
    pub(super) fn load_element(&mut self, list: &[Var], index: View, result: Var) {
        let (variables, most) = (&mut self.model.variables, self.network.tuning.most_lookup_span);
        variables.enumerate(index.var);
        if let Some(value) = variables.fixed_value(result) {
            let positions = (-index.offset..).zip(list);
            return positions
                .for_each(|(position, entry)| self.model.clause([index.var.is_not(position), entry.is(value)]));
        }
        if list.iter().chain([&result]).all(|&var| variables.frame(var).span() <= most) {
            list.iter().chain([&result]).for_each(|&var| _ = variables.enumerate(var));
        }
        self.post(Element::new(list, index.var, -index.offset, result));
    }
}

#[cfg(test)]
mod tests {
    use impasse_formats::model::{Condition, Constraint, Op, Rank, Term};

    use crate::testing::{Consistency, Sample, check_propagation};
    use crate::{Model, Options, Search, Solver, Status, ValueOrder, VarOrder};

    const RANKS: [Rank; 3] = [Rank::Any, Rank::First, Rank::Last];

    #[test]
    fn every_form_keeps_its_meaning() {
        check_propagation(1500, |sample| {
            let count = sample.rng.usize(1..=4);
            let list = &if sample.rng.u8(..3) == 0 { sample.ints(count, -1, 2) } else { sample.terms(count, -1, 1) };
            let (start, rank, condition) = (sample.rng.i32(-1..=1), sample.pick(&RANKS), sample.condition(-1, 2));
            let constraint = match sample.rng.u8(..7) {
                0 => Constraint::MinimumArg { list, start, rank, condition },
                1 => Constraint::MaximumArg { list, start, rank, condition },
                2 => Constraint::Element { list, start, index: Term::ANY, rank, condition },
                3 => {
                    let (width, row, column) = (2 - count % 2, sample.term(-1, 2), sample.term(0, 2));
                    Constraint::ElementMatrix {
                        cells: list,
                        width,
                        row_start: start,
                        row,
                        column_start: 0,
                        column,
                        condition,
                    }
                }
                _ => Constraint::Element { list, start, index: sample.term(-1, 3), rank, condition },
            };
            sample.post(constraint);
            Consistency::Checking
        });
    }

    #[test]
    fn lookups_on_distinct_variables_are_domain_consistent() {
        check_propagation(300, |sample| {
            let list = &if sample.rng.u8(..3) == 0 { sample.ints(4, -2, 2) } else { sample.vars(4, -1, 1) };
            let operand = if sample.rng.u8(..4) == 0 { sample.int(1) } else { sample.var(-2, 2) };
            let (condition, row) = (Condition { op: Op::Eq, operand }, sample.var(-1, 3));
            let constraint = if sample.rng.bool() {
                Constraint::Element { list, start: 0, index: row, rank: Rank::Any, condition }
            } else {
                let column = sample.var(0, 2);
                Constraint::ElementMatrix {
                    cells: list,
                    width: 2,
                    row_start: 0,
                    row,
                    column_start: 1,
                    column,
                    condition,
                }
            };
            sample.post(constraint);
            Consistency::Domain
        });
    }

    /// Under `x = 0`, a product creeps towards the factors of a prime, and the engine finds the cycle `y = x < y`.
    #[test]
    fn a_cycle_through_a_lookup_depends_on_its_index() {
        const PRIME: i64 = 1_500_007;
        let mut sample = Sample::new(0);
        let [x, y, z, p, q, product] =
            [(0, 1), (0, 5), (0, 5), (2, PRIME), (2, PRIME), (4, PRIME)].map(|(min, max)| sample.interval(min, max));
        let [zero, one, prime] = [0, 1, PRIME].map(|value| sample.int(value));
        let condition = Condition { op: Op::Eq, operand: x };
        sample.post(Constraint::Element { list: &[y, z], start: 0, index: x, rank: Rank::Any, condition });
        sample.post(Constraint::Lex { cells: &[x, one, y, zero], width: 2, op: Op::Le, matrix: false });
        let factors = sample.builder.call(Op::Mul, &[p, q]);
        sample.post_call(Op::Eq, &[product, factors]);
        let cases = [sample.builder.call(Op::Eq, &[x, one]), sample.builder.call(Op::Ge, &[product, prime])];
        sample.post_call(Op::Or, &cases);
        let options =
            Options::default().threads(1).search(Search::Cdcl).var_order(VarOrder::Input).value_order(ValueOrder::Min);
        let outcome = Solver::new(&Model::from_flat(sample.finish())).options(options).solve().unwrap();
        assert_eq!(outcome.status, Status::Satisfiable);
    }

    #[test]
    fn lookups_on_wide_variables_keep_their_meaning() {
        check_propagation(100, |sample| {
            let scale = sample.pick(&[40, 3000, 1 << 60]);
            let mut spread = |_| {
                let values: Vec<i64> = (0..3).map(|_| sample.rng.i64(-2..=2) * scale).collect();
                sample.var_of(values)
            };
            let vars: Vec<Term> = (0..4).map(&mut spread).collect();
            let (index, condition) =
                (sample.var(0, 3), Condition { op: sample.pick(&[Op::Eq, Op::Lt]), operand: vars[3] });
            sample.post(Constraint::Element { list: &vars[..3], start: 0, index, rank: Rank::Any, condition });
            Consistency::Checking
        });
    }
}
