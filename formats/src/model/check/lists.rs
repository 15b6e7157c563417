//! The constraints on order, difference and position, as predicates on plain lists of values.

use super::values::{Test, Values, compare};
use crate::model::{Op, Rank};

/// The values of `list` outside `except`, sorted and without repeats.
pub(super) fn distinct(mut list: Values, except: &[i128]) -> Values {
    list.sort_unstable();
    list.dedup();
    list.retain(|value| !except.contains(value));
    list
}

pub(super) fn all_different(mut list: Values, except: &[i128]) -> bool {
    list.sort_unstable();
    list.windows(2).all(|pair| pair[0] != pair[1] || except.contains(&pair[0]))
}

pub(super) fn rows_differ(cells: &[i128], width: usize, except: &[i128]) -> bool {
    let mut rows: Vec<&[i128]> = cells.chunks(width).collect();
    rows.sort_unstable();
    rows.windows(2).all(|pair| pair[0] != pair[1] || except.chunks(width).any(|row| row == pair[0]))
}

pub(super) fn rows(cells: &[i128], width: usize) -> impl Iterator<Item = Values> + Clone {
    cells.chunks(width).map(Values::from_slice)
}

pub(super) fn columns(cells: &[i128], width: usize) -> impl Iterator<Item = Values> + Clone {
    (0..width.min(cells.len())).map(move |column| cells[column..].iter().step_by(width).copied().collect())
}

pub(super) fn in_lexicographic_order(lists: impl Iterator<Item = Values> + Clone, op: Op) -> bool {
    lists.clone().zip(lists.skip(1)).all(|(list, next)| compare(op, &list[..], &next[..]))
}

pub(super) fn ordered(list: &[i128], lengths: &[i128], op: Op) -> Option<bool> {
    let mut holds = true;
    for (i, pair) in list.windows(2).enumerate() {
        holds &= compare(op, &pair[0].checked_add(lengths.get(i).copied().unwrap_or(0))?, &pair[1]);
    }
    Some(holds)
}

pub(super) fn precedence(list: &[i128], values: &[i128], covered: bool) -> bool {
    let first_place = |value: i128| list.iter().position(|&other| other == value);
    let follows = |pair: &[i128]| match (first_place(pair[0]), first_place(pair[1])) {
        (_, None) => true,
        (None, Some(_)) => false,
        (Some(earlier), Some(later)) => earlier < later,
    };
    values.windows(2).all(follows) && (!covered || values.iter().all(|value| list.contains(value)))
}

/// `values[i]` occurs between `occurs[i].0` and `occurs[i].1` times.
pub(super) fn cardinality(mut list: Values, values: &[i128], occurs: &[(i128, i128)], closed: bool) -> bool {
    list.sort_unstable();
    let count = |value| list.partition_point(|&other| other <= value) - list.partition_point(|&other| other < value);
    values.iter().zip(occurs).all(|(&value, &(min, max))| (min..=max).contains(&(count(value) as i128)))
        && (!closed || distinct(list, values).is_empty())
}

/// The offset that `position`, counted from `start`, has in a list of `length` items.
pub(super) fn offset(position: i128, start: i32, length: usize) -> Option<usize> {
    usize::try_from(position.checked_sub(start.into())?).ok().filter(|&offset| offset < length)
}

/// Whether `accepts` takes one of the offsets that `rank` picks among those whose value `qualifies`.
pub(super) fn ranked(
    list: &[i128],
    qualifies: impl Fn(i128) -> bool,
    rank: Rank,
    accepts: impl Fn(usize) -> bool,
) -> bool {
    let mut offsets = (0..list.len()).filter(|&offset| qualifies(list[offset]));
    match rank {
        Rank::Any => offsets.any(accepts),
        Rank::First => offsets.next().is_some_and(accepts),
        Rank::Last => offsets.next_back().is_some_and(accepts),
    }
}

/// Whether the position of `target` in `list` passes `test`.
pub(super) fn position_passes(list: &[i128], target: i128, start: i32, rank: Rank, test: &Test) -> bool {
    ranked(list, |value| value == target, rank, |offset| test.accepts(offset as i128 + i128::from(start)))
}

pub(super) fn channel(first: &[i128], first_start: i32, second: &[i128], second_start: i32) -> bool {
    first.iter().enumerate().all(|(i, &position)| {
        offset(position, second_start, second.len()).is_some_and(|j| second[j] == i as i128 + i128::from(first_start))
    })
}

/// The number of nodes on the one cycle of `successors`, if they form one.
pub(super) fn circuit_size(successors: &[i128], start: i32) -> Option<usize> {
    let next: Vec<usize> =
        successors.iter().map(|&node| offset(node, start, successors.len())).collect::<Option<_>>()?;
    let mut members = (0..next.len()).filter(|&node| next[node] != node);
    let first = members.next()?;
    let size = 1 + members.count();
    // A walk that first comes home after `size` steps has met `size` different nodes, none of them a self-loop.
    let walk = std::iter::successors(Some(next[first]), |&node| Some(next[node]));
    (walk.take(size).position(|node| node == first)? + 1 == size).then_some(size)
}
