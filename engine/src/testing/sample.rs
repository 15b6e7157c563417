//! Small random models, with the awkward cases built in: negative values, holes, constants and repeated variables.

use impasse_formats::model::{Builder, Condition, Constraint, Label, Model, Objective, Op, Run, Sense, Term};

pub struct Sample {
    pub builder: Builder,
    pub rng: fastrand::Rng,
    /// The variables so far.
    pub vars: Vec<Term>,
}

impl Sample {
    pub fn new(seed: u64) -> Self {
        Self { builder: Builder::default(), rng: fastrand::Rng::with_seed(seed), vars: Vec::new() }
    }

    pub fn int(&mut self, value: i64) -> Term {
        self.builder.int(value)
    }

    /// Random constants from `min` to `max`.
    pub fn ints(&mut self, count: usize, min: i64, max: i64) -> Vec<Term> {
        (0..count).map(|_| self.builder.int(self.rng.i64(min..=max))).collect()
    }

    pub fn constants(&mut self, values: &[i64]) -> Vec<Term> {
        values.iter().map(|&value| self.int(value)).collect()
    }

    /// A variable with every value from `min` to `max`, however many.
    pub fn interval(&mut self, min: i64, max: i64) -> Term {
        self.var_in([Run { min, max }])
    }

    /// A variable with exactly these values.
    pub fn var_of(&mut self, values: impl IntoIterator<Item = i64>) -> Term {
        self.var_in(values.into_iter().map(|value| Run { min: value, max: value }))
    }

    fn var_in(&mut self, runs: impl IntoIterator<Item = Run>) -> Term {
        let domain = self.builder.domain(runs);
        self.vars.push(self.builder.var(domain).into());
        self.vars[self.vars.len() - 1]
    }

    /// A variable with most of the values from `min` to `max`.
    pub fn var(&mut self, min: i64, max: i64) -> Term {
        let (kept, has_holes) = (self.rng.i64(min..=max), self.rng.bool());
        let values: Vec<i64> =
            (min..=max).filter(|&value| value == kept || !has_holes || self.rng.u8(..4) > 0).collect();
        self.var_of(values)
    }

    /// Distinct variables, each as [`Sample::var`] makes it.
    pub fn vars(&mut self, count: usize, min: i64, max: i64) -> Vec<Term> {
        (0..count).map(|_| self.var(min, max)).collect()
    }

    /// Mostly a new variable; sometimes a constant, an earlier variable, or an expression.
    pub fn term(&mut self, min: i64, max: i64) -> Term {
        match self.rng.u8(..10) {
            0 => self.ints(1, min, max)[0],
            1 if !self.vars.is_empty() => self.old_var(),
            2 => {
                let operands = [self.var(min - 1, max - 1), self.int(1)];
                self.builder.call(Op::Add, &operands)
            }
            _ => self.var(min, max),
        }
    }

    pub fn terms(&mut self, count: usize, min: i64, max: i64) -> Vec<Term> {
        (0..count).map(|_| self.term(min, max)).collect()
    }

    pub fn old_var(&mut self) -> Term {
        self.vars[self.rng.usize(..self.vars.len())]
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }

    /// Any kind of condition, on values from `min` to `max`.
    pub fn condition(&mut self, min: i64, max: i64) -> Condition {
        let op = self.pick(&[Op::Lt, Op::Le, Op::Ge, Op::Gt, Op::Eq, Op::Eq, Op::Ne, Op::In, Op::NotIn]);
        let operand = match (op, self.rng.bool()) {
            (Op::In | Op::NotIn, is_range) => self.set(is_range, min, max),
            (_, true) => self.ints(1, min, max)[0],
            (_, false) => self.term(min, max),
        };
        Condition { op, operand }
    }

    pub fn set(&mut self, is_range: bool, min: i64, max: i64) -> Term {
        let mut members = self.ints(if is_range { 2 } else { 3 }, min, max);
        members.sort_by_key(|&member| self.builder.model().int(member));
        self.builder.call(if is_range { Op::Range } else { Op::Set }, &members)
    }

    pub fn post(&mut self, constraint: Constraint<'_>) {
        self.builder.post(constraint, 0, Label::default());
    }

    /// Posts the predicate `op(operands)`.
    pub fn post_call(&mut self, op: Op, operands: &[Term]) {
        let predicate = self.builder.call(op, operands);
        self.post(Constraint::Intension { predicate });
    }

    /// Minimises or maximises a random weighted sum of the variables.
    pub fn add_objective(&mut self) {
        let weighted = |var: Term| {
            let weight = self.builder.int(self.rng.i64(-3..=4));
            self.builder.call(Op::Mul, &[weight, var])
        };
        let terms: Vec<Term> = self.vars.clone().into_iter().map(weighted).collect();
        let (term, sense) = (self.builder.call(Op::Add, &terms), self.pick(&[Sense::Minimise, Sense::Maximise]));
        self.builder.set_objective(Some(Objective { sense, term }));
    }

    pub fn finish(self) -> Model {
        let model = self.builder.finish().unwrap();
        model.validate().unwrap();
        model
    }
}
