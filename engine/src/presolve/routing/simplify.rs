//! What costs and dimensions come down to: many a dimension is a mere capacity, or no limit at all.

use super::instance::{ArcValues, Capacity, Dimension, FORBIDDEN, Instance, Window};

/// The arcs between different nodes that `costs` allows.
pub fn arcs(costs: &ArcValues) -> impl Iterator<Item = (usize, usize)> + Clone {
    let pairs = (0..costs.nodes()).flat_map(|from| (0..costs.nodes()).map(move |to| (from, to)));
    pairs.filter(|&(from, to)| from != to && costs[(from, to)] < FORBIDDEN)
}

/// Whether some order of visits could exceed it. None does if being as early as possible, or as late, suits every arc,
/// or if the longest arcs of all nodes together fit between any two.
pub fn may_bind(Dimension { transits, windows }: &Dimension, costs: &ArcValues) -> bool {
    let is_reset = |node: usize| windows[node] == Window::RESET;
    let (mut suits_earliest, mut suits_latest) = (true, true);
    let (mut starts, mut ends, mut longest) = (i64::MIN, i64::MAX, vec![0; windows.len()]);
    for (from, to) in arcs(costs) {
        let (tail, head, transit) = (windows[from], windows[to], transits[(from, to)]);
        let [early, late] =
            [tail.earliest, tail.earliest.max(tail.latest + tail.duration)].map(|leaves| leaves + transit);
        suits_earliest &= early <= head.latest && early + head.duration <= head.earliest;
        suits_latest &= late <= head.latest;
        match (is_reset(from), is_reset(to)) {
            (true, true) => {}
            (true, false) => starts = starts.max(transit).max(head.earliest - head.duration),
            (false, true) => ends = ends.min(-transit - tail.duration),
            (false, false) => {
                longest[from] = longest[from].max(tail.duration + transit);
                (starts, ends) = (starts.max(head.earliest - head.duration), ends.min(head.latest));
            }
        }
    }
    !(suits_earliest || suits_latest || starts.saturating_add(longest.iter().sum()) <= ends)
}

/// A part for the tail and one for the head of which the value of each of `arcs` is the sum, if there are such. A node
/// without arcs on a side has no part there.
pub fn separate(
    values: &ArcValues,
    arcs: impl Iterator<Item = (usize, usize)> + Clone,
) -> Option<Vec<[Option<i64>; 2]>> {
    let mut parts = vec![[None; 2]; values.nodes()];
    parts[arcs.clone().next()?.0][0] = Some(0);
    let (mut has_grown, mut is_whole) = (true, false);
    while has_grown && !is_whole {
        (has_grown, is_whole) = (false, true);
        for (from, to) in arcs.clone() {
            match (parts[from][0], parts[to][1]) {
                (Some(tail), Some(head)) => (tail + head == values[(from, to)]).then_some(())?,
                (Some(tail), None) => (parts[to][1], has_grown) = (Some(values[(from, to)] - tail), true),
                (None, Some(head)) => (parts[from][0], has_grown) = (Some(values[(from, to)] - head), true),
                (None, None) => is_whole = false,
            }
        }
    }
    is_whole.then_some(parts)
}

/// Adds `dimension` in its simplest form. It is a capacity if the order of a route's stops does not matter to it.
pub fn add_dimension(instance: &mut Instance, dimension: Dimension) {
    let with_stops = arcs(&instance.costs).filter(|&(from, to)| from.max(to) >= instance.routes);
    let resets_at_depots =
        (0..instance.nodes()).all(|node| (dimension.windows[node] == Window::RESET) == (node < instance.routes));
    let parts = resets_at_depots.then(|| separate(&dimension.transits, with_stops)).flatten();
    let Some(parts) = parts else { return instance.dimensions.push(dimension) };
    let [leaving, entering] = [0, 1].map(|side| parts.iter().map(|part| part[side]).collect::<Vec<_>>());
    let demand = |node: usize| {
        let both = leaving[node].zip(entering[node]).filter(|_| node >= instance.routes);
        both.map_or(0, |(leaving, entering)| leaving + dimension.windows[node].duration + entering)
    };
    let demands: Vec<i64> = (0..instance.nodes()).map(demand).collect();
    // On one route through all stops, a quantity that only falls ends the same whatever the order.
    if instance.routes == 1
        && demands.iter().all(|&demand| demand <= 0)
        && !instance.stops().any(|stop| instance.is_optional(stop))
    {
        return;
    }
    let least_start = leaving[..instance.routes].iter().flatten().min();
    let least_end = entering[..instance.routes].iter().flatten().min();
    let is_loose = |stop: usize| {
        let Window { earliest, latest, .. } = dimension.windows[stop];
        demands[stop] >= 0
            && leaving[stop].zip(least_start).is_none_or(|(part, start)| earliest + part <= start + demands[stop])
            && entering[stop].zip(least_end).is_none_or(|(part, end)| latest - part + demands[stop] >= -end)
    };
    if !instance.stops().all(is_loose) {
        return instance.dimensions.push(dimension);
    }
    let limit = |route: usize| {
        leaving[route].zip(entering[instance.end_of(route)]).map_or(0, |(start, end)| (-end - start).max(0))
    };
    add_capacity(instance, Capacity { limits: (0..instance.routes).map(limit).collect(), demands });
}

/// Adds `capacity` unless it cannot bind, or joins it with one that has the same demands.
pub fn add_capacity(instance: &mut Instance, capacity: Capacity) {
    let total: i64 = capacity.demands.iter().sum();
    if let Some(twin) = instance.capacities.iter_mut().find(|other| other.demands == capacity.demands) {
        twin.limits.iter_mut().zip(capacity.limits).for_each(|(limit, other)| *limit = other.min(*limit));
    } else if capacity.limits.iter().any(|&limit| limit < total) {
        instance.capacities.push(capacity);
    }
}

/// Adds an amount to all arcs out of each node, if that makes the costs between stops symmetric, and gives the total.
/// That much more does every tour cost. Baselines, and service times that count as costs, hide a symmetry in this way.
pub fn symmetrise(instance: &mut Instance) -> i64 {
    let (nodes, routes, costs) = (instance.nodes(), instance.routes, &instance.costs);
    let (mut amounts, mut pending) = (vec![None; nodes], vec![routes]);
    amounts[routes] = Some(0);
    while let Some(from) = pending.pop() {
        for to in (0..nodes).filter(|&to| to != from && instance.allows(from, to) && instance.allows(to, from)) {
            let amount = amounts[from].map(|amount| amount + costs[(from, to)] - costs[(to, from)]);
            if amounts[to].is_none() {
                amounts[to] = amount;
                pending.extend((to >= routes).then_some(to));
            } else if to >= routes && amounts[to] != amount {
                return 0;
            }
        }
    }
    let amounts: Vec<i64> = amounts.into_iter().map(|amount| amount.unwrap_or(0)).collect();
    let shifted = |from, to| costs[(from, to)] + if instance.allows(from, to) { amounts[from] } else { 0 };
    let shifted = ArcValues::from_fn(nodes, shifted);
    // The shortest arc becomes free, since a first amount of 0 was arbitrary.
    let least = arcs(&shifted).map(|arc| shifted[arc]).min().unwrap_or(0);
    if arcs(&shifted).any(|arc| shifted[arc] - least > 4 * super::sums::MAX_USAGE) {
        return 0;
    }
    instance.costs =
        ArcValues::from_fn(nodes, |from, to| shifted[(from, to)] - if instance.allows(from, to) { least } else { 0 });
    amounts.iter().map(|amount| amount - least).sum()
}
