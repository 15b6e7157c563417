//! The output of the XCSP3 competitions.
//!
//! Some runners search all of it, comments included, for the words of the `s` line, so our comments are in lower case.

use std::io::{self, Write};

use impasse::unstable::{flat, table};
use impasse_formats::solution::instantiation;
use impasse_formats::stacks::write_order;

use super::answer::shown;
use super::{Answer, Assignment, Verdict, Wanted};
use crate::exit::Exit;
use crate::input::Loaded;
use crate::text::one_line;

pub fn opening(out: &mut Vec<u8>, answer: &Answer) -> io::Result<()> {
    match &answer.problem {
        Some(Loaded::Stacks(instance)) => {
            write!(out, "c instance {}", one_line(&answer.instance))?;
            table(instance).title().map_or(Ok(()), |title| write!(out, ": {}", one_line(title)))?;
            writeln!(out, "\nc {}", one_line(&table(instance).reading()))
        }
        Some(Loaded::Model(model)) => {
            let (vars, constraints) = (flat(model).var_count(), flat(model).constraint_count());
            writeln!(out, "c variables {vars}, constraints {constraints}, read in {:.3} s", answer.seconds())
        }
        None => Ok(()),
    }
}

pub fn solution(out: &mut Vec<u8>, answer: &Answer, wanted: Wanted) -> io::Result<()> {
    if let Some(objective) = answer.costs()[0] {
        writeln!(out, "o {objective}")?;
    }
    if matches!(wanted, Wanted::Each(_)) { values(out, answer) } else { Ok(()) }
}

pub fn closing(out: &mut Vec<u8>, answer: &Answer, wanted: Wanted) -> io::Result<()> {
    let verdict = match answer.verdict() {
        Verdict::Sat => "SATISFIABLE",
        Verdict::Unsat => "UNSATISFIABLE",
        Verdict::Optimum => "OPTIMUM FOUND",
        Verdict::Unknown => "UNKNOWN",
        Verdict::Unsupported => return writeln!(out, "s UNSUPPORTED"),
        Verdict::Error if answer.exit() == Exit::Fault => return writeln!(out, "s UNKNOWN"),
        // No question was put, so there is no answer.
        Verdict::Error => return Ok(()),
    };
    if let Some(reason) = answer.reason {
        writeln!(out, "c stopped by the {}", reason.words())?;
    }
    writeln!(out, "s {verdict}")?;
    if wanted == Wanted::Best {
        values(out, answer)?;
    }
    statistics(out, answer)?;
    if wanted != Wanted::Best {
        writeln!(out, "d FOUND SOLUTIONS {}", answer.count)?;
        writeln!(out, "d {} EXPLORATION", if answer.complete { "COMPLETE" } else { "INCOMPLETE" })?;
    }
    Ok(())
}

fn values(out: &mut Vec<u8>, answer: &Answer) -> io::Result<()> {
    match (&answer.problem, &answer.solution) {
        (Some(Loaded::Model(model)), Some(Assignment::Values(values))) => {
            writeln!(out, "v {}", instantiation(flat(model), values))
        }
        (Some(Loaded::Stacks(instance)), Some(Assignment::Order(order))) => {
            writeln!(out, "v {}", write_order(table(instance), order))
        }
        _ => Ok(()),
    }
}

fn statistics(out: &mut Vec<u8>, answer: &Answer) -> io::Result<()> {
    for (number, search) in (1..).zip(&answer.searches) {
        write!(out, "c search {number} ({}):", search.name)?;
        shown(search.statistics.iter()).try_for_each(|(name, value)| write!(out, " {name}={value}"))?;
        writeln!(out)?;
    }
    if let Some(winner) = answer.searches.iter().position(|search| search.won).filter(|_| answer.searches.len() > 1) {
        writeln!(out, "c won by search {}", winner + 1)?;
    }
    if let Some(bound) = answer.costs()[1] {
        writeln!(out, "d BOUND {bound}")?;
    }
    for (name, value) in shown(answer.statistics.iter().copied()) {
        writeln!(out, "d {} {value}", name.to_ascii_uppercase())?;
    }
    writeln!(out, "d SECONDS {:.3}", answer.seconds())
}
