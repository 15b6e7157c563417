//! Expressions in functional notation, parsed without recursion onto a stack of terms.
//!
//! A nest of one associative operator, such as `add(add(a,b),c)`, becomes a single call, so its depth is not limited.

use super::terms::{Frame, Terms};
use super::{Quoted, Scanner};
use crate::Error;
use crate::input::Limits;
use crate::model::{Op, Run, View};

/// The most terms that a model may repeat where it spells out chains and sets of variables. Nested, they multiply.
const MOST_REPEATED: usize = 50_000_000;

/// What the words of an expression stand for.
pub(crate) trait Leaves {
    /// Pushes the terms of `word`, which was found at `at`, reading any indices that follow it. Returns how deeply
    /// those terms nest.
    fn push(&self, word: &str, at: usize, scanner: &mut Scanner<'_>, terms: &mut Terms<'_>) -> Result<usize, Error>;
}

/// How many levels of calls an expansion makes, its negation aside.
const EXPANSION_DEPTH: usize = 2;

/// How a call was stored.
#[derive(PartialEq, Eq)]
enum Spelling {
    AsWritten,
    /// As several calls that share its operands.
    Expanded,
}

/// The operator that XCSP calls `name`.
#[inline]
pub(crate) fn operator_named(name: &str) -> Option<Op> {
    Some(match name {
        "eq" => Op::Eq,
        "ne" | "allDifferent" => Op::Ne,
        "lt" => Op::Lt,
        "le" => Op::Le,
        "ge" => Op::Ge,
        "gt" => Op::Gt,
        "add" => Op::Add,
        "sub" => Op::Sub,
        "mul" => Op::Mul,
        "div" => Op::Div,
        "mod" => Op::Mod,
        "neg" => Op::Neg,
        "abs" => Op::Abs,
        "sqr" => Op::Sqr,
        "pow" => Op::Pow,
        "dist" => Op::Dist,
        "min" => Op::Min,
        "max" => Op::Max,
        "in" => Op::In,
        "notin" => Op::NotIn,
        "set" => Op::Set,
        "not" => Op::Not,
        "and" => Op::And,
        "or" => Op::Or,
        "xor" => Op::Xor,
        "iff" => Op::Iff,
        "imp" => Op::Imp,
        "if" => Op::If,
        _ => return None,
    })
}

/// The operators of XCSP3 on sets and real numbers.
const BEYOND_CORE: &str = "card union inter diff sdiff hull djoint subset subseq supseq supset convex fdiv fmod sqrt \
                           nroot exp ln log sin cos tan asin acos atan sinh cosh tanh";

impl Terms<'_> {
    /// Pushes the next expression, or the several terms that one word stands for. Returns how deeply they nest.
    #[inline]
    pub(crate) fn expression(&mut self, scanner: &mut Scanner<'_>, leaves: &impl Leaves) -> Result<usize, Error> {
        let (mut depth, mut deepest) = (0, 0);
        loop {
            self.work(1)?;
            let at = scanner.skip_space();
            let mut opened = None;
            let mut reach = depth;
            if scanner.at_integer() {
                let min = scanner.integer()?;
                let term = match scanner.range_end(min)? {
                    Some(max) => self.range(Run { min, max }),
                    None => self.builder.int(min),
                };
                self.stack.push(term);
            } else if scanner.eat_adjacent(b'{') {
                opened = Some((Op::Set, b'}'));
            } else {
                let word = scanner.word("a variable, an integer or an expression")?;
                if scanner.eat(b'(') {
                    opened = Some((operator_named(word).ok_or_else(|| unknown_operator(word, scanner, at))?, b')'));
                } else {
                    reach += leaves.push(word, at, scanner, self)?;
                }
            }
            if let Some((op, closer)) = opened {
                let associative = matches!(op, Op::Add | Op::Mul | Op::Min | Op::Max | Op::And | Op::Or);
                let merged = associative && self.frames.last().is_some_and(|outer| outer.op == op);
                self.frames.push(Frame { op, closer, merged, first_operand: self.stack.len(), at });
                depth += usize::from(!merged);
                reach = depth;
            }
            if reach > Limits::NESTING {
                return Err(too_deep(scanner, at));
            }
            deepest = deepest.max(reach);
            if opened.is_some_and(|(_, closer)| scanner.peek() != Some(closer)) {
                continue;
            }
            loop {
                let Some(frame) = self.frames.last() else { return Ok(deepest) };
                if scanner.eat(b',') {
                    break;
                }
                if !scanner.eat(frame.closer) {
                    return Err(scanner.expected(format_args!("`,` or `{}`", frame.closer as char)));
                }
                depth -= usize::from(!frame.merged);
                let at = frame.at;
                if self.close_call(scanner)? == Spelling::Expanded {
                    deepest = deepest.max(depth + self.account_for_expansion(depth, scanner, at)?);
                }
            }
        }
    }

    fn close_call(&mut self, scanner: &Scanner<'_>) -> Result<Spelling, Error> {
        let Frame { op, merged, first_operand, at, .. } = self.frames.pop().expect("a call is open");
        let operands = &self.stack.as_slice()[first_operand..];
        let is_chain = matches!(op, Op::Lt | Op::Le | Op::Ge | Op::Gt) && operands.len() > 2;
        if !is_chain && !op.arity().contains(&operands.len()) {
            let (name, least, count) = (op.name(), *op.arity().start(), operands.len());
            let at_least = if *op.arity().end() > least { "at least " } else { "" };
            let plural = if least == 1 { "" } else { "s" };
            let cause = format_args!("`{name}` takes {at_least}{least} operand{plural}, not {count}");
            return Err(scanner.malformed_at(at, cause));
        }
        if merged {
            return Ok(Spelling::AsWritten);
        }
        let is_range = |term| matches!(self.builder.model().view(term), View::Call(Op::Range, _));
        let fault = match op {
            Op::In | Op::NotIn => {
                (!self.is_value(operands[0]) || !self.is_set(operands[1])).then_some("takes a value, then a set")
            }
            Op::Set => (!operands.iter().all(|&term| self.is_value(term) || is_range(term)))
                .then_some("cannot hold a set or `*`"),
            _ => (!operands.iter().all(|&term| self.is_value(term))).then_some("cannot take a set, a range or `*`"),
        };
        if let Some(fault) = fault {
            return Err(scanner.malformed_at(at, format_args!("`{}` {fault}", op.name())));
        }
        if is_chain {
            let chain = self.stack.split_off(first_operand);
            self.stack.extend(chain.windows(2).map(|pair| self.builder.call(op, pair)));
            self.reduce(Op::And, first_operand);
        } else if matches!(op, Op::In | Op::NotIn) && !self.is_constant_set(operands[1]) {
            self.spell_out_membership(op == Op::In, first_operand);
        } else {
            self.reduce(op, first_operand);
            return Ok(Spelling::AsWritten);
        }
        Ok(Spelling::Expanded)
    }

    /// Holds the expanded call on top of the stack, which `depth` calls enclose, to the limits. Returns its own depth.
    fn account_for_expansion(&mut self, depth: usize, scanner: &Scanner<'_>, at: usize) -> Result<usize, Error> {
        let (mut pending, mut deepest) = (vec![(*self.stack.as_slice().last().expect("a call was pushed"), 1)], 0);
        while let Some((term, level)) = pending.pop() {
            let View::Call(_, operands) = self.builder.model().view(term) else { continue };
            pending.extend(operands.iter().filter(|operand| !operand.is_leaf()).map(|&operand| (operand, level + 1)));
            deepest = deepest.max(level);
            let count = operands.len();
            // The first levels are the expansion itself, which is as long as its text.
            self.repeated += if level > EXPANSION_DEPTH { count } else { 0 };
            if self.repeated > MOST_REPEATED {
                let cause = format_args!("chains and sets of variables repeat more than {MOST_REPEATED} terms");
                return Err(scanner.unsupported_at(at, cause));
            }
            self.work(count)?;
        }
        if depth + deepest > Limits::NESTING { Err(too_deep(scanner, at)) } else { Ok(deepest) }
    }

    /// Replaces a value and a set of variables with a test on each member, so that every set in use is constant.
    fn spell_out_membership(&mut self, inside: bool, first_operand: usize) {
        let (value, set) = (self.stack.as_slice()[first_operand], self.stack.as_slice()[first_operand + 1]);
        let View::Call(_, members) = self.builder.model().view(set) else { unreachable!("a set is a call") };
        let members = members.to_vec();
        self.stack.truncate(first_operand);
        for member in members {
            let test = self.builder.call(if self.is_value(member) { Op::Eq } else { Op::In }, &[value, member]);
            self.stack.push(test);
        }
        self.reduce(Op::Or, first_operand);
        if !inside {
            self.reduce(Op::Not, first_operand);
        }
    }
}

#[cold]
fn unknown_operator(name: &str, scanner: &Scanner<'_>, at: usize) -> Error {
    if BEYOND_CORE.split(' ').any(|known| known == name) {
        scanner.unsupported_at(at, format_args!("the operator `{name}` is not supported"))
    } else {
        scanner.malformed_at(at, format_args!("unknown operator {}", Quoted(name)))
    }
}

#[cold]
fn too_deep(scanner: &Scanner<'_>, at: usize) -> Error {
    scanner.unsupported_at(at, format_args!("an expression nests more than {} deep", Limits::NESTING))
}
