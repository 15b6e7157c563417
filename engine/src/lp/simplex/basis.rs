//! A basis with its primal and dual solution: all that pivots change, apart from the factors.
//!
//! The *variables* are the columns, and then one logical for each row, which is minus the row's sum.

use super::sparse::NONE;

/// A variable may pass its bounds by this much, after scaling.
pub const PRIMAL_TOLERANCE: f64 = 1e-7;
/// A reduced cost may have the wrong sign by this much, after scaling.
pub const DUAL_TOLERANCE: f64 = 1e-9;

#[derive(Clone, Copy)]
pub struct Variable {
    pub value: f64,
    pub lower: f64,
    pub upper: f64,
    /// If it is basic, the squared norm of its row of the inverse: its steepest-edge weight.
    pub weight: f64,
    /// The cost with its perturbation and shifts.
    pub cost: f64,
    /// Not kept up while a column is fixed.
    pub reduced_cost: f64,
    /// Its place in the basis, or `NONE`.
    pub position: u32,
    /// The way that it can move: 1 from its lower bound, −1 from its upper one, and 0 if it is basic or fixed.
    pub direction: i8,
    is_suspect: bool,
}

impl Variable {
    pub fn new(lower: f64, upper: f64) -> Self {
        let (weight, cost, reduced_cost) = (1.0, 0.0, 0.0);
        Self { value: lower, lower, upper, weight, cost, reduced_cost, position: NONE, direction: 0, is_suspect: false }
    }

    #[inline(always)]
    pub fn is_basic(&self) -> bool {
        self.position != NONE
    }

    #[inline(always)]
    pub fn infeasibility(&self) -> f64 {
        (self.lower - self.value).max(self.value - self.upper)
    }

    /// Puts a nonbasic variable at one of its bounds, and gives the change of its value.
    #[inline]
    pub fn rest_at(&mut self, is_upper: bool) -> f64 {
        let (value, direction) = if is_upper { (self.upper, -1) } else { (self.lower, 1) };
        self.direction = if self.lower < self.upper { direction } else { 0 };
        value - std::mem::replace(&mut self.value, value)
    }

    /// Puts it at the bound that its reduced cost asks for, or else at the nearer one.
    #[inline]
    pub fn rest(&mut self) -> f64 {
        let is_indifferent = self.reduced_cost.abs() <= 10.0 * DUAL_TOLERANCE;
        self.rest_at(if is_indifferent { 2.0 * self.value > self.lower + self.upper } else { self.reduced_cost < 0.0 })
    }
}

#[derive(Clone, Default)]
pub struct Basis {
    pub variables: Vec<Variable>,
    /// The variable at each position.
    pub basic: Vec<u32>,
    /// The value of the perturbed costs, which only rises as the method pivots.
    pub objective: f64,
    /// Every variable that is out of its bounds, and perhaps others.
    suspects: Vec<u32>,
}

impl Basis {
    pub fn copy_from(&mut self, other: &Self) {
        self.variables.clone_from(&other.variables);
        self.basic.clone_from(&other.basic);
        self.suspects.clone_from(&other.suspects);
        self.objective = other.objective;
    }

    /// Adds `change` to the value of a basic variable, or with 0 notes that its bounds have changed.
    #[inline(always)]
    pub fn shift(&mut self, index: u32, change: f64) {
        let variable = &mut self.variables[index as usize];
        variable.value += change;
        if !variable.is_suspect && variable.infeasibility() > PRIMAL_TOLERANCE {
            variable.is_suspect = true;
            self.suspects.push(index);
        }
    }

    /// To be called before variables are renumbered. Each basic one must then be shifted.
    pub fn forget_suspects(&mut self) {
        self.suspects.drain(..).for_each(|index| self.variables[index as usize].is_suspect = false);
    }

    pub fn suspect_count(&self) -> usize {
        self.suspects.len()
    }

    /// The variable to leave the basis, by dual steepest edge.
    pub fn most_infeasible(&mut self) -> Option<u32> {
        let (mut best, mut best_merit) = (None, 0.0);
        self.suspects.retain(|&index| {
            let variable = &mut self.variables[index as usize];
            let infeasibility = variable.infeasibility();
            variable.is_suspect = infeasibility > PRIMAL_TOLERANCE && variable.is_basic();
            if variable.is_suspect && infeasibility * infeasibility > best_merit * variable.weight {
                (best, best_merit) = (Some(index), infeasibility * infeasibility / variable.weight);
            }
            variable.is_suspect
        });
        best
    }
}
