//! `solve` and `compile` on constraint models: answers, styles of output and exit statuses.

use serde_json::json;

use crate::support::{Folder, instance, objects, ordered_pair};

fn folder() -> Folder {
    let objective = "<maximize> add(mul(2,x),y) </maximize>";
    let variables = "<var id=\"x\"> 0..3 </var> <var id=\"y\"> 0..3 </var>";
    let best = instance(variables, "<intension> lt(x,y) </intension>", objective);
    Folder::with(&[("six.xml", &ordered_pair(3)), ("none.xml", &ordered_pair(0)), ("best.xml", &best)])
}

#[test]
fn each_verdict_has_one_s_line_and_the_four_statistics() {
    let folder = folder();
    for (file, verdict, values) in
        [("six", "SATISFIABLE", 1), ("none", "UNSATISFIABLE", 0), ("best", "OPTIMUM FOUND", 1)]
    {
        let ran = folder.run(&format!("solve {file}.xml")).exits(0);
        assert_eq!((ran.lines("s"), ran.lines("v").len(), &*ran.err), (vec![verdict], values, ""));
        for key in ["d NODES", "d CONFLICTS", "d RESTARTS", "d NOGOODS"] {
            ran.lines(key)[0].parse::<u64>().unwrap();
        }
    }
}

#[test]
fn the_last_o_line_is_the_cost() {
    let ran = folder().run("solve --threads 2 best.xml").exits(0).says("cost=\"7\"").says("<values> 2 3 </values>");
    let costs: Vec<i64> = ran.lines("o").iter().map(|cost| cost.parse().unwrap()).collect();
    assert!(costs.is_sorted_by(|earlier, later| earlier < later) && costs.ends_with(&[7]), "{costs:?}");
    assert_eq!(ran.lines("d BOUND"), ["7"]);
}

#[test]
fn enumeration_says_how_many_and_whether_that_is_all() {
    let folder = folder();
    for (flags, printed, found, ending) in [
        ("six.xml --all", 6, "6", "d COMPLETE EXPLORATION"),
        ("six.xml --count", 0, "6", "d COMPLETE EXPLORATION"),
        ("six.xml --solutions 4 --threads 3", 4, "4", "d INCOMPLETE EXPLORATION"),
        ("six.xml --solutions 7", 6, "6", "d COMPLETE EXPLORATION"),
        ("none.xml --count", 0, "0", "d COMPLETE EXPLORATION"),
    ] {
        let ran = folder.run(&format!("solve {flags}")).exits(0).says(ending);
        assert_eq!((ran.lines("v").len(), ran.lines("d FOUND SOLUTIONS")), (printed, vec![found]), "{flags}");
    }
}

#[test]
fn json_has_every_field_and_a_line_for_each_solution() {
    let folder = folder();
    let [line] = &objects(&folder.run("solve best.xml --json").exits(0).out)[..] else { panic!("not one line") };
    let expected = json!({"instance": "best.xml", "status": "OPTIMUM", "objective": 7, "bound": 7, "sense": "max",
        "solution": {"x": 2, "y": 3}, "count": null, "complete": true, "reason": null, "error": null});
    expected.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(line.get(key), Some(value), "{key}"));
    assert!(line["seconds"].is_f64() && line["stats"]["nodes"].is_u64() && line["searches"].is_array());

    let lines = objects(&folder.run("solve six.xml --json --all").out);
    assert!(lines[..6].iter().all(|line| line.get("status").is_none() && line["solution"]["x"].is_i64()));
    assert_eq!((lines.len(), &lines[6]["count"]), (7, &json!(6)));
}

#[test]
fn json_nests_arrays_and_spells_symbols() {
    let variables = r#"<array id="g" size="[2][2]"> <domain for="g[0][] g[1][1]"> 4 </domain> </array>
                       <var id="hue" type="symbolic"> red </var>"#;
    let ran = Folder::with(&[]).feed("solve - --json", &instance(variables, "", "")).exits(0);
    assert_eq!(objects(&ran.out)[0]["solution"], json!({"g": [[4, 4], [null, 4]], "hue": "red"}));
}

#[test]
fn wrong_usage_is_refused_before_loading() {
    let folder = Folder::with(&[]);
    for flags in [
        "--all --count",
        "--solutions 0",
        "--threads 0",
        "--time-limit soon",
        "--memory-limit 5",
        "--restarts luby:0",
        "--search fast",
        "--search cdcl --nogoods nld",
    ] {
        assert_eq!(folder.run(&format!("solve missing.xml {flags}")).exits(2).out, "", "{flags}");
    }
}

#[test]
fn flags_that_do_not_suit_the_problem_are_wrong_usage() {
    let folder = folder();
    for flags in ["best.xml --count", "six.xml --method nr", "six.xml --plot six.svg", "six.xml --instance 2"] {
        assert!(folder.run(&format!("solve {flags}")).exits(2).lines("s").is_empty(), "{flags}");
    }
    for line in ["solve six.xml", "explain six.xml", "check six.xml six.xml", "compile six.xml --out six.imp"] {
        folder.run(&format!("{line} --rows products")).exits(2).says("--rows is for open stacks");
    }
}

#[test]
fn bad_input_has_its_status_place_and_cause() {
    let folder = Folder::with(&[
        ("bad.xml", &ordered_pair(3).replace("lt(x,y)", "lt(x,z)")),
        ("real.xml", &instance("<var id=\"x\" type=\"real\"> [0,1] </var>", "", "")),
    ]);
    folder.run("solve missing.xml").exits(3).says("impasse: missing.xml: ");
    assert_eq!(folder.run("solve bad.xml").exits(3).says("bad.xml:4:").says("`z`").out, "");
    assert_eq!(folder.run("solve real.xml").exits(4).says("real").lines("s"), ["UNSUPPORTED"]);
    assert_eq!(objects(&folder.run("solve bad.xml --json").exits(3).out)[0]["status"], "ERROR");
    assert_eq!(objects(&folder.run("solve real.xml --json").exits(4).out)[0]["status"], "UNSUPPORTED");
}

#[test]
fn an_image_solves_as_its_source_and_a_damaged_one_is_refused() {
    let folder = folder();
    folder.run("compile best.xml --out best.imp").exits(0);
    assert_eq!(folder.run("solve best.imp").exits(0).lines("v"), folder.run("solve best.xml").lines("v"));
    let image = std::fs::read(folder.path("best.imp")).unwrap();
    folder.write("cut.imp", &image[..image.len() - 1]);
    folder.run("solve cut.imp").exits(3);
    folder.run("compile best.xml --out ./best.xml").exits(2).says("would replace an input");
    folder.run("compile best.xml --out no/such/folder.imp").exits(3).says("cannot be written");
}

#[test]
fn the_log_names_the_worker_behind_the_last_solution_and_bound() {
    let variables = "<array id=\"x\" size=\"[3]\"> 0..3 </array>";
    let apart = instance(variables, "<allDifferent> x[] </allDifferent>", "<maximize type=\"sum\"> x[] </maximize>");
    let ran = Folder::with(&[("apart.xml", &apart)]).run("solve --threads 1 -v apart.xml").exits(0);
    for news in ["objective 6 after", "bound 6 after"] {
        let line = ran.err.lines().find(|line| line.contains(news));
        assert!(line.is_some_and(|line| line.ends_with(" s, by tree search (mac, thread 1)")), "{}", ran.err);
    }
}

#[test]
fn tunable_numbers_are_set_by_name_within_their_ranges() {
    let folder = folder();
    folder.run("solve best.xml --set slice_ticks=1,lns_gain=2.5 --set dive_budget=1").exits(0).says("cost=\"7\"");
    for assignment in ["slice_ticks=0", "slice_ticks", "no_such_number=1"] {
        let ran = folder.run(&format!("solve best.xml --set {assignment}"));
        assert!(ran.code != Some(0) && ran.err.contains(assignment), "{}", ran.err);
    }
}
