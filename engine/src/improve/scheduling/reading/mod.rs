//! Reading a [`Project`] from the presolved model, and translating between its schedules and the engine's values.

mod activities;
mod modes;
mod network;
mod relations;
mod tasks;

use std::sync::Arc;

use rustc_hash::FxHashSet;
pub use tasks::prominence;

use self::activities::{add_uses, choices, resources, windows};
use self::relations::Relations;
use self::tasks::{Anchor, Task};
use super::project::{Activity, MAX_ACTIVITIES, MAX_TIME, Project};
use super::schedule::Schedule;
use crate::load::Problem;
use crate::propagate::{Halt, Watchdog};
use crate::state::{Fact, Var, View};

/// The ticks of reading one task or constraint.
const READING_TICKS: u64 = 60;

/// A project, and what its activities and modes are to the engine.
pub struct Reading {
    pub project: Arc<Project>,
    /// The open starts of tasks, each at its activity.
    starts: Vec<(Var, Anchor)>,
    /// For each choice, the decisions that make each of its modes.
    decisions: Vec<Vec<Vec<Fact>>>,
}

impl Reading {
    /// Gives `None` if the problem has no tasks, numbers that are too large, or too many modes.
    pub fn new(problem: &Problem, watchdog: &Watchdog, ticks: &mut u64) -> Result<Option<Self>, Halt> {
        let Some(model) = problem.presolved.as_ref().filter(|_| prominence(problem) > 0.0) else { return Ok(None) };
        let (tasks, supplies) = tasks::tasks_of(model);
        let (mut anchors, mut nodes) = tasks::anchor_starts(model, &tasks);
        let mut fixed = Vec::new();
        let mut anchor_of = |task: &Task| match model.variables.fixed_value(task.interval.start) {
            None => anchors[&task.interval.start],
            Some(start) => {
                fixed.push((nodes, start));
                nodes += 1;
                Anchor { node: nodes - 1, offset: 0 }
            }
        };
        let placed: Vec<(Anchor, &Task)> = tasks.iter().map(|task| (anchor_of(task), task)).collect();
        let (choice_of, groups) = modes::group_by_choice(&placed, nodes, problem);
        let table = modes::enumerate(&groups, |var| anchors.contains_key(&var), problem, watchdog, ticks)?;
        *ticks += READING_TICKS * (tasks.len() + model.constraints.len()) as u64;
        let Some(table) = table else { return Ok(None) };

        let mut starts: Vec<(Var, Anchor)> = anchors.iter().map(|(&var, &anchor)| (var, anchor)).collect();
        starts.sort_unstable_by_key(|&(var, _)| var);
        let flags = model.variables.all().filter(|&var| model.variables.is_boolean(var));
        let mut parameters: FxHashSet<Var> = tasks.iter().map(|task| task.interval.length).chain(flags).collect();
        parameters.retain(|var| !anchors.contains_key(var));
        let mut relations =
            Relations { model, table: &table, parameters: &parameters, differences: Vec::new(), budgets: Vec::new() };
        model.constraints.iter().for_each(|constraint| relations.read(constraint));
        let Relations { differences, budgets, .. } = relations;
        if starts.iter().any(|(_, anchor)| anchor.offset.unsigned_abs() > MAX_TIME as u64) {
            return Ok(None);
        }
        let arcs = network::connect(differences, &mut anchors, &mut nodes);

        let mut project = Project { budgets, ..Project::default() };
        let mut activities = windows(nodes, &anchors, &fixed, model);
        for (activity, choice) in activities.iter_mut().zip(choice_of.into_iter().chain(std::iter::repeat(0))) {
            (activity.choice, activity.uses) = (choice, vec![Vec::new(); table.decisions[choice].len()]);
        }
        placed
            .iter()
            .for_each(|&(anchor, task)| add_uses(&mut activities[anchor.node], anchor.offset, task, &table, model));
        for term in problem.objective.iter().flat_map(|objective| &objective.terms) {
            match anchors.get(&term.var) {
                Some(anchor) if term.coefficient > 0 => {
                    activities[anchor.node].weight = activities[anchor.node].weight.saturating_add(term.coefficient);
                }
                _ => _ = table.add_term(&mut project.mode_cost, term.var, term.coefficient),
            }
        }
        project.resources = resources(supplies, &mut activities);
        project.choices = choices(&table, &activities);
        let numbers = network::lay_out(activities, arcs, &mut project);
        starts.iter_mut().for_each(|(_, anchor)| anchor.node = numbers[anchor.node]);
        Ok(is_modest(&project).then(|| Self { project: Arc::new(project), starts, decisions: table.decisions }))
    }

    pub fn mode_facts<'a>(&'a self, modes: &'a [u16]) -> impl Iterator<Item = Fact> + 'a {
        (0..).zip(modes).flat_map(|(choice, &mode)| self.decisions(choice, mode))
    }

    pub fn decisions(&self, choice: usize, mode: u16) -> impl Iterator<Item = Fact> {
        self.decisions[choice][mode as usize].iter().copied()
    }

    /// The start of each activity that has tasks.
    pub fn start_views(&self) -> Vec<View> {
        let mut views: Vec<View> =
            self.project.activities.iter().map(|it| View::shifted(Var::ZERO, it.earliest)).collect();
        self.starts.iter().for_each(|&(var, Anchor { node, offset })| views[node] = View::shifted(var, -offset));
        views
    }

    /// The start of each task that holds a resource in `schedule`.
    pub fn starts_in<'a>(&'a self, schedule: &'a Schedule) -> impl Iterator<Item = (Var, i64)> + 'a {
        let runs =
            |(_, anchor): &&(Var, Anchor)| !self.project.activities[anchor.node].uses_in(&schedule.modes).is_empty();
        self.starts.iter().filter(runs).map(|&(var, anchor)| (var, schedule.starts[anchor.node] + anchor.offset))
    }

    /// The starts and the modes of a solution. Events are left at their earliest.
    pub fn view(&self, values: &[i64]) -> (Vec<i64>, Vec<u16>) {
        let mut times: Vec<i64> = self.project.activities.iter().map(|activity| activity.earliest).collect();
        for &(var, Anchor { node, offset }) in &self.starts {
            times[node] = (values[var.index()] - offset).min(self.project.activities[node].latest);
        }
        let holds = |facts: &Vec<Fact>| facts.iter().all(|fact| fact.admits(values[fact.var.index()]));
        (times, self.decisions.iter().map(|modes| modes.iter().position(holds).unwrap_or(0) as u16).collect())
    }
}

fn is_modest(project: &Project) -> bool {
    let is_modest = |time: i64| time.unsigned_abs() <= MAX_TIME as u64 >> 3;
    let mut setups =
        project.resources.iter().flat_map(|resource| &resource.setups).flat_map(|setups| setups.times.iter());
    let fits = |activity: &Activity| {
        let mut uses = activity.uses.iter().flatten();
        activity.earliest <= MAX_TIME && uses.all(|used| is_modest(used.length) && is_modest(used.offset))
    };
    project.activities.len() <= MAX_ACTIVITIES
        && project.activities.iter().all(fits)
        && project.precedences.iter().all(|arc| arc.lag.range()[1] <= MAX_TIME)
        && setups.all(|&time| is_modest(time))
}
