//! Times every benchmark with criterion.

use criterion::{BatchSize, Criterion};
use impasse_perf::cases::{self, Case};

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    macro_rules! time {
        ($($name:ident)*) => {$(
            criterion.bench_function(stringify!($name), |bencher| {
                bencher.iter_batched(cases::$name, Case::run, BatchSize::PerIteration);
            });
        )*};
    }
    impasse_perf::with_cases!(time);
    criterion.final_summary();
}
