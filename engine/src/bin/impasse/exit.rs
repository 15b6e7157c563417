//! The exit statuses, and the message that goes with a failure.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use impasse_formats::{Error, ErrorKind};

use crate::text::one_line;

pub const HELP: &str = "Exit status:
  0  an answer, even an unknown one
  1  check rejects the solution, or a line of a batch is an ERROR
  2  wrong usage
  3  malformed input, or a file that cannot be read or written
  4  unsupported input
  5  a fault of Impasse's own, or no more memory";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Exit {
    #[default]
    Answered = 0,
    Rejected = 1,
    Usage = 2,
    BadFile = 3,
    Unsupported = 4,
    Fault = 5,
}

impl Exit {
    pub fn of(error: &Error) -> Self {
        match error.kind() {
            ErrorKind::Stopped => Exit::Answered,
            ErrorKind::Usage => Exit::Usage,
            ErrorKind::Unreadable | ErrorKind::Malformed => Exit::BadFile,
            ErrorKind::Unsupported => Exit::Unsupported,
            _ => Exit::Fault,
        }
    }

    /// Ends the process from any thread, without freeing anything.
    pub fn now(self) -> ! {
        std::process::exit(self as i32)
    }
}

/// The status that goes with a subcommand's result. An error is told.
pub fn settle(result: Result<Exit, Error>) -> Exit {
    result.unwrap_or_else(|error| {
        tell(&error);
        Exit::of(&error)
    })
}

/// Ends the process as a subcommand's result asks.
pub fn conclude(result: Result<Exit, Error>) -> ! {
    settle(result).now()
}

/// Writes a line on the standard error. If that is closed, there is nobody left to tell.
pub fn tell(message: impl Display) {
    let _ = io::stderr().write_all(format!("impasse: {}\n", one_line(&message.to_string())).as_bytes());
}

pub fn cannot_write(path: &Path, cause: impl Display) -> Error {
    Error::unreadable(format_args!("cannot be written: {cause}")).in_file(path.display())
}
