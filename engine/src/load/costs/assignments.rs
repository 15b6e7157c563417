//! Variables that all differ, and whose values settle terms of the objective.
//!
//! A term may be on the variable itself, on the result of a table that it alone indexes, or on a variable that a
//! binary clause ties to it. The price of a value is the least that those terms come to beside it.

use impasse_formats::model::{Domain, Run};
use rustc_hash::FxHashMap;

use super::budget::{Bound, Budget, Claim};
use crate::load::Loader;
use crate::load::lists::unshifted;
use crate::presolve::model::{Coded, Coding, Constraint, Global, Linear, Origin, Rows, STAR};
use crate::propagate::costs::Assignment;
use crate::state::{Bounds, Cmp, Fact, Var, View};

/// The most values that effects may name in all. Leaving the others out only weakens the bound.
const MAX_EFFECT_VALUES: usize = 1 << 19;

/// For each value of a variable that says something of the `priced` one, the bounds that it leaves to that.
struct Effect {
    priced: Var,
    bounds: FxHashMap<i64, Bounds>,
}

impl Loader<'_> {
    pub(super) fn claim_assignments(&mut self, budget: &mut Budget) -> Vec<Claim> {
        let (mut groups, mut claims) = (Vec::new(), Vec::new());
        for (index, constraint) in self.model.live() {
            let mut add = |terms: Vec<View>| {
                // Fixed variables have taken their values away already.
                let open: Vec<View> =
                    terms.into_iter().filter(|term| self.model.fixed_value(term.var).is_none()).collect();
                let runs = self.model.variables.union(open.iter().copied());
                let most = self.network.tuning.most_assignment_values.min(2 * open.len() + 4) as u64;
                if open.len() > 2 && (open.len() as u64..=most).contains(&Domain(&runs).size()) {
                    groups.push((open, runs, self.model.provenance.of(index)));
                }
            };
            match constraint.as_global() {
                Some(Global::AllDifferent { terms, except }) if except.is_empty() => add(terms.clone()),
                Some(Global::Inverse { first, second, .. }) => {
                    add(unshifted(first));
                    if first.len() == second.len() {
                        add(unshifted(second));
                    }
                }
                _ => {}
            }
        }
        if !groups.is_empty() {
            let effects = self.effects(groups.iter().flat_map(|group| &group.0).map(|term| term.var), budget);
            for (terms, runs, origin) in groups {
                claims.extend(self.claim_assignment(&terms, &runs, &effects, budget, origin));
            }
        }
        claims
    }

    /// The effects of each of `vars` on the variables that `budget` prices.
    fn effects(&self, vars: impl Iterator<Item = Var>, budget: &Budget) -> FxHashMap<Var, Vec<Effect>> {
        let own = |var: Var| {
            let bounds = self.model.domain(var).values().map(|value| (value, Bounds { min: value, max: value }));
            (budget.price(var) != 0).then(|| Effect { priced: var, bounds: bounds.collect() })
        };
        let mut effects: FxHashMap<Var, Vec<Effect>> = vars.map(|var| (var, own(var).into_iter().collect())).collect();
        let ranked = self.model.live().filter_map(|(_, constraint)| match *constraint.as_global()? {
            Global::Ranked { rank, value, list } => {
                Some((Coded { code: rank.into(), coding: Coding::Ranks(list) }, value))
            }
            _ => None,
        });
        let ranked: FxHashMap<Coded, Var> = ranked.collect();
        let value_of = |coded: Coded| match coded.coding {
            Coding::Identity => Some(coded.code),
            Coding::Ranks(_) => ranked.get(&coded).copied().map(View::from),
        };
        let mut named_values = 0;
        for (_, constraint) in self.model.live() {
            if named_values > MAX_EFFECT_VALUES {
                break;
            }
            for (cause, other) in [(0, 1), (1, 0)] {
                let mut note = |var: Var, priced: Var, effect: &dyn Fn() -> Option<Effect>| {
                    if let Some(known) = effects.get_mut(&var).filter(|_| var != priced && budget.price(priced) != 0) {
                        known.extend(effect().inspect(|effect| named_values += effect.bounds.len()));
                    }
                };
                match constraint {
                    Constraint::Clause(facts) if facts.len() == 2 => {
                        note(facts[cause].var, facts[other].var, &|| {
                            self.effect_of_clause(facts[cause], facts[other], budget)
                        });
                    }
                    Constraint::Table { columns, rows, supports: true } if columns.len() == 2 => {
                        if let (Some(index), Some(result)) = (value_of(columns[cause]), value_of(columns[other])) {
                            note(index.var, result.var, &|| self.effect_of_table(*rows, (cause, index), result));
                        }
                    }
                    _ => {}
                }
            }
        }
        effects
    }

    fn effect_of_clause(&self, escape: Fact, implied: Fact, budget: &Budget) -> Option<Effect> {
        let Bounds { min, max } = self.model.bounds(implied.var);
        if implied.admits(if budget.price(implied.var) > 0 { min } else { max }) {
            return None;
        }
        let left = match implied.cmp {
            Cmp::Ge => Bounds { min: implied.value, max },
            Cmp::Le => Bounds { min, max: implied.value },
            Cmp::Eq => Bounds { min: implied.value, max: implied.value },
            Cmp::Ne => return None,
        };
        let values = self.model.domain(escape.var).values().filter(|&value| !escape.admits(value));
        Some(Effect { priced: implied.var, bounds: values.map(|value| (value, left)).collect() })
    }

    fn effect_of_table(&self, rows: Rows, (column, index): (usize, View), result: View) -> Option<Effect> {
        let (cells, mut bounds) = (self.model.cells(rows), FxHashMap::default());
        for (key, cell) in cells.column(column, 2).zip(cells.column(1 - column, 2)) {
            if key == STAR || cell == STAR {
                return None;
            }
            let value = cell.saturating_sub(result.offset);
            let known = bounds.entry(key.saturating_sub(index.offset)).or_insert(Bounds { min: value, max: value });
            *known = Bounds { min: known.min.min(value), max: known.max.max(value) };
        }
        Some(Effect { priced: result.var, bounds })
    }

    /// Claims what the `terms` settle, if most of them have prices that differ. They take the values of `runs`.
    fn claim_assignment(
        &mut self,
        terms: &[View],
        runs: &[Run],
        effects: &FxHashMap<Var, Vec<Effect>>,
        budget: &mut Budget,
        origin: Origin,
    ) -> Option<Claim> {
        // Each priced variable goes to the first term that can make it dearer, with what it adds beside each value.
        let mut owners: FxHashMap<Var, usize> = FxHashMap::default();
        let mut extras: Vec<FxHashMap<(Var, i64), i64>> = vec![FxHashMap::default(); terms.len()];
        for (row, term) in terms.iter().enumerate() {
            for Effect { priced, bounds } in &effects[&term.var] {
                let (price, Bounds { min, max }) = (budget.price(*priced), self.model.bounds(*priced));
                for (&value, left) in bounds.iter().filter(|(value, _)| self.model.domain(term.var).contains(**value)) {
                    let steps = if price > 0 { left.min.clamp(min, max) - min } else { max - left.max.clamp(min, max) };
                    if steps > 0 && price != 0 && *owners.entry(*priced).or_insert(row) == row {
                        let extra = extras[row].entry((*priced, value)).or_default();
                        *extra = (steps * price.abs()).max(*extra);
                    }
                }
            }
        }
        if 3 * extras.iter().filter(|extras| !extras.is_empty()).count() < 2 * terms.len() {
            return None;
        }
        let (mut sum, mut costs) = (Linear::default(), FxHashMap::default());
        for &priced in owners.keys() {
            let (price, Bounds { min, max }) = (budget.take(priced, &mut sum), self.model.bounds(priced));
            sum.add_constant((-price).into(), if price > 0 { min } else { max }.into());
        }
        for (row, extras) in extras.iter().enumerate() {
            extras.iter().for_each(|(&(_, value), extra)| *costs.entry((row, value)).or_insert(0) += extra);
        }
        let cost = |row: usize, value: i64| {
            let value = value - terms[row].offset;
            self.model.domain(terms[row].var).contains(value).then(|| costs.get(&(row, value)).copied().unwrap_or(0))
        };
        let assignment = Assignment::new(terms, Domain(runs).values().collect(), cost, &mut self.network.layout);
        Some(Claim { sum, bound: Bound::Assignment(assignment), origin })
    }
}
