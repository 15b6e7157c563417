//! What the scheduler asks of every technique.

use super::scheduler::Prospect;
use super::workspace::Workspace;
use crate::propagate::Halt;

/// A technique that works in slices. It sets itself up in its first one, which on an easy problem never comes.
pub trait Worker {
    /// What it expects of a slice, or `None` while it has nothing to do.
    fn prospect(&self, workspace: &Workspace<'_, '_>) -> Option<Prospect>;

    /// Works for about a slice. Solutions, bounds and ticks go through `workspace`, which keeps the account.
    ///
    /// `Halt::Conflict` is a proof that nothing is left to find, and ends the run.
    fn work(&mut self, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt>;
}
