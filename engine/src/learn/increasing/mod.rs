//! Increasing nogoods, after Lee, Schulte and Zhu, and their combinations, after Glorian, Boussemart, Lagniez, Lecoutre
//! and Mazure.
//!
//! One constraint is the last branch of a run: each refutation follows from the decisions before it. *Alpha* and
//! *beta* are its first two decisions that do not hold yet. The refutations before alpha are enforced; those between
//! the two follow from alpha alone, and are what the rules combine; the rest are not looked at.

mod base;
mod combine;
mod link;
mod resolve;
mod sequences;
#[cfg(test)]
mod tests;

pub use base::Increasing;
