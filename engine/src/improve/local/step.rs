//! One step: pick a violated row, and make the best move that may mend it.
//!
//! If no move lowers the weighted violation, *chains* are tried, in which each further move mends what the last one
//! broke most. Swaps and ejections are such chains. If none of those does either, the violated rows gain weight.

use super::assignment::{Assignment, Mark, terms_of};
use super::costs::Costs;
use super::members::Members;
use super::moves::{Candidates, Move, MoveFinder};
use super::style::{STYLES, Style};
use crate::improve::sums::{SumModel, Term};
use crate::state::Var;
use crate::tuning::Tuning;

/// A rise of less is the noise of rounding.
const LEVEL: f64 = 1e-9;
/// Up to this many violated rows, a step can afford to read them all.
const FEW_ROWS: usize = 32;
/// This many times more moves are listed than weighed, since their cost rules out many at a glance.
const LISTED_PER_WEIGHED: usize = 10;

pub struct Walker {
    pub assignment: Assignment,
    /// The rows that are violated, but for the cost.
    pub violated: Members,
    pub costs: Costs,
    pub style: Style,
    pub rng: fastrand::Rng,
    /// What the weight of each row grows by, and the factor on that which makes older weights fade.
    increments: Vec<f64>,
    inflation: f64,
    steps: u64,
    /// The step until which each variable is tabu.
    tabu: Vec<u64>,
    found: Candidates,
    /// The moves that this step has weighed, each after its rise.
    weighed: Vec<(f64, Move)>,
    chain: Vec<Move>,
    chosen: Vec<Move>,
}

impl Walker {
    /// It has no values until it is reset.
    pub fn new(model: &SumModel, seed: u64) -> Self {
        let (assignment, (found, weighed, chain, chosen)) = (Assignment::new(model), Default::default());
        Self {
            violated: Members::new(assignment.rows.len()),
            costs: Costs::new(model),
            style: STYLES[0],
            rng: fastrand::Rng::with_seed(seed),
            increments: (0..assignment.rows.len()).map(|row| 1.0 / Term::unit(terms_of(row, model))).collect(),
            inflation: 1.0,
            steps: 0,
            tabu: vec![0; model.var_count()],
            assignment,
            found,
            weighed,
            chain,
            chosen,
        }
    }

    /// Starts from `values` with even weights.
    pub fn reset(&mut self, values: Vec<i64>, model: &SumModel) {
        self.assignment.reset(values, model);
        self.inflation = 1.0;
        self.assignment.rows.iter_mut().zip(&self.increments).for_each(|(row, &increment)| row.weight = increment);
        for row in 0..self.assignment.cost_row() {
            self.violated.set(row, self.assignment.rows[row].violation() > 0);
        }
        model.vars().for_each(|var| self.costs.note(var, self.assignment.values[var.index()], model));
    }

    /// Lets the cost count for nothing, until the next reset.
    pub fn disregard_cost(&mut self) {
        let cost_row = self.assignment.cost_row();
        self.assignment.rows[cost_row].weight = 0.0;
    }

    /// The total of the cost's terms.
    pub fn cost(&self) -> i64 {
        self.assignment.rows[self.assignment.cost_row()].total
    }

    /// `excess` is by how much the cost is too high. Either it is positive, or some row is violated.
    pub fn step(&mut self, excess: i64, model: &SumModel, tuning: &Tuning) {
        (self.steps, self.assignment.ticks) = (self.steps + 1, self.assignment.ticks + 10);
        let (violated, cost_row) = (self.violated.list(), self.assignment.cost_row());
        let drawn = violated.get(self.rng.usize(..violated.len() + usize::from(excess > 0)));
        let row = drawn.filter(|_| excess <= 0 || !self.style.puts_cost_first).map_or(cost_row, |&row| row as usize);
        if row == cost_row {
            self.find_cheaper(excess, model, tuning);
        } else {
            self.find(model, LISTED_PER_WEIGHED * tuning.local_moves, tuning.local_values, None, |it, _| it.mend(row));
        }
        let mut rise = self.weigh_moves(row == cost_row, model, tuning);
        if rise > -LEVEL && self.style.chains > 0 {
            rise = self.weigh_chains(rise, model, tuning);
        }
        if rise > -LEVEL {
            self.add_weight(row);
        }
        if rise < LEVEL || self.style.climbs {
            self.make_chosen(model);
        }
    }

    fn find(
        &mut self,
        model: &SumModel,
        wanted: usize,
        tried_values: usize,
        vacated: Option<i64>,
        search: impl FnOnce(&mut MoveFinder, &Costs),
    ) {
        let Self { assignment, found, rng, costs, .. } = self;
        found.moves.clear();
        let mut finder = MoveFinder { model, assignment, found, rng, wanted, tried_values, vacated, ticks: 0 };
        search(&mut finder, costs);
        assignment.ticks += finder.ticks;
    }

    fn find_cheaper(&mut self, excess: i64, model: &SumModel, tuning: &Tuning) {
        self.find(model, tuning.local_moves, tuning.local_values, None, |finder, costs| {
            let costly = costs.costly.list();
            let start = finder.rng.usize(..costly.len().max(1));
            for turn in 0..costly.len().min(finder.wanted) {
                let position = if costly.len() <= finder.wanted { start + turn } else { finder.rng.usize(..) };
                finder.cheapen(costs.terms(Var(costly[position % costly.len()]), model), excess);
            }
        });
    }

    /// Chooses the best move that was found, and gives its rise. Of equal ones it takes the variable that has rested longest.
    fn weigh_moves(&mut self, must_save: bool, model: &SumModel, tuning: &Tuning) -> f64 {
        let (cost, cost_weight) = (self.cost(), self.assignment.rows[self.assignment.cost_row()].weight);
        let burdens = self.violated.list().iter().map(|&row| self.burden(row));
        let most_relief = if burdens.len() <= FEW_ROWS { burdens.sum() } else { f64::INFINITY };
        let mut best = (f64::INFINITY, 0);
        self.weighed.clear();
        self.chosen.clear();
        for &Move { var, value } in &self.found.moves {
            let price =
                |term: &Term| cost_weight * (term.at(value) - term.at(self.assignment.values[var.index()])) as f64;
            let is_too_dear = matches!(self.costs.terms(var, model), [term] if price(term) - most_relief > best.0);
            if self.tabu[var.index()] > self.steps || (is_too_dear && self.assignment.is_plain(var)) {
                continue;
            }
            let (rise, new_cost) = self.assignment.preview(var, value, model);
            if must_save && new_cost >= cost {
                continue;
            }
            if (rise, self.tabu[var.index()]) < best {
                best = (rise, self.tabu[var.index()]);
                self.chosen.splice(.., [Move { var, value }]);
            }
            self.weighed.push((rise, Move { var, value }));
            if self.weighed.len() >= tuning.local_moves {
                break;
            }
        }
        best.0
    }

    fn burden(&self, row: u32) -> f64 {
        let row = &self.assignment.rows[row as usize];
        row.weight * row.violation() as f64
    }

    /// Chooses a chain instead if it rises by less than `least`, and gives the rise of what is chosen.
    fn weigh_chains(&mut self, mut least: f64, model: &SumModel, tuning: &Tuning) -> f64 {
        self.weighed.sort_by(|a, b| a.0.total_cmp(&b.0));
        for first in 0..self.style.chains.min(self.weighed.len()) {
            let mut last = self.weighed[first].1;
            self.chain.splice(.., [last]);
            for _ in 0..self.style.chain_length {
                let Some((rise, next)) = self.make_and_mend(last, model, tuning) else { break };
                self.chain.push(next);
                last = next;
                if rise < least {
                    least = rise;
                    self.chosen.clone_from(&self.chain);
                }
            }
            self.assignment.undo(Mark::default());
            if least <= -LEVEL {
                break;
            }
        }
        least
    }

    /// Makes a move of the chain, and gives the best one for the row that it broke most, after its rise.
    fn make_and_mend(&mut self, made: Move, model: &SumModel, tuning: &Tuning) -> Option<(f64, Move)> {
        const OTHER_VALUES: usize = 2;
        let (mark, vacated) = (self.assignment.mark(), self.assignment.values[made.var.index()]);
        self.assignment.assign(made.var, made.value, model);
        let is_worse = |&&(index, before): &&(u32, i64)| {
            let row = &self.assignment.rows[index as usize];
            row.violation() > row.violation_at(before) && index as usize != self.assignment.cost_row()
        };
        let worse = self.assignment.changed_rows(mark).iter().filter(is_worse).map(|change| change.0);
        let broken = worse.max_by(|&a, &b| self.burden(a).total_cmp(&self.burden(b)))?;
        self.find(model, tuning.local_chain_moves, OTHER_VALUES, Some(vacated), |it, _| it.mend(broken as usize));
        let is_free = |var: Var| self.tabu[var.index()] <= self.steps && self.chain.iter().all(|made| made.var != var);
        let moves = self.found.moves.iter().filter(|next| is_free(next.var));
        moves
            .map(|&next| (self.assignment.preview(next.var, next.value, model).0, next))
            .min_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn add_weight(&mut self, stuck: usize) {
        const MAX_INFLATION: f64 = 1e3;
        let (cost_row, rows) = (self.assignment.cost_row(), &mut self.assignment.rows);
        self.inflation *= 1.0 + self.style.fading;
        let mut add = |row: usize, factor: f64| rows[row].weight += factor * self.inflation * self.increments[row];
        match self.violated.list() {
            _ if stuck == cost_row => add(stuck, self.style.cost_pressure),
            violated if violated.len() > FEW_ROWS => add(stuck, 1.0),
            violated => violated.iter().for_each(|&row| add(row as usize, 1.0)),
        }
        if self.inflation > MAX_INFLATION {
            for (row, increment) in rows.iter_mut().zip(&self.increments).filter(|(row, _)| row.weight > 0.0) {
                row.weight = row.weight.max(*increment) / self.inflation;
            }
            (self.inflation, self.assignment.ticks) = (1.0, self.assignment.ticks + rows.len() as u64);
        }
    }

    fn make_chosen(&mut self, model: &SumModel) {
        let assignment = &mut self.assignment;
        for &Move { var, value } in &self.chosen {
            assignment.assign(var, value, model);
            self.tabu[var.index()] = self.steps + 1 + self.rng.u64(1..=self.style.tenure);
        }
        for row in assignment.changed_rows(Mark::default()).iter().map(|change| change.0 as usize) {
            self.violated.set(row, row != assignment.cost_row() && assignment.rows[row].violation() > 0);
        }
        assignment
            .changed_vars()
            .iter()
            .for_each(|&(var, _)| self.costs.note(var, assignment.values[var.index()], model));
        assignment.commit();
    }
}
