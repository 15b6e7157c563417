//! What the bounds and the exchange are built from, in one place so that the model checker can put its own there.

pub use std::sync::{OnceLock, atomic};

pub use crossbeam::queue::ArrayQueue;
