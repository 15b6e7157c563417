//! The flags that bear on the answers, and their spelling, which both starts a worker and marks its results.

use std::ffi::OsStr;

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches, value_parser};

use crate::input::Reading;
use crate::settings::{Enumeration, Settings};

#[derive(Args)]
pub struct Flags {
    #[command(flatten)]
    pub enumeration: Enumeration,
    #[command(flatten)]
    pub settings: Settings,
    #[command(flatten)]
    pub reading: Reading,
    /// Which instance to take from each file, from 1
    #[arg(long, value_name = "K", value_parser = value_parser!(u32).range(1..), help_heading = "Open stacks")]
    pub instance: Option<u32>,
}

/// Some flags, and the words for those that were given, in alphabetical order.
pub struct Spelt<T> {
    pub flags: T,
    pub words: Vec<String>,
}

impl<T: Args> FromArgMatches for Spelt<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let spell = |flag: &clap::Arg| {
            let (id, name) = (flag.get_id().as_str(), flag.get_long()?);
            matches.value_source(id).filter(|&source| source == ValueSource::CommandLine)?;
            Some(match flag.get_action().takes_values() {
                true => {
                    format!("--{name}={}", matches.get_raw(id)?.collect::<Vec<_>>().join(OsStr::new(",")).display())
                }
                false => format!("--{name}"),
            })
        };
        let mut words: Vec<String> = T::augment_args(Command::default()).get_arguments().filter_map(spell).collect();
        words.sort_unstable();
        Ok(Self { flags: T::from_arg_matches(matches)?, words })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|updated| *self = updated)
    }
}

impl<T: Args> Args for Spelt<T> {
    fn augment_args(command: Command) -> Command {
        T::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        T::augment_args_for_update(command)
    }
}
