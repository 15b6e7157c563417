//! The benchmarks, which criterion times and Callgrind counts. Each runs on one thread, and does the same work every time.

use impasse::unstable::{flat, model_of};
use impasse::{Combine, Model, Nogoods, Options, Restarts, Search, Solver, States, Status, stacks};
use impasse_formats::Limits;

use crate::{Bulk, families, flatzinc};

/// Calls the macro `$then` with the name of every benchmark, each a function of [`cases`](crate::cases).
#[macro_export]
macro_rules! with_cases {
    ($then:ident) => {
        $then! {
            load_tables load_groups load_sums load_image load_flatzinc
            propagate_binary propagate_tables propagate_sums propagate_all_different propagate_element
            propagate_cumulative propagate_no_overlap propagate_circuit propagate_regular
            learn_nld learn_incng learn_states learn_clauses
            solve_satisfaction solve_optimisation solve_relaxation solve_counting solve_discrepancy solve_open_stacks
            presolve_flatzinc solve_flatzinc
        }
    };
}

/// A benchmark whose input is ready, so that making it is not measured.
pub struct Case {
    work: Work,
    expected: Answer,
}

enum Work {
    Load(Vec<u8>),
    Solve(Solver),
    Count(Solver),
    Stacks(stacks::Instance),
}

/// How a benchmark ends. A count of instructions means nothing if the work was cut short or went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The file is read, and has this many constraints.
    Constraints(usize),
    /// Search has used all its conflicts.
    Undecided,
    /// There is a solution.
    Satisfiable,
    /// There is none.
    Unsatisfiable,
    /// This objective value is proved the best.
    Optimum(i64),
    /// There are exactly this many solutions.
    Solutions(u64),
}

impl Case {
    /// Does the work, and gives its answer.
    ///
    /// # Panics
    /// If that is not the answer which the problem is known to have.
    pub fn run(self) -> Answer {
        let answer = match self.work {
            Work::Load(bytes) => {
                Model::from_bytes(bytes).map(|model| Answer::Constraints(flat(&model).constraint_count()))
            }
            Work::Solve(solver) => solver.solve().map(|outcome| match outcome.status {
                _ if !outcome.complete => Answer::Undecided,
                Status::Unsatisfiable => Answer::Unsatisfiable,
                _ => outcome.solution.and_then(|best| best.objective()).map_or(Answer::Satisfiable, Answer::Optimum),
            }),
            Work::Count(solver) => solver.count().map(|outcome| Answer::Solutions(outcome.count)),
            Work::Stacks(instance) => {
                Ok(Answer::Optimum(instance.solve(&stacks::Options::new().threads(1)).stacks() as i64))
            }
        };
        assert_eq!(answer.expect("a benchmark is a sound problem"), self.expected);
        self.expected
    }
}

/// MAC that records nothing, so that propagation is nearly all its work.
pub fn plain_mac() -> Options {
    Options::new().nogoods(Nogoods::None).restarts(Restarts::None)
}

fn restarting() -> Options {
    Options::new().restarts(Restarts::Luby(10))
}

fn text(bulk: Bulk) -> Vec<u8> {
    let mut text = Vec::new();
    bulk.write(1 << 20, 0, &mut text).expect("memory takes any write");
    text
}

fn image(text: Vec<u8>) -> Vec<u8> {
    let document = impasse_formats::load_bytes(text, &Limits::default()).expect("the text is sound");
    let mut image = Vec::new();
    impasse_formats::image::write(&document, &mut image).expect("memory takes any write");
    image
}

fn timetable(exams: usize, slots: usize) -> Model {
    Model::from_bytes(flatzinc::timetable(exams, slots, 0)).expect("the text is sound")
}

/// A hard network whose propagation is cheap, so that the cost of learning shows.
pub fn network() -> Model {
    model_of(crate::random_binary(90, 8, 600, 16, 0))
}

fn search(model: Model, options: Options, conflicts: impl Into<Option<u64>>) -> Work {
    Work::Solve(Solver::new(&model).options(options.threads(1).conflict_limit(conflicts)))
}

macro_rules! cases {
    ($($(#[$doc:meta])* $name:ident: $work:expr => $expected:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name() -> Case {
            use Answer::*;
            Case { work: $work, expected: $expected }
        }
    )*};
}

cases! {
    /// A megabyte of tables.
    load_tables: Work::Load(text(Bulk::Tables)) => Constraints(34);
    /// A megabyte of small constraints.
    load_groups: Work::Load(text(Bulk::Groups)) => Constraints(28_000);
    /// A megabyte of long sums.
    load_sums: Work::Load(text(Bulk::Sums)) => Constraints(97);
    /// The image of those small constraints.
    load_image: Work::Load(image(text(Bulk::Groups))) => Constraints(28_000);
    /// A flattened timetable.
    load_flatzinc: Work::Load(flatzinc::timetable(150, 20, 0).into_bytes()) => Constraints(4529);

    /// Bit matrices.
    propagate_binary: search(model_of(crate::random_binary(40, 19, 410, 90, 0)), plain_mac(), 1000) => Undecided;
    /// Compact-Table.
    propagate_tables: search(families::random_tables(30, 40, 900, 0), plain_mac(), 800) => Undecided;
    /// Linear equations.
    propagate_sums: search(families::market_split(50, 6, 0), plain_mac(), 3000) => Undecided;
    /// The rows and columns of a Latin square.
    propagate_all_different: search(model_of(crate::latin_square(36, 500, 0)), plain_mac(), 500) => Undecided;
    /// The identities of a quasigroup.
    propagate_element: search(families::quasigroup(10), plain_mac(), 100) => Undecided;
    /// Shared resources.
    propagate_cumulative: search(families::project(25, 0), plain_mac(), 1000) => Undecided;
    /// The machines of a job shop.
    propagate_no_overlap: search(model_of(crate::job_shop(10, 10, None, 0)), plain_mac(), 500) => Optimum(152);
    /// A travelling salesman.
    propagate_circuit: search(families::tour(50, 500, 0), plain_mac(), 500) => Undecided;
    /// The automata of a nonogram.
    propagate_regular: search(families::nonogram(30, 0), plain_mac(), 500) => Satisfiable;

    /// Nogoods as watched clauses.
    learn_nld: search(network(), restarting().nogoods(Nogoods::Nld), 3000) => Undecided;
    /// Increasing nogoods, with every combination.
    learn_incng: search(network(), restarting().combine(Combine::All), 3000) => Undecided;
    /// Inconsistent partial states.
    learn_states: search(network(), restarting().states(States::JstPrf), 1500) => Undecided;
    /// Conflict analysis.
    learn_clauses: search(network(), Options::new().search(Search::Cdcl), 1500) => Undecided;

    /// The default search, to a verdict.
    solve_satisfaction: search(model_of(crate::random_binary(30, 15, 210, 68, 0)), Options::new(), None) => Satisfiable;
    /// The default search, to a proved optimum.
    solve_optimisation: search(model_of(crate::job_shop(8, 8, None, 0)), Options::new(), None) => Optimum(112);
    /// The simplex method and its certificates, to a proved optimum.
    solve_relaxation: search(families::knapsacks(40, 8, 0), Options::new().search(Search::Lp), None) => Optimum(8967);
    /// A few hundred solutions. Many more would be mostly copying, whose count varies with addresses.
    solve_counting: {
        let model = model_of(crate::random_binary(24, 10, 140, 29, 0));
        Work::Count(Solver::new(&model).options(Options::new().threads(1)))
    } => Solutions(550);
    /// NG-YIELDS, to a verdict.
    solve_discrepancy: {
        let model = model_of(crate::random_binary(30, 15, 210, 70, 1));
        search(model, Options::new().search(Search::NgYields), None)
    } => Satisfiable;
    /// Open stacks, to a proved optimum.
    solve_open_stacks: Work::Stacks(families::open_stacks(70, 4, 0)) => Optimum(36);

    /// Lowering, the rules and the loaders on a flattened timetable, up to the first dead end.
    presolve_flatzinc: search(timetable(150, 20), Options::new(), 0) => Undecided;
    /// A small flattened timetable, to a proved optimum.
    solve_flatzinc: search(timetable(13, 5), Options::new().free_search(true), None) => Optimum(15);
}
