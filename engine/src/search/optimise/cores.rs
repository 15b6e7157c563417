//! Core-guided lower bounds for a sum (the OLL algorithm, with stratification).
//!
//! The cost is written as `least + Σ weight · [wish is broken]`, which never exceeds the true cost. All wishes are
//! assumed. A core is a set of them that cannot all come true: its least weight moves into `least`, and what is lost
//! returns as a new wish, that no second one of them is broken. Counters for that are built from spare flags, by
//! clauses that only ever force flags up, so they rule out no solution. Without spare flags the bound is just weaker.

use crate::compile::Objective;
use crate::propagate::Halt;
use crate::search::{Request, SearchContext, SearchResult, TreeSearch};
use crate::state::{Domains, Fact, Mode, Var};

/// What takes a wish's place once it has been in a core.
#[derive(Clone, Copy)]
enum Sequel {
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

struct Wish {
    fact: Fact,
    weight: i128,
    sequel: Sequel,
}

/// `column[i]` is forced once `height` of the first `i + 1` inputs hold.
struct Counter {
    inputs: Vec<Fact>,
    column: Vec<Fact>,
    height: usize,
}

pub struct Cores {
    least: i128,
    wishes: Vec<Wish>,
    counters: Vec<Counter>,
    /// Cores whose counters wait until the wishes left can all come true.
    deferred: Vec<(Vec<Fact>, i128)>,
    /// No more cores are in sight without them.
    is_stalled: bool,
    spare_flags: std::ops::Range<u32>,
    /// Only the wishes of at least this weight are assumed.
    stratum: i128,
    budget: u64,
    assumptions: Vec<Fact>,
}

impl Cores {
    pub fn new(objective: &Objective, domains: &Domains) -> Self {
        let (mut least, mut wishes) = (0, Vec::new());
        for term in &objective.terms {
            let (bounds, weight) = (domains.bounds(term.var), i128::from(term.coefficient.abs()));
            let fact = if term.coefficient > 0 { term.var.at_most(bounds.min) } else { term.var.at_least(bounds.max) };
            least += i128::from(term.coefficient) * i128::from(fact.value);
            wishes.push(Wish { fact, weight, sequel: Sequel::Step { weight } });
        }
        let stratum = wishes.iter().map(|wish| wish.weight).max().unwrap_or(0);
        let spare_flags = objective.spare_flags.clone();
        Self {
            least,
            wishes,
            counters: Vec::new(),
            deferred: Vec::new(),
            is_stalled: false,
            spare_flags,
            stratum,
            budget: 500,
            assumptions: Vec::new(),
        }
    }

    pub fn has_work(&self) -> bool {
        self.stratum > 0
    }

    /// Looks for one core. It ends at the root unless it has found a solution.
    pub fn step<M: Mode>(
        &mut self,
        objective: &Objective,
        context: &mut SearchContext<M>,
        explorer: &mut dyn TreeSearch<M>,
    ) -> Result<SearchResult, Halt> {
        self.settle(objective, context)?;
        self.assumptions.clear();
        self.assumptions.extend(self.wishes.iter().filter(|wish| wish.weight >= self.stratum).map(|wish| wish.fact));
        context.engine.state_mut().ticks += self.wishes.len() as u64;
        match explorer.run(context, Request { assumptions: &self.assumptions, budget: Some(self.budget) })? {
            SearchResult::Solution => {
                let lighter = self.wishes.iter().map(|wish| wish.weight).filter(|&weight| weight < self.stratum).max();
                self.is_stalled = !self.deferred.is_empty();
                if !self.is_stalled {
                    self.stratum = lighter.map_or(0, |weight| weight.min(self.stratum / 2).max(1));
                }
                return Ok(SearchResult::Solution);
            }
            SearchResult::Refuted => {
                let core = self.shrink(context, explorer)?;
                self.relax(&core, context)?;
                self.settle(objective, context)?;
            }
            SearchResult::Paused | SearchResult::GaveUp => {
                context.engine.backtrack(0);
                self.budget += self.budget / 4;
                self.is_stalled = true;
            }
        }
        Ok(SearchResult::Paused)
    }

    /// The explorer's core, without the members that a short search shows to be needless.
    fn shrink<M: Mode>(
        &self,
        context: &mut SearchContext<M>,
        explorer: &mut dyn TreeSearch<M>,
    ) -> Result<Vec<Fact>, Halt> {
        let mut core = explorer.core().expect("only an explorer that gives cores is asked").to_vec();
        let (last_tick, mut tried) = (context.engine.ticks + 200_000, 0);
        // On a large problem even a search without dead ends is costly, so propagation alone must tell.
        let budget = Some(if context.problem.branching.len() > 2000 { 0 } else { 20 });
        while core.len() > 1 && tried < core.len() && context.engine.ticks < last_tick {
            context.engine.backtrack(0);
            let dropped = core.pop().expect("it is not empty");
            if explorer.run(context, Request { assumptions: &core, budget })? == SearchResult::Refuted {
                core.retain(|fact| explorer.core().is_some_and(|smaller| smaller.contains(fact)));
            } else {
                core.insert(0, dropped);
                tried += 1;
            }
        }
        context.engine.backtrack(0);
        core.sort_unstable();
        core.dedup();
        Ok(core)
    }

    fn relax<M: Mode>(&mut self, core: &[Fact], context: &mut SearchContext<M>) -> Result<(), Halt> {
        let broken: Vec<Fact> = core.iter().map(|&fact| !fact).collect();
        context.add_clause(&broken)?;
        if core.len() > 1 {
            let members: Vec<usize> =
                (0..self.wishes.len()).filter(|&index| core.binary_search(&self.wishes[index].fact).is_ok()).collect();
            let weight =
                members.iter().map(|&index| self.wishes[index].weight).min().expect("a core is made of wishes");
            self.least += weight;
            let last = members[members.len() - 1];
            for index in members {
                self.wishes[index].weight -= weight;
                self.continue_from(index, context)?;
            }
            // The wishes before this core have just held together, so the next search starts after it.
            self.wishes.rotate_left(last);
            self.deferred.push((broken, weight));
        }
        Ok(())
    }

    /// Accounts for the wishes that the root has settled, and passes on what the bound implies.
    fn settle<M: Mode>(&mut self, objective: &Objective, context: &mut SearchContext<M>) -> Result<(), Halt> {
        if std::mem::take(&mut self.is_stalled) || self.wishes.iter().all(|wish| wish.weight < self.stratum) {
            self.build_deferred(context)?;
        }
        let mut index = 0;
        while let Some(wish) = self.wishes.get_mut(index) {
            if context.engine.holds(!wish.fact) {
                if let Sequel::Step { weight } = wish.sequel {
                    // The steps that the root has passed meanwhile are all broken, and are skipped in one go.
                    let bounds = context.engine.bounds(wish.fact.var);
                    let last_broken = wish.fact.value.clamp(bounds.min - 1, bounds.max + 1);
                    self.least += weight * i128::from(last_broken.abs_diff(wish.fact.value));
                    wish.fact.value = last_broken;
                }
                self.least += std::mem::take(&mut wish.weight);
                self.continue_from(index, context)?;
            }
            index += 1;
        }
        let most = i128::from(context.engine.max(objective.var));
        if self.least > most {
            return Err(Halt::Conflict);
        }
        context.narrow_root(objective.var.at_least(self.least as i64))?;
        for wish in self.wishes.iter().filter(|wish| self.least + wish.weight > most) {
            context.narrow_root(wish.fact)?;
        }
        self.wishes.retain(|wish| wish.weight > 0 && !context.engine.holds(wish.fact));
        let heaviest = self.wishes.iter().map(|wish| wish.weight).chain(self.deferred.iter().map(|core| core.1)).max();
        self.stratum = self.stratum.min(heaviest.unwrap_or(0));
        Ok(())
    }

    fn continue_from<M: Mode>(&mut self, index: usize, context: &mut SearchContext<M>) -> Result<(), Halt> {
        let (fact, sequel) = (self.wishes[index].fact, std::mem::replace(&mut self.wishes[index].sequel, Sequel::None));
        match sequel {
            Sequel::None => {}
            Sequel::Step { weight } => {
                self.wishes.push(Wish { fact: Fact { value: (!fact).value, ..fact }, weight, sequel })
            }
            Sequel::Count { counter, weight } => self.raise_counter(counter, weight, context)?,
        }
        Ok(())
    }

    fn build_deferred<M: Mode>(&mut self, context: &mut SearchContext<M>) -> Result<(), Halt> {
        for (inputs, weight) in std::mem::take(&mut self.deferred) {
            self.counters.push(Counter { column: vec![Fact::TRUE; inputs.len()], inputs, height: 0 });
            if self.add_column(self.counters.len() - 1, context)? {
                self.raise_counter(self.counters.len() - 1, weight, context)?;
            }
        }
        Ok(())
    }

    fn raise_counter<M: Mode>(
        &mut self,
        counter: usize,
        weight: i128,
        context: &mut SearchContext<M>,
    ) -> Result<(), Halt> {
        if self.add_column(counter, context)? {
            let fact = !*self.counters[counter].column.last().expect("a core is not empty");
            self.wishes.push(Wish { fact, weight, sequel: Sequel::Count { counter, weight } });
        }
        Ok(())
    }

    /// Makes a counter one higher, and says whether it could.
    fn add_column<M: Mode>(&mut self, counter: usize, context: &mut SearchContext<M>) -> Result<bool, Halt> {
        let Counter { inputs, column, height } = &mut self.counters[counter];
        if *height == inputs.len() || self.spare_flags.len() < inputs.len() - *height {
            return Ok(false);
        }
        let mut next = vec![Fact::FALSE; inputs.len()];
        for (index, flag) in (*height..inputs.len()).zip(&mut self.spare_flags) {
            next[index] = Var(flag).at_least(1);
            let (one_fewer, as_many) =
                index.checked_sub(1).map_or((Fact::TRUE, Fact::FALSE), |before| (column[before], next[before]));
            context.add_clause(&[!as_many, next[index]])?;
            context.add_clause(&[!one_fewer, !inputs[index], next[index]])?;
        }
        (*column, *height) = (next, *height + 1);
        Ok(true)
    }
}
