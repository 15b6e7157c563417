//! Constraints on two variables: shared bit matrices revised in one fused loop, and a few that need no matrix.

mod equal;
mod forbidden_distance;
mod matrix;
mod network;
mod ranked;
mod revise;

pub use equal::Equal;
pub use forbidden_distance::ForbiddenDistance;
pub use matrix::Matrix;
pub use network::{BinaryNetwork, RelationId, Relations};
pub use ranked::Ranked;
pub(super) use revise::Reviser;
