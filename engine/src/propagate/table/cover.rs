//! Explaining a table: a few facts that between them rule out every tuple that supported a value.
//!
//! Assignments go first, the earliest first, since one rules out most tuples. Each tuple that survives them gets its
//! earliest removal. Last, an assignment that the later facts have made needless is dropped, or weakened to a removal.

use super::tuples::{ANY, Column, Tuples};
use crate::propagate::Reason;
use crate::state::{Position, Var};

/// Up to this many tuples, their own removals are a better reason than assignments.
const FEW_TUPLES: u32 = 2;

/// Beyond this many facts, a reason is not worth minimising.
const MAX_MINIMISED: usize = 64;

/// That a column has, or lacks, a code.
#[derive(Clone, Copy)]
struct Killer {
    column: usize,
    code: u32,
    is_assignment: bool,
}

impl Killer {
    /// The tuples of a word that it does not rule out.
    #[inline]
    fn spares(self, tuples: &Tuples, (index, word): (usize, u64)) -> u64 {
        let having = tuples.having(self.column, self.code, index, word);
        if self.is_assignment { having | tuples.having(self.column, ANY, index, word) } else { word ^ having }
    }
}

/// Scratch space.
#[derive(Clone, Default)]
pub(super) struct Cover {
    /// The words of the tuples that are yet to be ruled out, with their indices.
    open: Vec<(usize, u64)>,
    /// The tuples that each assignment was the first to rule out, back to back.
    victims: Vec<(usize, u64)>,
    /// The assignments, each with its position and the start of its victims.
    assignments: Vec<(Position, Killer, usize)>,
    cited: Vec<Killer>,
}

impl Cover {
    /// Explains the removal of a value from a column, or else the loss of all tuples.
    pub fn explain(
        &mut self,
        tuples: &Tuples,
        vars: &[Var],
        at_root: &[u64],
        pruned: Option<(usize, i64)>,
        why: &mut Reason,
    ) {
        self.gather(tuples, at_root, pruned.map(|(column, value)| (column, (value - why.base(vars[column])) as u32)));
        let others = vars.iter().copied().enumerate().filter(|other| pruned.is_none_or(|pruned| pruned.0 != other.0));
        let words = self.open.len();
        self.assignments.clear();
        self.victims.clear();
        self.cited.clear();
        if self.open.len() > FEW_TUPLES as usize
            || self.open.iter().map(|open| open.1.count_ones()).sum::<u32>() > FEW_TUPLES
        {
            self.apply_assignments(tuples, others.clone(), why);
        }
        self.apply_removals(tuples, others, why);
        self.keep_needed_assignments(tuples);
        why.ticks += (at_root.len() / 16 + (words / 8 + vars.len()) * (1 + self.cited.len())) as u64;
        for &Killer { column, code, is_assignment } in &self.cited {
            let fact = vars[column].is(why.base(vars[column]) + i64::from(code));
            why.cite(if is_assignment { fact } else { !fact });
        }
    }

    fn gather(&mut self, tuples: &Tuples, at_root: &[u64], pruned: Option<(usize, u32)>) {
        self.open.clear();
        let single = |place: usize| (place / 64, at_root[place / 64] & 1 << (place % 64));
        match pruned.map(|(column, code)| (&tuples.columns()[column], code)) {
            None => self.open.extend(at_root.iter().copied().enumerate()),
            Some((Column::Dense(dense), code)) => {
                let words = dense.with(code as usize).iter().zip(dense.stars()).zip(at_root);
                self.open.extend(words.map(|((with, stars), live)| (with | stars) & live).enumerate());
            }
            Some((Column::Sparse(sparse), code)) => {
                let index = sparse.index();
                self.open.extend(index.with(code).iter().chain(index.with(ANY)).map(|&place| single(place as usize)));
            }
            Some((Column::Key, code)) => self.open.push(single(code as usize)),
        }
        self.open.retain(|open| open.1 != 0);
    }

    fn apply_assignments(&mut self, tuples: &Tuples, others: impl Iterator<Item = (usize, Var)>, why: &Reason) {
        for (column, var) in others {
            if let Some(value) = why.value(var) {
                let killer = Killer { column, code: (value - why.base(var)) as u32, is_assignment: true };
                self.assignments.push((why.position(var.is(value)), killer, 0));
            }
        }
        self.assignments.sort_unstable_by_key(|assignment| assignment.0);
        for (_, killer, first_victim) in &mut self.assignments {
            *first_victim = self.victims.len();
            self.open.retain_mut(|open| {
                let spared = killer.spares(tuples, *open);
                if spared != open.1 {
                    self.victims.push((open.0, open.1 ^ spared));
                }
                open.1 = spared;
                spared != 0
            });
        }
    }

    fn apply_removals(&mut self, tuples: &Tuples, others: impl Iterator<Item = (usize, Var)> + Clone, why: &Reason) {
        while let Some(last) = self.open.last_mut() {
            let place = last.0 * 64 + last.1.trailing_zeros() as usize;
            let removals = others.clone().filter_map(|(column, var)| {
                let code = Some(tuples.code(place, column)).filter(|&code| code != ANY)?;
                let fact = var.is_not(why.base(var) + i64::from(code));
                why.holds(fact).then(|| (why.position(fact), column, code))
            });
            let (_, column, code) = removals.min().expect("the tuple had lost a value");
            self.cited.push(Killer { column, code, is_assignment: false });
            if let Column::Dense(dense) = &tuples.columns()[column] {
                let ruled_out = dense.with(code as usize);
                self.open.retain_mut(|(index, word)| {
                    *word &= !ruled_out[*index];
                    *word != 0
                });
            } else {
                // Few tuples share a code here, and citing it again costs less than looking for them.
                last.1 &= last.1 - 1;
                self.open.pop_if(|last| last.1 == 0);
            }
        }
    }

    fn keep_needed_assignments(&mut self, tuples: &Tuples) {
        for &(_, assignment, first_victim) in self.assignments.iter().rev() {
            let later = &self.cited[..self.cited.len().min(MAX_MINIMISED)];
            let mut needed: Option<Killer> = None;
            for &(index, word) in &self.victims[first_victim..] {
                let left = later.iter().fold(word, |left, killer| killer.spares(tuples, (index, left)));
                if left == 0 {
                    continue;
                }
                let code = tuples.code(index * 64 + left.trailing_zeros() as usize, assignment.column);
                let removal = *needed.get_or_insert(Killer { code, is_assignment: false, ..assignment });
                if removal.spares(tuples, (index, left)) != 0 {
                    needed = Some(assignment);
                    break;
                }
            }
            self.cited.extend(needed);
            self.victims.truncate(first_victim);
        }
    }
}
