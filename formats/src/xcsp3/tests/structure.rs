//! Variables, arrays, groups, blocks, slides, objectives and annotations.

use super::{VARIABLES, assert_means, assert_solutions, assignments, instance, read, with_constraints};
use crate::model::{Constraint, Model, Run, Sense, Term, VarId};
use crate::{ErrorKind, Limits, load_bytes};

fn names(model: &Model, terms: &[Term]) -> String {
    let names = model.var_names();
    terms.iter().map(|term| &*names[term.as_var().unwrap().index()]).collect::<Vec<_>>().join(" ")
}

#[test]
fn domains_are_shared_copied_and_given_by_cell() {
    let variables = "<var id='a'> 5 1..3 -2 4 </var> <var id='b' as='a'/>
        <array id='m' size='[2][2]'><domain for='others'>9</domain><domain for='m[0][] m[1][1]'>0 1</domain></array>
        <array id='n' size='[2][2]' as='m'/> <array id='o' size='[1]' as='a'/>";
    let model = read(instance(variables, "")).unwrap();
    let domains: Vec<Vec<i64>> = model.vars().map(|var| model.domain(var).values().collect()).collect();
    let (a, bit, nine): (&[i64], &[i64], &[i64]) = (&[-2, 1, 2, 3, 4, 5], &[0, 1], &[9]);
    assert_eq!(domains, [a, a, bit, bit, nine, bit, bit, bit, nine, bit, a]);

    let wide = read(instance("<var id='w'>-9223372036854775808..9223372036854775807</var>", "")).unwrap();
    assert_eq!(wide.domain(VarId(0)).0, [Run { min: i64::MIN, max: i64::MAX }]);
}

#[test]
fn slices_are_inclusive_and_row_major_and_pass_over_holes() {
    let variables = "<array id='c' size='[2][3][2]'>0 1</array> <array id='s' size='[2]' startIndex='1'>0 1</array>
        <array id='h' size='[4]'><domain for='h[0] h[2..3]'>0 1</domain></array>";
    let constraints = "<constraints><allDifferent> c[][1..2][1] h[] s[2] </allDifferent>
        <allDifferent><matrix> c[][][0] </matrix></allDifferent>
        <instantiation><list>h[]</list><values>1 * 0 1</values></instantiation></constraints>";
    let model = read(instance(variables, constraints)).unwrap();
    let Constraint::AllDifferent { list, .. } = model.constraint(0) else { panic!() };
    assert_eq!(names(&model, list), "c[0][1][1] c[0][2][1] c[1][1][1] c[1][2][1] h[0] h[2] h[3] s[2]");
    let Constraint::AllDifferentMatrix { cells, width: 3, .. } = model.constraint(1) else { panic!() };
    assert_eq!(names(&model, cells), "c[0][0][0] c[0][1][0] c[0][2][0] c[1][0][0] c[1][1][0] c[1][2][0]");
    let Constraint::Instantiation { list, values } = model.constraint(2) else { panic!() };
    assert_eq!(names(&model, list), "h[0] h[2] h[3]");
    assert_eq!(values, [1, 0, 1].map(|value| Term::small(value).unwrap()));
}

#[test]
fn ids_of_every_length_stay_apart() {
    let ids: Vec<String> =
        (0..20).flat_map(|length| ["a", "b"].map(|first| first.to_owned() + &"z".repeat(length))).collect();
    let variables: String = ids.iter().map(|id| format!("<var id='{id}'>0</var>")).collect();
    let model =
        read(instance(&variables, &format!("<constraints><allEqual>{}</allEqual></constraints>", ids.join(" "))))
            .unwrap();
    let Constraint::AllEqual { list, .. } = model.constraint(0) else { panic!() };
    assert_eq!(names(&model, list), ids.join(" "));
}

#[test]
fn symbols_are_values() {
    let variables = "<var id='a' type='symbolic'>red red-amber green</var><var id='b' as='a'/><var id='n'>0 1</var>";
    let constraints = "<constraints><intension>ne(a,green)</intension>
        <extension><list>b</list><conflicts>red blue</conflicts></extension>
        <extension><list>a b n</list><supports>(red,*,1)(red-amber,green,0)(blue,green,1)</supports></extension>
        </constraints>";
    assert_solutions(&instance(variables, constraints), |values| matches!(values, [0, 1 | 2, 1] | [1, 2, 0]));
    assert_eq!(read(instance(variables, "")).unwrap().symbol(1), Some("red-amber"));
}

#[test]
fn groups_substitute_any_kind_of_argument() {
    assert_means(
        "<group><sum><list>%...</list><condition>(le,%1)</condition><coeffs>%0 1</coeffs></sum>
         <args>2 y x[0..1]</args><args>-1 sub(y,2) mul(x[2],x[3]) 1</args></group>",
        |[a, b, c, d, y]| 2 * a + b <= y && 1 - c * d <= y - 2,
    );
    assert_means(
        "<group><intension>in(add(%...),%0)</intension><args>1..2 x[]</args><args>{0,3} y</args></group>",
        |[a, b, c, d, y]| matches!(a + b + c + d, 1 | 2) && matches!(y, 0 | 3),
    );
    assert_means(
        "<group><extension type='hybrid-2'><list>%...</list><supports>(﹤c1,*)</supports></extension>
         <args>x[0..1]</args><args>x[1] y</args></group>",
        |[a, b, _, _, y]| a < b && b < y,
    );
}

#[test]
fn slides_move_their_window() {
    let slide =
        |attributes: &str, lists: &str| format!("<slide {attributes}>{lists}<intension>lt(%0,%1)</intension></slide>");
    assert_means(&slide("", "<list>x[]</list>"), |[x @ .., _]| x == [0, 1, 2, 3]);
    assert_means(&slide("", "<list offset='2'>x[] y</list>"), |[a, b, c, d, _]| a < b && c < d);
    assert_means(&slide("circular='true'", "<list offset='2'>x[] y</list>"), |[a, b, c, d, y]| a < b && c < d && y < a);
    assert_means(&slide("", "<list>x[0..1]</list><list offset='2'>x[2..3] y</list>"), |[a, b, c, _, y]| a < c && b < y);
    assert_means("<slide><list collect='3'>x[]</list><allDifferent>%...</allDifferent></slide>", |[a, b, c, d, _]| {
        a != b && a != c && b != c && b != d && c != d
    });
}

#[test]
fn a_group_stores_its_table_once_and_each_constraint_knows_its_origin() {
    let model = read(with_constraints(
        "<block note='outer'><intension>y</intension>
         <block class='clues'><group id='g' note='unused'>
         <extension><list>%0 %1</list><supports>(0,1)</supports></extension>
         <args>x[0..1]</args>
         <args>x[1..2]</args></group>
         <intension note=' a &lt;\n b '>y</intension><intension>y</intension></block></block>
         <intension>y</intension>",
    ))
    .unwrap();
    let origins: Vec<_> = (0..6).map(|index| (model.origin(index).line, model.origin(index).label)).collect();
    assert_eq!(origins, [(4, "outer"), (7, "g"), (8, "g"), (9, "a < b"), (10, "outer"), (11, "")]);
    let table_of =
        |index| if let Constraint::Extension { table, .. } = model.constraint(index) { table } else { panic!() };
    assert_eq!(table_of(1), table_of(2));
}

#[test]
fn only_variables_in_a_constraint_or_the_objective_count() {
    let rest = "<constraints><extension type='hybrid-1'><list>x[0..1]</list><supports>(≥1,*)</supports></extension>
        </constraints><objectives><minimize>y</minimize></objectives>
        <annotations><varHeuristic><min type='dom'/></varHeuristic><decision>y x[2..3]</decision></annotations>";
    let model = read(instance(VARIABLES, rest)).unwrap();
    assert!(model.vars().map(|var| model.counts(var)).eq([true, true, false, false, true]));
    assert_eq!(model.stages().map(|stage| names(&model, stage.list)).collect::<Vec<_>>(), ["y x[2] x[3]"]);
}

fn with_objective(objective: &str) -> Model {
    read(instance(VARIABLES, &format!("<objectives>{objective}</objectives>"))).unwrap()
}

#[test]
fn objectives_cost_what_they_say() {
    let costs = |attribute: &str, content: &str, cost: fn([i64; 5]) -> i64| {
        for (name, sense) in [("minimize", Sense::Minimise), ("maximize", Sense::Maximise)] {
            let model = with_objective(&format!("<{name} {attribute}>{content}</{name}>"));
            assert_eq!(model.objective().unwrap().sense, sense);
            for values in assignments(&model) {
                assert_eq!(model.cost(&values), Some(cost(values[..].try_into().unwrap())), "{attribute}");
            }
        }
    };
    let weighted = "<list>x[0] y</list><coeffs>1 -2</coeffs>";
    costs("", "y", |[.., y]| y);
    costs("type='expression'", "dist(x[0],y)", |[a, .., y]| (a - y).abs());
    costs("type='sum'", "x[0..1] sqr(y)", |[a, b, _, _, y]| a + b + y * y);
    costs("type='sum'", weighted, |[a, .., y]| a - 2 * y);
    costs("type='product'", weighted, |[a, .., y]| -2 * a * y);
    costs("type='minimum'", weighted, |[a, .., y]| a.min(-2 * y));
    costs("type='maximum'", weighted, |[a, .., y]| a.max(-2 * y));
    costs("type='nValues'", weighted, |[a, .., y]| 1 + i64::from(a != -2 * y));
    costs("type='lex'", "x[0] y x[1]", |[a, b, _, _, y]| 20 * a + 4 * y + b);
}

#[test]
fn a_lex_objective_of_expressions_keeps_their_order() {
    let seconds = "neg(y) abs(y) sqr(y) sub(y,x[1]) mul(y,x[1],-2) div(x[1],-1) mod(y,3) pow(y,x[1]) dist(y,x[1]) \
                   min(y,x[1]) max(y,x[1]) if(x[1],y,7) lt(y,x[1]) add(y,x[1])";
    for second in seconds.split(' ') {
        let lex = with_objective(&format!("<minimize type='lex'>x[0] {second}</minimize>"));
        let alone = with_objective(&format!("<minimize>{second}</minimize>"));
        let mut ranks: Vec<_> =
            assignments(&lex).iter().map(|values| ((values[0], alone.cost(values)), lex.cost(values))).collect();
        ranks.sort_unstable();
        ranks.dedup();
        assert!(ranks.windows(2).all(|pair| pair[0].1 < pair[1].1), "{second}");
    }
}

#[test]
fn a_nest_of_one_associative_operator_has_no_depth() {
    let sum = format!("{}y{}", "add(".repeat(5000), ",1)".repeat(5000));
    assert_means(&format!("<intension>eq({sum},5002)</intension>"), |[.., y]| y == 2);
}

#[test]
fn a_load_stops_when_asked() {
    let rows = "(1,2)".repeat(200_000);
    let table = format!("<extension><list>x[0] y</list><supports>{rows}</supports></extension>");
    let sum = format!("<sum><list>{}</list><condition>(eq,1)</condition></sum>", "y ".repeat(400_000));
    let array = instance("<array id='x' size='[500000]'>0</array>", "");
    for text in [with_constraints(&table), with_constraints(&sum), array] {
        let polls = std::cell::Cell::new(0);
        let stop = || polls.replace(polls.get() + 1) == 6;
        let error = load_bytes(text, &Limits::default().stop_when(&stop)).err().unwrap();
        assert_eq!((error.kind(), error.place(), polls.get()), (ErrorKind::Stopped, None, 7));
    }
}

#[test]
fn a_later_section_of_variables_sees_the_earlier_ones() {
    let rest = "<variables><var id='b' as='a'/></variables><constraints><intension>lt(a,b)</intension></constraints>";
    super::assert_solutions(&super::instance("<var id='a'> 0..2 </var>", rest), |[a, b]| a < b);
}
