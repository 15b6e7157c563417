//! Counts the instructions of every benchmark under Callgrind. `scripts/instruction_gate.py` runs it.

#![allow(missing_docs, reason = "the macros of iai-callgrind make public items")]

use std::hint::black_box;

use iai_callgrind::{Callgrind, LibraryBenchmarkConfig, library_benchmark, library_benchmark_group, main};
use impasse_perf::cases::{self, Answer, Case};

macro_rules! count {
    ($($name:ident)*) => {
        #[library_benchmark]
        $(#[bench::$name(cases::$name())])*
        fn run(case: Case) -> Answer {
            black_box(case.run())
        }
    };
}

impasse_perf::with_cases!(count);

library_benchmark_group!(name = gate; benchmarks = run);

main!(
    config = LibraryBenchmarkConfig::default().tool(Callgrind::with_args(["--cache-sim=no"]));
    library_benchmark_groups = gate
);
