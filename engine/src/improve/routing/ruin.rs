//! Removing strings of stops from routes that pass near one another (SISR: Christiaens and Vanden Berghe, 2020).

use fastrand::Rng;

use super::geography::Geography;
use super::plan::{Place, Plan};
use crate::presolve::routing::Instance;
use crate::tuning::Tuning;

/// The chance that a split string spares no further stop.
const SPLIT_END_RATE: f64 = 0.1;

#[derive(Default)]
pub struct Ruin {
    /// The stops to put back: those removed, and some nearby that were left out.
    pub stops: Vec<usize>,
    routes: Vec<usize>,
}

impl Ruin {
    pub fn apply(
        &mut self,
        plan: &mut Plan,
        instance: &Instance,
        geography: &Geography,
        tuning: &Tuning,
        rng: &mut Rng,
    ) {
        self.stops.clear();
        self.routes.clear();
        let used = plan.routes.iter().filter(|route| route.end() > 1).count().max(1);
        let longest = (tuning.longest_ruined_string as f64).min(instance.stops().len() as f64 / used as f64);
        let most_strings = (4.0 * tuning.mean_ruined_stops as f64 / (1.0 + longest) - 1.0).max(1.0);
        let (seed, mut strings) = (rng.usize(instance.stops()), 1 + (rng.f64() * most_strings) as usize);
        let mut absentees = rng.usize(1..=tuning.mean_ruined_stops);
        for &stop in [seed].iter().chain(&geography.neighbours[seed]) {
            match plan.places[stop] {
                // With few routes, one must take several strings.
                Some(place) if used < 3 || !self.routes.contains(&place.route) => {
                    self.routes.push(place.route);
                    self.remove_string(place, longest, plan, geography, rng);
                    strings -= 1;
                }
                None if absentees > 0 && !self.stops.contains(&stop) => {
                    self.stops.push(stop);
                    absentees -= 1;
                }
                _ => {}
            }
            if strings == 0 {
                break;
            }
        }
        for index in 0..self.stops.len() {
            for &other in geography.tie_of[self.stops[index]].map_or(&[][..], |tie| &instance.ties[tie]) {
                if !self.stops.contains(&other) {
                    self.stops.push(other);
                    plan.remove(other, geography);
                }
            }
        }
        plan.ticks += 30 + 2 * self.stops.len() as u64;
        plan.close_gaps(instance, geography);
    }

    /// Removes a string around `place`. Half of them spare some stops in their middle.
    fn remove_string(&mut self, place: Place, longest: f64, plan: &mut Plan, geography: &Geography, rng: &mut Rng) {
        let count = plan.routes[place.route].stops().len();
        let length = (1 + (rng.f64() * longest.min(count as f64)) as usize).min(count);
        let mut spared = usize::from(length > 1 && length < count && rng.bool());
        while spared > 0 && length + spared < count && rng.f64() > SPLIT_END_RATE {
            spared += 1;
        }
        let span = length + spared;
        let first = rng.usize((place.position + 1).saturating_sub(span).max(1)..=place.position.min(count + 1 - span));
        let gap = first + if spared > 0 { rng.usize(1..length) } else { 0 };
        for position in (first..gap).chain(gap + spared..first + span) {
            let stop = plan.routes[place.route].nodes[position];
            if plan.places[stop].is_some() {
                self.stops.push(stop);
                plan.remove(stop, geography);
            }
        }
    }
}
