//! The `impasse_` predicates that make one task of several optional ones.

use super::arguments::Arguments;
use super::arguments::Kind::{Bool, Int};
use super::lowering::Lowering;
use crate::Error;
use crate::model::{Condition, Constraint, Op, Term};

/// Its origin is of no account while it is absent.
#[derive(Clone, Copy)]
struct Task {
    origin: Term,
    presence: Term,
    length: Term,
}

impl Lowering<'_> {
    /// Posts the constraint, if `name` is one of this family. `origins` is its first argument.
    pub(super) fn on_group(
        &mut self,
        name: &str,
        origins: &[Term],
        arguments: &mut Arguments<'_>,
    ) -> Result<bool, Error> {
        let post = match name {
            "alternative" => Self::alternative,
            "span" => Self::span,
            _ => return Ok(false),
        };
        let (presences, lengths) =
            (self.array_like(arguments, Bool, origins)?, self.array_like(arguments, Int, origins)?);
        let part = |at: usize| Task { origin: origins[at], presence: presences[at], length: lengths[at] };
        let (origin, presence) = (self.scalar(arguments, Int)?, self.scalar(arguments, Bool)?);
        let whole = Task { origin, presence, length: self.scalar(arguments, Int)? };
        post(self, whole, &(0..origins.len()).map(part).collect::<Vec<_>>());
        Ok(true)
    }

    /// One of `modes` is present if `whole` is, and is then the same task.
    fn alternative(&mut self, whole: Task, modes: &[Task]) {
        let presences: Vec<Term> = modes.iter().map(|mode| mode.presence).collect();
        self.add_up(presences, whole.presence);
        let lengths = modes.iter().map(|mode| self.builder.call(Op::Mul, &[mode.presence, mode.length])).collect();
        self.add_up(lengths, whole.length);
        for mode in modes {
            self.relate_if(mode.presence, Op::Eq, [mode.origin, whole.origin]);
            self.relate_if(mode.presence, Op::Eq, [mode.length, whole.length]);
        }
    }

    /// `whole` lasts from the first to the last of the `parts` that are present, and is absent without any.
    fn span(&mut self, whole: Task, parts: &[Task]) {
        let (zero, last) = (self.builder.int(0), self.builder.call(Op::Add, &[whole.origin, whole.length]));
        let is_absent = self.builder.call(Op::Not, &[whole.presence]);
        self.relate_if(is_absent, Op::Eq, [whole.length, zero]);
        let mut witnesses = [vec![is_absent, zero], vec![is_absent, zero]];
        for part in parts {
            let end = self.builder.call(Op::Add, &[part.origin, part.length]);
            let predicate = self.builder.call(Op::Imp, &[part.presence, whole.presence]);
            self.post(Constraint::Intension { predicate });
            for (witnesses, pair) in witnesses.iter_mut().zip([[whole.origin, part.origin], [end, last]]) {
                self.relate_if(part.presence, Op::Le, pair);
                let is_tight = self.builder.call(Op::Eq, &pair);
                witnesses.push(self.builder.call(Op::And, &[part.presence, is_tight]));
            }
        }
        for witnesses in witnesses {
            let predicate = self.builder.call(Op::Or, &witnesses);
            self.post(Constraint::Intension { predicate });
        }
    }

    fn add_up(&mut self, mut list: Vec<Term>, total: Term) {
        list.extend(list.is_empty().then(|| self.builder.int(0)));
        self.post(Constraint::Sum {
            list: &list,
            coefficients: &[],
            condition: Condition { op: Op::Eq, operand: total },
        });
    }

    fn relate_if(&mut self, premise: Term, op: Op, operands: [Term; 2]) {
        let relation = self.builder.call(op, &operands);
        let predicate = self.builder.call(Op::Imp, &[premise, relation]);
        self.post(Constraint::Intension { predicate });
    }
}
