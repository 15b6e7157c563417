//! The symmetries of a working model, of variables and of values alike, and the constraints that break them.
//!
//! The model is drawn as a coloured graph that loses nothing of its meaning, so each automorphism maps solutions to
//! solutions of the same cost. The search for automorphisms has a budget, and may miss some; it never invents one.

mod automorphisms;
mod breaking;
mod constraints;
mod drawing;
mod effort;
mod graph;
mod group;
mod partition;
#[cfg(test)]
mod tests;

pub use self::automorphisms::Permutation;
pub use self::breaking::break_symmetries;
pub use self::drawing::Position;
pub use self::effort::Effort;
pub use self::group::Symmetries;
