//! Parsing expressions and annotations, one token ahead.

use std::fmt::Display;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::census::{MOST_IMPLIED, SHORTEST_DECLARATION, count_variables};
use super::lexer::{Lexer, Token};
use super::program::{Annotation, Program, Value};
use crate::Error;
use crate::input::Limits;

/// How many tokens are read between two polls of the stop callback.
const POLL_INTERVAL: usize = 1 << 16;

/// Only search annotations nest, and never far.
const DEEPEST: usize = 200;

/// Whether an undeclared name is an error, or the name of an annotation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Context {
    Plain,
    Annotation,
}

/// A `value` that was declared with a `domain` which some of its items may leave.
pub(super) struct Confinement<'t> {
    pub(super) value: Value<'t>,
    pub(super) domain: Value<'t>,
    pub(super) offset: usize,
}

pub(super) struct Parser<'t, 'l> {
    pub(super) lexer: Lexer<'t>,
    pub(super) token: Token<'t>,
    pub(super) scope: FxHashMap<&'t str, Value<'t>>,
    pub(super) program: Program<'t>,
    pub(super) confinements: Vec<Confinement<'t>>,
    /// How many constraints the confinements stand for.
    pub(super) implied_calls: usize,
    /// Whether the variables of the whole file are known to be within the limits.
    pub(super) is_counted: bool,
    pub(super) limits: &'l Limits<'l>,
    /// The tokens, and the cells that cost no token, since the last poll.
    work: usize,
    depth: usize,
}

impl<'t, 'l> Parser<'t, 'l> {
    pub(super) fn new(text: &'t str, limits: &'l Limits<'l>) -> Result<Self, Error> {
        let is_counted = text.len() / SHORTEST_DECLARATION > Limits::VARIABLES - MOST_IMPLIED;
        if is_counted {
            count_variables(text, limits)?;
        }
        let mut lexer = Lexer::new(text);
        let (token, scope, program) = (lexer.next_token()?, FxHashMap::default(), Program::default());
        Ok(Self {
            lexer,
            token,
            scope,
            program,
            confinements: Vec::new(),
            implied_calls: 0,
            is_counted,
            limits,
            work: 0,
            depth: 0,
        })
    }

    pub(super) fn advance(&mut self) -> Result<(), Error> {
        self.work(1)?;
        self.token = self.lexer.next_token()?;
        Ok(())
    }

    /// Goes on from the token at `offset`.
    pub(super) fn seek(&mut self, offset: usize) -> Result<(), Error> {
        self.lexer.seek(offset);
        self.advance()
    }

    #[inline]
    pub(super) fn work(&mut self, amount: usize) -> Result<(), Error> {
        self.work += amount;
        if self.work < POLL_INTERVAL {
            return Ok(());
        }
        self.work = 0;
        self.limits.poll()
    }

    pub(super) fn malformed(&self, cause: impl Display, offset: usize) -> Error {
        self.lexer.blame(Error::malformed(cause), offset)
    }

    pub(super) fn unexpected(&self, wanted: impl Display) -> Error {
        self.malformed(format_args!("expected {wanted}, but found {}", self.token), self.lexer.start)
    }

    /// Takes `token` if it comes next.
    pub(super) fn accept(&mut self, token: Token<'_>) -> Result<bool, Error> {
        if self.token == token { self.advance().map(|()| true) } else { Ok(false) }
    }

    pub(super) fn expect(&mut self, token: Token<'_>) -> Result<(), Error> {
        if self.accept(token)? { Ok(()) } else { Err(self.unexpected(token)) }
    }

    pub(super) fn word(&mut self) -> Result<&'t str, Error> {
        let Token::Word(word) = self.token else { return Err(self.unexpected("a name")) };
        self.advance().map(|()| word)
    }

    pub(super) fn int(&mut self) -> Result<i64, Error> {
        let Token::Int(value) = self.token else { return Err(self.unexpected("an integer")) };
        self.program.largest_literal = self.program.largest_literal.max(value.unsigned_abs());
        self.advance().map(|()| value)
    }

    pub(super) fn float(&mut self) -> Result<f64, Error> {
        let value = if let Token::Float(text) = self.token { text.parse().ok() } else { None };
        let value = value.ok_or_else(|| self.unexpected("a float"))?;
        self.program.has_floats = true;
        self.advance().map(|()| value)
    }

    pub(super) fn annotations(&mut self) -> Result<Vec<Value<'t>>, Error> {
        let mut annotations = Vec::new();
        while self.accept(Token::Annotate)? {
            // Most lines carry this one, which says nothing that a solver needs.
            if !self.accept(Token::Word("var_is_introduced"))? {
                annotations.push(self.value(Context::Annotation)?);
            }
        }
        Ok(annotations)
    }

    /// Passes the mark that opens a list.
    pub(super) fn open(&mut self) -> Result<(), Error> {
        if self.depth == DEEPEST {
            let error = Error::unsupported(format_args!("the expression is nested more than {DEEPEST} deep"));
            return Err(self.lexer.blame(error, self.lexer.start));
        }
        self.depth += 1;
        self.advance()
    }

    /// Takes the mark that closes a list, if it comes next.
    pub(super) fn closes(&mut self, close: u8) -> Result<bool, Error> {
        let closes = self.accept(Token::Mark(close))?;
        self.depth -= usize::from(closes);
        Ok(closes)
    }

    /// Passes the comma after an item, which the last one may lack.
    pub(super) fn separate(&mut self, close: u8) -> Result<(), Error> {
        if self.accept(Token::Mark(b','))? || self.token == Token::Mark(close) {
            return Ok(());
        }
        Err(self.unexpected(format_args!("`,` or {}", Token::Mark(close))))
    }

    /// The values between the mark at hand and `close`.
    pub(super) fn values(&mut self, close: u8, context: Context) -> Result<Vec<Value<'t>>, Error> {
        self.open()?;
        let mut values = Vec::new();
        while !self.closes(close)? {
            values.push(self.value(context)?);
            self.separate(close)?;
        }
        Ok(values)
    }

    pub(super) fn value(&mut self, context: Context) -> Result<Value<'t>, Error> {
        match self.token {
            Token::Int(_) | Token::Float(_) | Token::Infinity(_) => {
                let (is_infinite, number) = (matches!(self.token, Token::Infinity(_)), self.range_end()?);
                if is_infinite || self.token == Token::Dots { self.set(Some(number)) } else { Ok(number) }
            }
            Token::Mark(b'{') => self.set(None),
            Token::Text(text) => self.advance().map(|()| Value::Text(text)),
            Token::Word(word @ ("false" | "true")) => self.advance().map(|()| Value::Bool(word == "true")),
            Token::Word(_) => self.reference(context),
            Token::Mark(b'[') => Ok(Value::Array(self.values(b']', context)?.into())),
            _ => Err(self.unexpected("a value")),
        }
    }

    pub(super) fn range_end(&mut self) -> Result<Value<'t>, Error> {
        match self.token {
            Token::Infinity(end) => self.advance().map(|()| Value::Int(end)),
            Token::Float(_) => self.float().map(Value::Float),
            _ => self.int().map(Value::Int),
        }
    }

    /// A set, perhaps after its `first` number. The flattener joins the parts of an infinite one with `union`.
    fn set(&mut self, mut first: Option<Value<'t>>) -> Result<Value<'t>, Error> {
        let mut ranges = Vec::new();
        loop {
            if first.is_none() && self.token == Token::Mark(b'{') {
                let offset = self.lexer.start;
                let members = self.values(b'}', Context::Plain)?;
                if members.iter().any(|member| member.as_float().is_none()) {
                    return Err(self.malformed("a set holds only numbers", offset));
                }
                ranges.extend(members.into_iter().map(|member| [member.clone(), member]));
            } else {
                let min = first.take().map_or_else(|| self.range_end(), Ok)?;
                self.expect(Token::Dots)?;
                ranges.push([min, self.range_end()?]);
            }
            if !self.accept(Token::Word("union"))? {
                return Ok(Value::set(&ranges));
            }
        }
    }

    /// What the name at `offset` stands for.
    pub(super) fn lookup(&self, name: &'t str, context: Context, offset: usize) -> Result<Value<'t>, Error> {
        match self.scope.get(name) {
            Some(value) => Ok(value.clone()),
            None if context == Context::Annotation => {
                Ok(Value::Annotation(Rc::new(Annotation { name, arguments: Vec::new(), offset })))
            }
            None => Err(self.malformed(format_args!("`{name}` is not declared"), offset)),
        }
    }

    /// A name, a cell of a named array, or an annotation.
    fn reference(&mut self, context: Context) -> Result<Value<'t>, Error> {
        let (offset, name) = (self.lexer.start, self.word()?);
        if context == Context::Annotation && self.token == Token::Mark(b'(') {
            return Ok(Value::Annotation(Rc::new(Annotation { name, arguments: self.values(b')', context)?, offset })));
        }
        let value = self.lookup(name, context, offset)?;
        if !self.accept(Token::Mark(b'['))? {
            return Ok(value);
        }
        let index = self.int()?;
        self.expect(Token::Mark(b']'))?;
        let cell = match &value {
            Value::Array(cells) if index > 0 => cells.get(index as usize - 1).cloned(),
            _ => None,
        };
        cell.ok_or_else(|| self.malformed(format_args!("`{name}` has no cell {index}"), offset))
    }
}
