//! Small random models of the kind that a flattener writes: definitions, reifications and rows, with something for every
//! presolve rule. Each can be had in other wordings.

use impasse_formats::model::{Condition, Constraint, Model, Objective, Op, Rank, Sense, Term};

use super::Sample;

/// The model of `seed`. A `wording` permutes, negates and shifts its variables, nests its sums and adds unrelated
/// constraints, and leaves the optimum and the number of solutions as they are.
pub fn flattened_model(seed: u64, wording: Option<u64>) -> Model {
    let mut writer = Writer {
        sample: Sample::new(seed),
        wording: wording.map(fastrand::Rng::with_seed),
        ints: Vec::new(),
        bools: Vec::new(),
    };
    writer.declare();
    for _ in 0..writer.sample.rng.usize(1..=6) {
        writer.constrain();
    }
    if writer.sample.rng.bool() {
        writer.optimise();
    }
    writer.add_unrelated();
    writer.sample.finish()
}

struct Writer {
    /// Its generator decides what the model means, and `wording` how that is said.
    sample: Sample,
    wording: Option<fastrand::Rng>,
    ints: Vec<Term>,
    bools: Vec<Term>,
}

impl Writer {
    fn declare(&mut self) {
        let rng = &mut self.sample.rng;
        let (int_count, all_count) = (rng.usize(2..=3), rng.bool());
        let mut domain = |position: usize| {
            let min = rng.i64(-2..=1);
            let values: Vec<i64> = match rng.u8(..8) {
                _ if position >= int_count => vec![0, 1],
                0 => vec![min, min + 2, min + 3],
                1 => (-3..=7).collect(),
                _ => (min..min + rng.i64(3..=4)).collect(),
            };
            (position, values, all_count || rng.u8(..3) > 0)
        };
        let mut vars: Vec<_> = (0..int_count + 5).map(&mut domain).collect();
        self.wording.iter_mut().for_each(|wording| wording.shuffle(&mut vars));
        let mut terms = vec![Term::ANY; vars.len()];
        for (position, values, counts) in vars {
            let (sign, shift) =
                self.wording.as_mut().map_or((1, 0), |wording| (wording.i64(0..=1) * 2 - 1, wording.i64(-1..=1)));
            let var = self.sample.var_of(values.iter().map(|value| sign * (value - shift)));
            self.sample.builder.set_counts(var.as_var().unwrap(), counts);
            let operands = [self.sample.int(shift), var];
            terms[position] = match (sign, shift) {
                (1, 0) => var,
                _ => self.sample.builder.call(if sign > 0 { Op::Add } else { Op::Sub }, &operands),
            };
        }
        self.bools = terms.split_off(int_count);
        self.ints = terms;
    }

    fn call(&mut self, op: Op, operands: &[Term]) -> Term {
        self.sample.builder.call(op, operands)
    }

    fn constant(&mut self, min: i64, max: i64) -> Term {
        self.sample.ints(1, min, max)[0]
    }

    fn int(&mut self) -> Term {
        self.sample.pick(&self.ints)
    }

    fn bool(&mut self) -> Term {
        self.sample.pick(&self.bools)
    }

    fn literal(&mut self) -> Term {
        let bool = self.bool();
        if self.sample.rng.bool() { bool } else { self.call(Op::Not, &[bool]) }
    }

    /// From `least` to `most` distinct terms of `pool`.
    fn some(&mut self, mut pool: Vec<Term>, least: usize, most: usize) -> Vec<Term> {
        self.sample.rng.shuffle(&mut pool);
        pool.truncate(self.sample.rng.usize(least..=most));
        pool
    }

    fn all(&self) -> Vec<Term> {
        [&self.ints[..], &self.bools].concat()
    }

    fn sum(&mut self, list: &[Term], coefficients: &[i64]) -> Term {
        let product = |&term: &Term| {
            let coefficient = self.sample.pick(coefficients);
            let coefficient = self.sample.int(coefficient);
            self.call(Op::Mul, &[coefficient, term])
        };
        let mut products: Vec<Term> = list.iter().map(product).collect();
        while let Some(split) = self
            .wording
            .as_mut()
            .map(|wording| wording.usize(..2 * products.len()))
            .filter(|&split| split + 1 < products.len())
        {
            let (list, operand) = (&products.split_off(split), self.auxiliary(-200, 200));
            self.sample.post(Constraint::Sum { list, coefficients: &[], condition: Condition { op: Op::Eq, operand } });
            products.push(operand);
        }
        self.call(Op::Add, &products)
    }

    fn auxiliary(&mut self, min: i64, max: i64) -> Term {
        let var = self.sample.interval(min, max);
        self.sample.builder.set_counts(var.as_var().unwrap(), false);
        var
    }

    fn comparison(&mut self) -> Term {
        let list = self.some(self.all(), 2, 3);
        let operands = [self.sum(&list, &[-3, -1, -1, 1, 1, 2]), self.constant(-1, 3)];
        let op = self.sample.pick(&[Op::Le, Op::Le, Op::Ge, Op::Eq, Op::Ne]);
        self.call(op, &operands)
    }

    /// A new variable that equals `value`, and has room for all or most of its values.
    fn define(&mut self, value: Term) -> Term {
        let reach = self.sample.pick(&[3, 12, 12, 30]);
        let var = self.sample.interval(-reach, reach);
        let counts = self.sample.rng.bool();
        self.sample.builder.set_counts(var.as_var().unwrap(), counts);
        self.sample.post_call(Op::Eq, &[var, value]);
        var
    }

    fn constrain(&mut self) {
        let (op, operands) = match self.sample.rng.u8(..20) {
            0 => {
                let pair = self.some(self.all(), 2, 2);
                let parts = [self.sum(&pair[..1], &[-2, -1, 1, 1]), self.constant(-1, 1)];
                (Op::Eq, vec![pair[1], self.call(Op::Add, &parts)])
            }
            1 => (Op::Iff, vec![self.literal(), self.literal()]),
            2 | 3 => (Op::Or, (0..self.sample.rng.usize(2..=3)).map(|_| self.literal()).collect()),
            4 | 5 => (self.sample.pick(&[Op::Iff, Op::Iff, Op::Imp]), vec![self.literal(), self.comparison()]),
            6 => (Op::And, vec![self.comparison()]),
            7 => return self.encode_values(),
            8 => return self.repeat_row(),
            9 => {
                let (op, parts) = (self.sample.pick(&[Op::And, Op::Or]), [self.literal(), self.literal()]);
                (Op::Iff, vec![self.bool(), self.call(op, &parts)])
            }
            10 => {
                let list = self.some(self.bools.clone(), 3, 5);
                (self.sample.pick(&[Op::Le, Op::Eq]), vec![self.sum(&list, &[2, 2, 2, 3]), self.constant(2, 3)])
            }
            11 => {
                let (pair, switch) = (self.some(self.ints.clone(), 1, 2), self.bool());
                (Op::Le, vec![self.sum(&pair, &[-1, 1]), self.sum(&[switch], &[4, 20, 50])])
            }
            12 | 13 => {
                let list = self.some(self.all(), 2, 3);
                let sum = self.sum(&list, &[-1, 1, 1, 2]);
                let parts = [self.define(sum), self.int()];
                if self.sample.rng.bool() {
                    return self.ints.push(parts[0]);
                }
                (Op::Le, vec![self.sum(&parts, &[-1, 1, 2]), self.constant(0, 4)])
            }
            14 => {
                let (op, operands) =
                    (self.sample.pick(&[Op::Mul, Op::Max, Op::Min, Op::Div, Op::Dist]), [self.int(), self.int()]);
                let value = self.call(op, &operands);
                self.define(value);
                return;
            }
            15 => return self.exclude_pairs(),
            16 => return self.table(),
            17 => {
                let (list, index, operand) = (&self.some(self.all(), 3, 3), self.int(), self.int());
                let condition = Condition { op: Op::Eq, operand };
                return self.sample.post(Constraint::Element { list, start: 0, index, rank: Rank::Any, condition });
            }
            18 => {
                let list = &self.some(self.all(), 2, 3);
                return (0..2).for_each(|_| self.sample.post(Constraint::AllDifferent { list, except: &[] }));
            }
            19 if self.ints.len() == 2 => {
                // A sum that defines a variable, and that another row spells out.
                let (two, pair) = (self.sample.int(2), self.some(self.ints.clone(), 2, 2));
                let parts = [self.call(Op::Mul, &[two, pair[0]]), pair[1]];
                let cell = self.call(Op::Add, &parts);
                let named = self.define(cell);
                self.sample.post(Constraint::AllDifferent { list: &[named, pair[0], pair[1]], except: &[] });
                (self.sample.pick(&[Op::Le, Op::Ne]), vec![cell, self.bool()])
            }
            _ => {
                // Both values of one Boolean lead to another, and the longer clause adds nothing.
                let [first, second, third] = [(); 3].map(|()| self.literal());
                self.sample.post_call(Op::Imp, &[first, second]);
                self.sample.post_call(Op::Or, &[first, second]);
                (Op::Or, vec![first, second, third])
            }
        };
        self.sample.post_call(op, &operands);
    }

    /// Some Booleans that stand for facts, and perhaps a count of them.
    fn encode_values(&mut self) {
        let list = self.some(self.bools.clone(), 1, 4);
        for &bool in &list {
            let (op, operands) =
                (self.sample.pick(&[Op::Eq, Op::Eq, Op::Ne, Op::Le]), [self.int(), self.constant(0, 1)]);
            let fact = self.call(op, &operands);
            self.sample.post_call(Op::Iff, &[bool, fact]);
        }
        if self.sample.rng.bool() {
            let (op, operands) =
                (self.sample.pick(&[Op::Eq, Op::Le]), [self.sum(&list, &[1, 1, -1]), self.constant(0, 2)]);
            self.sample.post_call(op, &operands);
        }
    }

    /// Rows on one sum, some guarded.
    fn repeat_row(&mut self) {
        let list = self.some(self.ints.clone(), 2, 3);
        let sum = self.sum(&list, &[-1, 1, 2]);
        for _ in 0..3 {
            let (op, operands) = (self.sample.pick(&[Op::Le, Op::Le, Op::Gt]), [sum, self.constant(0, 1)]);
            let parts = [self.literal(), self.call(op, &operands)];
            match self.sample.pick(&[Op::And, Op::Imp, Op::Iff]) {
                Op::And => self.sample.post_call(Op::And, &parts[1..]),
                link => self.sample.post_call(link, &parts),
            }
        }
    }

    fn exclude_pairs(&mut self) {
        let mut literals = self.bools.clone();
        literals[0] = self.call(Op::Not, &literals[..1]);
        for (position, &first) in literals.iter().enumerate() {
            for &second in &literals[..position] {
                self.sample.post(Constraint::Clause { positive: &[], negative: &[first, second] });
            }
        }
    }

    /// A table in which most rows come with each value of some column.
    fn table(&mut self) {
        let (list, mut cells) = (&[self.int(), self.bool(), self.int()], Vec::new());
        for _ in 0..4 {
            let (mut row, column) = (self.sample.ints(3, 0, 1), self.sample.rng.usize(..3));
            for value in -3..=self.sample.pick(&[1, 7, 7]) {
                row[column] = self.sample.int(value);
                cells.extend_from_slice(&row);
            }
        }
        let table = self.sample.builder.table(3, &cells);
        self.sample.post(Constraint::Extension { list, table, supports: true });
    }

    fn optimise(&mut self) {
        let list = self.some(self.all(), 1, 5);
        let weights =
            if list.len() == 4 && self.ints.len() == 2 { [-17, -16, 16, 16, 17, 1] } else { [-2, -1, 1, 1, 2, 4] };
        let mut term = self.sum(&list, &weights);
        let sense = self.sample.pick(&[Sense::Minimise, Sense::Maximise]);
        match self.sample.rng.u8(..4) {
            0 => {}
            1 => {
                let bound = self.auxiliary(-30, 30);
                self.sample.post_call(if sense == Sense::Minimise { Op::Le } else { Op::Ge }, &[term, bound]);
                term = bound;
            }
            _ => term = self.define(term),
        }
        self.sample.builder.set_objective(Some(Objective { sense, term }));
    }

    fn add_unrelated(&mut self) {
        let count = self.wording.as_mut().map_or(0, |wording| wording.usize(..5));
        let vars: Vec<Term> = (0..count).map(|_| self.auxiliary(0, 4)).collect();
        vars.windows(2).for_each(|pair| self.sample.post_call(Op::Ne, pair));
    }
}
