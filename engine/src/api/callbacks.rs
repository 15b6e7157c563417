//! The caller's callbacks run on searching threads. A panic in one ends them all, and then goes on in the caller.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, PoisonError};

use crate::Stopper;

#[derive(Default)]
pub struct PanicGuard {
    /// Triggered by a panic.
    pub stopper: Stopper,
    first: Mutex<Option<Box<dyn Any + Send>>>,
}

impl PanicGuard {
    /// What `callback` returns; none if it panics, or if one did before.
    pub fn call<T>(&self, callback: impl FnOnce() -> T) -> Option<T> {
        if self.stopper.is_stopped() {
            return None;
        }
        let keep = |panic| {
            self.first.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(panic);
            self.stopper.stop();
        };
        catch_unwind(AssertUnwindSafe(callback)).map_err(keep).ok()
    }

    /// Goes on with the first panic, if there was one.
    pub fn resume(&self) {
        let first = self.first.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Some(panic) = first {
            resume_unwind(panic);
        }
    }
}
