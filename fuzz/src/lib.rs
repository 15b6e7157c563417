//! The bodies of the fuzz targets. Each takes any bytes, and panics on a finding.

mod oracle;
mod readers;
mod structured;
#[cfg(test)]
mod tests;

pub use readers::{flatzinc, image, linear, solution, stacks, xcsp2, xcsp3};
pub use structured::structured;

/// Makes a program of a target: libFuzzer's under `--cfg fuzzing`, and otherwise one that replays the files it is given.
#[macro_export]
macro_rules! target {
    ($body:ident) => {
        #[cfg(fuzzing)]
        libfuzzer_sys::fuzz_target!(|bytes: &[u8]| $crate::$body(bytes));

        #[cfg(not(fuzzing))]
        fn main() -> std::io::Result<()> {
            std::env::args_os().skip(1).try_for_each(|path| std::fs::read(path).map(|bytes| $crate::$body(&bytes)))
        }
    };
}
