//! The group that the search finds, in the terms of the model.

use super::automorphisms::{self, Permutation};
use super::constraints;
use super::drawing::Position;
use super::effort::Effort;
use crate::presolve::model::WorkingModel;
use crate::state::Var;

/// A group of symmetries, as permutations of positions.
pub struct Symmetries {
    /// In the order in which assignments are compared. Those of one variable are adjacent.
    pub positions: Vec<Position>,
    /// There is at least one.
    pub generators: Vec<Permutation>,
    /// Each is a position, and then its images under symmetries that fix every earlier position.
    pub(super) orbits: Vec<Vec<u32>>,
}

impl Symmetries {
    /// The symmetries of `model` that leave each variable that `is_pinned` alone, or `None` if none is found.
    pub fn of(model: &WorkingModel, is_pinned: impl Fn(Var) -> bool, effort: &mut Effort<'_>) -> Option<Self> {
        let mut drawing = constraints::draw(model, effort)?;
        model.variables.all().filter(|&var| is_pinned(var)).for_each(|var| drawing.pin(var));
        let (graph, points) = drawing.finish(effort)?;
        let (vertices, positions): (Vec<u32>, Vec<Position>) = points.into_iter().unzip();
        let automorphisms::Group { generators, orbits } = automorphisms::search(&graph, &vertices, effort)?;
        (!generators.is_empty()).then_some(Self { positions, generators, orbits })
    }

    /// A lower bound on the binary logarithm of their number.
    pub fn bits(&self) -> f64 {
        self.orbits.iter().map(|orbit| (orbit.len() as f64).log2()).sum()
    }

    /// The variables that some symmetry moves, in increasing order.
    pub fn moved_vars(&self) -> Vec<Var> {
        let moved = self.generators.iter().flatten().map(|&(position, _)| self.positions[position as usize].var());
        let mut vars: Vec<Var> = moved.collect();
        vars.sort_unstable();
        vars.dedup();
        vars
    }
}
