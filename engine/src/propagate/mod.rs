//! Running constraints to a fixpoint, and asking them why.
//!
//! A [`Network`] is the immutable, shared form of a problem; an [`Engine`] is one thread's state on it. Binary
//! relations and clauses have fused loops of their own. Every other constraint is a [`Propagator`], one to a file, in
//! a folder for its family.

pub mod arithmetic;
pub mod binary;
pub mod clauses;
mod context;
pub mod costs;
pub mod counting;
mod creep;
pub mod distinct;
pub mod element;
mod engine;
pub mod graph;
mod inequalities;
pub mod integers;
pub mod linear;
mod listener;
mod network;
mod origins;
pub mod packing;
mod profile;
mod propagator;
mod queue;
mod reason;
pub mod scheduling;
pub mod sequence;
pub mod subgraph;
mod subscribers;
pub mod table;
mod throttle;
pub mod values;
mod watchdog;

pub use context::Context;
pub use engine::{Engine, Halt};
pub use inequalities::Inequalities;
pub use listener::Listener;
pub use network::{Network, NetworkBuilder};
pub use origins::Origins;
pub use profile::Priority;
pub use propagator::{Instantiate, Propagator, Template};
pub use reason::{Involved, Reason};
pub use subscribers::{On, Subscriptions};
pub use throttle::{Throttle, Throttled};
pub use watchdog::Watchdog;
