//! Once it is warm, search allocates only when a learned store grows.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use impasse::unstable::{model_of, tuned};
use impasse::{Combine, Model, Nogoods, Options, Restarts, Search, Solver, States};
use impasse_perf::cases::{network, plain_mac};
use impasse_perf::{families, job_shop, latin_square};

thread_local! {
    /// A search on one thread runs on its caller's, so tests do not disturb each other.
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: the system's allocator does all the work, and the counter neither allocates nor has a destructor.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promises are those that the system's allocator asks for.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: every block came from the system's allocator, with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// A scratch buffer may reach its greatest size late. One allocation in every 30 conflicts is already more than this.
const LATE_GROWTH: u64 = 32;

/// The allocations of whole runs that end at these limits on conflicts. A seed that is lucky enough to finish is skipped.
fn allocations(model: &Model, options: &Options, limits: [u64; 2]) -> [u64; 2] {
    // Checking invariants allocates, and only debug builds do it.
    let options = tuned(options.clone(), &format!("invariant_price={}", u64::MAX)).unwrap();
    let run = |seed, conflicts| {
        let solver = Solver::new(model).options(options.clone().threads(1).seed(seed).conflict_limit(conflicts));
        let before = ALLOCATIONS.get();
        let outcome = solver.solve().unwrap();
        (outcome.statistics.conflicts >= conflicts).then(|| ALLOCATIONS.get() - before)
    };
    (0..10).find_map(|seed| Some([run(seed, limits[0])?, run(seed, limits[1])?])).expect("the problem is too easy")
}

#[test]
fn mac_without_nogoods_stops_allocating() {
    let models = [
        ("binary", network()),
        ("tables", families::random_tables(30, 40, 900, 0)),
        ("sums", families::market_split(50, 6, 0)),
        ("allDifferent", model_of(latin_square(36, 500, 0))),
        ("element", families::quasigroup(10)),
        ("noOverlap", model_of(job_shop(15, 15, Some(23), 0))),
        ("circuit", families::tour(50, 500, 0)),
        ("regular", families::nonogram(40, 0)),
    ];
    let counts = models.map(|(name, model)| (name, allocations(&model, &plain_mac(), [500, 1500])));
    assert!(counts.iter().all(|(_, [short, long])| *long <= short + LATE_GROWTH), "{counts:?}");
}

#[test]
fn learned_stores_grow_by_doubling() {
    let restarting = || Options::new().restarts(Restarts::Luby(10));
    // Each of the few rounds of inprocessing makes its lists anew, but nothing for each clause.
    let stores = [
        (restarting().nogoods(Nogoods::Nld), 64),
        (restarting().combine(Combine::All), 64),
        (restarting().states(States::JstPrf), 64),
        (Options::new().search(Search::Cdcl), 600),
    ];
    let counts = stores.map(|(options, most)| (allocations(&network(), &options, [2000, 8000]), most));
    assert!(counts.iter().all(|([short, long], most)| *long <= short + most + LATE_GROWTH), "{counts:?}");
}
