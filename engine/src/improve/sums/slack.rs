//! Dropping the variables that only take up the slack of one sum, such as a total that the cost has been unfolded from.

use super::function::Function;
use super::model::{Reading, Sum, SumModel, Term};

/// Sums that are nested deeper keep their totals.
const MAX_DEPTH: usize = 4;

pub fn absorb_slack(model: &mut SumModel) {
    let mut sums = std::mem::take(&mut model.sums);
    for _ in 0..MAX_DEPTH {
        let mut mentions = vec![0_u32; model.var_count()];
        let terms = sums.iter().flat_map(|sum| &sum.terms).map(|term| term.var);
        let pinned = model.functions.iter().flat_map(Function::vars).chain(model.unmodelled.iter().copied());
        terms.chain(pinned).chain(model.cost.iter().map(|term| term.var)).for_each(|var| mentions[var.index()] += 1);
        let is_slack = |term: &Term| {
            (term.reading, term.coefficient.abs(), mentions[term.var.index()]) == (Reading::Value, 1, 1)
                && model.domains[term.var.index()].len() == 1
        };
        let mut has_changed = false;
        sums.retain_mut(|sum| {
            let Some(position) = sum.terms.iter().position(is_slack) else { return true };
            let (least, most) = model.range(&[sum.terms.remove(position)]);
            let (low, high) = model.range(&sum.terms);
            sum.min = if sum.min - most > low { sum.min - most } else { Sum::NO_MIN };
            sum.max = if sum.max - least < high { sum.max - least } else { Sum::NO_MAX };
            has_changed = true;
            (sum.min, sum.max) != (Sum::NO_MIN, Sum::NO_MAX) && !sum.terms.is_empty()
        });
        if !has_changed {
            break;
        }
    }
    model.sums = sums;
}
