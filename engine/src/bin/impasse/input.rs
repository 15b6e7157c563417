//! The file that a subcommand works on, and the instances in it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint, value_parser};
use impasse::Model;
use impasse::stacks::Instance;
use impasse::unstable::{instance_of, model_of};
use impasse_formats::input::Source;
use impasse_formats::stacks::Rows;
use impasse_formats::{Document, Error, Limits};

/// One instance. Cloning it is cheap.
#[derive(Clone)]
pub enum Loaded {
    Model(Model),
    Stacks(Arc<Instance>),
}

/// The flags that say how to read a file.
#[derive(Args, Clone, Copy, Debug)]
pub struct Reading {
    /// What the rows of a table stand for [default: customers]
    #[arg(long, value_parser = rows(), help_heading = "Open stacks")]
    rows: Option<Rows>,
}

impl Reading {
    pub fn limits<'a>(self) -> Limits<'a> {
        Limits::default().with_rows(self.rows.unwrap_or_default())
    }

    /// Refuses the flags that had no effect on `problem`.
    pub fn suit(self, problem: &Loaded) -> Result<(), Error> {
        match problem {
            Loaded::Model(_) => self.suit_model(),
            Loaded::Stacks(_) => Ok(()),
        }
    }

    pub fn suit_model(self) -> Result<(), Error> {
        self.rows.map_or(Ok(()), |_| Err(for_stacks_only("--rows")))
    }
}

fn rows() -> impl TypedValueParser<Value = Rows> {
    let meaning = |word: String| if word == "products" { Rows::Products } else { Rows::Customers };
    PossibleValuesParser::new(["customers", "products"]).map(meaning)
}

/// The refusal of `flag` on a constraint model.
pub fn for_stacks_only(flag: &str) -> Error {
    Error::usage(format_args!("{flag} is for open stacks, and this is a constraint model"))
}

#[derive(Args, Clone, Debug)]
pub struct Input {
    /// The instance, plain or compressed; - for the standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
    /// Which instance of a file of many, from 1; FILE#K says the same
    #[arg(long, value_name = "K", value_parser = value_parser!(u32).range(1..), help_heading = "Open stacks")]
    pub instance: Option<u32>,
}

impl Input {
    /// What the output calls the file.
    pub fn name(&self) -> String {
        Source::name_of(&self.file)
    }

    /// The chosen instances, each with its name. Loading gives up once `stop` returns true.
    pub fn load(&self, stop: &dyn Fn() -> bool) -> Result<Vec<(String, Loaded)>, Error> {
        let (path, suffix) = split_number(&self.file);
        if suffix.is_some() && self.instance.is_some() && suffix != self.instance {
            return Err(Error::usage("FILE#K and --instance name different instances"));
        }
        let name = Source::name_of(path);
        let mut all = instances(&name, impasse_formats::load(path, &self.reading.limits().stop_when(stop))?);
        match suffix.or(self.instance).map(|number| number as usize) {
            None => Ok(all),
            Some(number) if (1..=all.len()).contains(&number) => Ok(vec![all.swap_remove(number - 1)]),
            Some(number) => {
                let cause = format!("there is no instance {number}: the file holds {}", all.len());
                Err(Error::usage(cause).in_file(name))
            }
        }
    }

    /// As [`Input::load`], for a command that needs a single instance.
    pub fn load_one(&self, stop: &dyn Fn() -> bool) -> Result<(String, Loaded), Error> {
        let mut all = self.load(stop)?;
        if all.len() != 1 {
            let cause = format!("the file holds {} instances: choose one with --instance K", all.len());
            return Err(Error::usage(cause).in_file(self.name()));
        }
        Ok(all.remove(0))
    }
}

/// The instances of the file `name`, each with its own name.
fn instances(name: &str, document: Document) -> Vec<(String, Loaded)> {
    match document {
        Document::Model(model) => vec![(name.to_owned(), Loaded::Model(model_of(model)))],
        Document::Stacks(tables) => {
            let count = tables.len();
            let problems = tables.into_iter().map(|table| Loaded::Stacks(Arc::new(instance_of(table))));
            (1..=count).map(|number| instance_name(name, number, count)).zip(problems).collect()
        }
    }
}

fn instance_name(file: &str, number: usize, count: usize) -> String {
    if count == 1 { file.to_owned() } else { format!("{file}#{number}") }
}

/// Splits `FILE#K`, unless a file has that very name.
pub fn split_number(path: &Path) -> (&Path, Option<u32>) {
    let parts = path.to_str().and_then(|text| text.rsplit_once('#'));
    match parts.map(|(file, number)| (file, number.parse())) {
        Some((file, Ok(number))) if !path.exists() => (Path::new(file), Some(number)),
        _ => (path, None),
    }
}

/// Refuses to write over the input, which is also likely to be mapped.
pub fn spare(input: &Path, output: &Path) -> Result<(), Error> {
    match (split_number(input).0.canonicalize(), output.canonicalize()) {
        (Ok(read), Ok(written)) if read == written => {
            Err(Error::usage("the output would replace an input").in_file(output.display()))
        }
        _ => Ok(()),
    }
}
