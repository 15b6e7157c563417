//! Tasks and boxes that may not overlap: pairs kept apart, and reasoning on whole sets of tasks or on the
//! shadows that boxes cast on each axis.

use impasse_formats::model::Op;

use super::Loader;
use crate::presolve::model::{Demand, Interval, Supported};
use crate::propagate::scheduling::{Boxes, Disjunctive, Role, TIME_LIMIT};
use crate::state::Var;

impl Loader<'_> {
    pub(super) fn load_no_overlap(&mut self, sides: &[Interval], dimensions: usize, zero_ignored: bool) -> Supported {
        let is_flat = |side: &Interval| zero_ignored && self.model.fixed_value(side.length) == Some(0);
        let boxes: Vec<&[Interval]> = sides.chunks(dimensions).filter(|sides| !sides.iter().any(is_flat)).collect();
        let (sides, fits) = (boxes.concat(), self.model.variables.fit_in_time(sides));
        let has_flags = !fits
            || boxes.len()
                <= if dimensions == 1 {
                    self.network.tuning.most_ordered_tasks
                } else {
                    self.network.tuning.most_separated_boxes
                };
        // The disjunctive propagator disregards a task whose length is not positive.
        let is_plain = |side: &Interval| self.model.bounds(side.length).min >= i64::from(!zero_ignored);
        let has_pairs = has_flags || dimensions > 1 || !sides.iter().all(is_plain);
        if has_flags {
            for (position, first) in boxes.iter().enumerate().take_while(|_| !self.watchdog.has_expired()) {
                boxes[position + 1..].iter().try_for_each(|second| self.separate_boxes(first, second, zero_ignored))?;
            }
        } else if has_pairs {
            let sides = sides.iter().map(|&side| self.task(side, Var::ZERO)).collect();
            self.post(Boxes::new(sides, dimensions, zero_ignored));
        }
        if fits && boxes.len() > 2 {
            if dimensions == 1 {
                self.post_disjunctive(&sides, if has_pairs { Role::Redundant } else { Role::Enforcing });
            } else {
                (0..dimensions).try_for_each(|axis| self.post_shadow(&boxes, axis))?;
            }
        }
        Ok(())
    }

    /// Posts that those of `intervals`, which fit in time, that have a positive length run one at a time.
    pub(super) fn post_disjunctive(&mut self, intervals: &[Interval], role: Role) {
        let tasks = intervals.iter().map(|&interval| self.task(interval, Var::ZERO)).collect();
        self.post(Disjunctive::new(tasks, role));
    }

    fn separate_boxes(&mut self, first: &[Interval], second: &[Interval], zero_ignored: bool) -> Supported {
        let may_vanish = |side: &&Interval| zero_ignored && self.model.domain(side.length).contains(0);
        let mut ways: Vec<_> = first.iter().chain(second).filter(may_vanish).map(|side| side.length.is(0)).collect();
        if let (&[first], &[second], []) = (first, second, &ways[..]) {
            return self.order_intervals(first, second);
        }
        if first.iter().zip(second).any(|(&a, &b)| self.are_apart(a, b)) {
            return Ok(());
        }
        for (&a, &b) in first.iter().zip(second) {
            ways.push(self.model.linear_fact(a.overrun(b), Op::Le, None)?);
            ways.push(self.model.linear_fact(b.overrun(a), Op::Le, None)?);
        }
        self.model.clause(ways);
        Ok(())
    }

    /// Posts that the boxes that meet any point of `axis` fit in the cross-section of the space.
    fn post_shadow(&mut self, boxes: &[&[Interval]], axis: usize) -> Supported {
        let is_solid = |sides: &&[Interval]| sides.iter().all(|side| self.model.bounds(side.length).min >= 0);
        let boxes: Vec<&[Interval]> = boxes.iter().copied().filter(is_solid).collect();
        let Some(dimensions) = boxes.first().map(|sides| sides.len()) else { return Ok(()) };
        let across = (0..dimensions).filter(|&other| other != axis);
        let width = |other: usize| {
            let tasks = boxes.iter().map(|sides| self.task(sides[other], Var::ZERO));
            let ends = tasks.map(|task| (self.view_bounds(task.start).min, self.view_bounds(task.end).max));
            let (min, max) = ends.fold((i64::MAX, i64::MIN), |all, one| (all.0.min(one.0), all.1.max(one.1)));
            (max - min).max(0)
        };
        let section = across.clone().map(width).fold(1, i64::saturating_mul);
        if section > TIME_LIMIT {
            return Ok(());
        }
        let mut demands = Vec::new();
        for sides in &boxes {
            let least =
                across.clone().map(|other| self.model.bounds(sides[other].length).min).fold(1, i64::saturating_mul);
            let height =
                if dimensions == 2 { sides[1 - axis].length } else { self.model.constant(least.min(section))? };
            demands.push(Demand { interval: sides[axis], height });
        }
        let limit = self.model.constant(section)?;
        if self.model.variables.suit_propagators(&demands, limit) {
            self.post_resource(demands, limit);
        }
        Ok(())
    }
}
