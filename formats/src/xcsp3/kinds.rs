//! The choice of a reader for each kind of constraint.

use super::element::Element;
use super::reader::Reader;
use crate::Error;
use crate::model::Constraint;
use crate::xml::Tag;

/// Reads one kind of constraint from its element, and posts it.
pub(super) type Kind<'t> = fn(&mut Reader<'t>, &Element<'_>) -> Result<(), Error>;

pub(super) fn kind_of<'t>(tag: &Tag<'_>) -> Result<Kind<'t>, Error> {
    Ok(match tag.name {
        "intension" => Reader::intension,
        "extension" => Reader::extension,
        "regular" => Reader::regular,
        "mdd" => Reader::mdd,
        "allDifferent" => Reader::all_different,
        "allEqual" => Reader::all_equal,
        "ordered" => Reader::ordered,
        "lex" => Reader::lex,
        "precedence" => Reader::precedence,
        "sum" => Reader::sum,
        "count" => Reader::count,
        "nValues" => Reader::n_values,
        "cardinality" => Reader::cardinality,
        "minimum" | "maximum" | "minimumArg" | "maximumArg" => Reader::extremum,
        "element" => Reader::element,
        "channel" => Reader::channel,
        "circuit" => Reader::circuit,
        "noOverlap" => Reader::no_overlap,
        "cumulative" => Reader::cumulative,
        "binPacking" => Reader::bin_packing,
        "knapsack" => Reader::knapsack,
        "clause" => Reader::clause,
        "instantiation" => Reader::instantiation,
        "refutation" => Reader::refutation,
        "flow" => Reader::flow,
        "args" => return Err(tag.malformed("<args> must follow the template of a <group>")),
        name => return Err(tag.unsupported(format_args!("the constraint <{name}> is not supported"))),
    })
}

impl Reader<'_> {
    fn intension(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let predicate = self.single(element.optional("function").unwrap_or(&element.own))?;
        self.post(|_| Constraint::Intension { predicate })
    }
}
