//! `impasse worker`, which only a batch calls: it solves the files that come on its standard input.
//!
//! One thread does all the solving, so the engine's arenas pass from each instance to the next.

use std::io;
use std::time::Instant;

use impasse_formats::{Error, ErrorKind};

use super::flags::Flags;
use super::process::Request;
use crate::exit::Exit;
use crate::input::Input;
use crate::output::{Printer, Style, print};
use crate::run::{self, Session, Supervisor};
use crate::system;

pub fn run(mut flags: Flags) -> ! {
    flags.settings.threads.get_or_insert(1);
    let session = Session::new(
        Printer { style: Style::Result, wanted: flags.enumeration.wanted(), tells_bounds: false },
        String::new(),
    );
    let supervisor = Supervisor::new(&flags.settings);
    let worker = Worker { flags, session: session.clone(), supervisor: supervisor.clone() };
    supervisor.run(&session, move || worker.serve())
}

struct Worker {
    flags: Flags,
    session: Session,
    supervisor: Supervisor,
}

impl Worker {
    fn serve(&self) -> Result<Exit, Error> {
        for line in io::stdin().lines() {
            self.solve(serde_json::from_str(&line.map_err(Error::unreadable)?).map_err(Error::usage)?);
            self.supervisor.rest();
            // Memory that the allocator keeps would count against the next instance.
            let is_bloated = self.flags.settings.memory_limit.is_some_and(|limit| system::resident_bytes() > limit / 4);
            if is_bloated || system::is_signalled() {
                break;
            }
            print("\n");
        }
        Ok(Exit::Answered)
    }

    fn solve(&self, request: Request) {
        let Self { flags, session, supervisor } = self;
        let input = Input { file: request.path.into(), reading: flags.reading, instance: flags.instance };
        session.open(input.name(), Instant::now(), None);
        let loading = supervisor.begin();
        let instances = match input.load(&|| loading.stopper.is_stopped()) {
            Ok(instances) => instances,
            Err(error) => {
                session.close(if error.kind() == ErrorKind::Stopped { Ok(loading.expiry()) } else { Err(error) });
                return;
            }
        };
        if instances.len() > 1 {
            print(format!("{}\n", serde_json::Value::from_iter(instances.iter().map(|(name, _)| name.as_str()))));
        }
        let mut first = Some(loading);
        for (_, (name, problem)) in (1..).zip(instances).filter(|(part, _)| !request.done.contains(part)) {
            let allowance = first.take().unwrap_or_else(|| supervisor.begin());
            session.open(name, allowance.start, Some(problem.clone()));
            session.close(run::search(&problem, &flags.settings, &allowance, session));
        }
    }
}
