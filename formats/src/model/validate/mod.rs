//! Structural validation: what makes a model safe to hand to any consumer, wherever its bytes came from.
//!
//! In a valid model every index is in range, every expression and constraint has the shape that its documentation
//! gives, and walking everything as a tree takes bounded depth and time, however much is shared.

mod constraints;
mod guidance;
mod terms;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use super::records::{DeclarationRecord, ScaleRecord, Span, VarRecord};
use super::{Constraint, Dialect, Model, Run, Sense, Term, ValueChoice, ValueKind, VarChoice};
use crate::Error;
use crate::input::Limits;
use terms::{Flaw, Walker, ensure};

/// How many constraints are validated between two polls of the stop callback.
const POLL_INTERVAL: usize = 1 << 14;

fn stretch<T>(pool: &[T], span: Span) -> Result<&[T], Flaw> {
    pool.get(span.range()).ok_or(Flaw::Shape("it reaches outside the model"))
}

fn blame(part: &'static str, index: usize) -> impl FnOnce(Flaw) -> Error {
    move |flaw| flaw.into_error(format_args!("{part} {index}"))
}

impl Model {
    /// Refuses a model that breaks the rules of [`Constraint`] and [`Op`](super::Op), or refers to something that it
    /// does not hold. The readers make only valid models.
    pub fn validate(&self) -> Result<(), Error> {
        self.validate_within(&Limits::default())
    }

    pub(crate) fn validate_within(&self, limits: &Limits<'_>) -> Result<(), Error> {
        let text = std::str::from_utf8(&self.text).map_err(|_| Error::malformed("a name is not in UTF-8"))?;
        let name = |span: Span| ensure(text.get(span.range()).is_some(), "its name lies outside the model");
        let mut walker = Walker::new(self);
        self.validate_header(&mut walker).map_err(|flaw| flaw.into_error("the header or the objective"))?;
        self.validate_domains(&mut walker)?;
        for (index, &span) in self.symbols.iter().enumerate() {
            name(span).and_then(|()| walker.spend(span.length as usize)).map_err(blame("symbol", index))?;
        }
        for (index, record) in self.declarations.iter().enumerate() {
            let result = name(record.name).and_then(|()| self.validate_declaration(record, &mut walker));
            result.map_err(blame("declaration", index))?;
        }
        for (index, record) in self.stages.iter().enumerate() {
            let known = (record.var_choice as usize) < VarChoice::ALL.len()
                && (record.value_choice as usize) < ValueChoice::ALL.len();
            let list = ensure(known, "its heuristic is unknown").and_then(|()| stretch(walker.cells, record.list));
            list.and_then(|list| walker.leaves(list, false)).map_err(blame("search stage", index))?;
        }
        self.validate_guidance(&mut walker).map_err(|flaw| flaw.into_error("the requested search"))?;
        self.validate_scales().map_err(|flaw| flaw.into_error("the list of floats"))?;
        for (index, record) in self.remarks.warnings.iter().enumerate() {
            let length = record.message.length as usize;
            name(record.message).and_then(|()| walker.spend(length)).map_err(blame("warning", index))?;
        }
        for (index, record) in self.tables.iter().enumerate() {
            limits.poll()?;
            let cells = stretch(walker.cells, record.cells);
            cells.and_then(|cells| walker.table(cells, record.arity as usize)).map_err(blame("table", index))?;
        }
        for (index, record) in self.constraints.iter().enumerate() {
            if index % POLL_INTERVAL == 0 {
                limits.poll()?;
            }
            let constraint = walker.cells.get(record.start as usize..).and_then(Constraint::decode);
            let constraint = name(record.label).and(constraint.ok_or(Flaw::Shape("its kind or its size is wrong")));
            constraint.and_then(|constraint| walker.constraint(constraint)).map_err(blame("constraint", index))?;
        }
        Ok(())
    }

    fn validate_header(&self, walker: &mut Walker<'_>) -> Result<(), Flaw> {
        let sizes = [self.vars.len(), self.cells.len(), self.large.len(), self.tables.len(), self.constraints.len()];
        ensure(sizes.iter().all(|&size| size < Term::CAPACITY), "the model is too large")?;
        ensure((self.header.dialect as usize) < Dialect::ALL.len(), "the dialect is unknown")?;
        ensure(self.header.sense as usize <= Sense::ALL.len(), "the direction is unknown")?;
        let mut seen = FxHashSet::default();
        let is_canonical = |&value: &i64| Term::small(value).is_none() && seen.insert(value);
        ensure(self.large.iter().all(is_canonical), "an integer has two spellings")?;
        self.objective().map_or(Ok(()), |objective| walker.value(objective.term))
    }

    fn validate_domains(&self, walker: &mut Walker<'_>) -> Result<(), Error> {
        let (mut previous, mut seen) = (Span::default(), FxHashSet::default());
        for (index, record) in self.vars.iter().enumerate() {
            if record.flags & !(VarRecord::COUNTS | VarRecord::DEFINED) != 0 {
                self.validate_unbounded(record).map_err(blame("variable", index))?;
            }
            let span = std::mem::replace(&mut previous, record.runs);
            if span == record.runs || (record.runs.length > 1 && !seen.insert(record.runs.range())) {
                continue;
            }
            let result = stretch(&self.runs, record.runs).and_then(|runs| {
                walker.spend(runs.len())?;
                let apart = runs.windows(2).all(|pair| pair[0].max.saturating_add(1) < pair[1].min);
                ensure(apart && runs.iter().all(|run| run.min <= run.max), "its domain is out of order")
            });
            result.map_err(blame("variable", index))?;
        }
        Ok(())
    }

    fn validate_scales(&self) -> Result<(), Flaw> {
        ensure(self.scales.is_sorted_by(|first, second| first.var < second.var), "it is out of order")?;
        let fits = |record: &ScaleRecord| record.var < self.vars.len() as u64 && record.denominator >= 1;
        ensure(self.scales.iter().all(fits), "a variable or a denominator is out of range")
    }

    fn validate_unbounded(&self, record: &VarRecord) -> Result<(), Flaw> {
        ensure(
            record.flags <= VarRecord::COUNTS | VarRecord::UNBOUNDED | VarRecord::DEFINED,
            "it has an unknown flag",
        )?;
        let is_window = matches!(stretch(&self.runs, record.runs)?, [run] if run.min <= 0 && 0 <= run.max);
        ensure(is_window, "its window is no run around zero")
    }

    fn validate_declaration(&self, record: &DeclarationRecord, walker: &mut Walker<'_>) -> Result<(), Flaw> {
        ensure((record.kind as usize) < ValueKind::ALL.len(), "its kind is unknown")?;
        let (dimensions, cells) = (stretch(&self.runs, record.dimensions)?, stretch(walker.cells, record.cells)?);
        if dimensions.len() > Limits::DIMENSIONS {
            return Err(Flaw::Limit("it has too many dimensions"));
        }
        walker.spend(dimensions.len() + record.name.length as usize)?;
        let length = |run: &Run| if run.min > run.max { 0 } else { run.max.abs_diff(run.min).saturating_add(1) };
        let size = dimensions.iter().map(length).fold(1, u64::saturating_mul);
        ensure(size == cells.len() as u64, "its cells do not fill its dimensions")?;
        walker.leaves(cells, true)
    }
}
