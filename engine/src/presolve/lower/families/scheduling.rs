//! `noOverlap` and `cumulative`. A load with more than an upper limit, or with negative heights, is decomposed.
//!
//! The user's model has no optional task as such. It has one whose length is a Boolean times an amount.

use impasse_formats::model::{Condition, Op, Run, Term, View};

use crate::presolve::lower::Lowering;
use crate::presolve::model::{Demand, Global, Interval, Linear, Supported};
use crate::state::{Bounds, Fact, Var};

impl Lowering<'_> {
    pub(super) fn post_no_overlap(
        &mut self,
        origins: &[Term],
        lengths: &[Term],
        dimensions: usize,
        zero_ignored: bool,
    ) -> Supported {
        let sides = self.intervals(origins, lengths, &[], dimensions == 1 && zero_ignored)?;
        self.working.global(Global::NoOverlap { sides, dimensions, zero_ignored, setups: None, is_implied: false });
        Ok(())
    }

    pub(super) fn post_cumulative(
        &mut self,
        [origins, lengths, ends, heights]: [&[Term]; 4],
        condition: Condition,
    ) -> Supported {
        let (intervals, heights) = (self.intervals(origins, lengths, ends, ends.is_empty())?, self.vars(heights)?);
        self.require_defined(condition.operand)?;
        let demands = intervals.into_iter().zip(heights).map(|(interval, height)| Demand { interval, height });
        let demands: Vec<Demand> =
            demands.filter(|demand| self.working.bounds(demand.interval.length).max > 0).collect();
        if let Some(ceiling) = self.ceiling_of(condition)? {
            let limit = self.working.var_of(ceiling)?;
            if self.working.variables.suit_propagators(&demands, limit) {
                self.working.global(Global::Cumulative { demands: demands.clone(), limit });
                if matches!(condition.op, Op::Le | Op::Lt) {
                    return Ok(());
                }
            }
        }
        self.decompose_cumulative(&demands, condition)
    }

    /// The intervals of `origins` and `lengths`, which end at `ends` unless that is empty.
    fn intervals(
        &mut self,
        origins: &[Term],
        lengths: &[Term],
        ends: &[Term],
        may_be_absent: bool,
    ) -> Supported<Vec<Interval>> {
        let (starts, ends) = (self.vars(origins)?, self.vars(ends)?);
        let mut intervals = Vec::new();
        for (position, (start, &length)) in starts.into_iter().zip(lengths).enumerate() {
            let (presence, length) = match self.factors(length).filter(|_| may_be_absent) {
                Some([presence, amount]) => (self.var(presence)?.at_least(1), self.var(amount)?),
                None => (Fact::TRUE, self.var(length)?),
            };
            let mut interval = Interval { start, length, end: None, presence: self.working.simplify(presence) };
            let given_end = ends.get(position).copied();
            if let Some(end) = given_end {
                self.working.linear(interval.end().minus(end), Op::Eq)?;
            }
            if self.working.fixed_value(length).is_none() && self.working.variables.are_modest([start, length]) {
                interval.end = Some(given_end.map_or_else(|| self.working.var_of(interval.end()), Ok)?);
            }
            intervals.push(interval);
        }
        Ok(intervals)
    }

    /// A Boolean and an amount that is not negative, if `length` is their product.
    fn factors(&self, length: Term) -> Option<[Term; 2]> {
        let View::Call(Op::Mul, &[first, second]) = self.model.view(length) else { return None };
        [[first, second], [second, first]].into_iter().find(|&[presence, amount]| {
            let Run { min, max } = self.model.declared_range(presence);
            min >= 0 && max <= 1 && self.model.declared_range(amount).min >= 0
        })
    }

    /// Posts the condition at each time when a task starts or ends, since only then does the load change.
    fn decompose_cumulative(&mut self, demands: &[Demand], condition: Condition) -> Supported {
        let only_rises_matter = matches!(condition.op, Op::Le | Op::Lt)
            && demands.iter().all(|demand| self.working.bounds(demand.height).min >= 0);
        for demand in demands.iter().take_while(|_| !self.watchdog.has_expired()) {
            let times = [Some(demand.interval.start.into()), (!only_rises_matter).then(|| demand.interval.end())];
            for time in times.into_iter().flatten() {
                let (mut load, mut running) = (Linear::default(), Vec::new());
                for &Demand { interval, height } in demands {
                    let has_started =
                        self.working.linear_fact(Linear::from(interval.start).minus(time.clone()), Op::Le, None)?;
                    let has_not_ended = self.working.linear_fact(interval.end().minus(time.clone()), Op::Gt, None)?;
                    let runs = self.working.all_of([interval.presence, has_started, has_not_ended], None);
                    load = load.plus(1, self.height_if(runs, height)?);
                    running.push(runs);
                }
                let is_busy = self.working.any_of(running, None);
                self.condition_if(is_busy, load, condition)?;
            }
        }
        Ok(())
    }

    /// `height` if `runs` holds, and 0 if not.
    fn height_if(&mut self, runs: Fact, height: Var) -> Supported<Linear> {
        let Bounds { min, max } = self.working.bounds(height);
        if min == max || runs == Fact::FALSE {
            return Ok(Linear::default().plus(min, self.working.indicator(runs)));
        }
        let share = self.working.new_var(min.min(0), max.max(0))?;
        self.working.clause([runs, share.is(0)]);
        self.working.linear_if(runs, Linear::from(share).minus(height), Op::Le)?;
        self.working.linear_if(runs, Linear::from(share).minus(height), Op::Ge)?;
        Ok(share.into())
    }
}
