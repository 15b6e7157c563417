//! The JSON form against the text form, and against bad input.

use crate::ErrorKind::{Malformed, Unsupported};
use crate::flatzinc::is_flatzinc;
use crate::flatzinc::tests::parse;
use crate::model::Model;

const TEXT: &str = r#"var {1, 3, 4}: x :: output_var; var bool: b; var -0.5..2.0: f :: output_var :: is_defined_var; var int: u;
var 1..3: same :: output_var = x;
array [1..2] of var bool: flags :: output_array([1..2]) = [b, true];
array [1..2] of var int: grid :: output_array([0..0, 1..2]) = [u, -7];
constraint set_in_reif(u, {1, 2, 5}, b) :: mzn_constraint_name("é \"😀\"") :: domain;
constraint array_float_element(x, [0.5, 1.0, 1.25], f) :: defines_var(f);
solve :: seq_search([int_search(grid, first_fail, indomain_max, complete)]) :: restart_geometric(1.5, 10) maximize f;"#;

const SECTIONS: [&str; 6] = [
    r#""variables": {"same": {"rhs": "x", "type": "int", "domain": [[1, 3]]}, "x": {"type": "int", "domain": [[1, 1], [3, 4]]},
        "b": {"type": "bool", "introduced": true}, "f": {"domain": [[-0.5, 2]], "type": "float", "defined": true},
        "u": {"type": "int"}}"#,
    r#""arrays": {"flags": {"a": ["b", true]},
        "grid": {"a": ["u", -7], "ann": [{"id": "output_array", "args": [[{"set": [[0, 0]]}, {"set": [[1, 2]]}]]}]}}"#,
    r#""constraints": [{"id": "set_in_reif", "args": ["u", {"set": [[1, 2], [5, 5]]}, "b"],
        "ann": [{"id": "mzn_constraint_name", "args": [{"string": "\u00e9 \"\ud83d\ude00\""}]}, "domain"]},
        {"args": ["x", [0.5, 1.0, 125E-2], "f"], "defines": "f", "id": "array_float_element"}]"#,
    r#""output": ["x", "grid", "f", "flags", "same"]"#,
    r#""solve": {"method": "maximize", "objective": "f", "ann": [
        {"id": "seq_search", "args": [[{"id": "int_search", "args": ["grid", "first_fail", "indomain_max", "complete"]}]]},
        {"id": "restart_geometric", "args": [1.5, 10]}]}"#,
    r#""version": "1.0", "later": [null, {"a": []}]"#,
];

/// All of a model but its lines.
fn summary(model: &Model) -> String {
    let vars = model
        .vars()
        .map(|var| (model.domain(var), model.counts(var), model.is_defined(var), model.denominator(var.into())));
    let constraints =
        model.constraints().zip(0..).map(|(constraint, i)| (constraint, model.origin(i).label, model.defined_var(i)));
    let (vars, constraints): (Vec<_>, Vec<_>) = (vars.collect(), constraints.collect());
    let (declarations, stages): (Vec<_>, Vec<_>) = (model.declarations().collect(), model.stages().collect());
    let warnings: Vec<_> = model.warnings().map(|warning| warning.1).collect();
    format!("{:?}", (vars, constraints, declarations, stages, warnings, model.objective(), model.restart_policy()))
}

#[test]
fn members_in_any_order_give_the_model_of_the_text() {
    let (expected, mut sections) = (summary(&parse(TEXT).unwrap()), SECTIONS);
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..50 {
        let json = format!("{{{}}}", sections.join(",\n"));
        assert!(is_flatzinc(&json));
        assert_eq!(summary(&parse(&json).unwrap()), expected);
        random.shuffle(&mut sections);
    }
    assert!(!is_flatzinc(r#"{"orders": [[1, 0]]}"#));
}

#[test]
fn errors_have_a_place_and_a_cause() {
    let deep = format!(r#""x": {}"#, "[".repeat(100_000));
    for (member, kind, expected) in [
        (r#""constraints": [{"id": "int_eq", "args": ["x", "w"]}]"#, Malformed, "48: `w` is not declared"),
        (r#""constraints": [{"id": "int_eq", "args": ["x"]}]"#, Malformed, "17: `int_eq` lacks argument 2, an integer"),
        (r#""constraints": [{"args": []}]"#, Malformed, "17: the constraint has no member `id`"),
        (r#""constraints": {}"#, Malformed, "16: expected `[`, but found `{`"),
        (r#""arrays": {"x": {"a": []}}"#, Malformed, "12: `x` is declared twice"),
        (r#""output": ["y"]"#, Malformed, "12: `y` is not declared"),
        (r#""variables": {}"#, Malformed, "1: `variables` is given twice"),
        (&deep, Unsupported, "205: the expression is nested more than 200 deep"),
    ] {
        let json = format!(
            "{{\"variables\": {{\"x\": {{\"type\": \"int\"}}}},\n{member},\n\"solve\": {{\"method\": \"satisfy\"}}}}"
        );
        let error = parse(&json).err().unwrap();
        assert_eq!((error.kind(), error.to_string()), (kind, format!("line 2, column {expected}")));
    }
}

#[test]
fn damaged_text_gives_an_error_or_a_valid_model() {
    let (json, mut random) = (format!("{{{}}}", SECTIONS.join(",\n")), fastrand::Rng::with_seed(3));
    assert!((0..json.len()).all(|length| parse(&json[..length]).is_err()));
    for _ in 0..5000 {
        let (mut text, position) = (json.clone(), random.usize(..json.len()));
        let noise = ["", "0", "-1", "[", "]", "{", ",", "é", "\\", "\"", "e40", "e-30", ".5", "null"];
        text.replace_range(position..text.len().min(position + random.usize(..3)), noise[random.usize(..noise.len())]);
        assert!(parse(&text).map_or_else(|error| error.place().is_some(), |model| model.var_count() > 0), "{text}");
    }
}

#[test]
fn a_comment_or_a_fence_above_the_object_is_blamed() {
    for first_line in ["// exported", "# exported", "```json"] {
        let text = format!("{first_line}\n{{\n\"variables\": {{}},\n\"solve\": {{\"method\": \"satisfy\"}}\n}}");
        assert!(is_flatzinc(&text));
        let error = parse(&text).err().unwrap();
        assert_eq!((error.kind(), error.place().unwrap().line), (Malformed, 1), "{error}");
    }
}
