//! Small documents that expand past the limits, which must be refused long before they are built.

use std::cell::Cell;

use super::*;
use crate::ErrorKind;
use crate::xcsp3::survey;

const ARRAY: &str = "<array id='x' size='[100000]'>0 1</array>";

#[test]
fn a_document_past_a_limit_is_refused_before_it_is_built() {
    let constrained = |text: String| instance(ARRAY, &format!("<constraints>\n{text}</constraints>"));
    let sum = |list: &str| format!("<sum><list>{list}</list><condition>(le,3)</condition></sum>");
    let array = |id| format!("<array id='{id}' size='[6000][10000]'><domain for='others'>0 1</domain></array>");
    let (terms, model) = ("a constraint has more than 200000000 terms", "the model has more than 1073741823 terms");
    for (text, line, cause) in [
        (instance(&[array("a"), array("b")].join("\n"), ""), 3, "100000000 variables"),
        (constrained(sum(&"x[] ".repeat(2001))), 4, terms),
        (constrained(sum("1x150000000 0..60000000")), 4, terms),
        (constrained(sum("x[]").repeat(11_000)), 4, model),
        (constrained(format!("<group>{}\n{}</group>", sum("%..."), "<args>x[]</args>".repeat(11_000))), 5, model),
        (
            constrained(format!("<group>{}\n{}</group>", sum(&"%0 ".repeat(40_000)), "<args>1</args>".repeat(30_000))),
            5,
            model,
        ),
        (constrained(format!("<slide><list collect='50000'>x[]</list>{}</slide>", sum("%..."))), 4, model),
    ] {
        // The reader polls once in 65,536 terms.
        let polls = Cell::new(0);
        let error = load_bytes(text, &Limits::default().stop_when(&|| polls.replace(polls.get() + 1) > 300));
        let error = error.err().unwrap();
        assert!(error.kind() == ErrorKind::Unsupported && error.cause().contains(cause), "{error}");
        assert_eq!(error.place().unwrap().line, line, "{error}");
    }
}

#[test]
fn holes_sets_and_tables_are_not_taken_for_terms() {
    let holes = "<array id='x' size='[1000000]'><domain for='x[0..9]'>0 1</domain></array>";
    let constraints = format!(
        "<constraints><allEqual>{}</allEqual><intension>in(x[0],0..9000000000)</intension>\
         <extension><list>x[0]</list><supports>0..9000000000</supports></extension>\
         <cardinality><list>x[]</list><values>1</values><occurs>0..9000000000</occurs></cardinality></constraints>",
        "x[] ".repeat(2000)
    );
    assert_eq!(survey::check(&instance(holes, &constraints), Limits::default()), Ok(()));
}
