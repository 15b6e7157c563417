//! What assuming a 0/1 column at the root does to the others, and the implied-bound cuts that follow.
//!
//! Propagation finds it, so it covers every kind of constraint. A literal is tried only once a cut wants it.

use rustc_hash::FxHashMap;

use super::round::Round;
use crate::lp::expression::Expression;
use crate::lp::program::Program;
use crate::lp::quantity::{Quantity, is_fractional};
use crate::propagate::{Engine, Halt};
use crate::state::{Bounds, Logged, Var};

/// The implications that are kept in all.
const MAX_SIZE: usize = 2_000_000;

/// `2c` says that column `c` is 1, and `2c + 1` that it is 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal(u32);

impl Literal {
    pub fn new(column: u32, is_one: bool) -> Self {
        Self(2 * column + u32::from(!is_one))
    }

    pub fn column(self) -> u32 {
        self.0 / 2
    }

    pub fn is_one(self) -> bool {
        self.0.is_multiple_of(2)
    }

    pub fn at(self, point: &[f64]) -> f64 {
        if self.is_one() { point[self.column() as usize] } else { 1.0 - point[self.column() as usize] }
    }

    pub fn add_to(self, sum: &mut Expression, factor: i128) {
        sum.add_distance(if self.is_one() { factor } else { -factor }, self.column(), (!self.is_one()).into());
    }
}

#[derive(Default)]
pub struct Consequences {
    /// The literals that become false, in increasing order.
    pub conflicts: Vec<Literal>,
    /// The wider columns whose bounds move.
    bounds: Vec<(u32, Bounds)>,
}

pub struct Implications {
    known: FxHashMap<Literal, Consequences>,
    size: usize,
    /// Each column after its variable, in increasing order.
    columns: Vec<(Var, u32)>,
}

impl Implications {
    pub fn new(program: &Program) -> Self {
        let mut columns: Vec<_> = (0..).zip(&program.columns).filter_map(|(at, it)| Some((it.var()?, at))).collect();
        columns.sort_unstable();
        Self { known: FxHashMap::default(), size: 0, columns }
    }

    /// What follows from `literal`, if that is known or can be tried now. One that fails is refuted at the root.
    pub fn of(
        &mut self,
        literal: Literal,
        round: &mut Round,
        engine: &mut Engine<Logged>,
    ) -> Result<Option<&Consequences>, Halt> {
        let may_try = engine.level() == 0 && !round.is_spent() && self.size < MAX_SIZE;
        if let Quantity::Truth(fact) = round.program.columns[literal.column() as usize]
            && may_try
            && !self.known.contains_key(&literal)
        {
            let (fact, start) = (if literal.is_one() { fact } else { !fact }, engine.ticks());
            let mut consequences = Consequences::default();
            if engine.try_assuming(fact)? {
                consequences = self.read(literal, round, engine);
                engine.backtrack(0);
            } else {
                engine.decide(!fact)?;
                engine.propagate()?;
            }
            round.work_limit = round.work_limit.saturating_sub(5 * (engine.ticks() - start) as usize);
            self.size += 8 + consequences.conflicts.len() + consequences.bounds.len();
            self.known.insert(literal, consequences);
        }
        Ok(self.known.get(&literal))
    }

    fn read(&self, literal: Literal, round: &mut Round, engine: &Engine<Logged>) -> Consequences {
        let (mut consequences, mut changed) = (Consequences::default(), engine.changed_above(0).collect::<Vec<_>>());
        changed.sort_unstable();
        changed.dedup();
        for var in changed {
            let first = self.columns.partition_point(|entry| entry.0 < var);
            for &(_, column) in self.columns[first..].iter().take_while(|entry| entry.0 == var) {
                let bounds = round.program.columns[column as usize].bounds(engine);
                round.work += 6;
                if column == literal.column() || bounds == round.bounds(column) {
                    continue;
                } else if round.program.is_binary(column) {
                    consequences.conflicts.push(Literal::new(column, bounds.max == 0));
                } else {
                    consequences.bounds.push((column, bounds));
                }
            }
            round.work += 40;
        }
        consequences.conflicts.sort_unstable();
        consequences
    }

    /// Offers `x ≤ max − (max − implied) · literal` and its mirror image, for the fractional literals.
    pub fn separate(&mut self, round: &mut Round, engine: &mut Engine<Logged>) -> Result<(), Halt> {
        let (program, point) = (round.program, round.point);
        if program.root_bounds.iter().all(|bounds| bounds.span() <= 2) {
            return Ok(());
        }
        let fractional =
            (0..point.len() as u32).filter(|&it| is_fractional(point[it as usize]) && program.is_binary(it));
        for literal in fractional.flat_map(|column| [true, false].map(|is_one| Literal::new(column, is_one))) {
            let Some(consequences) = self.of(literal, round, engine)? else { continue };
            round.work += 10 + 8 * consequences.bounds.len();
            for &(column, implied) in &consequences.bounds {
                let root = round.bounds(column);
                for (sign, end, step) in [(1, root.max, root.max - implied.max), (-1, root.min, implied.min - root.min)]
                {
                    if sign as f64 * (point[column as usize] - end as f64) + step as f64 * literal.at(point) > 1e-3
                        && step > 0
                    {
                        let mut cut = Expression::default();
                        cut.add_distance(sign, column, end);
                        literal.add_to(&mut cut, step.into());
                        round.offer(cut);
                    }
                }
            }
        }
        Ok(())
    }
}
