//! The records of a sum model, and the ways between its assignments and the engine's.

use impasse_formats::model::{Domain, Run};

use super::folded::{Choice, Image};
use super::function::Function;
use crate::state::{Fact, Var};

/// What a term reads of its variable: the value, or 1 where a test holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reading {
    Value,
    AtLeast(i64),
    Is(i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub var: Var,
    pub reading: Reading,
    pub coefficient: i64,
}

impl Term {
    #[inline(always)]
    pub fn at(self, value: i64) -> i64 {
        self.coefficient
            * match self.reading {
                Reading::Value => value,
                Reading::AtLeast(least) => (value >= least).into(),
                Reading::Is(named) => (value == named).into(),
            }
    }

    /// What `terms`, which are on one variable, add up to at `value`.
    #[inline]
    pub fn total(terms: &[Term], value: i64) -> i64 {
        terms.iter().map(|term| term.at(value)).sum()
    }

    /// The size of a typical coefficient, against which a violation is measured.
    pub fn unit(terms: &[Term]) -> f64 {
        let mut sizes: Vec<u64> = terms.iter().map(|term| term.coefficient.unsigned_abs()).collect();
        let middle = sizes.len().saturating_sub(1) / 2;
        if sizes.is_empty() { 1.0 } else { *sizes.select_nth_unstable(middle).1 as f64 }
    }

    /// Those of sorted `terms` that are on `var`.
    pub fn on(terms: &[Term], var: Var) -> &[Term] {
        &terms[terms.partition_point(|term| term.var < var)..terms.partition_point(|term| term.var <= var)]
    }

    /// Splits sorted terms by variable.
    pub fn by_var(terms: &[Term]) -> impl Iterator<Item = &[Term]> + Clone {
        terms.chunk_by(|a, b| a.var == b.var)
    }
}

/// `min ≤ Σ terms ≤ max`. The terms are sorted, and signs aside they add up to at most [`Sum::MAX_MAGNITUDE`].
#[derive(Clone, Debug)]
pub struct Sum {
    pub terms: Vec<Term>,
    pub min: i64,
    pub max: i64,
}

impl Sum {
    pub const MAX_MAGNITUDE: i128 = 1 << 59;
    pub const NO_MIN: i64 = -(1 << 61);
    pub const NO_MAX: i64 = 1 << 61;

    pub fn vars(&self) -> impl Iterator<Item = Var> + Clone {
        Term::by_var(&self.terms).map(|terms| terms[0].var)
    }
}

#[derive(Default)]
pub struct SumModel {
    /// None is empty.
    pub domains: Vec<Vec<Run>>,
    /// For each variable that the modeller leaves to search, its place in the user's order.
    pub places: Vec<Option<u32>>,
    pub sums: Vec<Sum>,
    pub functions: Vec<Function>,
    /// The engine's cost is `Σ cost + cost_offset`.
    pub cost: Vec<Term>,
    pub cost_offset: i64,
    /// The variables of the constraints that are left out.
    pub unmodelled: Vec<Var>,
    /// The work that making it took.
    pub ticks: u64,
    /// For each of the engine's variables, the one that it is folded into, if any.
    pub(super) images: Vec<Option<Image>>,
    pub(super) choices: Vec<Choice>,
}

impl SumModel {
    pub fn var_count(&self) -> usize {
        self.domains.len()
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> + Clone + use<> {
        (0..self.var_count() as u32).map(Var)
    }

    pub fn domain(&self, var: Var) -> Domain<'_> {
        Domain(&self.domains[var.index()])
    }

    #[inline]
    pub fn bounds(&self, var: Var) -> Run {
        let runs = &self.domains[var.index()];
        Run { min: runs[0].min, max: runs[runs.len() - 1].max }
    }

    pub fn has_choices(&self) -> bool {
        !self.choices.is_empty()
    }

    pub fn is_fixed(&self, var: Var) -> bool {
        self.bounds(var).min == self.bounds(var).max
    }

    /// The value of `var` that is closest to `value`.
    #[inline]
    pub fn nearest(&self, var: Var, value: i64) -> i64 {
        let runs = &self.domains[var.index()];
        let next = runs.partition_point(|run| run.max < value);
        let around = runs[next.saturating_sub(1)..runs.len().min(next + 1)].iter();
        around.map(|run| value.clamp(run.min, run.max)).min_by_key(|near| near.abs_diff(value)).unwrap_or(value)
    }

    /// Bounds on the total of sorted `terms`.
    pub fn range(&self, terms: &[Term]) -> (i64, i64) {
        let (mut least, mut most) = (0, 0);
        for terms in Term::by_var(terms) {
            let (Run { min, max }, mut named) = (self.bounds(terms[0].var), (0, 0));
            for term in terms {
                if let Reading::Is(_) = term.reading {
                    named = (named.0.min(term.coefficient), named.1.max(term.coefficient));
                } else {
                    (least, most) = (least + term.at(min).min(term.at(max)), most + term.at(min).max(term.at(max)));
                }
            }
            (least, most) = (least + named.0, most + named.1);
        }
        (least, most)
    }

    /// Whether each variable is unfixed, and named by a sum, a function or the cost.
    pub fn occurring(&self) -> Vec<bool> {
        let mut occurs = vec![false; self.var_count()];
        let terms = self.sums.iter().flat_map(|sum| &sum.terms).chain(&self.cost);
        let vars = terms.map(|term| term.var).chain(self.functions.iter().flat_map(Function::vars));
        vars.for_each(|var| occurs[var.index()] = !self.is_fixed(var));
        occurs
    }

    /// What `value_of` says of the engine's variables, where it says anything.
    pub fn facts(&self, value_of: impl Fn(Var) -> Option<i64>) -> Vec<Fact> {
        let fact = |(var, image): (Var, &Option<Image>)| match image {
            Some(image) => Some(var.is(image.at(value_of(image.source)?))),
            None => Some(var.is(value_of(var)?)),
        };
        self.vars().zip(&self.images).filter_map(fact).collect()
    }

    /// The assignment that stands for one of the engine's. Fresh variables that are defined get just some value.
    pub fn assignment(&self, solution: &[i64]) -> Vec<i64> {
        let mut values = solution[..self.images.len()].to_vec();
        values.resize(self.var_count(), 0);
        for Choice { var, options } in &self.choices {
            let taken = options.iter().position(|fact| fact.admits(solution[fact.var.index()]));
            values[var.index()] = taken.unwrap_or(options.len()) as i64;
        }
        self.vars().zip(values).map(|(var, value)| self.nearest(var, value)).collect()
    }

    pub(super) fn new_var(&mut self, min: i64, max: i64) -> Var {
        self.domains.push(vec![Run { min, max }]);
        self.places.push(None);
        Var(self.domains.len() as u32 - 1)
    }

    /// Removes the values of `var`, which has few, that `is_kept` refuses; but never the last.
    pub(super) fn retain_values(&mut self, var: Var, is_kept: impl Fn(i64) -> bool) {
        let kept = self.domain(var).values().filter(|&value| is_kept(value));
        let mut runs: Vec<Run> = kept.map(|value| Run { min: value, max: value }).collect();
        Run::normalise(&mut runs);
        if !runs.is_empty() {
            self.domains[var.index()] = runs;
        }
    }
}
