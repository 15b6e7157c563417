//! The parts of the space that no thread of an enumeration has taken yet.
//!
//! The parts that are waiting, held and done are disjoint, and together they are the whole space.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use crate::propagate::Halt;
use crate::state::Fact;

/// How often a waiting thread looks whether the run is over.
const POLL_INTERVAL: Duration = Duration::from_millis(5);

struct Stock {
    cubes: Vec<Vec<Fact>>,
    /// The threads that hold a cube.
    busy: usize,
}

pub struct Cubes {
    stock: Mutex<Stock>,
    changed: Condvar,
    /// Whether a thread waits. It only prompts a donation: the stock decides.
    is_wanted: AtomicBool,
}

impl Cubes {
    pub fn new() -> Self {
        let stock = Mutex::new(Stock { cubes: vec![Vec::new()], busy: 0 });
        Self { stock, changed: Condvar::new(), is_wanted: AtomicBool::new(false) }
    }

    /// The next cube, or `None` once the whole space is done. [`Cubes::finish`] must follow a cube.
    pub fn take(&self, is_over: impl Fn() -> bool) -> Result<Option<Vec<Fact>>, Halt> {
        let mut stock = self.stock.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            if let Some(cube) = stock.cubes.pop() {
                stock.busy += 1;
                return Ok(Some(cube));
            } else if stock.busy == 0 {
                return Ok(None);
            } else if is_over() {
                return Err(Halt::Stopped);
            }
            self.is_wanted.store(true, Ordering::Relaxed);
            stock = self.changed.wait_timeout(stock, POLL_INTERVAL).unwrap_or_else(PoisonError::into_inner).0;
        }
    }

    pub fn finish(&self) {
        self.change(|stock| stock.busy -= 1);
    }

    #[inline]
    pub fn is_wanted(&self) -> bool {
        self.is_wanted.load(Ordering::Relaxed)
    }

    pub fn donate(&self, cube: Vec<Fact>) {
        self.is_wanted.store(false, Ordering::Relaxed);
        self.change(|stock| stock.cubes.push(cube));
    }

    fn change(&self, change: impl FnOnce(&mut Stock)) {
        change(&mut self.stock.lock().unwrap_or_else(PoisonError::into_inner));
        self.changed.notify_all();
    }
}
