//! The domains of the presolved model's variables at one node, as a copy that symmetries can permute.

use crate::state::{Bounds, Cmp, Domains, Fact, Var, bits};

#[derive(Clone, Copy)]
pub struct VarShape {
    pub base: i64,
    /// The span of its first domain if that is at most 64, else 0.
    pub width: u32,
    /// Whether inequalities narrow it, so that a tighter subproblem has fewer of its values. The domains of the others
    /// are hashed, which keeps chains short.
    pub is_loose: bool,
}

impl VarShape {
    #[inline]
    pub fn is_narrow(self) -> bool {
        self.width > 0
    }
}

pub struct Snapshot {
    /// For a *narrow* variable, whose first domain spans at most 64, its values from its base on. For any other, 0.
    pub words: Vec<u64>,
    bases: Vec<i64>,
    /// The variable of the engine whose domain a wide one has.
    pub sources: Vec<Var>,
}

impl Snapshot {
    pub fn new(shapes: &[VarShape]) -> Self {
        let bases: Vec<i64> = shapes.iter().map(|var| var.base).collect();
        Self { words: vec![0; bases.len()], sources: vec![Var::ZERO; bases.len()], bases }
    }

    /// Copies `domains`. A variable that only bounds the cost is taken to be at its `ceiling`.
    pub fn take(&mut self, shapes: &[VarShape], domains: &Domains, ceiling: Option<(Var, i64)>) {
        for (index, shape) in shapes.iter().enumerate() {
            let var = Var(index as u32);
            self.words[index] = if shape.is_narrow() { domains.window(var, shape.base) } else { 0 };
            self.sources[index] = var;
        }
        if let Some((var, ceiling)) = ceiling {
            (self.words[var.index()], self.bases[var.index()]) = (1, ceiling);
        }
    }
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub snapshot: &'a Snapshot,
    pub domains: &'a Domains,
}

impl Node<'_> {
    #[inline]
    pub fn bounds(self, var: Var) -> Bounds {
        match self.snapshot.words[var.index()] {
            0 => self.domains.bounds(self.snapshot.sources[var.index()]),
            word => Bounds::of_word(self.snapshot.bases[var.index()], word),
        }
    }

    #[inline]
    pub fn is_fixed(self, var: Var) -> bool {
        match self.snapshot.words[var.index()] {
            0 => self.domains.is_fixed(self.snapshot.sources[var.index()]),
            word => word & (word - 1) == 0,
        }
    }

    #[inline]
    pub fn value(self, var: Var) -> Option<i64> {
        self.is_fixed(var).then(|| self.bounds(var).min)
    }

    /// Which of the 64 values from `first` on it has.
    #[inline]
    pub fn window(self, var: Var, first: i64) -> u64 {
        match self.snapshot.words[var.index()] {
            0 => self.domains.window(self.snapshot.sources[var.index()], first),
            word => bits::window(&[word], first.saturating_sub(self.snapshot.bases[var.index()])),
        }
    }

    #[inline]
    pub fn contains(self, var: Var, value: i64) -> bool {
        match self.snapshot.words[var.index()] {
            0 => self.domains.contains(self.snapshot.sources[var.index()], value),
            _ => self.window(var, value) & 1 != 0,
        }
    }

    #[inline]
    pub fn holds(self, Fact { var, cmp, value }: Fact) -> bool {
        match cmp {
            Cmp::Eq => self.value(var) == Some(value),
            Cmp::Ne => !self.contains(var, value),
            Cmp::Ge => self.bounds(var).min >= value,
            Cmp::Le => self.bounds(var).max <= value,
        }
    }
}
