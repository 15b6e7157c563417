//! Tables of any arity, all arc consistent. Their variables are distinct and enumerated, and a *code* is the position
//! of a value among its variable's bits.

mod compact;
mod conflicts;
mod cover;
mod filtering;
mod live;
mod short;
mod sweep;
mod tuples;

pub use compact::CompactTable;
pub use conflicts::{ConflictTable, Conflicts};
pub use short::ShortTable;
pub use tuples::{ANY, Tuples};
