//! One search at work: its runs, and what it tells and asks the board between them.

use super::board::Board;
use super::exchange::Port;
use super::shares::Form;
use super::turns::{Contender, TURN, Turn};
use crate::propagate::{Halt, Instantiate};
use crate::search::{Explorer, Optimiser, Strategy, Verdict, Workbench};

pub struct Player<M> {
    number: usize,
    bench: Workbench<M>,
    explorer: Box<dyn Explorer<M>>,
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
        strategy: &Strategy,
        mut explorer: Box<dyn Explorer<M>>,
        board: &Board<'_>,
    ) -> Result<Self, Halt> {
        let (mut bench, mut port) = (board.workbench(strategy)?, Port::default());
        port.forget_changes(&mut bench);
        explorer.begin(&mut bench)?;
        let optimiser = board.problem.objective.as_ref().map(|_| Optimiser::new(strategy, &board.problem));
        Ok(Self {
            number,
            bench,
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
        self.bench.engine.backtrack(0);
        if let Some(objective) = &board.problem.objective {
            let best = board.tally.best_cost();
            if let Some(cost) = best.filter(|_| best != self.beaten_cost) {
                (self.beaten_cost, self.bench.brancher.guide) = (best, board.guide());
                self.bench.narrow_root(objective.var.at_most(cost - 1))?;
            }
            self.bench.narrow_root(objective.var.at_least(board.tally.least_cost()))?;
            if board.raise_least_cost(self.bench.engine.min(objective.var)) {
                self.scored_at = self.bench.engine.ticks;
            }
        }
        self.port.trade(&board.exchange, self.number, &mut self.bench)
    }
}

impl<M: Instantiate> Contender for Player<M> {
    fn take_turn(&mut self, board: &Board<'_>) -> Result<Turn, Halt> {
        let end = self.bench.engine.ticks + TURN;
        self.catch_up(board)?;
        while self.bench.engine.ticks < end {
            let verdict = match self.optimiser.as_mut().zip(board.problem.objective.as_ref()) {
                Some((optimiser, objective)) => optimiser.step(objective, &mut self.bench, &mut *self.explorer)?,
                None => self.bench.advance(&mut *self.explorer)?,
            };
            match verdict {
                Verdict::Solution => {
                    board.submit(&self.bench.engine, &mut self.values)?;
                    self.optimiser.as_ref().ok_or(Halt::Conflict)?;
                    self.scored_at = self.bench.engine.ticks;
                }
                Verdict::Refuted => return Err(Halt::Conflict),
                Verdict::GaveUp => return Ok(Turn::GaveUp),
                Verdict::Paused => {}
            }
            self.bench.engine.state_mut().ticks += 10;
            self.catch_up(board)?;
        }
        if self.bench.engine.ticks >= self.next_report {
            self.next_report = self.bench.engine.ticks + Board::REPORT_INTERVAL;
            self.report(board);
        }
        if board.is_over() { Err(Halt::Stopped) } else { Ok(Turn::Played) }
    }

    fn form(&self, board: &Board<'_>) -> Form {
        let strength = self.explorer.relaxation_strength(board.tally.best_cost());
        Form { strength, ..Form::of(&self.bench, self.scored_at) }
    }

    fn report(&self, board: &Board<'_>) {
        board.update(self.number, self.bench.snapshot());
    }
}
