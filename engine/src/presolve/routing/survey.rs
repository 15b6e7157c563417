//! One pass over all arcs, which reads their costs, their usage of budgets, and the tracks.

use rustc_hash::FxHashMap;

use super::inquiry::Inquiry;
use super::instance::{ArcValues, FORBIDDEN};
use super::sums::{MAX_USAGE, OBJECTIVE};
use super::tracks::Track;
use crate::state::{Fact, Var};

const MAX_BUDGETS: usize = 3;

/// The nodes whose arcs are asked which sums they use.
const SAMPLED_NODES: usize = 8;

pub struct Survey {
    pub costs: ArcValues,
    /// Rows to which most arcs add, such as a limit on the length of a tour: the usage of each arc, and the room.
    pub budgets: Vec<(ArcValues, i64)>,
    /// Whether the objective is at least its baseline plus the costs of the arcs of any tour.
    pub are_costs_sure: bool,
}

impl Survey {
    /// `None` if the watchdog expires.
    pub fn take(inquiry: &mut Inquiry, tracks: &mut [Track]) -> Option<Self> {
        let (nodes, sums) = (inquiry.wording.nodes(), inquiry.sums);
        let watched: Vec<usize> = [OBJECTIVE].into_iter().chain(budgets(inquiry)).collect();
        let (mut usages, mut is_possible) =
            (vec![ArcValues::filled(nodes, 0); watched.len()], vec![false; nodes * nodes]);
        // For each term of the objective, the tail and the head that all the arcs which raise it have in common.
        let mut owners: FxHashMap<Var, [Option<usize>; 2]> = FxHashMap::default();
        let homes = homes(inquiry);
        let mut discounts: FxHashMap<Vec<Fact>, Vec<(usize, i64)>> = FxHashMap::default();
        for (from, to) in (0..nodes).flat_map(|from| (0..nodes).map(move |to| (from, to))) {
            if to == 0 && inquiry.watchdog.has_expired() {
                return None;
            }
            let is_absurd = |inquiry: &Inquiry| {
                inquiry.implications.has_positive_cycle()
                    || tracks.iter().any(|track| track.rules_out_loop(from, inquiry))
            };
            if !inquiry.assume(from, to) || (from == to && is_absurd(inquiry)) {
                continue;
            }
            is_possible[from * nodes + to] = true;
            tracks.iter_mut().filter(|_| from != to).for_each(|track| track.read(from, to, inquiry));
            let mut add = |sum: usize, usage: i64| {
                watched
                    .iter()
                    .position(|&other| other == sum)
                    .into_iter()
                    .for_each(|at| usages[at][(from, to)] += usage);
            };
            sums.for_each_usage(inquiry.implications, |sum, root, usage| {
                if sum == OBJECTIVE
                    && homes.get(&root).is_some_and(|&(node, leaves)| node != if leaves { from } else { to })
                {
                    return;
                }
                add(sum, usage);
                if sum == OBJECTIVE {
                    let [tail, head] = owners.entry(root).or_insert([Some(from), Some(to)]);
                    (*tail, *head) = (tail.filter(|&tail| tail == from), head.filter(|&head| head == to));
                }
            });
            let discounted = &inquiry.question.discounted;
            if !discounted.is_empty() {
                if !discounts.contains_key(discounted) {
                    discounts
                        .insert(discounted.clone(), sums.usages(discounted, inquiry.implications).unwrap_or_default());
                }
                discounts[discounted].iter().for_each(|&(sum, usage)| add(sum, -usage));
            }
        }
        let cost = |from, to| {
            if is_possible[from * nodes + to] { usages[0][(from, to)].clamp(-MAX_USAGE, MAX_USAGE) } else { FORBIDDEN }
        };
        let room = |&sum: &usize| sums.sums[sum].room.clamp(0, FORBIDDEN.into()) as i64;
        Some(Self {
            costs: ArcValues::from_fn(nodes, cost),
            budgets: usages.into_iter().zip(watched.iter().map(room)).skip(1).collect(),
            are_costs_sure: sums.is_objective_floored && owners.values().all(|&owner| owner != [None, None]),
        })
    }
}

/// For each term of the objective that is the cost of leaving or of entering one node: that node, and whether it is left.
/// Another arc may raise the term too, by settling which arc that is, but must not be charged for it.
fn homes(inquiry: &mut Inquiry) -> FxHashMap<Var, (usize, bool)> {
    let (nodes, mut best) =
        (if inquiry.wording.places().is_some() { 0 } else { inquiry.wording.nodes() }, FxHashMap::default());
    for (node, leaves) in (inquiry.wording.depots()..nodes).flat_map(|node| [(node, false), (node, true)]) {
        let mut raised = Vec::new();
        inquiry.sample(node, leaves, |inquiry| {
            inquiry
                .sums
                .for_each_usage(inquiry.implications, |sum, root, _| raised.extend((sum == OBJECTIVE).then_some(root)));
        });
        raised.sort_unstable();
        for same in raised.chunk_by(Var::eq).filter(|same| same.len() > 2) {
            let known = best.entry(same[0]).or_insert((0, node, leaves));
            *known = (same.len(), node, leaves).max(*known);
        }
    }
    best.into_iter().map(|(root, (_, node, leaves))| (root, (node, leaves))).collect()
}

/// The long sums to which the arcs of most nodes add.
fn budgets(inquiry: &mut Inquiry) -> Vec<usize> {
    let (nodes, mut used) = (inquiry.wording.nodes(), Vec::new());
    let sampled = (inquiry.wording.depots()..nodes).step_by(nodes.div_ceil(SAMPLED_NODES));
    for node in sampled.clone() {
        inquiry.sample(node, true, |inquiry| {
            inquiry
                .sums
                .for_each_usage(inquiry.implications, |sum, _, usage| used.extend((usage > 0).then_some((sum, node))));
        });
    }
    used.sort_unstable();
    used.dedup();
    let common =
        used.chunk_by(|a, b| a.0 == b.0).filter(|same| 4 * same.len() > 3 * sampled.len()).map(|same| same[0].0);
    common.filter(|&sum| sum != OBJECTIVE && 2 * inquiry.sums.sums[sum].terms >= nodes).take(MAX_BUDGETS).collect()
}
