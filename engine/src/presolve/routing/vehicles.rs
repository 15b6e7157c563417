//! Which stops can go on which route, and together: labels, and the sums over the stops of one vehicle.
//!
//! A *label* is a quantity that no arc changes, such as the vehicle of each node.

use std::collections::BTreeMap;

use super::carriers::Quantity;
use super::inquiry::Inquiry;
use super::instance::{ArcValues, Capacity, Dimension, FORBIDDEN, Instance, Window};
use super::simplify::{add_capacity, arcs};
use super::sums::OBJECTIVE;
use crate::state::{Fact, Var};

const MAX_CAPACITIES: usize = 8;

pub struct Label {
    /// For each node, its variable; or else the values that it gives to the nodes before it and after it.
    vars: Vec<Option<Var>>,
    pub values: Vec<[Option<i64>; 2]>,
}

impl Label {
    /// Whether a dimension never grows between two nodes that carry it.
    pub fn suits(dimension: &Dimension, costs: &ArcValues) -> bool {
        let carries = |node: usize| dimension.windows[node] != Window::RESET;
        arcs(costs)
            .filter(|&(from, to)| carries(from) && carries(to))
            .all(|arc| dimension.transits[arc] + dimension.windows[arc.0].duration == 0)
    }

    /// `quantity` has its carriers at nodes.
    pub fn new(quantity: &Quantity, inquiry: &mut Inquiry) -> Self {
        let vars: Vec<Option<Var>> = quantity.iter().map(|carrier| carrier.map(|carrier| carrier.entry)).collect();
        let mut given = |node: usize, leaves: bool| {
            let mut carriers = vars.iter().enumerate().filter_map(|(other, var)| Some((other, (*var)?)));
            let (_, var) = carriers
                .find(|&(other, _)| if leaves { inquiry.assume(node, other) } else { inquiry.assume(other, node) })?;
            inquiry.implications.value(var)
        };
        let values = (0..vars.len())
            .map(|node| [false, true].map(|leaves| vars[node].is_none().then(|| given(node, leaves))?))
            .collect();
        Self { vars, values }
    }

    /// Whether routes may begin or end at `node`. A stop has the same label on both sides, even if that is fixed.
    pub fn changes_at(&self, node: usize) -> bool {
        self.vars[node].is_none() && self.values[node][0] != self.values[node][1]
    }

    /// That `node` has the label of the route from `depot`.
    fn assignment(&self, node: usize, depot: usize, inquiry: &Inquiry) -> Option<Fact> {
        let value = self.values[depot][1]?;
        Some(match (self.vars[node], self.values[node]) {
            (Some(var), _) => inquiry.implications.model.simplify(var.is(value)),
            (None, own) if own.iter().flatten().all(|&own| own == value) => Fact::TRUE,
            _ => Fact::FALSE,
        })
    }

    /// The sets of stops that share a variable, and the pairs that are alone in having one fixed label.
    fn ties(&self, order: &[usize], instance: &Instance) -> Vec<Vec<usize>> {
        let mut sharing: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for stop in instance.stops() {
            sharing.entry((self.vars[order[stop]], self.values[order[stop]][1])).or_default().push(stop);
        }
        let ties = sharing.into_iter().filter(|((var, value), stops)| {
            (var.is_some() && stops.len() > 1) || (value.is_some() && stops.len() == 2)
        });
        ties.map(|(_, stops)| stops).collect()
    }
}

/// Adds what follows from putting each stop on each route. Node `i` of `instance` is node `order[i]` of the wording.
pub fn add_assignments(instance: &mut Instance, order: &[usize], label: Option<&Label>, inquiry: &mut Inquiry) {
    instance.ties = label.map(|label| label.ties(order, instance)).unwrap_or_default();
    let mut capacities: Vec<Capacity> = Vec::new();
    for route in (0..instance.routes).take_while(|_| !inquiry.watchdog.has_expired()) {
        let mut demands_by_sum: BTreeMap<usize, Vec<i64>> = BTreeMap::new();
        for stop in instance.stops() {
            let by_label = label.and_then(|label| label.assignment(order[stop], order[route], inquiry));
            let Some(facts) =
                by_label.map(|fact| [fact; 2]).or_else(|| inquiry.wording.assignments(order[stop], route))
            else {
                continue;
            };
            let [Some(usages), Some(again)] = facts.map(|fact| inquiry.sums.usages(&[fact], inquiry.implications))
            else {
                instance.barred_routes[stop].extend(by_label.map(|_| route));
                continue;
            };
            // The first stop of a tie answers for all of it.
            if instance.ties.iter().all(|tie| !tie[1..].contains(&stop)) {
                for (sum, usage) in
                    usages.into_iter().filter(|usage| usage.0 != OBJECTIVE && usage.1 > 0 && again.contains(usage))
                {
                    demands_by_sum.entry(sum).or_insert_with(|| vec![0; instance.nodes()])[stop] = usage;
                }
            }
        }
        let longest =
            inquiry.wording.capacities().first().filter(|_| label.is_none()).map(|places| places.limits[route]);
        for (sum, demands) in demands_by_sum {
            let limit = inquiry.sums.sums[sum].room.clamp(0, FORBIDDEN.into()) as i64;
            if heaviest(&demands, longest) > limit {
                join(&mut capacities, demands, route, limit, instance);
            }
        }
    }
    capacities.into_iter().for_each(|capacity| add_capacity(instance, capacity));
}

/// The most that `count` of `demands` add up to.
fn heaviest(demands: &[i64], count: Option<i64>) -> i64 {
    let mut sorted = demands.to_vec();
    sorted.sort_unstable();
    sorted.iter().rev().take(count.map_or(usize::MAX, |count| count as usize)).sum()
}

/// Makes the limit of one route part of a capacity whose demands agree wherever both have one.
fn join(capacities: &mut Vec<Capacity>, demands: Vec<i64>, route: usize, limit: i64, instance: &Instance) {
    let is_barred = |stop: usize, route: usize| instance.barred_routes[stop].contains(&route);
    let agrees = |capacity: &&mut Capacity| {
        let is_new =
            |stop: usize| (0..route).all(|other| capacity.limits[other] == FORBIDDEN || is_barred(stop, other));
        instance.stops().all(|stop| {
            capacity.demands[stop] == demands[stop]
                || is_barred(stop, route)
                || (capacity.demands[stop] == 0 && is_new(stop))
        }) && capacity.limits[route] == FORBIDDEN
    };
    if let Some(capacity) = capacities.iter_mut().find(agrees) {
        capacity.demands.iter_mut().zip(demands).for_each(|(known, demand)| *known = demand.max(*known));
        capacity.limits[route] = limit;
    } else if capacities.len() < MAX_CAPACITIES {
        let limits = (0..instance.routes).map(|other| if other == route { limit } else { FORBIDDEN }).collect();
        capacities.push(Capacity { demands, limits });
    }
}
