//! Which searches run on which thread.
//!
//! A thread starts from a *flavour*: options of its own, which fill in whatever the user left unset.

use super::Goal;
use super::shares::Role;
use crate::compile::Problem;
use crate::search::Configuration;
use crate::{Combine, Nogoods, Options, Restarts, Search, States, ValueOrder, VarOrder};

/// The memory for learned stores, over all threads, unless an option sets it. No one search takes more.
const DEFAULT_MEMORY: usize = 4 << 30;

/// The percentage of an optimisation that starts out going to neighbourhoods.
const NEIGHBOURHOOD_SHARE: u64 = 30;

const MAX_THREADS: usize = 64;

/// One search of a run.
pub struct Member {
    /// Its place among those of all threads.
    pub number: usize,
    pub role: Role,
    pub config: Configuration,
}

/// The searches that take turns on one thread.
pub type Team = Vec<Member>;

#[derive(Clone)]
struct Flavour {
    options: Options,
    role: Role,
    /// The percentage of an optimisation that starts out going to neighbourhoods.
    neighbourhood_share: u64,
}

impl Flavour {
    fn new(options: Options, neighbourhood_share: u64) -> Self {
        let role = if options.search == Some(Search::Cdcl) { Role::Learner } else { Role::Mac };
        Self { options, role, neighbourhood_share }
    }

    fn plain(search: Search) -> Self {
        Self::new(Options::new().search(search), NEIGHBOURHOOD_SHARE)
    }
}

/// The flavours of the threads after the first two, over and over with new seeds.
fn flavours() -> Vec<Flavour> {
    let (mac, cdcl) = (|| Options::new().search(Search::Mac), || Options::new().search(Search::Cdcl));
    let all = [
        (cdcl(), 90),
        (mac().restarts(Restarts::Luby(100)).combine(Combine::All), 30),
        (cdcl().restarts(Restarts::Luby(500)), 0),
        (mac().restarts(Restarts::Luby(30)).value_order(ValueOrder::Random), 90),
        (cdcl().var_order(VarOrder::DomWdeg), 30),
        (mac().states(States::JstPrf), 0),
        (cdcl().restarts(Restarts::Luby(20)), 60),
        (Options::new().search(Search::Yields), 0),
        (mac().restarts(Restarts::Geometric(50, 1.5)).value_order(ValueOrder::Max), 0),
        (cdcl().restarts(Restarts::Geometric(100, 1.2)).value_order(ValueOrder::Random), 30),
        (mac().restarts(Restarts::Luby(10)).combine(Combine::Alpha).minimise(true), 60),
        (Options::new().search(Search::NgYields), 0),
    ];
    all.into_iter().map(|(options, share)| Flavour::new(options, share)).collect()
}

/// The team of one of the first two threads under `Search::Auto`. Each guest joins only one of them.
fn default_team(thread: usize, threads: usize, problem: &Problem, options: &Options) -> Vec<Flavour> {
    let mac = || Options::new().search(Search::Mac);
    let mut team = vec![Flavour::new(mac(), 0), Flavour::plain(Search::Cdcl)];
    team.rotate_left(thread);
    if options.free_search != Some(true) && problem.has_binding_stages() {
        return team;
    }
    if problem.objective.is_some() {
        team.push(Flavour { role: Role::Wanderer, ..Flavour::new(mac(), 100) });
    }
    if problem.linear_notes.is_some() && thread == 1.min(threads - 1) {
        team.push(Flavour { role: Role::Relaxer, ..Flavour::plain(Search::Lp) });
    }
    if options.var_order.is_none() && thread == 0 {
        let in_order = Options::new().search(Search::Cdcl).var_order(VarOrder::Input).value_order(ValueOrder::Min);
        team.push(Flavour { role: Role::Scout, ..Flavour::new(in_order, 0) });
    }
    team
}

pub fn teams(problem: &Problem, goal: Goal, options: &Options) -> Vec<Team> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let (threads, search) = (options.threads.unwrap_or_else(cores).min(MAX_THREADS), options.chosen_search());
    let fits = |flavour: &Flavour| match flavour.options.search {
        Some(own @ (Search::Mac | Search::Cdcl)) => search == Search::Auto || search == own,
        _ => search == Search::Auto && options.restarts.is_none(),
    };
    let others: Vec<Flavour> = if threads > 2 { flavours().into_iter().filter(fits).collect() } else { Vec::new() };
    let team = |thread: usize| match (search, goal) {
        (Search::Auto, Goal::All) => vec![Flavour::plain(Search::Mac), Flavour::plain(Search::Cdcl)],
        (Search::Auto, Goal::Best) if thread < 2 => default_team(thread, threads, problem, options),
        _ if thread < 2 || others.is_empty() || goal == Goal::All => vec![Flavour::plain(search)],
        _ => vec![others[(thread - 2) % others.len()].clone()],
    };
    let teams: Vec<Vec<Flavour>> = (0..threads).map(team).collect();
    let memory = options.memory_limit.unwrap_or(DEFAULT_MEMORY) / teams.iter().map(Vec::len).sum::<usize>();
    let mut numbers = 0..;
    let resolve_team = |(thread, team): (u64, Vec<Flavour>)| {
        let member = |(flavour, number): (&Flavour, usize)| {
            let mut config = resolve(options, flavour, options.seed.unwrap_or(0).wrapping_add(thread));
            // Clause learning finds out for itself which variables matter, so it takes no mere hints.
            let heeds_stages = problem.has_binding_stages() || !config.learns_clauses();
            config.follows_stages = heeds_stages && options.free_search != Some(true);
            config.memory = memory.min(DEFAULT_MEMORY);
            Member { number, role: flavour.role, config }
        };
        team.iter().zip(&mut numbers).map(member).collect()
    };
    (0..).zip(teams).map(resolve_team).collect()
}

/// The user's options where they are set, else the flavour's, else the defaults.
fn resolve(
    options: &Options,
    Flavour { options: flavour, neighbourhood_share, .. }: &Flavour,
    seed: u64,
) -> Configuration {
    // The options about nogoods depend on each other, so a flavour has its way with all of them or with none.
    let is_set = options.nogoods.is_some()
        || options.combine.is_some()
        || options.derive.is_some()
        || options.minimise.is_some();
    let learning = if is_set { options } else { flavour };
    Configuration {
        search: flavour.chosen_search(),
        restarts: options.restarts.or(flavour.restarts),
        nogoods: learning.nogoods.unwrap_or(if learning.asks_for_incng() { Nogoods::Incng } else { Nogoods::Nld }),
        combine: learning.combine.unwrap_or(if learning.derive == Some(true) { Combine::All } else { Combine::None }),
        derive: learning.derive.unwrap_or(false),
        minimise: learning.minimise.unwrap_or(false),
        states: options.states.or(flavour.states).unwrap_or(States::None),
        var_order: options.var_order.or(flavour.var_order),
        value_order: options.value_order.or(flavour.value_order),
        max_discrepancies: options.max_discrepancies,
        follows_stages: false,
        neighbourhood_share: *neighbourhood_share,
        seed,
        memory: 0,
    }
}
