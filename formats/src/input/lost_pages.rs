//! Surviving `SIGBUS`, which Unix sends to whoever touches a mapped page that its file no longer has.
//!
//! The handler puts zeros in place of a guarded map, and notes that it did. Any other `SIGBUS` goes to the handler that
//! was there before. Windows needs none of this, since it refuses to shorten a mapped file.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// A guarded map. The handler may neither lock nor allocate, so these lie in a fixed table.
struct Slot {
    is_taken: AtomicBool,
    /// Zero unless `length` is that of the map which starts here.
    start: AtomicUsize,
    length: AtomicUsize,
    has_lost_pages: AtomicBool,
}

static SLOTS: [Slot; 64] = [const {
    Slot {
        is_taken: AtomicBool::new(false),
        start: AtomicUsize::new(0),
        length: AtomicUsize::new(0),
        has_lost_pages: AtomicBool::new(false),
    }
}; 64];

/// While it lives, reading a map cannot kill the process.
pub(super) struct Guard(&'static Slot);

impl Guard {
    /// Guards `map`, which is a whole map and must outlive the guard. None if too many are guarded already.
    pub(super) fn over(map: &[u8]) -> Option<Self> {
        #[cfg(unix)]
        unix::install_handler()?;
        let slot = SLOTS.iter().find(|slot| !slot.is_taken.swap(true, SeqCst))?;
        slot.has_lost_pages.store(false, SeqCst);
        slot.length.store(map.len(), SeqCst);
        slot.start.store(map.as_ptr().addr(), SeqCst);
        Some(Self(slot))
    }

    pub(super) fn has_lost_pages(&self) -> bool {
        self.0.has_lost_pages.load(SeqCst)
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        self.0.start.store(0, SeqCst);
        self.0.is_taken.store(false, SeqCst);
    }
}

#[cfg(unix)]
mod unix {
    use std::sync::OnceLock;
    use std::{mem, ptr};

    use libc::{SA_ONSTACK, SA_SIGINFO, SIG_DFL, SIG_IGN, SIGBUS, c_int, c_void, sigaction, siginfo_t};

    use super::{SLOTS, SeqCst};

    type Handler = extern "C" fn(c_int, *mut siginfo_t, *mut c_void);

    static PREVIOUS: OnceLock<Option<sigaction>> = OnceLock::new();

    pub(super) fn install_handler() -> Option<()> {
        // SAFETY: zeros make a valid `sigaction`, both pointers are to one, and the handler has the signature that
        // `SA_SIGINFO` asks for.
        let install = || unsafe {
            let (mut action, mut previous): (sigaction, sigaction) = mem::zeroed();
            action.sa_sigaction = on_bus_error as Handler as usize;
            action.sa_flags = SA_SIGINFO | SA_ONSTACK;
            (sigaction(SIGBUS, &action, &mut previous) == 0).then_some(previous)
        };
        PREVIOUS.get_or_init(install).map(drop)
    }

    extern "C" fn on_bus_error(signal: c_int, info: *mut siginfo_t, context: *mut c_void) {
        // SAFETY: the system passes a valid `siginfo_t`, which for this signal holds an address.
        if replace_map_at(unsafe { (*info).si_addr() }) {
            return;
        }
        let previous = PREVIOUS.get().copied().flatten().filter(|it| ![SIG_DFL, SIG_IGN].contains(&it.sa_sigaction));
        // SAFETY: the flags of an action tell the signature of its handler. A handler may call `signal` and `raise`.
        unsafe {
            match previous {
                Some(it) if it.sa_flags & SA_SIGINFO != 0 => {
                    mem::transmute::<usize, Handler>(it.sa_sigaction)(signal, info, context);
                }
                Some(it) => mem::transmute::<usize, extern "C" fn(c_int)>(it.sa_sigaction)(signal),
                None => {
                    libc::signal(signal, SIG_DFL);
                    libc::raise(signal);
                }
            }
        }
    }

    /// Puts zeros in place of the guarded map that holds `address`, if one does.
    fn replace_map_at(address: *mut c_void) -> bool {
        SLOTS.iter().any(|slot| {
            let (start, length) = (slot.start.load(SeqCst), slot.length.load(SeqCst));
            // Another thread may have reused the slot between the two loads.
            if start == 0 || address.addr().wrapping_sub(start) >= length || slot.start.load(SeqCst) != start {
                return false;
            }
            slot.has_lost_pages.store(true, SeqCst);
            let flags = libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_FIXED;
            // SAFETY: the range is exactly a map that the faulting thread is reading, so nothing else lies there.
            unsafe { libc::mmap(ptr::without_provenance_mut(start), length, libc::PROT_READ, flags, -1, 0) }
                .ne(&libc::MAP_FAILED)
        })
    }
}
