//! FlatZinc, as text or as JSON: the built-ins, and the globals of Impasse's MiniZinc library.
//!
//! Parsing resolves every name and gives a [`Program`](program::Program). Its floats are scaled to integers,
//! and it is lowered to a model. Solutions
//! differ on the output variables. [`solution::flatzinc`](crate::solution::flatzinc) writes them.

mod arguments;
mod builtins;
mod census;
mod floats;
mod globals;
mod graphs;
mod groups;
mod items;
mod json;
mod lexer;
mod lowering;
mod parser;
mod program;
mod search;
#[cfg(test)]
mod tests;
mod translation;
mod values;
mod warnings;

use crate::Error;
use crate::input::Limits;
use crate::model::Model;
use lexer::{Lexer, Token};

/// Whether `text` starts as FlatZinc does, or as a MiniZinc model, which [`read`] refuses with advice.
pub(crate) fn is_flatzinc(text: &str) -> bool {
    let mut lexer = Lexer::new(text);
    matches!(
        (lexer.next_token(), lexer.next_token()),
        (Ok(Token::Word("predicate" | "constraint" | "solve")), Ok(Token::Word(_) | Token::Annotate))
            | (
                Ok(Token::Word("var")),
                Ok(Token::Word(_) | Token::Int(_) | Token::Infinity(_) | Token::Float(_) | Token::Mark(b'{'))
            )
            | (Ok(Token::Word("var" | "constraint")), Err(_))
            | (Ok(Token::Word("array")), Ok(Token::Mark(b'[')))
            | (Ok(Token::Word("int" | "bool" | "float")), Ok(Token::Mark(b':')))
            | (Ok(Token::Word("set")), Ok(Token::Word("of")))
            | (Ok(Token::Word("include")), Ok(Token::Text(_)))
    ) && text.contains([';', ':', '('])
        || json::is_json(text)
}

/// Reads a FlatZinc model.
pub fn read(text: &str, limits: &Limits<'_>) -> Result<Model, Error> {
    let program = if json::is_json(text) { json::parse(text, limits) } else { parser::parse(text, limits) };
    program.and_then(|program| translation::lower(program, text, limits)).map_err(Error::in_flatzinc)
}
