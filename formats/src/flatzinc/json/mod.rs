//! Parsing the JSON form of FlatZinc into the same program as the text form.
//!
//! JSON's tokens are all FlatZinc's, so the two forms share their lexer, their limits and their places. No tree of the
//! file is built. Members may come in any order: a section that comes before one that it needs is skipped, and read later.

#[cfg(test)]
mod tests;
mod values;

use rustc_hash::FxHashMap;

use super::items::{Head, Type, find};
use super::lexer::{Lexer, Token};
use super::program::{Call, Named, Program, Value, VarType, unescape};
use super::values::{Context, Parser};
use crate::Error;
use crate::input::{Limits, Quoted};
use crate::model::{Run, Sense};

/// Each may use the names of those before it.
const SECTIONS: [&str; 5] = ["variables", "arrays", "constraints", "output", "solve"];

/// Whether `text` is a JSON object that looks like FlatZinc. One under comments or a Markdown fence counts, so that
/// those are blamed and it is not taken for a table.
pub(super) fn is_json(text: &str) -> bool {
    let is_preamble = |line: &&str| ["//", "#", "```"].iter().any(|mark| line.starts_with(mark));
    let preamble: usize = text.split_inclusive('\n').take_while(is_preamble).map(str::len).sum();
    let mut lexer = Lexer::new(&text[preamble..]);
    let (Ok(Token::Mark(b'{')), Ok(Token::Text(key))) = (lexer.next_token(), lexer.next_token()) else { return false };
    SECTIONS.contains(&key) || (text.contains("\"solve\"") && text.contains("\"method\""))
}

pub(super) fn parse<'t>(text: &'t str, limits: &Limits<'_>) -> Result<Program<'t>, Error> {
    let mut json = Json { parser: Parser::new(text, limits)?, arrays: FxHashMap::default() };
    let (mut offsets, mut done) = ([None; SECTIONS.len()], 0);
    json.object(|json, key, offset| match SECTIONS.iter().position(|&section| section == key) {
        Some(section) if offsets[section].replace(json.parser.lexer.start).is_some() => {
            Err(json.parser.malformed(format_args!("`{key}` is given twice"), offset))
        }
        Some(section) if section == done => {
            done += 1;
            json.section(key)
        }
        _ => json.skip(),
    })?;
    json.parser.expect(Token::End)?;
    if offsets[SECTIONS.len() - 1].is_none() {
        return Err(json.parser.unexpected("a member `solve`"));
    }
    for (key, offset) in SECTIONS.into_iter().zip(offsets).skip(done) {
        if let Some(offset) = offset {
            json.parser.seek(offset)?;
            json.section(key)?;
        }
    }
    json.parser.finish()
}

struct Json<'t, 'l> {
    parser: Parser<'t, 'l>,
    /// The dimensions of the arrays that state theirs.
    arrays: FxHashMap<&'t str, Vec<Run>>,
}

impl<'t> Json<'t, '_> {
    fn section(&mut self, key: &str) -> Result<(), Error> {
        match key {
            "variables" => self.variables(),
            "arrays" => self.object(Self::array),
            "constraints" => self.list(Self::constraint),
            "output" => self.output(),
            _ => self.solve(),
        }
    }

    fn lacks(&self, what: &str, key: &str, offset: usize) -> Error {
        self.parser.malformed(format_args!("the {what} has no member `{key}`"), offset)
    }

    /// A variable that is given a value comes last, since the value may be any other variable.
    fn variables(&mut self) -> Result<(), Error> {
        let mut postponed = Vec::new();
        self.object(|json, name, offset| {
            let start = json.parser.lexer.start;
            postponed.extend((!json.variable(name, offset, false)?).then_some((name, offset, start)));
            Ok(())
        })?;
        let end = self.parser.lexer.start;
        for (name, offset, start) in postponed {
            self.parser.seek(start)?;
            self.variable(name, offset, true)?;
        }
        self.parser.seek(end)
    }

    /// Whether it was declared. One with a value is declared only `at_last`.
    fn variable(&mut self, name: &'t str, offset: usize, at_last: bool) -> Result<bool, Error> {
        let (mut kind, mut domain, mut given, mut annotations) = (None, None, None, Vec::new());
        let (mut is_defined, mut is_ready) = (false, true);
        self.object(|json, key, _| {
            match key {
                "type" => kind = Some(json.string()?),
                "domain" => domain = Some(json.set()?),
                "rhs" if at_last => given = Some(json.value(Context::Plain)?),
                "ann" => annotations = json.values(Context::Annotation)?,
                _ => {
                    is_ready &= key != "rhs";
                    is_defined |= (key, json.parser.token) == ("defined", Token::Word("true"));
                    json.skip()?;
                }
            }
            Ok(())
        })?;
        let kind = match (kind.ok_or_else(|| self.lacks("variable", "type", offset))?, domain) {
            ("bool", _) => Type::Scalar(VarType::Bool),
            ("int", None) => Type::Scalar(VarType::Int(None)),
            ("int", Some(Value::Set(runs))) => Type::Scalar(VarType::Int(Some(runs))),
            ("int", _) => return Err(self.parser.malformed("an integer variable has floats in its domain", offset)),
            ("float", domain) => Type::Scalar(VarType::Float(domain.and_then(|domain| domain.float_ranges()))),
            ("set of int", _) => Type::Set,
            (other, _) => return Err(self.parser.malformed(format_args!("{} is not a type", Quoted(other)), offset)),
        };
        if is_ready {
            let head = Head { length: None, is_var: true, kind, name, start: offset, offset };
            if let Value::Var(var) = self.parser.declare(&head, &annotations, given)? {
                self.parser.program.defined[var] |= is_defined;
            }
        }
        Ok(is_ready)
    }

    fn array(&mut self, name: &'t str, offset: usize) -> Result<(), Error> {
        let (mut items, mut annotations) = (None, Vec::new());
        self.object(|json, key, _| match key {
            "a" => json.values(Context::Plain).map(|values| items = Some(values)),
            "ann" => json.values(Context::Annotation).map(|values| annotations = values),
            _ => json.skip(),
        })?;
        let items = items.ok_or_else(|| self.lacks("array", "a", offset))?;
        // Arrays of named arrays would nest without any limit.
        if items.iter().any(|item| matches!(item, Value::Array(_))) {
            return Err(self.parser.malformed("an array cannot hold an array", offset));
        }
        if find(&annotations, "output_array").is_some() {
            self.arrays.extend(self.parser.output(&annotations, Some(items.len()), offset)?.map(|runs| (name, runs)));
        }
        self.parser.program.ignore_all(&annotations);
        match self.parser.scope.insert(name, Value::Array(items.into())) {
            Some(_) => Err(self.parser.malformed(format_args!("`{name}` is declared twice"), offset)),
            None => Ok(()),
        }
    }

    fn constraint(&mut self) -> Result<(), Error> {
        let offset = self.parser.lexer.start;
        let (mut name, mut arguments, mut defines, mut annotations) = (None, None, None, Vec::new());
        self.object(|json, key, _| match key {
            "id" => json.string().map(|id| name = Some(id)),
            "args" => json.values(Context::Plain).map(|values| arguments = Some(values)),
            "defines" if json.parser.token != Token::Word("null") => {
                json.value(Context::Plain).map(|value| defines = Some(value))
            }
            "ann" => json.values(Context::Annotation).map(|values| annotations = values),
            _ => json.skip(),
        })?;
        let name = name.ok_or_else(|| self.lacks("constraint", "id", offset))?;
        let arguments = arguments.ok_or_else(|| self.lacks("constraint", "args", offset))?;
        let defines = if let Some(Value::Var(var)) = defines { Some(var) } else { None };
        self.parser.add_call(Call { name, arguments, label: None, defines, offset }, &annotations);
        Ok(())
    }

    fn output(&mut self) -> Result<(), Error> {
        let mut shown = FxHashMap::default();
        self.list(|json| {
            let (offset, name) = (json.parser.lexer.start, json.string()?);
            let value = json.parser.lookup(name, Context::Plain, offset)?;
            if name.is_empty() || unescape(name).contains(|c: char| c.is_control() || "=;%".contains(c)) {
                return Err(json.parser.malformed(format_args!("no solution can show {}", Quoted(name)), offset));
            }
            shown.insert(name, (value, offset));
            Ok(())
        })?;
        let Program { names, variables, .. } = &mut self.parser.program;
        for named in names.iter_mut().filter(|named| shown.remove(named.name).is_some()) {
            named.output = Some(Vec::new());
        }
        let mut arrays: Vec<_> = shown.into_iter().collect();
        arrays.sort_unstable_by_key(|(_, (_, offset))| *offset);
        for (name, (value, offset)) in arrays {
            let items = value.items();
            let is_bool = items.iter().all(|item| item.is_scalar(true, variables));
            let is_float = items.iter().any(|item| item.is_float(variables));
            let fits = |item: &Value<'_>| match is_float {
                true => item.is_float(variables) || matches!(item, Value::Int(_)),
                false => item.is_scalar(false, variables),
            };
            if !items.iter().all(fits) {
                let cause = format_args!("{} is shown, but is no array of numbers or of Booleans", Quoted(name));
                return Err(self.parser.lexer.blame(Error::unsupported(cause), offset));
            }
            let dimensions = self.arrays.remove(name).unwrap_or_else(|| vec![Run { min: 1, max: items.len() as i64 }]);
            names.push(Named { name, value, is_bool, is_float, output: Some(dimensions), offset });
        }
        Ok(())
    }

    fn solve(&mut self) -> Result<(), Error> {
        let (start, mut method, mut objective) = (self.parser.lexer.start, None, None);
        self.object(|json, key, offset| match key {
            "method" => json.string().map(|word| method = Some((word, offset))),
            "objective" if json.parser.token != Token::Word("null") => {
                json.value(Context::Plain).map(|cost| objective = Some((cost, offset)))
            }
            "ann" => json.values(Context::Annotation).map(|values| json.parser.program.search = values),
            _ => json.skip(),
        })?;
        let sense = match method.ok_or_else(|| self.lacks("solve item", "method", start))? {
            ("satisfy", _) => return Ok(()),
            ("minimize", _) => Sense::Minimise,
            ("maximize", _) => Sense::Maximise,
            (_, offset) => {
                return Err(self.parser.malformed("the method must be `satisfy`, `minimize` or `maximize`", offset));
            }
        };
        let (cost, offset) = objective.ok_or_else(|| self.lacks("solve item", "objective", start))?;
        self.parser.set_objective(sense, cost, offset)
    }
}
