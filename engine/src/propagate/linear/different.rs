//! `guard ⇒ Σ terms ≠ excluded`. It prunes once a single variable is left, which is arc consistency.

use super::terms::{Scaled, VIOLATED};
use crate::propagate::{Context, On, Priority, Propagator, Reason, Subscriptions};
use crate::state::{Fact, Mode, Payload, PropagationResult};

#[derive(Clone)]
pub struct NotEqual {
    /// On distinct variables.
    pub terms: Box<[Scaled]>,
    pub excluded: i128,
    pub guard: Fact,
}

impl Propagator for NotEqual {
    const PRIORITY: Priority = Priority::Fast;

    fn subscribe(&self, to: &mut Subscriptions) {
        self.terms.iter().for_each(|term| to.var(term.var, On::Fixed));
        to.fact(self.guard);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let (mut rest, mut open) = (self.excluded, None);
        for (position, term) in self.terms.iter().enumerate() {
            match cx.value(term.var) {
                Some(value) => rest -= i128::from(term.coefficient) * i128::from(value),
                None if open.is_some() => return Ok(()),
                None => open = Some(position),
            }
        }
        match open {
            None if rest == 0 => cx.enforce(!self.guard, VIOLATED)?,
            None => {}
            Some(_) if !cx.holds(self.guard) => return Ok(()),
            Some(position) => {
                let Scaled { var, coefficient } = self.terms[position];
                let quotient = match i64::try_from(rest) {
                    Ok(rest) => rest.checked_div(coefficient),
                    Err(_) => i64::try_from(rest / i128::from(coefficient)).ok(),
                };
                if let Some(value) = quotient.filter(|&value| i128::from(value) * i128::from(coefficient) == rest) {
                    cx.remove(var, value, position as Payload)?;
                }
            }
        }
        cx.mark_entailed()
    }

    fn explain(&mut self, payload: Payload, _: Option<Fact>, why: &mut Reason) {
        if payload != VIOLATED {
            why.cite(self.guard);
        }
        (0..)
            .zip(&self.terms)
            .filter(|&(position, _)| position != payload)
            .for_each(|(_, term)| why.cite_value(term.var));
    }
}
