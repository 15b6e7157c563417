//! One independent part of the relaxation: its program, its simplex, and what the last solve has proved.

use super::active_rows::{ActiveRows, as_floats};
use super::branching::PseudoCosts;
use super::certificate::Certificate;
use super::cuts::Separators;
use super::program::Program;
use super::quantity::{INTEGRALITY, Quantity};
use super::simplex::{Ending, Limits};
use crate::propagate::{Engine, Halt};
use crate::state::{Bounds, Domains, Logged, Var};

/// The most ticks between two looks at the watchdog.
const POLL_TICKS: u64 = 2_000_000;
/// What the perturbation may cost the bound at the root.
const BLUNTNESS: f64 = 0.01;

pub struct Component {
    pub program: Program,
    pub active: ActiveRows,
    pub certificate: Certificate,
    pub pseudo_costs: PseudoCosts,
    pub separators: Separators,
    /// The bounds of the columns as last read.
    pub bounds: Vec<Bounds>,
    /// Whether the point is an optimum for those bounds.
    pub is_solved: bool,
    /// The cost at the end of the last solve.
    pub objective: f64,
}

impl Component {
    pub fn new(program: Program, pseudo_costs: PseudoCosts, seed: u64) -> Self {
        let mut certificate = Certificate::default();
        certificate.combine(&program, std::iter::empty(), true);
        certificate.evaluate(&program.root_bounds);
        Self {
            active: ActiveRows::new(&program, seed),
            objective: certificate.least_cost() as f64,
            certificate,
            pseudo_costs,
            separators: Separators::default(),
            bounds: program.root_bounds.clone(),
            is_solved: false,
            program,
        }
    }

    pub fn take_ticks(&mut self) -> u64 {
        self.active.take_ticks() + std::mem::take(&mut self.certificate.work) as u64 / 5
    }

    /// Reads the bounds of the columns, and says whether any has changed.
    ///
    /// A floor under the `cost` that was proved by other means would leave the rows with nothing to say, and is not read.
    pub fn follow(&mut self, domains: &Domains, cost: Var) -> bool {
        let mut has_changed = false;
        for (index, (bounds, &column)) in self.bounds.iter_mut().zip(&self.program.columns).enumerate() {
            let mut now = column.bounds(domains);
            if now == *bounds {
                continue;
            }
            if column == Quantity::Value(cost) {
                now.min = bounds.min;
            }
            let [min, max] = as_floats(now);
            self.is_solved &= now.min >= bounds.min && now.max <= bounds.max;
            self.is_solved &= (min - INTEGRALITY..max + INTEGRALITY).contains(&self.active.point[index]);
            self.active.simplex.set_bounds(index, [min, max]);
            has_changed |= std::mem::replace(bounds, now) != now;
        }
        self.certificate.work += 4 * self.bounds.len();
        if domains.level() == 0 {
            self.program.root_bounds.clone_from(&self.bounds);
        }
        has_changed
    }

    /// Solves for about `ticks`, or until the cost is known to pass `max_cost`, and certifies the result.
    pub fn solve(&mut self, engine: &mut Engine<Logged>, max_cost: f64, ticks: u64) -> Result<Ending, Halt> {
        let last_tick = engine.ticks().saturating_add(ticks);
        let mut cutoff = max_cost + 1e-4 + 1e-10 * max_cost.abs();
        loop {
            let ticks = last_tick.saturating_sub(engine.ticks()).min(POLL_TICKS);
            let mut ending = self.active.solve(&self.program, Limits { cutoff, ticks, pivots: u64::MAX });
            if ending == Ending::Optimal && engine.level() == 0 && self.active.simplex.sharpen(BLUNTNESS) {
                ending = Ending::Unfinished;
            }
            engine.state_mut().ticks += self.take_ticks();
            if ending == Ending::Unfinished && engine.ticks() < last_tick {
                engine.heed_watchdog()?;
                continue;
            }
            self.certify(ending);
            self.objective = self.active.simplex.objective();
            self.is_solved = ending == Ending::Optimal;
            // The perturbation can leave the certificate just short. Then the optimum is worth having.
            if ending != Ending::CutOff || self.certificate.least_cost() as f64 > max_cost {
                return Ok(ending);
            }
            cutoff = f64::INFINITY;
        }
    }

    fn certify(&mut self, ending: Ending) {
        let ActiveRows { simplex, rows, .. } = &mut self.active;
        let renumbered = |(row, multiplier): (u32, f64)| (rows[row as usize], multiplier);
        if ending == Ending::Infeasible {
            self.certificate.combine(&self.program, simplex.ray().map(renumbered), false);
            self.certificate.evaluate(&self.bounds);
            if self.certificate.refutes() {
                return;
            }
        }
        self.certificate.combine(&self.program, simplex.duals().map(renumbered), true);
        self.certificate.evaluate(&self.bounds);
    }

    /// Replaces a certificate of infeasibility, which says nothing of the cost, once it has been used.
    pub fn forget_refutation(&mut self) {
        self.certificate.combine(&self.program, std::iter::empty(), true);
        self.certificate.evaluate(&self.bounds);
    }

    /// At an optimum, adds rows that cut it off, and says whether it found any.
    pub fn cut(&mut self, engine: &mut Engine<Logged>) -> Result<bool, Halt> {
        if engine.level() == 0 {
            self.separators.least_cost = Some(self.certificate.least_cost());
        }
        let cuts = self.separators.separate(&self.program, &mut self.active, engine)?;
        let found = !cuts.is_empty();
        self.active.age_pool(&mut self.program);
        for cut in cuts {
            self.program.rows.push(cut);
            self.active.activate(&self.program, self.program.rows.len() - 1);
        }
        self.is_solved &= !found;
        engine.state_mut().ticks += self.take_ticks();
        Ok(found)
    }
}
