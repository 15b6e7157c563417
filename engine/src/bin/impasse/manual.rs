//! `impasse completions` and `impasse man`, both drawn from the command's own definition.

use std::path::PathBuf;

use clap::{Args, Command, ValueHint};
use clap_complete::Shell;
use impasse_formats::Error;

use crate::exit::{Exit, cannot_write};
use crate::output::print;

#[derive(Args)]
pub struct Completions {
    /// The shell to complete for
    shell: Shell,
}

#[derive(Args)]
pub struct Man {
    /// Write a page for each subcommand into this folder, instead of printing the main one
    #[arg(long, value_hint = ValueHint::DirPath)]
    dir: Option<PathBuf>,
}

pub fn completions(arguments: &Completions, mut command: Command) -> Result<Exit, Error> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut command, "impasse", &mut script);
    print(script);
    Ok(Exit::Answered)
}

pub fn man(arguments: &Man, command: Command) -> Result<Exit, Error> {
    if let Some(folder) = &arguments.dir {
        let written = std::fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(command, folder));
        written.map_err(|cause| cannot_write(folder, cause))?;
    } else {
        let mut page = Vec::new();
        clap_mangen::Man::new(command).render(&mut page).expect("a vector takes any bytes");
        print(page);
    }
    Ok(Exit::Answered)
}
