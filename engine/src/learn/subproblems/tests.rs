//! Keys against brute force: no node that holds a solution may be found among the dead ones.

use std::sync::Arc;

use impasse_formats::model::Model;

use super::{Cache, Key, Projection, Projector};
use crate::Options;
use crate::load::{Keep, load};
use crate::presolve::export;
use crate::presolve::symmetry::{Effort, Symmetries};
use crate::propagate::{Engine, Watchdog};
use crate::state::{Plain, Var};
use crate::testing::{flattened_model, random_cover, random_network, solutions, symmetric_model};

/// Takes random branches under one random ceiling, and gives the number of dead nodes whose key another dominated.
fn check_keys(model: &Model, seed: u64) -> usize {
    let (mut rng, watchdog) = (fastrand::Rng::with_seed(seed), Watchdog::default());
    let problem = load(model, &Options::new().presolve(rng.bool()), Keep::Solutions, &watchdog).unwrap().unwrap();
    let Ok(mut engine) = Engine::<Plain>::new(&problem.network, watchdog.clone()) else { return 0 };
    let working = problem.presolved.as_ref().unwrap().reopen(model);
    let symmetries = Symmetries::of(&working, |_| false, &mut Effort::new(rng.u64(..2) << 24, &watchdog));
    let projection = Arc::new(Projection::new(&problem, &working, symmetries.as_ref()));
    let (mut all, mut ceiling) = (solutions(&export(&working).unwrap()), 0);
    if let Some(objective) = &problem.objective {
        ceiling = all.iter().map(|values| objective.cost(values)).min().unwrap_or(0) + rng.i64(-1..=1);
        all.retain(|values| objective.cost(values) <= ceiling);
        if engine.decide(objective.var.at_most(ceiling)).is_err() || engine.propagate().is_err() {
            return 0;
        }
    }
    let (mut projector, mut cache) = (Projector::new(&projection), Cache::new(1 << 24, engine.arena()));
    let (mut alive, mut hits) = (Vec::new(), 0);
    for _ in 0..60 {
        let level = rng.usize(..=engine.level());
        engine.backtrack(level);
        projector.leave(level + 1);
        let is_open = |var: &&Var| !engine.is_fixed(**var);
        let Some(&var) = projection.order.iter().filter(is_open).nth(usize::from(rng.u8(..8) == 0)) else { continue };
        let value = engine.values(var).nth(rng.usize(..engine.values(var).count())).unwrap();
        if !engine.try_assuming(if rng.u8(..6) == 0 { var.is_not(value) } else { var.is(value) }).unwrap() {
            continue;
        }
        let mut key = Key::default();
        projector.write(&mut key, &problem, &engine, ceiling);
        if all.iter().any(|values| projection.order.iter().all(|&var| engine.contains(var, values[var.index()]))) {
            alive.push(key);
        } else {
            hits += usize::from(cache.find(&key, &mut 0).is_some());
            cache.insert(&key, 1);
            assert!(cache.find(&key, &mut 0).is_some());
        }
    }
    assert!(alive.iter().all(|key| cache.find(key, &mut 0).is_none()), "seed {seed}");
    hits
}

#[test]
fn a_dead_key_never_dominates_a_live_one() {
    let model = |seed: u64| match seed % 8 {
        0 => random_network(seed).finish(),
        1 => random_cover(seed, 8).finish(),
        2 | 3 => flattened_model(seed, None),
        _ => symmetric_model(seed),
    };
    let hits: usize = (0..640).map(|seed| check_keys(&model(seed), seed)).sum();
    assert!(hits > 200, "{hits}");
}

#[test]
fn a_full_cache_forgets_but_never_invents() {
    let key = |number: i64, slack: i128| {
        let mut key = Key::default();
        key.exact.push_number(number);
        key.push_slack(slack);
        key
    };
    let (mut cache, mut forgotten) = (Cache::new(1 << 18, &crate::state::Arena::new()), 0);
    for number in (-3000..3000).map(|number: i64| number.pow(5)) {
        forgotten += cache.insert(&key(number, 5), 7);
        let found = [key(number, 5), key(number, -9), key(number, 6), key(number + 5, 5), key(number, -1 << 70)];
        assert_eq!(found.map(|key| cache.find(&key, &mut 0)), [Some(7), Some(7), None, None, None]);
    }
    assert!(forgotten > 4000);
}
