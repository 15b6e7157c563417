//! The presolved model as heuristics want it: bounded sums of what single variables read, and functions.
//!
//! A variable that merely mirrors one other is folded into it, and Booleans of which at most one holds become one
//! choice, so that different wordings of a model end alike. The variables are the engine's, and then some fresh ones.
//!
//! Nothing is proved from this model, and it may leave constraints out. Its assignments are only ever proposals.

mod expression;
mod folded;
mod folding;
mod function;
mod function_reader;
mod globals;
mod model;
mod narrowing;
mod slack;
mod translation;
mod tuples;

pub use function::{Formula, Function};
pub use model::{Reading, Sum, SumModel, Term};
