//! The `impasse_` predicates on graphs and on weighted automata.

use super::arguments::Arguments;
use super::arguments::Kind::{Bool, Constant, Int};
use super::lowering::Lowering;
use crate::Error;
use crate::model::{Constraint, Graph, Term};

impl Lowering<'_> {
    /// Posts the constraint, if `name` is one of this family. `list` is its first argument.
    pub(super) fn on_graph(&mut self, name: &str, list: &[Term], arguments: &mut Arguments<'_>) -> Result<bool, Error> {
        match name {
            "reachable" => {
                let nodes = &self.array(arguments, Bool)?;
                let ([from, to], start) = &self.edges(arguments, list, nodes)?;
                let (graph, root) = (Graph { from, to, start: *start }, self.scalar(arguments, Int)?);
                let (directed, tree) = (arguments.flag()?, arguments.flag()?);
                self.post(Constraint::Reachable { nodes, edges: list, graph, root, directed, tree });
            }
            "network_flow" => {
                let balances = &self.array(arguments, Constant)?;
                let ([from, to], start) = &self.edges(arguments, list, balances)?;
                self.post(Constraint::NetworkFlow { flows: list, graph: Graph { from, to, start: *start }, balances });
            }
            "cost_regular" => {
                let cells = self.array(arguments, Constant)?;
                arguments.ensure(cells.len().is_multiple_of(4), "has an incomplete transition")?;
                let transitions = self.builder.table(4, &cells);
                let is_deterministic = self.builder.model().table(transitions).is_deterministic();
                arguments.ensure(is_deterministic, "has two transitions with the same state and value")?;
                let (start, finals) = (self.scalar(arguments, Constant)?, &self.array(arguments, Constant)?);
                let cost = self.scalar(arguments, Int)?;
                self.post(Constraint::CostRegular { list, transitions, start, finals, cost });
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// The tails and the heads of `edges`, and the number of the first of `nodes`.
    fn edges(
        &mut self,
        arguments: &mut Arguments<'_>,
        edges: &[Term],
        nodes: &[Term],
    ) -> Result<([Vec<Term>; 2], i32), Error> {
        let ends = [self.array_like(arguments, Constant, edges)?, self.array_like(arguments, Constant, edges)?];
        let start = arguments.start()?;
        let numbers = i64::from(start)..i64::from(start) + nodes.len() as i64;
        let is_node = |&end: &Term| self.builder.model().int(end).is_some_and(|end| numbers.contains(&end));
        arguments.ensure(ends.iter().flatten().all(is_node), "has an edge that ends at no node")?;
        Ok((ends, start))
    }
}
