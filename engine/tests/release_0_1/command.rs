//! The subcommands, flags, exit statuses and output fields, and the results that the release's `batch` wrote.

use std::fs;

use serde_json::{Value, json};

use crate::stored;
use crate::support::{Folder, objects};

/// A copy of what the release wrote.
fn folder() -> Folder {
    let folder = Folder::with(&[("results.jsonl", include_str!("results.jsonl"))]);
    for entry in fs::read_dir(stored("images")).unwrap().map(Result::unwrap) {
        folder.write(&format!("images/{}", entry.file_name().display()), fs::read(entry.path()).unwrap());
    }
    folder
}

#[test]
fn each_subcommand_lists_its_flags() {
    const SOLVING: &str = "--threads --time-limit --conflict-limit --memory-limit --seed --free-search -f --search \
        --restarts --var-order --value-order --max-discrepancies --no-presolve --no-exchange --nogoods --combine \
        --derive --minimise --states --method --rows --instance";
    let folder = Folder::with(&[]);
    for (command, flags) in [
        ("solve", format!("{SOLVING} --all --count --solutions --json --plot -a -i -n -p -r -s -t -v")),
        ("explain", format!("{SOLVING} --out")),
        ("batch", format!("{SOLVING} --all --count --solutions --out --jobs --shard")),
        ("check", "--rows --instance".to_owned()),
        ("compile", "--out --rows".to_owned()),
        ("report", "--out".to_owned()),
        ("install-minizinc", "--dir".to_owned()),
        ("man", "--dir".to_owned()),
        ("completions", "--help".to_owned()),
        ("", "--version -V --help -h".to_owned()),
    ] {
        let help = folder.run(&format!("{command} --help")).exits(0).out;
        let listed: Vec<&str> = help.lines().flat_map(|line| line.trim().split([' ', ',']).take(3)).collect();
        flags.split_whitespace().for_each(|flag| assert!(listed.contains(&flag), "{command} {flag}"));
    }
}

#[test]
fn flags_take_the_values_that_they_took() {
    let folder = folder();
    for flags in [
        "--threads 2 --time-limit 600.5 --conflict-limit 100000 --memory-limit 4G --seed 7 --no-exchange",
        "--search cdcl --restarts luby:100 --var-order dom/wdeg --value-order saved --no-presolve --free-search",
        "--nogoods incng --combine all --derive --minimise --restarts geometric:10:1.1",
        "--states jst-prf",
        "--search ng-yields --max-discrepancies 20",
    ] {
        let ran = folder.run(&format!("solve images/knapsack.imp {flags}")).exits(0);
        assert_eq!((ran.lines("s"), ran.lines("o").pop()), (vec!["OPTIMUM FOUND"], Some("28")), "{flags}");
    }
    let ran = folder.run("solve images/workshop.imp --method gnr --instance 1 --plot plot.svg").exits(0);
    assert_eq!(ran.lines("o").pop(), Some("4"));
    assert!(folder.read("plot.svg").contains("<svg"));
}

#[test]
fn the_lines_of_the_competitions_and_the_verdicts_of_check() {
    let folder = folder();
    let best = folder.run("solve images/knapsack.imp").exits(0);
    let values = "<list> take[] </list> <values> 1 0 1 1 0 0 </values>";
    assert_eq!(best.lines("v"), [format!("<instantiation type=\"solution\" cost=\"28\"> {values} </instantiation>")]);
    assert_eq!(best.lines("d BOUND"), ["28"]);
    for name in ["NODES", "CONFLICTS", "RESTARTS", "NOGOODS", "SECONDS"] {
        best.lines(&format!("d {name}"))[0].parse::<f64>().unwrap();
    }
    folder.feed("check images/knapsack.imp -", &best.out).exits(0).says("OK, cost 28");
    folder.feed("check images/knapsack.imp -", &best.out.replace("1 0 1", "1 1 1")).exits(1).says("REJECTED");

    let all = folder.run("solve images/queens.imp --all").exits(0).says("d COMPLETE EXPLORATION");
    assert_eq!((all.lines("s"), all.lines("d FOUND SOLUTIONS")), (vec!["SATISFIABLE"], vec!["92"]));
    folder.run("solve images/queens.imp --solutions 2").exits(0).says("d INCOMPLETE EXPLORATION");
    assert_eq!(folder.run("solve images/meetings.imp").exits(0).lines("s"), ["UNSATISFIABLE"]);
    folder.run("explain images/meetings.imp --out core.xml").exits(0);
    folder.run("compile core.xml --out core.imp").exits(0);
    assert_eq!(folder.run("solve core.imp").exits(0).lines("s"), ["UNSATISFIABLE"]);

    folder.run("solve images/knapsack.imp --count").exits(2);
    folder.feed("solve -", "<instance").exits(3);
    assert_eq!(folder.feed("solve -", "<instance type='QCSP'/>").exits(4).lines("s"), ["UNSUPPORTED"]);
}

#[test]
fn flatzinc_has_its_own_output() {
    let ran = folder().run("solve images/functions.imp -a -i -s -f -p 1 -r 1 -t 600000 -n 0").exits(0);
    assert_eq!(ran.out.matches("v = array1d(1..3, [1, 1, 0]);\n----------\n").count(), 2);
    ran.says("b = true;").says("==========\n").says("%%%mzn-stat: nodes=").says("%%%mzn-stat-end");
}

#[test]
fn json_has_its_members() {
    let lines = objects(&folder().run("solve images/knapsack.imp --json --all").exits(0).out);
    let [.., best, last] = &lines[..] else { panic!("{lines:?}") };
    let found = json!({"instance": "images/knapsack.imp", "objective": 28, "solution": {"take": [1, 0, 1, 1, 0, 0]}});
    let ended = json!({
        "status": "OPTIMUM", "bound": 28, "sense": "max", "count": lines.len() - 1,
        "complete": true, "reason": null, "error": null
    });
    for (line, members) in [(best, &found), (last, &found), (last, &ended)] {
        members.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(line.get(key), Some(value), "{key}"));
    }
    let search = &last["searches"][0];
    assert!(last["seconds"].is_f64() && search["name"].is_string() && search["won"].is_boolean(), "{last}");
    for name in ["nodes", "conflicts", "restarts", "nogoods"] {
        assert!(last["stats"][name].is_u64() && search["stats"][name].is_u64(), "{last}");
    }
}

#[test]
fn stored_results_are_resumed_reported_and_repeated() {
    let (folder, kept) = (folder(), include_str!("results.jsonl"));
    folder.run("batch images --seed 1 --out results.jsonl").exits(0);
    assert_eq!(folder.read("results.jsonl"), kept);
    folder.run("report results.jsonl --out page.html").exits(0);
    assert!(["queens.imp", "workshop.imp"].iter().all(|name| folder.read("page.html").contains(name)));

    folder.run("batch images --seed 1 --jobs 1 --out again.jsonl").exits(0);
    let fields = |line: &Value| {
        let own = ["instance", "status", "objective", "bound", "sense", "complete"].map(|key| line[key].clone());
        (own, ["options", "shard", "fingerprint", "part", "parts"].map(|key| line["batch"][key].clone()))
    };
    let [new, old] = [&folder.read("again.jsonl"), kept].map(|text| Vec::from_iter(objects(text).iter().map(fields)));
    assert_eq!(new, old);
}
