//! Solutions on demand: the search has a thread of its own, and waits at each solution until it is taken.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::ControlFlow;
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread::JoinHandle;

use crate::{Error, Outcome, Solution, Solver, Stopper};

/// Compiling and checking recurse over expressions.
const STACK: usize = 64 << 20;

/// The iterator of [`Solver::solutions`]. Dropping it stops the search.
#[must_use = "nothing is searched until a solution is asked for"]
pub struct Solutions {
    stage: Stage,
    /// Not the caller's stopper, which may serve other searches.
    on_drop: Stopper,
}

enum Stage {
    Ready(Box<Solver>),
    Searching(Receiver<Solution>, JoinHandle<Result<Outcome, Error>>),
    Ended(Option<Box<Outcome>>),
}

impl Solver {
    /// Every solution, or with an objective each improving one, as they are asked for.
    ///
    /// The time limit runs from the first call of `next`. An error is the last item.
    ///
    /// ```
    /// use impasse::{ModelBuilder, Solver};
    ///
    /// // There are far too many permutations to list, but only three are looked for.
    /// let mut builder = ModelBuilder::new();
    /// let places = builder.array("place", 20, 1..=20);
    /// builder.all_different(&places);
    /// let some = Solver::new(&builder.build()?).solutions().take(3).collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!(some.len(), 3);
    /// # Ok::<(), impasse::Error>(())
    /// ```
    pub fn solutions(&self) -> Solutions {
        let on_drop = Stopper::new();
        Solutions { stage: Stage::Ready(Box::new(self.clone().also_stopped_by(on_drop.clone()))), on_drop }
    }
}

impl Solutions {
    /// How the search ended, once the iterator has. It tells the end of the solutions from a limit.
    pub fn outcome(&self) -> Option<&Outcome> {
        match &self.stage {
            Stage::Ended(outcome) => outcome.as_deref(),
            _ => None,
        }
    }

    fn advance(&mut self) -> Result<Option<Solution>, Error> {
        match std::mem::replace(&mut self.stage, Stage::Ended(None)) {
            Stage::Ready(solver) => {
                self.stage = start(*solver)?;
                return self.advance();
            }
            Stage::Searching(solutions, thread) => match solutions.recv() {
                Ok(solution) => {
                    self.stage = Stage::Searching(solutions, thread);
                    return Ok(Some(solution));
                }
                Err(_) => {
                    let outcome = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
                    self.stage = Stage::Ended(Some(Box::new(outcome)));
                }
            },
            ended => self.stage = ended,
        }
        Ok(None)
    }
}

fn start(solver: Solver) -> Result<Stage, Error> {
    let (sender, receiver) = sync_channel(0);
    let hand_over = move |solution: &Solution| match sender.send(solution.clone()) {
        Ok(()) => ControlFlow::Continue(()),
        Err(_) => ControlFlow::Break(()),
    };
    let thread = std::thread::Builder::new().stack_size(STACK).spawn(move || solver.for_each(hand_over));
    let thread = thread.map_err(|cause| Error::internal(format_args!("a thread cannot be started: {cause}")))?;
    Ok(Stage::Searching(receiver, thread))
}

impl fmt::Debug for Solutions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solutions").field("outcome", &self.outcome()).finish_non_exhaustive()
    }
}

impl Iterator for Solutions {
    type Item = Result<Solution, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.advance().transpose()
    }
}

impl FusedIterator for Solutions {}

impl Drop for Solutions {
    fn drop(&mut self) {
        self.on_drop.stop();
        if let Stage::Searching(solutions, thread) = std::mem::replace(&mut self.stage, Stage::Ended(None)) {
            // The search may be waiting to hand over a solution.
            drop(solutions);
            drop(thread.join());
        }
    }
}
