//! The LP format of CPLEX, as it and Gurobi, HiGHS, GLPK, SCIP and PuLP write it.

mod lexer;

use self::lexer::{Kind, Lexer, Section, Token};
use super::program::{Program, Row, Sides, Sum};
use crate::Error;
use crate::fractions::{Checked, Rational};
use crate::input::{Limits, Quoted};
use crate::model::Op;

/// A table may begin with the word `Max` too, but has no line that only a section has.
pub(super) fn recognises(text: &str) -> bool {
    let is_header = |line: &str| match Lexer::new(line).next() {
        Token { kind: Kind::Section(Section::Constraints), word } => {
            word == line.trim() || line.contains(['=', '<', '>'])
        }
        Token { kind: Kind::Section(Section::End), word } => word == line.trim(),
        _ => false,
    };
    matches!(Lexer::new(text).next().kind, Kind::Section(Section::Objective(_))) && super::lines(text).any(is_header)
}

pub(super) fn parse<'t>(text: &'t str, limits: &Limits<'_>) -> Result<Program<'t>, Error> {
    let mut lexer = Lexer::new(text);
    let mut parser = Parser { token: lexer.next(), lexer, program: Program::new(text), binaries: Vec::new() };
    let mut section = Section::Constraints;
    loop {
        limits.poll()?;
        let token = parser.token;
        match (token.kind, section) {
            (Kind::Section(Section::End), _) => return Ok(parser.finish()),
            (Kind::EndOfFile, _) => {
                return Err(parser.program.malformed(parser.program.end(), "the file ends without `End`"));
            }
            (Kind::Section(Section::Objective(sense)), _) if parser.program.objective.is_none() => {
                let name = parser.advance().label();
                let sum = parser.sum()?;
                parser.program.objective = Some((sense, Row { name, place: token.word, sum, ..Row::default() }));
                if !matches!(parser.token.kind, Kind::Section(_) | Kind::EndOfFile) {
                    return Err(parser.unexpected("a sign or `Subject To`"));
                }
            }
            (Kind::Section(Section::Objective(_)), _) => {
                return Err(parser.program.unsupported(token.word, "several objectives"));
            }
            (Kind::Section(next), _) => {
                section = next;
                parser.advance();
            }
            (_, Section::Unsupported(what)) => return Err(parser.program.unsupported(token.word, what)),
            (_, Section::Constraints) => parser.constraint()?,
            (_, Section::Bounds) => parser.bound()?,
            _ => {
                let var = parser.variable()?;
                parser.program.variables[var].is_semi |= section == Section::Semis;
                parser.program.variables[var].is_integer |= section != Section::Semis;
                parser.binaries.extend((section == Section::Binaries).then_some(var));
            }
        }
    }
}

struct Parser<'t> {
    lexer: Lexer<'t>,
    token: Token<'t>,
    program: Program<'t>,
    binaries: Vec<usize>,
}

/// A number as it is written, and whether a minus stands before it.
type Signed<'t> = (&'t str, bool);

impl<'t> Parser<'t> {
    fn advance(&mut self) -> &mut Self {
        self.token = self.lexer.next();
        self
    }

    fn take(&mut self, kind: Kind) -> Option<&'t str> {
        let word = (self.token.kind == kind).then_some(self.token.word)?;
        self.advance();
        Some(word)
    }

    fn unexpected(&self, wanted: &str) -> Error {
        match self.token {
            Token { word: word @ ("[" | "*" | "^"), .. } => self.program.unsupported(word, "quadratic terms"),
            Token { kind: Kind::EndOfFile, .. } => {
                self.program.malformed(self.program.end(), format_args!("the file ends before {wanted}"))
            }
            Token { word, .. } => {
                self.program.malformed(word, format_args!("expected {wanted}, and found {}", Quoted(word)))
            }
        }
    }

    fn label(&mut self) -> &'t str {
        self.take(Kind::Label).unwrap_or_default()
    }

    fn variable(&mut self) -> Result<usize, Error> {
        let name = self.take(Kind::Name).ok_or_else(|| self.unexpected("a variable"))?;
        Ok(self.program.variable(name))
    }

    /// Whether the signs that come next make a minus, if there are any.
    fn signs(&mut self) -> Option<bool> {
        let mut is_negative = None;
        while let Kind::Sign(is_minus) = self.token.kind {
            is_negative = Some(is_negative.unwrap_or(false) != is_minus);
            self.advance();
        }
        is_negative
    }

    fn signed(&mut self) -> Result<Signed<'t>, Error> {
        let is_negative = self.signs() == Some(true);
        Ok((self.take(Kind::Number).ok_or_else(|| self.unexpected("a number"))?, is_negative))
    }

    fn comparison(&mut self) -> Option<Op> {
        let Kind::Comparison(op) = self.token.kind else { return None };
        self.advance();
        Some(op)
    }

    fn sum(&mut self) -> Result<Sum, Error> {
        let (mut sum, mut sign) = (Sum::default(), self.signs());
        if sign.is_none() && !matches!(self.token.kind, Kind::Name | Kind::Number) {
            return Ok(sum);
        }
        loop {
            let word = self.take(Kind::Number);
            let size = word.map_or(Ok(1.into()), |word| self.program.number(word))?;
            let coefficient = if sign == Some(true) { -size } else { size };
            match word.filter(|_| self.token.kind != Kind::Name) {
                Some(word) => {
                    sum.constant = sum.constant.plus(coefficient).map_err(|error| self.program.blame(error, word))?
                }
                None => sum.terms.push((self.variable()?, coefficient)),
            }
            sign = self.signs();
            if sign.is_none() {
                return Ok(sum);
            }
        }
    }

    /// Sets the sides that `op` limits, of something that stands to its left or else to its right.
    fn limit(&self, sides: &mut Sides, op: Op, is_left: bool, (word, is_negative): Signed<'t>) -> Result<(), Error> {
        for is_upper in
            [false, true].into_iter().filter(|&is_upper| op == Op::Eq || is_upper == ((op == Op::Le) == is_left))
        {
            let bound = self.program.bound(word, is_upper != is_negative)?;
            sides[usize::from(is_upper)] = bound.map(|bound: Rational| if is_negative { -bound } else { bound });
        }
        Ok(())
    }

    /// Reads a number and a comparison, if they come next.
    fn leading_limit(&mut self) -> Option<(Signed<'t>, Op)> {
        let start = (self.lexer.clone(), self.token);
        let is_negative = self.signs() == Some(true);
        let limit = self.take(Kind::Number).and_then(|word| Some(((word, is_negative), self.comparison()?)));
        if limit.is_none() {
            (self.lexer, self.token) = start;
        }
        limit
    }

    /// Reads `[limit op] subject [op limit]`, with at least one limit.
    fn limited<T>(
        &mut self,
        subject: impl FnOnce(&mut Self) -> Result<(T, Sides), Error>,
    ) -> Result<(T, Sides), Error> {
        let leading = self.leading_limit();
        let (subject, mut sides) = subject(self)?;
        leading.map_or(Ok(()), |(number, op)| self.limit(&mut sides, op, false, number))?;
        match self.comparison() {
            Some(op) => self.signed().and_then(|number| self.limit(&mut sides, op, true, number))?,
            None if leading.is_none() => return Err(self.unexpected("a sign or a comparison")),
            None => {}
        }
        Ok((subject, sides))
    }

    fn constraint(&mut self) -> Result<(), Error> {
        let (place, name) = (self.token.word, self.label());
        let read = |parser: &mut Self| parser.limited(|parser| Ok((parser.sum()?, [None; 2])));
        let ((mut sum, mut sides), mut indicator) = (read(self)?, None);
        if let Some(arrow) = self.take(Kind::Arrow) {
            let value = [false, true].into_iter().find(|&value| sides == [Some(i128::from(value).into()); 2]);
            let var =
                Some(&sum.terms).filter(|terms| terms.len() == 1 && terms[0].1 == 1.into() && sum.constant == 0.into());
            let wrong = || self.program.malformed(arrow, "an indicator is `variable = 0` or `variable = 1`");
            indicator = Some(var.map(|terms| terms[0].0).zip(value).ok_or_else(wrong)?);
            (sum, sides) = read(self)?;
        }
        self.program.rows.push(Row { name, place, sum, sides, indicator });
        Ok(())
    }

    fn bound(&mut self) -> Result<(), Error> {
        let is_free = self.token.kind == Kind::Name && self.lexer.clone().next().word.eq_ignore_ascii_case("free");
        let (var, bounds) = if is_free {
            let var = self.variable()?;
            self.advance();
            (var, [None; 2])
        } else {
            self.limited(|parser| parser.variable().map(|var| (var, parser.program.variables[var].bounds)))?
        };
        self.program.variables[var].bounds = bounds;
        Ok(())
    }

    fn finish(mut self) -> Program<'t> {
        for var in self.binaries {
            let ([lower, upper], [zero, one]) = (self.program.variables[var].bounds, [0, 1].map(Rational::from));
            self.program.variables[var].bounds =
                [Some(lower.unwrap_or(zero).max(zero)), Some(upper.unwrap_or(one).min(one))];
        }
        self.program
    }
}
