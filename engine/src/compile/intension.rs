//! A predicate as a constraint: by its structure, or as the table of its truth where that prunes more.

use impasse_formats::model::{Op, Term, VarId, View};

use super::compiler::has_one_var;
use super::predicates::is_predicate;
use super::{Compiled, Compiler, faces};
use crate::state::Fact;

/// The most combinations that are evaluated for a predicate on two variables, and on more.
const MAX_PAIRS: u64 = 1 << 20;
const MAX_TUPLES: u64 = 1 << 12;

/// What a predicate is made of.
#[derive(Default)]
struct Survey {
    scope: Vec<VarId>,
    /// Some arithmetic is not linear.
    is_curved: bool,
    /// The comparisons that involve several variables.
    orders: usize,
    equalities: usize,
    connectives: usize,
}

impl Compiler<'_> {
    pub fn post_intension(&mut self, predicate: Term) -> Compiled {
        if let View::Call(Op::And, parts) = self.model.view(predicate) {
            return parts.iter().try_for_each(|&part| self.post_intension(part));
        }
        let mut survey = Survey::default();
        self.survey(predicate, &mut survey);
        if survey.scope.len() == 1
            && (survey.is_curved || survey.connectives > 0)
            && let Some((var, runs)) = self.tabulate_unary(predicate)
        {
            self.restrict(var, &runs);
            return Ok(());
        }
        if self.is_worth_tabulating(predicate, &survey) && self.post_tabulated(predicate)? {
            return Ok(());
        }
        self.require_defined(predicate)?;
        if self.post_as_starred_table(predicate)? {
            return Ok(());
        }
        self.require_if(Fact::TRUE, (predicate, true))
    }

    fn survey(&self, term: Term, survey: &mut Survey) {
        const MAX_SCOPE: usize = 13;
        match self.model.view(term) {
            View::Var(var) if survey.scope.len() < MAX_SCOPE && !survey.scope.contains(&self.faces.leader(var)) => {
                survey.scope.push(self.faces.leader(var));
            }
            View::Call(op, operands) => {
                let unknowns = operands.iter().filter(|&&operand| self.model.int(operand).is_none()).count();
                match op {
                    Op::Add | Op::Sub | Op::Neg | Op::Set | Op::Range | Op::Not => {}
                    Op::Mul => survey.is_curved |= unknowns > 1,
                    Op::And | Op::Or | Op::Xor | Op::Iff | Op::Imp => survey.connectives += 1,
                    Op::Lt | Op::Le | Op::Ge | Op::Gt => survey.orders += usize::from(!has_one_var(self.model, term)),
                    _ if is_predicate(op) => survey.equalities += usize::from(!has_one_var(self.model, term)),
                    _ => survey.is_curved = true,
                }
                operands.iter().for_each(|&operand| self.survey(operand, survey));
            }
            _ => {}
        }
    }

    /// Linear comparisons and formulas on facts lose nothing to their structure, and are explained better by it.
    fn is_worth_tabulating(&self, predicate: Term, survey: &Survey) -> bool {
        let (mut combinations, mut widest, mut is_sparse) = (1_u64, 0, false);
        for &var in &survey.scope {
            let domain = self.faces.domain(self.model, var);
            let codes = if faces::is_sparse(domain) { domain.size() } else { faces::span(domain) };
            (combinations, widest) = (combinations.saturating_mul(codes), widest.max(codes));
            is_sparse |= faces::is_sparse(domain);
        }
        let comparisons = survey.orders + survey.equalities;
        let is_clause = || self.disjuncts((predicate, true)).iter().all(|part| has_one_var(self.model, part.0));
        let is_mixed = survey.connectives > 0 && !is_clause();
        let is_definition = || match self.model.view(predicate) {
            View::Call(Op::Eq | Op::Iff, &[left, right]) => {
                [left, right].iter().any(|&side| has_one_var(self.model, side))
            }
            _ => false,
        };
        match survey.scope.len() {
            0 | 1 => false,
            2 if widest <= 64 => survey.is_curved || is_mixed || (is_sparse && comparisons > 0),
            2 => combinations <= MAX_PAIRS && (survey.is_curved || (is_mixed && survey.equalities > 0)),
            _ if widest <= 2 => combinations <= 1 << 6 && (survey.is_curved || is_mixed) && !is_definition(),
            _ => combinations <= MAX_TUPLES && survey.is_curved && (comparisons > 1 || !is_definition()),
        }
    }
}
