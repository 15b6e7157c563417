//! Statements about one variable: [`Fact`] to compute with, and its eight-byte form [`Atom`] to store.

use std::ops::Not;

use rustc_hash::FxHashMap;

/// No value of a variable is larger in magnitude, so that stepping past a bound never overflows.
pub const VALUE_LIMIT: i64 = 1 << 62;

/// A variable of the engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub u32);

impl Var {
    /// The variable of every problem that is fixed to 0.
    pub const ZERO: Var = Var(0);

    #[inline(always)]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub const fn is(self, value: i64) -> Fact {
        Fact { var: self, cmp: Cmp::Eq, value }
    }

    #[inline]
    pub const fn is_not(self, value: i64) -> Fact {
        Fact { var: self, cmp: Cmp::Ne, value }
    }

    #[inline]
    pub const fn at_least(self, value: i64) -> Fact {
        Fact { var: self, cmp: Cmp::Ge, value }
    }

    #[inline]
    pub const fn at_most(self, value: i64) -> Fact {
        Fact { var: self, cmp: Cmp::Le, value }
    }
}

/// How a fact compares its variable with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cmp {
    Eq,
    Ne,
    Ge,
    Le,
}

/// `var cmp value`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fact {
    pub var: Var,
    pub cmp: Cmp,
    pub value: i64,
}

impl Fact {
    pub const TRUE: Fact = Var::ZERO.is(0);
    pub const FALSE: Fact = Var::ZERO.is_not(0);

    /// Whether the fact holds when its variable takes `value`.
    #[inline]
    pub fn admits(self, value: i64) -> bool {
        match self.cmp {
            Cmp::Eq => value == self.value,
            Cmp::Ne => value != self.value,
            Cmp::Ge => value >= self.value,
            Cmp::Le => value <= self.value,
        }
    }
}

impl Not for Fact {
    type Output = Fact;

    #[inline]
    fn not(self) -> Fact {
        match self.cmp {
            Cmp::Eq => self.var.is_not(self.value),
            Cmp::Ne => self.var.is(self.value),
            Cmp::Ge => self.var.at_most(self.value - 1),
            Cmp::Le => self.var.at_least(self.value + 1),
        }
    }
}

/// A packed [`Fact`]. A value beyond 32 bits is an index into the side table of the state that packed it.
///
/// `x ≤ v` is stored as `x < v + 1`, which makes negation a flip of one bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    /// The variable, then the far flag, then two bits of comparison.
    key: u32,
    value: i32,
}

const FAR: u32 = 4;

impl Atom {
    /// The number of variables that an atom can name.
    pub const VAR_CAPACITY: usize = 1 << 29;

    /// [`Fact::TRUE`].
    pub const TRUE: Atom = Atom { key: 0, value: 0 };

    #[inline]
    pub fn var(self) -> Var {
        Var(self.key >> 3)
    }

    /// Whether it means the same in every thread.
    pub fn is_portable(self) -> bool {
        self.key & FAR == 0
    }
}

impl Not for Atom {
    type Output = Atom;

    #[inline]
    fn not(self) -> Atom {
        Atom { key: self.key ^ 1, value: self.value }
    }
}

/// The side table of the values that atoms cannot hold.
#[derive(Default)]
pub(super) struct FarValues {
    values: Vec<i64>,
    indices: FxHashMap<i64, i32>,
}

impl FarValues {
    #[inline]
    pub fn pack(&mut self, fact: Fact) -> Atom {
        let key = fact.var.0 << 3 | fact.cmp as u32;
        let value = fact.value + i64::from(fact.cmp == Cmp::Le);
        match i32::try_from(value) {
            Ok(value) => Atom { key, value },
            Err(_) => Atom { key: key | FAR, value: self.intern(value) },
        }
    }

    #[inline]
    pub fn unpack(&self, atom: Atom) -> Fact {
        let cmp = [Cmp::Eq, Cmp::Ne, Cmp::Ge, Cmp::Le][atom.key as usize & 3];
        let value = if atom.is_portable() { i64::from(atom.value) } else { self.values[atom.value as usize] };
        Fact { var: atom.var(), cmp, value: value - i64::from(cmp == Cmp::Le) }
    }

    #[cold]
    fn intern(&mut self, value: i64) -> i32 {
        *self.indices.entry(value).or_insert_with(|| {
            self.values.push(value);
            self.values.len() as i32 - 1
        })
    }
}
