//! `channel` in its three forms, and `circuit`.

use impasse_formats::model::{Op, Term};

use crate::presolve::lower::Lowering;
use crate::presolve::model::{Global, Linear, Supported, positions};
use crate::state::{Fact, Var};

impl Lowering<'_> {
    pub(super) fn post_channel(&mut self, list: &[Term], start: i32) -> Supported {
        self.post_channel_pair((list, start), (list, start))
    }

    pub(super) fn post_channel_pair(&mut self, first: (&[Term], i32), second: (&[Term], i32)) -> Supported {
        let (first_start, second_start) = (first.1.into(), second.1.into());
        let (first, second) = (self.vars(first.0)?, self.vars(second.0)?);
        self.keep_to_positions(&first, second_start, second.len());
        if first.len() == second.len() {
            self.keep_to_positions(&second, first_start, first.len());
        }
        self.working.global(Global::Inverse { first, first_start, second, second_start });
        Ok(())
    }

    pub(super) fn post_channel_value(&mut self, list: &[Term], start: i32, value: Term) -> Supported {
        let (flags, value) = (self.vars(list)?, self.var(value)?);
        self.working.restrict(value, &[positions(start.into(), flags.len())]);
        self.working.variables.enumerate(value);
        (start.into()..)
            .zip(flags)
            .for_each(|(position, flag)| self.working.equivalent(flag.is(1), value.is(position)));
        Ok(())
    }

    pub(super) fn post_circuit(&mut self, list: &[Term], start: i32, size: Term) -> Supported {
        let (successors, first_node) = (self.vars(list)?, i64::from(start));
        if successors.len() < 2 {
            self.working.contradict();
            return Ok(());
        }
        self.keep_to_positions(&successors, first_node, successors.len());
        if size != Term::ANY {
            let visited: Vec<Fact> = (first_node..).zip(&successors).map(|(node, next)| next.is_not(node)).collect();
            let size = self.var(size)?;
            self.working.enforce(size.at_least(2));
            if self.working.bounds(size).min >= successors.len() as i64 {
                visited.iter().for_each(|&fact| self.working.enforce(fact));
            }
            let add = |count: Linear, &fact: &Fact| count.plus(1, self.working.indicator(fact));
            let count = visited.iter().fold(Linear::default(), add);
            self.working.linear(count.minus(size), Op::Eq)?;
        }
        self.working.global(Global::Circuit { successors, first_node });
        Ok(())
    }

    /// Lets `vars` take only the positions of a list of `count` items that are numbered from `start`.
    pub(super) fn keep_to_positions(&mut self, vars: &[Var], start: i64, count: usize) {
        vars.iter().for_each(|&var| self.working.restrict(var, &[positions(start, count)]));
    }
}
