//! The immutable form of a problem, which all threads share, and the builder that makes or extends one.

mod builder;
mod runs;
mod shared;

pub use builder::NetworkBuilder;
pub use shared::Network;
