//! Each technique alone, with no branch and bound to mend its mistakes, against brute force.

use std::sync::Arc;

use impasse_formats::model::{Model, Sense};

use super::{Cores, LowerBoundProbing, ObjectiveProbing};
use crate::load::{Keep, Objective, load};
use crate::propagate::{Halt, Watchdog};
use crate::search::{Configuration, ConflictBudget, Searcher, new_searcher};
use crate::testing::{brute_force, random_cover, random_network, with_extremes};
use crate::{Options, Search, Statistics};

fn problems() -> impl Iterator<Item = (u64, Model)> {
    (0..150).map(|seed| {
        let mut sample = if seed % 3 == 0 { random_network(seed) } else { random_cover(seed, 11) };
        if seed % 3 == 0 {
            sample.add_objective();
        }
        (seed, sample.finish())
    })
}

/// Takes steps until the root is refuted, checks the bound after each and the optimum at the end, and gives the counts.
fn optimise(
    (seed, model): (u64, Model),
    search: Search,
    mut step: impl FnMut(&Objective, &mut dyn Searcher) -> Result<bool, Halt>,
) -> Statistics {
    let options = if seed % 2 == 0 { Options::new() } else { with_extremes(Options::new(), seed) };
    let problem = Arc::new(load(&model, &options, Keep::CountedVariables, &Watchdog::default()).unwrap().unwrap());
    let (objective, optimum) = (problem.objective.as_ref().unwrap(), brute_force(&model).1);
    let config = Configuration::plain(search, 1 << 30);
    let Ok(mut searcher) = new_searcher(&problem, &config, Watchdog::default(), ConflictBudget::default()) else {
        assert_eq!(optimum, None, "seed {seed}");
        return Statistics::default();
    };
    let sign = if model.objective().unwrap().sense == Sense::Minimise { 1 } else { -1 };
    let mut best = None;
    let mut advance = || {
        if step(objective, &mut *searcher)? {
            let cost = objective.cost(&searcher.values());
            best = Some(objective.for_user(cost));
            searcher.narrow_root(objective.var.at_most(cost - 1))?;
        }
        searcher.return_to_root();
        let bound = objective.for_user(searcher.domains().min(objective.var));
        assert!(optimum.is_none_or(|optimum| sign * bound <= sign * optimum), "seed {seed}");
        Ok::<_, Halt>(())
    };
    assert_eq!((0..100_000).try_for_each(|_| advance()), Err(Halt::Conflict), "seed {seed}");
    assert_eq!(best, optimum, "seed {seed}");
    searcher.statistics()
}

#[test]
fn cores_reach_the_optimum() {
    let found = problems().map(|problem| {
        let mut cores = None;
        let step = |objective: &Objective, searcher: &mut dyn Searcher| {
            cores.get_or_insert_with(|| Cores::new(objective, searcher)).step(objective, searcher)
        };
        optimise(problem, Search::Cdcl, step).cores
    });
    assert!(found.sum::<u64>() > 300);
}

#[test]
fn probing_from_below_reaches_the_optimum() {
    let probes = problems().map(|problem| {
        let (mut probing, search) = (None, [Search::Mac, Search::Cdcl][problem.0 as usize / 2 % 2]);
        let step = |objective: &Objective, searcher: &mut dyn Searcher| {
            probing.get_or_insert_with(|| LowerBoundProbing::new(searcher.problem().tuning())).step(objective, searcher)
        };
        optimise(problem, search, step).probes
    });
    assert!(probes.sum::<u64>() > 300);
}

#[test]
fn probing_from_above_reaches_the_optimum() {
    let probes = problems().filter(|problem| problem.0 % 2 == 0).map(|problem| {
        let (mut probing, search) =
            (ObjectiveProbing::default(), [Search::Mac, Search::Cdcl][problem.0 as usize / 2 % 2]);
        let step = |objective: &Objective, searcher: &mut dyn Searcher| {
            probing.resume();
            probing.step(objective, searcher)
        };
        optimise(problem, search, step).probes
    });
    assert!(probes.sum::<u64>() > 150);
}
