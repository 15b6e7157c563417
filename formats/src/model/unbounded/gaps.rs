//! The proof that a solution outside the windows would have a twin inside them.
//!
//! A variable is *far* if its bounds reach past its window. Suppose that the constraints only compare a far variable,
//! or the difference of two, with values of at most some *horizon* in magnitude. Sort zero and the far values of a
//! solution. A gap between neighbours that is wider than the horizon may get any other such width without changing a
//! comparison. With all those gaps closed up, the solution fits in windows that are wide enough.
//!
//! Where closing a gap changes a variable that counts, opening it step by step gives one new solution after another.
//! So if the windows have room for more steps than they hold solutions, none lies outside them.

use crate::model::bounds::Bounds;
use crate::model::{Condition, Constraint, Model, Op, Term, VarId, View};

/// The horizon of a part of the model, or none if that part does more with a far variable than compare it.
type Horizon = Option<i128>;

/// A linear expression: its far variables' coefficients, and the greatest magnitude of the rest.
#[derive(Default)]
struct Linear {
    coefficients: Vec<i128>,
    rest: i128,
}

impl Linear {
    /// That of a comparison with zero.
    fn horizon(&self) -> Horizon {
        match self.coefficients[..] {
            [] | [_] => Some(self.rest),
            [first, second] if first == -second => Some(self.rest),
            _ => None,
        }
    }
}

pub(super) struct Gaps<'m> {
    model: &'m Model,
    bounds: &'m [Bounds],
}

impl<'m> Gaps<'m> {
    /// `bounds` hold in every solution of interest.
    pub(super) fn new(model: &'m Model, bounds: &'m [Bounds]) -> Self {
        Self { model, bounds }
    }

    /// A far variable, unless the `found` solutions in the windows are all. The objective is compared with `cutoff`.
    pub(super) fn loophole(&self, cutoff: Bounds, found: u64) -> Option<VarId> {
        let model = self.model;
        let far: Vec<VarId> = model.vars().filter(|&var| self.is_far(var)).collect();
        let room = |&var: &VarId| {
            let window = Bounds::of_domain(model, var);
            window.max.min(-window.min)
        };
        let room = far.iter().map(room).min()?;
        let counting = far.iter().copied().find(|&var| model.counts(var));
        let steps = if counting.is_some() { found.into() } else { 0 };
        let widest_gap = (room - steps).div_euclid(far.len() as i128);
        let is_close = |horizon: Horizon| horizon.is_some_and(|horizon| horizon < widest_gap);
        if !is_close(Some(0)) {
            return counting.or(Some(far[0]));
        }
        if let Some(objective) = model.objective()
            && let Some(var) = self.far_var_in(objective.term)
        {
            let mut linear = Linear { rest: cutoff.magnitude(), ..Linear::default() };
            if !is_close(self.gather(objective.term, 1, &mut linear).and_then(|()| linear.horizon())) {
                return Some(var);
            }
        }
        model.constraints().find_map(|constraint| {
            let mut var = None;
            constraint.for_each_term(|term| var = var.or_else(|| self.far_var_in(term)));
            var.filter(|_| !is_close(self.constraint(constraint)))
        })
    }

    fn is_far(&self, var: VarId) -> bool {
        let bounds = self.bounds[var.index()];
        self.model.is_unbounded(var) && bounds.meet(Bounds::of_domain(self.model, var)) != bounds
    }

    fn far_var_in(&self, term: Term) -> Option<VarId> {
        let mut far = None;
        self.model.for_each_var(term, &mut |var| far = far.or(self.is_far(var).then_some(var)));
        far
    }

    fn are_near(&self, list: &[Term]) -> bool {
        list.iter().all(|&term| self.far_var_in(term).is_none())
    }

    fn constraint(&self, constraint: Constraint<'_>) -> Horizon {
        let only_compares = match constraint {
            Constraint::Intension { predicate } => return self.predicate(predicate),
            Constraint::Sum { list, coefficients, condition } => return self.sum(list, coefficients, condition),
            Constraint::Ordered { lengths, .. } | Constraint::NoOverlap { lengths, .. } => self.are_near(lengths),
            Constraint::Cumulative { lengths, heights, .. } => self.are_near(lengths) && self.are_near(heights),
            Constraint::Element { index, .. } => self.are_near(&[index]),
            Constraint::ElementMatrix { row, column, .. } => self.are_near(&[row, column]),
            Constraint::AllDifferent { .. } | Constraint::AllEqual { .. } | Constraint::Lex { .. } => true,
            Constraint::Count { .. } | Constraint::NValues { .. } | Constraint::Cardinality { .. } => true,
            Constraint::Minimum { .. } | Constraint::Maximum { .. } | Constraint::Precedence { .. } => true,
            Constraint::BinPacking { .. } | Constraint::Instantiation { .. } => true,
            _ => false,
        };
        // Whatever these compare with is a count of their terms, or a sum of some of them.
        let mut horizon = only_compares.then_some(0);
        constraint.for_each_term(|term| horizon = horizon.and_then(|sum| Some(sum + 1 + self.compared(term)?)));
        horizon
    }

    /// What a term that is compared as a whole adds to a horizon.
    fn compared(&self, term: Term) -> Horizon {
        match self.model.view(term) {
            View::Var(var) if self.is_far(var) => Some(0),
            View::Any => Some(0),
            View::Call(Op::Range, ends) => {
                let finite = ends
                    .iter()
                    .filter_map(|&end| self.model.int(end))
                    .filter(|&end| end != i64::MIN && end != i64::MAX);
                Some(finite.map(|end| i128::from(end).abs()).max().unwrap_or(0))
            }
            View::Call(Op::Set, members) => self.widest(members, Self::compared),
            View::Call(Op::Min | Op::Max, operands) if !self.are_near(operands) => {
                self.widest(operands, Self::compared)
            }
            _ => self
                .are_near(&[term])
                .then(|| Bounds::of(self.model, term, &|var| self.bounds[var.index()]).magnitude()),
        }
    }

    fn widest(&self, list: &[Term], horizon: fn(&Self, Term) -> Horizon) -> Horizon {
        list.iter().try_fold(0, |widest, &term| Some(horizon(self, term)?.max(widest)))
    }

    /// That of a term of which only the truth matters.
    fn predicate(&self, term: Term) -> Horizon {
        match self.model.view(term) {
            _ if term.is_leaf() || self.are_near(&[term]) => Some(0),
            View::Call(Op::Not | Op::And | Op::Or | Op::Xor | Op::Iff | Op::Imp, operands) => {
                self.widest(operands, Self::predicate)
            }
            View::Call(op @ (Op::Lt | Op::Le | Op::Ge | Op::Gt | Op::Eq | Op::Ne | Op::In | Op::NotIn), sides) => {
                let &[left, operand] = sides else { return None };
                self.sum(&[left], &[], Condition { op, operand }).or_else(|| self.widest(sides, Self::compared))
            }
            _ => None,
        }
    }

    fn sum(&self, list: &[Term], coefficients: &[Term], condition: Condition) -> Horizon {
        let mut linear = Linear::default();
        for (i, &term) in list.iter().enumerate() {
            let coefficient = coefficients.get(i).map_or(Some(1), |&coefficient| self.model.int(coefficient))?;
            self.gather(term, coefficient, &mut linear)?;
        }
        self.gather(condition.operand, -1, &mut linear)?;
        linear.horizon()
    }

    /// Adds `coefficient * term` to `linear`, if that is linear in the far variables.
    fn gather(&self, term: Term, coefficient: i64, linear: &mut Linear) -> Option<()> {
        if self.are_near(&[term]) {
            let magnitude = self.compared(term)?.checked_mul(coefficient.unsigned_abs().into())?;
            linear.rest = linear.rest.checked_add(magnitude)?;
            return Some(());
        }
        match self.model.view(term) {
            View::Var(_) => linear.coefficients.push(coefficient.into()),
            View::Call(Op::Add, operands) => {
                operands.iter().try_for_each(|&operand| self.gather(operand, coefficient, linear))?;
            }
            View::Call(Op::Sub, &[left, right]) => {
                self.gather(left, coefficient, linear)?;
                self.gather(right, coefficient.checked_neg()?, linear)?;
            }
            View::Call(Op::Mul, &[factor, operand]) => {
                self.gather(operand, coefficient.checked_mul(self.model.int(factor)?)?, linear)?;
            }
            _ => return None,
        }
        Some(())
    }
}
