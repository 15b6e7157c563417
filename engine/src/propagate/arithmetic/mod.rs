//! Functions that are not linear, on bounds. Small domains get a table instead.

mod exponential;
mod extremum;
mod power;
mod product;
mod ranges;

pub use exponential::Exponential;
pub use extremum::Extremum;
pub use power::Power;
pub use product::Product;
