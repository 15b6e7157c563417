//! A sequential counter over the members of a core, built one column at a time from spare flags.
//!
//! Its clauses only ever force flags up, so they rule out no solution.

use std::ops::Range;

use crate::propagate::Halt;
use crate::search::searcher::Searcher;
use crate::state::{Fact, Var};

pub struct Counter {
    inputs: Vec<Fact>,
    /// `column[i]` is forced once `height` of the first `i + 1` inputs hold.
    column: Vec<Fact>,
    height: usize,
}

impl Counter {
    pub fn new(inputs: Vec<Fact>) -> Self {
        Self { column: vec![Fact::TRUE; inputs.len()], inputs, height: 0 }
    }

    /// Counts one higher, and gives the fact that is forced once that many inputs hold. It gives `None` if there are
    /// not that many, or too few spare flags.
    pub fn raise(&mut self, spare_flags: &mut Range<u32>, searcher: &mut dyn Searcher) -> Result<Option<Fact>, Halt> {
        let Self { inputs, column, height } = self;
        if *height == inputs.len() || spare_flags.len() < inputs.len() - *height {
            return Ok(None);
        }
        let mut next = vec![Fact::FALSE; inputs.len()];
        for (index, flag) in (*height..inputs.len()).zip(spare_flags) {
            next[index] = Var(flag).at_least(1);
            let (one_fewer, as_many) =
                index.checked_sub(1).map_or((Fact::TRUE, Fact::FALSE), |before| (column[before], next[before]));
            searcher.add_clause(&[!as_many, next[index]])?;
            searcher.add_clause(&[!one_fewer, !inputs[index], next[index]])?;
        }
        (*column, *height) = (next, *height + 1);
        Ok(column.last().copied())
    }
}
