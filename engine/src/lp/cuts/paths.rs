//! Flow path inequalities (Van Roy and Wolsey), which for lot sizing are the (l, S) inequalities.
//!
//! Along a path of balance rows, each sum `i` says that some inflows cover a demand `dᵢ`, and the demands grow. An inflow
//! may be counted in full, or by its switch times the steps `dᵢ − dᵢ₋₁` of the sums that have it. For take the last sum
//! with no switch on: the full inflows cover its demand, and the switches cover every later step.

use super::round::{NEAR, Round};
use super::structure::{Structure, Switch};
use crate::lp::expression::{Expression, float};

const MAX_LENGTH: usize = 16;
/// A longer row is no balance.
const MAX_ROW_TERMS: usize = 12;
/// Sums stop here, long before they could overflow.
const MAX_COEFFICIENT: i128 = 1 << 30;

struct Inflow {
    column: u32,
    /// Its greatest coefficient so far, and the steps of demand that it has been part of.
    coefficient: i128,
    steps: i128,
    switch: Option<Switch>,
}

impl Inflow {
    /// Its switch if that is the cheaper way to count it, and what it then adds at the point.
    fn cheapest(&self, round: &Round) -> (Option<Switch>, f64) {
        let above = round.point[self.column as usize] - round.bounds(self.column).min as f64;
        let full = float(self.coefficient.min(self.steps)) * above;
        let switched = self.switch.map(|switch| (Some(switch), float(self.steps) * switch.at(round.point)));
        switched.filter(|switched| switched.1 < full + NEAR).unwrap_or((None, full))
    }
}

pub fn separate(round: &mut Round, structure: &Structure, rows: &[u32]) {
    let program = round.program;
    for row in rows.iter().map(|&row| &program.rows[row as usize]).filter(|row| row.terms.len() <= MAX_ROW_TERMS) {
        let is_switched = |term: &(u32, i64)| !program.is_binary(term.0) && structure.switch(term.0, round).is_some();
        if !round.is_spent() && row.terms.iter().any(is_switched) {
            row.sides().for_each(|side| follow(side, structure, round));
        }
        round.work += 4 * row.terms.len();
    }
}

/// Follows the path that begins with `sum ≤ 0`, in which the inflows are the negative terms.
fn follow(mut sum: Expression, structure: &Structure, round: &mut Round) {
    let (mut inflows, mut demand) = (Vec::<Inflow>::new(), 0);
    let (mut best, mut best_violation) = (None, 1e-3);
    for _ in 0..MAX_LENGTH {
        let least = |&(column, coefficient): &(u32, i128)| coefficient * i128::from(round.bounds(column).min);
        let step = sum.constant + sum.terms.iter().map(least).sum::<i128>() - demand;
        if step < 0 || sum.terms.iter().any(|term| term.1.abs() > MAX_COEFFICIENT) {
            break;
        }
        demand += step;
        for &(column, coefficient) in sum.terms.iter().filter(|term| term.1 < 0 && step > 0) {
            let place = inflows.iter().position(|inflow| inflow.column == column).unwrap_or_else(|| {
                inflows.push(Inflow { column, coefficient: 0, steps: 0, switch: structure.switch(column, round) });
                inflows.len() - 1
            });
            let inflow = &mut inflows[place];
            (inflow.coefficient, inflow.steps) = (inflow.coefficient.max(-coefficient), inflow.steps + step);
        }
        let violation = 1.0 - inflows.iter().map(|inflow| inflow.cheapest(round).1).sum::<f64>() / float(demand);
        if demand > 0 && violation > best_violation {
            (best, best_violation) = (Some(cut(&inflows, demand, round)), violation);
        }
        round.work += 40 + 30 * inflows.len();
        let Some(next) = next_balance(&sum, structure, round) else { break };
        sum.add(next.0, &next.1);
        sum.tidy();
    }
    best.map(|cut| round.offer(cut));
}

fn cut(inflows: &[Inflow], demand: i128, round: &Round) -> Expression {
    let mut cut = Expression::constant(demand);
    for inflow in inflows {
        match inflow.cheapest(round).0 {
            Some(switch) => switch.add_to(&mut cut, -inflow.steps),
            None => {
                cut.add_distance(-inflow.coefficient.min(inflow.steps), inflow.column, round.bounds(inflow.column).min)
            }
        }
    }
    cut
}

/// The multiple of a tight side of a row that cancels the greatest outflow of `sum`, and brings no cancelled one back.
fn next_balance(sum: &Expression, structure: &Structure, round: &Round) -> Option<(i128, Expression)> {
    let flow = |&(column, coefficient): &(u32, i128)| {
        float(coefficient) * (round.point[column as usize] - round.bounds(column).min as f64 + NEAR)
    };
    let outflows = sum.terms.iter().filter(|term| term.1 > 0 && !round.program.is_binary(term.0));
    let &(column, coefficient) = outflows.max_by(|a, b| flow(a).total_cmp(&flow(b)))?;
    structure.rows_with(column).iter().take(MAX_ROW_TERMS).find_map(|&(index, entry)| {
        let (row, sign) = (&round.program.rows[index as usize], -entry.signum());
        let limit = if sign > 0 { row.bounds.max } else { row.bounds.min };
        let is_tight = (round.activities[index as usize] - limit as f64).abs() < NEAR;
        let is_usable = is_tight && row.terms.len() <= MAX_ROW_TERMS && coefficient % i128::from(entry) == 0;
        // The row that brought the outflow would cancel its own inflows.
        let undoes = |term: &(u32, i64)| term.1 * sign > 0 && sum.terms.iter().any(|it| it.0 == term.0 && it.1 < 0);
        (is_usable && !row.terms.iter().any(undoes))
            .then(|| (coefficient / i128::from(entry.abs()), Expression::of(&row.terms, sign.into(), (-limit).into())))
    })
}
