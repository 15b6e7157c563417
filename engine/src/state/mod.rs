//! What one thread knows at one node: domains, reversible cells, their trails, and the log that explains them.
//!
//! Nothing here knows of constraints. Every domain change goes through [`State`], which stamps it with its [`Cause`].

mod arena;
mod atom;
pub mod bits;
mod bounds;
mod cause;
mod cells;
mod changes;
mod domains;
pub mod kernels;
mod layout;
mod log;
mod mode;
mod past;
mod sparse_set;
#[cfg(test)]
mod tests;
mod updates;
mod value_map;
mod view;

pub use arena::{Arena, Columns, Flat, Lists};
pub use atom::{Atom, Cmp, Fact, VALUE_LIMIT, Var};
pub use bounds::Bounds;
pub use cause::{Cause, Conflict, Failure, Payload, PropagationResult, Source, Violation};
pub use cells::{Cell, CellRange};
pub use changes::{Change, Events};
pub use domains::Domains;
pub use layout::{Layout, MAX_ENUMERATED};
pub use log::{Log, Position};
pub use mode::{Logged, Mode, Plain};
pub use past::Past;
pub use sparse_set::SparseSet;
pub use updates::State;
pub use view::View;
