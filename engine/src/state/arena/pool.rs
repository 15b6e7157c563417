//! Where arrays get their blocks.
//!
//! Blocks are cut from a `bumpalo` arena. One that an array has outgrown is kept by size, for the next array that grows.
//! A very large block is a chunk of its own and is freed at once, since nothing else would ever fill it.

use std::alloc::{self, Layout};
use std::cell::RefCell;
use std::ptr::NonNull;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bumpalo::Bump;

/// Enough for any item. Sharing one alignment lets any block serve any array.
const ALIGNMENT: usize = 16;

/// From this many bytes on, a block is a chunk of its own.
const LARGE: usize = 1 << 22;

/// The most that a thread keeps for its next problems, so that one huge instance does not weigh on a whole batch.
const SPARE_BYTES: usize = 64 << 20;

thread_local! {
    static SPARES: RefCell<Vec<Bump>> = const { RefCell::new(Vec::new()) };
}

struct FreeBlock(NonNull<u8>);

// SAFETY: nothing else points into a free block, and it moves with the `Bump` that owns it.
unsafe impl Send for FreeBlock {}

struct Pool {
    bump: Bump,
    /// At index `i`, blocks of at least `2ⁱ` bytes.
    free: [Vec<FreeBlock>; LARGE.ilog2() as usize + 1],
}

impl Drop for Pool {
    fn drop(&mut self) {
        let mut bump = std::mem::take(&mut self.bump);
        bump.reset();
        // At thread exit the spares may be gone already, and the memory is simply freed.
        let _ = SPARES.try_with(|spares| {
            let mut spares = spares.borrow_mut();
            if spares.iter().chain([&bump]).map(Bump::allocated_bytes).sum::<usize>() <= SPARE_BYTES {
                spares.push(bump);
            }
        });
    }
}

/// Memory that lives until the last array in it is dropped. Only growing an array takes its lock, and nobody waits.
#[derive(Clone)]
pub struct Arena(Arc<Mutex<Pool>>);

fn layout_of(bytes: usize) -> Layout {
    Layout::from_size_align(bytes, ALIGNMENT).expect("an array fits in memory")
}

impl Arena {
    /// An empty arena, in the memory of this thread's last one if there is any.
    pub fn new() -> Self {
        let bump = SPARES.with_borrow_mut(Vec::pop).unwrap_or_default();
        Self(Arc::new(Mutex::new(Pool { bump, free: Default::default() })))
    }

    /// Moves the first `length` items of a block of `capacity` items to a new block of `new_capacity`, and frees it.
    ///
    /// # Safety
    ///
    /// `start` is a block of this arena with that capacity, or any aligned pointer if that is 0. It is not used again.
    /// `length` is at most both capacities.
    pub(super) unsafe fn relocate<T>(
        &self,
        start: NonNull<T>,
        length: usize,
        [capacity, new_capacity]: [usize; 2],
    ) -> NonNull<T> {
        const { assert!(align_of::<T>() <= ALIGNMENT) };
        let bytes = |count: usize| count.checked_mul(size_of::<T>()).expect("an array fits in memory");
        let new = if bytes(new_capacity) == 0 { NonNull::dangling() } else { self.take(bytes(new_capacity)).cast() };
        // SAFETY: both blocks hold `length` items, and the old one is still in use, so the new one lies elsewhere.
        unsafe { start.copy_to_nonoverlapping(new, length) };
        if bytes(capacity) > 0 {
            // SAFETY: the caller vouches for the block and its size.
            unsafe { self.give_back(start.cast(), bytes(capacity)) };
        }
        new
    }

    fn pool(&self) -> MutexGuard<'_, Pool> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take(&self, bytes: usize) -> NonNull<u8> {
        let layout = layout_of(bytes);
        if bytes >= LARGE {
            // SAFETY: the size is not 0.
            return NonNull::new(unsafe { alloc::alloc(layout) }).unwrap_or_else(|| alloc::handle_alloc_error(layout));
        }
        let mut pool = self.pool();
        let reused = pool.free[bytes.next_power_of_two().ilog2() as usize].pop();
        reused.map_or_else(|| pool.bump.alloc_layout(layout), |block| block.0)
    }

    /// # Safety
    ///
    /// `start` came from [`Arena::take`] with the same `bytes`, and is not used again.
    unsafe fn give_back(&self, start: NonNull<u8>, bytes: usize) {
        if bytes >= LARGE {
            // SAFETY: `take` allocated it with this layout.
            unsafe { alloc::dealloc(start.as_ptr(), layout_of(bytes)) };
        } else {
            self.pool().free[bytes.ilog2() as usize].push(FreeBlock(start));
        }
    }
}

/// The capacity to which an array grows when it must hold `needed` items. The first is exact, as most never grow.
pub(super) fn next_capacity(capacity: usize, needed: usize) -> usize {
    needed.max(2 * capacity).max(16)
}
