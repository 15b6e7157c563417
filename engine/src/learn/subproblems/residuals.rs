//! Writes the key of a node: its domains, and the *residual* of each constraint of the frontier.
//!
//! Given which variables are fixed, a residual tells which values of the others satisfy the constraint. The values of the
//! fixed variables always do that, and are the residual of any kind that has no better one.

use std::sync::Arc;

use impasse_formats::model::Op;

use super::canonical::Canoniser;
use super::frontier::Frontier;
use super::key::Key;
use super::node::{Node, Snapshot, VarShape};
use super::projection::Projection;
use super::table_residuals::TableResiduals;
use crate::load::{Presolved, Problem};
use crate::presolve::model::{Coded, Constraint, Global, Row, Rows, STAR};
use crate::propagate::binary::RelationId;
use crate::propagate::counting::Quota;
use crate::propagate::linear::Scaled;
use crate::state::{Bounds, Domains, Fact, Var, bits};

pub struct Projector {
    projection: Arc<Projection>,
    snapshot: Snapshot,
    canoniser: Canoniser,
    frontier: Frontier,
    /// Whether the frontier is that of an image, and so says nothing of the branch.
    is_permuted: bool,
    tables: TableResiduals,
    numbers: Vec<i64>,
}

impl Projector {
    pub fn new(projection: &Arc<Projection>) -> Self {
        Self {
            snapshot: Snapshot::new(&projection.vars),
            frontier: Frontier::new(projection),
            projection: Arc::clone(projection),
            canoniser: Canoniser::default(),
            is_permuted: false,
            tables: TableResiduals::default(),
            numbers: Vec::new(),
        }
    }

    /// Follows search as it leaves `level` and all above it.
    pub fn leave(&mut self, level: usize) {
        self.frontier.undo_from(level, &self.projection);
    }

    /// Writes the key of the fixpoint `domains`, for solutions that cost at most `ceiling`, and gives the ticks taken.
    pub fn write(&mut self, key: &mut Key, problem: &Problem, domains: &Domains, ceiling: i64) -> u64 {
        let Self { projection, snapshot, frontier, tables, numbers, .. } = self;
        let (presolved, level) = (problem.presolved.as_ref().expect("it was projected"), domains.level());
        let mut ticks = projection.vars.len() as u64;
        snapshot.take(&projection.vars, domains, projection.bounding_var.map(|var| (var, ceiling)));
        let is_permuted = self.canoniser.run(&projection.generators, snapshot, domains, &mut ticks);
        if std::mem::replace(&mut self.is_permuted, is_permuted) || is_permuted {
            frontier.undo_from(0, projection);
        }
        key.clear();
        let node = Node { snapshot, domains };
        let mut writer = Writer { key, node, projection, presolved, tables, numbers, ticks };
        for (var, &shape) in (0..).map(Var).zip(&projection.vars) {
            let is_fixed = node.is_fixed(var);
            writer.key.exact.push(is_fixed.into(), 1);
            if !is_fixed {
                writer.domain(var, shape);
            } else {
                writer.ticks += frontier.note_fixed(var, level, projection) as u64;
            }
        }
        let mut previous = -1;
        for word in 0..frontier.members.len() {
            for index in bits::ones(frontier.members[word]).map(|bit| 64 * word + bit) {
                let constraint = &presolved.constraints[index];
                writer.ticks += 2 + u64::from(projection.constraints[index].occurrences) / 2;
                if writer.is_entailed(constraint) {
                    frontier.note_entailed(index as u32, level);
                } else {
                    writer.key.exact.push_number(index as i64 - std::mem::replace(&mut previous, index as i64));
                    writer.residual(constraint);
                }
            }
        }
        writer.key.exact.push_number(0);
        if let Some(objective) = problem.objective.as_ref().filter(|_| projection.bounding_var.is_none()) {
            writer.slack(Fact::TRUE, &objective.terms, 1, ceiling);
            writer.ticks += objective.terms.len() as u64 / 2;
        }
        writer.ticks
    }
}

struct Writer<'a> {
    key: &'a mut Key,
    node: Node<'a>,
    projection: &'a Projection,
    presolved: &'a Presolved,
    tables: &'a mut TableResiduals,
    numbers: &'a mut Vec<i64>,
    ticks: u64,
}

/// Entailment. `false` is always safe.
impl Writer<'_> {
    fn is_entailed(&mut self, constraint: &Constraint) -> bool {
        let node = self.node;
        match *constraint {
            Constraint::Clause(ref facts) => facts.iter().any(|&fact| node.holds(fact)),
            Constraint::AtMostOne(ref facts) => facts.iter().filter(|&&fact| !node.holds(!fact)).nth(1).is_none(),
            Constraint::Linear(Row { guard, min, max, .. }) => min == max && node.holds(!guard),
            Constraint::NotEqual { guard, ref terms, excluded } => node.holds(!guard) || self.avoids(terms, excluded),
            Constraint::Equal { holds, x, y, offset } => {
                let terms = [Scaled { var: x, coefficient: 1 }, Scaled { var: y, coefficient: -1 }];
                node.holds(!holds) && self.avoids(&terms, offset)
            }
            Constraint::Relation { vars: [x, y], relation } => {
                self.allows_all(x, y, relation) || self.allows_all(y, x, relation.transposed())
            }
            Constraint::Table { ref columns, rows, supports } => self.is_table_entailed(columns, rows, supports),
            Constraint::Global(ref global) => match **global {
                Global::Element { ref list, index, result } => node.value(index.var).is_some_and(|value| {
                    node.is_fixed(result) && node.value(result) == node.value(list[index.value_at(value) as usize])
                }),
                Global::Extremum { op, ref vars, result } if Some(result) != self.projection.bounding_var => {
                    let reach = |&var: &Var| if op == Op::Max { node.bounds(var).max } else { node.bounds(var).min };
                    let furthest =
                        if op == Op::Max { vars.iter().map(reach).max() } else { vars.iter().map(reach).min() };
                    node.value(result) == furthest && vars.iter().any(|&var| node.value(var) == furthest)
                }
                _ => false,
            },
        }
    }

    /// Whether the sum cannot be `excluded`.
    fn avoids(&self, terms: &[Scaled], excluded: i64) -> bool {
        let mut open = terms.iter().filter(|term| !self.node.is_fixed(term.var));
        let (Some(&Scaled { var, coefficient }), None) = (open.next(), open.next()) else { return false };
        let (rest, coefficient) = (i128::from(excluded) - self.fixed_sum(terms), i128::from(coefficient));
        rest % coefficient != 0 || !i64::try_from(rest / coefficient).is_ok_and(|value| self.node.contains(var, value))
    }

    /// Whether `x` is fixed, at a value that goes with each of `y`.
    fn allows_all(&self, x: Var, y: Var, relation: RelationId) -> bool {
        let first = |var| self.presolved.variables.frame(var).min;
        self.node.value(x).is_some_and(|value| {
            let row = self.presolved.relations.matrix(relation).row((value - first(x)) as usize);
            row.iter().zip((first(y)..).step_by(64)).all(|(allowed, from)| self.node.window(y, from) & !allowed == 0)
        })
    }

    fn is_table_entailed(&mut self, columns: &[Coded], rows: Rows, supports: bool) -> bool {
        let (node, tables) = (self.node, &self.presolved.tables);
        let mut open = columns.iter().filter(|column| !node.is_fixed(column.code.var));
        let (first, is_only) = (open.next().copied(), open.next().is_none());
        let Some((column, (_, cells))) = first.zip(self.table_residual(columns, rows)) else { return false };
        let Bounds { min, max } = node.bounds(column.code.var);
        let is_listed = |code| cells.binary_search(&tables.decode(column.coding, column.code.value_at(code))).is_ok();
        match cells.first() {
            None => !supports,
            Some(&STAR) => supports && is_only,
            _ if !is_only || max.abs_diff(min) > 64 => false,
            _ => {
                (min..=max).filter(|&code| node.contains(column.code.var, code)).all(|code| is_listed(code) == supports)
            }
        }
    }
}

/// Residuals.
impl Writer<'_> {
    fn domain(&mut self, var: Var, shape: VarShape) {
        let Node { snapshot, domains } = self.node;
        let string = if shape.is_loose { &mut self.key.values } else { &mut self.key.exact };
        if shape.is_narrow() {
            // An unfixed Boolean has both its values.
            return if shape.width > 2 {
                string.push(snapshot.words[var.index()], shape.width)
            };
        }
        let (source, Bounds { min, max }) = (snapshot.sources[var.index()], self.node.bounds(var));
        self.key.slacks.extend([-min, max]);
        self.numbers.clear();
        if domains.words(source).is_empty() {
            self.numbers.extend(domains.holes(source).filter(|hole| (min..max).contains(hole)));
        } else if u64::from(domains.size(source)) <= max.abs_diff(min) {
            let absent = |first: i64| bits::ones(!domains.window(source, first)).map(move |bit| first + bit as i64);
            self.numbers.extend((min..max).step_by(64).flat_map(absent).filter(|&hole| hole < max));
        }
        self.ticks += self.numbers.len() as u64;
        self.multiset();
    }

    fn residual(&mut self, constraint: &Constraint) {
        match *constraint {
            // The facts of its fixed variables are all false.
            Constraint::Clause(_) => {}
            Constraint::AtMostOne(ref facts) => self.count(facts),
            Constraint::Linear(Row { guard, ref terms, min, max }) if min != max => {
                self.slack(guard, terms, 1, max);
                if min != Row::NO_MIN {
                    self.slack(guard, terms, -1, -min);
                }
            }
            Constraint::Linear(Row { ref terms, .. }) | Constraint::NotEqual { ref terms, .. } => {
                self.key.exact.push_number(self.fixed_sum(terms) as i64);
            }
            Constraint::Table { ref columns, rows, .. } => {
                let number = self.table_residual(columns, rows).map(|(number, _)| i64::from(number));
                self.key.exact.push_number(number.unwrap_or(-1));
                if number.is_none() {
                    self.fixed_values(constraint);
                }
            }
            Constraint::Global(ref global) => self.global_residual(global, constraint),
            _ => self.fixed_values(constraint),
        }
    }

    fn global_residual(&mut self, global: &Global, constraint: &Constraint) {
        let node = self.node;
        self.numbers.clear();
        match *global {
            Global::AllDifferent { ref terms, .. } => {
                self.numbers.extend(terms.iter().filter_map(|term| Some(term.value_at(node.value(term.var)?))));
                self.multiset();
            }
            Global::Count { ref facts, quota: Quota { least, most } } => {
                self.count(facts);
                self.values([least, most]);
            }
            Global::Occurrences { ref vars, ref quotas } => {
                self.numbers.extend(vars.iter().filter_map(|&var| node.value(var)));
                self.multiset();
                self.values(quotas.iter().flat_map(|(_, quota)| [quota.least, quota.most]));
            }
            Global::NValues { ref vars, result, .. } => {
                self.numbers.extend(vars.iter().filter_map(|&var| node.value(var)));
                self.numbers.sort_unstable();
                self.numbers.dedup();
                self.multiset();
                self.values([result]);
            }
            Global::BinPacking { ref items, ref loads, first_bin } => {
                self.numbers.resize(loads.len(), 0);
                for (bin, size) in items.iter().filter_map(|item| Some((node.value(item.bin)?, item.size))) {
                    self.numbers[(bin - first_bin) as usize] += size;
                }
                self.numbers.iter().for_each(|&load| self.key.exact.push_number(load));
                self.values(loads.iter().copied());
            }
            Global::Knapsack { ref items, .. } => {
                let fixed = items.iter().filter_map(|item| Some((item, i128::from(node.value(item.var)?))));
                let weight: i128 = fixed.clone().map(|(item, value)| i128::from(item.weight) * value).sum();
                let profit: i128 = fixed.map(|(item, value)| i128::from(item.profit) * value).sum();
                [-weight, profit].into_iter().for_each(|slack| self.key.push_slack(slack));
            }
            Global::Extremum { ref vars, result, .. } if Some(result) == self.projection.bounding_var => {
                // The maximum need only reach the least value that the objective was declared with.
                let least = |var| self.presolved.variables.bounds(var).min;
                let reached = vars.iter().map(|&var| node.value(var).unwrap_or(least(var))).max();
                self.key.slacks.extend(reached.map(|reached| reached.min(least(result))));
            }
            Global::Extremum { op, ref vars, result } => {
                // Short of the result's own bound, it does not matter how far the fixed operands reach.
                let (fixed, Bounds { min, max }) =
                    (vars.iter().filter_map(|&var| node.value(var)), node.bounds(result));
                let reached = if op == Op::Max { fixed.max() } else { fixed.min() };
                let is_short = |&value: &i64| if op == Op::Max { value < min } else { value > max };
                self.numbers.extend(reached.filter(|value| !is_short(value)));
                self.multiset();
                self.values([result]);
            }
            _ => self.fixed_values(constraint),
        }
    }

    /// Writes what `guard ⇒ sign · Σ terms ≤ bound` leaves to the unfixed terms, or all that they can take.
    fn slack(&mut self, guard: Fact, terms: &[Scaled], sign: i64, bound: i64) {
        let (mut left, mut needed) = (i128::from(bound), 0);
        for &Scaled { var, coefficient } in terms {
            let (Bounds { min, max }, coefficient) = (self.node.bounds(var), i128::from(sign * coefficient));
            let most = coefficient * i128::from(if coefficient > 0 { max } else { min });
            if min == max { left -= most } else { needed += most }
        }
        let slack = if self.node.holds(!guard) { needed } else { left.min(needed) };
        self.key.push_slack(slack);
    }

    fn fixed_sum(&self, terms: &[Scaled]) -> i128 {
        let product = |term: &Scaled| Some(i128::from(term.coefficient) * i128::from(self.node.value(term.var)?));
        terms.iter().filter_map(product).sum()
    }

    fn count(&mut self, facts: &[Fact]) {
        let count =
            facts.iter().filter(|&&fact| self.node.value(fact.var).is_some_and(|value| fact.admits(value))).count();
        self.key.exact.push_number(count as i64);
    }

    /// Writes `self.numbers`, whose order does not matter.
    fn multiset(&mut self) {
        self.numbers.sort_unstable();
        self.key.exact.push_number(self.numbers.len() as i64);
        self.numbers.iter().for_each(|&number| self.key.exact.push_number(number));
    }

    /// Writes the values of those of `vars` that are fixed.
    fn values(&mut self, vars: impl IntoIterator<Item = Var>) {
        vars.into_iter().filter_map(|var| self.node.value(var)).for_each(|value| self.key.exact.push_number(value));
    }

    fn fixed_values(&mut self, constraint: &Constraint) {
        constraint.for_each_var(|var, _| self.values([var]));
    }

    fn table_residual(&mut self, columns: &[Coded], rows: Rows) -> Option<(u32, &[i64])> {
        let (cells, tables) = (self.projection.cells.get(&rows)?, &self.presolved.tables);
        let value =
            |&Coded { code, coding }: &Coded| Some(tables.decode(coding, code.value_at(self.node.value(code.var)?)));
        self.numbers.clear();
        self.numbers.extend(columns.iter().map(|column| value(column).unwrap_or(STAR)));
        self.tables.of(rows, cells, self.numbers, &mut self.ticks)
    }
}
