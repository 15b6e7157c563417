//! Small routing problems, their optima by brute force, and the ways in which people word them.

use impasse_formats::model::{Condition, Constraint, Model, Objective, Op, Rank, Sense, Term};

use super::Sample;

const HORIZON: i64 = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RouteWording {
    /// Depots copied twice, a vehicle for each node, bin packing, and times by lookups.
    Successors,
    /// Depots copied once, loads by lookups, and times by maxima.
    Predecessors,
    /// Successors with an inverse on which the costs are, and guarded rows.
    Guarded,
    /// An order of visits for each vehicle, padded with the depot.
    Sequences,
    /// A Boolean for each arc, with the rows of Miller, Tucker and Zemlin.
    BigM,
    /// The same with a flow, and without times.
    Flows,
}

/// Place 0 is the depot.
#[derive(Clone, Debug)]
pub struct Fleet {
    pub vehicles: usize,
    distances: Vec<Vec<i64>>,
    demands: Vec<i64>,
    capacity: i64,
    /// When service may start, at the earliest and the latest.
    windows: Option<Vec<(i64, i64)>>,
    /// A side constraint: not all of these arcs between stops are taken.
    pub clash: Vec<(usize, usize)>,
}

impl Fleet {
    pub fn new(seed: u64, stops: usize, vehicles: usize, has_windows: bool) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let drawn: Vec<Vec<i64>> = (0..=stops).map(|_| (0..=stops).map(|_| rng.i64(20..40)).collect()).collect();
        let is_symmetric = rng.bool();
        let distance =
            |a: usize, b: usize| i64::from(a != b) * if is_symmetric { drawn[a.min(b)][a.max(b)] } else { drawn[a][b] };
        let demands: Vec<i64> = (0..=stops).map(|place| if place == 0 { 0 } else { rng.i64(2..6) }).collect();
        let window = |place| {
            if place == 0 { (0, HORIZON) } else { [rng.i64(0..60)].map(|opens| (opens, opens + rng.i64(100..200)))[0] }
        };
        Self {
            vehicles,
            distances: (0..=stops).map(|a| (0..=stops).map(|b| distance(a, b)).collect()).collect(),
            capacity: demands.iter().sum::<i64>() / vehicles as i64 + 4,
            demands,
            windows: has_windows.then(|| (0..=stops).map(window).collect()),
            clash: Vec::new(),
        }
    }

    fn stops(&self) -> usize {
        self.demands.len() - 1
    }

    /// The least cost, with a walk from the depot that has it.
    pub fn optimum(&self) -> Option<(i64, Vec<usize>)> {
        self.extend(&mut vec![0], self.vehicles, [0; 3])
    }

    fn extend(
        &self,
        walk: &mut Vec<usize>,
        vehicles: usize,
        [cost, load, time]: [i64; 3],
    ) -> Option<(i64, Vec<usize>)> {
        let last = walk[walk.len() - 1];
        if last == 0 && (1..=self.stops()).all(|stop| walk.contains(&stop)) {
            let is_taken = |&(from, to): &(usize, usize)| walk.windows(2).any(|arc| arc == [from, to]);
            return (self.clash.is_empty() || !self.clash.iter().all(is_taken)).then(|| (cost, walk.clone()));
        }
        let step = |next: usize| {
            let (opens, closes) = self.windows.as_ref().map_or((0, i64::MAX), |windows| windows[next]);
            let (leg, load) = (self.distances[last][next], load + self.demands[next]);
            let is_new = next != last && (next == 0 || !walk.contains(&next));
            (is_new && vehicles > 0 && load <= self.capacity && time + leg <= closes).then_some(())?;
            walk.push(next);
            let best = match next {
                0 => self.extend(walk, vehicles - 1, [cost + leg, 0, 0]),
                _ => self.extend(walk, vehicles, [cost + leg, load, opens.max(time + leg)]),
            };
            walk.pop();
            best
        };
        (0..=self.stops()).filter_map(step).min()
    }

    pub fn model(&self, wording: RouteWording) -> Model {
        let mut writer = Writer { fleet: self, sample: Sample::new(0), legs: Vec::new() };
        let taken = match wording {
            RouteWording::Successors | RouteWording::Guarded => writer.successors(wording == RouteWording::Guarded),
            RouteWording::Predecessors => writer.predecessors(),
            RouteWording::Sequences => writer.sequences(),
            RouteWording::BigM | RouteWording::Flows => writer.arcs(wording == RouteWording::Flows),
        };
        if !taken.is_empty() {
            let all = writer.call(Op::And, &taken);
            writer.sample.post_call(Op::Not, &[all]);
        }
        let term = writer.sample.builder.call(Op::Add, &writer.legs);
        writer.sample.builder.set_objective(Some(Objective { sense: Sense::Minimise, term }));
        writer.sample.finish()
    }
}

/// Each wording notes the terms of the cost, and gives for each arc of the clash the predicate that it is taken.
struct Writer<'a> {
    fleet: &'a Fleet,
    sample: Sample,
    legs: Vec<Term>,
}

impl Writer<'_> {
    fn call(&mut self, op: Op, operands: &[Term]) -> Term {
        self.sample.builder.call(op, operands)
    }

    fn with(&mut self, op: Op, term: Term, constant: i64) -> Term {
        let constant = self.sample.int(constant);
        self.call(op, &[term, constant])
    }

    fn require(&mut self, predicate: Term) {
        self.sample.post(Constraint::Intension { predicate });
    }

    fn lookup(&mut self, list: &[Term], index: Term) -> Term {
        let condition = Condition { op: Op::Eq, operand: self.sample.interval(0, HORIZON) };
        self.sample.post(Constraint::Element { list, start: 0, index, rank: Rank::Any, condition });
        condition.operand
    }

    fn entry(&mut self, values: impl Iterator<Item = i64>, index: Term) -> Term {
        let list = self.sample.constants(&values.collect::<Vec<_>>());
        self.lookup(&list, index)
    }

    /// Posts `before + gap ≤ after`, under `guard`.
    fn precede(&mut self, guard: Option<Term>, before: Term, gap: Term, after: Term) {
        let reached = self.call(Op::Add, &[before, gap]);
        let row = self.call(Op::Le, &[reached, after]);
        let predicate = guard.map_or(row, |guard| self.call(Op::Imp, &[guard, row]));
        self.require(predicate);
    }

    fn times(&mut self, places: &[usize]) -> Option<Vec<Term>> {
        let windows = self.fleet.windows.as_ref()?;
        Some(places.iter().map(|&place| self.sample.interval(windows[place].0, windows[place].1)).collect())
    }

    /// The place of each node, with the stops first, and the variables of a circuit on those.
    fn circuit(&mut self, depots: usize) -> (Vec<usize>, Vec<Term>) {
        let places: Vec<usize> = (1..=self.fleet.stops()).chain(vec![0; depots]).collect();
        let list: Vec<Term> = places.iter().map(|_| self.sample.interval(0, places.len() as i64 - 1)).collect();
        let size = self.sample.int(places.len() as i64);
        self.sample.post(Constraint::Circuit { list: &list, start: 0, size });
        (places, list)
    }

    fn successors(&mut self, is_guarded: bool) -> Vec<Term> {
        let (fleet, stops, vehicles) = (self.fleet, self.fleet.stops(), self.fleet.vehicles);
        let (places, next) = self.circuit(2 * vehicles);
        for vehicle in 0..vehicles {
            let returns =
                self.with(Op::Eq, next[stops + vehicles + vehicle], (stops + (vehicle + 1) % vehicles) as i64);
            self.require(returns);
        }
        let times = self.times(&places);
        if is_guarded {
            self.guarded_rows(&places, &next, times.as_deref());
        } else {
            let range =
                |node: usize| if node < stops { (0, vehicles - 1) } else { [(node - stops) % vehicles; 2].into() };
            let labels: Vec<Term> =
                (0..places.len()).map(range).map(|(min, max)| self.sample.interval(min as i64, max as i64)).collect();
            for node in 0..stops + vehicles {
                let label = self.lookup(&labels, next[node]);
                self.sample.post_call(Op::Eq, &[label, labels[node]]);
                let leg = self.entry(places.iter().map(|&to| fleet.distances[places[node]][to]), next[node]);
                self.legs.push(leg);
                if let Some(times) = &times {
                    let later = self.lookup(times, next[node]);
                    self.precede(None, times[node], leg, later);
                }
            }
            let (sizes, operand) = (&self.sample.constants(&fleet.demands[1..]), self.sample.int(fleet.capacity));
            self.sample.post(Constraint::BinPacking {
                list: &labels[..stops],
                sizes,
                condition: Condition { op: Op::Le, operand },
            });
        }
        fleet.clash.iter().map(|&(from, to)| self.with(Op::Eq, next[from - 1], to as i64 - 1)).collect()
    }

    fn guarded_rows(&mut self, places: &[usize], next: &[Term], times: Option<&[Term]>) {
        let fleet = self.fleet;
        let previous: Vec<Term> = places.iter().map(|_| self.sample.interval(0, places.len() as i64 - 1)).collect();
        let loads: Vec<Term> = places.iter().map(|_| self.sample.interval(0, fleet.capacity)).collect();
        self.sample.post(Constraint::ChannelPair { first: next, first_start: 0, second: &previous, second_start: 0 });
        for to in 0..places.len() {
            let leg = self.entry(places.iter().map(|&from| fleet.distances[from][places[to]]), previous[to]);
            self.legs.push(leg);
            for from in (0..places.len() - fleet.vehicles).filter(|&from| from != to) {
                let guard = Some(self.with(Op::Eq, next[from], to as i64));
                let [demand, leg] = [fleet.demands[places[to]], fleet.distances[places[from]][places[to]]]
                    .map(|gap| self.sample.int(gap));
                self.precede(guard, loads[from], demand, loads[to]);
                times.into_iter().for_each(|times| self.precede(guard, times[from], leg, times[to]));
            }
        }
    }

    fn predecessors(&mut self) -> Vec<Term> {
        let (fleet, zero) = (self.fleet, self.sample.int(0));
        let (places, previous) = self.circuit(fleet.vehicles);
        let loads: Vec<Term> = places
            .iter()
            .map(|&place| if place == 0 { zero } else { self.sample.interval(0, fleet.capacity) })
            .collect();
        let times = self.times(&places);
        for (node, &place) in places.iter().enumerate() {
            let leg = self.entry(places.iter().map(|&from| fleet.distances[from][place]), previous[node]);
            self.legs.push(leg);
            if place > 0 {
                let before = self.lookup(&loads, previous[node]);
                let after = self.with(Op::Add, before, fleet.demands[place]);
                self.sample.post_call(Op::Eq, &[loads[node], after]);
            }
            if let Some((times, windows)) = times.as_ref().zip(fleet.windows.as_ref()) {
                let departures: Vec<Term> =
                    times.iter().zip(&places).map(|(&time, &place)| if place == 0 { zero } else { time }).collect();
                let left = self.lookup(&departures, previous[node]);
                let arrives = self.call(Op::Add, &[left, leg]);
                let starts = self.with(Op::Max, arrives, windows[place].0);
                self.sample.post_call(Op::Eq, &[times[node], starts]);
            }
        }
        fleet.clash.iter().map(|&(from, to)| self.with(Op::Eq, previous[to - 1], from as i64 - 1)).collect()
    }

    fn sequences(&mut self) -> Vec<Term> {
        let (fleet, stops, zero) = (self.fleet, self.fleet.stops(), self.sample.int(0));
        let visits: Vec<Term> = (0..fleet.vehicles * stops).map(|_| self.sample.interval(0, stops as i64)).collect();
        let (values, occurs) =
            (self.sample.constants(&Vec::from_iter(1..=stops as i64)), self.sample.constants(&vec![1; stops]));
        self.sample.post(Constraint::Cardinality { list: &visits, values: &values, occurs: &occurs, closed: false });
        let cells = &self.sample.constants(&fleet.distances.concat());
        for route in visits.chunks(stops) {
            let (walk, mut time) = ([&[zero], route, &[zero]].concat(), zero);
            for (&row, &column) in walk.iter().zip(&walk[1..]) {
                let condition = Condition { op: Op::Eq, operand: self.sample.interval(0, HORIZON) };
                self.sample.post(Constraint::ElementMatrix {
                    cells,
                    width: stops + 1,
                    row_start: 0,
                    row,
                    column_start: 0,
                    column,
                    condition,
                });
                self.legs.push(condition.operand);
                if let Some(windows) = &fleet.windows {
                    let opens = self.entry(windows.iter().map(|window| window.0), column);
                    let closes = self.entry(windows.iter().map(|window| window.1), column);
                    let before = std::mem::replace(&mut time, self.sample.interval(0, HORIZON));
                    self.precede(None, before, condition.operand, time);
                    self.precede(None, opens, zero, time);
                    self.precede(None, time, zero, closes);
                }
            }
            for pair in route.windows(2) {
                let ended = [0, 1].map(|at| self.with(Op::Eq, pair[at], 0));
                self.sample.post_call(Op::Imp, &ended);
            }
            let demands: Vec<Term> =
                route.iter().map(|&visit| self.entry(fleet.demands.iter().copied(), visit)).collect();
            self.sum_is(&demands, Op::Le, fleet.capacity);
        }
        let taken = |&(from, to): &(usize, usize)| {
            let at = |pair: &[Term]| {
                let both = [(pair[0], from), (pair[1], to)].map(|(visit, stop)| self.with(Op::Eq, visit, stop as i64));
                self.call(Op::And, &both)
            };
            let anywhere: Vec<Term> = visits.chunks(stops).flat_map(|route| route.windows(2)).map(at).collect();
            self.call(Op::Or, &anywhere)
        };
        fleet.clash.iter().map(taken).collect()
    }

    fn sum_is(&mut self, terms: &[Term], op: Op, bound: i64) {
        let sum = self.call(Op::Add, terms);
        let predicate = self.with(op, sum, bound);
        self.require(predicate);
    }

    fn arcs(&mut self, has_flows: bool) -> Vec<Term> {
        let (fleet, places) = (self.fleet, Vec::from_iter(0..=self.fleet.stops()));
        let mut matrix = |most: i64| -> Vec<Vec<Term>> {
            places
                .iter()
                .map(|from| places.iter().map(|to| self.sample.interval(0, most * i64::from(from != to))).collect())
                .collect()
        };
        let (arcs, flows) = (matrix(1), matrix(if has_flows { fleet.capacity } else { 0 }));
        let loads: Vec<Term> =
            fleet.demands.iter().map(|&demand| self.sample.interval(demand, fleet.capacity)).collect();
        let (times, zero) = (self.times(&places), self.sample.int(0));
        for &place in &places {
            let (op, degree) = if place == 0 { (Op::Le, fleet.vehicles as i64) } else { (Op::Eq, 1) };
            self.sum_is(&arcs[place], op, degree);
            self.sum_is(&Vec::from_iter(arcs.iter().map(|row| row[place])), op, degree);
            if has_flows && place > 0 {
                let kept: Vec<Term> = places
                    .iter()
                    .map(|&other| self.call(Op::Sub, &[flows[other][place], flows[place][other]]))
                    .collect();
                self.sum_is(&kept, Op::Eq, fleet.demands[place]);
            }
            for &to in places.iter().filter(|&&to| to != place) {
                let (arc, distance) = (arcs[place][to], fleet.distances[place][to]);
                let leg = self.with(Op::Mul, arc, distance);
                self.legs.push(leg);
                let mut big_m = |before: Term, gap: i64, after: Term| {
                    let raised = self.with(Op::Mul, arc, 1000);
                    let gap = self.with(Op::Add, raised, gap - 1000);
                    self.precede(None, before, gap, after);
                };
                times.iter().for_each(|times| big_m(if place == 0 { zero } else { times[place] }, distance, times[to]));
                if has_flows {
                    let room = self.with(Op::Mul, arc, fleet.capacity);
                    self.precede(None, flows[place][to], zero, room);
                } else if place > 0 && to > 0 {
                    big_m(loads[place], fleet.demands[to], loads[to]);
                }
            }
        }
        fleet.clash.iter().map(|&(from, to)| self.with(Op::Eq, arcs[from][to], 1)).collect()
    }
}
