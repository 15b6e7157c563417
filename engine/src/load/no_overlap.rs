//! Boxes that may not overlap, in two or more dimensions: pairs kept apart, and the shadows that they cast on each axis.

use impasse_formats::model::Op;

use super::Loader;
use crate::presolve::model::{Demand, Interval, Supported};
use crate::propagate::scheduling::{Boxes, TIME_LIMIT};
use crate::state::Var;

impl Loader<'_> {
    pub(super) fn load_boxes(&mut self, sides: &[Interval], dimensions: usize, zero_ignored: bool) -> Supported {
        let is_flat = |side: &Interval| zero_ignored && self.model.fixed_value(side.length) == Some(0);
        let boxes: Vec<&[Interval]> = sides.chunks(dimensions).filter(|sides| !sides.iter().any(is_flat)).collect();
        let fits = self.model.variables.fit_in_time(sides);
        if !fits || boxes.len() <= self.network.tuning.most_separated_boxes {
            for (position, first) in boxes.iter().enumerate().take_while(|_| !self.watchdog.has_expired()) {
                boxes[position + 1..].iter().try_for_each(|second| self.separate_boxes(first, second, zero_ignored))?;
            }
        } else {
            let sides = boxes.concat().into_iter().map(|side| self.task(side, Var::ZERO)).collect();
            self.post(Boxes::new(sides, dimensions, zero_ignored));
        }
        if fits && boxes.len() > 2 {
            (0..dimensions).try_for_each(|axis| self.post_shadow(&boxes, axis))?;
        }
        Ok(())
    }

    /// Posts that two boxes lie apart or that one does not count, with a variable for each way to lie apart.
    pub(super) fn separate_boxes(&mut self, first: &[Interval], second: &[Interval], zero_ignored: bool) -> Supported {
        if first.iter().zip(second).any(|(&a, &b)| self.are_apart(a, b, [0; 2])) {
            return Ok(());
        }
        let may_vanish = |side: &&Interval| zero_ignored && self.model.domain(side.length).contains(0);
        let mut ways: Vec<_> = first.iter().chain(second).filter(may_vanish).map(|side| side.length.is(0)).collect();
        for (&a, &b) in first.iter().zip(second) {
            ways.extend([!a.presence, !b.presence]);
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
