//! The four global constraints of XCSP 2.1.

use super::parameters::Parameter;
use crate::Error;
use crate::model::{Builder, Condition, Constraint, Label, Op, Rank, Term};
use crate::xml::{Quoted, Tag, Terms, Text};

#[derive(Clone, Copy)]
pub(super) enum Global {
    AllDifferent,
    WeightedSum,
    Element,
    Cumulative,
}

impl Global {
    /// The global constraint that `reference` names; none for a relation or a predicate.
    pub(super) fn named(reference: &Text<'_>) -> Result<Option<Self>, Error> {
        let Some(name) = reference.trimmed().strip_prefix("global:") else { return Ok(None) };
        Ok(Some(match name.trim_ascii().to_ascii_lowercase().as_str() {
            "alldifferent" | "all_different" => Self::AllDifferent,
            "weightedsum" => Self::WeightedSum,
            "element" => Self::Element,
            "cumulative" => Self::Cumulative,
            _ => {
                return Err(
                    reference.unsupported(format_args!("the global constraint {} is not supported", Quoted(name)))
                );
            }
        }))
    }

    #[cold]
    pub(super) fn misused(self, tag: &Tag<'_>) -> Error {
        let (name, form) = match self {
            Self::AllDifferent => ("allDifferent", "[ variable ... ]"),
            Self::WeightedSum => ("weightedSum", "[ { coefficient variable } ... ] <operator/> limit"),
            Self::Element => ("element", "index [ variable ... ] value"),
            Self::Cumulative => ("cumulative", "[ { origin duration end height } ... ] limit"),
        };
        tag.malformed(format_args!("the parameters of {name} have the form `{form}`"))
    }

    /// Posts the constraint, whose scope is the stack, unless `parameters` have the wrong form.
    pub(super) fn post(self, parameters: &[Parameter], terms: &mut Terms<'_>, line: u32, label: Label) -> Option<()> {
        let builder = &mut terms.builder;
        match (self, parameters) {
            (Self::AllDifferent, []) => {
                builder.post(Constraint::AllDifferent { list: terms.stack.as_slice(), except: &[] }, line, label)
            }
            (Self::AllDifferent, _) => {
                let items = if let [Parameter::List(items)] = parameters { items } else { parameters };
                builder.post(Constraint::AllDifferent { list: &values(items)?, except: &[] }, line, label);
            }
            (Self::WeightedSum, [Parameter::List(products), Parameter::Operator(op), Parameter::Term(limit)]) => {
                let (coefficients, list) = products_of(products)?;
                let condition = Condition { op: *op, operand: *limit };
                builder.post(Constraint::Sum { list: &list, coefficients: &coefficients, condition }, line, label);
            }
            (Self::Element, &[Parameter::Term(index), Parameter::List(ref items), Parameter::Term(value)]) => {
                let (list, condition) = (&values(items)?, Condition { op: Op::Eq, operand: value });
                builder.post(Constraint::Element { list, start: 1, index, rank: Rank::Any, condition }, line, label);
            }
            (Self::Cumulative, [Parameter::List(tasks), Parameter::Term(limit)]) => {
                let [origins, lengths, ends, heights] = &columns_of(tasks, builder)?;
                let condition = Condition { op: Op::Le, operand: *limit };
                builder.post(Constraint::Cumulative { origins, lengths, ends, heights, condition }, line, label);
            }
            _ => return None,
        }
        Some(())
    }
}

fn values(items: &[Parameter]) -> Option<Vec<Term>> {
    items.iter().map(Parameter::term).collect()
}

/// The values of a dictionary, given in the order of `keys` or each after its key. Absent and nil ones are none.
fn fields<const N: usize>(dictionary: &Parameter, keys: [&str; N]) -> Option<[Option<Term>; N]> {
    let Parameter::Dictionary(items) = dictionary else { return None };
    let value_of = |item: &Parameter| if let Parameter::Nil = item { Some(None) } else { item.term().map(Some) };
    let mut fields = [None; N];
    if let Some(Parameter::Key(_)) = items.first() {
        for pair in items.chunks(2) {
            let [Parameter::Key(key), value] = pair else { return None };
            let field = &mut fields[keys.iter().position(|known| known == key)?];
            if std::mem::replace(field, value_of(value)?).is_some() {
                return None;
            }
        }
    } else {
        for (field, item) in fields.iter_mut().zip(<&[Parameter; N]>::try_from(&items[..]).ok()?) {
            *field = value_of(item)?;
        }
    }
    Some(fields)
}

/// The coefficients and the variables of a sum. XCSP 2.0 writes the pairs without braces.
fn products_of(products: &[Parameter]) -> Option<(Vec<Term>, Vec<Term>)> {
    match values(products) {
        Some(flat) => flat.chunks(2).map(|pair| Some((pair[0], *pair.get(1)?))).collect(),
        None => products
            .iter()
            .map(|product| fields(product, ["coef", "var"]).and_then(|[coef, var]| coef.zip(var)))
            .collect(),
    }
}

/// The origins, lengths, ends and heights of `tasks`. Any two of the first three give the other.
fn columns_of(tasks: &[Parameter], builder: &mut Builder) -> Option<[Vec<Term>; 4]> {
    let keys = ["origin", "duration", "end", "height"];
    let tasks: Vec<_> = tasks.iter().map(|task| fields(task, keys)).collect::<Option<_>>()?;
    let links_ends = tasks.iter().any(|task| task.iter().all(Option::is_some));
    let [mut origins, mut lengths, mut ends, mut heights] = [const { Vec::new() }; 4];
    for [origin, length, end, height] in tasks {
        let (origin, length) = match (origin, length) {
            (Some(origin), Some(length)) => (origin, length),
            (Some(origin), None) => (origin, builder.call(Op::Sub, &[end?, origin])),
            (None, length) => (builder.call(Op::Sub, &[end?, length?]), length?),
        };
        origins.push(origin);
        lengths.push(length);
        heights.push(height?);
        if links_ends {
            ends.push(end.unwrap_or_else(|| builder.call(Op::Add, &[origin, length])));
        }
    }
    Some([origins, lengths, ends, heights])
}
