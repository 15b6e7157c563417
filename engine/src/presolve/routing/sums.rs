//! The objective and the long rows of a model, and how much of each an assumption uses up.
//!
//! A term counts from its *baseline*. That is its cheapest value, unless it is the Boolean of one choice among many,
//! whose baseline is that the choice is not made.

use rustc_hash::FxHashMap;

use super::implications::Implications;
use crate::presolve::model::{Constraint, Global};
use crate::presolve::occurrences::Occurrences;
use crate::propagate::linear::Scaled;
use crate::state::{Cmp, Fact, Var};

/// The number of the objective among the sums.
pub const OBJECTIVE: usize = 0;

/// A shorter row links single arcs or stops.
const MIN_TERMS: usize = 4;

/// A count over more pairs of a variable and a value is left out.
const MAX_TALLIES: usize = 1 << 20;

/// No usage is larger, so that those of a whole tour add up safely.
pub const MAX_USAGE: i64 = 1 << 30;

pub struct Sum {
    pub terms: usize,
    /// What its terms may add to their baselines. That of the objective is the opposite of its own baseline.
    pub room: i128,
}

struct Term {
    sum: usize,
    root: Var,
    coefficient: i64,
    baseline: i64,
}

pub struct Sums {
    pub sums: Vec<Sum>,
    /// Whether each term of the objective counts from its cheapest value.
    pub is_objective_floored: bool,
    terms: Vec<Term>,
    terms_by_root: Occurrences,
    /// What a root adds to which counts and bins when it takes a value.
    tallies: FxHashMap<(Var, i64), Vec<(usize, i64)>>,
}

impl Sums {
    pub fn new(implications: &Implications) -> Self {
        let (model, resting) = (implications.model, resting_values(implications));
        let terms_by_root = Occurrences::new(0, |_| {});
        let mut sums = Self {
            sums: Vec::new(),
            is_objective_floored: true,
            terms: Vec::new(),
            terms_by_root,
            tallies: FxHashMap::default(),
        };
        let (terms, constant) = model.objective.as_ref().map_or((&[][..], 0), |objective| match &objective.unfolded {
            Some((terms, constant)) => (terms, *constant),
            None => (&objective.terms, objective.constant),
        });
        sums.add_row(terms, 1, -constant, &resting, implications);
        for (_, constraint) in model.live() {
            if let Some(row) = constraint.as_row().filter(|row| row.guard == Fact::TRUE && row.terms.len() >= MIN_TERMS)
            {
                for (sign, side) in [-1, 1].into_iter().zip(row.sides()) {
                    side.into_iter().for_each(|side| {
                        sums.add_row(&row.terms, sign, i128::from(sign) * side, &resting, implications)
                    });
                }
            }
            constraint.as_global().into_iter().for_each(|global| sums.add_global(global, implications));
        }
        let entries = sums.terms.iter().enumerate();
        sums.terms_by_root = Occurrences::new(model.var_count(), |add| {
            entries.clone().for_each(|(at, term)| add(term.root.index(), at))
        });
        sums
    }

    /// Adds `sign · Σ terms ≤ most`.
    fn add_row(
        &mut self,
        terms: &[Scaled],
        sign: i64,
        most: i128,
        resting: &FxHashMap<Var, i64>,
        implications: &Implications,
    ) {
        let (sum, mut room) = (self.sums.len(), most);
        for term in terms {
            let ((root, offset), coefficient) = (implications.classes.root(term.var), sign * term.coefficient);
            let bounds = implications.classes.bounds[root.index()];
            let cheapest = if coefficient > 0 { bounds.min } else { bounds.max };
            let baseline = resting.get(&root).copied().unwrap_or(cheapest);
            self.is_objective_floored &= sum != OBJECTIVE || baseline == cheapest;
            room -= i128::from(coefficient) * i128::from(baseline + offset);
            self.terms.push(Term { sum, root, coefficient, baseline });
        }
        self.sums.push(Sum { terms: terms.len(), room });
    }

    fn add_global(&mut self, global: &Global, implications: &Implications) {
        let most = |var| implications.model.bounds(var).max;
        match global {
            Global::Count { facts, quota } if most(quota.most) > 1 => {
                self.add_count(facts.iter().map(|&fact| (fact, 1)), most(quota.most), implications);
            }
            Global::Occurrences { vars, quotas } if vars.len() * quotas.len() <= MAX_TALLIES => {
                for &(value, quota) in quotas.iter().filter(|(_, quota)| most(quota.most) > 1) {
                    self.add_count(vars.iter().map(|var| (var.is(value), 1)), most(quota.most), implications);
                }
            }
            Global::BinPacking { items, loads, first_bin } if items.len() * loads.len() <= MAX_TALLIES => {
                for (bin, &load) in (*first_bin..).zip(loads) {
                    self.add_count(items.iter().map(|item| (item.bin.is(bin), item.size)), most(load), implications);
                }
            }
            _ => {}
        }
    }

    /// Adds that the weights of the facts that hold come to at most `most`.
    fn add_count(&mut self, weighted: impl Iterator<Item = (Fact, i64)>, most: i64, implications: &Implications) {
        let mut sum = Sum { terms: 0, room: most.into() };
        for (fact, weight) in weighted {
            let ((root, offset), bounds) = (implications.classes.root(fact.var), implications.model.bounds(fact.var));
            let is_one_value =
                [(Cmp::Eq, fact.value), (Cmp::Ge, bounds.max), (Cmp::Le, bounds.min)].contains(&(fact.cmp, fact.value));
            sum.terms += 1;
            if implications.model.simplify(fact) == Fact::TRUE {
                sum.room -= i128::from(weight);
            } else if is_one_value {
                self.tallies
                    .entry((root, fact.value.saturating_sub(offset)))
                    .or_default()
                    .push((self.sums.len(), weight));
            }
        }
        self.sums.push(sum);
    }

    /// Calls `visit` with a sum, a root and an amount, for all that the current assumption uses.
    #[inline]
    pub fn for_each_usage(&self, implications: &Implications, mut visit: impl FnMut(usize, Var, i64)) {
        for &root in &implications.changed {
            let bounds = implications.bounds(root);
            for term in self.terms_by_root.of(root.index()).iter().map(|&at| &self.terms[at as usize]) {
                let cheapest = if term.coefficient > 0 { bounds.min } else { bounds.max };
                let usage = term.coefficient.saturating_mul(cheapest - term.baseline).clamp(-MAX_USAGE, MAX_USAGE);
                if usage != 0 {
                    visit(term.sum, root, usage);
                }
            }
            if bounds.min == bounds.max && !self.tallies.is_empty() {
                let tallies = self.tallies.get(&(root, bounds.min)).into_iter().flatten();
                tallies.for_each(|&(sum, weight)| visit(sum, root, weight.min(MAX_USAGE)));
            }
        }
    }

    /// How much of each sum `facts` use, by sum; `None` if they have no solution.
    pub fn usages(&self, facts: &[Fact], implications: &mut Implications) -> Option<Vec<(usize, i64)>> {
        implications.assume(facts).ok()?;
        let mut usages = Vec::new();
        self.for_each_usage(implications, |sum, _, usage| usages.push((sum, usage)));
        usages.sort_unstable();
        Some(
            usages
                .chunk_by(|a, b| a.0 == b.0)
                .map(|same| (same[0].0, same.iter().map(|usage| usage.1).sum()))
                .collect(),
        )
    }
}

/// For the root of each Boolean that other choices falsify unseen, the value that it then has.
fn resting_values(implications: &Implications) -> FxHashMap<Var, i64> {
    let (model, mut resting) = (implications.model, FxHashMap::default());
    let mut rest_at = |fact: Fact| {
        if model.variables.is_boolean(fact.var) {
            let (root, offset) = implications.classes.root(fact.var);
            resting.insert(root, fact.value - offset);
        }
    };
    for (_, constraint) in model.live() {
        match constraint {
            Constraint::AtMostOne(facts) => facts.iter().for_each(|&fact| rest_at(!fact)),
            Constraint::Clause(facts) if facts.len() == 2 => {
                let is_muted_choice = |fact: Fact| fact.cmp == Cmp::Eq && implications.is_muted(fact.var);
                (0..2).filter(|&at| is_muted_choice(facts[at])).for_each(|at| rest_at(facts[1 - at]));
            }
            _ => {}
        }
    }
    resting
}
