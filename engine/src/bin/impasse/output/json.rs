//! One JSON object a line. The line that closes an instance is the one with a `status`.

use std::io;

use impasse::unstable::{Participant, flat, table};
use impasse_formats::model::{Model, Run, Sense, Term, ValueKind};
use serde::{Serialize, Serializer};

use super::answer::shown;
use super::{Answer, Assignment, Count, JsonNumber, Reason, Verdict, Wanted};
use crate::input::Loaded;

#[derive(Serialize)]
struct SolutionLine<'a> {
    instance: &'a str,
    objective: Option<JsonNumber>,
    solution: Solution<'a>,
}

#[derive(Serialize)]
struct BoundLine<'a> {
    instance: &'a str,
    bound: JsonNumber,
    seconds: f64,
}

#[derive(Serialize)]
struct ClosingLine<'a> {
    instance: &'a str,
    status: Verdict,
    objective: Option<JsonNumber>,
    bound: Option<JsonNumber>,
    solution: Solution<'a>,
    count: Option<u64>,
    complete: bool,
    reason: Option<&'static str>,
    error: Option<String>,
    seconds: f64,
    stats: Stats,
    searches: Vec<Search<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sense: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reading: Option<String>,
}

#[derive(Serialize)]
struct Search<'a> {
    name: &'a str,
    won: bool,
    stats: Stats,
}

impl<'a> Search<'a> {
    fn of(search: &'a Participant) -> Self {
        Self { name: &search.name, won: search.won, stats: Stats(search.statistics.iter().collect()) }
    }
}

pub fn solution(out: &mut Vec<u8>, answer: &Answer, wanted: Wanted) -> io::Result<()> {
    if !matches!(wanted, Wanted::Each(_)) {
        return Ok(());
    }
    let objective = answer.costs()[0].map(JsonNumber::from);
    line(out, &SolutionLine { instance: &answer.instance, objective, solution: Solution(answer) })
}

pub fn bound(out: &mut Vec<u8>, answer: &Answer, bound: JsonNumber) -> io::Result<()> {
    line(out, &BoundLine { instance: &answer.instance, bound, seconds: answer.seconds() })
}

pub fn closing(out: &mut Vec<u8>, answer: &Answer, wanted: Wanted) -> io::Result<()> {
    let [objective, bound] = answer.costs().map(|cost| cost.map(JsonNumber::from));
    let closing = ClosingLine {
        instance: &answer.instance,
        status: answer.verdict(),
        objective,
        bound,
        solution: Solution(answer),
        count: (wanted != Wanted::Best).then_some(answer.count),
        complete: answer.complete,
        reason: answer.reason.map(Reason::words),
        error: answer.error.as_ref().map(ToString::to_string),
        seconds: answer.seconds(),
        stats: Stats(answer.statistics.clone()),
        searches: answer.searches.iter().map(Search::of).collect(),
        sense: answer.problem.as_ref().and_then(sense),
        reading: match &answer.problem {
            Some(Loaded::Stacks(instance)) => Some(table(instance).reading()),
            _ => None,
        },
    };
    line(out, &closing)
}

fn sense(problem: &Loaded) -> Option<&'static str> {
    let sense = match problem {
        Loaded::Model(model) => flat(model).objective()?.sense,
        Loaded::Stacks(_) => Sense::Minimise,
    };
    Some(if sense == Sense::Maximise { "max" } else { "min" })
}

fn line(out: &mut Vec<u8>, object: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, object)?;
    out.push(b'\n');
    Ok(())
}

struct Stats(Vec<Count>);

impl Serialize for Stats {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(shown(self.0.iter().copied()))
    }
}

/// An object with a member for each variable or array, or a list of products.
struct Solution<'a>(&'a Answer);

impl Serialize for Solution<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match (&self.0.problem, &self.0.solution) {
            (Some(Loaded::Model(model)), Some(Assignment::Values(values))) => {
                let model = flat(model);
                serializer.collect_map(model.declarations().filter(|shown| shown.output).map(|shown| {
                    let (kind, dimensions, cells) = (shown.kind, shown.dimensions, shown.cells);
                    (shown.name, Cells { model, values, kind, dimensions, cells })
                }))
            }
            (Some(Loaded::Stacks(instance)), Some(Assignment::Order(order))) => match table(instance).product_names() {
                Some(names) => serializer.collect_seq(order.iter().map(|&product| &names[product])),
                None => serializer.collect_seq(order.iter().map(|product| product + 1)),
            },
            _ => serializer.serialize_none(),
        }
    }
}

/// A value, or lists of them nested as deep as there are dimensions. A hole is `null`.
#[derive(Clone, Copy)]
struct Cells<'a> {
    model: &'a Model,
    values: &'a [i64],
    kind: ValueKind,
    dimensions: &'a [Run],
    cells: &'a [Term],
}

impl Serialize for Cells<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Some(&cell) = self.cells.first() else { return serializer.collect_seq([(); 0]) };
        if let [outer, dimensions @ ..] = self.dimensions {
            let rows = self.cells.chunks(self.cells.len() / (outer.max.abs_diff(outer.min) as usize + 1));
            return serializer.collect_seq(rows.map(|cells| Cells { dimensions, cells, ..*self }));
        }
        let value = cell.as_var().map(|var| self.values[var.index()]).or_else(|| self.model.int(cell));
        let symbol = value.filter(|_| self.kind == ValueKind::Symbolic).and_then(|value| self.model.symbol(value));
        match (value, symbol) {
            (_, Some(symbol)) => serializer.serialize_str(symbol),
            (Some(value), _) if self.kind == ValueKind::Boolean => serializer.serialize_bool(value != 0),
            _ => value.map(|value| JsonNumber::from(self.model.number(cell, value))).serialize(serializer),
        }
    }
}
