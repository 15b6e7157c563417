//! A program without its fixed columns, in the parts that no row joins. Parts without a cost are dropped.

use super::expression::Expression;
use super::program::{Arc, Graph, Program, Row, merge_parallel_rows};

/// Past this many, independent parts share programs.
const MAX_PARTS: usize = 16;

pub struct Part {
    pub program: Program,
    /// The number that each column had before.
    pub origins: Vec<u32>,
}

struct UnionFind(Vec<u32>);

impl UnionFind {
    fn find(&mut self, mut item: u32) -> u32 {
        while self.0[item as usize] != item {
            self.0[item as usize] = self.0[self.0[item as usize] as usize];
            item = self.0[item as usize];
        }
        item
    }

    fn join(&mut self, mut items: impl Iterator<Item = u32>) {
        let Some(root) = items.next().map(|first| self.find(first)) else { return };
        for item in items {
            let other = self.find(item);
            self.0[other as usize] = root;
        }
    }
}

/// The parts of `program`, and what its fixed columns cost. A cut that spans parts is lost.
pub fn decompose(program: &Program) -> (Vec<Part>, i128) {
    let (mut parts, places) = place_columns(program);
    // A sum on the new columns, and the one part that has them all, if there is one.
    let rewritten = |old: &Expression| {
        let (mut new, mut homes) = (Expression::constant(old.constant), None);
        for &(column, coefficient) in &old.terms {
            let bounds = program.root_bounds[column as usize];
            if bounds.min == bounds.max {
                new.constant += coefficient * i128::from(bounds.min);
            } else {
                let (part, number) = places[column as usize]?;
                (*homes.get_or_insert(part) == part).then_some(())?;
                new.terms.push((number, coefficient));
            }
        }
        Some((homes, new))
    };
    let (model_rows, cuts) = program.rows.split_at(program.first_cut);
    for (rows, are_cuts) in [(model_rows, false), (cuts, true)] {
        for (home, sum) in rows.iter().flat_map(Row::sides).filter_map(|side| rewritten(&side)) {
            if let Some(Part { program, .. }) = home.map(|home| &mut parts[home]) {
                program.rows.extend(Row::at_most_zero(sum, &program.root_bounds));
            }
        }
        for Part { program, .. } in &mut parts {
            merge_parallel_rows(&mut program.rows);
            program.first_cut = if are_cuts { program.first_cut } else { program.rows.len() };
        }
    }
    for Graph { node_count, arcs, capacities } in &program.graphs {
        let (mut kept, mut home) = (Vec::new(), None);
        for (arc, (part, is_taken)) in arcs.iter().filter_map(|arc| Some((arc, rewritten(&arc.is_taken)?))) {
            home = home.or(part);
            kept.extend((part.is_some() || is_taken.constant > 0).then_some(Arc { is_taken, ..*arc }));
        }
        if let Some(home) = home {
            parts[home].program.graphs.push(Graph {
                node_count: *node_count,
                arcs: kept,
                capacities: capacities.clone(),
            });
        }
    }
    let (mut costs, mut constant) = (vec![Vec::new(); parts.len()], 0);
    for &(column, cost) in &program.cost {
        match places[column as usize] {
            Some((part, number)) => costs[part].push((number, cost)),
            None => constant += i128::from(cost) * i128::from(program.root_bounds[column as usize].min),
        }
    }
    parts.iter_mut().zip(costs).for_each(|(part, cost)| part.program.cost = cost.into());
    (parts, constant)
}

/// The parts with their columns alone, and the part and number of each old column that has one.
fn place_columns(program: &Program) -> (Vec<Part>, Vec<Option<(usize, u32)>>) {
    let width = program.columns.len() as u32;
    let is_open = |&column: &u32| program.root_bounds[column as usize].span() > 1;
    let mut sets = UnionFind((0..width).collect());
    for row in &program.rows[..program.first_cut] {
        sets.join(row.terms.iter().map(|term| term.0).filter(is_open));
    }
    for graph in &program.graphs {
        sets.join(graph.arcs.iter().flat_map(|arc| &arc.is_taken.terms).map(|term| term.0).filter(is_open));
    }
    let mut sizes = vec![0_u32; width as usize];
    (0..width).for_each(|column| sizes[sets.find(column) as usize] += 1);
    let mut roots: Vec<u32> = program.cost.iter().map(|term| term.0).filter(is_open).map(|at| sets.find(at)).collect();
    roots.sort_unstable_by_key(|&root| (std::cmp::Reverse(sizes[root as usize]), root));
    roots.dedup();
    // Columns that stand alone gain nothing from a program each, and join the smallest part.
    let count = roots.iter().filter(|&&root| sizes[root as usize] > 1).count().clamp(1, MAX_PARTS).min(roots.len());
    let mut homes = vec![None; width as usize];
    for (rank, &root) in roots.iter().enumerate() {
        homes[root as usize] = Some(if sizes[root as usize] > 1 { rank % count } else { count - 1 });
    }
    let mut parts: Vec<Part> = (0..count).map(|_| Part { program: Program::default(), origins: Vec::new() }).collect();
    let place = |column: u32| {
        let home = homes[sets.find(column) as usize]?;
        let Part { program: part, origins } = &mut parts[home];
        part.columns.push(program.columns[column as usize]);
        part.root_bounds.push(program.root_bounds[column as usize]);
        origins.push(column);
        Some((home, origins.len() as u32 - 1))
    };
    let places = (0..width).map(place).collect();
    (parts, places)
}
