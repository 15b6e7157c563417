//! Parsing the items of the text form. They may come in any order, as long as each name is declared before its use.

use super::items::{Head, Type};
use super::lexer::Token;
use super::program::{Call, Program, Value, VarType};
use super::values::{Context, Parser};
use crate::Error;
use crate::input::Limits;
use crate::model::Sense;

pub(super) fn parse<'t>(text: &'t str, limits: &Limits<'_>) -> Result<Program<'t>, Error> {
    let mut parser = Parser::new(text, limits)?;
    loop {
        match parser.token {
            Token::Word("predicate") => parser.skip_predicate()?,
            Token::Word("constraint") => parser.constraint()?,
            Token::Word("solve") => break parser.solve()?,
            Token::Word("include") => {
                let cause = "this is a MiniZinc model, not FlatZinc; run it with `minizinc --solver impasse`";
                return Err(parser.lexer.blame(Error::unsupported(cause), parser.lexer.start));
            }
            Token::End => return Err(parser.unexpected("a solve item")),
            _ => parser.declaration()?,
        }
        parser.expect(Token::Mark(b';'))?;
    }
    parser.expect(Token::Mark(b';'))?;
    parser.expect(Token::End)?;
    parser.finish()
}

impl<'t> Parser<'t, '_> {
    /// A solver knows its own predicates, so their declarations say nothing new.
    fn skip_predicate(&mut self) -> Result<(), Error> {
        while !matches!(self.token, Token::Mark(b';') | Token::End) {
            self.advance()?;
        }
        Ok(())
    }

    fn constraint(&mut self) -> Result<(), Error> {
        self.advance()?;
        let (offset, name) = (self.lexer.start, self.word()?);
        if self.token != Token::Mark(b'(') {
            return Err(self.unexpected("`(`"));
        }
        let arguments = self.values(b')', Context::Plain)?;
        let annotations = self.annotations()?;
        self.add_call(Call { name, arguments, label: None, defines: None, offset }, &annotations);
        Ok(())
    }

    fn solve(&mut self) -> Result<(), Error> {
        self.advance()?;
        self.program.search = self.annotations()?;
        let sense = match self.token {
            Token::Word("satisfy") => return self.advance(),
            Token::Word("minimize") => Sense::Minimise,
            Token::Word("maximize") => Sense::Maximise,
            _ => return Err(self.unexpected("`satisfy`, `minimize` or `maximize`")),
        };
        self.advance()?;
        let (offset, cost) = (self.lexer.start, self.value(Context::Plain)?);
        self.set_objective(sense, cost, offset)
    }

    fn declaration(&mut self) -> Result<(), Error> {
        let start = self.lexer.start;
        let length = if self.accept(Token::Word("array"))? { Some(self.array_length()?) } else { None };
        let is_var = self.accept(Token::Word("var"))?;
        let kind = self.base_type()?;
        self.expect(Token::Mark(b':'))?;
        let (offset, name) = (self.lexer.start, self.word()?);
        let head = Head { length, is_var, kind, name, start, offset };
        let annotations = self.annotations()?;
        let given = if self.accept(Token::Mark(b'='))? { Some(self.value(Context::Plain)?) } else { None };
        self.declare(&head, &annotations, given).map(drop)
    }

    /// `[1..n] of`
    fn array_length(&mut self) -> Result<usize, Error> {
        for token in [Token::Mark(b'['), Token::Int(1), Token::Dots] {
            self.expect(token)?;
        }
        let length = usize::try_from(self.int()?).unwrap_or(0);
        self.expect(Token::Mark(b']'))?;
        self.expect(Token::Word("of")).map(|()| length)
    }

    fn base_type(&mut self) -> Result<Type, Error> {
        let is_set = self.accept(Token::Word("set"))?;
        if is_set {
            self.expect(Token::Word("of"))?;
        }
        let offset = self.lexer.start;
        let kind = match self.token {
            Token::Word("bool") => self.advance().map(|()| Type::Scalar(VarType::Bool))?,
            Token::Word("int") => self.advance().map(|()| Type::Scalar(VarType::Int(None)))?,
            Token::Word("float") => self.advance().map(|()| Type::Scalar(VarType::Float(None)))?,
            Token::Int(_) | Token::Infinity(_) | Token::Float(_) | Token::Mark(b'{') => {
                match self.value(Context::Plain)? {
                    Value::Set(domain) => Type::Scalar(VarType::Int(Some(domain))),
                    Value::FloatSet(domain) => Type::Scalar(VarType::Float(Some(domain))),
                    _ => return Err(self.malformed("a domain must be a range or a set", offset)),
                }
            }
            _ => return Err(self.unexpected("a type")),
        };
        Ok(if is_set { Type::Set } else { kind })
    }
}
