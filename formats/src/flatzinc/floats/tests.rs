//! Models with floats against their meaning in exact arithmetic.

use crate::ErrorKind::{Malformed, Unsupported};
use crate::flatzinc::tests::parse;
use crate::model::specimen::for_each_solution;
use crate::solution::{self, flatzinc::block};

use crate::fractions::Rational;

const INTEGERS: &str = "var -2..2: i :: output_var; var 1..3: j :: output_var; var bool: r :: output_var;
    var float: x; var float: y; constraint int2float(i, x); constraint int2float(j, y);\n";

fn ratio(numerator: i128, denominator: i128) -> Rational {
    Rational::new(numerator, denominator)
}

/// The values of `i`, `j`, `r` and the shown float `z`, if there is one, in every solution.
fn solutions(items: &str) -> Vec<(i64, i64, bool, Option<Rational>)> {
    let model = parse(&format!("{INTEGERS}{items} solve satisfy;")).unwrap();
    let z = model.declarations().find(|declaration| declaration.name == "z").map(|declaration| declaration.cells[0]);
    let mut all = Vec::new();
    for_each_solution(&model, |values| {
        let value = |z| ratio(model.evaluate(z, values).unwrap(), model.denominator(z).unwrap().into());
        all.push((values[0], values[1], values[2] == 1, z.map(value)));
    });
    all
}

fn points() -> impl Iterator<Item = (i64, i64, bool, [Rational; 2])> {
    let point = |i: i64, j: i64, r| (i, j, r, [i, j].map(|value| ratio(value.into(), 1)));
    (-2..=2).flat_map(move |i| (1..=3).flat_map(move |j| [point(i, j, false), point(i, j, true)]))
}

#[test]
fn comparisons_are_exact_plain_reified_and_half_reified() {
    type Definition = fn([Rational; 2]) -> bool;
    let relations: &[(&str, &str, Definition)] = &[
        ("float_lin_le", "[0.1, 0.2], [x, y], 0.3", |[x, y]| x + y * 2 <= 3.into()),
        ("float_lin_lt", "[0.1, 0.2], [x, y], 0.30000000000000004", |[x, y]| x + y * 2 < 3.into()),
        ("float_lin_lt", "[0.5, 2.0], [x, 0.1], -0.05", |[x, _]| x < ratio(-1, 2)),
        ("float_lin_eq", "[0.3333333333333333, 0.5, 0.5], [y, x, x], 2.0", |[x, y]| y / 3 + x == 2.into()),
        ("float_lin_eq", "[0.2], [x], 0.1", |_| false),
        ("float_lin_ne", "[0.2], [x], 0.1", |_| true),
        ("float_lin_ne", "[1.5, -1.5], [x, y], 0.0", |[x, y]| x != y),
        ("float_le", "x, 1e30", |_| true),
        ("float_lt", "-1e-20, x", |[x, _]| x >= 0.into()),
        ("float_le", "x, -4.940656458412465e-324", |[x, _]| x < 0.into()),
        ("float_le", "-1e300, x", |_| true),
        ("float_gt", "x, 1", |[x, _]| x > 1.into()),
        ("float_eq", "x, y", |[x, y]| x == y),
        ("float_in", "x, -0.5, 1.0", |[x, _]| x == 0.into() || x == 1.into()),
        ("float_dom", "x, [-1e30, -1.5, 1.1, 2.0]", |[x, _]| x * x == 4.into()),
    ];
    for (name, arguments, holds) in relations {
        for (suffix, control) in [("", ""), ("_reif", ", r"), ("_imp", ", r")] {
            let accepts = |r: bool, point| match suffix {
                "" => holds(point),
                "_reif" => r == holds(point),
                _ => !r || holds(point),
            };
            let expected: Vec<_> = points().filter(|p| accepts(p.2, p.3)).map(|(i, j, r, _)| (i, j, r, None)).collect();
            assert_eq!(
                solutions(&format!("constraint {name}{suffix}({arguments}{control});")),
                expected,
                "{name}{suffix}"
            );
        }
    }
}

#[test]
fn functions_determine_their_results() {
    type Definition = fn([Rational; 2], bool) -> Option<Rational>;
    const HALF: &str = "var float: h; constraint float_times(0.5, x, h);";
    let functions: &[(&str, &str, Definition)] = &[
        ("float", "int2float(i, z)", |[x, _], _| Some(x)),
        ("float", "float_plus(z, 0.25, h)", |[x, _], _| Some(x / 2 - ratio(1, 4))),
        ("-0.3..0.4", "float_div(x, 3.0, z)", |[x, _], _| {
            Some(x / 3).filter(|z| ratio(-3, 10) <= *z && *z <= ratio(2, 5))
        }),
        ("float", "float_lin_eq([1.5, -0.2, 3.0], [h, y, z], 0.1)", |[x, y], _| {
            Some((ratio(1, 10) + y / 5 - x * 3 / 4) / 3)
        }),
        ("float", "float_times(h, y, z)", |[x, y], _| Some(x * y / 2)),
        ("float", "float_div(y, h, z)", |[x, y], _| (x != 0.into()).then(|| y * 2 / x)),
        ("float", "float_pow(h, 3.0, z)", |[x, _], _| Some(x * x * x / 8)),
        ("float", "float_abs(h, z)", |[x, _], _| Some(x.max(-x) / 2)),
        ("float", "float_min(h, 0.2, z)", |[x, _], _| Some((x / 2).min(ratio(1, 5)))),
        ("float", "array_float_maximum(z, [h, x, -0.25])", |[x, _], _| Some((x / 2).max(x).max(ratio(-1, 4)))),
        ("float", "array_var_float_element(j, [h, 0.1], z)", |[x, y], _| {
            [x / 2, ratio(1, 10)].get(*y.numer() as usize - 1).copied()
        }),
        ("0.0..0.3", "impasse_float_among(z, [0.25, 0.4])", |_, _| Some(ratio(1, 4))),
        ("{0.5, 0.75}", "float_le(z, h); constraint float_ne(z, 0.75)", |[x, _], _| {
            (x >= 1.into()).then(|| ratio(1, 2))
        }),
        (
            "float",
            "float_eq_reif(z, h, a); constraint float_eq_reif(z, 0.2, b); \
             constraint bool_clause([a], [r]); constraint bool_clause([r, b], [])",
            |[x, _], r| Some(if r { x / 2 } else { ratio(1, 5) }),
        ),
        (
            "float",
            "float_eq_reif(z, h, a); constraint float_eq_reif(z, 0.2, b); \
             constraint int_le_imp(j, 1, c); constraint int_ne_imp(j, 1, d); \
             constraint array_bool_or([a, c], true); constraint array_bool_or([b, d], true)",
            |[x, y], _| Some(if y > 1.into() { x / 2 } else { ratio(1, 5) }),
        ),
    ];
    for (domain, call, meaning) in functions {
        let flags = if call.contains("reif") { "var bool: a; var bool: b; var bool: c; var bool: d;" } else { "" };
        let mut found = solutions(&format!("var {domain}: z :: output_var; {HALF} {flags} constraint {call};"));
        found.dedup();
        let expected: Vec<_> =
            points().filter_map(|(i, j, r, point)| Some((i, j, r, Some(meaning(point, r)?)))).collect();
        assert_eq!(found, expected, "{call}");
    }
}

#[test]
fn a_computed_bound_does_not_cut_off_its_own_sum() {
    // The exact sum is 3.146264369941972, and the bound is one unit of the last place below it.
    let items = "var 0.0..3.146264369941971: z :: output_var; constraint int_eq(i, 1); constraint int_eq(j, 1);
        constraint float_lin_eq([1.414213562373095, 1.732050807568877, -1.0], [x, y, z], 0.0);";
    let model = parse(&format!("{INTEGERS}{items} solve satisfy;")).unwrap();
    assert!(model.is_solution(&[1, 1, 0, 3_146_264_369_941_972]));
    assert!(
        model
            .warnings()
            .eq([(4, "1.414213562373095 looks rounded; it and every such float are taken exactly as written")])
    );
}

#[test]
fn floats_are_shown_and_read_back() {
    let model = parse(
        "var 0..9: n; var float: m; var 0.0..9.0: _objective :: output_var;
        array [1..3] of var float: all :: output_array([0..2]) = [m, 2.5, 3];
        constraint int2float(n, m); constraint float_times(m, 0.1, _objective); solve maximize _objective;",
    )
    .unwrap();
    let values = [3, 3, 3, 5, 3];
    let text = block(&model, &values).to_string();
    assert_eq!(text, "_objective = 0.3;\nall = array1d(0..2, [3.0, 2.5, 3.0]);\n----------");
    assert!(model.is_solution(&values) && model.cost_number(3).to_f64() == 0.3);
    let claim = solution::read(&model, text.replace("0.3", "0.30000000000000004").as_bytes()).unwrap();
    assert_eq!((claim.values, claim.cost), (vec![None, Some(3), Some(3), Some(5), Some(3)], Some(3)));
    let claim = solution::read(&model, text.replace("2.5", "2.4").as_bytes()).unwrap();
    assert_eq!(claim.impossible, ["all[1] = 2.4"]);
}

#[test]
fn what_cannot_be_exact_is_refused_with_its_place() {
    let free = |name: &str| format!("1: the float variable `{name}`, which integers do not determine");
    for (items, kind, expected) in [
        ("var 0.0..1.0: t; constraint float_le(x, t);", Unsupported, free("t")),
        ("var float: t; array [1..2] of var float: a :: output_array([4..5]) = [x, t];", Unsupported, free("a[5]")),
        ("var float: t; constraint float_eq_reif(t, x, r);", Unsupported, free("t")),
        ("var float: t; constraint float_times(t, x, y);", Unsupported, free("t")),
        ("var float: t; constraint float_abs(t, y);", Unsupported, free("t")),
        ("constraint float_sqrt(y, x);", Unsupported, "12: `float_sqrt`, whose result is no exact decimal".into()),
        ("constraint float_lin_le([1e-15, 1e15], [x, y], 1.0);", Unsupported, "12: the numbers here".into()),
        ("constraint int_eq(i, x);", Unsupported, "12: floats, as in `int_eq`".into()),
        ("constraint float_le(x);", Malformed, "12: `float_le` has the wrong number or types of arguments".into()),
    ] {
        let error = parse(&format!("{INTEGERS}{items} solve satisfy;")).err().unwrap();
        assert!(
            error.kind() == kind && error.to_string().starts_with(&format!("line 3, column {expected}")),
            "{error}"
        );
    }
}
