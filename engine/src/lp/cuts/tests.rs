//! Each family of cuts against every integer point of small programs.

use super::aggregation::Aggregation;
use super::round::Round;
use super::rounding::Knapsack;
use super::structure::Structure;
use super::{covers, flow_covers, gomory, mir, paths, subtours, zero_half};
use crate::lp::active_rows::ActiveRows;
use crate::lp::expression::Expression;
use crate::lp::program::{Arc, Graph, Program, Row, merge_parallel_rows};
use crate::lp::quantity::{Quantity, ZERO_OR_ONE};
use crate::lp::simplex::{Ending, Limits};
use crate::state::Bounds;

fn program_on(root_bounds: Vec<Bounds>, sums: Vec<Expression>, rng: &mut fastrand::Rng) -> Program {
    let mut rows = sums.into_iter().filter_map(|sum| Row::at_most_zero(sum, &root_bounds)).collect();
    merge_parallel_rows(&mut rows);
    let columns = 0..root_bounds.len() as u32;
    let cost = columns.clone().map(|column| (column, rng.i64(-5..20))).collect();
    let columns = columns.map(Quantity::Auxiliary).collect();
    Program { columns, root_bounds, first_cut: rows.len(), rows, cost, graphs: Vec::new() }
}

/// Three switches, three amounts that they bound, a free amount, and some rows on all that.
fn switched_program(rng: &mut fastrand::Rng, scale: i128) -> Program {
    let amounts: Vec<Bounds> = (0..4).map(|_| rng.i64(-1..=1)).map(|min| Bounds { min, max: min + 5 }).collect();
    let mut sums = Vec::new();
    for (switch, amount) in (0..3).zip(&amounts) {
        let (reach, is_negated) = (rng.i128(2..=5), rng.bool());
        let terms = vec![(switch, if is_negated { reach } else { -reach }), (switch + 3, 1)];
        sums.push(Expression { terms, constant: -i128::from(amount.min) - if is_negated { reach } else { 0 } });
    }
    for _ in 0..rng.usize(1..=3) {
        let term = |column| rng.bool().then(|| (column, rng.i128(1..=scale) * if rng.bool() { 1 } else { -1 }));
        let sum = Expression { terms: (0..7).filter_map(term).collect(), constant: rng.i128(-6 * scale..6 * scale) };
        let mut opposite = Expression::default();
        opposite.add(-1, &sum);
        sums.extend([sum, opposite].into_iter().take(if scale == 1 { 2 } else { 1 }));
    }
    program_on([vec![ZERO_OR_ONE; 3], amounts].concat(), sums, rng)
}

fn is_satisfied(row: &Row, point: &[i64]) -> bool {
    (row.bounds.min..=row.bounds.max).contains(&row.terms.iter().map(|term| term.1 * point[term.0 as usize]).sum())
}

fn integer_points(program: &Program) -> Vec<Vec<i64>> {
    let mut points = vec![Vec::new()];
    for (column, bounds) in (0..).zip(&program.root_bounds) {
        let extended = |point: Vec<i64>| (bounds.min..=bounds.max).map(move |last| [&point[..], &[last]].concat());
        points = points.into_iter().flat_map(extended).collect();
        for row in program.rows.iter().filter(|row| row.terms[row.terms.len() - 1].0 == column) {
            points.retain(|point| is_satisfied(row, point));
        }
    }
    points
}

fn solved(program: &Program) -> Option<ActiveRows> {
    let (mut active, limits) =
        (ActiveRows::new(program, 0), Limits { cutoff: f64::MAX, ticks: u64::MAX, pivots: 1000 });
    let ending = std::iter::repeat_with(|| active.solve(program, limits)).find(|&ending| ending != Ending::Unfinished);
    (ending == Some(Ending::Optimal)).then_some(active)
}

#[test]
fn no_family_cuts_off_an_integer_point() {
    let mut counts = [0; 8];
    for seed in 0..900 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let program = switched_program(rng, [1, 1, 4, 9, 1000, 1 << 40][seed as usize % 6]);
        let Some(mut active) = solved(&program) else { continue };
        let (points, structure) = (integer_points(&program), Structure::new(&program));
        let rows: Vec<u32> = (0..program.rows.len() as u32).collect();
        let cost = |point: &Vec<i64>| program.cost.iter().map(|term| term.1 * point[term.0 as usize]).sum::<i64>();
        let least_cost = points.iter().map(cost).min();
        let anywhere = program.root_bounds.iter().map(|it| it.min as f64 + rng.f64() * (it.max - it.min) as f64);
        for point in [anywhere.collect(), active.point.clone()] {
            let mut round = Round::new(&program, &point);
            for family in 0..counts.len() {
                round.family = family;
                match family {
                    0 => paths::separate(&mut round, &structure, &rows),
                    1 => covers::separate(&mut round, &rows),
                    2 => flow_covers::separate(&mut round, &structure, &rows),
                    3 => mir::separate(&mut round, &structure, &rows),
                    4 => zero_half::separate(&mut round, &rows, 10),
                    5 => gomory::separate(&mut round, &mut active.simplex, &active.rows, 10, 100),
                    6 => least_cost.into_iter().for_each(|least| mir::separate_objective(&mut round, least.into())),
                    _ => round_wildly(&mut round, rng),
                }
            }
            for cut in round.cuts.iter().filter(|_| !points.is_empty()) {
                assert!(points.iter().all(|point| is_satisfied(&cut.row, point)), "seed {seed}, family {}", cut.family);
                counts[cut.family] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 15), "{counts:?}");
}

/// Rounds the rows by multipliers that no tableau would give.
fn round_wildly(round: &mut Round, rng: &mut fastrand::Rng) {
    let wild = [0.0, 1.0, -1.0, 0.1, -0.1, 1e-3, -1e-8, 6e4, 1e300, f64::NAN];
    let rows = 0..round.program.rows.len() as u32;
    let multipliers: Vec<_> = rows.map(|row| (row, wild[rng.usize(..wild.len())] * rng.f64())).collect();
    let (mut aggregation, mut knapsack) = (Aggregation::default(), Knapsack::default());
    if let Some(divisor) = gomory::combine(multipliers.into_iter(), &mut aggregation, round) {
        aggregation.knapsack(round, &mut knapsack);
        knapsack.cut(divisor, round).map(|cut| round.offer(cut));
    }
}

#[test]
fn subtours_of_a_mixture_are_found_and_no_circuit_is_cut_off() {
    const NODES: u32 = 5;
    let arc = |at: u32| Arc { from: at / NODES, to: at % NODES, is_taken: Expression::column(at) };
    let graph =
        Graph { node_count: NODES as usize, arcs: (0..NODES * NODES).map(arc).collect(), capacities: Vec::new() };
    let rng = &mut fastrand::Rng::with_seed(0);
    let program = program_on(vec![ZERO_OR_ONE; graph.arcs.len()], Vec::new(), rng);
    // The arcs of one cycle through each of these parts of a random order; the other nodes are left out.
    let mut cycles = |parts: &[std::ops::Range<usize>]| {
        let (mut order, mut successors): (Vec<u32>, Vec<u32>) = ((0..NODES).collect(), (0..NODES).collect());
        rng.shuffle(&mut order);
        for nodes in parts.iter().map(|part| &order[part.clone()]) {
            (0..nodes.len()).for_each(|at| successors[nodes[at] as usize] = nodes[(at + 1) % nodes.len()]);
        }
        graph.arcs.iter().map(|arc| i64::from(successors[arc.from as usize] == arc.to)).collect::<Vec<_>>()
    };
    let circuits: Vec<_> = (0..300).map(|count| cycles(&[0..count % 6, 0..0])).collect();
    for count in 0..50 {
        let (split, whole) = (cycles(&[0..2, 2..4 + count % 2]), cycles(&[0..5, 0..0]));
        let point: Vec<f64> = split.iter().zip(whole).map(|(&a, b)| 0.8 * a as f64 + 0.2 * b as f64).collect();
        let mut round = Round::new(&program, &point);
        subtours::separate(&mut round, &graph);
        assert!(!round.cuts.is_empty());
        assert!(round.cuts.iter().all(|cut| circuits.iter().all(|circuit| is_satisfied(&cut.row, circuit))));
    }
}
