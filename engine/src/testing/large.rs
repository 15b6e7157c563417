//! Each family of constraints beyond the sizes at which its representation changes, around a planted solution.

use impasse_formats::model::{Condition, Constraint, Op, Rank, Term};

use super::planted::{Planted, check_planted};

/// `count` values around 0, so close that they fit a few words, or the most words, or no set at all.
fn pool(sample: &mut Planted, count: usize) -> Vec<i64> {
    let step = sample.pick(&[1, 1, 3, 7, 1 << 40]);
    (0..count as i64).map(|rank| (rank - 20) * step).collect()
}

/// A variable for each of `values`, with a few others from `pool`.
fn scattered(sample: &mut Planted, values: &[i64], pool: &[i64]) -> Vec<Term> {
    values.iter().map(|&value| sample.among(value, pool, 4)).collect()
}

fn draw(sample: &mut Planted, count: usize, pool: &[i64]) -> Vec<i64> {
    (0..count).map(|_| sample.pick(pool)).collect()
}

/// Mostly constants, and sometimes variables that may be one less or one more.
fn sizes(sample: &mut Planted, values: &[i64]) -> Vec<Term> {
    values
        .iter()
        .map(|&value| if sample.rng.u8(..6) == 0 { sample.near(value, 1) } else { sample.int(value) })
        .collect()
}

#[test]
fn all_different() {
    check_planted(12, |sample| {
        let count = sample.pick(&[66, 130]);
        let spare = sample.rng.usize(..3);
        let pool = pool(sample, count + spare);
        let mut values = pool.clone();
        sample.rng.shuffle(&mut values);
        let mut list = match sample.rng.bool() {
            true => scattered(sample, &values[..count], &pool),
            false => values[..count].iter().map(|&value| sample.near(value, 3)).collect(),
        };
        if sample.rng.bool() {
            list.push(sample.among(5000, &pool, 4));
        }
        let exceptions = sample.pick(&[0, 0, 1]);
        let except = sample.constants(&pool[..exceptions]);
        sample.post(Constraint::AllDifferent { list: &list, except: &except });
    });
}

#[test]
fn cardinality() {
    check_planted(8, |sample| {
        let pool = pool(sample, 70);
        let taken = draw(sample, 100, &pool);
        let (list, values) = (scattered(sample, &taken, &pool), sample.constants(&pool[2..]));
        let counts: Vec<i64> = pool.iter().map(|&value| taken.iter().filter(|&&v| v == value).count() as i64).collect();
        let occurs = sizes(sample, &counts[2..]);
        sample.post(Constraint::Cardinality { list: &list, values: &values, occurs: &occurs, closed: false });
    });
}

#[test]
fn n_values() {
    check_planted(10, |sample| {
        let (pool, count) = (pool(sample, 140), sample.pick(&[70, 70, 280]));
        let (used, exceptions) = (sample.pick(&[1, 20]), sample.rng.usize(..2));
        let mut taken = draw(sample, count, &pool.iter().copied().step_by(used).collect::<Vec<_>>());
        let (list, except) = (scattered(sample, &taken, &pool), sample.constants(&pool[..exceptions]));
        taken.retain(|value| !pool[..exceptions].contains(value));
        taken.sort_unstable();
        taken.dedup();
        let condition = Condition { op: Op::Eq, operand: sample.near(taken.len() as i64, 1) };
        sample.post(Constraint::NValues { list: &list, except: &except, condition });
    });
}

#[test]
fn channels_and_circuits() {
    check_planted(12, |sample| {
        let (count, start) = (sample.pick(&[66, 130]), sample.rng.i32(-1..=1));
        let nodes: Vec<i64> = (start.into()..).take(count).collect();
        let mut tour: Vec<usize> = (0..count).collect();
        sample.rng.shuffle(&mut tour);
        tour.truncate(sample.pick(&[count, count / 2]));
        let (mut next, mut previous) = (nodes.clone(), nodes.clone());
        for (&from, &to) in tour.iter().zip(tour.iter().cycle().skip(1)) {
            (next[from], previous[to]) = (nodes[to], nodes[from]);
        }
        let list = scattered(sample, &next, &nodes);
        if sample.rng.u8(..3) == 0 {
            let second: Vec<Term> = previous.iter().map(|&node| sample.among(node, &nodes, 4 * count)).collect();
            sample.post(Constraint::ChannelPair {
                first: &list,
                first_start: start,
                second: &second,
                second_start: start,
            });
        } else {
            sample.post(Constraint::Circuit { list: &list, start, size: Term::ANY });
        }
    });
}

#[test]
fn element() {
    check_planted(10, |sample| {
        let pool = pool(sample, 140);
        let (entries, chosen) = (draw(sample, 70, &pool), sample.rng.usize(..70));
        let (list, index) = (scattered(sample, &entries, &pool), sample.between(chosen as i64 + 1, 0, 71));
        let condition = Condition { op: Op::Eq, operand: sample.among(entries[chosen], &pool, 200) };
        sample.post(Constraint::Element { list: &list, start: 1, index, rank: Rank::Any, condition });
    });
}

#[test]
fn precedence() {
    check_planted(6, |sample| {
        let mut pool = pool(sample, 20);
        if sample.rng.bool() {
            sample.rng.shuffle(&mut pool);
        }
        let taken: Vec<i64> =
            (0..40).map(|at| pool[if at % 2 == 0 { at / 2 } else { sample.rng.usize(..=at / 2) }]).collect();
        let (list, values, covered) = (scattered(sample, &taken, &pool), sample.constants(&pool), sample.rng.bool());
        sample.post(Constraint::Precedence { list: &list, values: &values, covered });
    });
}

#[test]
fn tables() {
    check_planted(16, |sample| {
        let (arity, widest) = sample.pick(&[(3, 5000), (4, 250), (4, 600), (7, 64), (12, 5), (18, 3)]);
        let spans: Vec<i64> = (0..arity).map(|_| sample.pick(&[3, widest])).collect();
        let tuple = |sample: &mut Planted| spans.iter().map(|&span| sample.rng.i64(0..span)).collect::<Vec<_>>();
        let (solution, supports, has_stars) = (tuple(sample), sample.rng.u8(..4) > 0, sample.rng.u8(..3) == 0);
        let list: Vec<Term> =
            solution.iter().zip(&spans).map(|(&value, span)| sample.between(value, 0, span - 1)).collect();
        let mut cells = if supports { sample.constants(&solution) } else { Vec::new() };
        for _ in 0..sample.pick(&[200, 1500]) {
            let row = tuple(sample);
            let mut cell = |&value: &i64| if has_stars && sample.rng.u8(..30) == 0 { None } else { Some(value) };
            let row: Vec<Option<i64>> = row.iter().map(&mut cell).collect();
            if row.iter().zip(&solution).any(|(cell, &value)| cell.is_some_and(|cell| cell != value)) {
                cells.extend(row.into_iter().map(|cell| cell.map_or(Term::ANY, |value| sample.int(value))));
            }
        }
        let table = sample.builder.table(arity, &cells);
        sample.post(Constraint::Extension { list: &list, table, supports });
    });
}

#[test]
fn automata() {
    check_planted(4, |sample| {
        let states = sample.pick(&[100, 400]);
        let targets = draw(sample, 3 * states, &(0..states as i64).collect::<Vec<_>>());
        let word = draw(sample, 14, &[0, 1, 2]);
        let end = word.iter().fold(0, |state, letter| targets[(3 * state + letter) as usize]);
        let list: Vec<Term> = word.iter().map(|&letter| sample.between(letter, 0, 2)).collect();
        let steps: Vec<i64> = (0..).zip(targets).flat_map(|(step, next)| [step / 3, step % 3, next]).collect();
        let (cells, start, finals) = (sample.constants(&steps), sample.int(0), sample.constants(&[end, 1, 2, 3, 4]));
        let transitions = sample.builder.table(3, &cells);
        sample.post(Constraint::Regular { list: &list, transitions, start, finals: &finals });
    });
}

/// The starts and lengths of `count` tasks, each next in turn on one of `lanes`, with few gaps.
fn schedule(sample: &mut Planted, count: usize, lanes: usize) -> (Vec<Term>, Vec<Term>) {
    let (scale, mut ends) = (sample.pick(&[1, 1, 1000]), vec![-30; lanes]);
    let lengths: Vec<i64> = (0..count).map(|_| sample.rng.i64(1..=6) * scale).collect();
    let start = |(task, length): (usize, &i64)| {
        let start = ends[task % lanes] + i64::from(sample.rng.u8(..4) == 0) * scale;
        ends[task % lanes] = start + length;
        sample.near(start, 10 * scale)
    };
    (lengths.iter().enumerate().map(start).collect(), sizes(sample, &lengths))
}

#[test]
fn machines() {
    check_planted(8, |sample| {
        let count = sample.pick(&[15, 104]);
        let ((origins, lengths), zero_ignored) = (schedule(sample, count, 1), sample.rng.bool());
        sample.post(Constraint::NoOverlap { origins: &origins, lengths: &lengths, dimensions: 1, zero_ignored });
    });
}

#[test]
fn resources_and_boxes() {
    check_planted(12, |sample| {
        let (count, lanes) = (sample.pick(&[20, 104]), sample.rng.usize(2..=4));
        let ((origins, lengths), widths) = (schedule(sample, count, lanes), draw(sample, lanes, &[1, 2, 3]));
        let heights = sizes(sample, &widths.iter().copied().cycle().take(count).collect::<Vec<_>>());
        if sample.rng.u8(..3) > 0 {
            let condition = Condition { op: Op::Le, operand: sizes(sample, &[widths.iter().sum()])[0] };
            let (origins, lengths, heights) = (&origins[..], &lengths[..], &heights[..]);
            return sample.post(Constraint::Cumulative { origins, lengths, ends: &[], heights, condition });
        }
        let (mut corners, mut sides) = (Vec::new(), Vec::new());
        for task in 0..count {
            let floor = sample.between(widths[..task % lanes].iter().sum(), 0, widths[..lanes - 1].iter().sum());
            corners.extend([origins[task], floor]);
            sides.extend([lengths[task], heights[task]]);
        }
        let zero_ignored = sample.rng.bool();
        sample.post(Constraint::NoOverlap { origins: &corners, lengths: &sides, dimensions: 2, zero_ignored });
    });
}

#[test]
fn bins() {
    check_planted(8, |sample| {
        let bins: Vec<i64> = (1..=sample.pick(&[6, 66])).collect();
        let (places, weights) = (draw(sample, 3 * bins.len(), &bins), draw(sample, 3 * bins.len(), &[3, 7, 8, 12, 20]));
        let load = |&bin: &i64| places.iter().zip(&weights).filter(|item| *item.0 == bin).map(|item| item.1).sum();
        let loads: Vec<Term> = bins.iter().map(load).map(|load| sample.near(load, 3)).collect();
        let (list, sizes, exact) = (scattered(sample, &places, &bins), sample.constants(&weights), sample.rng.bool());
        sample.post(Constraint::BinLoads { list: &list, sizes: &sizes, start: 1, loads: &loads, exact });
    });
}
