//! The places in a constraint that hold a variable, and what each can hold instead.

use std::sync::Arc;

use super::constraint::{Constraint, Demand, Global, Interval, Row};
use super::linear::Comparison;
use super::tables::Coded;
use crate::propagate::counting::Quota;
use crate::propagate::linear::Scaled;
use crate::propagate::packing::{Item, KnapsackItem};
use crate::propagate::subgraph::Edge;
use crate::state::{Fact, Var, View};

/// What may stand in the place of a variable. Each admits less than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Usage {
    /// It occurs nowhere.
    Unused,
    /// In a fact: any view, or for a Boolean variable another fact.
    Literal,
    /// In a sum: any view.
    Linear,
    /// A variable plus a constant.
    Shifted,
    /// Another variable.
    Plain,
    /// Nothing.
    Pinned,
}

/// New contents for each kind of slot.
pub(super) trait Mapping {
    fn fact(&self, fact: Fact) -> Fact;
    fn view(&self, view: View) -> View;
    fn var(&self, var: Var) -> Var;
}

struct Reader<F>(F);

impl<F: FnMut(Var, Usage)> Reader<F> {
    fn literal(&mut self, fact: &Fact) {
        self.0(fact.var, Usage::Literal);
    }

    fn guard(&mut self, fact: &Fact) {
        if *fact != Fact::TRUE {
            self.literal(fact);
        }
    }

    fn shifted(&mut self, view: &View) {
        self.0(view.var, Usage::Shifted);
    }

    fn plain(&mut self, var: &Var) {
        self.0(*var, Usage::Plain);
    }

    fn pinned(&mut self, var: &Var) {
        self.0(*var, Usage::Pinned);
    }
}

struct Writer<'a, M>(&'a M);

impl<M: Mapping> Writer<'_, M> {
    fn literal(&mut self, fact: &mut Fact) {
        *fact = self.0.fact(*fact);
    }

    fn guard(&mut self, fact: &mut Fact) {
        self.literal(fact);
    }

    fn shifted(&mut self, view: &mut View) {
        *view = self.0.view(*view);
    }

    fn plain(&mut self, var: &mut Var) {
        *var = self.0.var(*var);
    }

    fn pinned(&mut self, var: &mut Var) {
        self.plain(var);
    }
}

/// Shows each slot of a global, shared or mutable, to a [`Reader`] or a [`Writer`].
macro_rules! visit_slots {
    ($global:expr, $to:ident) => {{
        macro_rules! plain {
            ($vars:expr) => {
                for var in $vars {
                    $to.plain(var);
                }
            };
        }
        macro_rules! interval {
            ($interval:expr) => {
                let Interval { start, length, end, presence } = $interval;
                $to.guard(presence);
                plain!([start, length].into_iter().chain(end));
            };
        }
        match $global {
            Global::WideSum { guard, sum: Comparison { terms, .. }, .. } => {
                $to.literal(guard);
                for Scaled { var, .. } in terms {
                    $to.pinned(var);
                }
            }
            Global::Member { holds, var, .. } => {
                $to.literal(holds);
                $to.plain(var);
            }
            Global::Ranked { rank, value, .. } => plain!([rank, value]),
            Global::Function { operands: vars, result, .. }
            | Global::Extremum { vars, result, .. }
            | Global::NValues { vars, result, .. } => plain!([result].into_iter().chain(vars)),
            Global::Element { list, index, result } => {
                $to.shifted(index);
                plain!([result].into_iter().chain(list));
            }
            Global::Automaton { letters, .. } => {
                for Coded { code, .. } in letters {
                    $to.shifted(code);
                }
            }
            Global::AllDifferent { terms, .. } => {
                for term in terms {
                    $to.shifted(term);
                }
            }
            Global::DistinctRows { cells: vars, .. }
            | Global::NotAllEqual { vars }
            | Global::Circuit { successors: vars, .. } => plain!(vars),
            Global::Inverse { first, second, .. } => {
                plain!(first);
                plain!(second);
            }
            Global::Lex { pairs, .. } => {
                for (first, second) in pairs {
                    plain!([first, second]);
                }
            }
            Global::Count { facts, quota: Quota { least, most } } => {
                for fact in facts {
                    $to.literal(fact);
                }
                plain!([least, most]);
            }
            Global::Occurrences { vars, quotas } => {
                plain!(vars);
                for (_, Quota { least, most }) in quotas {
                    plain!([least, most]);
                }
            }
            Global::NoOverlap { sides, .. } => {
                for side in sides {
                    interval!(side);
                }
            }
            Global::Cumulative { demands, limit } => {
                for Demand { interval, height } in demands {
                    interval!(interval);
                    $to.plain(height);
                }
                $to.plain(limit);
            }
            Global::BinPacking { items, loads, .. } => {
                for Item { bin, .. } in items {
                    $to.plain(bin);
                }
                plain!(loads);
            }
            Global::Reachable { nodes, edges, root, .. } => {
                for node in nodes {
                    $to.literal(node);
                }
                for Edge { chosen, .. } in edges {
                    $to.literal(chosen);
                }
                $to.shifted(root);
            }
            Global::NetworkFlow { flows, .. } => plain!(flows),
            Global::WeightedPath { labels, cost, .. } => {
                for label in labels {
                    $to.literal(label);
                }
                $to.plain(cost);
            }
            Global::Knapsack { items, .. } => {
                for KnapsackItem { var, .. } in items {
                    $to.pinned(var);
                }
            }
        }
    }};
}

impl Constraint {
    /// Calls `visit` on each occurrence of a variable. A guard that always holds is none.
    #[inline]
    pub fn for_each_var(&self, mut visit: impl FnMut(Var, Usage)) {
        match self {
            Constraint::Clause(facts) | Constraint::AtMostOne(facts) => {
                facts.iter().for_each(|fact| visit(fact.var, Usage::Literal));
            }
            Constraint::Linear(Row { guard, terms, .. }) | Constraint::NotEqual { guard, terms, .. } => {
                if *guard != Fact::TRUE {
                    visit(guard.var, Usage::Literal);
                }
                terms.iter().for_each(|term| visit(term.var, Usage::Linear));
            }
            Constraint::Equal { holds, x, y, .. } => {
                visit(holds.var, Usage::Literal);
                [x, y].into_iter().for_each(|&var| visit(var, Usage::Shifted));
            }
            Constraint::Relation { vars, .. } => vars.iter().for_each(|&var| visit(var, Usage::Pinned)),
            Constraint::Table { columns, .. } => {
                columns.iter().for_each(|column| visit(column.code.var, Usage::Shifted));
            }
            Constraint::Global(global) => {
                let mut reader = Reader(visit);
                visit_slots!(&**global, reader);
            }
        }
    }

    /// The number of its occurrences of variables.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.for_each_var(|_, _| size += 1);
        size
    }

    /// What is left of it when one variable stands in every slot.
    pub fn shape(&self) -> Constraint {
        struct Erasure;
        impl Mapping for Erasure {
            fn fact(&self, fact: Fact) -> Fact {
                Fact { var: Var::ZERO, ..fact }
            }

            fn view(&self, view: View) -> View {
                View { var: Var::ZERO, ..view }
            }

            fn var(&self, _: Var) -> Var {
                Var::ZERO
            }
        }
        let mut shape = self.clone();
        shape.map(&Erasure);
        shape
    }

    /// Maps every slot. The variables of sums and of `Equal` are only renamed, and must keep their order.
    pub(super) fn map(&mut self, mapping: &impl Mapping) {
        let mut writer = Writer(mapping);
        match self {
            Constraint::Clause(facts) | Constraint::AtMostOne(facts) => {
                facts.iter_mut().for_each(|fact| writer.literal(fact));
            }
            Constraint::Linear(Row { guard, terms, .. }) | Constraint::NotEqual { guard, terms, .. } => {
                writer.literal(guard);
                Arc::make_mut(terms).iter_mut().for_each(|term| writer.plain(&mut term.var));
            }
            Constraint::Equal { holds, x, y, .. } => {
                writer.literal(holds);
                [x, y].into_iter().for_each(|var| writer.plain(var));
            }
            Constraint::Relation { vars, .. } => vars.iter_mut().for_each(|var| writer.pinned(var)),
            Constraint::Table { columns, .. } => columns.iter_mut().for_each(|column| writer.shifted(&mut column.code)),
            Constraint::Global(global) => visit_slots!(&mut **global, writer),
        }
    }
}
