//! Ending a fixpoint that takes suspiciously long, by going straight to where its bounds are creeping.

use super::Engine;
use crate::propagate::creep::{Finding, Strategy};
use crate::propagate::inequalities::{Inequalities, Premise, Rule};
use crate::state::{Fact, Mode, Past, Payload, PropagationResult, Source};

impl<M: Mode> Engine<M> {
    /// Fails or moves bounds as the inequalities in force would in the end, and says whether any has moved.
    #[cold]
    pub(super) fn take_shortcut(&mut self) -> PropagationResult<bool> {
        let mut system = Inequalities::new();
        for (source, propagator) in self.network.propagators().zip(&self.propagators) {
            system.owner = source;
            propagator.inequalities(&self.cx.state, &mut system);
        }
        let (tuning, size) = (&self.network.tuning, system.size().max(1));
        let mut strategy = Strategy::new(&system, &self.cx.state);
        let (finding, rounds) = strategy.solve((tuning.shortcut_effort / size).max(2));
        self.cx.state.ticks += (4 * size * rounds) as u64;

        let terms = 0..system.terms.len();
        let (moved, mut facts): (Vec<usize>, _) = match finding {
            Finding::Cycle(term) => (vec![term], Vec::new()),
            Finding::Crossed(term) => (vec![term], vec![strategy.floor(term)]),
            Finding::Ceilings if self.cx.state.level() == 0 => {
                (terms.filter(|&term| strategy.gain(term) > 0).collect(), Vec::new())
            }
            // A reason is as long as a path, so only one bound gets one. Plain propagation passes it round its cycle.
            Finding::Ceilings => {
                let furthest = terms.max_by_key(|&term| strategy.gain(term));
                (
                    Vec::from_iter(furthest.filter(|&term| strategy.gain(term) >= tuning.shortcut_gain.into())),
                    Vec::new(),
                )
            }
        };
        if moved.is_empty() {
            return Ok(false);
        }
        let rules = strategy.support(moved.iter().copied(), &mut facts);
        let payload = self.justify(&rules, facts);
        let state = &mut self.cx.state;
        state.source = Source::SHORTCUT;
        if finding != Finding::Ceilings {
            return state.fail(payload);
        }
        moved.into_iter().try_for_each(|term| state.enforce(strategy.ceiling(term), payload)).map(|()| true)
    }

    /// The propagators behind the shortcut that has `payload`.
    pub(super) fn shortcut_owners(&self, payload: Payload) -> impl Iterator<Item = Source> {
        self.shortcuts.iter().filter(move |entry| entry.0 == payload).map(|entry| entry.1)
    }

    /// Keeps `facts`, with the premises and the owners of `rules`, under a new payload.
    fn justify(&mut self, rules: &[&Rule], mut facts: Vec<Fact>) -> Payload {
        let state = &mut self.cx.state;
        let mut payload = 0;
        if M::LOGGED {
            let now = Past::new(state, state.log(), state.log().end());
            for rule in rules {
                match rule.premise {
                    Premise::Domains(vars) => vars.into_iter().for_each(|var| now.describe(var, &mut facts)),
                    Premise::ScopeBut(own) => {
                        let others = self.network.scope(rule.owner).iter().filter(|var| !own.contains(var));
                        others.for_each(|&var| now.describe(var, &mut facts));
                    }
                }
            }
            payload = state.stash(&facts);
        }
        // Payloads grow along a branch, so greater ones belong to branches that were left.
        self.shortcuts.retain(|entry| entry.0 < payload);
        self.shortcuts.extend(rules.iter().map(|rule| (payload, rule.owner)));
        payload
    }
}
