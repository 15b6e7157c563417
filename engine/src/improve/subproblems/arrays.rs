//! The dimensions of the user's arrays: staff and days, sites and customers, items and periods.
//!
//! MiniZinc hands its arrays over flat. Their rows then show in the constraints, since one along a column takes every
//! so-manyth cell.

use impasse_formats::model::{Declaration, Model};
use rustc_hash::FxHashMap;

use crate::load::Presolved;
use crate::state::Var;

/// More would take too long to try.
const MAX_DIMENSIONS: usize = 6;
/// A stride must be this part of all the gaps in the constraints on a flat array.
const LEAST_STRIDE_SHARE: f64 = 0.03;

/// An index that one or more arrays share.
pub struct Dimension {
    pub length: usize,
    /// For each variable in one of those arrays, its index.
    pub indices: Vec<Option<u32>>,
}

pub fn dimensions(source: &Model, presolved: &Presolved) -> Vec<Dimension> {
    let variables = &presolved.variables;
    let mut var_of = vec![None; source.var_count()];
    variables
        .all()
        .for_each(|var| variables.role(var).stands_for.into_iter().for_each(|user| var_of[user.index()] = Some(var)));
    let cells_of = |array: &Declaration| -> Vec<(usize, Var)> {
        let cells = array.cells.iter().enumerate();
        cells.filter_map(|(position, cell)| Some((position, var_of[cell.as_var()?.index()]?))).collect()
    };
    let mut arrays: Vec<Declaration> = source.declarations().filter(|array| array.cells.len() >= 4).collect();
    arrays.sort_by_key(|array| std::cmp::Reverse(array.cells.len()));
    arrays.truncate(4 * MAX_DIMENSIONS);
    // Each is known by its length and its place among the dimensions of that length in an array.
    let mut found: Vec<((usize, usize), Dimension)> = Vec::new();
    let mut inferred: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for array in &arrays {
        let (cells, count) = (cells_of(array), array.cells.len());
        let mut lengths: Vec<usize> =
            array.dimensions.iter().map(|run| run.max.abs_diff(run.min) as usize + 1).collect();
        if lengths.len() == 1 {
            let known = inferred.entry(count).or_default();
            if known.len() < 2 {
                *known = infer_lengths(&cells, count, presolved);
            }
            lengths.clone_from(known);
        }
        let mut stride = count;
        for (place, &length) in lengths.iter().enumerate().filter(|&(_, &length)| length > 1) {
            stride /= length;
            let key = (length, lengths[..place].iter().filter(|&&other| other == length).count());
            if found.iter().all(|entry| entry.0 != key) && lengths.len() > 1 && found.len() < MAX_DIMENSIONS {
                found.push((key, Dimension { length, indices: vec![None; variables.count()] }));
            }
            for (_, dimension) in found.iter_mut().filter(|entry| entry.0 == key) {
                cells
                    .iter()
                    .for_each(|&(at, var)| dimension.indices[var.index()] = Some((at / stride % length) as u32));
            }
        }
    }
    found.into_iter().map(|entry| entry.1).collect()
}

/// The lengths of the dimensions of a flat array of `count` cells, of which `cells` are variables.
fn infer_lengths(cells: &[(usize, Var)], count: usize, presolved: &Presolved) -> Vec<usize> {
    let mut position_of = vec![None; presolved.variables.count()];
    cells.iter().for_each(|&(position, var)| position_of[var.index()] = Some(position));
    let (mut gaps, mut positions) = (vec![0_usize; count], Vec::new());
    for constraint in &presolved.constraints {
        positions.clear();
        constraint.for_each_var(|var, _| positions.extend(position_of[var.index()]));
        positions.sort_unstable();
        positions.windows(2).for_each(|pair| gaps[pair[1] - pair[0]] += 1);
    }
    let least = (gaps[1..].iter().sum::<usize>() as f64 * LEAST_STRIDE_SHARE) as usize;
    let mut candidates: Vec<usize> = (2..count).filter(|&gap| count.is_multiple_of(gap) && gaps[gap] > least).collect();
    candidates.sort_by_key(|&gap| std::cmp::Reverse(gaps[gap]));
    let mut strides = vec![count, 1];
    for gap in candidates {
        if strides.len() < 4 && strides.iter().all(|&stride| stride.max(gap).is_multiple_of(stride.min(gap))) {
            strides.push(gap);
        }
    }
    strides.sort_unstable_by(|a, b| b.cmp(a));
    strides.windows(2).map(|pair| pair[0] / pair[1]).collect()
}

#[cfg(test)]
mod tests {
    use super::dimensions;
    use crate::load::{Keep, load};
    use crate::propagate::Watchdog;
    use crate::{Expr, ModelBuilder, Options};

    #[test]
    fn a_flat_array_gets_its_rows_and_columns_from_the_constraints() {
        let mut builder = ModelBuilder::new();
        let cells = builder.array("cell", 4 * 6, 0..=9);
        cells.chunks(6).for_each(|row| builder.all_different(row.to_vec()));
        (0..6).for_each(|column| builder.all_different(cells[column..].iter().copied().step_by(6)));
        builder.minimise(Expr::sum(cells));
        let model = builder.build().unwrap();
        let problem = load(model.flat(), &Options::new().presolve(false), Keep::Optimum, &Watchdog::default());
        let found = dimensions(model.flat(), &problem.unwrap().unwrap().presolved.unwrap());
        let indices: Vec<Vec<u32>> = found.iter().map(|own| own.indices.iter().flatten().copied().collect()).collect();
        assert_eq!(indices, [(0..24).map(|at| at / 6).collect::<Vec<_>>(), (0..24).map(|at| at % 6).collect()]);
    }
}
