//! Which variables carry a quantity along the routes.
//!
//! Variables that arcs link by differences are one *quantity*. A node carries it if the arcs into the node speak of a
//! variable that those out of it speak of too, or that a standing difference ties to one such.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::implications::Difference;
use super::inquiry::Inquiry;
use super::standing::StandingDifferences;
use crate::state::Var;

/// Each quantity takes two matrices to read.
const MAX_QUANTITIES: usize = 5;

/// The most variables on each side of a node between which a standing difference is sought.
const MAX_OWN_VARS: usize = 16;

/// The variables by which a quantity enters and leaves a site.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Carrier {
    pub entry: Var,
    pub exit: Var,
}

/// The carrier at each site that has one.
pub type Quantity = Vec<Option<Carrier>>;

/// How many of the sampled arcs on one side of a site mention each variable.
#[derive(Clone, Default)]
struct Mentions {
    arcs: usize,
    counts: BTreeMap<Var, usize>,
}

impl Mentions {
    fn add(&mut self, roots: Vec<Var>) {
        self.arcs += 1;
        roots.into_iter().for_each(|root| *self.counts.entry(root).or_default() += 1);
    }

    /// Those that do not just belong to the node at the other end of one arc.
    fn own(&self, links: &Links) -> impl Iterator<Item = (Var, usize)> {
        self.counts
            .iter()
            .map(|(&var, &count)| (var, count))
            .filter(|&(var, count)| count >= self.arcs.min(2) && links.find(var).is_some())
            .take(MAX_OWN_VARS)
    }
}

/// A union-find over the variables that differences have linked.
#[derive(Default)]
struct Links(FxHashMap<Var, Var>);

impl Links {
    fn add(&mut self, differences: &[Difference]) {
        for difference in differences {
            let [a, b] = [difference.from, difference.to].map(|var| self.find(var).unwrap_or(var));
            self.0.extend([a, b, difference.from, difference.to].map(|var| (var, a.min(b))));
        }
    }

    /// The least variable of the quantity of `var`.
    fn find(&self, mut var: Var) -> Option<Var> {
        while *self.0.get(&var)? != var {
            var = self.0[&var];
        }
        Some(var)
    }
}

/// The quantities that many sites carry.
pub fn quantities(inquiry: &mut Inquiry, standing: &StandingDifferences) -> Vec<Quantity> {
    let (sites, candidates) = match inquiry.wording.places() {
        Some(places) => (places, at_places(inquiry)),
        None => (inquiry.wording.nodes(), at_nodes(inquiry, standing)),
    };
    let mut quantities: BTreeMap<Var, BTreeMap<usize, Carrier>> = BTreeMap::new();
    for (quantity, site, carrier) in candidates {
        quantities.entry(quantity).or_default().entry(site).or_insert(carrier);
    }
    if inquiry.wording.places().is_some() {
        quantities = merged(quantities);
    }
    let is_common = |carriers: &&BTreeMap<usize, Carrier>| {
        carriers.len() >= 2 && 4 * carriers.len() >= sites.min(inquiry.wording.nodes())
    };
    let spread = |carriers: &BTreeMap<usize, Carrier>| (0..sites).map(|site| carriers.get(&site).copied()).collect();
    quantities.values().filter(is_common).take(MAX_QUANTITIES).map(spread).collect()
}

/// Candidates as their quantity, site and carrier, the better first.
fn at_nodes(inquiry: &mut Inquiry, standing: &StandingDifferences) -> Vec<(Var, usize, Carrier)> {
    let (mut links, mut scored) = (Links::default(), Vec::new());
    for node in (inquiry.wording.depots()..inquiry.wording.nodes()).take_while(|_| !inquiry.watchdog.has_expired()) {
        let [into, out] = [false, true].map(|leaves| {
            let mut mentions = Mentions::default();
            inquiry.sample(node, leaves, |inquiry| {
                links.add(&inquiry.implications.differences);
                mentions.add(inquiry.implications.mentioned());
            });
            mentions
        });
        for (&var, &entering) in &into.counts {
            let both = out
                .counts
                .get(&var)
                .map(|leaving| entering + leaving)
                .filter(|&both| both > 2 || into.arcs + out.arcs == 2);
            scored.extend(both.map(|both| (true, both, node, Carrier { entry: var, exit: var })));
        }
        for ((entry, entering), (exit, leaving)) in
            into.own(&links).flat_map(|entry| out.own(&links).map(move |exit| (entry, exit)))
        {
            if entry != exit && standing.gap(entry, exit).or_else(|| standing.gap(exit, entry)).is_some() {
                scored.push((false, entering + leaving, node, Carrier { entry, exit }));
            }
        }
    }
    // A variable that two tied stops share is also mentioned, less often, on both sides of any other node.
    let mut best_scores: FxHashMap<Var, usize> = FxHashMap::default();
    scored.sort_by_key(|&(is_one, score, ..)| std::cmp::Reverse((score, is_one)));
    scored.retain(|&(_, score, _, carrier)| 3 * score > 2 * *best_scores.entry(carrier.entry).or_insert(score));
    let in_quantity = |(_, _, node, carrier): (bool, usize, usize, Carrier)| {
        links
            .find(carrier.entry)
            .filter(|&quantity| links.find(carrier.exit) == Some(quantity))
            .map(|quantity| (quantity, node, carrier))
    };
    scored.into_iter().filter_map(in_quantity).collect()
}

/// In a sequence, the carrier of a place is a variable that its own value says something of. Of the two in a recurrence,
/// it is the one that the next place speaks of too.
fn at_places(inquiry: &mut Inquiry) -> Vec<(Var, usize, Carrier)> {
    let (mut links, mut candidates) = (Links::default(), Vec::new());
    let (wording, implications) = (inquiry.wording, &mut *inquiry.implications);
    for place in (0..wording.places().unwrap_or(0)).take_while(|_| !inquiry.watchdog.has_expired()) {
        let mut mentions = Mentions::default();
        for facts in wording.visits(place) {
            if implications.assume(&facts[..1]).is_ok() {
                mentions.add(implications.mentioned());
            }
            if implications.assume(&facts).is_ok() {
                links.add(&implications.differences);
            }
        }
        let own = mentions.counts.into_iter().rev().filter(|&(_, count)| 2 * count > mentions.arcs);
        candidates.extend(own.map(|(var, _)| (place, var)));
    }
    let is_candidate: FxHashSet<(usize, Var)> = candidates.iter().copied().collect();
    candidates.sort_by_key(|&(place, var)| {
        (!is_candidate.contains(&(place + 1, var)), is_candidate.contains(&(place.wrapping_sub(1), var)))
    });
    let in_quantity = |(place, var)| Some((links.find(var)?, place, Carrier { entry: var, exit: var }));
    candidates.into_iter().filter_map(in_quantity).collect()
}

/// Joins quantities at different places, such as the time of each vehicle, in the order of their variables.
fn merged(quantities: BTreeMap<Var, BTreeMap<usize, Carrier>>) -> BTreeMap<Var, BTreeMap<usize, Carrier>> {
    let mut merged: BTreeMap<Var, BTreeMap<usize, Carrier>> = BTreeMap::new();
    for (first, carriers) in quantities {
        let host = merged.iter().find(|(_, host)| carriers.keys().all(|place| !host.contains_key(place)));
        merged.entry(host.map_or(first, |(&first, _)| first)).or_default().extend(carriers);
    }
    merged
}
