//! Counting the variables of a file before any is made, so that a file with too many is refused at no cost in memory.

use super::lexer::{Lexer, Token};
use crate::Error;
use crate::input::Limits;

/// The most variables that arrays declare for themselves, and the most constraints that domains imply. Neither costs
/// any text.
pub(super) const MOST_IMPLIED: usize = 1 << 24;

/// No declaration of a variable, in either form, has fewer bytes.
pub(super) const SHORTEST_DECLARATION: usize = "var int:x;".len();

/// How many tokens are read between two polls of the stop callback.
const POLL_INTERVAL: usize = 1 << 16;

/// Refuses `text` at the declaration that passes a limit. Its other faults are left to the parser.
pub(super) fn count_variables(text: &str, limits: &Limits<'_>) -> Result<(), Error> {
    let mut lexer = Lexer::new(text);
    let (mut single, mut implied) = (0, 0_usize);
    // The item at hand: its first token and that token's offset, its last integer before `var`, and what it declares.
    let (mut first, mut length, mut declares) = (None, 0, false);
    for step in 0_usize.. {
        if step % POLL_INTERVAL == 0 {
            limits.poll()?;
        }
        let Ok(token) = lexer.next_token() else { break };
        let (opening, mut offset) = *first.get_or_insert((token, lexer.start));
        match (opening, token) {
            (_, Token::End) => break,
            (Token::Mark(b'{'), Token::Text("type")) => (single, offset) = (single + 1, lexer.start),
            (_, Token::Int(value)) if !declares => length = usize::try_from(value).unwrap_or(0),
            (_, Token::Word("var")) => declares = true,
            (_, Token::Mark(b'=')) => declares = false,
            (_, Token::Mark(b';')) => {
                match opening {
                    Token::Word("array") if declares => implied = implied.saturating_add(length),
                    Token::Word("var") if declares => single += 1,
                    _ => {}
                }
                (first, declares) = (None, false);
            }
            _ => {}
        }
        let cause = match implied > MOST_IMPLIED {
            true => format!("arrays declare more than {MOST_IMPLIED} variables of their own"),
            false if single + implied > Limits::VARIABLES => {
                format!("the model has more than {} variables", Limits::VARIABLES)
            }
            false => continue,
        };
        return Err(lexer.blame(Error::unsupported(cause), offset));
    }
    Ok(())
}
