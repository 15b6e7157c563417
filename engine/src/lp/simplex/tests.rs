//! Every answer on random programs is checked by its own proof: a feasible point with duals of equal value, or a ray.

use super::{Ending, Limits, Simplex, column_scales};

const UNLIMITED: Limits = Limits { cutoff: f64::INFINITY, ticks: u64::MAX, pivots: 20_000 };

type Terms = Vec<(u32, f64)>;

struct Sample {
    bounds: Vec<[f64; 2]>,
    costs: Terms,
    rows: Vec<(Terms, [f64; 2])>,
}

impl Sample {
    /// Small integers around a planted vertex, which makes it degenerate. Units differ by up to `10^spread`.
    fn new(rng: &mut fastrand::Rng, width: u32, height: usize, spread: i32) -> Self {
        let units: Vec<f64> = (0..width).map(|_| 10_f64.powi(rng.i32(0..=spread))).collect();
        let point: Vec<f64> = units.iter().map(|unit| unit * f64::from(rng.i32(0..=2))).collect();
        let random_terms = |rng: &mut fastrand::Rng, count: u32, size: f64| -> Terms {
            let entry = |column: u32| {
                let value = [-3.0, -1.0, 1.0, 1.0, 2.0][rng.usize(..5)] * size / units[column as usize];
                (rng.u32(..width) < count).then_some((column, value))
            };
            (0..width).filter_map(entry).collect()
        };
        let row = |_| {
            let size = 10_f64.powi(rng.i32(0..=spread));
            let terms = random_terms(rng, 5, size);
            let sum: f64 = terms.iter().map(|term| term.1 * point[term.0 as usize]).sum();
            let mut room = || size * [0.0, 0.0, 1.0, 1000.0][rng.usize(..4)];
            (terms, [sum - room(), sum + room()])
        };
        let rows = (0..height).map(row).collect();
        let bounds = units.iter().map(|unit| [0.0, 2.0 * unit]).collect();
        Self { rows, costs: random_terms(rng, width / 2, 1.0), bounds }
    }

    fn simplex(&self) -> Simplex {
        let scales = column_scales(self.bounds.len(), self.rows.iter().map(|row| row.0.iter().copied()));
        let mut simplex = Simplex::new(scales, self.bounds.iter().copied(), 0);
        simplex.set_costs(self.costs.iter().copied());
        self.rows.iter().for_each(|(terms, sides)| simplex.add_row(terms.iter().copied(), *sides));
        simplex
    }

    /// The lower bound on `costs` that these multiples of the rows prove.
    fn bound(&self, costs: &[(u32, f64)], multiples: impl Iterator<Item = (u32, f64)>) -> f64 {
        let least = |factor: f64, [min, max]: [f64; 2]| (factor * min).min(factor * max);
        let (mut reduced, mut bound) = (vec![0.0; self.bounds.len()], 0.0);
        costs.iter().for_each(|&(column, cost)| reduced[column as usize] = cost);
        for (row, multiple) in multiples {
            let (terms, sides) = &self.rows[row as usize];
            terms.iter().for_each(|&(column, entry)| reduced[column as usize] -= multiple * entry);
            bound += least(multiple, *sides);
        }
        bound + reduced.iter().zip(&self.bounds).map(|(&factor, &bounds)| least(factor, bounds)).sum::<f64>()
    }

    /// Solves, checks the proof, and says whether there is an optimum.
    fn check(&self, simplex: &mut Simplex) -> bool {
        let mut ending = simplex.solve(UNLIMITED);
        while ending == Ending::Optimal && simplex.sharpen(1e-7) {
            ending = simplex.solve(UNLIMITED);
        }
        if ending == Ending::Infeasible {
            assert!(self.bound(&[], simplex.ray()) > 0.0);
            return false;
        }
        assert_eq!(ending, Ending::Optimal);
        for (column, &[min, max]) in self.bounds.iter().enumerate() {
            assert!((min - 1e-4 * (1.0 + max)..=max + 1e-4 * (1.0 + max)).contains(&simplex.value(column)));
        }
        for (terms, [min, max]) in &self.rows {
            let products = terms.iter().map(|term| term.1 * simplex.value(term.0 as usize));
            let room =
                1e-5 * terms.iter().map(|term| term.1.abs() * (1.0 + self.bounds[term.0 as usize][1])).sum::<f64>();
            assert!((min - room..=max + room).contains(&products.sum()));
        }
        let (objective, bound) = (simplex.objective(), self.bound(&self.costs, simplex.duals()));
        assert!((objective - bound).abs() < 1e-5 * (1.0 + objective.abs()), "{objective} and {bound}");
        true
    }
}

#[test]
fn degenerate_and_badly_scaled_programs_are_solved() {
    for seed in 0..150 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let (width, height) = if seed % 50 == 0 { (300, 250) } else { (rng.u32(1..50), rng.usize(0..50)) };
        let sample = Sample::new(rng, width, height, [0, 3, 6][seed as usize % 3]);
        assert!(sample.check(&mut sample.simplex()), "seed {seed}");
    }
}

#[test]
fn a_warm_start_follows_changes_of_bounds_rows_and_costs() {
    let mut counts = [0; 2];
    for seed in 0..30 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let mut sample = Sample::new(rng, 40, 30, [0, 4][seed as usize % 2]);
        let (mut simplex, widest, mut removed) = (sample.simplex(), sample.bounds.clone(), Vec::new());
        for _ in 0..40 {
            counts[usize::from(sample.check(&mut simplex))] += 1;
            match rng.u8(..8) {
                0 => {
                    let kept: Vec<bool> =
                        (0..sample.rows.len()).map(|row| !simplex.is_slack(row) || rng.bool()).collect();
                    simplex.retain_rows(&kept);
                    let mut kept = kept.into_iter();
                    removed.extend(sample.rows.extract_if(.., |_| kept.next() == Some(false)));
                }
                1 => {
                    removed.iter().for_each(|(terms, sides)| simplex.add_row(terms.iter().copied(), *sides));
                    sample.rows.append(&mut removed);
                }
                2 => {
                    sample.costs.iter_mut().for_each(|cost| cost.1 *= if rng.bool() { 1.0 } else { -1.0 });
                    simplex.set_costs(sample.costs.iter().copied());
                }
                _ => {
                    for (column, &[min, max]) in widest.iter().enumerate() {
                        sample.bounds[column] = *[[min, min], [max, max]].get(rng.usize(..30)).unwrap_or(&[min, max]);
                        simplex.set_bounds(column, sample.bounds[column]);
                    }
                }
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn a_probe_gives_the_rise_of_a_fresh_solve_and_leaves_no_trace() {
    let mut probes = 0;
    for seed in 0..20 {
        let mut sample = Sample::new(&mut fastrand::Rng::with_seed(seed), 40, 25, 0);
        let mut simplex = sample.simplex();
        sample.check(&mut simplex);
        let optimum = simplex.objective();
        for column in (0..40).filter(|&column| simplex.weight(column).is_some()).collect::<Vec<_>>() {
            let rise = simplex.probe(column, [0.0, 0.0], UNLIMITED);
            let old = std::mem::replace(&mut sample.bounds[column], [0.0, 0.0]);
            let mut fresh = sample.simplex();
            let expected = if sample.check(&mut fresh) { fresh.objective() - optimum } else { f64::INFINITY };
            assert!(rise == expected || (rise - expected).abs() < 1e-3, "seed {seed}: {rise} and {expected}");
            sample.bounds[column] = old;
            probes += 1;
        }
        let pivots = simplex.pivots();
        assert!(sample.check(&mut simplex) && simplex.pivots() == pivots);
    }
    assert!(probes > 200, "{probes}");
}
