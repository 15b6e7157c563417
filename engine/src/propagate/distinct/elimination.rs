//! The value of a fixed term leaves all the others, unless it is an exception.

use std::sync::Arc;

use crate::propagate::{Context, On, Priority, Propagator, Reason, Subscriptions};
use crate::state::{Cell, Domains, Fact, Layout, Mode, Payload, PropagationResult, View};

#[derive(Clone)]
pub struct Elimination {
    /// Their scales are 1.
    terms: Arc<[View]>,
    /// Sorted.
    except: Arc<[i64]>,
    /// A sparse set of the positions whose value has not been eliminated yet, and the place of each in it.
    pending: Box<[u32]>,
    places: Box<[u32]>,
    pending_count: Cell,
}

impl Elimination {
    pub fn new(terms: &[View], except: &[i64], layout: &mut Layout) -> Self {
        let positions: Box<[u32]> = (0..terms.len() as u32).collect();
        let pending_count = layout.cells([terms.len() as i64]).at(0);
        Self {
            terms: terms.into(),
            except: except.into(),
            pending: positions.clone(),
            places: positions,
            pending_count,
        }
    }
}

impl Propagator for Elimination {
    const PRIORITY: Priority = Priority::Fast;

    fn subscribe(&self, to: &mut Subscriptions) {
        self.terms.iter().for_each(|term| to.track(term.var, On::Fixed));
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        while let Some(position) = cx.next_fired() {
            let (fixed, place) = (self.terms[position], self.places[position] as usize);
            let count = cx.get(self.pending_count) as usize;
            let Some(value) = cx.value(fixed.var).filter(|_| place < count) else { continue };
            let (value, last) = (value + fixed.offset, count - 1);
            self.places.swap(position, self.pending[last] as usize);
            self.pending.swap(place, last);
            cx.set(self.pending_count, last as i64);
            if self.except.binary_search(&value).is_err() {
                cx.add_ticks(last as u64);
                for &other in &self.pending[..last] {
                    let View { var, offset, .. } = self.terms[other as usize];
                    cx.remove(var, value - offset, position as Payload)?;
                }
            }
        }
        Ok(())
    }

    fn explain(&mut self, payload: Payload, _: Option<Fact>, why: &mut Reason) {
        why.cite_value(self.terms[payload as usize].var);
    }

    fn is_entailed(&self, domains: &Domains) -> bool {
        domains.get(self.pending_count) <= 1
    }
}
