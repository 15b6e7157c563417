//! What the rules that combine increasing nogoods work on.

use super::sequences::Sequences;
use crate::learn::findings::Findings;
use crate::state::State;

/// A derived nogood with more premises than this would hardly ever apply again.
pub const MOST_PREMISES: usize = 12;

#[derive(Clone, Copy)]
pub struct Link {
    pub nogood: u32,
    pub alpha: u32,
    pub step: u32,
}

/// What the rules read and change besides their groups.
pub struct Scene<'a, M> {
    pub sequences: &'a Sequences,
    pub state: &'a mut State<M>,
    pub findings: &'a mut Findings,
}
