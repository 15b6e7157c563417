//! What searches tell each other: root removals and short clauses, as messages of a fixed size. Nogoods and partial
//! states travel as clauses.
//!
//! A message holds for every solution better than the best one so far, which only improves; so it can be taken in any
//! order, or never. The variables that a search has added for itself are never mentioned.

use super::context::SearchContext;
use super::outbox::MAX_SHARED_LENGTH;
use crate::propagate::Halt;
use crate::state::{Atom, Bounds, Fact, Mode, Var};

#[derive(Clone, Copy)]
pub enum Message {
    /// The bounds of a variable, and the values that it lacks among the 64 from `first` on.
    Domain {
        var: Var,
        bounds: Bounds,
        first: i64,
        absent: u64,
    },
    Clause {
        atoms: [Atom; MAX_SHARED_LENGTH],
        length: u8,
        glue: u8,
        is_for_all: bool,
    },
}

impl Message {
    /// Whether even a search that learns no clauses has a use for it.
    pub fn is_for_all(&self) -> bool {
        !matches!(self, Message::Clause { is_for_all: false, .. })
    }
}

/// One search's end of the exchange.
pub struct Port {
    learns_clauses: bool,
    changed: Vec<Var>,
    clause: Vec<Fact>,
}

impl Port {
    pub fn new(learns_clauses: bool) -> Self {
        Self { learns_clauses, changed: Vec::new(), clause: Vec::new() }
    }

    /// Drops the root changes that the others can work out for themselves.
    pub fn forget_changes<M: Mode>(&mut self, context: &mut SearchContext<M>) {
        context.engine.state_mut().drain_root_changes(&mut self.changed);
        self.changed.clear();
    }

    pub fn export<M: Mode>(&mut self, context: &mut SearchContext<M>, send: &mut dyn FnMut(Message) -> bool) {
        let SearchContext { problem, engine, statistics, outbox, .. } = context;
        let (state, tuning) = (engine.state_mut(), problem.tuning());
        let is_shared = |var: Var| var.index() < problem.network.layout.var_count();
        state.drain_root_changes(&mut self.changed);
        self.changed.sort_unstable();
        self.changed.dedup();
        for var in self.changed.drain(..).filter(|&var| is_shared(var)) {
            let (bounds, words) = (state.bounds(var), state.words(var).len().clamp(1, tuning.shared_words));
            for first in (bounds.min..=bounds.max).step_by(64).take(words) {
                let absent = !state.window(var, first);
                statistics.sent += u64::from(send(Message::Domain { var, bounds, first, absent }));
            }
        }
        outbox.drain(|clause, glue| {
            let atoms = std::array::from_fn(|index| state.pack(clause.get(index).copied().unwrap_or(Fact::FALSE)));
            if atoms.iter().all(|atom: &Atom| atom.is_portable() && is_shared(atom.var())) {
                let (length, glue) = (clause.len() as u8, glue as u8);
                let is_for_all = !self.learns_clauses || clause.len() <= tuning.foreign_length;
                statistics.sent += u64::from(send(Message::Clause { atoms, length, glue, is_for_all }));
            }
        });
    }

    pub fn import<M: Mode>(
        &mut self,
        context: &mut SearchContext<M>,
        receive: &mut dyn FnMut() -> Option<Message>,
    ) -> Result<(), Halt> {
        debug_assert_eq!(context.engine.level(), 0);
        while let Some(message) = receive() {
            context.statistics.received += 1;
            self.apply(message, context)?;
        }
        context.engine.propagate()?;
        self.forget_changes(context);
        Ok(())
    }

    fn apply<M: Mode>(&mut self, message: Message, context: &mut SearchContext<M>) -> Result<(), Halt> {
        let engine = &mut context.engine;
        match message {
            Message::Domain { var, bounds, first, absent } => {
                let before = (engine.bounds(var), engine.size(var));
                engine.decide(var.at_least(bounds.min))?;
                engine.decide(var.at_most(bounds.max))?;
                engine.state_mut().remove_window(var, first, absent, 0)?;
                context.statistics.used += u64::from(before != (engine.bounds(var), engine.size(var)));
            }
            Message::Clause { atoms, length, glue, .. } => {
                let (clauses, state) = engine.clauses_mut();
                self.clause.clear();
                self.clause.extend(atoms[..length.into()].iter().map(|&atom| state.unpack(atom)));
                clauses.add_imported(&self.clause, glue.into(), state)?;
            }
        }
        Ok(())
    }
}
