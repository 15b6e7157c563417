//! The predicates of the scheduling and packing constraints.

use super::{FALSE, Speller, pairs};
use crate::Error;
use crate::model::{Bounds, Condition, Op, Term};

impl Speller<'_> {
    fn ends(&mut self, origins: &[Term], lengths: &[Term]) -> Vec<Term> {
        self.each(origins.iter().zip(lengths), |speller, (&origin, &length)| speller.call(Op::Add, [origin, length]))
    }

    fn least(&self, term: Term) -> i128 {
        let model = self.builder.model();
        Bounds::of(model, term, &|var| Bounds::of_domain(model, var)).min
    }

    pub(super) fn no_overlap(
        &mut self,
        origins: &[Term],
        lengths: &[Term],
        dimensions: usize,
        zero_ignored: bool,
    ) -> Result<Term, Error> {
        let boxes = origins.len() / dimensions;
        self.afford(&[boxes, origins.len(), 8])?;
        let ends = self.ends(origins, lengths);
        let ignored = self.each(lengths.chunks(dimensions), |speller, sides| {
            let doubtful: Vec<&Term> = sides.iter().filter(|&&side| zero_ignored && speller.least(side) <= 0).collect();
            speller.any(doubtful, |speller, &side| speller.call(Op::Eq, [side, FALSE]))
        });
        Ok(self.all(pairs(boxes), |speller, (a, b)| {
            let ways = (0..dimensions).flat_map(|axis| [(a, b, axis), (b, a, axis)]);
            let apart = speller.each(ways, |speller, (before, after, axis)| {
                speller.call(Op::Le, [ends[before * dimensions + axis], origins[after * dimensions + axis]])
            });
            speller.or(apart.into_iter().chain([ignored[a], ignored[b]]))
        }))
    }

    pub(super) fn cumulative(
        &mut self,
        [origins, lengths, stated_ends, heights]: [&[Term]; 4],
        condition: Condition,
    ) -> Result<Term, Error> {
        self.afford(&[origins.len(), origins.len(), 40])?;
        let ends = self.ends(origins, lengths);
        // The load changes only where a task starts or ends, and only a start can take it over an upper limit.
        let is_limit = matches!(condition.op, Op::Le | Op::Lt) && heights.iter().all(|&height| self.least(height) >= 0);
        let times = origins.iter().chain(ends.iter().filter(|_| !is_limit));
        let loads = self.all(times, |speller, &time| {
            let running = speller.each(origins.iter().zip(&ends), |speller, (&origin, &end)| {
                let parts = [speller.call(Op::Le, [origin, time]), speller.call(Op::Lt, [time, end])];
                speller.and(parts)
            });
            let load = speller
                .sum(heights.iter().zip(&running), |speller, (&height, &runs)| speller.call(Op::Mul, [height, runs]));
            let sides = [speller.or(running), speller.meets(load, condition)];
            speller.call(Op::Imp, sides)
        });
        let stated = self.matches(stated_ends, &ends);
        Ok(self.and([stated, loads]))
    }

    /// The total size of the items that `list` puts in `bin`.
    pub(super) fn load(&mut self, list: &[Term], sizes: &[Term], bin: Term) -> Term {
        self.sum(list.iter().zip(sizes), |speller, (&item, &size)| {
            let is_inside = speller.call(Op::Eq, [item, bin]);
            speller.call(Op::Mul, [size, is_inside])
        })
    }

    pub(super) fn bin_loads(
        &mut self,
        list: &[Term],
        sizes: &[Term],
        start: i32,
        loads: &[Term],
        op: Op,
    ) -> Result<Term, Error> {
        self.afford(&[list.len(), loads.len(), 9])?;
        let placed = self.all(list, |speller, &item| speller.is_position(item, start, loads.len()));
        let loaded = self.all(loads.iter().enumerate(), |speller, (bin, &limit)| {
            let bin = speller.position(bin, start);
            let load = speller.load(list, sizes, bin);
            speller.call(op, [load, limit])
        });
        Ok(self.and([placed, loaded]))
    }
}
