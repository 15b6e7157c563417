//! The library as its users see it.

use std::collections::HashSet;
use std::ops::{ControlFlow, RangeInclusive};
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::{ErrorKind, Expr, Model, ModelBuilder, Options, Solution, Solver, Status, Stopper, Var};

fn solutions(builder: ModelBuilder) -> Vec<Solution> {
    Solver::new(&builder.build().unwrap()).solutions().map(Result::unwrap).collect()
}

/// `post` on three variables over -2..=2 keeps exactly the assignments that `holds` accepts.
#[track_caller]
fn agrees(post: impl Fn(&mut ModelBuilder, [Var; 3]), holds: impl Fn([i64; 3]) -> bool) {
    let mut builder = ModelBuilder::new();
    let vars = ["x", "y", "z"].map(|name| builder.var(name, -2..=2));
    post(&mut builder, vars);
    let mut found: Vec<_> = solutions(builder).iter().map(|solution| vars.map(|var| solution.value(var))).collect();
    found.sort_unstable();
    let all = (0..125).map(|code| [code / 25 - 2, code / 5 % 5 - 2, code % 5 - 2]);
    assert_eq!(found, all.filter(|&values| holds(values)).collect::<Vec<_>>());
}

#[test]
fn operators_mean_what_they_do_on_integers() {
    agrees(|_, _| {}, |_| true);
    agrees(|b, [x, y, z]| b.post((x - y - z + 1).equals(0)), |[x, y, z]| x - y - z + 1 == 0);
    agrees(|b, [x, y, z]| b.post((1 - x - (y - z)).lt(x + (z - 2))), |[x, y, z]| 1 - x - (y - z) < x + (z - 2));
    agrees(|b, [x, y, z]| b.post((2 * x * y).ge(-z)), |[x, y, z]| 2 * x * y >= -z);
    agrees(|b, [x, y, z]| b.post((x / y).differs(z % 2)), |[x, y, z]| y != 0 && x / y != z % 2);
    agrees(|b, [x, y, z]| b.post(x.gt(0) ^ y.le(0) ^ !z), |[x, y, z]| (x > 0) ^ (y <= 0) ^ (z == 0));
    agrees(|b, [x, y, z]| b.post((x | y).implies(z & x)), |[x, y, z]| (x == 0 && y == 0) || (z != 0 && x != 0));
    agrees(
        |b, [x, y, z]| b.post(x.choose(y, z.abs()).is_in([-1, 2])),
        |[x, y, z]| [-1, 2].contains(&if x == 0 { z.abs() } else { y }),
    );
    agrees(|b, v| b.post((Expr::max(v) - Expr::min(v)).equals(1)), |[x, y, z]| x.max(y).max(z) - x.min(y).min(z) == 1);
    agrees(|b, v| b.post(Expr::any(v) & !Expr::all(v)), |v| v.contains(&0) && v != [0; 3]);
    agrees(|b, v| b.post((Expr::sum(&v[..0]) + v[0]).equals(1)), |v| v[0] == 1);
}

#[test]
fn constraints_mean_what_their_documentation_says() {
    agrees(|b, v| b.all_different(v), |[x, y, z]| x != y && y != z && x != z);
    agrees(|b, v| b.allow(v, [[0, 1, 2], [9, 9, 9]]), |v| v == [0, 1, 2]);
    agrees(|b, v| b.forbid(&v[..2], [[0, 1]]), |v| v[..2] != [0, 1]);
    agrees(|b, v| b.regular(v, [[0, 1, 0], [0, 2, 1], [1, 2, 1]], [1]), |v| v.is_sorted() && v[0] > 0 && v[2] == 2);
    agrees(|b, [_, y, z]| b.element([2, -1], y, z), |[_, y, z]| [(0, 2), (1, -1)].contains(&(y, z)));
    agrees(|b, [x, y, z]| b.cardinality([x, y], [(1, z)]), |[x, y, z]| i64::from(x == 1) + i64::from(y == 1) == z);
    agrees(|b, v| b.inverse(v, [1, 2, 0]), |v| v == [2, 0, 1]);
    agrees(|b, v| b.circuit(v), |v| v == [1, 2, 0] || v == [2, 0, 1]);
    agrees(|b, v| b.no_overlap(v, [2, 1, 0]), |[x, y, _]| x + 2 <= y || y < x);
    agrees(|b, v| b.cumulative(v, [1; 3], [1; 3], 2), |[x, y, z]| x != y || y != z);
}

#[test]
fn a_long_chain_is_not_a_deep_one() {
    let mut builder = ModelBuilder::new();
    let bits = builder.array("bit", 3000, 0..=1);
    let total = bits.chunks(2).fold(Expr::from(0), |total, pair| total + pair[0] - pair[1]);
    builder.post(total.equals(1500));
    assert_eq!(solutions(builder).len(), 1);
}

#[test]
fn mistakes_are_errors() {
    let refusal = |mistake: &dyn Fn(&mut ModelBuilder, Var)| {
        let mut builder = ModelBuilder::new();
        let x = builder.var("x", 0..=1);
        mistake(&mut builder, x);
        builder.build().unwrap_err().to_string()
    };
    assert!(refusal(&|b, _| _ = b.var_in("x", [1])).contains("`x` is declared twice"));
    assert!(refusal(&|b, _| _ = b.array("y", usize::MAX, 0..=1)).contains("cells"));
    assert!(refusal(&|b, _| b.post(ModelBuilder::new().var("y", 0..=1))).contains("another builder"));
    assert!(refusal(&|b, x| b.minimise(x + Expr::max([x; 0]))).contains("of nothing"));
    assert!(refusal(&|b, x| b.allow([x, x], [vec![0], vec![0, 0, 0]])).contains("wrong length"));
    assert!(refusal(&|b, x| b.allow([x; 0], [[]])).contains("empty list"));
    assert!(refusal(&|b, x| b.no_overlap([x, x], [1])).contains("differ in length"));
    assert!(refusal(&|b, x| b.post((0..100_000).fold(x.abs(), |inner, _| !inner))).contains("too deeply"));
}

#[test]
fn values_are_read_by_name() {
    let model = Model::from_bytes(
        r#"<instance format="XCSP3" type="CSP"> <variables>
             <array id="g" size="[2][2]"> <domain for="g[0][] g[1][1]"> 0..9 </domain> </array>
             <var id="hue" type="symbolic"> red </var>
           </variables> <constraints>
             <instantiation> <list> g[0][] g[1][1] </list> <values> 4 5 6 </values> </instantiation>
           </constraints> </instance>"#,
    )
    .unwrap();
    let solution = Solver::new(&model).solve().unwrap().solution.unwrap();
    assert_eq!(model.names().collect::<Vec<_>>(), ["g", "hue"]);
    assert_eq!(model.values(&solution, "g"), Some(vec![4, 5, 6]));
    assert_eq!(model.value(&solution, "g[0][1]"), Some(5));
    assert_eq!(model.value(&solution, "hue").and_then(|value| model.symbol(value)), Some("red"));
    for name in ["", "h", "g", "g[0]", "g[1][0]", "g[0][2]", "g[0][0][0]", "g[-1][0]", "g[0][1", "hue[0]"] {
        assert_eq!(model.value(&solution, name), None, "{name}");
    }
}

#[test]
fn loading_names_its_cause() {
    assert_eq!(Model::load("no/such.xml").unwrap_err().kind(), ErrorKind::Unreadable);
    assert!(Model::from_bytes("2 2\n1 0\n0 1\n").unwrap_err().message().contains("open-stacks"));
    assert_eq!(Model::load("-").unwrap_err().kind(), ErrorKind::Unreadable);
    let error = Model::from_bytes("var 1..2: x;\n  constraint int_lt(x, y);\nsolve satisfy;").unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::Malformed, Some(2)));
    assert_eq!(error.to_string(), format!("line 2, column {}: {}", error.column().unwrap(), error.message()));
}

fn permutations(length: usize) -> Model {
    let mut builder = ModelBuilder::new();
    let places = builder.array("place", length, 1..=length as i64);
    builder.all_different(&places);
    builder.build().unwrap()
}

#[test]
fn the_iterator_ends_with_the_outcome() {
    let mut solutions = Solver::new(&permutations(4)).options(Options::new().threads(2)).solutions();
    assert!(solutions.outcome().is_none());
    let distinct: HashSet<_> = solutions.by_ref().map(|solution| solution.unwrap().values().to_vec()).collect();
    assert_eq!(distinct.len(), 24);
    assert!(solutions.next().is_none());
    let outcome = solutions.outcome().unwrap();
    assert_eq!((outcome.status, outcome.count, outcome.complete), (Status::Satisfiable, 24, true));
}

#[test]
fn dropping_the_iterator_stops_its_search_alone() {
    let stopper = Stopper::new();
    let solver = Solver::new(&permutations(30)).stopper(stopper.clone());
    assert_eq!(solver.solutions().take(2).count(), 2);
    assert!(!stopper.is_stopped());
    let mut solutions = solver.solutions();
    solutions.next().unwrap().unwrap();
    stopper.stop();
    solutions.by_ref().for_each(drop);
    assert!(!solutions.outcome().unwrap().complete);
}

#[test]
fn an_error_is_the_last_item() {
    let mut solutions = Solver::new(&permutations(2)).options(Options::new().threads(0)).solutions();
    assert_eq!(solutions.next().unwrap().unwrap_err().kind(), ErrorKind::Usage);
    assert!(solutions.next().is_none());
}

#[test]
fn a_panic_in_a_callback_ends_every_thread_and_reaches_the_caller() {
    let solver = Solver::new(&permutations(30)).options(Options::new().threads(3));
    let mut calls = 0;
    let once = |_: &Solution| {
        calls += 1;
        assert!(calls != 5, "the fifth");
        ControlFlow::Continue(())
    };
    let panic = catch_unwind(AssertUnwindSafe(|| solver.for_each(once))).unwrap_err();
    assert_eq!((panic.downcast_ref(), calls), (Some(&"the fifth"), 5));

    let solver = solver.on_progress(|_| panic!("at once"));
    assert_eq!(catch_unwind(AssertUnwindSafe(|| solver.count())).unwrap_err().downcast_ref(), Some(&"at once"));
}

#[test]
fn empty_and_huge_domains_get_an_answer_or_an_error() {
    let count = |declare: &dyn Fn(&mut ModelBuilder)| {
        let mut builder = ModelBuilder::new();
        declare(&mut builder);
        let outcome = builder.build().and_then(|model| Solver::new(&model).count());
        outcome.map(|outcome| outcome.count).map_err(|error| error.kind())
    };
    assert_eq!(count(&|_| {}), Ok(1));
    assert_eq!(count(&|b| _ = b.array("x", 0, 0..=1)), Ok(1));
    assert_eq!(count(&|b| _ = b.var("x", RangeInclusive::new(5, 4))), Ok(0));
    assert_eq!(count(&|b| _ = b.var_in("x", [])), Ok(0));
    assert_eq!(count(&|b| _ = b.var_in("x", [1 << 62, -(1 << 62), 1 << 62])), Ok(2));
    assert_eq!(count(&|b| _ = b.var("x", i64::MIN..=i64::MAX)), Err(ErrorKind::Unsupported));
    assert_eq!(count(&|b| _ = b.var_in("x", [i64::MIN, i64::MAX])), Err(ErrorKind::Unsupported));
}

#[test]
fn constraints_on_empty_lists_hold_or_fail_as_they_read() {
    const NONE: [i64; 0] = [];
    agrees(|b, _| b.all_different(NONE), |_| true);
    agrees(|b, v| b.allow(v, [[0; 3]; 0]), |_| false);
    agrees(|b, v| b.forbid(v, [[0; 3]; 0]), |_| true);
    agrees(|b, _| b.regular(NONE, [], [0]), |_| true);
    agrees(|b, v| b.regular(v, [], [0]), |_| false);
    agrees(|b, [x, y, _]| b.element(NONE, x, y), |_| false);
    agrees(|b, [x, ..]| b.cardinality(NONE, [(1, x)]), |[x, ..]| x == 0);
    agrees(|b, _| b.inverse(NONE, NONE), |_| true);
    agrees(|b, _| b.circuit(NONE), |_| false);
    agrees(|b, _| b.no_overlap(NONE, NONE), |_| true);
    agrees(|b, _| b.cumulative(NONE, NONE, NONE, 0), |_| true);
    agrees(|b, [x, ..]| b.post(x.is_in(NONE) | Expr::any(NONE) | !Expr::all(NONE)), |_| false);
}

#[test]
fn the_deepest_expression_fits_the_stack_of_an_ordinary_thread() {
    let solve = || {
        let mut builder = ModelBuilder::new();
        let bits = builder.array("bit", 500, 0..=1);
        builder.post(bits.iter().fold(Expr::from(1), |inner, bit| (inner + bit).abs()).equals(501));
        let solver = Solver::new(&builder.build().unwrap()).options(Options::new().threads(1));
        (solver.solve().unwrap().status, solver.explain().unwrap().status())
    };
    let statuses = std::thread::Builder::new().stack_size(2 << 20).spawn(solve).unwrap().join().unwrap();
    assert_eq!(statuses, (Status::Satisfiable, Status::Satisfiable));
}

#[test]
fn every_type_crosses_threads_and_can_be_shown() {
    use crate::{Error, Explanation, Outcome, Solutions, stacks};
    fn is_shared<T: Send + Sync + std::fmt::Debug>() {}
    fn is_sent<T: Send + std::fmt::Debug>() {}
    is_shared::<(Model, ModelBuilder, Expr, Options, Solver, Stopper, Outcome, Explanation, Error)>();
    is_shared::<(stacks::Instance, stacks::Options, stacks::Outcome, stacks::Explanation)>();
    is_sent::<Solutions>();
}
