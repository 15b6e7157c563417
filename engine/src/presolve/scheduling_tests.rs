//! Shops in every wording: against brute force, and the normal form that they all come to.

use super::model::{Global, Interval};
use super::tests::{check_presolve, only_rules};
use super::{Keep, presolve};
use crate::Options;
use crate::propagate::Watchdog;
use crate::testing::{Shop, Wording, check_search, tiny_shop, with_extremes};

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
fn every_wording_comes_to_the_same_machines() {
    let shop = Shop { tasks: 5, machines: 3, latest_start: 80, has_setups: false, has_side_constraints: false };
    for (seed, &wording) in (0..).zip(&Wording::ALL[..4]) {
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
