//! Each predicate against its definition in the FlatZinc specification, and the reader against bad input.

use super::{is_flatzinc, read};
use crate::input::Limits;
use crate::model::specimen::for_each_solution;
use crate::model::*;
use crate::solution::flatzinc::block;
use crate::{Error, ErrorKind};

pub(super) fn parse(text: &str) -> Result<Model, Error> {
    read(text, &Limits::default()).inspect(|model| model.validate().unwrap())
}

const VARIABLES: &str = "var -2..2: x; var -2..2: y; var -2..2: z; var bool: a; var bool: b; var bool: r;\n";

/// Asserts that `call` holds exactly when `definition` does, for the integers `x y z` and the Booleans `a b r`.
fn assert_means(call: &str, definition: impl Fn([i64; 3], [bool; 3]) -> bool) {
    let model = parse(&format!("{VARIABLES}constraint {call}; solve satisfy;")).unwrap();
    for_each_solution(&parse(&format!("{VARIABLES}solve satisfy;")).unwrap(), |v| {
        let expected = definition([v[0], v[1], v[2]], [v[3] == 1, v[4] == 1, v[5] == 1]);
        assert_eq!(model.is_solution(v), expected, "{call} on {v:?}");
    });
}

type Definition = fn([i64; 3], [bool; 3]) -> bool;

#[test]
fn relations_hold_plain_reified_and_half_reified() {
    let relations: &[(&str, &str, Definition)] = &[
        ("int_eq", "x, y", |[x, y, _], _| x == y),
        ("int_ne", "x, 1", |[x, ..], _| x != 1),
        ("int_le", "x, y", |[x, y, _], _| x <= y),
        ("int_lt", "x, y", |[x, y, _], _| x < y),
        ("int_lin_eq", "[2, 1, -3], [x, y, z], 1", |[x, y, z], _| 2 * x + y - 3 * z == 1),
        ("int_lin_ne", "[1, -1], [x, y], 0", |[x, y, _], _| x != y),
        ("int_lin_le", "[-1, 1], [x, y], -1", |[x, y, _], _| y < x),
        ("int_lin_le", "[], [], -1", |_, _| false),
        ("bool_lin_eq", "[1, -2], [a, b], x", |[x, ..], [a, b, _]| i64::from(a) - 2 * i64::from(b) == x),
        ("bool_lin_le", "[2, 1], [a, b], 2", |_, [a, b, _]| !(a && b)),
        ("bool_eq", "a, b", |_, [a, b, _]| a == b),
        ("bool_le", "a, b", |_, [a, b, _]| a <= b),
        ("bool_lt", "a, b", |_, [a, b, _]| !a && b),
        ("bool_not", "a, b", |_, [a, b, _]| a != b),
        ("bool_xor", "a, b", |_, [a, b, _]| a != b),
        ("bool_and", "a, b", |_, [a, b, _]| a && b),
        ("bool_or", "a, b", |_, [a, b, _]| a || b),
        ("bool_clause", "[a, false], [b]", |_, [a, b, _]| a || !b),
        ("array_bool_and", "[a, b, true]", |_, [a, b, _]| a && b),
        ("array_bool_or", "[]", |_, _| false),
        ("array_bool_xor", "[a, b, true]", |_, [a, b, _]| a == b),
        ("set_in", "x, {-2, 0, 1}", |[x, ..], _| [-2, 0, 1].contains(&x)),
        ("set_in", "x, 1..0", |_, _| false),
        ("set_in", "x, 1..infinity", |[x, ..], _| x >= 1),
        ("set_in", "x, -infinity..-2 union {0} union 2..infinity", |[x, ..], _| x % 2 == 0),
    ];
    for (name, arguments, holds) in relations {
        assert_means(&format!("{name}({arguments})"), holds);
        assert_means(&format!("{name}_reif({arguments}, r)"), |n, t| t[2] == holds(n, t));
        assert_means(&format!("{name}_imp({arguments}, r)"), |n, t| !t[2] || holds(n, t));
        assert_means(&format!("{name}_reif({arguments}, false)"), |n, t| !holds(n, t));
        assert_means(&format!("{name}_imp({arguments}, true)"), holds);
        assert_means(&format!("{name}_imp({arguments}, false)"), |_, _| true);
    }
}

#[test]
fn functions_follow_the_specification() {
    let functions: &[(&str, Definition)] = &[
        ("bool_and(a, b, r)", |_, [a, b, r]| r == (a && b)),
        ("bool_or(a, b, r)", |_, [a, b, r]| r == (a || b)),
        ("bool_xor(a, b, r)", |_, [a, b, r]| r == (a != b)),
        ("array_bool_and([a, b], r)", |_, [a, b, r]| r == (a && b)),
        ("array_bool_or([a, b], r)", |_, [a, b, r]| r == (a || b)),
        ("bool2int(true, x)", |[x, ..], _| x == 1),
        ("int_abs(x, y)", |[x, y, _], _| x.abs() == y),
        ("int_plus(x, y, z)", |[x, y, z], _| x + y == z),
        ("int_times(x, y, z)", |[x, y, z], _| x * y == z),
        ("int_div(x, y, z)", |[x, y, z], _| x.checked_div(y) == Some(z)),
        ("int_mod(x, y, z)", |[x, y, z], _| x.checked_rem(y) == Some(z)),
        ("int_pow(x, y, z)", |[x, y, z], _| match x.pow(y.unsigned_abs() as u32) {
            power if y < 0 => 1i64.checked_div(power) == Some(z),
            power => power == z,
        }),
        ("int_min(x, y, z)", |[x, y, z], _| x.min(y) == z),
        ("int_max(x, y, z)", |[x, y, z], _| x.max(y) == z),
        ("array_int_maximum(z, [x, y, 0])", |[x, y, z], _| x.max(y).max(0) == z),
        ("array_int_minimum(z, [])", |_, _| false),
        ("array_int_element(x, [2, -1], y)", |[x, y, _], _| [(1, 2), (2, -1)].contains(&(x, y))),
        ("array_var_bool_element(x, [a, b], r)", |[x, ..], [a, b, r]| [(1, a), (2, b)].contains(&(x, r))),
        ("impasse_table([x, y], [0, 1, 2, 2])", |[x, y, _], _| [(0, 1), (2, 2)].contains(&(x, y))),
        ("impasse_regular([x, y], [70, 1, 5, 5, 2, 9], 70, [9])", |[x, y, _], _| (x, y) == (1, 2)),
        ("impasse_cost_regular([x, y], [7, 1, 5, 3, 5, 2, 9, -1], 7, [9], z)", |values, _| values == [1, 2, 2]),
        ("impasse_alternative([x, 1], [a, b], [1, 2], y, r, z)", |[x, y, z], [a, b, r]| match (a, b) {
            (true, false) => r && (y, z) == (x, 1),
            (false, true) => r && (y, z) == (1, 2),
            _ => !a && !r && z == 0,
        }),
        ("impasse_span([x, 1], [a, b], [1, 1], y, r, z)", |[x, y, z], [a, b, r]| {
            let starts = || [(a, x), (b, 1)].into_iter().filter_map(|(is_present, start)| is_present.then_some(start));
            starts().min().zip(starts().max()).map_or(!r && z == 0, |(min, max)| r && (y, z) == (min, max + 1 - min))
        }),
        ("impasse_network_flow([x, y], [1, -1], [4, 5], [5, 4], 4)", |[x, y, _], _| x - y == 1),
        ("impasse_reachable([r], [a, b], [0], [1], 0, x, true, true)", |[x, ..], [a, b, r]| {
            [(0, true, false, false), (1, false, true, false), (0, true, true, true)].contains(&(x, a, b, r))
        }),
        ("impasse_count_lt([x, y], [z], 1)", |[x, y, z], _| x != z && y != z),
        ("impasse_arg_max([x, y], -1, z)", |[x, y, z], _| z == if x >= y { -1 } else { 0 }),
        ("impasse_lex([x, 0, y, z], 2, true, false)", |[x, y, z], _| (x, 0) < (y, z)),
    ];
    functions.iter().for_each(|(call, holds)| assert_means(call, holds));
}

const SAMPLE: &str = r#"% A comment.
predicate impasse_all_equal(array [int] of var int: x);
array [1..2] of int: weights = [0x10, -0o7];
set of int: few = {1, 3};
float: unused = 1.5e-3;
var 1..4: y :: output_var;
var bool: flag :: output_var;
var 0..1: number :: var_is_introduced :: is_defined_var;
var int: free;
var 2..9: alias = y;
array [1..4] of var int: grid :: output_array([0..1, 3..4]) = [y, 7, number, alias];
array [1..0] of var bool: none :: output_array([1..0]) = [];
constraint bool2int(flag, number) :: defines_var(number);
constraint set_in(grid[1], few) :: mzn_constraint_name("a \"few\"");
constraint int_lin_eq(weights, [y, number], 41);
solve :: seq_search([int_search(grid, first_fail, indomain_split, complete), novel([1.0])]) :: restart_none maximize y;
"#;

#[test]
fn a_whole_file_becomes_a_model() {
    assert!(is_flatzinc(SAMPLE) && !is_flatzinc("<instance/>") && !is_flatzinc("set 1\n3 3"));
    let model = parse(SAMPLE).unwrap();
    assert_eq!(model.var_names(), ["grid[0][3]", "flag", "free"]);
    assert_eq!(model.vars().map(|var| model.counts(var)).collect::<Vec<_>>(), [true, true, false]);
    assert_eq!(model.domain(VarId(2)).bounds(), Some(Run { min: -2147483647, max: 2147483647 }));
    assert_eq!(model.origin(1), Origin { line: 14, label: "a \"few\"" });
    assert_eq!(model.violations(&[1, 1, 0]).collect::<Vec<_>>(), [0, 2].map(Violation::Constraint));
    assert!(model.is_solution(&[3, 1, 0]) && model.cost(&[3, 1, 0]) == Some(3));
    assert_eq!(
        block(&model, &[3, 1, 0]).to_string(),
        "flag = true;\ngrid = array2d(0..1, 3..4, [3, 7, 1, 3]);\nnone = array1d(1..0, []);\ny = 3;\n----------"
    );
    let list = &[VarId(0), VarId(1), VarId(0)].map(Term::from);
    let stage = Stage { list, var_choice: VarChoice::SmallestDomain, value_choice: ValueChoice::Split };
    assert_eq!(model.stages().collect::<Vec<_>>(), [stage]);
}

#[test]
fn what_the_modeller_says_about_search_is_kept() {
    let model = parse(
        "var 0..9: x; var 0..9: y :: is_defined_var; var bool: b; var 0..1: n :: is_defined_var;
        constraint bool2int(b, n) :: defines_var(n);
        constraint int_le(x, 5);
        constraint int_plus(x, n, y) :: defines_var(y);
        solve :: warm_start_array([warm_start([x, 3, y], [1, 3]), warm_start([b], [true])])
        :: restart_geometric(1.5, 100) :: relax_and_reconstruct([x, y], 70, [4, 5]) :: relax_and_reconstruct([x], 20)
        :: seq_search([bool_search([b], input_order, indomain_max), priority_search([x, 2, y], [
            seq_search([int_search([x], input_order, indomain_min), int_search([y], input_order, indomain_min)]),
            novel,
            priority_search([y], [int_search([y], input_order, indomain_max)], largest, complete)
        ], smallest, complete)]) satisfy;",
    )
    .unwrap();
    let ([x, y, b], int) = ([0, 1, 2].map(|var| Term::from(VarId(var))), |value| Term::small(value).unwrap());
    assert_eq!(model.warm_start().collect::<Vec<_>>(), [(x, 1), (int(3), 3), (b, 1)]);
    let policy = RestartPolicy { sequence: RestartSequence::Geometric, scale: 100, base: 1.5 };
    assert_eq!(model.restart_policy(), Some(policy));
    assert!(model.reconstructions().eq([
        Reconstruction { list: &[x, y], percentage: 70, initial: &[int(4), int(5)] },
        Reconstruction { list: &[x], percentage: 20, initial: &[] },
    ]));
    let [first, last] = [(x, 1..3), (y, 3..4)].map(|(selector, stages)| Branch { selector, stages });
    assert!(model.priorities().eq([
        Priority { var_choice: VarChoice::LargestValue, branches: vec![last.clone()] },
        Priority { var_choice: VarChoice::SmallestValue, branches: vec![first, last] },
    ]));
    assert_eq!(model.vars().map(|var| model.is_defined(var)).collect::<Vec<_>>(), [false, true, false]);
    assert_eq!([0, 1].map(|index| model.defined_var(index)), [None, Some(VarId(1))]);
    let mut builder = Builder::resume(model);
    builder.retain_constraints(|index| index == 1);
    assert_eq!(builder.model().defined_var(0), Some(VarId(1)));
}

#[test]
fn each_ignored_request_is_warned_of_once() {
    let model = parse(
        r#"var 0..9: x :: output_var :: var_is_introduced :: mzn_path("a") :: cherished;
        constraint int_le(x, 5) :: domain :: ctx_pos;
        constraint int_le(x, 4) :: domain :: cherished;
        solve :: seq_search([int_search([x], impact, indomain_min, complete)]) :: restart_luby(0) :: restart_none satisfy;"#,
    )
    .unwrap();
    let expected = [(1, "cherished"), (2, "domain"), (4, "impact"), (4, "restart_luby")];
    let warnings: Vec<_> = model.warnings().map(|(line, message)| (line, message.to_owned())).collect();
    assert_eq!(warnings, expected.map(|(line, name)| (line, format!("the annotation `{name}` is ignored"))));
}

#[test]
fn an_unbounded_variable_reaches_the_integers_of_its_file() {
    let model = parse("var int: x; constraint int_eq(x, 5000000000); solve satisfy;").unwrap();
    assert!(model.domain(VarId(0)).contains(5_000_000_000));
}

#[test]
fn an_infinite_domain_leaves_its_variable_unbounded() {
    let model = parse("var 1..infinity: x; solve satisfy;").unwrap();
    assert!(model.is_unbounded(VarId(0)) && model.is_solution(&[1 << 40]) && !model.is_solution(&[0]));
}

#[test]
fn a_shown_objective_is_both_a_value_and_the_cost() {
    let model = parse("var 1..3: _objective :: output_var; solve minimize _objective;").unwrap();
    let claim = crate::solution::read(&model, block(&model, &[2]).to_string().as_bytes()).unwrap();
    assert_eq!((claim.values, claim.cost), (vec![Some(2)], Some(2)));
}

#[test]
fn arrays_that_cost_no_text_do_not_outrun_the_stop() {
    let polls = std::cell::Cell::new(0);
    let stop = || polls.replace(polls.get() + 1) >= 3;
    for uses in [
        "array [1..70000] of var 1..2: alias = many; solve",
        "solve :: int_search(many, a, b) :: int_search(many, a, b) :: int_search(many, a, b)",
    ] {
        polls.set(0);
        let text = format!("array [1..70000] of var 0..9: many; {uses} satisfy;");
        assert_eq!(
            read(&text, &Limits::default().stop_when(&stop)).err().map(|error| error.kind()),
            Some(ErrorKind::Stopped)
        );
    }
}

#[test]
fn errors_have_a_place_and_a_cause() {
    use ErrorKind::{Malformed, Unsupported};
    for (item, kind, expected) in [
        ("var set of 1..3: s;", Unsupported, "1: set variables; flatten the model with `--solver impasse`"),
        ("constraint int_eq(x, 9223372036854775808);", Unsupported, "22: the integer does not fit in 64 bits"),
        (
            "array [1..99999999999] of var int: m;",
            Unsupported,
            "1: arrays declare more than 16777216 variables of their own",
        ),
        (
            "array [1..16000000] of var 1..2: m; array [1..16000000] of var bool: n;",
            Unsupported,
            "37: arrays declare more than 16777216 variables of their own",
        ),
        ("constraint int_eq(x, w);", Malformed, "22: `w` is not declared"),
        ("constraint int_eq(x);", Malformed, "12: `int_eq` lacks argument 2, an integer"),
        ("constraint int_eq(x, y, z);", Malformed, "12: `int_eq` takes 2 arguments, not 3"),
        ("constraint bool_eq(a, x);", Malformed, "12: argument 2 of `bool_eq` must be a Boolean"),
        ("constraint int_lin_eq([1], [x, y], 0);", Malformed, "12: `int_lin_eq` has arrays of 1 and of 2 items"),
        (
            "constraint impasse_network_flow([x], [1, -1], [1], [3], 1);",
            Malformed,
            "12: `impasse_network_flow` has an edge that ends at no node",
        ),
        (
            "constraint impasse_cost_regular([x], [1, 1, 1, 0, 1, 1, 2, 0], 1, [1], y);",
            Malformed,
            "12: `impasse_cost_regular` has two transitions with the same state and value",
        ),
        ("constraint int_eq(x y);", Malformed, "21: expected `,` or `)`, but found `y`"),
        ("var bool: x;", Malformed, "11: `x` is declared twice"),
        ("array [1..2] of int: c = [1];", Malformed, "22: `c` is declared with 2 cells, but given 1"),
        ("int: c = x;", Malformed, "6: the value of `c` is not of its type"),
    ] {
        let error = parse(&format!("{VARIABLES}{item}\nsolve satisfy;")).err().unwrap();
        assert_eq!((error.kind(), error.to_string()), (kind, format!("line 2, column {expected}")));
    }
    assert_eq!(parse(&format!("solve :: {}", "[".repeat(100_000))).err().unwrap().kind(), Unsupported);
}

#[test]
fn damaged_text_gives_an_error_or_a_valid_model() {
    let mut random = fastrand::Rng::with_seed(3);
    assert!((0..SAMPLE.len() - 1).all(|length| parse(&SAMPLE[..length]).is_err()));
    for _ in 0..5000 {
        let mut text = SAMPLE.to_owned();
        let position = random.usize(..text.len());
        let noise = ["", "0", "-1", "[", "]", ",", "é", "\\", "\"", "..", "{}", "y", "1e"];
        text.replace_range(position..text.len().min(position + random.usize(..3)), noise[random.usize(..noise.len())]);
        assert!(parse(&text).map_or_else(|error| error.place().is_some(), |model| model.var_count() > 0), "{text}");
    }
}
