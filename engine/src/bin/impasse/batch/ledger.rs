//! The results file of a running batch: locked, checked against what it already holds, and only ever appended to.
//!
//! A line is written in one call, so a crash tears at most the last, which the next run removes.

use std::collections::HashMap;
use std::fs::{File, TryLockError};
use std::io::{self, BufReader, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use impasse_formats::Error;

use super::summary::Summary;
use super::tasks::{Shard, Task, fingerprint};
use crate::exit::{Exit, cannot_write, tell};
use crate::results::{self, FORMAT, Provenance, Record, Tail};

/// A power cut loses at most this much work. Syncing every line would cost more than solving a tiny instance.
const SYNC_PERIOD: Duration = Duration::from_secs(5);

pub struct Ledger {
    path: PathBuf,
    file: File,
    /// The length of the whole lines; none for a pipe or a device, which has no past to resume from.
    length: Option<u64>,
    /// Once a write has failed, no later line may follow what it left.
    failure: Option<Error>,
    unsynced_since: Option<Instant>,
    options: String,
    shard: Option<String>,
    pub summary: Summary,
}

impl Ledger {
    /// Opens the results, and leaves in `tasks` only what is in the shard and has yet to be done.
    pub fn resume(path: PathBuf, options: String, shard: Option<Shard>, tasks: &mut Vec<Task>) -> Result<Self, Error> {
        let is_regular = path.metadata().map_or(true, |metadata| metadata.is_file());
        let file = File::options().read(is_regular).append(true).create(true).open(&path);
        let mut ledger = Self {
            file: file.map_err(|cause| cannot_write(&path, cause))?,
            path,
            length: None,
            failure: None,
            unsynced_since: None,
            options,
            shard: shard.map(|shard| shard.to_string()),
            summary: Summary::new(),
        };
        let is_ours = |position| shard.is_none_or(|shard| shard.holds(position));
        if is_regular {
            ledger.lock()?;
            let tail = ledger.recall(tasks, is_ours)?;
            ledger.length = Some(ledger.mend(tail).map_err(|cause| cannot_write(&ledger.path, cause))?);
        }
        let mut positions = 0..;
        tasks.retain(|task| positions.next().is_some_and(is_ours) && task.parts != Some(task.done.len()));
        ledger.summary.expect(tasks.iter().map(|task| task.parts.unwrap_or(1) - task.done.len()).sum());
        Ok(ledger)
    }

    fn lock(&self) -> Result<(), Error> {
        self.file.try_lock().map_err(|failure| match failure {
            TryLockError::WouldBlock => cannot_write(&self.path, "another batch is writing it"),
            TryLockError::Error(cause) => cannot_write(&self.path, format_args!("it cannot be locked: {cause}")),
        })
    }

    /// Marks in `tasks` what the file holds, unless that came from other options or other content.
    fn recall(&mut self, tasks: &mut [Task], is_ours: impl Fn(usize) -> bool) -> Result<Tail, Error> {
        let by_name = std::cell::LazyCell::new(|| {
            let names = tasks.iter().map(|task| task.path.display().to_string());
            names.zip(0..).collect::<HashMap<String, usize>>()
        });
        let (mut found, mut fingerprints) = (Vec::new(), HashMap::new());
        let tail = results::read(BufReader::new(&self.file), &self.path, |record, line| {
            let conflict = |cause: String| Error::usage(format_args!("{cause}; use another --out")).at(line, 1);
            let past = record.batch.as_ref().ok_or_else(|| conflict("this line is not from a batch".to_owned()))?;
            if past.options != self.options {
                let (then, now) = (spell(&past.options), spell(&self.options));
                return Err(conflict(format!("this result is from a batch with {then}, not with {now}")));
            }
            // The second look-up finds a collection that was moved together with its results.
            let name = record.instance.rsplit_once('#').filter(|_| past.parts > 1).map_or(&*record.instance, |n| n.0);
            let position = tasks.binary_search_by(|task| task.key.cmp(&past.path)).ok();
            let Some(position) = position.or_else(|| by_name.get(name).copied()) else { return Ok(()) };
            if !is_ours(position) {
                let has_moved = past.shard == self.shard;
                let cause = || format!("the list of files has changed, and {name} is now in another shard");
                return if has_moved { Err(conflict(cause())) } else { Ok(()) };
            }
            let present = fingerprints.entry(position).or_insert_with(|| fingerprint(&tasks[position].path).ok());
            if *present != past.fingerprint {
                let advice = "remove its results to solve it again, or use another --out";
                return Err(Error::usage(format_args!("{name} has changed since this result; {advice}")).at(line, 1));
            }
            if !(1..=past.parts).contains(&past.part) {
                return Err(Error::malformed("the part of this result is not among its parts").at(line, 1));
            }
            found.push((position, past.part, past.parts));
            self.summary.recall(&record);
            Ok(())
        })?;
        drop(by_name);
        for (position, part, parts) in found {
            tasks[position].done.insert(part);
            tasks[position].parts = tasks[position].parts.max(Some(parts));
        }
        Ok(tail)
    }

    fn mend(&mut self, tail: Tail) -> io::Result<u64> {
        match tail {
            Tail::Whole => {}
            Tail::Unterminated => self.file.write_all(b"\n")?,
            Tail::Torn(length) => {
                self.file.set_len(length)?;
                tell(format_args!("{}: removed a last line that was cut off", self.path.display()));
            }
        }
        Ok(self.file.metadata()?.len())
    }

    /// The provenance of the only line of `task`.
    pub fn provenance(&self, task: &Task, fingerprint: Option<String>) -> Provenance {
        Provenance {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            options: self.options.clone(),
            shard: self.shard.clone(),
            path: task.key.clone(),
            fingerprint,
            part: 1,
            parts: 1,
        }
    }

    pub fn append(&mut self, line: &[u8], record: &Record) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        if let Err(cause) = self.file.write_all(line) {
            // If this fails too, the next run removes the torn line.
            let _ = self.length.map(|length| self.file.set_len(length));
            return Err(self.failure.insert(cannot_write(&self.path, cause)).clone());
        }
        self.length = self.length.map(|length| length + line.len() as u64);
        self.unsynced_since.get_or_insert_with(Instant::now);
        self.summary.add(record);
        Ok(())
    }

    pub fn tick(&mut self) -> Result<(), Error> {
        self.summary.tick();
        if self.unsynced_since.is_some_and(|since| since.elapsed() >= SYNC_PERIOD) { self.sync() } else { Ok(()) }
    }

    fn sync(&mut self) -> Result<(), Error> {
        match self.unsynced_since.take().and(self.length) {
            Some(_) => self.file.sync_data().map_err(|cause| cannot_write(&self.path, cause)),
            None => Ok(()),
        }
    }

    /// Prints the summary, however the batch ended.
    pub fn close(&mut self, ending: Result<(), Error>) -> Result<Exit, Error> {
        let synced = self.sync();
        let exit = self.summary.close();
        ending.and(synced).map(|()| exit)
    }
}

fn spell(options: &str) -> String {
    if options.is_empty() { "no options".to_owned() } else { format!("`{options}`") }
}
