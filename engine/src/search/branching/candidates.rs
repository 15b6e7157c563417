//! Finding the best unfixed variable of a set.
//!
//! A scan costs the size of the set. On a large one, dom/wdeg scans only as often as propagation pays for it, and in
//! between chooses among the best of the last scan and the variables that the last decision touched.

use crate::VarOrder;
use crate::load::Problem;
use crate::state::{Cell, Domains, Mode, SparseSet, State, Var};

/// Variables to choose among, from which the fixed ones drop out.
pub struct Candidates {
    pub(super) open: SparseSet<Var>,
    is_member: Vec<bool>,
    shortlist: Vec<u64>,
    next_scan: u64,
    /// Up to this many unfixed variables, every choice is a scan.
    few: usize,
}

/// The score fills the high half of a key and the variable the low half, so ties go to the first variable.
#[inline(always)]
fn key(var: Var, order: VarOrder, weights: &[f32], domains: &Domains) -> u64 {
    let size = domains.size(var);
    let score = match order {
        VarOrder::DomWdeg | VarOrder::MinConflict => (weights[var.index()] / size as f32).to_bits(),
        VarOrder::Dom => !size,
        VarOrder::Input => 0,
    };
    if size > 1 { u64::from(score) << 32 | u64::from(!var.0) } else { 0 }
}

fn var_of(key: u64) -> Var {
    Var(!(key as u32))
}

impl Candidates {
    pub fn new(vars: &[Var], size: Cell, problem: &Problem) -> Self {
        let mut is_member = vec![false; problem.network.layout.var_count()];
        vars.iter().for_each(|var| is_member[var.index()] = true);
        Self {
            open: SparseSet::new(vars, size),
            is_member,
            shortlist: Vec::new(),
            next_scan: 0,
            few: problem.tuning().scanned_vars,
        }
    }

    #[inline]
    pub fn best<M: Mode>(&mut self, order: VarOrder, weights: &[f32], state: &mut State<M>) -> Option<Var> {
        let count = self.open.members(state).len();
        if count > self.few && order == VarOrder::DomWdeg {
            return self.best_of_many(weights, state);
        }
        state.ticks += count as u64 / 8;
        let mut best = 0;
        self.open.retain(state, |domains, var| {
            let key = key(var, order, weights, domains);
            best = best.max(key);
            key != 0
        });
        (best != 0).then(|| var_of(best))
    }

    fn best_of_many<M: Mode>(&mut self, weights: &[f32], state: &mut State<M>) -> Option<Var> {
        let key = |var, domains: &Domains| key(var, VarOrder::DomWdeg, weights, domains);
        if state.ticks < self.next_scan && state.level() > 0 {
            state.ticks += self.shortlist.len() as u64 / 8;
            let touched =
                state.changed_above(state.level() - 1).filter(|var| self.is_member.get(var.index()) == Some(&true));
            let listed = self.shortlist.iter().map(|&old| key(var_of(old), state)).fold(0, u64::max);
            if listed != 0 {
                return Some(var_of(touched.map(|var| key(var, state)).fold(listed, u64::max)));
            }
        }
        self.shortlist.clear();
        self.open.retain(state, |domains, var| !domains.is_fixed(var));
        self.shortlist.extend(self.open.members(state).iter().map(|&var| key(var, state)));
        let count = self.shortlist.len();
        if count > 4 {
            self.shortlist.select_nth_unstable_by(2 * count.isqrt(), |a, b| b.cmp(a));
            self.shortlist.truncate(2 * count.isqrt());
        }
        state.ticks += count as u64 / 3;
        self.next_scan = state.ticks + 3 * count as u64;
        self.shortlist.iter().max().copied().map(var_of)
    }
}
