//! The constraints that a key must describe, kept up incrementally: those that have a fixed variable, and are not known
//! to be entailed. Each counts its unfixed variables, so that it leaves without a look when the last one is fixed.

use super::projection::Projection;
use crate::state::Var;

#[derive(Clone, Copy)]
enum Change {
    Fixed(Var),
    Entered(u32),
    Left(u32),
}

pub struct Frontier {
    /// A bit for each constraint.
    pub members: Vec<u64>,
    is_fixed: Vec<bool>,
    /// For each constraint, its occurrences of unfixed variables.
    open: Vec<u32>,
    /// Each change with its level.
    trail: Vec<(usize, Change)>,
}

impl Frontier {
    pub fn new(projection: &Projection) -> Self {
        Self {
            members: vec![0; projection.constraints.len().div_ceil(64)],
            is_fixed: vec![false; projection.vars.len()],
            open: projection.constraints.iter().map(|constraint| constraint.occurrences).collect(),
            trail: Vec::new(),
        }
    }

    /// Notes that `var` is fixed at `level`, if that is news, and gives the number of counts that changed.
    #[inline]
    pub fn note_fixed(&mut self, var: Var, level: usize, projection: &Projection) -> usize {
        if std::mem::replace(&mut self.is_fixed[var.index()], true) {
            return 0;
        }
        self.trail.push((level, Change::Fixed(var)));
        for &constraint in projection.constraints_on(var) {
            let (shape, open) = (projection.constraints[constraint as usize], &mut self.open[constraint as usize]);
            let is_first = *open == shape.occurrences;
            *open -= 1;
            let is_settled = *open == 0 && shape.is_checked;
            if is_first && !is_settled {
                self.flip(constraint);
                self.trail.push((level, Change::Entered(constraint)));
            } else if is_settled && self.members[constraint as usize / 64] >> (constraint % 64) & 1 != 0 {
                self.note_entailed(constraint, level);
            }
        }
        projection.constraints_on(var).len()
    }

    /// Takes out a member until search leaves `level`.
    pub fn note_entailed(&mut self, constraint: u32, level: usize) {
        self.flip(constraint);
        self.trail.push((level, Change::Left(constraint)));
    }

    /// Undoes all that was noted at `level` or above.
    pub fn undo_from(&mut self, level: usize, projection: &Projection) {
        while let Some((_, change)) = self.trail.pop_if(|(noted_at, _)| *noted_at >= level) {
            match change {
                Change::Entered(constraint) | Change::Left(constraint) => self.flip(constraint),
                Change::Fixed(var) => {
                    self.is_fixed[var.index()] = false;
                    projection.constraints_on(var).iter().for_each(|&constraint| self.open[constraint as usize] += 1);
                }
            }
        }
    }

    fn flip(&mut self, constraint: u32) {
        self.members[constraint as usize / 64] ^= 1 << (constraint % 64);
    }
}
