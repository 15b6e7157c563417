//! `impasse install-minizinc`: the solver's configuration and library, where MiniZinc looks for them.

use std::fs;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use impasse::{Search, ValueOrder, VarOrder};
use impasse_formats::{Error, write_atomically};
use serde_json::{Value, json};

use crate::exit::{Exit, cannot_write};
use crate::output::print;
use crate::text::one_line;

/// The library, in families. Each holds several of MiniZinc's files, and `FILE_MARK` starts the name of each.
const SOURCES: &[&str] = &[
    include_str!("../../../minizinc/automata.mzn"),
    include_str!("../../../minizinc/builtins.mzn"),
    include_str!("../../../minizinc/circuits.mzn"),
    include_str!("../../../minizinc/comparison.mzn"),
    include_str!("../../../minizinc/connection.mzn"),
    include_str!("../../../minizinc/counting.mzn"),
    include_str!("../../../minizinc/fallbacks.mzn"),
    include_str!("../../../minizinc/graphs.mzn"),
    include_str!("../../../minizinc/languages.mzn"),
    include_str!("../../../minizinc/packing.mzn"),
    include_str!("../../../minizinc/precedence.mzn"),
    include_str!("../../../minizinc/reified_graphs.mzn"),
    include_str!("../../../minizinc/scheduling.mzn"),
];
const FILE_MARK: &str = "\n%%% file ";

/// The first line of each file of the library, by which a later installation knows what it may remove.
const SIGNATURE: &str = "% Written by `impasse install-minizinc`.\n";

#[derive(Args)]
pub struct Arguments {
    /// Where to write, for use with MZN_SOLVER_PATH [default: ~/.minizinc/solvers]
    #[arg(long, value_hint = ValueHint::DirPath)]
    dir: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<Exit, Error> {
    let folder = arguments.dir.or_else(|| Some(std::env::home_dir()?.join(".minizinc/solvers")));
    let folder = folder.ok_or_else(|| Error::usage("there is no home directory: give --dir"))?;
    let folder = std::path::absolute(&folder).map_err(|cause| cannot_write(&folder, cause))?;
    let executable = std::env::current_exe().map_err(|cause| Error::internal(format_args!("no own path: {cause}")))?;
    let (library, file) = (folder.join("impasse"), folder.join("impasse.msc"));
    let configuration = configuration(text_of(&executable)?, text_of(&library)?);
    write_library(&library)?;
    // Last, so that MiniZinc never finds a solver without its library.
    write(&file, &format!("{configuration:#}\n"))?;
    let file = file.display().to_string();
    print(format!("Wrote {}. Now run: minizinc --solver impasse model.mzn\n", one_line(&file)));
    Ok(Exit::Answered)
}

fn text_of(path: &Path) -> Result<&str, Error> {
    path.to_str().ok_or_else(|| Error::usage("MiniZinc takes only paths in UTF-8").in_file(path.display()))
}

fn write(path: &Path, text: &str) -> Result<(), Error> {
    write_atomically(path, |out| out.write_all(text.as_bytes())).map_err(|cause| cannot_write(path, cause))
}

fn write_library(folder: &Path) -> Result<(), Error> {
    let parts = SOURCES.iter().flat_map(|source| source.split(FILE_MARK).skip(1));
    let files: Vec<(PathBuf, &str)> =
        parts.filter_map(|part| part.split_once('\n')).map(|(name, text)| (folder.join(name.trim()), text)).collect();
    let entries = fs::create_dir_all(folder).and_then(|()| fs::read_dir(folder));
    // A file left by another release could call a predicate that this one lacks.
    for path in entries.map_err(|cause| cannot_write(folder, cause))?.flatten().map(|entry| entry.path()) {
        let is_ours = || path.is_file() && fs::read(&path).is_ok_and(|bytes| bytes.starts_with(SIGNATURE.as_bytes()));
        if files.iter().all(|file| file.0 != path) && is_ours() {
            fs::remove_file(&path).map_err(|cause| cannot_write(&path, cause))?;
        }
    }
    files.iter().try_for_each(|(path, text)| write(path, &format!("{SIGNATURE}{text}")))
}

fn configuration(executable: &str, library: &str) -> Value {
    let one_of = |words: &[&str]| format!("opt:{}", words.join(":"));
    json!({
        "id": "org.impasse.impasse",
        "name": "Impasse",
        "description": env!("CARGO_PKG_DESCRIPTION"),
        "version": env!("CARGO_PKG_VERSION"),
        "executable": [executable, "solve"],
        "mznlib": library,
        "tags": ["cp", "lcg", "int", "restart"],
        "stdFlags": ["-a", "-i", "-n", "-f", "-p", "-r", "-s", "-t", "-v"],
        "extraFlags": [
            ["--search", "How to explore", one_of(Search::WORDS), "auto"],
            ["--restarts", "When to restart, such as luby:100", "string", ""],
            ["--var-order", "Which variable to branch on", one_of(VarOrder::WORDS), ""],
            ["--value-order", "Which value to try first", one_of(ValueOrder::WORDS), ""],
            ["--max-discrepancies", "The most discrepancies that a discrepancy search may take", "int", ""],
            ["--no-presolve", "Search the model as it was written", "bool", "false"],
            ["--no-exchange", "Do not let searches pass each other what they learn", "bool", "false"],
            ["--gap", "Stop once the bound is within this part of the objective", "float", ""],
            ["--absolute-gap", "Stop once the bound is within this distance of the objective", "float", ""],
            ["--conflict-limit", "Stop after this many conflicts", "int", ""],
            ["--memory-limit", "Keep within this much memory, such as 4G", "string", ""],
        ],
        "supportsMzn": false,
        "supportsFzn": true,
        "needsSolns2Out": true,
    })
}
