//! `impasse explain`: the part of an instance that is to blame for its answer.

mod constraints;

use std::fmt::Write;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use clap::{Args, ValueHint};
use impasse::stacks::{self, Instance};
use impasse::unstable::{explain_reporting, table};
use impasse::{Explanation, Model, Solver, Status};
use impasse_formats::stacks::write_order;
use impasse_formats::{Error, ErrorKind};

use crate::exit::{self, Exit};
use crate::input::{Input, Loaded, spare};
use crate::output::{Reason, print};
use crate::run::{Supervised, Supervisor};
use crate::settings::Settings;
use crate::text::one_line;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Also write the conflicting constraints of a model as an XCSP3 instance
    #[arg(long, value_name = "CORE.xml", value_hint = ValueHint::FilePath)]
    out: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(arguments: Arguments) -> Result<Exit, Error> {
    arguments.settings.options().validate()?;
    arguments.out.iter().try_for_each(|out| spare(&arguments.input.file, out))?;
    let supervisor = Supervisor::new(&arguments.settings);
    let floor = Floor(Arc::new(Mutex::new(Speech { out: arguments.out.clone(), core: None, exit: None })));
    let (clock, speaker) = (supervisor.clone(), floor.clone());
    supervisor.run(&floor, move || Ok(speaker.conclude(explain(&arguments, &clock, &speaker))))
}

struct Speech {
    out: Option<PathBuf>,
    /// The best explanation of a model so far. Once there is one, it is the answer.
    core: Option<(Model, Explanation)>,
    exit: Option<Exit>,
}

/// The right to print, which the first to take it keeps.
#[derive(Clone)]
struct Floor(Arc<Mutex<Speech>>);

impl Floor {
    fn speech(&self) -> MutexGuard<'_, Speech> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn conclude(&self, text: Result<String, Error>) -> Exit {
        let Speech { out, core, exit } = &mut *self.speech();
        let speak = |text| {
            let Some((model, explanation)) = core else {
                print(text);
                return Ok(());
            };
            // The file comes first, since a closed pipe ends the process.
            let written = out.iter().try_for_each(|out| constraints::write_core(explanation, out));
            print(constraints::describe(model, explanation));
            written
        };
        *exit.get_or_insert_with(|| exit::settle(text.and_then(speak).map(|()| Exit::Answered)))
    }
}

impl Supervised for Floor {
    fn cut_short(&self, cause: Result<Reason, Error>) -> Exit {
        self.conclude(cause.map(too_early))
    }
}

fn too_early(reason: Reason) -> String {
    format!("The {} came before any explanation.\n", reason.words())
}

fn explain(arguments: &Arguments, supervisor: &Supervisor, floor: &Floor) -> Result<String, Error> {
    let Arguments { input, out, settings } = arguments;
    let allowance = supervisor.begin();
    let problem = match input.load_one(&|| allowance.stopper.is_stopped()) {
        Err(error) if error.kind() == ErrorKind::Stopped => return allowance.expiry().map(too_early).ok_or(error),
        loaded => loaded?.1,
    };
    input.reading.suit(&problem)?;
    settings.suit(&problem)?;
    match problem {
        Loaded::Model(model) => {
            let options = settings.options().time_limit(allowance.time_left());
            let keep = |explanation| floor.speech().core = Some((model.clone(), explanation));
            let solver = Solver::new(&model).options(options).stopper(allowance.stopper);
            keep(explain_reporting(&solver, keep).map_err(|error| Error::from(error).in_file(input.name()))?);
            Ok(String::new())
        }
        Loaded::Stacks(_) if out.is_some() => {
            Err(Error::usage("--out is for constraint models, and this is an open-stacks table"))
        }
        Loaded::Stacks(instance) => {
            let options = settings.stacks_options(allowance.time_left()).stopper(allowance.stopper);
            Ok(describe_products(&instance, &instance.explain(&options)))
        }
    }
}

fn describe_products(instance: &Instance, explanation: &stacks::Explanation) -> String {
    let (outcome, products) = (explanation.outcome(), explanation.products());
    let mut text = format!("Read {}.\n", one_line(&table(instance).reading()));
    let share = format!("{} of the {} products", products.len(), instance.products());
    let claim = match outcome.status() {
        Status::Optimum => format!("The optimum is {}, and {share} alone force it", outcome.stacks()),
        _ => format!("The optimum is from {} to {}, and {share} alone force it", outcome.bound(), outcome.stacks()),
    };
    let minimality = match explanation.is_minimal() {
        true => "The set is minimal: without any one of them, fewer stacks are enough.",
        false => "A limit came first, so the set may not be minimal.",
    };
    writeln!(text, "{claim}:\n{}\n{minimality}", write_order(table(instance), products))
        .expect("a string takes any text");
    text
}
