//! Generators of a graph's automorphisms, by individualising and refining two partitions side by side, after saucy
//! (Darga, Sakallah and Markov, *Faster symmetry discovery using sparsity of symmetries*, DAC 2008).
//!
//! The first path fixes the *points*, the vertices that the caller cares about, in the caller's order. From the last to
//! the first, each is then mapped to every other member of its cell that is not yet in its orbit. An attempt follows only
//! the vertices on which the two partitions differ, so it costs about what its automorphism moves. It never goes back
//! on a choice that refinement accepts, which loses symmetries only on highly regular graphs.

use super::effort::Effort;
use super::graph::Graph;
use super::partition::Partition;

/// The points that move, in increasing order, each with its image. A point is named by its place in the caller's list.
pub type Permutation = Vec<(u32, u32)>;

const NO_POINT: u32 = u32::MAX;

/// The images that an attempt tries for one vertex.
const MOST_IMAGES: usize = 16;

#[derive(Default)]
pub struct Group {
    pub generators: Vec<Permutation>,
    /// Each is a point, and then its images under automorphisms that fix every earlier point.
    pub orbits: Vec<Vec<u32>>,
}

/// What it finds of the group within `effort`. Every automorphism must map `points` to points.
pub fn search(graph: &Graph, points: &[u32], effort: &mut Effort<'_>) -> Option<Group> {
    let (mut left, mut path) = (Partition::new(graph, effort)?, Vec::new());
    for &vertex in points {
        if !left.is_alone(vertex) {
            path.push((vertex, left.splits.len()));
            left.individualise(vertex, graph, effort)?;
        }
    }
    if path.is_empty() {
        return None;
    }
    let mut numbers = vec![NO_POINT; graph.size()];
    (0..).zip(points).for_each(|(number, &vertex)| numbers[vertex as usize] = number);
    let mut search = Search {
        graph,
        points,
        numbers,
        right: left.clone(),
        left,
        leaders: (0..points.len() as u32).collect(),
        images: (0..graph.size() as u32).collect(),
        differing: Vec::new(),
        group: Group::default(),
    };
    // What was found before the effort ran out is a group too.
    path.into_iter().rev().try_for_each(|(vertex, splits)| search.find_orbit(vertex, splits, effort));
    search.group.orbits.reverse();
    Some(search.group)
}

struct Search<'a> {
    graph: &'a Graph,
    points: &'a [u32],
    numbers: Vec<u32>,
    /// An automorphism is to map each cell of the left partition to the same cell of the right one.
    left: Partition,
    right: Partition,
    /// The orbits of the points so far, as a union-find forest.
    leaders: Vec<u32>,
    /// The identity, between attempts.
    images: Vec<u32>,
    /// Every vertex whose cells differ in this attempt, and some whose cells no longer do.
    differing: Vec<u32>,
    group: Group,
}

impl Search<'_> {
    /// Completes the orbit of `vertex`, which the first path individualised after `splits` splits.
    fn find_orbit(&mut self, vertex: u32, splits: usize, effort: &mut Effort<'_>) -> Option<()> {
        self.left.undo(splits);
        self.right.undo(splits);
        let members = self.left.members(self.left.cell_of(vertex)).iter().map(|&member| self.numbers[member as usize]);
        let mut cell: Vec<u32> = members.filter(|&number| number != NO_POINT).collect();
        // With the next point first, interchangeable rows give swaps of neighbours, whose constraints sort them.
        cell.sort_unstable();
        effort.spend(2 * cell.len())?;
        let trace = self.left.individualise(vertex, self.graph, effort)?;
        let (base, left_splits, mut refused) = (self.numbers[vertex as usize], self.left.splits.len(), Vec::new());
        for &other in &cell {
            let leader = self.leader(other);
            if leader == self.leader(base) || refused.contains(&leader) {
                continue;
            }
            let is_alike = self.follows(self.points[other as usize], trace, splits, effort)?;
            if !(is_alike && self.complete(splits, effort)? && self.accept(effort)?) {
                refused.push(leader);
            }
            effort.spend(refused.len() / 8)?;
            self.left.undo(left_splits);
            self.right.undo(splits);
        }
        cell.retain(|&other| self.leader(other) == self.leader(base));
        self.group.orbits.extend((cell.len() > 1).then_some(cell));
        Some(())
    }

    /// Whether individualising `image` on the right does what the left has done since `splits`.
    fn follows(&mut self, image: u32, trace: u64, splits: usize, effort: &mut Effort<'_>) -> Option<bool> {
        let own_trace = self.right.individualise(image, self.graph, effort)?;
        Some(own_trace == trace && self.left.splits[splits..] == self.right.splits[splits..])
    }

    /// Goes on until the partitions differ only in cells of one vertex, and says whether that worked.
    fn complete(&mut self, mut splits: usize, effort: &mut Effort<'_>) -> Option<bool> {
        self.differing.clear();
        // How far `differing` holds no open vertex, and no open point.
        let mut next = [0; 2];
        loop {
            let Self { left, right, differing, numbers, .. } = self;
            let differs = |vertex: u32| left.cell_of(vertex) != right.cell_of(vertex);
            for &cell in &left.splits[splits..] {
                effort.spend(left.members(cell).len())?;
                differing
                    .extend(left.members(cell).iter().chain(right.members(cell)).filter(|&&vertex| differs(vertex)));
            }
            splits = left.splits.len();
            let is_open = |&vertex: &u32| differs(vertex) && !left.is_alone(vertex);
            let mut next_open = |among_points: bool| {
                let next = &mut next[usize::from(among_points)];
                let is_wanted =
                    |vertex: &u32| is_open(vertex) && (!among_points || numbers[*vertex as usize] != NO_POINT);
                *next += differing[*next..].iter().take_while(|vertex| !is_wanted(vertex)).count();
                differing.get(*next).map(|&vertex| left.cell_of(vertex))
            };
            let Some(cell) = next_open(true).or_else(|| next_open(false)) else { return Some(true) };
            // Mapping the first point to the first keeps the order of the rest, so that a swap of two rows stays one.
            let moved = left.members(cell).iter().copied().filter(|&vertex| differs(vertex));
            let vertex = moved.min_by_key(|&vertex| (numbers[vertex as usize], vertex)).expect("one of them is open");
            let mut images = right.members(cell).to_vec();
            effort.spend(2 * images.len())?;
            // A swap moves least. Failing that, a vertex that has to move anyway.
            let rank = |&image: &u32| {
                (left.cell_of(image) != right.cell_of(vertex), !differs(image), numbers[image as usize], image)
            };
            if images.len() > MOST_IMAGES {
                images.select_nth_unstable_by_key(MOST_IMAGES, rank);
                images.truncate(MOST_IMAGES);
            }
            images.sort_unstable_by_key(rank);
            let (trace, mut images) = (left.individualise(vertex, self.graph, effort)?, images.into_iter());
            loop {
                let Some(image) = images.next() else { return Some(false) };
                if self.follows(image, trace, splits, effort)? {
                    break;
                }
                self.right.undo(splits);
            }
        }
    }

    /// Keeps the permutation that the partitions stand for, if it is an automorphism.
    fn accept(&mut self, effort: &mut Effort<'_>) -> Option<bool> {
        let Self { graph, left, right, differing, images, numbers, .. } = self;
        differing.retain(|&vertex| left.cell_of(vertex) != right.cell_of(vertex));
        differing.sort_unstable();
        differing.dedup();
        effort.spend(differing.iter().map(|&vertex| 4 + 2 * graph.edges(vertex).len()).sum())?;
        differing.iter().for_each(|&vertex| images[vertex as usize] = right.members(left.cell_of(vertex))[0]);
        let is_automorphism = graph.is_automorphism(images, differing);
        let take_move = |&vertex: &u32| {
            let image = std::mem::replace(&mut images[vertex as usize], vertex);
            (numbers[vertex as usize], numbers[image as usize])
        };
        let mut generator: Permutation =
            differing.iter().map(take_move).filter(|&(from, _)| from != NO_POINT).collect();
        if is_automorphism {
            for &(from, to) in &generator {
                let [first, second] = [from, to].map(|point| self.leader(point));
                self.leaders[first.max(second) as usize] = first.min(second);
            }
            generator.sort_unstable();
            self.group.generators.push(generator);
        }
        Some(is_automorphism)
    }

    fn leader(&mut self, mut point: u32) -> u32 {
        while self.leaders[point as usize] != point {
            self.leaders[point as usize] = self.leaders[self.leaders[point as usize] as usize];
            point = self.leaders[point as usize];
        }
        point
    }
}
