//! The state against sets of integers, under random changes and backtracking.

use std::collections::BTreeSet;

use impasse_formats::model::Run;

use super::*;

type Sets = Vec<BTreeSet<i64>>;

/// The long variable that keeps a sparse set.
const SPARSE: Var = Var(5);

/// Variables of every form: binary, small, long, and intervals near zero and beyond 32 bits.
fn sample(rng: &mut fastrand::Rng) -> (State<Logged>, Sets) {
    let forms = [
        (0, 0, true),
        (0, 1, true),
        (-3, 6, true),
        (5, 68, true),
        (-70, 90, true),
        (0, 200, true),
        (-4, 9, false),
        (1 << 40, (1 << 40) + 9, false),
    ];
    let mut layout = Layout::default();
    layout.expect_vars(forms.len());
    let sets = forms.map(|(min, max, enumerated): (i64, i64, bool)| {
        let set: BTreeSet<i64> =
            (min..=max).filter(|&v| !enumerated || v == min || v == max || rng.u8(..5) > 0).collect();
        match enumerated {
            true => layout.add_enumerated(min, max, set.iter().map(|&value| Run { min: value, max: value })),
            false => layout.add_interval(Bounds { min, max }),
        }
        set
    });
    layout.keep_sparse_set(SPARSE);
    (State::new(&layout, &Arena::new()), sets.into())
}

fn change(state: &mut State<Logged>, sets: &mut Sets, rng: &mut fastrand::Rng) {
    let var = Var(rng.u32(1..sets.len() as u32));
    let value = rng.i64(state.min(var) - 1..=state.max(var) + 1);
    let mut set = sets[var.index()].clone();
    let outcome = if rng.u8(..4) == 0 && !state.words(var).is_empty() {
        let mask: Vec<u64> = state.words(var).iter().map(|_| rng.u64(..) | rng.u64(..)).collect();
        set.retain(|&value| bits::contains(&mask, (value - state.base(var)) as usize));
        state.keep_words(var, &mask, 0)
    } else {
        let facts = [
            var.is(value),
            var.at_least(value),
            var.at_most(value),
            var.is_not(value),
            var.is_not(value),
            var.is_not(value),
        ];
        let fact = facts[rng.usize(..facts.len())];
        set.retain(|&value| fact.admits(value));
        state.enforce(fact, 0)
    };
    assert_eq!(outcome.is_err(), set.is_empty());
    if outcome.is_ok() {
        sets[var.index()] = set;
    }
}

#[test]
fn domains_and_their_past_match_plain_sets() {
    for seed in 0..150 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (mut state, mut sets) = sample(&mut rng);
        let mut earlier: Vec<(Position, Sets)> = Vec::new();
        for _ in 0..60 {
            match rng.u8(..8) {
                0 | 1 => {
                    earlier.push((state.log().end(), sets.clone()));
                    state.push_level();
                }
                2 if !earlier.is_empty() => {
                    let level = rng.usize(..earlier.len());
                    sets = earlier.drain(level..).next().unwrap().1;
                    state.backtrack(level);
                }
                _ => change(&mut state, &mut sets, &mut rng),
            }
            state.check_invariants();
            let values = |bits: &[u32]| bits.iter().map(|&bit| i64::from(bit)).collect::<BTreeSet<_>>();
            assert_eq!(values(state.sparse_set(SPARSE).unwrap()), sets[SPARSE.index()]);
            for old in earlier.iter().map(|(_, sets)| &sets[SPARSE.index()]) {
                assert_eq!(values(state.lost_since(SPARSE, old.len() as u32)), old - &sets[SPARSE.index()]);
            }
            for (var, set) in (0..).map(Var).zip(&sets) {
                assert!(state.values(var).eq(set.iter().copied()), "seed {seed}");
                assert_eq!((state.min(var), state.max(var)), (*set.first().unwrap(), *set.last().unwrap()));
                assert_eq!(state.is_fixed(var), set.len() == 1);
                for (position, sets) in &earlier {
                    let (past, set) = (Past::new(&state, state.log(), *position), &sets[var.index()]);
                    assert!(past.values(var).eq(set.iter().copied()), "seed {seed}");
                    let value = rng.i64(past.min(var) - 2..=past.max(var) + 2);
                    for fact in [var.is(value), var.is_not(value), var.at_least(value), var.at_most(value)] {
                        assert_eq!(past.holds(fact), set.iter().all(|&value| fact.admits(value)), "seed {seed}");
                    }
                }
            }
        }
    }
}

/// Walking the chain of events step by step, this would take 10¹⁰ steps.
#[test]
fn a_long_chain_of_bounds_is_searched_quickly() {
    const STEPS: i64 = 100_000;
    let mut layout = Layout::default();
    layout.expect_vars(1);
    layout.add_interval(Bounds { min: 0, max: 2 * STEPS });
    let (mut state, var) = (State::<Logged>::new(&layout, &Arena::new()), Var(0));
    state.push_level();
    (1..=STEPS).for_each(|min| state.raise(var, min, 0).unwrap());
    for min in 1..=STEPS {
        let position = state.log().position(var.at_least(min), &state);
        assert_eq!((position, Past::new(&state, state.log(), position).min(var)), (Position(min as u32), min - 1));
    }
}

#[test]
fn many_holes_come_and_go() {
    let mut layout = Layout::default();
    (0..2).for_each(|_| layout.add_interval(Bounds { min: -1, max: VALUE_LIMIT }));
    let mut state = State::<Logged>::new(&layout, &Arena::new());
    let hole = |rank: i64| (Var(rank as u32 % 2), rank << 40);
    for rank in 0..3000 {
        if rank % 1000 == 0 {
            state.push_level();
        }
        state.remove(hole(rank).0, hole(rank).1, 0).unwrap();
    }
    for level in (0..3).rev() {
        state.backtrack(level);
        state.check_invariants();
        for (rank, (var, value)) in (0..3000).map(hole).enumerate() {
            assert_eq!(state.contains(var, value), rank >= 1000 * level);
            assert!(state.contains(Var(1 - var.0), value));
        }
    }
}

#[test]
fn atoms_keep_their_meaning_and_negate() {
    let (mut state, _) = sample(&mut fastrand::Rng::with_seed(0));
    for value in [0, -5, i64::from(i32::MAX), i64::from(i32::MIN), 1 << 40, -VALUE_LIMIT] {
        for fact in [Var(3).is(value), Var(3).is_not(value), Var(3).at_least(value), Var(3).at_most(value)] {
            let atom = state.pack(fact);
            assert_eq!((state.unpack(atom), state.unpack(!atom)), (fact, !fact));
        }
    }
}

#[test]
fn hot_records_stay_small() {
    assert_eq!([size_of::<Atom>(), size_of::<Cause>(), size_of::<Fact>()], [8, 8, 16]);
}
