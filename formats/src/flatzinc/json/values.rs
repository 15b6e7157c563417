//! JSON's objects and lists, and the values that FlatZinc writes with them.

use std::rc::Rc;

use super::Json;
use crate::Error;
use crate::flatzinc::lexer::Token;
use crate::flatzinc::program::{Annotation, Value};
use crate::flatzinc::values::Context;

impl<'t> Json<'t, '_> {
    /// Has `member` read the value of each member, given its key and the key's offset.
    pub(super) fn object(
        &mut self,
        mut member: impl FnMut(&mut Self, &'t str, usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.sequence(b'{', b'}', |json| {
            let (offset, key) = (json.parser.lexer.start, json.string()?);
            json.parser.expect(Token::Mark(b':'))?;
            member(json, key, offset)
        })
    }

    pub(super) fn list(&mut self, item: impl FnMut(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        self.sequence(b'[', b']', item)
    }

    fn sequence(
        &mut self,
        open: u8,
        close: u8,
        mut item: impl FnMut(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.parser.token != Token::Mark(open) {
            return Err(self.parser.unexpected(Token::Mark(open)));
        }
        self.parser.open()?;
        while !self.parser.closes(close)? {
            item(self)?;
            self.parser.separate(close)?;
        }
        Ok(())
    }

    pub(super) fn string(&mut self) -> Result<&'t str, Error> {
        let Token::Text(text) = self.parser.token else { return Err(self.parser.unexpected("a string")) };
        self.parser.advance().map(|()| text)
    }

    /// Passes a value that says nothing, or nothing yet.
    pub(super) fn skip(&mut self) -> Result<(), Error> {
        match self.parser.token {
            Token::Mark(b'{') => self.object(|json, _, _| json.skip()),
            Token::Mark(b'[') => self.list(Self::skip),
            Token::Mark(_) | Token::Annotate | Token::Dots | Token::End => Err(self.parser.unexpected("a value")),
            _ => self.parser.advance(),
        }
    }

    pub(super) fn values(&mut self, context: Context) -> Result<Vec<Value<'t>>, Error> {
        let mut values = Vec::new();
        self.list(|json| json.value(context).map(|value| values.push(value)))?;
        Ok(values)
    }

    pub(super) fn value(&mut self, context: Context) -> Result<Value<'t>, Error> {
        let offset = self.parser.lexer.start;
        match self.parser.token {
            Token::Int(_) => self.parser.int().map(Value::Int),
            Token::Float(_) => self.parser.float().map(Value::Float),
            Token::Word(word @ ("false" | "true")) => self.parser.advance().map(|()| Value::Bool(word == "true")),
            Token::Text(name) => self.parser.advance().and_then(|()| self.parser.lookup(name, context, offset)),
            Token::Mark(b'[') => Ok(Value::Array(self.values(context)?.into())),
            Token::Mark(b'{') => self.tagged_value(context),
            _ => Err(self.parser.unexpected("a value")),
        }
    }

    /// A set, a string or an annotation with arguments.
    fn tagged_value(&mut self, context: Context) -> Result<Value<'t>, Error> {
        let (offset, mut value, mut name, mut arguments) = (self.parser.lexer.start, None, None, Vec::new());
        self.object(|json, key, _| match key {
            "set" => json.set().map(|set| value = Some(set)),
            "string" => json.string().map(|text| value = Some(Value::Text(text))),
            "id" if context == Context::Annotation => json.string().map(|id| name = Some(id)),
            "args" => json.values(context).map(|values| arguments = values),
            _ => json.skip(),
        })?;
        let annotation = name.map(|name| Value::Annotation(Rc::new(Annotation { name, arguments, offset })));
        value.or(annotation).ok_or_else(|| self.parser.malformed("the object is no set, string or annotation", offset))
    }

    /// A list of ranges, each a list of its two ends.
    pub(super) fn set(&mut self) -> Result<Value<'t>, Error> {
        let mut ranges = Vec::new();
        self.list(|json| {
            json.parser.expect(Token::Mark(b'['))?;
            let min = json.parser.range_end()?;
            json.parser.expect(Token::Mark(b','))?;
            ranges.push([min, json.parser.range_end()?]);
            json.parser.expect(Token::Mark(b']'))
        })?;
        Ok(Value::set(&ranges))
    }
}
