//! FlatZinc's own words: floats, unbounded objectives, warnings and failures.

use serde_json::json;

use crate::support::{Folder, objects};

/// At 0.1 each and with 0.3 to spend, three can be had; each is worth 1.35.
const PRICES: &str = "var 0..9: n :: output_var; var float: x; var float: worth :: output_var;
constraint int2float(n, x);
constraint float_lin_le([0.1], [x], 0.3) :: domain;
constraint float_times(x, 1.35, worth);
solve maximize worth;";

#[test]
fn floats_are_exact_in_every_output() {
    let folder = Folder::with(&[("prices.fzn", PRICES)]);
    folder.run("compile prices.fzn --out prices.imp").exits(0);
    for file in ["prices.fzn", "prices.imp"] {
        let ran = folder.run(&format!("solve {file}")).exits(0);
        assert_eq!(ran.out, "n = 3;\nworth = 4.05;\n----------\n==========\n");
        assert_eq!(ran.err, format!("impasse: {file}:3: warning: the annotation `domain` is ignored\n"));
        folder.feed(&format!("check {file} -"), &ran.out).exits(0).says("OK, cost 4.05");
    }
    let answer = objects(&folder.run("solve prices.fzn --json").out).remove(0);
    assert_eq!([&answer["objective"], &answer["bound"], &answer["solution"]["worth"]], [&json!(4.05); 3]);
    folder.feed("check prices.fzn -", "n = 3; worth = 4.050000000000001;").exits(0);
    folder.feed("check prices.fzn -", "n = 3; worth = 4.051;").exits(1).says("no integers give worth = 4.051");
    folder.feed("check prices.fzn -", "n = 3; worth = 4.1;").exits(1).says("worth = 4.1");
    folder.run("batch prices.fzn --out results.jsonl").exits(0);
    folder.run("report results.jsonl --out report.html").exits(0);
    assert!(folder.read("report.html").contains("<td>4.05</td><td>4.05</td>"));
}

#[test]
fn an_unbounded_objective_is_said_to_be() {
    let (folder, model) = (Folder::with(&[]), "var int: x :: output_var; constraint int_le(0, x); solve maximize x;");
    assert_eq!(folder.feed("solve -", model).exits(0).out, "=====UNBOUNDED=====\n");
    let answer = objects(&folder.feed("solve - --json", model).out).remove(0);
    assert_eq!([&answer["status"], &answer["reason"]], [&json!("SAT"), &json!("unbounded objective")]);
}

#[test]
fn failures_on_the_standard_input_are_in_the_words_of_flatzinc() {
    for (text, code, message) in [
        ("var 0.0..1.0: f; solve satisfy;", 4, "<stdin>:1:1: the float variable `f`"),
        ("var 0..99999999999999999999: x; solve satisfy;", 4, "<stdin>:1:8: "),
        ("var bool: b;\nvar 0..5000000000000000000: x; solve satisfy;", 4, "<stdin>:2:1: the variable x"),
        ("var 1..3: x; solve", 3, "<stdin>:1:19: expected"),
        (r#"{"variables": {"x": {}}}"#, 3, "<stdin>:1:16: the variable has no member `type`"),
    ] {
        assert_eq!(Folder::with(&[]).feed("solve -", text).exits(code).says(message).out, "=====ERROR=====\n");
    }
}
