//! The scheduling and packing constraints, as predicates on plain lists of values. `None` is an overflow.

use super::lists::offset;
use super::values::{Test, Values};

pub(super) fn ends(origins: &[i128], lengths: &[i128]) -> Option<Values> {
    origins.iter().zip(lengths).map(|(origin, &length)| origin.checked_add(length)).collect()
}

pub(super) fn no_overlap(origins: &[i128], lengths: &[i128], dimensions: usize, zero_ignored: bool) -> Option<bool> {
    let ends = ends(origins, lengths)?;
    let counts = |&first: &usize| !(zero_ignored && lengths[first..first + dimensions].contains(&0));
    let boxes: Vec<usize> = (0..origins.len()).step_by(dimensions).filter(counts).collect();
    let apart = |a: usize, b: usize| {
        (0..dimensions).any(|axis| ends[a + axis] <= origins[b + axis] || ends[b + axis] <= origins[a + axis])
    };
    Some(boxes.iter().enumerate().all(|(i, &a)| boxes[..i].iter().all(|&b| apart(a, b))))
}

pub(super) fn cumulative(origins: &[i128], ends: &[i128], heights: &[i128], test: &Test) -> Option<bool> {
    // At each time, the change in the number of running tasks and in their load.
    let mut events: Vec<(i128, isize, i128)> = Vec::with_capacity(2 * origins.len());
    for task in (0..origins.len()).filter(|&task| origins[task] < ends[task]) {
        events.push((origins[task], 1, heights[task]));
        events.push((ends[task], -1, heights[task].checked_neg()?));
    }
    events.sort_unstable();
    let (mut running, mut load) = (0, 0i128);
    for moment in events.chunk_by(|a, b| a.0 == b.0) {
        for &(_, tasks, height) in moment {
            running += tasks;
            load = load.checked_add(height)?;
        }
        if running > 0 && !test.accepts(load) {
            return Some(false);
        }
    }
    Some(true)
}

pub(super) fn used_bins_pass(bins: &[i128], sizes: &[i128], test: &Test) -> Option<bool> {
    let mut items: Vec<(i128, i128)> = bins.iter().copied().zip(sizes.iter().copied()).collect();
    items.sort_unstable();
    let mut holds = true;
    for bin in items.chunk_by(|a, b| a.0 == b.0) {
        holds &= test.accepts(bin.iter().try_fold(0i128, |load, item| load.checked_add(item.1))?);
    }
    Some(holds)
}

pub(super) fn bin_loads(bins: &[i128], sizes: &[i128], start: i32, limits: &[i128], exact: bool) -> Option<bool> {
    let mut loads = Values::from_elem(0, limits.len());
    for (&bin, &size) in bins.iter().zip(sizes) {
        let Some(bin) = offset(bin, start, limits.len()) else { return Some(false) };
        loads[bin] = loads[bin].checked_add(size)?;
    }
    Some(loads.iter().zip(limits).all(|(load, limit)| if exact { load == limit } else { load <= limit }))
}
