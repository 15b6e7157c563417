//! Open stacks: the production order that keeps the fewest customers' orders open at once.
//!
//! A customer's stack opens when the first of their products is made, and closes after the last. Customers and
//! products are numbered from 0.
//!
//! ```
//! use impasse::Status;
//! use impasse::stacks::{Instance, Options};
//!
//! // Three customers in a chain, over four products.
//! let instance = Instance::new(4, [[0, 2], [2, 3], [3, 1]])?;
//! let outcome = instance.solve(&Options::new());
//! assert_eq!((outcome.status(), outcome.stacks()), (Status::Optimum, 2));
//! assert_eq!(instance.stacks_of(outcome.order()), Some(2));
//!
//! // One product that two customers share is enough to force that.
//! assert_eq!(instance.explain(&Options::new()).products().len(), 1);
//! # Ok::<(), impasse::Error>(())
//! ```

mod bounds;
mod customers;
mod explain;
mod graph;
mod instance;
mod meter;
mod nogoods;
mod options;
mod outcome;
mod parts;
mod products;
mod run;
mod set;
mod solve;
mod subproblem;
#[cfg(test)]
mod tests;

pub use instance::{Instance, Rows};
pub use options::{Method, Options};
pub use outcome::{Explanation, Outcome};
