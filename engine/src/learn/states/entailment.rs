//! Which variables occur only in entailed constraints.
//!
//! Only the problem's own constraints count. What was learned follows from them, since no solution is ever blocked by
//! a learned constraint, so a dead end is one with or without it.

use std::ops::Range;

use super::index_set::Memo;
use crate::propagate::{Engine, Network};
use crate::state::{Mode, Payload, Source, Var};

#[derive(Clone, Copy)]
enum Part {
    Arc(Payload),
    Clause(u32),
    Propagator(Source),
}

pub struct Entailment {
    /// The constraints of each variable, its arcs first.
    starts: Vec<u32>,
    /// Where the arcs of each variable end.
    arc_ends: Vec<u32>,
    parts: Vec<Part>,
    vars: Memo,
    propagators: Memo,
}

impl Entailment {
    pub fn new(network: &Network) -> Self {
        let mut pairs: Vec<(Var, Part)> = Vec::new();
        pairs.extend(network.binary.pairs().flat_map(|(arc, ends)| ends.map(|var| (var, Part::Arc(arc)))));
        for propagator in network.propagators() {
            pairs.extend(network.scope(propagator).iter().map(|&var| (var, Part::Propagator(propagator))));
        }
        for (index, (facts, _)) in (0..).zip(network.clauses()) {
            pairs.extend(facts.iter().map(|fact| (fact.var, Part::Clause(index))));
        }
        pairs.sort_by_key(|pair| pair.0);
        let is_before_end =
            |&(own, part): &(Var, Part), var: Var| own < var || (own == var && matches!(part, Part::Arc(_)));
        let var_count = network.layout.var_count();
        Self {
            starts: (0..=var_count).map(|var| pairs.partition_point(|pair| pair.0.index() < var) as u32).collect(),
            arc_ends: (0..var_count as u32)
                .map(|var| pairs.partition_point(|pair| is_before_end(pair, Var(var))) as u32)
                .collect(),
            parts: pairs.into_iter().map(|pair| pair.1).collect(),
            vars: Memo::new(var_count),
            propagators: Memo::new(network.propagators().len()),
        }
    }

    /// Forgets the answers about the last node.
    pub fn reset(&mut self) {
        self.vars.clear();
        self.propagators.clear();
    }

    /// Whether a constraint on `var` may still be violated. The engine is at a fixpoint.
    #[inline]
    pub fn is_constrained<M: Mode>(&mut self, var: Var, engine: &Engine<M>) -> bool {
        let first = if engine.is_fixed(var) { &self.arc_ends } else { &self.starts }[var.index()] as usize;
        let parts = first..self.starts[var.index() + 1] as usize;
        !parts.is_empty() && self.has_open_part(var, parts, engine)
    }

    fn has_open_part<M: Mode>(&mut self, var: Var, parts: Range<usize>, engine: &Engine<M>) -> bool {
        let network = engine.network();
        let is_entailed = |part: &Part| match *part {
            // Arcs are kept consistent, so a fixed end is enough. Of a propagator, that is not known.
            Part::Arc(arc) => {
                network.binary.ends(arc).iter().any(|&end| engine.is_fixed(end))
                    || network.binary.is_entailed(arc, engine)
            }
            Part::Clause(index) => network.clause(index as usize).iter().any(|&fact| engine.holds(fact)),
            Part::Propagator(propagator) => self.propagators.answer(propagator.0, || {
                network.scope(propagator).iter().all(|&var| engine.is_fixed(var)) || engine.is_entailed(propagator)
            }),
        };
        self.vars.answer(var.0, || !self.parts[parts].iter().all(is_entailed))
    }

    /// Calls `visit` on the variables of each constraint on `var`, with repeats.
    pub fn for_each_neighbour(&self, var: Var, network: &Network, mut visit: impl FnMut(Var)) {
        for part in &self.parts[self.starts[var.index()] as usize..self.starts[var.index() + 1] as usize] {
            match *part {
                Part::Arc(arc) => network.binary.ends(arc).into_iter().for_each(&mut visit),
                Part::Clause(index) => network.clause(index as usize).iter().for_each(|fact| visit(fact.var)),
                Part::Propagator(propagator) => network.scope(propagator).iter().copied().for_each(&mut visit),
            }
        }
    }
}
