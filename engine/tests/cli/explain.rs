//! `explain` on constraint models.

use crate::support::{Folder, TWO_TABLES, endless_optimisation, instance, ordered_pair};

const VARIABLES: &str = "<array id=\"x\" size=\"[4]\"> 0..5 </array>";

/// A cycle of three orders on lines 5, 7 and 9, beside two constraints that do no harm.
fn cycle() -> String {
    let constraints = "<group note=\"in\u{85}order\"> <intension> lt(%0,%1) </intension>\n\
        <args> x[0] x[1] </args>\n<args> x[0] x[3] </args>\n<args> x[1] x[2] </args>\n</group>\n\
        <sum id=\"back\"> <list> x[2] x[0] </list> <coeffs> 1 -1 </coeffs> <condition> (le,0) </condition> </sum>\n\
        <intension> ne(x[3],2) </intension>";
    instance(VARIABLES, constraints, "")
}

#[test]
fn a_core_is_named_as_written_and_is_an_instance_of_its_own() {
    let folder = Folder::with(&[("cycle.xml", &cycle())]);
    let expected = "There is no solution, and 3 of the 5 constraints alone force that:\n  \
        line 5: intension \"in order\" on x[0] x[1]\n  line 7: intension \"in order\" on x[1] x[2]\n  \
        line 9: sum \"back\" on x[0] x[2]\nThe set is minimal: without any one of them, the others leave a solution.\n";
    assert_eq!(folder.run("explain cycle.xml --out core.xml").exits(0).out, expected);
    folder.run("explain core.xml").exits(0).says("3 of the 3 constraints");
    folder.run("explain cycle.xml --out missing/core.xml").says("3 of the 5").says("missing/core.xml");
    folder.run("explain cycle.xml --out cycle.xml").exits(2);
}

#[test]
fn an_optimum_is_explained_in_any_format() {
    let model = "var 0..9: a :: output_var;\nvar 0..9: b;\nvar 0..9: c;\nconstraint int_lt(c, b);\n\
        constraint int_ne(a, 7);\nconstraint int_lt(b, a);\nsolve minimize a;\n";
    let folder = Folder::with(&[("chain.fzn", model)]);
    let ran = folder.run("explain chain.fzn --out core.xml").exits(0);
    ran.says("The optimum is 2, and 2 of the 3 constraints").says("line 4: ").says("line 6: ");
    folder.run("solve core.xml").says("s UNSATISFIABLE");
}

#[test]
fn without_a_conflict_it_says_why_and_writes_nothing() {
    let free = instance(VARIABLES, "<intension> lt(x[0],x[1]) </intension>", "<minimize> x[0] </minimize>");
    let (pair, endless) = (ordered_pair(3), endless_optimisation());
    let folder =
        Folder::with(&[("pair.xml", &pair), ("free.xml", &free), ("endless.xml", &endless), ("two.txt", TWO_TABLES)]);
    folder.run("explain pair.xml --out core.xml").exits(0).says("is satisfiable");
    folder.run("explain endless.xml --conflict-limit 200 --out core.xml").exits(0).says("A limit came before");
    folder.run("explain two.txt#1 --out core.xml").exits(2);
    assert!(!folder.path("core.xml").exists());
    folder.run("explain free.xml").exits(0).says("The optimum is 0, and the domains alone");
}

#[test]
fn a_meta_constraint_is_named_as_it_was_written() {
    let variables = "<array id='x' size='[3]'> 0..2 </array>";
    let constraints = "<or id='either'><circuit> x[] </circuit><allDifferent> x[] </allDifferent></or>\n\
                       <allEqual> x[0] x[1] </allEqual>";
    let folder = Folder::with(&[("model.xml", &crate::support::instance(variables, constraints, ""))]);
    folder.run("explain model.xml").exits(0).says("line 4: or \"either\" on x[0] x[1] x[2]\n");
    let claim = "<instantiation><list> x[] </list><values> 1 1 0 </values></instantiation>";
    folder.feed("check model.xml -", claim).exits(1).says("`either` is violated by x[0] = 1, x[1] = 1, x[2] = 0\n");
}
