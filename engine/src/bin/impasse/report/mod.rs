//! `impasse report`: the results of one or more batches, as one page that needs nothing else.

mod comparison;
mod disagreement;
mod page;

use std::path::PathBuf;

use clap::{Args, ValueHint};
use impasse_formats::{Error, write_atomically};

use crate::exit::{Exit, cannot_write, tell};
use crate::input;
use comparison::Comparison;

#[derive(Args)]
pub struct Arguments {
    /// The results of batches, or the output of solve --json
    #[arg(value_name = "RESULTS.jsonl", required = true, value_hint = ValueHint::FilePath)]
    results: Vec<PathBuf>,
    /// Where to write the page
    #[arg(long, value_name = "REPORT.html", value_hint = ValueHint::FilePath)]
    out: PathBuf,
}

pub fn run(Arguments { results, out }: &Arguments) -> Result<Exit, Error> {
    results.iter().try_for_each(|path| input::spare(path, out))?;
    let comparison = Comparison::read(results)?;
    let disagreements = disagreement::find(&comparison);
    let written = write_atomically(out, |file| page::write(file, &comparison, &disagreements));
    written.map_err(|cause| cannot_write(out, cause))?;
    if !disagreements.is_empty() {
        tell(format_args!("the runs disagree on {} of the instances: see {}", disagreements.len(), out.display()));
    }
    Ok(Exit::Answered)
}
