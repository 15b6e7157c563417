//! Each form is read, then held against its meaning on every assignment of three small variables.

use std::cell::Cell;

use super::survey;
use crate::ErrorKind::{Malformed, Unsupported};
use crate::model::{Constraint, Dialect};
use crate::xcsp3::tests::refusals::{assert_refused, assert_survives_damage};
use crate::xcsp3::tests::{assert_solutions, read};
use crate::{Limits, load_bytes};

/// `A`, `B` and `C` in -1..3, with `definitions` on line 3 and `constraints` on line 4.
fn instance(definitions: &str, constraints: &str) -> String {
    let variables = ["A", "B", "C"].map(|name| format!("<variable name='{name}' domain='D'/>")).concat();
    format!(
        "<instance><presentation format='XCSP 2.1'/><domains><domain name='D' nbValues='5'>-1 0..3</domain></domains>
         <variables nbVariables='3'>{variables}</variables>
         {definitions}
         <constraints>{constraints}</constraints></instance>"
    )
}

fn relation(attributes: &str, tuples: &str) -> String {
    format!("<relations><relation name='R' {attributes}>{tuples}</relation></relations>")
}

fn predicate(parameters: &str, body: &str) -> String {
    let expression = format!("<expression><infix>ignored</infix><functional>{body}</functional></expression>");
    format!(
        "<predicates><predicate name='P'><parameters>{parameters}</parameters>{expression}</predicate></predicates>"
    )
}

fn applied(reference: &str, parameters: &str) -> String {
    format!(
        "<constraint name='c' arity='3' scope='A B C' reference='{reference}'><parameters>{parameters}</parameters></constraint>"
    )
}

#[test]
fn relations() {
    for (semantics, supports) in [("supports", true), ("conflicts", false)] {
        let binary = relation(&format!("arity='2' semantics='{semantics}'"), "0 -1|1 2|2 2| 3\t0 |\n9 9|-1 3");
        assert_solutions(&instance(&binary, "<constraint scope='C A' reference='R'/>"), |[a, _, c]| {
            matches!((c, a), (0, -1) | (1 | 2, 2) | (3, 0) | (-1, 3)) == supports
        });
        let unary = relation(&format!("arity='1' semantics='{semantics}'"), "3|-1");
        assert_solutions(&instance(&unary, "<constraint scope='B' reference='R'/>"), |[_, b, _]| {
            matches!(b, 3 | -1) == supports
        });
    }
}

#[test]
fn predicates() {
    let definition = predicate("int X int Y\nint K", "or(eq(abs(sub(X, Y)), K), and(false, X))");
    assert_solutions(&instance(&definition, &(applied("P", "C A 2") + &applied("P", "B -1 C"))), |[a, b, c]| {
        (c - a).abs() == 2 && b + 1 == c
    });
    let model = read(instance(&predicate("int X int Y int Z", "allDifferent(X,Y,Z)"), &applied("P", "A B C"))).unwrap();
    assert!(matches!(model.constraint(0), Constraint::AllDifferent { list: [_, _, _], except: [] }));
    assert_eq!((model.dialect(), model.origin(0).line, model.origin(0).label), (Dialect::Xcsp2, 4, "c"));
}

#[test]
fn globals() {
    let means = |name: &str, parameters: &str, meaning: fn([i64; 3]) -> bool| {
        assert_solutions(&instance("", &applied(&format!("global:{name}"), parameters)), meaning);
    };
    means("allDifferent", "", |[a, b, c]| a != b && b != c && a != c);
    means("alldifferent", "[A C 1]", |[a, _, c]| a != c && a != 1 && c != 1);
    for products in ["[ { 2 A } {-1 B} ]", "[{/var A /coef 2}{/coef -1 /var B}]", "[2 A -1 B]"] {
        means("weightedSum", &format!("{products} <gt/> 3"), |[a, b, _]| 2 * a - b > 3);
    }
    means("element", "A [ B 3 ] C", |[a, b, c]| (a == 1 && b == c) || (a == 2 && c == 3));
    means("cumulative", "[ { A 2 <nil/> 2 } { <nil/> 1 B 1 } ] 2", |[a, b, _]| b - 1 < a || b > a + 2);
    means("cumulative", "[ { A 2 C 2 } { /origin B /end 3 /height 1 } ] 2", |[a, b, c]| a + 2 == c && b >= c);
}

#[test]
fn refusals() {
    let pair = |tuples| relation("arity='2' semantics='supports'", tuples);
    let cases = [
        (pair("0 0|^1 2 3|1 1|2 2"), "", "length 3, but needs the length 2"),
        (pair("0 0|^1"), "", "length 1, but needs"),
        (pair("0 ^a"), "", "expected an integer"),
        (pair("0 0"), "^<constraint scope='A' reference='R'/>", "`R` has the arity 2, but is applied to 1"),
        (pair("0 0"), "<constraint scope='A ^Z' reference='R'/>", "unknown variable `Z`"),
        (pair("0 0"), "<constraint scope='A B' reference='^S'/>", "unknown relation or predicate `S`"),
        (predicate("int X", "eq(X,^Y)"), "<constraint scope='A' reference='P'/>", "unknown parameter `Y`"),
        (predicate("int X int ^X", "X"), "", "is repeated"),
        ("<variables><variable name='^A' domain='D'/></variables>".to_owned(), "", "the name `A` is repeated"),
        ("<variables><variable name='Z' domain='^E'/></variables>".to_owned(), "", "unknown domain `E`"),
        (String::new(), &format!("^{}", applied("global:element", "A B")), "index [ variable ... ] value"),
        (String::new(), &applied("global:allDifferent", "[ A B^"), "expected `]`"),
    ];
    for (definitions, constraints, cause) in cases {
        assert_refused(&instance(&definitions, constraints), Malformed, cause);
    }
    assert_refused(&instance("", &applied("^global:among", "")), Unsupported, "`among`");
    assert_refused(&instance("^<quantification/>", ""), Unsupported, "quantified");
    assert_refused(&instance("<relations>^<relation semantics='soft'/></relations>", ""), Unsupported, "weighted");
    assert_refused("<instance>^<presentation type='WCSP'/></instance>", Unsupported, "weighted");
    assert_refused("<instance>^<presentation type='QCSP+'/></instance>", Unsupported, "quantified");
}

/// So many `uses` of a predicate that stores 100,002 terms, a line each from line 4 on.
fn with_long_predicate(uses: usize) -> String {
    let body = format!("or({})", ["not(X)"; 25_000].join(","));
    instance(&predicate("int X", &body), &"<constraint scope='A' reference='P'/>\n".repeat(uses))
}

#[test]
fn a_document_past_the_limit_is_refused_before_it_is_built() {
    // The reader polls once in 65,536 terms.
    let polls = Cell::new(0);
    let stop = || polls.replace(polls.get() + 1) > 300;
    let error = load_bytes(with_long_predicate(11_000), &Limits::default().stop_when(&stop)).err().unwrap();
    assert_eq!((error.kind(), error.cause()), (Unsupported, "the model has more than 1073741823 terms"));
    assert_eq!(error.place().unwrap().line, 4 + 10_737);
}

#[test]
fn a_document_just_within_the_limit_passes_the_survey() {
    assert_eq!(survey::check(&with_long_predicate(10_737), Limits::default()), Ok(()));
}

#[test]
fn damage_never_panics() {
    assert_survives_damage(include_str!("../../samples/colouring-xcsp2.xml"));
}
