//! Channels, circuits and the lexicographic order.

use impasse_formats::model::Op;

use super::Loader;
use super::lists::unshifted;
use crate::presolve::model::{Linear, Supported};
use crate::propagate::graph::{Connectivity, Subtours, Successors};
use crate::propagate::sequence::{Inverse, Lex};
use crate::state::{Fact, Var};

/// A list, with the number of its first position.
type Numbered<'a> = (&'a [Var], i64);

impl Loader<'_> {
    pub(super) fn load_inverse(&mut self, first: Numbered, second: Numbered) {
        let is_bijection = first.0.len() == second.0.len();
        if is_bijection && first != second {
            self.post_inverse(second, first);
        }
        self.post_inverse(first, second);
        // In a bijection, the channel itself sees to it that each position is taken.
        self.post_hall_sets(&unshifted(first.0), &[], is_bijection);
    }

    fn post_inverse(&mut self, sources: Numbered, targets: Numbered) {
        sources.0.iter().for_each(|&var| _ = self.model.variables.enumerate(var));
        let inverse = Inverse::new(sources, targets, &mut self.network.layout);
        self.post(inverse);
    }

    pub(super) fn load_circuit(&mut self, vars: &[Var], first_node: i64) {
        vars.iter().for_each(|&var| _ = self.model.variables.enumerate(var));
        let successors = Successors { vars: vars.into(), first_node };
        let required: Vec<Fact> = (0..vars.len()).map(|node| successors.required(node)).collect();
        self.model.clause(required.iter().copied());
        self.all_different(vars);
        let has_options = required.iter().any(|&fact| self.model.simplify(fact) != Fact::TRUE);
        self.post(Subtours::new(successors.clone(), has_options));
        if vars.len() <= self.network.tuning.most_searched_nodes {
            self.post(Connectivity::new(successors));
        }
    }

    pub(super) fn load_lex(&mut self, pairs: &[(Var, Var)], is_strict: bool) -> Supported {
        let pairs: Vec<(Var, Var)> = pairs.iter().copied().filter(|(x, y)| x != y).collect();
        match pairs[..] {
            [] if is_strict => self.model.contradict(),
            [] => {}
            [(x, y)] => self.model.linear(Linear::from(x).minus(y), if is_strict { Op::Lt } else { Op::Le })?,
            _ => {
                let lex = Lex::new(&pairs, is_strict, &mut self.network.layout);
                self.post(lex);
            }
        }
        Ok(())
    }
}
