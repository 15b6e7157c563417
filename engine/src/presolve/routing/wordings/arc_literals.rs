//! A Boolean for each arc. A literal that is in one [star](super::stars) alone is an arc of the depot, which is copied
//! for each vehicle.

use rustc_hash::FxHashMap;

use super::stars::Stars;
use super::{Question, Wording, flows};
use crate::presolve::routing::implications::Implications;
use crate::presolve::routing::instance::Capacity;
use crate::presolve::routing::sums::{OBJECTIVE, Sums};
use crate::state::Fact;

pub struct ArcLiterals {
    depots: usize,
    stops: usize,
    /// By tail and head, where 0 is the depot and the stops count from 1. One that presolve has settled is true.
    literals: Vec<Option<Fact>>,
    /// Whether a vehicle may stay at the depot.
    may_idle: bool,
    capacities: Vec<Capacity>,
}

impl ArcLiterals {
    pub fn new(stars: Stars, sums: &Sums, implications: &mut Implications) -> Option<Self> {
        let (stops, literals) = stars.into_arcs(implications)?;
        let starts: Vec<Fact> = literals[..=stops].iter().flatten().copied().collect();
        let ends: Vec<Fact> = literals.iter().step_by(stops + 1).flatten().copied().collect();
        let [(least, most), (other_least, other_most)] = [starts, ends].map(|arcs| vehicles(&arcs, sums, implications));
        let depots = most.min(other_most);
        let mut wording =
            Self { depots, stops, literals, may_idle: least.max(other_least) < depots, capacities: Vec::new() };
        let arc = |from: usize, to: usize| wording.literals[from * (stops + 1) + to];
        if let Some((demands, limit)) = (depots > 0).then(|| flows::capacity(stops + 1, arc, implications)).flatten() {
            let demands = (0..wording.nodes()).map(|node| demands[wording.original(node)]).collect();
            wording.capacities.push(Capacity { demands, limits: vec![limit; depots] });
        }
        Some(wording)
    }

    /// The number among the literals of which `node` is a copy.
    fn original(&self, node: usize) -> usize {
        (node + 1).saturating_sub(self.depots)
    }

    fn literal(&self, from: usize, to: usize) -> Option<Fact> {
        self.literals[self.original(from) * (self.stops + 1) + self.original(to)]
    }
}

/// The least and the greatest number of `arcs` that the rows on them alone let hold.
fn vehicles(arcs: &[Fact], sums: &Sums, implications: &mut Implications) -> (usize, usize) {
    let mut counts: FxHashMap<(usize, i64), usize> = FxHashMap::default();
    for &arc in arcs {
        sums.usages(&[arc], implications)
            .into_iter()
            .flatten()
            .for_each(|usage| *counts.entry(usage).or_default() += 1);
    }
    let settled = arcs.iter().filter(|&&arc| arc == Fact::TRUE).count();
    let open = arcs.len() - settled;
    let (mut least, mut most) = (0, open as i128);
    for (&(sum, usage), &count) in &counts {
        if sum != OBJECTIVE && 2 * count > open && sums.sums[sum].terms <= open + 1 {
            // An arc that uses nothing is counted in the baseline.
            let counted = (open - count) as i128;
            most = if usage == 1 { most.min(sums.sums[sum].room + counted) } else { most };
            least = if usage == -1 { least.max(counted - sums.sums[sum].room) } else { least };
        }
    }
    (settled + least as usize, settled + most.max(0) as usize)
}

impl Wording for ArcLiterals {
    fn nodes(&self) -> usize {
        self.depots + self.stops
    }

    fn depots(&self) -> usize {
        self.depots
    }

    fn ask(&self, from: usize, to: usize, attempt: usize, question: &mut Question) -> bool {
        question.facts.extend(self.literal(from, to));
        question.sites = [from, to].map(|node| (node >= self.depots).then_some(node));
        attempt == 0 && (!question.facts.is_empty() || (from.max(to) < self.depots && self.may_idle))
    }

    fn capacities(&self) -> Vec<Capacity> {
        self.capacities.clone()
    }

    fn encode(&self, tour: &[usize]) -> Vec<(usize, Fact)> {
        tour.iter().enumerate().filter_map(|(from, &to)| Some((from, self.literal(from, to)?))).collect()
    }

    fn decode(&self, values: &[i64]) -> Option<Vec<usize>> {
        let is_taken = |from, to| self.literal(from, to).is_some_and(|fact| fact.admits(values[fact.var.index()]));
        let mut firsts = (self.depots..self.nodes()).filter(|&stop| is_taken(0, stop));
        let next = |from| {
            if from < self.depots {
                firsts.next().or(Some(0))
            } else {
                (0..self.nodes()).find(|&to| is_taken(from, to))
            }
        };
        (0..self.nodes()).map(next).collect()
    }
}
