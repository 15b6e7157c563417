//! The names that a user can type, which no release may take back.

use crate::support::Folder;

const SOLVING: &str = "--threads --time-limit --conflict-limit --memory-limit --seed --free-search --search --restarts \
    --var-order --value-order --max-discrepancies --no-presolve --no-exchange --nogoods --combine --derive --minimise \
    --states --method --rows --instance";

#[test]
fn each_subcommand_has_the_flags_of_the_first_release() {
    let folder = Folder::with(&[]);
    for (command, flags) in [
        ("solve", format!("{SOLVING} --all --count --solutions --json --plot -a -f -i -n -p -r -s -t -v")),
        ("explain", format!("{SOLVING} --out")),
        ("batch", format!("{SOLVING} --all --count --solutions --out --jobs --shard")),
        ("check", "--rows --instance".to_owned()),
        ("compile", "--out --rows".to_owned()),
        ("report", "--out".to_owned()),
        ("install-minizinc", "--dir".to_owned()),
        ("man", "--dir".to_owned()),
    ] {
        let help = folder.run(&format!("{command} --help")).exits(0).out;
        let listed: Vec<&str> = help.lines().flat_map(|line| line.trim().split([' ', ',']).take(3)).collect();
        flags.split_whitespace().for_each(|flag| assert!(listed.contains(&flag), "{command} {flag}"));
    }
}

#[test]
fn completions_offer_the_subcommands_and_no_worker() {
    let ran = Folder::with(&[]).run("completions bash").exits(0).says("install-minizinc");
    assert!(!ran.out.contains("worker"));
}
