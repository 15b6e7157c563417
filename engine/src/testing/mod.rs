//! What the tests share: random models, the brute-force oracle, and the harnesses for propagators.

mod expressions;
mod flattened;
mod harness;
mod large;
mod listening;
mod networks;
mod oracle;
mod planted;
mod reasons;
mod root;
mod routes;
mod sample;
mod shops;
mod symmetric;
mod tuning;
mod walk;
mod wide;

pub use flattened::flattened_model;
pub use harness::{Consistency, check_models, check_propagation};
pub use listening::Listening;
pub use networks::{random_cover, random_network};
pub use oracle::{brute_force, check_search, solutions};
pub use root::root_bounds;
pub use routes::{Fleet, RouteWording};
pub use sample::Sample;
pub use shops::{Shop, Wording, time_indexed_resource, tiny_shop};
pub use symmetric::symmetric_model;
pub use tuning::{with_extremes, with_tiny_limits};
pub use walk::takes;
