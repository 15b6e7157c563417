//! A worker process, as its job sees it, and the few words that pass between the two.
//!
//! The job sends a [`Request`] on a line. The worker replies with a JSON list of names if the file has several
//! instances, then with a result for each in order, then with an empty line if it will take another request. Its
//! standard error shares the pipe, so any other line is a message.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, PipeReader, Write};
use std::process::{Child, Command, Stdio};

use serde::{Deserialize, Serialize};

use super::WORKER;
use crate::results::Record;

/// The most bytes of a worker's last words that go into its result.
const LONGEST_MESSAGE: usize = 400;

#[derive(Deserialize, Serialize)]
pub struct Request {
    pub path: OsString,
    /// The file's instances to leave out, from 1.
    pub done: BTreeSet<usize>,
}

pub enum Reply {
    Names(Vec<String>),
    /// A line of `solve --json`, and what it says.
    Result(Vec<u8>, Box<Record>),
    Ready,
    /// The worker has ended, for this cause.
    Gone(String),
}

pub struct Process {
    child: Child,
    replies: BufReader<PipeReader>,
}

impl Process {
    pub fn start(words: &[String]) -> io::Result<Self> {
        let (reader, writer) = io::pipe()?;
        // On Linux this link still leads to the running release after an upgrade has replaced its file.
        let program = if cfg!(target_os = "linux") { "/proc/self/exe".into() } else { std::env::current_exe()? };
        let mut command = Command::new(program);
        std::os::unix::process::CommandExt::arg0(&mut command, "impasse");
        command.arg(WORKER).args(words).stdin(Stdio::piped()).stderr(writer.try_clone()?).stdout(writer);
        Ok(Self { child: command.spawn()?, replies: BufReader::new(reader) })
    }

    /// If the worker has gone, the next reply says so.
    pub fn send(&mut self, request: &Request) {
        let mut line = serde_json::to_vec(request).expect("a request is plain data");
        line.push(b'\n');
        let _ = self.child.stdin.as_mut().map(|requests| requests.write_all(&line));
    }

    pub fn reply(&mut self) -> Reply {
        let mut message = String::new();
        loop {
            let mut line = Vec::new();
            if self.replies.read_until(b'\n', &mut line).is_err() || !line.ends_with(b"\n") {
                let status = self.child.wait().map_or_else(|cause| cause.to_string(), |status| status.to_string());
                return Reply::Gone(format!("the solver died ({status}){message}"));
            }
            if line == b"\n" && message.is_empty() {
                return Reply::Ready;
            } else if let Ok(record) = serde_json::from_slice(&line) {
                return Reply::Result(line, record);
            } else if let Ok(names) = serde_json::from_slice(&line) {
                return Reply::Names(names);
            }
            line.truncate(LONGEST_MESSAGE);
            message = format!(": {}", String::from_utf8_lossy(&line).trim().trim_start_matches("impasse: "));
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Both fail only if the worker has already gone.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
