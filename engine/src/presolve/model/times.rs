//! The normal form of intervals, and whether times and heights are modest enough for the scheduling propagators, which
//! add them up in 64 bits.

use super::constraint::{Demand, Global, Interval};
use super::variables::Variables;
use crate::propagate::scheduling::TIME_LIMIT;
use crate::state::{Fact, Var};

impl Variables {
    /// Brings the intervals of `global` back to normal form, and drops the absent ones where places do not matter.
    pub(super) fn tidy_intervals(&self, global: &mut Global) {
        let stays = |interval: &mut Interval| {
            // The end of a task of known length is a view of its start, and its variable is free to go.
            interval.end.take_if(|_| self.fixed_value(interval.length).is_some());
            interval.presence = self.simplify(interval.presence);
            interval.presence != Fact::FALSE
        };
        match global {
            Global::NoOverlap { sides, setups, .. } => sides.retain_mut(|side| stays(side) || setups.is_some()),
            Global::Cumulative { demands, .. } => demands.retain_mut(|demand| stays(&mut demand.interval)),
            _ => {}
        }
    }

    /// Whether these variables can be added up.
    pub fn are_modest(&self, vars: impl IntoIterator<Item = Var>) -> bool {
        vars.into_iter().map(|var| i128::from(self.magnitude(var))).sum::<i128>() <= TIME_LIMIT.into()
    }

    /// Whether all of `intervals` can run back to back.
    pub fn fit_in_time(&self, intervals: &[Interval]) -> bool {
        let furthest = intervals.iter().map(|interval| interval.start).max_by_key(|&start| self.magnitude(start));
        let mut ends = intervals.iter().filter_map(|interval| interval.end);
        self.are_modest(intervals.iter().map(|interval| interval.length).chain(furthest))
            && ends.all(|end| self.are_modest([end]))
            && intervals.iter().all(|interval| interval.end.is_some() || self.fixed_value(interval.length).is_some())
    }

    pub fn suit_propagators(&self, demands: &[Demand], limit: Var) -> bool {
        let intervals: Vec<Interval> = demands.iter().map(|demand| demand.interval).collect();
        let heights = demands.iter().map(|demand| demand.height);
        heights.clone().all(|height| self.bounds(height).min >= 0)
            && self.are_modest(heights.chain([limit]))
            && self.fit_in_time(&intervals)
    }
}
