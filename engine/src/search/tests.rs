//! Every search against brute force.

use crate::testing::{check_search, random_network};
use crate::{Nogoods, Options, Restarts, Search};

#[test]
fn mac_matches_brute_force_under_every_mix_of_options() {
    let mut nogoods_recorded = 0;
    for seed in 0..360 {
        let mut sample = random_network(seed);
        if seed % 4 == 0 {
            sample.add_objective();
        }
        let restarts = [Restarts::None, Restarts::Luby(1), Restarts::Geometric(2, 1.1)][seed as usize % 3];
        let nogoods = [Nogoods::None, Nogoods::Nld, Nogoods::Incng][seed as usize / 3 % 3];
        let options = Options::new()
            .search(Search::Mac)
            .restarts(restarts)
            .nogoods(nogoods)
            .presolve(seed % 7 > 1)
            .seed(seed % 2);
        let outcomes = check_search(&sample.finish(), &options, &format!("seed {seed}"));
        nogoods_recorded += outcomes.iter().map(|outcome| outcome.statistics.nogoods).sum::<u64>();
    }
    assert!(nogoods_recorded > 100);
}

#[test]
fn learning_and_threads_with_the_usual_limits_match_brute_force() {
    let mut totals = crate::Statistics::default();
    for seed in 0..480 {
        let mut sample = random_network(seed);
        if seed % 2 == 0 {
            sample.add_objective();
        }
        let search = [Search::Cdcl, Search::Cdcl, Search::Auto][seed as usize % 3];
        let threads = [1, 1, 1, 1, 2, 4, 16][seed as usize % 7];
        let options = Options::new()
            .search(search)
            .threads(threads)
            .restarts((seed % 5 == 0).then_some(Restarts::Luby(1)))
            .seed(seed % 4 / 2);
        check_search(&sample.finish(), &options, &format!("seed {seed}"))
            .iter()
            .for_each(|outcome| totals.absorb(&outcome.statistics));
    }
    assert!(totals.clauses > 300, "{totals:?}");
}
