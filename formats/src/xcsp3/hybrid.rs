//! Hybrid tables, whose cells are conditions. Each becomes a disjunction with one conjunction for a row.

use super::tokens::{symbol, tuple};
use crate::Error;
use crate::model::{Op, Run, Term};
use crate::xml::{List, Scanner, Terms};

/// The spellings of the comparisons. None comes after one that it starts with.
pub(super) const COMPARISONS: [(&str, Op); 11] = [
    ("\u{2260}", Op::Ne),
    ("\u{2264}", Op::Le),
    ("\u{2265}", Op::Ge),
    ("\u{FE64}", Op::Lt),
    ("\u{FE65}", Op::Gt),
    ("!=", Op::Ne),
    ("<=", Op::Le),
    (">=", Op::Ge),
    ("<", Op::Lt),
    (">", Op::Gt),
    ("=", Op::Eq),
];

pub(super) const COMPLEMENT: &str = "\u{2201}";

#[derive(Clone, Copy)]
enum Operand {
    /// An integer or a set.
    Constant(Term),
    Column(usize),
}

/// `op(cell, first)`, or `op(cell, first ± second)`.
#[derive(Clone, Copy)]
struct Restriction {
    op: Op,
    first: Operand,
    second: Option<(Op, Operand)>,
}

pub(super) struct HybridTable {
    arity: usize,
    /// Row after row; none for `*`.
    cells: Vec<Option<Restriction>>,
}

impl HybridTable {
    /// Reads rows with a column for each entry of `symbolic`.
    pub(super) fn read(scanner: &mut Scanner<'_>, symbolic: &[bool], terms: &mut Terms<'_>) -> Result<Self, Error> {
        let (arity, mut cells) = (symbolic.len(), Vec::new());
        while !scanner.at_end() {
            let mut cell = |scanner: &mut Scanner<'_>, column: usize| {
                let mut cell = CellReader { scanner, terms, arity, symbolic: symbolic[column] };
                cell.restriction().map(|restriction| cells.push(restriction))
            };
            if arity == 1 && scanner.peek() != Some(b'(') {
                cell(scanner, 0)?;
            } else {
                tuple(scanner, arity, cell)?;
            }
            terms.work(arity)?;
        }
        Ok(Self { arity, cells })
    }

    pub(super) fn arity(&self) -> usize {
        self.arity
    }

    /// The predicate that says that `list` matches a row if `supports`, and no row otherwise.
    pub(super) fn predicate(&self, list: List, supports: bool, terms: &mut Terms<'_>) -> Result<Term, Error> {
        let columns = terms.stack[list].to_vec();
        let term_of = |operand| match operand {
            Operand::Constant(term) => term,
            Operand::Column(column) => columns[column],
        };
        let (start, mut restricted) = (terms.stack.len(), vec![false; self.arity]);
        for row in self.cells.chunks_exact(self.arity) {
            let row_start = terms.stack.len();
            for (column, cell) in row.iter().enumerate() {
                let Some(Restriction { op, first, second }) = *cell else { continue };
                let first = term_of(first);
                let right = second.map_or(first, |(sign, second)| terms.builder.call(sign, &[first, term_of(second)]));
                terms.stack.push(terms.builder.call(op, &[columns[column], right]));
                restricted[column] = true;
            }
            if terms.stack.len() != row_start + 1 {
                terms.reduce(Op::And, row_start);
            }
            terms.work(self.arity)?;
        }
        terms.reduce(Op::Or, start);
        if !supports {
            terms.reduce(Op::Not, start);
        }
        // A column of wildcards still belongs to the scope, and so to what a count of solutions ranges over.
        for (&column, _) in columns.iter().zip(restricted).filter(|(_, restricted)| !restricted) {
            terms.stack.push(terms.builder.call(Op::Eq, &[column, column]));
        }
        if terms.stack.len() > start + 1 {
            terms.reduce(Op::And, start);
        }
        Ok(terms.stack.pop().expect("the predicate was pushed"))
    }
}

struct CellReader<'r, 'a, 'l> {
    scanner: &'r mut Scanner<'a>,
    terms: &'r mut Terms<'l>,
    arity: usize,
    symbolic: bool,
}

impl CellReader<'_, '_, '_> {
    fn restriction(&mut self) -> Result<Option<Restriction>, Error> {
        if self.scanner.eat(b'*') {
            return Ok(None);
        }
        let complement = self.scanner.eat_str(COMPLEMENT);
        if let Some(set) = self.set()? {
            let op = if complement { Op::NotIn } else { Op::In };
            return Ok(Some(Restriction { op, first: Operand::Constant(set), second: None }));
        }
        if complement {
            return Err(self.scanner.expected("a range or a set"));
        }
        let op = COMPARISONS.iter().find(|(spelling, _)| self.scanner.eat_str(spelling)).map_or(Op::Eq, |&(_, op)| op);
        let first = self.operand()?;
        let sign =
            [(b'+', Op::Add), (b'-', Op::Sub)].into_iter().find(|&(sign, _)| self.arity > 1 && self.scanner.eat(sign));
        let second = sign.map(|(_, sign)| self.operand().map(|second| (sign, second))).transpose()?;
        Ok(Some(Restriction { op, first, second }))
    }

    /// The range or the set in braces that comes next, if one does.
    fn set(&mut self) -> Result<Option<Term>, Error> {
        if self.scanner.at_integer() {
            let mut ahead = self.scanner.clone();
            let min = ahead.integer()?;
            let Some(max) = ahead.range_end(min)? else { return Ok(None) };
            *self.scanner = ahead;
            return Ok(Some(self.terms.range(Run { min, max })));
        }
        if !self.scanner.eat(b'{') {
            return Ok(None);
        }
        let mut runs = Vec::new();
        while !self.scanner.eat(b'}') {
            if !runs.is_empty() {
                self.scanner.expect(b',')?;
            }
            runs.push(if self.symbolic {
                self.value().map(|value| Run { min: value, max: value })?
            } else {
                self.scanner.run()?
            });
        }
        Run::normalise(&mut runs);
        Ok(Some(self.terms.set(&runs)))
    }

    fn operand(&mut self) -> Result<Operand, Error> {
        let at = self.scanner.skip_space();
        let names_a_symbol = self.symbolic
            && symbol(&mut self.scanner.clone()).is_ok_and(|word| self.terms.builder.find_symbol(word).is_some());
        if names_a_symbol || !matches!(self.scanner.rest(), [b'c', b'0'..=b'9', ..]) {
            let value = self.value()?;
            return Ok(Operand::Constant(self.terms.builder.int(value)));
        }
        self.scanner.advance(1);
        match self.scanner.integer()? {
            column if column < self.arity as i64 => Ok(Operand::Column(column as usize)),
            column => Err(self.scanner.malformed_at(at, format_args!("the table has no column {column}"))),
        }
    }

    fn value(&mut self) -> Result<i64, Error> {
        if self.symbolic { Ok(self.terms.builder.symbol(symbol(self.scanner)?)) } else { self.scanner.integer() }
    }
}
