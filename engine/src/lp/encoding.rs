//! The columns of the relaxation, and each quantity as a sum of them.
//!
//! An amount is one column. A variable whose values are names has a 0/1 column for each *case*, and whatever it
//! settles needs no column of its own: a cost looked up by `x` is `Σ cost(v) · [x = v]`. Columns are made on first use.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::expression::Expression;
use super::probing::{ProbingResult, is_function};
use crate::load::Quantity;
use crate::state::{Bounds, Domains, Var};

/// A variable that is taken case by case. Of two cases, only the second has a column.
struct Choice {
    var: Var,
    cases: Vec<i64>,
    first_column: Option<u32>,
}

enum Form {
    Column(u32),
    /// Its value in each case of a choice.
    Function {
        choice: usize,
        values: Vec<i64>,
    },
}

#[derive(Default)]
pub struct Encoding {
    pub columns: Vec<Quantity>,
    choices: Vec<Choice>,
    forms: FxHashMap<Var, Form>,
}

impl Encoding {
    /// Takes the variable of `probed` case by case, and gives the number of that choice.
    pub fn add_choice(&mut self, probed: &ProbingResult) -> usize {
        let functions = probed.effects.iter().filter(|(_, bounds)| is_function(bounds));
        let functions = functions.map(|(other, bounds)| (*other, bounds.iter().map(|bounds| bounds.min).collect()));
        let choice = self.choices.len();
        for (var, values) in functions.chain([(probed.var, probed.cases.clone())]) {
            self.forms.entry(var).or_insert(Form::Function { choice, values });
        }
        self.choices.push(Choice { var: probed.var, cases: probed.cases.clone(), first_column: None });
        choice
    }

    pub fn is_by_cases(&self, var: Var) -> bool {
        matches!(self.forms.get(&var), Some(Form::Function { .. }))
    }

    /// Whether the choice has columns yet.
    pub fn is_in_use(&self, choice: usize) -> bool {
        self.choices[choice].first_column.is_some()
    }

    /// The runs of columns of which exactly one is 1.
    pub fn partitions(&self) -> impl Iterator<Item = Range<u32>> {
        let wide = self.choices.iter().filter(|choice| choice.cases.len() > 2);
        wide.filter_map(|choice| choice.first_column.map(|first| first..first + choice.cases.len() as u32))
    }

    /// Adds `factor · quantity` to `sum`, unless it is a fact on an amount, or the numbers could overflow.
    pub fn add(&mut self, sum: &mut Expression, factor: i64, quantity: Quantity, root: &Domains) -> Option<()> {
        let var = quantity.var();
        let Bounds { min, max } = root.bounds(var);
        let factor = Some(i128::from(factor)).filter(|factor| factor.abs() < 1 << 40)?;
        match (self.forms.get(&var), quantity) {
            _ if min == max => sum.constant += factor * i128::from(quantity.at(min)),
            (_, Quantity::Truth(fact)) if root.holds(fact) => sum.constant += factor,
            (_, Quantity::Truth(fact)) if root.holds(!fact) => {}
            (Some(Form::Function { choice, values }), _) => {
                let by_case: Vec<i128> = values.iter().map(|&value| factor * i128::from(quantity.at(value))).collect();
                self.add_by_case(sum, *choice, &by_case);
            }
            (None, _) if root.size(var) == 2 => {
                self.add_choice(&ProbingResult { var, cases: vec![min, max], effects: Vec::new(), makes_holes: false });
                return self.add(sum, factor as i64, quantity, root);
            }
            (_, Quantity::Truth(_)) => return None,
            (Some(&Form::Column(column)), _) => sum.terms.push((column, factor)),
            (None, _) => {
                self.forms.insert(var, Form::Column(self.columns.len() as u32));
                sum.terms.push((self.columns.len() as u32, factor));
                self.columns.push(quantity);
            }
        }
        Some(())
    }

    /// Adds to `sum` the number of `by_case` that goes with the case that is chosen.
    pub fn add_by_case(&mut self, sum: &mut Expression, choice: usize, by_case: &[i128]) {
        let Choice { var, cases, first_column } = &mut self.choices[choice];
        let skipped = usize::from(cases.len() <= 2);
        let first = *first_column.get_or_insert_with(|| {
            self.columns.extend(cases[skipped..].iter().map(|&value| Quantity::Truth(var.is(value))));
            (self.columns.len() + skipped - cases.len()) as u32
        });
        // Exactly one case holds, so any number can move into the constant. The commonest leaves the fewest terms.
        let base = if skipped == 1 { by_case[0] } else { commonest(by_case) };
        sum.constant += base;
        let terms = (first..).zip(&by_case[skipped..]).map(|(column, number)| (column, number - base));
        sum.terms.extend(terms.filter(|term| term.1 != 0));
    }
}

fn commonest(numbers: &[i128]) -> i128 {
    let mut sorted = numbers.to_vec();
    sorted.sort_unstable();
    sorted.chunk_by(|a, b| a == b).rev().max_by_key(|run| run.len()).map_or(0, |run| run[0])
}
