//! `element` in all its forms, `minimum` and `maximum`, and `minimumArg` and `maximumArg`, which look an extreme up.

use impasse_formats::model::{Condition, Op, Rank, Term};
use rustc_hash::FxHashSet;

use crate::presolve::lower::Lowering;
use crate::presolve::model::{Coded, Linear, Supported, positions, runs_of};
use crate::state::{Cmp, Fact, VALUE_LIMIT, Var, View};

/// A term that picks a position, and the number of the first position.
type Subscript = (Term, i32);

impl Lowering<'_> {
    pub(super) fn post_element(
        &mut self,
        list: &[Term],
        index: Subscript,
        rank: Rank,
        condition: Condition,
    ) -> Supported {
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
    ) -> Supported {
        let (row_var, column_var) = (self.subscript_var(row, cells.len() / width)?, self.subscript_var(column, width)?);
        let constants = self.all_constants(cells);
        let is_constant = constants.is_some();
        let (third, values): (Coded, Vec<i64>) = match constants {
            Some(values) => (self.constant_result(&values, condition)?, values),
            None => {
                let index = self.working.new_var(0, cells.len() as i64 - 1)?;
                (index.into(), (0..cells.len() as i64).collect())
            }
        };
        let tuple = |(at, value): (usize, i64)| {
            [i64::from(row.1) + (at / width) as i64, i64::from(column.1) + (at % width) as i64, value]
        };
        let rows = self.working.tables.rows(3, values.into_iter().enumerate().flat_map(tuple).collect());
        self.working.table(&[row_var.into(), column_var.into(), third], rows, true);
        if is_constant { Ok(()) } else { self.post_entry_meets(cells, third.code.var, 0, condition) }
    }

    /// Posts `minimumArg` or `maximumArg`, as `op` says.
    pub(super) fn post_extreme_position(
        &mut self,
        op: Op,
        list: &[Term],
        (start, rank): (i32, Rank),
        condition: Condition,
    ) -> Supported {
        let (vars, positions) = (self.vars(list)?, positions(start.into(), list.len()));
        let (extreme, index) =
            (self.working.apply(op, &vars, None)?, self.result_var(condition, positions.min, positions.max)?);
        if rank != Rank::Any {
            let order = if op == Op::Max { Op::Ge } else { Op::Le };
            let reaches =
                vars.iter().map(|&var| self.working.linear_fact(Linear::from(var).minus(extreme), order, None));
            let reaches = reaches.collect::<Supported<Vec<_>>>()?;
            self.post_rank(&reaches, index, positions.min, rank);
        }
        self.working.element(vars, View::shifted(index, -positions.min), extreme)
    }

    /// Posts `minimum` or `maximum`, as `op` says.
    pub(super) fn post_extreme(&mut self, op: Op, list: &[Term], condition: Condition) -> Supported {
        let vars = self.vars(list)?;
        let binds_each = match op {
            Op::Max => matches!(condition.op, Op::Lt | Op::Le),
            _ => matches!(condition.op, Op::Gt | Op::Ge),
        };
        if binds_each {
            return vars.into_iter().try_for_each(|var| self.require_condition(var.into(), condition));
        }
        let target = (condition.op == Op::Eq).then(|| self.var(condition.operand)).transpose()?;
        let extreme = self.working.apply(op, &vars, target)?;
        self.require_condition(extreme.into(), condition)
    }

    fn subscript_var(&mut self, (term, start): Subscript, count: usize) -> Supported<Var> {
        let var = self.var(term)?;
        self.working.restrict(var, &[positions(start.into(), count)]);
        Ok(var)
    }

    fn post_membership(&mut self, list: &[Term], condition: Condition) -> Supported {
        if condition.op != Op::Eq || self.is_constant(condition) {
            let meets = self.meeting_facts(list, condition)?;
            self.working.clause(meets);
        } else if let Some(values) = self.all_constants(list) {
            self.constant_result(&values, condition)?;
        } else {
            let index = self.working.new_var(0, list.len() as i64 - 1)?;
            self.post_entry_meets(list, index, 0, condition)?;
        }
        Ok(())
    }

    /// Posts that `list[index − start]` meets `condition`.
    fn post_entry_meets(&mut self, list: &[Term], index: Var, start: i64, condition: Condition) -> Supported {
        if self.is_constant(condition) && !self.stays_whole(list, condition) {
            self.working.variables.enumerate(index);
            let meets = self.meeting_facts(list, condition)?;
            (start..).zip(meets).for_each(|(position, meets)| self.working.clause([index.is_not(position), meets]));
            return Ok(());
        }
        if let Some(values) = self.all_constants(list) {
            let result = self.constant_result(&values, condition)?;
            let rows = self
                .working
                .tables
                .rows(2, (start..).zip(values).flat_map(|(position, value)| [position, value]).collect());
            self.working.table(&[index.into(), result], rows, true);
            return Ok(());
        }
        let vars = self.vars(list)?;
        let ends = vars.iter().map(|&var| self.working.bounds(var));
        let (min, max) = ends.fold((i64::MAX, i64::MIN), |(min, max), ends| (min.min(ends.min), max.max(ends.max)));
        let result = self.result_var(condition, min, max)?;
        self.working.element(vars, View::shifted(index, -start), result)
    }

    /// Whether a lookup of a constant is left for the loader to spell out. Its clauses would cost every rule a look each,
    /// and on a long list of plain integers no rule gains from them.
    fn stays_whole(&self, list: &[Term], condition: Condition) -> bool {
        const LONG_LIST: usize = 32;
        let is_plain = |term: &Term| {
            let domain = term.as_var().map(|var| self.model.domain(var));
            domain.is_some_and(|domain| domain.0.len() == 1 && (3..=64).contains(&domain.size()))
        };
        condition.op == Op::Eq && list.len() >= LONG_LIST && list.iter().all(is_plain)
    }

    /// Posts that `index` is the first, or the last, position whose fact holds.
    fn post_rank(&mut self, holds: &[Fact], index: Var, start: i64, rank: Rank) {
        for (position, &holds) in (start..).zip(holds) {
            self.working.clause([index.is_not(position), holds]);
            self.working
                .clause([!holds, if rank == Rank::First { index.at_most(position) } else { index.at_least(position) }]);
        }
    }

    fn meeting_facts(&mut self, list: &[Term], condition: Condition) -> Supported<Vec<Fact>> {
        let fact = |&term: &Term| match (self.model.int(term), condition.op, self.model.int(condition.operand)) {
            (Some(value), Op::Eq, Some(wanted)) => Ok(if value == wanted { Fact::TRUE } else { Fact::FALSE }),
            (None, Op::Eq, Some(wanted)) => {
                self.coded(term).map(|coded| self.working.coded_fact(coded, Cmp::Eq, wanted))
            }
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
    fn constant_result(&mut self, values: &[i64], condition: Condition) -> Supported<Coded> {
        // A long list has few distinct values, as a rule, and a set finds them sooner than a sort.
        let runs = runs_of(values.iter().copied().collect::<FxHashSet<i64>>());
        if condition.op == Op::Eq {
            let result = self.coded(condition.operand)?;
            self.working.restrict_coded(result, &runs);
            return Ok(result);
        }
        let result = self.working.new_var_in(&runs);
        self.require_condition(result.into(), condition).map(|()| result.into())
    }
}
