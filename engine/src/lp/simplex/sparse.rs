//! Sparse vectors, and the triangular solve whose cost follows the size of its result.

use super::lists::Lists;

/// An index that stands for none.
pub const NONE: u32 = u32::MAX;

/// A smaller magnitude is taken for rounding noise.
pub const TINY: f64 = 1e-14;

/// An index and the number there.
pub type Entry = (u32, f64);

/// A vector that can be read both by index and as a list of its nonzeros.
#[derive(Clone, Default)]
pub struct SparseVector {
    pub values: Vec<f64>,
    pub entries: Vec<Entry>,
}

impl SparseVector {
    /// Becomes `length` zeros.
    pub fn reset(&mut self, length: usize) {
        self.entries.drain(..).for_each(|(index, _)| self.values[index as usize] = 0.0);
        self.values.resize(length, 0.0);
    }

    /// Sets a place that is still zero.
    #[inline(always)]
    pub fn insert(&mut self, index: u32, value: f64) {
        self.values[index as usize] = value;
        self.entries.push((index, value));
    }
}

/// The right-hand side of a triangular system as it turns into the solution. It is all zeros between solves.
///
/// A bit marks each place that may be nonzero. Scanning the bits visits those in the order of elimination, which a
/// depth-first search would otherwise have to find.
#[derive(Clone, Default)]
pub struct Accumulator {
    values: Vec<f64>,
    marks: Vec<u64>,
    /// The result is expected to be so full that marks would not pay.
    pub is_dense: bool,
}

impl Accumulator {
    pub fn resize(&mut self, length: usize) {
        self.values.resize(length, 0.0);
        self.marks.resize(length.div_ceil(64), 0);
    }

    #[inline(always)]
    pub fn add(&mut self, index: u32, value: f64) {
        self.values[index as usize] += value;
        self.marks[index as usize / 64] |= 1 << (index % 64);
    }

    #[inline(always)]
    pub fn take(&mut self, index: u32) -> f64 {
        std::mem::take(&mut self.values[index as usize])
    }

    #[inline(always)]
    pub fn dot(&self, entries: &[Entry]) -> f64 {
        dot(entries, &self.values)
    }

    /// Goes through the places from `first` on, upwards if `ASCENDS`. Each is multiplied by its `inverse` pivot, and
    /// that multiple of its list is subtracted from the places still to come. It gives the work done.
    #[inline(always)]
    pub fn eliminate<const ASCENDS: bool>(
        &mut self,
        lists: &Lists<Entry>,
        first: usize,
        inverse: impl Fn(usize) -> f64,
    ) -> usize {
        let (values, marks, end) = (&mut self.values[..], &mut self.marks[..], lists.count());
        let settle = |values: &mut [f64], place: usize| {
            let value = values[place] * inverse(place);
            values[place] = if value.abs() > TINY { value } else { 0.0 };
            (value.abs() > TINY).then_some(value)
        };
        let mut work = 0;
        if self.is_dense {
            for step in first..end {
                let place = if ASCENDS { step } else { first + end - 1 - step };
                if values[place] != 0.0
                    && let Some(value) = settle(values, place)
                {
                    lists[place].iter().for_each(|&(other, factor)| values[other as usize] -= factor * value);
                    work += 6 + lists[place].len();
                }
            }
            return work + end - first;
        }
        let words = first / 64..end.div_ceil(64);
        for step in words.clone() {
            let (word, mut seen) = (if ASCENDS { step } else { words.start + words.end - 1 - step }, 0);
            while let pending @ 1.. = marks[word] & !seen {
                let bit = if ASCENDS { pending.trailing_zeros() } else { pending.ilog2() };
                let place = word * 64 + bit as usize;
                seen |= 1 << bit;
                if let Some(value) = settle(values, place) {
                    for &(other, factor) in &lists[place] {
                        values[other as usize] -= factor * value;
                        marks[other as usize / 64] |= 1 << (other % 64);
                    }
                    work += 8 + 2 * lists[place].len();
                }
            }
        }
        work + words.len()
    }

    /// Visits the nonzeros, and leaves zeros behind if `CLEARS`.
    #[inline(always)]
    pub fn for_each<const CLEARS: bool>(&mut self, mut visit: impl FnMut(u32, f64)) {
        let mut look = |place: usize, value: &mut f64| {
            if value.abs() > TINY {
                visit(place as u32, *value);
            }
            if CLEARS {
                *value = 0.0;
            }
        };
        if self.is_dense {
            self.values.iter_mut().enumerate().for_each(|(place, value)| look(place, value));
        } else {
            for (word, mut pending) in self.marks.iter().copied().enumerate() {
                while pending != 0 {
                    let place = word * 64 + pending.trailing_zeros() as usize;
                    look(place, &mut self.values[place]);
                    pending &= pending - 1;
                }
            }
        }
        if CLEARS {
            self.marks.fill(0);
        }
    }

    /// Forgets the mark of a place that is zero.
    #[inline(always)]
    pub fn unmark(&mut self, index: u32) {
        self.marks[index as usize / 64] &= !(1 << (index % 64));
    }
}

#[inline(always)]
pub fn dot(entries: &[Entry], values: &[f64]) -> f64 {
    entries.iter().map(|&(index, factor)| factor * values[index as usize]).sum()
}
