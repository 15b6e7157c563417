//! What a propagator is.

use super::{Context, Inequalities, Priority, Reason, Subscriptions};
use crate::state::{Domains, Fact, Logged, Mode, Payload, Plain, PropagationResult, Var};

/// The filtering of one constraint.
///
/// Each thread works on its own clone, so large immutable data belongs behind an `Arc`. Fields may serve as scratch
/// space or remember things that stay valid on backtracking; everything else lives in reversible cells.
///
/// It reads only the variables that it subscribed to, prunes only what its constraint rules out, and fails when all
/// of them are fixed to values that violate it. It runs once at the root, and then whenever a subscription fires.
pub trait Propagator: Clone + Send + Sync + 'static {
    const PRIORITY: Priority = Priority::Normal;

    /// Whether a run reaches its own fixpoint, so that its own changes need not wake it. The engine disregards this
    /// when a variable is subscribed to twice.
    const IDEMPOTENT: bool = false;

    /// Declares the scope, and the changes that matter.
    fn subscribe(&self, to: &mut Subscriptions);

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult;

    /// Cites facts that held in the past of `why` and, with the constraint, imply `pruned`; or imply failure if it is
    /// `None`. It reads no reversible cell, since search has moved on.
    ///
    /// `pruned` has the form in which it was asked for with `payload`: `Ge` for a raise and `Le` for a lower, perhaps
    /// with a weaker value; `Eq` for a fix; `Ne` for each value of a removal or a mask. It may be the very change that
    /// failed. A payload from [`Context::because`] never comes here.
    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let _ = (payload, pruned);
        why.cite_scope();
    }

    /// For one that stands for many small constraints: visits the variables of those behind `payload`, and says so.
    /// Weights then fall on them, and not on the whole scope.
    fn part(&self, payload: Payload, visit: &mut dyn FnMut(Var)) -> bool {
        let _ = (payload, visit);
        false
    }

    /// Whether every assignment of the current domains satisfies the constraint. `false` is always safe.
    fn is_entailed(&self, domains: &Domains) -> bool {
        let _ = domains;
        false
    }

    /// States inequalities that follow from the constraint. When bounds creep, the engine finds their end from these.
    fn inequalities(&self, domains: &Domains, found: &mut Inequalities) {
        let _ = (domains, found);
    }
}

/// A propagator behind a pointer, in one mode.
pub trait Running<M>: Send {
    fn propagate(&mut self, cx: &mut Context<M>) -> PropagationResult;
    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason);
    fn part(&self, payload: Payload, visit: &mut dyn FnMut(Var)) -> bool;
    fn is_entailed(&self, domains: &Domains) -> bool;
    fn inequalities(&self, domains: &Domains, found: &mut Inequalities);
}

impl<M: Mode, P: Propagator> Running<M> for P {
    fn propagate(&mut self, cx: &mut Context<M>) -> PropagationResult {
        Propagator::propagate(self, cx)
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        Propagator::explain(self, payload, pruned, why);
    }

    fn part(&self, payload: Payload, visit: &mut dyn FnMut(Var)) -> bool {
        Propagator::part(self, payload, visit)
    }

    fn is_entailed(&self, domains: &Domains) -> bool {
        Propagator::is_entailed(self, domains)
    }

    fn inequalities(&self, domains: &Domains, found: &mut Inequalities) {
        Propagator::inequalities(self, domains, found);
    }
}

/// A shared propagator, from which each thread clones its own.
pub trait Template: Send + Sync {
    fn plain(&self) -> Box<dyn Running<Plain>>;
    fn logged(&self) -> Box<dyn Running<Logged>>;
}

impl<P: Propagator> Template for P {
    fn plain(&self) -> Box<dyn Running<Plain>> {
        Box::new(self.clone())
    }

    fn logged(&self) -> Box<dyn Running<Logged>> {
        Box::new(self.clone())
    }
}

/// A mode in which an engine can be built.
pub trait Instantiate: Mode + Sized {
    fn instantiate(template: &dyn Template) -> Box<dyn Running<Self>>;
}

impl Instantiate for Plain {
    fn instantiate(template: &dyn Template) -> Box<dyn Running<Self>> {
        template.plain()
    }
}

impl Instantiate for Logged {
    fn instantiate(template: &dyn Template) -> Box<dyn Running<Self>> {
        template.logged()
    }
}
