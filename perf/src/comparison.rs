//! The discrepancy searches beside MAC, in nodes, user time and discrepancies.

use std::error::Error;
use std::fmt::Write;

use impasse::{Model, Nogoods, Options, Restarts, Search, Solver, Status, ValueOrder, VarOrder};

fn contenders() -> Vec<(String, Options)> {
    let named = |search: Search| (search.to_string(), Options::new().search(search));
    let plain = || Options::new().restarts(Restarts::None).nogoods(Nogoods::None).value_order(ValueOrder::MinConflict);
    let mut all = Vec::from([Search::Lds, Search::Ilds, Search::Dds, Search::Yields, Search::NgYields].map(named));
    all.push(("plain mac".into(), plain().var_order(VarOrder::Dom)));
    all.push(("plain mac, min-conflict".into(), plain().var_order(VarOrder::MinConflict)));
    all.extend([Search::Mac, Search::Auto].map(named));
    all
}

/// The user time of this process, in seconds.
fn user_time() -> f64 {
    // SAFETY: `rusage` is plain integers, for which zeros are valid, and the call writes only to it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    usage.ru_utime.tv_sec as f64 + usage.ru_utime.tv_usec as f64 / 1e6
}

/// A row for each search, with means over `models`. It fails if two searches disagree on one of them.
pub fn table(models: &[Model], conflict_limit: u64) -> Result<String, Box<dyn Error>> {
    let mut table = String::from("| Search | Decided | Satisfiable | Nodes | ms | Discrepancies | Nodes per ms |\n");
    table.push_str("|---|--:|--:|--:|--:|--:|--:|\n");
    let mut answers = vec![None; models.len()];
    for (name, options) in contenders() {
        let options = options.threads(1).conflict_limit(conflict_limit);
        let (mut decided, mut satisfiable, mut nodes, mut discrepancies, start) = (0, 0, 0, 0, user_time());
        for (seed, model) in models.iter().enumerate() {
            let outcome = Solver::new(model).options(options.clone()).solve()?;
            let answer = (outcome.status, outcome.solution.as_ref().and_then(|best| best.objective()));
            if outcome.complete && *answers[seed].get_or_insert(answer) != answer {
                return Err(format!("{name} disagrees with an earlier search on seed {seed}").into());
            }
            decided += u64::from(outcome.complete);
            satisfiable += u64::from(matches!(outcome.status, Status::Satisfiable | Status::Optimum));
            nodes += outcome.statistics.nodes;
            discrepancies += outcome
                .statistics
                .iter()
                .find(|&(name, _)| name == "discrepancies")
                .ok_or("no discrepancies are counted")?
                .1;
        }
        let (milliseconds, count) = ((user_time() - start) * 1e3, models.len().max(1) as f64);
        writeln!(
            table,
            "| {name} | {decided} | {satisfiable} | {:.0} | {:.1} | {:.1} | {:.0} |",
            nodes as f64 / count,
            milliseconds / count,
            discrepancies as f64 / satisfiable.max(1) as f64,
            nodes as f64 / milliseconds,
        )?;
    }
    Ok(table)
}
