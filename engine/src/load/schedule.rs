//! What the loader settles about a schedule as a whole: which machines get order literals, and which variables are times.

use crate::presolve::model::{Global, Interval, Origin, WorkingModel};
use crate::propagate::scheduling::Precedence;
use crate::tuning::Tuning;

/// Reasoning on sets of tasks knows nothing of setups, but does better alone where most tasks may be absent.
pub(super) fn gains_by_literals(tasks: &[Interval], has_setups: bool, tuning: &Tuning) -> bool {
    let optional = tasks.iter().filter(|task| task.is_optional()).count();
    has_setups || tasks.len() <= 2 || optional <= tuning.most_ordered_options.max(tasks.len() / 4)
}

/// The size up to which all the machines of `model` can have literals for their pairs.
pub(super) fn most_ordered_tasks(model: &WorkingModel, tuning: &Tuning) -> usize {
    let sizes = model.live().filter_map(|(_, constraint)| match constraint.as_global()? {
        Global::NoOverlap { sides, dimensions: 1, is_implied: false, setups, .. } => {
            gains_by_literals(sides, setups.is_some(), tuning).then_some(sides.len())
        }
        _ => None,
    });
    let mut sizes: Vec<usize> = sizes.collect();
    sizes.sort_unstable();
    let mut pairs = 0;
    let first_too_large = sizes.into_iter().find(|size| {
        pairs += size * size.saturating_sub(1) / 2;
        pairs > tuning.most_ordered_pairs
    });
    // A lone pair is no more than its literal.
    first_too_large.map_or(usize::MAX, |size| size - 1).min(tuning.most_ordered_tasks).max(2)
}

#[derive(Default)]
pub(super) struct PendingPrecedences {
    /// Whether each variable starts or ends a task. Empty while nothing is gathered.
    pub is_time: Vec<bool>,
    pub arcs: Vec<Precedence>,
    pub origins: Vec<Origin>,
}

impl PendingPrecedences {
    pub fn of(model: &WorkingModel) -> Self {
        let mut is_time = Vec::new();
        let mut note = |interval: &Interval| {
            is_time.resize(model.var_count(), false);
            [interval.start].into_iter().chain(interval.end).for_each(|var| is_time[var.index()] = true);
        };
        for (_, constraint) in model.live().take_while(|_| model.objective.is_some()) {
            match constraint.as_global() {
                Some(Global::NoOverlap { sides, .. }) => sides.iter().for_each(&mut note),
                Some(Global::Cumulative { demands, .. }) => demands.iter().for_each(|demand| note(&demand.interval)),
                _ => {}
            }
        }
        Self { is_time, ..Self::default() }
    }
}
