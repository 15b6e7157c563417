//! Gomory's cutting planes, as mixed-integer rounding (Nemhauser and Wolsey) of a sum of rows.
//!
//! A row of the tableau only proposes the multipliers. Every step after them is in integers and keeps each integer
//! point, so a poor proposal gives a weak cut and never a wrong one. The total of a row counts as one more variable.

use super::expression::Expression;
use super::program::Program;
use super::simplex::Variable;
use super::tableau::Tableau;
use crate::state::Bounds;

/// What stands for 1 in the sum that is rounded. Every number up to 16 divides it, so common fractions are exact.
const ONE: i128 = 720_720;
/// The multipliers are this much finer still.
const FINENESS: i128 = 1 << 20;
/// With multipliers up to this, and rows below 2⁴⁸ in magnitude, no sum leaves 128 bits.
const MAX_MULTIPLIER: f64 = 65_536.0;
/// A cut is coarsened to coefficients of this size, so that later cuts can rest on it.
const MAX_COEFFICIENT: i128 = 1 << 16;

/// The least distance from the point to a cut.
const MIN_DEPTH: f64 = 0.01;
/// A round gives this many cuts, each of up to this many terms and a tenth of the columns.
const MAX_CUTS: usize = 30;
const SPARSE: usize = 40;

/// The deepest of the sparse cuts that the tableau rows of the most fractional columns give, within `budget` more `ticks`.
pub fn separate(program: &Program, tableau: &Tableau, ticks: &mut u64, budget: u64) -> Vec<Expression> {
    let (point, last_tick, mut cuts) = (&tableau.point, *ticks + budget, Vec::new());
    let fraction = |column: usize| (point[column] - point[column].round()).abs();
    let mut columns: Vec<usize> = (0..point.len()).filter(|&column| fraction(column) > 0.01).collect();
    columns.sort_by(|&a, &b| fraction(b).total_cmp(&fraction(a)));
    for column in columns.into_iter().take(2 * MAX_CUTS) {
        if let Some(multipliers) = tableau.multipliers_of(column).filter(|_| *ticks < last_tick) {
            let terms: usize = multipliers.clone().map(|(row, _)| program.rows[row].terms.len()).sum();
            *ticks += (2 * terms + point.len() / 8) as u64;
            cuts.extend(cut(program, point, multipliers));
        }
    }
    cuts.retain(|(_, cut)| cut.terms.len() <= SPARSE + point.len() / 10);
    cuts.sort_by(|a, b| b.0.total_cmp(&a.0));
    cuts.into_iter().take(MAX_CUTS).map(|(_, cut)| cut).collect()
}

/// A cut, as a sum that is at most 0, and its distance from `point`. The `multipliers` of rows are those of a tableau row.
pub fn cut(
    program: &Program,
    point: &[f64],
    multipliers: impl Iterator<Item = (usize, f64)>,
) -> Option<(f64, Expression)> {
    let width = point.len();
    let row_of = |variable: Variable| (variable as usize).checked_sub(width).map(|row| &program.rows[row]);
    let corner = |variable: Variable| match row_of(variable) {
        Some(row) => Corner::nearest(row.bounds, Expression::of(&row.terms, 1, 0).at(point)),
        None => Corner::nearest(program.root_bounds[variable as usize], point[variable as usize]),
    };

    let mut sum = Expression::default();
    for (row, multiplier) in multipliers.filter(|(_, multiplier)| multiplier.abs() > 1e-9) {
        (multiplier.abs() <= MAX_MULTIPLIER).then_some(())?;
        let multiplier = (multiplier * (ONE * FINENESS) as f64).round() as i128;
        sum.terms.push(((width + row) as Variable, multiplier));
        sum.terms.extend(Expression::of(&program.rows[row].terms, -multiplier, 0).terms);
    }
    sum.tidy();
    let rounded = Shifted::new(&sum, corner).divided(FINENESS).rounded()?.expression();

    let mut cut = Expression { terms: Vec::new(), constant: rounded.constant };
    for (variable, coefficient) in rounded.terms {
        match row_of(variable) {
            Some(row) => cut.terms.extend(Expression::of(&row.terms, coefficient, 0).terms),
            None => cut.terms.push((variable, coefficient)),
        }
    }
    cut.tidy();
    let largest = cut.terms.iter().map(|term| term.1.abs()).max()?;
    let cut = Shifted::new(&cut, corner).divided(1 + largest / MAX_COEFFICIENT).expression();
    let length = cut.terms.iter().map(|term| (term.1 as f64).powi(2)).sum::<f64>().sqrt();
    Some((cut.at(point) / length, cut)).filter(|(depth, _)| *depth > MIN_DEPTH)
}

/// A variable as `origin + sign · y`, where `y` runs from 0 to `range`.
#[derive(Clone, Copy)]
struct Corner {
    origin: i128,
    sign: i128,
    range: i128,
    /// The value of `y` at the point.
    value: f64,
}

impl Corner {
    fn nearest(Bounds { min, max }: Bounds, value: f64) -> Self {
        let (origin, sign) = if 2.0 * value <= min as f64 + max as f64 { (min, 1) } else { (max, -1) };
        let range = i128::from(max) - i128::from(min);
        Self { origin: origin.into(), sign, range, value: (value - origin as f64).abs() }
    }
}

/// `Σ coefficient · y ≤ bound`, on the distances of variables from their corners.
struct Shifted {
    terms: Vec<(Variable, Corner, i128)>,
    bound: i128,
}

impl Shifted {
    fn new(sum: &Expression, corner: impl Fn(Variable) -> Corner) -> Self {
        let mut shifted = Self { terms: Vec::new(), bound: -sum.constant };
        for &(variable, coefficient) in &sum.terms {
            let corner = corner(variable);
            shifted.bound -= coefficient * corner.origin;
            shifted.terms.extend((corner.range > 0).then_some((variable, corner, coefficient * corner.sign)));
        }
        shifted
    }

    fn expression(self) -> Expression {
        let mut sum = Expression { terms: Vec::new(), constant: -self.bound };
        for (variable, Corner { origin, sign, .. }, coefficient) in self.terms.into_iter().filter(|term| term.2 != 0) {
            sum.terms.push((variable, coefficient * sign));
            sum.constant -= coefficient * sign * origin;
        }
        sum
    }

    /// Each coefficient goes to a multiple of `unit`: down, which is free, or up at a price to the bound.
    fn divided(mut self, unit: i128) -> Self {
        for (_, Corner { range, value, .. }, coefficient) in &mut self.terms {
            let (quotient, rest) = (coefficient.div_euclid(unit), coefficient.rem_euclid(unit));
            let loss_up = (unit - rest) as f64 * (*range as f64 - *value);
            let goes_up = rest > 0 && loss_up < rest as f64 * *value + unit as f64 / 100.0;
            self.bound += if goes_up { (unit - rest) * *range } else { 0 };
            *coefficient = quotient + i128::from(goes_up);
        }
        Self { bound: self.bound.div_euclid(unit), ..self }
    }

    /// The mixed-integer rounding in units of [`ONE`], unless the bound is too near a whole number to give a cut.
    fn rounded(mut self) -> Option<Self> {
        let part = Some(self.bound.rem_euclid(ONE)).filter(|part| (ONE / 200..ONE - ONE / 200).contains(part))?;
        let round = |number: i128| (ONE - part) * number.div_euclid(ONE) + (number.rem_euclid(ONE) - part).max(0);
        self.terms.iter_mut().for_each(|term| term.2 = round(term.2));
        Some(Self { bound: round(self.bound), ..self })
    }
}
