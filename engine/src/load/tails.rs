//! How long it is sure to take from a time to the makespan: the longest path along the rows that always hold.

use std::collections::VecDeque;

use impasse_formats::model::Op;

use crate::presolve::consequences::Consequences;
use crate::presolve::model::{Constraint, Global, WorkingModel};
use crate::propagate::linear::Scaled;
use crate::state::{Fact, Var};

/// A longer row is no precedence.
const MAX_TERMS: usize = 8;

/// Any path gives a valid tail, so the search for longer ones stops after this many looks at each arc.
const MAX_ROUNDS: usize = 32;

/// `earlier + Σ lags + delay ≤ later`.
struct Arc {
    earlier: Var,
    lags: Vec<Scaled>,
    delay: i128,
    later: Var,
}

pub(super) struct Tails {
    /// By their earlier variable.
    arcs: Vec<Arc>,
    distances: Vec<Option<i128>>,
}

impl Tails {
    pub fn to(makespan: Var, model: &WorkingModel) -> Self {
        let mut arcs = Vec::new();
        model.live().for_each(|(_, constraint)| add_arcs(constraint, &mut arcs));
        arcs.sort_by_key(|arc| arc.earlier);
        let length = |arc: &Arc| arc.delay + model.variables.range(&arc.lags).0;
        let mut incoming: Vec<(Var, Var, i128)> =
            arcs.iter().map(|arc| (arc.later, arc.earlier, length(arc))).collect();
        incoming.sort_unstable();
        let (mut distances, mut is_queued) = (vec![None; model.var_count()], vec![false; model.var_count()]);
        let (mut queue, mut effort) = (VecDeque::from([makespan]), MAX_ROUNDS * arcs.len());
        distances[makespan.index()] = Some(0);
        while let Some(later) = queue.pop_front().filter(|_| effort > 0) {
            is_queued[later.index()] = false;
            let first = incoming.partition_point(|arc| arc.0 < later);
            for &(_, earlier, length) in incoming[first..].iter().take_while(|arc| arc.0 == later) {
                effort = effort.saturating_sub(1);
                let distance = distances[later.index()].map(|distance| distance + length);
                if distance > distances[earlier.index()] {
                    distances[earlier.index()] = distance;
                    queue.extend((!std::mem::replace(&mut is_queued[earlier.index()], true)).then_some(earlier));
                }
            }
        }
        Self { arcs, distances }
    }

    /// An amount by which the makespan is sure to exceed `time`.
    pub fn of(&self, time: Var) -> Option<i128> {
        self.distances[time.index()]
    }

    /// The same where `presence` holds, which may settle the lags that follow `time`.
    pub fn of_mode(
        &self,
        time: Var,
        presence: Fact,
        consequences: &mut Consequences,
        model: &mut WorkingModel,
    ) -> Option<i128> {
        let first = self.arcs.partition_point(|arc| arc.earlier < time);
        let arcs = self.arcs[first..].iter().take_while(|arc| arc.earlier == time).filter(|arc| !arc.lags.is_empty());
        arcs.clone()
            .next()
            .and_then(|_| {
                consequences.given(&[presence], model, |consequences, model| {
                    let mut least = |&lag: &Scaled| match consequences.value_of(lag.var, model) {
                        Some(value) => i128::from(lag.coefficient) * i128::from(value),
                        None => model.variables.ends(lag).0,
                    };
                    arcs.filter_map(|arc| {
                        Some(self.of(arc.later)? + arc.delay + arc.lags.iter().map(&mut least).sum::<i128>())
                    })
                    .max()
                })?
            })
            .max(self.of(time))
    }
}

fn add_arcs(constraint: &Constraint, arcs: &mut Vec<Arc>) {
    if let Some(&Global::Extremum { op: Op::Max, ref vars, result: later }) = constraint.as_global() {
        arcs.extend(vars.iter().map(|&earlier| Arc { earlier, lags: Vec::new(), delay: 0, later }));
    }
    let Some(row) = constraint.as_row().filter(|row| row.guard == Fact::TRUE && row.terms.len() <= MAX_TERMS) else {
        return;
    };
    for (sign, bound) in [-1, 1].into_iter().zip(row.sides()).filter_map(|(sign, side)| Some((sign, side?))) {
        let terms = row.terms.iter().map(|term| Scaled { coefficient: sign * term.coefficient, ..*term });
        let with = |coefficient| terms.clone().filter(move |term| term.coefficient == coefficient).map(|term| term.var);
        for (earlier, later) in with(1).flat_map(|earlier| with(-1).map(move |later| (earlier, later))) {
            let lags = terms.clone().filter(|term| term.var != earlier && term.var != later).collect();
            arcs.push(Arc { earlier, lags, delay: -i128::from(sign) * bound, later });
        }
    }
}
