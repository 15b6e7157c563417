//! The tree search that a configuration asks for, in the mode that it needs.

use super::caching::Caching;
use super::cdcl::Cdcl;
use super::config::Configuration;
use super::discrepancy::Discrepancy;
use super::mac::Mac;
use super::tree_search::TreeSearch;
use crate::Search;
use crate::state::{Logged, Plain};
use crate::tuning::Tuning;

pub enum Setup {
    Plain(Box<dyn TreeSearch<Plain>>),
    Logged(Box<dyn TreeSearch<Logged>>),
}

impl Setup {
    pub fn new(config: &Configuration, tuning: &Tuning) -> Self {
        if let Some(projection) = &config.projection {
            return Setup::Plain(Box::new(Caching::new(projection, config.memory)));
        }
        match config.search {
            Search::Cdcl | Search::Lp => Setup::Logged(Box::new(Cdcl::new(config, tuning))),
            Search::Mac if Mac::needs_log(config) => Setup::Logged(Box::new(Mac::new(config))),
            Search::Lds | Search::Ilds | Search::Dds | Search::Yields | Search::NgYields => {
                Setup::Plain(Box::new(Discrepancy::new(config)))
            }
            _ => Setup::Plain(Box::new(Mac::new(config))),
        }
    }
}
