//! Shops in every wording: against brute force, and the normal form that they all come to.

use super::model::{Global, Interval};
use super::tests::{check_presolve, only_rules};
use super::{Keep, presolve};
use crate::propagate::Watchdog;
use crate::testing::{Shop, Wording, check_models, check_search, time_indexed_resource, tiny_shop, with_extremes};
use crate::{Options, Solver};

#[test]
fn presolve_keeps_what_it_claims_of_a_shop() {
    for seed in 0..60 {
        let mut rng = fastrand::Rng::with_seed(!seed);
        let options = only_rules(if seed % 4 > 0 { u32::MAX } else { rng.u32(..) | rng.u32(..) });
        let keep = if rng.u8(..3) > 0 { Keep::Optimum } else { Keep::Solutions };
        check_presolve(&tiny_shop(seed), &options, keep, &format!("seed {seed}"));
    }
}

#[test]
fn search_on_a_shop_agrees_with_brute_force() {
    for seed in 200..250 {
        let options = if seed % 2 == 0 { Options::new() } else { with_extremes(Options::new(), seed) };
        check_search(&tiny_shop(seed), &options, &format!("seed {seed}"));
    }
}

#[test]
fn a_resource_is_recovered_from_its_times() {
    let mut recovered = 0;
    for seed in 0..12 {
        let (model, options, watchdog) = (time_indexed_resource(seed), Options::new(), Watchdog::default());
        check_search(&model, &options, &format!("seed {seed}"));
        let (_, report) = presolve(&model, &options, Keep::Solutions, &watchdog).unwrap().unwrap();
        recovered += report.rules.iter().filter(|rule| rule.name == "time-indexed sums" && rule.changes > 0).count();
    }
    assert!(recovered >= 6, "{recovered}");
}

#[test]
fn a_shop_passes_the_harness() {
    check_models(60, |seed| tiny_shop(400 + seed));
}

#[test]
fn setups_are_recovered_from_pairs() {
    let shop =
        Shop { tasks: 6, machines: 2, latest_start: 80, has_setups: true, has_side_constraints: false, chain: 2 };
    for wording in Wording::ALL.into_iter().filter(|wording| wording.has_pairs()) {
        let (model, options, watchdog) = (shop.model(1, wording), Options::new(), Watchdog::default());
        let (working, _) = presolve(&model, &options, Keep::Optimum, &watchdog).unwrap().unwrap();
        let globals = working.live().filter_map(|(_, constraint)| constraint.as_global());
        let machines = globals.filter(|it| matches!(it, Global::NoOverlap { setups: Some(_), is_implied: false, .. }));
        assert_eq!(machines.count(), 2, "{wording:?}");
        assert!(working.live().count() < 50, "{wording:?}: {} constraints are left", working.live().count());
    }
}

#[test]
fn all_wordings_of_a_larger_shop_have_one_optimum() {
    for seed in 0..8 {
        let (machines, has_setups) = (1 + seed as usize % 3, seed % 4 == 3);
        let shop = Shop {
            tasks: 5,
            machines,
            latest_start: 70,
            has_setups,
            has_side_constraints: true,
            chain: seed as usize % 4,
        };
        let optimum = |wording: Wording, options: Options| {
            let model = crate::Model::from_flat(shop.model(seed, wording));
            let best = Solver::new(&model).options(options.threads(1)).solve().unwrap();
            (best.status, best.solution.and_then(|solution| solution.objective))
        };
        let expected = optimum(Wording::SameMachine, Options::new().presolve(false));
        for wording in Wording::ALL.into_iter().filter(|wording| wording.has_pairs() || !has_setups) {
            assert_eq!(optimum(wording, with_extremes(Options::new(), seed)), expected, "seed {seed}, {wording:?}");
            assert_eq!(optimum(wording, Options::new()), expected, "seed {seed}, {wording:?}");
        }
    }
}

#[test]
fn every_wording_comes_to_the_same_machines() {
    let shop =
        Shop { tasks: 5, machines: 3, latest_start: 80, has_setups: false, has_side_constraints: false, chain: 0 };
    let chained = Wording::ALL.into_iter().filter(|wording| wording.has_pairs()).map(|wording| (wording, 3));
    for (seed, (wording, chain)) in (0..).zip(Wording::ALL.map(|wording| (wording, 0)).into_iter().chain(chained)) {
        let shop = Shop { chain, ..shop };
        let (model, options, watchdog) = (shop.model(seed, wording), Options::new(), Watchdog::default());
        let (working, _) = presolve(&model, &options, Keep::Optimum, &watchdog).unwrap().unwrap();
        let machines = working.live().filter_map(|(_, constraint)| match constraint.as_global()? {
            Global::NoOverlap { sides, dimensions: 1, is_implied: false, .. } => Some(sides),
            _ => None,
        });
        let machines: Vec<&Vec<Interval>> = machines.collect();
        let modes = || machines.iter().copied().flatten();
        let mut starts: Vec<_> = modes().map(|mode| mode.start).collect();
        starts.sort_unstable();
        starts.dedup();
        assert_eq!((machines.len(), modes().count(), starts.len()), (3, 15, 5), "{wording:?}");
        assert!(modes().all(|mode| mode.is_optional() && working.fixed_value(mode.length).is_some()), "{wording:?}");
    }
}
