//! What the command says of itself to a shell.

use crate::support::Folder;

#[test]
fn completions_offer_the_subcommands_and_no_worker() {
    let ran = Folder::with(&[]).run("completions bash").exits(0).says("install-minizinc");
    assert!(!ran.out.contains("worker"));
}
