//! `circuit`: a permutation with exactly one cycle of more than one node.

use impasse_formats::model::{Op, Term};

use super::lists::positions;
use crate::compile::linear::Linear;
use crate::compile::{Compiled, Compiler};
use crate::propagate::graph::{Connectivity, Subtours, Successors};
use crate::state::{Fact, Var};

/// Beyond this many nodes, a matrix of the arcs takes too much room.
const MAX_SEARCHED: usize = 1 << 13;

impl Compiler<'_> {
    pub(super) fn post_circuit(&mut self, list: &[Term], start: i32, size: Term) -> Compiled {
        let (vars, first_node) = (self.vars(list)?, i64::from(start));
        let nodes = positions(first_node, vars.len());
        let may_name_node =
            |&var: &Var| self.domain(var).0.iter().any(|run| run.min <= nodes.max && nodes.min <= run.max);
        if vars.len() < 2 || !vars.iter().all(may_name_node) {
            self.contradiction();
            return Ok(());
        }
        for &var in &vars {
            self.restrict(var, &[nodes]);
            self.enumerate(var);
        }
        let successors = Successors { vars: vars.as_slice().into(), first_node };
        let required: Vec<Fact> = (0..vars.len()).map(|node| successors.required(node)).collect();
        self.clause(required.iter().copied());
        if size != Term::ANY {
            let size = self.var(size)?;
            self.enforce(size.at_least(2));
            if self.bounds(size).min >= vars.len() as i64 {
                required.iter().for_each(|&fact| self.enforce(fact));
            }
            let count = required.iter().fold(Linear::default(), |count, &fact| count.plus(1, self.indicator(fact)));
            self.linear(count.minus(size), Op::Eq)?;
        }
        self.note_circuit(&vars, first_node);
        self.all_different(&vars)?;
        let has_options = required.iter().any(|&fact| self.simplify(fact) != Fact::TRUE);
        self.post(Subtours::new(successors.clone(), has_options));
        if vars.len() <= MAX_SEARCHED {
            self.post(Connectivity::new(successors));
        }
        Ok(())
    }
}
