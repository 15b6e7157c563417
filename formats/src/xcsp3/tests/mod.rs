//! Each form is read, then held against its meaning on every assignment of a few small variables.

mod constraints;
mod logic;
pub(crate) mod refusals;
mod sizes;
mod spellings;
mod structure;

use crate::model::Model;
use crate::{Document, Error, Limits, load_bytes};

pub(crate) fn read(bytes: impl Into<Vec<u8>>) -> Result<Model, Error> {
    match load_bytes(bytes, &Limits::default())? {
        Document::Model(model) => Ok(model),
        _ => panic!("not a model"),
    }
}

/// Every assignment of the variables of `model`.
pub(crate) fn assignments(model: &Model) -> Vec<Vec<i64>> {
    model.vars().fold(vec![Vec::new()], |prefixes, var| {
        let values = model.domain(var).values();
        prefixes.iter().flat_map(|prefix| values.clone().map(move |value| [prefix, &[value][..]].concat())).collect()
    })
}

/// Checks that the solutions of `text` are exactly the assignments that `meaning` accepts, and that this is no truism.
#[track_caller]
pub(crate) fn assert_solutions<const N: usize>(text: &str, meaning: impl Fn([i64; N]) -> bool) {
    let model = read(text).unwrap_or_else(|error| panic!("{error} in {text}"));
    let mut outcomes = [false; 2];
    for values in assignments(&model) {
        let expected = meaning(values[..].try_into().unwrap());
        assert_eq!(model.is_solution(&values), expected, "{values:?} in {text}");
        outcomes[usize::from(expected)] = true;
    }
    assert_eq!(outcomes, [true; 2], "{text}");
}

/// An instance with `variables` on line 2, and `rest` from line 3 on.
fn instance(variables: &str, rest: &str) -> String {
    format!("<instance format='XCSP3' type='CSP'>\n<variables>{variables}</variables>\n{rest}</instance>")
}

/// `x[0]` to `x[3]` in 0..3, then `y` in -1..3.
const VARIABLES: &str = "<array id='x' size='[4]'> 0..3 </array> <var id='y'> -1..3 </var>";

/// An instance on [`VARIABLES`] whose `constraints` start at line 4, column 1.
fn with_constraints(constraints: &str) -> String {
    instance(VARIABLES, &format!("<constraints>\n{constraints}</constraints>"))
}

#[track_caller]
fn assert_means(constraints: &str, meaning: impl Fn([i64; 5]) -> bool) {
    assert_solutions(&with_constraints(constraints), meaning);
}

fn count_solutions(model: &Model) -> usize {
    assignments(model).iter().filter(|values| model.is_solution(values)).count()
}

#[test]
fn the_samples_have_the_answers_that_they_state() {
    let queens = read(include_str!("../../../samples/queens.xml")).unwrap();
    assert!(queens.is_solution(&[0, 4, 7, 5, 2, 6, 1, 3]));
    assert!(!queens.is_solution(&[0, 4, 7, 5, 2, 6, 3, 1]));
    assert_eq!(count_solutions(&read(include_str!("../../../samples/meetings.xml")).unwrap()), 0);
    assert_eq!(count_solutions(&read(include_str!("../../../samples/colouring-xcsp2.xml")).unwrap()), 3);
    let knapsack = read(include_str!("../../../samples/knapsack.xml")).unwrap();
    let loads = assignments(&knapsack).into_iter().filter(|values| knapsack.is_solution(values));
    assert_eq!(loads.filter_map(|values| knapsack.cost(&values)).max(), Some(28));
}
