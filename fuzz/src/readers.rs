//! The targets that read bytes. Whatever a reader accepts must be valid, can be written as XCSP3 that reads back,
//! and is solved a little.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use impasse::stacks::Method;
use impasse::{Options, Search, Solver};
use impasse_formats::input::{Source, decode_text};
use impasse_formats::model::{Model, Term, View};
use impasse_formats::stacks::{Rows, Table, check_order, read_order, write_order};
use impasse_formats::writer::to_xcsp3;
use impasse_formats::{Document, Error, ErrorKind, Limits, load_bytes};

use crate::oracle::{Truth, unless_unsupported};

/// A few bytes can ask for a huge instance. One that takes longer than this to load or to solve is stopped.
const PATIENCE: Duration = Duration::from_millis(250);
const CONFLICTS: u64 = 30;
/// The most bytes that an input may expand to, and that are read back.
const MOST_BYTES: usize = 1 << 20;
/// The most variables, customers or products of an instance that is solved.
const MOST_SOLVED: usize = 2_000;
/// The most terms of a model that is solved. A few bytes can repeat a term millions of times.
const MOST_TERMS: usize = 5_000;
/// The most assignments of a model that is compared with brute force.
const MOST_ASSIGNMENTS: u64 = 2_000;

/// XCSP3, through the door that tells formats, encodings and compressions apart.
pub fn xcsp3(bytes: &[u8]) {
    read(|limits| load_bytes(bytes, limits));
}

/// XCSP 2. It shares its door with XCSP3, and has seeds and a dictionary of its own.
pub fn xcsp2(bytes: &[u8]) {
    xcsp3(bytes);
}

/// MPS, LP and OPB, through that door too.
pub fn linear(bytes: &[u8]) {
    xcsp3(bytes);
}

/// FlatZinc.
pub fn flatzinc(bytes: &[u8]) {
    read(|limits| impasse_formats::flatzinc::read(&decode_text(bytes)?, limits).map(Document::Model));
}

/// Open-stacks tables, with either meaning of their rows.
pub fn stacks(bytes: &[u8]) {
    for rows in [Rows::Customers, Rows::Products] {
        read(|limits| impasse_formats::stacks::read(&decode_text(bytes)?, rows, limits).map(Document::Stacks));
    }
}

/// Images, with their length and checksum put right, so that validation is what stands in the way.
pub fn image(bytes: &[u8]) {
    let mut image = bytes.to_vec();
    if let Some(length) = image.get_mut(16..24) {
        length.copy_from_slice(&(bytes.len() as u64).to_le_bytes());
        let checksum = crc32fast::hash(&image[12..]);
        image[8..12].copy_from_slice(&checksum.to_le_bytes());
    }
    read(|limits| impasse_formats::image::read(Source::from_bytes(image, limits)?, limits));
}

/// Solutions, each read against an instance of every format.
pub fn solution(bytes: &[u8]) {
    static INSTANCES: LazyLock<[Document; 6]> = LazyLock::new(|| {
        let texts: [&[u8]; 6] = [
            include_bytes!("../seeds/xcsp3/variables.xml"),
            include_bytes!("../../formats/samples/knapsack.xml"),
            include_bytes!("../../formats/samples/colouring-xcsp2.xml"),
            include_bytes!("../seeds/flatzinc/builtins.fzn"),
            include_bytes!("../../formats/samples/stacks.txt"),
            include_bytes!("../../formats/samples/workshop.csv"),
        ];
        texts.map(|text| load_bytes(text, &Limits::default()).expect("the seeds are sound"))
    });
    for instance in &*INSTANCES {
        match instance {
            Document::Model(model) => {
                let claim = impasse_formats::solution::read(model, bytes).ok();
                let values = claim.and_then(|claim| claim.complete(model).ok());
                std::hint::black_box(values.map(|values| model.violations(&values).count()));
            }
            Document::Stacks(tables) => {
                let answer = decode_text(bytes).and_then(|text| read_order(&tables[0], &text)).ok();
                std::hint::black_box(
                    answer.map(|answer| answer.order.and_then(|order| check_order(&tables[0], &order))),
                );
            }
        }
    }
}

fn read(reader: impl FnOnce(&Limits<'_>) -> Result<Document, Error>) {
    let start = Instant::now();
    let is_late = || start.elapsed() > PATIENCE;
    match reader(&Limits::default().expand_at_most(MOST_BYTES as u64).stop_when(&is_late)) {
        Ok(Document::Model(model)) => exercise_model(model),
        Ok(Document::Stacks(tables)) => tables.into_iter().for_each(exercise_table),
        Err(error) => assert!(error.kind() != ErrorKind::Internal && !error.cause().is_empty(), "{error}"),
    }
}

fn exercise_model(model: Model) {
    if unless_unsupported(model.validate()).is_none() || model.var_count() > MOST_SOLVED || !is_small(&model) {
        return;
    }
    if let Some(text) = unless_unsupported(to_xcsp3(&model)).filter(|text| text.len() <= MOST_BYTES) {
        unless_unsupported(load_bytes(text, &Limits::default()));
    }
    let assignments = model.vars().map(|var| model.domain(var).size().max(1)).fold(1, u64::saturating_mul);
    let is_enumerable = assignments <= MOST_ASSIGNMENTS && !model.has_unbounded_vars();
    let truth = is_enumerable.then(|| Truth::of(&model, |var, _| model.domain(var).values().collect()));
    let model = impasse::unstable::model_of(model);
    for search in [Search::Mac, Search::Cdcl] {
        let options = Options::new().threads(1).search(search).conflict_limit(CONFLICTS).time_limit(PATIENCE);
        match &truth {
            Some(truth) => truth.judge(&model, &options, false),
            None => drop(unless_unsupported(Solver::new(&model).options(options).solve())),
        }
    }
}

/// Whether `model`, with its expressions unfolded, has at most [`MOST_TERMS`] terms.
fn is_small(model: &Model) -> bool {
    let mut pending: Vec<Term> = model.objective().iter().map(|objective| objective.term).collect();
    for constraint in model.constraints() {
        // A constraint without terms is work too.
        pending.push(Term::ANY);
        constraint.for_each_term(|term| pending.extend((pending.len() <= MOST_TERMS).then_some(term)));
    }
    for _ in 0..MOST_TERMS {
        let Some(term) = pending.pop() else { return true };
        if let View::Call(_, operands) = model.view(term) {
            pending.extend(operands.iter().take(MOST_TERMS));
        }
    }
    false
}

fn exercise_table(table: Table) {
    if table.customers().max(table.products()) > MOST_SOLVED {
        return;
    }
    let instance = impasse::unstable::instance_of(table);
    let outcomes = [Method::Customers, Method::Nr, Method::Gnr, Method::Exp].map(|method| {
        instance.solve(
            &impasse::stacks::Options::new().threads(1).method(method).conflict_limit(CONFLICTS).time_limit(PATIENCE),
        )
    });
    for outcome in &outcomes {
        assert_eq!(instance.stacks_of(outcome.order()), Some(outcome.stacks()));
        assert!(outcomes.iter().all(|other| other.bound() <= outcome.stacks()), "an order beats a bound");
    }
    let (table, order) = (impasse::unstable::table(&instance), outcomes[0].order());
    let answer = read_order(table, &format!("s SATISFIABLE\nv {}", write_order(table, order)));
    assert_eq!(answer.expect("an order reads back").order.as_deref(), Ok(order));
}
