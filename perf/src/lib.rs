//! Seeded generators of the instances on which Impasse is measured. One seed gives one model, on any machine.

mod binary;
mod bulk;
pub mod cases;
pub mod families;
mod flatzinc;
mod job_shop;
mod latin_square;
pub mod recurring;
#[cfg(test)]
mod tests;

pub use binary::random_binary;
pub use bulk::Bulk;
pub use job_shop::job_shop;
pub use latin_square::latin_square;

use impasse_formats::model::{Builder, Constraint, Label, Model, Run, Term};

fn new_var(builder: &mut Builder, min: i64, max: i64) -> Term {
    let domain = builder.domain([Run { min, max }]);
    builder.var(domain).into()
}

fn post(builder: &mut Builder, constraint: Constraint<'_>) {
    builder.post(constraint, 0, Label::default());
}

fn finish(builder: Builder) -> Model {
    builder.finish().expect("the instance is within the limits of a model")
}
