//! The traits of each public type, those that the compiler derives from its fields included.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::{FusedIterator, Sum};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use impasse::*;

macro_rules! implement {
    ($([$($bound:tt)*] $($type:ty),*;)*) => {$(
        const _: () = {
            const fn holds<T: $($bound)*>() {}
            $(holds::<$type>();)*
        };
    )*};
}

implement! {
    [Debug + Send + Unpin + 'static] ModelBuilder, Solutions;
    [Clone + Debug + Send + Sync + Unpin + 'static]
        Culprit, Error, Explanation, Expr, Model, Options, Outcome, Progress, Restarts, Solution, Solver, Statistics,
        Stopper, stacks::Explanation, stacks::Instance, stacks::Options, stacks::Outcome;
    [Copy + Debug + Eq + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static]
        Combine, ErrorKind, Nogoods, Search, States, Status, ValueOrder, Var, VarOrder, stacks::Method, stacks::Rows;
    [UnwindSafe + RefUnwindSafe]
        Culprit, Error, Expr, Options, Outcome, Progress, Restarts, Solution, Statistics, Stopper,
        stacks::Explanation, stacks::Instance, stacks::Options, stacks::Outcome;
    [Sync] ModelBuilder;
    [Default] ModelBuilder, Options, Progress, Statistics, Stopper, stacks::Options, stacks::Rows;
    [Eq] Culprit, Error, Solution, Statistics;
    [PartialEq] Options;
    [Copy + PartialEq] Restarts;
    [Display + FromStr<Err = Error>] Combine, Nogoods, Restarts, Search, States, ValueOrder, VarOrder, stacks::Method;
    [std::error::Error] Error;
    [FusedIterator<Item = Result<Solution, Error>>] Solutions;
    [From<i64> + From<Var> + for<'a> From<&'a Var> + for<'a> From<&'a i64> + for<'a> From<&'a Expr>] Expr;
    [Sum<Var> + Sum<Expr> + Sum<i64> + for<'a> Sum<&'a Var>] Expr;
}
