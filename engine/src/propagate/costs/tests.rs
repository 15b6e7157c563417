//! Each bound against brute force, and at the root against the optimum that it should reach.

use impasse_formats::model::{Condition, Constraint, Graph, Objective, Op, Rank, Sense, Term};

use crate::load::{Keep, load};
use crate::propagate::subgraph::tests::random_ends;
use crate::propagate::{Engine, Watchdog};
use crate::state::Plain;
use crate::testing::{Consistency, Sample, brute_force, check_propagation, check_search};
use crate::{Options, Search};

/// Posts a structure, and gives the terms that a cost may price. A `plain` one has a bound that is exact.
type Structure = fn(&mut Sample, bool) -> Vec<Term>;

fn flags(sample: &mut Sample, count: usize) -> Vec<Term> {
    (0..count).map(|_| sample.interval(0, 1)).collect()
}

fn tree(sample: &mut Sample, is_plain: bool) -> Vec<Term> {
    let [from, to] = &random_ends(sample, 4, 4);
    let (mut edges, one, is_spanning) = (flags(sample, from.len()), sample.int(1), is_plain || sample.rng.bool());
    let node = |_| if is_spanning || sample.rng.bool() { one } else { sample.interval(0, 1) };
    let nodes = &(0..4).map(node).collect::<Vec<_>>();
    let root = if is_plain || sample.rng.bool() { one } else { sample.var(1, 2) };
    if !is_plain && sample.rng.u8(..4) == 0 {
        edges[0] = sample.old_var();
    }
    let (graph, directed, tree) = (Graph { from, to, start: 1 }, sample.rng.bool(), is_plain || sample.rng.bool());
    sample.post(Constraint::Reachable { nodes, edges: &edges, graph, root, directed, tree });
    edges
}

/// Each node but the root is deeper than its parent, and has the edge to it.
fn parents(sample: &mut Sample, is_plain: bool) -> Vec<Term> {
    let (is_directed, mut depths, mut edges) = (sample.rng.bool(), vec![sample.int(0)], Vec::<([i64; 2], Term)>::new());
    depths.extend([(); 2].map(|()| sample.interval(0, 2)));
    for node in 1..3 {
        let (parent, operand) = (sample.var_of((0..3).filter(|&other| other != node)), sample.interval(0, 2));
        let (condition, rank) = (Condition { op: Op::Eq, operand }, Rank::Any);
        sample.post(Constraint::Element { list: &depths, start: 0, index: parent, rank, condition });
        let is_deeper = sample.builder.call(Op::Gt, &[depths[node as usize], operand]);
        let is_root = if is_plain || node == 1 { sample.int(0) } else { sample.interval(0, 1) };
        sample.post(Constraint::Clause { positive: &[is_root, is_deeper], negative: &[] });
        for other in (0..3).filter(|&other| other != node) {
            let known = edges.iter().find(|(ends, _)| !is_directed && *ends == [node, other]);
            let edge = known.map(|known| known.1).unwrap_or_else(|| sample.interval(0, 1));
            edges.extend(known.is_none().then_some(([other, node], edge)));
            let operands = [parent, sample.int(other)];
            let is_elsewhere = sample.builder.call(Op::Ne, &operands);
            sample.post(Constraint::Clause { positive: &[is_elsewhere, edge], negative: &[] });
        }
    }
    edges.into_iter().map(|(_, edge)| edge).collect()
}

fn flow(sample: &mut Sample, is_plain: bool) -> Vec<Term> {
    let [from, to] = &random_ends(sample, 3, 3);
    let flow = |_| if is_plain { sample.interval(0, 2) } else { sample.term(-1, 2) };
    let flows: Vec<Term> = (0..from.len()).map(flow).collect();
    let sent = [sample.rng.i64(0..=1), sample.rng.i64(0..=1)];
    let balances = &sample.constants(&[sent[0] + sent[1], -sent[0], -sent[1]]);
    sample.post(Constraint::NetworkFlow { flows: &flows, graph: Graph { from, to, start: 1 }, balances });
    flows
}

/// The prices are on the variables themselves, on lookups by them, or on their taking one value.
fn assignment(sample: &mut Sample, is_plain: bool) -> Vec<Term> {
    let most = sample.rng.i64(2..=4);
    let list =
        if is_plain { [(); 3].iter().map(|()| sample.interval(0, most)).collect() } else { sample.terms(3, 0, most) };
    sample.post(Constraint::AllDifferent { list: &list, except: &[] });
    let priced = |&index: &Term| match sample.rng.u8(..3) {
        0 => index,
        1 => {
            let scale = sample.pick(&[1, 100]);
            let prices: Vec<i64> = (0..=most).map(|_| scale * sample.rng.i64(0..3)).collect();
            let (list, operand) = (&sample.constants(&prices), sample.var_of(prices));
            let (condition, rank) = (Condition { op: Op::Eq, operand }, Rank::Any);
            sample.post(Constraint::Element { list, start: 0, index, rank, condition });
            operand
        }
        _ => {
            let operands = [index, sample.ints(1, 0, 1)[0]];
            sample.builder.call(Op::Eq, &operands)
        }
    };
    list.iter().map(priced).collect()
}

fn automaton(sample: &mut Sample, is_plain: bool) -> Vec<Term> {
    let length = sample.rng.usize(..5);
    let list = &if is_plain { sample.vars(length, 0, 2) } else { sample.terms(length, -1, 1) };
    let mut cells = Vec::new();
    for (state, value) in (0..3).flat_map(|state| (0..3).map(move |value| (state, value))) {
        if sample.rng.u8(..6) > 0 {
            cells.extend([state, value, sample.rng.i64(0..3), sample.rng.i64(-1..3)]);
        }
    }
    let (cells, start, finals) = (sample.constants(&cells), sample.int(0), &sample.ints(3, 0, 2));
    let (transitions, cost) =
        (sample.builder.table(4, &cells), if is_plain { sample.interval(-4, 8) } else { sample.term(0, 4) });
    sample.post(Constraint::CostRegular { list, transitions, start, finals, cost });
    vec![cost]
}

const STRUCTURES: [Structure; 5] = [tree, parents, flow, assignment, automaton];

fn minimise(sample: &mut Sample, terms: &[Term], least_weight: i64) {
    let weighted = |&term: &Term| {
        let weight = sample.ints(1, least_weight, 6)[0];
        sample.builder.call(Op::Mul, &[weight, term])
    };
    let parts: Vec<Term> = terms.iter().map(weighted).collect();
    let term = if let [only] = parts[..] { only } else { sample.builder.call(Op::Add, &parts) };
    sample.builder.set_objective(Some(Objective { sense: Sense::Minimise, term }));
}

#[test]
fn a_priced_structure_keeps_its_solutions() {
    for structure in STRUCTURES {
        check_propagation(120, |sample| {
            let list = &structure(sample, false);
            if sample.rng.bool() {
                minimise(sample, list, -1);
            } else {
                let (coefficients, operand) = (&sample.ints(list.len(), -1, 4), sample.var(5, 8));
                let op = sample.pick(&[Op::Le, Op::Eq]);
                sample.post(Constraint::Sum { list, coefficients, condition: Condition { op, operand } });
            }
            Consistency::Checking
        });
    }
}

#[test]
fn search_finds_the_optimum_of_a_priced_structure() {
    for seed in 0..200 {
        let mut sample = Sample::new(seed);
        let mut terms = STRUCTURES[seed as usize % 5](&mut sample, false);
        terms.push(sample.term(0, 1));
        minimise(&mut sample, &terms, -2);
        let search = [Search::Auto, Search::Mac, Search::Cdcl][seed as usize % 3];
        check_search(&sample.finish(), &Options::new().search(search), &format!("seed {seed}"));
    }
}

#[test]
fn the_bound_at_the_root_is_the_optimum_of_a_structure_alone() {
    let mut misses = Vec::new();
    for seed in 0..200 {
        let mut sample = Sample::new(seed);
        let terms = STRUCTURES[seed as usize % 5](&mut sample, true);
        minimise(&mut sample, &terms, 1);
        let (model, watchdog) = (sample.finish(), Watchdog::default());
        let problem =
            load(&model, &Options::new().presolve(false), Keep::CountedVariables, &watchdog).unwrap().unwrap();
        let (goal, engine) = (problem.objective.as_ref().unwrap(), Engine::<Plain>::new(&problem.network, watchdog));
        let bound = engine.ok().map(|engine| goal.for_user(engine.min(goal.var)));
        let optimum = brute_force(&model).1;
        misses.extend((bound != optimum).then_some((seed, bound, optimum)));
    }
    assert_eq!(misses, []);
}
