//! Several searches on one problem: which ones, how they share threads, and what they tell each other.

mod board;
mod counting;
mod exchange;
mod lineup;
mod player;
mod rambler;
mod shares;
mod turns;

use std::sync::Arc;

use impasse_formats::model::Model;

use board::Board;
pub use board::Observer;

use crate::compile::Problem;
use crate::propagate::Watchdog;
use crate::{Error, Options, Outcome};

/// The stack of a searching thread; the checker recurses over expressions.
const STACK: usize = 16 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// One solution, or the optimum.
    Best,
    /// Every solution of a problem without an objective.
    All,
}

/// Solves `problem`, which is `None` if compiling it was cut short.
pub fn run<'a>(
    model: &'a Model,
    problem: Option<Problem>,
    goal: Goal,
    options: &Options,
    watchdog: Watchdog,
    observer: Observer<'a>,
) -> Result<Outcome, Error> {
    let Some(problem) = problem.map(Arc::new) else { return Ok(board::undecided()) };
    let teams = lineup::teams(&problem, goal, options);
    let board = Board::new(model, problem, goal, &teams, options, watchdog, observer);
    let cubes = counting::Cubes::new();
    let play = |team| {
        let _guard = board.guard();
        match goal {
            Goal::Best => turns::play(team, &board),
            Goal::All => counting::enumerate(team, &cubes, &board),
        }
    };
    std::thread::scope(|scope| {
        for team in &teams[1..] {
            // No thread depends on another, so the run goes on without those that the system refuses.
            let _ = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, move || play(team));
        }
        play(&teams[0]);
    });
    board.into_outcome()
}
