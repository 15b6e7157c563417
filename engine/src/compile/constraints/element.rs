//! `element` in all its forms, and `minimumArg` and `maximumArg`, which look an extreme up.

use impasse_formats::model::{Condition, Op, Rank, Term};
use rustc_hash::FxHashSet;

use super::lists::positions;
use crate::compile::faces::Coded;
use crate::compile::linear::Linear;
use crate::compile::variables::runs_of;
use crate::compile::{Compiled, Compiler};
use crate::propagate::element::Element;
use crate::state::{Cmp, Fact, VALUE_LIMIT, Var};

/// Up to this span the variables of a lookup are enumerated, so that holes pass through it.
const MAX_CHANNELLED: u64 = 1 << 10;

/// A term that picks a position, and the number of the first position.
type Subscript = (Term, i32);

impl Compiler<'_> {
    pub(super) fn post_element(
        &mut self,
        list: &[Term],
        index: Subscript,
        rank: Rank,
        condition: Condition,
    ) -> Compiled {
        if index.0 == Term::ANY {
            return self.post_membership(list, condition);
        }
        let (index, start) = (self.subscript_var(index, list.len())?, index.1.into());
        if rank != Rank::Any {
            let meets = self.meeting_facts(list, condition)?;
            self.post_rank(&meets, index, start, rank);
        }
        self.post_entry_meets(list, index, start, condition)
    }

    pub(super) fn post_matrix_element(
        &mut self,
        cells: &[Term],
        width: usize,
        [row, column]: [Subscript; 2],
        condition: Condition,
    ) -> Compiled {
        let (row_var, column_var) = (self.subscript_var(row, cells.len() / width)?, self.subscript_var(column, width)?);
        let constants = self.all_constants(cells);
        let is_constant = constants.is_some();
        let (third, values): (Coded, Vec<i64>) = match constants {
            Some(values) => (self.constant_result(&values, condition)?, values),
            None => {
                let index = self.new_var(0, cells.len() as i64 - 1)?;
                (index.into(), (0..cells.len() as i64).collect())
            }
        };
        let tuple = |(at, value): (usize, i64)| {
            [i64::from(row.1) + (at / width) as i64, i64::from(column.1) + (at % width) as i64, value]
        };
        let rows = self.rows(3, values.into_iter().enumerate().flat_map(tuple).collect());
        self.table(&[row_var.into(), column_var.into(), third], rows, true)?;
        if is_constant { Ok(()) } else { self.post_entry_meets(cells, third.var, 0, condition) }
    }

    /// Posts `minimumArg` or `maximumArg`, as `op` says.
    pub(super) fn post_extreme_position(
        &mut self,
        op: Op,
        list: &[Term],
        (start, rank): (i32, Rank),
        condition: Condition,
    ) -> Compiled {
        let (vars, positions) = (self.vars(list)?, positions(start.into(), list.len()));
        let (extreme, index) =
            (self.apply(op, &vars, None)?, self.result_var(condition, positions.min, positions.max)?);
        if rank != Rank::Any {
            let order = if op == Op::Max { Op::Ge } else { Op::Le };
            let reaches = vars.iter().map(|&var| self.linear_fact(Linear::from(var).minus(extreme), order, None));
            let reaches = reaches.collect::<Compiled<Vec<_>>>()?;
            self.post_rank(&reaches, index, positions.min, rank);
        }
        self.post_lookup(&vars, index, positions.min, extreme)
    }

    /// Posts `result = list[index − start]`, where `index` takes only positions of the list.
    pub fn post_lookup(&mut self, list: &[Var], index: Var, start: i64, result: Var) -> Compiled {
        if let Some(position) = self.fixed_value(index) {
            // The index is out of range only if the problem is already known to be unsatisfiable.
            let chosen = position.checked_sub(start).and_then(|offset| list.get(usize::try_from(offset).ok()?));
            return chosen.map_or(Ok(()), |&chosen| self.linear(Linear::from(chosen).minus(result), Op::Eq));
        }
        let (bounds, positions) = (self.bounds(index), positions(start, list.len()));
        if bounds.min < positions.min || bounds.max > positions.max {
            self.contradiction();
            return Ok(());
        }
        self.enumerate(index);
        if list.iter().chain([&result]).all(|&var| self.likely_frame(var).span() <= MAX_CHANNELLED) {
            list.iter().chain([&result]).for_each(|&var| _ = self.enumerate(var));
        }
        self.post(Element::new(list, index, start, result));
        Ok(())
    }

    fn subscript_var(&mut self, (term, start): Subscript, count: usize) -> Compiled<Var> {
        let var = self.var(term)?;
        self.restrict(var, &[positions(start.into(), count)]);
        Ok(var)
    }

    fn post_membership(&mut self, list: &[Term], condition: Condition) -> Compiled {
        if condition.op != Op::Eq || self.is_constant(condition) {
            let meets = self.meeting_facts(list, condition)?;
            self.clause(meets);
        } else if let Some(values) = self.all_constants(list) {
            self.constant_result(&values, condition)?;
        } else {
            let index = self.new_var(0, list.len() as i64 - 1)?;
            self.post_entry_meets(list, index, 0, condition)?;
        }
        Ok(())
    }

    /// Posts that `list[index − start]` meets `condition`.
    fn post_entry_meets(&mut self, list: &[Term], index: Var, start: i64, condition: Condition) -> Compiled {
        if self.is_constant(condition) {
            self.enumerate(index);
            let meets = self.meeting_facts(list, condition)?;
            (start..).zip(meets).for_each(|(position, meets)| self.clause([index.is_not(position), meets]));
            return Ok(());
        }
        if let Some(values) = self.all_constants(list) {
            let result = self.constant_result(&values, condition)?;
            let rows = self.rows(2, (start..).zip(values).flat_map(|(position, value)| [position, value]).collect());
            return self.table(&[index.into(), result], rows, true);
        }
        let vars = self.vars(list)?;
        let ends = vars.iter().map(|&var| self.bounds(var));
        let (min, max) = ends.fold((i64::MAX, i64::MIN), |(min, max), ends| (min.min(ends.min), max.max(ends.max)));
        let result = self.result_var(condition, min, max)?;
        self.post_lookup(&vars, index, start, result)
    }

    /// Posts that `index` is the first, or the last, position whose fact holds.
    fn post_rank(&mut self, holds: &[Fact], index: Var, start: i64, rank: Rank) {
        for (position, &holds) in (start..).zip(holds) {
            self.clause([index.is_not(position), holds]);
            self.clause([!holds, if rank == Rank::First { index.at_most(position) } else { index.at_least(position) }]);
        }
    }

    fn meeting_facts(&mut self, list: &[Term], condition: Condition) -> Compiled<Vec<Fact>> {
        let fact = |&term: &Term| match (self.model.int(term), condition.op, self.model.int(condition.operand)) {
            (Some(value), Op::Eq, Some(wanted)) => Ok(if value == wanted { Fact::TRUE } else { Fact::FALSE }),
            (None, Op::Eq, Some(wanted)) => self.coded(term).map(|face| self.coded_fact(face, Cmp::Eq, wanted)),
            _ => self.var(term).and_then(|var| self.condition_fact(var, condition)),
        };
        list.iter().map(fact).collect()
    }

    fn is_constant(&self, condition: Condition) -> bool {
        let mut is_constant = true;
        self.model.for_each_var(condition.operand, &mut |_| is_constant = false);
        is_constant
    }

    /// The values of `list`, if it has only constants that the engine can hold.
    fn all_constants(&self, list: &[Term]) -> Option<Vec<i64>> {
        list.iter()
            .map(|&term| self.model.int(term).filter(|value| value.unsigned_abs() <= VALUE_LIMIT as u64))
            .collect()
    }

    /// A variable that takes one of `values`, and meets `condition`.
    fn constant_result(&mut self, values: &[i64], condition: Condition) -> Compiled<Coded> {
        // A long list has few distinct values, as a rule, and a set finds them sooner than a sort.
        let runs = runs_of(values.iter().copied().collect::<FxHashSet<i64>>());
        if condition.op == Op::Eq {
            let result = self.coded(condition.operand)?;
            self.restrict(result.var, &self.encode_runs(result.coding, &runs));
            return Ok(result);
        }
        let result = self.new_var_in(&runs);
        self.require_condition(result.into(), condition).map(|()| result.into())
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
