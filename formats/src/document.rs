//! What readers give and images store.

use crate::model::Model;
use crate::stacks::Table;

/// What an input holds.
#[expect(clippy::large_enum_variant, reason = "there is one for a file, unwrapped at once")]
pub enum Document {
    /// A constraint problem.
    Model(Model),
    /// Open-stacks tables: one, or several from a file of the 2005 challenge.
    Stacks(Vec<Table>),
}
