//! `presolve`.

use crate::support::{Folder, TWO_TABLES, instance, ordered_pair};

fn chain(objective: &str) -> String {
    let constraints = "<intension> eq(x[1],add(x[0],2)) </intension> <intension> le(add(x[1],x[2]),7) </intension>\
                       <allDifferent> x[0] x[2] x[3] </allDifferent>";
    instance("<array id=\"x\" size=\"[4]\"> 0..5 </array>", constraints, objective)
}

#[test]
fn the_report_says_what_each_rule_did() {
    let folder = Folder::with(&[("chain.xml", &chain("")), ("none.xml", &ordered_pair(0)), ("tables.txt", TWO_TABLES)]);
    let report: serde_json::Value =
        serde_json::from_str(&folder.run("presolve chain.xml --json").exits(0).out).unwrap();
    assert_eq!((&report["before"]["variables"], &report["after"]["variables"]), (&4.into(), &3.into()));
    let affine = report["rules"].as_array().unwrap().iter().find(|rule| rule["name"] == "affine equivalences");
    assert_eq!(affine.unwrap()["changes"], 1);
    folder.run("presolve none.xml").exits(0).says("There is no solution.");
    folder.run("presolve tables.txt").exits(2).says("open-stacks table");
}

#[test]
fn the_written_model_has_the_same_answer() {
    let best = chain("<maximize> add(x[1],mul(3,x[2]),x[3]) </maximize>");
    let folder = Folder::with(&[("all.xml", &chain("")), ("best.xml", &best)]);
    let answer = |arguments: String, member: &str| {
        let out = folder.run(&format!("solve {arguments} --json")).exits(0).out;
        serde_json::from_str::<serde_json::Value>(out.lines().last().unwrap()).unwrap()[member].as_i64().unwrap()
    };
    for out in ["out.xml", "out.imp"] {
        folder.run(&format!("presolve best.xml --out {out}")).exits(0);
        assert_eq!(answer(out.into(), "objective"), answer("best.xml".into(), "objective"));
        folder.run(&format!("presolve all.xml --all --out {out}")).exits(0);
        assert_eq!(answer(format!("{out} --count"), "count"), answer("all.xml --count".into(), "count"));
    }
}
