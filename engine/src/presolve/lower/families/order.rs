//! `allEqual`, `ordered`, `lex` and `precedence`.

use impasse_formats::model::{Domain, Op, Run, Term};

use super::columns;
use crate::presolve::lower::Lowering;
use crate::presolve::model::{Global, Linear, Supported, complement, intersection, runs_of};
use crate::state::{Fact, Var};

impl Lowering<'_> {
    pub(super) fn post_all_equal(&mut self, list: &[Term], except: &[Term]) -> Supported {
        let (vars, except) = (self.vars(list)?, runs_of(self.constants(except)));
        if except.is_empty() {
            return vars
                .iter()
                .skip(1)
                .try_for_each(|&var| self.working.linear(Linear::from(var).minus(vars[0]), Op::Eq));
        }
        let candidates =
            intersection(&self.working.variables.union(vars.iter().map(|&var| var.into())), &complement(&except));
        if candidates.is_empty() {
            return Ok(());
        }
        let common = self.working.new_var_in(&candidates);
        for var in vars {
            if [var, common]
                .iter()
                .all(|&var| self.working.variables.frame(var).span() <= self.tuning.most_exception_span)
            {
                self.working
                    .relation_where(var, common, |value, common| value == common || Domain(&except).contains(value));
            } else {
                let is_exception = self.working.member(var, &except, None);
                let is_common = self.working.linear_fact(Linear::from(var).minus(common), Op::Eq, None)?;
                self.working.clause([is_exception, is_common]);
            }
        }
        Ok(())
    }

    pub(super) fn post_ordered(&mut self, list: &[Term], lengths: &[Term], op: Op) -> Supported {
        list.iter().chain(lengths).try_for_each(|&term| self.require_defined(term))?;
        if let &[only] = list {
            // It is compared with nothing, but a value too large to compute must still be refused.
            self.linear_of(only)?;
        }
        for (position, pair) in list.windows(2).enumerate() {
            let mut difference = self.difference(pair[0], pair[1])?;
            if let Some(&length) = lengths.get(position) {
                self.accumulate(&mut difference, 1, length)?;
            }
            self.working.linear(difference, op)?;
        }
        Ok(())
    }

    pub(super) fn post_lex(&mut self, cells: &[Term], width: usize, op: Op, matrix: bool) -> Supported {
        let cells = self.vars(cells)?;
        self.lex_chain(cells.chunks(width).map(<[Var]>::to_vec).collect(), op);
        if matrix {
            self.lex_chain(columns(&cells, width).collect(), op);
        }
        Ok(())
    }

    fn lex_chain(&mut self, mut rows: Vec<Vec<Var>>, op: Op) {
        if matches!(op, Op::Ge | Op::Gt) {
            rows.reverse();
        }
        for pair in rows.windows(2) {
            let pairs = pair[0].iter().copied().zip(pair[1].iter().copied()).collect();
            self.working.global(Global::Lex { pairs, is_strict: matches!(op, Op::Lt | Op::Gt) });
        }
    }

    /// After Gange and Stuckey: a new variable says how many of `values` have occurred up to each position.
    pub(super) fn post_precedence(&mut self, list: &[Term], values: &[Term], covered: bool) -> Supported {
        let (vars, values) = (self.vars(list)?, self.constants(values));
        let is_ascending = values.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]));
        let (mut before, mut unreachable) = (Var::ZERO, (usize::MAX, Vec::new()));
        for var in vars {
            let known = self.working.bounds(before).max as usize;
            let reach =
                known + usize::from(values.get(known).is_some_and(|&next| self.working.domain(var).contains(next)));
            if unreachable.0 != reach {
                unreachable = (reach, complement(&runs_of(values[reach..].iter().copied())));
            }
            self.working.restrict(var, &unreachable.1);
            let after = self.working.new_var(0, reach as i64)?;
            self.working.linear(Linear::from(before).minus(after), Op::Le)?;
            self.working.linear(Linear::from(after).minus(before).shifted(-1), Op::Le)?;
            for (rank, &value) in values[..reach].iter().enumerate() {
                let count = rank as i64 + 1;
                let is_reached: Fact = if is_ascending && self.working.bounds(var).max <= values[reach - 1] {
                    self.working.member(var, &[Run { min: value, max: i64::MAX }], None)
                } else if values.len() <= self.tuning.most_flagged_tails {
                    self.working.member(var, &runs_of(values[rank..].iter().copied()), None)
                } else {
                    var.is(value)
                };
                self.working.clause([!is_reached, after.at_least(count)]);
                self.working.clause([!after.at_least(count), before.at_least(count), var.is(value)]);
            }
            before = after;
        }
        if covered {
            self.working.enforce(before.at_least(values.len() as i64));
        }
        Ok(())
    }
}
