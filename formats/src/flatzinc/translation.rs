//! From a parsed program to a model: variables and names here, constraints in `builtins` and `globals`.

use rustc_hash::FxHashMap;

use super::arguments::Arguments;
use super::floats::{self, Scaling};
use super::lowering::Lowering;
use super::program::{Call, Program, Value, VarType, unescape};
use crate::Error;
use crate::input::{Limits, LineCounter, locate};
use crate::model::{Builder, Declaration, Dialect, Domain, Model, Objective, Run, Term, ValueKind, window};

const BOOLEAN: [Run; 1] = [Run { min: 0, max: 1 }];

pub(super) fn lower(mut program: Program<'_>, text: &str, limits: &Limits<'_>) -> Result<Model, Error> {
    let Scaling { mut denominators, aliases } = floats::scale(&mut program, text, limits)?;
    let mut twins = merge_bool2int(&mut program);
    aliases.into_iter().for_each(|(float, integer)| twins[float] = twins[integer]);
    let (mut builder, mut lines) = (Builder::new(Dialect::FlatZinc), LineCounter::new(text));
    let terms = create_variables(&mut builder, &program, &twins, &mut lines);
    denominators.sort_unstable();
    for (float, denominator) in denominators {
        builder.set_denominator(terms[float].as_var().expect("a numerator is a variable"), denominator);
    }
    let mut lowering = Lowering::new(builder, &program.variables, terms, *limits);
    lowering.declare(&program)?;
    let mut labels = FxHashMap::default();
    for call in &program.calls {
        let label = call.label.unwrap_or(call.name);
        lowering.label = *labels.entry(label).or_insert_with(|| lowering.builder.label(&unescape(label)));
        lowering.line = lines.line_at(call.offset);
        lowering.call(call).map_err(|error| locate(error, text, call.offset))?;
    }
    if let Some(goal) = &program.objective {
        let term = lowering.term(&goal.cost);
        lowering.builder.set_objective(Some(Objective { sense: goal.sense, term }));
        lowering.builder.set_objective_line(lines.line_at(goal.offset));
    }
    lowering.search(&program.search, &mut program.warnings)?;
    program.warnings.messages.sort_unstable();
    for (offset, message) in &program.warnings.messages {
        lowering.builder.warn(lines.line_at(*offset), message);
    }
    lowering.builder.fit_windows();
    lowering.builder.finish()
}

/// Drops each `bool2int` that only renames its Boolean, and gives each variable the one that stands for it.
fn merge_bool2int(program: &mut Program<'_>) -> Vec<usize> {
    let mut twins: Vec<usize> = (0..program.variables.len()).collect();
    program.calls.retain(|call| {
        let ("bool2int", &[Value::Var(flag), Value::Var(number)]) = (call.name, &call.arguments[..]) else {
            return true;
        };
        let renames = twins[number] == number
            && match (&program.variables[flag], &program.variables[number]) {
                (VarType::Bool, VarType::Int(Some(runs))) => Domain(runs).contains(0) && Domain(runs).contains(1),
                (VarType::Bool, VarType::Int(None)) => true,
                _ => false,
            };
        if renames {
            twins[number] = flag;
            if call.defines == Some(flag) {
                program.defined[flag] = program.defined[number];
            }
        }
        !renames
    });
    twins
}

fn create_variables(
    builder: &mut Builder,
    program: &Program<'_>,
    twins: &[usize],
    lines: &mut LineCounter<'_>,
) -> Vec<Term> {
    let (window, mut domains) = ([window(program.largest_literal)], FxHashMap::default());
    let mut terms = vec![Term::ANY; twins.len()];
    for (index, kind) in program.variables.iter().enumerate().filter(|&(index, _)| twins[index] == index) {
        let runs = match kind {
            VarType::Bool => &BOOLEAN[..],
            VarType::Int(runs) => runs.as_deref().unwrap_or(&window),
            VarType::Float(_) => unreachable!("every float has been scaled"),
        };
        builder.declare_at(lines.line_at(program.offset_of(index)));
        let domain = *domains.entry(runs).or_insert_with(|| builder.domain(runs.iter().copied()));
        let var = if matches!(kind, VarType::Int(None)) { builder.unbounded_var(domain) } else { builder.var(domain) };
        builder.set_counts(var, false);
        if program.defined[index] {
            builder.set_defined(var);
        }
        terms[index] = var.into();
    }
    twins.iter().map(|&twin| terms[twin]).collect()
}

impl Lowering<'_> {
    /// Outputs come first, so that messages prefer their names to the flattener's; solutions list them by name.
    fn declare(&mut self, program: &Program<'_>) -> Result<(), Error> {
        let (mut outputs, others): (Vec<_>, Vec<_>) = program.names.iter().partition(|named| named.output.is_some());
        outputs.sort_unstable_by_key(|named| named.name);
        for named in outputs.into_iter().chain(others) {
            let cells: Vec<Term> = named.value.items().iter().map(|item| self.term(item)).collect();
            let output = named.output.is_some();
            if output {
                cells.iter().filter_map(|cell| cell.as_var()).for_each(|var| self.builder.set_counts(var, true));
            }
            let kind = if named.is_bool { ValueKind::Boolean } else { ValueKind::Integer };
            let dimensions = named.output.as_deref().unwrap_or_default();
            self.builder.declare(Declaration { name: &unescape(named.name), dimensions, cells: &cells, kind, output });
            self.work(cells.len())?;
        }
        Ok(())
    }

    fn call(&mut self, call: &Call<'_>) -> Result<(), Error> {
        let (mut arguments, first) = (Arguments::new(call), self.builder.model().constraint_count());
        if !self.builtin(&mut arguments)? && !self.global(&mut arguments)? {
            return Err(Error::unsupported(match call.name {
                name if name.starts_with("set_") => format!("set constraints, such as `{name}`"),
                name => format!("the predicate `{name}`; flatten the model with `--solver impasse`"),
            }));
        }
        arguments.finish()?;
        // Where a call becomes several constraints, no one of them is the definition.
        if let Some(var) = call.defines.and_then(|var| self.terms[var].as_var())
            && self.builder.model().constraint_count() == first + 1
        {
            self.builder.set_defined_var(first, var);
        }
        self.work(call.arguments.iter().map(Value::size).sum())
    }
}
