//! Other ways to write the same routes. A model that breaks symmetries accepts only one of them.

use std::cmp::Reverse;

use super::search::LocalSearch;
use crate::presolve::routing::Routes;

/// What sorts the routes of interchangeable vehicles.
#[derive(Clone, Copy, PartialEq)]
enum Key {
    LeastStop,
    FirstStop,
    LastStop,
    Load,
    Length,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Arrangement {
    key: Key,
    /// Whether the vehicles after the first go by their numbers backwards, as they do along predecessors.
    is_backwards: bool,
    /// If set, each route that can be reversed for free has a first stop below its last, or above it.
    ascends: Option<bool>,
}

impl Arrangement {
    pub fn all() -> Vec<Self> {
        let keys = [Key::LeastStop, Key::FirstStop, Key::LastStop, Key::Load, Key::Length];
        let sorted = |ascends| {
            [false, true].into_iter().flat_map(move |is_backwards| keys.map(|key| Self { key, is_backwards, ascends }))
        };
        [None, Some(true), Some(false)].into_iter().flat_map(sorted).collect()
    }

    pub fn apply(self, routes: &Routes, search: &LocalSearch) -> Routes {
        let (mut routes, cost) = (routes.clone(), search.cost_of(routes));
        for route in 0..routes.len() {
            if routes[route].len() > 1 && self.ascends == Some(routes[route].first() > routes[route].last()) {
                routes[route].reverse();
                if search.cost_of(&routes) != cost {
                    routes[route].reverse();
                }
            }
        }
        // Breaking symmetries keeps some stops from some vehicles, which then only look different.
        let mixed = self.sorted(routes.clone(), &vec![0; routes.len()], search);
        let is_as_good =
            search.cost_of(&mixed).is_some() && search.instance.cost_of(&mixed) == search.instance.cost_of(&routes);
        if is_as_good { mixed } else { self.sorted(routes, &search.geography.kinds_of_route, search) }
    }

    /// Sorts the routes of the vehicles of each kind.
    fn sorted(self, routes: Routes, kinds: &[usize], search: &LocalSearch) -> Routes {
        let mut vehicles: Vec<usize> = (0..routes.len()).collect();
        vehicles.sort_by_key(|&route| {
            (kinds[route], if self.is_backwards { (routes.len() - route) % routes.len() } else { route })
        });
        let mut sorted: Vec<(usize, Vec<usize>)> = kinds.iter().copied().zip(routes).collect();
        sorted.sort_by_cached_key(|(kind, stops)| {
            let load = search
                .instance
                .capacities
                .first()
                .map(|capacity| stops.iter().map(|&stop| capacity.demands[stop]).sum::<i64>());
            let (stop, size) = match self.key {
                Key::LeastStop => (stops.iter().min().copied(), None),
                Key::FirstStop => (stops.first().copied(), None),
                Key::LastStop => (stops.last().copied(), None),
                Key::Load => (None, load),
                Key::Length => (None, Some(stops.len() as i64)),
            };
            (*kind, stops.is_empty(), stop, Reverse(size))
        });
        let mut arranged = vec![Vec::new(); vehicles.len()];
        vehicles.into_iter().zip(sorted).for_each(|(vehicle, (_, stops))| arranged[vehicle] = stops);
        arranged
    }
}
