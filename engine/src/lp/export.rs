//! A model's relaxation on its own, without cuts, for comparing the simplex method with other solvers.

use std::fmt;

use super::branching::PseudoCosts;
use super::builder;
use super::component::Component;
use super::program::Program;
use crate::load::Problem;
use crate::propagate::{Engine, Watchdog};
use crate::state::Logged;

/// It displays in the LP format of CPLEX.
pub struct RootRelaxation {
    program: Program,
    engine: Engine<Logged>,
}

/// How a solve ended.
#[non_exhaustive]
pub struct RootSolution {
    /// The optimum in floating point.
    pub objective: f64,
    /// The integer bound that exact arithmetic proves from it, or `None` if it proves that there is no solution.
    pub bound: Option<i128>,
    /// The pivots of the simplex method.
    pub pivots: u64,
    /// The work, as the scheduler counts it.
    pub ticks: u64,
}

impl RootRelaxation {
    pub(crate) fn of(problem: &Problem) -> Option<Self> {
        let mut engine = Engine::new(&problem.network, Watchdog::default()).ok()?;
        let (program, _) = builder::program(problem, &mut engine, usize::MAX).ok()??;
        Some(Self { program, engine })
    }

    /// Solves it from the beginning.
    pub fn solve(&mut self) -> RootSolution {
        let (mut component, start) =
            (Component::new(std::mem::take(&mut self.program), PseudoCosts::default(), 0), self.engine.ticks());
        component.solve(&mut self.engine, f64::INFINITY, u64::MAX).expect("no watchdog is set");
        let Component { program, certificate, objective, active, .. } = component;
        self.program = program;
        let bound = (!certificate.refutes()).then(|| certificate.least_cost());
        RootSolution { objective, bound, pivots: active.simplex.pivots(), ticks: self.engine.ticks() - start }
    }
}

impl fmt::Display for RootRelaxation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sum = |terms: &[(u32, i64)]| {
            terms.iter().map(|(column, factor)| format!(" {factor:+} x{column}")).collect::<String>()
        };
        writeln!(out, "minimize\n{}\nsubject to", sum(&self.program.cost))?;
        for row in &self.program.rows {
            let (terms, is_equation) = (sum(&row.terms), row.is_equation());
            if row.has_side[0] || is_equation {
                writeln!(out, "{terms} {} {}", if is_equation { "=" } else { ">=" }, row.bounds.min)?;
            }
            if row.has_side[1] && !is_equation {
                writeln!(out, "{terms} <= {}", row.bounds.max)?;
            }
        }
        writeln!(out, "bounds")?;
        for (column, bounds) in self.program.root_bounds.iter().enumerate() {
            writeln!(out, " {} <= x{column} <= {}", bounds.min, bounds.max)?;
        }
        writeln!(out, "end")
    }
}
