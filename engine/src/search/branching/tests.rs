//! What the modeller says about search is followed, and never changes an answer.

use std::ops::ControlFlow;

use impasse_formats::model::{
    Branch, Constraint, Model, Op, Priority, Reconstruction, RestartPolicy, RestartSequence, Stage, Term, ValueChoice,
    VarChoice,
};

use crate::testing::{Sample, check_search, random_cover, random_network, solutions, with_tiny_limits};
use crate::{Options, Outcome, Search, Solver, Status, ValueOrder, VarOrder};

const SEARCHES: [Search; 3] = [Search::Auto, Search::Mac, Search::Cdcl];
const VAR_CHOICES: [VarChoice; 10] = {
    use VarChoice::*;
    [
        Free,
        InputOrder,
        SmallestDomain,
        LargestDomain,
        SmallestValue,
        LargestValue,
        Occurrence,
        MostConstrained,
        MaxRegret,
        DomWdeg,
    ]
};
const VALUE_CHOICES: [ValueChoice; 8] = {
    use ValueChoice::*;
    [Free, Min, Max, Middle, Median, Random, Split, ReverseSplit]
};
const SEQUENCES: [RestartSequence; 5] = {
    use RestartSequence::*;
    [Never, Constant, Linear, Geometric, Luby]
};

fn solver(model: &Model, options: Options) -> Solver {
    Solver::new(&crate::Model::from_flat(model.clone())).options(options.threads(1))
}

fn first(model: &Model, options: Options) -> Vec<i64> {
    let mut first = None;
    let solver = solver(model, options);
    let keep = |solution: &crate::Solution| {
        first = Some(solution.values.clone());
        ControlFlow::Break(())
    };
    let outcome = if model.objective().is_some() { solver.for_each(keep) } else { solver.solve() };
    first.or(outcome.unwrap().solution.map(|solution| solution.values)).unwrap()
}

fn vars_of(sample: &Sample) -> Vec<Term> {
    sample.builder.model().vars().map(Term::from).collect()
}

fn stage(sample: &mut Sample, list: &[Term], value_choice: ValueChoice) {
    sample.builder.stage(Stage { list, var_choice: VarChoice::InputOrder, value_choice });
}

/// Adds annotations of every kind, at random.
fn annotate(sample: &mut Sample) {
    let vars = vars_of(sample);
    for list in vars.chunks(2).take(3) {
        let (var_choice, value_choice) = (sample.pick(&VAR_CHOICES), sample.pick(&VALUE_CHOICES));
        sample.builder.stage(Stage { list, var_choice, value_choice });
    }
    for parts in [[0..1, 1..2], [0..2, 2..3]] {
        let branches = parts.map(|stages| Branch { selector: sample.pick(&vars), stages }).into();
        let var_choice = sample.pick(&VAR_CHOICES);
        sample.builder.priority(&Priority { var_choice, branches });
    }
    for _ in 0..sample.rng.usize(..8) {
        let (var, value) = (sample.pick(&vars), sample.rng.i64(-2..4));
        sample.builder.warm_start(var, value);
        let defined = sample.pick(&vars);
        sample.builder.set_defined(defined.as_var().unwrap());
    }
    let (sequence, percentage) = (sample.pick(&SEQUENCES), sample.rng.u32(..=100));
    sample.builder.set_restart_policy(RestartPolicy { sequence, scale: 1, base: 1.0 });
    sample.builder.reconstruction(Reconstruction { list: &vars[1..], percentage, initial: &[] });
}

#[test]
fn no_annotation_changes_an_answer() {
    for seed in 0..300 {
        let mut sample = if seed % 4 == 0 { random_cover(seed, 10) } else { random_network(seed) };
        if seed % 4 == 1 {
            sample.add_objective();
        }
        annotate(&mut sample);
        let options = Options::new().search(SEARCHES[seed as usize % 3]).free_search(seed % 5 == 0);
        let mut options = with_tiny_limits(options.threads([1, 1, 1, 1, 1, 2, 6][seed as usize % 7]));
        (options.tuning.wide_domain, options.tuning.split_patience) = (sample.pick(&[2, 128]), sample.rng.u32(..3));
        check_search(&sample.finish(), &options, &format!("seed {seed}"));
    }
}

#[test]
fn solutions_come_in_the_order_of_the_annotation() {
    for seed in (0..120).filter(|seed| seed % 5 != 4) {
        let mut sample = random_network(seed);
        let (vars, is_descending) = (vars_of(&sample), seed % 2 == 1);
        stage(&mut sample, &vars, if is_descending { ValueChoice::Max } else { ValueChoice::Min });
        let mut options = with_tiny_limits(Options::new().search(SEARCHES[seed as usize % 3]));
        (options.tuning.wide_domain, options.tuning.split_patience) = (sample.pick(&[2, 128]), sample.rng.u32(..3));
        let model = sample.finish();
        let (mut expected, mut found) = (solutions(&model), Vec::new());
        if is_descending {
            expected.reverse();
        }
        let keep = |solution: &crate::Solution| {
            found.push(solution.values.clone());
            ControlFlow::Continue(())
        };
        solver(&model, options.clone()).for_each(keep).unwrap();
        assert_eq!(found, expected, "seed {seed}");
        let best = solver(&model, options).solve().unwrap().solution;
        assert_eq!(best.map(|solution| solution.values).as_ref(), expected.first(), "seed {seed}");
    }
}

#[test]
fn a_priority_takes_the_preferred_branch_and_finishes_it() {
    let mut sample = Sample::new(0);
    let vars = [(); 4].map(|()| sample.var_of(0..4));
    sample.post(Constraint::AllDifferent { list: &vars, except: &[] });
    vars.chunks(2).for_each(|list| stage(&mut sample, list, ValueChoice::Min));
    // The second selector is the smaller only until the first variable of its branch is fixed.
    let (late, early) = (sample.int(5), sample.var_of([0, 9]));
    let (zero, nine) = (sample.int(0), sample.int(9));
    let sides = [sample.builder.call(Op::Eq, &[vars[2], zero]), sample.builder.call(Op::Eq, &[early, nine])];
    sample.post_call(Op::Imp, &sides);
    let branches = vec![Branch { selector: late, stages: 0..1 }, Branch { selector: early, stages: 1..2 }];
    sample.builder.priority(&Priority { var_choice: VarChoice::SmallestValue, branches });
    let model = sample.finish();
    for search in SEARCHES {
        assert_eq!(first(&model, Options::new().search(search)), [2, 3, 0, 1, 9], "{search}");
    }
}

#[test]
fn a_feasible_warm_start_is_the_first_solution() {
    for seed in 0..36 {
        let mut sample = if seed % 2 == 0 { random_cover(seed, 9) } else { random_network(seed) };
        let Some(start) = sample.rng.choice(solutions(sample.builder.model())) else { continue };
        vars_of(&sample).into_iter().zip(&start).for_each(|(var, &value)| sample.builder.warm_start(var, value));
        let options = Options::new().search(SEARCHES[seed as usize % 3]).presolve(false);
        assert_eq!(first(&sample.finish(), options), start, "seed {seed}");
    }
}

#[test]
fn an_infeasible_warm_start_keeps_what_it_can() {
    let mut sample = Sample::new(0);
    let vars = [(); 5].map(|()| sample.var_of(0..9));
    sample.post(Constraint::AllDifferent { list: &vars, except: &[] });
    vars.into_iter().zip([7, 7, 4, 99, 5]).for_each(|(var, value)| sample.builder.warm_start(var, value));
    let values = first(&sample.finish(), Options::new());
    assert_eq!([values[0], values[2], values[4]], [7, 4, 5]);
}

#[test]
fn first_decisions_avoid_defined_variables() {
    for (defined, expected) in [(0, [5, 0]), (1, [0, 5])] {
        let mut sample = Sample::new(0);
        let vars = [(); 2].map(|()| sample.var_of(0..6));
        let (sum, five) = (sample.builder.call(Op::Add, &vars), sample.int(5));
        sample.post_call(Op::Eq, &[sum, five]);
        sample.builder.set_defined(vars[defined].as_var().unwrap());
        assert_eq!(first(&sample.finish(), Options::new().presolve(false)), expected);
    }
}

#[test]
fn annotated_restarts_are_followed_unless_search_is_free() {
    let restarts = |sequence, is_free| {
        let mut sample = Sample::new(0);
        let pigeons = [(); 6].map(|()| sample.var_of(0..5));
        (0..6).for_each(|a| (0..a).for_each(|b| sample.post_call(Op::Ne, &[pigeons[a], pigeons[b]])));
        stage(&mut sample, &pigeons, ValueChoice::Min);
        sample.builder.set_restart_policy(RestartPolicy { sequence, scale: 2, base: 1.0 });
        let options = Options::new().search(Search::Mac).presolve(false).free_search(is_free);
        solver(&sample.finish(), options).solve().unwrap().statistics.restarts
    };
    let [never, linear, constant] = [RestartSequence::Never, RestartSequence::Linear, RestartSequence::Constant];
    assert!(restarts(never, false) == 0 && restarts(never, true) > 0);
    assert!(0 < restarts(linear, false) && restarts(linear, false) < restarts(constant, false));
}

/// A wide variable that must lie just above one of three far points, which its bounds do not show.
fn needles(value_choice: Option<ValueChoice>) -> Model {
    let mut sample = Sample::new(0);
    let (wide, far) = (sample.interval(-1 << 30, 1 << 30), [5, 900_000_000, -800_000_000]);
    let near = far.map(|point| {
        let set = sample.constants(&[point, point + 4]);
        let sides = [sample.builder.call(Op::Ge, &[wide, set[0]]), sample.builder.call(Op::Le, &[wide, set[1]])];
        sample.builder.call(Op::And, &sides)
    });
    sample.post_call(Op::Or, &near);
    value_choice.into_iter().for_each(|choice| stage(&mut sample, &[wide], choice));
    sample.finish()
}

#[test]
fn no_ordering_walks_a_wide_domain() {
    let annotated = VALUE_CHOICES.iter().map(|&choice| (needles(Some(choice)), Options::new()));
    let orders = [ValueOrder::Min, ValueOrder::Max, ValueOrder::Random];
    let fixed = orders.map(|order| (needles(None), Options::new().var_order(VarOrder::Input).value_order(order)));
    for (model, options) in annotated.chain(fixed) {
        for search in SEARCHES {
            let solver = solver(&model, options.clone().search(search).presolve(false).conflict_limit(5000));
            let Outcome { count, complete, .. } = solver.count().unwrap();
            assert_eq!(
                (solver.solve().unwrap().status, count, complete),
                (Status::Satisfiable, 15, true),
                "{solver:?}"
            );
        }
    }
}

#[test]
fn enumerating_a_wide_domain_takes_a_few_nodes_a_solution() {
    let mut sample = Sample::new(0);
    let operands = [sample.interval(1, 14_000), sample.var_of([4, 7])];
    let (remainder, zero) = (sample.builder.call(Op::Mod, &operands), sample.int(0));
    sample.post_call(Op::Eq, &[remainder, zero]);
    let model = sample.finish();
    for search in SEARCHES {
        let outcome = solver(&model, Options::new().search(search)).count().unwrap();
        assert_eq!(outcome.count, 5500);
        assert!(outcome.statistics.nodes < 10 * outcome.count, "{search}: {:?}", outcome.statistics);
    }
}
