//! The relaxation as a search uses it: rounds of cuts at the root, then a solve at each node.

use super::branching::{INTEGRALITY, PseudoCosts};
use super::certificate::Certificate;
use super::cliques::Cliques;
use super::program::{Program, bounds_of};
use super::simplex::Ending;
use super::tableau::Tableau;
use super::{builder, covers, rounding};
use crate::load::{Problem, Quantity};
use crate::propagate::{Engine, Halt};
use crate::state::{Bounds, Domains, Fact, Logged, Var};
use crate::tuning::Tuning;

pub struct Relaxation {
    pub(super) program: Program,
    tableau: Tableau,
    cliques: Cliques,
    pseudo_costs: PseudoCosts,
    pub(super) certificate: Certificate,
    /// The bytes that the tableau may fill.
    memory: usize,
    /// The objective's variable.
    pub(super) cost: Var,
    /// The bounds of the columns in the last solve.
    bounds: Vec<Bounds>,
    /// The greatest cost allowed in the last solve, if that came to an end.
    solved_for: Option<i64>,
    rounds: u32,
    idle_rounds: u32,
    /// The least cost by propagation alone, by the last round, and by the last time that the rounds came to an end.
    propagated_floor: i64,
    floor: f64,
    proved_floor: Option<f64>,
    /// Those of earlier, larger programs included.
    pivots: u64,
    rng: fastrand::Rng,
    values: Option<std::sync::Arc<[f64]>>,
}

impl Relaxation {
    /// The relaxation of an optimisation whose root knows of no solution yet, if it has one of a size that can pay.
    pub fn new(
        problem: &Problem,
        engine: &mut Engine<Logged>,
        memory: usize,
        seed: u64,
    ) -> Result<Option<Box<Self>>, Halt> {
        let (Some(program), Some(objective)) = (builder::program(problem, engine)?, &problem.objective) else {
            return Ok(None);
        };
        let (cost, propagated_floor) = (objective.var, engine.min(objective.var));
        let rng = fastrand::Rng::with_seed(seed);
        Ok(Some(Box::new(Self::of(program, cost, propagated_floor, memory, rng, engine.var_count()))))
    }

    fn of(
        program: Program,
        cost: Var,
        propagated_floor: i64,
        memory: usize,
        mut rng: fastrand::Rng,
        var_count: usize,
    ) -> Self {
        Self {
            tableau: Tableau::new(&program, memory, &mut rng),
            cliques: Cliques::new(&program, var_count),
            pseudo_costs: PseudoCosts::new(program.columns.len()),
            certificate: Certificate::default(),
            memory,
            cost,
            bounds: program.root_bounds.clone(),
            solved_for: None,
            rounds: 0,
            idle_rounds: 0,
            propagated_floor,
            floor: f64::MIN,
            proved_floor: None,
            pivots: 0,
            values: None,
            rng,
            program,
        }
    }

    /// The part of the way from what propagation proves to `best_cost` that the relaxation covers at the root, once
    /// that is known.
    pub fn strength(&self, best_cost: Option<i64>) -> Option<f64> {
        let gain = self.proved_floor? - self.propagated_floor as f64;
        if gain < 0.5 {
            return Some(0.0);
        }
        Some((gain / best_cost?.abs_diff(self.propagated_floor).max(1) as f64).min(1.0))
    }

    pub fn take_values(&mut self) -> Option<std::sync::Arc<[f64]>> {
        self.values.take()
    }

    pub fn pivots(&self) -> u64 {
        self.pivots
    }

    fn is_prepared(&self, tuning: &Tuning) -> bool {
        self.rounds >= tuning.cut_rounds || self.idle_rounds >= tuning.idle_cut_rounds
    }

    /// Does a round of work at the root if any is due, and says whether it did.
    pub fn prepare(&mut self, engine: &mut Engine<Logged>) -> Result<bool, Halt> {
        // Once the root has fixed a good part of the columns, a smaller program pays for starting again.
        let fixed = self.program.root_bounds.iter().filter(|bounds| bounds.span() == 1).count();
        if fixed * 4 > self.bounds.len() && self.is_prepared(&engine.network().tuning) {
            engine.state_mut().ticks += 2 * self.program.term_count as u64;
            if let Some(program) = self.program.shrunk(engine) {
                let smaller = Self::of(
                    program,
                    self.cost,
                    self.propagated_floor,
                    self.memory,
                    self.rng.fork(),
                    engine.var_count(),
                );
                *self = Self { proved_floor: self.proved_floor, pivots: self.pivots, ..smaller };
            }
        }
        if self.is_prepared(&engine.network().tuning) {
            return Ok(false);
        }
        self.cut(engine)?;
        if self.is_prepared(&engine.network().tuning) {
            self.proved_floor = Some(self.floor.max(self.proved_floor.unwrap_or(f64::MIN)));
        }
        Ok(true)
    }

    /// Solves at the root for a while, and if that is enough looks for cuts.
    fn cut(&mut self, engine: &mut Engine<Logged>) -> Result<(), Halt> {
        (self.rounds, self.solved_for) = (self.rounds + 1, None);
        self.prune(engine)?;
        let floor = self.tableau.cost(&self.program);
        let rise = floor - std::mem::replace(&mut self.floor, floor);
        if self.solved_for.take().is_some() {
            let is_idle = rise <= 1e-3 * (floor - self.propagated_floor as f64).abs();
            self.idle_rounds = if is_idle { self.idle_rounds + 1 } else { 0 };
            if !self.add_cuts(engine)? {
                self.idle_rounds = engine.network().tuning.idle_cut_rounds;
            }
        }
        Ok(())
    }

    /// Adds rows that the last solution violates, and says whether it found any.
    fn add_cuts(&mut self, engine: &mut Engine<Logged>) -> Result<bool, Halt> {
        let (rows, point) = (self.program.rows.len(), &self.tableau.point);
        let ticks = engine.network().tuning.cut_round_ticks;
        self.cliques.separate(point, &mut self.program, engine, engine.ticks() + ticks)?;
        engine.state_mut().ticks += self.program.term_count as u64 / 2;
        covers::separate(&self.program, point).into_iter().for_each(|cut| self.program.require_at_most_zero(cut));
        for index in 0..self.program.circuits.len() {
            let graph = &self.program.circuits[index];
            engine.state_mut().ticks += 4 * graph.arcs.len() as u64;
            graph.separate(point).into_iter().for_each(|cut| self.program.require_at_most_zero(cut));
        }
        if self.program.rows.len() == rows {
            let cuts = rounding::separate(&self.program, &self.tableau, &mut engine.state_mut().ticks, ticks);
            cuts.into_iter().for_each(|cut| self.program.require_at_most_zero(cut));
        }
        Ok(self.program.rows.len() > rows)
    }

    /// Reads the bounds of the columns, and says whether the last solution is still the optimum.
    fn follow(&mut self, domains: &Domains) -> bool {
        let mut is_solved = self.solved_for == Some(domains.max(self.cost));
        for ((bounds, &column), value) in self.bounds.iter_mut().zip(&self.program.columns).zip(&self.tableau.point) {
            let mut now = bounds_of(column, domains);
            // A floor under the cost that was proved by other means would leave the rows with nothing to say.
            if column == Quantity::Value(self.cost) {
                now.min = self.propagated_floor;
            }
            is_solved &= now.min >= bounds.min && now.max <= bounds.max;
            is_solved &= (now.min as f64 - INTEGRALITY..now.max as f64 + INTEGRALITY).contains(value);
            *bounds = now;
        }
        if domains.level() == 0 {
            self.program.root_bounds.clone_from(&self.bounds);
        }
        is_solved
    }

    /// Solves at the current fixpoint, and propagates what follows.
    pub fn prune(&mut self, engine: &mut Engine<Logged>) -> Result<(), Halt> {
        let budget = engine.network().tuning.lp_solve_ticks;
        let state = engine.state_mut();
        state.ticks += self.bounds.len() as u64 / 6;
        if self.follow(state) {
            return Ok(());
        }
        let max_cost = state.max(self.cost);
        let (pivots, before) = (self.tableau.pivots(), self.tableau.cost(&self.program));
        let ending = self.tableau.solve(&self.program, &self.bounds, max_cost, budget, state.isa);
        // A dead end counts as reaching the bound, unless that is still very far.
        let most = (max_cost as f64 + 1.0).min(2.0 * before.max(self.floor) - self.propagated_floor as f64 + 1.0);
        let after = if matches!(ending, Ending::Infeasible(_)) { most } else { self.tableau.cost(&self.program) };
        self.pseudo_costs.observe(after.min(most) - before, &self.bounds);
        self.tableau.certify(ending, &self.program, &mut self.certificate);
        self.solved_for = (ending != Ending::OutOfTicks).then_some(max_cost);
        let outcome = self.certificate.enforce(&self.program, &self.bounds, self.cost, state);
        if state.level() == 0 && ending == Ending::Optimal {
            self.tableau.tidy();
            let mut values = vec![f64::NAN; state.var_count()];
            for (&column, &value) in self.program.columns.iter().zip(&self.tableau.point) {
                if column.at(0) == 0 && column.at(1) == 1 && column.at(2) == 2 || state.bounds(column.var()).span() == 2
                {
                    values[column.var().index()] = value;
                }
            }
            self.values = Some(values.into());
        }
        state.ticks += self.tableau.take_ticks();
        self.pivots += self.tableau.pivots() - pivots;
        outcome.inspect_err(|_| self.solved_for = None)?;
        engine.propagate()
    }

    /// A decision that cuts off the last solution, or else one that leads to it.
    pub fn decision(&mut self, engine: &mut Engine<Logged>) -> Option<Fact> {
        engine.state_mut().ticks += self.bounds.len() as u64 / 8;
        let (columns, point) = (&self.program.columns, &self.tableau.point);
        self.pseudo_costs.decide(columns, point, Quantity::Value(self.cost), engine)
    }
}
