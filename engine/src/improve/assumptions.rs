//! Turning values that are wanted into assumptions that propagation accepts together.

use crate::propagate::Halt;
use crate::search::Searcher;
use crate::state::Fact;

/// Assumes each of `facts` in turn, and appends to `assumed` those that were neither settled already nor refused. It
/// stops at `max_refusals`. The searcher is left under the assumptions.
pub fn assume_most(
    facts: impl IntoIterator<Item = Fact>,
    max_refusals: usize,
    assumed: &mut Vec<Fact>,
    searcher: &mut dyn Searcher,
) -> Result<(), Halt> {
    let mut refusals = 0;
    for fact in facts {
        let domains = searcher.domains();
        if refusals == max_refusals {
            break;
        } else if domains.holds(fact) || domains.holds(!fact) {
            continue;
        } else if searcher.try_assuming(fact)? {
            assumed.push(fact);
        } else {
            refusals += 1;
        }
    }
    Ok(())
}
