//! A wanderer at work. It stays out of the exchange, whose messages hold only below the best cost.

use super::board::Board;
use super::shares::Form;
use super::turns::{Contender, TURN, Turn};
use crate::propagate::Halt;
use crate::search::{Explorer, Wanderer, Workbench};
use crate::state::Plain;

pub struct Rambler {
    number: usize,
    bench: Workbench<Plain>,
    explorer: Box<dyn Explorer<Plain>>,
    wanderer: Wanderer,
    scored_at: u64,
}

impl Rambler {
    pub fn new(number: usize, bench: Workbench<Plain>, explorer: Box<dyn Explorer<Plain>>) -> Self {
        Self { number, wanderer: Wanderer::new(&bench.problem), bench, explorer, scored_at: 0 }
    }
}

impl Contender for Rambler {
    fn take_turn(&mut self, board: &Board<'_>) -> Result<Turn, Halt> {
        let (objective, end) =
            (board.problem.objective.as_ref().expect("it optimises"), self.bench.engine.ticks + TURN);
        if let Some(guide) = board.guide().filter(|_| board.tally.best_cost() != self.wanderer.best_cost()) {
            self.wanderer.adopt(objective.cost(&guide), guide, &mut self.bench);
        }
        while self.bench.engine.ticks < end {
            if self.wanderer.step(objective, &mut self.bench, &mut *self.explorer)? {
                board.submit(&self.bench.engine, &mut Vec::new())?;
                self.scored_at = self.bench.engine.ticks;
            }
            self.bench.engine.backtrack(0);
        }
        if board.is_over() { Err(Halt::Stopped) } else { Ok(Turn::Played) }
    }

    fn form(&self, _: &Board<'_>) -> Form {
        Form::of(&self.bench, self.scored_at)
    }

    fn report(&self, board: &Board<'_>) {
        board.update(self.number, self.bench.snapshot());
    }
}
