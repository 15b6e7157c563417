//! `impasse check`: a solution, from any solver, against the naive checker.

mod hidden;

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use impasse::unstable::{flat, table};
use impasse_formats::input::{Source, decode_text};
use impasse_formats::model::{Dialect, Model, Number, VarId, Violation};
use impasse_formats::stacks::{Table, check_order, read_order};
use impasse_formats::{Error, Limits, solution};

use crate::exit::Exit;
use crate::input::{Input, Loaded};
use crate::output::print;
use crate::text::one_line;
use hidden::Findings;

/// The most variables that are shown for one violated constraint.
const MOST_SHOWN: usize = 12;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// A bare solution or a solver's whole output; - for the standard input
    #[arg(value_hint = ValueHint::FilePath)]
    solution: PathBuf,
}

/// The cost of an accepted solution, or every objection to it.
type Judgement = Result<Option<Number>, Vec<String>>;

pub fn run(arguments: &Arguments) -> Result<Exit, Error> {
    if arguments.input.file == Path::new("-") && arguments.solution == Path::new("-") {
        return Err(Error::usage("the instance and the solution cannot both be the standard input"));
    }
    let (name, problem) = arguments.input.load_one(&|| false)?;
    arguments.input.reading.suit(&problem)?;
    let text = Source::open(&arguments.solution, &Limits::default())?;
    let judgement = match &problem {
        Loaded::Model(model) => judge_assignment(&name, flat(model), text.as_ref()),
        Loaded::Stacks(instance) => judge_order(table(instance), text.as_ref()),
    };
    match judgement.map_err(|error| error.in_file(Source::name_of(&arguments.solution)))? {
        Ok(cost) => {
            print(cost.map_or_else(|| "OK\n".to_owned(), |cost| format!("OK, cost {cost}\n")));
            Ok(Exit::Answered)
        }
        Err(objections) => {
            let lines: String = objections.iter().map(|objection| format!("{}\n", one_line(objection))).collect();
            // The verdict is in the exit status, which a reader that leaves early must not change.
            let _ = std::io::Write::write_all(&mut std::io::stdout(), format!("{lines}REJECTED\n").as_bytes());
            Ok(Exit::Rejected)
        }
    }
}

fn judge_assignment(file: &str, model: &Model, text: &[u8]) -> Result<Judgement, Error> {
    let claim = solution::read(model, text)?;
    if !claim.impossible.is_empty() {
        return Ok(Err(claim.impossible.iter().map(|float| format!("no integers give {float}")).collect()));
    }
    let lacks_output = model.vars().find(|&var| model.counts(var) && claim.values[var.index()].is_none());
    let Findings { values, violations } = match (claim.complete(model), lacks_output) {
        (Ok(values), _) => Findings::of(model, values),
        (Err(_), None) if model.dialect() == Dialect::FlatZinc => match hidden::settle(model, &claim)? {
            Some(findings) => findings,
            None => return Ok(Err(vec!["no values of the hidden variables satisfy the constraints".to_owned()])),
        },
        (Err(var), output) => {
            let var = output.filter(|_| model.dialect() == Dialect::FlatZinc).unwrap_or(var);
            return Ok(Err(vec![format!("{} has no value", model.var_names()[var.index()])]));
        }
    };
    let names = std::cell::LazyCell::new(|| model.var_names());
    let assignment = |var: VarId| format!("{} = {}", names[var.index()], model.number(var.into(), values[var.index()]));
    let describe = |violation| match violation {
        Violation::Domain(var) => format!("{} is outside its domain", assignment(var)),
        Violation::Objective => "the objective is undefined".to_owned(),
        Violation::Constraint(index) => {
            let (origin, scope) = (model.origin(index), model.written_scope(index));
            let label = if origin.label.is_empty() { String::new() } else { format!(" `{}`", origin.label) };
            let mut shown: Vec<String> = scope.iter().copied().take(MOST_SHOWN).map(assignment).collect();
            shown.extend((scope.len() > MOST_SHOWN).then(|| format!("and {} more", scope.len() - MOST_SHOWN)));
            let culprits = if shown.is_empty() { String::new() } else { format!(" by {}", shown.join(", ")) };
            format!("{file}:{}: constraint{label} is violated{culprits}", origin.line)
        }
    };
    let mut objections: Vec<String> = violations.into_iter().map(describe).collect();
    let [cost, claimed] = [model.cost(&values), claim.cost].map(|cost| cost.map(|cost| model.cost_number(cost)));
    objections.extend(cost.zip(claimed).and_then(|(cost, claimed)| wrong_cost(cost, claimed)));
    Ok(if objections.is_empty() { Ok(cost) } else { Err(objections) })
}

fn judge_order(table: &Table, text: &[u8]) -> Result<Judgement, Error> {
    let answer = read_order(table, &decode_text(text)?)?;
    let number = |stacks: usize| Number { numerator: stacks as i64, denominator: None };
    let cost = match answer.order.and_then(|order| check_order(table, &order)) {
        Ok(schedule) => number(schedule.peak),
        Err(fault) => return Ok(Err(vec![fault.to_string()])),
    };
    let objection = answer.claimed.and_then(|claimed| wrong_cost(cost, number(claimed)));
    Ok(objection.map_or(Ok(Some(cost)), |objection| Err(vec![objection])))
}

fn wrong_cost(cost: Number, claimed: Number) -> Option<String> {
    (cost != claimed).then(|| format!("the cost is {cost}, not {claimed}"))
}
