//! How fast a worker lowers the best cost, against the other workers of its thread.
//!
//! The scheduler sees only how recent a result is. A worker whose slices are long would get too much for one small
//! result, while another is still descending fast.

use crate::portfolio::workspace::Workspace;

/// Gains are forgotten over this part of the run so far.
const MEMORY: f64 = 0.3;
/// The factor of a worker that gains nothing while others do.
const LEAST_FACTOR: f64 = 0.1;

#[derive(Clone, Copy, Default)]
struct Descent {
    gain: f64,
    ticks: f64,
}

#[derive(Default)]
pub struct Merit {
    own: Descent,
    others: Descent,
    /// The best cost and the thread's ticks when it last looked.
    seen: (Option<i64>, u64),
}

impl Merit {
    /// Credits the others with all that has happened since its last slice.
    pub fn begin_slice(&mut self, workspace: &Workspace<'_, '_>) {
        let Descent { gain, ticks } = self.look(workspace);
        self.others = Descent { gain: self.others.gain + gain, ticks: self.others.ticks + ticks };
    }

    pub fn end_slice(&mut self, workspace: &Workspace<'_, '_>) {
        let Descent { gain, ticks } = self.look(workspace);
        self.own = Descent { gain: self.own.gain + gain, ticks: self.own.ticks + ticks };
    }

    fn look(&mut self, workspace: &Workspace<'_, '_>) -> Descent {
        let (cost, now) = (workspace.shared.bounds.best_cost(), workspace.ticks());
        let (old_cost, then) = std::mem::replace(&mut self.seen, (cost, now));
        let ticks = (now - then) as f64;
        let kept = (-ticks / (MEMORY * now as f64 + 1.0)).exp();
        for descent in [&mut self.own, &mut self.others] {
            *descent = Descent { gain: descent.gain * kept, ticks: descent.ticks * kept };
        }
        Descent { gain: old_cost.zip(cost).map_or(0.0, |(old, new)| old.abs_diff(new) as f64), ticks }
    }

    /// A factor on its gains: 1 if it descends as fast as the others, or if nobody does, and at most 2.
    pub fn factor(&self) -> f64 {
        let doubt = 0.5 / (self.own.ticks + self.others.ticks + 1.0);
        let [own, others] = [self.own, self.others].map(|descent| descent.gain / (descent.ticks + 1.0) + doubt);
        (2.0 * own / (own + others)).max(LEAST_FACTOR)
    }
}
