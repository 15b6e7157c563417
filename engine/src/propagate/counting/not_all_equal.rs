//! Distinct variables take at least two values. Arc consistent.

use crate::propagate::{Context, On, Priority, Propagator, Reason, Subscriptions};
use crate::state::{Domains, Fact, Mode, Payload, PropagationResult, Var};

#[derive(Clone)]
pub struct NotAllEqual {
    /// At least two.
    pub vars: Box<[Var]>,
}

impl Propagator for NotAllEqual {
    const PRIORITY: Priority = Priority::Fast;
    const IDEMPOTENT: bool = true;

    fn subscribe(&self, to: &mut Subscriptions) {
        to.vars(&self.vars, On::Fixed);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let Some(value) = self.vars.iter().find_map(|&var| cx.value(var)) else { return Ok(()) };
        let mut open = None;
        for (position, &var) in self.vars.iter().enumerate() {
            if !cx.contains(var, value) {
                return cx.mark_entailed();
            }
            if !cx.is_fixed(var) && open.replace(position).is_some() {
                return Ok(());
            }
        }
        let last = open.unwrap_or(0);
        cx.remove(self.vars[last], value, last as Payload)?;
        cx.mark_entailed()
    }

    fn explain(&mut self, last: Payload, _: Option<Fact>, why: &mut Reason) {
        (0..).zip(&self.vars).filter(|&(position, _)| position != last).for_each(|(_, &var)| why.cite_value(var));
    }

    fn is_entailed(&self, domains: &Domains) -> bool {
        let value = self.vars.iter().find_map(|&var| domains.value(var));
        value.is_some_and(|value| self.vars.iter().any(|&var| !domains.contains(var, value)))
    }
}
