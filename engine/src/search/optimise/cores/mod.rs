//! Core-guided lower bounds for a sum: the OLL algorithm on integer terms (Gange, Berg, Demirović and Stuckey).
//!
//! The cost is written as `least + Σ terms`, and each term is assumed to take no step from its best value. A *core* is a
//! set of terms for which that cannot be. Its least weight moves from each of them into `least`, and what is lost
//! returns as a new term: the steps of them all, beyond the first.
//!
//! - **Stratification.** The heaviest terms are assumed first, so that early cores are worth much.
//! - **Weight-aware extraction.** New terms wait until the old ones give no more cores, which keeps those independent.
//! - **Exhaustion.** Each new term is at once pushed as far from its best value as short searches can prove.
//! - **Hardening.** No term may cost more than the gap.
//!
//! The rewritten cost is also posted as a constraint, so the tree search on the same searcher prunes with it.
//!
//! Invariant: every solution that the root allows costs at least `least + Σ terms + Σ deferred cores`.

mod extension;
mod minimisation;
mod term;

use self::extension::Extension;
use self::minimisation::minimised_core;
use self::term::Term;
use crate::load::Objective;
use crate::propagate::Halt;
use crate::search::branching::Branching;
use crate::search::searcher::Searcher;
use crate::search::tree_search::{Request, SearchResult};
use crate::state::{Fact, Source, VALUE_LIMIT, Var};

/// It costs `weight` for each step of its members but the first.
struct Core {
    members: Vec<Term>,
    weight: i64,
}

pub struct Cores {
    least: i128,
    terms: Vec<Term>,
    deferred: Vec<Core>,
    /// The variables of the terms that have yet to be exhausted, each with the steps to refute next.
    fresh: Vec<(Var, u64)>,
    /// Only the terms of at least this weight are assumed.
    stratum: i64,
    /// No more cores are in sight among them.
    is_stalled: bool,
    /// The propagator of the rewritten cost.
    posted: Option<Source>,
    budget: u64,
    assumptions: Vec<Fact>,
}

impl Cores {
    /// For a searcher that gives cores, at its root.
    pub fn new(objective: &Objective, searcher: &dyn Searcher) -> Self {
        let terms: Vec<Term> = objective.terms.iter().map(|&term| Term::new(term, searcher.domains())).collect();
        Self {
            least: terms.iter().map(|term| i128::from(term.sign * term.weight) * i128::from(term.best)).sum(),
            stratum: terms.iter().map(|term| term.weight).max().unwrap_or(0),
            terms,
            deferred: Vec::new(),
            fresh: Vec::new(),
            is_stalled: false,
            posted: None,
            budget: searcher.problem().tuning().core_budget,
            assumptions: Vec::new(),
        }
    }

    pub fn has_work(&self) -> bool {
        self.stratum > 0
    }

    /// Looks for one core, or pushes one term further.
    pub fn step(&mut self, objective: &Objective, searcher: &mut dyn Searcher) -> Result<bool, Halt> {
        self.settle(objective, searcher)?;
        if std::mem::take(&mut self.is_stalled) || self.terms.iter().all(|term| term.weight < self.stratum) {
            self.move_on(objective, searcher)?;
        }
        let result = match self.fresh.pop() {
            Some((var, stride)) => self.exhaust(var, stride, searcher)?,
            None => self.extract(searcher)?,
        };
        if result == SearchResult::Refuted {
            self.settle(objective, searcher)?;
        }
        let is_solution = result == SearchResult::Solution;
        debug_assert!(!is_solution || self.least <= objective.cost(&searcher.values()).into(), "the bound is passed");
        Ok(is_solution)
    }

    fn extract(&mut self, searcher: &mut dyn Searcher) -> Result<SearchResult, Halt> {
        self.assumptions.clear();
        self.assumptions
            .extend(self.terms.iter().filter(|term| term.weight >= self.stratum).map(|term| term.within(0)));
        searcher.add_ticks(self.terms.len() as u64);
        let result = searcher.solve(Request::within(self.budget, &self.assumptions), Branching::Free)?;
        self.is_stalled = result != SearchResult::Refuted;
        if result == SearchResult::Refuted {
            searcher.statistics_mut().cores += 1;
            let core = minimised_core(searcher)?;
            self.relax(&core, searcher)?;
        } else if result != SearchResult::Solution
            && self.deferred.is_empty()
            && self.assumptions.len() == self.terms.len()
        {
            self.budget = self.budget.saturating_add(self.budget.div_ceil(4));
        }
        Ok(result)
    }

    fn relax(&mut self, core: &[Fact], searcher: &mut dyn Searcher) -> Result<(), Halt> {
        searcher.add_clause(&core.iter().map(|&fact| !fact).collect::<Vec<_>>())?;
        if let [only] = *core {
            self.fresh.push((only.var, 2));
            return Ok(());
        }
        let is_member = |term: &Term| core.binary_search(&term.within(0)).is_ok();
        let members: Vec<Term> = self.terms.iter().copied().filter(is_member).collect();
        debug_assert_eq!(members.len(), core.len());
        let weight = members.iter().map(|term| term.weight).min().expect("a core was assumed");
        self.terms.iter_mut().filter(|term| is_member(term)).for_each(|term| term.weight -= weight);
        self.least += i128::from(weight);
        self.deferred.push(Core { members, weight });
        // The terms before this core have just held together, so the next search starts after it.
        let last = self.terms.iter().rposition(is_member).expect("it has members");
        self.terms.rotate_left(last);
        Ok(())
    }

    /// Tries to refute the next `stride` values of the term on `var`. The stride doubles for as long as that works.
    fn exhaust(&mut self, var: Var, stride: u64, searcher: &mut dyn Searcher) -> Result<SearchResult, Halt> {
        let Some(term) = self.terms.iter().find(|term| term.var == var) else { return Ok(SearchResult::Paused) };
        let stride = stride.min(term.steps(searcher.domains()).1.div_ceil(2)).max(1);
        let (bound, budget) = (term.within(stride - 1), searcher.problem().tuning().core_exhaustion_budget);
        let result = searcher.solve(Request::within(budget, &[bound]), Branching::Free)?;
        if result == SearchResult::Refuted {
            searcher.narrow_root(!bound)?;
            self.fresh.push((var, stride.saturating_mul(2)));
        } else if stride > 1 {
            self.fresh.push((var, stride.div_ceil(4)));
        }
        Ok(result)
    }

    /// Accounts for the steps that the root has taken, and passes on what the bound implies.
    fn settle(&mut self, objective: &Objective, searcher: &mut dyn Searcher) -> Result<(), Halt> {
        debug_assert_eq!(searcher.domains().level(), 0);
        self.terms.retain(|term| term.weight > 0);
        for term in &mut self.terms {
            let steps = term.steps(searcher.domains()).0;
            self.least += i128::from(term.weight) * i128::from(steps);
            term.best = term.value_at(steps);
        }
        let gap = self.gap(objective, searcher)?;
        searcher.narrow_root(objective.var.at_least(self.least.max(-i128::from(VALUE_LIMIT)) as i64))?;
        for term in &self.terms {
            let affordable = gap / term.weight as u64;
            if affordable < term.steps(searcher.domains()).1 {
                searcher.narrow_root(term.within(affordable))?;
            }
        }
        self.terms.retain(|term| term.steps(searcher.domains()).1 > 0);
        let heaviest = self.terms.iter().map(|term| term.weight).chain(self.deferred.iter().map(|core| core.weight));
        self.stratum = self.stratum.min(heaviest.max().unwrap_or(0));
        Ok(())
    }

    fn gap(&self, objective: &Objective, searcher: &dyn Searcher) -> Result<u64, Halt> {
        let gap = i128::from(searcher.domains().max(objective.var)) - self.least;
        if gap < 0 { Err(Halt::Conflict) } else { Ok(gap.try_into().unwrap_or(u64::MAX)) }
    }

    /// Gives the deferred cores their terms, or else lets in lighter ones.
    fn move_on(&mut self, objective: &Objective, searcher: &mut dyn Searcher) -> Result<(), Halt> {
        let lighter = self.terms.iter().map(|term| term.weight).filter(|&weight| weight < self.stratum).max();
        if self.deferred.is_empty() {
            self.stratum = lighter.map_or(self.stratum, |weight| weight.min(self.stratum / 2).max(1));
            return Ok(());
        }
        let (gap, mut extension) = (self.gap(objective, searcher)?, Extension::of(searcher.network()));
        for Core { members, weight } in self.deferred.drain(..) {
            let most = (gap / weight as u64).saturating_add(1);
            // Without a term for a core, the bound is only weaker.
            if most < VALUE_LIMIT as u64 {
                let var = extension.count_steps(&members, most, searcher.domains());
                self.terms.push(Term { var, sign: 1, best: 1, weight });
                self.fresh.push((var, 1));
            }
        }
        extension.bound_by(objective.var, self.least, &self.terms);
        let (network, posted) = extension.finish();
        searcher.grow(network, std::mem::replace(&mut self.posted, posted))?;
        self.settle(objective, searcher)
    }
}
