//! The worked examples of the paper, and the incremental rules against its algorithms as they are printed.

use std::collections::BTreeSet;

use crate::Combine;
use crate::learn::Stores;
use crate::learn::tests::{branch_of, engine_of};
use crate::state::{Cmp, Fact, Plain, Var};
use crate::testing::{Listening, Sample};

/// Unconstrained variables under a base of increasing nogoods.
type Base = Listening<Plain>;

impl Base {
    fn new(count: usize, (min, max): (i64, i64), rules: Combine, derives: bool) -> (Self, Vec<Var>) {
        let mut sample = Sample::new(0);
        (0..count).for_each(|_| _ = sample.interval(min, max));
        let (engine, vars) = engine_of(sample);
        (Self { stores: Stores::new(rules, derives, 1 << 20, &engine), engine }, vars)
    }

    fn add(&mut self, facts: &[Fact]) -> bool {
        let branch = branch_of(facts, &mut self.engine);
        let state = self.engine.state_mut();
        self.stores.catch_up(state).and_then(|()| self.stores.add_increasing(&branch, state)).is_ok()
            && self.engine.propagate_with(&mut self.stores).is_ok()
    }

    fn domains(&self) -> Sets {
        (0..self.engine.var_count() as u32).map(|var| self.engine.values(Var(var)).collect()).collect()
    }
}

#[test]
fn one_constraint_filters_as_the_nogoods_of_its_branch() {
    let (mut base, x) = Base::new(7, (0, 2), Combine::None, false);
    assert!(base.add(&[x[2].is(1), x[3].is_not(0), x[4].is_not(1), x[5].is(2), x[1].is_not(1), x[6].is_not(2)]));
    assert!(base.decide(x[2].is(1)));
    assert_eq!([3, 4, 1].map(|index| base.values(x[index])), [vec![1, 2], vec![0, 2], vec![0, 1, 2]]);
    assert!(base.decide(x[6].is(2)));
    assert_eq!(base.values(x[5]), [0, 1]);
    base.backtrack(0);
    assert!(base.decide(x[1].is(1)) && base.values(x[2]).len() == 3 && base.decide(x[5].is(2)));
    assert_eq!(base.values(x[2]), [0, 2]);
}

#[test]
fn negative_decisions_that_cover_a_domain_falsify_alpha() {
    for (rules, left) in [(Combine::None, &[1, 2, 3, 4][..]), (Combine::Negative, &[2, 3, 4])] {
        let (mut base, x) = Base::new(6, (1, 4), rules, false);
        assert!(base.add(&[x[2].is(1), x[3].is_not(2), x[3].is_not(4), x[5].is(3)]));
        assert!(base.decide(x[3].is_not(1)) && base.values(x[2]).len() == 4 && base.decide(x[3].is_not(3)));
        assert_eq!(base.values(x[2]), left);
    }
}

#[test]
fn nogoods_that_share_an_alpha_cover_a_domain_together() {
    for (rules, left) in [(Combine::Negative, &[0, 1, 2, 3][..]), (Combine::Alpha, &[0, 2, 3])] {
        let (mut base, x) = Base::new(9, (0, 3), rules, false);
        assert!(base.add(&[x[6].is_not(2), x[2].is(1), x[1].is_not(3), x[3].is_not(1)]));
        assert!(base.add(&[x[2].is_not(4), x[1].is_not(2), x[2].is(1), x[3].is_not(0)]));
        assert!(base.add(&[x[2].is(1), x[3].is_not(2), x[6].is_not(1), x[8].is_not(3)]));
        assert!(base.values(x[2]).len() == 4 && base.decide(x[3].is_not(3)));
        assert_eq!(base.values(x[2]), left);
    }
}

#[test]
fn a_pivot_under_every_value_of_a_variable_holds() {
    for (rules, left) in [(Combine::Alpha, &[0, 1, 2, 3][..]), (Combine::Pivot, &[0, 2, 3])] {
        let (mut base, x) = Base::new(9, (0, 3), rules, false);
        assert!(base.add(&[x[6].is_not(2), x[2].is(1), x[1].is_not(3), x[3].is_not(1)]));
        assert!(base.add(&[x[7].is_not(0), x[1].is_not(2), x[2].is(0), x[3].is_not(1)]));
        assert!(base.add(&[x[2].is(2), x[3].is_not(1), x[6].is_not(1), x[8].is_not(3)]));
        assert!(
            base.values(x[3]).len() == 4 && base.add(&[x[4].is_not(3), x[2].is(3), x[3].is_not(1), x[1].is_not(1)])
        );
        assert_eq!(base.values(x[3]), left);
    }
}

#[test]
fn a_derived_nogood_prunes_a_premise_where_no_rule_can() {
    for (derives, left) in [(false, &[0, 1, 2][..]), (true, &[1, 2])] {
        let (mut base, x) = Base::new(4, (0, 2), Combine::Pivot, derives);
        (0..3).for_each(|value| assert!(base.add(&[x[0].is(0), x[1].is(value), x[2].is_not(1)])));
        assert!(base.decide(x[0].is(0)));
        assert_eq!((base.values(x[2]), &base.stores.findings.avoided[..]), (vec![0, 2], &[x[2], x[1]][..]));
        base.backtrack(0);
        assert!(base.decide(x[2].is(1)));
        assert_eq!(base.values(x[0]), left);
    }
}

#[test]
fn any_alphas_that_cover_a_domain_yield_a_nogood_once() {
    for (derives, left) in [(false, &[0, 1, 2, 3][..]), (true, &[1, 2, 3])] {
        let (mut base, x) = Base::new(4, (0, 3), Combine::Pivot, derives);
        assert!(base.add(&[x[0].is(0), x[1].is(0), x[3].is_not(0), x[3].is_not(1)]));
        assert!(base.add(&[x[2].is(0), x[3].is_not(2), x[3].is_not(3)]));
        for _ in 0..2 {
            assert!(base.decide(x[0].is(0)));
            base.backtrack(0);
        }
        let tally = &base.stores.findings.tally;
        assert_eq!((tally.derived, tally.nogood_removals), (u64::from(derives), 0));
        assert!(base.decide(x[1].is(0)) && base.decide(x[0].is(0)));
        assert_eq!(base.values(x[2]), left);
    }
}

#[test]
fn derived_nogoods_remove_no_assignment_that_the_base_allows() {
    let mut resolved = 0;
    for seed in 0..200 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let rules = [Combine::Negative, Combine::Alpha, Combine::Pivot, Combine::All][seed as usize % 4];
        let (mut base, mut vars) = Base::new(5, (0, if seed % 3 == 0 { 1000 } else { 2 }), rules, true);
        assert!(vars.iter().all(|var| base.engine.decide(var.at_most(2)).is_ok()) && base.engine.propagate().is_ok());
        let order = vars.clone();
        let value_of = |code: i64, var: Var| code / 3_i64.pow(order.iter().position(|&v| v == var).unwrap() as u32) % 3;
        let satisfies = |code: i64, fact: Fact| fact.admits(value_of(code, fact.var));
        let mut allowed: Vec<i64> = (0..243).collect();
        for _ in 0..12 {
            base.backtrack(0);
            rng.shuffle(&mut vars);
            let [a, b, c, d] = [0, 1, 2, 3].map(|index| vars[index].is(rng.i64(0..3)));
            allowed.retain(|&code| {
                !satisfies(code, a) || !(satisfies(code, b) || satisfies(code, c) && satisfies(code, d))
            });
            let (mut is_consistent, mut left) = (base.add(&[a, !b, c, !d]), allowed.clone());
            while is_consistent && base.engine.level() < 3 {
                let fact = vars[rng.usize(..5)].is(rng.i64(0..3));
                let fact = if rng.bool() { fact } else { !fact };
                left.retain(|&code| satisfies(code, fact));
                is_consistent = base.decide(fact);
                let is_kept = |&code: &i64| order.iter().all(|&var| base.engine.contains(var, value_of(code, var)));
                assert!(left.iter().all(is_kept), "seed {seed}");
            }
            assert!(is_consistent || left.is_empty(), "seed {seed}");
            if allowed.is_empty() {
                break;
            }
        }
        let tally = &base.stores.findings.tally;
        let by_rules = tally.negative_removals + tally.alpha_removals + tally.pivot_removals + tally.nogood_failures;
        resolved += tally.derived.saturating_sub(by_rules);
    }
    assert!(resolved > 20, "{resolved}");
}

#[test]
fn the_base_stays_within_its_memory() {
    let (mut base, mut x) = Base::new(40, (0, 9), Combine::All, false);
    base.stores = Stores::new(Combine::All, false, 20_000, &base.engine);
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        rng.shuffle(&mut x);
        let step = |(index, var): (usize, &Var)| if index % 3 == 0 { var.is(rng.i64(0..10)) } else { var.is_not(0) };
        let facts: Vec<Fact> = x[..9].iter().enumerate().map(step).collect();
        assert!(base.add(&facts) && (1..=20_000).contains(&base.stores.bytes()));
    }
}

type Sets = Vec<BTreeSet<i64>>;

/// The alpha of a nogood and the negative decisions before its beta, once those before alpha are enforced.
fn filter(nogood: &[Fact], domains: &mut Sets) -> Option<(Fact, Vec<Fact>)> {
    let holds = |fact: Fact, domains: &Sets| domains[fact.var.index()].iter().all(|&value| fact.admits(value));
    let (mut alpha, mut watched) = (None, Vec::new());
    for &step in nogood {
        match (step.cmp, alpha) {
            (Cmp::Ne, None) => _ = domains[step.var.index()].remove(&step.value),
            (Cmp::Ne, Some(_)) => watched.push(step),
            _ if holds(step, domains) => {}
            (_, None) => alpha = Some(step),
            (_, Some(_)) => break,
        }
    }
    let alpha = alpha?;
    if watched.iter().any(|&negative| holds(!negative, domains)) {
        domains[alpha.var.index()].remove(&alpha.value);
    }
    Some((alpha, watched))
}

/// Algorithms 4 to 6, each scanning the whole base until nothing changes. `None` if a domain is emptied.
fn plain_fixpoint(nogoods: &[Vec<Fact>], rules: Combine, mut domains: Sets) -> Option<Sets> {
    loop {
        let before = domains.clone();
        let active: Vec<(Fact, Vec<Fact>)> = nogoods.iter().filter_map(|nogood| filter(nogood, &mut domains)).collect();
        let of_alpha = |alpha: Fact| active.iter().filter(move |other| other.0 == alpha).flat_map(|other| &other.1);
        for (alpha, watched) in &active {
            let covers = |negatives: &[Fact]| {
                negatives
                    .iter()
                    .any(|&Fact { var, .. }| domains[var.index()].iter().all(|&v| negatives.contains(&var.is_not(v))))
            };
            let group: Vec<Fact> = of_alpha(*alpha).copied().collect();
            if (matches!(rules, Combine::Negative | Combine::All) && covers(watched))
                || (matches!(rules, Combine::Alpha | Combine::All) && covers(&group))
            {
                domains[alpha.var.index()].remove(&alpha.value);
            }
            for pivot in watched.iter().filter(|_| matches!(rules, Combine::Pivot | Combine::All)) {
                if domains[alpha.var.index()].iter().all(|&v| of_alpha(alpha.var.is(v)).any(|other| other == pivot)) {
                    domains[pivot.var.index()].remove(&pivot.value);
                }
            }
        }
        if domains.iter().any(BTreeSet::is_empty) {
            return None;
        } else if domains == before {
            return Some(domains);
        }
    }
}

#[test]
fn the_incremental_rules_reach_the_fixpoint_of_the_plain_algorithms() {
    let mut removals = [0; 3];
    for seed in 0..300 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let rules = [Combine::None, Combine::Negative, Combine::Alpha, Combine::Pivot, Combine::All][seed as usize % 5];
        // Every third base has four values left of an interval variable, which takes the path of runs.
        let (mut base, mut vars) = Base::new(7, (-1, if seed % 3 == 0 { 1000 } else { 2 }), rules, false);
        assert!(vars.iter().all(|var| base.engine.decide(var.at_most(2)).is_ok()) && base.engine.propagate().is_ok());
        let mut nogoods: Vec<Vec<Fact>> = Vec::new();
        for _ in 0..25 {
            base.backtrack(0);
            rng.shuffle(&mut vars[seed as usize % 2 * 2..]);
            rng.shuffle(&mut vars[..3]);
            let mut nogood = Vec::new();
            for (index, var) in vars[..4].iter().enumerate() {
                nogood.extend(
                    (0..rng.usize(..3) * index.min(1)).map(|_| var.is_not(rng.i64(-1..=2))).collect::<Vec<_>>(),
                );
                nogood.extend(Some(var.is(rng.i64(-1..=2))).filter(|_| index == 0 || rng.u8(..4) > 0));
            }
            nogoods.push(nogood);
            let expected = plain_fixpoint(&nogoods, rules, base.domains());
            assert_eq!(base.add(&nogoods[nogoods.len() - 1]).then(|| base.domains()), expected, "seed {seed}");
            if expected.is_none() {
                break;
            }
            for _ in 0..10 {
                let (var, value) = (vars[rng.usize(..7)], rng.i64(-1..=2));
                let fact = if rng.u8(..3) == 0 { var.is(value) } else { var.is_not(value) };
                let mut domains = base.domains();
                domains[var.index()].retain(|&value| fact.admits(value));
                let expected = plain_fixpoint(&nogoods, rules, domains);
                assert_eq!(base.decide(fact).then(|| base.domains()), expected, "seed {seed}");
                if expected.is_none() || rng.u8(..5) == 0 {
                    base.backtrack(rng.usize(..base.engine.level()));
                }
            }
        }
        let tally = &base.stores.findings.tally;
        let counts = [tally.negative_removals, tally.alpha_removals, tally.pivot_removals];
        removals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
    }
    assert!(removals.iter().all(|&count| count > 20), "{removals:?}");
}
