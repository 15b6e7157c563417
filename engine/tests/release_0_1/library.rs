//! Every public function, field and variant of the crate's root, with the types and the answers that it had.

use std::fmt::{Debug, Display};
use std::ops::ControlFlow;
use std::str::FromStr;
use std::time::Duration;

use impasse::*;

use crate::stored;

fn solver(model: &Model) -> Solver {
    Solver::new(model).options(Options::new().threads(1))
}

fn image(name: &str) -> Model {
    Model::load(stored(&format!("images/{name}.imp"))).unwrap()
}

/// The number of solutions of three variables in `0..=2` under the constraints of `post`.
fn count(post: impl FnOnce(&mut ModelBuilder, &[Var])) -> u64 {
    let mut builder = ModelBuilder::new();
    let x: Vec<Var> = builder.array("x", 3_usize, 0..=2_i64);
    post(&mut builder, &x);
    solver(&builder.build().unwrap()).count().unwrap().count
}

#[test]
fn each_constraint_keeps_its_meaning() {
    assert_eq!(count(|b, x| b.post(x[0])), 18);
    assert_eq!(count(|b, x| b.all_different(x)), 6);
    assert_eq!(count(|b, x| b.allow(x, [[0, 1, 2], [2, 2, 2], [3, 0, 0]])), 2);
    assert_eq!(count(|b, x| b.forbid(x, vec![vec![0, 1, 2]])), 26);
    assert_eq!(count(|b, x| b.regular(x, [[0, 0, 0], [0, 1, 1], [1, 2, 1]], [1])), 3);
    assert_eq!(count(|b, x| b.element([2, 0, 7], x[0], x[1])), 6);
    assert_eq!(count(|b, x| b.cardinality(x, [(0, 2)])), 6);
    assert_eq!(count(|b, x| b.inverse(x, x)), 4);
    assert_eq!(count(|b, x| b.no_overlap(x, [1, 1, 2])), 2);
    assert_eq!(count(|b, x| b.cumulative(x, [1; 3], [1; 3], 2)), 24);
    assert_eq!(count(|b, x| b.circuit(x)), 2);
}

/// The value of what `make` makes of two variables that are 7 and -2.
fn value(make: impl FnOnce(Var, Var) -> Expr) -> i64 {
    let mut builder = ModelBuilder::default();
    let (a, b) = (builder.var("a", 7..=7), builder.var_in("b", [-2]));
    builder.minimise(make(a, b));
    solver(&builder.build().unwrap()).solve().unwrap().solution.unwrap().objective().unwrap()
}

#[test]
fn each_operator_keeps_its_meaning() {
    macro_rules! assert_values {
        (|$a:ident, $b:ident| $($expression:expr => $value:literal),*) => {$(
            #[allow(unused_variables)]
            let values = [value(|$a, $b| $expression), value(|a, b| {
                let ($a, $b) = (Expr::from(a), Expr::from(b));
                $expression
            })];
            assert_eq!(values, [$value; 2], stringify!($expression));
        )*};
    }
    assert_values!(|a, b| a + b => 5, a - b => 9, a * b => -14, a / b => -3, a % b => 1, -a => -7, !b => 0);
    assert_values!(|a, b| 1 + b => -1, 1 - b => 3, 3 * b => -6, 9 / b => -4, 9 % a => 2);
    assert_values!(|a, b| a & b => 1, a | 0 => 1, a ^ b => 0, 2 & a => 1, 2 | b => 1, 2 ^ b => 0, a.implies(0) => 0);
    assert_values!(|a, b| a.equals(7) => 1, a.differs(b) => 1, a.lt(7) => 0, a.le(7) => 1, a.gt(b) => 1, b.ge(a) => 0);
    assert_values!(|a, b| b.abs() => 2, a.is_in([1, 7]) => 1, a.choose(b, 0) => -2, [a, b].iter().sum() => 5);
    assert_values!(|a, b| Expr::sum([a, b]) => 5, Expr::min([a, b]) => -2, Expr::max([a, b]) => 7);
    assert_values!(|a, b| Expr::all([a, b]) => 1, Expr::any([!a, !b]) => 0);
}

#[test]
fn an_outcome_has_its_fields() -> Result<(), Error> {
    let mut builder = ModelBuilder::new();
    let x: Var = builder.var("x", 1..=4);
    builder.maximise(x * 2);
    let report = |progress: &Progress| {
        let _: (u64, Option<i64>, Option<i64>) = (progress.count, progress.objective, progress.bound);
        let _: &Statistics = &progress.statistics;
    };
    let solver = solver(&builder.build()?).stopper(Stopper::new()).on_progress(report);
    let Outcome { status, solution, bound, count, complete, unbounded, statistics, .. } = solver.solve()?;
    assert_eq!((status, bound, complete, unbounded), (Status::Optimum, Some(8_i64), true, None::<String>));
    assert!((1..=4_u64).contains(&count));
    let solution: Solution = solution.unwrap();
    assert_eq!((solution.values(), solution.value(x), solution.objective()), (&[4_i64][..], 4_i64, Some(8_i64)));
    let Statistics { nodes, conflicts, restarts, nogoods, .. } = statistics;
    let first: Vec<(&'static str, u64)> = statistics.iter().take(4).collect();
    assert_eq!(first, [("nodes", nodes), ("conflicts", conflicts), ("restarts", restarts), ("nogoods", nogoods)]);
    Ok(())
}

#[test]
fn solutions_come_by_callback_or_by_iterator_until_they_are_stopped() -> Result<(), Error> {
    let (queens, mut seen) = (solver(&image("queens")), 0);
    let outcome = queens.for_each(|_: &Solution| {
        seen += 1;
        if seen < 5 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    assert_eq!((outcome.status, outcome.count, outcome.complete), (Status::Satisfiable, 5, false));
    let mut solutions: Solutions = queens.solutions();
    assert_eq!(solutions.by_ref().collect::<Result<Vec<Solution>, Error>>()?.len(), 92);
    assert!(solutions.outcome().is_some_and(|outcome: &Outcome| outcome.complete));

    let (mut builder, stopper) = (ModelBuilder::new(), Stopper::new());
    builder.array("bit", 100, 0..=1);
    stopper.stop();
    assert!(stopper.is_stopped());
    let outcome = solver(&builder.build()?).stopper(stopper).count()?;
    assert!(matches!(outcome.status, Status::Unknown | Status::Satisfiable) && !outcome.complete);
    Ok(())
}

#[test]
fn images_open_whole() -> Result<(), Error> {
    let knapsack = Model::from_bytes(std::fs::read(stored("images/knapsack.imp")).unwrap())?;
    assert!(knapsack.has_objective());
    assert_eq!(knapsack.names().collect::<Vec<&str>>(), ["take"]);
    let best = solver(&knapsack).solve()?.solution.unwrap();
    assert_eq!(knapsack.values(&best, "take"), Some(vec![1_i64, 0, 1, 1, 0, 0]));
    assert_eq!((knapsack.value(&best, "take[2]"), knapsack.symbol(0_i64)), (Some(1_i64), None::<&str>));
    for (name, count) in [("queens", 92), ("colouring", 3), ("functions", 2), ("meetings", 0)] {
        assert_eq!(solver(&image(name)).count()?.count, count, "{name}");
    }
    Ok(())
}

#[test]
fn an_explanation_names_its_culprits() -> Result<(), Error> {
    let explanation: Explanation = solver(&image("meetings")).explain()?;
    assert_eq!((explanation.status(), explanation.objective()), (Status::Unsatisfiable, None::<i64>));
    assert!(explanation.is_minimal());
    let culprits: Vec<Culprit> = explanation.constraints();
    let Culprit { index, kind, label, line, variables, .. } = culprits.last().unwrap().clone();
    assert_eq!((culprits.len(), index, kind, line), (3, 3_usize, "extension", Some(17_u64)));
    assert_eq!(label, Some("the auditor leaves at 11".to_owned()));
    assert_eq!(variables, vec!["review".to_owned(), "hiring".to_owned()]);
    let core: Option<Model> = explanation.core()?;
    assert_eq!(solver(&core.unwrap()).solve()?.status, Status::Unsatisfiable);
    Ok(())
}

#[test]
fn errors_have_a_kind_and_a_place() {
    let malformed: Error = Model::from_bytes("\n <solution/>").unwrap_err();
    assert_eq!((malformed.line(), malformed.column()), (Some(2_u64), Some(2_u64)));
    assert!(malformed.to_string().contains::<&str>(malformed.message()));
    let kinds = [
        Model::load(stored("absent")).unwrap_err().kind(),
        malformed.kind(),
        Model::from_bytes("<instance format='XCSP3' type='QCSP'/>").unwrap_err().kind(),
        Options::new().threads(0).validate().unwrap_err().kind(),
    ];
    assert_eq!(kinds, [ErrorKind::Unreadable, ErrorKind::Malformed, ErrorKind::Unsupported, ErrorKind::Usage]);
    assert!(!kinds.contains(&ErrorKind::Internal));
}

/// `values`, once each is seen to have its word among `words`.
pub fn spelt<T, const N: usize>(values: [T; N], words: &str, known: &'static [&'static str]) -> [T; N]
where
    T: Debug + Display + FromStr<Err = Error> + PartialEq,
{
    assert_eq!(values.iter().map(T::to_string).collect::<Vec<_>>().join(" "), words);
    for (value, word) in values.iter().zip(words.split(' ')) {
        assert!(known.contains(&word), "{word}");
        assert_eq!(word.parse::<T>().as_ref(), Ok(value));
    }
    values
}

#[test]
fn every_option_finds_the_optimum() {
    let base = || Options::new().threads(1_usize);
    let mut all = vec![
        base().threads(2).exchange(false).presolve(false).free_search(true).seed(3_u64),
        base().time_limit(Duration::from_secs(600)).conflict_limit(1_u64 << 40).memory_limit(1_usize << 30),
        base().derive(true).minimise(true),
        base().max_discrepancies(20_u32).search(None).seed(Some(1)),
    ];
    let searches = {
        use Search::*;
        [Auto, Mac, Cdcl, Lp, Lds, Ilds, Dds, Yields, NgYields]
    };
    let words = "auto mac cdcl lp lds ilds dds yields ng-yields";
    all.extend(spelt(searches, words, Search::WORDS).map(|it| base().search(it)));
    let nogoods = [Nogoods::None, Nogoods::Nld, Nogoods::Incng];
    all.extend(spelt(nogoods, "none nld incng", Nogoods::WORDS).map(|it| base().nogoods(it)));
    let rules = [Combine::None, Combine::Negative, Combine::Alpha, Combine::Pivot, Combine::All];
    all.extend(spelt(rules, "none negative alpha pivot all", Combine::WORDS).map(|it| base().combine(it)));
    let states = [States::None, States::Ent, States::Prf, States::JstEnt, States::JstPrf];
    all.extend(spelt(states, "none ent prf jst-ent jst-prf", States::WORDS).map(|it| base().states(it)));
    let orders = [VarOrder::DomWdeg, VarOrder::Dom, VarOrder::MinConflict, VarOrder::Input];
    all.extend(spelt(orders, "dom/wdeg dom min-conflict input", VarOrder::WORDS).map(|it| base().var_order(it)));
    let orders = [ValueOrder::Saved, ValueOrder::Min, ValueOrder::Max, ValueOrder::MinConflict, ValueOrder::Random];
    let words = "saved min max min-conflict random";
    all.extend(spelt(orders, words, ValueOrder::WORDS).map(|it| base().value_order(it)));
    let restarts = [Restarts::None, Restarts::Luby(5_u64), Restarts::Geometric(5_u64, 1.5_f64)];
    let known = &["none", "luby:5", "geometric:5:1.5"];
    all.extend(spelt(restarts, &known.join(" "), known).map(|it| base().restarts(it)));

    let knapsack = image("knapsack");
    for options in all {
        assert_eq!(options.validate(), Ok(()));
        let outcome = Solver::new(&knapsack).options(options.clone()).solve().unwrap();
        assert_eq!((outcome.status, outcome.solution.unwrap().objective()), (Status::Optimum, Some(28)), "{options:?}");
    }
}
