//! Descent by 2-opt, Or-opt, swaps of strings between routes, and swaps of their tails (2-opt*).
//!
//! Each move makes a stop adjacent to one of its nearest, and is written as the *pieces* of the old routes that make up
//! the new ones. Costs and loads take constant time a piece, and so do dimensions on the first and the last piece.

use super::geography::Geography;
use super::plan::{Penalties, Place, Plan};
use crate::presolve::routing::Instance;

const NEAR_STOPS: usize = 12;
const LONGEST_STRING: usize = 3;

/// The positions `start..end` of a route. It may be empty, unless it is the first or the last of a new route.
#[derive(Clone, Copy)]
struct Piece {
    route: usize,
    start: usize,
    end: usize,
    is_reversed: bool,
}

impl Piece {
    fn new(route: usize, start: usize, end: usize) -> Self {
        Self { route, start, end, is_reversed: false }
    }

    fn reversed(self) -> Self {
        Self { is_reversed: true, ..self }
    }

    fn nodes(self, plan: &Plan) -> impl DoubleEndedIterator<Item = usize> {
        let at = move |position| if self.is_reversed { self.start + self.end - 1 - position } else { position };
        (self.start..self.end).map(move |position| plan.routes[self.route].nodes[at(position)])
    }
}

pub struct Descent<'a> {
    pub instance: &'a Instance,
    pub geography: &'a Geography,
    pub penalties: &'a Penalties,
    pub plan: &'a mut Plan,
}

impl Descent<'_> {
    /// Makes improving moves around `stop`, and says whether there were any.
    pub fn improve_around(&mut self, stop: usize) -> bool {
        let mut has_improved = false;
        for &neighbour in self.geography.neighbours[stop].iter().take(NEAR_STOPS) {
            if let (Some(here), Some(there)) = (self.plan.places[stop], self.plan.places[neighbour]) {
                has_improved |=
                    if here.route == there.route { self.within(here, there) } else { self.between(here, there) };
            }
        }
        has_improved
    }

    fn head(&self, route: usize, end: usize) -> Piece {
        Piece::new(route, 0, end)
    }

    fn tail(&self, route: usize, start: usize) -> Piece {
        Piece::new(route, start, self.plan.routes[route].nodes.len())
    }

    fn within(&mut self, Place { route, position: here }: Place, Place { position: there, .. }: Place) -> bool {
        let (low, high, end) = (here.min(there), here.max(there), self.plan.routes[route].end());
        let two_opt = [(low + 1, high + 1), (low, high)].into_iter().any(|(start, end)| {
            self.attempt(&[&[self.head(route, start), Piece::new(route, start, end).reversed(), self.tail(route, end)]])
        });
        two_opt
            || (here + 1..=end.min(here + LONGEST_STRING)).any(|after| {
                let string = Piece::new(route, here, after);
                [(there + 1, string), (there, string.reversed())].into_iter().any(|(gap, string)| {
                    let (before, behind) = (Piece::new(route, gap, here), Piece::new(route, after, gap));
                    (gap < here && self.attempt(&[&[self.head(route, gap), string, before, self.tail(route, after)]]))
                        || (gap > after
                            && self.attempt(&[&[self.head(route, here), behind, string, self.tail(route, gap)]]))
                })
            })
    }

    fn between(&mut self, here: Place, there: Place) -> bool {
        let (own_end, other_end) = (self.plan.routes[here.route].end(), self.plan.routes[there.route].end());
        let (start, gap) = (here.position, there.position + 1);
        let mut exchange = |own: Piece, other: Piece| {
            self.attempt(&[
                &[self.head(own.route, own.start), other, self.tail(own.route, own.end)],
                &[self.head(other.route, other.start), own, self.tail(other.route, other.end)],
            ])
        };
        let (own, other) =
            (|start, end| Piece::new(here.route, start, end), |start, end| Piece::new(there.route, start, end));
        exchange(own(start, own_end), other(gap, other_end))
            || exchange(own(1, start + 1).reversed(), other(gap, other_end).reversed())
            || (start + 1..=own_end.min(start + LONGEST_STRING)).any(|after| {
                exchange(own(start, after).reversed(), other(gap - 1, gap - 1))
                    || (gap..=other_end.min(gap + LONGEST_STRING))
                        .any(|end| exchange(own(start, after), other(gap, end)))
            })
    }

    /// Replaces the route of the first piece of each list by that list, if this lowers the cost with penalties.
    fn attempt(&mut self, lists: &[&[Piece]]) -> bool {
        self.plan.ticks += 6 * lists.len() as u64;
        let old = lists.iter().map(|pieces| &self.plan.routes[pieces[0].route]);
        let gain = old.map(|route| route.cost() + route.penalty(self.penalties)).sum::<i64>()
            - lists.iter().map(|pieces| self.cost(pieces)).sum::<i64>();
        if gain <= 0 || gain <= lists.iter().map(|pieces| self.penalty(pieces)).sum() {
            return false;
        }
        let spell = |pieces: &&[Piece]| pieces.iter().flat_map(|piece| piece.nodes(self.plan)).collect();
        let spelled: Vec<Vec<usize>> = lists.iter().map(spell).collect();
        for (pieces, nodes) in lists.iter().zip(spelled) {
            *self.plan.edit(pieces[0].route) = nodes;
            self.plan.refresh(pieces[0].route, self.instance, self.geography);
        }
        let is_lawful =
            lists.iter().all(|pieces| self.plan.keeps_rules(pieces[0].route, self.instance, self.geography));
        if is_lawful {
            self.plan.commit()
        } else {
            self.plan.roll_back()
        }
        is_lawful
    }

    fn cost(&self, pieces: &[Piece]) -> i64 {
        let (costs, mut total, mut last) = (&self.geography.costs, 0, None);
        for piece in pieces.iter().filter(|piece| piece.start < piece.end) {
            let route = &self.plan.routes[piece.route];
            let nodes = &route.nodes[piece.start..piece.end];
            let ends = [nodes[0], nodes[nodes.len() - 1]];
            total += last.map_or(0, |last| costs[(last, ends[usize::from(piece.is_reversed)])]);
            total += match piece.is_reversed && !self.geography.is_symmetric {
                true => nodes.windows(2).map(|arc| costs[(arc[1], arc[0])]).sum(),
                false => route.costs[piece.end - 1] - route.costs[piece.start],
            };
            last = Some(ends[usize::from(!piece.is_reversed)]);
        }
        total
    }

    fn penalty(&self, pieces: &[Piece]) -> i64 {
        let [head, middle @ .., tail] = pieces else { unreachable!("a route has two depots") };
        let (route, mut total) = (&self.plan.routes[head.route], 0);
        for (index, capacity) in self.instance.capacities.iter().enumerate() {
            let load_of = |piece: &Piece| {
                let loads = &self.plan.routes[piece.route].loads[index];
                loads[piece.end - 1] - loads[piece.start.saturating_sub(1)]
            };
            total += self.penalties.of(index, pieces.iter().map(load_of).sum::<i64>() - capacity.limits[head.route]);
        }
        for (index, dimension) in self.instance.dimensions.iter().enumerate() {
            let (mut prefix, mut last) = (route.prefixes[index][head.end - 1], route.nodes[head.end - 1]);
            for node in middle.iter().flat_map(|piece| piece.nodes(self.plan)) {
                (prefix, last) = (prefix.then(dimension, last, node), node);
            }
            let excess = prefix.joined(dimension, last, route.nodes[tail.start], route.suffixes[index][tail.start]);
            total += self.penalties.of(route.loads.len() + index, excess);
        }
        total
    }
}
