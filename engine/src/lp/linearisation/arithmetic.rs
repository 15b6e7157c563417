//! Envelopes of products, squares, absolute values, quotients, minima and maxima.

use impasse_formats::model::Op;

use super::statements::{Linearisation, times};
use crate::state::{Bounds, Var};

/// The most tangents below a square.
const TANGENTS: i64 = 32;
/// A product of larger factors is left out.
const MAX_FACTOR: i64 = 1 << 30;

impl Linearisation<'_> {
    pub(super) fn add_function(&mut self, op: Op, operands: &[Var], result: Var) {
        let is_modest = |var: &Var| self.root.min(*var) > -MAX_FACTOR && self.root.max(*var) < MAX_FACTOR;
        match (op, operands) {
            _ if !operands.iter().all(is_modest) => {}
            (Op::Sqr, &[x]) => self.add_square(x, result),
            (Op::Mul, &[x, y]) if x == y => self.add_square(x, result),
            (Op::Mul, &[x, y]) => self.add_product(x, y, result),
            (Op::Abs, &[x]) => self.add_distance(x, Var::ZERO, result),
            (Op::Dist, &[x, y]) => self.add_distance(x, y, result),
            (Op::Div, &[x, y]) if self.root.min(x) >= 0 && self.root.min(y) > 0 => {
                let Bounds { min, max } = self.root.bounds(y);
                self.at_least([times(1, x), times(-min, result)], 0);
                self.at_most([times(1, x), times(-max, result)], max - 1);
            }
            _ => {}
        }
    }

    /// McCormick's four planes: `(x − a)(y − b)` has a known sign at each corner `(a, b)`.
    fn add_product(&mut self, x: Var, y: Var, result: Var) {
        let (xs, ys) = (self.root.bounds(x), self.root.bounds(y));
        for (a, b, sign) in [(xs.min, ys.min, 1), (xs.max, ys.max, 1), (xs.min, ys.max, -1), (xs.max, ys.min, -1)] {
            self.at_least([times(sign, result), times(-sign * b, x), times(-sign * a, y)], -sign * a * b);
        }
    }

    /// The secant above, and below it the lines through neighbouring integers.
    fn add_square(&mut self, x: Var, result: Var) {
        let Bounds { min, max } = self.root.bounds(x);
        self.at_most([times(1, result), times(-min - max, x)], -min * max);
        for at in (min..max).step_by(((max - min) / TANGENTS) as usize + 1) {
            self.at_least([times(1, result), times(-2 * at - 1, x)], -at * (at + 1));
        }
    }

    /// `result = |x − y|`.
    fn add_distance(&mut self, x: Var, y: Var, result: Var) {
        self.at_least([times(1, result), times(-1, x), times(1, y)], 0);
        self.at_least([times(1, result), times(1, x), times(-1, y)], 0);
        let (min, max) = (self.root.min(x) - self.root.max(y), self.root.max(x) - self.root.min(y));
        let (run, rise) = (i128::from(max - min), max.abs() - min.abs());
        let secant = [times(max - min, result), times(-rise, x), times(rise, y)];
        self.at_most(secant, run * i128::from(min.abs()) - i128::from(rise) * i128::from(min));
    }

    /// A maximum is at least each of its variables. It exceeds the greatest of their lower bounds by no more than they
    /// exceed their own, and that only counts those which can.
    pub(super) fn add_extremum(&mut self, op: Op, vars: &[Var], result: Var) {
        let (sign, root) = (if op == Op::Max { 1 } else { -1 }, self.root);
        let ends = |var: Var| if sign > 0 { (root.min(var), root.max(var)) } else { (-root.max(var), -root.min(var)) };
        vars.iter().for_each(|&var| self.at_least([times(sign, result), times(-sign, var)], 0));
        let floor = vars.iter().map(|&var| ends(var).0).max().unwrap_or(0);
        let rising = vars.iter().copied().filter(|&var| ends(var).1 > floor);
        let floors: i128 = rising.clone().map(|var| i128::from(ends(var).0)).sum();
        self.at_most(rising.map(|var| times(-sign, var)).chain([times(sign, result)]), i128::from(floor) - floors);
    }
}
