//! Compact-Table for at most 64 tuples on small variables, where the whole state is one word.

use std::sync::Arc;

use super::cover::Cover;
use super::tuples::{Column, Tuples};
use crate::propagate::{Context, On, Priority, Propagator, Reason, Subscriptions};
use crate::state::{Cell, Fact, Layout, Mode, Payload, PropagationResult, Var, bits};

#[derive(Clone)]
pub struct ShortTable {
    vars: Box<[Var]>,
    tuples: Arc<Tuples>,
    live: Cell,
    /// The tuples that were live at the root; none before the first run.
    at_root: u64,
    cover: Cover,
}

impl ShortTable {
    /// The tuples must be short.
    pub fn new(vars: &[Var], tuples: Arc<Tuples>, layout: &mut Layout) -> Self {
        let live = layout.cells([tuples.present[0] as i64]).at(0);
        Self { vars: vars.into(), tuples, live, at_root: 0, cover: Cover::default() }
    }

    /// The tuples of each code, and those of the wildcard.
    #[inline(always)]
    fn sets(&self, column: usize) -> (&[u64], u64) {
        let Column::Dense(dense) = &self.tuples.columns()[column] else { unreachable!("short tuples are dense") };
        (dense.sets(), dense.sets()[dense.span])
    }
}

impl Propagator for ShortTable {
    const PRIORITY: Priority = Priority::Fast;
    const IDEMPOTENT: bool = true;

    fn subscribe(&self, to: &mut Subscriptions) {
        self.vars.iter().for_each(|&var| to.track(var, On::Domain));
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let before = cx.get(self.live) as u64;
        let mut live = before;
        while let Some(column) = cx.next_fired() {
            let (sets, stars) = self.sets(column);
            live &= bits::ones(cx.word(self.vars[column])).fold(stars, |union, code| union | sets[code]);
        }
        if live == before && self.at_root != 0 {
            return Ok(());
        }
        if live == 0 {
            return cx.fail(0);
        }
        cx.set(self.live, live as i64);
        cx.add_ticks(self.vars.len() as u64);
        if cx.level() == 0 {
            self.at_root = live;
        }
        // The tuples that have a wildcard for every open variable, any one of which entails the table.
        let (mut entailing, mut open) = (live, 0);
        for (column, &var) in self.vars.iter().enumerate() {
            if cx.is_fixed(var) {
                continue;
            }
            let (sets, stars) = self.sets(column);
            if live & stars == 0 {
                let mark = |supported, code: usize| supported | u64::from(sets[code] & live != 0) << code;
                let supported = bits::ones(cx.word(var)).fold(0, mark);
                cx.keep_word(var, supported, column as Payload)?;
            }
            if !cx.is_fixed(var) {
                (entailing, open) = (entailing & stars, open + 1);
            }
        }
        if open <= 1 || entailing != 0 { cx.mark_entailed() } else { Ok(()) }
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let pruned = pruned.map(|fact| (payload as usize, fact.value));
        self.cover.explain(&self.tuples, &self.vars, &[self.at_root], pruned, why);
    }
}
