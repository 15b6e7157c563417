//! From the presolved model to a sum model: the course of it, and the simple kinds of constraint.

use impasse_formats::model::Model;
use rustc_hash::FxHashMap;

use super::expression::Expression;
use super::folding::{Folding, MAX_FOLDED_VALUES};
use super::function::Function;
use super::function_reader::FunctionReader;
use super::model::{Sum, SumModel, Term};
use super::narrowing::narrow_wide_vars;
use super::slack::absorb_slack;
use crate::load::Problem;
use crate::presolve::model::{Constraint, Row};
use crate::propagate::Watchdog;
use crate::propagate::linear::Scaled;
use crate::state::{Fact, Var, View};

impl SumModel {
    /// Without `makes_choices`, the Booleans of an at-most-one stay apart.
    ///
    /// `None` if there is no presolved model, if it takes more than `most_terms`, or if the watchdog expires.
    pub fn of(
        problem: &Problem,
        source: &Model,
        makes_choices: bool,
        most_terms: usize,
        watchdog: &Watchdog,
    ) -> Option<Self> {
        let presolved = problem.presolved.as_ref()?;
        let (variables, constraints) = (&presolved.variables, &presolved.constraints);
        let size: usize = constraints.iter().map(Constraint::size).sum();
        if size > most_terms {
            return None;
        }
        let place = |var| variables.role(var).stands_for.filter(|_| variables.role(var).is_decision);
        let mut model = SumModel {
            domains: variables.all().map(|var| variables.domain(var).0.to_vec()).collect(),
            places: variables.all().map(|var| place(var).map(|user| user.index() as u32)).collect(),
            images: vec![None; variables.count()],
            ticks: 40 * size as u64,
            ..SumModel::default()
        };
        let mut reader = FunctionReader::new(presolved, source, most_terms);
        let read = |constraint| (!watchdog.has_expired()).then(|| reader.read(constraint));
        let functions: Vec<Option<Function>> = constraints.iter().map(read).collect::<Option<_>>()?;
        let (is_spent, impossible) = Folding::run(presolved, &functions, makes_choices, &mut model);

        let mut translator = Translator { model, copies: FxHashMap::default(), terms_left: most_terms };
        impossible.into_iter().try_for_each(|fact| translator.post(&Expression::count([fact]), None, Some(0)))?;
        let all = constraints.iter().zip(functions).zip(is_spent).filter(|&(_, is_spent)| !is_spent);
        for (step, ((constraint, function), _)) in all.enumerate() {
            let posted = match function {
                Some(function) => translator.post_conflicts(&function).or_else(|| translator.post_function(function)),
                None => translator.post_constraint(constraint),
            };
            if posted.is_none() {
                constraint.for_each_var(|var, _| translator.model.unmodelled.push(var));
            }
            if translator.terms_left == 0 || (step % 64 == 0 && watchdog.has_expired()) {
                return None;
            }
        }
        let mut model = translator.model;
        let cost = problem.objective.as_ref().map_or(&[][..], |objective| &objective.terms);
        if cost.iter().any(|term| term.var.index() >= variables.count()) {
            return None;
        }
        (model.cost, model.cost_offset) = Expression::sum(cost).resolve(&model)?;
        let sources =
            model.unmodelled.iter().map(|&var| model.images[var.index()].as_ref().map_or(var, |it| it.source));
        model.unmodelled = sources.filter(|&var| !model.is_fixed(var)).collect();
        absorb_slack(&mut model);
        narrow_wide_vars(&mut model);
        Some(model)
    }
}

/// Each method that posts gives `None` if it cannot say all of the constraint.
pub(super) struct Translator {
    pub model: SumModel,
    /// Fresh variables that equal folded ones, for the functions that name those.
    copies: FxHashMap<Var, Var>,
    pub terms_left: usize,
}

impl Translator {
    /// Posts `min ≤ expression ≤ max`, for the sides that are given.
    pub fn post(&mut self, expression: &Expression, min: Option<i64>, max: Option<i64>) -> Option<()> {
        let (terms, constant) = expression.resolve(&self.model)?;
        self.terms_left = self.terms_left.saturating_sub(terms.len());
        self.model.ticks += 8 * terms.len() as u64;
        let (least, most) = self.model.range(&terms);
        let min = min.map(|min| min - constant).filter(|&min| min > least).unwrap_or(Sum::NO_MIN);
        let max = max.map(|max| max - constant).filter(|&max| max < most).unwrap_or(Sum::NO_MAX);
        match terms[..] {
            _ if (min, max) == (Sum::NO_MIN, Sum::NO_MAX) => {}
            [] => {}
            [first, ..] if first.var == terms[terms.len() - 1].var && self.has_few_values(first.var, terms.len()) => {
                self.model.retain_values(first.var, |value| (min..=max).contains(&Term::total(&terms, value)));
            }
            _ => self.model.sums.push(Sum { terms, min, max }),
        }
        Some(())
    }

    fn has_few_values(&self, var: Var, terms: usize) -> bool {
        let size = self.model.domain(var).size();
        size <= MAX_FOLDED_VALUES || size.saturating_mul(terms as u64) <= 1 << 20 && size <= 2 * terms as u64
    }

    pub fn post_zero(&mut self, expression: &Expression) -> Option<()> {
        self.post(expression, Some(0), Some(0))
    }

    /// A fresh variable that equals `expression`.
    fn define(&mut self, expression: Expression) -> Option<Var> {
        let (terms, constant) = expression.resolve(&self.model)?;
        let (least, most) = self.model.range(&terms);
        let var = self.model.new_var(least + constant, most + constant);
        self.post_zero(&expression.plus(-1, var))?;
        Some(var)
    }

    pub fn post_function(&mut self, mut function: Function) -> Option<()> {
        for slot in function.inputs.iter_mut().chain([&mut function.output]) {
            if let Some(Some(_)) = self.model.images.get(slot.index()) {
                *slot = self.copy_of(*slot)?;
            }
        }
        self.model.functions.push(function);
        Some(())
    }

    /// Posts a predicate on two variables that forbids few pairs as a sum for each value of the first. Those are
    /// cheaper to follow, and each has a weight of its own.
    fn post_conflicts(&mut self, function: &Function) -> Option<()> {
        const MAX_PAIRS: u64 = 1 << 11;
        const MAX_CONFLICTS_PER_VALUE: usize = 2;
        let (&[x, y], Var::ZERO) = (&function.inputs[..], function.output) else { return None };
        let (rows, columns) = (self.model.domain(x), self.model.domain(y));
        let pairs = rows.size().checked_mul(columns.size()).filter(|&pairs| pairs <= MAX_PAIRS && x != y)?;
        let is_forbidden = |&(a, b): &(i64, i64)| {
            !function.holds(|var| {
                if var == x {
                    a
                } else if var == y {
                    b
                } else {
                    0
                }
            })
        };
        let most = (MAX_CONFLICTS_PER_VALUE * rows.size() as usize).min(self.terms_left / 16);
        let all = rows.values().flat_map(|a| columns.values().map(move |b| (a, b)));
        let forbidden: Vec<(i64, i64)> = all.filter(is_forbidden).take(most + 1).collect();
        self.model.ticks += pairs * function.ticks();
        (forbidden.len() <= most).then_some(())?;
        forbidden.chunk_by(|a, b| a.0 == b.0).try_for_each(|same| {
            let facts = same.iter().map(|pair| y.is(pair.1)).chain([x.is(same[0].0)]);
            self.post(&Expression::count(facts), None, Some(1))
        })
    }

    fn copy_of(&mut self, folded: Var) -> Option<Var> {
        if let Some(&copy) = self.copies.get(&folded) {
            return Some(copy);
        }
        let copy = self.model.new_var(0, 0);
        self.model.domains[copy.index()] = self.model.domains[folded.index()].clone();
        self.post_zero(&Expression::default().plus(1, folded).plus(-1, copy))?;
        self.copies.insert(folded, copy);
        Some(copy)
    }

    fn post_constraint(&mut self, constraint: &Constraint) -> Option<()> {
        match *constraint {
            Constraint::Clause(ref facts) => self.post(&Expression::count(facts.iter().copied()), Some(1), None),
            Constraint::AtMostOne(ref facts) => self.post(&Expression::count(facts.iter().copied()), None, Some(1)),
            Constraint::Linear(ref row) => self.post_row(row),
            Constraint::NotEqual { guard, ref terms, excluded } => self.post_not_equal(guard, terms, excluded),
            Constraint::Equal { holds, x, y, offset } => {
                let difference = self.define(Expression::default().plus(1, x).plus(-1, y))?;
                self.post_zero(&Expression::weighted([(1, difference.is(offset)), (-1, holds)]))
            }
            Constraint::Global(ref global) => self.post_global(global),
            _ => None,
        }
    }

    /// A false guard takes from each side all that it could be violated by.
    fn post_row(&mut self, row: &Row) -> Option<()> {
        let (sum, min) = (Expression::sum(&row.terms), (!row.is_one_sided()).then_some(row.min));
        if row.guard == Fact::TRUE {
            return self.post(&sum, min, Some(row.max));
        }
        let (terms, constant) = sum.resolve(&self.model)?;
        let (least, most) = self.model.range(&terms);
        if let Some(min) = min {
            self.post(&sum.clone().plus_fact((min - least - constant).max(0), !row.guard), Some(min), None)?;
        }
        self.post(&sum.plus_fact((row.max - most - constant).min(0), !row.guard), None, Some(row.max))
    }

    fn post_not_equal(&mut self, guard: Fact, terms: &[Scaled], excluded: i64) -> Option<()> {
        if let [Scaled { var: x, coefficient: 1 }, Scaled { var: y, coefficient: -1 }] = *terms
            && guard == Fact::TRUE
            && [x, y].iter().all(|&var| self.model.domain(var).size() <= MAX_FOLDED_VALUES / 4)
        {
            return self.post_all_different(&[x.into(), View::shifted(y, excluded)], &[]);
        }
        let total = self.define(Expression::sum(terms))?;
        self.post(&Expression::count([guard, total.is(excluded)]), None, Some(1))
    }
}
