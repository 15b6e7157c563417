//! The state of Dijkstra's algorithm. Starting again costs only as much as the last search reached.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone)]
pub struct Frontier {
    /// The least found so far for each node, or `i64::MAX`.
    pub distances: Vec<i64>,
    pub reached: Vec<usize>,
    heap: BinaryHeap<Reverse<(i64, u32)>>,
}

impl Frontier {
    pub fn new(node_count: usize) -> Self {
        Self { distances: vec![i64::MAX; node_count], reached: Vec::new(), heap: BinaryHeap::new() }
    }

    pub fn start_from(&mut self, node: usize) {
        self.reached.drain(..).for_each(|node| self.distances[node] = i64::MAX);
        self.heap.clear();
        self.offer(node, 0);
    }

    /// Says whether this is the shortest way to `node` so far.
    #[inline]
    pub fn offer(&mut self, node: usize, distance: i64) -> bool {
        let known = self.distances[node];
        if distance < known {
            self.reached.extend((known == i64::MAX).then_some(node));
            self.distances[node] = distance;
            self.heap.push(Reverse((distance, node as u32)));
        }
        distance < known
    }

    /// The nearest node that has not been given yet, with its distance, which is final.
    #[inline]
    pub fn nearest(&mut self) -> Option<(usize, i64)> {
        loop {
            let Reverse((distance, node)) = self.heap.pop()?;
            if distance == self.distances[node as usize] {
                return Some((node as usize, distance));
            }
        }
    }
}
