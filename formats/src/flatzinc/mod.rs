//! FlatZinc: the integer and Boolean built-ins, and the globals of Impasse's MiniZinc library.
//!
//! Parsing resolves every name and gives a [`Program`](program::Program), which is then lowered to a model. Solutions
//! differ on the output variables. [`solution::flatzinc`](crate::solution::flatzinc) writes them.

mod arguments;
mod builtins;
mod globals;
mod lexer;
mod lowering;
mod parser;
mod program;
mod search;
#[cfg(test)]
mod tests;
mod values;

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
            | (Ok(Token::Word("array")), Ok(Token::Mark(b'[')))
            | (Ok(Token::Word("int" | "bool" | "float")), Ok(Token::Mark(b':')))
            | (Ok(Token::Word("set")), Ok(Token::Word("of")))
            | (Ok(Token::Word("include")), Ok(Token::Text(_)))
    ) && text.contains([';', ':', '('])
}

/// Reads a FlatZinc model.
pub fn read(text: &str, limits: &Limits<'_>) -> Result<Model, Error> {
    lowering::lower(parser::parse(text, limits)?, text, limits)
}
