//! The output of the FlatZinc specification, which MiniZinc reads.

use std::io::{self, Write};

use impasse::unstable::flat;
use impasse_formats::model::Number;
use impasse_formats::solution::flatzinc::{COMPLETE, ERROR, UNBOUNDED, UNKNOWN, UNSATISFIABLE, block};

use super::answer::shown;
use super::{Answer, Assignment, Reason, Verdict, Wanted};
use crate::exit::tell;
use crate::input::Loaded;

/// What is printed besides the solutions that are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extras {
    /// Each improving solution.
    pub intermediate: bool,
    pub statistics: bool,
    /// Progress, on the standard error.
    pub verbose: bool,
}

pub fn opening(answer: &Answer, extras: Extras) -> io::Result<()> {
    if let (Some(Loaded::Model(model)), true) = (&answer.problem, extras.verbose) {
        let (vars, constraints) = (flat(model).var_count(), flat(model).constraint_count());
        tell(format_args!("variables {vars}, constraints {constraints}, read in {:.3} s", answer.seconds()));
    }
    Ok(())
}

fn prints_each(answer: &Answer, wanted: Wanted, extras: Extras) -> bool {
    matches!(wanted, Wanted::Each(_)) || (extras.intermediate && answer.objective.is_some())
}

pub fn solution(out: &mut Vec<u8>, answer: &Answer, wanted: Wanted, extras: Extras) -> io::Result<()> {
    if prints_each(answer, wanted, extras) { values(out, answer) } else { Ok(()) }
}

pub fn bound(out: &mut Vec<u8>, bound: Number) -> io::Result<()> {
    writeln!(out, "%%%mzn-stat: objectiveBound={bound}\n%%%mzn-stat-end")
}

pub fn closing(out: &mut Vec<u8>, answer: &Answer, wanted: Wanted, extras: Extras) -> io::Result<()> {
    if let (Some(reason), true) = (answer.reason, extras.verbose) {
        tell(format_args!("stopped by the {}", reason.words()));
    }
    // Such a problem has no best solution to print.
    let is_unbounded = answer.reason == Some(Reason::Unbounded);
    if !prints_each(answer, wanted, extras) && !is_unbounded {
        values(out, answer)?;
    }
    match answer.verdict() {
        Verdict::Sat if is_unbounded => writeln!(out, "{UNBOUNDED}")?,
        Verdict::Sat if wanted == Wanted::Best || !answer.complete => {}
        Verdict::Sat | Verdict::Optimum => writeln!(out, "{COMPLETE}")?,
        Verdict::Unsat => writeln!(out, "{UNSATISFIABLE}")?,
        Verdict::Unknown => writeln!(out, "{UNKNOWN}")?,
        Verdict::Unsupported | Verdict::Error => return writeln!(out, "{ERROR}"),
    }
    if extras.statistics { statistics(out, answer) } else { Ok(()) }
}

fn values(out: &mut Vec<u8>, answer: &Answer) -> io::Result<()> {
    match (&answer.problem, &answer.solution) {
        (Some(Loaded::Model(model)), Some(Assignment::Values(values))) => {
            writeln!(out, "{}", block(flat(model), values))
        }
        _ => Ok(()),
    }
}

/// Under the specification's names where it has one.
fn statistics(out: &mut Vec<u8>, answer: &Answer) -> io::Result<()> {
    let mut line = |name: &str, value: &dyn std::fmt::Display| writeln!(out, "%%%mzn-stat: {name}={value}");
    line("solveTime", &format_args!("{:.6}", answer.seconds()))?;
    line("solutions", &answer.count)?;
    for (name, value) in ["objective", "objectiveBound"].into_iter().zip(answer.costs()) {
        value.map_or(Ok(()), |value| line(name, &value))?;
    }
    if let Some(Loaded::Model(model)) = &answer.problem {
        line("variables", &flat(model).var_count())?;
    }
    for (name, value) in shown(answer.statistics.iter().copied()) {
        line(if name == "conflicts" { "failures" } else { name }, &value)?;
    }
    writeln!(out, "%%%mzn-stat-end")
}
