//! The numerators of floats: their variables, their domains, and the integer constraints that are posted on them.

use std::rc::Rc;

use super::relation::Operand;
use crate::Error;
use crate::flatzinc::program::{Call, FloatRange, Program, Value, VarType};
use crate::fractions::{Checked, common_multiple, too_fine};
use crate::fractions::{Rational, literal};
use crate::model::{Bounds, Domain, Run, WIDEST};

/// A denominator above this is finer than anything that a modeller writes out.
const FINE: i128 = 1_000_000_000;

/// The flattener's bounds on a sum of rounded floats may be off by one part in this many.
const BOUND_PRECISION: i128 = 10_000_000_000_000;

/// A float as an integer over a denominator.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Scaled {
    pub(super) numerator: Numerator,
    pub(super) denominator: i128,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Numerator {
    Var(usize),
    Constant(i128),
}

/// What is known of the values of a float: a denominator of them all, and bounds on the numerators.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub(super) denominator: i128,
    pub(super) bounds: Bounds,
}

/// What became of the float variables.
#[derive(Default)]
pub(in crate::flatzinc) struct Scaling {
    /// A variable that is now a numerator, and its denominator.
    pub(in crate::flatzinc) denominators: Vec<(usize, i64)>,
    /// A variable that is gone, and the integer variable that it equals.
    pub(in crate::flatzinc) aliases: Vec<(usize, usize)>,
}

pub(super) struct Scaler<'p, 't> {
    pub(super) program: &'p mut Program<'t>,
    pub(super) scaling: Scaling,
    /// For each variable: none for a float that is not determined yet. An integer is its own numerator.
    pub(super) forms: Vec<Option<Scaled>>,
    pub(super) is_shown: Vec<bool>,
    has_rounded: bool,
    has_unbounded: bool,
    /// Of the item at hand.
    pub(super) label: Option<&'t str>,
    pub(super) offset: usize,
}

impl<'p, 't> Scaler<'p, 't> {
    pub(super) fn new(program: &'p mut Program<'t>, is_shown: Vec<bool>, has_rounded: bool) -> Self {
        let form = |(var, kind): (usize, &VarType)| {
            (!matches!(kind, VarType::Float(_))).then_some(Scaled { numerator: Numerator::Var(var), denominator: 1 })
        };
        let forms = program.variables.iter().enumerate().map(form).collect();
        let has_unbounded = program.variables.iter().any(|kind| matches!(kind, VarType::Int(None)));
        Self {
            program,
            scaling: Scaling::default(),
            forms,
            is_shown,
            has_rounded,
            has_unbounded,
            label: None,
            offset: 0,
        }
    }

    /// The form of an operand that is determined.
    pub(super) fn form(&self, operand: Operand) -> Scaled {
        match operand {
            Operand::Var(var) => self.forms[var].expect("only a determined float is asked for its form"),
            Operand::Constant(value) => {
                Scaled { numerator: Numerator::Constant(*value.numer()), denominator: *value.denom() }
            }
        }
    }

    pub(super) fn grid(&self, Scaled { numerator, denominator }: Scaled) -> Grid {
        let bounds = match numerator {
            Numerator::Constant(value) => Bounds::new(value, value),
            Numerator::Var(var) => match &self.program.variables[var] {
                VarType::Bool => Bounds::new(0, 1),
                VarType::Int(Some(runs)) => {
                    Domain(runs).bounds().map_or(Bounds::ZERO, |run| Bounds::new(run.min.into(), run.max.into()))
                }
                _ => Bounds::ALL,
            },
        };
        Grid { denominator, bounds }
    }

    /// Turns the float `var`, whose values all lie on `grid`, into its numerator.
    pub(super) fn settle(&mut self, var: usize, grid: Grid) -> Result<(), Error> {
        let denominator = self.fit(grid.denominator)?;
        let declared = self.declared(var, grid);
        let hull = declared.iter().copied().reduce(Bounds::hull).unwrap_or(Bounds::ZERO);
        self.program.variables[var] =
            if hull.meet(grid.bounds).magnitude() <= WIDEST || hull.meet(grid.bounds).is_empty() {
                let parts = declared.iter().map(|range| range.meet(grid.bounds)).filter(|part| !part.is_empty());
                VarType::Int(Some(self.runs(parts)?))
            } else if self.has_unbounded {
                self.confine(var, var, grid)?;
                VarType::Int(None)
            } else {
                return Err(too_fine());
            };
        self.forms[var] = Some(Scaled { numerator: Numerator::Var(var), denominator: grid.denominator });
        self.scaling.denominators.push((var, denominator));
        Ok(())
    }

    /// Lets the variable `integer` stand for the float `var`.
    pub(super) fn alias(&mut self, var: usize, integer: usize) -> Result<(), Error> {
        let form = Scaled { numerator: Numerator::Var(integer), denominator: 1 };
        self.confine(var, integer, self.grid(form))?;
        (self.forms[var], self.program.variables[var]) = (Some(form), self.program.variables[integer].clone());
        self.scaling.aliases.push((var, integer));
        Ok(())
    }

    /// A new float on `grid`, which the caller defines.
    pub(super) fn auxiliary(&mut self, grid: Grid) -> Result<Scaled, Error> {
        let var = self.program.add_variables(VarType::Float(None), 1, self.offset);
        self.program.defined[var] = true;
        self.forms.push(None);
        self.settle(var, grid).map(|()| self.form(Operand::Var(var)))
    }

    /// Keeps `numerator`, which lies on `grid`, in the declared domain of the float `var`.
    fn confine(&mut self, var: usize, numerator: usize, grid: Grid) -> Result<(), Error> {
        if self.declared(var, grid).iter().any(|range| range.meet(grid.bounds) == grid.bounds) {
            return Ok(());
        }
        let VarType::Float(Some(ranges)) = self.program.variables[var].clone() else { return Ok(()) };
        let (set, offset) = (self.set(&ranges, grid)?, self.program.offset_of(var));
        let arguments = vec![Value::Var(numerator), set];
        self.program.calls.push(Call { name: "set_in", arguments, label: None, defines: None, offset });
        Ok(())
    }

    fn declared(&self, var: usize, grid: Grid) -> Vec<Bounds> {
        match &self.program.variables[var] {
            VarType::Float(Some(ranges)) => ranges.iter().map(|&range| self.numerators(range, grid)).collect(),
            _ => vec![Bounds::ALL],
        }
    }

    /// The set of the numerators on `grid` whose floats lie in `ranges`.
    pub(super) fn set(&mut self, ranges: &[FloatRange], grid: Grid) -> Result<Value<'t>, Error> {
        let mut parts = Vec::new();
        for &range in ranges {
            let part = self.numerators(range, grid).meet(grid.bounds);
            // A finite end that is out of reach must not pass for an infinite one.
            let is_lost = |end: i128, float: f64| end.abs() > WIDEST && float.is_finite();
            if !part.is_empty() && (is_lost(part.min, range[0]) || is_lost(part.max, range[1])) {
                return Err(too_fine());
            }
            parts.extend((!part.is_empty()).then_some(part));
        }
        self.runs(parts).map(Value::Set)
    }

    fn runs(&mut self, parts: impl IntoIterator<Item = Bounds>) -> Result<Rc<[Run]>, Error> {
        let mut runs = Vec::new();
        for part in parts {
            [part.min, part.max]
                .into_iter()
                .filter(|end| end.abs() <= WIDEST)
                .try_for_each(|end| self.fit(end).map(drop))?;
            runs.push(part.saturated());
        }
        Run::normalise(&mut runs);
        Ok(runs.into())
    }

    /// The numerators whose floats lie in `range`.
    fn numerators(&self, range: FloatRange, Grid { denominator, bounds }: Grid) -> Bounds {
        let ends = range.map(literal);
        let end = |side: usize, round: fn(&Rational) -> Rational, round_float: fn(f64) -> f64| {
            let exact = ends[side].and_then(|end| end.value.times(denominator).ok());
            // Otherwise it is far beyond every numerator, or between zero and the least one.
            exact.map_or(round_float(range[side] * denominator as f64) as i128, |end| round(&end).to_integer())
        };
        let inside = Bounds::new(end(0, Rational::ceil, f64::ceil), end(1, Rational::floor, f64::floor));
        // A bound that the flattener computed from rounded floats must not cut off the very sum that it came from.
        let is_doubtful = denominator > FINE && self.has_rounded;
        let magnitude = Some(inside.meet(bounds).magnitude()).filter(|&magnitude| is_doubtful && magnitude <= WIDEST);
        let slack = magnitude.unwrap_or(0) / BOUND_PRECISION;
        inside + Bounds::new(-slack, slack)
    }

    /// `number` as an integer of the program.
    pub(super) fn fit(&mut self, number: i128) -> Result<i64, Error> {
        if number.unsigned_abs() > WIDEST as u128 {
            return Err(too_fine());
        }
        self.program.largest_literal = self.program.largest_literal.max(number.unsigned_abs() as u64);
        Ok(number as i64)
    }
}

impl Grid {
    /// The same values, over a multiple of the denominator.
    pub(super) fn refined(self, denominator: i128) -> Self {
        let factor = denominator / self.denominator;
        Self { denominator, bounds: self.bounds * Bounds::new(factor, factor) }
    }

    /// The grid of the products.
    pub(super) fn times(self, other: Self) -> Result<Self, Error> {
        let denominator = self.denominator.checked_mul(other.denominator).ok_or_else(too_fine)?;
        Ok(Self { denominator, bounds: self.bounds * other.bounds })
    }

    /// A grid that holds the values of all `grids`.
    pub(super) fn union(grids: &[Self]) -> Result<Self, Error> {
        let denominator = common_multiple(grids.iter().map(|grid| grid.denominator))?;
        let bounds = grids.iter().map(|grid| grid.refined(denominator).bounds).reduce(Bounds::hull);
        Ok(Self { denominator, bounds: bounds.unwrap_or(Bounds::ZERO) })
    }
}
