use impasse::{Options, Outcome, Solver, Status};
use impasse_formats::model::Model;

use super::*;

fn solver(model: Model) -> Solver {
    model.validate().unwrap();
    Solver::new(&impasse::unstable::model_of(model)).options(Options::new().threads(1))
}

fn solve(model: Model) -> Outcome {
    solver(model).solve().unwrap()
}

#[test]
fn a_binary_constraint_forbids_as_many_pairs_as_asked() {
    assert_eq!(random_binary(30, 25, 44, 531, 0).constraint_count(), 44);
    assert_eq!(solver(random_binary(2, 5, 1, 18, 3)).count().unwrap().count, 7);
}

#[test]
fn a_latin_square_can_be_completed() {
    assert_eq!(solve(latin_square(12, 0, 1)).status, Status::Satisfiable);
    assert_eq!(solver(latin_square(4, 16, 1)).count().unwrap().count, 576);
}

#[test]
fn a_job_shop_has_a_deadline_or_a_makespan() {
    assert_eq!(solve(job_shop(4, 4, None, 2)).status, Status::Optimum);
    assert_eq!(solve(job_shop(4, 4, Some(300), 2)).status, Status::Satisfiable);
}

macro_rules! end_as_expected {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            cases::$name().run();
        }
    )*};
}

with_cases!(end_as_expected);
