//! A FlatZinc solution shows only the output variables. To check it, the hidden ones must be given values too.

use impasse::{Options, Solver};
use impasse_formats::Error;
use impasse_formats::model::{Builder, Constraint, Label, Model, Term, VarId, Violation};
use impasse_formats::solution::Claim;

/// The largest domain whose values are tried one by one.
const MOST_TRIED: u64 = 1 << 10;

/// A value for every variable, and the violations that the claim itself is to blame for.
pub struct Findings {
    pub values: Vec<i64>,
    pub violations: Vec<Violation>,
}

impl Findings {
    /// All that the checker has against `values`.
    pub fn of(model: &Model, values: Vec<i64>) -> Self {
        Self { violations: model.violations(&values).collect(), values }
    }
}

/// Extends `claim` to a solution, or to an assignment that shows its fault. None if it has no single fault to show.
pub fn settle(model: &Model, claim: &Claim) -> Result<Option<Findings>, Error> {
    let mut given = claim.values.clone();
    if let Some(var) = model.objective().and_then(|objective| objective.term.as_var()) {
        given[var.index()] = given[var.index()].or(claim.cost);
    }
    let mut known: Vec<bool> = given.iter().map(Option::is_some).collect();
    let mut values: Vec<i64> = given.iter().map(|value| value.unwrap_or(0)).collect();
    let outside = model.vars().filter(|&var| known[var.index()] && !model.admits(var, values[var.index()]));
    let mut violations: Vec<Violation> = outside.map(Violation::Domain).collect();
    violations.extend(derive(model, &mut values, &mut known).into_iter().map(Violation::Constraint));
    if !violations.is_empty() {
        return Ok(Some(Findings { values, violations }));
    }
    // The search only proposes: as everywhere, the naive checker has the last word.
    Ok(search(model, &values, &known)?.map(|values| Findings::of(model, values)))
}

/// Gives each variable the value that a constraint on known ones forces, and returns the constraints that then fail.
fn derive(model: &Model, values: &mut [i64], known: &mut [bool]) -> Vec<usize> {
    let scopes: Vec<Vec<VarId>> = (0..model.constraint_count()).map(|index| model.scope(index)).collect();
    let (mut waiting, mut unknowns) = (vec![Vec::new(); model.var_count()], vec![0; scopes.len()]);
    for (index, scope) in scopes.iter().enumerate() {
        for var in scope.iter().filter(|var| !known[var.index()]) {
            waiting[var.index()].push(index);
            unknowns[index] += 1;
        }
    }
    let mut ready: Vec<usize> = (0..scopes.len()).filter(|&index| unknowns[index] == 1).collect();
    while let Some(index) = ready.pop() {
        let Some(&var) = scopes[index].iter().find(|var| !known[var.index()]) else { continue };
        if model.domain(var).size() > MOST_TRIED {
            continue;
        }
        let mut fitting = model.domain(var).values().filter(|&value| {
            values[var.index()] = value;
            model.satisfies(model.constraint(index), values)
        });
        // Where no value fits, any one shows that the constraint fails.
        let forced = match (fitting.next(), fitting.next()) {
            (None, _) => model.domain(var).values().next(),
            (only, None) => only,
            _ => None,
        };
        let Some(value) = forced else { continue };
        (values[var.index()], known[var.index()]) = (value, true);
        let fails = !model.satisfies(model.constraint(index), values);
        for &other in &waiting[var.index()] {
            unknowns[other] -= 1;
            ready.extend((unknowns[other] == 1).then_some(other));
        }
        if fails {
            return vec![index];
        }
    }
    (0..scopes.len())
        .filter(|&index| unknowns[index] == 0 && !model.satisfies(model.constraint(index), values))
        .collect()
}

/// A solution that keeps the known values.
fn search(model: &Model, values: &[i64], known: &[bool]) -> Result<Option<Vec<i64>>, Error> {
    if known.iter().all(|&known| known) {
        return Ok(Some(values.to_vec()));
    }
    let mut builder = Builder::resume(model.clone());
    let pins = model.vars().filter(|var| known[var.index()]);
    let (list, pinned): (Vec<Term>, Vec<Term>) =
        pins.map(|var| (Term::from(var), builder.int(values[var.index()]))).unzip();
    builder.post(Constraint::Instantiation { list: &list, values: &pinned }, 0, Label::default());
    builder.set_objective(None);
    builder.fit_windows();
    let pinned = impasse::unstable::model_of(builder.finish()?);
    let outcome = Solver::new(&pinned).options(Options::new().threads(1).free_search(true)).solve()?;
    if let Some(name) = outcome.unbounded {
        return Err(Error::unsupported(format_args!("the solution cannot be judged while `{name}` has no bounds")));
    }
    Ok(outcome.solution.map(|solution| solution.values().to_vec()))
}
