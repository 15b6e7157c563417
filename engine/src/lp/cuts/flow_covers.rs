//! Flow cover inequalities (Padberg, Van Roy and Wolsey).
//!
//! A row is read as a node: switched flows enter and leave, and their balance has a limit. If the capacities of some
//! entering flows pass the limit by `λ`, then switching one of them off loses all of its capacity but `λ`.

use super::round::{NEAR, Round};
use super::structure::{Structure, Switch};
use crate::lp::expression::{Expression, float};

/// The covers that are tried beyond the smallest.
const LARGER_COVERS: usize = 2;

struct Flow {
    column: u32,
    /// The flow is this multiple of the column's distance from its least value.
    rate: i128,
    capacity: i128,
    switch: Option<Switch>,
    value: f64,
}

impl Flow {
    fn add_to(&self, sum: &mut Expression, sign: i128, round: &Round) {
        sum.add_distance(sign * self.rate, self.column, round.bounds(self.column).min);
    }
}

pub fn separate(round: &mut Round, structure: &Structure, rows: &[u32]) {
    let program = round.program;
    for row in rows.iter().map(|&row| &program.rows[row as usize]) {
        let is_switched = |term: &(u32, i64)| !program.is_binary(term.0) && structure.switch(term.0, round).is_some();
        if !round.is_spent() && row.terms.iter().any(is_switched) {
            row.sides().for_each(|side| separate_node(&side, structure, round));
        }
        round.work += 4 * row.terms.len();
    }
}

fn separate_node(sum: &Expression, structure: &Structure, round: &mut Round) {
    let (mut entering, mut leaving, mut limit) = (Vec::new(), Vec::new(), -sum.constant);
    for &(column, coefficient) in &sum.terms {
        let (bounds, switch, rate) = (round.bounds(column), structure.switch(column, round), coefficient.abs());
        let capacity = rate * i128::from(switch.map_or(bounds.max - bounds.min, |switch| switch.reach));
        let value = float(rate) * (round.point[column as usize] - bounds.min as f64);
        limit -= coefficient * i128::from(bounds.min);
        match Some(Flow { column, rate, capacity, switch, value }).filter(|_| capacity > 0) {
            Some(flow) if coefficient > 0 => entering.push(flow),
            // A leaving flow that is nearly full is taken to be so.
            Some(_) if value > 0.9 * float(capacity) => limit += capacity,
            flow => leaving.extend(flow),
        }
    }
    round.work += 60 * sum.terms.len();
    let fullness = |flow: &Flow| flow.value / float(flow.capacity);
    entering.sort_by(|a, b| fullness(b).total_cmp(&fullness(a)));
    let (mut excess, mut tries) = (-limit, 0);
    for size in 1..=entering.iter().take_while(|flow| flow.value > NEAR).count() {
        excess += entering[size - 1].capacity;
        if excess > 0 && tries <= LARGER_COVERS {
            tries += 1;
            let cut = cut(entering.split_at(size), &leaving, limit, excess, round);
            round.offer(cut);
        }
    }
}

fn cut((cover, others): (&[Flow], &[Flow]), leaving: &[Flow], limit: i128, excess: i128, round: &Round) -> Expression {
    let mut cut = Expression::constant(-limit);
    for flow in cover {
        flow.add_to(&mut cut, 1, round);
        if let Some(switch) = flow.switch.filter(|_| flow.capacity > excess) {
            cut.constant += flow.capacity - excess;
            switch.add_to(&mut cut, excess - flow.capacity);
        }
    }
    let mut has_leaving_switches = false;
    for flow in leaving {
        match flow.switch.filter(|switch| float(excess) * switch.at(round.point) < flow.value) {
            Some(switch) => {
                switch.add_to(&mut cut, -excess);
                has_leaving_switches = true;
            }
            None => flow.add_to(&mut cut, -1, round),
        }
    }
    // Another entering flow may join, at the price of the largest capacity. That needs the leaving flows in full.
    let largest = cover.iter().map(|flow| flow.capacity).max().unwrap_or(0);
    for flow in others.iter().filter(|_| largest > excess && !has_leaving_switches) {
        let price = largest.max(flow.capacity) - excess;
        if let Some(switch) = flow.switch.filter(|switch| flow.value > float(price) * switch.at(round.point)) {
            flow.add_to(&mut cut, 1, round);
            switch.add_to(&mut cut, -price);
        }
    }
    cut
}
