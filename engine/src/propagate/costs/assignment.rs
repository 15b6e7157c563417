//! The cheapest way to give variables different values, by the Hungarian method.
//!
//! Variables are the rows of a square matrix, and values its columns; further rows take the spare values for free. The
//! matching and its dual values are reversible, and stay feasible as values go. So a run only finds a shortest
//! augmenting path for each row that has lost its value.

use std::sync::Arc;

use super::CostBound;
use crate::propagate::{Context, On, Subscriptions};
use crate::state::{CellRange, Domains, Fact, Layout, Mode, PropagationResult, View};

const NONE: usize = usize::MAX;

struct Matrix {
    terms: Vec<View>,
    values: Vec<i64>,
    /// For each row, the columns that it could take at the start, with their costs.
    entries: Vec<Vec<(u32, i64)>>,
}

impl Matrix {
    /// The fact that `row`, if it is a variable, does not take `column`.
    #[inline]
    fn exclusion(&self, row: usize, column: usize) -> Fact {
        self.terms.get(row).map_or(Fact::FALSE, |term| term.var.is_not(self.values[column] - term.offset))
    }
}

#[derive(Clone, Copy, Default)]
struct Column {
    row: usize,
    dual: i64,
    /// In the search for a path: its distance, the column before it, and whether the distance is final.
    distance: i64,
    previous: usize,
    is_settled: bool,
}

#[derive(Clone)]
pub struct Assignment {
    matrix: Arc<Matrix>,
    /// For each number: the dual value of that row, and the dual value and the row of that column.
    cells: CellRange,
    row_duals: Vec<i64>,
    is_matched: Vec<bool>,
    columns: Vec<Column>,
}

impl Assignment {
    /// `values` are all that the `terms`, of scale 1, can take, and no fewer than those. `cost` gives that of a term's
    /// position and a value, which is not negative, if the term can take it.
    pub fn new(
        terms: &[View],
        values: Vec<i64>,
        cost: impl Fn(usize, i64) -> Option<i64>,
        layout: &mut Layout,
    ) -> Self {
        let size = values.len();
        let entry = |row, column, value| Some((column, if row < terms.len() { cost(row, value)? } else { 0 }));
        let row = |row| (0..).zip(&values).filter_map(|(column, &value)| entry(row, column, value)).collect();
        let entries = (0..size).map(row).collect();
        Self {
            matrix: Arc::new(Matrix { terms: terms.to_vec(), values, entries }),
            cells: layout.cells((0..size).flat_map(|_| [0, 0, NONE as i64])),
            row_duals: vec![0; size],
            is_matched: vec![false; size],
            columns: vec![Column::default(); size],
        }
    }

    /// Matches the row `start`, unless no path leads from it to a free column.
    fn augment(&mut self, start: usize, cx: &mut Context<impl Mode>) -> Option<()> {
        let Self { matrix, row_duals, columns, .. } = self;
        columns.iter_mut().for_each(|column| (column.distance, column.is_settled) = (i64::MAX, false));
        let (mut row, mut last, mut radius) = (start, NONE, 0);
        while row != NONE {
            cx.add_ticks(columns.len() as u64);
            for &(number, cost) in &matrix.entries[row] {
                let column = &mut columns[number as usize];
                let distance = radius + cost - row_duals[row] - column.dual;
                if distance < column.distance && !cx.holds(matrix.exclusion(row, number as usize)) {
                    (column.distance, column.previous) = (distance, last);
                }
            }
            let open =
                columns.iter().enumerate().filter(|(_, column)| !column.is_settled && column.distance < i64::MAX);
            last = open.min_by_key(|(_, column)| (column.distance, column.row != NONE))?.0;
            (row, radius, columns[last].is_settled) = (columns[last].row, columns[last].distance, true);
        }
        row_duals[start] += radius;
        for column in columns.iter_mut().filter(|column| column.is_settled && column.row != NONE) {
            row_duals[column.row] += radius - column.distance;
            column.dual -= radius - column.distance;
        }
        while last != NONE {
            let previous = columns[last].previous;
            columns[last].row = columns.get(previous).map_or(start, |column| column.row);
            last = previous;
        }
        Some(())
    }

    /// The exclusion of each entry of a variable's `row`, with its reduced cost.
    fn reduced_costs(&self, row: usize) -> impl Iterator<Item = (Fact, i64)> + Clone {
        self.matrix.entries[row].iter().map(move |&(column, cost)| {
            let column = column as usize;
            (self.matrix.exclusion(row, column), cost - self.row_duals[row] - self.columns[column].dual)
        })
    }
}

impl CostBound for Assignment {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.matrix.terms.iter().for_each(|term| to.var(term.var, On::Domain));
    }

    fn solve(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult<Option<i64>> {
        let (size, cells) = (self.columns.len(), self.cells);
        self.is_matched.fill(false);
        for (number, column) in self.columns.iter_mut().enumerate() {
            let [row_dual, dual, row] = [0, 1, 2].map(|field| cx.get(cells.at(3 * number + field)));
            (self.row_duals[number], column.dual, column.row) = (row_dual, dual, row as usize);
            if column.row != NONE && !cx.holds(self.matrix.exclusion(column.row, number)) {
                self.is_matched[column.row] = true;
            } else {
                column.row = NONE;
            }
        }
        if self.is_matched.contains(&false) {
            for row in 0..size {
                if !self.is_matched[row] && self.augment(row, cx).is_none() {
                    return Ok(None);
                }
            }
            let fields = self.columns.iter().zip(&self.row_duals);
            for (index, value) in fields.flat_map(|(column, &dual)| [dual, column.dual, column.row as i64]).enumerate()
            {
                if cx.get(cells.at(index)) != value {
                    cx.set(cells.at(index), value);
                }
            }
        }
        cx.add_ticks((size * self.matrix.terms.len() / 2) as u64);
        Ok(Some(self.row_duals.iter().copied().chain(self.columns.iter().map(|column| column.dual)).sum()))
    }

    fn premises(&self, domains: &Domains, mut visit: impl FnMut(Fact, i64)) {
        for (row, term) in self.matrix.terms.iter().enumerate() {
            let lost = self.reduced_costs(row).filter(|&(_, cost)| cost < 0).map(|(fact, cost)| (fact, -cost));
            match domains.value(term.var) {
                // One fact stands for several.
                Some(value) if lost.clone().count() > 1 => {
                    visit(term.var.is(value), lost.map(|(_, worth)| worth).fold(0, i64::max));
                }
                _ => lost.for_each(|(fact, worth)| visit(fact, worth)),
            }
        }
    }

    fn consequences(&mut self, cx: &mut Context<impl Mode>, slack: i64, found: &mut Vec<Fact>) {
        for (row, _) in self.matrix.terms.iter().enumerate().filter(|(_, term)| !cx.is_fixed(term.var)) {
            let dear = self.reduced_costs(row).filter(|&(fact, cost)| cost > slack && !cx.holds(fact));
            found.extend(dear.map(|(fact, _)| fact));
        }
    }
}
