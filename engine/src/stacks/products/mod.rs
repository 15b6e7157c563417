//! The methods `nr`, `gnr` and `exp` of Cambazard and Jussien: search on the order of the products, first to last.
//!
//! All three rest on one kind of fact. A set of products is *dead* under some open customers if it cannot be made
//! within the limit when those are open from the start. More products, more open customers or a lower limit keep it
//! dead. So the facts of one thread hold for all, and threads, which try products in different orders, meet at short
//! intervals to trade the facts that cost them most.

mod catalogue;
mod reasons;
mod search;
mod store;
mod trie;

use self::catalogue::Catalogue;
use self::search::Search;
use super::Method;
use super::graph::Graph;
use super::meter::Meter;
use super::run::{RoundResult, Run};
use super::set::{Set, with_set};
use super::subproblem::Subproblem;

/// The most ticks between two meetings of the threads.
const SLICE: u64 = 1 << 22;

pub fn solve(run: &mut Run<'_>, graph: &Graph) {
    let products = run.problem.essential_products(&mut run.meter);
    if run.is_open() {
        with_set!(products.len().max(graph.size()), S => {
            descend(run, &Catalogue::<S>::new(&run.problem, graph, &products), &products);
        });
    }
}

/// Finds better and better orders, until there is none.
fn descend<S: Set>(run: &mut Run<'_>, catalogue: &Catalogue<S>, products: &[usize]) {
    let (mut searches, mut effort) = (Vec::<Search<'_, S>>::new(), run.options.first_effort);
    let (method, threads) = (run.options.method, run.meter.threads());
    while run.is_open() {
        while searches.len() < run.threads_for(effort) {
            let mut search = Search::new(catalogue, method, run.meter.memory_share(threads));
            search.join_team(searches.len(), threads, run.random.fork());
            searches.push(search);
        }
        let limit = run.target();
        let news: Vec<_> = searches.iter_mut().map(Search::take_news).collect();
        let mut numbered: Vec<_> = searches.iter_mut().enumerate().collect();
        let verdicts = run.meter.in_parallel(&mut numbered, |(number, search), meter| {
            search.tighten(limit, meter);
            let others = news.iter().enumerate().filter(|(sender, _)| sender != number);
            others.for_each(|(_, nogoods)| search.adopt(nogoods, meter));
            search.resume(meter.ticks() + effort, meter)
        });
        for verdict in verdicts {
            match verdict {
                RoundResult::Paused => effort = (2 * effort).min(SLICE),
                RoundResult::Refuted => run.raise_bound(limit + 1),
                RoundResult::Found(order) => {
                    run.offer(&run.problem.opening_order(order.iter().map(|&product| products[product])));
                }
            }
        }
    }
}

/// Those of the essential `products` that the refutation of `limit` by `exp` needs, or `None` if the meter stops.
pub fn explain(
    problem: &Subproblem<'_>,
    products: &[usize],
    limit: usize,
    meter: &mut Meter<'_>,
) -> Option<Vec<usize>> {
    let graph = Graph::of_cliques(problem.customers(), &problem.customers_of, meter)?;
    with_set!(products.len().max(graph.size()), S => {
        let catalogue = Catalogue::<S>::new(problem, &graph, products);
        let mut search = Search::new(&catalogue, Method::Exp, meter.memory_share(1));
        search.ignore_reversal();
        search.tighten(limit, meter);
        let is_refuted = search.resume(u64::MAX, meter) == RoundResult::Refuted;
        is_refuted.then(|| search.explanation().members().map(|product| products[product]).collect())
    })
}
