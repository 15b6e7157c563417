//! Constraints on two variables. They wait until the end, so that those on the same pair merge, simple relations are
//! recognised whatever their spelling, and cliques of `≠` can be found.

use super::Loader;
use super::spelling::{Spelling, spell};
use crate::propagate::binary::{ForbiddenDistance, Matrix, RelationId};
use crate::propagate::linear::DifferenceConstraint;
use crate::state::{Bounds, Fact, Var};

impl Loader<'_> {
    pub(super) fn load_relation(&mut self, [x, y]: [Var; 2], relation: RelationId) {
        self.pairs.related.push((x, y, relation, self.model.origin));
    }

    /// Posts `x − y ≠ offset`, for an offset that cannot overflow.
    pub(super) fn not_equal(&mut self, x: Var, y: Var, offset: i64) {
        if offset == 0 && self.presolve && x != y {
            self.pairs.different.push((x.min(y), x.max(y), self.model.origin));
        } else {
            self.post_not_equal(x, y, offset);
        }
    }

    /// [`Loader::not_equal`], at once and with no search for cliques.
    pub(super) fn post_not_equal(&mut self, x: Var, y: Var, offset: i64) {
        match (self.model.fixed_value(x), self.model.fixed_value(y)) {
            _ if x == y => self.model.clause([Var::ZERO.is_not(offset)]),
            (Some(value), _) => self.model.enforce(y.is_not(value - offset)),
            (_, Some(value)) => self.model.enforce(x.is_not(value + offset)),
            _ => match self.diagonal(x, y, offset, false) {
                Some(relation) => self.post_relation(x, y, relation),
                None => self.post(ForbiddenDistance { x, y, forbidden: Bounds { min: offset, max: offset } }),
            },
        }
    }

    /// The relation `x − y = offset` or its negation, if both variables are small.
    pub(super) fn diagonal(&mut self, x: Var, y: Var, offset: i64, is_equal: bool) -> Option<RelationId> {
        if [x, y].iter().any(|&var| self.model.variables.frame(var).span() > 64) {
            return None;
        }
        let (rows, columns) = (self.model.variables.enumerate(x)?, self.model.variables.enumerate(y)?);
        let shift = (i128::from(offset) - i128::from(rows.min) + i128::from(columns.min)).clamp(-64, 64) as i64;
        let matrix = || {
            Matrix::from_fn(rows.span() as usize, columns.span() as usize, |a, b| {
                (a as i64 - b as i64 == shift) == is_equal
            })
        };
        let entry = self.pairs.diagonals.entry((rows.span(), columns.span(), shift, is_equal));
        Some(*entry.or_insert_with(|| self.model.relations.intern(matrix())))
    }

    /// Posts everything that has waited, and says whether there was anything.
    pub(super) fn post_pairs(&mut self) -> bool {
        let has_work = !self.pairs.related.is_empty() || !self.pairs.different.is_empty();
        let mut related = std::mem::take(&mut self.pairs.related);
        related.sort_by_key(|&(x, y, ..)| (x, y));
        for group in related.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (x, y, mut relation, origin) = group[0];
            self.model.origin = origin;
            if group.len() > 1 {
                let mut matrix = self.model.relations.matrix(relation).clone();
                group[1..].iter().for_each(|other| matrix.intersect(self.model.relations.matrix(other.2)));
                relation = self.model.relations.intern(matrix);
                self.model.origin = self.model.provenance.union(group.iter().map(|pair| pair.3));
            }
            self.post_recognised(x, y, relation);
        }
        let mut different = std::mem::take(&mut self.pairs.different);
        different.sort_by_key(|&(x, y, _)| (x, y));
        different.dedup_by_key(|&mut (x, y, _)| (x, y));
        self.post_disequalities(different);
        has_work
    }

    fn post_recognised(&mut self, x: Var, y: Var, relation: RelationId) {
        let matrix = self.model.relations.matrix(relation);
        let (rows, columns) = (self.model.variables.frame(x), self.model.variables.frame(y));
        let is_small = rows.span().max(columns.span()) <= 64;
        let is_modest = [rows.min, columns.min].iter().all(|base| base.abs() < 1 << 60);
        let shift = if is_modest { rows.min - columns.min } else { 0 };
        let spelling = *self.pairs.spellings.entry(relation).or_insert_with(|| spell(matrix));
        match spelling.filter(|_| self.presolve && is_modest) {
            Some(Spelling::Avoids(Bounds { min, max })) if min == max && (min + shift == 0 || !is_small) => {
                self.not_equal(x, y, min + shift)
            }
            Some(Spelling::Avoids(Bounds { min, max })) if !is_small => {
                self.post(ForbiddenDistance { x, y, forbidden: Bounds { min: min + shift, max: max + shift } });
            }
            Some(Spelling::AtMost(bound)) => {
                self.post(DifferenceConstraint { x, y, delay: -(bound + shift), guard: Fact::TRUE })
            }
            Some(Spelling::AtLeast(bound)) => {
                self.post(DifferenceConstraint { x: y, y: x, delay: bound + shift, guard: Fact::TRUE })
            }
            None if matrix.count() == matrix.height() * matrix.width() => {}
            _ => self.post_relation(x, y, relation),
        }
    }

    fn post_relation(&mut self, x: Var, y: Var, relation: RelationId) {
        let origins = self.origins();
        self.model.relations.add(x, y, relation, origins);
        for var in [x, y] {
            if self.model.variables.frame(var).span() >= self.network.tuning.least_sparse_set_span {
                self.network.layout.keep_sparse_set(var);
            }
        }
    }
}
