//! Cutting planes from sets of 0/1 columns of which at most one can hold.
//!
//! Two literals conflict if assuming one at the root makes the other false. That covers `allDifferent`, tables and
//! clauses alike. A literal is tried only once a clique wants it.

use super::expression::Expression;
use super::program::Program;
use crate::load::Quantity;
use crate::propagate::{Engine, Halt};
use crate::state::{Fact, Mode, bits};

/// A cut must be violated by this much.
const VIOLATION: f64 = 0.02;

/// Literal `2c` says that column `c` is 1, and `2c + 1` that it is 0.
pub struct Cliques {
    /// For each literal that has been tried, a bit for each literal that it makes false.
    conflicts: Vec<Option<Box<[u64]>>>,
    /// The 0/1 columns of each variable.
    columns_of: Vec<Vec<u32>>,
}

fn says_one(literal: usize) -> bool {
    literal.is_multiple_of(2)
}

fn fact_of(literal: usize, program: &Program) -> Option<Fact> {
    match program.columns[literal / 2] {
        Quantity::Truth(fact) => Some(if says_one(literal) { fact } else { !fact }),
        Quantity::Value(_) => None,
    }
}

impl Cliques {
    pub fn new(program: &Program, var_count: usize) -> Self {
        let mut columns_of = vec![Vec::new(); var_count];
        for (index, column) in (0..).zip(&program.columns).filter(|(_, column)| matches!(column, Quantity::Truth(_))) {
            columns_of[column.var().index()].push(index);
        }
        Self { conflicts: vec![None; 2 * program.columns.len()], columns_of }
    }

    /// Adds to `program` the cliques that `point` violates, as far as they are found by `last_tick`.
    pub fn separate<M: Mode>(
        &mut self,
        point: &[f64],
        program: &mut Program,
        engine: &mut Engine<M>,
        last_tick: u64,
    ) -> Result<(), Halt> {
        let weight = |literal: usize| if says_one(literal) { point[literal / 2] } else { 1.0 - point[literal / 2] };
        let mut is_covered = vec![false; self.conflicts.len()];
        for seed in (0..self.conflicts.len()).filter(|&seed| weight(seed) > VIOLATION) {
            // That a name is not one of its many values says little.
            let is_telling = |fact: Fact| says_one(seed) || engine.size(fact.var) == 2;
            if is_covered[seed] || engine.ticks() > last_tick || !fact_of(seed, program).is_some_and(is_telling) {
                continue;
            }
            let (mut clique, mut total) = (vec![seed], weight(seed));
            let mut candidates = self.conflicts_of(seed, program, engine)?.to_vec();
            while let Some(next) = bits::all_ones(&candidates).max_by(|&a, &b| weight(a).total_cmp(&weight(b))) {
                if weight(next) < 1e-6 && total < 1.0 + VIOLATION {
                    break;
                }
                let conflicts = self.conflicts_of(next, program, engine)?;
                candidates.iter_mut().zip(conflicts).for_each(|(candidate, conflict)| *candidate &= conflict);
                let left = candidates.iter().map(|word| u64::from(word.count_ones())).sum::<u64>();
                engine.state_mut().ticks += 2 + left / 2 + candidates.len() as u64 / 8;
                clique.push(next);
                total += weight(next);
            }
            if total >= 1.0 + VIOLATION {
                clique.iter().for_each(|&literal| is_covered[literal] = true);
                let terms = clique.iter().map(|&literal| (literal as u32 / 2, 1 - 2 * (literal % 2) as i128)).collect();
                let negative = clique.iter().filter(|&&literal| !says_one(literal)).count();
                program.require_at_most_zero(Expression { terms, constant: negative as i128 - 1 });
            }
        }
        Ok(())
    }

    fn conflicts_of<M: Mode>(
        &mut self,
        literal: usize,
        program: &Program,
        engine: &mut Engine<M>,
    ) -> Result<&[u64], Halt> {
        if self.conflicts[literal].is_none() {
            let fact = fact_of(literal, program).expect("only a 0/1 column is in a conflict");
            let mut conflicts = vec![0; self.conflicts.len().div_ceil(64)];
            if engine.try_assuming(fact)? {
                let mut work = conflicts.len() as u64 / 8;
                let columns = engine.changed_above(0).flat_map(|var| &self.columns_of[var.index()]);
                for other in columns.flat_map(|&column| [2 * column as usize, 2 * column as usize + 1]) {
                    if other / 2 != literal / 2 && fact_of(other, program).is_some_and(|fact| engine.holds(!fact)) {
                        bits::insert(&mut conflicts, other);
                    }
                    work += 1;
                }
                engine.backtrack(0);
                engine.state_mut().ticks += work / 4;
            } else {
                engine.decide(!fact)?;
                engine.propagate()?;
            }
            self.conflicts[literal] = Some(conflicts.into());
        }
        Ok(self.conflicts[literal].as_deref().expect("it has been tried"))
    }
}
