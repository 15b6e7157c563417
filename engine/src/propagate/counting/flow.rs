//! Régin's flow filtering for `cardinality`: arc consistent on the list, given the bounds of the quotas.
//!
//! An assignment that meets every quota is kept from run to run, and repaired. A value leads to the domains of the
//! variables assigned to it. A component of that graph is *crowded* if it is full and leads nowhere: no other variable
//! may enter. It is *starved* if it has just enough and nothing leads to it: none of its variables may leave.

use std::sync::Arc;

use super::quota::Quota;
use crate::propagate::values::{Components, Notes, Set, ValueGraph};
use crate::propagate::{Context, On, Priority, Propagator, Reason, Subscriptions};
use crate::state::{Domains, Fact, Layout, Mode, Payload, PropagationResult, View};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Cut {
    Crowded,
    Starved,
}

#[derive(Clone, Copy)]
struct Node<const W: usize> {
    least: i64,
    most: i64,
    load: i64,
    successors: Set<W>,
    /// The move by which a search reached it: a variable's position, and the value that the variable would take.
    step: (usize, usize),
}

#[derive(Clone)]
pub struct Flow<const W: usize> {
    graph: ValueGraph<W>,
    quotas: Arc<[Quota]>,
    nodes: Box<[Node<W>]>,
    assigned: Box<[Option<usize>]>,
    components: Components<W>,
    /// The values of a cut, its kind, and the variables that are confined to it or kept out of it.
    notes: Notes,
}

/// The note on a cut.
fn describe<const W: usize>(cut: Cut, values: Set<W>, assigned: &[Option<usize>]) -> impl Iterator<Item = i64> {
    let is_cited = move |value: usize| values.contains(value) == (cut == Cut::Crowded);
    let positions = (0..).zip(assigned).filter(move |(_, value)| value.is_some_and(is_cited));
    values.to_note().chain([cut as i64]).chain(positions.map(|(position, _)| position))
}

impl<const W: usize> Flow<W> {
    /// See [`ValueGraph::new`]. Every value from `base` on that a term can have has a quota.
    pub fn new(terms: &[View], base: i64, quotas: Vec<Quota>, layout: &mut Layout) -> Self {
        let node = Node { least: 0, most: 0, load: 0, successors: Set::EMPTY, step: (0, 0) };
        Self {
            graph: ValueGraph::new(terms, base),
            nodes: vec![node; quotas.len()].into(),
            quotas: quotas.into(),
            assigned: vec![None; terms.len()].into(),
            components: Components::default(),
            notes: Notes::new(layout),
        }
    }

    /// Reads the domains, and drops the assignments that they no longer allow.
    fn load(&mut self, domains: &Domains) {
        for (node, quota) in self.nodes.iter_mut().zip(self.quotas.iter()) {
            (node.least, node.most) = (domains.min(quota.least), domains.max(quota.most));
            (node.load, node.successors) = (0, Set::EMPTY);
        }
        for (position, assigned) in self.assigned.iter_mut().enumerate() {
            let domain = self.graph.load(position, domains);
            match assigned.filter(|&value| domain.contains(value) && self.nodes[value].load < self.nodes[value].most) {
                Some(value) => self.nodes[value].load += 1,
                None => *assigned = None,
            }
        }
    }

    /// Assigns one more variable, by moving others on to a value that has room; or gives the crowded values.
    fn place(&mut self, start: usize, ticks: &mut u64) -> Result<(), Set<W>> {
        let mut reached = self.graph.domains[start];
        reached.members().for_each(|value| self.nodes[value].step = (start, value));
        let mut frontier = reached;
        let mut next = loop {
            if let Some(value) = frontier.members().find(|&value| self.nodes[value].load < self.nodes[value].most) {
                self.nodes[value].load += 1;
                break Some(value);
            }
            let before = reached;
            for (position, (assigned, &domain)) in self.assigned.iter().zip(&self.graph.domains).enumerate() {
                if assigned.is_some_and(|value| frontier.contains(value)) {
                    (domain - reached).members().for_each(|value| self.nodes[value].step = (position, value));
                    reached = reached | domain;
                }
            }
            *ticks += self.assigned.len() as u64 / 4;
            frontier = reached - before;
            if frontier.is_empty() {
                return Err(reached);
            }
        };
        while let Some(value) = next {
            next = self.assigned[self.nodes[value].step.0].replace(value);
        }
        Ok(())
    }

    /// Gives `needy` one more variable, at the expense of a value that can spare one; or gives the starved values.
    fn supply(&mut self, needy: usize, ticks: &mut u64) -> Result<(), Set<W>> {
        let mut reached: Set<W> = [needy].into_iter().collect();
        let mut value = 'search: loop {
            let before = reached;
            *ticks += self.assigned.len() as u64 / 4;
            for (position, (assigned, &domain)) in self.assigned.iter().zip(&self.graph.domains).enumerate() {
                if let Some(value) = assigned.filter(|&value| !reached.contains(value))
                    && let Some(target) = (domain & reached).first()
                {
                    reached.insert(value);
                    self.nodes[value].step = (position, target);
                    if self.nodes[value].load > self.nodes[value].least {
                        break 'search value;
                    }
                }
            }
            if reached == before {
                return Err(reached);
            }
        };
        self.nodes[value].load -= 1;
        self.nodes[needy].load += 1;
        while value != needy {
            let position;
            (position, value) = self.nodes[value].step;
            self.assigned[position] = Some(value);
        }
        Ok(())
    }

    fn repair(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        for position in 0..self.assigned.len() {
            if self.assigned[position].is_none()
                && let Err(values) = self.place(position, cx.ticks_mut())
            {
                let payload =
                    self.notes.write(cx, describe(Cut::Crowded, values, &self.assigned).chain([position as i64]));
                return cx.fail(payload);
            }
        }
        for value in 0..self.nodes.len() {
            while self.nodes[value].load < self.nodes[value].least {
                if let Err(values) = self.supply(value, cx.ticks_mut()) {
                    let payload = self.notes.write(cx, describe(Cut::Starved, values, &self.assigned));
                    return cx.fail(payload);
                }
            }
        }
        Ok(())
    }

    fn filter(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let Self { graph, nodes, assigned, components, notes, .. } = self;
        // A value that no unfixed variable has is settled, and has no part in any cut.
        let mut contested = Set::EMPTY;
        for (&value, &domain) in assigned.iter().flatten().zip(&graph.domains) {
            nodes[value].successors = nodes[value].successors | domain;
            if domain.first() != domain.last() {
                contested = contested | domain;
            }
        }
        let components = components.find(contested, |value| nodes[value].successors);
        if components.len() < 2 {
            return Ok(());
        }
        let successors = |values: Set<W>| values.members().fold(Set::EMPTY, |all, value| all | nodes[value].successors);
        let mut enforce = |cut: Cut, values: Set<W>| {
            let (lost, mut noted) = (if cut == Cut::Crowded { values } else { Set::FULL - values }, None);
            cx.add_ticks(assigned.len() as u64 / 4);
            for (position, &value) in assigned.iter().flatten().enumerate() {
                if !lost.contains(value) && graph.domains[position].meets(lost) {
                    let payload = *noted.get_or_insert_with(|| notes.write(cx, describe(cut, values, assigned)));
                    graph.remove(position, lost, payload, cx)?;
                }
            }
            Ok(())
        };
        let mut crowded = Set::EMPTY;
        for &values in components {
            let is_full = values.members().all(|value| nodes[value].load == nodes[value].most);
            if is_full && (successors(values) - values - crowded).is_empty() {
                crowded = crowded | values;
                enforce(Cut::Crowded, values)?;
            }
        }
        let mut entered = Set::EMPTY;
        for &values in components.iter().rev() {
            if values.meets(entered) || values.members().any(|value| nodes[value].load > nodes[value].least) {
                entered = entered | successors(values);
            } else if !values.meets(crowded) {
                enforce(Cut::Starved, values)?;
            }
        }
        Ok(())
    }
}

impl<const W: usize> Propagator for Flow<W> {
    const PRIORITY: Priority = Priority::Slow;

    fn subscribe(&self, to: &mut Subscriptions) {
        self.graph.subscribe(to);
        for quota in self.quotas.iter() {
            to.var(quota.least, On::Min);
            to.var(quota.most, On::Max);
        }
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        self.load(cx);
        self.repair(cx)?;
        self.filter(cx)
    }

    fn explain(&mut self, payload: Payload, _: Option<Fact>, why: &mut Reason) {
        let (values, rest) = Set::from_note(self.notes.read(payload));
        let quotas = values.members().map(|value| self.quotas[value]);
        let positions = rest[1..].iter().map(|&position| position as usize);
        if rest[0] == Cut::Crowded as i64 {
            quotas.for_each(|quota| why.cite(quota.most.at_most(why.max(quota.most))));
            positions.for_each(|position| self.graph.cite_within(position, values, why));
        } else {
            quotas.for_each(|quota| why.cite(quota.least.at_least(why.min(quota.least))));
            positions.for_each(|position| self.graph.cite_without(position, values, why));
        }
    }
}
