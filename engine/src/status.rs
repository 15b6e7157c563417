//! The verdict of a search.

/// What a search found out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// There is a solution. With an objective, it is not proved to be the best.
    Satisfiable,
    /// There is no solution.
    Unsatisfiable,
    /// The solution is proved to be the best.
    Optimum,
    /// A limit came before any verdict.
    Unknown,
}
