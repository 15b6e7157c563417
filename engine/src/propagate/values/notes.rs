//! A few numbers from which a propagator can later rebuild an explanation, which is cheaper than giving it at once.
//!
//! Notes form a stack whose height is reversible. One is overwritten only after search has undone what it explains.

use crate::propagate::Context;
use crate::state::{Cell, Layout, Mode, Payload};

#[derive(Clone)]
pub struct Notes {
    /// Each note follows its length.
    items: Vec<i64>,
    height: Cell,
}

impl Notes {
    pub fn new(layout: &mut Layout) -> Self {
        Self { items: Vec::new(), height: layout.cells([0]).at(0) }
    }

    /// Keeps `note` if an explanation may be asked for, and gives the payload that finds it.
    #[inline]
    pub fn write<M: Mode>(&mut self, cx: &mut Context<M>, note: impl IntoIterator<Item = i64>) -> Payload {
        if !M::LOGGED || cx.level() == 0 {
            return 0;
        }
        let start = cx.get(self.height) as usize;
        self.items.resize(start + 1, 0);
        self.items.extend(note);
        self.items[start] = (self.items.len() - start - 1) as i64;
        cx.set(self.height, self.items.len() as i64);
        start as Payload
    }

    pub fn read(&self, payload: Payload) -> &[i64] {
        &self.items[payload as usize + 1..][..self.items[payload as usize] as usize]
    }
}
