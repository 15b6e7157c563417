//! The `customers` method: search on the order in which customers close (Chu and Stuckey, CP 2009).
//!
//! Work goes in rounds of doubling effort. Each round looks for a better order with a wider beam, raises the lower
//! bound, merges more customers, and resumes the proof. Whichever of them an instance needs thus gets a fixed share.

mod beam;
mod commitment;
mod improve;
mod ladder;
mod proof;
mod relaxation;
mod search;
mod state;
#[cfg(test)]
mod tests;

use self::ladder::Ladder;
use self::relaxation::Relaxation;
use super::graph::Graph;
use super::run::Run;

/// Beyond this many customers a proof is unlikely, so most of the effort goes to the order.
const PROVABLE: usize = 256;

/// The ticks of the longest round, which is some minutes.
const MOST_EFFORT: u64 = 1 << 40;

pub fn solve(run: &mut Run<'_>, graph: &Graph) {
    let (mut ladder, mut relaxation) = (Ladder::default(), Relaxation::new(run, graph));
    let mut effort = run.options.first_effort;
    while run.is_open() {
        let threads = run.threads_for(effort);
        let memory = run.meter.memory_share(threads) / 2;
        let width_for = |effort| beam::width_for(graph, effort, memory);
        let width = width_for(effort / 6);
        if graph.size() <= PROVABLE {
            improve::afresh(run, graph, width, threads);
            improve::from_the_end(run, graph, effort / 8, width_for(effort / 128), threads);
            ladder.climb(run, graph, effort / 16, threads);
            relaxation.merge(run, effort / 4, width_for(effort / 32), threads);
            relaxation.test(run, width, threads);
        } else {
            improve::from_the_end(run, graph, 4 * effort, width_for(effort / 8), threads);
            ladder.climb(run, graph, effort, threads);
        }
        relaxation.prove(run, effort, width, threads);
        effort = (2 * effort).min(MOST_EFFORT);
    }
}
