//! Which record of the listening stores made a change.

use crate::state::Payload;

/// What a payload of the listener stands for.
#[derive(Clone, Copy)]
pub(super) enum Author {
    /// The nld-nogood that ends at this step of an increasing nogood.
    Step(u32),
    Group(u32),
    State(u32),
}

impl Author {
    pub fn payload(self) -> Payload {
        match self {
            Author::Step(step) => step << 2,
            Author::Group(group) => group << 2 | 1,
            Author::State(state) => state << 2 | 2,
        }
    }

    pub fn of(payload: Payload) -> Self {
        [Author::Step, Author::Group, Author::State][payload as usize & 3](payload >> 2)
    }
}
