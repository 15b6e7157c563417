//! The flags that say how to solve, and the library's options that they stand for.

use std::str::FromStr;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, value_parser};
use impasse::stacks::{self, Method};
use impasse::{Combine, Nogoods, Options, Restarts, Search, States, ValueOrder, VarOrder, unstable};
use impasse_formats::Error;

use crate::input::{Loaded, for_stacks_only};
use crate::output::Wanted;

/// More threads than any machine has cores, yet few enough to start.
pub const MOST_THREADS: i64 = 1024;

#[derive(Args, Clone, Debug, Default)]
pub struct Settings {
    /// Threads to search with [default: the cores available; 1 in a batch]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=MOST_THREADS))]
    pub threads: Option<u16>,
    /// Answer with what is known after this long, loading included
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// Answer with what is known after this many conflicts
    #[arg(long, value_name = "N")]
    pub conflict_limit: Option<u64>,
    /// Keep within this much memory, such as 500M or 4G
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub memory_limit: Option<usize>,
    /// The seed of every random choice [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Whether to tell of each solution and bound, as `-v` asks.
    #[arg(skip)]
    pub verbose: bool,

    /// Do not let the search that the model asks for lead
    #[arg(long, short, help_heading = "Search")]
    pub free_search: bool,
    #[command(flatten)]
    search_flags: SearchFlags,

    /// The exact method [default: customers]
    #[arg(long, value_parser = words::<Method>(Method::WORDS), help_heading = "Open stacks")]
    method: Option<Method>,
}

/// The flags that apply to constraint models alone.
#[derive(Args, Clone, Debug, Default, PartialEq)]
struct SearchFlags {
    /// Stop once the bound is within this part of the objective, such as 0.01 or 1%
    #[arg(long, value_name = "PART", value_parser = part)]
    gap: Option<f64>,
    /// Stop once the bound is within this distance of the objective
    #[arg(long, value_name = "N", value_parser = distance)]
    absolute_gap: Option<f64>,

    /// How to explore [default: auto]
    #[arg(long, value_parser = words::<Search>(Search::WORDS), help_heading = "Search")]
    search: Option<Search>,
    /// When to restart, in conflicts: none, luby:100 or geometric:10:1.1
    #[arg(long, value_name = "POLICY", help_heading = "Search")]
    restarts: Option<Restarts>,
    /// Which variable to branch on
    #[arg(long, value_name = "ORDER", value_parser = words::<VarOrder>(VarOrder::WORDS), help_heading = "Search")]
    var_order: Option<VarOrder>,
    /// Which value to try first
    #[arg(long, value_name = "ORDER", value_parser = words::<ValueOrder>(ValueOrder::WORDS), help_heading = "Search")]
    value_order: Option<ValueOrder>,
    /// The most discrepancies that a discrepancy search may take
    #[arg(long, value_name = "K", help_heading = "Search")]
    max_discrepancies: Option<u32>,
    /// Do not simplify the model before search
    #[arg(long, help_heading = "Search")]
    no_presolve: bool,
    /// Do not let searches pass each other what they learn
    #[arg(long, help_heading = "Search")]
    no_exchange: bool,
    /// Change tunable numbers, whose names and ranges may differ in any release
    #[arg(long, value_name = "NAME=VALUE", value_delimiter = ',', value_parser = assignment, hide = true)]
    set: Vec<String>,

    /// What to record at a restart
    #[arg(long, value_name = "KIND", value_parser = words::<Nogoods>(Nogoods::WORDS), help_heading = LEARNING)]
    nogoods: Option<Nogoods>,
    /// How to combine increasing nogoods
    #[arg(long, value_name = "RULE", value_parser = words::<Combine>(Combine::WORDS), help_heading = LEARNING)]
    combine: Option<Combine>,
    /// Derive new nogoods from combinations
    #[arg(long, help_heading = LEARNING)]
    derive: bool,
    /// Shorten nogoods at a restart, by propagation
    #[arg(long, alias = "minimize", help_heading = LEARNING)]
    minimise: bool,
    /// Record inconsistent partial states, reduced by this operator
    #[arg(long, value_name = "OPERATOR", value_parser = words::<States>(States::WORDS), help_heading = LEARNING)]
    states: Option<States>,
}

const LEARNING: &str = "Learning (each selects --search mac)";

impl Settings {
    /// The options for a constraint model, with the whole time limit.
    pub fn options(&self) -> Options {
        let flags = &self.search_flags;
        let tune = |options, text: &String| unstable::tuned(options, text).expect("it was checked with the flags");
        (flags.set.iter().fold(Options::new(), tune))
            .threads(self.threads.map(usize::from))
            .time_limit(self.time_limit)
            .conflict_limit(self.conflict_limit)
            .memory_limit(self.memory_to_learn())
            .seed(self.seed)
            .free_search(self.free_search.then_some(true))
            .gap(flags.gap)
            .absolute_gap(flags.absolute_gap)
            .search(flags.search)
            .restarts(flags.restarts)
            .var_order(flags.var_order)
            .value_order(flags.value_order)
            .max_discrepancies(flags.max_discrepancies)
            .presolve(flags.no_presolve.then_some(false))
            .exchange(flags.no_exchange.then_some(false))
            .nogoods(flags.nogoods)
            .combine(flags.combine)
            .derive(flags.derive.then_some(true))
            .minimise(flags.minimise.then_some(true))
            .states(flags.states)
    }

    /// The options for an open-stacks table, given the time that is left.
    pub fn stacks_options(&self, time_left: Option<Duration>) -> stacks::Options {
        stacks::Options::new()
            .method(self.method)
            .threads(self.threads.map(usize::from))
            .time_limit(time_left)
            .conflict_limit(self.conflict_limit)
            .memory_limit(self.memory_to_learn())
            .seed(self.seed)
    }

    /// The library's limit is on what is learned. The other half is left to the problem itself.
    fn memory_to_learn(&self) -> Option<usize> {
        self.memory_limit.map(|bytes| bytes / 2)
    }

    pub fn bounds_discrepancies(&self) -> bool {
        self.search_flags.max_discrepancies.is_some()
    }

    /// Refuses the flags that would have no effect on `problem`.
    pub fn suit(&self, problem: &Loaded) -> Result<(), Error> {
        match problem {
            Loaded::Model(_) if self.method.is_some() => Err(for_stacks_only("--method")),
            Loaded::Stacks(_) if self.search_flags != SearchFlags::default() => Err(Error::usage(
                "this is an open-stacks table: it takes --method, and no gap, search or learning flag",
            )),
            _ => Ok(()),
        }
    }
}

/// The flags that ask for more than one solution.
#[derive(Args, Clone, Copy, Debug)]
#[group(multiple = false)]
pub struct Enumeration {
    /// Print every solution, or with an objective each improving one
    #[arg(long)]
    all: bool,
    /// Count the solutions without printing them
    #[arg(long)]
    count: bool,
    /// As --all, but stop after N solutions
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    solutions: Option<u64>,
}

impl Enumeration {
    pub fn wanted(self) -> Wanted {
        match self.solutions {
            Some(most) => Wanted::Each(most),
            None if self.all => Wanted::Each(u64::MAX),
            None if self.count => Wanted::Count,
            None => Wanted::Best,
        }
    }
}

fn words<T>(words: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = impasse::Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(words).try_map(|word| word.parse::<T>())
}

fn assignment(text: &str) -> Result<String, impasse::Error> {
    unstable::tuned(Options::new(), text).map(|_| text.to_owned())
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, such as 10 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn distance(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&distance| distance >= 0.0).ok_or("expected a number of at least 0")
}

fn part(text: &str) -> Result<f64, &'static str> {
    let part = text.strip_suffix('%').map_or(distance(text), |percent| Ok(distance(percent.trim_end())? / 100.0));
    part.map_err(|_| "expected a part such as 0.01 or 1%")
}

/// Bytes, or with K, M, G or T so many times a power of 1024.
fn size(text: &str) -> Result<usize, &'static str> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let shift = match text[number.len()..].to_ascii_lowercase().as_str() {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(10),
        "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        "t" | "tb" | "tib" => Some(40),
        _ => None,
    };
    let bytes = shift.zip(number.trim().parse::<f64>().ok()).map(|(shift, number)| number * 2f64.powi(shift));
    // A bare `500` is a slip for 500M, not a wish for an answer that is always unknown.
    let bytes = bytes.filter(|&bytes| bytes >= f64::from(1 << 20));
    bytes.map(|bytes| bytes as usize).ok_or("expected a size of at least 1M, such as 500M or 4G")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_units() {
        assert_eq!(size("500M"), Ok(500 << 20));
        assert_eq!(size("1.5 GiB"), Ok(3 << 29));
        assert_eq!(size("2048kb"), Ok(2 << 20));
        assert_eq!(size("1048576"), Ok(1 << 20));
        assert!(["", "500", "M", "-1G", "4Q", "nan", "4é"].into_iter().all(|text| size(text).is_err()));
    }

    #[test]
    fn seconds_may_be_fractional_or_endless() {
        assert_eq!(seconds("0.25"), Ok(Duration::from_millis(250)));
        assert_eq!(seconds("1e300"), Ok(Duration::MAX));
        assert!(["", "-1", "nan", "ten"].into_iter().all(|text| seconds(text).is_err()));
    }
}
