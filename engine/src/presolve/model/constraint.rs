//! The kinds of constraint in the working model.

use std::sync::Arc;

use impasse_formats::model::{Op, Run, TableId};

use super::linear::{Comparison, Linear};
use super::tables::{Coded, Rows};
use crate::propagate::binary::RelationId;
use crate::propagate::costs::Diagram;
use crate::propagate::counting::Quota;
use crate::propagate::linear::Scaled;
use crate::propagate::packing::{Item, KnapsackItem};
use crate::propagate::subgraph::Edge;
use crate::state::{Fact, Var, View};

/// `guard ⇒ min ≤ Σ terms ≤ max`.
///
/// There are at least two terms, on distinct variables in increasing order and with coprime coefficients. Signs aside,
/// they add up to less than [`Row::MAX_MAGNITUDE`]. A row with one side has no `min`; one with two has a positive first
/// coefficient.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Row {
    pub guard: Fact,
    pub terms: Arc<[Scaled]>,
    pub min: i64,
    pub max: i64,
}

impl Row {
    /// This leaves room to add a few rows up in 64 bits.
    pub const MAX_MAGNITUDE: i128 = 1 << 60;
    pub const NO_MIN: i64 = i64::MIN;

    pub fn is_one_sided(&self) -> bool {
        self.min == Self::NO_MIN
    }

    /// Whether it is an equality that always holds.
    pub fn is_equation(&self) -> bool {
        self.min == self.max && self.guard == Fact::TRUE
    }

    /// The least and the greatest value allowed, where there is a limit.
    pub fn sides(&self) -> [Option<i128>; 2] {
        [(!self.is_one_sided()).then_some(self.min.into()), Some(self.max.into())]
    }

    /// What an equation says of the variable of `term`, which is one of its terms and has the coefficient 1 or −1.
    pub fn solved_for(&self, term: Scaled) -> Linear {
        let others = self.terms.iter().filter(|other| other.var != term.var);
        let others = Linear::sum(others.map(|other| (-term.coefficient * other.coefficient, other.var)));
        others.shifted(term.coefficient * self.max)
    }
}

/// A stretch of one axis, which may be absent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Interval {
    pub start: Var,
    pub length: Var,
    /// A variable that a row makes their sum, even while the interval is absent.
    pub end: Option<Var>,
    /// Unless this holds, the constraint that lists the interval leaves it out.
    pub presence: Fact,
}

impl Interval {
    pub fn is_optional(self) -> bool {
        self.presence != Fact::TRUE
    }

    pub fn end(self) -> Linear {
        self.end.map_or_else(|| Linear::from(self.start).plus(1, self.length), Linear::from)
    }

    /// What is at most 0 if it ends by the start of `other`.
    pub fn overrun(self, other: Interval) -> Linear {
        self.end().minus(other.start)
    }
}

/// A task and what it uses of a resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Demand {
    pub interval: Interval,
    pub height: Var,
}

/// The kinds of which a model may have millions are held in place, and the others behind a pointer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constraint {
    /// One of two or more sorted facts holds.
    Clause(Box<[Fact]>),
    /// At most one of three or more sorted facts holds.
    AtMostOne(Box<[Fact]>),
    Linear(Row),
    /// `guard ⇒ Σ terms ≠ excluded`, on terms like those of an equality's [`Row`].
    NotEqual {
        guard: Fact,
        terms: Arc<[Scaled]>,
        excluded: i64,
    },
    /// `holds ⇔ x − y = offset`, on three distinct variables. One propagator does more than two halves would.
    Equal {
        holds: Fact,
        x: Var,
        y: Var,
        offset: i64,
    },
    /// A matrix on the frames of two enumerated variables, in increasing order.
    Relation {
        vars: [Var; 2],
        relation: RelationId,
    },
    /// The columns, in which variables may be fixed or repeated, match one of `rows` if `supports`, else none.
    Table {
        columns: Box<[Coded]>,
        rows: Rows,
        supports: bool,
    },
    Global(Box<Global>),
}

impl Constraint {
    pub fn as_global(&self) -> Option<&Global> {
        if let Constraint::Global(global) = self { Some(global) } else { None }
    }

    pub fn as_row(&self) -> Option<&Row> {
        if let Constraint::Linear(row) = self { Some(row) } else { None }
    }
}

/// Unless a kind says otherwise, its variables may be fixed or repeated. Each of its views has the scale 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Global {
    /// `guard ⇒ op(Σ terms, bound)` for `Le`, `Eq` or `Ne`, on numbers too large for a [`Row`].
    WideSum {
        guard: Fact,
        sum: Comparison,
        op: Op,
    },
    /// `holds ⇔ var ∈ runs`.
    Member {
        holds: Fact,
        var: Var,
        runs: Vec<Run>,
    },
    /// `value = values[rank]`, for a list of [`Tables::ranks`](super::tables::Tables::ranks).
    Ranked {
        rank: Var,
        value: Var,
        list: u32,
    },
    /// `result = op(operands)` for `Abs`, `Sqr`, `Mul`, `Div`, `Mod`, `Pow` or `Dist`, and 0 where that is undefined.
    Function {
        op: Op,
        operands: Vec<Var>,
        result: Var,
    },
    /// `result` is the `Min` or the `Max` of two or more other, distinct variables.
    Extremum {
        op: Op,
        vars: Vec<Var>,
        result: Var,
    },
    /// `result = list[index]`, where `index` takes only positions of the list, counted from 0.
    Element {
        list: Vec<Var>,
        index: View,
        result: Var,
    },
    /// The letters spell a word that leads from `start` to one of `finals`, by rows of (state, value, state).
    Automaton {
        letters: Vec<Coded>,
        transitions: TableId,
        start: i64,
        finals: Vec<i64>,
    },
    /// Two of `terms` are equal only on one of the sorted `except`.
    AllDifferent {
        terms: Vec<View>,
        except: Vec<i64>,
    },
    /// Two rows of `cells` are equal only on a row of `except`.
    DistinctRows {
        cells: Vec<Var>,
        width: usize,
        except: Vec<i64>,
    },
    /// `first[i] = j` implies `second[j] = i`, and each of `first` takes only positions of `second`. Each list has the
    /// number of its first position. If they are as long, all this holds the other way too.
    Inverse {
        first: Vec<Var>,
        first_start: i64,
        second: Vec<Var>,
        second_start: i64,
    },
    /// The first of each pair, in order, come before the second in the dictionary.
    Lex {
        pairs: Vec<(Var, Var)>,
        is_strict: bool,
    },
    /// The number of `facts` that hold meets `quota`.
    Count {
        facts: Vec<Fact>,
        quota: Quota,
    },
    /// Each of some distinct values occurs in `vars` as often as its quota says.
    Occurrences {
        vars: Vec<Var>,
        quotas: Vec<(i64, Quota)>,
    },
    /// `vars` take `result` distinct values, `except` aside.
    NValues {
        vars: Vec<Var>,
        except: Vec<i64>,
        result: Var,
    },
    NotAllEqual {
        vars: Vec<Var>,
    },
    /// Node `first_node + i` is followed by `successors[i]`, or is left out of the one cycle if that is itself. There
    /// are at least two, and they take only nodes.
    Circuit {
        successors: Vec<Var>,
        first_node: i64,
    },
    /// Of any two boxes, one ends before the other starts in some dimension. If `zero_ignored`, a box with a side of
    /// length 0 is left out. With one dimension this is a *machine*, and only a machine that ignores zeros has optional
    /// intervals or setups.
    NoOverlap {
        sides: Vec<Interval>,
        dimensions: usize,
        zero_ignored: bool,
        /// For `n` intervals, all of positive length: `j` starts at least `setups[i·n + j] ≥ 0` after the end of *each*
        /// earlier `i`, not only the last.
        setups: Option<Arc<[i64]>>,
        /// Other constraints keep each pair apart, so that only reasoning on sets of tasks is left to add.
        is_implied: bool,
    },
    /// While any task runs, the heights of those that do add up to at most `limit`. The demands suit the propagators.
    Cumulative {
        demands: Vec<Demand>,
        limit: Var,
    },
    /// Each load is the total size of the items in its bin. The items take only bins, numbered from `first_bin`.
    BinPacking {
        items: Vec<Item>,
        loads: Vec<Var>,
        first_bin: i64,
    },
    /// `Σ weight · var ≤ capacity` and `Σ profit · var ≥ demand`, on distinct variables. Rows say so too.
    Knapsack {
        items: Vec<KnapsackItem>,
        capacity: i128,
        demand: i128,
    },
    /// The chosen `edges` lead from the node at the position `root` to every chosen one of `nodes`. Clauses and rows
    /// say that the root and the ends of a chosen edge are chosen, and that a tree has one edge fewer than nodes.
    Reachable {
        nodes: Vec<Fact>,
        edges: Vec<Edge>,
        root: View,
        is_directed: bool,
        is_tree: bool,
    },
    /// At each node, the `flows` that leave it less those that enter it are its balance. Rows say so too.
    NetworkFlow {
        flows: Vec<Var>,
        ends: Vec<[usize; 2]>,
        balances: Vec<i64>,
    },
    /// `cost` is the weight of a path through `diagram` whose `labels` hold. Tables and a row say so too.
    WeightedPath {
        labels: Vec<Fact>,
        diagram: Arc<Diagram>,
        cost: Var,
    },
}

impl Global {
    /// The machine that runs `tasks`, and ignores those of length 0.
    pub fn machine(tasks: Vec<Interval>) -> Self {
        Global::NoOverlap { sides: tasks, dimensions: 1, zero_ignored: true, setups: None, is_implied: false }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_constraint_fits_a_cache_line() {
        assert!(size_of::<Option<super::Constraint>>() <= 64);
    }
}
