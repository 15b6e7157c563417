//! Parsing the items of a file. They may come in any order, as long as each name is declared before its use.

use std::rc::Rc;

use super::lexer::Token;
use super::program::{Call, Named, Program, Value, VarType};
use super::values::{Context, Parser};
use crate::Error;
use crate::input::Limits;
use crate::model::{Domain, Run, Sense};

/// The most variables once an array declares its own, and the most constraints once domains imply them. Neither
/// costs any text.
const MOST_IMPLIED: usize = 1 << 24;

/// The type of a parameter or a variable, or of the cells of an array.
enum Type {
    Scalar(VarType),
    Float,
    Set,
}

/// What stands before the annotations of a declaration.
struct Head<'t> {
    /// That of an array.
    length: Option<usize>,
    is_var: bool,
    kind: Type,
    name: &'t str,
    /// Where the name is.
    offset: usize,
}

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
    Ok(parser.program)
}

/// The arguments of the annotation `name`, if it is among `annotations`.
fn find<'a, 't>(annotations: &'a [Value<'t>], name: &str) -> Option<&'a [Value<'t>]> {
    annotations.iter().find_map(|value| match value {
        Value::Annotation(annotation) if annotation.name == name => Some(&annotation.arguments[..]),
        _ => None,
    })
}

fn is_subset(inner: &[Run], outer: &[Run]) -> bool {
    let covers =
        |run: &Run| outer.get(outer.partition_point(|other| other.max < run.max)).is_some_and(|o| o.min <= run.min);
    std::ptr::eq(inner, outer) || inner.iter().all(covers)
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
        let defines = match find(&annotations, "defines_var") {
            Some(&[Value::Var(var)]) => Some(var),
            _ => None,
        };
        let label = match find(&annotations, "mzn_constraint_name") {
            Some(&[Value::Text(label)]) => Some(label),
            _ => None,
        };
        self.program.calls.push(Call { name, arguments, label, defines, offset });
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
        match cost {
            Value::Float(_) => return Err(self.lexer.blame(Error::unsupported("float objectives"), offset)),
            _ if cost.is_scalar(false, &self.program.variables) => self.program.objective = Some((sense, cost)),
            _ => return Err(self.malformed("the objective must be an integer variable", offset)),
        }
        Ok(())
    }

    fn declaration(&mut self) -> Result<(), Error> {
        let start = self.lexer.start;
        let length = if self.accept(Token::Word("array"))? { Some(self.array_length()?) } else { None };
        let is_var = self.accept(Token::Word("var"))?;
        let kind = self.base_type()?;
        self.expect(Token::Mark(b':'))?;
        let (offset, name) = (self.lexer.start, self.word()?);
        let head = Head { length, is_var, kind, name, offset };
        let annotations = self.annotations()?;
        let given = if self.accept(Token::Mark(b'='))? { Some(self.value(Context::Plain)?) } else { None };
        let refuse = |cause: &str| Err(self.lexer.blame(Error::unsupported(cause), start));
        let value = match (&head.kind, given) {
            (Type::Float, _) if is_var => return refuse("float variables"),
            (Type::Set, _) if is_var => return refuse("set variables; flatten the model with `--solver impasse`"),
            (_, Some(value)) => self.check_type(&head, &value).map(|()| value)?,
            (Type::Scalar(kind), None) if is_var => self.new_variables(kind, length, start)?,
            (_, None) => return Err(self.unexpected("`=`")),
        };
        self.work(value.items().len())?;
        if let (&Value::Var(var), Some(_)) = (&value, find(&annotations, "is_defined_var")) {
            self.program.defined[var] = true;
        }
        if let Type::Scalar(kind) = &head.kind {
            if let VarType::Int(Some(domain)) = kind {
                self.confine(&value, domain, offset)?;
            }
            let output = self.output(&annotations, length, offset)?;
            if output.is_some() || (is_var && length.is_none()) {
                let is_bool = matches!(kind, VarType::Bool);
                self.program.names.push(Named { name, value: value.clone(), is_bool, output });
            }
        }
        match self.scope.insert(name, value) {
            Some(_) => Err(self.malformed(format_args!("`{name}` is declared twice"), offset)),
            None => Ok(()),
        }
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
            Token::Word("float") => self.advance().map(|()| Type::Float)?,
            Token::Int(_) | Token::Infinity(_) | Token::Float(_) | Token::Mark(b'{') => {
                match self.value(Context::Plain)? {
                    Value::Set(domain) => Type::Scalar(VarType::Int(Some(domain))),
                    Value::FloatSet => Type::Float,
                    _ => return Err(self.malformed("a domain must be a range or a set", offset)),
                }
            }
            _ => return Err(self.unexpected("a type")),
        };
        Ok(if is_set { Type::Set } else { kind })
    }

    fn new_variables(&mut self, kind: &VarType, length: Option<usize>, offset: usize) -> Result<Value<'t>, Error> {
        let first = self.program.variables.len();
        let (end, most) = length.map_or((first + 1, Limits::VARIABLES), |n| (first.saturating_add(n), MOST_IMPLIED));
        if end > most {
            let error = Error::unsupported(format_args!("the model has more than {most} variables"));
            return Err(self.lexer.blame(error, offset));
        }
        // An infinite domain becomes a constraint on a variable without one.
        let is_infinite = |runs: &[Run]| Domain(runs).contains(i64::MIN) || Domain(runs).contains(i64::MAX);
        let kind =
            if matches!(kind, VarType::Int(Some(runs)) if is_infinite(runs)) { &VarType::Int(None) } else { kind };
        self.program.variables.resize(end, kind.clone());
        self.program.defined.resize(end, false);
        Ok(if length.is_some() { Value::Array((first..end).map(Value::Var).collect()) } else { Value::Var(first) })
    }

    fn check_type(&self, head: &Head<'_>, value: &Value<'t>) -> Result<(), Error> {
        let &Head { length, is_var, ref kind, name, offset } = head;
        let fits = |item: &Value<'_>| match (kind, item) {
            (_, Value::Var(_)) if !is_var => false,
            (Type::Scalar(kind), _) => item.is_scalar(matches!(kind, VarType::Bool), &self.program.variables),
            (Type::Float, _) => matches!(item, Value::Float(_) | Value::Int(_)),
            (Type::Set, _) => matches!(item, Value::Set(_) | Value::FloatSet),
        };
        if matches!(value, Value::Array(_)) != length.is_some() || !value.items().iter().all(fits) {
            return Err(self.malformed(format_args!("the value of `{name}` is not of its type"), offset));
        }
        if let Some(length) = length.filter(|&length| length != value.items().len()) {
            let cause = format!("`{name}` is declared with {length} cells, but given {}", value.items().len());
            return Err(self.malformed(cause, offset));
        }
        Ok(())
    }

    /// Adds a constraint for each item of `value` that may leave the `domain` which it is declared with.
    fn confine(&mut self, value: &Value<'t>, domain: &Rc<[Run]>, offset: usize) -> Result<(), Error> {
        for item in value.items() {
            let is_inside = match *item {
                Value::Int(value) => Domain(domain).contains(value),
                Value::Var(var) => {
                    matches!(&self.program.variables[var], VarType::Int(Some(own)) if is_subset(own, domain))
                }
                _ => false,
            };
            if is_inside {
                continue;
            }
            if self.program.calls.len() >= MOST_IMPLIED {
                let error = Error::unsupported(format_args!("domains imply more than {MOST_IMPLIED} constraints"));
                return Err(self.lexer.blame(error, offset));
            }
            let arguments = vec![item.clone(), Value::Set(domain.clone())];
            self.program.calls.push(Call { name: "set_in", arguments, label: None, defines: None, offset });
            self.work(1)?;
        }
        Ok(())
    }

    /// The dimensions under which solutions show a declaration, if they do.
    fn output(
        &self,
        annotations: &[Value<'_>],
        length: Option<usize>,
        offset: usize,
    ) -> Result<Option<Vec<Run>>, Error> {
        let Some(length) = length else { return Ok(find(annotations, "output_var").map(|_| Vec::new())) };
        let Some(arguments) = find(annotations, "output_array") else { return Ok(None) };
        let dimension = |value: &Value<'_>| match value {
            Value::Set(runs) if runs.len() <= 1 => Some(runs.first().copied().unwrap_or(Run { min: 1, max: 0 })),
            _ => None,
        };
        let dimensions: Option<Vec<Run>> = arguments.iter().flat_map(Value::items).map(dimension).collect();
        if dimensions.as_ref().is_some_and(|dimensions| dimensions.len() > Limits::DIMENSIONS) {
            let error = Error::unsupported(format_args!("an array has more than {} dimensions", Limits::DIMENSIONS));
            return Err(self.lexer.blame(error, offset));
        }
        let extent = |&run: &Run| if run.min > run.max { 0 } else { Domain(&[run]).size() };
        let fits =
            |runs: &Vec<Run>| !runs.is_empty() && runs.iter().map(extent).fold(1, u64::saturating_mul) == length as u64;
        let wrong = || self.malformed("the index sets of `output_array` do not match the array's length", offset);
        dimensions.filter(fits).map(Some).ok_or_else(wrong)
    }
}
