//! Cores against brute force: each has no solution, and has one without any of its constraints.

use impasse_formats::model::{Builder, Condition, Constraint, Model, Objective, Op, Sense, Term};

use crate::testing::{Sample, brute_force, random_network, solutions};
use crate::{Explanation, Options, Solver, Status};

fn explain(model: &Model, options: Options) -> Explanation {
    Solver::new(&crate::Model::from_flat(model.clone())).options(options.threads(1)).explain().unwrap()
}

fn indices(explanation: &Explanation) -> Vec<usize> {
    explanation.constraints().iter().map(|culprit| culprit.index).collect()
}

/// Whether the constraints `kept` leave a solution, and one that beats `optimum` if that is given.
fn is_beaten(model: &Model, kept: &[usize], optimum: Option<i64>) -> bool {
    let mut builder = Builder::resume(model.clone());
    builder.retain_constraints(|index| kept.contains(&index));
    let (solutions, best) = brute_force(&builder.finish().unwrap());
    !solutions.is_empty() && (optimum.is_none() || best != optimum)
}

/// Random inequalities and disequalities, and sometimes a table, on five small variables.
fn crowded_network(seed: u64) -> Sample {
    let mut sample = Sample::new(seed);
    let mut vars = sample.vars(5, 0, 3);
    for _ in 0..sample.rng.usize(4..16) {
        sample.rng.shuffle(&mut vars);
        let (op, constant) = (sample.pick(&[Op::Ne, Op::Ne, Op::Ne, Op::Le, Op::Lt, Op::Eq]), sample.ints(1, 0, 3)[0]);
        match sample.rng.u8(..8) {
            0 => sample.post(Constraint::AllDifferent { list: &vars[..3], except: &[] }),
            1 | 2 => {
                let cells = sample.ints(20, 0, 3);
                let (table, supports) = (sample.builder.table(2, &cells), sample.rng.bool());
                sample.post(Constraint::Extension { list: &vars[..2], table, supports });
            }
            kind => {
                let predicate = sample.builder.call(op, &[vars[0], if kind == 3 { constant } else { vars[1] }]);
                sample.post(Constraint::Intension { predicate });
            }
        }
    }
    sample
}

/// Clauses in every spelling that takes a selector, so many that minimising them goes on to use selectors.
fn dense_formula(seed: u64) -> Sample {
    let mut sample = Sample::new(seed);
    let mut vars: Vec<Term> = (0..8).map(|_| sample.var_of(0..2)).collect();
    for _ in 0..50 {
        sample.rng.shuffle(&mut vars);
        let (list, row, split) = (&vars[..3], sample.ints(3, 0, 1), sample.rng.usize(..=3));
        match sample.rng.u8(..4) {
            0 => sample.post(Constraint::Clause { positive: &list[..split], negative: &list[split..] }),
            1 => {
                let coefficients = [1, 2, 4].map(|weight| sample.int(weight));
                let condition = Condition { op: Op::Ne, operand: sample.ints(1, 0, 7)[0] };
                sample.post(Constraint::Sum { list, coefficients: &coefficients, condition });
            }
            2 => {
                let table = sample.builder.table(3, &row);
                sample.post(Constraint::Extension { list, table, supports: false });
            }
            _ => {
                let any = Term::ANY;
                let table = sample.builder.table(3, &[row[0], any, any, any, row[1], any, any, any, row[2]]);
                sample.post(Constraint::Extension { list, table, supports: true });
            }
        }
    }
    sample
}

#[test]
fn dropping_any_one_constraint_of_a_core_makes_it_satisfiable() {
    let mut seen = Vec::new();
    for seed in 0..300 {
        let mut sample = if seed < 260 { crowded_network(seed) } else { dense_formula(seed) };
        if seed % 2 == 0 {
            sample.add_objective();
        }
        let model = sample.finish();
        let (all, optimum) = brute_force(&model);
        let explanation = explain(&model, Options::new().presolve(seed % 3 > 0));
        let core = indices(&explanation);
        seen.push(explanation.status());
        if !all.is_empty() && optimum.is_none() {
            assert!(explanation.status() == Status::Satisfiable && core.is_empty(), "seed {seed}");
            assert!(explanation.core().unwrap().is_none());
            continue;
        }
        assert!(explanation.is_minimal() && explanation.objective() == optimum, "seed {seed}");
        assert!(!is_beaten(&model, &core, optimum), "seed {seed}");
        assert!(solutions(explanation.core().unwrap().unwrap().flat()).is_empty(), "seed {seed}");
        for dropped in 0..core.len() {
            assert!(is_beaten(&model, &[&core[..dropped], &core[dropped + 1..]].concat(), optimum), "seed {seed}");
        }
    }
    assert!([Status::Satisfiable, Status::Unsatisfiable, Status::Optimum].iter().all(|status| seen.contains(status)));
}

/// Five pigeons in four holes, after the constraints of a random network that has solutions.
fn hidden_pigeons() -> (Model, Vec<usize>) {
    let is_satisfiable = |seed: &u64| !solutions(&random_network(*seed).finish()).is_empty();
    let mut sample = random_network((0..).find(is_satisfiable).unwrap());
    let first = sample.builder.model().constraint_count();
    let pigeons: Vec<Term> = (0..5).map(|_| sample.var_of(0..4)).collect();
    for (index, &pigeon) in pigeons.iter().enumerate() {
        for &other in &pigeons[..index] {
            let (predicate, label) = (sample.builder.call(Op::Ne, &[other, pigeon]), sample.builder.label("apart"));
            sample.builder.post(Constraint::Intension { predicate }, 7, label);
        }
    }
    (sample.finish(), (first..first + 10).collect())
}

#[test]
fn a_limit_leaves_a_core_that_may_not_be_minimal() {
    let (model, pigeons) = hidden_pigeons();
    let mut stages = Vec::new();
    for limit in (0..12).map(|power| 1 << power) {
        let explanation = explain(&model, Options::new().presolve(false).conflict_limit(limit));
        let core = indices(&explanation);
        match (explanation.status(), explanation.is_minimal()) {
            (Status::Unknown, is_minimal) => assert!(core.is_empty() && !is_minimal),
            (_, false) => assert!(pigeons.iter().all(|index| core.contains(index))),
            (_, true) => assert_eq!(core, pigeons),
        }
        stages.push((explanation.status(), explanation.is_minimal()));
    }
    stages.dedup();
    assert_eq!(stages, [(Status::Unknown, false), (Status::Unsatisfiable, false), (Status::Unsatisfiable, true)]);
}

#[test]
fn a_culprit_is_named_as_the_user_wrote_it() {
    let culprit = explain(&hidden_pigeons().0, Options::new()).constraints().remove(0);
    assert_eq!((culprit.kind, culprit.label.as_deref(), culprit.line), ("intension", Some("apart"), Some(7)));
    assert_eq!(culprit.variables.len(), 2);
}

#[test]
fn an_objective_that_must_be_defined_takes_part() {
    let mut sample = Sample::new(0);
    let (x, y, zero) = (sample.var_of(0..3), sample.var_of(0..3), sample.int(0));
    for operands in [[x, zero], [y, zero]] {
        let predicate = sample.builder.call(Op::Le, &operands);
        sample.post(Constraint::Intension { predicate });
    }
    let term = sample.builder.call(Op::Div, &[x, y]);
    sample.builder.set_objective(Some(Objective { sense: Sense::Minimise, term }));
    let explanation = explain(&sample.finish(), Options::new());
    assert_eq!((explanation.status(), indices(&explanation)), (Status::Unsatisfiable, vec![1]));
}

#[test]
fn a_constraint_that_keeps_values_in_range_stays_in_the_core() {
    let mut builder = crate::ModelBuilder::new();
    let [x, y, z] = ["x", "y", "z"].map(|name| builder.var(name, 0..=1 << 61));
    for condition in [x.le(5), y.le(5), z.ge(1), (x * y).equals(29)] {
        builder.post(condition);
    }
    let explanation = Solver::new(&builder.build().unwrap()).explain().unwrap();
    assert_eq!((explanation.status(), indices(&explanation)), (Status::Unsatisfiable, vec![0, 1, 3]));
}
