//! `impasse solve`: each instance of one file, in turn.

mod flatzinc_flags;

use std::path::PathBuf;
use std::sync::Arc;

use clap::{Args, ValueHint};
use impasse::unstable::flat;
use impasse_formats::model::Dialect;
use impasse_formats::{Error, ErrorKind, write_atomically};

use crate::exit::{self, Exit, cannot_write};
use crate::input::{self, Input, Loaded};
use crate::output::{Assignment, Printer, Reason, Style, Wanted};
use crate::run::{self, Allowance, Session, Supervised, Supervisor};
use crate::settings::{Enumeration, Settings};
use crate::system;
use flatzinc_flags::FlatZincFlags;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    enumeration: Enumeration,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// With JSON or FlatZinc output, also print each better bound
    #[arg(long)]
    bounds: bool,
    #[command(flatten)]
    settings: Settings,
    /// Draw the schedule
    #[arg(long, value_name = "FILE.svg", value_hint = ValueHint::FilePath, help_heading = "Open stacks")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    flatzinc: FlatZincFlags,
}

impl Arguments {
    /// A search that the model asks for has an order, which only a single thread keeps.
    fn settings_for(&self, problem: &Loaded) -> Settings {
        let mut settings = self.settings.clone();
        if matches!(problem, Loaded::Model(model) if flat(model).stages().len() > 0) && !settings.free_search {
            settings.threads.get_or_insert(1);
        }
        settings
    }

    /// Until the input is read, the flags and the file's name are the only signs of FlatZinc.
    fn suggest_flatzinc(&self) -> bool {
        self.flatzinc.are_given() || self.input.name().rsplit('.').take(3).any(|part| part == "fzn")
    }

    fn printer(&self, is_flatzinc: bool) -> Printer {
        let wanted = self.flatzinc.wanted(self.enumeration.wanted());
        let style = match wanted {
            _ if self.json => Style::Json,
            // FlatZinc has no way to say a count.
            Wanted::Best | Wanted::Each(_) if is_flatzinc => Style::FlatZinc(self.flatzinc.extras()),
            _ => Style::Competition,
        };
        Printer { style, wanted, tells_bounds: self.bounds }
    }
}

pub fn run(mut arguments: Arguments) -> Result<Exit, Error> {
    arguments.flatzinc.apply(&mut arguments.settings);
    arguments.settings.options().validate()?;
    arguments.plot.iter().try_for_each(|plot| input::spare(&arguments.input.file, plot))?;
    let session = Session::new(arguments.printer(arguments.suggest_flatzinc()), arguments.input.name());
    let supervisor = Supervisor::new(&arguments.settings);
    let job = Arc::new(Job { arguments, session, supervisor });
    let working = Arc::clone(&job);
    job.supervisor.run(&*job, move || working.run())
}

struct Job {
    arguments: Arguments,
    session: Session,
    supervisor: Supervisor,
}

impl Job {
    fn run(&self) -> Result<Exit, Error> {
        let mut allowance = self.supervisor.begin();
        let instances = match self.load(&allowance) {
            // The process ends with the last answer, and freeing a large model would only delay that.
            Ok(instances) => instances.leak(),
            Err(error) if error.kind() == ErrorKind::Stopped => {
                return Ok(self.session.close(Ok(allowance.expiry())));
            }
            Err(error) => return Ok(self.session.close(Err(error))),
        };
        for (index, (name, problem)) in instances.iter().enumerate() {
            if index > 0 {
                allowance = self.supervisor.begin();
            }
            if index + 1 < instances.len() {
                self.supervisor.expect_sequel();
            }
            self.session.open(name.clone(), allowance.start, Some(problem.clone()));
            let ending = run::search(problem, &self.arguments.settings_for(problem), &allowance, &self.session);
            let ending = ending.map_err(|error| if error.place().is_some() { error.in_file(name) } else { error });
            let plotted = self.plot();
            let exit = self.session.close(ending);
            plotted?;
            if exit != Exit::Answered || system::is_signalled() {
                return Ok(exit);
            }
        }
        Ok(Exit::Answered)
    }

    fn load(&self, allowance: &Allowance) -> Result<Vec<(String, Loaded)>, Error> {
        let Arguments { input, settings, plot, .. } = &self.arguments;
        let stop = || allowance.stopper.is_stopped();
        let loaded = if plot.is_some() { input.load_one(&stop).map(|one| vec![one]) } else { input.load(&stop) };
        if loaded.as_ref().is_err_and(Error::is_in_flatzinc) {
            self.session.set_printer(self.arguments.printer(true));
        }
        let instances = loaded?;
        // The instances of one file are all of one kind.
        if let Some((name, problem)) = instances.first() {
            let model = if let Loaded::Model(model) = problem { Some(flat(model)) } else { None };
            let is_flatzinc = model.is_some_and(|model| model.dialect() == Dialect::FlatZinc);
            self.session.set_printer(self.arguments.printer(is_flatzinc));
            for (line, warning) in model.into_iter().flat_map(|model| model.warnings()) {
                exit::tell(format_args!("{name}:{line}: warning: {warning}"));
            }
            if plot.is_some() && model.is_some() {
                return Err(input::for_stacks_only("--plot"));
            }
            input.reading.suit(problem)?;
            settings.suit(problem)?;
        }
        Ok(instances)
    }

    /// Draws under the session's lock, so that a limit cannot end the process with the picture half written.
    fn plot(&self) -> Result<(), Error> {
        let Some(path) = &self.arguments.plot else { return Ok(()) };
        let mut written = Ok(());
        self.session.update(|answer| {
            if let (Some(Loaded::Stacks(instance)), Some(Assignment::Order(order))) =
                (&answer.problem, &answer.solution)
            {
                let picture = instance.plot(order).expect("the checker has accepted the order");
                written = write_atomically(path, |out| out.write_all(picture.as_bytes()));
            }
        });
        written.map_err(|cause| cannot_write(path, cause))
    }
}

impl Supervised for Job {
    fn tick(&self) {
        self.session.tick();
    }

    fn cut_short(&self, cause: Result<Reason, Error>) -> Exit {
        let plotted = if cause.is_ok() { self.plot() } else { Ok(()) };
        let exit = self.session.cut_short(cause);
        exit::settle(plotted.map(|()| exit))
    }
}
