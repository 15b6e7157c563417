//! Messages between searchers, through one bounded lock-free inbox each.
//!
//! A message to a full inbox is dropped, so a slow searcher never holds up a fast one. What does arrive, arrives once,
//! and in the order in which its sender sent it.

use super::sync::{ArrayQueue, OnceLock};

pub struct Exchange<T> {
    /// Each is made for its first message, which on an easy problem never comes.
    inboxes: Vec<OnceLock<ArrayQueue<T>>>,
    capacity: usize,
}

impl<T: Copy> Exchange<T> {
    pub fn new(members: usize, capacity: usize) -> Self {
        Self { inboxes: (0..members).map(|_| OnceLock::new()).collect(), capacity }
    }

    /// Sends `message` to each member but the `sender` that it `is_for`, and says whether any had room for it.
    pub fn broadcast(&self, sender: usize, message: T, is_for: impl Fn(usize) -> bool) -> bool {
        let mut is_delivered = false;
        for (_, inbox) in self.inboxes.iter().enumerate().filter(|&(member, _)| member != sender && is_for(member)) {
            is_delivered |= inbox.get_or_init(|| ArrayQueue::new(self.capacity)).push(message).is_ok();
        }
        is_delivered
    }

    /// The messages for `member`. There is at most an inbox full, however fast the others send.
    pub fn receive(&self, member: usize) -> impl Iterator<Item = T> {
        std::iter::from_fn(move || self.inboxes[member].get()?.pop()).take(self.capacity)
    }
}
