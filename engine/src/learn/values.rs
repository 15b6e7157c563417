//! Sets of values of one variable: a word of bits for a small variable, and sorted runs for any other.

use impasse_formats::model::Run;

use crate::state::{Bounds, Cmp, Domains, Fact, Mode, Payload, PropagationResult, State, Var, bits};

/// The longest run that is cut out of the middle of an interval variable, which keeps each hole on its own.
const MOST_HOLES: u64 = 16;

#[derive(Clone, Copy, Debug)]
pub enum Values<'a> {
    Bits(u64),
    Runs(&'a [Run]),
}

impl Values<'_> {
    /// A value that `var` still has outside the set.
    #[inline(always)]
    pub fn escape(self, var: Var, domains: &Domains) -> Option<i64> {
        match self {
            Values::Bits(set) => {
                (domains.word(var) & !set).checked_ilog2().map(|bit| domains.base(var) + i64::from(bit))
            }
            Values::Runs(runs) => least_outside(runs, var, domains),
        }
    }

    /// Whether `var` has no value left in the set.
    #[inline(always)]
    pub fn is_gone(self, var: Var, domains: &Domains) -> bool {
        match self {
            Values::Bits(set) => domains.word(var) & set == 0,
            Values::Runs(runs) => has_none_within(runs, var, domains),
        }
    }

    /// Appends facts of which one holds exactly if `var` lies outside the set. `None` if that would take a conjunction.
    pub fn push_escapes(self, var: Var, domains: &Domains, clause: &mut Vec<Fact>) -> Option<()> {
        let Bounds { min, max } = match self {
            Values::Runs(&[Run { min, max }]) => Bounds { min, max },
            Values::Runs(_) => return None,
            Values::Bits(set) => {
                let (base, members) = (domains.base(var), domains.word(var) & set);
                let hull = Bounds::of_word(base, Some(members).filter(|&members| members != 0)?);
                let escapes = domains.word(var) & !set;
                if escapes & bits::between(hull.min - base, hull.max - base) != 0 {
                    clause.extend(bits::ones(escapes).map(|bit| var.is(base + bit as i64)));
                    return Some(());
                }
                hull
            }
        };
        if min == max {
            clause.push(var.is_not(min));
        } else {
            clause.extend((min > domains.min(var)).then(|| var.at_most(min - 1)));
            clause.extend((max < domains.max(var)).then(|| var.at_least(max + 1)));
        }
        Some(())
    }

    /// Removes the set from `var`, but for long runs strictly inside an interval variable.
    pub fn remove<M: Mode>(self, var: Var, payload: Payload, state: &mut State<M>) -> PropagationResult {
        let runs = match self {
            Values::Bits(set) => return state.keep_word(var, !set, payload),
            Values::Runs(runs) => runs,
        };
        for run in runs {
            let Bounds { min, max } = state.bounds(var);
            let (low, high) = (run.min.max(min), run.max.min(max));
            if low > high {
                continue;
            } else if low == min {
                state.raise(var, high + 1, payload)?;
            } else if high == max {
                state.lower(var, low - 1, payload)?;
            } else if !state.words(var).is_empty() || high.abs_diff(low) < MOST_HOLES {
                for first in (low..=high).step_by(64) {
                    state.remove_window(var, first, bits::between(0, high - first), payload)?;
                }
            }
        }
        Ok(())
    }
}

fn has_none_within(runs: &[Run], var: Var, domains: &Domains) -> bool {
    runs.iter().all(|run| domains.first_from(var, run.min).is_none_or(|value| value > run.max))
}

fn least_outside(runs: &[Run], var: Var, domains: &Domains) -> Option<i64> {
    let mut value = domains.min(var);
    for run in runs {
        if value < run.min {
            break;
        } else if value <= run.max {
            value = domains.first_from(var, run.max.saturating_add(1))?;
        }
    }
    Some(value)
}

#[inline]
pub fn is_small(var: Var, domains: &Domains) -> bool {
    domains.words(var).len() == 1
}

/// The bits of a small variable that satisfy `fact`.
#[inline]
pub fn bits_of(fact: Fact, domains: &Domains) -> u64 {
    let bit = fact.value.saturating_sub(domains.base(fact.var));
    match fact.cmp {
        Cmp::Eq => bits::between(bit, bit),
        Cmp::Ne => !bits::between(bit, bit),
        Cmp::Ge => bits::between(bit, 63),
        Cmp::Le => bits::between(0, bit),
    }
}

/// Replaces `runs` by the values that satisfy one of `facts`.
pub fn runs_of_facts(facts: impl IntoIterator<Item = Fact>, runs: &mut Vec<Run>) {
    runs.clear();
    for Fact { cmp, value, .. } in facts {
        match cmp {
            Cmp::Eq => runs.push(Run { min: value, max: value }),
            Cmp::Ne => runs.extend([Run { min: i64::MIN, max: value - 1 }, Run { min: value + 1, max: i64::MAX }]),
            Cmp::Ge => runs.push(Run { min: value, max: i64::MAX }),
            Cmp::Le => runs.push(Run { min: i64::MIN, max: value }),
        }
    }
    Run::normalise(runs);
}

/// Replaces `runs` by the values of `var`.
pub fn runs_of_domain(var: Var, domains: &Domains, runs: &mut Vec<Run>) {
    let Bounds { min, max } = domains.bounds(var);
    runs.clear();
    if domains.words(var).is_empty() {
        // Each run first learns where it starts, and then, once they are in order, where it ends.
        let after_holes = domains.holes(var).filter(|hole| (min..max).contains(hole)).map(|hole| hole + 1);
        runs.extend(after_holes.chain([min]).map(|min| Run { min, max }));
        runs.sort_unstable();
        (1..runs.len()).for_each(|next| runs[next - 1].max = runs[next].min - 2);
    } else {
        for first in (min..=max).step_by(64) {
            let word = domains.window(var, first);
            let ends = bits::ones(word & !(word << 1)).zip(bits::ones(word & !(word >> 1)));
            runs.extend(ends.map(|(low, high)| Run { min: first + low as i64, max: first + high as i64 }));
        }
    }
    Run::normalise(runs);
}
