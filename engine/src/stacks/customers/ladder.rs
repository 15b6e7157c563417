//! Raises the lower bound one stack at a time, by exact search on ever larger minors.
//!
//! The minors come from the greedy contraction. A refutation on one raises the bound; an order for it calls for a
//! larger one. This gives a useful bound on tables far too large to prove.

use super::proof::{Proof, new_proof};
use crate::stacks::bounds::{Partner, contract};
use crate::stacks::graph::{Graph, Merge, Minor};
use crate::stacks::run::{RoundResult, Run};

#[derive(Default)]
pub struct Ladder {
    /// The merges of the present minor, once the first is chosen.
    merges: Option<Vec<Merge>>,
    rung: Option<Rung>,
}

/// The search under way.
struct Rung {
    proof: Box<dyn Proof>,
    limit: usize,
    threads: usize,
}

impl Ladder {
    pub fn climb(&mut self, run: &mut Run<'_>, graph: &Graph, effort: u64, threads: usize) {
        let until = run.meter.ticks() + effort;
        let merges = self.merges.get_or_insert_with(|| {
            let mut merges = contract(graph, Partner::LeastShared, &mut run.meter).merges;
            merges.truncate(graph.size() - run.bound());
            merges
        });
        while run.is_open() && run.meter.is_before(until) {
            let limit = run.bound();
            self.rung.take_if(|rung| rung.limit != limit || rung.threads != threads);
            let Rung { proof, .. } = self.rung.get_or_insert_with(|| {
                let minor = Minor::new(graph, merges, &mut run.meter);
                Rung { proof: new_proof(&minor.graph, limit, threads, &mut run.meter), limit, threads }
            });
            match proof.resume(until.saturating_sub(run.meter.ticks()), &mut run.meter) {
                RoundResult::Paused => return,
                RoundResult::Refuted => run.raise_bound(limit + 1),
                RoundResult::Found(closing) if merges.is_empty() => run.offer(&graph.opening_order(&closing)),
                RoundResult::Found(_) => {
                    let spare = (graph.size() - merges.len()).saturating_sub(limit);
                    merges.truncate(merges.len().saturating_sub(1 + spare / 16));
                }
            }
            self.rung = None;
        }
    }
}
