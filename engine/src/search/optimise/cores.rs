//! Core-guided lower bounds for a sum (the OLL algorithm, with stratification).
//!
//! The cost is written as `least + Σ weight · [soft literal is false]`, which never exceeds the true cost. All soft
//! literals are assumed. A core is a set of them that cannot all hold: its least weight moves into `least`, and what is
//! lost returns as a new soft literal, that no second one of them is false. Without spare flags for the counter behind
//! it, the bound is just weaker.

use std::ops::Range;

use super::counter::Counter;
use crate::load::Objective;
use crate::propagate::Halt;
use crate::search::branching::Branching;
use crate::search::searcher::Searcher;
use crate::search::tree_search::{Request, SearchResult};
use crate::state::Fact;

/// What takes a soft literal's place once it has been in a core, and with what weight.
#[derive(Clone, Copy)]
enum Successor {
    None,
    /// The same term, one step further from its best value.
    Step {
        weight: i128,
    },
    /// The same counter, one higher.
    Count {
        counter: usize,
        weight: i128,
    },
}

struct SoftLiteral {
    fact: Fact,
    weight: i128,
    successor: Successor,
}

pub struct Cores {
    least: i128,
    softs: Vec<SoftLiteral>,
    counters: Vec<Counter>,
    /// Cores whose counters wait until the soft literals that are left can all hold.
    deferred: Vec<(Vec<Fact>, i128)>,
    /// No more cores are in sight without them.
    is_stalled: bool,
    spare_flags: Range<u32>,
    /// Only the soft literals of at least this weight are assumed.
    stratum: i128,
    budget: u64,
    assumptions: Vec<Fact>,
}

impl Cores {
    /// For a searcher that gives cores, at its root. No other user of that searcher may touch the spare flags.
    pub fn new(objective: &Objective, searcher: &dyn Searcher) -> Self {
        let (mut least, mut softs) = (0, Vec::new());
        for term in &objective.terms {
            let (bounds, weight) = (searcher.domains().bounds(term.var), i128::from(term.coefficient.abs()));
            let fact = if term.coefficient > 0 { term.var.at_most(bounds.min) } else { term.var.at_least(bounds.max) };
            least += i128::from(term.coefficient) * i128::from(fact.value);
            softs.push(SoftLiteral { fact, weight, successor: Successor::Step { weight } });
        }
        Self {
            least,
            stratum: softs.iter().map(|soft| soft.weight).max().unwrap_or(0),
            softs,
            counters: Vec::new(),
            deferred: Vec::new(),
            is_stalled: false,
            spare_flags: objective.spare_flags.clone(),
            budget: searcher.problem().tuning().core_budget,
            assumptions: Vec::new(),
        }
    }

    pub fn has_work(&self) -> bool {
        self.stratum > 0
    }

    /// Looks for one core.
    pub fn step(&mut self, objective: &Objective, searcher: &mut dyn Searcher) -> Result<bool, Halt> {
        self.settle(objective, searcher)?;
        self.assumptions.clear();
        self.assumptions.extend(self.softs.iter().filter(|soft| soft.weight >= self.stratum).map(|soft| soft.fact));
        searcher.add_ticks(self.softs.len() as u64);
        match searcher.solve(Request::within(self.budget, &self.assumptions), Branching::Free)? {
            SearchResult::Solution => {
                debug_assert!(self.least <= objective.cost(&searcher.values()).into(), "the bound passes a solution");
                let lighter = self.softs.iter().map(|soft| soft.weight).filter(|&weight| weight < self.stratum).max();
                self.is_stalled = !self.deferred.is_empty();
                if !self.is_stalled {
                    self.stratum = lighter.map_or(0, |weight| weight.min(self.stratum / 2).max(1));
                }
                return Ok(true);
            }
            SearchResult::Refuted => {
                searcher.statistics_mut().cores += 1;
                let core = minimised_core(searcher)?;
                debug_assert!(core.iter().all(|fact| self.assumptions.contains(fact)));
                self.relax(&core, searcher)?;
                self.settle(objective, searcher)?;
            }
            SearchResult::Paused | SearchResult::GaveUp => {
                self.budget = self.budget.saturating_add(self.budget.div_ceil(4));
                self.is_stalled = true;
            }
        }
        Ok(false)
    }

    fn relax(&mut self, core: &[Fact], searcher: &mut dyn Searcher) -> Result<(), Halt> {
        let violations: Vec<Fact> = core.iter().map(|&fact| !fact).collect();
        searcher.add_clause(&violations)?;
        if core.len() > 1 {
            let members: Vec<usize> =
                (0..self.softs.len()).filter(|&index| core.binary_search(&self.softs[index].fact).is_ok()).collect();
            let weight = members.iter().map(|&index| self.softs[index].weight).min().expect("a core was assumed");
            self.least += weight;
            let last = members[members.len() - 1];
            for index in members {
                self.softs[index].weight -= weight;
                self.add_successor(index, searcher)?;
            }
            // The soft literals before this core have just held together, so the next search starts after it.
            self.softs.rotate_left(last);
            self.deferred.push((violations, weight));
        }
        Ok(())
    }

    /// Accounts for the soft literals that the root has settled, and passes on what the bound implies.
    fn settle(&mut self, objective: &Objective, searcher: &mut dyn Searcher) -> Result<(), Halt> {
        debug_assert_eq!(searcher.domains().level(), 0);
        if std::mem::take(&mut self.is_stalled) || self.softs.iter().all(|soft| soft.weight < self.stratum) {
            self.build_deferred(searcher)?;
        }
        let mut index = 0;
        while let Some(soft) = self.softs.get_mut(index) {
            if searcher.domains().holds(!soft.fact) {
                if let Successor::Step { weight } = soft.successor {
                    // The steps that the root has passed meanwhile are all false, and are skipped in one go.
                    let bounds = searcher.domains().bounds(soft.fact.var);
                    let last_false = soft.fact.value.clamp(bounds.min - 1, bounds.max + 1);
                    self.least += weight * i128::from(last_false.abs_diff(soft.fact.value));
                    soft.fact.value = last_false;
                }
                self.least += std::mem::take(&mut soft.weight);
                self.add_successor(index, searcher)?;
            }
            index += 1;
        }
        let most = i128::from(searcher.domains().max(objective.var));
        if self.least > most {
            return Err(Halt::Conflict);
        }
        searcher.narrow_root(objective.var.at_least(self.least as i64))?;
        // Hardening: what would cost more than the gap must hold.
        for soft in self.softs.iter().filter(|soft| self.least + soft.weight > most) {
            searcher.narrow_root(soft.fact)?;
        }
        self.softs.retain(|soft| soft.weight > 0 && !searcher.domains().holds(soft.fact));
        let heaviest = self.softs.iter().map(|soft| soft.weight).chain(self.deferred.iter().map(|core| core.1)).max();
        self.stratum = self.stratum.min(heaviest.unwrap_or(0));
        Ok(())
    }

    fn add_successor(&mut self, index: usize, searcher: &mut dyn Searcher) -> Result<(), Halt> {
        let soft = &mut self.softs[index];
        let (fact, successor) = (soft.fact, std::mem::replace(&mut soft.successor, Successor::None));
        match successor {
            Successor::None => {}
            Successor::Step { weight } => {
                self.softs.push(SoftLiteral { fact: Fact { value: (!fact).value, ..fact }, weight, successor });
            }
            Successor::Count { counter, weight } => self.raise_counter(counter, weight, searcher)?,
        }
        Ok(())
    }

    fn build_deferred(&mut self, searcher: &mut dyn Searcher) -> Result<(), Halt> {
        for (violations, weight) in std::mem::take(&mut self.deferred) {
            // The first violation is paid for already.
            let mut counter = Counter::new(violations);
            if counter.raise(&mut self.spare_flags, searcher)?.is_some() {
                self.counters.push(counter);
                self.raise_counter(self.counters.len() - 1, weight, searcher)?;
            }
        }
        Ok(())
    }

    fn raise_counter(&mut self, counter: usize, weight: i128, searcher: &mut dyn Searcher) -> Result<(), Halt> {
        if let Some(reached) = self.counters[counter].raise(&mut self.spare_flags, searcher)? {
            self.softs.push(SoftLiteral { fact: !reached, weight, successor: Successor::Count { counter, weight } });
        }
        Ok(())
    }
}

/// The searcher's last core, sorted, without the members that a short search shows to be needless.
fn minimised_core(searcher: &mut dyn Searcher) -> Result<Vec<Fact>, Halt> {
    let mut core = searcher.core().expect("only a searcher that gives cores is asked").to_vec();
    let (problem, tuning) = (searcher.problem(), searcher.problem().tuning());
    let (last_tick, mut tried) = (searcher.ticks() + tuning.core_minimisation_ticks, 0);
    let is_large = problem.branching.len() > tuning.core_minimisation_vars;
    let budget = if is_large { 0 } else { tuning.core_minimisation_budget };
    while core.len() > 1 && tried < core.len() && searcher.ticks() < last_tick {
        let dropped = core.pop().expect("it is not empty");
        if searcher.solve(Request::within(budget, &core), Branching::Free)? == SearchResult::Refuted {
            core.retain(|fact| searcher.core().is_some_and(|smaller| smaller.contains(fact)));
        } else {
            core.insert(0, dropped);
            tried += 1;
        }
    }
    core.sort_unstable();
    core.dedup();
    Ok(core)
}
