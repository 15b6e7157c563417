//! What keys need to know of a problem besides its presolved model. It is worked out once.

use std::fmt;

use impasse_formats::model::Op;
use rustc_hash::FxHashMap;

use super::canonical::Generator;
use super::node::VarShape;
use crate::load::{Presolved, Problem};
use crate::presolve::model::{Constraint, Global, Rows, WorkingModel};
use crate::presolve::symmetry::Symmetries;
use crate::propagate::linear::Scaled;
use crate::state::Var;

/// A longer table is described by the values of its fixed columns, rather than by the rows that they leave.
const MOST_PROJECTED_CELLS: usize = 1 << 12;

#[derive(Clone, Copy)]
pub(super) struct ConstraintShape {
    /// Its occurrences of variables that presolve left unfixed.
    pub occurrences: u32,
    /// Whether propagation is sure to have checked it once its own variables are fixed, whatever the loader added.
    pub is_checked: bool,
}

pub struct Projection {
    /// The variables on which search may branch above a node that has a key, in the order in which it should.
    pub order: Vec<Var>,
    /// The first so many of them are the times of a sequence. Subproblems recur only if the earliest is decided first.
    pub time_count: usize,
    pub(super) vars: Vec<VarShape>,
    pub(super) constraints: Vec<ConstraintShape>,
    /// The objective, if it is one variable that nothing but inequalities or one maximum push up. Where it has got to
    /// says only how a node was reached, so keys leave it out.
    pub(super) bounding_var: Option<Var>,
    pub(super) cells: FxHashMap<Rows, Box<[i64]>>,
    pub(super) generators: Vec<Generator>,
    starts: Vec<u32>,
    occurrences: Vec<u32>,
}

impl Projection {
    /// `model` is the presolved model of `problem`, reopened.
    pub fn new(problem: &Problem, model: &WorkingModel, symmetries: Option<&Symmetries>) -> Self {
        let presolved = problem.presolved.as_ref().expect("the caller has reopened it");
        let bounding_var = bounding_var(problem, presolved);
        let shape = |var| {
            let bounds = model.bounds(var);
            VarShape {
                base: bounds.min,
                width: if bounds.span() <= 64 { bounds.span() as u32 } else { 0 },
                is_loose: false,
            }
        };
        let mut vars: Vec<VarShape> = model.variables.all().map(shape).collect();
        let (mut pairs, mut constraints, mut cells) = (Vec::new(), Vec::new(), FxHashMap::default());
        for (index, constraint) in (0..).zip(&presolved.constraints) {
            let first = pairs.len();
            constraint.for_each_var(|var, _| pairs.extend(model.fixed_value(var).is_none().then_some((var, index))));
            let is_checked = is_checked(constraint, bounding_var);
            constraints.push(ConstraintShape { occurrences: (pairs.len() - first) as u32, is_checked });
            match *constraint {
                Constraint::Linear(ref row) if row.min != row.max => loosen(&row.terms, &mut vars),
                Constraint::Table { rows, .. } if model.cells(rows).count() <= MOST_PROJECTED_CELLS => {
                    cells.entry(rows).or_insert_with(|| model.cells(rows).column(0, 1).collect());
                }
                _ => {}
            }
        }
        problem.objective.iter().for_each(|objective| loosen(&objective.terms, &mut vars));
        pairs.sort_unstable();
        let times = times_of_sequence(presolved);
        Self {
            order: order(problem, &times, bounding_var, vars.len()),
            time_count: times.len(),
            starts: (0..=vars.len()).map(|var| pairs.partition_point(|pair| pair.0.index() < var) as u32).collect(),
            occurrences: pairs.into_iter().map(|(_, constraint)| constraint).collect(),
            generators: symmetries.map_or(Vec::new(), |symmetries| Generator::all_of(symmetries, &model.variables)),
            vars,
            constraints,
            bounding_var,
            cells,
        }
    }

    /// What working it out costs, about.
    pub fn ticks(&self) -> u64 {
        10 * (self.vars.len() + self.occurrences.len()) as u64
    }

    #[inline]
    pub(super) fn constraints_on(&self, var: Var) -> &[u32] {
        &self.occurrences[self.starts[var.index()] as usize..self.starts[var.index() + 1] as usize]
    }
}

impl fmt::Debug for Projection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Projection").field("order", &self.order).finish_non_exhaustive()
    }
}

fn loosen(terms: &[Scaled], vars: &mut [VarShape]) {
    terms.iter().for_each(|term| vars[term.var.index()].is_loose = true);
}

fn is_checked(constraint: &Constraint, bounding_var: Option<Var>) -> bool {
    match constraint.as_global() {
        Some(&Global::Extremum { result, .. }) => Some(result) != bounding_var,
        Some(global) => matches!(
            global,
            Global::Member { .. }
                | Global::Ranked { .. }
                | Global::Function { .. }
                | Global::Element { .. }
                | Global::AllDifferent { .. }
                | Global::NotAllEqual { .. }
                | Global::Count { .. }
        ),
        None => true,
    }
}

fn bounding_var(problem: &Problem, presolved: &Presolved) -> Option<Var> {
    let objective = problem.objective.as_ref()?;
    let var = objective.var;
    if objective.terms != [Scaled { var, coefficient: 1 }] || presolved.variables.fixed_value(var).is_some() {
        return None;
    }
    let occurs_in = |constraint: &&Constraint| {
        let mut occurs = false;
        constraint.for_each_var(|other, _| occurs |= other == var);
        occurs
    };
    let is_pushed_by = |constraint: &&Constraint| {
        constraint.as_row().is_some_and(|row| {
            row.is_one_sided()
                && row.guard.var != var
                && row.terms.iter().all(|term| term.var != var || term.coefficient < 0)
        })
    };
    let uses: Vec<&Constraint> = presolved.constraints.iter().filter(occurs_in).collect();
    let is_maximum = matches!(uses.first().and_then(|only| only.as_global()),
        Some(Global::Extremum { op: Op::Max, vars, .. }) if !vars.contains(&var));
    let is_bounding =
        (is_maximum && uses.len() == 1 && !presolved.variables.has_holes(var)) || uses.iter().all(is_pushed_by);
    is_bounding.then_some(var)
}

/// The longest list of distinct decisions, most of which are compared as numbers: a position for each item, where other
/// models have an item for each position.
fn times_of_sequence(presolved: &Presolved) -> Vec<Var> {
    let mut is_compared = vec![false; presolved.variables.count()];
    for constraint in &presolved.constraints {
        if matches!(constraint.as_global(), Some(Global::Extremum { .. })) {
            constraint.for_each_var(|var, _| is_compared[var.index()] = true);
        }
    }
    let lists = presolved.constraints.iter().filter_map(|constraint| match constraint.as_global()? {
        Global::AllDifferent { terms, .. } => Some(terms.iter().map(|term| term.var).collect::<Vec<Var>>()),
        _ => None,
    });
    let are_times = |vars: &Vec<Var>| {
        2 * vars.iter().filter(|var| is_compared[var.index()] && presolved.variables.role(**var).is_decision).count()
            > vars.len()
    };
    let mut times = lists.filter(are_times).max_by_key(Vec::len).unwrap_or_default();
    times.sort_unstable();
    times.dedup();
    times
}

/// The times, what the modeller branches on, the other decisions in the order of the model, and the rest.
fn order(problem: &Problem, times: &[Var], bounding_var: Option<Var>, var_count: usize) -> Vec<Var> {
    let mut is_listed = vec![false; var_count];
    times.iter().chain(&bounding_var).for_each(|var| is_listed[var.index()] = true);
    let variables = &problem.presolved.as_ref().expect("the caller has reopened it").variables;
    let staged = problem.stages.iter().flat_map(|stage| &stage.vars);
    let decisions = problem.primary.iter().filter(|&&var| var.index() < var_count && variables.role(var).is_decision);
    let others = staged.chain(decisions).chain(&problem.branching);
    let is_new =
        |var: &&Var| is_listed.get_mut(var.index()).is_some_and(|is_listed| !std::mem::replace(is_listed, true));
    times.iter().chain(others.filter(is_new)).copied().collect()
}
