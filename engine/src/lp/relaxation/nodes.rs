//! The relaxation as a propagator: at each node it follows the bounds, solves, now and then cuts, and prunes.

use std::sync::Arc;

use super::state::{Relaxation, Run, Trial};
use crate::lp::component::Component;
use crate::lp::simplex::Ending;
use crate::propagate::{Engine, Halt};
use crate::state::{Domains, Logged};

impl Relaxation {
    /// Solves at the current fixpoint, and propagates what follows.
    pub fn prune(&mut self, engine: &mut Engine<Logged>) -> Result<(), Halt> {
        let network = Arc::clone(engine.network());
        let tuning = &network.tuning;
        self.navigator().arrive(engine.level());
        if self.navigator().next(engine).is_some() {
            return Ok(());
        }
        self.solve(engine, self.node_ticks(tuning))?;
        if self.run == Run::Proof && (self.effort.tree_cuts as f64) < tuning.tree_cut_share * self.effort.proof as f64 {
            let start = engine.ticks();
            let found = self.cut(engine)?;
            let outcome = if found { self.solve(engine, self.node_ticks(tuning)).map(drop) } else { Ok(()) };
            self.effort.tree_cuts += (engine.ticks() - start) * if found { 1 } else { 4 };
            outcome?;
        }
        // What was propagated may have cut off the point, on which the decision rests.
        for _ in 0..tuning.lp_resolves {
            if self.follow(engine) {
                break;
            }
            self.solve(engine, self.node_ticks(tuning) / 4)?;
        }
        for Component { active, program, .. } in self.components.iter_mut().filter(|component| component.is_solved) {
            active.age(program, 1, tuning.row_patience);
        }
        Ok(())
    }

    /// Reads the bounds of the columns, and says whether every point is still an optimum.
    pub(super) fn follow(&mut self, domains: &Domains) -> bool {
        let is_alone = self.components.len() == 1;
        for component in &mut self.components {
            // A certificate that is about to be replaced matters only to the allowances of other components.
            if component.follow(domains, self.pruning.cost) && (component.is_solved || !is_alone) {
                component.certificate.evaluate(&component.bounds);
            }
        }
        self.components.iter().all(|component| component.is_solved)
    }

    /// Solves the components whose optimum may have moved, propagates what follows, and says whether every solve ended.
    pub(super) fn solve(&mut self, engine: &mut Engine<Logged>, ticks: u64) -> Result<bool, Halt> {
        let (cost, trial, mut has_ended) = (self.pruning.cost, self.trial.take(), true);
        self.follow(engine);
        for index in 0..self.components.len() {
            let allowance = self.pruning.allowance(&self.components, index, engine.max(cost)) as f64;
            let component = &mut self.components[index];
            if component.is_solved {
                continue;
            }
            let ending = component.solve(engine, allowance, ticks)?;
            has_ended &= ending != Ending::Unfinished;
            if let Some(trial) = trial.as_ref().filter(|it| it.component == index && it.level + 1 == engine.level()) {
                let (Trial { candidate, objective, .. }, goes_up) = (trial, trial.candidate.goes_up == Some(true));
                let usual = component.pseudo_costs.estimates(candidate)[usize::from(goes_up)];
                let rise = component.objective - objective;
                let rise = if ending == Ending::Infeasible {
                    rise.max(2.0 * usual).min(allowance + 1.0 - objective)
                } else {
                    rise
                };
                component.pseudo_costs.observe(candidate, goes_up, rise);
            }
            if component.certificate.refutes() {
                self.pruning.refute(component, engine.state_mut())?;
            }
        }
        let outcome = self.pruning.enforce(&mut self.components, engine.state_mut());
        engine.state_mut().ticks += self.components.iter_mut().map(Component::take_ticks).sum::<u64>();
        outcome?;
        engine.propagate().map(|()| has_ended)
    }

    pub(super) fn cut(&mut self, engine: &mut Engine<Logged>) -> Result<bool, Halt> {
        let mut found = false;
        for component in self.components.iter_mut().filter(|component| component.is_solved) {
            found |= component.cut(engine)?;
        }
        Ok(found)
    }
}
