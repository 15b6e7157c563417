//! How each kind of constraint is drawn. Two constraints whose drawings are alike must mean the same.
//!
//! A kind without a drawing pins its variables, which is always safe.

use impasse_formats::model::Op;
use rustc_hash::FxHashMap;

use super::drawing::{Colour, Drawing, Part};
use super::effort::Effort;
use crate::presolve::model::{Coded, Constraint, Demand, Global, Interval, Row, Rows, STAR, WorkingModel};
use crate::propagate::binary::RelationId;
use crate::propagate::counting::Quota;
use crate::propagate::linear::Scaled;
use crate::propagate::packing::{Item, KnapsackItem};
use crate::state::{Cmp, Fact, Var, View};

/// Relations and tables are spelled out, which shows the symmetries of their values, if the effort has this many ticks
/// for each of their cells. Otherwise only equal ones are seen to be alike.
const TICKS_PER_SPELLED_CELL: u64 = 100;

struct Draughtsman<'a, 'm> {
    drawing: Drawing<'a, 'm>,
    model: &'a WorkingModel<'m>,
    spells_out: bool,
    /// What a matrix says between frames that start at these values, if that is `=` or `≠`.
    comparisons: FxHashMap<(RelationId, [i64; 2]), Option<Part>>,
}

pub fn draw<'a, 'm>(model: &'a WorkingModel<'m>, effort: &mut Effort<'_>) -> Option<Drawing<'a, 'm>> {
    let mut man =
        Draughtsman { drawing: Drawing::new(model), model, spells_out: false, comparisons: Default::default() };
    let cells: usize = model.live().map(|(_, constraint)| man.cells_of(constraint)).sum();
    man.spells_out = cells as u64 <= effort.left() / TICKS_PER_SPELLED_CELL;
    if let Some(objective) = &model.objective {
        man.sum(|_| Colour::Cost, Fact::TRUE, &objective.terms, 1, 0);
    }
    for (_, constraint) in model.live() {
        man.constraint(constraint);
        man.drawing.pay(effort)?;
    }
    Some(man.drawing)
}

impl Draughtsman<'_, '_> {
    /// What spelling it out takes.
    fn cells_of(&mut self, constraint: &Constraint) -> usize {
        match (constraint, constraint.as_global()) {
            (&Constraint::Relation { vars, relation }, _) if self.comparison(vars, relation).is_none() => {
                self.model.relations.matrix(relation).height() * self.model.relations.matrix(relation).width()
            }
            (&Constraint::Table { rows, .. }, _) => self.model.cells(rows).count(),
            (_, Some(Global::Inverse { first, second, .. })) => 2 * first.len() * second.len(),
            _ => 0,
        }
    }

    fn constraint(&mut self, constraint: &Constraint) {
        match *constraint {
            Constraint::Clause(ref facts) => _ = self.facts("clause", facts.iter().copied()),
            Constraint::AtMostOne(ref facts) => _ = self.facts("at most one", facts.iter().copied()),
            Constraint::Linear(Row { guard, ref terms, min, max }) => {
                let at_most = |bound| Colour::Sum(Op::Le, bound);
                match terms[..] {
                    [x, y] if (x.coefficient, y.coefficient, min, max) == (1, -1, 0, 0) => {
                        self.compare("equal", guard, [x.var, y.var]);
                    }
                    _ if min == Row::NO_MIN => self.sum(at_most, guard, terms, 1, max),
                    _ => [(1, max), (-1, min)]
                        .into_iter()
                        .for_each(|(sign, end)| self.sum(at_most, guard, terms, sign, end)),
                }
            }
            Constraint::NotEqual { guard, ref terms, excluded } => match terms[..] {
                [x, y] if (x.coefficient, y.coefficient, excluded) == (1, -1, 0) => self.differ(guard, [x.var, y.var]),
                _ => self.signless_sum(|value| Colour::Sum(Op::Ne, value), guard, terms, excluded),
            },
            Constraint::Equal { holds, x, y, offset: 0 } => self.compare("reified equality", holds, [x, y]),
            Constraint::Equal { holds, x, y, offset } => {
                let terms = [Scaled { var: x, coefficient: 1 }, Scaled { var: y, coefficient: -1 }];
                self.signless_sum(Colour::ReifiedSum, holds, &terms, offset);
            }
            Constraint::Relation { vars, relation } => self.relation(vars, relation),
            Constraint::Table { ref columns, rows, supports } if self.spells_out => self.table(columns, rows, supports),
            Constraint::Table { .. } => self.by_slots(constraint),
            Constraint::Global(ref global) => self.global(global, constraint),
        }
    }

    fn global(&mut self, global: &Global, constraint: &Constraint) {
        match *global {
            Global::Function { op: op @ (Op::Mul | Op::Dist), operands: ref vars, result }
            | Global::Extremum { op, ref vars, result } => {
                let vertex = self.drawing.vertex(Colour::Call(op));
                vars.iter().for_each(|&var| self.drawing.link_number(vertex, Part::Member, var));
                self.drawing.link_number(vertex, Part::Result, result);
            }
            Global::Element { ref list, index, result } => self.element(list, index, result),
            Global::AllDifferent { ref terms, ref except } if terms.iter().all(|term| term.offset == 0) => {
                self.among("all different", terms.iter().map(|term| term.var), except);
            }
            Global::AllDifferent { ref terms, ref except } if except.is_empty() => {
                let vertex = self.named("all different with offsets");
                terms
                    .iter()
                    .for_each(|term| self.drawing.link_number(vertex, Part::Weighted(term.offset, 0), term.var));
            }
            Global::NotAllEqual { ref vars } => _ = self.among("not all equal", vars.iter().copied(), &[]),
            Global::NValues { ref vars, ref except, result } => {
                let (vertex, _) = self.among("number of values", vars.iter().copied(), except);
                self.drawing.link_number(vertex, Part::Result, result);
            }
            Global::Count { ref facts, quota: Quota { least, most } } => {
                let vertex = self.facts("count", facts.iter().copied());
                self.slots(vertex, [least, most]);
            }
            Global::Occurrences { ref vars, ref quotas } => {
                let (whole, class) = self.among("occurrences", vars.iter().copied(), &[]);
                for &(value, Quota { least, most }) in quotas {
                    let vertex = self.part_of(whole, "quota", [least, most]);
                    self.drawing.link_value(vertex, Part::Result, value, class);
                }
            }
            Global::BinPacking { ref items, ref loads, first_bin } => {
                let (whole, class) = (self.named("packing"), self.drawing.unite(items.iter().map(|item| item.bin)));
                for &Item { bin, size } in items {
                    self.drawing.link_compared(whole, Part::Weighted(size, 0), bin, class);
                }
                for (bin, &load) in (first_bin..).zip(loads) {
                    let vertex = self.part_of(whole, "bin", [load]);
                    self.drawing.link_value(vertex, Part::Result, bin, class);
                }
            }
            Global::Knapsack { ref items, capacity, demand } => {
                let vertex = self.drawing.vertex(Colour::Named("capacity", capacity));
                let other = self.drawing.vertex(Colour::Named("demand", demand));
                self.drawing.link(vertex, Part::Member, other);
                for &KnapsackItem { var, weight, profit } in items {
                    self.drawing.link_number(vertex, Part::Weighted(weight, profit), var);
                }
            }
            Global::Inverse { ref first, first_start, ref second, second_start } if self.spells_out => {
                self.channel((first, first_start), (second, second_start));
                if first.len() == second.len() {
                    self.channel((second, second_start), (first, first_start));
                }
            }
            Global::NoOverlap { ref sides, dimensions, zero_ignored, setups: None, is_implied: _ } => {
                let whole = self.drawing.vertex(Colour::Named("no overlap", zero_ignored.into()));
                for sides in sides.chunks(dimensions) {
                    let vertex = self.part_of(whole, "box", []);
                    (0..).zip(sides).for_each(|(axis, &side)| self.interval(vertex, axis, side));
                }
            }
            Global::Cumulative { ref demands, limit } => {
                let whole = self.named("cumulative");
                self.drawing.link_number(whole, Part::Result, limit);
                for &Demand { interval, height } in demands {
                    let vertex = self.part_of(whole, "demand for a resource", [height]);
                    self.interval(vertex, 0, interval);
                }
            }
            Global::Member { .. }
            | Global::Ranked { .. }
            | Global::Function { .. }
            | Global::Automaton { .. }
            | Global::AllDifferent { .. }
            | Global::DistinctRows { .. }
            | Global::Inverse { .. }
            | Global::Lex { .. } => self.by_slots(constraint),
            _ => constraint.for_each_var(|var, _| self.drawing.pin(var)),
        }
    }

    fn named(&mut self, name: &'static str) -> u32 {
        self.drawing.vertex(Colour::Named(name, 0))
    }

    fn slots(&mut self, vertex: u32, vars: impl IntoIterator<Item = Var>) {
        (0..).zip(vars).for_each(|(slot, var)| self.drawing.link_number(vertex, Part::Slot(slot), var));
    }

    /// One of the interchangeable parts of `whole`, which reads `numbers`.
    fn part_of(&mut self, whole: u32, name: &'static str, numbers: impl IntoIterator<Item = Var>) -> u32 {
        let vertex = self.named(name);
        self.drawing.link(whole, Part::Member, vertex);
        self.slots(vertex, numbers);
        vertex
    }

    /// Draws a constraint so that it is alike only to the same one on other variables.
    fn by_slots(&mut self, constraint: &Constraint) {
        let (vertex, mut vars) = (self.drawing.vertex(Colour::Shape(Box::new(constraint.shape()))), Vec::new());
        constraint.for_each_var(|var, _| vars.push(var));
        self.slots(vertex, vars);
    }

    fn facts(&mut self, name: &'static str, facts: impl IntoIterator<Item = Fact>) -> u32 {
        let vertex = self.named(name);
        facts.into_iter().for_each(|fact| self.drawing.link_fact(vertex, Part::Member, fact));
        vertex
    }

    /// A constraint that only asks which of `vars` and `except` are equal, and their class.
    fn among(&mut self, name: &'static str, vars: impl Iterator<Item = Var> + Clone, except: &[i64]) -> (u32, Var) {
        let (vertex, class) = (self.named(name), self.drawing.unite(vars.clone()));
        vars.for_each(|var| self.drawing.link_compared(vertex, Part::Member, var, class));
        except.iter().for_each(|&value| self.drawing.link_value(vertex, Part::Exception, value, class));
        (vertex, class)
    }

    fn compare(&mut self, name: &'static str, guard: Fact, vars: [Var; 2]) {
        let (vertex, _) = self.among(name, vars.into_iter(), &[]);
        self.drawing.link_fact(vertex, Part::Guard, guard);
    }

    fn differ(&mut self, guard: Fact, vars: [Var; 2]) {
        if guard != Fact::TRUE || vars.iter().any(|&var| self.model.fixed_value(var).is_some()) {
            return self.compare("different", guard, vars);
        }
        self.drawing.unite(vars);
        let [x, y] = vars.map(|var| self.drawing.var(var));
        self.drawing.link(x, Part::Different, y);
    }

    /// Compares `sign · Σ terms` with `sign · bound`. A Boolean counts by the literal that raises the sum.
    fn sum(&mut self, colour: impl Fn(i128) -> Colour, guard: Fact, terms: &[Scaled], sign: i64, bound: i64) {
        let variables = &self.model.variables;
        let signed = terms.iter().map(|&term| Scaled { coefficient: sign * term.coefficient, ..term });
        let is_number = |term: &Scaled| variables.bounds(term.var).span() > 2;
        let least: i128 = signed.clone().filter(|term| !is_number(term)).map(|term| variables.ends(term).0).sum();
        let vertex = self.drawing.vertex(colour(i128::from(sign) * i128::from(bound) - least));
        if guard != Fact::TRUE {
            self.drawing.link_fact(vertex, Part::Guard, guard);
        }
        for term @ Scaled { var, coefficient } in signed {
            if is_number(&term) {
                self.drawing.link_number(vertex, Part::Weighted(coefficient, 0), var);
            } else if variables.is_boolean(var) {
                let raising = if coefficient > 0 { variables.bounds(var).max } else { variables.bounds(var).min };
                self.drawing.link_fact(vertex, Part::Weighted(coefficient.abs(), 0), var.is(raising));
            }
        }
    }

    /// A comparison that means the same with all signs changed is drawn both ways, so that its wording does not show.
    fn signless_sum(&mut self, colour: impl Fn(i128) -> Colour, guard: Fact, terms: &[Scaled], value: i64) {
        [1, -1].into_iter().for_each(|sign| self.sum(&colour, guard, terms, sign, value));
    }

    fn comparison(&mut self, vars: [Var; 2], relation: RelationId) -> Option<Part> {
        let (matrix, firsts) =
            (self.model.relations.matrix(relation), vars.map(|var| self.model.variables.frame(var).min));
        *self.comparisons.entry((relation, firsts)).or_insert_with(|| {
            let allows_only = |equal: bool| {
                let is_right = |a, b| matrix.get(a, b) == ((firsts[0] + a as i64 == firsts[1] + b as i64) == equal);
                (0..matrix.height()).all(|a| (0..matrix.width()).all(|b| is_right(a, b)))
            };
            if allows_only(false) { Some(Part::Different) } else { allows_only(true).then_some(Part::Equal) }
        })
    }

    fn relation(&mut self, vars @ [x, y]: [Var; 2], relation: RelationId) {
        let (model, matrix) = (self.model, self.model.relations.matrix(relation));
        let [first_x, first_y] = vars.map(|var| model.variables.frame(var).min);
        match self.comparison(vars, relation) {
            Some(Part::Different) => self.differ(Fact::TRUE, vars),
            Some(_) => self.compare("equal", Fact::TRUE, vars),
            None if self.spells_out && vars.iter().all(|&var| model.fixed_value(var).is_none()) => {
                let pairs = model.domain(x).values().flat_map(|a| model.domain(y).values().map(move |b| (a, b)));
                for (a, b) in pairs.filter(|(a, b)| !matrix.get((a - first_x) as usize, (b - first_y) as usize)) {
                    let (from, to) = (self.drawing.literal(x, a), self.drawing.literal(y, b));
                    self.drawing.link(from, Part::Conflict, to);
                }
            }
            None => {
                let (vertex, other) = (self.named("relation"), relation.transposed());
                let is_symmetric = matrix == model.relations.matrix(other);
                let [rows, columns] = if is_symmetric { [relation.min(other); 2] } else { [relation, other] };
                self.drawing.link_number(vertex, Part::Rows(rows, first_x, first_y), x);
                self.drawing.link_number(vertex, Part::Rows(columns, first_y, first_x), y);
            }
        }
    }

    fn table(&mut self, columns: &[Coded], rows: Rows, supports: bool) {
        let (model, cells) = (self.model, self.model.cells(rows));
        let whole = self.drawing.vertex(Colour::Named("table", supports.into()));
        for start in (0..cells.count()).step_by(columns.len()) {
            let named = columns.iter().zip(start..).filter(|&(_, cell)| cells.at(cell) != STAR);
            let facts = named.map(|(&column, cell)| model.coded_fact(column, Cmp::Eq, cells.at(cell)));
            if facts.clone().all(|fact| fact != Fact::FALSE) {
                let vertex = self.facts("row", facts.filter(|&fact| fact != Fact::TRUE));
                self.drawing.link(whole, Part::Member, vertex);
            }
        }
    }

    /// Each position of the index implies an equality.
    fn element(&mut self, list: &[Var], index: View, result: Var) {
        let model = self.model;
        for value in model.domain(index.var).values() {
            self.compare("equal", index.var.is(value), [list[index.value_at(value) as usize], result]);
        }
    }

    fn channel(&mut self, (sources, first_source): (&[Var], i64), (targets, first_target): (&[Var], i64)) {
        for (place, &source) in (first_source..).zip(sources) {
            for value in self.model.domain(source).values() {
                self.facts("clause", [source.is_not(value), targets[(value - first_target) as usize].is(place)]);
            }
        }
    }

    fn interval(&mut self, owner: u32, axis: i128, Interval { start, length, end, presence }: Interval) {
        let vertex = self.drawing.vertex(Colour::Named("interval", axis));
        self.drawing.link(owner, Part::Member, vertex);
        self.drawing.link_fact(vertex, Part::Guard, presence);
        self.slots(vertex, [start, length].into_iter().chain(end));
    }
}
