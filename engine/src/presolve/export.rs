//! The working model as a model that the writers and the checker know.
//!
//! Its first variables are those of the working model, in order. Any others follow from them, and do not count.

use impasse_formats::model::{
    Builder, Condition, Constraint as Stated, Declaration, Graph, Label, Model, Objective, Op, Rank, Run, Sense,
    TableId, Term, ValueKind, VarId,
};
use rustc_hash::FxHashMap;

use super::model::{Coded, Coding, Constraint, Global, Interval, Rows, STAR, Supported, WorkingModel, runs_of};
use crate::Error;
use crate::propagate::counting::Quota;
use crate::propagate::linear::Scaled;
use crate::state::{Cmp, Fact, Var, View, bits};

/// A model with the solutions and the objective of the compacted `working`. Its variables are the array `v`.
pub fn export(working: &WorkingModel) -> Supported<Model> {
    let mut exporter = Exporter { working, builder: Builder::default(), line: 0, tables: FxHashMap::default() };
    for var in working.variables.all() {
        let domain = exporter.builder.domain(working.domain(var).0.iter().copied());
        let stated = exporter.builder.var(domain);
        exporter.builder.set_counts(stated, working.variables.role(var).counts);
    }
    let (cells, dimensions) = (&terms(working.variables.all()), &[Run { min: 0, max: working.var_count() as i64 - 1 }]);
    exporter.builder.declare(Declaration { name: "v", dimensions, cells, kind: ValueKind::Integer, output: true });
    if working.contradiction.is_some() {
        exporter.post(Stated::Clause { positive: &[], negative: &[] });
    } else {
        for (index, constraint) in working.live() {
            let first = working.provenance.constraints(working.provenance.of(index)).next();
            exporter.line = first.map_or(0, |first| working.source.origin(first as usize).line);
            exporter.constraint(constraint)?;
        }
    }
    if let Some(goal) = &working.objective {
        let signed: Vec<Scaled> =
            goal.terms.iter().map(|&term| Scaled { coefficient: goal.sign * term.coefficient, ..term }).collect();
        let parts = [exporter.sum(&signed), exporter.wide(i128::from(goal.sign) * goal.constant)?];
        let sense = if goal.sign > 0 { Sense::Minimise } else { Sense::Maximise };
        let term = exporter.builder.call(Op::Add, &parts);
        exporter.builder.set_objective(Some(Objective { sense, term }));
    }
    Ok(exporter.builder.finish()?)
}

fn term(var: Var) -> Term {
    VarId(var.0).into()
}

fn terms(vars: impl IntoIterator<Item = Var>) -> Vec<Term> {
    vars.into_iter().map(term).collect()
}

fn equals(var: Var) -> Condition {
    Condition { op: Op::Eq, operand: term(var) }
}

struct Exporter<'a, 'm> {
    working: &'a WorkingModel<'m>,
    builder: Builder,
    line: u32,
    tables: FxHashMap<Rows, TableId>,
}

impl Exporter<'_, '_> {
    fn post(&mut self, constraint: Stated) {
        self.builder.post(constraint, self.line, Label::default());
    }

    fn require(&mut self, op: Op, operands: &[Term]) {
        let predicate = self.builder.call(op, operands);
        self.post(Stated::Intension { predicate });
    }

    fn ints(&mut self, values: impl IntoIterator<Item = i64>) -> Vec<Term> {
        values.into_iter().map(|value| self.builder.int(value)).collect()
    }

    fn wide(&mut self, value: i128) -> Supported<Term> {
        let value = i64::try_from(value).map_err(|_| Error::unsupported("a presolved constant exceeds 64 bits"))?;
        Ok(self.builder.int(value))
    }

    /// `op(left, value)`.
    fn with(&mut self, op: Op, left: Term, value: i64) -> Term {
        let right = self.builder.int(value);
        self.builder.call(op, &[left, right])
    }

    fn fact(&mut self, Fact { var, cmp, value }: Fact) -> Term {
        let op = match cmp {
            Cmp::Eq => Op::Eq,
            Cmp::Ne => Op::Ne,
            Cmp::Ge => Op::Ge,
            Cmp::Le => Op::Le,
        };
        self.with(op, term(var), value)
    }

    fn facts(&mut self, facts: &[Fact]) -> Vec<Term> {
        facts.iter().map(|&fact| self.fact(fact)).collect()
    }

    fn shifted(&mut self, view: View) -> Term {
        if view.offset == 0 { term(view.var) } else { self.with(Op::Add, term(view.var), view.offset) }
    }

    fn sum(&mut self, scaled: &[Scaled]) -> Term {
        let product = |&Scaled { var, coefficient }: &Scaled| {
            if coefficient == 1 { term(var) } else { self.with(Op::Mul, term(var), coefficient) }
        };
        let products: Vec<Term> = scaled.iter().map(product).collect();
        self.builder.call(Op::Add, &products)
    }

    /// The user's values behind `columns`. That of a rank is a new variable.
    fn decoded(&mut self, columns: &[Coded]) -> Vec<Term> {
        let decoded = |&Coded { code, coding }: &Coded| {
            let index = self.shifted(code);
            let Coding::Ranks(list) = coding else { return index };
            let domain = self.builder.domain(runs_of(self.working.tables.ranks[list as usize].iter().copied()));
            let value = self.builder.var(domain);
            self.builder.set_counts(value, false);
            self.ranked(list, index, value.into());
            value.into()
        };
        columns.iter().map(decoded).collect()
    }

    fn ranked(&mut self, list: u32, index: Term, operand: Term) {
        let list = &self.ints(self.working.tables.ranks[list as usize].iter().copied());
        self.post(Stated::Element {
            list,
            start: 0,
            index,
            rank: Rank::Any,
            condition: Condition { op: Op::Eq, operand },
        });
    }

    fn table(&mut self, arity: usize, rows: Rows) -> TableId {
        if let Some(&table) = self.tables.get(&rows) {
            return table;
        }
        let cells = self.working.cells(rows);
        let cell = |index| if cells.at(index) == STAR { Term::ANY } else { self.builder.int(cells.at(index)) };
        let cells: Vec<Term> = (0..cells.count()).map(cell).collect();
        *self.tables.entry(rows).or_insert(self.builder.table(arity, &cells))
    }

    fn linear(&mut self, guard: Fact, scaled: &[Scaled], condition: Condition) {
        if guard == Fact::TRUE {
            let list = &terms(scaled.iter().map(|term| term.var));
            let coefficients = &self.ints(scaled.iter().map(|term| term.coefficient));
            return self.post(Stated::Sum { list, coefficients, condition });
        }
        let sum = self.sum(scaled);
        let parts = [self.fact(guard), self.builder.call(condition.op, &[sum, condition.operand])];
        self.require(Op::Imp, &parts);
    }

    fn count(&mut self, facts: &[Fact], Quota { least, most }: Quota) {
        let list = &self.facts(facts);
        for (op, limit) in [(Op::Ge, least), (Op::Le, most)] {
            let sum = self.builder.call(Op::Add, list);
            self.require(op, &[sum, term(limit)]);
        }
    }

    fn constraint(&mut self, constraint: &Constraint) -> Supported {
        match constraint {
            Constraint::Clause(facts) => {
                let facts = self.facts(facts);
                self.require(Op::Or, &facts);
            }
            Constraint::AtMostOne(facts) => {
                let (list, operand) = (&self.facts(facts), self.builder.int(1));
                self.post(Stated::Sum { list, coefficients: &[], condition: Condition { op: Op::Le, operand } });
            }
            Constraint::Linear(row) => {
                let ends = self.ints([row.min, row.max]);
                let condition = match row.min == row.max {
                    true => Condition { op: Op::Eq, operand: ends[1] },
                    false if row.is_one_sided() => Condition { op: Op::Le, operand: ends[1] },
                    false => Condition { op: Op::In, operand: self.builder.call(Op::Range, &ends) },
                };
                self.linear(row.guard, &row.terms, condition);
            }
            Constraint::NotEqual { guard, terms, excluded } => {
                let operand = self.builder.int(*excluded);
                self.linear(*guard, terms, Condition { op: Op::Ne, operand });
            }
            &Constraint::Equal { holds, x, y, offset } => {
                let other = self.shifted(View::shifted(y, offset));
                let sides = [self.fact(holds), self.builder.call(Op::Eq, &[term(x), other])];
                self.require(Op::Iff, &sides);
            }
            &Constraint::Relation { vars, relation } => {
                let (matrix, [x, y]) =
                    (self.working.relations.matrix(relation), vars.map(|var| self.working.variables.frame(var).min));
                let pairs = (0..matrix.height())
                    .flat_map(|a| bits::all_ones(matrix.row(a)).map(move |b| [x + a as i64, y + b as i64]));
                let cells = self.ints(pairs.flatten());
                let table = self.builder.table(2, &cells);
                self.post(Stated::Extension { list: &terms(vars), table, supports: true });
            }
            Constraint::Table { columns, rows, supports } => {
                let (list, table) = (&self.decoded(columns), self.table(columns.len(), *rows));
                self.post(Stated::Extension { list, table, supports: *supports });
            }
            Constraint::Global(global) => self.global(global)?,
        }
        Ok(())
    }

    fn global(&mut self, global: &Global) -> Supported {
        let of = |vars: &[Var]| terms(vars.iter().copied());
        match *global {
            Global::WideSum { guard, ref sum, op } => {
                let operand = self.wide(sum.bound)?;
                self.linear(guard, &sum.terms, Condition { op, operand });
            }
            Global::Member { holds, var, ref runs } => {
                let range = |run: &Run| {
                    let min = self.builder.int(run.min);
                    self.with(Op::Range, min, run.max)
                };
                let ranges: Vec<Term> = runs.iter().map(range).collect();
                let set = self.builder.call(Op::Set, &ranges);
                let sides = [self.fact(holds), self.builder.call(Op::In, &[term(var), set])];
                self.require(Op::Iff, &sides);
            }
            Global::Ranked { rank, value, list } => self.ranked(list, term(rank), term(value)),
            Global::Function { op, ref operands, result } => {
                let value = self.total_function(op, operands);
                self.require(Op::Eq, &[term(result), value]);
            }
            Global::Extremum { op: Op::Min, ref vars, result } => {
                self.post(Stated::Minimum { list: &of(vars), condition: equals(result) })
            }
            Global::Extremum { ref vars, result, .. } => {
                self.post(Stated::Maximum { list: &of(vars), condition: equals(result) })
            }
            Global::Element { ref list, index, result } => {
                let index = self.shifted(index);
                self.post(Stated::Element {
                    list: &of(list),
                    start: 0,
                    index,
                    rank: Rank::Any,
                    condition: equals(result),
                });
            }
            Global::Automaton { ref letters, transitions, start, ref finals } => {
                let (list, transitions) = (&self.decoded(letters), self.table(3, Rows::Given(transitions)));
                let (start, finals) = (self.builder.int(start), &self.ints(finals.iter().copied()));
                self.post(Stated::Regular { list, transitions, start, finals });
            }
            Global::AllDifferent { ref terms, ref except } => {
                let list: Vec<Term> = terms.iter().map(|&view| self.shifted(view)).collect();
                let except = &self.ints(except.iter().copied());
                self.post(Stated::AllDifferent { list: &list, except });
            }
            Global::DistinctRows { ref cells, width, ref except } => {
                let except = &self.ints(except.iter().copied());
                self.post(Stated::AllDifferentLists { cells: &of(cells), width, except });
            }
            Global::Inverse { ref first, first_start, ref second, second_start } => {
                let (first_start, second_start) = (first_start as i32, second_start as i32);
                self.post(Stated::ChannelPair { first: &of(first), first_start, second: &of(second), second_start });
            }
            Global::Lex { ref pairs, is_strict } => {
                let cells = &terms(pairs.iter().map(|pair| pair.0).chain(pairs.iter().map(|pair| pair.1)));
                self.post(Stated::Lex {
                    cells,
                    width: pairs.len(),
                    op: if is_strict { Op::Lt } else { Op::Le },
                    matrix: false,
                });
            }
            Global::Count { ref facts, quota } => self.count(facts, quota),
            Global::Occurrences { ref vars, ref quotas } => {
                for &(value, quota) in quotas {
                    self.count(&vars.iter().map(|var| var.is(value)).collect::<Vec<_>>(), quota);
                }
            }
            Global::NValues { ref vars, ref except, result } => {
                let except = &self.ints(except.iter().copied());
                self.post(Stated::NValues { list: &of(vars), except, condition: equals(result) });
            }
            Global::NotAllEqual { ref vars } => {
                let condition = Condition { op: Op::Gt, operand: self.builder.int(1) };
                self.post(Stated::NValues { list: &of(vars), except: &[], condition });
            }
            Global::Circuit { ref successors, first_node } => {
                self.post(Stated::Circuit { list: &of(successors), start: first_node as i32, size: Term::ANY });
            }
            Global::NoOverlap { ref sides, dimensions, zero_ignored, ref setups, .. } => {
                let [origins, lengths] = &self.origins_and_lengths(sides.iter().copied());
                self.post(Stated::NoOverlap { origins, lengths, dimensions, zero_ignored });
                setups.iter().for_each(|setups| self.setups(sides, setups));
            }
            Global::Cumulative { ref demands, limit } => {
                let [origins, lengths] = &self.origins_and_lengths(demands.iter().map(|demand| demand.interval));
                let (heights, condition) = (
                    &terms(demands.iter().map(|demand| demand.height)),
                    Condition { op: Op::Le, operand: term(limit) },
                );
                self.post(Stated::Cumulative { origins, lengths, ends: &[], heights, condition });
            }
            Global::BinPacking { ref items, ref loads, first_bin } => {
                let list: Vec<Term> =
                    items.iter().map(|item| self.shifted(View::shifted(item.bin, -first_bin))).collect();
                let sizes = &self.ints(items.iter().map(|item| item.size));
                self.post(Stated::BinLoads { list: &list, sizes, start: 0, loads: &of(loads), exact: true });
            }
            Global::Reachable { ref nodes, ref edges, root, is_directed: directed, is_tree: tree } => {
                let from = &self.ints(edges.iter().map(|edge| edge.from.into()));
                let to = &self.ints(edges.iter().map(|edge| edge.to.into()));
                let (nodes, graph, root) = (&self.facts(nodes), Graph { from, to, start: 0 }, self.shifted(root));
                let edges = &edges.iter().map(|edge| self.fact(edge.chosen)).collect::<Vec<_>>();
                self.post(Stated::Reachable { nodes, edges, graph, root, directed, tree });
            }
            // Rows and tables say all that they do.
            Global::Knapsack { .. } | Global::NetworkFlow { .. } | Global::WeightedPath { .. } => {}
        }
        Ok(())
    }

    /// An absent interval has the length 0.
    fn origins_and_lengths(&mut self, intervals: impl Iterator<Item = Interval> + Clone) -> [Vec<Term>; 2] {
        let length = |interval: Interval| {
            if !interval.is_optional() {
                return term(interval.length);
            }
            let factors = [self.fact(interval.presence), term(interval.length)];
            self.builder.call(Op::Mul, &factors)
        };
        [terms(intervals.clone().map(|interval| interval.start)), intervals.map(length).collect()]
    }

    fn setups(&mut self, tasks: &[Interval], setups: &[i64]) {
        for pair in (0..tasks.len()).flat_map(|second| (0..second).map(move |first| [first, second])) {
            let mut ways = Vec::new();
            for [earlier, later] in [pair, [pair[1], pair[0]]] {
                let (Interval { start, length, presence, .. }, setup) =
                    (tasks[earlier], setups[earlier * tasks.len() + later]);
                let parts = [term(start), term(length), self.builder.int(setup)];
                let times = [self.builder.call(Op::Add, &parts), term(tasks[later].start)];
                ways.push(self.builder.call(Op::Le, &times));
                ways.extend((presence != Fact::TRUE).then(|| self.fact(!presence)));
            }
            self.require(Op::Or, &ways);
        }
    }

    /// `op(operands)`, and 0 where that is undefined.
    fn total_function(&mut self, op: Op, operands: &[Var]) -> Term {
        let value = self.builder.call(op, &terms(operands.iter().copied()));
        let ways_to_be_defined = match op {
            Op::Div | Op::Mod => vec![operands[1].is_not(0)],
            Op::Pow => vec![operands[0].is_not(0), operands[1].at_least(0)],
            _ => return value,
        };
        if ways_to_be_defined.iter().any(|&fact| self.working.simplify(fact) == Fact::TRUE) {
            return value;
        }
        let ways = self.facts(&ways_to_be_defined);
        let cases = [self.builder.call(Op::Or, &ways), value, self.builder.int(0)];
        self.builder.call(Op::If, &cases)
    }
}
