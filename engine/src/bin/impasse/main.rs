//! The `impasse` command: one file a subcommand, over the parts that they share.

mod batch;
mod check;
mod compile;
mod exit;
mod explain;
mod fault;
mod input;
mod install_minizinc;
mod manual;
mod output;
mod presolve;
mod report;
mod results;
mod run;
mod settings;
mod solve;
mod system;
mod text;

use clap::{CommandFactory, Parser};

#[global_allocator]
static ALLOCATOR: fault::Allocator = fault::Allocator;

/// A constraint solver that learns from every dead end
#[derive(Parser)]
#[command(name = "impasse", version, after_help = exit::HELP)]
enum Command {
    /// Solve an instance: XCSP3, XCSP 2, FlatZinc, an open-stacks table or an image
    Solve(solve::Arguments),
    /// Check a solution against its instance
    Check(check::Arguments),
    /// Say why there is no solution, or no better one
    Explain(explain::Arguments),
    /// Solve many instances, with a line of results for each
    Batch(batch::Arguments),
    /// Make a web page that compares the results of batches
    Report(report::Arguments),
    /// Write an instance as an image, which loads without parsing
    Compile(compile::Arguments),
    /// Show what presolve makes of a model
    Presolve(presolve::Arguments),
    /// Register Impasse as a MiniZinc solver, for the current user
    InstallMinizinc(install_minizinc::Arguments),
    /// Print a shell's completion script
    Completions(manual::Completions),
    /// Print or write the manual pages
    Man(manual::Man),
}

/// What only a batch calls. It stands apart from the commands, so that no shell offers to complete it.
#[derive(Parser)]
struct Worker {
    #[command(flatten)]
    flags: batch::Flags,
}

fn main() {
    fault::catch_panics();
    system::outlive_file_size_limit();
    if std::env::args_os().nth(1).is_some_and(|word| word == batch::WORKER) {
        batch::worker::run(Worker::parse_from(std::env::args_os().skip(1)).flags);
    }
    let result = match Command::parse() {
        Command::Solve(arguments) => solve::run(arguments),
        Command::Check(arguments) => run::on_large_stack(move || check::run(&arguments)),
        Command::Batch(arguments) => batch::run(arguments),
        Command::Report(arguments) => report::run(&arguments),
        Command::Compile(arguments) => run::on_large_stack(move || compile::run(&arguments)),
        Command::Presolve(arguments) => run::on_large_stack(move || presolve::run(&arguments)),
        Command::Explain(arguments) => explain::run(arguments),
        Command::InstallMinizinc(arguments) => install_minizinc::run(arguments),
        Command::Completions(arguments) => manual::completions(&arguments, Command::command()),
        Command::Man(arguments) => manual::man(&arguments, Command::command()),
    };
    exit::conclude(result)
}
