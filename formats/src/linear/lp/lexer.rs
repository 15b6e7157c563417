//! The words of an LP file. A keyword is one only at the start of a line, and not where it reads as a name.

use crate::model::{Op, Sense};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Section {
    Objective(Sense),
    Constraints,
    Bounds,
    Integers,
    Binaries,
    Semis,
    Unsupported(&'static str),
    End,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Section(Section),
    /// A name, with the colon after it.
    Label,
    Name,
    /// Without a sign.
    Number,
    /// Whether it is a minus.
    Sign(bool),
    /// `Le`, `Ge` or `Eq`.
    Comparison(Op),
    Arrow,
    Other,
    EndOfFile,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'t> {
    pub kind: Kind,
    pub word: &'t str,
}

/// Longer spellings stand before those that they begin with.
const KEYWORDS: [(&str, Section); 10] = [
    ("minimize|minimise|minimum|min", Section::Objective(Sense::Minimise)),
    ("maximize|maximise|maximum|max", Section::Objective(Sense::Maximise)),
    ("subject to|such that|s.t.|st.|st|lazy constraints|user cuts", Section::Constraints),
    ("bounds|bound", Section::Bounds),
    ("general constraints|pwlobj", Section::Unsupported("general constraints")),
    ("generals|general|gen|integers|integer", Section::Integers),
    ("binaries|binary|bin", Section::Binaries),
    ("semi-continuous|semis|semi", Section::Semis),
    ("sos", Section::Unsupported("special ordered sets")),
    ("end", Section::End),
];

const SYMBOLS: [(&str, Kind); 11] = [
    ("->", Kind::Arrow),
    ("<=", Kind::Comparison(Op::Le)),
    ("=<", Kind::Comparison(Op::Le)),
    (">=", Kind::Comparison(Op::Ge)),
    ("=>", Kind::Comparison(Op::Ge)),
    ("==", Kind::Comparison(Op::Eq)),
    ("<", Kind::Comparison(Op::Le)),
    (">", Kind::Comparison(Op::Ge)),
    ("=", Kind::Comparison(Op::Eq)),
    ("+", Kind::Sign(false)),
    ("-", Kind::Sign(true)),
];

#[derive(Clone)]
pub(super) struct Lexer<'t> {
    rest: &'t str,
    is_line_start: bool,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { rest: text, is_line_start: true }
    }

    pub fn next(&mut self) -> Token<'t> {
        self.skip_blanks();
        let keyword = std::mem::take(&mut self.is_line_start).then(|| self.keyword()).flatten();
        let (mut kind, length) = match self.rest.chars().next() {
            None => (Kind::EndOfFile, 0),
            Some('0'..='9' | '.') => (Kind::Number, number_length(self.rest.as_bytes())),
            Some(first @ ('[' | ']' | '*' | '^' | ':')) => (Kind::Other, first.len_utf8()),
            Some(_) => {
                let symbol = SYMBOLS.iter().find(|(symbol, _)| self.rest.starts_with(symbol));
                let symbol = symbol.map(|&(symbol, kind)| (kind, symbol.len()));
                keyword.or(symbol).unwrap_or_else(|| (Kind::Name, name_length(self.rest)))
            }
        };
        let word;
        (word, self.rest) = self.rest.split_at(length);
        if matches!(kind, Kind::Name | Kind::Number | Kind::Section(_))
            && let Some(rest) = self.rest.trim_start_matches([' ', '\t']).strip_prefix(':')
        {
            (self.rest, kind) = (rest, if word.contains(char::is_whitespace) { kind } else { Kind::Label });
        } else if kind == Kind::Name && ["inf", "infinity"].iter().any(|name| word.eq_ignore_ascii_case(name)) {
            kind = Kind::Number;
        }
        Token { kind, word }
    }

    fn skip_blanks(&mut self) {
        loop {
            let (blanks, rest) = self.rest.split_at(self.rest.len() - self.rest.trim_start().len());
            self.is_line_start |= blanks.contains(['\n', '\r']);
            if !rest.starts_with('\\') {
                return self.rest = rest;
            }
            self.rest = &rest[rest.find(['\n', '\r']).unwrap_or(rest.len())..];
        }
    }

    fn keyword(&self) -> Option<(Kind, usize)> {
        let spellings = KEYWORDS.iter().flat_map(|&(words, section)| words.split('|').map(move |word| (word, section)));
        let (length, section) =
            spellings.into_iter().find_map(|(word, section)| Some((self.spells(word)?, section)))?;
        let next = self.rest[length..].trim_start_matches([' ', '\t']);
        let takes_sum = matches!(section, Section::Objective(_) | Section::Constraints);
        let is_name = next.starts_with(['<', '>', '=']) || (!takes_sum && next.starts_with(['+', '-']));
        (!is_name).then_some((Kind::Section(section), length))
    }

    /// The length of `keyword` at the start of the rest, with any case and spacing.
    fn spells(&self, keyword: &str) -> Option<usize> {
        let mut rest = self.rest;
        for word in keyword.split(' ') {
            rest = rest.trim_start_matches([' ', '\t']);
            rest = rest.split_at_checked(word.len()).filter(|parts| parts.0.eq_ignore_ascii_case(word))?.1;
        }
        rest.chars()
            .next()
            .is_none_or(|next| next.is_whitespace() || "\\:".contains(next))
            .then(|| self.rest.len() - rest.len())
    }
}

fn number_length(bytes: &[u8]) -> usize {
    let digits =
        |from: usize| from + bytes[from..].iter().take_while(|byte| byte.is_ascii_digit() || **byte == b'.').count();
    let mantissa = digits(0);
    match bytes[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(mantissa + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(mantissa + 2),
        _ => mantissa,
    }
}

/// Within brackets a name may hold operators, as in `x[-1]`.
fn name_length(text: &str) -> usize {
    let mut depth = 0_usize;
    let ends = |character: char| {
        let is_outside = depth == 0;
        depth = (depth + usize::from("[(".contains(character))).saturating_sub(usize::from("])".contains(character)));
        character.is_whitespace() || (is_outside && "+-<>=:\\*^]".contains(character))
    };
    text.find(ends).unwrap_or(text.len())
}
