//! Floats over integers: rewriting a program so that it has only integers, without changing its solutions.
//!
//! A float variable is *determined* if constraints make it a function of integers, or of floats that are determined.
//! All its values are then multiples of one fraction, so an integer variable can hold its numerator. Every float
//! constraint becomes an integer one on numerators. All arithmetic here is exact, and what does not fit is refused.

mod cases;
mod determination;
mod reader;
mod relation;
mod rewriting;
mod scaler;
#[cfg(test)]
mod tests;

use super::program::{Call, Program, Value, VarType, unescape};
use crate::Error;
use crate::input::{Limits, locate};
use crate::model::{Declaration, Term, ValueKind};
use reader::{Reader, is_float_predicate};
use relation::Relation;
use scaler::Scaler;
pub(super) use scaler::Scaling;

/// Rewrites `program`, which was parsed from `text`.
pub(super) fn scale(program: &mut Program<'_>, text: &str, limits: &Limits<'_>) -> Result<Scaling, Error> {
    if !program.has_floats && !program.calls.iter().any(|call| is_float_predicate(call.name)) {
        return Ok(Scaling::default());
    }
    let is_shown = give_variables_to_shown_floats(program);
    let calls = std::mem::take(&mut program.calls);
    let (relations, has_rounded) = read(program, &calls, text, limits)?;
    let mut scaler = Scaler::new(program, is_shown, has_rounded);
    scaler.determine(&calls, &relations, limits).map_err(|(error, offset)| locate(error, text, offset))?;
    if let Some(var) = scaler.undetermined() {
        let cause =
            format_args!("the float variable `{}`, which integers do not determine", name_of(scaler.program, var));
        return Err(locate(Error::unsupported(cause), text, scaler.program.offset_of(var)));
    }
    for (call, relation) in calls.into_iter().zip(relations) {
        let Some(relation) = relation else {
            scaler.program.calls.push(call);
            continue;
        };
        limits.poll()?;
        scaler.rewrite(&call, relation).map_err(|error| locate(error, text, call.offset))?;
    }
    Ok(scaler.scaling)
}

/// The relation of each call that is on floats, and whether any of their floats looks rounded.
fn read<'t>(
    program: &mut Program<'t>,
    calls: &[Call<'t>],
    text: &str,
    limits: &Limits<'_>,
) -> Result<(Vec<Option<Relation<'t>>>, bool), Error> {
    let (mut reader, mut relations) = (Reader::new(&program.variables), Vec::with_capacity(calls.len()));
    let mut doubt = None;
    for call in calls {
        limits.poll()?;
        let relation = if is_float_predicate(call.name) {
            reader.relation(call).map(Some)
        } else if call.arguments.iter().flat_map(Value::items).any(|item| item.is_float(&program.variables)) {
            Err(Error::unsupported(format_args!("floats, as in `{}`", call.name)))
        } else {
            Ok(None)
        };
        relations.push(relation.map_err(|error| locate(error, text, call.offset))?);
        doubt = doubt.or(reader.doubtful.zip(Some(call.offset)));
    }
    for (var, kind) in program.variables.iter().enumerate() {
        let VarType::Float(Some(ranges)) = kind else { continue };
        limits.poll()?;
        // Unlike a coefficient, a bound may be out of range.
        ranges.iter().flatten().for_each(|&end| _ = reader.constant(&Value::Float(end)));
        doubt = doubt.or(reader.doubtful.zip(Some(program.offset_of(var))));
    }
    if let Some((float, offset)) = doubt {
        let message = format!("{float} looks rounded; it and every such float are taken exactly as written");
        program.warnings.messages.push((offset, message));
    }
    Ok((relations, reader.has_rounded))
}

/// Only a variable has a denominator, so a constant that is named or optimised becomes a fixed one. Returns, for each
/// variable, whether solutions show it or its cost.
fn give_variables_to_shown_floats(program: &mut Program<'_>) -> Vec<bool> {
    let (mut names, mut objective) = (std::mem::take(&mut program.names), program.objective.take());
    let named = names.iter_mut().filter(|named| named.is_float);
    let named = named.map(|named| (&mut named.value, named.offset, named.output.is_some()));
    let goal = objective.as_mut().filter(|goal| goal.cost.is_float(&program.variables));
    let mut shown = Vec::new();
    for (value, offset, is_shown) in named.chain(goal.map(|goal| (&mut goal.cost, goal.offset, true))) {
        let variable = |item: &Value<'_>| match *item {
            Value::Var(var) => var,
            _ => program.add_variables(VarType::Float(item.as_float().map(|float| [[float; 2]].into())), 1, offset),
        };
        let vars: Vec<usize> = value.items().iter().map(variable).collect();
        *value = match value {
            Value::Array(_) => Value::Array(vars.iter().copied().map(Value::Var).collect()),
            _ => Value::Var(vars[0]),
        };
        shown.extend(vars.into_iter().filter(|_| is_shown));
    }
    (program.names, program.objective) = (names, objective);
    let mut is_shown = vec![false; program.variables.len()];
    shown.into_iter().for_each(|var| is_shown[var] = true);
    is_shown
}

/// The name under which solutions show `var`, or else its own.
fn name_of(program: &Program<'_>, var: usize) -> String {
    let outputs_first = [true, false].into_iter();
    let mut names =
        outputs_first.flat_map(|shown| program.names.iter().filter(move |named| named.output.is_some() == shown));
    let name = names.find_map(|named| {
        let position = named.value.items().iter().position(|item| matches!(*item, Value::Var(own) if own == var))?;
        let (dimensions, cells) = (named.output.as_deref().unwrap_or_default(), &vec![Term::ANY; named.value.size()]);
        let name = &unescape(named.name);
        Some(Declaration { name, dimensions, cells, kind: ValueKind::Integer, output: true }.cell_name(position))
    });
    name.unwrap_or_else(|| format!("unnamed_{var}"))
}
