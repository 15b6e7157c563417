//! Running a search so that it ends on time, with exactly one answer.
//!
//! The work has a thread of its own, and the main thread supervises it. Both print through a [`Session`].

mod log;
mod progress;
mod search;
mod session;
mod supervisor;

pub use search::search;
pub use session::Session;
pub use supervisor::{Allowance, Supervised, Supervisor, on_large_stack};
