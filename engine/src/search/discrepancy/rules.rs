//! What sets the discrepancy searches apart: which branches a pass takes, and which pass comes next.

use crate::Search;
use crate::search::config::Configuration;
use crate::state::{Domains, Var};

/// The branches that a pass has left out.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Omissions {
    /// Decisions whose subtrees an earlier pass should have seen.
    pub skipped: u64,
    /// Refutations beyond the limit of the pass.
    pub limited: u64,
    /// Refutations beyond the bound of the whole search.
    pub bounded: u64,
}

impl Omissions {
    pub fn count(self) -> u64 {
        self.skipped + self.limited + self.bounded
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rules {
    pub search: Search,
    /// The most discrepancies on a branch; for DDS, the depth within which they must lie.
    pub limit: u32,
    /// The most discrepancies in any pass.
    bound: u32,
    /// Whether this pass of ILDS skips nothing, to turn the passes so far into a proof.
    is_thorough: bool,
}

impl Rules {
    pub fn first(config: &Configuration) -> Self {
        let bound = config.max_discrepancies.unwrap_or(u32::MAX);
        Self { search: config.search, limit: 0, bound, is_thorough: false }
    }

    /// Whether to go straight to the refutation of a decision, at `depth` and after `spent` discrepancies.
    #[inline]
    pub fn skips(&self, depth: usize, spent: u32, open: &[Var], domains: &Domains) -> bool {
        match self.search {
            Search::Dds => depth + 1 == self.limit as usize,
            Search::Ilds if !self.is_thorough => {
                // Each discrepancy takes a value from some domain, and so does the decision.
                let (due, mut spare) = (u64::from(self.limit - spent), 0);
                !open.iter().any(|&var| {
                    spare += u64::from(domains.size(var) - 1);
                    spare > due
                })
            }
            _ => false,
        }
    }

    /// Whether a decision at `depth` may be refuted after `spent` discrepancies. If not, `omissions` counts it.
    #[inline]
    pub fn allows_discrepancy(&self, depth: usize, spent: u32, omissions: &mut Omissions) -> bool {
        let used = if self.search == Search::Dds { depth } else { spent as usize };
        if spent >= self.bound {
            omissions.bounded += 1;
        } else if used >= self.limit as usize {
            omissions.limited += 1;
        }
        spent < self.bound && used < self.limit as usize
    }

    /// The pass after one that found nothing and proved nothing, unless none could find more.
    pub fn next(self, omissions: Omissions) -> Option<Rules> {
        let wider = Rules { limit: self.limit.checked_add(1)?, is_thorough: false, ..self };
        match self.search {
            _ if omissions.limited > 0 => Some(wider),
            Search::Dds if omissions.skipped > 0 => Some(wider),
            Search::Ilds if omissions.bounded == 0 => Some(Rules { is_thorough: true, ..self }),
            _ => None,
        }
    }
}
