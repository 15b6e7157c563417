//! The standard flags of the FlatZinc specification, with which MiniZinc calls `solve`. `-f` is among the settings.

use std::time::Duration;

use clap::{Args, value_parser};

use crate::output::{Extras, Wanted};
use crate::settings::{MOST_THREADS, Settings};

#[derive(Args, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[command(next_help_heading = "FlatZinc's standard flags")]
pub struct FlatZincFlags {
    /// As --all
    #[arg(short = 'a', conflicts_with = "count")]
    every: bool,
    /// As --solutions, where 0 is no limit
    #[arg(short = 'n', value_name = "N", conflicts_with_all = ["count", "solutions"])]
    most: Option<u64>,
    /// Print each improving solution, not only the best
    #[arg(short)]
    intermediate: bool,
    /// As --threads
    #[arg(short, value_name = "N", value_parser = value_parser!(u16).range(1..=MOST_THREADS), conflicts_with = "threads")]
    parallel: Option<u16>,
    /// As --seed
    #[arg(short, value_name = "SEED", allow_negative_numbers = true, conflicts_with = "seed")]
    random_seed: Option<i128>,
    /// Print statistics
    #[arg(short)]
    statistics: bool,
    /// As --time-limit, in milliseconds
    #[arg(short = 't', value_name = "MS", conflicts_with = "time_limit")]
    milliseconds: Option<u64>,
    /// Report progress on the standard error
    #[arg(short)]
    verbose: bool,
}

impl FlatZincFlags {
    pub fn are_given(self) -> bool {
        self != Self::default()
    }

    pub fn apply(self, settings: &mut Settings) {
        settings.threads = settings.threads.or(self.parallel);
        settings.verbose = self.verbose;
        settings.seed = settings.seed.or(self.random_seed.map(|seed| seed as u64));
        settings.time_limit = settings.time_limit.or(self.milliseconds.map(Duration::from_millis));
    }

    /// `otherwise` is what the long flags ask for.
    pub fn wanted(self, otherwise: Wanted) -> Wanted {
        match self.most {
            Some(0) => Wanted::Each(u64::MAX),
            Some(most) => Wanted::Each(most),
            None if self.every && otherwise == Wanted::Best => Wanted::Each(u64::MAX),
            None => otherwise,
        }
    }

    pub fn extras(self) -> Extras {
        Extras { intermediate: self.intermediate, statistics: self.statistics, verbose: self.verbose }
    }
}
