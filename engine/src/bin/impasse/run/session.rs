//! The answer so far and the right to print it, under one lock.
//!
//! Whichever thread closes an answer first prints it. From then on the session ignores all news of that instance.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use impasse_formats::{Error, ErrorKind};

use super::Supervised;
use super::progress::ProgressLine;
use crate::exit::{self, Exit};
use crate::input::Loaded;
use crate::output::{self, Answer, Printer, Reason};

/// The bytes of output that may wait for the next tick.
const BUFFER: usize = 64 << 10;

#[derive(Clone)]
pub struct Session(Arc<Mutex<State>>);

struct State {
    printer: Printer,
    /// None once it is printed.
    answer: Option<Answer>,
    exit: Exit,
    is_cut_short: bool,
    /// The last bound that was printed, and whether that was since the last tick.
    told_bound: Option<i64>,
    has_just_told: bool,
    pending: Vec<u8>,
    progress: ProgressLine,
}

impl Session {
    /// A session whose first instance, `name`, is yet to be loaded.
    pub fn new(printer: Printer, name: String) -> Self {
        Self(Arc::new(Mutex::new(State {
            printer,
            answer: Some(Answer::new(name, Instant::now())),
            exit: Exit::Answered,
            is_cut_short: false,
            told_bound: None,
            has_just_told: false,
            pending: Vec::new(),
            progress: ProgressLine::default(),
        })))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn printer(&self) -> Printer {
        self.state().printer
    }

    /// Changes the style, once the input has shown its format.
    pub fn set_printer(&self, printer: Printer) {
        self.state().printer = printer;
    }

    /// Turns to an instance, which has no problem while it is being loaded.
    pub fn open(&self, name: String, start: Instant, problem: Option<Loaded>) {
        let mut state = self.state();
        if !state.is_cut_short {
            state.answer = Some(Answer { problem, ..Answer::new(name, start) });
            state.told_bound = None;
            state.spell(Printer::opening);
        }
    }

    /// Records news that prints nothing.
    pub fn update(&self, change: impl FnOnce(&mut Answer)) {
        self.state().answer.as_mut().map(change);
    }

    /// Records the progress of a search. A new bound is printed, but no more than one for each tick.
    pub fn report(&self, change: impl FnOnce(&mut Answer)) {
        let mut state = self.state();
        state.answer.as_mut().map(change);
        state.tell_bound();
    }

    /// Records a new solution, which `change` puts in place.
    pub fn announce(&self, change: impl FnOnce(&mut Answer)) {
        let mut state = self.state();
        let Some(answer) = &mut state.answer else { return };
        answer.status = impasse::Status::Satisfiable;
        answer.count += 1;
        change(answer);
        let is_improvement = answer.objective.is_some();
        state.spell(Printer::solution);
        if is_improvement || state.pending.len() >= BUFFER {
            state.flush();
        }
    }

    /// Prints the answer. `ending` is why the search may not have been complete, or the error that ended it.
    pub fn close(&self, ending: Result<Option<Reason>, Error>) -> Exit {
        self.state().close(ending)
    }
}

impl Supervised for Session {
    fn tick(&self) {
        // A busy session is printing, perhaps into a full pipe, and the limits must still be watched.
        let Ok(mut state) = self.0.try_lock() else { return };
        state.has_just_told = false;
        state.tell_bound();
        state.flush();
        if let State { answer: Some(answer), progress, .. } = &mut *state {
            progress.show(answer);
        }
    }

    fn cut_short(&self, cause: Result<Reason, Error>) -> Exit {
        let mut state = self.state();
        state.is_cut_short = true;
        state.close(cause.map(Some))
    }
}

impl State {
    fn spell(&mut self, part: fn(Printer, &mut Vec<u8>, &Answer) -> io::Result<()>) {
        if let Some(answer) = &self.answer {
            part(self.printer, &mut self.pending, answer).expect("a vector takes any bytes");
        }
    }

    fn tell_bound(&mut self) {
        let bound = self.answer.as_ref().and_then(|answer| answer.bound);
        if !self.has_just_told && bound.is_some() && bound != self.told_bound {
            (self.told_bound, self.has_just_told) = (bound, true);
            self.spell(Printer::bound);
        }
    }

    fn flush(&mut self) {
        if !self.pending.is_empty() {
            self.progress.behind(|| output::print(&self.pending));
            self.pending.clear();
        }
    }

    fn close(&mut self, ending: Result<Option<Reason>, Error>) -> Exit {
        let Some(answer) = &mut self.answer else { return self.exit };
        match ending {
            Ok(reason) => answer.reason = reason.filter(|_| !answer.complete),
            Err(error) if error.kind() == ErrorKind::Stopped => {}
            Err(error) => answer.error = Some(error),
        }
        self.exit = answer.exit();
        self.progress.clear();
        answer.error.iter().for_each(exit::tell);
        self.spell(Printer::closing);
        self.flush();
        self.answer = None;
        self.exit
    }
}
