//! Generators and breaking against brute force, and the orders of some known groups.

use std::collections::BTreeSet;

use impasse_formats::model::{Model, Op, Term};

use super::graph::{Edge, Graph};
use super::{Effort, Position, Symmetries, automorphisms, break_symmetries};
use crate::Options;
use crate::presolve::model::WorkingModel;
use crate::presolve::{Keep, export, presolve};
use crate::propagate::Watchdog;
use crate::state::Var;
use crate::testing::{Sample, brute_force, solutions, symmetric_model};

fn symmetries_of(model: &WorkingModel, budget: u64, is_pinned: impl Fn(Var) -> bool) -> Option<Symmetries> {
    Symmetries::of(model, is_pinned, &mut Effort::new(budget, &Watchdog::default()))
}

fn with_presolved<R>(model: &Model, use_it: impl FnOnce(WorkingModel) -> R) -> R {
    let (options, watchdog) = (Options::new(), Watchdog::default());
    use_it(presolve(model, &options, Keep::CountedVariables, &watchdog).unwrap().unwrap().0)
}

fn assignments(model: &WorkingModel) -> f64 {
    model.variables.all().map(|var| model.domain(var).size() as f64).product()
}

#[test]
fn generators_map_solutions_to_solutions_and_breaking_keeps_an_optimum() {
    let (mut symmetric, mut cut) = (0, 0);
    for seed in 0..150 {
        let model = symmetric_model(seed);
        with_presolved(&model, |mut working| {
            // Brute force also tries every value of each auxiliary variable.
            if assignments(&working) > 6000.0 {
                return;
            }
            // The least budget spells no table out, and may end anywhere.
            let Some(symmetries) = symmetries_of(&working, [1 << 24, 1 << 24, 3000][seed as usize % 3], |_| false)
            else {
                return;
            };
            let before = export(&working).unwrap();
            let all = solutions(&before);
            for (generator, solution) in symmetries.generators.iter().flat_map(|g| all.iter().map(move |s| (g, s))) {
                let mut image = solution.clone();
                for &(from, to) in generator {
                    match [from, to].map(|position| symmetries.positions[position as usize]) {
                        [Position::Literal(x, a), Position::Literal(y, b)] if solution[x.index()] == a => {
                            image[y.index()] = b
                        }
                        [Position::Number(x), Position::Number(y)] => image[y.index()] = solution[x.index()],
                        [from, _] => assert!(matches!(from, Position::Literal(..))),
                    }
                }
                assert!(
                    all.binary_search(&image).is_ok() && before.cost(&image) == before.cost(solution),
                    "seed {seed}"
                );
            }
            break_symmetries(&mut working, &symmetries, &Options::new().tuning).unwrap();
            if assignments(&working) > 100_000.0 {
                return;
            }
            let after = export(&working).unwrap();
            let kept = solutions(&after);
            let costs =
                |model: &Model, all: &[Vec<i64>]| BTreeSet::from_iter(all.iter().map(|values| model.cost(values)));
            assert_eq!(costs(&before, &all), costs(&after, &kept), "seed {seed}");
            assert!(kept.len() <= all.len(), "seed {seed}: the flags are functions of the other variables");
            (symmetric, cut) = (symmetric + 1, cut + usize::from(kept.len() < all.len()));
        });
    }
    assert!(symmetric > 15 && cut > 10, "{symmetric} {cut}");
}

fn pigeons(count: usize, holes: i64) -> Model {
    let mut sample = Sample::new(0);
    let pigeons: Vec<Term> = (0..count).map(|_| sample.interval(1, holes)).collect();
    (0..count).for_each(|a| (0..a).for_each(|b| sample.post_call(Op::Ne, &[pigeons[b], pigeons[a]])));
    sample.finish()
}

fn order(symmetries: Option<Symmetries>) -> u64 {
    symmetries.map_or(1, |symmetries| symmetries.bits().exp2().round() as u64)
}

#[test]
fn pigeons_and_holes_are_interchangeable_unless_pinned() {
    with_presolved(&pigeons(4, 5), |mut working| {
        assert_eq!(order(symmetries_of(&working, 1 << 24, |_| false)), 24 * 120);
        // A pinned pigeon gives the holes their names.
        assert_eq!(order(symmetries_of(&working, 1 << 24, |var| var == Var(1))), 6);
        assert_eq!(order(symmetries_of(&working, 10, |_| false)), 1);
        let symmetries = symmetries_of(&working, 1 << 24, |_| false).unwrap();
        break_symmetries(&mut working, &symmetries, &Options::new().tuning).unwrap();
        assert_eq!(solutions(&export(&working).unwrap()).len(), 1);
    });
}

#[test]
fn counting_keeps_symmetric_solutions() {
    let model = pigeons(4, 5);
    let count = crate::Solver::new(&crate::Model::from_flat(model.clone())).count().unwrap().count;
    assert_eq!((count, brute_force(&model).0.len()), (120, 120));
}

#[test]
fn regular_graphs_have_their_known_groups() {
    let order = |size: u32, is_edge: &dyn Fn(u32, u32) -> bool| {
        let pairs = (0..size).flat_map(|a| (0..a).map(move |b| (a, b))).filter(|&(a, b)| is_edge(a, b));
        let links: Vec<_> = pairs.map(|(from, to)| (from, Edge { to, label: 0 })).collect();
        let (graph, points) = (Graph::new(vec![0; size as usize], &links), Vec::from_iter(0..size));
        let group = automorphisms::search(&graph, &points, &mut Effort::new(1 << 24, &Watchdog::default()));
        group.map_or(1, |group| group.orbits.iter().map(Vec::len).product::<usize>())
    };
    let duos: Vec<u32> = (0..32_u32).filter(|set| set.count_ones() == 2).collect();
    assert_eq!(order(10, &|a, b| duos[a as usize] & duos[b as usize] == 0), 120, "Petersen");
    assert_eq!(order(32, &|a, b| (a ^ b).is_power_of_two()), 32 * 120, "the 5-cube");
    assert_eq!(order(13, &|a, b| [1, 3, 4, 9, 10, 12].contains(&(a - b))), 78, "Paley");
    // Refinement alone cannot tell a hexagon from two triangles.
    assert_eq!(order(12, &|a, b| if a < 6 { a - b == 1 || a - b == 5 } else { a / 3 == b / 3 }), 12 * 72);
}
