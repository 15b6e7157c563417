//! `impasse presolve`: what each rule does to a model, and the model that is left.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use impasse::unstable::{self, PresolveReport};
use impasse_formats::model::Model;
use impasse_formats::{Document, Error, image, write_atomically, writer};
use serde_json::json;

use crate::exit::{Exit, cannot_write};
use crate::input::{self, Reading};
use crate::output::print;

#[derive(Args)]
pub struct Arguments {
    /// The model, plain or compressed; - for the standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Write the presolved model here: as an image if the name ends in .imp, else as XCSP3
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    out: Option<PathBuf>,
    /// Use only the rules that keep every solution, as counting does
    #[arg(long)]
    all: bool,
    /// Print the report as one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(Arguments { file, out, all, json, reading }: &Arguments) -> Result<Exit, Error> {
    out.iter().try_for_each(|out| input::spare(file, out))?;
    let Document::Model(model) = impasse_formats::load(file, &reading.limits())? else {
        return Err(Error::usage("presolve is for constraint models, and this is an open-stacks table"));
    };
    reading.suit_model()?;
    let (report, presolved) = unstable::presolve(&model, *all, out.is_some())?;
    if let Some((out, presolved)) = out.as_ref().zip(presolved) {
        save(presolved, out)?;
    }
    print(if *json { as_json(&report) } else { as_text(&report) });
    Ok(Exit::Answered)
}

fn save(model: Model, path: &Path) -> Result<(), Error> {
    let written = if path.extension().is_some_and(|extension| extension == "imp") {
        image::save(&Document::Model(model), path)
    } else {
        let text = writer::to_xcsp3(&model)?;
        write_atomically(path, |file| file.write_all(text.as_bytes()))
    };
    written.map_err(|cause| cannot_write(path, cause))
}

fn as_text(report: &PresolveReport) -> String {
    let mut text = String::new();
    let mut line = |name: &str, cells: [&dyn std::fmt::Display; 3]| {
        writeln!(text, "{name:24}{:>12}{:>13}{:>13}", cells[0], cells[1], cells[2]).expect("a string accepts any text");
    };
    line("rule", [&"passes", &"changes", &"ticks"]);
    report.rules.iter().for_each(|rule| line(rule.name, [&rule.runs, &rule.changes, &rule.ticks]));
    line("model", [&"variables", &"constraints", &"occurrences"]);
    for (name, size) in [("before", report.before), ("after", report.after)] {
        line(name, [&size.variables, &size.constraints, &size.occurrences]);
    }
    text + if report.is_refuted { "There is no solution.\n" } else { "" }
}

fn as_json(report: &PresolveReport) -> String {
    let [before, after] = [report.before, report.after].map(
        |size| json!({"variables": size.variables, "constraints": size.constraints, "occurrences": size.occurrences}),
    );
    let rules = report.rules.iter();
    let rules: Vec<_> = rules
        .map(|rule| json!({"name": rule.name, "passes": rule.runs, "changes": rule.changes, "ticks": rule.ticks}))
        .collect();
    format!("{}\n", json!({"before": before, "after": after, "refuted": report.is_refuted, "rules": rules}))
}
