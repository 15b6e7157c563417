//! Terms as truth values. An undefined term gets an arbitrary truth here; `definedness` keeps it from mattering.

use impasse_formats::model::{Op, Run, Term, View};

use super::Lowering;
use super::shape::{has_one_var, is_predicate};
use crate::presolve::model::{Supported, complement};
use crate::state::{Cmp, Fact};

/// The comparison, or membership test, that holds when `op` does not.
fn opposite(op: Op) -> Op {
    use Op::*;
    let pairs = [(Lt, Ge), (Le, Gt), (Eq, Ne), (In, NotIn)];
    pairs.into_iter().find_map(|(a, b)| [(a, b), (b, a)].into_iter().find(|pair| pair.0 == op)).expect("a comparison").1
}

/// A term, and whether it is to be true or false.
type Signed = (Term, bool);

impl Lowering<'_> {
    /// A fact that holds exactly when `term` is true. `target` is a fact that the caller is about to make
    /// equivalent to the result.
    pub fn truth(&mut self, term: Term, target: Option<Fact>) -> Supported<Fact> {
        let (op, operands) = match self.model.view(term) {
            View::Call(op, operands) if is_predicate(op) => (op, operands),
            _ => return self.compare(term, Op::Ne, Term::small(0).expect("0 is small"), target),
        };
        let is_compound =
            |&operand: &Term| matches!(self.model.view(operand), View::Call(op, _) if op != Op::Set && op != Op::Range);
        if operands.iter().any(is_compound)
            && has_one_var(self.model, term)
            && let Some((var, runs)) = self.tabulate_unary(term)
        {
            return Ok(self.working.member(var, &runs, target));
        }
        let negated_target = target.map(|target| !target);
        Ok(match (op, operands) {
            (Op::Not, _) => !self.truth(operands[0], negated_target)?,
            (Op::And | Op::Or | Op::Imp, _) => {
                let is_disjunction = op != Op::And;
                let facts = self.truths(&self.disjuncts((term, is_disjunction)))?;
                if is_disjunction {
                    self.working.any_of(facts, target)
                } else {
                    !self.working.any_of(facts, negated_target)
                }
            }
            (Op::Xor, _) => {
                let mut parity = Fact::FALSE;
                for (position, &operand) in operands.iter().enumerate() {
                    let fact = self.truth(operand, None)?;
                    parity = self.working.differ(parity, fact, target.filter(|_| position + 1 == operands.len()));
                }
                parity
            }
            (Op::In, _) => self.membership(operands[0], operands[1], target)?,
            (Op::NotIn, _) => !self.membership(operands[0], operands[1], negated_target)?,
            (_, &[left, right]) => self.compare(left, op, right, target)?,
            _ => {
                let facts = pairs(op, operands)
                    .map(|(left, right)| self.compare(left, op, right, None))
                    .collect::<Supported<Vec<_>>>()?;
                self.working.all_of(facts, target)
            }
        })
    }

    fn truths(&mut self, terms: &[Signed]) -> Supported<Vec<Fact>> {
        terms.iter().map(|&(term, sign)| self.truth(term, None).map(|fact| if sign { fact } else { !fact })).collect()
    }

    /// Whether `term` takes no value but 0 and 1, by its form.
    fn is_boolean(&self, term: Term) -> bool {
        match self.model.view(term) {
            View::Call(op, _) => is_predicate(op),
            View::Var(var) => self.model.domain(var).bounds().is_some_and(|run| run.min >= 0 && run.max <= 1),
            View::Int(value) => value == 0 || value == 1,
            View::Any => false,
        }
    }

    /// Whether `op` on these operands compares truths rather than numbers.
    fn compares_truths(&self, left: Term, op: Op, right: Term) -> bool {
        op == Op::Iff || (matches!(op, Op::Eq | Op::Ne) && self.is_boolean(left) && self.is_boolean(right))
    }

    fn compare(&mut self, left: Term, op: Op, right: Term, target: Option<Fact>) -> Supported<Fact> {
        if let Some(fact) = self.compare_with_constant(left, op, right) {
            return Ok(fact);
        }
        let is_call = |term| matches!(self.model.view(term), View::Call(..));
        if self.compares_truths(left, op, right) && (op == Op::Iff || is_call(left) || is_call(right)) {
            let (left, right) = (self.truth(left, None)?, self.truth(right, None)?);
            return Ok(self.working.differ(left, if op == Op::Ne { right } else { !right }, target));
        }
        let difference = self.difference(left, right)?;
        self.working.linear_fact(difference, op, target)
    }

    /// A variable against a constant, on whichever encoding the variable has.
    fn compare_with_constant(&mut self, left: Term, op: Op, right: Term) -> Option<Fact> {
        let (var, value, is_swapped) = match (self.model.view(left), self.model.view(right)) {
            (View::Var(var), View::Int(value)) => (var, value, false),
            (View::Int(value), View::Var(var)) => (var, value, true),
            _ => return None,
        };
        let (cmp, value) = match (op, is_swapped) {
            (Op::Eq, _) => (Cmp::Eq, value),
            (Op::Ne, _) => (Cmp::Ne, value),
            (Op::Le, false) | (Op::Ge, true) => (Cmp::Le, value),
            (Op::Ge, false) | (Op::Le, true) => (Cmp::Ge, value),
            (Op::Lt, false) | (Op::Gt, true) => (Cmp::Le, value.saturating_sub(1)),
            (Op::Gt, false) | (Op::Lt, true) => (Cmp::Ge, value.saturating_add(1)),
            _ => return None,
        };
        let coded = self.any_encoding(var);
        Some(self.working.coded_fact(coded, cmp, value))
    }

    /// The constant members of a `Set` or a `Range`, normalised, and the others.
    pub fn set_members(&self, set: Term) -> (Vec<Run>, Vec<Term>) {
        let (mut runs, mut others, mut pending) = (Vec::new(), Vec::new(), vec![set]);
        while let Some(member) = pending.pop() {
            match self.model.view(member) {
                View::Int(value) => runs.push(Run { min: value, max: value }),
                View::Call(Op::Set, members) => pending.extend(members),
                View::Call(Op::Range, ends) => {
                    let ends = self.constants(ends);
                    runs.push(Run { min: ends[0], max: ends[1] });
                }
                _ => others.push(member),
            }
        }
        Run::normalise(&mut runs);
        (runs, others)
    }

    fn membership(&mut self, term: Term, set: Term, target: Option<Fact>) -> Supported<Fact> {
        let (runs, others) = self.set_members(set);
        let coded = self.loosely_coded(term)?;
        let mut facts = vec![self.working.member(
            coded.code.var,
            &self.working.tables.encode_runs(coded, &runs),
            target.filter(|_| others.is_empty()),
        )];
        for other in others {
            facts.push(self.compare(term, Op::Eq, other, None)?);
        }
        Ok(self.working.any_of(facts, target))
    }

    /// The parts of which at least one must hold for `signed` to hold.
    pub fn disjuncts(&self, signed: Signed) -> Vec<Signed> {
        let (mut parts, mut pending) = (Vec::new(), vec![signed]);
        while let Some((term, sign)) = pending.pop() {
            match (self.model.view(term), sign) {
                (View::Call(Op::Not, operands), _) => pending.push((operands[0], !sign)),
                (View::Call(Op::Or, operands), true) | (View::Call(Op::And, operands), false) => {
                    pending.extend(operands.iter().rev().map(|&operand| (operand, sign)));
                }
                (View::Call(Op::Imp, operands), true) => pending.extend([(operands[1], true), (operands[0], false)]),
                _ => parts.push((term, sign)),
            }
        }
        parts
    }

    /// Posts that `guard` implies that `term` has the truth `sign`, by the structure of the term.
    pub fn require_if(&mut self, guard: Fact, (term, sign): Signed) -> Supported {
        let conjuncts = self.disjuncts((term, !sign));
        if conjuncts != [(term, !sign)] {
            return conjuncts.into_iter().try_for_each(|(term, sign)| self.require_if(guard, (term, !sign)));
        }
        match self.model.view(term) {
            _ if self.working.simplify(guard) == Fact::FALSE => return Ok(()),
            View::Call(Op::And | Op::Or | Op::Imp, _) => {
                return self.require_any_if(guard, &self.disjuncts((term, sign)));
            }
            View::Call(op @ (Op::In | Op::NotIn), &[member, set]) if guard == Fact::TRUE => {
                if let (runs, others) = self.set_members(set)
                    && others.is_empty()
                {
                    let (coded, runs) =
                        (self.loosely_coded(member)?, if sign == (op == Op::In) { runs } else { complement(&runs) });
                    self.working.restrict_coded(coded, &runs);
                    return Ok(());
                }
            }
            View::Call(op @ (Op::Lt | Op::Le | Op::Ge | Op::Gt | Op::Eq | Op::Ne | Op::Iff), operands)
                if sign || operands.len() == 2 =>
            {
                return pairs(op, operands)
                    .try_for_each(|(left, right)| self.require_comparison_if(guard, (left, op, right), sign));
            }
            _ => {}
        }
        let fact = self.truths(&[(term, sign)])?[0];
        self.working.clause([!guard, fact]);
        Ok(())
    }

    fn require_comparison_if(&mut self, guard: Fact, (left, op, right): (Term, Op, Term), sign: bool) -> Supported {
        let signed = |fact: Fact, sign: bool| if sign { fact } else { !fact };
        if let Some(fact) = self.compare_with_constant(left, op, right) {
            self.working.clause([!guard, signed(fact, sign)]);
        } else if self.compares_truths(left, op, right) {
            let (left, right) = if has_one_var(self.model, right) { (right, left) } else { (left, right) };
            let first = signed(self.truth(left, None)?, sign != (op == Op::Ne));
            let second = self.truth(right, (guard == Fact::TRUE).then_some(first))?;
            if first != second {
                self.working.clause([!guard, !first, second]);
                self.working.clause([!guard, first, !second]);
            }
        } else {
            let op = if sign { op } else { opposite(op) };
            if op == Op::Eq && guard == Fact::TRUE && self.equate(left, right)? {
                return Ok(());
            }
            let difference = self.difference(left, right)?;
            self.working.linear_if(guard, difference, op)?;
        }
        Ok(())
    }

    /// Posts `guard ⇒ ⋁ parts` with as few new variables as it can: a part that is a fact needs none, the last of the
    /// others is guarded by all the rest, and two alternatives share one flag.
    fn require_any_if(&mut self, guard: Fact, parts: &[Signed]) -> Supported {
        let is_shareable = |term: Term| match self.model.view(term) {
            View::Call(Op::Eq | Op::Ne, operands) => operands.iter().all(|operand| operand.as_var().is_some()),
            _ => false,
        };
        let (simple, compound): (Vec<Signed>, Vec<Signed>) =
            parts.iter().partition(|part| has_one_var(self.model, part.0) || is_shareable(part.0));
        let mut escapes = self.truths(&simple)?;
        escapes.push(!guard);
        escapes.retain(|&fact| self.working.simplify(fact) != Fact::FALSE);
        match (&escapes[..], &compound[..]) {
            (&[], &[only]) => self.require_if(Fact::TRUE, only),
            (&[escape], &[only]) => self.require_if(!escape, only),
            (&[], &[first, second]) => {
                let flag = self.working.new_flag();
                self.require_if(flag, first)?;
                self.require_if(!flag, second)
            }
            _ => {
                escapes.extend(self.truths(&compound)?);
                self.working.clause(escapes);
                Ok(())
            }
        }
    }
}

/// The pairs that a comparison of several operands is about: all of them for `Ne`, else the neighbours.
fn pairs(op: Op, operands: &[Term]) -> impl Iterator<Item = (Term, Term)> {
    let reach = if op == Op::Ne { usize::MAX } else { 1 };
    (0..operands.len())
        .flat_map(move |first| operands[first + 1..].iter().take(reach).map(move |&second| (operands[first], second)))
}
