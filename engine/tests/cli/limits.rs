//! Runs that are cut short: by limits, by signals, by a reader that leaves, and by a lack of memory.

use std::io::{BufRead, BufReader, Read};

use crate::support::{Folder, Ran, endless_enumeration, endless_optimisation, instance, objects, signal};

fn folder() -> Folder {
    Folder::with(&[("load.xml", &endless_optimisation()), ("many.xml", &endless_enumeration())])
}

#[test]
fn each_signal_gives_the_best_answer_so_far() {
    let folder = folder();
    for number in [libc::SIGINT, libc::SIGTERM, libc::SIGXCPU] {
        let mut child = folder.start("solve load.xml --threads 2");
        let (mut reader, mut out) = (BufReader::new(child.stdout.take().unwrap()), String::new());
        while !out.contains("\no ") {
            assert!(reader.read_line(&mut out).unwrap() > 0);
        }
        signal(child.id(), number);
        reader.read_to_string(&mut out).unwrap();
        let ran = Ran { out, ..Ran::of(child) }.exits(0).says("stopped by the signal");
        assert_eq!(ran.lines("s"), ["SATISFIABLE"]);
        let cost = ran.lines("o").pop().unwrap();
        folder.feed("check load.xml -", &ran.out).exits(0).says(&format!("OK, cost {cost}"));
    }
}

#[test]
fn limits_say_which_came() {
    let folder = folder();
    for (flags, reason) in [
        ("load.xml --time-limit 0", "time limit"),
        ("many.xml --count --time-limit 0.1", "time limit"),
        ("load.xml --conflict-limit 50 --threads 1", "conflict limit"),
        ("load.xml --solutions 1", "solution limit"),
    ] {
        let line = objects(&folder.run(&format!("solve --json {flags}")).exits(0).out).pop().unwrap();
        assert_eq!((&line["reason"], &line["complete"]), (&reason.into(), &false.into()), "{flags}");
    }
}

#[test]
fn the_time_limit_ends_a_read_that_never_would() {
    let mut child = Folder::with(&[]).start("solve - --time-limit 0.05");
    let _silent_pipe = child.stdin.take();
    assert_eq!(Ran::of(child).exits(0).says("time limit").lines("s"), ["UNKNOWN"]);
}

#[test]
fn a_limit_in_mid_enumeration_leaves_the_count_right() {
    let folder = folder();
    for limit in ["0.01", "0.03", "0.1"] {
        let ran = folder.run(&format!("solve many.xml --all --threads 2 --time-limit {limit}")).exits(0);
        assert_eq!(ran.lines("s").len(), 1);
        assert_eq!(ran.lines("d FOUND SOLUTIONS"), [ran.lines("v").len().to_string()]);
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = folder();
    for line in ["solve many.xml --all", "solve many.xml --count"] {
        let mut child = folder.start(line);
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        assert_eq!(Ran::of(child).exits(0).err, "");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_cannot_be_written_is_an_error() {
    folder().shell("$0 solve many.xml > /dev/full").exits(3).says("cannot be written");
}

#[cfg(target_os = "linux")]
#[test]
fn a_problem_that_does_not_fit_has_no_verdict() {
    let huge = instance("<array id=\"x\" size=\"[50000000]\"> 0..9 </array>", "<allEqual> x[] </allEqual>", "");
    let folder = Folder::with(&[("huge.xml", &huge)]);
    let limited = folder.run("solve huge.xml --memory-limit 30M").exits(0).says("stopped by the memory limit");
    let starved = folder.shell("ulimit -v 300000; $0 solve huge.xml").exits(5).says("out of memory");
    assert_eq!([limited.lines("s"), starved.lines("s")], [["UNKNOWN"]; 2]);
}
