//! A sum with a limit, and the parts of it that structures claim.

use impasse_formats::model::Op;

use crate::load::Objective;
use crate::presolve::model::{Linear, Origin, Supported, WorkingModel};
use crate::propagate::costs::{Assignment, DualAscent, MAX_COST, MinCostFlow, SpanningTree};
use crate::propagate::linear::Scaled;
use crate::state::{Var, View};

pub(super) enum Bound {
    SpanningTree(SpanningTree),
    DualAscent(DualAscent),
    Flow(MinCostFlow),
    Assignment(Assignment),
}

/// `sum` is at least what `bound` proves.
pub(super) struct Claim {
    pub sum: Linear,
    pub bound: Bound,
    pub origin: Origin,
}

/// `Σ terms ≤ max`. Signs aside, its terms add up to less than [`MAX_COST`].
pub(super) struct Budget {
    /// In the order of their variables. One that has been claimed has the coefficient 0.
    terms: Vec<Scaled>,
    max: i64,
    origin: Origin,
}

impl Budget {
    fn new(model: &WorkingModel, mut terms: Vec<Scaled>, max: i64, origin: Origin) -> Option<Self> {
        terms.sort_unstable_by_key(|term| term.var);
        (model.variables.total_magnitude(&terms) + i128::from(max).abs() < MAX_COST).then_some(Self {
            terms,
            max,
            origin,
        })
    }

    pub fn of_objective(model: &WorkingModel, objective: &Objective) -> Option<Self> {
        let terms = objective.terms.iter().copied().chain([Scaled { var: objective.var, coefficient: -1 }]);
        (objective.terms.len() > 1).then(|| Self::new(model, terms.collect(), 0, Origin::NONE))?
    }

    /// The row at `index`. Of two sides it takes the one that keeps most of the sorted `vars` low.
    pub fn of_row(model: &WorkingModel, index: usize, vars: &[Var]) -> Option<Self> {
        let row = model.constraints[index].as_ref()?.as_row()?;
        let shared = row.terms.iter().filter(|term| vars.binary_search(&term.var).is_ok());
        let is_upper = row.is_one_sided() || shared.map(|term| term.coefficient.signum()).sum::<i64>() >= 0;
        let (sign, max) = if is_upper { (1, row.max) } else { (-1, -row.min) };
        let terms = row.terms.iter().map(|&term| Scaled { coefficient: sign * term.coefficient, ..term });
        Self::new(model, terms.collect(), max, model.provenance.of(index))
    }

    /// The coefficient of `var`, or 0 if it has none or has been claimed.
    pub fn price(&self, var: Var) -> i64 {
        self.terms.binary_search_by_key(&var, |term| term.var).map_or(0, |at| self.terms[at].coefficient)
    }

    /// Moves the term of `var`, if there is one, to `sum`, and gives its coefficient.
    pub fn take(&mut self, var: Var, sum: &mut Linear) -> i64 {
        let Ok(at) = self.terms.binary_search_by_key(&var, |term| term.var) else { return 0 };
        let coefficient = std::mem::take(&mut self.terms[at].coefficient);
        sum.add_term(1, coefficient.into(), var);
        coefficient
    }

    /// Gives each claim a view that is at least its sum, and holds those to the budget.
    pub fn share_out(self, model: &mut WorkingModel, claims: &[Claim]) -> Supported<Vec<View>> {
        let left: Vec<Scaled> = self.terms.into_iter().filter(|term| term.coefficient != 0).collect();
        let whole = |claim: &Claim, var| Ok(vec![View::shifted(var, self.max + claim.sum.constant as i64)]);
        match (claims, &left[..]) {
            ([], _) => return Ok(Vec::new()),
            ([claim], []) => return whole(claim, Var::ZERO),
            ([claim], &[Scaled { var, coefficient: -1 }]) => return whole(claim, var),
            _ => {}
        }
        model.origin = self.origin;
        let (mut row, mut totals) = (Linear::from(&left[..]).shifted(-self.max), Vec::new());
        for claim in claims {
            let total = model.var_of(claim.sum.clone())?;
            row = row.plus(1, total).shifted(-claim.sum.constant);
            totals.push(total.into());
        }
        model.linear(row, Op::Le).map(|()| totals)
    }
}
