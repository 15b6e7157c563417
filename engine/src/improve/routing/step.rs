//! What a step of any method reads, and where it leaves what it finds.

use super::geography::Geography;
use crate::presolve::routing::{FORBIDDEN, Instance, Routes};
use crate::tuning::Tuning;

/// What a step reads.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub instance: &'a Instance,
    pub geography: &'a Geography,
    pub tuning: &'a Tuning,
}

/// The cheapest routes so far that keep to all that the instance says.
pub struct Best {
    pub routes: Option<Routes>,
    pub cost: i64,
}

impl Best {
    pub const NONE: Self = Self { routes: None, cost: FORBIDDEN / 2 };

    #[inline]
    pub fn offer(&mut self, cost: i64, routes: impl FnOnce() -> Routes) {
        if cost < self.cost {
            *self = Self { routes: Some(routes()), cost };
        }
    }
}
