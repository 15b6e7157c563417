//! Asking an engine for the reasons of all that happened at its current level.

use crate::propagate::Engine;
use crate::state::{Cmp, Fact, Logged, Past, Position, Source, Var};

/// What an explanation says: no solution satisfies all of `facts`.
#[derive(Debug)]
pub struct Nogood {
    pub source: Source,
    /// The cited facts, and then the negation of what they explain, unless that is a failure.
    pub facts: Vec<Fact>,
}

impl Nogood {
    pub fn excludes(&self, solution: &[i64]) -> bool {
        self.facts.iter().all(|fact| fact.admits(solution[fact.var.index()]))
    }
}

/// Explains each change of the current level, asking for a bound in a weaker form at random.
pub fn explain_changes(engine: &mut Engine<Logged>, rng: &mut fastrand::Rng, context: &str) -> Vec<Nogood> {
    let mut nogoods = Vec::new();
    for position in (engine.log().start_of(engine.level()).0..engine.log().end().0).map(Position) {
        let event = engine.log().event(position);
        if event.cause.source == Source::DECISION {
            continue;
        }
        let (mut needed, mut facts, mut scope) = (event.stated(), Vec::new(), vec![event.var]);
        match needed.cmp {
            Cmp::Ge => needed.value = rng.i64(event.old.min + 1..=needed.value),
            Cmp::Le => needed.value = rng.i64(needed.value..event.old.max),
            Cmp::Eq | Cmp::Ne => {}
        }
        let involved = fastrand::Rng::with_seed(position.0.into()).u64(..);
        engine.explain_event_within(position, needed, &|at| involved >> (at.0 % 64) & 1 == 1, &mut facts);
        engine.for_each_in_scope(event.cause, |var| scope.push(var));
        check_cited(engine, position, &facts, &scope, context);
        facts.push(!needed);
        nogoods.push(Nogood { source: event.cause.source, facts });
    }
    nogoods
}

/// Explains the dead end at which the engine stands.
pub fn explain_dead_end(engine: &mut Engine<Logged>, context: &str) -> Nogood {
    let (cause, mut facts, mut scope) = (engine.failure().cause, Vec::new(), Vec::new());
    engine.explain_failure(&mut facts);
    engine.for_each_in_scope(cause, |var| scope.push(var));
    check_cited(engine, engine.log().end(), &facts, &scope, context);
    Nogood { source: cause.source, facts }
}

/// Asserts that `facts` held before `position`, and are about `scope` unless they hold at the root.
fn check_cited(engine: &Engine<Logged>, position: Position, facts: &[Fact], scope: &[Var], context: &str) {
    let past = Past::new(engine, engine.log(), position);
    for &fact in facts {
        assert!(past.holds(fact), "{fact:?} of {facts:?} did not hold; {context}");
        let is_in_scope = past.position(fact) == Position::ROOT || scope.contains(&fact.var);
        assert!(is_in_scope, "{fact:?} of {facts:?} is out of scope; {context}");
    }
}
