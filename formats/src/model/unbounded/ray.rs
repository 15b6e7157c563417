//! The proof that an objective is unbounded: a solution, and a *ray* from it along which the cost improves for ever.
//!
//! A ray gives each variable without bounds an integer *step*, and its points are `solution + t · steps`. Along it, a
//! linear term has a value and a slope, and for all large `t` two such terms compare as their slopes do, or as their
//! values where the slopes are equal. So "from some point on, every point is a solution" is itself a set of constraints
//! on the steps. Whatever is not understood here *pins* its variables to a step of zero, which is always sound.

use std::cmp::Ordering;

use super::inference::infer;
use crate::model::bounds::Bounds;
use crate::model::{Builder, Condition, Constraint, Label, Model, Op, Rank, Run, Sense, Term, VarId, View};

/// The longest step. It leaves room for coefficients of nine digits.
const LONGEST_STEP: i64 = 1 << 30;

const ZERO: Term = Term::small(0).unwrap();

/// An objective that the constraints are not known to bound.
pub struct Escape<'m> {
    model: &'m Model,
    /// The steps that each variable may take.
    steps: Vec<Run>,
    /// A variable of the objective that may move.
    pub var: VarId,
}

impl Model {
    /// None if there is no objective, or if it is shown to be bounded.
    pub fn escape(&self) -> Option<Escape<'_>> {
        let objective = self.objective()?;
        let mut open = None;
        self.for_each_var(objective.term, &mut |var| open = open.or(self.is_unbounded(var).then_some(var)));
        let (var, bounds) = (open?, infer(self, Bounds::ALL)?);
        let steps = |bounds: Bounds| Run {
            min: if bounds.min == Bounds::ALL.min { -LONGEST_STEP } else { 0 },
            max: if bounds.max == Bounds::ALL.max { LONGEST_STEP } else { 0 },
        };
        let costs = steps(Bounds::of(self, objective.term, &|var| bounds[var.index()]));
        let may_improve = if objective.sense == Sense::Maximise { costs.max > 0 } else { costs.min < 0 };
        may_improve.then(|| Escape { model: self, steps: bounds.into_iter().map(steps).collect(), var })
    }
}

impl Escape<'_> {
    /// A model whose every solution is an improving ray from `solution`, which must be a solution.
    pub fn rays(&self, solution: &[i64]) -> Option<Model> {
        let (model, mut builder) = (self.model, Builder::default());
        let step = |&run: &Run| {
            let domain = (run.min < run.max).then(|| builder.domain([run]));
            domain.map_or(ZERO, |domain| builder.var(domain).into())
        };
        let steps = self.steps.iter().map(step).collect();
        let mut rays = Rays { model, solution, steps, builder };
        let objective = model.objective()?;
        let cost = rays.line(objective.term)?;
        rays.require(if objective.sense == Sense::Maximise { Op::Gt } else { Op::Lt }, cost.slope, ZERO);
        for constraint in model.constraints() {
            let mut moves = false;
            constraint.for_each_term(|term| moves |= rays.moves(term));
            if moves && rays.keep(constraint).is_none() {
                constraint.for_each_term(|term| rays.pin(term));
            }
        }
        rays.builder.finish().ok()
    }
}

/// A term that is `value + t · slope` along the ray. The slope is a term on the steps.
#[derive(Clone, Copy)]
struct Line {
    value: i128,
    slope: Term,
}

struct Rays<'m> {
    model: &'m Model,
    solution: &'m [i64],
    /// For each variable of `model`, a variable of `builder`, or zero.
    steps: Vec<Term>,
    builder: Builder,
}

impl Rays<'_> {
    fn moves(&self, term: Term) -> bool {
        let mut moves = false;
        self.model.for_each_var(term, &mut |var| moves |= self.steps[var.index()] != ZERO);
        moves
    }

    fn post(&mut self, predicate: Term) {
        self.builder.post(Constraint::Intension { predicate }, 0, Label::default());
    }

    fn require(&mut self, op: Op, left: Term, right: Term) {
        let predicate = self.builder.call(op, &[left, right]);
        self.post(predicate);
    }

    fn pin(&mut self, term: Term) {
        let model = self.model;
        model.for_each_var(term, &mut |var| {
            if self.steps[var.index()] != ZERO {
                self.require(Op::Eq, self.steps[var.index()], ZERO);
            }
        });
    }

    /// Pins `term`, and gives the value that it keeps.
    fn still(&mut self, term: Term) -> Option<i128> {
        self.pin(term);
        self.model.evaluate(term, self.solution)
    }

    /// Makes `constraint` hold far along the ray. None if that is not understood.
    fn keep(&mut self, constraint: Constraint<'_>) -> Option<()> {
        let (line, condition) = match constraint {
            Constraint::Intension { predicate } => return self.truth(predicate).map(|truth| self.post(truth)),
            Constraint::Sum { list, coefficients, condition } => (self.sum(list, coefficients)?, condition),
            Constraint::Minimum { list, condition } => (self.extremum(Op::Min, list)?, condition),
            Constraint::Maximum { list, condition } => (self.extremum(Op::Max, list)?, condition),
            Constraint::Element { list, start, index, rank: Rank::Any, condition } => {
                let position = usize::try_from(self.still(index)? - i128::from(start)).ok()?;
                list.iter().all(|term| term.is_leaf()).then_some(())?;
                (self.line(*list.get(position)?)?, condition)
            }
            // Lines that start apart meet at most once.
            Constraint::AllDifferent { list, except: [] } => return self.lines(list).map(drop),
            Constraint::Ordered { list, lengths: [], op } => {
                let lines = self.lines(list)?;
                return lines
                    .windows(2)
                    .try_for_each(|pair| self.compare(pair[0], op, pair[1]).map(|truth| self.post(truth)));
            }
            Constraint::NoOverlap { origins, lengths, .. } => return self.shift(origins, lengths),
            Constraint::Cumulative { origins, lengths, ends, heights, condition } => {
                return self.shift(&[origins, ends].concat(), &[lengths, heights, &[condition.operand]].concat());
            }
            _ => return None,
        };
        let Condition { op, operand } = condition;
        let operand = self.line(operand)?;
        self.compare(line, op, operand).map(|truth| self.post(truth))
    }

    /// Lets the `times` of a schedule move only all together, and pins the `others`.
    fn shift(&mut self, times: &[Term], others: &[Term]) -> Option<()> {
        others.iter().for_each(|&term| self.pin(term));
        self.lines(times)?.windows(2).for_each(|pair| self.require(Op::Eq, pair[0].slope, pair[1].slope));
        Some(())
    }

    /// A predicate on the steps: the truth of `term` far along the ray.
    fn truth(&mut self, term: Term) -> Option<Term> {
        let is_true = self.model.evaluate(term, self.solution)? != 0;
        match self.model.view(term) {
            _ if !self.moves(term) => {}
            View::Call(op @ (Op::Not | Op::And | Op::Or | Op::Xor | Op::Iff | Op::Imp), operands) => {
                let truths = operands.iter().map(|&operand| self.truth(operand)).collect::<Option<Vec<_>>>()?;
                return Some(self.builder.call(op, &truths));
            }
            View::Call(op @ (Op::Lt | Op::Le | Op::Ge | Op::Gt | Op::Eq | Op::Ne), &[left, right]) => {
                let (left, right) = (self.line(left)?, self.line(right)?);
                return self.compare(left, op, right);
            }
            View::Call(Op::In, &[member, set]) if !self.moves(set) => {
                let slope = self.line(member)?.slope;
                let members = Bounds::of(self.model, set, &|var| Bounds::point(self.solution[var.index()]));
                let ways = [
                    (members.min == Bounds::ALL.min, Op::Lt),
                    (is_true, Op::Eq),
                    (members.max == Bounds::ALL.max, Op::Gt),
                ];
                let ways: Vec<Term> =
                    ways.iter().filter(|way| way.0).map(|way| self.builder.call(way.1, &[slope, ZERO])).collect();
                return Some(self.builder.call(Op::Or, &ways));
            }
            _ => self.pin(term),
        }
        Some(self.builder.int(is_true.into()))
    }

    fn compare(&mut self, left: Line, op: Op, right: Line) -> Option<Term> {
        let on_slopes = match (op, left.value.cmp(&right.value)) {
            (Op::Eq | Op::Ne, Ordering::Less | Ordering::Greater) => {
                return Some(self.builder.int((op == Op::Ne).into()));
            }
            (Op::In | Op::NotIn, _) => return None,
            (_, Ordering::Equal) => op,
            (Op::Lt | Op::Le, Ordering::Less) => Op::Le,
            (Op::Lt | Op::Le, Ordering::Greater) => Op::Lt,
            (_, Ordering::Less) => Op::Gt,
            (_, Ordering::Greater) => Op::Ge,
        };
        Some(self.builder.call(on_slopes, &[left.slope, right.slope]))
    }

    fn lines(&mut self, list: &[Term]) -> Option<Vec<Line>> {
        list.iter().map(|&term| self.line(term)).collect()
    }

    /// Keeps `term` linear along the ray.
    fn line(&mut self, term: Term) -> Option<Line> {
        let value = self.model.evaluate(term, self.solution)?;
        let slope = match self.model.view(term) {
            _ if !self.moves(term) => ZERO,
            View::Var(var) => self.steps[var.index()],
            View::Call(op @ (Op::Add | Op::Sub | Op::Neg), operands) => {
                let slopes: Vec<Term> = self.lines(operands)?.iter().map(|line| line.slope).collect();
                self.builder.call(op, &slopes)
            }
            View::Call(Op::Mul, &[left, right]) => {
                let (left, right) = (self.line(left)?, self.line(right)?);
                if left.slope != ZERO && right.slope != ZERO {
                    let stills = [left, right].map(|line| self.builder.call(Op::Eq, &[line.slope, ZERO]));
                    self.require(Op::Or, stills[0], stills[1]);
                }
                let parts = [self.scaled(left.slope, right.value)?, self.scaled(right.slope, left.value)?];
                self.builder.call(Op::Add, &parts)
            }
            View::Call(op @ (Op::Min | Op::Max), operands) => self.extremum(op, operands)?.slope,
            View::Call(Op::Abs, &[operand]) => {
                let line = self.line(operand)?;
                let opposite =
                    Line { value: line.value.checked_neg()?, slope: self.builder.call(Op::Neg, &[line.slope]) };
                self.envelope(Op::Max, &[line, opposite])?.slope
            }
            View::Call(op @ (Op::Div | Op::Mod), &[dividend, divisor]) => {
                // Whole multiples of the divisor, away from zero, leave the remainder as it is.
                let (dividend, divisor) = (self.line(dividend)?, self.still(divisor)?.try_into().ok()?);
                let operands = [dividend.slope, self.builder.int(divisor)];
                let remainder = self.builder.call(Op::Mod, &operands);
                self.require(Op::Eq, remainder, ZERO);
                if dividend.value != 0 {
                    self.require(if dividend.value > 0 { Op::Ge } else { Op::Le }, dividend.slope, ZERO);
                }
                if op == Op::Div { self.builder.call(Op::Div, &operands) } else { ZERO }
            }
            _ => self.still(term).map(|_| ZERO)?,
        };
        Some(Line { value, slope })
    }

    fn scaled(&mut self, slope: Term, factor: i128) -> Option<Term> {
        if slope == ZERO {
            return Some(ZERO);
        }
        let factor = self.builder.int(factor.try_into().ok()?);
        Some(self.builder.call(Op::Mul, &[factor, slope]))
    }

    fn sum(&mut self, list: &[Term], coefficients: &[Term]) -> Option<Line> {
        let (mut value, mut slopes) = (0_i128, Vec::new());
        for (position, line) in self.lines(list)?.into_iter().enumerate() {
            let coefficient = coefficients.get(position).map_or(Some(1), |&coefficient| self.still(coefficient))?;
            value = value.checked_add(coefficient.checked_mul(line.value)?)?;
            slopes.push(self.scaled(line.slope, coefficient)?);
        }
        Some(Line { value, slope: self.builder.call(Op::Add, &slopes) })
    }

    fn extremum(&mut self, op: Op, list: &[Term]) -> Option<Line> {
        let lines = self.lines(list)?;
        self.envelope(op, &lines)
    }

    /// The least or the greatest of `lines`. None of the others may overtake those that start in front.
    fn envelope(&mut self, op: Op, lines: &[Line]) -> Option<Line> {
        let values = lines.iter().map(|line| line.value);
        let value = if op == Op::Max { values.max() } else { values.min() }?;
        let leaders: Vec<Term> = lines.iter().filter(|line| line.value == value).map(|line| line.slope).collect();
        let slope = self.builder.call(op, &leaders);
        let all: Vec<Term> = lines.iter().map(|line| line.slope).collect();
        let foremost = self.builder.call(op, &all);
        self.require(Op::Eq, foremost, slope);
        Some(Line { value, slope })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Objective;
    use crate::model::specimen::random_term;

    #[test]
    fn far_along_a_ray_every_point_is_a_better_solution() {
        let (mut random, mut proved) = (fastrand::Rng::with_seed(7), 0);
        for _ in 0..4000 {
            let mut builder = Builder::default();
            let window = builder.domain([Run { min: -9, max: 9 }]);
            let vars = [(); 3].map(|()| builder.unbounded_var(window));
            let [predicate, term, operand] =
                [3, 1, 1].map(|depth| random_term(&mut builder, &mut random, depth, Op::ALL));
            let (list, condition) = (&vars.map(Term::from), Condition { op: Op::Le, operand });
            let constraints = [
                Constraint::Intension { predicate },
                Constraint::Intension { predicate },
                Constraint::Sum { list, coefficients: &[], condition },
                Constraint::Minimum { list, condition },
                Constraint::Element { list, start: 0, index: list[2], rank: Rank::Any, condition },
                Constraint::AllDifferent { list, except: &[] },
                Constraint::NoOverlap {
                    origins: &list[..2],
                    lengths: &[list[2]; 2],
                    dimensions: 1,
                    zero_ignored: false,
                },
            ];
            builder.post(constraints[random.usize(..constraints.len())], 0, Label::default());
            builder.set_objective(Some(Objective { sense: Sense::Maximise, term }));
            let (model, start) = (builder.finish().unwrap(), [(); 3].map(|()| random.i64(-3..4)));
            let escape = Escape { model: &model, steps: vec![Run { min: -2, max: 2 }; 3], var: vars[0] };
            let Some(rays) = model.is_solution(&start).then(|| escape.rays(&start)).flatten() else { continue };
            rays.validate().unwrap();
            crate::model::specimen::for_each_solution(&rays, |steps| {
                let point = |t: i64| [0, 1, 2].map(|var| start[var] + t * steps[var]);
                let [near, far] = [1_000_000, 1_000_001].map(point);
                assert!(model.is_solution(&near) && model.is_solution(&far) && model.cost(&near) < model.cost(&far));
                proved += 1;
            });
        }
        assert!(proved > 1000, "{proved}");
    }
}
