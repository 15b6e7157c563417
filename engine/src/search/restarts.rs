//! The cutoffs of a restart policy. They grow without bound, or search would not be complete.

use impasse_formats::model::{RestartPolicy, RestartSequence};

use crate::Restarts;

/// The part of its first cutoff that a "constant" sequence gains at each restart.
const DRIFT: f64 = 1.0 / 1024.0;

#[derive(Clone, Copy, Debug)]
pub enum Cutoffs {
    Never,
    /// `count` and `term` are Knuth's pair for the Luby sequence.
    Luby {
        unit: u64,
        count: u64,
        term: u64,
    },
    Geometric {
        first: f64,
        factor: f64,
        growth: f64,
    },
    Arithmetic {
        next: f64,
        step: f64,
    },
}

impl Cutoffs {
    pub fn new(policy: Restarts) -> Self {
        match policy {
            Restarts::None => Self::Never,
            Restarts::Luby(unit) => Self::Luby { unit, count: 1, term: 1 },
            Restarts::Geometric(first, factor) => Self::Geometric { first: first as f64, factor, growth: 1.0 },
        }
    }

    /// Those of a `restart_*` annotation.
    pub fn annotated(RestartPolicy { sequence, scale, base }: RestartPolicy) -> Self {
        let arithmetic = |step: f64| Self::Arithmetic { next: scale as f64, step: step * scale as f64 };
        match sequence {
            RestartSequence::Never => Self::Never,
            RestartSequence::Luby => Self::new(Restarts::Luby(scale)),
            RestartSequence::Linear => arithmetic(1.0),
            RestartSequence::Geometric if base > 1.0 => Self::new(Restarts::Geometric(scale, base)),
            RestartSequence::Geometric | RestartSequence::Constant => arithmetic(DRIFT),
        }
    }

    /// The number of conflicts that the next run may take.
    pub fn advance(&mut self) -> u64 {
        match self {
            Self::Never => u64::MAX,
            Self::Luby { unit, count, term } => {
                let cutoff = unit.saturating_mul(*term);
                (*count, *term) =
                    if *count & count.wrapping_neg() == *term { (*count + 1, 1) } else { (*count, 2 * *term) };
                cutoff
            }
            Self::Geometric { first, factor, growth } => (*first * std::mem::replace(growth, *growth * *factor)) as u64,
            Self::Arithmetic { next, step } => std::mem::replace(next, *next + *step) as u64,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn first(count: usize, mut cutoffs: Cutoffs) -> Vec<u64> {
        (0..count).map(|_| cutoffs.advance()).collect()
    }

    #[test]
    fn cutoffs_follow_their_sequences() {
        let luby = [10, 10, 20, 10, 10, 20, 40, 10, 10, 20, 10, 10, 20, 40, 80];
        assert_eq!(first(15, Cutoffs::new(Restarts::Luby(10))), luby);
        assert_eq!(first(4, Cutoffs::new(Restarts::Geometric(50, 1.5))), [50, 75, 112, 168]);
    }

    #[test]
    fn annotated_cutoffs_all_grow() {
        let of = |sequence, base| Cutoffs::annotated(RestartPolicy { sequence, scale: 4, base });
        assert_eq!(first(3, of(RestartSequence::Linear, 1.0)), [4, 8, 12]);
        assert_eq!(first(3, of(RestartSequence::Geometric, 2.0)), [4, 8, 16]);
        assert_eq!(first(3, of(RestartSequence::Luby, 1.0)), [4, 4, 8]);
        for sequence in [RestartSequence::Constant, RestartSequence::Geometric] {
            let cutoffs = first(1025, of(sequence, 1.0));
            assert_eq!([cutoffs[0], cutoffs[100], cutoffs[1024]], [4, 4, 8]);
        }
    }
}
