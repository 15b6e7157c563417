//! What declarations, constraints and the objective mean, in whichever form of FlatZinc they were written.

use std::rc::Rc;

use super::census::{MOST_IMPLIED, count_variables};
use super::program::{Call, Goal, Named, Program, Value, VarType};
use super::values::{Confinement, Parser};
use crate::Error;
use crate::input::Limits;
use crate::model::{Domain, Run, Sense};

/// The type of a parameter or a variable, or of the cells of an array.
pub(super) enum Type {
    Scalar(VarType),
    Set,
}

/// What a declaration says besides its annotations and its value.
pub(super) struct Head<'t> {
    /// That of an array.
    pub(super) length: Option<usize>,
    pub(super) is_var: bool,
    pub(super) kind: Type,
    pub(super) name: &'t str,
    /// Where the declaration starts, and where its name is.
    pub(super) start: usize,
    pub(super) offset: usize,
}

/// The arguments of the annotation `name`, if it is among `annotations`.
pub(super) fn find<'a, 't>(annotations: &'a [Value<'t>], name: &str) -> Option<&'a [Value<'t>]> {
    annotations.iter().find_map(|value| match value {
        Value::Annotation(annotation) if annotation.name == name => Some(&annotation.arguments[..]),
        _ => None,
    })
}

fn is_subset(inner: &[Run], outer: &[Run]) -> bool {
    let covers =
        |run: &Run| outer.get(outer.partition_point(|other| other.max < run.max)).is_some_and(|o| o.min <= run.min);
    std::ptr::eq(inner, outer) || inner.iter().all(covers)
}

/// Whether `item` is sure to lie in `domain`.
fn is_inside(item: &Value<'_>, domain: &Value<'_>, variables: &[VarType]) -> bool {
    match (item, domain) {
        (&Value::Int(value), Value::Set(runs)) => Domain(runs).contains(value),
        (&Value::Var(var), _) => match (&variables[var], domain) {
            (VarType::Int(Some(own)), Value::Set(runs)) => is_subset(own, runs),
            (VarType::Float(Some(own)), Value::FloatSet(ranges)) => Rc::ptr_eq(own, ranges),
            _ => false,
        },
        _ => false,
    }
}

impl<'t> Parser<'t, '_> {
    /// Adds a declaration, and returns what its name stands for.
    pub(super) fn declare(
        &mut self,
        head: &Head<'t>,
        annotations: &[Value<'t>],
        given: Option<Value<'t>>,
    ) -> Result<Value<'t>, Error> {
        let &Head { length, is_var, name, start, offset, .. } = head;
        let value = match (&head.kind, given) {
            (Type::Set, _) if is_var => {
                let cause = "set variables; flatten the model with `--solver impasse`";
                return Err(self.lexer.blame(Error::unsupported(cause), start));
            }
            (_, Some(value)) => self.check_type(head, &value).map(|()| value)?,
            (Type::Scalar(kind), None) if is_var => self.new_variables(kind, length, start)?,
            (_, None) => return Err(self.unexpected("`=`")),
        };
        self.work(value.items().len())?;
        self.program.ignore_all(annotations);
        if let (&Value::Var(var), Some(_)) = (&value, find(annotations, "is_defined_var")) {
            self.program.defined[var] = true;
        }
        if let Type::Scalar(kind) = &head.kind {
            match kind {
                VarType::Int(Some(runs)) => self.confine(&value, Value::Set(runs.clone()), offset)?,
                VarType::Float(Some(ranges)) => self.confine(&value, Value::FloatSet(ranges.clone()), offset)?,
                _ => {}
            }
            let (is_bool, is_float) = (matches!(kind, VarType::Bool), matches!(kind, VarType::Float(_)));
            self.program.has_floats |= is_float;
            let output = self.output(annotations, length, offset)?;
            if output.is_some() || (is_var && length.is_none()) {
                self.program.names.push(Named { name, value: value.clone(), is_bool, is_float, output, offset });
            }
        }
        match self.scope.insert(name, value.clone()) {
            Some(_) => Err(self.malformed(format_args!("`{name}` is declared twice"), offset)),
            None => Ok(value),
        }
    }

    pub(super) fn add_call(&mut self, mut call: Call<'t>, annotations: &[Value<'t>]) {
        if let Some(&[Value::Var(var)]) = find(annotations, "defines_var") {
            call.defines = Some(var);
        }
        if let Some(&[Value::Text(label)]) = find(annotations, "mzn_constraint_name") {
            call.label = Some(label);
        }
        self.program.ignore_all(annotations);
        self.program.calls.push(call);
    }

    pub(super) fn set_objective(&mut self, sense: Sense, cost: Value<'t>, offset: usize) -> Result<(), Error> {
        if !cost.is_scalar(false, &self.program.variables) && !cost.is_float(&self.program.variables) {
            return Err(self.malformed("the objective must be an integer or a float", offset));
        }
        self.program.objective = Some(Goal { sense, cost, offset });
        Ok(())
    }

    /// The program, with the constraints that domains imply before the others.
    pub(super) fn finish(mut self) -> Result<Program<'t>, Error> {
        let mut implied = Vec::new();
        for Confinement { value, domain, offset } in std::mem::take(&mut self.confinements) {
            let name = if matches!(domain, Value::Set(_)) { "set_in" } else { "float_dom" };
            let strays = value.items().iter().filter(|item| !is_inside(item, &domain, &self.program.variables));
            let arguments = strays.map(|item| vec![item.clone(), domain.clone()]);
            implied.extend(arguments.map(|arguments| Call { name, arguments, label: None, defines: None, offset }));
            self.work(value.items().len())?;
        }
        self.program.calls.splice(..0, implied);
        Ok(self.program)
    }

    fn new_variables(&mut self, kind: &VarType, length: Option<usize>, offset: usize) -> Result<Value<'t>, Error> {
        if length.is_some() && !std::mem::replace(&mut self.is_counted, true) {
            count_variables(self.lexer.text, self.limits)?;
        }
        // The count stops at the first fault, which this declaration may hold.
        if length.is_some_and(|length| length > MOST_IMPLIED) {
            return Err(self.unexpected("`;`"));
        }
        // An infinite domain becomes a constraint on a variable without one.
        let is_infinite = |runs: &[Run]| Domain(runs).contains(i64::MIN) || Domain(runs).contains(i64::MAX);
        let kind =
            if matches!(kind, VarType::Int(Some(runs)) if is_infinite(runs)) { &VarType::Int(None) } else { kind };
        let first = self.program.add_variables(kind.clone(), length.unwrap_or(1), offset);
        Ok(length.map_or(Value::Var(first), |length| Value::Array((first..first + length).map(Value::Var).collect())))
    }

    fn check_type(&self, head: &Head<'_>, value: &Value<'t>) -> Result<(), Error> {
        let &Head { length, is_var, ref kind, name, offset, .. } = head;
        let variables = &self.program.variables;
        let fits = |item: &Value<'_>| match (kind, item) {
            (_, Value::Var(_)) if !is_var => false,
            (Type::Scalar(VarType::Float(_)), _) => item.is_float(variables) || matches!(item, Value::Int(_)),
            (Type::Scalar(kind), _) => item.is_scalar(matches!(kind, VarType::Bool), variables),
            (Type::Set, _) => matches!(item, Value::Set(_) | Value::FloatSet(_)),
        };
        if matches!(value, Value::Array(_)) != length.is_some() || !value.items().iter().all(fits) {
            return Err(self.malformed(format_args!("the value of `{name}` is not of its type"), offset));
        }
        if let Some(length) = length.filter(|&length| length != value.items().len()) {
            let cause = format!("`{name}` is declared with {length} cells, but given {}", value.items().len());
            return Err(self.malformed(cause, offset));
        }
        Ok(())
    }

    /// Only counts the constraints that keep `value` in `domain`, so that too many are refused before any is made.
    fn confine(&mut self, value: &Value<'t>, domain: Value<'t>, offset: usize) -> Result<(), Error> {
        let strays = value.items().iter().filter(|item| !is_inside(item, &domain, &self.program.variables)).count();
        self.implied_calls += strays;
        if self.implied_calls > MOST_IMPLIED {
            let error = Error::unsupported(format_args!("domains imply more than {MOST_IMPLIED} constraints"));
            return Err(self.lexer.blame(error, offset));
        }
        self.confinements.extend((strays > 0).then(|| Confinement { value: value.clone(), domain, offset }));
        Ok(())
    }

    /// The dimensions under which solutions show a declaration, if they do.
    pub(super) fn output(
        &self,
        annotations: &[Value<'_>],
        length: Option<usize>,
        offset: usize,
    ) -> Result<Option<Vec<Run>>, Error> {
        let Some(length) = length else { return Ok(find(annotations, "output_var").map(|_| Vec::new())) };
        let Some(arguments) = find(annotations, "output_array") else { return Ok(None) };
        let dimension = |value: &Value<'_>| match value {
            Value::Set(runs) if runs.len() <= 1 => Some(runs.first().copied().unwrap_or(Run { min: 1, max: 0 })),
            _ => None,
        };
        let dimensions: Option<Vec<Run>> = arguments.iter().flat_map(Value::items).map(dimension).collect();
        if dimensions.as_ref().is_some_and(|dimensions| dimensions.len() > Limits::DIMENSIONS) {
            let error = Error::unsupported(format_args!("an array has more than {} dimensions", Limits::DIMENSIONS));
            return Err(self.lexer.blame(error, offset));
        }
        let extent = |&run: &Run| if run.min > run.max { 0 } else { Domain(&[run]).size() };
        let fits =
            |runs: &Vec<Run>| !runs.is_empty() && runs.iter().map(extent).fold(1, u64::saturating_mul) == length as u64;
        let wrong = || self.malformed("the index sets of `output_array` do not match the array's length", offset);
        dimensions.filter(fits).map(Some).ok_or_else(wrong)
    }
}
