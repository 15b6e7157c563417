//! Small random models with a planted symmetry, of which some are then spoiled by one slight change.

use impasse_formats::model::{Condition, Constraint, Model, Objective, Op, Rank, Sense, Term};

use super::Sample;

const ROWS: usize = 3;
const COLUMNS: usize = 2;
const VALUES: i64 = 3;

/// A grid of variables. Each constraint comes in three images, under a rotation of the rows, of the values, or of both.
pub fn symmetric_model(seed: u64) -> Model {
    let mut sample = Sample::new(seed);
    let grid: Vec<Term> = (0..ROWS * COLUMNS).map(|_| sample.interval(0, VALUES - 1)).collect();
    let flags: Vec<Term> = (0..ROWS).map(|_| sample.interval(0, 1)).collect();
    let (turns_rows, turns_values) = sample.pick(&[(true, false), (true, false), (false, true), (true, true)]);
    for _ in 0..sample.rng.usize(1..=3) {
        let (template, spoiled) = (sample.rng.u64(..), sample.rng.usize(..5 * ROWS));
        for turn in 0..ROWS {
            let mut image = Image {
                sample: &mut sample,
                rng: fastrand::Rng::with_seed(template),
                grid: &grid,
                flags: &flags,
                row_shift: if turns_rows { turn } else { 0 },
                value_shift: if turns_values { turn as i64 } else { 0 },
                is_spoiled: turn == spoiled,
            };
            image.post();
        }
    }
    let column: Vec<Term> = grid.iter().copied().step_by(COLUMNS).collect();
    let term = match sample.rng.u8(..6) {
        0 => sample.builder.call(Op::Add, &flags),
        1 => sample.builder.call(Op::Add, &column),
        2 => {
            let sums: Vec<Term> = grid.chunks(COLUMNS).map(|row| sample.builder.call(Op::Add, row)).collect();
            sample.builder.call(Op::Max, &sums)
        }
        _ => return sample.finish(),
    };
    let sense = sample.pick(&[Sense::Minimise, Sense::Minimise, Sense::Maximise]);
    sample.builder.set_objective(Some(Objective { sense, term }));
    sample.finish()
}

struct Image<'a> {
    sample: &'a mut Sample,
    /// It draws the same for each image of one constraint.
    rng: fastrand::Rng,
    grid: &'a [Term],
    flags: &'a [Term],
    row_shift: usize,
    value_shift: i64,
    is_spoiled: bool,
}

impl Image<'_> {
    fn cells(&mut self, count: usize) -> Vec<Term> {
        let mut places = Vec::from_iter(0..self.grid.len());
        self.rng.shuffle(&mut places);
        places[..count].iter().map(|place| self.grid[(place + COLUMNS * self.row_shift) % self.grid.len()]).collect()
    }

    fn flag(&mut self) -> Term {
        self.flags[(self.rng.usize(..ROWS) + self.row_shift) % ROWS]
    }

    /// In a spoiled image, some numbers are off by one.
    fn slip(&mut self) -> i64 {
        i64::from(self.is_spoiled && self.sample.rng.u8(..3) == 0)
    }

    fn value(&mut self) -> Term {
        let value = (self.rng.i64(0..VALUES) + self.value_shift + self.slip()) % VALUES;
        self.sample.int(value)
    }

    fn number(&mut self, min: i64, max: i64) -> Term {
        let number = self.rng.i64(min..=max) + self.slip();
        self.sample.int(number)
    }

    fn numbers(&mut self, count: usize, min: i64, max: i64) -> Vec<Term> {
        (0..count).map(|_| self.number(min, max)).collect()
    }

    fn op(&mut self, ops: &[Op]) -> Op {
        ops[(self.rng.usize(..ops.len()) + self.slip() as usize) % ops.len()]
    }

    fn condition(&mut self, min: i64, max: i64) -> Condition {
        Condition { op: self.op(&[Op::Le, Op::Ge, Op::Eq, Op::Ne]), operand: self.number(min, max) }
    }

    fn comparison(&mut self) -> Term {
        let mut operands = self.cells(2);
        match self.rng.u8(..4) {
            0 => return self.flag(),
            1 => operands[1] = self.value(),
            _ => {}
        }
        let op = self.op(&[Op::Eq, Op::Ne, Op::Eq, Op::Ne, Op::Le]);
        self.sample.builder.call(op, &operands)
    }

    fn post(&mut self) {
        let list = &self.cells(4);
        let (three, last) = (&list[..3], list[3]);
        match self.rng.u8(..16) {
            0 => self.sample.post_call(Op::Ne, &list[..2]),
            1..=3 => {
                let (op, operands) = (self.op(&[Op::Or, Op::Iff, Op::Imp]), [self.comparison(), self.comparison()]);
                self.sample.post_call(op, &operands);
            }
            4 => {
                let except = &if self.rng.bool() { vec![self.value()] } else { Vec::new() };
                self.sample.post(Constraint::AllDifferent { list: three, except });
            }
            5 | 6 => {
                let list = &[list[0], list[1], self.flag(), last];
                let (coefficients, condition) = (&self.numbers(4, -1, 2), self.condition(1, 3));
                self.sample.post(Constraint::Sum { list, coefficients, condition });
            }
            7 => {
                let (arity, supports) = (self.rng.usize(2..=3), self.rng.bool());
                let cells: Vec<Term> = (0..arity * if supports { 12 } else { 3 }).map(|_| self.value()).collect();
                let table = self.sample.builder.table(arity, &cells);
                self.sample.post(Constraint::Extension { list: &list[..arity], table, supports });
            }
            8 => {
                let (values, condition) = (&[self.value()], self.condition(1, 2));
                self.sample.post(Constraint::Count { list, values, condition });
            }
            9 => {
                let (values, occurs) =
                    (&[self.value()], &[if self.rng.bool() { self.flag() } else { self.number(1, 2) }]);
                self.sample.post(Constraint::Cardinality { list, values, occurs, closed: false });
            }
            10 => {
                let condition = self.condition(2, 2);
                self.sample.post(Constraint::NValues { list, except: &[], condition });
            }
            11 => {
                let (list, condition) = (&[list[0], list[1], self.value()], Condition { op: Op::Eq, operand: list[2] });
                self.sample.post(Constraint::Element { list, start: 0, index: last, rank: Rank::Any, condition });
            }
            12 => {
                let condition = Condition { op: self.op(&[Op::Eq, Op::Ge]), operand: last };
                self.sample.post(Constraint::Maximum { list: three, condition });
            }
            13 => {
                let (lengths, heights) = (&self.numbers(3, 1, 2), &self.numbers(3, 1, 2));
                let condition = Condition { op: Op::Le, operand: self.number(3, 4) };
                self.sample.post(Constraint::Cumulative { origins: three, lengths, ends: &[], heights, condition });
            }
            14 => {
                let (origins, lengths) = (&list[..2], &self.numbers(2, 1, 2));
                self.sample.post(Constraint::NoOverlap { origins, lengths, dimensions: 1, zero_ignored: true });
            }
            _ => {
                let (sizes, condition) = (&self.numbers(4, 1, 3), Condition { op: Op::Le, operand: self.number(4, 5) });
                self.sample.post(Constraint::BinPacking { list, sizes, condition });
            }
        }
    }
}
