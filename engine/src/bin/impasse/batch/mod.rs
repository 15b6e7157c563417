//! `impasse batch`: many instances, a line of results for each, on worker processes that outlive them.
//!
//! The batch itself solves nothing, so no instance can bring it down. Each job is a thread that feeds one worker.

mod flags;
mod job;
mod ledger;
mod process;
mod summary;
mod tasks;
pub mod worker;

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use clap::{Args, ValueHint};
use impasse_formats::Error;

use crate::exit::Exit;
use crate::system;
pub use flags::Flags;
use flags::Spelt;
use ledger::Ledger;
use tasks::{Shard, Task};

/// The first argument of a worker process.
pub const WORKER: &str = "worker";

/// How often the batch looks for a signal.
const PERIOD: Duration = Duration::from_millis(20);

#[derive(Args)]
pub struct Arguments {
    /// Files, folders to search, or - for a list on the standard input, one path a line
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// The results, one JSON line an instance; a batch that was cut short resumes from them
    #[arg(long, value_name = "RESULTS.jsonl", value_hint = ValueHint::FilePath)]
    out: PathBuf,
    /// Instances to solve at once [default: the cores available or granted by Slurm, over the threads of each]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Take only every Nth file, starting from the Ith; I is from 1 to N
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Has no effect: the results are always JSON
    #[arg(long, hide = true)]
    json: bool,
    #[command(flatten)]
    flags: Spelt<Flags>,
}

/// What the jobs share.
struct Batch {
    /// The flags of a worker.
    words: Vec<String>,
    tasks: Vec<Task>,
    next_task: AtomicUsize,
    ledger: Mutex<Ledger>,
}

impl Batch {
    fn take_task(&self) -> Option<&Task> {
        self.tasks.get(self.next_task.fetch_add(1, Ordering::Relaxed))
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub fn run(arguments: Arguments) -> Result<Exit, Error> {
    let Arguments { paths, out, jobs, shard, flags: Spelt { flags, words }, .. } = arguments;
    flags.settings.options().validate()?;
    let mut tasks = tasks::collect(&paths, &out)?;
    let ledger = Ledger::resume(out, words.join(" "), shard, &mut tasks)?;
    let threads = flags.settings.threads.map_or(1, usize::from);
    let jobs = jobs.map_or_else(|| (system::cores() / threads).max(1), NonZero::get).min(tasks.len());
    let batch = Arc::new(Batch { words, tasks, next_task: AtomicUsize::new(0), ledger: Mutex::new(ledger) });

    system::catch_signals();
    let ending = oversee(&batch, jobs);
    // The lock is never given back, so no job writes after the summary. The workers end when their pipes close.
    let mut ledger = batch.ledger();
    let exit = ledger.close(ending);
    system::die_if_signalled();
    crate::exit::conclude(exit)
}

/// Waits for the end of all the jobs, for the first that fails, or for a signal.
fn oversee(batch: &Arc<Batch>, jobs: usize) -> Result<(), Error> {
    let (sender, failures) = mpsc::channel();
    for _ in 0..jobs {
        let (batch, sender) = (Arc::clone(batch), sender.clone());
        let started = std::thread::Builder::new().spawn(move || job::run(&batch).map_err(|error| sender.send(error)));
        started.map_err(|cause| Error::internal(format_args!("a job cannot be started: {cause}")))?;
    }
    drop(sender);
    while !system::is_signalled() {
        match failures.recv_timeout(PERIOD) {
            Ok(error) => return Err(error),
            Err(RecvTimeoutError::Timeout) => batch.ledger().tick()?,
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    Ok(())
}
