use std::sync::Arc;

use impasse_formats::model::{Condition, Constraint, Model, Objective, Op, Rank, Sense, Term};

use super::schedule::Schedule;
use super::{Freeing, PartialOrder, Reading, ScheduleSearch, realise};
use crate::improve::complete;
use crate::load::{Keep, Problem, load};
use crate::presolve::model::WorkingModel;
use crate::propagate::Watchdog;
use crate::search::{Configuration, ConflictBudget, Searcher, new_searcher};
use crate::testing::Sample;
use crate::{Options, Search, Solver};

const HORIZON: i64 = 90;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Feature {
    /// A task has a variable for its machine, on which its length depends.
    Modes,
    Crew,
    NoWait,
    Breaks,
    FixedTask,
    Budget,
    GreatestLags,
    Tardiness,
    /// A constraint that no project can hold.
    DistinctStarts,
}

struct Plant {
    sample: Sample,
    starts: Vec<Term>,
    lengths: Vec<Term>,
    machines: Vec<Term>,
}

/// `jobs` chains of three tasks on three machines.
fn plant(seed: u64, jobs: usize, features: &[Feature]) -> Model {
    let has = |feature| features.contains(&feature);
    let mut plant = Plant { sample: Sample::new(seed), starts: Vec::new(), lengths: Vec::new(), machines: Vec::new() };
    (0..3 * jobs).for_each(|task| plant.add_task(has(Feature::Modes), has(Feature::Breaks) && task % 2 == 0));
    let Plant { mut sample, starts, lengths, machines } = plant;
    let ends: Vec<Term> = starts.iter().zip(&lengths).map(|(&a, &b)| sample.builder.call(Op::Add, &[a, b])).collect();
    for task in (0..3 * jobs).filter(|task| task % 3 > 0) {
        sample.post_call(
            if has(Feature::NoWait) && task == 1 { Op::Eq } else { Op::Le },
            &[ends[task - 1], starts[task]],
        );
        if has(Feature::GreatestLags) {
            let slack = sample.int(12);
            let limit = sample.builder.call(Op::Add, &[starts[task - 1], slack]);
            sample.post_call(Op::Le, &[starts[task], limit]);
        }
    }
    for number in 0..3 {
        let (place, one) = (sample.int(number), sample.int(1));
        let [mut origins, mut lengths] = [starts.clone(), lengths.clone()];
        let mut heights: Vec<Term> = machines.iter().map(|&it| sample.builder.call(Op::Eq, &[it, place])).collect();
        if has(Feature::FixedTask) {
            [&mut origins, &mut lengths, &mut heights]
                .into_iter()
                .zip([4 + number, 3, 1])
                .for_each(|(list, value)| list.push(sample.int(value)));
        }
        let condition = Condition { op: Op::Le, operand: one };
        sample.post(Constraint::Cumulative {
            origins: &origins,
            lengths: &lengths,
            ends: &[],
            heights: &heights,
            condition,
        });
    }
    for _ in 0..2 * usize::from(has(Feature::Crew)) {
        let (heights, condition) = (&sample.ints(3 * jobs, 1, 4), Condition { op: Op::Le, operand: sample.int(6) });
        sample.post(Constraint::Cumulative { origins: &starts, lengths: &lengths, ends: &[], heights, condition });
    }
    if has(Feature::Budget) {
        let condition = Condition { op: Op::Le, operand: sample.int(2 * jobs as i64) };
        sample.post(Constraint::Sum { list: &machines, coefficients: &[], condition });
    }
    if has(Feature::DistinctStarts) {
        sample.post(Constraint::AllDifferent { list: &starts, except: &[] });
    }
    let mut finishes: Vec<Term> = ends.iter().skip(2).step_by(3).copied().collect();
    for finish in finishes.iter_mut().filter(|_| has(Feature::Tardiness)) {
        let [due, weight, zero] = [(5, 12), (1, 4), (0, 0)].map(|(min, max)| sample.ints(1, min, max)[0]);
        let late = sample.builder.call(Op::Sub, &[*finish, due]);
        let tardiness = sample.builder.call(Op::Max, &[late, zero]);
        *finish = sample.builder.call(Op::Mul, &[weight, tardiness]);
    }
    let term = sample.builder.call(if has(Feature::Tardiness) { Op::Add } else { Op::Max }, &finishes);
    sample.builder.set_objective(Some(Objective { sense: Sense::Minimise, term }));
    sample.finish()
}

impl Plant {
    fn add_task(&mut self, has_modes: bool, has_breaks: bool) {
        let sample = &mut self.sample;
        self.starts.push(sample.var_of((0..=HORIZON).filter(|time| !has_breaks || time % 7 < 5)));
        let (machine, length) = if has_modes {
            (sample.interval(0, 2), sample.interval(1, 6))
        } else {
            (sample.ints(1, 0, 2)[0], sample.ints(1, 1, 6)[0])
        };
        if has_modes {
            let (list, condition) = (&sample.ints(3, 1, 6), Condition { op: Op::Eq, operand: length });
            sample.post(Constraint::Element { list, start: 0, index: machine, rank: Rank::Any, condition });
        }
        self.machines.push(machine);
        self.lengths.push(length);
    }
}

struct Bench {
    problem: Arc<Problem>,
    reading: Reading,
    search: ScheduleSearch,
    searcher: Box<dyn Searcher>,
}

impl Bench {
    fn new(model: &Model, seed: u64) -> Self {
        let watchdog = Watchdog::default();
        let problem = Arc::new(load(model, &Options::new(), Keep::Optimum, &watchdog).unwrap().unwrap());
        let reading = Reading::new(&problem, &watchdog, &mut 0).unwrap().unwrap();
        let searcher =
            new_searcher(&problem, &Configuration::plain(Search::Mac, 0), watchdog, ConflictBudget::default());
        Self {
            search: ScheduleSearch::new(&reading.project, problem.tuning(), seed),
            reading,
            searcher: searcher.unwrap(),
            problem,
        }
    }

    /// The cost of the solution at which the searcher stands, which the checker must accept.
    fn checked_cost(&self, model: &Model) -> i64 {
        let mut values = Vec::new();
        self.problem.decode(|var| self.searcher.domains().min(var), &mut values);
        assert!(model.is_solution(&values));
        model.cost(&values).unwrap()
    }

    fn accepts(&mut self, schedule: &Schedule) -> bool {
        let starts = self.reading.starts_in(schedule).map(|(var, start)| var.is(start));
        let facts: Vec<_> = self.reading.mode_facts(&schedule.modes).chain(starts).collect();
        self.searcher.return_to_root();
        complete(&facts, 0, &mut *self.searcher).unwrap()
    }
}

fn features(seed: u64) -> Vec<Feature> {
    use Feature::*;
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut chosen = vec![Modes, Crew, NoWait, Breaks, FixedTask, GreatestLags, Tardiness];
    chosen.retain(|_| rng.u8(..3) == 0);
    chosen.extend((chosen.contains(&Modes) && rng.bool()).then_some(Budget));
    chosen
}

#[test]
fn every_schedule_without_violation_is_a_solution_at_its_cost() {
    let (mut accepted, mut shops) = (0, 0);
    for seed in 0..60 {
        let features = features(seed);
        let model = plant(seed, 5, &features);
        let mut bench = Bench::new(&model, seed);
        let mut offsets = Vec::new();
        for round in 0..12 {
            let has_improved = round == 0 || bench.search.run(4000, bench.problem.tuning()).1;
            let best = bench.search.best().clone();
            if has_improved && best.score.violation == 0 {
                assert!(bench.accepts(&best), "seed {seed}: {features:?}");
                let objective = bench.problem.objective.as_ref().unwrap();
                assert_eq!(objective.for_user(objective.cost(&bench.searcher.values())), bench.checked_cost(&model));
                offsets.push(i128::from(objective.cost(&bench.searcher.values())) - best.score.cost);
            }
        }
        assert!(offsets.windows(2).all(|pair| pair[0] == pair[1]), "seed {seed}: {features:?}");
        accepted += usize::from(!offsets.is_empty());
        shops += usize::from(bench.search.is_shop());
    }
    assert!(accepted >= 50 && shops >= 4, "{accepted} {shops}");
}

#[test]
fn small_plants_are_scheduled_optimally() {
    for (seed, features) in (0..).zip([&[][..], &[Feature::Modes], &[Feature::Crew], &[Feature::Tardiness]].repeat(3)) {
        let model = plant(seed, 3, features);
        let mut bench = Bench::new(&model, seed);
        assert_eq!(bench.search.is_shop(), matches!(features, [] | [Feature::Modes]), "{features:?}");
        bench.search.run(600_000, bench.problem.tuning());
        assert!(bench.accepts(&bench.search.best().clone()));
        let solver = Solver::new(&crate::Model::from_flat(model.clone()));
        let optimum = solver.options(Options::new().search(Search::Cdcl).threads(1)).solve().unwrap().bound;
        assert_eq!(Some(bench.checked_cost(&model)), optimum, "seed {seed}: {features:?}");
    }
}

#[test]
fn a_refused_schedule_still_gives_its_order() {
    let mut refused = 0;
    for seed in 0..10 {
        let model = plant(seed, 5, &[Feature::DistinctStarts]);
        let mut bench = Bench::new(&model, seed);
        let best = bench.search.best().clone();
        refused += usize::from(!bench.accepts(&best));
        bench.searcher.return_to_root();
        assert!(realise(&best, &bench.reading, &mut *bench.searcher).unwrap(), "seed {seed}");
        bench.checked_cost(&model);
    }
    assert!(refused >= 8, "{refused}");
}

#[test]
fn a_partial_order_admits_its_centre() {
    for seed in 0..24 {
        let model = plant(seed, 4, &[Feature::Modes, Feature::Crew, Feature::FixedTask][..seed as usize % 4]);
        let mut bench = Bench::new(&model, seed);
        assert!(bench.accepts(&bench.search.best().clone()));
        let (values, rng) = (bench.searcher.values(), &mut fastrand::Rng::with_seed(seed));
        for freeing in Freeing::ALL {
            let kept = PartialOrder::around(&values, freeing, 0.3, &bench.reading, rng);
            let mut orders = WorkingModel::new(&model);
            orders.variables = bench.problem.presolved.as_ref().unwrap().variables.clone();
            kept.add_orders(&mut orders).unwrap();
            assert!(orders.live().count() > 0 && (2..=7).contains(&kept.free_starts.len()), "seed {seed}");
            for row in orders.live().filter_map(|(_, constraint)| constraint.as_row()) {
                assert!(
                    row.terms.iter().map(|term| term.coefficient * values[term.var.index()]).sum::<i64>() <= row.max
                );
            }
            assert!(kept.mode_facts.iter().all(|fact| fact.admits(values[fact.var.index()])));
        }
    }
}
