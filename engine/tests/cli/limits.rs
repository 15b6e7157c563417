//! Runs that are cut short: by limits, by signals, by a reader that leaves, and by a lack of memory.

use std::io::{BufRead, BufReader, Read};

use crate::support::{
    Folder, Ran, TWO_TABLES, endless_enumeration, endless_optimisation, instance, objects, ordered_pair, signal,
};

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

#[test]
fn a_limit_on_the_size_of_files_is_an_error_for_each_command_that_writes() {
    let folder = Folder::with(&[("none.xml", &ordered_pair(0)), ("two.txt", TWO_TABLES)]);
    folder.run("batch none.xml --out results").exits(0);
    for line in [
        "solve none.xml > out",
        "solve two.txt#1 --plot plot.svg",
        "explain none.xml --out core.xml",
        "compile none.xml --out none.imp",
        "batch none.xml --out more",
        "report results --out page.html",
        "install-minizinc --dir solvers",
        "completions bash > out",
        "man --dir pages",
    ] {
        folder.shell(&format!("ulimit -f 0; $0 {line}")).exits(3).says("cannot be written");
    }
}

#[test]
fn an_image_that_is_cut_or_overwritten_in_mid_search_costs_nothing() {
    let folder = folder();
    for length in [0, 1 << 16] {
        folder.run("compile load.xml --out load.imp").exits(0);
        let mut child = folder.start("solve load.imp --threads 2");
        let (mut reader, mut out) = (BufReader::new(child.stdout.take().unwrap()), String::new());
        while !out.contains("\no ") {
            assert!(reader.read_line(&mut out).unwrap() > 0);
        }
        folder.write("load.imp", vec![0xFF; length]);
        signal(child.id(), libc::SIGTERM);
        reader.read_to_string(&mut out).unwrap();
        let ran = Ran { out, ..Ran::of(child) }.exits(0);
        folder.feed("check load.xml -", &ran.out).exits(0).says(&format!("OK, cost {}", ran.lines("o").pop().unwrap()));
    }
}

#[test]
fn a_batch_has_no_more_jobs_than_slurm_grants_cores() {
    let folder = Folder::with(&[("a.xml", &endless_optimisation()), ("b.xml", &ordered_pair(3))]);
    folder.shell("SLURM_CPUS_PER_TASK=1 $0 batch a.xml b.xml --time-limit 0.3 --out results").exits(0);
    // A second job would have finished the easy instance first.
    assert_eq!(objects(&folder.read("results"))[0]["instance"], "a.xml");
}
