//! Variables that differ by constants, each class under one *root*.

use crate::presolve::model::{Row, WorkingModel};
use crate::state::{Bounds, Var};

pub struct Classes {
    /// Each variable is its root plus an offset.
    roots: Vec<(Var, i64)>,
    /// For each root, the bounds that its whole class leaves it.
    pub bounds: Vec<Bounds>,
}

impl Classes {
    pub fn new(model: &WorkingModel) -> Self {
        let mut classes = Self {
            roots: model.variables.all().map(|var| (var, 0)).collect(),
            bounds: model.variables.all().map(|var| model.bounds(var)).collect(),
        };
        for (x, y, offset) in model.live().filter_map(|(_, constraint)| as_shift(constraint.as_row()?)) {
            let ((x, x_offset), (y, y_offset)) = (classes.find(x), classes.find(y));
            let offset = offset + y_offset - x_offset;
            if x != y {
                classes.roots[x.max(y).index()] = if x > y { (y, offset) } else { (x, -offset) };
            }
        }
        // A root comes before its members, so one pass in order flattens every chain.
        for var in model.variables.all() {
            let ((root, offset), own) = (classes.find(var), model.bounds(var));
            let shared = &mut classes.bounds[root.index()];
            *shared = Bounds { min: shared.min.max(own.min - offset), max: shared.max.min(own.max - offset) };
            classes.roots[var.index()] = (root, offset);
        }
        classes
    }

    fn find(&mut self, var: Var) -> (Var, i64) {
        let mut found = (var, 0);
        while self.roots[found.0.index()].0 != found.0 {
            let (parent, offset) = self.roots[found.0.index()];
            let (grandparent, further) = self.roots[parent.index()];
            self.roots[found.0.index()] = (grandparent, offset + further);
            found = (grandparent, found.1 + offset + further);
        }
        found
    }

    #[inline]
    pub fn root(&self, var: Var) -> (Var, i64) {
        self.roots[var.index()]
    }
}

/// `(x, y, offset)` if the row says that `x = y + offset`.
pub fn as_shift(row: &Row) -> Option<(Var, Var, i64)> {
    let [x, y] = row.terms[..] else { return None };
    (row.is_equation() && (x.coefficient, y.coefficient) == (1, -1)).then_some((x.var, y.var, row.max))
}
