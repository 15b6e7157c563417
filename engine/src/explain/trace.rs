//! Which constraints a refutation really uses.
//!
//! MAC runs without nogoods, so that its last run is a whole proof, and each dead end is explained back to the
//! decisions. Weights carry over from run to run and draw the proof towards the hardest part of the problem, as in
//! the work of Hemery, Lecoutre, Saïs and Boussemart. What happens at the root and in presolve is not seen.

use impasse_formats::model::Model;

use super::oracle::Oracle;
use crate::propagate::{Engine, Halt};
use crate::search::{Configuration, Cutoffs, Mac, Moves, SearchContext, SearchResult};
use crate::state::{Cause, Fact, Logged, Position, Source};
use crate::{Restarts, Search};

/// The proofs in a row that may fail to be smaller before tracing ends.
const PATIENCE: usize = 3;

#[derive(Default)]
struct Tracer {
    /// How often each constraint has taken part in this run.
    uses: Vec<u64>,
    /// By position in the log, whether the event has been explained on this branch.
    is_explained: Vec<bool>,
    facts: Vec<Fact>,
}

impl Tracer {
    fn credit(&mut self, cause: Cause, engine: &Engine<Logged>) {
        for origins in engine.origins(cause) {
            engine.network().constraints(origins).iter().for_each(|&index| self.uses[index as usize] += 1);
        }
    }

    fn follow(&mut self, is_consistent: bool, engine: &mut Engine<Logged>) -> bool {
        if is_consistent || engine.failure().cause.source == Source::DECISION {
            return is_consistent;
        }
        self.credit(engine.failure().cause, engine);
        self.is_explained.resize(engine.log().end().index(), false);
        engine.explain_failure(&mut self.facts);
        while let Some(fact) = self.facts.pop() {
            let position = engine.log().position(fact, engine);
            let event = engine.log().event(position);
            let is_new =
                position != Position::ROOT && !std::mem::replace(&mut self.is_explained[position.index()], true);
            if is_new && event.cause.source != Source::DECISION {
                self.credit(event.cause, engine);
                engine.explain_event(position, event.stated(), &mut self.facts);
            }
        }
        false
    }
}

impl Moves<Logged> for Tracer {
    fn decide(&mut self, context: &mut SearchContext<Logged>, decision: Fact) -> Result<bool, Halt> {
        Ok(self.follow(().decide(context, decision)?, &mut context.engine))
    }

    fn retract(&mut self, context: &mut SearchContext<Logged>) {
        ().retract(context);
        self.is_explained.truncate(context.engine.log().end().index());
    }

    fn refute(&mut self, context: &mut SearchContext<Logged>, refutation: Fact) -> Result<bool, Halt> {
        Ok(self.follow(().refute(context, refutation)?, &mut context.engine))
    }
}

/// How often each constraint of the unsatisfiable `model` takes part in the smallest proof found within `budget`
/// conflicts, or without a proof in all the dead ends met.
pub fn uses(model: &Model, budget: u64, oracle: &mut Oracle) -> Vec<u64> {
    let mut overall = vec![0; model.constraint_count()];
    let config = Configuration::plain(Search::Mac, 0);
    let Some(mut context) = oracle.context(model, &config) else { return overall };
    let (mut mac, mut cutoffs) = (Mac::new(&config), Cutoffs::new(Restarts::Geometric(20, 1.5)));
    let (budget, mut cutoff) = (oracle.grant(budget), cutoffs.advance());
    let size = |uses: &Vec<u64>| uses.iter().filter(|&&count| count > 0).count();
    let (mut best, mut misses) = (None, 0);
    while context.statistics.conflicts < budget && misses < PATIENCE {
        let mut tracer = Tracer { uses: vec![0; overall.len()], ..Tracer::default() };
        // On a level of its own, what would be the root's refutations is logged, and undone for the next run.
        context.engine.backtrack(0);
        context.engine.push_level();
        let conflicts = cutoff.min(budget - context.statistics.conflicts);
        let ending = mac.explore(&mut context, &mut tracer, &[], conflicts);
        overall.iter_mut().zip(&tracer.uses).for_each(|(total, uses)| *total += uses);
        match ending {
            Err(Halt::Conflict) if best.as_ref().is_none_or(|best| size(&tracer.uses) < size(best)) => {
                (best, misses) = (Some(tracer.uses), 0);
            }
            Err(Halt::Conflict) => misses += 1,
            Ok(SearchResult::Paused) => (cutoff, misses) = (cutoffs.advance(), misses + usize::from(best.is_some())),
            _ => break,
        }
    }
    oracle.charge(context.statistics.conflicts);
    best.unwrap_or(overall)
}
