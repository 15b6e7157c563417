//! One job: it takes files until none is left, and sees to it that each instance gets exactly one line.

use std::collections::BTreeSet;
use std::time::Instant;

use impasse_formats::Error;

use super::Batch;
use super::process::{Process, Reply, Request};
use super::tasks::{Task, fingerprint};
use crate::output::{Answer, Printer, Reason, Style, Wanted};
use crate::results::{self, Provenance, Record};
use crate::system;

pub fn run(batch: &Batch) -> Result<(), Error> {
    let mut worker = None;
    while let Some(task) = batch.take_task() {
        let content = fingerprint(&task.path);
        let mut provenance = batch.ledger().provenance(task, content.as_ref().ok().cloned());
        provenance.parts = task.parts.unwrap_or(1);
        let (done, names) = (task.done.clone(), Vec::new());
        let mut file = FileInHand { batch, task, provenance, done, names, was_signalled: false };
        while file.next_part().is_some() {
            if system::is_signalled() {
                return Ok(());
            }
            match &content {
                Ok(_) => worker = file.attempt(worker)?,
                Err(cause) => file.fail(Error::unreadable(cause).in_file(task.path.display()), Instant::now())?,
            }
        }
    }
    Ok(())
}

struct FileInHand<'a> {
    batch: &'a Batch,
    task: &'a Task,
    provenance: Provenance,
    done: BTreeSet<usize>,
    /// The names of its instances, if it has several.
    names: Vec<String>,
    was_signalled: bool,
}

impl FileInHand<'_> {
    fn next_part(&self) -> Option<usize> {
        (self.provenance.part..=self.provenance.parts).find(|part| !self.done.contains(part))
    }

    /// Has a worker go through what is left of the file, and returns it if it is fit for more.
    fn attempt(&mut self, worker: Option<Process>) -> Result<Option<Process>, Error> {
        let worker = worker.map_or_else(|| Process::start(&self.batch.words), Ok);
        let mut worker =
            worker.map_err(|cause| Error::internal(format_args!("a worker cannot be started: {cause}")))?;
        let (start, done_before) = (Instant::now(), self.done.len());
        worker.send(&Request { path: self.task.path.clone().into(), done: self.done.clone() });
        loop {
            match worker.reply() {
                Reply::Names(names) => {
                    self.batch.ledger().summary.expect(names.len().saturating_sub(self.provenance.parts));
                    (self.provenance.parts, self.names) = (names.len(), names);
                }
                // A signal is most likely for the whole batch, and what it cut short is no result.
                Reply::Result(_, record) if is_signalled(&record) && !self.was_signalled => {
                    self.was_signalled = true;
                    return Ok(None);
                }
                Reply::Result(line, record) => self.record(line, &record)?,
                Reply::Ready if self.done.len() > done_before => return Ok(Some(worker)),
                // A worker may end on purpose after a result, so the next instance is not to blame yet.
                Reply::Gone(_) if self.done.len() > done_before => return Ok(None),
                Reply::Gone(cause) => return self.fail(Error::internal(cause), start).map(|()| None),
                Reply::Ready => {
                    return self.fail(Error::unreadable("the file holds no instance"), start).map(|()| None);
                }
            }
        }
    }

    /// Gives the next instance a line of the job's own.
    fn fail(&mut self, error: Error, start: Instant) -> Result<(), Error> {
        let name = self.next_part().and_then(|part| self.names.get(part - 1)).cloned();
        let name = name.unwrap_or_else(|| self.task.path.display().to_string());
        let (answer, mut line) = (Answer { error: Some(error), ..Answer::new(name, start) }, Vec::new());
        let printer = Printer { style: Style::Json, wanted: Wanted::Best, tells_bounds: false };
        printer.closing(&mut line, &answer).expect("a vector takes any bytes");
        let record = serde_json::from_slice(&line).expect("a line of ours is a record");
        self.record(line, &record)
    }

    fn record(&mut self, mut line: Vec<u8>, record: &Record) -> Result<(), Error> {
        let Some(part) = self.next_part() else { return Ok(()) };
        self.done.insert(part);
        self.provenance.part = part;
        results::stamp(&mut line, &self.provenance);
        let is_spoilt = system::is_signalled() && (is_signalled(record) || record.error.is_some());
        if is_spoilt { Ok(()) } else { self.batch.ledger().append(&line, record) }
    }
}

fn is_signalled(record: &Record) -> bool {
    record.reason.as_deref() == Some(Reason::Signal.words())
}
