//! A wanderer at work. It stays out of the exchange, whose messages hold only below the best cost.

use super::board::Board;
use super::shares::Form;
use super::turns::{Contender, TURN, Turn};
use crate::propagate::Halt;
use crate::search::{SearchContext, TreeSearch, Wanderer};
use crate::state::Plain;

pub struct Rambler {
    number: usize,
    context: SearchContext<Plain>,
    explorer: Box<dyn TreeSearch<Plain>>,
    wanderer: Wanderer,
    scored_at: u64,
}

impl Rambler {
    pub fn new(number: usize, context: SearchContext<Plain>, explorer: Box<dyn TreeSearch<Plain>>) -> Self {
        Self { number, wanderer: Wanderer::new(&context.problem), context, explorer, scored_at: 0 }
    }
}

impl Contender for Rambler {
    fn take_turn(&mut self, board: &Board<'_>) -> Result<Turn, Halt> {
        let (objective, end) =
            (board.problem.objective.as_ref().expect("it optimises"), self.context.engine.ticks + TURN);
        if let Some(guide) = board.guide().filter(|_| board.tally.best_cost() != self.wanderer.best_cost()) {
            self.wanderer.adopt(objective.cost(&guide), guide, &mut self.context);
        }
        while self.context.engine.ticks < end {
            if self.wanderer.step(objective, &mut self.context, &mut *self.explorer)? {
                board.submit(&self.context.engine, &mut Vec::new())?;
                self.scored_at = self.context.engine.ticks;
            }
            self.context.engine.backtrack(0);
        }
        if board.is_over() { Err(Halt::Stopped) } else { Ok(Turn::Played) }
    }

    fn form(&self, _: &Board<'_>) -> Form {
        Form::of(&self.context, self.scored_at)
    }

    fn report(&self, board: &Board<'_>) {
        board.update(self.number, self.context.snapshot());
    }
}
