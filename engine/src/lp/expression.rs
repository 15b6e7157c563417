//! A sum of columns in exact integers, which is what rows and cuts are made from.

/// `constant + Σ coefficient · column`.
#[derive(Clone, Default)]
pub struct Expression {
    pub terms: Vec<(u32, i128)>,
    pub constant: i128,
}

impl Expression {
    pub fn of(terms: &[(u32, i64)], sign: i128, constant: i128) -> Self {
        let terms = terms.iter().map(|&(column, coefficient)| (column, sign * i128::from(coefficient)));
        Self { terms: terms.collect(), constant: sign * constant }
    }

    /// Its value when the columns have those of `point`.
    pub fn at(&self, point: &[f64]) -> f64 {
        let terms = self.terms.iter().map(|&(column, coefficient)| coefficient as f64 * point[column as usize]);
        terms.sum::<f64>() + self.constant as f64
    }

    /// Sorts the terms, merges those on one column and drops the zeros.
    pub fn tidy(&mut self) {
        self.terms.sort_unstable();
        self.terms.dedup_by(|later, first| {
            first.1 += if later.0 == first.0 { later.1 } else { 0 };
            later.0 == first.0
        });
        self.terms.retain(|term| term.1 != 0);
    }
}
