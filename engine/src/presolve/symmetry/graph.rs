//! An undirected graph with colours on its vertices and labels on its edges. Edges may repeat.

/// One end's view of an edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub to: u32,
    pub label: u32,
}

pub struct Graph {
    pub colours: Vec<u32>,
    starts: Vec<u32>,
    edges: Vec<Edge>,
}

impl Graph {
    /// `links` gives each edge from one of its ends.
    pub fn new(colours: Vec<u32>, links: &[(u32, Edge)]) -> Self {
        let both_ways = || links.iter().flat_map(|&(from, edge)| [(from, edge), (edge.to, Edge { to: from, ..edge })]);
        let mut starts = vec![0; colours.len() + 1];
        both_ways().for_each(|(from, _)| starts[from as usize] += 1);
        (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        let mut edges = vec![Edge::default(); 2 * links.len()];
        both_ways().for_each(|(from, edge)| {
            starts[from as usize] -= 1;
            edges[starts[from as usize] as usize] = edge;
        });
        Self { colours, starts, edges }
    }

    pub fn size(&self) -> usize {
        self.colours.len()
    }

    #[inline]
    pub fn edges(&self, vertex: u32) -> &[Edge] {
        &self.edges[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    /// Whether `images`, which is the identity outside `moved`, is a permutation that keeps all colours and edges.
    /// This test is exact, and owes nothing to the search that proposed the images.
    pub fn is_automorphism(&self, images: &[u32], moved: &[u32]) -> bool {
        fn sorted<T: Ord>(items: impl Iterator<Item = T>, into: &mut Vec<T>) -> &[T] {
            into.clear();
            into.extend(items);
            into.sort_unstable();
            into
        }
        let image = |vertex: u32| images[vertex as usize];
        let (mut mapped, mut found) = (Vec::new(), Vec::new());
        let keeps = |&vertex: &u32| {
            let edges = self.edges(vertex).iter().map(|&edge| Edge { to: image(edge.to), ..edge });
            self.colours[vertex as usize] == self.colours[image(vertex) as usize]
                && sorted(edges, &mut mapped) == sorted(self.edges(image(vertex)).iter().copied(), &mut found)
        };
        sorted(moved.iter().copied().map(image), &mut Vec::new()) == sorted(moved.iter().copied(), &mut Vec::new())
            && moved.iter().all(keeps)
    }
}
