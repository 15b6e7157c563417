//! A routing problem as plain numbers, whichever way the model words it.
//!
//! Its nodes are *depots* and then *stops*. Route `r` leads from depot `r` to the next, and the last back to depot 0,
//! so all routes together are one giant tour. A travelling salesman has one route.

use std::ops::{Index, IndexMut, Range};

/// The cost of an arc that no solution takes. No tour of other arcs costs a quarter of it.
pub const FORBIDDEN: i64 = 1 << 46;

/// Beyond any value of a dimension. Its opposite is the transit of an arc along which nothing is carried.
pub const UNLIMITED: i64 = 1 << 46;

/// The stops of each route, without depots. Any other stop is left out.
pub type Routes = Vec<Vec<usize>>;

/// A number for each ordered pair of nodes.
#[derive(Clone, Debug, PartialEq)]
pub struct ArcValues {
    nodes: usize,
    values: Vec<i64>,
}

impl ArcValues {
    pub fn from_fn(nodes: usize, mut value: impl FnMut(usize, usize) -> i64) -> Self {
        Self { nodes, values: (0..nodes * nodes).map(|arc| value(arc / nodes, arc % nodes)).collect() }
    }

    pub fn filled(nodes: usize, value: i64) -> Self {
        Self { nodes, values: vec![value; nodes * nodes] }
    }

    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// Those of the arcs that leave `from`.
    #[inline]
    pub fn row(&self, from: usize) -> &[i64] {
        &self.values[from * self.nodes..][..self.nodes]
    }

    pub fn transposed(&self) -> Self {
        Self::from_fn(self.nodes, |from, to| self[(to, from)])
    }

    /// The same values with node `order[i]` called `i`.
    pub fn reordered(&self, order: &[usize]) -> Self {
        Self::from_fn(order.len(), |from, to| self[(order[from], order[to])])
    }

    pub fn is_symmetric_on(&self, nodes: Range<usize>) -> bool {
        nodes.clone().all(|from| (nodes.start..from).all(|to| self[(from, to)] == self[(to, from)]))
    }
}

impl Index<(usize, usize)> for ArcValues {
    type Output = i64;

    #[inline(always)]
    fn index(&self, (from, to): (usize, usize)) -> &i64 {
        &self.values[from * self.nodes + to]
    }
}

impl IndexMut<(usize, usize)> for ArcValues {
    #[inline(always)]
    fn index_mut(&mut self, (from, to): (usize, usize)) -> &mut i64 {
        &mut self.values[from * self.nodes + to]
    }
}

/// The demands of the stops of a route add up to at most its limit.
#[derive(Clone, Debug, PartialEq)]
pub struct Capacity {
    /// For each node. None is negative, and that of a depot is 0.
    pub demands: Vec<i64>,
    pub limits: Vec<i64>,
}

/// What a node does to a dimension: it is entered by `latest`, and left `duration` later, but not before `earliest`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    pub earliest: i64,
    pub latest: i64,
    pub duration: i64,
}

impl Window {
    /// That of a node at which the dimension starts afresh. The transits of its arcs then hold the limits.
    pub const RESET: Self = Self { earliest: 0, latest: 0, duration: -UNLIMITED };
}

/// A quantity, such as time, that grows along each arc by at least its transit. One that grows by exactly that is two
/// dimensions, of which the second is its opposite.
#[derive(Clone, Debug, PartialEq)]
pub struct Dimension {
    pub transits: ArcValues,
    pub windows: Vec<Window>,
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub routes: usize,
    /// The loop of a stop has the cost of leaving it out.
    pub costs: ArcValues,
    pub capacities: Vec<Capacity>,
    pub dimensions: Vec<Dimension>,
    /// For each node, the sorted routes that cannot serve it.
    pub barred_routes: Vec<Vec<usize>>,
    /// Disjoint sets of stops that share a route.
    pub ties: Vec<Vec<usize>>,
    /// Where two of these stops share a route, they come in this order.
    pub precedences: Vec<(usize, usize)>,
}

impl Instance {
    /// Routes with nothing but costs.
    pub fn new(routes: usize, costs: ArcValues) -> Self {
        let (barred_routes, ties, precedences) = (vec![Vec::new(); costs.nodes()], Vec::new(), Vec::new());
        Self { routes, costs, capacities: Vec::new(), dimensions: Vec::new(), barred_routes, ties, precedences }
    }

    #[inline]
    pub fn nodes(&self) -> usize {
        self.costs.nodes()
    }

    pub fn stops(&self) -> Range<usize> {
        self.routes..self.nodes()
    }

    /// The depot at which `route` ends.
    pub fn end_of(&self, route: usize) -> usize {
        (route + 1) % self.routes
    }

    pub fn allows(&self, from: usize, to: usize) -> bool {
        self.costs[(from, to)] < FORBIDDEN
    }

    pub fn is_optional(&self, stop: usize) -> bool {
        self.allows(stop, stop)
    }

    /// What `routes` cost, with the stops that they leave out.
    pub fn cost_of(&self, routes: &Routes) -> i64 {
        let mut tour: Vec<usize> = (0..self.nodes()).collect();
        for (route, stops) in routes.iter().enumerate() {
            let heads = stops.iter().copied().chain([self.end_of(route)]);
            [route].iter().chain(stops).zip(heads).for_each(|(&from, to)| tour[from] = to);
        }
        tour.into_iter().enumerate().map(|arc| self.costs[arc]).sum()
    }

    /// Whether all that is known of it is a travelling salesman's problem.
    pub fn is_tour(&self) -> bool {
        let is_unlimited = self.capacities.is_empty() && self.dimensions.is_empty() && self.precedences.is_empty();
        self.routes == 1 && is_unlimited && !self.stops().any(|stop| self.is_optional(stop))
    }

    /// For each route, the first that can stand in for it.
    pub fn kinds_of_route(&self) -> Vec<usize> {
        let are_alike = |a: usize, b: usize| {
            let (end_a, end_b) = (self.end_of(a), self.end_of(b));
            let agree = |values: &ArcValues| {
                let at =
                    |stop| values[(a, stop)] == values[(b, stop)] && values[(stop, end_a)] == values[(stop, end_b)];
                self.stops().all(at)
            };
            let is_barred = |stop: usize, route| self.barred_routes[stop].binary_search(&route).is_ok();
            self.capacities.iter().all(|capacity| capacity.limits[a] == capacity.limits[b])
                && self.costs[(a, end_a)] == self.costs[(b, end_b)]
                && agree(&self.costs)
                && self.dimensions.iter().all(|dimension| agree(&dimension.transits))
                && self.stops().all(|stop| is_barred(stop, a) == is_barred(stop, b))
        };
        let mut kinds: Vec<usize> = Vec::new();
        for route in 0..self.routes {
            kinds.push((0..route).find(|&other| kinds[other] == other && are_alike(other, route)).unwrap_or(route));
        }
        kinds
    }
}
