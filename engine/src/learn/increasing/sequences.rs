//! The steps of all increasing nogoods, back to back. They change only at the root.

use std::ops::Range;

use crate::learn::{Branch, Sign};
use crate::state::{Atom, Domains, Flat};

pub struct Sequences {
    /// The decision of each step, also where the branch holds its refutation: no step matters until its atom holds.
    pub atoms: Flat<Atom>,
    pub is_refuted: Flat<bool>,
    ends: Flat<u32>,
}

impl Sequences {
    pub fn new(root: &Domains) -> Self {
        let arena = root.arena();
        Self { atoms: Flat::new(arena), is_refuted: Flat::new(arena), ends: Flat::new(arena) }
    }

    pub fn count(&self) -> u32 {
        self.ends.len() as u32
    }

    #[inline]
    pub fn steps(&self, nogood: u32) -> Range<u32> {
        nogood.checked_sub(1).map_or(0, |previous| self.ends[previous as usize])..self.ends[nogood as usize]
    }

    #[inline]
    pub fn owner(&self, step: u32) -> u32 {
        self.ends.partition_point(|&end| end <= step) as u32
    }

    /// The decisions that imply the refutation at `step`.
    pub fn premises(&self, step: u32) -> impl Iterator<Item = Atom> {
        let before = self.steps(self.owner(step)).start as usize..step as usize;
        before.filter(|&step| !self.is_refuted[step]).map(|step| self.atoms[step])
    }

    /// Appends `branch`, unless the root leaves nothing of it.
    pub fn push(&mut self, branch: &Branch, root: &Domains) {
        let start = self.atoms.len();
        self.atoms.extend(branch.steps.iter().map(|&(atom, sign)| if sign == Sign::Negative { !atom } else { atom }));
        self.is_refuted.extend(branch.steps.iter().map(|step| step.1 == Sign::Negative));
        let end = self.move_simplified(start..self.atoms.len(), start, root);
        self.ends.extend((end > start).then_some(end as u32));
        self.truncate(end);
    }

    /// Drops the first `forgotten` nogoods, and from the others what the root has settled.
    pub fn simplify(&mut self, forgotten: u32, root: &Domains) {
        let (mut read, mut write, mut kept) = (0, 0, 0);
        for nogood in 0..self.ends.len() {
            let steps = read..self.ends[nogood] as usize;
            read = steps.end;
            let end = if nogood < forgotten as usize { write } else { self.move_simplified(steps, write, root) };
            if end > write {
                self.ends[kept] = end as u32;
                (write, kept) = (end, kept + 1);
            }
        }
        self.ends.truncate(kept);
        self.truncate(write);
    }

    /// Moves the `steps` that still matter down to `write`, and gives their end.
    fn move_simplified(&mut self, steps: Range<usize>, mut write: usize, root: &Domains) -> usize {
        let mut end = write;
        for step in steps {
            let (atom, is_refuted) = (self.atoms[step], self.is_refuted[step]);
            let (is_true, is_false) = (root.holds(root.unpack(atom)), root.holds(root.unpack(!atom)));
            if if is_refuted { !is_false } else { !is_true } {
                (self.atoms[write], self.is_refuted[write]) = (atom, is_refuted);
                write += 1;
                end = if is_refuted { write } else { end };
                // Either way the decisions so far cannot all hold, so no later step ever applies.
                if is_true || is_false {
                    break;
                }
            }
        }
        end
    }

    fn truncate(&mut self, length: usize) {
        self.atoms.truncate(length);
        self.is_refuted.truncate(length);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.atoms[..]) + size_of_val(&self.is_refuted[..]) + size_of_val(&self.ends[..])
    }
}
