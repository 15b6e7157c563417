//! Which searchers and workers each thread has.
//!
//! The first thread has nearly all of them. Further threads of an optimisation *feature* neighbourhoods, the relaxation
//! or cores; the others vary the tree search. Every thread has a tree search to fall back on, so none ever waits.

use super::configurations::{configure, variant};
use super::goal::Goal;
use super::roles::Role;
use super::team::{SearcherPlan, Team, Technique, Trial, WorkerPlan};
use crate::improve::scheduling::prominence;
use crate::load::Problem;
use crate::search::{Configuration, task_starts};
use crate::{Combine, Nogoods, Options, Restarts, Search, States, ValueOrder, VarOrder};

/// The memory for learned stores, over all threads, unless an option sets it. No one searcher takes more.
const DEFAULT_MEMORY: usize = 4 << 30;

const MAX_THREADS: usize = 64;

/// What a thread is for.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    /// The search that the options choose; by default, MAC and clause learning as a pair.
    General,
    Neighbourhoods,
    Relaxation,
    Cores,
    Variant(usize),
}

pub fn teams(problem: &Problem, goal: Goal, options: &Options) -> Vec<Team> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads = options.threads.unwrap_or_else(cores).min(MAX_THREADS);
    let purposes = purposes(threads, problem, goal, options);
    let relaxes_apart = purposes.contains(&Purpose::Relaxation);
    let mut teams = Vec::new();
    for (thread, &purpose) in purposes.iter().enumerate() {
        let mut planner = Planner::new(thread, problem, options);
        match (goal, purpose) {
            (Goal::All, _) => planner.enumeration(),
            (_, Purpose::General) => planner.general(!relaxes_apart && thread == 1.min(threads - 1)),
            (_, Purpose::Variant(index)) => _ = planner.add_search(Role::Sole, variant(index, options), purpose),
            (_, purpose) => planner.featuring(purpose),
        }
        teams.push(planner.team);
    }
    let count = teams.iter().map(|team| team.searchers.len()).sum::<usize>();
    let memory = (options.memory_limit.unwrap_or(DEFAULT_MEMORY) / count).min(DEFAULT_MEMORY);
    for (number, searcher) in teams.iter_mut().flat_map(|team| &mut team.searchers).enumerate() {
        (searcher.number, searcher.config.memory) = (number, memory);
    }
    teams
}

fn purposes(threads: usize, problem: &Problem, goal: Goal, options: &Options) -> Vec<Purpose> {
    let search = options.chosen_search();
    let features = threads > 2 && goal == Goal::Best && problem.objective.is_some() && takes_assumptions(search);
    let first = [
        (Purpose::General, true),
        (Purpose::Neighbourhoods, features),
        (Purpose::Relaxation, features && search == Search::Auto),
        (Purpose::Cores, features && matches!(search, Search::Auto | Search::Cdcl) && problem.minimises_sum()),
        (Purpose::General, true),
    ];
    let first = first.into_iter().filter_map(|(purpose, is_wanted)| is_wanted.then_some(purpose));
    let later = (0..).flat_map(|index| {
        (features && index % 2 == 0).then_some(Purpose::Neighbourhoods).into_iter().chain([Purpose::Variant(index)])
    });
    first.chain(later).take(threads).collect()
}

/// Whether other workers may use a searcher of this kind. A discrepancy search is asked for to be seen on its own.
fn takes_assumptions(search: Search) -> bool {
    matches!(search, Search::Auto | Search::Mac | Search::Cdcl | Search::Lp)
}

/// The team of one thread, in the making.
struct Planner<'p> {
    problem: &'p Problem,
    options: &'p Options,
    is_auto: bool,
    /// Whether the model prescribes an order that the options do not set aside.
    is_led: bool,
    team: Team,
}

impl<'p> Planner<'p> {
    fn new(thread: usize, problem: &'p Problem, options: &'p Options) -> Self {
        let is_led = problem.has_binding_stages() && options.free_search != Some(true);
        let team = Team { thread, searchers: Vec::new(), workers: Vec::new() };
        Self { problem, options, is_auto: options.chosen_search() == Search::Auto, is_led, team }
    }

    /// The second searcher, if there is one, advises the first.
    fn enumeration(&mut self) {
        let searches = if self.is_auto { &[Search::Mac, Search::Cdcl][..] } else { &[self.options.chosen_search()] };
        for &search in searches {
            let searcher = self.add_searcher(Role::Sole, configure(search, self.options));
            self.add_worker(Technique::Tree { dives: false }, searcher, 1.0);
        }
    }

    fn general(&mut self, relaxes: bool) {
        let (problem, options, is_first) = (self.problem, self.options, self.team.thread == 0);
        let mut add = |role, search| self.add_search(role, configure(search, options), Purpose::General);
        let main = match options.chosen_search() {
            Search::Auto if is_first => [add(Role::Mac, Search::Mac), add(Role::Learning, Search::Cdcl)][1],
            Search::Auto => [add(Role::Learning, Search::Cdcl), add(Role::Mac, Search::Mac)][0],
            search => add(Role::Sole, search),
        };
        if is_first && !problem.guidance.warm_start.is_empty() {
            self.add_worker(Technique::WarmStart, main, problem.tuning().warm_start_gain);
        }
        if !self.is_auto {
            return;
        }
        if problem.objective.is_some() {
            let searcher = self.add_walk(problem.tuning().walk_gain);
            self.add_heuristics(searcher, 1.0);
        } else if !self.is_led {
            self.add_heuristics(main, 1.0);
        }
        self.add_schedules();
        self.add_routing();
        if problem.objective.is_some() && relaxes {
            self.add_search(Role::Relaxation { is_featured: false }, configure(Search::Lp, options), Purpose::General);
        }
        if is_first && !self.is_led && options.var_order.is_none() {
            if problem.has_binding_stages() && options.value_order.is_none() {
                self.add_worker(Technique::Annotated, main, problem.tuning().annotated_gain);
            }
            if problem.objective.is_some()
                && (2..=problem.tuning().most_rated_tasks).contains(&task_starts(problem).len())
            {
                self.add_worker(Technique::FailureDirected, main, problem.tuning().failure_directed_gain);
            }
            let (var_order, value_order) = (Some(VarOrder::Input), options.value_order.or(Some(ValueOrder::Min)));
            let config = Configuration { var_order, value_order, ..configure(Search::Cdcl, options) };
            let searcher = self.add_searcher(Role::FixedOrder, config);
            self.add_worker(Technique::FixedOrder, searcher, 1.0);
        }
        if is_first && (!self.is_led || problem.objective.is_some()) {
            self.add_trials(main);
        }
    }

    fn featuring(&mut self, purpose: Purpose) {
        let (options, search) = (self.options, if self.is_auto { Search::Cdcl } else { self.options.chosen_search() });
        self.add_search(Role::Sole, configure(search, options), purpose);
        if purpose == Purpose::Relaxation {
            self.add_search(Role::Relaxation { is_featured: true }, configure(Search::Lp, options), purpose);
        } else if purpose == Purpose::Neighbourhoods && self.is_auto {
            self.add_schedules();
            let searcher = self.add_walk(self.problem.tuning().featured_gain);
            self.add_heuristics(searcher, self.problem.tuning().featured_gain);
            self.add_routing();
        }
    }

    /// Adds a searcher, with its tree search and the workers that help that to optimise.
    fn add_search(&mut self, role: Role, config: Configuration, purpose: Purpose) -> usize {
        let (problem, tuning, search) = (self.problem, self.problem.tuning(), config.search);
        let searcher = self.add_searcher(role, config);
        let config = &self.team.searchers[searcher].config;
        let optimises = problem.objective.is_some() && takes_assumptions(search);
        let leads = self.is_led && config.follows_stages;
        // A relaxation has dives of its own, which do the work of the greedy one and of objective probing.
        let is_relaxed = matches!(role, Role::Relaxation { .. });
        let dives = optimises && !is_relaxed && problem.minimises_sum() && !config.has_fixed_order() && !leads;
        self.add_worker(Technique::Tree { dives }, searcher, 1.0);
        if optimises && !is_relaxed {
            self.add_worker(Technique::ObjectiveProbing, searcher, tuning.objective_probing_gain);
        }
        // In a pair, clause learning does the rest for both.
        if optimises && role != Role::Mac {
            let gain = |featured, usual| if purpose == featured { tuning.featured_gain } else { usual };
            let follows_cores = search == Search::Cdcl && problem.minimises_sum();
            self.add_worker(Technique::Lns, searcher, gain(Purpose::Neighbourhoods, tuning.lns_gain));
            if follows_cores {
                self.add_worker(Technique::Cores, searcher, gain(Purpose::Cores, tuning.lower_bound_gain));
            }
            self.add_worker(Technique::LowerBoundProbing { follows_cores }, searcher, tuning.lower_bound_gain);
        }
        searcher
    }

    /// Adds the techniques that win on few problems. Each starts late, and retires unless it pays.
    fn add_trials(&mut self, completer: usize) {
        let (problem, options, tuning) = (self.problem, self.options, self.problem.tuning());
        let size =
            problem.presolved.as_ref().map(|presolved| presolved.variables.count() + presolved.constraints.len());
        let delay = |least: u64| least.max(tuning.trial_delay_per_constraint * size.unwrap_or(0) as u64);
        let mut add = |technique, role, config, gain, delay: u64| {
            let searcher = self.add_searcher(role, config);
            self.add_worker(technique, searcher, gain);
            self.team.workers.last_mut().into_iter().for_each(|worker| worker.delay = worker.delay.max(delay));
        };
        if size.is_some_and(|size| size <= tuning.most_size_for_symmetries) && options.presolve != Some(false) {
            let (technique, config) = (Technique::Symmetries { completer }, configure(Search::Cdcl, options));
            add(technique, Role::Apart, config, tuning.symmetry_gain, delay(tuning.symmetry_delay));
        }
        if options.var_order.is_some() {
            return;
        }
        let (mac, var_count) = (configure(Search::Mac, options), problem.network.layout.var_count());
        if size.is_some_and(|size| size <= tuning.most_size_for_caching) && options.restarts.is_none() {
            let config = Configuration { value_order: options.value_order.or(Some(ValueOrder::Min)), ..mac.clone() };
            add(Technique::Caching, Role::Caching, config, tuning.caching_gain, delay(tuning.caching_delay));
        }
        if var_count <= tuning.most_vars_for_states {
            let (states, nogoods, var_order) = (States::Ent, Nogoods::None, Some(VarOrder::Input));
            let config = Configuration { states, nogoods, var_order, ..mac.clone() };
            add(Technique::Trial(Trial::States), Role::Trial, config, tuning.trial_gain, tuning.states_delay);
        }
        if var_count <= tuning.most_vars_for_combinations {
            let restarts = options.restarts.or(Some(Restarts::Luby(tuning.combination_luby_unit)));
            let config =
                Configuration { nogoods: Nogoods::Incng, combine: Combine::All, derive: true, restarts, ..mac };
            add(Technique::Trial(Trial::Combinations), Role::Trial, config, tuning.trial_gain, tuning.late_trial_delay);
        }
        if var_count <= tuning.most_vars_for_discrepancies {
            let config =
                configure(if problem.objective.is_some() { Search::Yields } else { Search::NgYields }, options);
            add(
                Technique::Trial(Trial::Discrepancies),
                Role::Trial,
                config,
                tuning.trial_gain,
                tuning.late_trial_delay,
            );
        }
    }

    /// Without an objective, only deadlines can guide the search for schedules, and tree search has the first try.
    fn add_schedules(&mut self) {
        let (problem, tuning) = (self.problem, self.problem.tuning());
        let prominence = prominence(problem);
        if self.options.var_order.is_none() && prominence > 0.0 {
            let searcher = self.unbounded_searcher();
            let gain = if problem.objective.is_some() { tuning.schedule_gain } else { tuning.deadline_search_gain };
            self.add_worker(Technique::Schedules, searcher, gain * prominence * prominence);
        }
    }

    /// The one searcher of this thread whose root is not bounded by the best cost.
    fn unbounded_searcher(&mut self) -> usize {
        let existing = self.team.searchers.iter().position(|searcher| searcher.role == Role::Unbounded);
        existing.unwrap_or_else(|| self.add_searcher(Role::Unbounded, configure(Search::Mac, self.options)))
    }

    fn add_walk(&mut self, gain: f64) -> usize {
        let is_asked_for = !self.problem.guidance.reconstructions.is_empty();
        let searcher = self.unbounded_searcher();
        let least = if is_asked_for { self.problem.tuning().featured_gain } else { 0.0 };
        self.add_worker(Technique::Walk, searcher, gain.max(least));
        searcher
    }

    /// Adds the workers that read the presolved model, with their gains times `factor`. `searcher` completes what they find.
    fn add_heuristics(&mut self, searcher: usize, factor: f64) {
        let (Some(presolved), tuning) = (&self.problem.presolved, self.problem.tuning()) else { return };
        let size: u64 = presolved.constraints.iter().map(|constraint| constraint.size() as u64).sum();
        let delay = tuning.heuristic_delay + tuning.heuristic_delay_per_occurrence * size;
        let heuristics = [
            Some((Technique::Decomposition, tuning.decomposition_gain)),
            Some((Technique::LocalSearch, tuning.local_search_gain)),
            self.problem.objective.as_ref().map(|_| (Technique::Subproblems, tuning.subproblem_gain)),
        ];
        for (technique, gain) in heuristics.into_iter().flatten() {
            self.team.workers.push(WorkerPlan { technique, searcher, gain: gain * factor, delay });
        }
    }

    fn add_routing(&mut self) {
        let (problem, tuning) = (self.problem, self.problem.tuning());
        let Some(routing) = problem.routing.as_ref().filter(|_| problem.objective.is_some() || !self.is_led) else {
            return;
        };
        let searcher = self.unbounded_searcher();
        self.add_worker(Technique::Routing, searcher, tuning.routing_gain);
        if self.team.thread == 0 && problem.weighted_circuit.is_some() && routing.instance.is_tour() {
            self.add_worker(Technique::TourBound, searcher, tuning.tour_bound_gain);
        }
    }

    fn add_searcher(&mut self, role: Role, config: Configuration) -> usize {
        let (problem, options, thread) = (self.problem, self.options, self.team.thread);
        let follows_stages = match role {
            _ if options.free_search == Some(true) || problem.stages.is_empty() => false,
            // Clause learning finds out for itself which variables matter, so it takes no mere hints.
            _ if !self.is_led => !config.learns_clauses(),
            Role::Relaxation { .. } | Role::Unbounded | Role::Trial | Role::Caching | Role::Apart => false,
            // Any solution may be the answer to a satisfaction problem. Of an optimisation, one thread has the lead.
            _ => thread == 0 || problem.objective.is_none() || !self.is_auto,
        };
        let heeds_restarts = options.free_search != Some(true) && (follows_stages || !self.is_led);
        let config = Configuration {
            follows_stages,
            annotated_restarts: problem.guidance.restarts.filter(|_| heeds_restarts),
            shares_thread: self.is_auto,
            seed: options.seed.unwrap_or(0).wrapping_add(thread as u64),
            ..config
        };
        self.team.searchers.push(SearcherPlan { number: 0, role, config });
        self.team.searchers.len() - 1
    }

    fn add_worker(&mut self, technique: Technique, searcher: usize, gain: f64) {
        let follows_stages = self.team.searchers[searcher].config.follows_stages;
        let is_leader =
            technique == Technique::WarmStart || (matches!(technique, Technique::Tree { .. }) && follows_stages);
        let delay = if self.is_led && !is_leader { self.problem.tuning().lead_ticks } else { 0 };
        self.team.workers.push(WorkerPlan { technique, searcher, gain, delay });
    }
}
