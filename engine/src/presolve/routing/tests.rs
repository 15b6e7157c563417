//! The simplest forms of costs and dimensions. The tests of `improve::routing` judge whole wordings by brute force.

use super::instance::Capacity;
use super::simplify::{add_dimension, may_bind, symmetrise};
use super::{ArcValues, Dimension, FORBIDDEN, Instance, Window};

const DEMANDS: [i64; 6] = [0, 0, 3, 4, 5, 6];

/// Two depots and four stops.
fn instance(cost: impl Fn(usize, usize) -> i64) -> Instance {
    Instance::new(2, ArcValues::from_fn(6, |from, to| if from == to { FORBIDDEN } else { cost(from, to) }))
}

/// The load on leaving each stop, of at most `limit`.
fn load(limit: i64) -> Dimension {
    let transit = |from, to| {
        if to >= 2 {
            DEMANDS[to]
        } else if from >= 2 {
            -limit
        } else {
            0
        }
    };
    let window =
        |node| if node < 2 { Window::RESET } else { Window { earliest: DEMANDS[node], latest: limit, duration: 0 } };
    Dimension { transits: ArcValues::from_fn(6, transit), windows: (0..6).map(window).collect() }
}

#[test]
fn a_load_is_a_capacity_unless_a_stop_has_a_window_of_its_own() {
    let (mut plain, mut narrowed) = (instance(|_, _| 1), instance(|_, _| 1));
    add_dimension(&mut plain, load(10));
    assert_eq!(plain.capacities, [Capacity { demands: DEMANDS.to_vec(), limits: vec![10, 10] }]);
    assert!(plain.dimensions.is_empty());

    let mut dimension = load(10);
    dimension.windows[3].latest = 8;
    add_dimension(&mut narrowed, dimension.clone());
    assert_eq!((narrowed.capacities, narrowed.dimensions), (vec![], vec![dimension]));
}

#[test]
fn a_limit_that_no_route_reaches_does_not_bind() {
    let costs = instance(|_, _| 1).costs;
    assert!(may_bind(&load(17), &costs));
    assert!(!may_bind(&load(30), &costs));
}

#[test]
fn a_hidden_symmetry_is_restored_and_every_tour_shifts_alike() {
    let distance = |from: usize, to: usize| (from.abs_diff(to) * (from + to)) as i64;
    let original = instance(|from, to| distance(from, to) + 7 * DEMANDS[from] - 2 * DEMANDS[to]);
    let mut shifted = original.clone();
    let shift = symmetrise(&mut shifted);
    assert!(shifted.costs.is_symmetric_on(0..6) && !original.costs.is_symmetric_on(2..6));
    for routes in [vec![vec![2, 3], vec![5, 4]], vec![vec![], vec![4, 2, 5, 3]]] {
        assert_eq!(shifted.cost_of(&routes), original.cost_of(&routes) + shift);
    }

    let mut one_way = instance(|from, to| i64::from((from, to) == (3, 4)));
    let before = one_way.costs.clone();
    assert_eq!((symmetrise(&mut one_way), one_way.costs), (0, before));
}
