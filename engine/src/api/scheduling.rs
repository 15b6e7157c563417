//! Setups, reservoirs and calendars, each spelt in the constraints from which presolve makes the most.

use std::ops::{Range, RangeInclusive};

use impasse_formats::model::Run;

use crate::{Expr, ModelBuilder, Var};

impl ModelBuilder {
    /// Of any two tasks `i` and `j` that are both present, one comes first. If that is `i`, then `j` starts at least
    /// `setups[i][j]` after it ends. A presence is a condition, and 1 for a task that always runs.
    ///
    /// ```
    /// use impasse::{Expr, ModelBuilder, Solver};
    ///
    /// let mut builder = ModelBuilder::new();
    /// let starts = builder.array("start", 3, 0..=100);
    /// builder.no_overlap_with_setups(&starts, [2, 2, 2], [1, 1, 1], [[0, 1, 9], [9, 0, 1], [9, 9, 0]]);
    /// builder.minimise(Expr::max(&starts));
    ///
    /// let best = Solver::new(&builder.build()?).solve()?.solution.unwrap();
    /// assert_eq!(best.objective(), Some(11));
    /// # Ok::<(), impasse::Error>(())
    /// ```
    pub fn no_overlap_with_setups(
        &mut self,
        starts: impl IntoIterator<Item = impl Into<Expr>>,
        lengths: impl IntoIterator<Item = impl Into<Expr>>,
        presences: impl IntoIterator<Item = impl Into<Expr>>,
        setups: impl IntoIterator<Item = impl AsRef<[i64]>>,
    ) {
        let (starts, lengths, presences) = (expressions(starts), expressions(lengths), expressions(presences));
        let setups: Vec<Vec<i64>> = setups.into_iter().map(|row| row.as_ref().to_vec()).collect();
        let mut sizes = [lengths.len(), presences.len(), setups.len()].into_iter().chain(setups.iter().map(Vec::len));
        if sizes.any(|size| size != starts.len()) {
            self.blame("lists of different lengths");
            return;
        }
        let precedes = |i: usize, j: usize| (starts[i].clone() + &lengths[i] + setups[i][j]).le(&starts[j]);
        let pairs = (0..starts.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
        let apart = |(i, j): (usize, usize)| {
            Expr::any([!presences[i].clone(), !presences[j].clone(), precedes(i, j), precedes(j, i)])
        };
        self.post(Expr::all(pairs.map(apart)));
    }

    /// A stock begins at `initial`, and each of `events` changes it by an amount at a time. Before the first, and after
    /// all those of each time, it is within `levels`.
    ///
    /// Messages count it as two constraints, one for each end of the range.
    pub fn reservoir(
        &mut self,
        events: impl IntoIterator<Item = (impl Into<Expr>, i64)>,
        initial: i64,
        levels: RangeInclusive<i64>,
    ) {
        let events: Vec<(Expr, i64)> = events.into_iter().map(|(time, change)| (time.into(), change)).collect();
        let ranges: Vec<Run> = events.iter().map(|event| self.range_of(&event.0)).collect();
        let (first, last) = (ranges.iter().map(|run| run.min).min(), ranges.iter().map(|run| run.max).max());
        let horizon = last.unwrap_or(0).saturating_sub(first.unwrap_or(0)).saturating_add(1);
        // A withdrawal takes up room from its time on, and a delivery until its time.
        for (sign, margin) in [
            (1, i128::from(initial) - i128::from(*levels.start())),
            (-1, i128::from(*levels.end()) - i128::from(initial)),
        ] {
            let is_delivery = |change: i64| change.signum() == sign;
            let deliveries = events.iter().filter(|event| is_delivery(event.1)).map(|event| i128::from(event.1).abs());
            let total: i128 = deliveries.sum();
            let volume: i128 = events.iter().map(|event| i128::from(event.1).abs()).sum();
            match i64::try_from(total + margin.min(volume)).ok().filter(|_| volume <= i64::MAX.into()) {
                _ if margin < 0 => self.post(0),
                None => _ = self.blame("changes that add up to more than 64 bits"),
                Some(capacity) => {
                    let start =
                        |(time, change): &(Expr, i64)| time.clone() - if is_delivery(*change) { horizon } else { 0 };
                    let (lengths, heights) = (events.iter().map(|_| horizon), events.iter().map(|event| event.1.abs()));
                    self.cumulative(events.iter().map(start), lengths, heights, capacity);
                }
            }
        }
    }

    /// A task meets none of `breaks`: it ends by the start of each, or starts at its end or later.
    pub fn avoid_breaks(
        &mut self,
        start: impl Into<Expr>,
        length: impl Into<Expr>,
        breaks: impl IntoIterator<Item = Range<i64>>,
    ) {
        let (start, length) = (start.into(), length.into());
        let avoids = |pause: Run| (start.clone() + &length).le(pause.min) | start.clone().gt(pause.max);
        self.post(Expr::all(merged(breaks).into_iter().map(avoids)));
    }

    /// The length of a task that needs `work` units of time, and pauses during `breaks`. It may not start in one.
    pub fn length_with_breaks(&mut self, start: Var, work: u32, breaks: impl IntoIterator<Item = Range<i64>>) -> Expr {
        let breaks = merged(breaks);
        self.post(Expr::all(breaks.iter().map(|pause| start.lt(pause.min) | start.gt(pause.max))));
        let delay = |(place, pause): (usize, &Run)| {
            // The earliest start that leaves some work for after this break.
            let mut earliest = pause.min.saturating_sub(i64::from(work) - 1);
            for earlier in breaks[..place].iter().rev() {
                if earlier.max < earliest {
                    break;
                }
                earliest = earliest.saturating_sub(duration(earlier));
            }
            (start.ge(earliest) & start.lt(pause.min)) * duration(pause)
        };
        Expr::sum(breaks.iter().enumerate().map(delay)) + i64::from(work)
    }
}

fn expressions(list: impl IntoIterator<Item = impl Into<Expr>>) -> Vec<Expr> {
    list.into_iter().map(Into::into).collect()
}

fn merged(breaks: impl IntoIterator<Item = Range<i64>>) -> Vec<Run> {
    let breaks = breaks.into_iter().filter(|pause| !pause.is_empty());
    let mut runs = breaks.map(|pause| Run { min: pause.start, max: pause.end - 1 }).collect();
    Run::normalise(&mut runs);
    runs
}

fn duration(pause: &Run) -> i64 {
    pause.max.saturating_sub(pause.min).saturating_add(1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Options, Solver};

    fn count(builder: ModelBuilder) -> usize {
        Solver::new(&builder.build().unwrap()).options(Options::new().threads(1)).count().unwrap().count as usize
    }

    /// Every list of `length` digits below `base`.
    fn tuples(length: u32, base: i64) -> impl Iterator<Item = Vec<i64>> {
        (0..base.pow(length)).map(move |code| (0..length).map(|place| code / base.pow(place) % base).collect())
    }

    #[test]
    fn a_reservoir_stays_within_its_levels() {
        for mut rng in (0..30).map(fastrand::Rng::with_seed) {
            let changes: Vec<i64> = (0..4).map(|_| rng.i64(-3..=3)).collect();
            let (initial, levels) = (rng.i64(0..=4), rng.i64(-1..=1)..=[3, 5, i64::MAX][rng.usize(..3)]);
            let mut builder = ModelBuilder::new();
            let times = builder.array("time", 4, 0..=2);
            builder.reservoir(times.iter().zip(changes.iter().copied()), initial, levels.clone());
            let level =
                |times: &[i64], now| initial + (0..4).filter(|&at| times[at] <= now).map(|at| changes[at]).sum::<i64>();
            let expected = tuples(4, 3).filter(|times| (-1..3).all(|now| levels.contains(&level(times, now))));
            assert_eq!(count(builder), expected.count(), "{changes:?} from {initial} in {levels:?}");
        }
    }

    #[test]
    fn setups_separate_the_tasks_that_are_present() {
        let setups = [[0, 1, 3], [2, 0, 0], [0, 1, 0]];
        let mut builder = ModelBuilder::new();
        let (starts, is_present) = (builder.array("start", 3, 0..=5), builder.var("is_present", 0..=1));
        builder.no_overlap_with_setups(&starts, [1, 2, 1], [Expr::from(1), is_present.into(), 1.into()], setups);
        let precedes = |starts: &[i64], i: usize, j: usize| starts[i] + [1, 2, 1][i] + setups[i][j] <= starts[j];
        let with = |pairs: &[(usize, usize)]| {
            tuples(3, 6).filter(|at| pairs.iter().all(|&(i, j)| precedes(at, i, j) || precedes(at, j, i))).count()
        };
        assert_eq!(count(builder), with(&[(0, 2)]) + with(&[(0, 1), (0, 2), (1, 2)]));
    }

    #[test]
    fn a_task_pauses_during_breaks_or_avoids_them() {
        let breaks = [3..5, 6..7, 4..5, 11..14, 9..9];
        let is_free = |time: &i64| !breaks.iter().any(|pause| pause.contains(time));
        for work in 1..7 {
            let mut builder = ModelBuilder::new();
            let (start, end) = (builder.var("start", 0..=15), builder.var("end", 0..=30));
            let length = builder.length_with_breaks(start, work, breaks.clone());
            builder.post((start + length).equals(end));
            let last_unit = |first: i64| (first..).filter(is_free).nth(work as usize - 1).unwrap();
            let timings = (0..=15).filter(is_free).map(|first| [first, last_unit(first) + 1]);
            builder.allow([start, end], timings);
            assert_eq!(count(builder), (0..=15).filter(is_free).count());

            let mut builder = ModelBuilder::new();
            let start = builder.var("start", 0..=15);
            builder.avoid_breaks(start, i64::from(work), breaks.clone());
            assert_eq!(count(builder), (0..=15).filter(|&first| last_unit(first) + 1 - first == work.into()).count());
        }
    }
}
