//! The search for a good schedule of a project, by whichever method suits it.

use std::sync::Arc;

use super::lists::Genetic;
use super::project::Project;
use super::schedule::Schedule;
use super::shop::ShopSearch;
use crate::tuning::Tuning;

/// How much the priority rule is blurred for the schedules that tabu search starts from.
const START_NOISE: f64 = 0.3;

pub struct ScheduleSearch {
    genetic: Genetic,
    shop: Option<ShopSearch>,
    best: Schedule,
    rng: fastrand::Rng,
}

impl ScheduleSearch {
    /// It starts with one schedule, by list scheduling.
    pub fn new(project: &Arc<Project>, tuning: &Tuning, seed: u64) -> Self {
        let (mut genetic, mut rng) = (Genetic::new(project, tuning), fastrand::Rng::with_seed(seed));
        let best = genetic.construct(0.0, &mut rng);
        let mut shop = ShopSearch::new(project, tuning, &mut rng);
        shop.iter_mut().for_each(|shop| shop.start_from(&best));
        Self { genetic, shop, best, rng }
    }

    pub fn best(&self) -> &Schedule {
        &self.best
    }

    pub fn is_shop(&self) -> bool {
        self.shop.is_some()
    }

    /// Takes in the order and the modes of a solution that was found elsewhere, and says whether that gives a new best.
    pub fn adopt(&mut self, times: Vec<i64>, modes: Vec<u16>) -> bool {
        let schedule = self.genetic.decode(times, modes, &mut self.rng);
        let is_best = keep_better(&mut self.best, Some(&schedule));
        if is_best {
            self.shop.iter_mut().for_each(|shop| shop.start_from(&schedule));
            self.genetic.adopt(schedule);
        }
        is_best
    }

    /// Searches for at least `ticks`. It returns the ticks spent, and whether the best schedule has changed.
    pub fn run(&mut self, ticks: u64, tuning: &Tuning) -> (u64, bool) {
        let (mut spent, mut has_improved) = (0, false);
        // Tabu search is blind to deadlines, so it has only half of the time while they are missed.
        let uses_lists = self.best.score.violation > 0 && self.rng.bool();
        while spent < ticks {
            let found = match self.shop.as_mut().filter(|_| !uses_lists) {
                Some(shop) if shop.wants_start() => {
                    shop.start_from(&self.genetic.construct(START_NOISE * self.rng.f64(), &mut self.rng));
                    None
                }
                Some(shop) => shop.step(tuning, &mut self.rng),
                None => self.genetic.step(tuning, &mut self.rng),
            };
            has_improved |= keep_better(&mut self.best, found);
            spent += self.take_ticks();
        }
        (spent, has_improved)
    }

    /// The ticks that have not been counted yet.
    pub fn take_ticks(&mut self) -> u64 {
        self.genetic.take_ticks() + self.shop.as_mut().map_or(0, ShopSearch::take_ticks)
    }
}

fn keep_better(best: &mut Schedule, found: Option<&Schedule>) -> bool {
    found.filter(|found| found.score < best.score).map(|found| best.clone_from(found)).is_some()
}
