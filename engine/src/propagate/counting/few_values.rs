//! The lower bound of `nValues`: variables whose domains are pairwise disjoint take as many values as they are.
//!
//! Such a family is gathered greedily, smallest domain first. If it uses up the result, no other value can occur.

use crate::propagate::values::{Notes, Set, ValueGraph};
use crate::propagate::{Context, On, Priority, Propagator, Reason, Subscriptions};
use crate::state::{Cmp, Fact, Layout, Mode, Payload, PropagationResult, Var, View};

#[derive(Clone)]
pub struct FewValues<const W: usize> {
    graph: ValueGraph<W>,
    except: Set<W>,
    result: Var,
    /// The size and the position of each candidate.
    order: Vec<(u32, u32)>,
    family: Vec<i64>,
    /// The positions of a family.
    notes: Notes,
}

impl<const W: usize> FewValues<W> {
    /// See [`ValueGraph::new`].
    pub fn new(terms: &[View], base: i64, except: &[i64], result: Var, layout: &mut Layout) -> Self {
        let except = except.iter().map(|value| (value - base) as usize).collect();
        let (graph, notes) = (ValueGraph::new(terms, base), Notes::new(layout));
        Self { graph, except, result, order: Vec::new(), family: Vec::new(), notes }
    }
}

impl<const W: usize> Propagator for FewValues<W> {
    const PRIORITY: Priority = Priority::Slow;

    fn subscribe(&self, to: &mut Subscriptions) {
        self.graph.subscribe(to);
        to.var(self.result, On::Max);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let length = self.graph.domains.len();
        self.order.clear();
        for position in 0..length {
            if !self.graph.load(position, cx).meets(self.except) {
                self.order.push((cx.size(self.graph.var(position)), position as u32));
            }
        }
        self.order.sort_unstable();
        cx.add_ticks(2 * length as u64);
        self.family.clear();
        let mut used = self.except;
        for &(_, position) in &self.order {
            let domain = self.graph.domains[position as usize];
            if !domain.meets(used) {
                used = used | domain;
                self.family.push(position.into());
            }
        }
        let size = self.family.len() as i64;
        let is_tight =
            cx.max(self.result) == size && self.graph.domains.iter().any(|&domain| !(domain - used).is_empty());
        if size <= cx.min(self.result) && !is_tight {
            return Ok(());
        }
        let payload = self.notes.write(cx, self.family.iter().copied());
        cx.raise(self.result, size, payload)?;
        if is_tight {
            (0..length).try_for_each(|position| self.graph.remove(position, Set::FULL - used, payload, cx))?;
        }
        Ok(())
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let (mut family, pruned) = (self.notes.read(payload), pruned.expect("it fails only by pruning"));
        match pruned.cmp {
            Cmp::Ge => family = &family[..pruned.value.max(0) as usize],
            _ => why.cite(self.result.at_most(family.len() as i64)),
        }
        family.iter().for_each(|&position| why.cite_domain(self.graph.var(position as usize)));
    }
}
