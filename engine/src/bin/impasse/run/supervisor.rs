//! The main thread's watch over the work: time, memory, signals and faults.
//!
//! At a limit it first asks the work to stop. If the work has not ended after a short grace, as in a read from a pipe
//! that stays silent, the supervisor has what is known printed, and ends the process. Work that ends in time ends the
//! process itself, so nothing ever waits for the supervisor.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use impasse::Stopper;
use impasse_formats::Error;

use crate::exit::{self, Exit};
use crate::fault::{self, Fault};
use crate::output::Reason;
use crate::settings::Settings;
use crate::system;

const PERIOD: Duration = Duration::from_millis(10);
const GRACE: Duration = Duration::from_millis(40);

/// Expressions are walked by recursion. Only the pages that are touched cost memory.
const STACK: usize = 64 << 20;

/// The side of a piece of work that the supervisor talks to, while the work goes on in another thread.
pub trait Supervised {
    /// Called every few milliseconds.
    fn tick(&self) {}

    /// Prints what is known, unless the answer is already out. The process ends next, so the work must print no more.
    fn cut_short(&self, cause: Result<Reason, Error>) -> Exit;
}

/// The time that one instance is given.
#[derive(Clone)]
pub struct Allowance {
    pub start: Instant,
    pub stopper: Stopper,
    deadline: Option<Instant>,
}

impl Allowance {
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Why the work must stop, if it must.
    pub fn expiry(&self) -> Option<Reason> {
        let is_late = self.time_left() == Some(Duration::ZERO);
        system::is_signalled().then_some(Reason::Signal).or(is_late.then_some(Reason::Time))
    }
}

struct Watch {
    allowance: Allowance,
    /// Other instances follow, which ending the process at this one's time limit would lose.
    has_sequel: bool,
    asked_to_stop: Option<Instant>,
}

#[derive(Clone)]
pub struct Supervisor {
    time_limit: Option<Duration>,
    memory_limit: Option<usize>,
    /// Held while cutting short, so that the work cannot slip on to another instance meanwhile.
    watch: Arc<Mutex<Option<Watch>>>,
}

impl Supervisor {
    pub fn new(settings: &Settings) -> Self {
        Self { time_limit: settings.time_limit, memory_limit: settings.memory_limit, watch: Arc::default() }
    }

    fn watch(&self) -> MutexGuard<'_, Option<Watch>> {
        self.watch.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts the clock of an instance.
    pub fn begin(&self) -> Allowance {
        let start = Instant::now();
        let deadline = self.time_limit.and_then(|limit| start.checked_add(limit));
        let allowance = Allowance { start, stopper: Stopper::new(), deadline };
        *self.watch() = Some(Watch { allowance: allowance.clone(), has_sequel: false, asked_to_stop: None });
        allowance
    }

    /// Leaves it to the current instance to heed its time limit, because others follow it.
    pub fn expect_sequel(&self) {
        self.watch().iter_mut().for_each(|watch| watch.has_sequel = true);
    }

    /// Stops the clock until the next instance.
    pub fn rest(&self) {
        *self.watch() = None;
    }

    /// Runs `work` under watch, then ends the process.
    pub fn run(&self, supervised: &dyn Supervised, work: impl FnOnce() -> Result<Exit, Error> + Send + 'static) -> ! {
        system::catch_signals();
        fault::supervise();
        if let Err(error) = spawn(move || exit::conclude(work())) {
            supervised.cut_short(Err(error)).now();
        }
        loop {
            std::thread::sleep(PERIOD);
            let mut watch = self.watch();
            if let Some(cause) = self.cause_to_end(&mut watch) {
                supervised.cut_short(cause).now();
            }
            drop(watch);
            if system::is_output_closed() {
                Exit::Answered.now();
            }
            supervised.tick();
        }
    }

    fn cause_to_end(&self, watch: &mut Option<Watch>) -> Option<Result<Reason, Error>> {
        match fault::first() {
            Some(Fault::OutOfMemory) if self.memory_limit.is_some() => return Some(Ok(Reason::Memory)),
            Some(fault) => return Some(Err(Error::internal(fault.message()))),
            None => {}
        }
        let watch = watch.as_mut()?;
        if self.memory_limit.is_some_and(|limit| system::resident_bytes() > limit) {
            return Some(Ok(Reason::Memory));
        }
        let reason = watch.allowance.expiry()?;
        watch.allowance.stopper.stop();
        let is_overdue = watch.asked_to_stop.get_or_insert_with(Instant::now).elapsed() >= GRACE;
        (is_overdue && !(watch.has_sequel && reason == Reason::Time)).then_some(Ok(reason))
    }
}

/// Runs `work` unwatched, for a command that has no partial answer to give.
pub fn on_large_stack(work: impl FnOnce() -> Result<Exit, Error> + Send + 'static) -> Result<Exit, Error> {
    spawn(work)?.join().expect("a panic ends the process")
}

fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<std::thread::JoinHandle<T>, Error> {
    let thread = std::thread::Builder::new().stack_size(STACK).spawn(work);
    thread.map_err(|cause| Error::internal(format_args!("a thread cannot be started: {cause}")))
}
