//! Meta-constraints, reification, and the other forms beyond XCSP3-core that PyCSP3 writes.

use super::refusals::assert_refused;
use super::*;
use crate::ErrorKind::{Malformed, Unsupported};

const DIFFERENT: &str = "<allDifferent>x[0..2]</allDifferent>";
const SUM: &str = "<sum><list>x[2] x[3]</list><condition>(le,y)</condition></sum>";
const ZERO: &str = "<intension>eq(x[0],0)</intension>";

fn truths([a, b, c, d, y]: [i64; 5]) -> [bool; 3] {
    [a != b && a != c && b != c, c + d <= y, a == 0]
}

#[test]
fn each_connective_has_its_meaning() {
    type Meaning = fn([bool; 3]) -> bool;
    let all = format!("{DIFFERENT}{SUM}{ZERO}");
    let cases: [(String, Meaning); 8] = [
        (format!("<and>{all}</and>"), |[p, q, r]| p && q && r),
        (format!("<or>{all}</or>"), |[p, q, r]| p || q || r),
        (format!("<xor>{all}</xor>"), |[p, q, r]| p ^ q ^ r),
        (format!("<iff>{all}</iff>"), |[p, q, r]| p == q && q == r),
        (format!("<not>{DIFFERENT}</not>"), |[p, ..]| !p),
        (format!("<ifThen>{DIFFERENT}{SUM}</ifThen>"), |[p, q, _]| !p || q),
        (format!("<ifThenElse>{all}</ifThenElse>"), |[p, q, r]| if p { q } else { r }),
        (format!("<and><or><not>{SUM}</not><and>{DIFFERENT}{ZERO}</and></or></and>"), |[p, q, r]| !q || p && r),
    ];
    for (text, meaning) in cases {
        assert_means(&text, |values| meaning(truths(values)));
    }
}

#[test]
fn any_constraint_may_be_reified() {
    let different = |attribute| format!("<allDifferent {attribute}='y'>x[0..2]</allDifferent>");
    assert_means(&different("reifiedBy"), |values| truths(values)[0] == (values[4] != 0));
    assert_means(&different("hreifiedFrom"), |values| truths(values)[0] || values[4] == 0);
    assert_means(&different("hreifiedTo"), |values| !truths(values)[0] || values[4] != 0);
    assert_means(&format!("<and reifiedBy='x[1]'>{SUM}{ZERO}</and>"), |it| {
        (truths(it)[1] && it[0] == 0) == (it[1] != 0)
    });
    assert_means("<not><intension>eq(div(x[0],y),1)</intension></not>", |[a, .., y]| y == 0 || a / y != 1);
    let slide = "<list>x[]</list><intension>le(%0,%1)</intension></slide>";
    assert_means(&format!("<slide reifiedBy='y'>{slide}"), |values| values[..4].is_sorted() == (values[4] != 0));
    assert_means(&format!("<not><slide>{slide}</not>"), |values| !values[..4].is_sorted());
}

#[test]
fn a_template_may_be_reified_or_logical() {
    let member = "<element reifiedBy='%0'><list>%...</list><value>2</value></element>";
    let group = format!("<group>{member}<args>y x[0..1]</args><args>x[3] x[1..2]</args></group>");
    assert_means(&group, |[a, b, c, d, y]| (y != 0) == [a, b].contains(&2) && (d != 0) == [b, c].contains(&2));
    let table = |rows| format!("<extension><list>%0 %1</list><supports>{rows}</supports></extension>");
    let slide = format!("<slide><list>x[]</list><or>{}{}</or></slide>", table("(0,*)"), table("(1,2)(2,0)"));
    assert_means(&slide, |values| values[..4].windows(2).all(|pair| matches!(pair, [0, _] | [1, 2] | [2, 0])));
}

#[test]
fn reports_speak_of_what_was_written() {
    let inner = "<circuit>x[]</circuit><extension><list>x[0] y</list><supports>(0,*)</supports></extension>";
    let model = read(with_constraints(&format!("<or id='tour'>{inner}</or>"))).unwrap();
    model.validate().unwrap();
    assert_eq!((model.constraint_count(), model.written_kind(0), model.origin(0).label), (1, "or", "tour"));
    assert_eq!(model.written_scope(0), model.vars().take(5).collect::<Vec<_>>());
    assert!(model.vars().all(|var| model.counts(var) == (var.0 < 5)) && model.var_count() > 5);
    for (values, holds) in [("1 2 3 0 1", true), ("1 0 3 2 1", false), ("0 0 0 0 1", true)] {
        let text = format!("<instantiation><list>x[] y</list><values>{values}</values></instantiation>");
        let values = crate::solution::read(&model, text.as_bytes()).unwrap().complete(&model).unwrap();
        assert_eq!(model.is_solution(&values), holds, "{values:?}");
    }
}

#[test]
fn a_flow_is_conserved() {
    let flow = |arcs, rest| format!("<flow><list>x[]</list><balance>2 0 -2</balance><arcs>{arcs}</arcs>{rest}</flow>");
    let conserved = |[a, b, c, d, _]: [i64; 5]| a + c - d == 2 && a == b;
    assert_means(&flow("(0,1)(1,2)(0,2)(2,0)", ""), conserved);
    let cost = "<weights>1x2 0 3</weights><condition>(le,y)</condition>";
    assert_means(&flow("(5,6)(6,7)(5,7)(7,5)", cost), |it| conserved(it) && it[0] + it[1] + 3 * it[3] <= it[4]);
}

#[test]
fn lists_and_counts_take_exceptions_and_sets() {
    let lists = "<list>x[0..1]</list><list>x[2..3]</list><list>y y</list>";
    assert_means(&format!("<allEqual>{lists}<except>(0,0)(1,2)</except></allEqual>"), |[a, b, c, d, y]| {
        let rows: Vec<_> = [(a, b), (c, d), (y, y)].into_iter().filter(|row| ![(0, 0), (1, 2)].contains(row)).collect();
        rows.iter().all(|row| *row == rows[0])
    });
    let cardinality = "<cardinality><list>x[]</list><values>0 y</values><occurs>{1, 3} 0..1</occurs></cardinality>";
    let holds = |values: [i64; 5]| {
        let count = |value| values[..4].iter().filter(|&&it| it == value).count();
        [1, 3].contains(&count(0)) && count(values[4]) <= 1
    };
    for set in ["{1, 3}", "[1, 3]", "(3, 1)", "frozenset({1, 3})"] {
        assert_means(&cardinality.replace("{1, 3}", set), holds);
        assert_means(&format!("<group>{}<args>x[0] {set}</args></group>", cardinality.replace("{1, 3}", "%1")), holds);
    }
    assert_means(&format!("<not>{cardinality}</not>"), |values| !holds(values));
    assert_means("<refutation><list>x[0] y</list><values>1 2</values></refutation>", |[a, .., y]| a != 1 && y != 2);
}

#[test]
fn a_transition_may_be_a_condition() {
    type Meaning = fn(i64) -> bool;
    let cases: [(&str, Meaning); 9] = [
        ("≤1", |v| v <= 1),
        ("≥2", |v| v >= 2),
        ("﹤1", |v| v < 1),
        ("&gt;1", |v| v > 1),
        ("≠0", |v| v != 0),
        ("{0, 3}", |v| v == 0 || v == 3),
        ("∁{0,3}", |v| v != 0 && v != 3),
        ("1..2", |v| (1..=2).contains(&v)),
        ("∁-1..2", |v| v == 3),
    ];
    for (label, meaning) in cases {
        let automaton = format!("<transitions>(a,{label},b)(b,*,c)(a,0,d)(d,2,c)</transitions>");
        let template = format!("<regular><list>%0 %1</list>{automaton}<start>a</start><final>c</final></regular>");
        let accepts = |first, second| meaning(first) || (first, second) == (0, 2);
        let group = format!("<group>{template}<args>x[0..1]</args><args>y x[2]</args></group>");
        assert_means(&group, |[a, b, c, _, y]| accepts(a, b) && accepts(y, c));
        let wide = format!("<constraints><mdd><list>u v</list>{automaton}</mdd></constraints>");
        let variables = "<var id='u'>-4000000000 -1..3 4000000000</var><var id='v' as='u'/>";
        let meaning_of_wide = |u| if label == "∁-1..2" { !(-1..=2).contains(&u) } else { meaning(u) };
        assert_solutions(&instance(variables, &wide), |[u, v]| meaning_of_wide(u) || (u, v) == (0, 2));
    }
}

#[test]
fn faults_are_refused_at_their_place() {
    for (text, kind, cause) in [
        (format!("^<ifThen>{ZERO}</ifThen>"), Malformed, "takes 2 constraints, not 1"),
        ("^<or/>".to_owned(), Malformed, "at least 1 constraint"),
        (format!("<not>^<block>{ZERO}</block></not>"), Unsupported, "cannot be an operand"),
        (format!("<not ^weight='1'>{ZERO}</not>"), Unsupported, "`weight`"),
        ("<not><intension ^weight='1'>y</intension></not>".to_owned(), Unsupported, "`weight`"),
        ("<intension reifiedBy='^x[]'>y</intension>".to_owned(), Malformed, "one variable"),
        ("<intension reifiedBy='y' hreifiedTo='^y'>y</intension>".to_owned(), Malformed, "twice"),
        ("<not>".repeat(50) + "^<not>", Unsupported, "nest more than 50"),
        ("<not>^<allDifferent>1..100000</allDifferent></not>".to_owned(), Unsupported, "30000000 terms"),
        ("<flow><list>y</list><balance>0 0</balance><arcs>^(0,2)</arcs></flow>".to_owned(), Malformed, "more nodes"),
    ] {
        assert_refused(&with_constraints(&text), kind, cause);
    }
}
