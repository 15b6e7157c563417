//! Rows of a table that differ in one column alone, and there have every value of its domain, become one row with a
//! wildcard. Rows that no longer fit the domains go too.
//!
//! Tables with the same rows and domains are compressed once, and go on sharing their rows. A binary table is left
//! alone, since it becomes a matrix.

use impasse_formats::model::{Domain, Run};
use rustc_hash::FxHashMap;

use super::Pass;
use crate::presolve::model::{Cells, Coded, Constraint, Rows, STAR, Supported, WorkingModel, runs_of};

/// A wider domain is hardly ever covered.
const MAX_DOMAIN: u64 = 64;

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let last_tick = pass.ticks + pass.tuning.table_compression_ticks.min(pass.allowance(u64::from(u16::MAX)));
    // Constraints that share rows are compressed together, over the union of their domains.
    let mut groups: FxHashMap<Rows, usize> = FxHashMap::default();
    let mut members: Vec<(Rows, Vec<usize>)> = Vec::new();
    for (index, constraint) in model.live() {
        if let Constraint::Table { columns, rows, supports: true } = constraint
            && columns.len() > 2
        {
            let group = *groups.entry(*rows).or_insert(members.len());
            members.extend((group == members.len()).then(|| (*rows, Vec::new())));
            members[group].1.push(index);
        }
    }
    let mut changes = 0;
    for (rows, indices) in members {
        let lists = || indices.iter().map(|&index| columns_at(model, index));
        let (cells, arity) = (model.cells(rows), columns_at(model, indices[0]).len());
        let cost = 16 * (cells.count() * arity + indices.len() * arity) as u64;
        if pass.ticks + cost > last_tick {
            continue;
        }
        let domains: Vec<_> = (0..arity).map(|column| values_of(model, lists().map(|list| list[column]))).collect();
        // Half the rows go only if some column's values fit in them many times over.
        if domains.iter().flatten().all(|runs| Domain(runs).size() as usize * arity > cells.count()) {
            continue;
        }
        pass.ticks += cost;
        let compressed = compress(&cells, &domains);
        if compressed.len() as f64 <= (1.0 - pass.tuning.least_compression) * cells.count() as f64 {
            let shorter = model.tables.rows(arity, compressed);
            for &index in &indices {
                if let Some(Constraint::Table { rows, .. }) = &mut model.constraints[index] {
                    *rows = shorter;
                }
            }
            changes += 1;
        }
    }
    Ok(changes)
}

fn columns_at<'a>(model: &'a WorkingModel, index: usize) -> &'a [Coded] {
    let Some(Constraint::Table { columns, .. }) = &model.constraints[index] else { unreachable!("it is a table") };
    columns
}

/// The user's values that some of `columns` can take, if they are few.
fn values_of(model: &WorkingModel, columns: impl Iterator<Item = Coded>) -> Option<Vec<Run>> {
    let mut values = Vec::new();
    for Coded { code, coding } in columns {
        let domain = Some(model.domain(code.var)).filter(|domain| domain.size() <= MAX_DOMAIN)?;
        values.extend(domain.values().map(|value| model.tables.decode(coding, code.value_at(value))));
    }
    Some(runs_of(values)).filter(|runs| Domain(runs).size() <= MAX_DOMAIN)
}

fn compress(cells: &Cells, domains: &[Option<Vec<Run>>]) -> Vec<i64> {
    let arity = domains.len();
    let fits = |(&cell, runs): (&i64, &Option<Vec<Run>>)| {
        cell == STAR || runs.as_ref().is_none_or(|runs| Domain(runs).contains(cell))
    };
    let mut table: Vec<i64> = (0..cells.count()).map(|index| cells.at(index)).collect();
    table = table.chunks(arity).filter(|row| row.iter().zip(domains).all(fits)).flatten().copied().collect();
    for (column, runs) in domains.iter().enumerate().rev().filter_map(|(column, runs)| Some((column, runs.as_ref()?))) {
        let by_others =
            |a: &[i64], b: &[i64]| a[..column].cmp(&b[..column]).then_with(|| a[column + 1..].cmp(&b[column + 1..]));
        let mut rows: Vec<&[i64]> = table.chunks(arity).collect();
        rows.sort_unstable_by(|a, b| by_others(a, b).then(a[column].cmp(&b[column])));
        rows.dedup();
        let mut merged = Vec::new();
        for alike in rows.chunk_by(|a, b| by_others(a, b).is_eq()) {
            // The wildcard sorts first.
            if alike[0][column] == STAR || alike.len() as u64 == Domain(runs).size().max(2) {
                merged.extend(alike[0].iter().enumerate().map(|(at, &cell)| if at == column { STAR } else { cell }));
            } else {
                merged.extend(alike.iter().copied().flatten());
            }
        }
        table = merged;
    }
    table
}
