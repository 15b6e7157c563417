//! Routes as the local search holds them, with the summaries that evaluate a change in constant time.
//!
//! Capacities and dimensions together are *resources*, in that order. A plan may exceed them, at a price.

use super::geography::Geography;
use super::segment::{Prefix, Suffix};
use crate::presolve::routing::{FORBIDDEN, Instance, Routes};

/// The price of a unit of excess of each resource.
pub struct Penalties(pub Vec<f64>);

impl Penalties {
    #[inline(always)]
    pub fn of(&self, resource: usize, excess: i64) -> i64 {
        if excess > 0 { ((self.0[resource] * excess as f64) as i64).min(FORBIDDEN) + 1 } else { 0 }
    }
}

/// All but `nodes` is as of the last [`Plan::refresh`].
#[derive(Default)]
pub struct Route {
    /// With both depots.
    pub nodes: Vec<usize>,
    /// The cost of the arcs up to each position.
    pub costs: Vec<i64>,
    /// For each capacity, the load up to and with each position.
    pub loads: Vec<Vec<i64>>,
    /// For each dimension and position.
    pub prefixes: Vec<Vec<Prefix>>,
    pub suffixes: Vec<Vec<Suffix>>,
    /// For each resource.
    pub excesses: Vec<i64>,
}

impl Route {
    pub fn stops(&self) -> &[usize] {
        &self.nodes[1..self.nodes.len() - 1]
    }

    /// The position of its last depot.
    #[inline]
    pub fn end(&self) -> usize {
        self.nodes.len() - 1
    }

    #[inline]
    pub fn cost(&self) -> i64 {
        self.costs[self.end()]
    }

    #[inline]
    pub fn penalty(&self, penalties: &Penalties) -> i64 {
        self.excesses.iter().enumerate().map(|(resource, &excess)| penalties.of(resource, excess)).sum()
    }

    fn copy_from(&mut self, other: &Route) {
        self.nodes.clone_from(&other.nodes);
        self.costs.clone_from(&other.costs);
        self.loads.clone_from(&other.loads);
        self.prefixes.clone_from(&other.prefixes);
        self.suffixes.clone_from(&other.suffixes);
        self.excesses.clone_from(&other.excesses);
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Place {
    pub route: usize,
    pub position: usize,
}

pub struct Plan {
    pub routes: Vec<Route>,
    /// For each stop that is visited.
    pub places: Vec<Option<Place>>,
    /// The routes that have changed since the last commit, and room for each route as it was then.
    changed: Vec<usize>,
    saved: Vec<Route>,
    /// The cost of the optional stops that are left out, now and at the last commit.
    omissions: [i64; 2],
    pub ticks: u64,
}

impl Plan {
    pub fn new(routes: &Routes, instance: &Instance, geography: &Geography) -> Self {
        let (capacities, dimensions) = (instance.capacities.len(), instance.dimensions.len());
        let route = |(index, stops): (usize, &Vec<usize>)| Route {
            nodes: [&[index], &stops[..], &[instance.end_of(index)]].concat(),
            costs: Vec::new(),
            loads: vec![Vec::new(); capacities],
            prefixes: vec![Vec::new(); dimensions],
            suffixes: vec![Vec::new(); dimensions],
            excesses: vec![0; capacities + dimensions],
        };
        let mut plan = Self {
            routes: routes.iter().enumerate().map(route).collect(),
            places: vec![None; instance.nodes()],
            changed: Vec::new(),
            saved: routes.iter().map(|_| Route::default()).collect(),
            omissions: [0; 2],
            ticks: 0,
        };
        (0..routes.len()).for_each(|route| plan.refresh(route, instance, geography));
        let left_out = instance.stops().filter(|&stop| plan.places[stop].is_none());
        plan.omissions = [left_out.map(|stop| geography.costs[(stop, stop)]).sum(); 2];
        plan
    }

    pub fn to_routes(&self) -> Routes {
        self.routes.iter().map(|route| route.stops().to_vec()).collect()
    }

    pub fn cost(&self) -> i64 {
        self.routes.iter().map(Route::cost).sum::<i64>() + self.omissions[0]
    }

    pub fn penalty(&self, penalties: &Penalties) -> i64 {
        self.routes.iter().map(|route| route.penalty(penalties)).sum()
    }

    pub fn exceeds(&self, resource: usize) -> bool {
        self.routes.iter().any(|route| route.excesses[resource] > 0)
    }

    /// The nodes of `route`, to change. It needs a refresh afterwards.
    pub fn edit(&mut self, route: usize) -> &mut Vec<usize> {
        if !self.changed.contains(&route) {
            self.changed.push(route);
            self.saved[route].copy_from(&self.routes[route]);
        }
        &mut self.routes[route].nodes
    }

    /// Marks `stop` as left out. It leaves its route at [`Plan::close_gaps`].
    pub fn remove(&mut self, stop: usize, geography: &Geography) {
        if let Some(Place { route, .. }) = self.places[stop].take() {
            self.edit(route);
            self.omissions[0] += geography.costs[(stop, stop)];
        }
    }

    pub fn close_gaps(&mut self, instance: &Instance, geography: &Geography) {
        for index in 0..self.changed.len() {
            let route = self.changed[index];
            self.routes[route].nodes.retain(|&node| node < instance.routes || self.places[node].is_some());
            self.refresh(route, instance, geography);
        }
    }

    /// Puts `stop` at `place`, in front of what is there.
    pub fn insert(&mut self, stop: usize, place: Place, instance: &Instance, geography: &Geography) {
        self.edit(place.route).insert(place.position, stop);
        self.omissions[0] -= geography.costs[(stop, stop)];
        self.refresh(place.route, instance, geography);
    }

    pub fn refresh(&mut self, route: usize, instance: &Instance, geography: &Geography) {
        let Route { nodes, costs, loads, prefixes, suffixes, excesses } = &mut self.routes[route];
        let (end, arcs) = (nodes.len() - 1, nodes.windows(2));
        self.ticks += 4 + (end * (2 + loads.len() + 4 * prefixes.len())) as u64 / 4;
        (1..end).for_each(|position| self.places[nodes[position]] = Some(Place { route, position }));
        accumulate(costs, 0, arcs.clone(), |cost, arc| cost + geography.costs[(arc[0], arc[1])]);
        for (index, capacity) in instance.capacities.iter().enumerate() {
            let load = accumulate(&mut loads[index], 0, &nodes[1..], |load, &node| load + capacity.demands[node]);
            excesses[index] = (load - capacity.limits[route]).max(0);
        }
        for (index, dimension) in instance.dimensions.iter().enumerate() {
            let (start, finish) = (Prefix::start(dimension, nodes[0]), Suffix::end(dimension, nodes[end]));
            let whole = accumulate(&mut prefixes[index], start, arcs.clone(), |so_far, arc| {
                so_far.then(dimension, arc[0], arc[1])
            });
            accumulate(&mut suffixes[index], finish, arcs.clone().rev(), |rest, arc| {
                rest.after(dimension, arc[0], arc[1])
            });
            suffixes[index].reverse();
            excesses[loads.len() + index] = whole.excess;
        }
    }

    pub fn commit(&mut self) {
        self.changed.clear();
        self.omissions[1] = self.omissions[0];
    }

    /// Returns to the last commit.
    pub fn roll_back(&mut self) {
        for &route in &self.changed {
            self.routes[route].stops().iter().for_each(|&stop| self.places[stop] = None);
        }
        for route in self.changed.drain(..) {
            std::mem::swap(&mut self.routes[route], &mut self.saved[route]);
            for (position, &stop) in (1..).zip(self.routes[route].stops()) {
                self.places[stop] = Some(Place { route, position });
            }
        }
        self.omissions[0] = self.omissions[1];
    }

    /// Whether the stops of `route` may be on it, with those that they are tied to, and come in a lawful order.
    pub fn keeps_rules(&self, route: usize, instance: &Instance, geography: &Geography) -> bool {
        (1..).zip(self.routes[route].stops()).all(|(position, &stop)| {
            let place_of = |other: usize| self.places[other].filter(|place| place.route == route);
            !instance.barred_routes[stop].contains(&route)
                && geography.tie_of[stop]
                    .is_none_or(|tie| instance.ties[tie].iter().all(|&other| place_of(other).is_some()))
                && geography.later[stop].iter().all(|&other| place_of(other).is_none_or(|at| at.position > position))
        })
    }
}

/// Writes `first` and what `step` makes of it with each of `items` in turn, and gives the last.
#[inline(always)]
fn accumulate<T: Copy, I>(
    partials: &mut Vec<T>,
    first: T,
    items: impl IntoIterator<Item = I>,
    step: impl Fn(T, I) -> T,
) -> T {
    let mut last = first;
    partials.clear();
    partials.push(first);
    partials.extend(items.into_iter().map(|item| {
        last = step(last, item);
        last
    }));
    last
}
