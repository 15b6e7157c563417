//! Finding the floats that integers determine, and the grid of each.
//!
//! A relation *fires* when all its floats but one are determined. If it makes that one a function of the others, the
//! function's grid is the float's. An equation that holds only under a Boolean is one *case* of the float.

use rustc_hash::FxHashMap;

use super::cases::Implications;
use super::relation::{Control, Linear, Operand, Relation, Selection};
use super::scaler::{Grid, Numerator, Scaler};
use crate::Error;
use crate::flatzinc::program::{Call, FloatRange, Value, VarType};
use crate::fractions::literal;
use crate::fractions::{Checked, common_multiple, too_fine};
use crate::input::Limits;
use crate::model::{Bounds, Domain, Op};

/// The most values of a divisor. The quotient's denominator is a multiple of them all.
const MOST_DIVISORS: u64 = 1 << 10;

/// An error, and the offset to blame.
type Placed<T> = Result<T, (Error, usize)>;

/// The grid that a float lies on whenever the variable `guard` is true.
struct Case {
    guard: usize,
    grid: Grid,
}

impl Relation<'_> {
    fn operands(&self) -> Vec<Operand> {
        match self {
            Relation::Linear(linear, _) => linear.terms.iter().map(|term| Operand::Var(term.0)).collect(),
            Relation::Member(member, ..) => vec![*member],
            Relation::Quotient { dividend, divisor, result } => vec![*dividend, Operand::Var(*divisor), *result],
            Relation::Product { factors: operands, result } | Relation::Select { operands, result, .. } => {
                [&operands[..], &[*result]].concat()
            }
        }
    }
}

impl Scaler<'_, '_> {
    /// Settles every float that can be. `relations` has an entry for each of `calls`.
    pub(super) fn determine(
        &mut self,
        calls: &[Call<'_>],
        relations: &[Option<Relation<'_>>],
        limits: &Limits<'_>,
    ) -> Placed<()> {
        self.settle_fixed()?;
        let mut watchers = vec![Vec::new(); self.forms.len()];
        let mut open_counts = vec![0; relations.len()];
        for (index, relation) in relations.iter().enumerate() {
            for var in relation.iter().flat_map(|relation| self.open_vars(relation)) {
                watchers[var].push(index);
                open_counts[index] += 1;
            }
        }
        let mut ready: Vec<usize> = (0..relations.len()).rev().filter(|&index| open_counts[index] == 1).collect();
        let (mut cases, mut with_new_cases) = (FxHashMap::<usize, Vec<Case>>::default(), Vec::new());
        let mut implications = None;
        loop {
            limits.poll().map_err(|error| (error, 0))?;
            // Cases come last: they cost a proof, and more of them may yet turn up.
            let var = if let Some(index) = ready.pop() {
                let Some(relation) = &relations[index] else { continue };
                let Some(&var) = self.open_vars(relation).first() else { continue };
                if let Some(case) = self.fire(relation, var).map_err(|error| (error, calls[index].offset))? {
                    cases.entry(var).or_default().push(case);
                    with_new_cases.push((var, cases[&var].len()));
                }
                var
            } else if let Some((var, count)) = with_new_cases.pop() {
                if self.forms[var].is_some() || count < cases[&var].len() {
                    continue;
                }
                let (guards, grids): (Vec<usize>, Vec<Grid>) =
                    cases[&var].iter().map(|case| (case.guard, case.grid)).unzip();
                if implications.get_or_insert_with(|| Implications::new(calls)).cover(&guards, &self.program.variables)
                {
                    let settled = Grid::union(&grids).and_then(|grid| self.settle(var, grid));
                    settled.map_err(|error| (error, self.program.offset_of(var)))?;
                }
                var
            } else {
                return Ok(());
            };
            if self.forms[var].is_some() {
                for index in std::mem::take(&mut watchers[var]) {
                    open_counts[index] -= 1;
                    ready.extend((open_counts[index] == 1).then_some(index));
                }
            }
        }
    }

    /// The float to blame, if any is left: one that the modeller left free rather than one that depends on it.
    pub(super) fn undetermined(&self) -> Option<usize> {
        let open = (0..self.forms.len()).filter(|&var| self.forms[var].is_none());
        open.min_by_key(|&var| (self.program.defined[var], !self.is_shown[var]))
    }

    /// Settles the floats whose domains are lists of values.
    fn settle_fixed(&mut self) -> Placed<()> {
        for var in 0..self.forms.len() {
            let VarType::Float(Some(ranges)) = &self.program.variables[var] else { continue };
            let settled = self.points(ranges).and_then(|grid| grid.map_or(Ok(()), |grid| self.settle(var, grid)));
            settled.map_err(|error| (error, self.program.offset_of(var)))?;
        }
        Ok(())
    }

    /// The grid of `ranges`, if none holds more than one value.
    fn points(&self, ranges: &[FloatRange]) -> Result<Option<Grid>, Error> {
        if ranges.iter().any(|[min, max]| min < max) {
            return Ok(None);
        }
        let point = |range: &FloatRange| Some(self.grid(self.form(Operand::Constant(literal(range[0])?.value))));
        let points: Option<Vec<Grid>> = ranges.iter().map(point).collect();
        Grid::union(&points.ok_or_else(too_fine)?).map(Some)
    }

    /// Each occurrence of a float that is not determined.
    fn open_vars(&self, relation: &Relation<'_>) -> Vec<usize> {
        let open =
            |operand| if let Operand::Var(var) = operand { self.forms[var].is_none().then_some(var) } else { None };
        relation.operands().into_iter().filter_map(open).collect()
    }

    /// Settles `var`, the one open float of `relation`, or gives a case of it, or does nothing.
    fn fire(&mut self, relation: &Relation<'_>, var: usize) -> Result<Option<Case>, Error> {
        let is_result = |result: &Operand| matches!(*result, Operand::Var(own) if own == var);
        let grid_of = |operand: &Operand| self.grid(self.form(*operand));
        let grid = match relation {
            Relation::Linear(linear @ Linear { op: Op::Eq, .. }, control) => match control {
                Control::Always => match self.equal_integer(linear, var) {
                    Some(integer) => return self.alias(var, integer).map(|()| None),
                    None => Some(self.solved(linear, var)?),
                },
                &(Control::Iff(Value::Var(guard)) | Control::Implies(Value::Var(guard))) => {
                    return Ok(Some(Case { guard, grid: self.solved(linear, var)? }));
                }
                _ => None,
            },
            Relation::Member(_, ranges, Control::Always) => self.points(ranges)?,
            Relation::Product { factors, result } if is_result(result) => {
                Some(factors.iter().map(grid_of).try_fold(Grid { denominator: 1, bounds: Bounds::ONE }, Grid::times)?)
            }
            Relation::Quotient { dividend, divisor, result } if is_result(result) => {
                self.reciprocals(*divisor).map(|reciprocals| reciprocals.times(grid_of(dividend))).transpose()?
            }
            Relation::Select { selection, operands, result } if is_result(result) => {
                let grid = Grid::union(&operands.iter().map(grid_of).collect::<Vec<_>>())?;
                Some(if matches!(selection, Selection::Abs) {
                    Grid { bounds: grid.bounds.abs(), ..grid }
                } else {
                    grid
                })
            }
            _ => None,
        };
        grid.map_or(Ok(()), |grid| self.settle(var, grid)).map(|()| None)
    }

    /// The integer variable that the equation makes `var` equal to, unless `var` needs a variable of its own to be shown.
    fn equal_integer(&self, equation: &Linear, var: usize) -> Option<usize> {
        let &[(first, a), (second, b)] = &equation.terms[..] else { return None };
        let other = self.form(Operand::Var(if first == var { second } else { first }));
        let Numerator::Var(integer) = other.numerator else { return None };
        (a == -b && *equation.constant.numer() == 0 && other.denominator == 1 && !self.is_shown[var]).then_some(integer)
    }

    /// The grid of `var`, which the equation is solved for.
    fn solved(&self, equation: &Linear, var: usize) -> Result<Grid, Error> {
        let own = equation.terms.iter().find(|term| term.0 == var).expect("the equation holds its open variable").1;
        let mut terms = vec![(equation.constant.over(own)?, Bounds::ONE)];
        for &(other, coefficient) in equation.terms.iter().filter(|term| term.0 != var) {
            let grid = self.grid(self.form(Operand::Var(other)));
            terms.push((coefficient.over(-own)?.over(grid.denominator)?, grid.bounds));
        }
        let denominator = common_multiple(terms.iter().map(|term| *term.0.denom()))?;
        let mut bounds = Bounds::ZERO;
        for (coefficient, term) in terms {
            let weight = coefficient.times(denominator)?.to_integer();
            bounds = bounds + Bounds::new(weight, weight) * term;
        }
        Ok(Grid { denominator, bounds })
    }

    /// The grid of `1 / divisor`, if the divisor has few enough values.
    fn reciprocals(&self, divisor: usize) -> Option<Grid> {
        let form = self.form(Operand::Var(divisor));
        let Numerator::Var(var) = form.numerator else { return None };
        let denominator = match &self.program.variables[var] {
            VarType::Bool => 1,
            VarType::Int(Some(runs)) if Domain(runs).size() <= MOST_DIVISORS => {
                common_multiple(Domain(runs).values().filter(|&value| value != 0).map(|value| i128::from(value).abs()))
                    .ok()?
            }
            _ => return None,
        };
        let dividend = denominator.checked_mul(form.denominator)?;
        Some(Grid { denominator, bounds: Bounds::new(dividend, dividend).quotient(self.grid(form).bounds) })
    }
}
