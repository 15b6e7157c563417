//! Written instances, read back and compared with their models by brute force.

use super::to_xcsp3;
use crate::input::Limits;
use crate::model::specimen::{for_each_solution, random_term, specimen};
use crate::model::*;
use crate::{Document, load_bytes};

/// The cost of each solution, sorted. The variables that do not occur are held at their least value.
fn costs(model: &Model) -> Vec<Option<i64>> {
    let (occurs, mut costs) = (model.occurrences(), Vec::new());
    for_each_solution(model, |values| {
        let at_rest = |var: VarId| model.domain(var).values().next() == Some(values[var.index()]);
        if model.vars().all(|var| occurs[var.index()] || at_rest(var)) {
            costs.push(model.cost(values));
        }
    });
    costs.sort_unstable();
    costs
}

fn round_trip(model: &Model) -> Model {
    let text = to_xcsp3(model).unwrap();
    let read = load_bytes(text.clone(), &Limits::default()).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let Document::Model(read) = read else { panic!("not a model") };
    assert_eq!(costs(&read), costs(model), "{text}");
    read
}

#[test]
fn every_kind_of_constraint_keeps_its_solutions() {
    for kept in 0..specimen().constraint_count() {
        let mut builder = Builder::resume(specimen());
        builder.retain_constraints(|index| index == kept);
        assert!(!costs(builder.model()).is_empty(), "constraint {kept} proves nothing");
        let read = round_trip(builder.model());
        assert!((0..read.constraint_count()).any(|index| read.origin(index).label == "a <note> & café"));
    }
}

#[test]
fn random_expressions_keep_their_values() {
    let mut random = fastrand::Rng::with_seed(7);
    let total: Vec<Op> = Op::ALL.iter().copied().filter(|op| !matches!(op, Op::Pow | Op::Div | Op::Mod)).collect();
    for _ in 0..500 {
        let mut builder = Builder::default();
        let domain = builder.domain([Run { min: -1, max: 2 }]);
        let list: Vec<Term> = (0..3).map(|_| builder.var(domain).into()).collect();
        let [predicate, term, item] = [3, 2, 1].map(|depth| random_term(&mut builder, &mut random, depth, &total));
        builder.post(Constraint::Intension { predicate }, 0, Label::default());
        let list = &[list[0], list[1], list[2], item];
        builder.post(Constraint::Ordered { list, lengths: &[], op: Op::Le }, 0, Label::default());
        builder.set_objective(Some(Objective { sense: Sense::Minimise, term }));
        round_trip(builder.model());
    }
}

#[test]
fn names_are_repaired_and_unused_variables_left_out() {
    let mut builder = Builder::new(Dialect::FlatZinc);
    let domain = builder.domain([Run { min: 0, max: 9 }]);
    let vars: Vec<Term> = (0..8).map(|_| builder.var(domain).into()).collect();
    for (name, dimensions, cells) in [
        ("_a<b", &[][..], &vars[..1]),
        ("min", &[], &vars[1..2]),
        ("p", &[Run { min: 1, max: 2 }], &vars[2..4]),
        ("p_1", &[], &vars[4..5]),
        ("q", &[Run { min: 0, max: 2 }], &vars[5..]),
    ] {
        builder.declare(Declaration { name, dimensions, cells, kind: ValueKind::Integer, output: true });
    }
    let (list, label) = (&[vars[0], vars[1], vars[2], vars[4], vars[6]], builder.label("c1"));
    builder.post(Constraint::AllDifferent { list, except: &[] }, 0, label);
    let expected = r#"<instance format="XCSP3" type="CSP">
  <variables>
    <var id="p_1"> 0..9 </var>
    <array id="q" size="[3]">
      <domain for="q[1]"> 0..9 </domain>
    </array>
    <var id="v_a_b" note="_a&lt;b"> 0..9 </var>
    <var id="min_1" note="min"> 0..9 </var>
    <var id="p_1_1" note="p[1]"> 0..9 </var>
  </variables>
  <constraints>
    <allDifferent id="c1"> v_a_b min_1 p_1_1 p_1 q[1] </allDifferent>
  </constraints>
</instance>
"#;
    assert_eq!(to_xcsp3(builder.model()).unwrap(), expected);
}

#[test]
fn an_empty_domain_stays_unsatisfiable() {
    let mut builder = Builder::default();
    let domain = builder.domain([]);
    builder.var(domain);
    assert!(costs(&round_trip(builder.model())).is_empty());
}

#[test]
fn items_without_any_bin_stay_unsatisfiable() {
    let mut builder = Builder::default();
    let domain = builder.domain([Run { min: 0, max: 1 }]);
    let (list, sizes) = (&[builder.var(domain).into()], &[builder.int(1)]);
    let packing = Constraint::BinLoads { list, sizes, start: 0, loads: &[], exact: true };
    builder.post(packing, 0, Default::default());
    assert!(costs(&round_trip(builder.model())).is_empty());
}

#[test]
fn an_empty_range_of_occurrences_stays_unsatisfiable() {
    let mut builder = Builder::default();
    let domain = builder.domain([Run { min: 0, max: 1 }]);
    let (list, ends) = (&[builder.var(domain).into()], [builder.int(1), builder.int(0)]);
    let occurs = &[builder.call(Op::Range, &ends)];
    builder.post(Constraint::Cardinality { list, values: &ends[..1], occurs, closed: false }, 0, Label::default());
    assert!(costs(&round_trip(builder.model())).is_empty());
}

#[test]
fn a_circuit_without_nodes_stays_unsatisfiable() {
    let mut builder = Builder::default();
    let domain = builder.domain([Run { min: 0, max: 1 }]);
    let size = builder.var(domain).into();
    builder.post(Constraint::Circuit { list: &[], start: 0, size }, 0, Label::default());
    assert!(costs(&round_trip(builder.model())).is_empty());
}
