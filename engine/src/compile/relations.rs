//! Constraints on two variables. They wait until the end, so that those on the same pair merge, simple relations are
//! recognised whatever their spelling, and cliques of `≠` can be found.

use rustc_hash::FxHashMap;

use super::constraints::Rows;
use super::faces::Coded;
use super::linear::Comparison;
use super::linear_notes::values_of;
use super::variables::runs_of;
use super::{Compiled, Compiler};
use crate::propagate::Origins;
use crate::propagate::binary::{Equal, ForbiddenDistance, Matrix, RelationId};
use crate::propagate::linear::{DifferenceConstraint, Scaled};
use crate::state::{Bounds, Fact, Var, bits};

/// The most pairs of values for which an equality is worth a matrix or a table.
const MAX_TABULATED: u64 = 1 << 12;

/// Up to this span, an equality of two variables makes them enumerated, and so passes holes on.
const MAX_CHANNELLED: u64 = 1 << 10;

/// A relation that depends on the difference of the two bits' positions alone.
#[derive(Clone, Copy)]
enum Spelling {
    /// The difference avoids this range.
    Avoids(Bounds),
    AtMost(i64),
    AtLeast(i64),
}

#[derive(Default)]
pub struct PendingPairs {
    related: Vec<(Var, Var, RelationId, Origins)>,
    different: Vec<(Var, Var, Origins)>,
    spellings: FxHashMap<RelationId, Option<Spelling>>,
    /// The relations `a − b = k` and `a − b ≠ k`, by height, width, `k` and truth.
    diagonals: FxHashMap<(u64, u64, i64, bool), RelationId>,
}

fn spell(matrix: &Matrix) -> Option<Spelling> {
    let (height, width) = (matrix.height() as i64, matrix.width() as i64);
    let allows = |difference: i64| matrix.get(difference.max(0) as usize, (-difference).max(0) as usize);
    let mut forbidden = (1 - width..height).filter(|&difference| !allows(difference));
    let min = forbidden.next()?;
    let max = forbidden.next_back().unwrap_or(min);
    let matches = |a: i64| {
        let forbidden = |first: i64| bits::between(a - max - first, a - min - first);
        let expected = (0..width).step_by(64).map(|first| bits::between(0, width - 1 - first) & !forbidden(first));
        expected.eq(matrix.row(a as usize).iter().copied())
    };
    (0..height).all(matches).then_some(match (min == 1 - width, max == height - 1) {
        _ if min == max => Spelling::Avoids(Bounds { min, max }),
        (true, _) => Spelling::AtLeast(max + 1),
        (_, true) => Spelling::AtMost(min - 1),
        _ => Spelling::Avoids(Bounds { min, max }),
    })
}

impl Compiler<'_> {
    /// Posts a relation whose rows and columns are the frames of the distinct, enumerated `x` and `y`.
    pub fn relation(&mut self, x: Var, y: Var, relation: RelationId) {
        for (fixed, other, relation) in [(x, y, relation), (y, x, relation.transposed())] {
            if let Some(value) = self.fixed_value(fixed) {
                let row = self.network.relations.matrix(relation).row((value - self.likely_frame(fixed).min) as usize);
                let base = self.likely_frame(other).min;
                return self.restrict(other, &runs_of(bits::all_ones(row).map(|bit| base + bit as i64)));
            }
        }
        let (x, y, relation) = if x < y { (x, y, relation) } else { (y, x, relation.transposed()) };
        self.pairs.related.push((x, y, relation, self.origins));
    }

    /// Posts that `allowed` holds for the values of the distinct `x` and `y`, which can be enumerated.
    pub fn relation_where(&mut self, x: Var, y: Var, mut allowed: impl FnMut(i64, i64) -> bool) {
        let [rows, columns] = [x, y].map(|var| self.enumerate(var).expect("the caller has checked the span"));
        let allowed = |a, b| allowed(rows.min + a as i64, columns.min + b as i64);
        let relation =
            self.network.relations.intern(Matrix::from_fn(rows.span() as usize, columns.span() as usize, allowed));
        self.relation(x, y, relation);
    }

    /// Posts `x − y ≠ offset`, for an offset that cannot overflow.
    pub fn not_equal(&mut self, x: Var, y: Var, offset: i64) {
        if offset == 0 && self.presolve && x != y {
            self.pairs.different.push((x.min(y), x.max(y), self.origins));
        } else {
            self.post_not_equal(x, y, offset);
        }
    }

    /// [`Compiler::not_equal`], at once and with no search for cliques.
    pub fn post_not_equal(&mut self, x: Var, y: Var, offset: i64) {
        match (self.fixed_value(x), self.fixed_value(y)) {
            _ if x == y => self.clause([Var::ZERO.is_not(offset)]),
            (Some(value), _) => self.enforce(y.is_not(value - offset)),
            (_, Some(value)) => self.enforce(x.is_not(value + offset)),
            _ => match self.diagonal(x, y, offset, false) {
                Some(relation) => self.network.relations.add(x, y, relation, self.origins),
                None => self.post(ForbiddenDistance { x, y, forbidden: Bounds { min: offset, max: offset } }),
            },
        }
    }

    /// The relation `x − y = offset` or its negation, if both variables are small.
    fn diagonal(&mut self, x: Var, y: Var, offset: i64, is_equal: bool) -> Option<RelationId> {
        if [x, y].iter().any(|&var| self.likely_frame(var).span() > 64) {
            return None;
        }
        let (rows, columns) = (self.enumerate(x)?, self.enumerate(y)?);
        let shift = (i128::from(offset) - i128::from(rows.min) + i128::from(columns.min)).clamp(-64, 64) as i64;
        let matrix = || {
            Matrix::from_fn(rows.span() as usize, columns.span() as usize, |a, b| {
                (a as i64 - b as i64 == shift) == is_equal
            })
        };
        let entry = self.pairs.diagonals.entry((rows.span(), columns.span(), shift, is_equal));
        Some(*entry.or_insert_with(|| self.network.relations.intern(matrix())))
    }

    /// Posts a linear equality: arc consistent on two or three modest domains, bounds consistent otherwise.
    pub fn equality(&mut self, comparison: Comparison) -> Compiled {
        self.note_definition(&comparison);
        if self.linear_notes.is_some() && comparison.terms.len() <= 3 {
            for side in [&comparison, &comparison.mirrored()] {
                self.note_at_most(Fact::TRUE, values_of(&side.terms), side.bound);
            }
        }
        if let Some((x, y, offset)) = comparison.as_difference(self) {
            if let Some(relation) = self.diagonal(x, y, offset, true) {
                self.relation(x, y, relation);
            } else {
                self.equal_iff(Fact::TRUE, x, y, offset);
            }
            return Ok(());
        }
        let mut terms = comparison.terms.clone();
        let span = |term: &Scaled| self.likely_frame(term.var).span();
        if terms.len() <= 3 {
            terms.sort_by_key(span);
        }
        let value = |term: Scaled, value: i64| i128::from(term.coefficient) * i128::from(value);
        match terms[..] {
            [x, y] if span(&x).saturating_mul(span(&y)) <= MAX_TABULATED * 4 => {
                self.relation_where(x.var, y.var, |a, b| value(x, a) + value(y, b) == comparison.bound);
            }
            [x, y, z] if span(&z) <= MAX_CHANNELLED && span(&z) > 2 && span(&x) * span(&y) <= MAX_TABULATED / 4 => {
                let [first, second, third] = [x, y, z].map(|term| self.likely_frame(term.var));
                let mut cells = Vec::new();
                for (a, b) in (first.min..=first.max).flat_map(|a| (second.min..=second.max).map(move |b| (a, b))) {
                    let rest = comparison.bound - value(x, a) - value(y, b);
                    let c = rest / i128::from(z.coefficient);
                    if rest % i128::from(z.coefficient) == 0 && (third.min.into()..=third.max.into()).contains(&c) {
                        cells.extend([a, b, c as i64]);
                    }
                }
                let rows: Rows = self.rows(3, cells);
                self.table(&[x, y, z].map(|term| Coded::from(term.var)), rows, true)?;
            }
            _ => {
                if self.presolve {
                    self.sift_remainders(&comparison);
                }
                self.between_if(Fact::TRUE, comparison);
            }
        }
        Ok(())
    }

    /// Posts `holds ⇔ x − y = offset`, where `holds` is on neither.
    pub fn equal_iff(&mut self, holds: Fact, x: Var, y: Var, offset: i64) {
        if [x, y].iter().all(|&var| self.likely_frame(var).span() <= MAX_CHANNELLED) {
            self.enumerate(x);
            self.enumerate(y);
        }
        self.post(Equal { x, y, offset, holds });
    }

    /// Posts everything that has waited.
    pub fn post_pairs(&mut self) -> Compiled {
        let mut related = std::mem::take(&mut self.pairs.related);
        related.sort_by_key(|&(x, y, ..)| (x, y));
        for group in related.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (x, y, mut relation, origins) = group[0];
            self.origins = origins;
            if group.len() > 1 {
                let mut matrix = self.network.relations.matrix(relation).clone();
                group[1..].iter().for_each(|other| matrix.intersect(self.network.relations.matrix(other.2)));
                relation = self.network.relations.intern(matrix);
                self.origins = self.network.merge_origins(group.iter().map(|pair| pair.3));
            }
            self.post_recognised(x, y, relation);
        }
        let mut different = std::mem::take(&mut self.pairs.different);
        different.sort_by_key(|&(x, y, _)| (x, y));
        different.dedup_by_key(|&mut (x, y, _)| (x, y));
        self.post_disequalities(different)
    }

    fn post_recognised(&mut self, x: Var, y: Var, relation: RelationId) {
        let matrix = self.network.relations.matrix(relation);
        let (rows, columns) = (self.likely_frame(x), self.likely_frame(y));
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
            _ => self.network.relations.add(x, y, relation, self.origins),
        }
    }
}
