//! Variables that stand for sums and for functions of variables. Equal definitions get the same variable.

use impasse_formats::model::{Op, Run, Term};
use rustc_hash::FxHashMap;

use super::faces::Coded;
use super::linear::Linear;
use super::tabulate::{UNDEFINED, compute};
use super::variables::runs_of;
use super::{Compiled, Compiler};
use crate::propagate::linear::Scaled;
use crate::state::{Bounds, VALUE_LIMIT, Var};

/// The most combinations of operands, and the widest result, for which a function becomes a table.
const MAX_TABULATED: u64 = 1 << 10;

#[derive(Default)]
pub struct Functions {
    sums: FxHashMap<(Vec<Scaled>, i128), Var>,
    calls: FxHashMap<(Op, Vec<Var>), Var>,
    /// Found when a term first turns out too wide for a variable.
    implied_ranges: Option<FxHashMap<Term, Run>>,
}

impl Compiler<'_> {
    /// A variable that has the value of `sum`.
    pub fn var_of(&mut self, sum: Linear) -> Compiled<Var> {
        let key = self.tidy(sum.clone())?;
        let (terms, constant) = (&key.0, key.1);
        let (least, most) = self.range(terms);
        match terms[..] {
            [] if constant.abs() <= VALUE_LIMIT.into() => return self.constant(constant as i64),
            [Scaled { var, coefficient: 1 }] if constant == 0 => return Ok(var),
            _ => {}
        }
        if let Some(&var) = self.functions.sums.get(&key) {
            return Ok(var);
        }
        let var = self.new_var(least + constant, most + constant)?;
        self.functions.sums.insert(key, var);
        self.linear(sum.minus(var), Op::Eq).map(|()| var)
    }

    /// A variable that has the value of `op` on `operands`, and 0 where that is undefined.
    ///
    /// `op` is `Abs`, `Sqr`, `Mul` of two, `Div`, `Mod`, `Pow`, `Dist`, `Min`, `Max`, `NValues`, or `If` on a 0/1
    /// variable. `wish` is a variable that the caller is about to equate with the result, and may become the result.
    pub fn apply(&mut self, op: Op, operands: &[Var], wish: Option<Var>) -> Compiled<Var> {
        let mut operands = operands.to_vec();
        if matches!(op, Op::Mul | Op::Dist | Op::Min | Op::Max | Op::NValues) {
            operands.sort_unstable();
            operands.dedup();
        }
        let is_flag = |var: &Var| self.bounds(*var) == Bounds { min: 0, max: 1 };
        match (op, &operands[..]) {
            (Op::Mul, &[x]) => return self.apply(Op::Sqr, &[x], wish),
            (Op::Dist, [_]) | (Op::NValues, []) => return Ok(Var::ZERO),
            (Op::Mod, &[x, y]) if x == y => return Ok(Var::ZERO),
            (Op::Div, &[x, y]) if x == y => return Ok(self.indicator_var(self.simplify(x.is_not(0)))),
            (Op::Min | Op::Max, &[x]) => return Ok(x),
            (Op::Abs, &[x]) if self.bounds(x).min >= 0 => return Ok(x),
            (Op::Mul | Op::Min | Op::Max, _) if operands.iter().all(is_flag) => {
                let (facts, wish) =
                    (operands.iter().map(|var| var.at_least(1)), wish.filter(is_flag).map(|var| var.at_least(1)));
                let fact = if op == Op::Max { self.any_of(facts, wish) } else { self.all_of(facts, wish) };
                return Ok(self.indicator_var(fact));
            }
            _ => {}
        }
        let key = (op, operands);
        if let Some(&var) = self.functions.calls.get(&key) {
            return Ok(var);
        }
        let wish = wish.filter(|var| !key.1.contains(var));
        let result = match (self.tabulated_function(op, &key.1, wish)?, op) {
            (Some(result), _) => result,
            (None, Op::Dist) => {
                let difference = self.var_of(Linear::from(key.1[0]).minus(key.1[1]))?;
                self.apply(Op::Abs, &[difference], wish)?
            }
            (None, _) => {
                let (least, most) = self.function_range(op, &key.1);
                let result = wish.map_or_else(|| self.new_var(least, most), Ok)?;
                let clamp = |end: i128| end.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
                self.restrict(result, &[Run { min: clamp(least), max: clamp(most) }]);
                self.post_function(op, &key.1, result)?;
                result
            }
        };
        self.functions.calls.insert(key, result);
        Ok(result)
    }

    /// A variable for the value of `term`, if its operands make that too wide for one but the constraints do not.
    pub fn confined_result(&mut self, term: Term) -> Option<Var> {
        let fits = |run: &Run| -VALUE_LIMIT <= run.min && run.max <= VALUE_LIMIT;
        if fits(&self.model.declared_range(term)) {
            return None;
        }
        let ranges = self.functions.implied_ranges.get_or_insert_with(|| self.model.implied_ranges());
        let range = ranges.get(&term).copied().filter(fits)?;
        self.new_var(range.min, range.max).ok()
    }

    /// Posts a function of one or two modest domains as a table, which is arc consistent.
    fn tabulated_function(&mut self, op: Op, operands: &[Var], wish: Option<Var>) -> Compiled<Option<Var>> {
        let frames: Vec<Bounds> = operands
            .iter()
            .map(|&var| self.fixed_value(var).map_or(self.likely_frame(var), |_| self.bounds(var)))
            .collect();
        let combinations = frames.iter().fold(1_u64, |product, frame| product.saturating_mul(frame.span()));
        if matches!(op, Op::Min | Op::Max | Op::NValues | Op::If) || combinations > MAX_TABULATED {
            return Ok(None);
        }
        let second = frames.get(1).copied().unwrap_or(Bounds { min: 0, max: 0 });
        let (mut cells, mut results) = (Vec::new(), Vec::new());
        for (a, b) in (frames[0].min..=frames[0].max).flat_map(|a| (second.min..=second.max).map(move |b| (a, b))) {
            let result = match compute(op, a, b) {
                Some(UNDEFINED) => 0,
                Some(result) if result.abs() <= VALUE_LIMIT => result,
                _ => return Ok(None),
            };
            cells.extend([a, b][..operands.len()].iter().chain([&result]));
            results.push(result);
        }
        let image = runs_of(results);
        if image[image.len() - 1].max.abs_diff(image[0].min) >= MAX_TABULATED * 4 {
            return Ok(None);
        }
        let result = wish.unwrap_or_else(|| self.new_var_in(&image));
        self.restrict(result, &image);
        let (list, rows) = (
            operands.iter().chain([&result]).map(|&var| Coded::from(var)).collect::<Vec<_>>(),
            self.rows(operands.len() + 1, cells),
        );
        self.table(&list, rows, true).map(|()| Some(result))
    }

    /// Bounds on the result; they may be wider than any variable.
    fn function_range(&self, op: Op, operands: &[Var]) -> (i128, i128) {
        let ends: Vec<(i128, i128)> =
            operands.iter().map(|&var| self.bounds(var)).map(|b| (b.min.into(), b.max.into())).collect();
        let magnitude = |(min, max): (i128, i128)| min.abs().max(max.abs());
        let nearest = |(min, max): (i128, i128)| 0.clamp(min, max).abs();
        let signed_like =
            |(min, max): (i128, i128), most: i128| (if min < 0 { -most.min(-min) } else { 0 }, most.min(max.max(0)));
        let fold = |ends: &[(i128, i128)], low: fn(i128, i128) -> i128, high: fn(i128, i128) -> i128| {
            ends.iter().copied().reduce(|a, b| (low(a.0, b.0), high(a.1, b.1))).expect("there is an operand")
        };
        match (op, &ends[..]) {
            (Op::Abs, &[x]) => (nearest(x), magnitude(x)),
            (Op::Sqr, &[x]) => (nearest(x).pow(2), magnitude(x).pow(2)),
            (Op::Mul, &[x, y]) => {
                fold(&[x.0 * y.0, x.0 * y.1, x.1 * y.0, x.1 * y.1].map(|end| (end, end)), i128::min, i128::max)
            }
            (Op::Div, &[x, y]) if y.0 >= 0 => signed_like(x, magnitude(x) / y.0.max(1)),
            (Op::Div, &[x, _]) => (-magnitude(x), magnitude(x)),
            (Op::Mod, &[x, y]) => signed_like(x, (magnitude(y) - 1).max(0)),
            (Op::Pow, &[x, y]) => {
                let most = magnitude(x).saturating_pow(y.1.clamp(0, 128) as u32).max(1);
                (if x.0 < 0 { -most } else { 0 }, most)
            }
            (Op::Min, _) => fold(&ends, i128::min, i128::min),
            (Op::Max, _) => fold(&ends, i128::max, i128::max),
            (Op::If, _) => fold(&ends[1..], i128::min, i128::max),
            (Op::NValues, _) => (1, ends.len() as i128),
            _ => unreachable!("{op:?} is no function of {} variables", ends.len()),
        }
    }
}
