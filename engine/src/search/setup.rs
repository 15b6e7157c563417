//! The explorer that a strategy asks for, in the mode that it needs.

use super::cdcl::Cdcl;
use super::discrepancy::Discrepancy;
use super::{Explorer, Mac, Strategy};
use crate::Search;
use crate::state::{Logged, Plain};

pub enum Setup {
    Plain(Box<dyn Explorer<Plain>>),
    Logged(Box<dyn Explorer<Logged>>),
}

impl Setup {
    pub fn new(strategy: &Strategy) -> Self {
        match strategy.search {
            Search::Cdcl | Search::Lp => Setup::Logged(Box::new(Cdcl::new(strategy))),
            Search::Mac if Mac::needs_log(strategy) => Setup::Logged(Box::new(Mac::new(strategy))),
            Search::Lds | Search::Ilds | Search::Dds | Search::Yields | Search::NgYields => {
                Setup::Plain(Box::new(Discrepancy::new(strategy)))
            }
            _ => Setup::Plain(Box::new(Mac::new(strategy))),
        }
    }
}
