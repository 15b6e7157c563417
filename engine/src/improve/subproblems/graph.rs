//! The constraint graph of the presolved model, and growing a neighbourhood along it.

use crate::load::{Objective, Presolved};
use crate::presolve::occurrences::Occurrences;
use crate::state::Var;

/// The constraints of a variable that are followed.
const FOLLOWED: usize = 4;
/// The variables of a constraint that compete to be its bridge, and the bridges that it has.
const BRIDGE_CANDIDATES: usize = 24;
const BRIDGES: usize = 2;

pub struct Graph {
    pub constraints_of: Occurrences,
    scopes: Occurrences,
    /// The coefficient of each variable in the cost.
    prices: Vec<i64>,
}

impl Graph {
    pub fn new(presolved: &Presolved, objective: &Objective) -> Self {
        let (count, constraints) = (presolved.variables.count(), &presolved.constraints);
        let each_occurrence = |visit: &mut dyn FnMut(usize, usize)| {
            (0..).zip(constraints).for_each(|(index, own)| own.for_each_var(|var, _| visit(var.index(), index)));
        };
        let mut prices = vec![0; count];
        objective.terms.iter().for_each(|term| prices[term.var.index()] = term.coefficient);
        Self {
            constraints_of: Occurrences::new(count, each_occurrence),
            scopes: Occurrences::new(constraints.len(), |add| each_occurrence(&mut |var, index| add(index, var))),
            prices,
        }
    }

    /// Releases `count` of the variables of `pool` that are kept, a constraint at a time. Variables that are not kept
    /// serve as *bridges* between constraints, the cheap ones first: they are what the released ones may become.
    pub fn release(&self, pool: &[Var], mut count: usize, is_kept: &mut [bool], rng: &mut fastrand::Rng) -> u64 {
        let mut seeds = pool.to_vec();
        rng.shuffle(&mut seeds);
        let (mut is_reached, mut frontier) = (vec![false; is_kept.len()], std::collections::VecDeque::new());
        let (mut is_followed, mut ticks) = (rustc_hash::FxHashSet::default(), 0);
        while count > 0 {
            let Some(var) = frontier.pop_front().or_else(|| seeds.pop().map(Var::index)) else { break };
            if std::mem::replace(&mut is_reached[var], true) {
                continue;
            }
            count -= usize::from(std::mem::take(&mut is_kept[var]));
            let constraints = self.constraints_of.of(var);
            let start = rng.usize(..constraints.len().max(1));
            for &index in constraints[start..].iter().chain(&constraints[..start]).take(FOLLOWED) {
                let scope = self.scopes.of(index as usize);
                // One that names most of the model, such as the sum of the cost, says nothing of what is close.
                if 2 * scope.len() > is_kept.len() || !is_followed.insert(index) {
                    continue;
                }
                let start = rng.usize(..scope.len());
                let vars = scope[start..].iter().chain(&scope[..start]).map(|&var| var as usize);
                frontier.extend(vars.filter(|&var| is_kept[var]));
                for _ in 0..BRIDGES {
                    let drawn =
                        (0..BRIDGE_CANDIDATES.min(scope.len())).map(|_| scope[rng.usize(..scope.len())] as usize);
                    let open = drawn.filter(|&var| !is_kept[var] && !is_reached[var] && var != Var::ZERO.index());
                    frontier.extend(open.min_by_key(|&var| self.prices[var]));
                }
                ticks += 10 + scope.len() as u64;
            }
        }
        ticks
    }
}
