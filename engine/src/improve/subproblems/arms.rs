//! Choosing a kind of neighbourhood and a search for it, by what each has lately gained per tick, and adapting sizes.

use super::selection::{Kind, Release};
use crate::Search;
use crate::improve::bandit::roulette;
use crate::tuning::Tuning;

/// What the record of an arm keeps at each of its own steps.
const MEMORY: f64 = 0.9;
/// The gain that every arm is credited with, in typical improvements, so that none is given up.
const PRIOR_GAIN: f64 = 0.25;

/// Gains in typical improvements, and work in first budgets.
#[derive(Clone, Copy, Default)]
struct Record {
    gain: f64,
    work: f64,
}

impl Record {
    fn add(&mut self, gain: f64, work: f64) {
        *self = Self { gain: MEMORY * self.gain + gain, work: MEMORY * self.work + work };
    }

    fn rate(self) -> f64 {
        (self.gain + PRIOR_GAIN) / (self.work + 1.0)
    }
}

/// The part of a pool that is released. It takes long strides at first.
#[derive(Clone, Copy)]
struct Size {
    freedom: f64,
    steps: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Arm {
    pub kind: Kind,
    pub search: Search,
    pub freedom: f64,
    positions: (usize, usize),
}

pub struct Arms {
    /// Each with a size for each search.
    kinds: Vec<(Kind, Record, [Size; 2])>,
    /// Each with a factor on its rate.
    searches: Vec<(Search, Record, f64)>,
    typical_gain: Option<f64>,
}

impl Arms {
    pub fn new(kinds: Vec<Kind>, relaxes: bool, tuning: &Tuning) -> Self {
        let size = Size { freedom: tuning.first_freedom.max(tuning.min_freedom), steps: 0 };
        let searches =
            [(Search::Cdcl, 1.0)].into_iter().chain(relaxes.then_some((Search::Lp, tuning.relaxed_subproblem_odds)));
        Self {
            kinds: kinds.into_iter().map(|kind| (kind, Record::default(), [size; 2])).collect(),
            searches: searches.map(|(search, odds)| (search, Record::default(), odds)).collect(),
            typical_gain: None,
        }
    }

    /// One whose way of releasing `is_possible`, if there is any.
    pub fn draw(&self, is_possible: impl Fn(Release) -> bool, rng: &mut fastrand::Rng) -> Option<Arm> {
        let weights = self.kinds.iter().map(|entry| if is_possible(entry.0.release) { entry.1.rate() } else { 0.0 });
        let positions =
            (roulette(weights, rng), roulette(self.searches.iter().map(|entry| entry.1.rate() * entry.2), rng));
        let (kind, _, sizes) = self.kinds.get(positions.0).filter(|entry| is_possible(entry.0.release))?;
        Some(Arm { kind: *kind, search: self.searches[positions.1].0, freedom: sizes[positions.1].freedom, positions })
    }

    /// Notes that a step lowered the cost by `gain` in `ticks`.
    pub fn credit(&mut self, arm: Arm, gain: u64, ticks: u64, tuning: &Tuning) {
        const MAX_GAIN: f64 = 3.0;
        let mut relative = 0.0;
        if gain > 0 {
            let typical = self.typical_gain.get_or_insert(gain as f64);
            relative = (gain as f64 / *typical).sqrt().min(MAX_GAIN);
            *typical *= relative.sqrt();
        }
        let work = ticks as f64 / (tuning.subproblem_ticks + 1) as f64;
        self.kinds[arm.positions.0].1.add(relative, work);
        self.searches[arm.positions.1].1.add(relative, work);
    }

    /// Grows an arm whose search finished, and shrinks one whose search did not.
    pub fn resize(&mut self, arm: Arm, has_finished: bool, tuning: &Tuning) {
        let Size { freedom, steps } = &mut self.kinds[arm.positions.0].2[arm.positions.1];
        *steps += 1;
        let factor = (1.0 + 1.0 / f64::from(*steps).sqrt()).max(tuning.freedom_step);
        let odds = *freedom / (1.0 - *freedom).max(0.01) * if has_finished { factor } else { 1.0 / factor };
        *freedom = (odds / (1.0 + odds)).clamp(tuning.min_freedom, tuning.max_freedom);
    }
}
