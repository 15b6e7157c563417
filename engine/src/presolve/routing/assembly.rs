//! From what the arcs imply to an instance: which nodes are depots, in which order, and what limits the routes.

use rustc_hash::FxHashMap;

use super::carriers::{self, Quantity};
use super::inquiry::Inquiry;
use super::instance::{ArcValues, Dimension, FORBIDDEN, Instance, UNLIMITED, Window};
use super::simplify::{add_capacity, add_dimension, arcs, may_bind, separate, symmetrise};
use super::standing::StandingDifferences;
use super::sums::{MAX_USAGE, OBJECTIVE};
use super::survey::Survey;
use super::tracks::Track;
use super::vehicles::{Label, add_assignments};
use crate::state::Var;

/// Where only visits count, a mean prize weighs as much as this many arcs of mean length.
const ARCS_PER_PRIZE: f64 = 4.0;

pub struct Assembly {
    pub instance: Instance,
    /// For each node of the instance, its number in the wording.
    pub order: Vec<usize>,
    /// The objective is at least this plus the cost of any tour.
    pub floor: Option<i128>,
}

/// A track, as read.
struct Reading<'q> {
    track: Track<'q>,
    dimension: Dimension,
    may_bind: bool,
    precedences: Vec<(usize, usize)>,
}

/// `None` if the model says nothing of the arcs that a local search could use; or if it `needs_quantity` and has none.
pub fn assemble(inquiry: &mut Inquiry, needs_quantity: bool) -> Option<Assembly> {
    let standing = StandingDifferences::new(inquiry.implications);
    let quantities = carriers::quantities(inquiry, &standing);
    let signed = quantities.iter().flat_map(|quantity| [(quantity, false), (quantity, true)]);
    let mut tracks: Vec<Track> =
        signed.filter_map(|(quantity, is_opposite)| Track::new(quantity, is_opposite, inquiry, &standing)).collect();
    (!needs_quantity || !tracks.is_empty()).then_some(())?;
    let Survey { costs, budgets, are_costs_sure } = Survey::take(inquiry, &mut tracks)?;

    let (is_sequence, mut label, mut readings) = (inquiry.wording.places().is_some(), None, Vec::new());
    for track in tracks {
        let dimension = track.dimension(is_sequence);
        if !Label::suits(&dimension, &costs) {
            let precedences = if is_sequence { Vec::new() } else { precedences(&track, &dimension, &costs, &standing) };
            readings.push(Reading { may_bind: may_bind(&dimension, &costs), track, dimension, precedences });
        } else if !track.is_opposite && !is_sequence && label.is_none() {
            label = Some(Label::new(track.quantity, inquiry));
        }
    }
    (!needs_quantity || !readings.is_empty()).then_some(())?;

    let depots = depots(inquiry.wording.depots(), &readings, label.as_ref(), &costs);
    let order: Vec<usize> =
        depots.iter().copied().chain((0..costs.nodes()).filter(|node| !depots.contains(node))).collect();
    let mut instance = Instance::new(depots.len(), costs.reordered(&order));
    (instance.stops().len() >= 2).then_some(())?;
    let mut renamed = vec![0; order.len()];
    order.iter().enumerate().for_each(|(new, &old)| renamed[old] = new);
    for Reading { dimension, may_bind, precedences, .. } in &readings {
        let precedences = precedences.iter().map(|&(first, second)| (renamed[first], renamed[second]));
        instance.precedences.extend(precedences.filter(|&(first, second)| first.min(second) >= depots.len()));
        if *may_bind {
            let windows = order.iter().map(|&node| dimension.windows[node]).collect();
            add_dimension(&mut instance, Dimension { transits: dimension.transits.reordered(&order), windows });
        }
    }
    budgets.iter().for_each(|(usages, room)| add_budget(&mut instance, usages.reordered(&order), *room));
    if depots.len() == inquiry.wording.depots() {
        inquiry.wording.capacities().into_iter().for_each(|capacity| add_capacity(&mut instance, capacity));
    }
    add_assignments(&mut instance, &order, label.as_ref(), inquiry);

    let is_order_free = |values: &ArcValues| {
        separate(values, arcs(&instance.costs).filter(|arc| arc.0.min(arc.1) >= depots.len())).is_some()
    };
    let mut floor = are_costs_sure.then(|| -inquiry.sums.sums[OBJECTIVE].room);
    if is_order_free(&instance.costs) {
        let lengths = budgets.iter().map(|budget| budget.0.reordered(&order));
        let timed = readings.iter().filter(|reading| !is_order_free(&reading.dimension.transits.reordered(&order)));
        let lengths = lengths.chain(timed.map(|reading| travels(&reading.track, &order, inquiry)));
        // The opposite of a time has negative lengths.
        let total = |lengths: &ArcValues| {
            arcs(&instance.costs)
                .filter(|arc| arc.0.min(arc.1) >= depots.len())
                .map(|arc| i128::from(lengths[arc]))
                .sum::<i128>()
        };
        match lengths.filter(|lengths| !is_order_free(lengths)).max_by_key(total) {
            Some(lengths) => (instance.costs, floor) = (blend(&instance, &lengths), None),
            None if instance.capacities.is_empty() && instance.dimensions.is_empty() => return None,
            None => {}
        }
    }
    let shift = symmetrise(&mut instance);
    Some(Assembly { instance, order, floor: floor.map(|floor| floor - i128::from(shift)) })
}

/// The pairs of nodes of which the first has a value that is no later, in a dimension that only grows.
fn precedences(
    track: &Track,
    dimension: &Dimension,
    costs: &ArcValues,
    standing: &StandingDifferences,
) -> Vec<(usize, usize)> {
    let carries = |node: usize| dimension.windows[node] != Window::RESET;
    let growth = |(from, to): (usize, usize)| dimension.windows[from].duration + dimension.transits[(from, to)];
    let is_linked = |arc: (usize, usize)| costs[arc] < FORBIDDEN && dimension.transits[arc] > -UNLIMITED;
    let inner = arcs(costs).filter(|&(from, to)| carries(from) && carries(to) && is_linked((from, to)));
    // Offsets between the variables cancel on the way there and back.
    if inner.filter(|&(from, to)| is_linked((to, from))).any(|(from, to)| growth((from, to)) + growth((to, from)) < 0) {
        return Vec::new();
    }
    let nodes = nodes_by_var(track.quantity);
    let mut sources: Vec<(Var, usize)> = nodes.iter().map(|(&var, &node)| (var, node)).collect();
    sources.sort_unstable();
    let mut pairs = Vec::new();
    for (var, node) in sources {
        for (above, gap) in standing.above(var, |var| !nodes.contains_key(&var)) {
            let Some(&other) = nodes.get(&above).filter(|&&other| other != node) else { continue };
            let (first, second) = if track.is_opposite { (other, node) } else { (node, other) };
            // Even the direct arc back would be too long for the gap.
            if costs[(second, first)] >= FORBIDDEN && gap >= 0
                || gap + growth((second, first)) > 0
                || gap >= 0 && growth((second, first)) == 0
            {
                pairs.push((first, second));
            }
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs.iter().copied().filter(|&(first, second)| pairs.binary_search(&(second, first)).is_err()).collect()
}

fn nodes_by_var(quantity: &Quantity) -> FxHashMap<Var, usize> {
    let carriers = quantity.iter().enumerate().filter_map(|(node, carrier)| Some((node, (*carrier)?)));
    carriers.flat_map(|(node, carrier)| [(carrier.entry, node), (carrier.exit, node)]).collect()
}

/// The nodes at which all that matters starts afresh, in the order of the giant tour. The first `given` are among them.
fn depots(given: usize, readings: &[Reading], label: Option<&Label>, costs: &ArcValues) -> Vec<usize> {
    let mattering = readings.iter().filter(|reading| reading.may_bind || !reading.precedences.is_empty());
    let resets = |reading: &Reading, node: usize| reading.dimension.windows[node] == Window::RESET;
    let is_depot = |&node: &usize| match label {
        _ if node < given => true,
        Some(label) => label.changes_at(node),
        None => mattering.clone().next().is_some() && mattering.clone().all(|reading| resets(reading, node)),
    };
    let mut left: Vec<usize> = (0..costs.nodes()).filter(is_depot).collect();
    if left.is_empty() {
        let fitness =
            |&node: &usize| (readings.iter().filter(|reading| resets(reading, node)).count(), costs[(node, node)]);
        return (0..costs.nodes()).rev().max_by_key(fitness).into_iter().collect();
    }
    let mut depots: Vec<usize> = left.drain(..given.max(1)).collect();
    while let Some(&last) = depots.last().filter(|_| !left.is_empty()) {
        let misfit = |&at: &usize| {
            (
                label.is_some_and(|label| label.values[last][1] != label.values[left[at]][0]),
                costs[(last, left[at])] >= FORBIDDEN,
            )
        };
        depots.push(left.remove((0..left.len()).min_by_key(misfit).unwrap_or(0)));
    }
    depots
}

/// On a single route, a row on its arcs is one more dimension.
fn add_budget(instance: &mut Instance, usages: ArcValues, room: i64) {
    let mut windows = vec![Window { earliest: -UNLIMITED, latest: UNLIMITED, duration: 0 }; instance.nodes()];
    windows[0] = Window { earliest: 0, latest: room, duration: 0 };
    let most: i64 = (0..instance.nodes()).filter_map(|from| usages.row(from).iter().max()).sum();
    if instance.routes == 1 && most > room {
        instance.dimensions.push(Dimension { transits: usages, windows });
    }
}

fn travels(track: &Track, order: &[usize], inquiry: &mut Inquiry) -> ArcValues {
    ArcValues::from_fn(order.len(), |from, to| {
        let is_asked = from != to && !inquiry.watchdog.has_expired() && inquiry.assume(order[from], order[to]);
        if is_asked { track.travel(order[from], order[to], inquiry) } else { 0 }
    })
}

/// Costs that lead a search where the objective says nothing of the order: short routes end early, and leave room.
fn blend(instance: &Instance, lengths: &ArcValues) -> ArcValues {
    let mean = |values: &mut dyn Iterator<Item = i64>| {
        let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value.abs() as f64, count + 1.0));
        sum / f64::max(count, 1.0)
    };
    let optional = instance.stops().filter(|&stop| instance.is_optional(stop));
    let prize = mean(
        &mut optional.map(|stop| instance.costs[(stop, stop)] - instance.costs.row(stop).iter().min().unwrap_or(&0)),
    );
    let length = mean(&mut arcs(&instance.costs).map(|arc| lengths[arc]));
    let weight = if prize > 0.0 { (ARCS_PER_PRIZE * length / prize).ceil() as i64 } else { 0 };
    ArcValues::from_fn(instance.nodes(), |from, to| match instance.costs[(from, to)] {
        FORBIDDEN => FORBIDDEN,
        cost => cost
            .saturating_mul(weight)
            .saturating_add(if from == to { 0 } else { lengths[(from, to)] })
            .clamp(-MAX_USAGE, MAX_USAGE),
    })
}
