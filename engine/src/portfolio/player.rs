//! One search at work: its runs, and what it tells and asks the board between them.

use super::board::Board;
use super::exchange::Port;
use super::shares::Form;
use super::turns::{Contender, TURN, Turn};
use crate::propagate::{Halt, Instantiate};
use crate::search::{Configuration, Optimiser, SearchContext, SearchResult, TreeSearch};

pub struct Player<M> {
    number: usize,
    context: SearchContext<M>,
    explorer: Box<dyn TreeSearch<M>>,
    optimiser: Option<Optimiser>,
    port: Port,
    /// The cost that the root is known to lie below.
    beaten_cost: Option<i64>,
    /// The tick at which it last found a solution or raised the bound.
    scored_at: u64,
    next_report: u64,
    values: Vec<i64>,
}

impl<M: Instantiate> Player<M> {
    pub fn new(
        number: usize,
        config: &Configuration,
        mut explorer: Box<dyn TreeSearch<M>>,
        board: &Board<'_>,
    ) -> Result<Self, Halt> {
        let (mut context, mut port) = (board.context(config)?, Port::default());
        port.forget_changes(&mut context);
        explorer.begin(&mut context)?;
        let optimiser = board.problem.objective.as_ref().map(|_| Optimiser::new(config, &board.problem));
        Ok(Self {
            number,
            context,
            explorer,
            optimiser,
            port,
            beaten_cost: None,
            scored_at: 0,
            next_report: Board::REPORT_INTERVAL,
            values: Vec::new(),
        })
    }

    /// Returns to the root, and brings it and the board up to date with each other.
    fn catch_up(&mut self, board: &Board<'_>) -> Result<(), Halt> {
        self.context.engine.backtrack(0);
        if let Some(objective) = &board.problem.objective {
            let best = board.tally.best_cost();
            if let Some(cost) = best.filter(|_| best != self.beaten_cost) {
                (self.beaten_cost, self.context.brancher.guide) = (best, board.guide());
                self.context.narrow_root(objective.var.at_most(cost - 1))?;
            }
            self.context.narrow_root(objective.var.at_least(board.tally.least_cost()))?;
            if board.raise_least_cost(self.context.engine.min(objective.var)) {
                self.scored_at = self.context.engine.ticks;
            }
        }
        self.port.trade(&board.exchange, self.number, &mut self.context)
    }
}

impl<M: Instantiate> Contender for Player<M> {
    fn take_turn(&mut self, board: &Board<'_>) -> Result<Turn, Halt> {
        let end = self.context.engine.ticks + TURN;
        self.catch_up(board)?;
        while self.context.engine.ticks < end {
            let verdict = match self.optimiser.as_mut().zip(board.problem.objective.as_ref()) {
                Some((optimiser, objective)) => optimiser.step(objective, &mut self.context, &mut *self.explorer)?,
                None => self.context.advance(&mut *self.explorer)?,
            };
            match verdict {
                SearchResult::Solution => {
                    board.submit(&self.context.engine, &mut self.values)?;
                    self.optimiser.as_ref().ok_or(Halt::Conflict)?;
                    self.scored_at = self.context.engine.ticks;
                }
                SearchResult::Refuted => return Err(Halt::Conflict),
                SearchResult::GaveUp => return Ok(Turn::GaveUp),
                SearchResult::Paused => {}
            }
            self.context.engine.state_mut().ticks += 10;
            self.catch_up(board)?;
        }
        if self.context.engine.ticks >= self.next_report {
            self.next_report = self.context.engine.ticks + Board::REPORT_INTERVAL;
            self.report(board);
        }
        if board.is_over() { Err(Halt::Stopped) } else { Ok(Turn::Played) }
    }

    fn form(&self, board: &Board<'_>) -> Form {
        let strength = self.explorer.relaxation_strength(board.tally.best_cost());
        Form { strength, ..Form::of(&self.context, self.scored_at) }
    }

    fn report(&self, board: &Board<'_>) {
        board.update(self.number, self.context.snapshot());
    }
}
