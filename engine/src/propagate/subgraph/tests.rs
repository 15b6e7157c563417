//! Reachability and trees against brute force.

use impasse_formats::model::{Constraint, Graph, Term};

use super::dominators::Dominators;
use super::{Edge, Graph as Choices};
use crate::state::Fact;
use crate::testing::{Consistency, Sample, check_propagation};

/// A random graph on `count` nodes, numbered from 1: a tree out of the first, and `extra` edges more.
pub fn random_ends(sample: &mut Sample, count: usize, extra: usize) -> [Vec<Term>; 2] {
    let (mut from, mut to) = (sample.ints(extra, 1, count as i64), sample.ints(extra, 1, count as i64));
    for node in 2..=count as i64 {
        from.extend(sample.ints(1, 1, node - 1));
        to.push(sample.int(node));
    }
    [from, to]
}

fn flags(sample: &mut Sample, count: usize, is_plain: bool) -> Vec<Term> {
    let flag = |_| if is_plain || sample.rng.u8(..4) > 0 { sample.interval(0, 1) } else { sample.term(0, 1) };
    (0..count).map(flag).collect()
}

#[test]
fn every_form_keeps_its_meaning() {
    check_propagation(400, |sample| {
        let (count, extra) = (sample.rng.usize(1..=4), sample.rng.usize(..4));
        let [from, to] = &random_ends(sample, count, extra);
        let (nodes, edges) = (&flags(sample, count, false), &flags(sample, from.len(), false));
        let root = if sample.rng.bool() { sample.int(1) } else { sample.term(0, 3) };
        let (graph, directed, tree) = (Graph { from, to, start: 1 }, sample.rng.bool(), sample.rng.bool());
        sample.post(Constraint::Reachable { nodes, edges, graph, root, directed, tree });
        Consistency::Checking
    });
}

#[test]
fn reachability_from_a_known_root_is_domain_consistent() {
    check_propagation(100, |sample| {
        let [from, to] = &random_ends(sample, 5, 2);
        let (nodes, edges, root) = (&flags(sample, 5, true), &flags(sample, from.len(), true), sample.int(1));
        let (graph, directed) = (Graph { from, to, start: 1 }, sample.rng.bool());
        sample.post(Constraint::Reachable { nodes, edges, graph, root, directed, tree: false });
        Consistency::Domain
    });
}

#[test]
fn a_dominator_is_a_node_without_which_the_other_is_cut_off() {
    let (mut rng, mut dominators, mut without) =
        (fastrand::Rng::with_seed(0), Dominators::default(), Dominators::default());
    for _ in 0..100 {
        let count = rng.u32(1..30);
        let edge = |_| Edge { from: rng.u32(..count), to: rng.u32(..count), chosen: Fact::TRUE };
        let graph = Choices::new(vec![Fact::TRUE; count as usize], (0..2 * count).map(edge).collect(), Some(0));
        dominators.find(&graph, 0, |_| true);
        let reached = || (0..count as usize).filter(|&node| dominators.is_reached(node));
        for first in reached().skip(1) {
            without.find(&graph, 0, |link| link.neighbour as usize != first);
            reached().for_each(|second| assert_eq!(dominators.dominates(first, second), !without.is_reached(second)));
        }
    }
}
