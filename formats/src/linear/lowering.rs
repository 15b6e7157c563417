//! From a program to a model. A variable on a grid becomes its numerator, and each row is scaled to integers.

use rustc_hash::FxHashMap;

use super::grids::{self, Grid};
use super::program::{Literal, Program, Row, Sides, Sum, Variable};
use crate::Error;
use crate::fractions::{Checked, Rational, common_multiple, too_fine};
use crate::input::{Limits, LineCounter, Quoted, offset_in};
use crate::model::{
    Builder, Condition, Constraint, Declaration, Dialect, DomainId, Model, Objective, Op, Run, Sense, Term, ValueKind,
    WIDEST, window,
};

pub(super) fn lower(mut program: Program<'_>, limits: &Limits<'_>) -> Result<Model, Error> {
    let mut rows = std::mem::take(&mut program.rows);
    for row in &mut rows {
        limits.poll()?;
        normalise(row).map_err(|error| program.blame(error, row.place))?;
    }
    let mut objective = program.objective.take();
    if let Some((_, row)) = &mut objective {
        row.sum.merge().map_err(|error| program.blame(error, row.place))?;
    }
    program.rows = rows;
    let mut lowering = Lowering {
        program: &program,
        grids: grids::find(&program)?,
        builder: Builder::new(Dialect::Linear),
        lines: LineCounter::new(program.text),
        terms: Vec::new(),
        domains: FxHashMap::default(),
    };
    for (var, variable) in program.variables.iter().enumerate() {
        limits.poll()?;
        lowering.add_variable(variable, lowering.grids[var]).map_err(|error| program.blame(error, variable.name))?;
    }
    for row in &program.rows {
        limits.poll()?;
        lowering.add_row(row).map_err(|error| program.blame(error, row.place))?;
    }
    // An empty objective is how these formats ask for any solution.
    if let Some((sense, row)) = objective.filter(|(_, row)| !row.sum.terms.is_empty() || row.sum.constant != 0.into()) {
        lowering.set_objective(sense, &row).map_err(|error| program.blame(error, row.place))?;
    }
    for (word, message) in &program.warnings {
        let line = lowering.line(word);
        lowering.builder.warn(line, message);
    }
    lowering.builder.fit_windows();
    lowering.builder.finish()
}

/// Merges the terms of a row, and moves its constant to its sides.
fn normalise(row: &mut Row) -> Result<(), Error> {
    let constant = std::mem::take(&mut row.sum.constant);
    for side in row.sides.iter_mut().flatten().filter(|_| constant != 0.into()) {
        *side = side.plus(-constant)?;
    }
    row.sum.merge()
}

fn narrow(value: i128) -> Result<i64, Error> {
    (value.abs() <= WIDEST).then_some(value as i64).ok_or_else(too_fine)
}

/// `sides · scale`, rounded inwards.
fn scale_sides([lower, upper]: Sides, scale: i128) -> Result<[Option<i64>; 2], Error> {
    let lower = lower.map(|side| narrow(side.times(scale)?.ceil().to_integer()));
    let upper = upper.map(|side| narrow(side.times(scale)?.floor().to_integer()));
    Ok([lower.transpose()?, upper.transpose()?])
}

/// A sum times `scale`, on the terms of the model.
struct Scaled {
    list: Vec<Term>,
    coefficients: Vec<Term>,
    scale: i128,
}

struct Lowering<'a, 't> {
    program: &'a Program<'t>,
    grids: Vec<Grid>,
    builder: Builder,
    lines: LineCounter<'t>,
    terms: Vec<Term>,
    domains: FxHashMap<Vec<Run>, DomainId>,
}

impl Lowering<'_, '_> {
    fn line(&mut self, word: &str) -> u32 {
        self.lines.line_at(offset_in(self.program.text, word))
    }

    fn add_variable(&mut self, variable: &Variable, grid: Grid) -> Result<(), Error> {
        if !variable.factors.is_empty() {
            let factors: Vec<Term> = variable.factors.iter().map(|&literal| self.literal(literal)).collect();
            self.terms.push(self.builder.call(Op::And, &factors));
            return Ok(());
        }
        let line = self.line(variable.name);
        let bounds = scale_sides(variable.bounds, grid.denominator)?;
        let term = self.new_var(variable.name, bounds, variable.is_semi, grid, line)?;
        self.terms.push(term);
        Ok(())
    }

    /// Bounds that no domain can hold, since they are open on one side or admit nothing, become constraints.
    fn new_var(
        &mut self,
        name: &str,
        bounds: [Option<i64>; 2],
        is_semi: bool,
        grid: Grid,
        line: u32,
    ) -> Result<Term, Error> {
        let range = bounds[0].zip(bounds[1]).map(|(min, max)| Run { min, max });
        let magnitude =
            bounds.iter().flatten().map(|bound| bound.unsigned_abs()).fold(narrow(grid.denominator)? as u64, u64::max);
        let zero = Run { min: 0, max: 0 };
        let runs = match range {
            None => vec![window(magnitude)],
            Some(run) if run.min > run.max => vec![zero],
            Some(run) => [run].into_iter().chain(is_semi.then_some(zero)).collect(),
        };
        let domain = *self.domains.entry(runs).or_insert_with_key(|runs| self.builder.domain(runs.iter().copied()));
        self.builder.declare_at(line);
        let var = if range.is_some() { self.builder.var(domain) } else { self.builder.unbounded_var(domain) };
        self.builder.set_counts(var, grid.is_forced);
        if grid.denominator > 1 {
            self.builder.set_denominator(var, grid.denominator as i64);
        }
        let (term, name) = (Term::from(var), &name.replace(char::is_whitespace, "_"));
        self.builder.declare(Declaration {
            name,
            dimensions: &[],
            cells: &[term],
            kind: ValueKind::Integer,
            output: true,
        });
        if range.is_none_or(|run| run.min > run.max) {
            let excuse = is_semi.then(|| self.compare(term, Op::Eq, 0));
            for (op, bound) in [Op::Ge, Op::Le].into_iter().zip(bounds).filter_map(|(op, bound)| Some((op, bound?))) {
                let (holds, label) = (self.compare(term, op, bound), self.builder.label(name));
                let predicate = excuse.map_or(holds, |excuse| self.builder.call(Op::Or, &[excuse, holds]));
                self.builder.post(Constraint::Intension { predicate }, line, label);
            }
        }
        self.builder.check_capacity().map(|()| term)
    }

    fn compare(&mut self, term: Term, op: Op, value: i64) -> Term {
        let value = self.builder.int(value);
        self.builder.call(op, &[term, value])
    }

    fn literal(&mut self, (var, value): Literal) -> Term {
        self.compare(self.terms[var], Op::Eq, i64::from(value) * self.grids[var].denominator as i64)
    }

    /// Scales `sum` by the least number that makes its coefficients and its constant integers.
    fn scale(&mut self, sum: &Sum) -> Result<Scaled, Error> {
        let step = |&(var, coefficient): &(usize, Rational)| match self.grids[var].denominator {
            1 => Ok(coefficient),
            denominator => coefficient.over(denominator),
        };
        let mut steps: Vec<Rational> = sum.terms.iter().map(step).collect::<Result<_, _>>()?;
        let mut list: Vec<Term> = sum.terms.iter().map(|term| self.terms[term.0]).collect();
        if list.is_empty() || sum.constant != 0.into() {
            list.push(self.builder.int(1));
            steps.push(sum.constant);
        }
        let scale = common_multiple(steps.iter().map(|step| *step.denom()))?;
        let whole =
            |step: &Rational| step.numer().checked_mul(scale / step.denom()).ok_or_else(too_fine).and_then(narrow);
        let coefficients = steps.iter().map(|step| Ok(self.builder.int(whole(step)?))).collect::<Result<_, Error>>()?;
        Ok(Scaled { list, coefficients, scale })
    }

    fn expression(&mut self, Scaled { list, coefficients, .. }: &Scaled) -> Term {
        let products: Vec<Term> =
            list.iter().zip(coefficients).map(|(&term, &by)| self.builder.call(Op::Mul, &[by, term])).collect();
        if let [only] = products[..] { only } else { self.builder.call(Op::Add, &products) }
    }

    fn add_row(&mut self, row: &Row) -> Result<(), Error> {
        let scaled = self.scale(&row.sum)?;
        let limits = match scale_sides(row.sides, scaled.scale)? {
            [Some(lower), Some(upper)] if lower == upper => [Some((Op::Eq, lower)), None],
            [lower, upper] => [lower.map(|lower| (Op::Ge, lower)), upper.map(|upper| (Op::Le, upper))],
        };
        let (line, label) = (self.line(row.place), self.builder.label(row.name));
        for (op, bound) in limits.into_iter().flatten() {
            let Some(indicator) = row.indicator else {
                let condition = Condition { op, operand: self.builder.int(bound) };
                self.builder.post(
                    Constraint::Sum { list: &scaled.list, coefficients: &scaled.coefficients, condition },
                    line,
                    label,
                );
                continue;
            };
            let variable = &self.program.variables[indicator.0];
            if !variable.is_integer {
                return Err(Error::malformed(format_args!(
                    "the indicator {} is not an integer",
                    Quoted(variable.name)
                )));
            }
            let (sum, premise) = (self.expression(&scaled), self.literal(indicator));
            let holds = self.compare(sum, op, bound);
            let predicate = self.builder.call(Op::Imp, &[premise, holds]);
            self.builder.post(Constraint::Intension { predicate }, line, label);
        }
        self.builder.check_capacity()
    }

    /// Only a variable has a denominator, so an objective that needs one gets a variable, which solutions show.
    fn set_objective(&mut self, sense: Sense, row: &Row) -> Result<(), Error> {
        let (scaled, line) = (self.scale(&row.sum)?, self.line(row.place));
        let mut term = self.expression(&scaled);
        if scaled.scale > 1 {
            let mut name = if row.name.is_empty() { "objective" } else { row.name }.to_owned();
            while self.program.numbers.contains_key(name.as_str()) {
                name.push('_');
            }
            let is_bounded = |term: &Term| term.as_var().is_none_or(|var| !self.builder.model().is_unbounded(var));
            let range = scaled.list.iter().all(is_bounded).then(|| self.builder.model().declared_range(term));
            let bounds = [
                range.map(|run| narrow(run.min.into())).transpose()?,
                range.map(|run| narrow(run.max.into())).transpose()?,
            ];
            term = self.new_var(&name, bounds, false, Grid { denominator: scaled.scale, is_forced: false }, line)?;
            let (condition, label) = (Condition { op: Op::Eq, operand: term }, self.builder.label(&name));
            self.builder.post(
                Constraint::Sum { list: &scaled.list, coefficients: &scaled.coefficients, condition },
                line,
                label,
            );
        }
        self.builder.set_objective(Some(Objective { sense, term }));
        self.builder.set_objective_line(line);
        Ok(())
    }
}
