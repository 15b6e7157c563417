//! The domains and cells of one thread.
//!
//! A variable has one of three forms. A *small* one fits a word, from which its bounds and size follow. A *long* one has
//! several words, and a sparse set beside them if a propagator asked for one. An *interval* has only bounds and holes.
//! In every form both bounds are members, no bit lies outside them, and a domain is never empty.

mod check;
mod grow;
mod read;
mod trails;
mod value_sets;
mod write;

pub use read::Domains;
