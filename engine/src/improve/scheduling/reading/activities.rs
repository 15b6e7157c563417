//! The activities of a project with their windows and uses, and the resources and choices that those imply.

use rustc_hash::FxHashMap;

use super::modes::ModeTable;
use super::tasks::{Anchor, Supply, Task};
use crate::improve::scheduling::project::{Activity, Choice, MAX_TIME, Resource, Use};
use crate::load::Presolved;
use crate::state::Var;

/// An activity for each node, with the times that the domains of its variables allow.
pub fn windows(
    nodes: usize,
    anchors: &FxHashMap<Var, Anchor>,
    fixed: &[(usize, i64)],
    model: &Presolved,
) -> Vec<Activity> {
    let mut activities = vec![Activity { earliest: -MAX_TIME, latest: i64::MAX >> 3, ..Activity::default() }; nodes];
    for (&var, &Anchor { node, offset }) in anchors {
        let (activity, bounds) = (&mut activities[node], model.variables.bounds(var));
        activity.earliest = activity.earliest.max(bounds.min - offset);
        activity.latest = activity.latest.min(bounds.max - offset);
        let gaps =
            model.variables.domain(var).0.windows(2).map(|runs| [runs[0].max + 1 - offset, runs[1].min - 1 - offset]);
        activity.breaks.extend(gaps.filter(|&[_, last]| last <= MAX_TIME));
    }
    for activity in &mut activities {
        activity.breaks.sort_unstable();
        activity.breaks.dedup_by(|next, kept| {
            let touches = next[0] <= kept[1] + 1;
            kept[1] = if touches { kept[1].max(next[1]) } else { kept[1] };
            touches
        });
    }
    fixed.iter().for_each(|&(node, start)| (activities[node].earliest, activities[node].latest) = (start, start));
    activities
}

pub fn add_uses(activity: &mut Activity, offset: i64, task: &Task, table: &ModeTable, model: &Presolved) {
    let Task { interval, resource, kind, .. } = *task;
    for (mode, uses) in activity.uses.iter_mut().enumerate() {
        let settled = |var| table.value(var, activity.choice, mode);
        let value = |var| settled(var).unwrap_or_else(|| model.variables.bounds(var).min);
        let (length, height) = (value(interval.length), task.height.map_or(1, value));
        if length > 0
            && height > 0
            && settled(interval.presence.var).is_none_or(|value| interval.presence.admits(value))
        {
            uses.push(Use { resource, offset, length, height, kind });
        }
    }
}

/// The resources, where one on which no two tasks fit together has become a machine.
pub fn resources(supplies: Vec<Supply>, activities: &mut [Activity]) -> Vec<Resource> {
    let mut is_machine = vec![true; supplies.len()];
    for used in activities.iter().flat_map(|activity| &activity.uses).flatten() {
        is_machine[used.resource] &= used.height > supplies[used.resource].capacity / 2;
    }
    let capacity = |resource: usize| if is_machine[resource] { 1 } else { supplies[resource].capacity };
    for used in activities.iter_mut().flat_map(|activity| &mut activity.uses).flatten() {
        used.height = used.height.min(capacity(used.resource));
    }
    (0..)
        .zip(&supplies)
        .map(|(at, supply)| Resource { capacity: capacity(at), setups: supply.setups.clone() })
        .collect()
}

pub fn choices(table: &ModeTable, activities: &[Activity]) -> Vec<Choice> {
    let mut owners = vec![0; table.decisions.len()];
    activities.iter().for_each(|activity| owners[activity.choice] += 1);
    let choice = |(modes, owners): (&Vec<_>, usize)| Choice { modes: modes.len() as u16, is_private: owners == 1 };
    table.decisions.iter().zip(owners).map(choice).collect()
}
