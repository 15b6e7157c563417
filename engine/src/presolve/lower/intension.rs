//! A predicate as a constraint: by its structure, or as the table of its truth where that prunes more.

use impasse_formats::model::{Op, Term, VarId, View};

use super::Lowering;
use super::shape::{has_one_var, is_predicate};
use crate::presolve::model::{Supported, is_sparse, span};
use crate::state::Fact;

/// What a predicate is made of.
#[derive(Default)]
struct Makeup {
    scope: Vec<VarId>,
    /// Some arithmetic is not linear.
    is_curved: bool,
    /// The comparisons that involve several variables.
    orders: usize,
    equalities: usize,
    connectives: usize,
}

impl Lowering<'_> {
    pub fn post_intension(&mut self, predicate: Term) -> Supported {
        if let View::Call(Op::And, parts) = self.model.view(predicate) {
            return parts.iter().try_for_each(|&part| self.post_intension(part));
        }
        let mut makeup = Makeup::default();
        self.measure(predicate, &mut makeup);
        if makeup.scope.len() == 1
            && (makeup.is_curved || makeup.connectives > 0)
            && let Some((var, runs)) = self.tabulate_unary(predicate)
        {
            self.working.restrict(var, &runs);
            return Ok(());
        }
        if self.is_worth_tabulating(predicate, &makeup) && self.post_tabulated(predicate)? {
            return Ok(());
        }
        self.require_defined(predicate)?;
        if self.post_as_starred_table(predicate)? {
            return Ok(());
        }
        self.require_if(Fact::TRUE, (predicate, true))
    }

    fn measure(&self, term: Term, makeup: &mut Makeup) {
        const MAX_SCOPE: usize = 13;
        match self.model.view(term) {
            View::Var(var)
                if makeup.scope.len() < MAX_SCOPE && !makeup.scope.contains(&self.encodings.representative(var)) =>
            {
                makeup.scope.push(self.encodings.representative(var));
            }
            View::Call(op, operands) => {
                let unknowns = operands.iter().filter(|&&operand| self.model.int(operand).is_none()).count();
                match op {
                    Op::Add | Op::Sub | Op::Neg | Op::Set | Op::Range | Op::Not => {}
                    Op::Mul => makeup.is_curved |= unknowns > 1,
                    Op::And | Op::Or | Op::Xor | Op::Iff | Op::Imp => makeup.connectives += 1,
                    Op::Lt | Op::Le | Op::Ge | Op::Gt => makeup.orders += usize::from(!has_one_var(self.model, term)),
                    _ if is_predicate(op) => makeup.equalities += usize::from(!has_one_var(self.model, term)),
                    _ => makeup.is_curved = true,
                }
                operands.iter().for_each(|&operand| self.measure(operand, makeup));
            }
            _ => {}
        }
    }

    /// Linear comparisons and formulas on facts lose nothing to their structure, and are explained better by it.
    fn is_worth_tabulating(&self, predicate: Term, makeup: &Makeup) -> bool {
        if makeup.scope.len() != 2 && !makeup.is_curved && makeup.connectives == 0 {
            return false;
        }
        let (mut combinations, mut widest, mut has_sparse) = (1_u64, 0, false);
        for &var in &makeup.scope {
            let domain = self.encodings.domain(self.model, var);
            let codes = if is_sparse(domain) { domain.size() } else { span(domain) };
            (combinations, widest) = (combinations.saturating_mul(codes), widest.max(codes));
            has_sparse |= is_sparse(domain);
        }
        let comparisons = makeup.orders + makeup.equalities;
        let is_clause = || self.disjuncts((predicate, true)).iter().all(|part| has_one_var(self.model, part.0));
        let is_equivalence = || match self.model.view(predicate) {
            View::Call(Op::Iff | Op::Xor, sides @ [_, _]) => sides.iter().all(|&side| has_one_var(self.model, side)),
            _ => false,
        };
        let is_mixed = makeup.connectives > 0 && !is_clause() && !is_equivalence();
        let is_definition = || match self.model.view(predicate) {
            View::Call(Op::Eq | Op::Iff, &[left, right]) => {
                [left, right].iter().any(|&side| has_one_var(self.model, side))
            }
            View::Call(Op::Imp, &[premise, _]) => !makeup.is_curved && has_one_var(self.model, premise),
            _ => false,
        };
        match makeup.scope.len() {
            0 | 1 => false,
            2 if widest <= 64 => makeup.is_curved || is_mixed || (has_sparse && comparisons > 0),
            2 if widest > self.tuning.most_related_span => false,
            2 => {
                combinations <= self.tuning.most_evaluated_pairs
                    && (makeup.is_curved || (is_mixed && makeup.equalities > 0))
            }
            _ if widest <= 2 => combinations <= 1 << 6 && (makeup.is_curved || is_mixed) && !is_definition(),
            _ => {
                combinations <= self.tuning.most_evaluated_tuples
                    && makeup.is_curved
                    && (comparisons > 1 || !is_definition())
            }
        }
    }
}
