//! The columns of the relaxation, and each quantity as a sum of them.
//!
//! An amount is one column. A variable whose values are names has a 0/1 column for each *case*, and whatever is looked
//! up by it needs none of its own: a price is `Σ price(v) · [x = v]`. An amount that facts compare with a few
//! *thresholds* has a 0/1 column for each of those. Columns are made on first use.

use rustc_hash::FxHashMap;

use super::expression::Expression;
use super::linearisation::{Linearisation, Lookup, Statement};
use super::quantity::Quantity;
use crate::state::{Bounds, Cmp, Domains, Fact, Var};

/// A long sum of cases stands for a value in at most this many places. Otherwise the value gets a column.
const MAX_SUBSTITUTIONS: u32 = 2;
/// A sum of so few cases is never long.
const FEW_CASES: usize = 4;

#[derive(Default)]
enum Form {
    #[default]
    Amount,
    /// The values of the variable in increasing order. Of two cases, only the second has a column.
    Cases(Vec<i64>),
    /// Its value in each case of another variable.
    Function(Var, Vec<i64>),
    /// In increasing order, the values `b` for which `x ≥ b` has a column.
    Thresholds(Vec<i64>),
}

#[derive(Default)]
struct Encoded {
    form: Form,
    value_uses: u32,
    value_column: Option<u32>,
    /// That of the first case or threshold.
    first_column: Option<u32>,
}

pub struct Encoding<'a> {
    pub columns: Vec<Quantity>,
    /// Sums that are at most 0, which tie together the columns of one variable.
    pub links: Vec<Expression>,
    vars: Vec<Encoded>,
    auxiliaries: FxHashMap<u32, u32>,
    root: &'a Domains,
}

impl<'a> Encoding<'a> {
    /// Chooses the form of each variable by how `linearisation` speaks of it.
    pub fn new(linearisation: &Linearisation, root: &'a Domains, most_cases: u32) -> Self {
        let vars = (0..root.var_count()).map(|_| Encoded::default()).collect();
        let mut encoding = Self { columns: Vec::new(), links: Vec::new(), vars, auxiliaries: Default::default(), root };
        let mut facts = Vec::new();
        for Statement { guard, terms, .. } in &linearisation.statements {
            for quantity in terms.iter().map(|term| term.1).chain([Quantity::Truth(*guard)]) {
                match quantity {
                    Quantity::Value(var) => encoding.vars[var.index()].value_uses += 1,
                    Quantity::Truth(fact) if root.size(fact.var) > 2 && !root.holds(fact) && !root.holds(!fact) => {
                        facts.push(if matches!(fact.cmp, Cmp::Eq | Cmp::Ge) { fact } else { !fact });
                    }
                    _ => {}
                }
            }
        }
        facts.sort_unstable();
        facts.dedup();
        let unplaced = encoding.place_lookups(&linearisation.lookups);
        facts.chunk_by(|a, b| a.var == b.var).for_each(|facts| encoding.choose_form(facts, most_cases));
        unplaced.into_iter().for_each(|lookup| encoding.link_lookup(lookup));
        encoding
    }

    fn take_by_cases(&mut self, var: Var) {
        self.vars[var.index()].form = Form::Cases(self.root.values(var).collect());
    }

    /// Makes results functions of their indices, and gives the lookups whose result has another form already.
    fn place_lookups<'l>(&mut self, lookups: &'l [Lookup]) -> Vec<&'l Lookup> {
        let mut is_result = vec![false; self.vars.len()];
        lookups.iter().for_each(|lookup| is_result[lookup.result.index()] = true);
        let mut ordered: Vec<&Lookup> = lookups.iter().collect();
        ordered.sort_by_key(|lookup| is_result[lookup.index.index()]);
        ordered.retain(|lookup| {
            if matches!(self.vars[lookup.index.index()].form, Form::Amount) {
                self.take_by_cases(lookup.index);
            }
            let is_free = matches!(self.vars[lookup.result.index()].form, Form::Amount);
            if is_free {
                let (base, values) = self.looked_up(lookup);
                self.vars[lookup.result.index()].form = Form::Function(base, values);
            }
            !is_free
        });
        ordered
    }

    /// The variable whose cases settle `var`, and the value of `var` in each.
    fn cases_of(&self, var: Var) -> Option<(Var, &[i64])> {
        match &self.vars[var.index()].form {
            Form::Cases(values) => Some((var, values)),
            Form::Function(base, values) => Some((*base, values)),
            _ => None,
        }
    }

    /// A case in which the index has a value that the root rules out cannot arise, so any result will do for it.
    fn looked_up(&self, Lookup { index, pairs, .. }: &Lookup) -> (Var, Vec<i64>) {
        let (base, indices) = self.cases_of(*index).expect("an index is taken by cases");
        let result = |index: &i64| pairs[pairs.binary_search_by_key(index, |pair| pair.0).unwrap_or(0)].1;
        (base, indices.iter().map(result).collect())
    }

    fn link_lookup(&mut self, lookup: &Lookup) {
        let ((base, values), mut sum) = (self.looked_up(lookup), Expression::default());
        self.add_by_case(&mut sum, -1, base, values);
        self.add(&mut sum, 1, Quantity::Value(lookup.result));
        self.link_both_ways(sum);
    }

    /// The form of a variable of which these distinct facts speak, each `=` or `≥`.
    fn choose_form(&mut self, facts: &[Fact], most_cases: u32) {
        let (var, named) = (facts[0].var, facts.iter().filter(|fact| fact.cmp == Cmp::Eq).count() as u32);
        let (size, Bounds { min, max }) = (self.root.size(var), self.root.bounds(var));
        if self.cases_of(var).is_some() {
            return;
        } else if size <= most_cases && 4 * named >= size {
            return self.take_by_cases(var);
        }
        let ends = facts.iter().flat_map(|fact| [fact.value, fact.value + i64::from(fact.cmp == Cmp::Eq)]);
        let mut thresholds: Vec<i64> = ends.filter(|value| (min + 1..=max).contains(value)).collect();
        thresholds.sort_unstable();
        thresholds.dedup();
        self.vars[var.index()].form = Form::Thresholds(thresholds);
    }

    fn new_column(&mut self, quantity: Quantity) -> u32 {
        self.columns.push(quantity);
        self.columns.len() as u32 - 1
    }

    fn link_both_ways(&mut self, sum: Expression) {
        let mut opposite = Expression::default();
        opposite.add(-1, &sum);
        self.links.extend([sum, opposite]);
    }

    /// Adds `factor · quantity` to `sum`. The product of `factor` and any value of the quantity is far within 128 bits.
    pub fn add(&mut self, sum: &mut Expression, factor: i128, quantity: Quantity) {
        let bounds = quantity.bounds(self.root);
        if bounds.min == bounds.max {
            return sum.constant += factor * i128::from(bounds.min);
        }
        if let Some(var) = quantity.var()
            && self.root.size(var) == 2
            && self.cases_of(var).is_none()
        {
            self.take_by_cases(var);
        }
        match quantity {
            Quantity::Value(var) => self.add_value(sum, factor, var),
            Quantity::Truth(fact) if matches!(fact.cmp, Cmp::Eq | Cmp::Ge) => self.add_truth(sum, factor, fact),
            Quantity::Truth(fact) => {
                sum.constant += factor;
                self.add_truth(sum, -factor, !fact);
            }
            Quantity::Auxiliary(number) => {
                let next = self.columns.len() as u32;
                let column = *self.auxiliaries.entry(number).or_insert(next);
                self.columns.extend((column == next).then_some(quantity));
                sum.terms.push((column, factor));
            }
        }
    }

    fn add_value(&mut self, sum: &mut Expression, factor: i128, var: Var) {
        if let Some(column) = self.vars[var.index()].value_column {
            return sum.terms.push((column, factor));
        }
        let cases = self.cases_of(var).map(|(base, values)| (base, values.to_vec()));
        let is_rare = self.vars[var.index()].value_uses <= MAX_SUBSTITUTIONS;
        match cases {
            Some((base, values)) if is_rare || values.len() <= FEW_CASES => self.add_by_case(sum, factor, base, values),
            cases => {
                let column = self.new_column(Quantity::Value(var));
                self.vars[var.index()].value_column = Some(column);
                sum.terms.push((column, factor));
                if let Some((base, values)) = cases {
                    let mut link = Expression::column(column);
                    self.add_by_case(&mut link, -1, base, values);
                    self.link_both_ways(link);
                }
            }
        }
    }

    /// Adds an open fact that is `=` or `≥`.
    fn add_truth(&mut self, sum: &mut Expression, factor: i128, fact: Fact) {
        match self.cases_of(fact.var) {
            Some((base, values)) if base == fact.var && fact.cmp == Cmp::Eq && values.len() > 2 => {
                let case = values.partition_point(|&value| value < fact.value) as u32;
                sum.terms.push((self.first_case(base) + case, factor));
            }
            Some((base, values)) => {
                let by_case = values.iter().map(|&value| fact.admits(value).into()).collect();
                self.add_by_case(sum, factor, base, by_case);
            }
            None => {
                self.add_threshold(sum, factor, fact.var, fact.value);
                if fact.cmp == Cmp::Eq {
                    self.add_threshold(sum, -factor, fact.var, fact.value + 1);
                }
            }
        }
    }

    /// Adds `factor` times the number of `by_case` that goes with the case of `var`.
    fn add_by_case(&mut self, sum: &mut Expression, factor: i128, var: Var, by_case: Vec<i64>) {
        let (first, skipped) = (self.first_case(var), usize::from(by_case.len() <= 2));
        // Exactly one case holds, so any number can move into the constant. The commonest leaves the fewest terms.
        let base = i128::from(if skipped == 1 { by_case[0] } else { commonest(&by_case) });
        sum.constant += factor * base;
        let terms = (first..).zip(&by_case[skipped..]).map(|(at, &number)| (at, factor * (i128::from(number) - base)));
        sum.terms.extend(terms.filter(|term| term.1 != 0));
    }

    fn first_case(&mut self, var: Var) -> u32 {
        let Encoded { form: Form::Cases(values), first_column, .. } = &mut self.vars[var.index()] else {
            unreachable!("the variable is taken by cases")
        };
        if let Some(first) = *first_column {
            return first;
        }
        let first = *first_column.insert(self.columns.len() as u32);
        if values.len() <= 2 {
            self.columns.extend(values[1..].iter().map(|&value| Quantity::Truth(var.at_least(value))));
        } else {
            self.columns.extend(values.iter().map(|&value| Quantity::Truth(var.is(value))));
            let terms = (first..self.columns.len() as u32).map(|column| (column, 1)).collect();
            self.link_both_ways(Expression { terms, constant: -1 });
        }
        first
    }

    fn add_threshold(&mut self, sum: &mut Expression, factor: i128, var: Var, value: i64) {
        let Encoded { form: Form::Thresholds(thresholds), first_column, .. } = &self.vars[var.index()] else {
            unreachable!("every fact was noted")
        };
        match (thresholds.binary_search(&value), *first_column) {
            (Ok(place), Some(first)) => sum.terms.push((first + place as u32, factor)),
            (Ok(place), None) => sum.terms.push((self.make_thresholds(var, thresholds.clone()) + place as u32, factor)),
            (Err(_), _) => sum.constant += if value <= self.root.min(var) { factor } else { 0 },
        }
    }

    /// Makes the columns, each of which implies the one before. Between them the value rises in steps.
    fn make_thresholds(&mut self, var: Var, thresholds: Vec<i64>) -> u32 {
        let (first, Bounds { min, max }) = (self.columns.len() as u32, self.root.bounds(var));
        self.vars[var.index()].first_column = Some(first);
        self.columns.extend(thresholds.iter().map(|&value| Quantity::Truth(var.at_least(value))));
        let chain = (first + 1..self.columns.len() as u32).map(|column| vec![(column, 1), (column - 1, -1)]);
        self.links.extend(chain.map(|terms| Expression { terms, constant: 0 }));
        let steps: Vec<i128> = [min].into_iter().chain(thresholds).chain([max + 1]).map(i128::from).collect();
        let (mut least, mut most) = (Expression::constant(steps[0]), Expression::constant(1 - steps[1]));
        for (column, around) in (first..).zip(steps.windows(3)) {
            least.terms.push((column, around[1] - around[0]));
            most.terms.push((column, around[1] - around[2]));
        }
        self.add_value(&mut least, -1, var);
        self.add_value(&mut most, 1, var);
        self.links.extend([least, most]);
        first
    }
}

fn commonest(numbers: &[i64]) -> i64 {
    let mut sorted = numbers.to_vec();
    sorted.sort_unstable();
    sorted.chunk_by(|a, b| a == b).rev().max_by_key(|run| run.len()).map_or(0, |run| run[0])
}
