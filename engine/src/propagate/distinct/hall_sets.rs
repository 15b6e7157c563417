//! Régin's filtering, which makes `allDifferent` arc consistent once the values of fixed terms are eliminated.
//!
//! A *Hall set* is `k` values to which `k` terms are confined, so that no other term can have them. Only terms with
//! few values can be among those `k`, so the sizes alone end most runs and shrink the graph of the others. In that
//! graph a taken value leads to the domain of its owner, and a component that leads nowhere else is a Hall set.

use super::settled::is_settled;
use crate::propagate::values::{Components, Matcher, Notes, Set, ValueGraph};
use crate::propagate::{Context, Priority, Propagator, Reason, Subscriptions};
use crate::state::{Domains, Fact, Layout, Mode, Payload, PropagationResult, SparseSet, View};

#[derive(Clone)]
pub struct HallSets<const W: usize> {
    graph: ValueGraph<W>,
    except: Set<W>,
    /// How many terms lie outside any Hall set that is worth finding.
    outsiders: usize,
    open: SparseSet<u32>,
    matcher: Matcher<W>,
    components: Components<W>,
    /// The number of terms of each size.
    histogram: Box<[u32]>,
    unmatched: Vec<usize>,
    /// A set of values, then the terms confined to it.
    notes: Notes,
}

impl<const W: usize> HallSets<W> {
    /// See [`ValueGraph::new`]. `is_covered` says that something else sees to it that every value is taken.
    pub fn new(terms: &[View], base: i64, except: &[i64], is_covered: bool, layout: &mut Layout) -> Self {
        let positions: Vec<u32> = (0..terms.len() as u32).collect();
        Self {
            graph: ValueGraph::new(terms, base),
            except: except.iter().map(|value| (value - base) as usize).collect(),
            outsiders: 1 + usize::from(is_covered),
            open: SparseSet::new(positions, layout.cells([terms.len() as i64]).at(0)),
            matcher: Matcher::new(terms.len()),
            components: Components::default(),
            histogram: vec![0; terms.len() + 2].into(),
            unmatched: Vec::new(),
            notes: Notes::new(layout),
        }
    }

    /// Drops the fixed terms, and gives the greatest size that a Hall set can have by the sizes of the domains.
    fn greatest_size(&mut self, cx: &mut Context<impl Mode>) -> Option<usize> {
        let cap = self.open.members(cx).len();
        let histogram = &mut self.histogram[..=cap];
        histogram.fill(0);
        cx.retain_members(&mut self.open, |domains, position| {
            let size = domains.size(self.graph.var(position as usize)) as usize;
            histogram[size.min(cap)] += 1;
            size > 1
        });
        let (mut confined, mut greatest) = (0, None);
        let sizes = histogram.iter().enumerate().take((self.open.members(cx).len() + 1).saturating_sub(self.outsiders));
        for (size, &count) in sizes.skip(2) {
            confined += count as usize;
            if confined >= size {
                greatest = Some(size);
            }
        }
        greatest
    }

    /// Matches the terms that can be in a Hall set of at most `size` values.
    fn match_confined(&mut self, size: usize, cx: &mut Context<impl Mode>) -> PropagationResult {
        self.matcher.clear();
        self.unmatched.clear();
        for position in self.open.members(cx).iter().map(|&position| position as usize) {
            let domain = self.graph.load(position, cx);
            let is_confined = cx.size(self.graph.var(position)) as usize <= size && !domain.meets(self.except);
            if is_confined && !self.matcher.keep(position, domain) {
                self.unmatched.push(position);
            }
        }
        cx.add_ticks(((self.open.members(cx).len() + 2 * self.unmatched.len()) * W.div_ceil(2)) as u64);
        for &position in &self.unmatched {
            if let Err(values) = self.matcher.augment(position, &self.graph.domains, Set::EMPTY) {
                let note = values.to_note().chain(self.matcher.owners_of(values)).chain([position as i64]);
                let payload = self.notes.write(cx, note);
                return cx.fail(payload);
            }
        }
        Ok(())
    }
}

impl<const W: usize> Propagator for HallSets<W> {
    const PRIORITY: Priority = Priority::Slow;
    const IDEMPOTENT: bool = true;

    fn subscribe(&self, to: &mut Subscriptions) {
        self.graph.subscribe(to);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let Some(size) = self.greatest_size(cx) else { return Ok(()) };
        self.match_confined(size, cx)?;
        let Self { graph, matcher, components, open, notes, .. } = self;
        for &values in components.find(matcher.taken(), |value| graph.domains[matcher.owner(value)]) {
            // The Hall sets that it led to came earlier, and have left its domains.
            if values.members().any(|value| !(graph.domains[matcher.owner(value)] - values).is_empty()) {
                continue;
            }
            values.members().for_each(|value| graph.domains[matcher.owner(value)] = Set::EMPTY);
            let mut noted = None;
            for place in 0..open.members(cx).len() {
                let position = open.universe()[place] as usize;
                if graph.domains[position].meets(values) {
                    let note = values.to_note().chain(matcher.owners_of(values));
                    let payload = *noted.get_or_insert_with(|| notes.write(cx, note));
                    graph.remove(position, values, payload, cx)?;
                }
            }
        }
        Ok(())
    }

    fn explain(&mut self, payload: Payload, _: Option<Fact>, why: &mut Reason) {
        let (values, positions) = Set::from_note(self.notes.read(payload));
        positions.iter().for_each(|&position| self.graph.cite_within(position as usize, values, why));
    }

    fn is_entailed(&self, domains: &Domains) -> bool {
        is_settled(self.open.members(domains).iter().map(|&position| self.graph.var(position as usize)), domains)
    }
}
