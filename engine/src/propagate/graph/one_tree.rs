//! The Held–Karp bound on the cost of a tour (1970, 1971), and what each edge would add to it.
//!
//! A *one-tree* is a spanning tree of the vertices but 0, with two edges at vertex 0. Every tour is one, so the lightest
//! is a bound, under any *multipliers* added to the edges of each vertex. Subgradient steps adjust them towards a tree
//! whose degrees are all 2. Weights are integers, in parts of a unit of cost, so the bound is exact.

/// The parts in a unit of cost.
const PRECISION: i64 = 128;

/// The key of a forced edge, below any weight; its opposite is above any.
const FORCED: i64 = -(1 << 60);

/// With the costs of a tour below 2⁴⁴ and at most 2¹² vertices, no sum overflows.
const MAX_MULTIPLIER: i64 = 1 << 46;

const NONE: usize = usize::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub ends: [u32; 2],
    pub cost: i64,
    pub is_forced: bool,
}

impl Edge {
    #[inline(always)]
    pub fn vertices(&self) -> [usize; 2] {
        self.ends.map(|end| end as usize)
    }
}

/// How hard to try: at most `steps`, whose size shrinks after `patience` of them without a better bound.
#[derive(Clone, Copy)]
pub struct Effort {
    pub steps: usize,
    pub patience: usize,
}

#[derive(Clone, Default)]
pub struct OneTree {
    /// They may be anything, so they need no restoring on a backtrack.
    pub multipliers: Vec<i64>,
    pub degrees: Vec<i64>,
    pub ticks: u64,
    /// That of the last tree, less twice the multipliers.
    weight: i64,
    /// For each vertex, its neighbours with the edges to them.
    adjacent: Vec<Vec<(u32, u32)>>,
    /// For each vertex: when Prim's algorithm took it, and the key and the number of the edge by which it did.
    ranks: Vec<usize>,
    links: Vec<(i64, usize)>,
    /// The two lightest edges at vertex 0, as in `links`.
    anchors: [(i64, usize); 2],
    frontier: Vec<usize>,
    best_multipliers: Vec<i64>,
    direction: Vec<f64>,
}

impl OneTree {
    pub fn new(vertices: usize) -> Self {
        Self { multipliers: vec![0; vertices], adjacent: vec![Vec::new(); vertices], ..Self::default() }
    }

    /// No tour on the edges of the last ascent costs less.
    pub fn bound(&self) -> i64 {
        (self.weight + PRECISION - 1).div_euclid(PRECISION)
    }

    /// By how much the tree's weight may grow while a tour that costs `limit` stays possible.
    pub fn slack(&self, limit: i64) -> i64 {
        limit * PRECISION - self.weight
    }

    pub fn is_tour(&self) -> bool {
        self.degrees.iter().all(|&degree| degree == 2)
    }

    /// The numbers of its edges.
    pub fn edges(&self) -> impl Iterator<Item = usize> {
        self.links[2..].iter().chain(&self.anchors).map(|link| link.1)
    }

    /// Raises the bound, until it passes `limit` at best. It says whether `edges` have a one-tree at all.
    pub fn ascend(&mut self, edges: &[Edge], limit: i64, effort: Effort) -> bool {
        self.adjacent.iter_mut().for_each(Vec::clear);
        for (index, &Edge { ends: [a, b], .. }) in (0..).zip(edges) {
            self.adjacent[a as usize].push((b, index));
            self.adjacent[b as usize].push((a, index));
        }
        if !self.span(edges) {
            return false;
        }
        let (mut best, mut agility, mut idle) = (self.weight, 1.0, 0);
        self.best_multipliers.clone_from(&self.multipliers);
        self.direction.clear();
        self.direction.resize(self.multipliers.len(), 0.0);
        for _ in 0..effort.steps {
            if self.bound() > limit || self.is_tour() {
                return true;
            }
            // A limit that is far off says nothing of how far the bound can rise.
            let reach = self.edges().map(|edge| edges[edge].cost.abs()).sum::<i64>() * PRECISION / 8 + PRECISION;
            self.step(agility * (self.slack(limit + 1).min(best - self.weight + reach)) as f64);
            self.span(edges);
            idle += 1;
            if self.weight > best {
                (best, idle) = (self.weight, 0);
                self.best_multipliers.clone_from(&self.multipliers);
            } else if idle >= effort.patience {
                (agility, idle) = (agility * 0.6, 0);
            }
        }
        if self.weight < best {
            self.multipliers.clone_from(&self.best_multipliers);
            self.span(edges);
        }
        true
    }

    /// Moves the multipliers so as to gain `target` if the tree stayed. Some of the last direction damps zigzags.
    fn step(&mut self, target: f64) {
        let mut norm = 0.0;
        for (direction, degree) in self.direction.iter_mut().zip(&self.degrees) {
            *direction = (degree - 2) as f64 + 0.5 * *direction;
            norm += *direction * *direction;
        }
        let size = target / f64::max(norm, 1.0);
        for (multiplier, direction) in self.multipliers.iter_mut().zip(&self.direction) {
            *multiplier = (*multiplier + (size * direction) as i64).clamp(-MAX_MULTIPLIER, MAX_MULTIPLIER);
        }
    }

    #[inline(always)]
    pub fn weight_of(&self, edge: &Edge) -> i64 {
        edge.cost * PRECISION + self.multipliers[edge.ends[0] as usize] + self.multipliers[edge.ends[1] as usize]
    }

    #[inline(always)]
    fn key_of(&self, edge: &Edge) -> i64 {
        if edge.is_forced { FORCED } else { self.weight_of(edge) }
    }

    /// Finds the lightest one-tree with the forced edges by Prim's algorithm, and says whether there is one.
    fn span(&mut self, edges: &[Edge]) -> bool {
        let count = self.multipliers.len();
        self.ticks += (3 * count + edges.len()) as u64;
        refill(&mut self.ranks, count, NONE);
        refill(&mut self.links, count, (-FORCED, NONE));
        self.ranks[0] = 0;
        self.frontier.clear();
        self.frontier.push(1);
        for rank in 1..count {
            let lightest = (0..self.frontier.len()).min_by_key(|&at| self.links[self.frontier[at]].0);
            let Some(vertex) = lightest.map(|at| self.frontier.swap_remove(at)) else { return false };
            self.ticks += self.frontier.len() as u64 / 6;
            self.ranks[vertex] = rank;
            for &(other, edge) in self.adjacent[vertex].iter().filter(|arc| self.ranks[arc.0 as usize] == NONE) {
                let (other, key) = (other as usize, self.key_of(&edges[edge as usize]));
                self.frontier.extend((self.links[other].1 == NONE).then_some(other));
                self.links[other] = self.links[other].min((key, edge as usize));
            }
        }
        self.anchors = [(-FORCED, NONE); 2];
        for &(_, edge) in &self.adjacent[0] {
            let link = (self.key_of(&edges[edge as usize]), edge as usize);
            self.anchors = [self.anchors[0].min(link), self.anchors[1].min(self.anchors[0].max(link))];
        }
        if self.anchors[1].1 == NONE {
            return false;
        }
        refill(&mut self.degrees, count, 0);
        self.weight = -2 * self.multipliers.iter().sum::<i64>();
        for edge in self.links[2..].iter().chain(&self.anchors).map(|link| &edges[link.1]) {
            self.weight += self.weight_of(edge);
            edge.vertices().into_iter().for_each(|vertex| self.degrees[vertex] += 1);
        }
        true
    }

    /// Calls `visit` with each link that `edge` could replace, and gives their number.
    #[inline(always)]
    fn for_each_rival(&self, edge: &Edge, edges: &[Edge], mut visit: impl FnMut((i64, usize))) -> u64 {
        let ([mut a, mut b], mut count) = (edge.vertices(), 1);
        if a == 0 || b == 0 {
            self.anchors.into_iter().for_each(visit);
            return count;
        }
        while a != b {
            (a, b) = if self.ranks[a] > self.ranks[b] { (a, b) } else { (b, a) };
            visit(self.links[a]);
            let [one, other] = edges[self.links[a].1].vertices();
            (a, count) = (one ^ other ^ a, count + 1);
        }
        count
    }

    /// What taking `edge`, which is not in the tree, would add to its weight. That is negative only for an edge that
    /// the ascent did not have, and that would have made a lighter tree.
    pub fn surcharge(&self, edge: &Edge, edges: &[Edge]) -> i64 {
        let mut heaviest = FORCED;
        self.for_each_rival(edge, edges, |(key, _)| heaviest = heaviest.max(key));
        self.weight_of(edge) - heaviest
    }

    /// Writes for each edge whether the tree has it, and what the opposite would add to the weight: its marginal cost
    /// or its replacement cost (Benchimol, van Hoeve, Régin, Rousseau and Rueher, 2012).
    pub fn margins(&mut self, edges: &[Edge], margins: &mut Vec<(bool, i64)>) {
        refill(margins, edges.len(), (false, -FORCED));
        self.edges().for_each(|edge| margins[edge].0 = true);
        for (index, edge) in edges.iter().enumerate() {
            if !margins[index].0 {
                let weight = self.weight_of(edge);
                let rivals = self.for_each_rival(edge, edges, |(key, rival)| {
                    [index, rival].into_iter().for_each(|edge| margins[edge].1 = margins[edge].1.min(weight - key));
                });
                self.ticks += rivals;
            }
        }
    }
}

fn refill<T: Clone>(items: &mut Vec<T>, count: usize, item: T) {
    items.clear();
    items.resize(count, item);
}
