//! How much of a model presolve may give up.

/// What presolve must keep of a model. Each keeps what the one before it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    /// Some solution, and with an objective an optimal one.
    Optimum,
    /// Every solution, one for one on the variables that count.
    Solutions,
    /// The variables that count too, as they are.
    CountedVariables,
}
