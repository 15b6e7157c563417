//! A mapped file that another program may cut short or overwrite at any moment.
//!
//! A map lives only as long as a load. Whatever was read from it is thrown away if the file turns out to have changed,
//! so the reader need only survive: a page that is gone reads as zeros, and a panic over torn text is caught.

use std::cell::RefCell;
use std::fs::{File, Metadata};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::time::SystemTime;

use memmap2::Mmap;

use super::lost_pages::Guard;
use crate::Error;

/// The size from which a mapped file is worth releasing.
#[cfg(unix)]
const RELEASED_FROM: usize = 8 << 20;

thread_local! {
    /// The file that this thread is loading.
    static LOADING: RefCell<Option<Arc<Mapping>>> = const { RefCell::new(None) };
}

pub(super) struct Mapping {
    /// Declared before the map, so that it never covers addresses that have been given back.
    guard: Guard,
    map: Mmap,
    file: File,
    stamp: Stamp,
}

/// What every write to a file changes, and what replacing it by a rename does not.
type Stamp = (u64, Option<SystemTime>);

fn stamp(metadata: &Metadata) -> Stamp {
    (metadata.len(), metadata.modified().ok())
}

impl Mapping {
    /// Maps `file`, or gives it back if that cannot be done safely.
    pub(super) fn new(file: File, metadata: &Metadata) -> Result<Arc<Self>, File> {
        if !metadata.is_file() || metadata.len() == 0 {
            return Err(file);
        }
        // SAFETY: the map is read-only, and `watch` lets nothing that was read from a changed file be used.
        let Ok(map) = (unsafe { Mmap::map(&file) }) else { return Err(file) };
        let Some(guard) = Guard::over(&map) else { return Err(file) };
        Ok(Arc::new(Self { guard, map, file, stamp: stamp(metadata) }))
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.map
    }

    /// The result of `read`, unless the file changed under it.
    pub(super) fn watch<T>(self: &Arc<Self>, read: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        let outer = LOADING.replace(Some(Arc::clone(self)));
        let result = panic::catch_unwind(AssertUnwindSafe(read));
        LOADING.set(outer);
        if self.has_changed() {
            return Err(Error::unreadable("the file changed while it was being read"));
        }
        result.unwrap_or_else(|payload| panic::resume_unwind(payload))
    }

    fn has_changed(&self) -> bool {
        self.guard.has_lost_pages() || !self.file.metadata().is_ok_and(|now| stamp(&now) == self.stamp)
    }

    /// Takes the pages of a large file out of the process's memory. Any that is read again comes back.
    pub(super) fn release_pages(&self) {
        #[cfg(unix)]
        if self.map.len() >= RELEASED_FROM {
            // SAFETY: the map is a read-only view of a file, so a page that is dropped is read anew from it.
            unsafe { self.map.unchecked_advise(memmap2::UncheckedAdvice::DontNeed) }.ok();
        }
    }
}

/// Whether this thread is loading a file that has changed meanwhile. A panic hook that never returns must return in
/// that case, since the panic is no fault and the load will report the change.
pub fn is_loading_changed_file() -> bool {
    let has_changed = |loading: &RefCell<Option<Arc<Mapping>>>| loading.borrow().as_deref().map(Mapping::has_changed);
    LOADING.try_with(has_changed) == Ok(Some(true))
}
