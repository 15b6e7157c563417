//! Enumeration on one or more threads, which take disjoint parts of the space from each other.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use super::board::Board;
use super::lineup::{Member, Team};
use crate::propagate::{Halt, Instantiate};
use crate::search::{
    Cdcl, Configuration, Cutoffs, Enumerator, Opinion, Request, SearchContext, SearchResult, Setup, TreeSearch, Visit,
};
use crate::state::{Fact, Logged, Mode};
use crate::{Search, States};

/// The conflicts without a solution after which depth-first search asks an explorer.
const PATIENCE: u64 = 1000;

struct Stock {
    cubes: Vec<Vec<Fact>>,
    /// The threads that hold a cube.
    busy: usize,
}

/// The parts of the space that no thread has taken yet.
pub struct Cubes {
    stock: Mutex<Stock>,
    changed: Condvar,
    /// Waiting threads less waiting cubes. Only a hint: the stock decides.
    demand: AtomicUsize,
}

impl Cubes {
    pub fn new() -> Self {
        Self {
            stock: Mutex::new(Stock { cubes: vec![Vec::new()], busy: 0 }),
            changed: Condvar::new(),
            demand: AtomicUsize::new(0),
        }
    }

    /// The next cube, or `None` once the whole space is done.
    fn take(&self, board: &Board<'_>) -> Result<Option<Vec<Fact>>, Halt> {
        let mut stock = self.stock.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            if let Some(cube) = stock.cubes.pop() {
                stock.busy += 1;
                return Ok(Some(cube));
            }
            if stock.busy == 0 {
                return Ok(None);
            }
            if board.is_over() {
                return Err(Halt::Stopped);
            }
            self.demand.store(1, Ordering::Relaxed);
            stock =
                self.changed.wait_timeout(stock, Duration::from_millis(5)).unwrap_or_else(PoisonError::into_inner).0;
        }
    }

    fn change(&self, change: impl FnOnce(&mut Stock)) {
        change(&mut self.stock.lock().unwrap_or_else(PoisonError::into_inner));
        self.changed.notify_all();
    }
}

/// A second search on the same thread, started only when the first is slow to answer.
struct Adviser<'t> {
    number: usize,
    config: &'t Configuration,
    search: Option<(SearchContext<Logged>, Cdcl)>,
    credit: i64,
}

struct Visitor<'t, 'b> {
    number: usize,
    board: &'t Board<'b>,
    cubes: &'t Cubes,
    adviser: Option<Adviser<'t>>,
    values: Vec<i64>,
    next_report: u64,
}

impl<M: Mode> Visit<M> for Visitor<'_, '_> {
    fn solution(&mut self, context: &SearchContext<M>) -> Result<(), Halt> {
        if context.engine.ticks >= self.next_report {
            self.next_report = context.engine.ticks + Board::REPORT_INTERVAL;
            self.board.update(self.number, context.snapshot());
        }
        self.board.submit(&context.engine, &mut self.values)?;
        if self.board.is_over() { Err(Halt::Stopped) } else { Ok(()) }
    }

    fn wants_work(&self) -> bool {
        self.cubes.demand.load(Ordering::Relaxed) > 0
    }

    fn donate(&mut self, cube: Vec<Fact>) {
        self.cubes.demand.store(0, Ordering::Relaxed);
        self.cubes.change(|stock| stock.cubes.push(cube));
    }

    fn second_opinion(&mut self, assumptions: &[Fact], ticks: u64) -> Result<Opinion, Halt> {
        let Some(adviser) = &mut self.adviser else { return Ok(Opinion::Undecided) };
        adviser.credit += ticks as i64;
        while adviser.credit > 0 {
            let (context, explorer) = match &mut adviser.search {
                Some(search) => search,
                empty => empty.insert((self.board.context(adviser.config)?, Cdcl::new(adviser.config))),
            };
            context.engine.backtrack(0);
            let before = context.engine.ticks;
            let verdict = explorer.run(context, Request { assumptions, budget: None });
            adviser.credit -= (context.engine.ticks - before) as i64 + 1;
            self.board.update(adviser.number, context.snapshot());
            match verdict? {
                SearchResult::Solution => return Ok(Opinion::Solution(context.values())),
                SearchResult::Refuted => return Ok(Opinion::Refuted),
                SearchResult::Paused | SearchResult::GaveUp => {}
            }
        }
        Ok(Opinion::Undecided)
    }
}

/// Enumerates with the first search of `team`; a second one advises it.
pub fn enumerate(team: &Team, cubes: &Cubes, board: &Board<'_>) {
    let (number, config) = (team[0].number, &team[0].config);
    let adviser =
        team.get(1).map(|Member { number, config, .. }| Adviser { number: *number, config, search: None, credit: 0 });
    let mut visitor =
        Visitor { number, board, cubes, adviser, values: Vec::new(), next_report: Board::REPORT_INTERVAL };
    let ending = match Setup::new(config) {
        Setup::Plain(explorer) => work(config, explorer, &mut visitor),
        Setup::Logged(explorer) => work(config, explorer, &mut visitor),
    };
    board.end(number, ending.err().unwrap_or(Halt::Conflict));
}

fn work<M: Instantiate>(
    config: &Configuration,
    mut explorer: Box<dyn TreeSearch<M>>,
    visitor: &mut Visitor<'_, '_>,
) -> Result<(), Halt> {
    let (board, cubes) = (visitor.board, visitor.cubes);
    let mut context = board.context::<M>(config)?;
    // A search that was asked for by name does the work itself, as far as it can.
    let patience = match config.restarts {
        _ if config.search != Search::Mac || config.states != States::None => 0,
        Some(policy) => Cutoffs::new(policy).advance(),
        None => PATIENCE,
    };
    let mut enumerator = Enumerator::new(&context, patience);
    let mut drain = || {
        while let Some(cube) = cubes.take(board)? {
            if !enumerator.run(cube, &mut context, &mut *explorer, visitor)? {
                return Err(Halt::Stopped);
            }
            cubes.change(|stock| stock.busy -= 1);
        }
        Ok(())
    };
    let ending = drain();
    board.update(visitor.number, context.snapshot());
    ending
}
