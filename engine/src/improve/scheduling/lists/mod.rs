//! Schedules from lists of activities, and a search over such lists.

mod genetic;
mod serial;
mod timeline;

pub use genetic::Genetic;
