//! Writes generated instances as XCSP3, and compares the searches on them.

mod comparison;

use std::error::Error;
use std::io::Write;

use clap::{Parser, Subcommand};
use impasse::Model;
use impasse::unstable::{RootSolution, flat, model_of, root_relaxation};
use impasse_perf::{Bulk, families, job_shop, latin_square, random_binary, recurring};

#[derive(Parser)]
#[command(about)]
enum Command {
    /// Print one instance as XCSP3
    Write {
        /// Which instance of the family
        #[arg(long, default_value_t = 0, global = true)]
        seed: u64,
        #[command(subcommand)]
        family: Family,
    },
    /// Print an XCSP3 file of a given size, for measuring how fast it loads
    Bulk {
        /// What most of its bytes are
        kind: Bulk,
        /// Its size, in millions of bytes
        megabytes: u16,
    },
    /// Print the linear relaxation of a model in LP format, after a comment with its solution
    Relax {
        file: std::path::PathBuf,
        /// How often to solve it
        #[arg(long, default_value_t = 1)]
        repeats: usize,
    },
    /// Print a Markdown table of the discrepancy searches beside MAC and the default search
    Compare {
        /// The number of instances, whose seeds count from 0
        #[arg(long, default_value_t = 10, global = true)]
        instances: u64,
        /// The conflicts after which a run counts as undecided
        #[arg(long, default_value_t = 200_000, global = true)]
        conflict_limit: u64,
        #[command(subcommand)]
        family: Family,
    },
}

#[derive(Subcommand, Clone, Copy)]
enum Family {
    /// A random binary network of model B
    Binary { vars: usize, values: usize, constraints: usize, conflicts: usize },
    /// A job shop, with a deadline SLACK percent above a lower bound, or else a makespan to minimise
    JobShop { jobs: usize, machines: usize, slack: Option<u32> },
    /// A Latin square with holes
    LatinSquare { order: usize, holes: usize },
    /// One pigeon more than there are holes
    Pigeons { count: usize },
    /// The fewest colours for a random graph
    Colouring { vertices: usize },
    /// The least peak load on identical machines
    IdenticalMachines { jobs: usize, machines: usize },
    /// A knapsack whose profits follow its weights
    CorrelatedKnapsack { items: usize },
    /// Equations on 0/1 variables, each of which asks for half of its weights
    MarketSplit { items: usize, sums: usize },
    /// Open stacks as a constraint model, with a product for each time
    StacksBySequence { products: usize },
    /// The same, with a time for each product
    StacksByTimes { products: usize },
}

impl Family {
    fn instance(self, seed: u64) -> Model {
        match self {
            Family::Binary { vars, values, constraints, conflicts } => {
                model_of(random_binary(vars, values, constraints, conflicts, seed))
            }
            Family::JobShop { jobs, machines, slack } => model_of(job_shop(jobs, machines, slack, seed)),
            Family::LatinSquare { order, holes } => model_of(latin_square(order, holes, seed)),
            Family::Pigeons { count } => recurring::pigeons(count),
            Family::Colouring { vertices } => recurring::colouring(vertices, seed),
            Family::IdenticalMachines { jobs, machines } => recurring::identical_machines(jobs, machines, seed),
            Family::CorrelatedKnapsack { items } => recurring::correlated_knapsack(items, seed),
            Family::MarketSplit { items, sums } => families::market_split(items, sums, seed),
            Family::StacksBySequence { products } => recurring::stacks_by_sequence(products, seed),
            Family::StacksByTimes { products } => recurring::stacks_by_times(products, seed),
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = match Command::parse() {
        Command::Write { seed, family } => impasse_formats::writer::to_xcsp3(flat(&family.instance(seed)))?,
        Command::Relax { file, repeats } => {
            let mut relaxation = root_relaxation(&Model::load(file)?)?.ok_or("the model has no relaxation")?;
            let solution = (0..repeats).map(|_| relaxation.solve()).last().ok_or("--repeats must be positive")?;
            let RootSolution { objective, bound, pivots, ticks, .. } = solution;
            let bound = bound.map_or("infeasible".to_owned(), |bound| bound.to_string());
            format!("\\ objective {objective} bound {bound} pivots {pivots} ticks {ticks}\n{relaxation}")
        }
        Command::Bulk { kind, megabytes } => {
            return Ok(kind.write(usize::from(megabytes) * 1_000_000, 0, &mut std::io::stdout().lock())?);
        }
        Command::Compare { instances, conflict_limit, family } => {
            let models: Vec<_> = (0..instances).map(|seed| family.instance(seed)).collect();
            comparison::table(&models, conflict_limit)?
        }
    };
    Ok(std::io::stdout().write_all(text.as_bytes())?)
}
