//! Small random shops, with side constraints, in each of the ways that people write them.
//!
//! The seed alone decides what a shop means, so all its wordings have the same schedules and the same optimum.

use impasse_formats::model::{Condition, Constraint, Model, Objective, Op, Rank, Sense, Term};

use super::Sample;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wording {
    /// Each mode has a start of its own, and a length that is 0 while it is absent.
    OptionalStarts,
    /// Each machine has every task, with its length times a Boolean.
    MaskedLengths,
    /// Each machine is a resource, with the height 1 for a task that chooses it.
    BooleanHeights,
    /// Rectangles, with the machines along one axis.
    Rectangles,
    /// Two tasks are on different machines, or one comes first.
    SameMachine,
    /// For each machine, one of two tasks is elsewhere or one comes first.
    PairsByMachine,
    /// The same in linear rows, with large coefficients.
    BigM,
    /// For each machine and each time, at most one task runs.
    TimeIndexed,
}

impl Wording {
    pub const ALL: [Wording; 8] = {
        use Wording::*;
        [OptionalStarts, MaskedLengths, BooleanHeights, Rectangles, SameMachine, PairsByMachine, BigM, TimeIndexed]
    };

    pub fn has_pairs(self) -> bool {
        matches!(self, Wording::SameMachine | Wording::PairsByMachine | Wording::BigM)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Shop {
    pub tasks: usize,
    /// With one machine, every task is on it.
    pub machines: usize,
    pub latest_start: i64,
    /// Only the wordings by pairs can say this.
    pub has_setups: bool,
    pub has_side_constraints: bool,
    /// The first this many tasks run in order, and the wordings by pairs say no more of them.
    pub chain: usize,
}

/// A shop that brute force can solve, in any wording.
pub fn tiny_shop(seed: u64) -> Model {
    let mut rng = fastrand::Rng::with_seed(seed);
    let wording = Wording::ALL[rng.usize(..Wording::ALL.len())];
    let has_setups = wording.has_pairs() && rng.bool();
    let machines = 1 + usize::from(rng.u8(..4) > 0);
    let latest_start = if machines == 1 { 5 } else { 2 };
    let chain = 2 * usize::from(rng.u8(..4) == 0);
    Shop { tasks: 3, machines, latest_start, has_setups, has_side_constraints: true, chain }.model(seed, wording)
}

/// Four tasks under a row for each time, with a capacity that may vary.
pub fn time_indexed_resource(seed: u64) -> Model {
    let (mut sample, horizon) = (Sample::new(seed), 4);
    let starts: Vec<Term> = (0..4).map(|_| sample.interval(0, horizon)).collect();
    let (lengths, coefficients) = ([(); 4].map(|()| sample.rng.i64(2..=3)), &sample.ints(4, 1, 3));
    for time in 0..horizon + 3 {
        let runs = |task: usize| {
            let sides = [(Op::Le, time), (Op::Gt, time - lengths[task])].map(|(op, side)| {
                let operands = [starts[task], sample.int(side)];
                sample.builder.call(op, &operands)
            });
            sample.builder.call(Op::And, &sides)
        };
        let list: &Vec<Term> = &(0..4).map(runs).collect();
        let operand = sample.ints(1, 4 - seed as i64 % 2, 4)[0];
        sample.post(Constraint::Sum { list, coefficients, condition: Condition { op: Op::Le, operand } });
    }
    sample.finish()
}

impl Shop {
    pub fn model(self, seed: u64, wording: Wording) -> Model {
        let mut writer = Writer::new(self, seed);
        for task in 1..self.chain {
            let times = [writer.end(task - 1), writer.tasks[task].start];
            writer.sample.post_call(Op::Le, &times);
        }
        writer.add_side_constraints();
        let is_optimised = writer.sample.rng.u8(..3) > 0;
        (0..self.machines).for_each(|machine| writer.write_machine(machine, wording));
        if is_optimised {
            writer.minimise_makespan();
        }
        writer.sample.finish()
    }
}

#[derive(Clone, Copy)]
struct Task {
    start: Term,
    machine: Term,
    length: Term,
}

struct Writer {
    sample: Sample,
    shop: Shop,
    tasks: Vec<Task>,
    /// By task, and then by machine.
    durations: Vec<Vec<i64>>,
    choices: Vec<Vec<Term>>,
    setups: Vec<Vec<i64>>,
}

impl Writer {
    fn new(shop: Shop, seed: u64) -> Self {
        let mut sample = Sample::new(seed);
        let mut matrix = |width: usize, min: i64, max: i64| -> Vec<Vec<i64>> {
            (0..shop.tasks).map(|_| (0..width).map(|_| sample.rng.i64(min..=max)).collect()).collect()
        };
        let (durations, setups) = (matrix(shop.machines, 1, 3), matrix(shop.tasks, 0, shop.has_setups.into()));
        let mut writer = Self { sample, shop, tasks: Vec::new(), durations, choices: Vec::new(), setups };
        (0..shop.tasks).for_each(|task| writer.declare(task));
        writer
    }

    fn declare(&mut self, task: usize) {
        let machine = self.sample.interval(0, self.shop.machines as i64 - 1);
        let (list, length) = (&self.sample.constants(&self.durations[task]), self.auxiliary(1, 3));
        let condition = Condition { op: Op::Eq, operand: length };
        self.sample.post(Constraint::Element { list, start: 0, index: machine, rank: Rank::Any, condition });
        let places = 0..self.shop.machines;
        let choice = |place: usize| {
            let is_there = self.with(Op::Eq, machine, place as i64);
            self.flag(Op::Iff, is_there)
        };
        let choices = places.map(choice).collect();
        self.choices.push(choices);
        self.tasks.push(Task { start: self.sample.interval(0, self.shop.latest_start), machine, length });
    }

    fn call(&mut self, op: Op, operands: &[Term]) -> Term {
        self.sample.builder.call(op, operands)
    }

    fn with(&mut self, op: Op, left: Term, value: i64) -> Term {
        let right = self.sample.int(value);
        self.call(op, &[left, right])
    }

    fn auxiliary(&mut self, min: i64, max: i64) -> Term {
        let var = self.sample.interval(min, max);
        self.sample.builder.set_counts(var.as_var().unwrap(), false);
        var
    }

    /// A Boolean that implies `predicate` or is equivalent to it, as `link` says.
    fn flag(&mut self, link: Op, predicate: Term) -> Term {
        let flag = self.auxiliary(0, 1);
        self.sample.post_call(link, &[flag, predicate]);
        flag
    }

    fn end(&mut self, task: usize) -> Term {
        self.call(Op::Add, &[self.tasks[task].start, self.tasks[task].length])
    }

    fn add_side_constraints(&mut self) {
        for _ in 0..if self.shop.has_side_constraints { self.sample.rng.usize(..=2) } else { 0 } {
            let first = self.sample.rng.usize(1..self.tasks.len());
            let (a, b) = (self.tasks[first], self.tasks[self.sample.rng.usize(..first)]);
            match self.sample.rng.u8(..5) {
                0 => self.sample.post_call(Op::Ne, &[a.start, b.start]),
                1 => self.sample.post_call(Op::Le, &[a.machine, b.machine]),
                2 => {
                    let copy = self.optional_start(first, 0);
                    let parts = [self.choices[first][0], self.call(Op::Le, &[copy, b.start])];
                    self.sample.post_call(Op::Imp, &parts);
                }
                _ => {
                    let end = self.end(first);
                    self.sample.post_call(Op::Le, &[end, b.start]);
                }
            }
        }
    }

    fn minimise_makespan(&mut self) {
        let ends: Vec<Term> = (0..self.tasks.len()).map(|task| self.end(task)).collect();
        let term = self.call(Op::Max, &ends);
        self.sample.builder.set_objective(Some(Objective { sense: Sense::Minimise, term }));
    }

    fn column(&self, field: impl Fn(&Task) -> Term) -> Vec<Term> {
        self.tasks.iter().map(field).collect()
    }

    fn write_machine(&mut self, machine: usize, wording: Wording) {
        let (origins, lengths) = (&self.column(|task| task.start), &self.column(|task| task.length));
        let choices: &Vec<Term> = &self.choices.iter().map(|choices| choices[machine]).collect();
        let tasks = 0..self.tasks.len();
        let pairs =
            tasks.clone().skip(self.shop.chain).flat_map(|second| (0..second).map(move |first| [first, second]));
        match wording {
            Wording::OptionalStarts => {
                let origins: &Vec<Term> = &tasks.clone().map(|task| self.optional_start(task, machine)).collect();
                let length = |task: usize| self.with(Op::Mul, choices[task], self.durations[task][machine]);
                let lengths: &Vec<Term> = &tasks.map(length).collect();
                self.sample.post(Constraint::NoOverlap { origins, lengths, dimensions: 1, zero_ignored: true });
            }
            Wording::MaskedLengths => {
                let length = |task: usize| {
                    let sides = [self.auxiliary(0, 3), self.call(Op::Mul, &[choices[task], lengths[task]])];
                    self.sample.post_call(Op::Eq, &sides);
                    sides[0]
                };
                let lengths: &Vec<Term> = &tasks.map(length).collect();
                self.sample.post(Constraint::NoOverlap { origins, lengths, dimensions: 1, zero_ignored: true });
            }
            Wording::BooleanHeights => {
                let condition = Condition { op: Op::Le, operand: self.sample.int(1) };
                self.sample.post(Constraint::Cumulative { origins, lengths, ends: &[], heights: choices, condition });
            }
            Wording::Rectangles if machine == 0 => {
                let one = self.sample.int(1);
                let origins: &Vec<Term> = &self.tasks.iter().flat_map(|task| [task.start, task.machine]).collect();
                let lengths: &Vec<Term> = &lengths.iter().flat_map(|&length| [length, one]).collect();
                self.sample.post(Constraint::NoOverlap { origins, lengths, dimensions: 2, zero_ignored: false });
            }
            Wording::SameMachine if machine == 0 => pairs.for_each(|pair| self.separate(pair, None)),
            Wording::PairsByMachine => pairs.for_each(|pair| self.separate(pair, Some(machine))),
            Wording::BigM => pairs.for_each(|pair| self.separate_linearly(pair, machine)),
            Wording::TimeIndexed => (0..self.shop.latest_start + 3).for_each(|time| self.limit_load(time, machine)),
            Wording::Rectangles | Wording::SameMachine => {}
        }
    }

    fn optional_start(&mut self, task: usize, machine: usize) -> Term {
        let (is_present, copy) = (self.choices[task][machine], self.auxiliary(0, self.shop.latest_start));
        let (is_copy, is_zero) = (self.call(Op::Eq, &[copy, self.tasks[task].start]), self.with(Op::Eq, copy, 0));
        self.sample.post_call(Op::Imp, &[is_present, is_copy]);
        self.sample.post_call(Op::Or, &[is_present, is_zero]);
        copy
    }

    /// When `second` may start at the earliest if it follows `first`, on `machine` if that is given.
    fn release(&mut self, [first, second]: [usize; 2], machine: Option<usize>) -> Term {
        let end = match machine {
            Some(machine) => self.with(Op::Add, self.tasks[first].start, self.durations[first][machine]),
            None => self.end(first),
        };
        self.with(Op::Add, end, self.setups[first][second])
    }

    fn separate(&mut self, [first, second]: [usize; 2], machine: Option<usize>) {
        let mut ways = match machine {
            Some(machine) => [first, second].map(|task| self.call(Op::Not, &[self.choices[task][machine]])).to_vec(),
            None => {
                let differ = self.call(Op::Ne, &[self.tasks[first].machine, self.tasks[second].machine]);
                vec![self.flag(Op::Iff, differ)]
            }
        };
        for pair in [[first, second], [second, first]] {
            let times = [self.release(pair, machine), self.tasks[pair[1]].start];
            let is_first = self.call(Op::Le, &times);
            ways.push(self.flag(Op::Iff, is_first));
        }
        self.sample.post_call(Op::Or, &ways);
    }

    fn separate_linearly(&mut self, [first, second]: [usize; 2], machine: usize) {
        let is_first = self.auxiliary(0, 1);
        let is_second = self.call(Op::Not, &[is_first]);
        for (pair, order) in [([first, second], is_first), ([second, first], is_second)] {
            let conditions = self.call(Op::Add, &[order, self.choices[first][machine], self.choices[second][machine]]);
            let missing = self.with(Op::Sub, conditions, 3);
            let parts = [self.release(pair, Some(machine)), self.with(Op::Mul, missing, 10 * self.shop.latest_start)];
            let (list, operand) = (&[self.call(Op::Add, &parts)], self.tasks[pair[1]].start);
            self.sample.post(Constraint::Sum { list, coefficients: &[], condition: Condition { op: Op::Le, operand } });
        }
    }

    fn limit_load(&mut self, time: i64, machine: usize) {
        let tasks = 0..self.shop.tasks;
        let runs = |task: usize| {
            let (start, duration) = (self.tasks[task].start, self.durations[task][machine]);
            let conditions = [
                self.choices[task][machine],
                self.with(Op::Le, start, time),
                self.with(Op::Gt, start, time - duration),
            ];
            self.call(Op::And, &conditions)
        };
        let list: &Vec<Term> = &tasks.map(runs).collect();
        let condition = Condition { op: Op::Le, operand: self.sample.int(1) };
        self.sample.post(Constraint::Sum { list, coefficients: &[], condition });
    }
}
