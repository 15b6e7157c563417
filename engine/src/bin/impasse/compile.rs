//! `impasse compile`: an instance as an image, which later runs map instead of parsing.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use impasse_formats::{Document, Error, image};

use crate::exit::{Exit, cannot_write};
use crate::input::{self, Reading};

#[derive(Args)]
pub struct Arguments {
    /// The instance, plain or compressed; - for the standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Where to write the image
    #[arg(long, value_name = "FILE.imp", value_hint = ValueHint::FilePath)]
    out: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(Arguments { file, out, reading }: &Arguments) -> Result<Exit, Error> {
    input::spare(file, out)?;
    let document = impasse_formats::load(file, &reading.limits())?;
    if matches!(document, Document::Model(_)) {
        reading.suit_model()?;
    }
    image::save(&document, out).map_err(|cause| cannot_write(out, cause))?;
    Ok(Exit::Answered)
}
