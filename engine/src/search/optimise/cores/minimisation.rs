//! Making a core smaller, by asking again without each of its members in turn.

use crate::propagate::Halt;
use crate::search::branching::Branching;
use crate::search::searcher::Searcher;
use crate::search::tree_search::{Request, SearchResult};
use crate::state::Fact;

/// The searcher's last core, sorted, without the members that a short search shows to be needless.
pub fn minimised_core(searcher: &mut dyn Searcher) -> Result<Vec<Fact>, Halt> {
    let mut core = searcher.core().expect("only a searcher that gives cores is asked").to_vec();
    let (problem, tuning) = (searcher.problem(), searcher.problem().tuning());
    let (last_tick, mut tried) = (searcher.ticks() + tuning.core_minimisation_ticks, 0);
    let is_large = problem.branching.len() > tuning.core_minimisation_vars;
    let budget = if is_large { 0 } else { tuning.core_minimisation_budget };
    while core.len() > 1 && tried < core.len() && searcher.ticks() < last_tick {
        let dropped = core.pop().expect("it is not empty");
        if searcher.solve(Request::within(budget, &core), Branching::Free)? == SearchResult::Refuted {
            core.retain(|fact| searcher.core().is_some_and(|smaller| smaller.contains(fact)));
        } else {
            core.insert(0, dropped);
            tried += 1;
        }
    }
    core.sort_unstable();
    core.dedup();
    Ok(core)
}
