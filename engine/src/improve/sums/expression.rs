//! Sums in the making, on the engine's variables and facts.

use impasse_formats::model::Run;

use super::model::{Reading, Sum, SumModel, Term};
use crate::propagate::linear::Scaled;
use crate::state::{Cmp, Fact, Var};

/// `Σ coefficient · var + Σ coefficient · [fact]`.
#[derive(Clone, Default)]
pub struct Expression {
    vars: Vec<(i64, Var)>,
    facts: Vec<(i64, Fact)>,
}

impl Expression {
    pub fn sum(terms: &[Scaled]) -> Self {
        Self { vars: terms.iter().map(|term| (term.coefficient, term.var)).collect(), facts: Vec::new() }
    }

    pub fn weighted(facts: impl IntoIterator<Item = (i64, Fact)>) -> Self {
        Self { vars: Vec::new(), facts: facts.into_iter().collect() }
    }

    pub fn count(facts: impl IntoIterator<Item = Fact>) -> Self {
        Self::weighted(facts.into_iter().map(|fact| (1, fact)))
    }

    pub fn plus(mut self, coefficient: i64, var: Var) -> Self {
        self.vars.push((coefficient, var));
        self
    }

    pub fn plus_fact(mut self, coefficient: i64, fact: Fact) -> Self {
        self.facts.push((coefficient, fact));
        self
    }

    /// Its sorted terms on variables that are not folded, and its constant; or `None` if the numbers are too large.
    pub fn resolve(&self, model: &SumModel) -> Option<(Vec<Term>, i64)> {
        let mut resolver = Resolver { model, terms: Vec::new(), constant: 0, magnitude: 0 };
        self.vars.iter().for_each(|&(coefficient, var)| resolver.add_var(coefficient.into(), var));
        self.facts.iter().for_each(|&(coefficient, fact)| resolver.add_fact(coefficient.into(), fact));
        let Resolver { mut terms, constant, magnitude, .. } = resolver;
        if magnitude > Sum::MAX_MAGNITUDE {
            return None;
        }
        terms.sort_unstable_by_key(|term| (term.var, term.reading));
        terms.dedup_by(|next, kept| {
            let is_same = (next.var, next.reading) == (kept.var, kept.reading);
            kept.coefficient += if is_same { next.coefficient } else { 0 };
            is_same
        });
        terms.retain(|term| term.coefficient != 0);
        Some((terms, constant as i64))
    }
}

struct Resolver<'m> {
    model: &'m SumModel,
    terms: Vec<Term>,
    constant: i128,
    /// Once this is too large, the rest means nothing.
    magnitude: i128,
}

impl Resolver<'_> {
    fn add_var(&mut self, coefficient: i128, var: Var) {
        if !self.add_folded(coefficient, var, i128::from) {
            self.add_term(coefficient, var, Reading::Value);
        }
    }

    fn add_fact(&mut self, coefficient: i128, fact: Fact) {
        if self.add_folded(coefficient, fact.var, |value| fact.admits(value).into()) {
            return;
        }
        match fact.cmp {
            Cmp::Eq => self.add_term(coefficient, fact.var, Reading::Is(fact.value)),
            Cmp::Ge => self.add_term(coefficient, fact.var, Reading::AtLeast(fact.value)),
            Cmp::Ne | Cmp::Le => {
                self.add_constant(coefficient);
                self.add_fact(-coefficient, !fact);
            }
        }
    }

    /// If `var` is folded, adds what `read` makes of it.
    fn add_folded(&mut self, coefficient: i128, var: Var, read: impl Fn(i64) -> i128) -> bool {
        let Some(Some(image)) = self.model.images.get(var.index()) else { return false };
        let usual = read(image.usual);
        self.add_constant(coefficient * usual);
        for &(value, own) in image.exceptions.iter().filter(|exception| read(exception.1) != usual) {
            self.add_term(coefficient * (read(own) - usual), image.source, Reading::Is(value));
        }
        true
    }

    fn add_constant(&mut self, constant: i128) {
        self.constant = self.constant.saturating_add(constant);
        self.magnitude = self.magnitude.saturating_add(constant.abs());
    }

    /// Of equivalent readings, it takes the one that is cheapest to follow.
    fn add_term(&mut self, coefficient: i128, var: Var, reading: Reading) {
        let Run { min, max } = self.model.bounds(var);
        let read = |value| i128::from(Term { var, reading, coefficient: 1 }.at(value));
        match reading {
            _ if min == max => self.add_constant(coefficient.saturating_mul(read(min))),
            Reading::Is(value) if !self.model.domain(var).contains(value) => {}
            Reading::AtLeast(least) if least <= min || least > max => self.add_constant(coefficient * read(min)),
            Reading::Is(_) | Reading::AtLeast(_) if (min, max) == (0, 1) => {
                self.add_constant(coefficient * read(0));
                self.add_term(coefficient * (read(1) - read(0)), var, Reading::Value);
            }
            Reading::AtLeast(least) if least == max => self.add_term(coefficient, var, Reading::Is(max)),
            Reading::AtLeast(least) if least == min + 1 => {
                self.add_constant(coefficient);
                self.add_term(-coefficient, var, Reading::Is(min));
            }
            _ => {
                let largest = if reading == Reading::Value { max.max(-min) } else { 1 };
                self.magnitude = self.magnitude.saturating_add(coefficient.abs().saturating_mul(largest.into()));
                self.terms.push(Term { var, reading, coefficient: coefficient as i64 });
            }
        }
    }
}
