//! The predicates of the constraints on difference, order and position.

use super::{Predicates, Speller, TRUE, pairs};
use crate::Error;
use crate::model::{Builder, Condition, Op, Rank, Term};

pub(super) fn columns(cells: &[Term], width: usize) -> impl Iterator<Item = Vec<Term>> {
    (0..width.min(cells.len())).map(move |column| cells[column..].iter().step_by(width).copied().collect())
}

impl Predicates {
    /// Whether the rows of `cells` that are none of the rows of `except` are equal. Both have `width` columns.
    pub(crate) fn rows_agree(
        &mut self,
        (cells, except): (&[Term], &[Term]),
        width: usize,
        builder: &mut Builder,
    ) -> Result<Term, Error> {
        Speller { builder, predicates: self }.rows_agree(cells, width, except)
    }
}

impl Speller<'_> {
    /// Whether `list` equals `row`, in which the wildcard stands for anything.
    pub(super) fn matches(&mut self, list: &[Term], row: &[Term]) -> Term {
        let cells = list.iter().zip(row).filter(|(_, cell)| **cell != Term::ANY);
        self.all(cells, |speller, (&term, &cell)| speller.call(Op::Eq, [term, cell]))
    }

    /// For each of `rows`, whether it is a row of `except`.
    fn exemptions(&mut self, rows: &[&[Term]], except: &[Term]) -> Vec<Term> {
        self.each(rows, |speller, row| speller.any(except.chunks(row.len()), |speller, it| speller.matches(row, it)))
    }

    pub(super) fn rows_differ(&mut self, cells: &[Term], width: usize, except: &[Term]) -> Result<Term, Error> {
        let rows: Vec<&[Term]> = cells.chunks(width).collect();
        self.afford(&[rows.len(), cells.len() + rows.len() * except.len(), 3])?;
        let exempt = self.exemptions(&rows, except);
        Ok(self.all(pairs(rows.len()), |speller, (i, j)| {
            let differences =
                speller.each(rows[i].iter().zip(rows[j]), |speller, (&a, &b)| speller.call(Op::Ne, [a, b]));
            speller.or(differences.into_iter().chain([exempt[i]]))
        }))
    }

    pub(super) fn rows_agree(&mut self, cells: &[Term], width: usize, except: &[Term]) -> Result<Term, Error> {
        let rows: Vec<&[Term]> = cells.chunks(width).collect();
        if rows.len() < 2 {
            return Ok(TRUE);
        }
        if except.is_empty() {
            return Ok(self.all(columns(cells, width), |speller, column| speller.builder.call(Op::Eq, &column)));
        }
        self.afford(&[rows.len(), cells.len() + 2 * rows.len() * except.len(), 3])?;
        let exempt = self.exemptions(&rows, except);
        Ok(self.all(pairs(rows.len()), |speller, (i, j)| {
            let are_equal = speller.matches(rows[i], rows[j]);
            speller.or([exempt[i], exempt[j], are_equal])
        }))
    }

    /// `op(left, right)` in lexicographic order. Halving the lists keeps the term shallow.
    pub(super) fn lex(&mut self, left: &[Term], op: Op, right: &[Term]) -> Term {
        if let (&[left], &[right]) = (left, right) {
            return self.call(op, [left, right]);
        }
        let (half, strict) = (left.len() / 2, if matches!(op, Op::Lt | Op::Le) { Op::Lt } else { Op::Gt });
        let early = self.lex(&left[..half], strict, &right[..half]);
        let late = [self.matches(&left[..half], &right[..half]), self.lex(&left[half..], op, &right[half..])];
        let late = self.and(late);
        self.or([early, late])
    }

    pub(super) fn precedence(&mut self, list: &[Term], values: &[Term], covered: bool) -> Result<Term, Error> {
        self.afford(&[list.len(), values.len(), 20])?;
        // An absent value has its first place just past the end.
        let end = self.position(list.len(), 0);
        let first_places = self.each(values, |speller, &value| {
            let mut places = speller.each(list.iter().enumerate(), |speller, (i, &term)| {
                let (is_here, place) = (speller.call(Op::Eq, [term, value]), speller.position(i, 0));
                speller.call(Op::If, [is_here, place, end])
            });
            places.push(end);
            speller.builder.call(Op::Min, &places)
        });
        let order = self.all(first_places.windows(2), |speller, pair| speller.call(Op::Le, [pair[0], pair[1]]));
        let cover = self.all(values.last().filter(|_| covered), |speller, &last| speller.is_among(last, list));
        Ok(self.and([order, cover]))
    }

    /// Whether the position of a term that `beats` or `ties` all others meets `condition`.
    pub(super) fn extremum_at(
        &mut self,
        [beats, ties]: [Op; 2],
        list: &[Term],
        start: i32,
        rank: Rank,
        condition: Condition,
    ) -> Result<Term, Error> {
        self.afford(&[list.len(), list.len(), 5])?;
        Ok(self.any(0..list.len(), |speller, i| {
            let mut parts = speller.each((0..list.len()).filter(|&j| j != i), |speller, j| {
                speller.call(if outranks(j, i, rank) { beats } else { ties }, [list[i], list[j]])
            });
            let position = speller.position(i, start);
            parts.push(speller.meets(position, condition));
            speller.and(parts)
        }))
    }

    pub(super) fn element(&mut self, list: &[Term], start: i32, index: Term, rank: Rank, condition: Condition) -> Term {
        let chosen = self.any(list.iter().enumerate(), |speller, (i, &term)| {
            let parts = [speller.is_at(index, i, start), speller.meets(term, condition)];
            speller.and(parts)
        });
        let op = match rank {
            Rank::Any => return chosen,
            Rank::First => Op::Le,
            Rank::Last => Op::Ge,
        };
        let ranked = self.all(list.iter().enumerate(), |speller, (i, &term)| {
            let position = speller.position(i, start);
            let sides = [speller.meets(term, condition), speller.call(op, [index, position])];
            speller.call(Op::Imp, sides)
        });
        self.and([chosen, ranked])
    }

    /// Whether each term of `first` points at a term of `second` that points back. Each list has its start.
    pub(super) fn channel(&mut self, first: (&[Term], i32), second: (&[Term], i32)) -> Result<Term, Error> {
        self.afford(&[first.0.len(), second.0.len(), 13])?;
        Ok(self.all(first.0.iter().enumerate(), |speller, (i, &forth)| {
            speller.any(second.0.iter().enumerate(), |speller, (j, &back)| {
                let parts = [speller.is_at(forth, j, second.1), speller.is_at(back, i, first.1)];
                speller.and(parts)
            })
        }))
    }
}

/// Whether `rank` prefers the position `one` to `other` when both qualify.
fn outranks(one: usize, other: usize, rank: Rank) -> bool {
    match rank {
        Rank::Any => false,
        Rank::First => one < other,
        Rank::Last => one > other,
    }
}
