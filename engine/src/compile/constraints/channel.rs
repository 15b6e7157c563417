//! `channel` in its three forms.

use impasse_formats::model::Term;

use super::lists::{positions, unshifted};
use crate::compile::{Compiled, Compiler};
use crate::propagate::sequence::Inverse;
use crate::state::Var;

/// A list, with the number of its first position.
type Numbered<'a> = (&'a [Var], i64);

impl Compiler<'_> {
    pub(super) fn post_channel(&mut self, list: &[Term], start: i32) -> Compiled {
        let vars = self.vars(list)?;
        self.inverse((&vars, start.into()), (&vars, start.into()));
        self.post_hall_sets(&unshifted(&vars), &[], true);
        Ok(())
    }

    pub(super) fn post_channel_pair(&mut self, first: (&[Term], i32), second: (&[Term], i32)) -> Compiled {
        let (first_vars, second_vars) = (self.vars(first.0)?, self.vars(second.0)?);
        let (first, second): (Numbered, Numbered) = ((&first_vars, first.1.into()), (&second_vars, second.1.into()));
        let is_bijection = first_vars.len() == second_vars.len();
        if is_bijection {
            self.inverse(second, first);
        }
        self.inverse(first, second);
        // In a bijection, the channel itself sees to it that each position is taken.
        self.post_hall_sets(&unshifted(&first_vars), &[], is_bijection);
        Ok(())
    }

    pub(super) fn post_channel_value(&mut self, list: &[Term], start: i32, value: Term) -> Compiled {
        let (flags, value) = (self.vars(list)?, self.var(value)?);
        self.restrict(value, &[positions(start.into(), flags.len())]);
        self.enumerate(value);
        (start.into()..).zip(flags).for_each(|(position, flag)| self.equivalent(flag.is(1), value.is(position)));
        Ok(())
    }

    fn inverse(&mut self, sources: Numbered, targets: Numbered) {
        let (list, start) = targets;
        for &var in sources.0 {
            self.restrict(var, &[positions(start, list.len())]);
            self.enumerate(var);
        }
        let inverse = Inverse::new(sources, targets, &mut self.network.layout);
        self.post(inverse);
    }
}
