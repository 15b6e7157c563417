//! The place of a refusal that no constraint is to blame for.

use impasse_formats::model::{Model, Run, WIDEST};

use crate::{Error, ErrorKind};

/// Gives an overflow the line of the variable that is too wide, or else that of the objective. Loading meets such a
/// variable first, places each constraint's refusal itself, and takes the objective last.
pub(super) fn locate(model: &Model, error: Error) -> Error {
    if error.kind() != ErrorKind::Unsupported {
        return error;
    }
    let is_too_wide = |run: Run| run.min < -WIDEST as i64 || run.max > WIDEST as i64;
    let line = match model.vars().find(|&var| model.domain(var).bounds().is_some_and(is_too_wide)) {
        Some(var) => model.var_line(var),
        None => model.objective_line(),
    };
    match line {
        Some(line) => error.at(line.into(), 1),
        None => error,
    }
}

#[cfg(test)]
mod tests {
    use crate::{Model, Solver};

    #[test]
    fn an_overflow_has_a_line_in_every_format() {
        let xcsp3 = |domain: &str, rest: &str| {
            let variables =
                format!("<variables><var id=\"y\"> 0..1 </var>\n<var id=\"x\"> {domain} </var></variables>");
            format!("<instance format=\"XCSP3\" type=\"COP\">\n{variables}\n{rest}</instance>")
        };
        let objective = |term| format!("<objectives>\n<minimize> {term} </minimize></objectives>");
        let constraint = "<constraints><intension> eq(mul(x,x,x),add(y,mul(x,x))) </intension></constraints>";
        let xcsp2 = "<instance><presentation format=\"XCSP 2.1\"/>\n<domains><domain name=\"d\">0..5000000000000000000</domain>\
            </domains>\n<variables><variable name=\"x\" domain=\"d\"/></variables><constraints/></instance>";
        for (text, line) in [
            (xcsp3("0..5000000000000000000", &objective("x")), 3),
            (xcsp3("0..4000000000", &(constraint.to_owned() + &objective("x"))), 4),
            (xcsp3("0..4000000000", &objective("mul(x,x,x)")), 5),
            (xcsp2.to_owned(), 3),
            ("var bool: b;\nvar 0..5000000000000000000: x;\nsolve satisfy;".to_owned(), 2),
        ] {
            let solver = Solver::new(&Model::from_bytes(text.clone()).unwrap());
            for error in [solver.solve().unwrap_err(), solver.explain().unwrap_err()] {
                assert_eq!(error.0.place().map(|place| place.line), Some(line), "{text}: {error}");
            }
        }
    }
}
