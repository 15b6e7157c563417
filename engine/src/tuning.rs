//! The one table of tunable numbers, each with its default, its range and its reason.
//!
//! A number belongs here if another value would change only the work done, never the answer. Every value in a range
//! must therefore be safe, and tests draw them at random. Limits of a representation stay beside their code.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::Error;

macro_rules! tuning {
    ($($(#[doc = $reason:literal])+ $name:ident: $type:ty = $default:expr, $range:expr;)*) => {
        /// A value for each number of the table.
        #[derive(Clone, PartialEq)]
        pub struct Tuning { $($(#[doc = $reason])+ pub $name: $type,)* }

        impl Default for Tuning {
            fn default() -> Self {
                Self { $($name: $default,)* }
            }
        }

        impl Tuning {
            /// Gives the number called `name` the value written in `text`.
            pub fn set(&mut self, name: &str, text: &str) -> Result<(), Error> {
                match name {
                    $(stringify!($name) => self.$name = parse(name, text, $range)?,)*
                    _ => return Err(Error::usage(format_args!("`{name}` is not a tunable number"))),
                }
                Ok(())
            }

            /// The table, with these values.
            pub fn rows(&self) -> Vec<Row> {
                vec![$(Row::new::<$type>(stringify!($name), self.$name, $range, concat!($($reason),+)),)*]
            }
        }
    };
}

tuning! {
    // Propagation.

    /// The runs of propagators within one fixpoint after which bounds are suspected of creeping. A 125th is added for
    /// each propagator.
    shortcut_patience: usize = 1000, 1..=1_000_000;
    /// The most rules that one search for the end of creeping bounds may read.
    shortcut_effort: usize = 10_000_000, 1..=1_000_000_000;
    /// Above the root, the fewest values that a shortcut must skip to be worth its long reason.
    shortcut_gain: u32 = 256, 1..=1_000_000;
    /// Up to this span, a term of an equation is soon tried value by value, and its remainders are not reasoned on.
    congruence_span: u64 = 256, 1..=1 << 62;

    // Clause learning.

    /// The clauses learned before the first reduction of the store. Later reductions come ever more slowly.
    first_reduction: u64 = 2000, 1..=1_000_000;
}

/// One line of the table, as text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub name: &'static str,
    pub value: String,
    pub range: [String; 2],
    pub reason: &'static str,
}

impl Row {
    fn new<T: fmt::Display>(name: &'static str, value: T, range: RangeInclusive<T>, reason: &'static str) -> Self {
        let range = [range.start().to_string(), range.end().to_string()];
        Self { name, value: value.to_string(), range, reason: reason.trim() }
    }
}

fn parse<T: FromStr + PartialOrd + fmt::Display>(name: &str, text: &str, range: RangeInclusive<T>) -> Result<T, Error> {
    text.parse().ok().filter(|value| range.contains(value)).ok_or_else(|| {
        Error::usage(format_args!("`{name}` takes a value from {} to {}, not `{text}`", range.start(), range.end()))
    })
}

/// Shows only what differs from the defaults.
impl fmt::Debug for Tuning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let changed = self.rows().into_iter().zip(Self::default().rows()).filter(|(row, default)| row != default);
        f.debug_map().entries(changed.map(|(row, _)| (row.name, row.value))).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_default_lies_in_its_range() {
        let mut tuning = Tuning::default();
        for row in Tuning::default().rows() {
            row.range.iter().chain([&row.value]).for_each(|text| tuning.set(row.name, text).unwrap());
        }
        assert_eq!(tuning, Tuning::default());
    }

    #[test]
    fn a_bad_name_or_value_changes_nothing() {
        let mut tuning = Tuning::default();
        tuning.set("first_reduction", "7").unwrap();
        for (name, text) in [("first_reduction", "0"), ("first_reduction", "1.5"), ("first", "7")] {
            assert!(tuning.set(name, text).unwrap_err().to_string().contains(name));
        }
        assert_eq!(format!("{tuning:?}"), r#"{"first_reduction": "7"}"#);
    }
}
