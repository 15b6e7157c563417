//! A quantity, or its opposite, read off the arcs as a dimension.

use super::carriers::{Carrier, Quantity};
use super::implications::Implications;
use super::inquiry::Inquiry;
use super::instance::{ArcValues, Dimension, UNLIMITED, Window};
use super::standing::StandingDifferences;
use crate::state::{Bounds, Var};

/// Values and transits are cut off here, far below [`UNLIMITED`].
const MAX_VALUE: i64 = 1 << 36;

const NO_VALUES: Bounds = Bounds { min: MAX_VALUE, max: -MAX_VALUE };

pub struct Track<'q> {
    pub quantity: &'q Quantity,
    /// Whether the dimension is the opposite of the variables.
    pub is_opposite: bool,
    /// For each node that carries it.
    durations: Vec<Option<i64>>,
    transits: ArcValues,
    /// For each node, the hull of its entry over the arcs into it, and of its exit over those out of it.
    hulls: Vec<[Bounds; 2]>,
}

impl<'q> Track<'q> {
    /// `None` if the arcs hardly carry the quantity with this sign.
    pub fn new(
        quantity: &'q Quantity,
        is_opposite: bool,
        inquiry: &mut Inquiry,
        standing: &StandingDifferences,
    ) -> Option<Self> {
        let nodes = inquiry.wording.nodes();
        let mut track =
            Self { quantity, is_opposite, durations: Vec::new(), transits: ArcValues::filled(0, 0), hulls: Vec::new() };
        let mut linked_nodes = 0;
        for node in 0..nodes {
            let [into, out] = [false, true].map(|leaves| {
                let mut linked = 0;
                let arcs = inquiry.sample(node, leaves, |inquiry| {
                    linked +=
                        usize::from(track.gap(track.ends(inquiry.question.sites), inquiry.implications).is_some());
                });
                (linked, arcs)
            });
            linked_nodes += usize::from(out.0 > 0);
            track.durations.push(match inquiry.wording.places() {
                Some(_) => (into.0 > 0 && out.0 > 0).then_some(0),
                None => track.quantity[node].and_then(|Carrier { entry, exit }| {
                    if is_opposite { standing.gap(exit, entry) } else { standing.gap(entry, exit) }.map(clamped)
                }),
            });
        }
        let carrying = track.durations.iter().flatten().count();
        (track.transits, track.hulls) = (ArcValues::filled(nodes, 0), vec![[NO_VALUES; 2]; nodes]);
        (carrying >= 2 && 4 * carrying >= nodes && 2 * linked_nodes >= carrying).then_some(track)
    }

    /// The exit of the first site and the entry of the second.
    fn ends(&self, [tail, head]: [Option<usize>; 2]) -> [Option<Var>; 2] {
        [tail.and_then(|site| Some(self.quantity[site]?.exit)), head.and_then(|site| Some(self.quantity[site]?.entry))]
    }

    fn gap(&self, [exit, entry]: [Option<Var>; 2], implications: &Implications) -> Option<i64> {
        let (from, to) = if self.is_opposite { (entry?, exit?) } else { (exit?, entry?) };
        if from == to { Some(0) } else { implications.gap(Some(from), Some(to)).map(clamped) }
    }

    fn reach(&self, var: Var, implications: &Implications) -> Bounds {
        let Bounds { min, max } = implications.reach(var);
        let (min, max) = (clamped(min), clamped(max));
        if self.is_opposite { Bounds { min: -max, max: -min } } else { Bounds { min, max } }
    }

    /// The variables that an arc links, at those of its nodes that carry the track.
    fn carried_ends(&self, from: usize, to: usize, inquiry: &Inquiry) -> [Option<Var>; 2] {
        let [exit, entry] = self.ends(inquiry.question.sites);
        [exit.filter(|_| self.durations[from].is_some()), entry.filter(|_| self.durations[to].is_some())]
    }

    /// Reads the arc that `inquiry` has assumed.
    pub fn read(&mut self, from: usize, to: usize, inquiry: &Inquiry) {
        let ends = self.carried_ends(from, to, inquiry);
        let [leaves, enters] = ends.map(|end| end.map(|var| self.reach(var, inquiry.implications)));
        for (node, side, bounds) in [(to, 0, enters), (from, 1, leaves)] {
            let (hull, bounds) = (&mut self.hulls[node][side], bounds.unwrap_or(NO_VALUES));
            *hull = Bounds { min: hull.min.min(bounds.min), max: hull.max.max(bounds.max) };
        }
        self.transits[(from, to)] = match (self.durations[from], self.durations[to]) {
            (None, None) => 0,
            (None, Some(_)) => enters.map_or(-UNLIMITED, |enters| enters.min),
            (Some(_), None) => leaves.map_or(-UNLIMITED, |leaves| -leaves.max),
            // A variable that the arc fixes has no difference with another, but its bounds say as much.
            _ => self.gap(ends, inquiry.implications).unwrap_or_else(|| {
                enters
                    .zip(leaves)
                    .filter(|(enters, leaves)| enters.min == enters.max || leaves.min == leaves.max)
                    .map_or(-UNLIMITED, |(enters, leaves)| enters.min - leaves.max)
            }),
        };
    }

    /// Whether the quantity would grow around the loop of `node`, which `inquiry` has assumed.
    pub fn rules_out_loop(&self, node: usize, inquiry: &Inquiry) -> bool {
        let gap = self.gap(self.carried_ends(node, node, inquiry), inquiry.implications);
        gap.zip(self.durations[node]).is_some_and(|(gap, duration)| gap + duration > 0)
    }

    /// How far the quantity grows on the arc that `inquiry` has assumed, whatever the windows are.
    pub fn travel(&self, from: usize, to: usize, inquiry: &Inquiry) -> i64 {
        let ([exit, entry], implications) = (self.carried_ends(from, to, inquiry), &*inquiry.implications);
        let gap = if self.is_opposite { implications.gap(entry, exit) } else { implications.gap(exit, entry) };
        gap.map_or(self.transits[(from, to)], clamped) + self.durations[to].unwrap_or(0)
    }

    /// In a sequence, a place far from the start has a later earliest time than its stop has, and likewise for the end.
    /// So only the bounds count there that the first and the last place have had a say in.
    pub fn dimension(&self, is_sequence: bool) -> Dimension {
        let window = |(duration, [enters, leaves]): (&Option<i64>, &[Bounds; 2])| match *duration {
            None => Window::RESET,
            Some(duration) if is_sequence => Window { earliest: enters.min, latest: leaves.max, duration },
            Some(duration) => Window {
                earliest: leaves.min.max(enters.min + duration),
                latest: enters.max.min(leaves.max - duration),
                duration,
            },
        };
        Dimension {
            transits: self.transits.clone(),
            windows: self.durations.iter().zip(&self.hulls).map(window).collect(),
        }
    }
}

fn clamped(value: i64) -> i64 {
    value.clamp(-MAX_VALUE, MAX_VALUE)
}
