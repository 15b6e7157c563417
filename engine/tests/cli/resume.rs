//! `batch`, run again on the results that an earlier run left.

use serde_json::Value;

use crate::batch::{MIXED, mixed, results};
use crate::support::{Folder, Ran, endless_optimisation, objects, ordered_pair, signal, wait_until};

#[test]
fn a_file_cut_anywhere_is_completed() {
    let folder = mixed();
    folder.run("batch in --out whole").exits(0);
    let whole = folder.read("whole");
    let ends = whole.match_indices('\n').flat_map(|(end, _)| [end - 9, end, end + 1, end + 5]);
    for end in ends.filter(|&end| end <= whole.len()) {
        folder.write("cut", &whole[..end]);
        folder.run("batch in --out cut").exits(0);
        assert_eq!(results(&folder, "cut"), MIXED, "cut at {end}");
        let kept = whole[..whole.len().min(end + 1)].rfind('\n').unwrap_or(0);
        assert!(folder.read("cut").starts_with(&whole[..kept]), "cut at {end}");
    }
    folder.write("zeroed", [&whole.as_bytes()[..whole.len() - 9], &[0; 99]].concat());
    folder.run("batch in --out zeroed").exits(0).says("cut off");
    assert_eq!(results(&folder, "zeroed"), MIXED);
}

#[test]
fn a_full_disk_loses_nothing() {
    let folder = mixed();
    folder.shell("ulimit -f 4; $0 batch in --out results").exits(3).says("results: cannot be written");
    assert!((1..4).contains(&results(&folder, "results").len()));
    folder.run("batch in --out results").exits(0);
    assert_eq!(results(&folder, "results"), MIXED);
}

#[test]
fn a_batch_that_is_killed_or_interrupted_keeps_what_it_finished_and_frees_the_file() {
    for number in [libc::SIGKILL, libc::SIGINT] {
        let folder = Folder::with(&[("in/a.xml", &ordered_pair(3)), ("in/b.xml", &endless_optimisation())]);
        let batch = folder.start("batch in --out results");
        wait_until(|| folder.read("results").ends_with('\n'));
        folder.run("batch in --out results").exits(3).says("another batch is writing it");
        signal(batch.id(), number);
        assert_eq!(Ran::of(batch).code, None);
        folder.write("in/b.xml", ordered_pair(0));
        folder.run("batch in --out results").exits(0).says("1 from an earlier run");
        assert_eq!(results(&folder, "results"), ["in/a.xml SAT", "in/b.xml UNSAT"]);
    }
}

#[test]
fn other_options_and_changed_files_are_refused() {
    let folder = mixed();
    folder.run("batch in --seed 1 --time-limit 60 --out results").exits(0);
    let before = folder.read("results");
    folder.run("batch ./in/../in --time-limit=60 --jobs 3 --seed 1 --out results").exits(0);
    folder.run("batch in --seed 2 --out results").exits(2).says("`--seed=1 --time-limit=60`, not with `--seed=2`");
    folder.write("in/six.xml", ordered_pair(4));
    folder.run("batch in --seed 1 --time-limit 60 --out results").exits(2).says("in/six.xml has changed");
    assert_eq!(folder.read("results"), before);
}

#[test]
fn a_file_that_is_not_results_is_left_alone() {
    let folder = mixed();
    let joined = include_str!("results-1.jsonl").replace('\n', "\r");
    let others = ["my notes", &joined, "{\"a\":1}\n", "{\"instance\":\"mine\"}", "{\"instance\": mine", "\0\0data"];
    for (content, code) in others.map(|content| (content, 3)).into_iter().chain([("{\"batch\":{\"format\":2}}\n", 4)]) {
        folder.write("notes", content);
        folder.run("batch in --out notes").exits(code).says("notes:1:1");
        assert_eq!(folder.read("notes"), content);
    }
}

/// `results-1.jsonl` is never regenerated: every release must resume from it and report on it.
#[test]
fn results_of_format_1_are_read() {
    let folder = mixed();
    let kept = include_str!("results-1.jsonl");
    folder.write("results", kept);
    folder.run("batch in --out results").exits(0).says("4 from an earlier run");
    assert_eq!(folder.read("results"), kept);
    folder.run("report results --out page").exits(0);
    assert_eq!(folder.read("page").matches("first decided").count(), 4);
}

/// Whether `new` has every member of `old`, at any depth of objects, with a value of the same type.
fn extends(new: &Value, old: &Value) -> bool {
    match old.as_object() {
        Some(members) => members.iter().all(|(key, old)| new.get(key).is_some_and(|new| extends(new, old))),
        None => std::mem::discriminant(new) == std::mem::discriminant(old),
    }
}

#[test]
fn new_results_keep_every_member_of_format_1() {
    let folder = mixed();
    folder.run("batch in --jobs 1 --out results").exits(0);
    let (new, old) = (objects(&folder.read("results")), objects(include_str!("results-1.jsonl")));
    assert_eq!(new.len(), old.len());
    for (new, mut old) in new.iter().zip(old) {
        old["stats"].as_object_mut().unwrap().remove("ticks");
        assert!(extends(new, &old), "{new} against {old}");
        for key in ["/instance", "/status", "/objective", "/batch/format", "/batch/fingerprint", "/batch/part"] {
            assert_eq!(new.pointer(key), old.pointer(key), "{key}");
        }
    }
}
