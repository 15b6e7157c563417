//! The vertices that stand for variables and values, and the edges by which constraints name them.
//!
//! A variable is *ordered* if some constraint reads its values as numbers. It can then trade places only with one of the
//! same domain, value for value. Any other variable has a *literal* vertex for each value, and those may be permuted.
//!
//! Variables that are compared for equality form a *class*, whose values must be permuted all in the same way. So the
//! class has a vertex for each value, joined to the literals, and `x ≠ y` needs only one edge however many values there
//! are. One ordered member orders its class.

use std::cmp::Reverse;

use impasse_formats::model::{Op, Run};
use rustc_hash::FxHashMap;

use super::effort::Effort;
use super::graph::{Edge, Graph};
use crate::presolve::model::{Constraint, WorkingModel};
use crate::propagate::binary::RelationId;
use crate::state::{Cmp, Fact, Var};

/// A variable with more values is taken as ordered, which needs no vertex for each.
const MOST_PERMUTED_VALUES: u64 = 128;

const NO_VERTEX: u32 = u32::MAX;

/// What making a vertex or an edge costs.
const TICKS_EACH: usize = 5;

/// A part of an assignment, which symmetries map to another such part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    /// Whether a variable takes a value.
    Literal(Var, i64),
    /// The value of an ordered variable.
    Number(Var),
}

impl Position {
    pub fn var(self) -> Var {
        let (Position::Literal(var, _) | Position::Number(var)) = self;
        var
    }
}

/// What a vertex is. Whatever a constraint's meaning depends on, besides its edges, is in here.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Colour {
    Unordered,
    Ordered(Vec<Run>),
    Pinned(Var),
    /// With its value, if its variable is ordered.
    Literal(Option<i64>),
    /// A value of a class; the number itself, if the class is ordered.
    Value(Option<i64>),
    Cost,
    /// A sum that compares so with the number, under a guard.
    Sum(Op, i128),
    /// The same, exactly if the guard holds.
    ReifiedSum(i128),
    /// A constraint, or a part of one, that its name, a number and its edges describe.
    Named(&'static str, i128),
    Call(Op),
    /// A constraint without its variables, whose edges are numbered.
    Shape(Box<Constraint>),
}

/// The part that the far end of an edge plays.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    Member,
    Guard,
    Result,
    Exception,
    Different,
    Equal,
    Conflict,
    /// A place that differs from all others.
    Slot(u32),
    /// A coefficient, a size, or a weight with its profit.
    Weighted(i64, i64),
    /// The rows of a matrix, with the values of its first row and column.
    Rows(RelationId, i64, i64),
}

/// A part, and unless the far end itself is meant, the fact about it that is.
type Label = (Part, Option<(Cmp, i64)>);

pub struct Drawing<'a, 'm> {
    pub model: &'a WorkingModel<'m>,
    colours: Vec<u32>,
    links: Vec<(u32, Edge)>,
    colour_numbers: FxHashMap<Colour, u32>,
    label_numbers: FxHashMap<Label, u32>,
    vars: Vec<u32>,
    literals: FxHashMap<(Var, i64), u32>,
    /// The values of classes, by their leaders, and under `Var::ZERO` the plain numbers.
    values: FxHashMap<(Var, i64), u32>,
    /// Edges to the value of the class of some variable, which wait until the classes are known.
    value_links: Vec<(u32, Part, Var, i64)>,
    leaders: Vec<Var>,
    is_ordered: Vec<bool>,
    is_compared: Vec<bool>,
    is_pinned: Vec<bool>,
    /// The vertices and edges that have been paid for.
    paid: usize,
}

/// Drawing constraints.
impl<'a, 'm> Drawing<'a, 'm> {
    pub fn new(model: &'a WorkingModel<'m>) -> Self {
        let count = model.var_count();
        Self {
            model,
            colours: Vec::new(),
            links: Vec::new(),
            colour_numbers: FxHashMap::default(),
            label_numbers: FxHashMap::default(),
            vars: vec![NO_VERTEX; count],
            literals: FxHashMap::default(),
            values: FxHashMap::default(),
            value_links: Vec::new(),
            leaders: model.variables.all().collect(),
            is_ordered: vec![false; count],
            is_compared: vec![false; count],
            is_pinned: vec![false; count],
            paid: 0,
        }
    }

    /// Pays for what was drawn since the last call.
    pub fn pay(&mut self, effort: &mut Effort<'_>) -> Option<()> {
        let drawn = self.colours.len() + self.links.len();
        effort.spend(TICKS_EACH * (drawn - std::mem::replace(&mut self.paid, drawn)))
    }

    pub fn vertex(&mut self, colour: Colour) -> u32 {
        let vertex = self.blank_vertex();
        self.paint(vertex, colour);
        vertex
    }

    pub fn link(&mut self, from: u32, part: Part, to: u32) {
        self.link_labelled(from, (part, None), to);
    }

    /// Joins `from` to a variable that it reads as a number.
    pub fn link_number(&mut self, from: u32, part: Part, var: Var) {
        let to = self.number(var);
        self.link(from, part, to);
    }

    pub fn link_fact(&mut self, from: u32, part: Part, fact: Fact) {
        let Fact { var, cmp, value } = self.model.simplify(fact);
        // A fact on a Boolean is one of its bounds, which is the value that it asks for.
        let is_boolean = self.model.variables.is_boolean(var);
        if var == Var::ZERO || (!is_boolean && matches!(cmp, Cmp::Ge | Cmp::Le)) {
            let to = self.number(var);
            return self.link_labelled(from, (part, Some((cmp, value))), to);
        }
        let to = self.literal(var, value);
        self.link_labelled(from, (part, (cmp == Cmp::Ne).then_some((Cmp::Ne, 0))), to);
    }

    /// Puts `vars` into one class, and gives a member of it; `Var::ZERO` if all are fixed.
    pub fn unite(&mut self, vars: impl IntoIterator<Item = Var>) -> Var {
        let model = self.model;
        let mut open = vars.into_iter().filter(|&var| model.fixed_value(var).is_none());
        let Some(first) = open.next() else { return Var::ZERO };
        let class = self.leader(first);
        self.is_compared[first.index()] = true;
        for var in open {
            let leader = self.leader(var);
            self.leaders[leader.index()] = class;
            self.is_compared[var.index()] = true;
        }
        class
    }

    /// Joins `from` to a variable that it only compares with the values of `class`, with which it was united.
    pub fn link_compared(&mut self, from: u32, part: Part, var: Var, class: Var) {
        match self.model.fixed_value(var) {
            Some(value) => self.link_value(from, part, value, class),
            None => {
                let to = self.var(var);
                self.link(from, part, to);
            }
        }
    }

    pub fn link_value(&mut self, from: u32, part: Part, value: i64, class: Var) {
        self.value_links.push((from, part, class, value));
    }

    /// No symmetry may move `var` or its values.
    pub fn pin(&mut self, var: Var) {
        (self.is_pinned[var.index()], self.is_ordered[var.index()]) = (true, true);
    }

    /// The vertex of an unfixed variable.
    pub fn var(&mut self, var: Var) -> u32 {
        if self.vars[var.index()] == NO_VERTEX {
            self.vars[var.index()] = self.blank_vertex();
        }
        self.vars[var.index()]
    }

    /// The vertex of one of the values of an unfixed variable.
    pub fn literal(&mut self, var: Var, value: i64) -> u32 {
        if let Some(&vertex) = self.literals.get(&(var, value)) {
            return vertex;
        }
        let (vertex, owner) = (self.blank_vertex(), self.var(var));
        self.literals.insert((var, value), vertex);
        self.link(vertex, Part::Member, owner);
        vertex
    }

    fn number(&mut self, var: Var) -> u32 {
        if let Some(value) = self.model.fixed_value(var) {
            return self.value(Var::ZERO, value);
        }
        self.is_ordered[var.index()] = true;
        self.var(var)
    }

    fn value(&mut self, leader: Var, value: i64) -> u32 {
        if let Some(&vertex) = self.values.get(&(leader, value)) {
            return vertex;
        }
        let vertex = self.vertex(Colour::Value((leader == Var::ZERO).then_some(value)));
        self.values.insert((leader, value), vertex);
        vertex
    }

    fn blank_vertex(&mut self) -> u32 {
        self.colours.push(0);
        self.colours.len() as u32 - 1
    }

    fn paint(&mut self, vertex: u32, colour: Colour) {
        let next = self.colour_numbers.len() as u32;
        self.colours[vertex as usize] = *self.colour_numbers.entry(colour).or_insert(next);
    }

    fn link_labelled(&mut self, from: u32, label: Label, to: u32) {
        let next = self.label_numbers.len() as u32;
        self.links.push((from, Edge { to, label: *self.label_numbers.entry(label).or_insert(next) }));
    }

    fn leader(&mut self, mut var: Var) -> Var {
        while self.leaders[var.index()] != var {
            self.leaders[var.index()] = self.leaders[self.leaders[var.index()].index()];
            var = self.leaders[var.index()];
        }
        var
    }
}

/// Finishing.
impl Drawing<'_, '_> {
    /// The graph, and the vertex of each position, in the order in which assignments are compared.
    pub fn finish(mut self, effort: &mut Effort<'_>) -> Option<(Graph, Vec<(u32, Position)>)> {
        let model = self.model;
        let mut vars: Vec<Var> = model.variables.all().filter(|var| self.vars[var.index()] != NO_VERTEX).collect();
        for &var in &vars {
            let leader = self.leader(var);
            self.is_ordered[leader.index()] |=
                self.is_ordered[var.index()] || model.domain(var).size() > MOST_PERMUTED_VALUES;
        }
        for &var in &vars {
            self.finish_var(var);
            self.pay(effort)?;
        }
        for (from, part, member, value) in std::mem::take(&mut self.value_links) {
            let leader = self.leader(member);
            let to = self.value(if self.is_ordered[leader.index()] { Var::ZERO } else { leader }, value);
            self.link(from, part, to);
        }
        for ((var, value), vertex) in self.literals.clone() {
            let is_ordered = self.is_ordered[var.index()];
            self.paint(vertex, Colour::Literal(is_ordered.then_some(value)));
        }
        self.pay(effort)?;
        let graph = Graph::new(std::mem::take(&mut self.colours), &self.links);

        // Breaking binds the first variables most, and search gains most from that on the most constrained decisions.
        let degree = |var: Var| graph.edges(self.vars[var.index()]).len();
        vars.sort_by_key(|&var| {
            let role = model.variables.role(var);
            (!role.is_decision, Reverse(degree(var)), role.stands_for.is_none(), role.stands_for)
        });
        let mut points = Vec::new();
        vars.into_iter().for_each(|var| self.list_positions(var, &mut points));
        Some((graph, points))
    }

    fn finish_var(&mut self, var: Var) {
        let (leader, domain) = (self.leader(var), self.model.domain(var));
        self.is_ordered[var.index()] = self.is_ordered[leader.index()];
        let colour = match self.is_ordered[var.index()] {
            _ if self.is_pinned[var.index()] => Colour::Pinned(var),
            true => Colour::Ordered(domain.0.to_vec()),
            false => Colour::Unordered,
        };
        self.paint(self.vars[var.index()], colour);
        for value in self.has_literals(var).then(|| domain.values()).into_iter().flatten() {
            let literal = self.literal(var, value);
            if self.is_compared[var.index()] && !self.is_ordered[var.index()] {
                let shared = self.value(leader, value);
                self.link(literal, Part::Member, shared);
            }
        }
    }

    fn has_literals(&self, var: Var) -> bool {
        !self.is_ordered[var.index()] || self.model.variables.is_boolean(var)
    }

    fn list_positions(&self, var: Var, points: &mut Vec<(u32, Position)>) {
        if !self.has_literals(var) {
            return points.push((self.vars[var.index()], Position::Number(var)));
        }
        let first = points.len();
        let point = |value| (self.literals[&(var, value)], Position::Literal(var, value));
        points.extend(self.model.domain(var).values().map(point));
        // The first literal is the one that breaking favours, and a true Boolean settles more than a false one.
        if self.model.variables.is_boolean(var) && !self.is_compared[var.index()] {
            points[first..].reverse();
        }
    }
}
