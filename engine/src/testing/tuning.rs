//! Tunable numbers at the ends of their ranges, under which a small problem meets what only a large one otherwise would.

use crate::Options;

/// `options` with about half of the numbers at their least, and a few at their greatest.
pub fn with_extremes(mut options: Options, seed: u64) -> Options {
    let mut rng = fastrand::Rng::with_seed(seed);
    for row in options.tuning.rows() {
        let text = match rng.u8(..16) {
            0..8 => &row.range[0],
            8 => &row.range[1],
            _ => &row.value,
        };
        options.tuning.set(row.name, text).expect("the ends are in the range");
    }
    options
}

/// `options` under which every worker starts at once, and restarts, reductions and switches follow each other closely.
pub fn with_tiny_limits(mut options: Options) -> Options {
    let names = [
        "slice_ticks",
        "min_relaxation_delay",
        "relaxation_delay_per_term",
        "fixed_order_delay",
        "states_delay",
        "late_trial_delay",
        "symmetry_delay",
        "caching_delay",
        "trial_delay_per_constraint",
        "lead_ticks",
        "heuristic_delay",
        "heuristic_delay_per_occurrence",
        "mac_first_cutoff",
        "pause_conflicts",
        "enumeration_patience",
        "learning_enumeration_patience",
        "cdcl_run_ticks",
        "first_reduction",
        "reduction_growth",
        "stable_luby_unit",
        "focused_min_run",
        "focused_max_run",
        "mode_interval",
        "rephase_interval",
    ];
    for row in options.tuning.rows().into_iter().filter(|row| names.contains(&row.name)) {
        options.tuning.set(row.name, &row.range[0]).expect("the ends are in the range");
    }
    options
}
