//! The upper bound of `nValues`: the size of a maximum matching.
//!
//! The unmatched variables, and those that could stand in for them, are confined to a set of *crowded* values. If the
//! result needs the whole matching, every other variable must bring a value of its own.

use crate::propagate::values::{Matcher, Notes, Set, ValueGraph};
use crate::propagate::{Context, On, Priority, Propagator, Reason, Subscriptions};
use crate::state::{Cmp, Fact, Layout, Mode, Payload, PropagationResult, Var, View};

#[derive(Clone)]
pub struct ManyValues<const W: usize> {
    graph: ValueGraph<W>,
    except: Set<W>,
    result: Var,
    /// The domains without the exceptions.
    useful: Box<[Set<W>]>,
    matcher: Matcher<W>,
    unmatched: Vec<usize>,
    /// The crowded values and the exceptions, the size of the matching, then the variables confined to those values.
    notes: Notes,
}

impl<const W: usize> ManyValues<W> {
    /// See [`ValueGraph::new`].
    pub fn new(terms: &[View], base: i64, except: &[i64], result: Var, layout: &mut Layout) -> Self {
        Self {
            graph: ValueGraph::new(terms, base),
            except: except.iter().map(|value| (value - base) as usize).collect(),
            result,
            useful: vec![Set::EMPTY; terms.len()].into(),
            matcher: Matcher::new(terms.len()),
            unmatched: Vec::new(),
            notes: Notes::new(layout),
        }
    }
}

impl<const W: usize> Propagator for ManyValues<W> {
    const PRIORITY: Priority = Priority::Slow;

    fn subscribe(&self, to: &mut Subscriptions) {
        self.graph.subscribe(to);
        to.var(self.result, On::Min);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        self.matcher.clear();
        self.unmatched.clear();
        for (position, useful) in self.useful.iter_mut().enumerate() {
            *useful = self.graph.load(position, cx) - self.except;
            if !self.matcher.keep(position, *useful) {
                self.unmatched.push(position);
            }
        }
        cx.add_ticks(self.useful.len() as u64);
        let mut crowded = Set::EMPTY;
        self.unmatched.retain(|&position| {
            self.matcher.augment(position, &self.useful, crowded).map_err(|values| crowded = values).is_err()
        });
        let (size, barren) = ((self.useful.len() - self.unmatched.len()) as i64, crowded | self.except);
        let strays = |domain: Set<W>| domain.meets(barren) && !(domain - barren).is_empty();
        let is_tight = cx.min(self.result) == size && self.graph.domains.iter().copied().any(strays);
        if size >= cx.max(self.result) && !is_tight {
            return Ok(());
        }
        let confined = self.matcher.owners_of(crowded).chain(self.unmatched.iter().map(|&position| position as i64));
        let payload = self.notes.write(cx, barren.to_note().chain([size]).chain(confined));
        cx.lower(self.result, size, payload)?;
        for position in 0..self.useful.len() {
            if is_tight && strays(self.graph.domains[position]) {
                self.graph.remove(position, barren, payload, cx)?;
            }
        }
        Ok(())
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let (barren, rest) = Set::from_note(self.notes.read(payload));
        if pruned.is_some_and(|fact| fact.cmp == Cmp::Ne) {
            why.cite(self.result.at_least(rest[0]));
        }
        rest[1..].iter().for_each(|&position| self.graph.cite_within(position as usize, barren, why));
    }
}
