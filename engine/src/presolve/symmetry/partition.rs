//! An ordered partition of the vertices, refined until it is equitable, with a trail of its splits.
//!
//! A cell is named by the place at which it starts. How a cell splits depends only on such names and on labels, never on
//! the numbers of vertices, so two partitions that an automorphism relates go through the same splits.

use std::collections::VecDeque;

use super::effort::Effort;
use super::graph::Graph;

#[derive(Clone)]
pub struct Partition {
    vertices: Vec<u32>,
    places: Vec<u32>,
    cells: Vec<u32>,
    /// Where each cell ends.
    ends: Vec<u32>,
    /// The cells that were split off, oldest first. Each came from the end of the cell before it.
    pub splits: Vec<u32>,
    /// The cells whose neighbours may still be told apart by them.
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    /// For each vertex, the weight of its edges into the cell that is being looked at; 0 between two such cells.
    weights: Vec<u64>,
    /// The vertices that have such a weight, each after its cell and that weight.
    touched: Vec<(u32, u64, u32)>,
}

/// Spreads labels, so that different multisets seldom have the same sum. Equal sums only leave a cell too large.
fn weight(label: u32) -> u64 {
    let mixed = (u64::from(label) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32 | 1
}

impl Partition {
    /// The coarsest equitable partition within the colours.
    pub fn new(graph: &Graph, effort: &mut Effort<'_>) -> Option<Self> {
        let size = graph.size();
        effort.spend(4 * size)?;
        let mut vertices = Vec::from_iter(0..size as u32);
        vertices.sort_unstable_by_key(|&vertex| graph.colours[vertex as usize]);
        let mut partition = Self {
            vertices: Vec::new(),
            places: vec![0; size],
            cells: vec![0; size],
            ends: vec![0; size],
            splits: Vec::new(),
            queue: VecDeque::new(),
            is_queued: vec![false; size],
            weights: vec![0; size],
            touched: Vec::new(),
        };
        let mut cell = 0;
        for members in vertices.chunk_by(|&a, &b| graph.colours[a as usize] == graph.colours[b as usize]) {
            for (place, &vertex) in (cell..).zip(members) {
                (partition.places[vertex as usize], partition.cells[vertex as usize]) = (place, cell);
            }
            partition.enqueue(cell);
            partition.ends[cell as usize] = cell + members.len() as u32;
            cell += members.len() as u32;
        }
        partition.vertices = vertices;
        partition.refine(graph, effort)?;
        Some(partition)
    }

    #[inline]
    pub fn cell_of(&self, vertex: u32) -> u32 {
        self.cells[vertex as usize]
    }

    #[inline]
    pub fn members(&self, cell: u32) -> &[u32] {
        &self.vertices[cell as usize..self.ends[cell as usize] as usize]
    }

    #[inline]
    pub fn is_alone(&self, vertex: u32) -> bool {
        self.ends[self.cell_of(vertex) as usize] == self.cell_of(vertex) + 1
    }

    /// Gives `vertex`, which is not alone, a cell of its own, refines, and gives a hash of the weights that were met.
    pub fn individualise(&mut self, vertex: u32, graph: &Graph, effort: &mut Effort<'_>) -> Option<u64> {
        let cell = self.cell_of(vertex);
        let last = self.ends[cell as usize] - 1;
        self.move_to(vertex, last);
        self.split_off(cell, last);
        self.enqueue(last);
        self.refine(graph, effort)
    }

    /// Undoes all but the first `count` splits.
    pub fn undo(&mut self, count: usize) {
        for cell in self.splits.drain(count..).rev() {
            let (parent, end) = (self.cells[self.vertices[cell as usize - 1] as usize], self.ends[cell as usize]);
            self.vertices[cell as usize..end as usize].iter().for_each(|&vertex| self.cells[vertex as usize] = parent);
            self.ends[parent as usize] = end;
        }
    }

    fn refine(&mut self, graph: &Graph, effort: &mut Effort<'_>) -> Option<u64> {
        let (mut trace, mut touched) = (0_u64, std::mem::take(&mut self.touched));
        while let Some(splitter) = self.queue.pop_front() {
            self.is_queued[splitter as usize] = false;
            let mut work = 2;
            for place in splitter..self.ends[splitter as usize] {
                let edges = graph.edges(self.vertices[place as usize]);
                work += edges.len();
                for edge in edges {
                    if self.is_alone(edge.to) {
                        continue;
                    }
                    if self.weights[edge.to as usize] == 0 {
                        touched.push((self.cell_of(edge.to), 0, edge.to));
                    }
                    self.weights[edge.to as usize] += weight(edge.label);
                }
            }
            effort.spend(work / 2 + 3 * touched.len())?;
            touched.iter_mut().for_each(|entry| entry.1 = std::mem::take(&mut self.weights[entry.2 as usize]));
            touched.sort_unstable_by_key(|&(cell, weight, _)| (cell, weight));
            for within in touched.chunk_by(|a, b| a.0 == b.0) {
                trace = trace.rotate_left(7).wrapping_add(within[0].1 ^ u64::from(within[0].0) << 32);
                self.split(within);
            }
            touched.clear();
        }
        self.touched = touched;
        Some(trace)
    }

    /// Splits a cell by the weights of its `touched` members, which are sorted. The others keep its name.
    fn split(&mut self, touched: &[(u32, u64, u32)]) {
        let (cell, first_split) = (touched[0].0, self.splits.len());
        for alike in touched.chunk_by(|a, b| a.1 == b.1) {
            let start = self.ends[cell as usize] - alike.len() as u32;
            if start > cell {
                (start..).zip(alike).for_each(|(place, &(.., vertex))| self.move_to(vertex, place));
                self.split_off(cell, start);
            }
        }
        // Hopcroft's rule: what the whole and all other parts cannot tell apart, the largest part cannot either.
        let parts = self.splits[first_split..].iter().copied().chain([cell]);
        let spared = parts.max_by_key(|&part| self.members(part).len()).filter(|_| !self.is_queued[cell as usize]);
        for index in first_split..=self.splits.len() {
            let part = self.splits.get(index).copied().unwrap_or(cell);
            if Some(part) != spared {
                self.enqueue(part);
            }
        }
    }

    fn move_to(&mut self, vertex: u32, place: u32) {
        let displaced = std::mem::replace(&mut self.vertices[place as usize], vertex);
        let vacated = std::mem::replace(&mut self.places[vertex as usize], place);
        (self.vertices[vacated as usize], self.places[displaced as usize]) = (displaced, vacated);
    }

    /// Makes a cell of the members of `cell` from the place `start` on.
    fn split_off(&mut self, cell: u32, start: u32) {
        let end = std::mem::replace(&mut self.ends[cell as usize], start);
        self.ends[start as usize] = end;
        self.vertices[start as usize..end as usize].iter().for_each(|&vertex| self.cells[vertex as usize] = start);
        self.splits.push(start);
    }

    fn enqueue(&mut self, cell: u32) {
        if !std::mem::replace(&mut self.is_queued[cell as usize], true) {
            self.queue.push_back(cell);
        }
    }
}
