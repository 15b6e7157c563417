//! Linear programs, gaps, and bounds as they rise.

use serde_json::json;

use crate::support::{Folder, objects};

/// Pigeons that pay for sharing a hole. One pair must, which is slow to prove; the constant is a bound at once.
fn crowded(pigeons: usize) -> String {
    let pairs = || (0..pigeons).flat_map(|a| (0..a).map(move |b| format!("eq(x[{a}],x[{b}])")));
    format!(
        "<instance format=\"XCSP3\" type=\"COP\"><variables><array id=\"x\" size=\"[{pigeons}]\"> 2..{pigeons} </array>\
         </variables><objectives><minimize> add(1000,{}) </minimize></objectives></instance>",
        pairs().collect::<Vec<_>>().join(",")
    )
}

fn folder() -> Folder {
    Folder::with(&[
        ("depots.lp", include_str!("../../../formats/samples/depots.lp")),
        ("depots.mps", include_str!("../../../formats/samples/depots.mps")),
        ("cover.opb", include_str!("../../../formats/samples/cover.opb")),
        ("open.lp", "Minimize\n x + y\nSubject To\n 2 x + 3 y >= 7\nGenerals\n x y\nEnd\n"),
        ("mixed.lp", "Minimize\n x + y\nSubject To\n 2 x + 3 y >= 7\nEnd\n"),
        ("crowded.xml", &crowded(24)),
    ])
}

#[test]
fn programs_are_solved_and_checked() {
    let folder = folder();
    for (file, best) in [("depots.lp", "30.0"), ("depots.mps", "30.0"), ("cover.opb", "6"), ("open.lp", "3")] {
        let ran = folder.run(&format!("solve {file}")).exits(0).says("s OPTIMUM FOUND");
        assert_eq!((ran.lines("o").last(), ran.lines("d BOUND")), (Some(&best), vec![best]), "{file}");
        folder.feed(&format!("check {file} -"), &ran.out).exits(0).says(&format!("OK, cost {best}"));
    }
    assert!(folder.run("solve mixed.lp").exits(4).err.contains("mixed.lp:2:2: "));
}

#[test]
fn a_gap_ends_the_search_without_claiming_an_optimum() {
    let folder = folder();
    for flag in ["--gap 0.005", "--gap 0.5%", "--absolute-gap 5"] {
        let lines = objects(&folder.run(&format!("solve crowded.xml --json --search mac {flag}")).exits(0).out);
        assert_eq!([&lines[0]["status"], &lines[0]["reason"]], [&json!("SAT"), &json!("gap limit")], "{flag}");
        assert!((1..=5).contains(&(lines[0]["objective"].as_i64().unwrap() - lines[0]["bound"].as_i64().unwrap())));
    }
    folder.run("solve depots.lp --gap 0").exits(0).says("s OPTIMUM FOUND");
    folder.run("solve depots.lp --gap=-1").exits(2);
}

#[test]
fn bounds_are_told_before_the_answer() {
    let folder = folder();
    folder.run("solve crowded.xml --gap 1%").exits(0).says("c bound 100");
    let lines = objects(&folder.run("solve crowded.xml --gap 1% --json --bounds").exits(0).out);
    let (last, bounds) = lines.split_last().unwrap();
    assert!(!bounds.is_empty() && bounds.iter().all(|line| line["status"].is_null()));
    assert!(lines.iter().map(|line| line["bound"].as_i64().unwrap()).is_sorted() && last["status"] == "SAT");
}
