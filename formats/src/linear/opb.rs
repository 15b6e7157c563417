//! OPB, the format of the pseudo-Boolean competitions, with its products of literals.

use std::iter::Peekable;

use super::lines;
use super::program::{Literal, Program, Row, Sum, Variable};
use crate::Error;
use crate::fractions::{Checked, Rational};
use crate::input::{Limits, Quoted};
use crate::model::Sense;

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with('*')
}

/// The words of a text, apart from its comments. A colon ends the word before it.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let is_relation = |character: char| "<>=".contains(character);
    lines(text).filter(|line| !is_comment(line)).flat_map(str::split_whitespace).flat_map(move |mut rest| {
        std::iter::from_fn(move || {
            let length = match rest.chars().next()? {
                ';' => Some(1),
                first if is_relation(first) => rest.find(|next| !is_relation(next)),
                _ => rest
                    .find(|next| is_relation(next) || ";:".contains(next))
                    .map(|at| at + usize::from(rest[at..].starts_with(':'))),
            };
            let word;
            (word, rest) = rest.split_at(length.unwrap_or(rest.len()));
            Some(word)
        })
    })
}

fn is_integer(word: &str) -> bool {
    let digits = word.strip_prefix(['+', '-']).unwrap_or(word);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_relation(word: &str) -> bool {
    matches!(word, ">=" | "<=" | "=")
}

pub(super) fn recognises(text: &str) -> bool {
    let mut first_statement = words(text).take_while(|&word| word != ";");
    let is_objective_or_row = match first_statement.next() {
        Some("min:" | "max:" | "soft:") => true,
        Some(first) => is_integer(first) && first_statement.any(is_relation),
        None => false,
    };
    (is_objective_or_row && text.contains(';')) || text.trim_start().starts_with("* #variable=")
}

pub(super) fn parse<'t>(text: &'t str, limits: &Limits<'_>) -> Result<Program<'t>, Error> {
    let has_comment = lines(text).next().is_some_and(is_comment);
    let mut parser = Parser { words: words(text).peekable(), program: Program::new(text), has_comment };
    while let Some(&place) = parser.words.peek() {
        limits.poll()?;
        if place == "soft:" {
            return Err(parser.program.unsupported(place, "soft constraints, as in WBO"));
        }
        let is_first = parser.program.objective.is_none() && parser.program.rows.is_empty();
        let goal = parser.words.next_if(|&word| is_first && matches!(word, "min:" | "max:"));
        let mut row = Row { place, sum: parser.sum()?, ..Row::default() };
        if let Some(goal) = goal {
            parser.program.objective = Some((if goal == "min:" { Sense::Minimise } else { Sense::Maximise }, row));
        } else {
            let relation = parser.expect(is_relation, "a term or a relation")?;
            let bound = parser.expect(is_integer, "an integer").and_then(|word| parser.program.number(word))?;
            row.sides = [(relation != "<=").then_some(bound), (relation != ">=").then_some(bound)];
            parser.program.rows.push(row);
        }
        parser.expect(|word| word == ";", "`;`")?;
    }
    let mut header =
        lines(text).next().unwrap_or_default().split_whitespace().skip_while(|&word| word != "#constraint=");
    let count = parser.program.rows.len();
    match header.nth(1).and_then(|word| word.parse::<usize>().ok()) {
        Some(stated) if stated > count => Err(parser
            .program
            .malformed(parser.program.end(), format_args!("the file ends after {count} of its {stated} constraints"))),
        _ => Ok(parser.program),
    }
}

struct Parser<'t, W: Iterator> {
    words: Peekable<W>,
    program: Program<'t>,
    /// Without a comment of OPB's kind, a file with other names than `x1` is likelier to be lp_solve's.
    has_comment: bool,
}

impl<'t, W: Iterator<Item = &'t str>> Parser<'t, W> {
    fn expect(&mut self, accepts: impl Fn(&str) -> bool, wanted: &str) -> Result<&'t str, Error> {
        match self.words.next() {
            Some(word) if accepts(word) => Ok(word),
            Some(word) => {
                Err(self.program.malformed(word, format_args!("OPB has {wanted} here, and not {}", Quoted(word))))
            }
            None => Err(self.program.malformed(self.program.end(), format_args!("the file ends before {wanted}"))),
        }
    }

    fn sum(&mut self) -> Result<Sum, Error> {
        let mut sum = Sum::default();
        while let Some(word) = self.words.next_if(|word| is_integer(word)) {
            let coefficient = self.program.number(word)?;
            let factors: Vec<Literal> = std::iter::from_fn(|| self.literal()).collect::<Result<_, _>>()?;
            let (term, constant) = match factors[..] {
                [] => (None, coefficient),
                [(var, true)] => (Some((var, coefficient)), 0.into()),
                [(var, false)] => (Some((var, -coefficient)), coefficient),
                _ => {
                    self.program.variables.push(Variable { factors, ..boolean(word) });
                    (Some((self.program.variables.len() - 1, coefficient)), 0.into())
                }
            };
            sum.terms.extend(term);
            sum.constant = sum.constant.plus(constant).map_err(|error| self.program.blame(error, word))?;
        }
        Ok(sum)
    }

    fn literal(&mut self) -> Option<Result<Literal, Error>> {
        let is_name =
            |word: &str| word.starts_with(|first: char| first.is_alphabetic() || first == '_') && !word.ends_with(':');
        let word = self.words.next_if(|word| is_name(word.strip_prefix('~').unwrap_or(word)))?;
        let name = word.strip_prefix('~').unwrap_or(word);
        if !self.has_comment && !name.strip_prefix('x').is_some_and(is_integer) {
            let cause = format_args!(
                "OPB calls its variables x1, x2 and so on, and not {}; lp_solve's format is not read",
                Quoted(name)
            );
            return Some(Err(self.program.unsupported(name, cause)));
        }
        let var = self.program.variable(name);
        self.program.variables[var] = boolean(self.program.variables[var].name);
        Some(Ok((var, name.len() == word.len())))
    }
}

fn boolean(name: &str) -> Variable<'_> {
    Variable {
        name,
        bounds: [0, 1].map(|end| Some(Rational::from(end))),
        is_integer: true,
        is_semi: false,
        factors: Vec::new(),
    }
}
