//! The next decision: one that is known in advance, a branch on a fractional column, or a step to an integral point.

use std::sync::Arc;

use super::state::{Relaxation, Run, Trial};
use crate::lp::branching;
use crate::lp::component::Component;
use crate::lp::quantity::Quantity;
use crate::propagate::Engine;
use crate::state::{Bounds, Fact, Logged};

/// A dive's scores vary by up to this part, so that it does not repeat itself.
const NOISE: f64 = 0.1;

impl Relaxation {
    /// A decision that cuts off the last solution, or else one that leads to it.
    pub fn decision(&mut self, engine: &mut Engine<Logged>) -> Option<Fact> {
        let fact = self.navigator().next(engine).or_else(|| self.branch(engine)).or_else(|| self.land(engine))?;
        self.navigator().decide(engine.level(), fact);
        Some(fact)
    }

    fn branch(&mut self, engine: &mut Engine<Logged>) -> Option<Fact> {
        let network = Arc::clone(engine.network());
        let (tuning, cost) = (&network.tuning, self.pruning.cost);
        let dive = self.descent.as_ref().filter(|_| self.run == Run::Dive).map(|descent| descent.kind);
        let incumbent = self.incumbent.as_deref();
        let in_incumbent = |column: Quantity| Some(column.at(incumbent?[column.var()?.index()]));
        for index in 0..self.components.len() {
            let allowance = self.pruning.allowance(&self.components, index, engine.max(cost)) as f64;
            let component = &mut self.components[index];
            let Component { program, active, bounds, pseudo_costs, objective, is_solved, .. } = component;
            let candidates = &mut self.candidates;
            branching::candidates(program, bounds, &active.point, Quantity::Value(cost), candidates);
            candidates.retain(|it| program.columns[it.column].bounds(engine) == bounds[it.column]);
            engine.state_mut().ticks += (bounds.len() / 2 + 8 * candidates.len()) as u64;
            let chosen = if let Some(dive) = dive.filter(|dive| !dive.keeps_truths()) {
                for candidate in candidates.iter_mut() {
                    dive.rate(candidate, pseudo_costs, in_incumbent(program.columns[candidate.column]));
                    candidate.score *= 1.0 + NOISE * self.rng.f64();
                }
                candidates.iter().copied().max_by(|a, b| a.score.total_cmp(&b.score))
            } else {
                let earned = tuning.trial_share
                    * (self.effort.root + self.effort.proof + self.effort.dives + engine.ticks() - self.run_ticks[0])
                        .saturating_sub(self.effort.trials) as f64;
                let ticks = (earned as u64).saturating_sub(self.effort.trials).min(tuning.lp_run_ticks)
                    * u64::from(*is_solved && self.run != Run::Errand);
                let chosen = pseudo_costs.choose(candidates, (active, bounds), allowance - *objective, ticks, tuning);
                let spent = active.take_ticks();
                (self.effort.trials, engine.state_mut().ticks) = (self.effort.trials + spent, engine.ticks() + spent);
                chosen
            };
            let Some(mut candidate) = chosen else { continue };
            let (column, value) = (program.columns[candidate.column], candidate.value);
            let target = in_incumbent(column).map_or(value.round(), |best| best as f64);
            let goes_up = *candidate.goes_up.get_or_insert(target > value);
            self.trial = is_solved.then_some(Trial {
                component: index,
                candidate,
                level: engine.level(),
                objective: *objective,
            });
            let Bounds { min, max } = bounds[candidate.column];
            let above = (value.ceil() as i64).clamp(min + 1, max);
            return column.at_least(above).map(|fact| if goes_up { fact } else { !fact });
        }
        None
    }

    /// Plans the way to an integral point: first the truths that hold, since they settle most.
    fn land(&mut self, engine: &mut Engine<Logged>) -> Option<Fact> {
        let mut facts = Vec::new();
        for Component { program, active, .. } in &self.components {
            for (&column, &value) in program.columns.iter().zip(&active.point) {
                let (Bounds { min, max }, is_truth) = (column.bounds(engine), matches!(column, Quantity::Truth(_)));
                let value = (value.round() as i64).clamp(min, max);
                if column != Quantity::Value(self.pruning.cost) {
                    facts.extend(column.at_least(value).filter(|_| value > min).map(|fact| (!is_truth, fact)));
                    facts.extend(column.at_most(value).filter(|_| value < max).map(|fact| (true, fact)));
                }
            }
            engine.state_mut().ticks += program.columns.len() as u64;
        }
        facts.sort_by_key(|fact| fact.0);
        if let Some(descent) = self.descent.as_mut().filter(|_| self.run == Run::Dive) {
            descent.has_landed = true;
        }
        self.navigator().plan(facts.into_iter().map(|fact| fact.1));
        self.navigator().next(engine)
    }
}
