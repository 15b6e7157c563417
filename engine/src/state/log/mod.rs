//! The event log: when and why each fact came to hold. Only explanations read it; undoing uses the trails.
//!
//! Every fact that holds has exactly one position, that of the first event which implies it *alone*. To keep that
//! true, a bound that steps over removed values, and a variable that ends up fixed, get an event of their own, caused
//! by `Source::DOMAIN`. A variable of two consecutive values needs none: any event on it says everything.
//! Nothing is recorded at the root; what holds there has the position [`Position::ROOT`].
//!
//! The events on a variable's bounds form a chain with jump pointers (Myers, 1983), so a search of it is logarithmic.

mod event;
mod read;
mod record;

pub use event::Position;
pub use read::Log;
