//! What one thread knows at one node: domains, reversible cells, their trails, and the log that explains them.
//!
//! Nothing here knows of constraints. Every domain change goes through [`State`], which stamps it with its [`Cause`].

mod arena;
mod atom;
pub mod bits;
mod cells;
mod changes;
mod domains;
pub mod kernels;
mod layout;
mod log;
mod past;
mod sparse_set;
#[cfg(test)]
mod tests;
mod updates;
mod view;

pub use arena::{Arena, Flat};
pub use atom::{Atom, Cmp, Fact, VALUE_LIMIT, Var};
pub use cells::{Cell, CellRange};
pub use changes::{Change, Events};
pub use domains::{Bounds, Domains};
pub use layout::{Layout, MAX_ENUMERATED};
pub use log::{Log, Position};
pub use past::Past;
pub use sparse_set::SparseSet;
pub use updates::{
    Cause, Conflict, Failure, Logged, Mode, Payload, Plain, PropagationResult, Source, State, Violation,
};
pub use view::View;
