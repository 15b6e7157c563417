//! What propagation alone makes of a model, for tests that show a filtering rule at work.

use super::Sample;
use crate::load::{Keep, load};
use crate::propagate::{Engine, Watchdog};
use crate::state::Plain;

/// The least and the greatest value left to each variable at the root, or `None` if the root fails.
pub fn root_bounds(sample: Sample) -> Option<Vec<(i64, i64)>> {
    let problem =
        load(&sample.finish(), &crate::Options::new(), Keep::CountedVariables, &Watchdog::default()).unwrap().unwrap();
    let engine = Engine::<Plain>::new(&problem.network, Watchdog::default()).ok()?;
    let (mut least, mut greatest) = (Vec::new(), Vec::new());
    problem.decode(|var| engine.min(var), &mut least);
    problem.decode(|var| engine.max(var), &mut greatest);
    Some(least.into_iter().zip(greatest).collect())
}
