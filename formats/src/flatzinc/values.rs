//! Parsing expressions and annotations, one token ahead.

use std::fmt::Display;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::lexer::{Lexer, Token};
use super::program::{Annotation, Program, Value};
use crate::Error;
use crate::input::Limits;
use crate::model::Run;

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

pub(super) struct Parser<'t, 'l> {
    pub(super) lexer: Lexer<'t>,
    pub(super) token: Token<'t>,
    pub(super) scope: FxHashMap<&'t str, Value<'t>>,
    pub(super) program: Program<'t>,
    limits: &'l Limits<'l>,
    /// The tokens, and the cells that cost no token, since the last poll.
    work: usize,
    depth: usize,
}

impl<'t, 'l> Parser<'t, 'l> {
    pub(super) fn new(text: &'t str, limits: &'l Limits<'l>) -> Result<Self, Error> {
        let mut lexer = Lexer::new(text);
        let (token, scope, program) = (lexer.next_token()?, FxHashMap::default(), Program::default());
        Ok(Self { lexer, token, scope, program, limits, work: 0, depth: 0 })
    }

    pub(super) fn advance(&mut self) -> Result<(), Error> {
        self.work(1)?;
        self.token = self.lexer.next_token()?;
        Ok(())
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

    fn float(&mut self) -> Result<f64, Error> {
        let value = if let Token::Float(text) = self.token { text.parse().ok() } else { None };
        let value = value.ok_or_else(|| self.unexpected("a float"))?;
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

    /// The values between the mark at hand and `close`.
    pub(super) fn values(&mut self, close: u8, context: Context) -> Result<Vec<Value<'t>>, Error> {
        if self.depth == DEEPEST {
            let error = Error::unsupported(format_args!("the expression is nested more than {DEEPEST} deep"));
            return Err(self.lexer.blame(error, self.lexer.start));
        }
        self.depth += 1;
        self.advance()?;
        let mut values = Vec::new();
        while !self.accept(Token::Mark(close))? {
            values.push(self.value(context)?);
            if !self.accept(Token::Mark(b','))? && self.token != Token::Mark(close) {
                return Err(self.unexpected(format_args!("`,` or {}", Token::Mark(close))));
            }
        }
        self.depth -= 1;
        Ok(values)
    }

    pub(super) fn value(&mut self, context: Context) -> Result<Value<'t>, Error> {
        match self.token {
            Token::Int(_) | Token::Infinity(_) | Token::Mark(b'{') => {
                let value = self.number_or_set()?;
                if self.token == Token::Word("union") { self.union(value) } else { Ok(value) }
            }
            Token::Float(_) => {
                let value = self.float()?;
                if !self.accept(Token::Dots)? {
                    return Ok(Value::Float(value));
                }
                if !self.accept(Token::Infinity(i64::MAX))? {
                    self.float()?;
                }
                Ok(Value::FloatSet)
            }
            Token::Text(text) => self.advance().map(|()| Value::Text(text)),
            Token::Word(word @ ("false" | "true")) => self.advance().map(|()| Value::Bool(word == "true")),
            Token::Word(_) => self.reference(context),
            Token::Mark(b'[') => Ok(Value::Array(self.values(b']', context)?.into())),
            _ => Err(self.unexpected("a value")),
        }
    }

    fn number_or_set(&mut self) -> Result<Value<'t>, Error> {
        let (first, min) = match self.token {
            Token::Mark(b'{') => return self.set(),
            first => (first, self.range_end()?),
        };
        if !self.accept(Token::Dots)? {
            return if first == Token::Int(min) { Ok(Value::Int(min)) } else { Err(self.unexpected(Token::Dots)) };
        }
        if matches!(self.token, Token::Float(_)) {
            return self.advance().map(|()| Value::FloatSet);
        }
        Ok(Value::Set(Rc::new([Run { min, max: self.range_end()? }])))
    }

    fn range_end(&mut self) -> Result<i64, Error> {
        if let Token::Infinity(end) = self.token { self.advance().map(|()| end) } else { self.int() }
    }

    /// The flattener writes an infinite set with holes as `-infinity..7 union 20..infinity`.
    fn union(&mut self, mut part: Value<'t>) -> Result<Value<'t>, Error> {
        let (offset, mut runs) = (self.lexer.start, Vec::new());
        loop {
            let Value::Set(more) = &part else { return Err(self.malformed("`union` joins sets of integers", offset)) };
            runs.extend_from_slice(more);
            if !self.accept(Token::Word("union"))? {
                Run::normalise(&mut runs);
                return Ok(Value::Set(runs.into()));
            }
            part = self.number_or_set()?;
        }
    }

    fn set(&mut self) -> Result<Value<'t>, Error> {
        let (offset, mut runs) = (self.lexer.start, Vec::new());
        for member in self.values(b'}', Context::Plain)? {
            match member {
                Value::Int(value) => runs.push(Run { min: value, max: value }),
                Value::Float(_) => return Ok(Value::FloatSet),
                _ => return Err(self.malformed("a set holds only integers", offset)),
            }
        }
        Run::normalise(&mut runs);
        Ok(Value::Set(runs.into()))
    }

    /// A name, a cell of a named array, or an annotation.
    fn reference(&mut self, context: Context) -> Result<Value<'t>, Error> {
        let (offset, name) = (self.lexer.start, self.word()?);
        if context == Context::Annotation && self.token == Token::Mark(b'(') {
            return Ok(Value::Annotation(Rc::new(Annotation { name, arguments: self.values(b')', context)? })));
        }
        let value = match self.scope.get(name) {
            Some(value) => value.clone(),
            None if context == Context::Annotation => {
                Value::Annotation(Rc::new(Annotation { name, arguments: vec![] }))
            }
            None => return Err(self.malformed(format_args!("`{name}` is not declared"), offset)),
        };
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
