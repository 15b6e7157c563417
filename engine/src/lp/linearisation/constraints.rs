//! The linear side of each kind of constraint.

use impasse_formats::model::Op;

use super::statements::{Circuit, Linearisation, times, truth};
use crate::lp::quantity::Quantity;
use crate::presolve::model::{Constraint, Global};
use crate::propagate::counting::Quota;
use crate::propagate::linear::Scaled;
use crate::state::{Cmp, Fact, View};

impl Linearisation<'_> {
    pub fn add(&mut self, constraint: &Constraint) {
        match *constraint {
            Constraint::Clause(ref facts) => self.add_clause(facts),
            Constraint::AtMostOne(ref facts) => self.at_most(facts.iter().copied().map(truth), 1),
            Constraint::Linear(ref row) => self.state(row.guard, values_of(&row.terms), row.sides()),
            Constraint::Equal { holds, x, y, offset } => self.add_equal(holds, x, y, offset),
            Constraint::Relation { vars, relation } => self.add_relation(vars, relation),
            Constraint::Table { ref columns, rows, supports: true } => self.add_table(columns, rows),
            Constraint::Global(ref global) => self.add_global(global),
            _ => {}
        }
    }

    fn add_global(&mut self, global: &Global) {
        match *global {
            Global::WideSum { guard, ref sum, op: op @ (Op::Le | Op::Eq) } => {
                self.state(guard, values_of(&sum.terms), [(op == Op::Eq).then_some(sum.bound), Some(sum.bound)]);
            }
            Global::Member { holds, var, ref runs } => self.add_member(holds, var, runs),
            Global::Ranked { rank, value, list } => self.add_ranks(rank, value, list),
            Global::Function { op, ref operands, result } => self.add_function(op, operands, result),
            Global::Extremum { op, ref vars, result } => self.add_extremum(op, vars, result),
            Global::Element { ref list, index, result } => self.add_element(list, index, result),
            Global::Automaton { ref letters, transitions, start, ref finals } => {
                self.add_automaton(letters, transitions, start, finals);
            }
            Global::AllDifferent { ref terms, ref except } => self.add_all_different(terms, except),
            Global::Inverse { ref first, first_start, ref second, second_start } => {
                self.add_inverse((first, first_start), (second, second_start));
            }
            Global::Count { ref facts, quota } => self.weigh(facts.iter().map(|&fact| (1, fact)), quota),
            Global::Occurrences { ref vars, ref quotas } => {
                quotas.iter().for_each(|&(value, quota)| self.weigh(vars.iter().map(|var| (1, var.is(value))), quota));
            }
            Global::NValues { ref vars, ref except, result } => self.add_n_values(vars, except, result),
            Global::BinPacking { ref items, ref loads, first_bin } => {
                for (bin, &load) in (first_bin..).zip(loads) {
                    let contents = items.iter().map(|item| (item.size, item.bin.is(bin)));
                    self.weigh(contents, Quota { least: load, most: load });
                }
            }
            Global::Circuit { ref successors, first_node } if successors.iter().all(|&var| self.is_narrow(var)) => {
                self.add_all_different(&successors.iter().map(|&var| View::from(var)).collect::<Vec<_>>(), &[]);
                let capacities = self.capacities(successors, first_node);
                self.circuits.push(Circuit { successors: successors.clone(), first_node, capacities });
            }
            _ => {}
        }
    }

    /// A clause by which a 0/1 variable bounds an amount is a big-M row, and needs no column for that bound.
    fn add_clause(&mut self, facts: &[Fact]) {
        if let &[first, second] = facts {
            for (escape, Fact { var, cmp, value }) in [(first, second), (second, first)] {
                let bounds = self.root.bounds(var);
                let sides = match cmp {
                    Cmp::Le => [None, Some(value.into())],
                    Cmp::Ge => [Some(value.into()), None],
                    Cmp::Eq if value == bounds.min => [None, Some(value.into())],
                    _ => continue,
                };
                if self.root.size(escape.var) == 2 && self.root.size(var) > self.tuning.most_lp_order_values {
                    return self.state(!escape, [times(1, var)], sides);
                }
            }
        }
        if !facts.iter().any(|&fact| self.root.holds(fact)) {
            self.at_least(facts.iter().copied().map(truth), 1);
        }
    }

    /// States that the total weight of the facts that hold meets `quota`.
    fn weigh(&mut self, weighted: impl Iterator<Item = (i64, Fact)> + Clone, quota: Quota) {
        let root = self.root;
        let terms =
            weighted.filter(|&(_, fact)| !root.holds(!fact)).map(|(weight, fact)| (weight, Quantity::Truth(fact)));
        if quota.least == quota.most {
            return self.equal(terms.chain([times(-1, quota.most)]), 0);
        }
        self.at_most(terms.clone().chain([times(-1, quota.most)]), 0);
        self.at_least(terms.chain([times(-1, quota.least)]), 0);
    }
}

fn values_of(terms: &[Scaled]) -> impl Iterator<Item = (i64, Quantity)> {
    terms.iter().map(|term| times(term.coefficient, term.var))
}
