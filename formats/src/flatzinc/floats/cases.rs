//! The proof that one of some Booleans is true in every solution.
//!
//! The flattener writes `z = if c then x else y endif` as two reified equations and some clauses, so `z` is determined
//! only if one of the equations must hold. The proof takes all their Booleans to be false, and looks for a conflict by
//! unit propagation. It knows the Boolean built-ins, and comparisons of an integer variable with a constant.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::flatzinc::program::{Call, Value, VarType};
use crate::model::Run;

/// The most literals that one proof looks at.
const BUDGET: usize = 1 << 18;

/// A variable and a truth value.
type Literal = (usize, bool);

/// Stands for a variable that is always true.
const TRUE: usize = usize::MAX;

const EVERY_INTEGER: [Run; 1] = [Run { min: i64::MIN, max: i64::MAX }];

fn literals(value: &Value<'_>, truth: bool) -> Option<Vec<Literal>> {
    let literal = |item: &Value<'_>| match *item {
        Value::Var(var) => Some((var, truth)),
        Value::Bool(constant) => Some((TRUE, constant == truth)),
        _ => None,
    };
    value.items().iter().map(literal).collect()
}

fn not((var, truth): Literal) -> Literal {
    (var, !truth)
}

/// The integers outside the normalised `runs`. Here, as everywhere, the ends of the 64-bit integers are infinite.
fn complement(runs: &[Run]) -> Vec<Run> {
    let runs = runs.iter().filter(|run| run.min <= run.max);
    let starts = [Some(i64::MIN)].into_iter().chain(runs.clone().map(|run| run.max.checked_add(1)));
    let ends = runs.map(|run| run.min.checked_sub(1)).chain([Some(i64::MAX)]);
    starts.zip(ends).filter_map(|(min, max)| Some(Run { min: min?, max: max? })).collect()
}

fn intersection(first: &[Run], second: &[Run]) -> Vec<Run> {
    let mut outside = [complement(first), complement(second)].concat();
    Run::normalise(&mut outside);
    complement(&outside)
}

#[derive(Default)]
pub(super) struct Implications {
    clauses: Vec<Vec<Literal>>,
    /// The clauses that hold each literal.
    occurrences: FxHashMap<Literal, Vec<usize>>,
    /// The integer variable that a literal confines, and to what.
    restrictions: FxHashMap<Literal, (usize, Vec<Run>)>,
}

impl Implications {
    pub(super) fn new(calls: &[Call<'_>]) -> Self {
        let mut implications = Self::default();
        for call in calls {
            implications.learn(call);
        }
        implications
    }

    /// Adds what `call` implies, if it is of a known kind.
    fn learn(&mut self, call: &Call<'_>) -> Option<()> {
        let (stem, is_reified, has_control) = match (call.name.rsplit_once('_'), call.name, call.arguments.len()) {
            (Some((stem, "reif")), ..) => (stem, true, true),
            (Some((stem, "imp")), ..) => (stem, false, true),
            (_, "array_bool_or" | "array_bool_and", 2) | (_, "bool_or" | "bool_and", 3) => (call.name, true, true),
            _ => (call.name, false, false),
        };
        let (control, arguments) = match has_control {
            true => {
                call.arguments.split_last().and_then(|(last, rest)| Some((*literals(last, true)?.first()?, rest)))?
            }
            false => ((TRUE, true), &call.arguments[..]),
        };
        let all =
            |truth| Some(arguments.iter().map(|value| literals(value, truth)).collect::<Option<Vec<_>>>()?.concat());
        match (stem, arguments) {
            ("bool_clause", [positive, negative]) | ("bool_le", [negative, positive]) => {
                self.disjunction(
                    [literals(positive, true)?, literals(negative, false)?].concat(),
                    control,
                    true,
                    is_reified,
                );
            }
            ("array_bool_or" | "bool_or", _) => self.disjunction(all(true)?, control, true, is_reified),
            ("array_bool_and" | "bool_and", _) => self.disjunction(all(false)?, not(control), is_reified, true),
            ("bool_eq" | "bool_not" | "bool_xor" | "bool_ne", [left, right]) => {
                let (left, right) = (*literals(left, true)?.first()?, *literals(right, stem == "bool_eq")?.first()?);
                for (control, right) in
                    [(control, right)].into_iter().chain(is_reified.then(|| (not(control), not(right))))
                {
                    self.add(vec![not(control), not(left), right]);
                    self.add(vec![not(control), left, not(right)]);
                }
            }
            (_, [left, right]) if has_control => {
                let (var, runs) = restriction(stem, left, right)?;
                self.restrictions.extend(is_reified.then(|| (not(control), (var, complement(&runs)))));
                self.restrictions.insert(control, (var, runs));
            }
            _ => {}
        }
        Some(())
    }

    /// Ties `control` to the disjunction of `literals`: it implies the disjunction, or follows from it, or both.
    fn disjunction(&mut self, mut literals: Vec<Literal>, control: Literal, implies: bool, follows: bool) {
        if follows {
            literals.iter().for_each(|&literal| self.add(vec![not(literal), control]));
        }
        if implies {
            literals.push(not(control));
            self.add(literals);
        }
    }

    fn add(&mut self, clause: Vec<Literal>) {
        clause.iter().for_each(|&literal| self.occurrences.entry(literal).or_default().push(self.clauses.len()));
        self.clauses.push(clause);
    }

    /// Whether one of `guards` is shown to be true in every solution.
    pub(super) fn cover(&self, guards: &[usize], variables: &[VarType]) -> bool {
        let mut queue: VecDeque<Literal> = guards.iter().map(|&guard| (guard, false)).collect();
        let mut truths: FxHashMap<usize, bool> = queue.iter().copied().chain([(TRUE, true)]).collect();
        let (mut domains, mut work) = (FxHashMap::<usize, Vec<Run>>::default(), 0);
        while let Some(literal) = queue.pop_front().filter(|_| work < BUDGET) {
            if let Some((var, runs)) = self.restrictions.get(&literal) {
                let declared = if let VarType::Int(Some(runs)) = &variables[*var] { &runs[..] } else { &EVERY_INTEGER };
                let domain = domains.entry(*var).or_insert_with(|| declared.to_vec());
                work += domain.len() + runs.len();
                *domain = intersection(domain, runs);
                if domain.is_empty() {
                    return true;
                }
            }
            for clause in self.occurrences.get(&not(literal)).into_iter().flatten().map(|&index| &self.clauses[index]) {
                work += clause.len();
                let mut possible = clause.iter().copied().filter(|(var, truth)| truths.get(var) != Some(&!truth));
                match (possible.next(), possible.next()) {
                    (None, _) => return true,
                    (Some(unit), None) if truths.insert(unit.0, unit.1).is_none() => queue.push_back(unit),
                    _ => {}
                }
            }
        }
        false
    }
}

/// The variable that an integer comparison with a constant confines, and to what.
fn restriction(stem: &str, left: &Value<'_>, right: &Value<'_>) -> Option<(usize, Vec<Run>)> {
    let (var, constant, is_left) = match (stem, left, right) {
        ("set_in", &Value::Var(var), Value::Set(runs)) => return Some((var, runs.to_vec())),
        (_, &Value::Var(var), &Value::Int(constant)) => (var, constant, true),
        (_, &Value::Int(constant), &Value::Var(var)) => (var, constant, false),
        _ => return None,
    };
    let (below, above) = (constant.checked_sub(1)?, constant.checked_add(1)?);
    let (min, max) = match (stem, is_left) {
        ("int_eq", _) => (constant, constant),
        ("int_ne", _) => return Some((var, complement(&[Run { min: constant, max: constant }]))),
        ("int_le", true) => (i64::MIN, constant),
        ("int_lt", true) => (i64::MIN, below),
        ("int_le", false) => (constant, i64::MAX),
        ("int_lt", false) => (above, i64::MAX),
        _ => return None,
    };
    Some((var, vec![Run { min, max }]))
}
