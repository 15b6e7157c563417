//! A sum of columns in exact integers, which is what rows and cuts are made from.

/// `constant + Σ coefficient · column`.
#[derive(Clone, Debug, Default)]
pub struct Expression {
    pub terms: Vec<(u32, i128)>,
    pub constant: i128,
}

impl Expression {
    pub fn constant(constant: i128) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub fn column(column: u32) -> Self {
        Self { terms: vec![(column, 1)], constant: 0 }
    }

    /// `sign · (Σ terms + constant)`.
    pub fn of(terms: &[(u32, i64)], sign: i128, constant: i128) -> Self {
        let terms = terms.iter().map(|&(column, coefficient)| (column, sign * i128::from(coefficient)));
        Self { terms: terms.collect(), constant: sign * constant }
    }

    pub fn add(&mut self, factor: i128, other: &Expression) {
        self.terms.extend(other.terms.iter().map(|&(column, coefficient)| (column, factor * coefficient)));
        self.constant += factor * other.constant;
    }

    /// Adds `factor · (column − origin)`.
    pub fn add_distance(&mut self, factor: i128, column: u32, origin: i64) {
        self.terms.push((column, factor));
        self.constant -= factor * i128::from(origin);
    }

    /// Its value when the columns have those of `point`.
    pub fn at(&self, point: &[f64]) -> f64 {
        let terms = self.terms.iter().map(|&(column, coefficient)| float(coefficient) * point[column as usize]);
        terms.sum::<f64>() + float(self.constant)
    }

    /// Sorts the terms, merges those on one column and drops the zeros.
    pub fn tidy(&mut self) {
        self.terms.sort_unstable_by_key(|term| term.0);
        self.terms.dedup_by(|later, first| {
            first.1 += if later.0 == first.0 { later.1 } else { 0 };
            later.0 == first.0
        });
        self.terms.retain(|term| term.1 != 0);
    }
}

/// The conversion of 128 bits is a library call, and that of 64 one instruction.
#[inline(always)]
pub fn float(number: i128) -> f64 {
    #[cold]
    #[inline(never)]
    fn wide(number: i128) -> f64 {
        number as f64
    }
    i64::try_from(number).map_or_else(|_| wide(number), |narrow| narrow as f64)
}
