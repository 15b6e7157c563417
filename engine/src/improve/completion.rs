//! From a heuristic's proposal to a solution that propagation accepts.

use std::sync::Arc;

use crate::propagate::Halt;
use crate::search::{Branching, Request, SearchResult, Searcher};
use crate::state::Fact;

/// Brings `searcher` from its root to a solution in which all `facts` hold, and says whether it could.
///
/// The facts are propagated together, and one dive fixes what they leave open, with the cost first. That is all that a
/// whole proposal needs. If the dive fails, search has `budget` conflicts.
pub fn complete(facts: &[Fact], budget: u64, searcher: &mut dyn Searcher) -> Result<bool, Halt> {
    if !searcher.try_assuming_all(facts)? {
        return Ok(false);
    }
    Ok(dive(searcher)?
        || budget > 0
            && searcher.solve(Request::within(budget, facts), Branching::Configured)? == SearchResult::Solution)
}

/// Gives each open variable its cheapest or least value, or failing that the next one.
fn dive(searcher: &mut dyn Searcher) -> Result<bool, Halt> {
    let problem = Arc::clone(searcher.problem());
    let terms = problem.objective.iter().flat_map(|objective| &objective.terms);
    let others = problem.branching.iter().map(|&var| (var, true));
    for (var, goes_low) in terms.map(|term| (term.var, term.coefficient > 0)).chain(others) {
        for is_last_try in [false, true] {
            let domains = searcher.domains();
            if domains.is_fixed(var) {
                break;
            }
            let extreme = if goes_low { var.at_most(domains.min(var)) } else { var.at_least(domains.max(var)) };
            if !searcher.try_assuming(extreme)? && (is_last_try || !searcher.try_assuming(!extreme)?) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}
