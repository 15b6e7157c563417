//! From the presolved working model to the engine's network: one file for each family of constraints.
//!
//! A loader chooses representations and propagators. Where it decomposes a constraint, it adds the parts to the working
//! model, and they are loaded in their turn.

mod all_different;
mod automaton;
mod congruence;
mod costs;
mod counting;
mod cumulative;
mod disequalities;
mod element;
mod energy;
mod functions;
mod given_tables;
mod linear;
mod lists;
mod loader;
mod machine;
mod n_values;
mod no_overlap;
mod objective;
mod packing;
mod pairs;
mod pools;
mod precedences;
mod presolved;
mod problem;
mod routing;
mod schedule;
mod sequences;
mod spelling;
mod subgraphs;
mod tables;
mod tails;
mod tasks;
mod variables;

use std::sync::Arc;

pub use given_tables::GivenTables;
use impasse_formats::model::Model;
pub use objective::Objective;
pub use presolved::Presolved;
pub use problem::Problem;

use self::loader::Loader;
use crate::Options;
pub use crate::presolve::Keep;
pub use crate::presolve::annotations::{Guidance, Stage};
use crate::presolve::model::{Constraint, Global, Origin, Supported, WorkingModel};
use crate::presolve::presolve;
use crate::presolve::routing::Routing;
use crate::propagate::Watchdog;
use crate::propagate::binary::Ranked;
use crate::propagate::distinct::DistinctRows;

/// Presolves and loads `model`, or gives `None` if the watchdog expires first.
pub fn load(model: &Model, options: &Options, keep: Keep, watchdog: &Watchdog) -> Supported<Option<Problem>> {
    let Some((working, _)) = presolve(model, options, keep, watchdog)? else { return Ok(None) };
    let looks = options.presolve.unwrap_or(true) && working.contradiction.is_none();
    let routing = looks.then(|| Routing::recognise(&working, options.tuning.most_routed_nodes, watchdog)).flatten();
    load_with(working, routing, options, watchdog)
}

/// Loads a compacted working model, or gives `None` if the watchdog expires first.
pub fn load_working(working: WorkingModel, options: &Options, watchdog: &Watchdog) -> Supported<Option<Problem>> {
    load_with(working, None, options, watchdog)
}

fn load_with(
    working: WorkingModel,
    routing: Option<Routing>,
    options: &Options,
    watchdog: &Watchdog,
) -> Supported<Option<Problem>> {
    let mut loader = Loader::new(working, options, watchdog);
    loader.routing = routing;
    let loaded = loader.add_energy_bounds().and_then(|()| loader.load_all());
    let problem = loaded.map_err(|error| loader.model.locate(error)).and_then(|()| loader.finish())?;
    Ok((!watchdog.has_expired()).then_some(problem))
}

impl Loader<'_> {
    /// Loads what the model has gained since the last call. Globals and tables go first, since they narrow domains and
    /// settle frames.
    fn load_all(&mut self) -> Supported {
        for step in 0_u32.. {
            if self.model.contradiction.is_some() || (step % 32 == 0 && self.watchdog.has_expired()) {
                break;
            }
            let Some(index) = self.next_due() else {
                if self.post_pairs() || self.post_precedences() {
                    continue;
                }
                break;
            };
            let constraint = self.model.take(index).expect("it is live");
            self.load_constraint(&constraint)?;
            self.model.constraints[index] = self.presolved.is_some().then_some(constraint);
        }
        self.model.origin = Origin::NONE;
        Ok(())
    }

    fn next_due(&mut self) -> Option<usize> {
        let constraints = &self.model.constraints;
        let is_global =
            |constraint: &Constraint| matches!(constraint, Constraint::Global(_) | Constraint::Table { .. });
        [(&mut self.next_global, true), (&mut self.next_simple, false)].into_iter().find_map(|(next, kind)| {
            let is_due =
                |&index: &usize| constraints[index].as_ref().is_some_and(|constraint| is_global(constraint) == kind);
            let due = (*next..constraints.len()).find(is_due);
            *next = due.map_or(constraints.len(), |index| index + 1);
            due
        })
    }

    fn load_constraint(&mut self, constraint: &Constraint) -> Supported {
        match constraint {
            Constraint::Clause(facts) => self.load_clause(facts),
            Constraint::AtMostOne(facts) => self.load_at_most_one(facts),
            Constraint::Linear(row) => self.load_row(row)?,
            Constraint::NotEqual { guard, terms, excluded } => self.load_not_equal(*guard, terms, (*excluded).into()),
            &Constraint::Equal { holds, x, y, offset } => self.post_equal(holds, x, y, offset),
            &Constraint::Relation { vars, relation } => self.load_relation(vars, relation),
            Constraint::Table { columns, rows, supports } => self.load_table(columns, *rows, *supports)?,
            Constraint::Global(global) => self.load_global(global)?,
        }
        Ok(())
    }

    fn load_global(&mut self, global: &Global) -> Supported {
        match *global {
            Global::WideSum { guard, ref sum, op } => self.load_wide_sum(guard, sum, op)?,
            Global::Member { holds, var, ref runs } => self.load_member(holds, var, runs),
            Global::Ranked { rank, value, list } => {
                self.post(Ranked { rank, value, values: Arc::clone(&self.model.tables.ranks[list as usize]) });
            }
            Global::Function { op, ref operands, result } => self.load_function(op, operands, result)?,
            Global::Extremum { op, ref vars, result } => self.load_extremum(op, vars, result)?,
            Global::Element { ref list, index, result } => self.load_element(list, index, result),
            Global::Automaton { ref letters, transitions, start, ref finals } => {
                self.load_automaton(letters, transitions, start, finals)?;
            }
            Global::AllDifferent { ref terms, ref except } => {
                self.distinct(terms.to_vec(), except);
            }
            Global::DistinctRows { ref cells, width, ref except } => {
                self.post(DistinctRows { cells: cells[..].into(), width, except: except[..].into() });
            }
            Global::Inverse { ref first, first_start, ref second, second_start } => {
                self.load_inverse((first, first_start), (second, second_start));
            }
            Global::Lex { ref pairs, is_strict } => self.load_lex(pairs, is_strict)?,
            Global::Count { ref facts, quota } => self.count_within(facts, quota),
            Global::Occurrences { ref vars, ref quotas } => self.load_occurrences(vars, quotas)?,
            Global::NValues { ref vars, ref except, result } => self.load_n_values(vars, except, result),
            Global::NotAllEqual { ref vars } => self.load_not_all_equal(vars),
            Global::Circuit { ref successors, first_node } => self.load_circuit(successors, first_node),
            Global::NoOverlap { ref sides, dimensions: 1, zero_ignored, ref setups, is_implied } => {
                self.load_machine(sides, zero_ignored, setups.as_deref(), is_implied)?;
            }
            Global::NoOverlap { ref sides, dimensions, zero_ignored, .. } => {
                self.load_boxes(sides, dimensions, zero_ignored)?;
            }
            Global::Cumulative { ref demands, limit } => self.load_cumulative(demands, limit)?,
            Global::BinPacking { ref items, ref loads, first_bin } => self.load_bin_packing(items, loads, first_bin)?,
            Global::Knapsack { ref items, capacity, demand } => self.load_knapsack(items, capacity, demand),
            Global::Reachable { ref nodes, ref edges, root, is_directed, is_tree } => {
                self.load_reachable(self.graph_of(nodes, edges, is_directed.then_some(root)), is_tree);
            }
            // Its propagator waits for the sums that price it.
            Global::NetworkFlow { .. } => {}
            Global::WeightedPath { ref labels, ref diagram, cost } => self.load_weighted_path(labels, diagram, cost),
        }
        Ok(())
    }
}
