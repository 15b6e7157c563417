//! Tasks sorted by a time that changes little from one run to the next.

/// Beyond this many moves for each task, insertion gives way to a general sort.
const MAX_MOVES_EACH: usize = 8;

/// Pairs of a time and a task, in increasing order. Ties go by task, so the order never depends on earlier runs.
#[derive(Clone)]
pub(super) struct Order(Box<[(i64, u32)]>);

impl Order {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).map(|task| (0, task)).collect())
    }

    /// Sorts by insertion, unless too much has moved.
    #[inline]
    pub fn sort_by(&mut self, time_of: impl Fn(usize) -> i64) -> &[(i64, u32)] {
        let entries = &mut self.0[..];
        entries.iter_mut().for_each(|entry| entry.0 = time_of(entry.1 as usize));
        let mut moves = 0;
        for next in 1..entries.len() {
            let (entry, mut at) = (entries[next], next);
            while at > 0 && entries[at - 1] > entry {
                entries[at] = entries[at - 1];
                at -= 1;
            }
            entries[at] = entry;
            moves += next - at;
            if moves > MAX_MOVES_EACH * entries.len() {
                entries.sort_unstable();
                break;
            }
        }
        entries
    }
}
