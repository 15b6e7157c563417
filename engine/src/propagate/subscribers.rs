//! Who listens to each variable: one flat array, sectioned by variable and then by event.

use crate::state::{Cmp, Events, Fact, Source, Var};

/// The changes that wake a propagator. The order is that of the sections.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum On {
    /// Any removal.
    Domain,
    /// A rise of the lower bound.
    Min,
    /// A move of either bound.
    Bounds,
    /// A fall of the upper bound.
    Max,
    /// One value left.
    Fixed,
}

impl On {
    /// The changes that can make `fact` hold.
    pub fn making(fact: Fact) -> Self {
        match fact.cmp {
            Cmp::Eq => On::Fixed,
            Cmp::Ne => On::Domain,
            Cmp::Ge => On::Min,
            Cmp::Le => On::Max,
        }
    }
}

const KINDS: [On; 5] = [On::Domain, On::Min, On::Bounds, On::Max, On::Fixed];
const SECTIONS: usize = KINDS.len();

pub(super) const UNTRACKED: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Subscriber {
    pub propagator: Source,
    /// The subscription's place among all the tracked ones, or `UNTRACKED`.
    pub slot: u32,
}

/// Collects the subscriptions of one propagator after another.
#[derive(Default)]
pub struct Subscriptions {
    pub(super) entries: Vec<(Var, On, Subscriber)>,
    pub(super) propagator: u32,
    pub(super) slots: u32,
}

impl Subscriptions {
    pub fn var(&mut self, var: Var, on: On) {
        self.entries.push((var, on, Subscriber { propagator: Source(self.propagator), slot: UNTRACKED }));
    }

    pub fn vars(&mut self, vars: &[Var], on: On) {
        vars.iter().for_each(|&var| self.var(var, on));
    }

    /// Like [`Subscriptions::var`], and `Context::next_fired` tells when this very subscription has fired.
    pub fn track(&mut self, var: Var, on: On) {
        self.entries.push((var, on, Subscriber { propagator: Source(self.propagator), slot: self.slots }));
        self.slots += 1;
    }

    /// Subscribes to whatever can make `fact` hold.
    pub fn fact(&mut self, fact: Fact) {
        if fact != Fact::TRUE {
            self.var(fact.var, On::making(fact));
        }
    }
}

pub(super) struct Subscribers {
    starts: Vec<u32>,
    subscribers: Vec<Subscriber>,
}

impl Subscribers {
    pub fn new(subscriptions: &Subscriptions, var_count: usize) -> Self {
        let section = |var: Var, on: On| var.index() * SECTIONS + on as usize;
        let mut starts = vec![0; var_count * SECTIONS + 1];
        subscriptions.entries.iter().for_each(|&(var, on, _)| starts[section(var, on)] += 1);
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut subscribers = vec![Subscriber { propagator: Source(0), slot: 0 }; subscriptions.entries.len()];
        for &(var, on, subscriber) in subscriptions.entries.iter().rev() {
            starts[section(var, on)] -= 1;
            subscribers[starts[section(var, on)] as usize] = subscriber;
        }
        Self { starts, subscribers }
    }

    /// Subscriptions from which the same subscribers would be made.
    pub fn subscriptions(&self) -> Subscriptions {
        let mut entries = Vec::with_capacity(self.subscribers.len());
        for (section, ends) in self.starts.windows(2).enumerate() {
            let (var, on) = (Var((section / SECTIONS) as u32), KINDS[section % SECTIONS]);
            entries.extend(self.subscribers[ends[0] as usize..ends[1] as usize].iter().map(|&entry| (var, on, entry)));
        }
        let slots = self.subscribers.iter().filter(|subscriber| subscriber.slot != UNTRACKED).count() as u32;
        Subscriptions { entries, propagator: 0, slots }
    }

    /// Calls `wake` on the runs of subscribers that `events` concern.
    #[inline(always)]
    pub fn concerned(&self, var: Var, events: Events, mut wake: impl FnMut(&[Subscriber])) {
        let starts = &self.starts[var.index() * SECTIONS..][..=SECTIONS];
        if starts[0] == starts[SECTIONS] {
            return;
        }
        let sections = |from: usize, to: usize| &self.subscribers[starts[from] as usize..starts[to] as usize];
        wake(sections(0, 1));
        if events.any(Events::BOUNDS) {
            wake(sections(2 - usize::from(events.any(Events::MIN)), 3 + usize::from(events.any(Events::MAX))));
            if events.any(Events::FIXED) {
                wake(sections(4, 5));
            }
        }
    }
}
