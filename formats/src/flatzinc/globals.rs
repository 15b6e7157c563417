//! The `impasse_` predicates, which the MiniZinc library declares: each is a whole constraint of the model.
//!
//! FlatZinc arrays are flat and start at 1, so widths and first indices travel as arguments. Files flattened for one
//! release must load in the next: a predicate's name and arguments never change.

use rustc_hash::FxHashMap;

use super::arguments::Arguments;
use super::arguments::Kind::{Bool, Constant, Int};
use super::lowering::Lowering;
use super::program::comparison;
use crate::Error;
use crate::model::{Condition, Constraint, Op, Rank, Term};

fn order(strict: bool) -> Op {
    if strict { Op::Lt } else { Op::Le }
}

impl Lowering<'_> {
    /// Posts the constraint, if it is one of our globals.
    pub(super) fn global(&mut self, arguments: &mut Arguments<'_>) -> Result<bool, Error> {
        if matches!(arguments.name, "all_different_int" | "fzn_all_different_int") {
            let list = &self.array(arguments, Int)?;
            self.post(Constraint::AllDifferent { list, except: &[] });
            return Ok(true);
        }
        let Some(name) = arguments.name.strip_prefix("impasse_") else { return Ok(false) };
        let list = &self.array(arguments, Int)?[..];
        Ok(self.comparing(name, list, arguments)?
            || self.counting(name, list, arguments)?
            || self.connecting(name, list, arguments)?
            || self.on_group(name, list, arguments)?
            || self.on_graph(name, list, arguments)?
            || self.packing(name, list, arguments)?)
    }

    fn comparing(&mut self, name: &str, list: &[Term], arguments: &mut Arguments<'_>) -> Result<bool, Error> {
        match name {
            "all_different" => {
                let except = &self.array(arguments, Constant)?;
                self.post(Constraint::AllDifferent { list, except });
            }
            "all_equal" => self.post(Constraint::AllEqual { list, except: &[] }),
            "ordered" => self.post(Constraint::Ordered { list, lengths: &[], op: order(arguments.flag()?) }),
            "lex" => {
                let (width, op, matrix) = (arguments.width(list)?, order(arguments.flag()?), arguments.flag()?);
                self.post(Constraint::Lex { cells: list, width, op, matrix });
            }
            "precedence" => {
                let values = &self.array(arguments, Constant)?;
                let distinct: rustc_hash::FxHashSet<&Term> = values.iter().collect();
                arguments.ensure(distinct.len() == values.len(), "repeats a value")?;
                self.post(Constraint::Precedence { list, values, covered: false });
            }
            "table" => self.table(list, arguments)?,
            "table_reif" | "table_imp" => self.reified_table(list, name == "table_reif", arguments)?,
            "regular" => self.regular(list, arguments)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn table(&mut self, list: &[Term], arguments: &mut Arguments<'_>) -> Result<(), Error> {
        let key = (arguments.next_address(), list.len());
        let table = if let Some(&table) = self.tables.get(&key) {
            arguments.skip();
            table
        } else {
            let cells = self.array(arguments, Constant)?;
            arguments.ensure(!list.is_empty() && cells.len().is_multiple_of(list.len()), "has an incomplete row")?;
            *self.tables.entry(key).or_insert(self.builder.table(list.len(), &cells))
        };
        self.post(Constraint::Extension { list, table, supports: true });
        Ok(())
    }

    /// With the control as a last column, one table allows the rows or a false control, and one forbids both at once.
    /// Each is one half of the reification, so together they are arc consistent.
    fn reified_table(&mut self, list: &[Term], is_full: bool, arguments: &mut Arguments<'_>) -> Result<(), Error> {
        let cells = self.array(arguments, Constant)?;
        arguments.ensure(!list.is_empty() && cells.len().is_multiple_of(list.len()), "has an incomplete row")?;
        let scope = &[list, &[self.scalar(arguments, Bool)?]].concat();
        let (no, yes) = (self.builder.int(0), self.builder.int(1));
        let rows_with = |control| cells.chunks(list.len()).flat_map(move |row| row.iter().copied().chain([control]));
        let allowed: Vec<Term> = rows_with(yes).chain(list.iter().map(|_| Term::ANY)).chain([no]).collect();
        let converse = is_full.then(|| (rows_with(no).collect(), false));
        for (rows, supports) in [(allowed, true)].into_iter().chain(converse) {
            let table = self.builder.table(scope.len(), &rows);
            self.post(Constraint::Extension { list: scope, table, supports });
        }
        Ok(())
    }

    fn regular(&mut self, list: &[Term], arguments: &mut Arguments<'_>) -> Result<(), Error> {
        let mut cells = self.array(arguments, Constant)?;
        arguments.ensure(cells.len().is_multiple_of(3), "has an incomplete transition")?;
        let (mut start, mut finals) = (self.scalar(arguments, Constant)?, self.array(arguments, Constant)?);
        let mut numbers = FxHashMap::default();
        let ends = cells.chunks_exact_mut(3).flat_map(|row| row.iter_mut().step_by(2));
        for state in std::iter::once(&mut start).chain(ends).chain(&mut finals) {
            let next = numbers.len() as i64;
            *state = self.builder.int(*numbers.entry(*state).or_insert(next));
        }
        let transitions = self.builder.table(3, &cells);
        self.post(Constraint::Regular { list, transitions, start, finals: &finals });
        Ok(())
    }

    fn counting(&mut self, name: &str, list: &[Term], arguments: &mut Arguments<'_>) -> Result<bool, Error> {
        if let Some(op) = name.strip_prefix("count_").and_then(comparison) {
            let (values, operand) = (&self.array(arguments, Int)?, self.scalar(arguments, Int)?);
            self.post(Constraint::Count { list, values, condition: Condition { op, operand } });
            return Ok(true);
        }
        match name {
            "n_values" => {
                let condition = self.equals(arguments, Int)?;
                self.post(Constraint::NValues { list, except: &[], condition });
            }
            "cardinality" => {
                let values = &self.array(arguments, Constant)?;
                let occurs = &self.array_like(arguments, Int, values)?;
                self.post(Constraint::Cardinality { list, values, occurs, closed: arguments.flag()? });
            }
            "cardinality_between" => {
                let values = &self.array(arguments, Constant)?;
                let least = self.array_like(arguments, Constant, values)?;
                let bounds = least.into_iter().zip(self.array_like(arguments, Constant, values)?);
                let occurs: Vec<Term> = bounds.map(|(min, max)| self.builder.call(Op::Range, &[min, max])).collect();
                self.post(Constraint::Cardinality { list, values, occurs: &occurs, closed: arguments.flag()? });
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn connecting(&mut self, name: &str, list: &[Term], arguments: &mut Arguments<'_>) -> Result<bool, Error> {
        match name {
            "minimum" | "maximum" => {
                let condition = self.equals(arguments, Int)?;
                match (list, name) {
                    ([], _) => self.post_false(),
                    (_, "minimum") => self.post(Constraint::Minimum { list, condition }),
                    _ => self.post(Constraint::Maximum { list, condition }),
                }
            }
            "arg_min" | "arg_max" => {
                let (start, rank, condition) = (arguments.start()?, Rank::First, self.equals(arguments, Int)?);
                match (list, name) {
                    ([], _) => self.post_false(),
                    (_, "arg_min") => self.post(Constraint::MinimumArg { list, start, rank, condition }),
                    _ => self.post(Constraint::MaximumArg { list, start, rank, condition }),
                }
            }
            "member" => {
                let condition = self.equals(arguments, Int)?;
                self.post(Constraint::Element { list, start: 0, index: Term::ANY, rank: Rank::Any, condition });
            }
            "element_2d" => {
                let width = arguments.width(list)?;
                let (row_start, row) = (arguments.start()?, self.scalar(arguments, Int)?);
                let (column_start, column) = (arguments.start()?, self.scalar(arguments, Int)?);
                let (cells, condition) = (list, self.equals(arguments, Int)?);
                self.post(Constraint::ElementMatrix { cells, width, row_start, row, column_start, column, condition });
            }
            "inverse" => {
                let (first_start, second) = (arguments.start()?, &self.array_like(arguments, Int, list)?);
                self.post(Constraint::ChannelPair {
                    first: list,
                    first_start,
                    second,
                    second_start: arguments.start()?,
                });
            }
            "self_inverse" => self.post(Constraint::Channel { list, start: arguments.start()? }),
            "circuit" => self.post(Constraint::Circuit { list, start: arguments.start()?, size: Term::ANY }),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Reads the presences and the lengths of some tasks. The model has an absent task as one of length 0.
    fn optional_lengths(&mut self, origins: &[Term], arguments: &mut Arguments<'_>) -> Result<Vec<Term>, Error> {
        let (presences, lengths) =
            (self.array_like(arguments, Bool, origins)?, self.array_like(arguments, Int, origins)?);
        let product = |(presence, length)| self.builder.call(Op::Mul, &[presence, length]);
        Ok(presences.into_iter().zip(lengths).map(product).collect())
    }

    fn packing(&mut self, name: &str, list: &[Term], arguments: &mut Arguments<'_>) -> Result<bool, Error> {
        match name {
            "no_overlap" => {
                let (lengths, dimensions) = (&self.array_like(arguments, Int, list)?, arguments.width(list)?);
                self.post(Constraint::NoOverlap {
                    origins: list,
                    lengths,
                    dimensions,
                    zero_ignored: arguments.flag()?,
                });
            }
            "cumulative" => {
                let (lengths, heights) =
                    (&self.array_like(arguments, Int, list)?, &self.array_like(arguments, Int, list)?);
                let condition = Condition { op: Op::Le, operand: self.scalar(arguments, Int)? };
                self.post(Constraint::Cumulative { origins: list, lengths, ends: &[], heights, condition });
            }
            "optional_disjunctive" => {
                let lengths = &self.optional_lengths(list, arguments)?;
                self.post(Constraint::NoOverlap { origins: list, lengths, dimensions: 1, zero_ignored: true });
            }
            "optional_cumulative" => {
                let (lengths, heights) =
                    (&self.optional_lengths(list, arguments)?, &self.array_like(arguments, Int, list)?);
                let condition = Condition { op: Op::Le, operand: self.scalar(arguments, Int)? };
                self.post(Constraint::Cumulative { origins: list, lengths, ends: &[], heights, condition });
            }
            "bin_packing" => {
                let sizes = &self.array_like(arguments, Constant, list)?;
                let condition = Condition { op: Op::Le, operand: self.scalar(arguments, Int)? };
                self.post(Constraint::BinPacking { list, sizes, condition });
            }
            "bin_loads" => {
                let (sizes, loads) = (&self.array_like(arguments, Constant, list)?, &self.array(arguments, Int)?);
                self.post(Constraint::BinLoads {
                    list,
                    sizes,
                    loads,
                    start: arguments.start()?,
                    exact: arguments.flag()?,
                });
            }
            "knapsack" => {
                let (weights, weight) = (&self.array_like(arguments, Constant, list)?, self.equals(arguments, Int)?);
                let (profits, profit) = (&self.array_like(arguments, Constant, list)?, self.equals(arguments, Int)?);
                self.post(Constraint::Knapsack { list, weights, weight, profits, profit });
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}
