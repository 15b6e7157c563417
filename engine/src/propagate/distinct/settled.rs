//! When a constraint of difference is entailed.

use crate::state::{Domains, Var};

/// Whether at most one of `vars` is unfixed. At a fixpoint, differences among them can then no longer be violated.
pub(super) fn is_settled(vars: impl Iterator<Item = Var>, domains: &Domains) -> bool {
    vars.filter(|&var| !domains.is_fixed(var)).nth(1).is_none()
}
