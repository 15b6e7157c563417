//! Programs written against release 0.1, and files that it wrote. Every later release must pass these tests unchanged.
//!
//! Nothing in this folder is ever edited or regenerated: a failure here is a broken promise, to be mended in the product.
//! `images/` and `results.jsonl` come from the release's own `compile` and `batch images --seed 1`.

#[cfg(feature = "cli")]
mod command;
mod library;
mod stacks;
#[cfg(feature = "cli")]
#[allow(dead_code, reason = "the tests of the command use the rest")]
#[path = "../cli/support.rs"]
mod support;
mod traits;

/// The path of a file that the release wrote.
fn stored(name: &str) -> std::path::PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests", "release_0_1", name].iter().collect()
}
