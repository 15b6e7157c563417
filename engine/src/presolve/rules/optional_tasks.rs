//! Tasks that may be absent get a presence, whichever way the model says so, and then lose what only served to say it.
//!
//! - A length or a height that is either 0 or one amount becomes that amount and a presence.
//! - Boxes that are all one unit thick along an axis become a machine for each place on it.
//! - A resource on which no two tasks fit together becomes a machine.
//! - An optional task takes the length that its presence settles, and the start that its presence makes it copy. So the
//!   modes of a task all come to share the task's own start.

use impasse_formats::model::{Op, Run};
use rustc_hash::FxHashMap;

use super::Pass;
use super::conditional_copies::conditional_equality;
use crate::presolve::consequences::Consequences;
use crate::presolve::model::{Constraint, Demand, Global, Interval, Supported, WorkingModel};
use crate::state::{Bounds, Fact, Var, View};

/// An axis on which a box has more places than this is a space, and no choice of machines.
const MAX_MACHINES: u64 = 64;

/// The most optional tasks that one set of boxes may become.
const MAX_PLACEMENTS: u64 = 1 << 16;

/// A task may take a start of this magnitude, though its own is smaller, and still fit in time.
const MAX_NEW_TIME: i64 = 1 << 40;

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    if schedules(model).is_empty() {
        return Ok(0);
    }
    let (products, mut changes) = (Products::of(model), 0);
    for index in schedules(model) {
        let Some(mut global) = model.constraints[index].as_ref().and_then(Constraint::as_global).cloned() else {
            continue;
        };
        model.origin = model.provenance.of(index);
        let found = products.find_presences(model, &mut global)?;
        let machines = as_machines(model, &global);
        pass.spend(4 * intervals(&mut global).count());
        if found > 0 || machines.is_some() {
            changes += found.max(intervals(&mut global).count());
            model.revise(index, |model, _| {
                machines.unwrap_or_else(|| vec![global]).into_iter().for_each(|global| model.global(global));
                Ok(())
            })?;
        }
    }
    changes += adopt_consequences(model, pass)?;
    model.forget_definitions();
    Ok(changes)
}

/// The places of the machines, resources and sets of boxes.
fn schedules(model: &WorkingModel) -> Vec<usize> {
    let is_schedule = |global: &Global| matches!(global, Global::NoOverlap { .. } | Global::Cumulative { .. });
    model.live().filter(|(_, constraint)| constraint.as_global().is_some_and(is_schedule)).map(|live| live.0).collect()
}

fn intervals(global: &mut Global) -> impl Iterator<Item = &mut Interval> {
    let (sides, demands): (&mut [Interval], &mut [Demand]) = match global {
        Global::NoOverlap { sides, .. } => (sides, &mut []),
        Global::Cumulative { demands, .. } => (&mut [], demands),
        _ => (&mut [], &mut []),
    };
    sides.iter_mut().chain(demands.iter_mut().map(|demand| &mut demand.interval))
}

/// Gives `interval` another start and length, and the end that goes with them.
fn reshape(model: &mut WorkingModel, interval: &mut Interval, start: Var, length: Var) -> Supported {
    *interval = Interval { start, length, end: None, ..*interval };
    if model.fixed_value(length).is_none() {
        interval.end = Some(model.var_of(interval.end())?);
    }
    Ok(())
}

/// The variables that equal an amount where a fact holds, and 0 elsewhere. An amount is a variable or a constant.
struct Products(FxHashMap<Var, (Fact, View)>);

impl Products {
    fn of(model: &WorkingModel) -> Self {
        let is_flag = |var: Var| model.bounds(var) == Bounds { min: 0, max: 1 };
        let product = |constraint: &Constraint| match constraint.as_global() {
            Some(&Global::Function { op: Op::Mul, ref operands, result }) => {
                let flag = operands.iter().position(|&var| is_flag(var))?;
                Some((result, (operands[flag].at_least(1), operands[1 - flag].into())))
            }
            Some(&Global::Element { ref list, index, result }) if list.len() == 2 => {
                let zero = list.iter().position(|&var| model.fixed_value(var) == Some(0))?;
                Some((result, (index.is(1 - zero as i64), list[1 - zero].into())))
            }
            _ => {
                let row = constraint.as_row().filter(|row| row.is_equation() && row.terms.len() == 2)?;
                let flag = row.terms.iter().position(|term| is_flag(term.var))?;
                let (flag, result) =
                    (row.terms[flag], Some(row.terms[1 - flag]).filter(|it| it.coefficient.abs() == 1)?);
                let values = [row.max, row.max - flag.coefficient].map(|rest| rest * result.coefficient);
                let zero = values.iter().position(|&value| value == 0)?;
                Some((result.var, (flag.var.is(1 - zero as i64), View::shifted(Var::ZERO, values[1 - zero]))))
            }
        };
        let is_plain = |&(result, (_, amount)): &(Var, (Fact, View))| {
            let Bounds { min, max } = amount.within(model.bounds(amount.var));
            result != amount.var && min >= 0 && max <= model.bounds(result).max
        };
        Self(model.live().filter_map(|(_, constraint)| product(constraint)).filter(is_plain).collect())
    }

    /// An open fact, and the amount that `var` is where it holds, if `var` is 0 elsewhere.
    fn factors(&self, model: &mut WorkingModel, var: Var) -> Supported<Option<(Fact, Var)>> {
        let factors = match *model.domain(var).0 {
            [Run { min: 0, max: amount @ 1 }] => Some((var.at_least(1), View::shifted(Var::ZERO, amount))),
            [Run { min: 0, max: 0 }, Run { min, max }] if min == max => {
                Some((var.at_least(1), View::shifted(Var::ZERO, max)))
            }
            _ => self.0.get(&var).map(|&(fact, amount)| (model.simplify(fact), amount)),
        };
        let Some((fact, amount)) = factors.filter(|(fact, _)| fact.var != Var::ZERO) else { return Ok(None) };
        Ok(Some((fact, model.var_of(amount.into())?)))
    }

    /// Gives the number of tasks that have become optional.
    fn find_presences(&self, model: &mut WorkingModel, global: &mut Global) -> Supported<usize> {
        let mut found = 0;
        match global {
            Global::NoOverlap { sides, dimensions: 1, zero_ignored: true, .. }
                if model.variables.fit_in_time(sides) => {}
            // A task without a height still asks for a limit that is not negative.
            Global::Cumulative { demands, limit } if model.bounds(*limit).min >= 0 => {
                for demand in demands.iter_mut().filter(|demand| !demand.interval.is_optional()) {
                    if let Some((presence, height)) = self.factors(model, demand.height)? {
                        (demand.interval.presence, demand.height, found) = (presence, height, found + 1);
                    }
                }
            }
            Global::Cumulative { .. } => {}
            _ => return Ok(0),
        }
        for interval in intervals(global).filter(|interval| !interval.is_optional()) {
            if let Some((presence, length)) = self.factors(model, interval.length)? {
                (interval.presence, found) = (presence, found + 1);
                reshape(model, interval, interval.start, length)?;
            }
        }
        Ok(found)
    }
}

/// The machines that say what a resource or a set of boxes says, if there are such.
fn as_machines(model: &WorkingModel, global: &Global) -> Option<Vec<Global>> {
    match *global {
        Global::Cumulative { ref demands, limit } => {
            let (limit, height) = (model.bounds(limit), |demand: &Demand| model.bounds(demand.height));
            let users = demands.iter().filter(|demand| height(demand).max > 0);
            let is_exclusive = |demand: &Demand| {
                let fits_alone = height(demand).max <= limit.min;
                fits_alone && 2 * height(demand).min > limit.max && model.bounds(demand.interval.length).min >= 0
            };
            (limit.min >= 0 && users.clone().all(is_exclusive))
                .then(|| vec![Global::machine(users.map(|demand| demand.interval).collect())])
        }
        Global::NoOverlap { ref sides, dimensions: 2, zero_ignored, .. } => {
            let is_machine_axis = |&axis: &usize| {
                let places = sides.chunks(2).map(|sides| model.domain(sides[axis].start).size());
                places.clone().all(|count| count <= MAX_MACHINES)
                    && places.sum::<u64>() <= MAX_PLACEMENTS
                    && sides.chunks(2).all(|sides| {
                        model.fixed_value(sides[axis].length) == Some(1)
                            && model.bounds(sides[1 - axis].length).min >= i64::from(!zero_ignored)
                    })
            };
            // Unit squares are all different points, and no machines.
            let [axis] = (0..2).filter(is_machine_axis).collect::<Vec<_>>()[..] else { return None };
            let mut placements = Vec::new();
            for (place, task) in sides.chunks(2).map(|sides| (sides[axis].start, sides[1 - axis])) {
                let on = |value| (value, Interval { presence: model.simplify(place.is(value)), ..task });
                placements.extend(model.domain(place).values().map(on));
            }
            placements.sort_by_key(|placement| placement.0);
            let machines = placements.chunk_by(|a, b| a.0 == b.0);
            Some(machines.map(|tasks| Global::machine(tasks.iter().map(|task| task.1).collect())).collect())
        }
        _ => None,
    }
}

/// What an optional task is like while it is present.
struct WhilePresent {
    start: Option<View>,
    length: Option<i64>,
}

/// Gives optional tasks the starts and the lengths that they have while they are present.
fn adopt_consequences(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let (mut consequences, mut revisions) = (None, Vec::new());
    let allowance = pass.allowance(u64::from(u8::MAX));
    for index in schedules(model) {
        let mut global = model.constraints[index].as_ref().and_then(Constraint::as_global).expect("it is live").clone();
        let mut findings = Vec::new();
        for (place, &mut task) in intervals(&mut global).enumerate().filter(|(_, task)| task.is_optional()) {
            let consequences = consequences.get_or_insert_with(|| Consequences::new(model, allowance));
            if consequences.ticks() <= allowance {
                findings.extend(while_present(consequences, model, task).map(|finding| (place, finding)));
            }
        }
        revisions.extend((!findings.is_empty()).then_some((index, global, findings)));
    }
    pass.ticks += consequences.map_or(0, |consequences| consequences.ticks());
    let mut changes = 0;
    for (index, mut global, findings) in revisions {
        changes += findings.len();
        model.revise(index, |model, _| {
            let mut tasks: Vec<&mut Interval> = intervals(&mut global).collect();
            for (place, WhilePresent { start, length }) in findings {
                let length = length.map_or(Ok(tasks[place].length), |length| model.constant(length))?;
                let start = start.map_or(Ok(tasks[place].start), |start| model.var_of(start.into()))?;
                reshape(model, tasks[place], start, length)?;
            }
            model.global(global);
            Ok(())
        })?;
    }
    Ok(changes)
}

/// `None` if that is nothing new.
fn while_present(consequences: &mut Consequences, model: &mut WorkingModel, task: Interval) -> Option<WhilePresent> {
    // Of two starts that are equal under a condition, the task's own is the one that more rows speak of.
    let weight = |var: Var| {
        let is_row = |constraint: &&Constraint| matches!(constraint, Constraint::Linear(_) | Constraint::Equal { .. });
        consequences.constraints_on(var, model).filter(is_row).count()
    };
    let equalities = consequences.constraints_on(task.start, model);
    let equalities = equalities.filter_map(|constraint| conditional_equality(model, constraint, task.start));
    let own_weight = weight(task.start);
    let is_original = |&(_, other): &(Fact, View)| {
        let magnitude = model.variables.magnitude(other.var).saturating_add(other.offset.abs());
        weight(other.var) > own_weight && magnitude <= model.variables.magnitude(task.start).max(MAX_NEW_TIME)
    };
    let originals: Vec<(Fact, View)> = equalities.filter(is_original).collect();
    let is_resizable = model.fixed_value(task.length).is_none();
    if (originals.is_empty() && !is_resizable) || !model.variables.are_modest([task.start, task.length]) {
        return None;
    }
    let finding = consequences.given(&[task.presence], model, |consequences, model| WhilePresent {
        start: originals.iter().find(|(guard, _)| model.simplify(*guard) == Fact::TRUE).map(|original| original.1),
        length: consequences.value_of(task.length, model).filter(|_| is_resizable),
    })?;
    (finding.start.is_some() || finding.length.is_some()).then_some(finding)
}
