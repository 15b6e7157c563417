//! The steps of a random walk through an engine's search tree.

use impasse_formats::model::{Model, VarId};

use crate::load::{Keep, Problem, load};
use crate::presolve::model::Coding;
use crate::propagate::{Engine, Watchdog};
use crate::state::{Domains, Fact, Mode, Var};

/// The problem of the case `seed`, mostly presolved, and the text that a failed assertion shows of it.
pub fn load_case(model: &Model, seed: u64) -> (Problem, String) {
    let context = format!("seed {seed}:\n{}", impasse_formats::writer::to_xcsp3(model).unwrap_or_default());
    let mut options = crate::Options::new().presolve(seed % 4 != 3);
    if seed % 3 == 1 {
        // What is meant for wide domains then runs on those that brute force can judge.
        (options.tuning.shortcut_patience, options.tuning.shortcut_gain, options.tuning.congruence_span) = (1, 1, 1);
    }
    if seed % 5 >= 3 {
        // And what is meant for large schedules.
        (options.tuning.most_ordered_pairs, options.tuning.least_graph_arcs) = (0, 0);
    } else if seed % 5 == 2 {
        (options.tuning.not_last_reasoning, options.tuning.least_graph_arcs) = (2, 0);
    }
    let problem = load(model, &options, Keep::CountedVariables, &Watchdog::default());
    (problem.unwrap_or_else(|error| panic!("{error}, {context}")).unwrap(), context)
}

/// The fact that one of the user's variables takes `value`, which is in its domain. It says nothing of a variable that
/// presolve has settled.
pub fn takes(problem: &Problem, var: VarId, value: i64) -> Fact {
    problem.postsolve.coded(var).map_or(Fact::TRUE, |coded| match coded.coding {
        Coding::Identity => coded.code.is(value),
        Coding::Ranks(list) => {
            coded.code.is(problem.postsolve.ranks[list as usize].partition_point(|&other| other < value) as i64)
        }
    })
}

pub fn all_vars(domains: &Domains) -> impl Iterator<Item = Var> + use<> {
    (0..domains.var_count() as u32).map(Var)
}

/// The value of each variable, once all are fixed.
pub fn assignment(domains: &Domains) -> Vec<i64> {
    all_vars(domains).map(|var| domains.min(var)).collect()
}

/// The values that an assignment of the engine's variables gives to the model's.
pub fn decoded(problem: &Problem, assignment: &[i64]) -> Vec<i64> {
    let mut values = Vec::new();
    problem.decode(|var| assignment[var.index()], &mut values);
    values
}

/// Opens a level on which `facts` hold, and says whether propagation accepts them.
pub fn descend<M: Mode>(engine: &mut Engine<M>, facts: &[Fact]) -> bool {
    engine.push_level();
    facts.iter().all(|&fact| engine.decide(fact).is_ok()) && engine.propagate().is_ok()
}

pub fn random_value(var: Var, domains: &Domains, rng: &mut fastrand::Rng) -> i64 {
    domains.first_from(var, rng.i64(domains.min(var)..=domains.max(var))).expect("the maximum is a value")
}

/// An assignment, a bound and a removal, each of which splits the domain of the same random variable.
pub fn random_splits(domains: &Domains, rng: &mut fastrand::Rng) -> Option<[Fact; 3]> {
    let open: Vec<Var> = all_vars(domains).filter(|&var| !domains.is_fixed(var)).collect();
    let var = rng.choice(open)?;
    let value = random_value(var, domains, rng);
    let is_upper = value == domains.min(var) || (value < domains.max(var) && rng.bool());
    Some([var.is(value), if is_upper { var.at_most(value) } else { var.at_least(value) }, var.is_not(value)])
}
