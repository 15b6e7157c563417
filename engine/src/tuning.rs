//! The one table of tunable numbers, each with its default, its range and its reason.
//!
//! A number belongs here if another value would change only the work done, never the answer. Every value in a range
//! must therefore be safe, and tests draw them at random. Limits of a representation stay beside their code.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::Error;

macro_rules! tuning {
    ($($(#[doc = $reason:literal])+ $name:ident: $type:ty = $default:expr, $range:expr;)*) => {
        /// A value for each number of the table.
        #[derive(Clone, PartialEq)]
        pub struct Tuning { $($(#[doc = $reason])+ pub $name: $type,)* }

        impl Default for Tuning {
            fn default() -> Self {
                Self { $($name: $default,)* }
            }
        }

        impl Tuning {
            /// Gives the number called `name` the value written in `text`.
            pub fn set(&mut self, name: &str, text: &str) -> Result<(), Error> {
                match name {
                    $(stringify!($name) => self.$name = parse(name, text, $range)?,)*
                    _ => return Err(Error::usage(format_args!("`{name}` is not a tunable number"))),
                }
                Ok(())
            }

            /// The table, with these values.
            pub fn rows(&self) -> Vec<Row> {
                vec![$(Row::new::<$type>(stringify!($name), self.$name, $range, concat!($($reason),+)),)*]
            }
        }
    };
}

tuning! {
    // Presolve.

    /// A bit for each presolve rule that is left out, in the order of `impasse presolve`.
    skipped_rules: u32 = 0, 0..=u32::MAX;
    /// The ticks that presolve has for any model. A tick is about the work of reading one occurrence of a variable.
    presolve_ticks: u64 = 2_000_000, 0..=1 << 40;
    /// The ticks that it has besides for each occurrence in the model, which keeps it linear.
    presolve_ticks_per_occurrence: u64 = 200, 0..=1 << 20;
    /// The most ticks for each second of a time limit: about a tenth of that second.
    presolve_ticks_per_second: u64 = 8_000_000, 0..=1 << 30;
    /// A rule runs again once there has been a change for this many occurrences; fewer are not worth a pass.
    presolve_occurrences_per_change: usize = 2000, 1..=1 << 30;
    /// The ticks for each occurrence that one pass of root propagation may take. Bounds that creep are cut short.
    root_propagation_effort: u64 = 20, 0..=10_000;
    /// The same for probing. Search finds the rest by itself.
    probing_effort: u64 = 20, 0..=10_000;
    /// The same for finding subsumed clauses.
    subsumption_effort: u64 = 10, 0..=10_000;
    /// The same for turning full reifications into half ones.
    polarity_effort: u64 = 10, 0..=10_000;
    /// The same for growing cliques of binary clauses.
    clique_effort: u64 = 60, 0..=10_000;
    /// The same for solving an independent component.
    component_effort: u64 = 100, 0..=10_000;
    /// The same for eliminating Booleans by resolution.
    elimination_effort: u64 = 20, 0..=10_000;
    /// The most pairs of clauses that are resolved to eliminate one.
    most_resolutions: usize = 400, 0..=100_000;
    /// Their resolvents may be this many times as long in all.
    resolvent_growth: usize = 2, 0..=10;
    /// Up to this span, "equal or an exception" is a binary relation.
    most_exception_span: u64 = 1 << 8, 0..=1 << 10;
    /// Up to this many values in any order, `precedence` can afford a flag for each tail of them.
    most_flagged_tails: usize = 16, 0..=64;
    /// The most variables of a disjunction of conjunctions that becomes a table.
    most_hybrid_arity: usize = 32, 0..=64;
    /// The most values of each of them.
    most_hybrid_values: u64 = 256, 0..=1024;
    /// Such a table may have this many rows for each conjunction; beyond that, a flag for each costs less.
    most_hybrid_growth: usize = 32, 0..=256;
    /// The most cells that one conjunction may take on the way.
    most_hybrid_cells: usize = 1 << 14, 0..=1 << 18;
    /// The most combinations that are evaluated to make a table of a predicate on three or more variables.
    most_evaluated_tuples: u64 = 1 << 12, 0..=1 << 12;
    /// The same for one on two.
    most_evaluated_pairs: u64 = 1 << 20, 0..=1 << 22;
    /// The widest domain of such a pair. Each change to a relation costs the span of its variables.
    most_related_span: u64 = 1 << 12, 0..=1 << 20;
    /// The most values for which a predicate on one variable is evaluated.
    most_evaluated_values: u64 = 1 << 16, 0..=1 << 20;
    /// Half reification looks at a literal only if at most this many constraints mind its being true.
    most_opponents: usize = 32, 0..=1024;
    /// A table is replaced only if it loses this part of its rows, since wildcards have their price.
    least_compression: f64 = 0.5, 0.01..=1.0;
    /// The ticks for compressing tables, whose cells are no occurrences.
    table_compression_ticks: u64 = 1_000_000, 0..=1 << 40;

    // Loading.

    /// Without an objective, a working model of more constraints is dropped as it is loaded, and no worker reads it.
    most_kept_constraints: usize = 200_000, 0..=1 << 30;
    /// Up to this many terms on small variables, the fused binary loop runs an `allDifferent` fastest.
    most_pairwise_different: usize = 64, 0..=256;
    /// Up to this span, bits are a better home for eliminated values than a list of holes.
    most_eliminated_span: u64 = 1 << 14, 0..=1 << 16;
    /// The most terms of a permutation for which each value gets a clause.
    most_covered_terms: usize = 512, 0..=4096;
    /// The widest domain from which an equation's remainders remove values one by one.
    most_sifted_span: u64 = 1 << 12, 0..=1 << 16;
    /// Beyond this many tasks, even a rare run of edge finding costs too much.
    most_edge_found: usize = 2000, 0..=10_000;
    /// The steps for each `≠` that the search for their cliques may take.
    disequality_effort_per_edge: usize = 32, 0..=1024;
    /// The steps that it may take besides.
    disequality_effort: usize = 1 << 22, 0..=1 << 26;
    /// Smaller cliques of `≠`, and those that mostly repeat others, pay only if they have no value to spare.
    large_clique: usize = 5, 3..=64;
    /// Up to this span the variables of a lookup are enumerated, so that holes pass through it.
    most_lookup_span: u64 = 1 << 10, 0..=1 << 14;
    /// The most combinations of operands for which a function becomes a table; its result may span four times that.
    most_function_cases: u64 = 1 << 10, 0..=1 << 14;
    /// The most pairs of values for which an equality is worth a matrix or a table.
    most_equation_cases: u64 = 1 << 12, 0..=1 << 14;
    /// Up to this span, an equality of two variables makes them enumerated, and so passes holes on.
    most_channelled_span: u64 = 1 << 10, 0..=1 << 12;
    /// Up to this many pairs of a variable and a value, `nValues` gives each value a flag that says it is used.
    most_flagged_values: u64 = 1 << 18, 0..=1 << 20;
    /// Up to this many boxes, each way for two of them to lie apart gets a variable.
    most_separated_boxes: usize = 64, 0..=256;
    /// Up to this many tasks in a constraint, those that cannot overlap get a variable for their order.
    most_ordered_tasks: usize = 100, 0..=1000;
    /// The most pairs of tasks that get such variables on all machines together. The smallest machines go first.
    most_ordered_pairs: usize = 40_000, 0..=1 << 20;
    /// A machine without setups that has more optional tasks than this, and than a quarter, gets no such variables.
    most_ordered_options: usize = 6, 0..=1000;
    /// Whether machines reason on which task cannot come first or last: never, where pairs have no literals, or always.
    not_last_reasoning: u8 = 1, 0..=2;
    /// The fewest precedences of a schedule that are propagated as one graph, rather than each alone.
    least_graph_arcs: usize = 64, 0..=1 << 30;
    /// The most tasks for which a pool of alternative machines is also treated as one resource.
    most_pooled_tasks: usize = 500, 0..=10_000;
    /// The most pairs of a task and a machine that it may use, for which a machine gets a row that bounds its load.
    most_load_terms: usize = 100_000, 0..=1 << 20;
    /// Beyond this many nodes in a circuit, a matrix of the arcs takes too much room.
    most_searched_nodes: usize = 1 << 13, 0..=1 << 14;
    /// Up to this span a domain with holes is enumerated unasked. Beyond it, clauses keep the bounds out of the holes.
    most_holed_span: u64 = 1 << 16, 64..=1 << 18;
    /// Up to this span, membership is a relation with its flag, and so arc consistent.
    most_member_span: u64 = 1 << 12, 0..=1 << 14;
    /// Up to this span a variable is enumerated, however few of its values a table names.
    most_column_span: u64 = 1 << 12, 64..=1 << 16;
    /// A wider variable is enumerated if the table names one in this many of the values in its span.
    most_span_per_named: u64 = 16, 1..=64;
    /// From this span on, a variable of a binary relation keeps a sparse set. Below it, bits list its values as fast.
    least_sparse_set_span: u64 = 1 << 10, 65..=1 << 21;
    /// An at-most-one of up to this many literals becomes binary clauses, which need no propagator.
    most_pairwise_exclusive: usize = 4, 2..=64;
    /// From this many terms on, keeping a sum's slack up to date beats adding it up.
    least_long_sum: usize = 10, 2..=1 << 20;
    /// The most values that different variables may take for their prices to get an assignment bound, whose first run
    /// is cubic.
    most_assignment_values: usize = 200, 0..=256;
    /// The most sums, the objective included, that are each bounded by the same tree or flow.
    most_budgets_per_network: usize = 2, 0..=16;

    // Debug builds.

    /// The ticks of search that pay for one of checking the engine's invariants.
    invariant_price: u64 = 16, 16..=u64::MAX;

    // Propagation.

    /// The runs of propagators within one fixpoint after which bounds are suspected of creeping. A 125th is added for
    /// each propagator.
    shortcut_patience: usize = 1000, 1..=1_000_000;
    /// The most rules that one search for the end of creeping bounds may read.
    shortcut_effort: usize = 10_000_000, 1..=1_000_000_000;
    /// Above the root, the fewest values that a shortcut must skip to be worth its long reason.
    shortcut_gain: u32 = 256, 1..=1_000_000;
    /// Up to this span, a term of an equation is soon tried value by value, and its remainders are not reasoned on.
    congruence_span: u64 = 256, 1..=1 << 62;

    // The clause store.

    /// A learned clause that spans at most this many levels is kept for good, unless memory runs short.
    core_glue: u16 = 2, 1..=1000;
    /// A learned clause that spans at most this many levels outlives one more reduction after each use.
    middle_glue: u16 = 6, 1..=1000;

    // The scheduler.

    /// The least ticks of a slice: about half a millisecond, which makes switching cheap and starts nothing on an easy
    /// problem.
    slice_ticks: u64 = 50_000, 1..=10_000_000;
    /// What a fresh result adds to a worker's gain, against the steady gain of a plain search on its searcher.
    result_gain: f64 = 2.0, 0.0..=100.0;
    /// How fast results fade. At 4, one counts for a quarter once its worker has spent a quarter of the ticks that the
    /// run had lasted.
    result_fading: f64 = 4.0, 0.01..=100.0;
    /// A worker on trial starts as though it had a result at this tick.
    trial_ticks: u64 = 200_000, 0..=100_000_000;
    /// The ticks between two reports of a searcher's statistics.
    report_ticks: u64 = 2_000_000, 1..=1_000_000_000;

    // The gains of workers.

    /// The dead ends after which older ones count for half in the pace of a search.
    pace_memory: f64 = 20_000.0, 1.0..=1e9;
    /// With dead ends this deep, and the lead below, MAC gains as much as clause learning.
    even_depth: f64 = 18.0, 1.0..=1000.0;
    /// That lead, in dead ends per tick.
    even_lead: f64 = 3.0, 0.1..=100.0;
    /// Neither of the two is taken to gain more than this many times the other, since the evidence can mislead.
    max_odds: f64 = 6.0, 1.0..=100.0;
    /// The gain of a relaxation that closes the whole gap at the root.
    relaxation_gain: f64 = 6.0, 0.01..=100.0;
    /// The power of the part that it closes by which that gain falls: only a tight relaxation ends a search.
    relaxation_exponent: i32 = 10, 1..=30;
    /// What a relaxation gains besides, by the square of that part, so that a weak one can still show results.
    weak_relaxation_gain: f64 = 0.06, 0.001..=10.0;
    /// The gain of a relaxation until that part is known.
    untried_relaxation_gain: f64 = 0.4, 0.001..=10.0;
    /// The same for an integer program, on which the relaxation is likely to be the best worker.
    untried_linear_gain: f64 = 5.0, 0.001..=100.0;
    /// The ticks for which it has that gain in any case: enough for its first dives.
    linear_trial_ticks: u64 = 80_000_000, 0..=1 << 32;
    /// The part of that gain by which the other workers on its searcher go. Their small results would starve the proof.
    relaxation_errand_share: f64 = 0.2, 0.01..=1.0;
    /// The ticks before a relaxation is made, so that easy problems never pay for one.
    min_relaxation_delay: u64 = 300_000, 0..=100_000_000;
    /// The further ticks for each occurrence of a variable in the model.
    relaxation_delay_per_term: u64 = 50, 0..=10_000;
    /// The first gain of the search in the order of the model, which is often what the modeller had in mind.
    fixed_order_gain: f64 = 0.25, 0.001..=10.0;
    /// Its own ticks after which that gain has halved: it succeeds soon or never.
    fixed_order_half_life: f64 = 2e7, 1.0..=1e12;
    /// The ticks before it starts, since it needs a searcher of its own.
    fixed_order_delay: u64 = 2_000_000, 0..=1_000_000_000;
    /// The steady gain of the annotated search under free search, against plain clause learning.
    annotated_gain: f64 = 0.4, 0.001..=100.0;
    /// That of failure-directed search on a schedule.
    failure_directed_gain: f64 = 0.3, 0.001..=100.0;
    /// Beyond this many tasks no proof is in sight, and failure-directed search stays out.
    most_rated_tasks: usize = 300, 0..=10_000;
    /// What is left of the rating of a branch each time that it is taken.
    rating_decay: f32 = 0.9, 0.5..=0.999;
    /// The ticks for which an annotated search that leads is alone, so that a small problem shows just its solutions.
    lead_ticks: u64 = 1_000_000, 0..=1_000_000_000;
    /// The gain of a warm start: enough to go first.
    warm_start_gain: f64 = 100.0, 10.0..=1e6;
    /// The gain of objective probing while it has work, which is only just after an improvement.
    objective_probing_gain: f64 = 3.0, 0.01..=100.0;
    /// The steady gain of cores and of lower-bound probing.
    lower_bound_gain: f64 = 0.125, 0.001..=100.0;
    /// The steady gain of neighbourhoods of the best solution.
    lns_gain: f64 = 0.11, 0.001..=100.0;
    /// The search for better solutions has half its gain once the best has stood this many times as long as it took.
    hope_patience: f64 = 1.0, 0.01..=1000.0;
    /// It never has less than this part.
    least_hope: f64 = 0.2, 0.001..=1.0;
    /// The steady gain of the neighbourhood walk.
    walk_gain: f64 = 0.5, 0.001..=100.0;
    /// What a fresh result adds to that.
    walk_result_gain: f64 = 4.0, 0.0..=100.0;
    /// The least gain of a technique on a thread that is meant for it, or of neighbourhoods that the model asks for.
    featured_gain: f64 = 4.0, 0.01..=100.0;

    // Techniques on trial. A limit of 0 on the size of the problem turns one off.

    /// The gain of each until it has shown what it prunes.
    untried_gain: f64 = 0.2, 0.001..=10.0;
    /// One that copies the model waits at least this many ticks for each variable and constraint.
    trial_delay_per_constraint: u64 = 300, 0..=100_000;
    /// The most variables and constraints on which a worker looks for symmetries.
    most_size_for_symmetries: usize = 300_000, 0..=10_000_000;
    /// The ticks before it does.
    symmetry_delay: u64 = 4_000_000, 0..=1_000_000_000;
    /// The ticks that it may take on any model.
    symmetry_ticks: u64 = 3_000_000, 0..=1_000_000_000;
    /// The ticks that it may take besides for each variable and constraint.
    symmetry_ticks_per_constraint: u64 = 500, 0..=100_000;
    /// The ticks that presolve may take for the same, which even an easy problem pays.
    symmetry_rule_ticks: u64 = 100_000, 0..=10_000_000;
    /// The positions that breaking compares for one generator. Later ones are seldom reached.
    longest_lex_leader: usize = 100, 1..=10_000;
    /// The positions that it compares for all generators, and again for all orbits.
    most_symmetry_comparisons: usize = 20_000, 1..=1_000_000;
    /// The gain of search with broken symmetries, if a large group moves every decision.
    symmetry_gain: f64 = 1.0, 0.001..=100.0;
    /// With a smaller part of that gain, it does not start.
    least_symmetry_merit: f64 = 0.1, 0.0..=1.0;
    /// Its own ticks after which the gain has halved.
    symmetry_half_life: f64 = 1e8, 1.0..=1e12;
    /// The most variables and constraints on which subproblems are cached. A key costs a pass over them.
    most_size_for_caching: usize = 50_000, 0..=10_000_000;
    /// The ticks before that is tried.
    caching_delay: u64 = 8_000_000, 0..=1_000_000_000;
    /// The conflicts of its trial, unless a quarter of those ticks comes first. Without a hit, a quarter of that.
    caching_trial_conflicts: u64 = 1200, 1..=1_000_000;
    /// After those it retires, unless the cache has made it this many times faster.
    least_caching_speedup: f64 = 1.25, 1.0..=1e3;
    /// The speed-up from which it has all its gain.
    full_caching_speedup: f64 = 8.0, 1.1..=1e9;
    /// That gain.
    caching_gain: f64 = 3.0, 0.001..=100.0;
    /// Its own ticks after which the gain has halved: subproblems that recur may still be too many.
    caching_half_life: f64 = 1e8, 1.0..=1e12;
    /// The most variables on which partial states are tried. A state costs a pass over them.
    most_vars_for_states: usize = 2000, 0..=1_000_000;
    /// The same for combinations of nogoods.
    most_vars_for_combinations: usize = 5000, 0..=1_000_000;
    /// The same for discrepancy search.
    most_vars_for_discrepancies: usize = 5000, 0..=1_000_000;
    /// The ticks before partial states are tried, so that the trial is a small part of the run.
    states_delay: u64 = 50_000_000, 0..=1_000_000_000;
    /// The same for the other two, which pay less often.
    late_trial_delay: u64 = 200_000_000, 0..=1_000_000_000;
    /// The conflicts after which each of the three is first judged.
    trial_conflicts: u64 = 250, 1..=100_000;
    /// Partial states retire if a smaller part of their dead ends are met in a recorded state.
    least_state_hit_rate: f64 = 0.3, 0.01..=1.0;
    /// Combinations retire if their rules prune less than this for each dead end.
    least_combination_rate: f64 = 0.1, 0.001..=1.0;
    /// The unit of their Luby restarts. Rules need many nogoods.
    combination_luby_unit: u64 = 10, 1..=10_000;
    /// The conflicts that discrepancy search has at first, and earns by each better solution.
    discrepancy_patience: u64 = 500, 1..=1_000_000;
    /// The gain of partial states or combinations if they end every dead end.
    trial_gain: f64 = 0.5, 0.001..=100.0;
    /// Their own ticks after which the gain has halved.
    trial_half_life: f64 = 3e7, 1.0..=1e12;

    // The exchange.

    /// The messages that may wait for a searcher. More would be stale by the time they are read.
    inbox_capacity: usize = 2048, 1..=65_536;
    /// A learned clause is shared if its glue is at most this, since such clauses are the ones that get used.
    shared_glue: usize = 3, 0..=12;
    /// Or if it is no longer than this.
    shared_length: usize = 4, 0..=12;
    /// The longest learned clause that goes to a search which learns none: it could never forget it wisely.
    foreign_length: usize = 2, 0..=12;
    /// A partial state or a derived nogood is shared if it makes a clause no longer than this.
    shared_state_length: usize = 3, 0..=12;
    /// The words of a long domain whose holes are passed on.
    shared_words: usize = 16, 1..=1024;

    // Branching.

    /// With more values than this, a domain is split rather than tried value by value.
    wide_domain: u32 = 128, 2..=1_000_000;
    /// The values of a wide domain that a fixed ordering may lose in a row before the domain is halved.
    split_patience: u32 = 16, 0..=100_000;
    /// Up to this many unfixed variables, dom/wdeg scans them all for each choice; beyond, it keeps a shortlist.
    scanned_vars: usize = 400, 0..=1_000_000;
    /// The constraints on a variable that weigh as much as one failure: degrees only break early ties.
    degrees_per_failure: f32 = 1024.0, 1.0..=1e6;
    /// What a defined variable keeps of its first weight, so that the first decisions go to the others.
    defined_weight: f32 = 0.01, 1e-6..=1.0;
    /// The most by which a seed raises a first weight, as a part of it.
    weight_noise: f32 = 0.125, 0.0..=10.0;
    /// The weight, in failures, for the variable of a decision that fails at once.
    blame_weight: f32 = 0.5, 0.0..=100.0;
    /// Each failure weighs this many times the one before, so that search follows where the trouble is now.
    failure_ageing: f32 = 1.0005, 1.0..=1.5;
    /// The longest failed branch that raises conflict degrees in NG-YIELDS. A longer one says too little of any pair.
    degree_nogood_size: usize = 32, 0..=255;

    // MAC, discrepancy search and enumeration.

    /// The conflicts of MAC's first run. Early runs mostly gather weights.
    mac_first_cutoff: u64 = 10, 1..=1_000_000;
    /// The factor by which each run is longer.
    mac_cutoff_growth: f64 = 1.1, 1.01..=10.0;
    /// One run in this many uses last-conflict reasoning; 1 is none. It finds a small hard core at once, but where
    /// there is none it makes the tree several times larger.
    last_conflict_period: u64 = 8, 1..=1000;
    /// One restart in this many forgets the phases, which would otherwise always lead back to where search was.
    phase_reset_period: u64 = 3, 1..=1000;
    /// The weight, in failures, for each variable of a conflict that a combination rule has avoided.
    avoided_conflict_weight: f32 = 0.5, 0.0..=100.0;
    /// The weight for the variable of a recorded state. States recur only if search keeps to the same variables.
    state_weight: f32 = 10.0, 0.0..=1000.0;
    /// The conflicts after which a search that does not restart pauses, to be resumed where it was.
    pause_conflicts: u64 = 5000, 1..=1_000_000;
    /// The conflicts without a solution after which an enumeration asks a search that restarts and learns.
    enumeration_patience: u64 = 1000, 0..=1_000_000;
    /// The same if clause learning was asked for by name. Asking it for each of many dense solutions would cost a whole
    /// branch each time.
    learning_enumeration_patience: u64 = 30, 0..=1_000_000;

    // Clause learning.

    /// The ticks after which a run pauses at its next restart; later, a 128th of all so far.
    cdcl_run_ticks: u64 = 100_000, 1..=100_000_000;
    /// The clauses learned before the first reduction of the store, and at least between any two.
    first_reduction: u64 = 2000, 1..=1_000_000;
    /// The clauses added to that interval, times the root of the number of reductions.
    reduction_growth: u64 = 600, 1..=100_000;
    /// The bytes of forgotten clauses at which search returns to the root to free them, without waiting for a restart.
    most_garbage: usize = 1 << 24, 0..=1 << 30;
    /// What past conflicts keep of their activity at each new one, in the focused mode.
    activity_decay: f32 = 0.95, 0.5..=1.0;
    /// Each conflict weighs this many times the one before, in the stable mode.
    stable_ageing: f32 = 1.02, 1.0..=1.5;
    /// The unit of the stable mode's Luby restarts.
    stable_luby_unit: u64 = 100, 1..=1_000_000;
    /// The least conflicts between two restarts of the focused mode.
    focused_min_run: u64 = 20, 1..=1000;
    /// The conflicts after which it restarts even if clauses are no worse than usual.
    focused_max_run: u64 = 1000, 1..=1_000_000;
    /// The factor by which recent glue must exceed the usual for a restart.
    restart_margin: f64 = 1.1, 1.0..=10.0;
    /// The conflicts over which recent glue is averaged.
    recent_glue_window: f64 = 32.0, 1.0..=1e4;
    /// The conflicts over which the usual glue is.
    usual_glue_window: f64 = 4096.0, 1.0..=1e7;
    /// The ticks of the first mode. Later ones share three times that by pairs, an eighth more at each switch.
    mode_interval: u64 = 300_000, 1..=1_000_000_000;
    /// How many times as long the focused mode lasts as the stable one at equal glue, since most time goes to proofs.
    focused_ratio: f64 = 2.0, 0.01..=100.0;
    /// Of two ways of branching, one gains this power of the factor by which its clauses span fewer levels.
    glue_exponent: i32 = 3, 0..=10;
    /// The most that it gains so, since glue can mislead.
    max_glue_advantage: f64 = 4.0, 1.0..=100.0;
    /// The ticks for subsuming and strengthening learned clauses, as a part of those of search.
    subsumption_part: f64 = 0.03, 0.0..=2.0;
    /// The same for vivifying them.
    vivification_part: f64 = 0.08, 0.0..=2.0;
    /// The same for probing literals at the root.
    failed_literal_part: f64 = 0.01, 0.0..=2.0;
    /// The clauses learned before the target phases are first dropped. The n-th interval is √n times as long.
    rephase_interval: u64 = 1000, 1..=1_000_000;

    // The linear relaxation.

    /// A variable with more values never has a column for each.
    most_lp_cases: u32 = 1024, 2..=100_000;
    /// A variable with more values is an amount: one big-M row serves it better than a column for each comparison.
    most_lp_order_values: u32 = 8, 2..=64;
    /// A table with more tuples, or an automaton with more transitions, is left out of the relaxation.
    most_lp_tuples: usize = 2000, 0..=1_000_000;
    /// The same for a constraint that would take more 0/1 columns than this.
    most_lp_literals: usize = 300_000, 0..=10_000_000;
    /// The ticks that the solve at a node may take, or half those of the first solve. The next goes on from there.
    lp_solve_ticks: u64 = 1_000_000, 1000..=100_000_000;
    /// The ticks after which a run with the relaxation pauses, or later a part of all its ticks.
    lp_run_ticks: u64 = 2_000_000, 1000..=1_000_000_000;
    /// The ticks that the rounds of cuts or a dive may take, beside twice those of the first solve.
    lp_patience: u64 = 15_000_000, 1..=1_000_000_000;
    /// The further solves at a node whose point propagation has cut off.
    lp_resolves: u32 = 2, 0..=10;
    /// The solves for which a row may stay slack before it leaves the simplex.
    row_patience: u32 = 30, 1..=10_000;
    /// The part of the columns that the root must have fixed for the program to be rebuilt without them.
    shrinking_share: f64 = 0.2, 0.01..=1.0;
    /// The ticks that one family of cuts may take in a round.
    cut_round_ticks: u64 = 1_000_000, 1..=10_000_000;
    /// The most rounds of cuts at the root.
    cut_rounds: u32 = 100, 0..=10_000;
    /// The rounds in a row that may hardly raise the bound before they stop.
    idle_cut_rounds: u32 = 4, 1..=100;
    /// A round hardly raises the bound if it adds less than this part of what cuts have gained.
    idle_cut_gain: f64 = 0.01, 0.0..=1.0;
    /// The most cuts that a round adds.
    cuts_per_round: usize = 100, 1..=10_000;
    /// A tableau row with more terms is not rounded, since a dense cut slows every pivot.
    longest_gomory_cut: usize = 1000, 0..=1_000_000;
    /// The terms that long cuts may have for each term of the model, before no more are sought.
    long_cut_share: f64 = 0.5, 0.0..=100.0;
    /// The part of the proof's ticks that cuts below the root may take.
    tree_cut_share: f64 = 0.1, 0.0..=1.0;
    /// The samples in each direction after which a pseudo-cost is trusted without a trial.
    reliable_samples: u32 = 4, 0..=100;
    /// The pivots of a trial of one branch.
    trial_pivots: u64 = 25, 1..=10_000;
    /// The ticks that such trials may take for each other tick.
    trial_share: f64 = 0.5, 0.0..=10.0;
    /// The dead ends after which the proof first starts afresh, to branch better near the root. They then quadruple.
    first_proof_length: u64 = 200, 1..=1_000_000_000;
    /// The ticks that dives get for each tick of the proof, while they find nothing.
    lp_dive_share: f64 = 0.15, 0.0..=10.0;
    /// How many times that they get besides, for each solution that they have lately found.
    lp_dive_reward: f64 = 1.5, 0.0..=100.0;
    /// The dead ends of a dive that rounds.
    lp_dive_budget: u64 = 10, 0..=10_000;
    /// The dead ends of a dive that keeps some truths and searches the rest.
    fixing_dive_budget: u64 = 100, 0..=10_000;
    /// The rounds of the feasibility pump.
    pump_rounds: u32 = 30, 0..=1000;

    // Optimisation.

    /// The conflicts that the opening greedy dive may take.
    dive_budget: u64 = 100, 1..=100_000;
    /// The conflicts that a probe below the best cost may take. It is a bet, and must be cheap to lose.
    objective_probe_budget: u64 = 200, 1..=100_000;
    /// The first budget of a probe above the bound. It grows by a quarter whenever it is not enough.
    bound_probe_budget: u64 = 100, 1..=100_000;
    /// The first budget of a search for a core, which grows likewise.
    core_budget: u64 = 100, 1..=100_000;
    /// The conflicts spent on each attempt to raise the bound of a core's sum at once.
    core_exhaustion_budget: u64 = 10, 0..=10_000;
    /// The most terms of one sum over a core. A larger core gets a tree of sums, whose parts clauses can speak of.
    core_fan_in: usize = 16, 2..=1 << 20;
    /// The ticks spent on making one core smaller.
    core_minimisation_ticks: u64 = 200_000, 0..=100_000_000;
    /// The conflicts spent on each of its members.
    core_minimisation_budget: u64 = 20, 0..=10_000;
    /// With more variables even a search without dead ends is costly, so propagation alone must tell.
    core_minimisation_vars: usize = 2000, 0..=10_000_000;

    // The search for schedules.

    /// Its gain while it improves. On what it can read, nothing else comes near it.
    schedule_gain: f64 = 8.0, 0.001..=100.0;
    /// The same without an objective, where a proof is as likely to be wanted as a schedule.
    deadline_search_gain: f64 = 0.25, 0.001..=100.0;
    /// That gain has halved after this many ticks without a better schedule, times the cube of the activities.
    project_patience: f64 = 100.0, 0.001..=1e6;
    /// The same for a shop, whose search comes to its end sooner.
    shop_patience: f64 = 5.0, 0.001..=1e6;
    /// The ticks of propagation for finding the modes of all activities. Where they cost more, tasks are not the point.
    mode_reading_ticks: u64 = 4_000_000, 0..=1 << 40;
    /// The ticks that it has besides for each choice of modes.
    mode_reading_ticks_per_choice: u64 = 20_000, 0..=1 << 30;
    /// The ticks of search between two proposals, for each that the first of them took.
    search_per_proposal: u64 = 4, 0..=1000;
    /// The conflicts in which search may complete a schedule.
    schedule_completion_budget: u64 = 50, 0..=10_000;
    /// The ticks for fitting a schedule to constraints that its search does not see.
    schedule_repair_ticks: u64 = 20_000_000, 0..=1 << 32;
    /// It retires once more schedules than this have been refused in a row.
    most_schedule_refusals: i32 = 8, 0..=100;
    /// The size of the first population of lists. Each later one is twice as large.
    first_list_population: usize = 24, 2..=500;
    /// A population is spent after this many futile children for each member, and as many as it had before.
    list_patience: usize = 100, 1..=10_000;
    /// The first number of elite schedules of a shop.
    first_elite: usize = 4, 2..=32;
    /// The moves without a better schedule that end a run of tabu search.
    tabu_patience: u64 = 10_000, 1..=1_000_000;
    /// An old order of two operations is tabu for this many moves, and up to twice as many.
    tabu_tenure: u64 = 10, 0..=1000;
    /// The same for an old mode.
    mode_tenure: u64 = 5, 0..=1000;
    /// The most operations that a move passes. Judging a block takes the square of this.
    longest_shift: usize = 40, 1..=10_000;

    // Routing.

    /// The most nodes of a routing problem that is recognised. Time and memory grow with their square.
    most_routed_nodes: usize = 2500, 0..=4096;
    /// The most nodes of a circuit that gets the Held–Karp bound.
    most_held_karp_nodes: usize = 500, 0..=2048;
    /// The gain of the local search of routes while it pays. Nothing else comes near it then.
    routing_gain: f64 = 24.0, 0.01..=100.0;
    /// The gain of branch and bound on one-trees.
    tour_bound_gain: f64 = 8.0, 0.01..=100.0;
    /// The ticks for each pair of nodes that the search of a tour may go without success before its gain falls.
    tour_patience: u64 = 300, 1..=10_000;
    /// The same for routes, whose annealing improves only towards the end of an epoch.
    routes_patience: u64 = 30_000, 1..=100_000;
    /// The ticks of local search for each tick of proposing its routes.
    route_search_per_proposal: u64 = 12, 0..=100;
    /// The conflicts in which to complete or repair proposed routes.
    route_repair_budget: u64 = 100, 1..=10_000;
    /// About how many stops one ruin removes.
    mean_ruined_stops: usize = 10, 1..=100;
    /// The most stops of one string that it removes.
    longest_ruined_string: usize = 10, 1..=100;
    /// The iterations for each stop in the first epoch of annealing.
    first_epoch_per_stop: u64 = 50, 1..=10_000;
    /// How much longer each epoch is than the last.
    epoch_growth: f64 = 2.0, 1.0..=10.0;
    /// The temperature at the start of an epoch, against what a poor choice of one arc costs.
    first_temperature: f64 = 2.0, 0.001..=100.0;
    /// The same at its end.
    last_temperature: f64 = 0.06, 0.001..=100.0;
    /// The part of the time that annealing should spend beyond the limits of each resource.
    infeasible_share: f64 = 0.2, 0.0..=0.9;

    // Neighbourhoods and warm starts.

    /// The conflicts of a neighbourhood just after an improvement. Many small searches beat a few large ones.
    neighbourhood_budget: u64 = 50, 1..=100_000;
    /// The searches without an improvement that earn each later one another conflict.
    neighbourhood_thrift: u64 = 4, 1..=10_000;
    /// The same for the walk, which has other ways out.
    walk_thrift: u64 = 32, 1..=10_000;
    /// The most such searches that count.
    max_stagnation: u64 = 4000, 0..=1_000_000;
    /// The values that propagation may refuse before no more are kept: the rest would hardly fit either.
    max_refusals: usize = 3, 1..=1000;
    /// The part of its variables that a neighbourhood sets free at first.
    first_freedom: f64 = 0.2, 0.0..=1.0;
    /// The least part, from which it can soon grow again.
    min_freedom: f64 = 1e-4, 1e-9..=0.5;
    /// The greatest part; more would be the whole problem.
    max_freedom: f64 = 0.95, 0.5..=1.0;
    /// The factor by which that part grows after a refutation, and shrinks after a search that did not finish.
    freedom_step: f64 = 1.1, 1.0..=2.0;
    /// The merit to which a kind of neighbourhood sinks without improvements, each of which adds 1.
    resting_merit: f64 = 0.2, 0.001..=10.0;
    /// The part of the way there that each of its searches takes it.
    merit_decay: f64 = 0.05, 0.0..=1.0;
    /// How much more often a neighbourhood that the model asks for is drawn than another of equal merit.
    reconstruction_weight: f64 = 8.0, 0.01..=1000.0;
    /// The least weight of each way of branching within a neighbourhood, as a part of all their gains.
    branching_exploration: f64 = 0.15, 0.0..=1.0;
    /// What those gains keep at each search.
    branching_decay: f64 = 0.98, 0.0..=1.0;
    /// A variable of at most this span is taken for a choice rather than a time or an amount.
    narrow_span: u64 = 64, 2..=1_000_000;
    /// A constraint on more variables says little about which of them are close.
    linking_scope: usize = 64, 2..=100_000;
    /// The constraints of each variable that a connected neighbourhood follows.
    followed_scopes: usize = 32, 1..=100_000;
    /// The neighbourhoods without a change of cost after which the walk steps uphill.
    walk_patience: u64 = 200, 0..=1_000_000;
    /// Its longest step uphill, as a part of the way that the best cost has come down.
    walk_climb: f64 = 0.05, 0.0..=0.25;
    /// The chance that it takes that step from the best solution, rather than from where it stands.
    walk_return_chance: f64 = 0.25, 0.0..=1.0;
    /// The conflicts of one attempt to complete a warm start.
    warm_start_budget: u64 = 1000, 1..=1_000_000;
    /// The attempts, each with fewer values. After those the values are only phases.
    warm_start_attempts: u32 = 16, 1..=10_000;

    // Subproblems.

    /// The steady gain of neighbourhoods that are solved as problems of their own.
    subproblem_gain: f64 = 0.4, 0.001..=100.0;
    /// What a relaxation that closes the whole gap adds to that. It then guides them well, and solves them fast.
    relaxed_subproblem_gain: f64 = 2.0, 0.0..=100.0;
    /// How much more often one is solved with a relaxation than without, where both have gained alike.
    relaxed_subproblem_odds: f64 = 1.0, 0.001..=1000.0;
    /// The ticks of one such search just after an improvement.
    subproblem_ticks: u64 = 1_000_000, 0..=100_000_000;
    /// The subproblems without a better solution that earn each later one as many again, up to 16 times.
    subproblem_thrift: f64 = 60.0, 1.0..=10_000.0;
    /// The subproblems without a lower cost after which solutions of equal cost are sought, and at twice that, worse ones.
    subproblem_patience: u64 = 20, 1..=10_000;
    /// How much worse those may be, as a part of the way from the best cost down to its bound.
    subproblem_climb: f64 = 0.05, 0.0..=1.0;
    /// The subproblems without a better solution after which the search starts afresh.
    subproblem_restart: u64 = 400, 1..=1_000_000;
    /// The solutions that are kept to be combined.
    pool_size: usize = 8, 1..=100;

    // Local search and decomposition.

    /// The ticks that a thread spends before these and the subproblems start.
    heuristic_delay: u64 = 8_000_000, 0..=1_000_000_000;
    /// The same for each occurrence in the model: a few times what setting one of them up takes.
    heuristic_delay_per_occurrence: u64 = 200, 0..=10_000;
    /// What a fresh result adds to the gain of any of them.
    heuristic_result_gain: f64 = 4.0, 0.0..=100.0;
    /// The steady gain of local search at first.
    local_search_gain: f64 = 0.25, 0.001..=100.0;
    /// That of a decomposition. Where there is one, it seldom fails to pay.
    decomposition_gain: f64 = 1.0, 0.001..=100.0;
    /// The ticks without a result after which either has half of that.
    heuristic_half_life: f64 = 20_000_000.0, 1.0..=1e12;
    /// The conflicts in which search may complete a proposal.
    proposal_budget: u64 = 100, 0..=10_000;
    /// The ticks without progress after which local search first changes its style. Later it waits longer.
    local_patience: u64 = 4_000_000, 1..=1_000_000_000;
    /// The moves that one step weighs.
    local_moves: usize = 50, 1..=10_000;
    /// The same for each further link of a chain.
    local_chain_moves: usize = 10, 1..=10_000;
    /// The values that it tries for a variable that has to leave its own.
    local_values: usize = 16, 1..=10_000;
    /// A model of more terms, once its globals are spelled as sums, takes too long to set up for either.
    most_sum_terms: usize = 1_000_000, 0..=1 << 26;
    /// The most ticks for the first diagrams of all blocks together.
    decomposition_ticks: u64 = 100_000_000, 0..=1 << 32;
    /// The most arcs of one block's diagram. Sums that would need more are left to its search.
    most_diagram_arcs: usize = 300_000, 0..=1 << 22;
    /// So is a sum of which a layer would have to tell more totals apart. A multiplier guides the search for it well enough.
    most_compiled_breadth: usize = 40, 0..=10_000;
    /// That search may take this many times as long as finding the distances in the diagram.
    side_search_effort: u64 = 12, 0..=1000;
    /// The ticks for each arc that it may waste before another sum is compiled.
    refinement_patience: u64 = 10, 0..=10_000;
    /// The sweeps over all blocks in the first cycle of stiffening.
    first_cycle_sweeps: f64 = 30.0, 1.0..=10_000.0;
    /// The factor by which each later cycle is longer.
    cycle_growth: f64 = 1.15, 1.0..=4.0;
    /// The stiffness of the links around which a cycle starts, against a small difference in cost.
    first_stiffness: f64 = 0.12, 0.001..=100.0;
    /// The stiffness at which it ends, against the largest difference in cost.
    last_stiffness: f64 = 0.04, 0.001..=100.0;
    /// What a sweep adds to a multiplier for a typical term of excess, against the stiffness.
    multiplier_step: f64 = 0.9, 0.0..=10.0;
    /// The most noise in the price of a value, against the stiffness.
    price_noise: f64 = 0.15, 0.0..=10.0;
}

/// One line of the table, as text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub name: &'static str,
    pub value: String,
    pub range: [String; 2],
    pub reason: &'static str,
}

impl Row {
    fn new<T: fmt::Display>(name: &'static str, value: T, range: RangeInclusive<T>, reason: &'static str) -> Self {
        let range = [range.start().to_string(), range.end().to_string()];
        Self { name, value: value.to_string(), range, reason: reason.trim() }
    }
}

fn parse<T: FromStr + PartialOrd + fmt::Display>(name: &str, text: &str, range: RangeInclusive<T>) -> Result<T, Error> {
    text.parse().ok().filter(|value| range.contains(value)).ok_or_else(|| {
        Error::usage(format_args!("`{name}` takes a value from {} to {}, not `{text}`", range.start(), range.end()))
    })
}

/// Shows only what differs from the defaults.
impl fmt::Debug for Tuning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let changed = self.rows().into_iter().zip(Self::default().rows()).filter(|(row, default)| row != default);
        f.debug_map().entries(changed.map(|(row, _)| (row.name, row.value))).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_default_lies_in_its_range() {
        let mut tuning = Tuning::default();
        for row in Tuning::default().rows() {
            row.range.iter().chain([&row.value]).for_each(|text| tuning.set(row.name, text).unwrap());
        }
        assert_eq!(tuning, Tuning::default());
    }

    #[test]
    fn a_bad_name_or_value_changes_nothing() {
        let mut tuning = Tuning::default();
        tuning.set("first_reduction", "7").unwrap();
        for (name, text) in [("first_reduction", "0"), ("first_reduction", "1.5"), ("first", "7")] {
            assert!(tuning.set(name, text).unwrap_err().to_string().contains(name));
        }
        assert_eq!(format!("{tuning:?}"), r#"{"first_reduction": "7"}"#);
    }
}
