//! What the propagators that reason on sets of values share: the graph between terms and values as bit sets, its
//! matchings and components, and notes for lazy explanations.

mod components;
mod graph;
mod matcher;
mod notes;
mod set;

pub use components::Components;
pub use graph::ValueGraph;
pub use matcher::Matcher;
pub use notes::Notes;
pub use set::Set;
