//! The limit on conflicts, which all the searches of a run spend together.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// Clones draw on the same count. The default has no limit.
#[derive(Clone, Debug, Default)]
pub struct ConflictBudget(Option<Arc<AtomicU64>>);

impl ConflictBudget {
    pub fn new(limit: Option<u64>) -> Self {
        Self(limit.map(|limit| Arc::new(AtomicU64::new(limit))))
    }

    /// Takes one conflict, and says whether there was one. The count vouches for nothing else, so it needs no ordering.
    #[inline]
    pub fn spend(&self) -> bool {
        let take = |left: u64| left.checked_sub(1);
        self.0.as_ref().is_none_or(|left| left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take).is_ok())
    }
}
