//! Leaving a wide variable only the values that it will need, so that a decision diagram can list them: the multiples
//! that a total can be, the results of a function, or the cheapest penalty in each case.

use impasse_formats::model::Run;

use super::function::Function;
use super::model::{Reading, Sum, SumModel, Term};
use crate::presolve::model::runs_of;
use crate::presolve::occurrences::Occurrences;
use crate::propagate::integers::gcd;
use crate::state::Var;

/// A variable of more values is wide.
const NARROW: u64 = 64;
/// The most assignments of its neighbours that are tried, and the most sums that it may have.
const MAX_CASES: u64 = 256;
const MAX_SUMS: usize = 8;
/// The depth to which one narrowing leads to another.
const ROUNDS: usize = 3;
const MAX_TICKS: u64 = 10_000_000;

pub fn narrow_wide_vars(model: &mut SumModel) {
    let sums_of = Occurrences::new(model.var_count(), |add| {
        (0..).zip(&model.sums).for_each(|(index, sum)| sum.vars().for_each(|var| add(var.index(), index)));
    });
    let (mut is_read, mut function_of) = (vec![false; model.var_count()], vec![None; model.var_count()]);
    for (index, function) in model.functions.iter().enumerate() {
        function.vars().for_each(|var| is_read[var.index()] = true);
        function_of[function.output.index()] = Some(index);
    }
    model.unmodelled.iter().for_each(|var| is_read[var.index()] = true);
    let (mut narrower, all) = (Narrower { values: vec![0; model.var_count()], ticks: 0 }, model.vars());
    for var in (0..ROUNDS).flat_map(|_| all.clone()) {
        let own = sums_of.of(var.index());
        if model.domain(var).size() <= NARROW || own.len() > MAX_SUMS || narrower.ticks > MAX_TICKS {
            continue;
        }
        let sums: Vec<&Sum> = own.iter().map(|&index| &model.sums[index as usize]).collect();
        narrower.ticks += sums.iter().map(|sum| sum.terms.len() as u64).sum::<u64>();
        let values = (function_of[var.index()].and_then(|index| narrower.results(&model.functions[index], model)))
            .or_else(|| if is_read[var.index()] { None } else { narrower.cheapest_values(var, &sums, model) })
            .or_else(|| sums.iter().find_map(|sum| multiples(var, sum, model)));
        let runs = runs_of(values.into_iter().flatten().filter(|&value| model.domain(var).contains(value)));
        if !runs.is_empty() {
            model.domains[var.index()] = runs;
        }
    }
    model.ticks += narrower.ticks;
}

struct Narrower {
    /// The case in hand, by variable.
    values: Vec<i64>,
    ticks: u64,
}

impl Narrower {
    /// What `outcome` makes of each assignment of `vars`, unless there are too many.
    fn each_case(
        &mut self,
        mut vars: Vec<Var>,
        model: &SumModel,
        outcome: impl Fn(&mut [i64]) -> Option<i64>,
    ) -> Option<Vec<i64>> {
        vars.sort_unstable();
        vars.dedup();
        let count = vars.iter().try_fold(1, |count: u64, &var| count.checked_mul(model.domain(var).size()));
        let count = count.filter(|&count| count <= MAX_CASES)? as usize;
        let domains: Vec<Vec<i64>> = vars.iter().map(|&var| model.domain(var).values().collect()).collect();
        self.ticks += (count * (50 + 10 * vars.len())) as u64;
        let case = |mut digits: usize| {
            for (var, values) in vars.iter().zip(&domains) {
                (self.values[var.index()], digits) = (values[digits % values.len()], digits / values.len());
            }
            outcome(&mut self.values)
        };
        Some((0..count).filter_map(case).collect())
    }

    fn results(&mut self, function: &Function, model: &SumModel) -> Option<Vec<i64>> {
        self.ticks += function.inputs.len() as u64;
        self.each_case(function.inputs.clone(), model, |values| function.result(|var| values[var.index()]))
    }

    /// For each case, the cheapest value that meets all the `sums` of `var`. It lies where one of them becomes met.
    fn cheapest_values(&mut self, var: Var, sums: &[&Sum], model: &SumModel) -> Option<Vec<i64>> {
        let (Run { min, max }, cost) = (model.bounds(var), Term::on(&model.cost, var));
        let neighbours = sums.iter().flat_map(|sum| sum.vars()).filter(|&other| other != var).collect();
        self.each_case(neighbours, model, |values| {
            let others = |sum: &Sum| -> i64 {
                sum.terms.iter().filter(|term| term.var != var).map(|term| term.at(values[term.var.index()])).sum()
            };
            let rests: Vec<_> = sums.iter().map(|sum| (Term::on(&sum.terms, var), others(sum), sum)).collect();
            let edges = rests.iter().flat_map(|&(terms, rest, sum)| {
                terms.iter().flat_map(move |term| match term.reading {
                    Reading::Value => [sum.min, sum.max].map(|side| (side - rest) / term.coefficient),
                    Reading::Is(value) | Reading::AtLeast(value) => [value; 2],
                })
            });
            let meets = |&value: &i64| {
                rests
                    .iter()
                    .all(|&(terms, rest, sum)| (sum.min..=sum.max).contains(&(rest + Term::total(terms, value))))
            };
            let near = edges.chain([min, max]).flat_map(|edge| edge - 1..=edge + 1);
            near.map(|value| model.nearest(var, value)).filter(meets).min_by_key(|&value| Term::total(cost, value))
        })
    }
}

/// The values that an equation leaves `var`, if its other terms move in steps so long that those are few.
fn multiples(var: Var, sum: &Sum, model: &SumModel) -> Option<Vec<i64>> {
    let &[Term { reading: Reading::Value, coefficient: sign @ (1 | -1), .. }] = Term::on(&sum.terms, var) else {
        return None;
    };
    let others = sum.terms.iter().filter(|term| term.var != var);
    let step_of = |term: &Term| {
        let gaps = model.domains[term.var.index()].iter().flat_map(|run| [run.min, run.max.min(run.min + 1)]);
        let gaps = gaps.map(|value| i128::from(value - model.bounds(term.var).min));
        i128::from(term.coefficient).abs() * if term.reading == Reading::Value { gaps.fold(0, gcd) } else { 1 }
    };
    let step = others.clone().map(step_of).fold(0, gcd) as i64;
    let Run { min, max } = model.bounds(var);
    if sum.min != sum.max || step < 2 || max.abs_diff(min) / step as u64 > MAX_CASES {
        return None;
    }
    let one_value = sign * (sum.max - others.map(|term| term.at(model.bounds(term.var).min)).sum::<i64>());
    Some((min + (one_value - min).rem_euclid(step)..=max).step_by(step as usize).collect())
}
