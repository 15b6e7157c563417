//! Good solutions that differ, shared by all threads, to be combined with each other.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Values of the engine's variables, of which those of the presolved model count, after their cost.
type Entry = (i64, Arc<[i64]>);

pub struct SolutionPool {
    /// The cheapest first.
    entries: Mutex<Vec<Entry>>,
    capacity: usize,
}

impl SolutionPool {
    pub fn new(capacity: usize) -> Self {
        Self { entries: Mutex::default(), capacity }
    }

    fn entries(&self) -> MutexGuard<'_, Vec<Entry>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds a solution. When that makes too many, the dearer goes of it and the one most like it, so that the steps of
    /// one descent do not crowd out the rest; or the dearest of all, if that has become far dearer than the best.
    pub fn add(&self, cost: i64, values: &Arc<[i64]>) {
        let mut entries = self.entries();
        let distance = |entry: &Entry| entry.1.iter().zip(values.iter()).filter(|(a, b)| a != b).count();
        match entries.iter().map(distance).zip(0..).min() {
            Some((0, _)) => return,
            Some((_, nearest)) if entries.len() >= self.capacity => {
                let (best, median, last) = (entries[0].0, entries[entries.len() / 2].0, entries.len() - 1);
                let is_stale =
                    median.abs_diff(best) / 2 > best.abs_diff(cost).max(entries[1.min(last)].0.abs_diff(best));
                let rival = if is_stale { last } else { nearest };
                if entries[rival].0 < cost {
                    return;
                }
                entries.remove(rival);
            }
            _ => {}
        }
        let position = entries.partition_point(|entry| entry.0 < cost);
        entries.insert(position, (cost, Arc::clone(values)));
    }

    /// One of them, a cheap one more often.
    pub fn draw(&self, rng: &mut fastrand::Rng) -> Option<Arc<[i64]>> {
        let entries = self.entries();
        let mut position = || rng.usize(..entries.len().max(1));
        entries.get(position().min(position())).map(|entry| Arc::clone(&entry.1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solution_displaces_its_like_and_not_a_different_one() {
        let pool = SolutionPool::new(2);
        for (cost, values) in [(9, [1, 1, 1]), (8, [0, 0, 0]), (8, [0, 0, 0]), (7, [0, 0, 2]), (10, [1, 1, 3])] {
            pool.add(cost, &Arc::from(values));
        }
        assert_eq!(*pool.entries(), [(7, Arc::from([0, 0, 2])), (9, Arc::from([1, 1, 1]))]);
    }
}
