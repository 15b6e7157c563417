//! Folding variables into others: a function of one variable with few values, and the options of a choice.

use super::folded::{Choice, Image};
use super::function::Function;
use super::model::SumModel;
use crate::load::Presolved;
use crate::presolve::model::Constraint;
use crate::state::{Fact, Var};

/// A variable of more values gives its functions too many terms.
pub const MAX_FOLDED_VALUES: u64 = 128;

pub struct Folding<'a> {
    presolved: &'a Presolved,
    /// Those of the constraints that are functions, by place.
    functions: &'a [Option<Function>],
    model: &'a mut SumModel,
    is_spent: Vec<bool>,
    impossible: Vec<Fact>,
}

impl<'a> Folding<'a> {
    /// Folds what it can. It gives whether each constraint has nothing more to say, provided that the facts which it
    /// also gives are false.
    pub fn run(
        presolved: &'a Presolved,
        functions: &'a [Option<Function>],
        makes_choices: bool,
        model: &'a mut SumModel,
    ) -> (Vec<bool>, Vec<Fact>) {
        let is_spent = vec![false; functions.len()];
        let mut folding = Self { presolved, functions, model, is_spent, impossible: Vec::new() };
        folding.fold_functions();
        folding.fold_pairs();
        if makes_choices {
            folding.fold_choices();
        }
        folding.shorten_chains();
        (folding.is_spent, folding.impossible)
    }

    fn image(&self, var: Var) -> Option<&Image> {
        self.model.images.get(var.index())?.as_ref()
    }

    /// Whether `source` has few values, and `target` can be folded without a circle or a long chain.
    fn may_fold(&self, target: Var, source: Var) -> bool {
        const MAX_CHAIN: usize = 16;
        let chain = std::iter::successors(Some(source), |&var| Some(self.image(var)?.source));
        self.image(target).is_none()
            && !self.model.is_fixed(target)
            && self.model.domain(source).size() <= MAX_FOLDED_VALUES
            && chain.enumerate().all(|(length, var)| var != target && length < MAX_CHAIN)
    }

    /// `table` has the value of `target`, if there is one, for each value of `source`.
    fn fold(&mut self, target: Var, source: Var, table: &[(i64, Option<i64>)]) {
        let domain = self.model.domain(target);
        let valid = |result: Option<i64>| result.filter(|&value| domain.contains(value));
        self.impossible.extend(table.iter().filter(|entry| valid(entry.1).is_none()).map(|entry| source.is(entry.0)));
        let mut image = Image::of(source, table.iter().filter_map(|entry| Some((entry.0, valid(entry.1)?))));
        image.usual = self.model.nearest(target, image.usual);
        self.model.images[target.index()] = Some(image);
        self.model.ticks += 8 * table.len() as u64;
    }

    fn fold_functions(&mut self) {
        for (index, function) in self.functions.iter().enumerate() {
            let Some(function) = function else { continue };
            let mut open = function.inputs.iter().copied().filter(|&var| !self.model.is_fixed(var));
            let Some(source) = open.next().filter(|&first| open.all(|var| var == first)) else { continue };
            if self.may_fold(function.output, source) {
                let result = |value| function.result(|var| if var == source { value } else { self.least(var) });
                let table: Vec<_> = self.model.domain(source).values().map(|value| (value, result(value))).collect();
                self.fold(function.output, source, &table);
                self.is_spent[index] = true;
            }
        }
    }

    fn least(&self, var: Var) -> i64 {
        self.model.bounds(var).min
    }

    /// Folds one of two variables where the constraints on just those two leave it at most one value.
    fn fold_pairs(&mut self) {
        let pair_of = |(index, constraint): (usize, &Constraint)| {
            let mut vars = Vec::new();
            let is_short = constraint.size() <= 4 && !self.is_spent[index];
            if is_short && (self.functions[index].is_some() || is_plain(constraint)) {
                constraint.for_each_var(|var, _| vars.extend((!self.model.is_fixed(var)).then_some(var)));
            }
            vars.sort_unstable();
            vars.dedup();
            Some((<[Var; 2]>::try_from(vars).ok()?, index))
        };
        let mut pairs: Vec<_> = self.presolved.constraints.iter().enumerate().filter_map(pair_of).collect();
        pairs.sort_unstable();
        for group in pairs.chunk_by(|a, b| a.0 == b.0) {
            let [mut source, mut target] = group[0].0;
            let fitness = |var: Var| (self.model.places[var.index()].is_some(), self.model.domain(var).size());
            if fitness(target) > fitness(source) {
                (source, target) = (target, source);
            }
            for (source, target) in [(source, target), (target, source)] {
                if let Some(table) = self.dependence(target, source, group) {
                    self.fold(target, source, &table);
                    group.iter().for_each(|&(_, index)| self.is_spent[index] = true);
                    break;
                }
                self.model.ticks += 8;
            }
        }
    }

    fn dependence(&self, target: Var, source: Var, group: &[([Var; 2], usize)]) -> Option<Vec<(i64, Option<i64>)>> {
        if !self.may_fold(target, source) || self.model.domain(target).size() > MAX_FOLDED_VALUES {
            return None;
        }
        let entry = |value| {
            let allows = |&own: &i64| {
                let value_of = |var| [(source, value), (target, own)].iter().find(|it| it.0 == var).map(|it| it.1);
                group.iter().all(|&(_, index)| self.holds(index, |var| value_of(var).unwrap_or(self.least(var))))
            };
            let mut allowed = self.model.domain(target).values().filter(allows);
            let first = allowed.next();
            allowed.next().is_none().then_some((value, first))
        };
        self.model.domain(source).values().map(entry).collect()
    }

    fn holds(&self, index: usize, value_of: impl Fn(Var) -> i64) -> bool {
        let admits = |fact: &Fact| fact.admits(value_of(fact.var));
        match &self.presolved.constraints[index] {
            Constraint::Clause(facts) => facts.iter().any(admits),
            Constraint::Linear(row) => {
                let total = row.terms.iter().map(|term| term.coefficient * value_of(term.var)).sum();
                !admits(&row.guard) || (row.min..=row.max).contains(&total)
            }
            _ => self.functions[index].as_ref().is_some_and(|function| function.holds(value_of)),
        }
    }

    /// Makes choices of disjoint at-most-ones on the modeller's Booleans, and first of those in which one must hold.
    fn fold_choices(&mut self) {
        let constraints = &self.presolved.constraints;
        let clauses: rustc_hash::FxHashSet<&[Fact]> = (constraints.iter())
            .filter_map(|constraint| if let Constraint::Clause(facts) = constraint { Some(&facts[..]) } else { None })
            .filter(|facts| facts.len() > 2)
            .collect();
        let mut groups: Vec<&[Fact]> = (constraints.iter())
            .filter_map(
                |constraint| if let Constraint::AtMostOne(facts) = constraint { Some(&facts[..]) } else { None },
            )
            .collect();
        groups.sort_by_cached_key(|facts| !clauses.contains(facts));
        for options in groups {
            let is_free = |fact: &Fact| {
                self.presolved.variables.is_boolean(fact.var)
                    && self.image(fact.var).is_none()
                    && self.model.places[fact.var.index()].is_some()
            };
            if !options.iter().all(is_free) || options.windows(2).any(|pair| pair[0].var == pair[1].var) {
                continue;
            }
            let var = self.model.new_var(0, options.len() as i64);
            self.model.places[var.index()] =
                options.iter().filter_map(|fact| self.model.places[fact.var.index()]).min();
            for (position, fact) in (0..).zip(options) {
                let bounds = self.model.bounds(fact.var);
                let (taken, usual) =
                    if fact.admits(bounds.max) { (bounds.max, bounds.min) } else { (bounds.min, bounds.max) };
                self.model.images[fact.var.index()] =
                    Some(Image { source: var, usual, exceptions: vec![(position, taken)] });
            }
            self.model.choices.push(Choice { var, options: options.to_vec() });
        }
    }

    /// Leaves no source that is folded itself.
    fn shorten_chains(&mut self) {
        for var in (0..self.model.images.len() as u32).map(Var) {
            while let Some(outer) = self.image(var)
                && let Some(inner) = self.image(outer.source)
            {
                let usual = outer.at(inner.usual);
                let composed = inner.exceptions.iter().map(|&(value, own)| (value, outer.at(own)));
                let exceptions = composed.filter(|entry| entry.1 != usual).collect();
                self.model.images[var.index()] = Some(Image { source: inner.source, usual, exceptions });
            }
        }
    }
}

fn is_plain(constraint: &Constraint) -> bool {
    matches!(constraint, Constraint::Clause(_) | Constraint::Linear(_))
}
