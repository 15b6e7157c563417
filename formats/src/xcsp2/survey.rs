//! A count of what a document expands to, made without building it, so that one past the limits is refused at once.
//!
//! Only predicates make a model outgrow its text: each constraint spells its predicate out again. The count is a lower
//! bound, so nothing is refused here that the reader would accept. It gives up at any other fault, which the reader
//! will meet and explain.

use rustc_hash::FxHashMap;

use super::definitions::{self, Predicate};
use crate::input::Limits;
use crate::model::{Dialect, Term, past_capacity};
use crate::xml::{Terms, Xml};
use crate::{Error, ErrorKind};

/// Refuses `document` if it surely passes the limit on the terms of a model.
pub(super) fn check(document: &str, limits: Limits<'_>) -> Result<(), Error> {
    match refusal(document, limits) {
        Ok(Some(refusal)) => Err(refusal),
        Err(error) if error.kind() == ErrorKind::Stopped => Err(error),
        _ => Ok(()),
    }
}

/// The refusal of the first constraint that takes the model past the limit, if one does.
fn refusal(document: &str, limits: Limits<'_>) -> Result<Option<Error>, Error> {
    let (mut xml, root) = Xml::open(document, limits)?;
    let mut scratch = Terms::new(Dialect::Xcsp2, 0, limits);
    // A predicate is measured at its first use, since one that is never used may be faulty.
    let (mut predicates, mut total) = (FxHashMap::default(), 0);
    while let Some(section) = xml.child(root.name)? {
        if !matches!(section.name, "predicates" | "constraints") {
            xml.skip()?;
            continue;
        }
        while let Some(tag) = xml.child(section.name)? {
            if section.name == "predicates" {
                predicates.insert(tag.required("name")?.to_name(), (definitions::predicate(&mut xml, &tag)?, None));
                continue;
            }
            if let Some((predicate, size)) = predicates.get_mut(tag.required("reference")?.trimmed()) {
                total += match *size {
                    Some(size) => size,
                    None => *size.insert(least_size(predicate, &mut scratch)?),
                };
            }
            if total >= Term::CAPACITY {
                return Ok(Some(tag.locate(past_capacity())));
            }
            xml.skip()?;
        }
    }
    Ok(None)
}

/// The fewest terms that one use of `predicate` stores. It is that with constants, whose sets are not spelt out.
fn least_size(predicate: &Predicate<'_>, scratch: &mut Terms<'_>) -> Result<usize, Error> {
    let (zero, before) = (scratch.builder.int(0), scratch.builder.model().cells.len());
    scratch.stack.replace(&vec![zero; predicate.parameters.len()]);
    predicate.apply(scratch)?;
    Ok(scratch.builder.model().cells.len() - before)
}
