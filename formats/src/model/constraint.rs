//! Constraints as borrowed views, and their encoding as runs of terms.
//!
//! One value of [`Constraint`] is one constraint as the user wrote it. A term in a list may be a variable, an integer
//! or an expression, unless its field says "constants"; an undefined term makes the constraint false. Matrices are
//! row-major. Images store the kinds' numbers and the order of their fields, so both are frozen.

use super::term::{Op, Term};

/// A table of tuples, which constraints share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TableId(pub u32);

/// A test on a computed value: `op(value, operand)`, where `op` is a comparison, `In` or `NotIn`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition {
    /// One of `Lt`, `Le`, `Ge`, `Gt`, `Eq`, `Ne`, `In` and `NotIn`.
    pub op: Op,
    /// The right-hand side: a `Set` or a `Range` for `In` and `NotIn`.
    pub operand: Term,
}

/// Edge `i` leads from the node `from[i]` to the node `to[i]`. Those are constants, and count nodes from `start`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Graph<'m> {
    /// The tail of each edge.
    pub from: &'m [Term],
    /// The head of each edge.
    pub to: &'m [Term],
    /// The number of the first node.
    pub start: i32,
}

impl Graph<'_> {
    /// The tail and the head of each edge, counted from 0. `model` is valid, and holds the graph.
    pub fn ends(self, model: &super::Model) -> Vec<[usize; 2]> {
        let offset = |node| (model.int(node).expect("a node is a constant") - i64::from(self.start)) as usize;
        self.from.iter().zip(self.to).map(|(&from, &to)| [from, to].map(offset)).collect()
    }
}

/// Which position is meant when several qualify.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rank {
    /// Any of them.
    Any,
    /// The first.
    First,
    /// The last.
    Last,
}

/// A field of a constraint, stored as one or more cells of the pool.
trait Field<'m>: Sized {
    fn write(self, pool: &mut Vec<Term>);
    fn read(cells: &mut &'m [Term]) -> Option<Self>;
}

impl Field<'_> for Term {
    fn write(self, pool: &mut Vec<Term>) {
        pool.push(self);
    }

    fn read(cells: &mut &[Term]) -> Option<Self> {
        cells.split_off_first().copied()
    }
}

impl<'m> Field<'m> for &'m [Term] {
    fn write(self, pool: &mut Vec<Term>) {
        self.len().write(pool);
        pool.extend_from_slice(self);
    }

    fn read(cells: &mut &'m [Term]) -> Option<Self> {
        let length = usize::read(cells)?;
        cells.split_off(..length)
    }
}

impl Field<'_> for Condition {
    fn write(self, pool: &mut Vec<Term>) {
        self.op.write(pool);
        self.operand.write(pool);
    }

    fn read(cells: &mut &[Term]) -> Option<Self> {
        Some(Condition { op: Op::read(cells)?, operand: Term::read(cells)? })
    }
}

impl<'m> Field<'m> for Graph<'m> {
    fn write(self, pool: &mut Vec<Term>) {
        self.from.write(pool);
        self.to.write(pool);
        self.start.write(pool);
    }

    fn read(cells: &mut &'m [Term]) -> Option<Self> {
        Some(Graph { from: Field::read(cells)?, to: Field::read(cells)?, start: Field::read(cells)? })
    }
}

macro_rules! one_cell_fields {
    ($($type:ty: $encode:expr, $decode:expr;)*) => {$(
        impl Field<'_> for $type {
            fn write(self, pool: &mut Vec<Term>) {
                let encode: fn($type) -> u32 = $encode;
                pool.push(Term(encode(self)));
            }

            fn read(cells: &mut &[Term]) -> Option<Self> {
                let decode: fn(u32) -> Option<$type> = $decode;
                decode(Term::read(cells)?.0)
            }
        }
    )*};
}

one_cell_fields! {
    usize: |count| count as u32, |cell| Some(cell as usize);
    i32: |start| start as u32, |cell| Some(cell as i32);
    bool: u32::from, |cell| Some(cell != 0);
    TableId: |table| table.0, |cell| Some(TableId(cell));
    Op: |op| op as u32, |cell| Op::ALL.get(cell as usize).copied();
    Rank: |rank| rank as u32, |cell| [Rank::Any, Rank::First, Rank::Last].get(cell as usize).copied();
}

macro_rules! constraints {
    ($($(#[$doc:meta])* $number:literal $name:literal $kind:ident { $($field:ident: $type:ty),* })*) => {
        /// One constraint, borrowing its lists.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[allow(missing_docs, reason = "each variant describes its fields")]
        pub enum Constraint<'m> { $($(#[$doc])* $kind { $($field: $type),* },)* }

        impl<'m> Constraint<'m> {
            /// The name of its family, which is that of XCSP3 where it has one.
            pub fn name(&self) -> &'static str {
                match self { $(Self::$kind { .. } => $name,)* }
            }

            /// Calls `visit` on every term of every field, without descending into expressions or tables.
            pub fn for_each_term(&self, mut visit: impl FnMut(Term)) {
                match self { $(Self::$kind { $($field),* } => { $($field.terms().iter().copied().for_each(&mut visit);)* })* }
            }

            pub(crate) fn encode(self, pool: &mut Vec<Term>) {
                match self { $(Self::$kind { $($field),* } => { pool.push(Term($number)); $($field.write(pool);)* })* }
            }

            pub(crate) fn decode(mut cells: &'m [Term]) -> Option<Self> {
                match Term::read(&mut cells)?.0 {
                    $($number => Some(Self::$kind { $($field: Field::read(&mut cells)?),* }),)*
                    _ => None,
                }
            }
        }
    };
}

/// The terms that a field holds.
trait Terms {
    fn terms(&self) -> &[Term] {
        &[]
    }
}

impl Terms for Term {
    fn terms(&self) -> &[Term] {
        std::slice::from_ref(self)
    }
}

impl Terms for &[Term] {
    fn terms(&self) -> &[Term] {
        self
    }
}

impl Terms for Condition {
    fn terms(&self) -> &[Term] {
        self.operand.terms()
    }
}

impl Terms for usize {}
impl Terms for i32 {}
impl Terms for bool {}
impl Terms for TableId {}
impl Terms for Graph<'_> {}
impl Terms for Op {}
impl Terms for Rank {}

constraints! {
    /// `predicate` is defined and true.
    0 "intension" Intension { predicate: Term }
    /// `list` matches a row of `table` if `supports`, and no row otherwise.
    1 "extension" Extension { list: &'m [Term], table: TableId, supports: bool }
    /// `list` spells a word that leads from the state `start` to one of `finals`. The rows of `transitions` are
    /// (state, value, state), perhaps non-deterministic; states are constants from 0. An MDD is such an automaton.
    2 "regular" Regular { list: &'m [Term], transitions: TableId, start: Term, finals: &'m [Term] }
    /// Two terms of `list` are equal only on one of the constants `except`.
    3 "allDifferent" AllDifferent { list: &'m [Term], except: &'m [Term] }
    /// Two rows of `cells` are equal only on a row of the constants `except`. Both have `width` columns.
    4 "allDifferent" AllDifferentLists { cells: &'m [Term], width: usize, except: &'m [Term] }
    /// `AllDifferent` on each row and each column of `cells`.
    5 "allDifferent" AllDifferentMatrix { cells: &'m [Term], width: usize, except: &'m [Term] }
    /// The terms of `list` that take none of the constants `except` are equal.
    6 "allEqual" AllEqual { list: &'m [Term], except: &'m [Term] }
    /// `op(list[i] + lengths[i], list[i + 1])` for an order `op`. Empty `lengths` are all 0.
    7 "ordered" Ordered { list: &'m [Term], lengths: &'m [Term], op: Op }
    /// The rows of `cells` are in the lexicographic order `op`; with `matrix`, its columns too.
    8 "lex" Lex { cells: &'m [Term], width: usize, op: Op, matrix: bool }
    /// Each of the distinct constants `values` occurs in `list` only after the one before it has. If `covered`, all occur.
    9 "precedence" Precedence { list: &'m [Term], values: &'m [Term], covered: bool }
    /// The sum of `coefficients[i] * list[i]` meets `condition`. Empty `coefficients` are all 1.
    10 "sum" Sum { list: &'m [Term], coefficients: &'m [Term], condition: Condition }
    /// The number of terms of `list` that equal some term of `values` meets `condition`.
    11 "count" Count { list: &'m [Term], values: &'m [Term], condition: Condition }
    /// The number of distinct values in `list`, the constants `except` aside, meets `condition`.
    12 "nValues" NValues { list: &'m [Term], except: &'m [Term], condition: Condition }
    /// `values[i]` occurs `occurs[i]` times in `list`; `occurs[i]` may be a `Range`. If `closed`, nothing else occurs.
    13 "cardinality" Cardinality { list: &'m [Term], values: &'m [Term], occurs: &'m [Term], closed: bool }
    /// The least term of the non-empty `list` meets `condition`.
    14 "minimum" Minimum { list: &'m [Term], condition: Condition }
    /// The greatest term of the non-empty `list` meets `condition`.
    15 "maximum" Maximum { list: &'m [Term], condition: Condition }
    /// The position of the least term, counted from `start` and chosen by `rank`, meets `condition`.
    16 "minimumArg" MinimumArg { list: &'m [Term], start: i32, rank: Rank, condition: Condition }
    /// The position of the greatest term, counted from `start` and chosen by `rank`, meets `condition`.
    17 "maximumArg" MaximumArg { list: &'m [Term], start: i32, rank: Rank, condition: Condition }
    /// `list[index - start]` exists and meets `condition`, and among the terms that meet it has the place `rank`.
    /// If `index` is `Term::ANY`, some term of `list` meets it.
    18 "element" Element { list: &'m [Term], start: i32, index: Term, rank: Rank, condition: Condition }
    /// `cells[row - row_start][column - column_start]` exists and meets `condition`.
    19 "element" ElementMatrix {
        cells: &'m [Term], width: usize, row_start: i32, row: Term, column_start: i32, column: Term, condition: Condition
    }
    /// Every term of `list` is a position of `list`, counted from `start`, and `list[i] = j` implies `list[j] = i`.
    20 "channel" Channel { list: &'m [Term], start: i32 }
    /// Every term of `first` is a position of `second`, and `first[i] = j` implies `second[j] = i`. Positions count
    /// from each list's own start. `first` is no longer than `second`; at equal lengths the converse follows.
    21 "channel" ChannelPair { first: &'m [Term], first_start: i32, second: &'m [Term], second_start: i32 }
    /// `value` is a position of `list`, counted from `start`, and the only one at which `list` holds 1.
    22 "channel" ChannelValue { list: &'m [Term], start: i32, value: Term }
    /// Of any two boxes, one ends before the other starts in some dimension. `origins` and `lengths` have a row for
    /// each box. If `zero_ignored`, a box with a zero length in any dimension is left out.
    23 "noOverlap" NoOverlap { origins: &'m [Term], lengths: &'m [Term], dimensions: usize, zero_ignored: bool }
    /// At each time at which some task runs, the heights of the running tasks add up to a load that meets `condition`.
    /// A task runs from its origin, included, for its length. Unless `ends` is empty, `origins + lengths = ends`.
    24 "cumulative" Cumulative {
        origins: &'m [Term], lengths: &'m [Term], ends: &'m [Term], heights: &'m [Term], condition: Condition
    }
    /// Item `i`, of the constant size `sizes[i]`, goes in bin `list[i]`. The load of each used bin meets `condition`.
    25 "binPacking" BinPacking { list: &'m [Term], sizes: &'m [Term], condition: Condition }
    /// Item `i` goes in bin `list[i]`, a position of `loads` counted from `start`. The load of every bin equals its
    /// term of `loads` if `exact`, and is at most that term otherwise.
    26 "binPacking" BinLoads { list: &'m [Term], sizes: &'m [Term], start: i32, loads: &'m [Term], exact: bool }
    /// The sums of `list` weighted by the constants `weights` and `profits` meet their conditions.
    27 "knapsack" Knapsack {
        list: &'m [Term], weights: &'m [Term], weight: Condition, profits: &'m [Term], profit: Condition
    }
    /// `list[i]` is the successor of node `i`, counted from `start`; a self-loop leaves the node out. The other nodes
    /// form exactly one cycle, of `size` nodes unless that is `Term::ANY`.
    28 "circuit" Circuit { list: &'m [Term], start: i32, size: Term }
    /// A term of `positive` is true or a term of `negative` is false.
    29 "clause" Clause { positive: &'m [Term], negative: &'m [Term] }
    /// `list[i] = values[i]`, for constants or the wildcard.
    30 "instantiation" Instantiation { list: &'m [Term], values: &'m [Term] }
    /// The true `edges` of `graph` join true `nodes`, and lead to each of those from the true node `root`: forwards
    /// only if `directed`. If `tree`, there is one edge fewer than there are nodes.
    31 "reachable" Reachable {
        nodes: &'m [Term], edges: &'m [Term], graph: Graph<'m>, root: Term, directed: bool, tree: bool
    }
    /// At each node of `graph`, the `flows` of the edges that leave it, less those that enter, are its constant of
    /// `balances`.
    32 "networkFlow" NetworkFlow { flows: &'m [Term], graph: Graph<'m>, balances: &'m [Term] }
    /// `list` spells a word that leads from the state `start` to one of `finals`, by steps whose weights add up to
    /// `cost`. The rows of `transitions` are (state, value, state, weight), and no two agree on their first two.
    33 "costRegular" CostRegular {
        list: &'m [Term], transitions: TableId, start: Term, finals: &'m [Term], cost: Term
    }
}
