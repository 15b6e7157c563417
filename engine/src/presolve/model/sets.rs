//! Sets of integers, as normalised runs.

use impasse_formats::model::{Domain, Run};

use crate::state::VALUE_LIMIT;

/// The most values that are told apart by their ranks.
const MAX_RANKS: u64 = 1 << 16;

/// The integers within the engine's range that are not in `runs`.
pub fn complement(runs: &[Run]) -> Vec<Run> {
    let starts = [-VALUE_LIMIT].into_iter().chain(runs.iter().map(|run| run.max.saturating_add(1)));
    let ends = runs.iter().map(|run| run.min.saturating_sub(1)).chain([VALUE_LIMIT]);
    starts.zip(ends).map(|(min, max)| Run { min, max }).filter(|run| run.min <= run.max).collect()
}

pub fn intersection(mut first: &[Run], mut second: &[Run]) -> Vec<Run> {
    let mut common = Vec::new();
    while let ([a, ..], [b, ..]) = (first, second) {
        common.extend(Some(Run { min: a.min.max(b.min), max: a.max.min(b.max) }).filter(|run| run.min <= run.max));
        if a.max < b.max { first = &first[1..] } else { second = &second[1..] }
    }
    common
}

/// The runs of `values`, given in any order.
pub fn runs_of(values: impl IntoIterator<Item = i64>) -> Vec<Run> {
    let mut runs = values.into_iter().map(|value| Run { min: value, max: value }).collect();
    Run::normalise(&mut runs);
    runs
}

/// The positions of a list of `count` items that are numbered from `start`.
pub fn positions(start: i64, count: usize) -> Run {
    Run { min: start, max: start + count as i64 - 1 }
}

/// The number of integers between the ends of `domain`.
pub fn span(domain: Domain<'_>) -> u64 {
    domain.bounds().map_or(0, |run| run.max.abs_diff(run.min).saturating_add(1))
}

/// Whether ranks would hold `domain` in one word where values would not, or in a quarter of the words.
pub fn is_sparse(domain: Domain<'_>) -> bool {
    span(domain) > 64 && domain.size() <= MAX_RANKS && (domain.size() <= 64 || domain.size() * 4 <= span(domain))
}
