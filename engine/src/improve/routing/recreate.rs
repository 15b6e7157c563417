//! Putting stops back one by one, each where it costs least, but for a few places that it overlooks (*blinks*).
//!
//! A pickup and its delivery go in together. Ties, precedences and barred routes are always kept.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use fastrand::Rng;

use super::geography::Geography;
use super::plan::{Penalties, Place, Plan, Route};
use super::segment::Prefix;
use crate::presolve::routing::{FORBIDDEN, Instance};

/// One place in this many is overlooked.
const BLINK_PERIOD: u32 = 100;

/// The routes of this many nearest stops are tried first, and the others only if none has room.
const NEAR_STOPS: usize = 20;

/// One time in this many, optional stops go in whatever they cost: a cluster may pay where its first stop does not.
const EAGER_PERIOD: u32 = 4;

/// A stop, and perhaps its delivery.
type Request = (usize, Option<usize>);

#[derive(Clone, Copy)]
struct Insertion {
    /// With penalties.
    price: i64,
    adds_excess: bool,
    place: Place,
    /// The position in front of which a delivery goes, as the route is now.
    delivery_position: usize,
}

pub struct Recreate<'a> {
    pub instance: &'a Instance,
    pub geography: &'a Geography,
    pub penalties: &'a Penalties,
    pub rng: &'a mut Rng,
    pub scratch: &'a mut Scratch,
}

#[derive(Default)]
pub struct Scratch {
    /// For each route, whether it has been tried; for each kind, whether an empty one has.
    is_tried: Vec<bool>,
    is_kind_tried: Vec<bool>,
    carried: Vec<Prefix>,
    best: Option<Insertion>,
    ticks: u64,
}

impl Recreate<'_> {
    /// Sorts `stops` by a rule drawn at random: none, by demand, far from the depot, near it, or by window.
    pub fn order(&mut self, stops: &mut [usize]) {
        let remoteness = |&stop: &usize| self.geography.costs[(0, stop)];
        self.rng.shuffle(stops);
        match (self.rng.u8(..13), self.instance.capacities.first(), self.instance.dimensions.first()) {
            (0..4, Some(capacity), _) => stops.sort_unstable_by_key(|&stop| Reverse(capacity.demands[stop])),
            (4..6, ..) => stops.sort_unstable_by_key(|stop| Reverse(remoteness(stop))),
            (6, ..) => stops.sort_unstable_by_key(remoteness),
            (7..9, _, Some(dimension)) => {
                stops.sort_unstable_by_key(|&stop| dimension.windows[stop].latest - dimension.windows[stop].earliest);
            }
            _ => {}
        }
    }

    pub fn insert_all(&mut self, stops: &[usize], plan: &mut Plan) {
        let (instance, geography, is_eager) = (self.instance, self.geography, self.rng.u32(..EAGER_PERIOD) == 0);
        for (index, stop) in stops.iter().enumerate() {
            let tie = geography.tie_of[*stop].map_or(std::slice::from_ref(stop), |tie| &instance.ties[tie]);
            let is_first = tie.len() == 1 || !stops[..index].iter().any(|other| tie.contains(other));
            let bound_route = tie.iter().find_map(|&other| plan.places[other]).map(|place| place.route);
            if plan.places[*stop].is_some() || (!is_first && bound_route.is_none()) {
                continue;
            }
            let request = match *tie {
                [first, second] if geography.later[first].contains(&second) => (first, Some(second)),
                [second, first] if geography.later[first].contains(&second) => (first, Some(second)),
                _ => (*stop, None),
            };
            let Some(best) = self.cheapest(request, tie, bound_route, plan) else { continue };
            let omission: i64 = tie.iter().map(|&stop| geography.costs[(stop, stop)]).sum();
            if best.price < omission || omission >= FORBIDDEN / 2 || !is_first || (is_eager && !best.adds_excess) {
                if let Some(delivery) = request.1 {
                    plan.insert(
                        delivery,
                        Place { position: best.delivery_position, ..best.place },
                        instance,
                        geography,
                    );
                }
                plan.insert(request.0, best.place, instance, geography);
            }
        }
        plan.ticks += std::mem::take(&mut self.scratch.ticks);
    }

    fn cheapest(
        &mut self,
        request: Request,
        tie: &[usize],
        bound_route: Option<usize>,
        plan: &Plan,
    ) -> Option<Insertion> {
        let (geography, routes) = (self.geography, plan.routes.len());
        for marks in [&mut self.scratch.is_tried, &mut self.scratch.is_kind_tried] {
            marks.clear();
            marks.resize(routes, false);
        }
        self.scratch.best = None;
        self.scratch.ticks += 12 + routes as u64 / 4;
        if let Some(route) = bound_route {
            self.try_route(request, tie, route, plan);
            return self.scratch.best;
        }
        for place in geography.neighbours[request.0].iter().take(NEAR_STOPS).filter_map(|&stop| plan.places[stop]) {
            if !self.scratch.is_tried[place.route] {
                self.try_route(request, tie, place.route, plan);
            }
        }
        let has_room = self.scratch.best.is_some_and(|best| !best.adds_excess && best.price < FORBIDDEN / 2);
        for route in 0..routes {
            let is_wanted = match plan.routes[route].end() {
                1 => !std::mem::replace(&mut self.scratch.is_kind_tried[geography.kinds_of_route[route]], true),
                _ => !has_room && !self.scratch.is_tried[route],
            };
            if is_wanted {
                self.try_route(request, tie, route, plan);
            }
        }
        self.scratch.best
    }

    #[inline]
    fn try_route(&mut self, (stop, delivery): Request, tie: &[usize], index: usize, plan: &Plan) {
        self.scratch.is_tried[index] = true;
        self.scratch.ticks += 4;
        if tie.iter().any(|&stop| self.instance.barred_routes[stop].contains(&index)) {
            return;
        }
        let (route, mut overload) = (&plan.routes[index], 0);
        for (resource, capacity) in self.instance.capacities.iter().enumerate() {
            let waiting = tie.iter().filter(|&&stop| plan.places[stop].is_none());
            let load = route.loads[resource][route.end()] + waiting.map(|&stop| capacity.demands[stop]).sum::<i64>();
            overload += self.penalties.of(resource, load - capacity.limits[index])
                - self.penalties.of(resource, route.excesses[resource]);
        }
        // A detour seldom saves anything, unless it fills a route that must not be empty.
        if overload > 0 && overload >= self.best_price() && route.cost() < FORBIDDEN / 2 {
            return;
        }
        let positions = self.positions(stop, index, plan);
        match delivery {
            None => self.try_single(stop, positions, index, route, overload),
            Some(delivery) => {
                let later = self.positions(delivery, index, plan);
                self.try_pair([stop, delivery], [positions, later], index, route, overload);
            }
        }
    }

    #[inline]
    fn best_price(&self) -> i64 {
        self.scratch.best.map_or(i64::MAX, |best| best.price)
    }

    /// The positions of a route in front of which the precedences of `stop` let it go.
    #[inline]
    fn positions(&self, stop: usize, route: usize, plan: &Plan) -> RangeInclusive<usize> {
        let position = |&other: &usize| plan.places[other].filter(|at| at.route == route).map(|at| at.position);
        let first = self.geography.earlier[stop].iter().filter_map(position).max().unwrap_or(0) + 1;
        first..=self.geography.later[stop].iter().filter_map(position).min().unwrap_or(plan.routes[route].end())
    }

    /// The price of what the dimensions of `route` would gain in excess, if `excess_of` each were their excess.
    #[inline(always)]
    fn added_warp(&self, route: &Route, excess_of: impl Fn(usize) -> i64) -> i64 {
        let added = |index: usize| {
            let resource = route.loads.len() + index;
            self.penalties.of(resource, excess_of(index)) - self.penalties.of(resource, route.excesses[resource])
        };
        (0..route.prefixes.len()).map(added).sum()
    }

    /// The most that a visit could take off the penalties of the dimensions of `route`.
    fn possible_relief(&self, route: &Route) -> i64 {
        -self.added_warp(route, |_| 0)
    }

    #[inline(always)]
    fn offer(&mut self, detour: i64, penalty: i64, place: Place, delivery_position: usize) {
        let price = detour + penalty;
        if price < self.best_price() && (self.scratch.best.is_none() || self.rng.u32(..BLINK_PERIOD) > 0) {
            self.scratch.best = Some(Insertion { price, adds_excess: penalty > 0, place, delivery_position });
        }
    }

    fn try_single(
        &mut self,
        stop: usize,
        positions: RangeInclusive<usize>,
        index: usize,
        route: &Route,
        overload: i64,
    ) {
        let (costs_into, costs_from) = (self.geography.costs_into.row(stop), self.geography.costs.row(stop));
        let (least_penalty, (first, last)) = (overload - self.possible_relief(route), positions.into_inner());
        let mut limit = self.best_price();
        let arcs = route.nodes[first - 1..].windows(2).zip(route.costs[first - 1..].windows(2));
        for (position, (arc, costs)) in (first..last + 1).zip(arcs) {
            let detour = costs_into[arc[0]] + costs_from[arc[1]] - (costs[1] - costs[0]);
            if detour + least_penalty < limit {
                let warp = self.added_warp(route, |at| {
                    let dimension = &self.instance.dimensions[at];
                    let visited = route.prefixes[at][position - 1].then(dimension, arc[0], stop);
                    visited.joined(dimension, stop, arc[1], route.suffixes[at][position])
                });
                self.offer(detour, overload + warp, Place { route: index, position }, 0);
                self.scratch.ticks += 1 + route.prefixes.len() as u64;
                limit = self.best_price();
            }
        }
        self.scratch.ticks += route.nodes.len() as u64 / 4;
    }

    fn try_pair(
        &mut self,
        [pickup, delivery]: [usize; 2],
        [pickups, deliveries]: [RangeInclusive<usize>; 2],
        index: usize,
        route: &Route,
        overload: i64,
    ) {
        let (costs, dimensions, nodes) = (&self.geography.costs, &self.instance.dimensions, &route.nodes);
        let (least_penalty, mut carried) =
            (overload - self.possible_relief(route), std::mem::take(&mut self.scratch.carried));
        for position in pickups {
            let (before, after) = (nodes[position - 1], nodes[position]);
            let first_detour = costs[(before, pickup)] + costs[(pickup, after)] - costs[(before, after)];
            let mut last = pickup;
            carried.clear();
            let visited = dimensions.iter().zip(&route.prefixes);
            carried.extend(visited.map(|(dimension, prefixes)| prefixes[position - 1].then(dimension, before, pickup)));
            for (later, &next) in nodes.iter().enumerate().take(deliveries.end() + 1).skip(position) {
                self.scratch.ticks += 1 + dimensions.len() as u64;
                let detour = first_detour + costs[(last, delivery)] + costs[(delivery, next)] - costs[(last, next)];
                if later >= *deliveries.start() && detour + least_penalty < self.best_price() {
                    let warp = self.added_warp(route, |at| {
                        let delivered = carried[at].then(&dimensions[at], last, delivery);
                        delivered.joined(&dimensions[at], delivery, next, route.suffixes[at][later])
                    });
                    self.offer(detour, overload + warp, Place { route: index, position }, later);
                }
                carried
                    .iter_mut()
                    .zip(dimensions)
                    .for_each(|(prefix, dimension)| *prefix = prefix.then(dimension, last, next));
                last = next;
                let least_price = first_detour + overload + self.added_warp(route, |at| carried[at].excess);
                if first_detour < FORBIDDEN / 2 && least_price >= self.best_price() {
                    break;
                }
            }
        }
        self.scratch.carried = carried;
    }
}
