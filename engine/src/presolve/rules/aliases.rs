//! Making one of two variables a view of the other, for the rules that find them to be so related.

use std::cmp::Reverse;

use impasse_formats::model::Op;

use crate::presolve::model::{Linear, Supported, Usage, WorkingModel};
use crate::presolve::postsolve::Replacement;
use crate::propagate::linear::Scaled;
use crate::state::{Fact, Var, View};

/// Variables and views stay within this, so that no chain of them overflows.
const MAX_VALUE: i128 = 1 << 41;

pub struct Aliases {
    pub usages: Vec<Usage>,
    /// What stands on each variable since the last rewrite: nothing, views of scale ±1, or others too.
    loads: Vec<Load>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Load {
    None,
    Unit,
    Scaled,
}

impl Aliases {
    pub fn new(model: &WorkingModel) -> Self {
        Self { usages: model.usages(), loads: vec![Load::None; model.var_count()] }
    }

    /// Uses that `Σ terms = bound` in every solution, and says whether the model now implies that without a constraint.
    pub fn equate(&mut self, model: &mut WorkingModel, terms: [Scaled; 2], bound: i128) -> Supported<bool> {
        let add = |sum: Linear, term: &Scaled| sum.plus(term.coefficient, model.representative(term.var));
        let sum = terms.iter().fold(Linear::constant(-bound), add);
        let (terms, constant) = model.tidy(sum.clone())?;
        let &[first, second] = &terms[..] else { return model.linear(sum, Op::Eq).map(|()| true) };
        let ways = [(first, second), (second, first)].into_iter();
        let ways = ways.filter_map(|(lost, kept)| Some((lost.var, self.view(model, lost, kept, constant)?)));
        // The user's own variables stay if they can, and the earliest of them.
        let stays_first = |var: Var| (model.variables.role(var).stands_for.map(Reverse), Reverse(var));
        let Some((var, view)) = ways.min_by_key(|&(var, _)| stays_first(var)) else { return Ok(false) };
        let (lost, kept) = (var.index(), view.var.index());
        self.usages[kept] = self.usages[kept].max(self.usages[lost]);
        let load = if view.scale.abs() == 1 { Load::Unit } else { Load::Scaled };
        self.loads[kept] = self.loads[kept].max(self.loads[lost]).max(load);
        model.replace(var, Replacement::Affine(view));
        Ok(true)
    }

    /// [`Aliases::equate`] for two literals that hold together or not at all. Each says that a variable which was
    /// Boolean is at one of its bounds.
    pub fn equate_literals(&mut self, model: &mut WorkingModel, first: Fact, second: Fact) -> Supported<bool> {
        // The truth of `x ≥ v` is `x − v + 1`, and that of `x ≤ v` is `v + 1 − x`.
        let sign = |fact: Fact| if fact.admits(fact.value + 1) { 1 } else { -1 };
        let terms =
            [(first, 1), (second, -1)].map(|(fact, side)| Scaled { var: fact.var, coefficient: side * sign(fact) });
        self.equate(model, terms, i128::from(sign(first) * first.value) - i128::from(sign(second) * second.value))
    }

    /// What `lost + kept + constant = 0` makes of the variable of `lost`, if its slots can hold that.
    fn view(&self, model: &WorkingModel, lost: Scaled, kept: Scaled, constant: i128) -> Option<View> {
        let divisor = i128::from(-lost.coefficient);
        if i128::from(kept.coefficient) % divisor != 0 || constant % divisor != 0 {
            return None;
        }
        let (scale, offset) = (i128::from(kept.coefficient) / divisor, constant / divisor);
        let scale = i32::try_from(scale).ok().filter(|&scale| scale != i32::MIN)?;
        let fits_slots = match self.usages[lost.var.index()] {
            Usage::Unused | Usage::Literal | Usage::Linear => true,
            Usage::Shifted => scale == 1,
            Usage::Plain => scale == 1 && offset == 0,
            Usage::Pinned => false,
        };
        let is_modest = i128::from(scale).abs() * i128::from(model.variables.magnitude(kept.var)) <= MAX_VALUE
            && i128::from(model.variables.magnitude(lost.var)) <= MAX_VALUE
            && offset.abs() <= 2 * MAX_VALUE;
        let load = self.loads[lost.var.index()];
        let keeps_chains_short = load == Load::None || (load == Load::Unit && scale.abs() == 1);
        (fits_slots && is_modest && keeps_chains_short).then_some(View { var: kept.var, scale, offset: offset as i64 })
    }
}
