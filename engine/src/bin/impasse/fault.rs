//! Panics and failed allocations: both end the process with a message and [`Exit::Fault`].
//!
//! The thread at fault never goes on, so it cannot give a wrong answer. It leaves a note and waits for the supervisor,
//! if there is one, to print what was known before; failing that, it ends the process itself.

use std::alloc::{GlobalAlloc, Layout};
use std::io::{self, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use mimalloc::MiMalloc;

use crate::exit::Exit;

const WAIT_FOR_SUPERVISOR: Duration = Duration::from_secs(1);

static FIRST: OnceLock<Fault> = OnceLock::new();
static IS_SUPERVISED: AtomicBool = AtomicBool::new(false);

pub enum Fault {
    Panic(String),
    OutOfMemory,
}

impl Fault {
    pub fn message(&self) -> &str {
        match self {
            Fault::Panic(message) => message,
            Fault::OutOfMemory => "out of memory",
        }
    }

    /// Allocates nothing.
    #[cold]
    fn raise(self) -> ! {
        let first = FIRST.get_or_init(|| self);
        if IS_SUPERVISED.load(Ordering::Relaxed) {
            std::thread::sleep(WAIT_FOR_SUPERVISOR);
        }
        let _ = writeln!(io::stderr(), "impasse: {}", first.message());
        signal_hook::low_level::exit(Exit::Fault as i32)
    }
}

pub fn catch_panics() {
    std::panic::set_hook(Box::new(|panic| {
        if !impasse_formats::input::is_loading_changed_file() {
            Fault::Panic(format!("internal error: {panic}")).raise()
        }
    }));
}

/// Promises that the caller will look at [`first`] often.
pub fn supervise() {
    IS_SUPERVISED.store(true, Ordering::Relaxed);
}

pub fn first() -> Option<&'static Fault> {
    FIRST.get()
}

/// mimalloc, with a fault in place of the abort that a failed allocation would cause.
pub struct Allocator;

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { Fault::OutOfMemory.raise() } else { block }
}

// SAFETY: every call goes to mimalloc unchanged, and `granted` returns its argument or never returns nor unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is mimalloc's.
        granted(unsafe { MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is mimalloc's.
        granted(unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's contract is mimalloc's.
        granted(unsafe { MiMalloc.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's contract is mimalloc's.
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}
