//! From a problem to its linear program.

use super::encoding::Encoding;
use super::expression::Expression;
use super::linearisation::{Circuit, Linearisation, Statement};
use super::program::{Arc, Graph, Program, Row, magnitude, merge_parallel_rows};
use super::quantity::Quantity;
use crate::load::Problem;
use crate::propagate::{Engine, Halt};
use crate::state::{Bounds, Domains, Fact, Mode};

/// What a term takes in all the forms that it has at once.
const BYTES_PER_TERM: usize = 100;
const TICKS_PER_TERM: u64 = 20;
/// Signs aside, the terms of a statement must add up to less, so that no encoding of them can overflow.
const MAX_MAGNITUDE: f64 = 1e30;
/// The statements between two looks at the watchdog.
const POLL_INTERVAL: usize = 256;

/// The relaxation of an optimisation as the root stands, and the constant of its cost. What does not fit in `memory` is
/// left out.
pub fn program<M: Mode>(
    problem: &Problem,
    engine: &mut Engine<M>,
    memory: usize,
) -> Result<Option<(Program, i128)>, Halt> {
    let (Some(objective), Some(model)) = (&problem.objective, &problem.presolved) else { return Ok(None) };
    let poll = |step: usize| if step.is_multiple_of(POLL_INTERVAL) { engine.heed_watchdog() } else { Ok(()) };
    let room = memory / BYTES_PER_TERM;
    let mut linearisation = Linearisation::new(model, &problem.given_tables, engine, problem.tuning());
    for (step, constraint) in model.constraints.iter().enumerate() {
        poll(step)?;
        if linearisation.size < room {
            linearisation.add(constraint);
        }
    }
    let encoding = Encoding::new(&linearisation, engine, problem.tuning().most_lp_cases);
    let mut builder = LpBuilder { encoding, program: Program::default(), term_count: 0, root: engine };
    let cost: Vec<_> = objective.terms.iter().map(|term| (term.coefficient, Quantity::Value(term.var))).collect();
    let Some(cost) = builder.sum(&cost) else { return Ok(None) };
    for (step, statement) in linearisation.statements.iter().enumerate() {
        poll(step)?;
        if builder.term_count < room {
            builder.add(statement);
        }
    }
    if builder.term_count < room && linearisation.size < room {
        builder.program.graphs = linearisation.circuits.iter().map(|circuit| builder.graph(circuit)).collect();
    }
    let ticks = TICKS_PER_TERM * (linearisation.size + builder.term_count) as u64 / 2;
    let program = builder.finish(cost);
    engine.state_mut().ticks += ticks;
    Ok(program)
}

struct LpBuilder<'a> {
    encoding: Encoding<'a>,
    program: Program,
    term_count: usize,
    root: &'a Domains,
}

impl LpBuilder<'_> {
    fn sum(&mut self, terms: &[(i64, Quantity)]) -> Option<Expression> {
        let size = |&(coefficient, quantity): &(i64, Quantity)| {
            let Bounds { min, max } = quantity.bounds(self.root);
            (coefficient as f64).abs() * min.abs().max(max.abs()) as f64
        };
        let mut sum = (terms.iter().map(size).sum::<f64>() < MAX_MAGNITUDE).then(Expression::default)?;
        terms.iter().for_each(|&(coefficient, quantity)| self.encoding.add(&mut sum, coefficient.into(), quantity));
        Some(sum)
    }

    /// Where the guard fails, a limit gives way as far as the terms can reach.
    fn add(&mut self, Statement { guard, terms, min, max }: &Statement) {
        let Some(sum) = self.sum(terms) else { return };
        for (sign, limit) in [(-1, *min), (1, *max)] {
            let Some(limit) = limit.filter(|&limit| (limit as f64).abs() < MAX_MAGNITUDE) else { continue };
            let reach = |&(coefficient, quantity): &(i64, Quantity)| {
                let (Bounds { min, max }, factor) = (quantity.bounds(self.root), sign * i128::from(coefficient));
                (factor * i128::from(min)).max(factor * i128::from(max))
            };
            let excess = terms.iter().map(reach).sum::<i128>() - sign * limit;
            if excess > 0 {
                let mut side = Expression::constant(-sign * limit);
                side.add(sign, &sum);
                if *guard != Fact::TRUE {
                    self.encoding.add(&mut side, -excess, Quantity::Truth(!*guard));
                }
                self.push(side);
            }
        }
    }

    fn push(&mut self, sum: Expression) {
        let (columns, bounds) = (&self.encoding.columns, &mut self.program.root_bounds);
        bounds.extend(columns[bounds.len()..].iter().map(|column| column.bounds(self.root)));
        self.term_count += sum.terms.len();
        self.program.rows.extend(Row::at_most_zero(sum, bounds));
    }

    fn graph(&mut self, Circuit { successors, first_node, capacities }: &Circuit) -> Graph {
        let (mut arcs, root) = (Vec::new(), self.root);
        for (from, &var) in (0..).zip(successors) {
            for value in root.values(var) {
                let mut is_taken = Expression::default();
                self.encoding.add(&mut is_taken, 1, Quantity::Truth(var.is(value)));
                arcs.push(Arc { from, to: (value - first_node) as u32, is_taken });
            }
        }
        Graph { node_count: successors.len(), arcs, capacities: capacities.clone() }
    }

    fn finish(mut self, mut cost: Expression) -> Option<(Program, i128)> {
        std::mem::take(&mut self.encoding.links).into_iter().for_each(|link| self.push(link));
        let Self { mut program, encoding: Encoding { columns, .. }, root, .. } = self;
        program.root_bounds = columns.iter().map(|column| column.bounds(root)).collect();
        program.columns = columns;
        merge_parallel_rows(&mut program.rows);
        program.first_cut = program.rows.len();
        cost.tidy();
        magnitude(&cost, &program.root_bounds)?;
        program.cost = cost.terms.iter().map(|&(column, coefficient)| (column, coefficient as i64)).collect();
        Some((program, cost.constant))
    }
}
