//! What searches tell each other: root removals and short clauses, through one bounded lock-free inbox each.
//!
//! A message to a full inbox is dropped, so a slow search never holds up a fast one. Whatever is sent holds for every
//! solution better than the best one on the board, which only improves; so it can be taken in any order, or never.

use std::sync::OnceLock;

use crossbeam::queue::ArrayQueue;

use crate::propagate::Halt;
use crate::search::SearchContext;
use crate::state::{Atom, Bounds, Fact, Mode, Var};

const INBOX: usize = 1 << 11;
const MAX_LENGTH: usize = 12;

/// The longest learned clause that a search which learns none will take: it could never forget it wisely.
const MAX_FOREIGN_LENGTH: usize = 2;

/// The holes of a long domain are passed on this far.
const MAX_WORDS: usize = 16;

#[derive(Clone, Copy)]
enum Message {
    /// The bounds of a variable, and the values that it lacks among the 64 from `first` on.
    Domain {
        var: Var,
        bounds: Bounds,
        first: i64,
        absent: u64,
    },
    Clause {
        atoms: [Atom; MAX_LENGTH],
        length: u8,
        glue: u8,
    },
}

struct Member {
    /// Made for its first message, which on an easy problem never comes.
    inbox: OnceLock<ArrayQueue<Message>>,
    learns_clauses: bool,
}

pub struct Exchange {
    members: Vec<Member>,
}

/// One search's end of the exchange.
#[derive(Default)]
pub struct Port {
    changed: Vec<Var>,
    clause: Vec<Fact>,
}

impl Exchange {
    /// An exchange among searches, each given by whether it learns clauses. Without any, nothing is passed.
    pub fn new(members: impl Iterator<Item = bool>) -> Self {
        Self { members: members.map(|learns_clauses| Member { inbox: OnceLock::new(), learns_clauses }).collect() }
    }

    fn broadcast(&self, sender: usize, message: Message, is_for: impl Fn(&Member) -> bool) -> u64 {
        let others = self.members.iter().enumerate().filter(|&(number, member)| number != sender && is_for(member));
        u64::from(
            others
                .filter(|(_, member)| member.inbox.get_or_init(|| ArrayQueue::new(INBOX)).push(message).is_ok())
                .count()
                > 0,
        )
    }
}

impl Port {
    /// Sends what the search `number` has found since the last call, and takes what others have. It is at the root.
    pub fn trade<M: Mode>(
        &mut self,
        exchange: &Exchange,
        number: usize,
        context: &mut SearchContext<M>,
    ) -> Result<(), Halt> {
        let Some(member) = exchange.members.get(number) else {
            context.outbox.drain(|_, _| {});
            self.forget_changes(context);
            return Ok(());
        };
        self.send(exchange, number, context);
        for message in std::iter::from_fn(|| member.inbox.get()?.pop()).take(INBOX) {
            context.statistics.received += 1;
            self.receive(message, context)?;
        }
        context.engine.propagate()?;
        self.forget_changes(context);
        Ok(())
    }

    /// Drops the root changes that the others can work out for themselves.
    pub fn forget_changes<M: Mode>(&mut self, context: &mut SearchContext<M>) {
        context.engine.state_mut().drain_root_changes(&mut self.changed);
        self.changed.clear();
    }

    fn send<M: Mode>(&mut self, exchange: &Exchange, number: usize, context: &mut SearchContext<M>) {
        let (state, problem) = (context.engine.state_mut(), &context.problem);
        let is_shared =
            |var: Var| problem.objective.as_ref().is_none_or(|objective| !objective.spare_flags.contains(&var.0));
        state.drain_root_changes(&mut self.changed);
        self.changed.sort_unstable();
        self.changed.dedup();
        for var in self.changed.drain(..).filter(|&var| is_shared(var)) {
            let bounds = state.bounds(var);
            for first in (bounds.min..=bounds.max).step_by(64).take(state.words(var).len().clamp(1, MAX_WORDS)) {
                let message = Message::Domain { var, bounds, first, absent: !state.window(var, first) };
                context.statistics.sent += exchange.broadcast(number, message, |_| true);
            }
        }
        let is_learner = exchange.members[number].learns_clauses;
        context.outbox.drain(|clause, glue| {
            let atoms = std::array::from_fn(|index| state.pack(clause.get(index).copied().unwrap_or(Fact::FALSE)));
            if clause.len() <= MAX_LENGTH && atoms.iter().all(|atom: &Atom| atom.is_portable() && is_shared(atom.var()))
            {
                let message = Message::Clause { atoms, length: clause.len() as u8, glue: glue as u8 };
                let is_for =
                    |member: &Member| member.learns_clauses || !is_learner || clause.len() <= MAX_FOREIGN_LENGTH;
                context.statistics.sent += exchange.broadcast(number, message, is_for);
            }
        });
    }

    fn receive<M: Mode>(&mut self, message: Message, context: &mut SearchContext<M>) -> Result<(), Halt> {
        match message {
            Message::Domain { var, bounds, first, absent } => {
                let before = (context.engine.bounds(var), context.engine.size(var));
                context.engine.decide(var.at_least(bounds.min))?;
                context.engine.decide(var.at_most(bounds.max))?;
                context.engine.state_mut().remove_window(var, first, absent, 0)?;
                context.statistics.used += u64::from(before != (context.engine.bounds(var), context.engine.size(var)));
            }
            Message::Clause { atoms, length, glue } => {
                let (clauses, state) = context.engine.clauses_mut();
                self.clause.clear();
                self.clause.extend(atoms[..length.into()].iter().map(|&atom| state.unpack(atom)));
                clauses.add_imported(&self.clause, glue.into(), state)?;
            }
        }
        Ok(())
    }
}
