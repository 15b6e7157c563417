//! Linear constraints. An equality is two inequalities; a reified one is two guarded ones.

mod congruence;
mod difference;
mod different;
mod explain;
mod long;
mod short;
mod terms;

pub use congruence::Congruence;
pub use difference::DifferenceConstraint;
pub use different::NotEqual;
pub use long::LongSum;
pub use short::Sum;
pub use terms::Scaled;
pub(super) use terms::VIOLATED;
