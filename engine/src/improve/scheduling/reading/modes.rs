//! The modes of activities, found by asking propagation.
//!
//! The variables that say whether a task runs, for how long and at what height are enumerated, and each way that
//! propagation accepts is a mode. Whatever all the modes of a choice settle, such as a price or a time lag, is a
//! function of that choice. So it makes no difference how the model links the two.

use rustc_hash::FxHashMap;

use super::tasks::{Anchor, Task};
use crate::improve::scheduling::project::{ByMode, MAX_TIME};
use crate::load::Problem;
use crate::propagate::{Engine, Halt, Watchdog};
use crate::state::{Fact, Plain, Var};

const MAX_MODES: usize = 1 << 10;

/// A variable with more values is no matter of choice, and is taken at its least.
const MAX_CHOICE_SPAN: u64 = 256;

#[derive(Default)]
pub struct ModeTable {
    /// For each choice, the decisions that make each of its modes.
    pub decisions: Vec<Vec<Vec<Fact>>>,
    /// The choice that settles a variable, and its value in each mode.
    settled: FxHashMap<Var, (usize, Box<[i64]>)>,
}

impl ModeTable {
    pub fn settles(&self, var: Var) -> bool {
        self.settled.contains_key(&var)
    }

    pub fn value(&self, var: Var, choice: usize, mode: usize) -> Option<i64> {
        self.settled.get(&var).filter(|(owner, _)| *owner == choice).map(|(_, values)| values[mode])
    }

    /// Adds `function(var)` to `sum`. It fails unless a choice settles `var`.
    pub fn add(&self, sum: &mut ByMode, var: Var, function: impl Fn(i64) -> i64) -> Option<()> {
        let (choice, values) = self.settled.get(&var)?;
        sum.add_part(*choice, values.iter().map(|&value| function(value)));
        Some(())
    }

    /// Adds `coefficient · var` to `sum`. It also fails if that is too large for a time.
    pub fn add_term(&self, sum: &mut ByMode, var: Var, coefficient: i64) -> Option<()> {
        let is_modest = |value: &i64| value.saturating_mul(coefficient).unsigned_abs() <= MAX_TIME as u64;
        self.settled.get(&var)?.1.iter().all(is_modest).then_some(())?;
        self.add(sum, var, |value| coefficient * value)
    }
}

/// The variables of `task` that may be a matter of choice, the most telling first.
fn choice_vars<'a>(task: &Task, problem: &'a Problem) -> impl Iterator<Item = (usize, Var)> + use<'a> {
    let vars = [Some(task.interval.presence.var), task.height, Some(task.interval.length)];
    let is_choice =
        |&(_, var): &(usize, Var)| (2..=MAX_CHOICE_SPAN).contains(&problem.network.layout.bounds(var).span());
    (0..).zip(vars).filter_map(|(rank, var)| Some((rank, var?))).filter(is_choice)
}

/// The choice of each node, and the tasks of each choice. Nodes whose tasks share a variable of choice share a choice.
pub fn group_by_choice<'t>(
    placed: &[(Anchor, &'t Task)],
    nodes: usize,
    problem: &Problem,
) -> (Vec<usize>, Vec<Vec<&'t Task>>) {
    let mut users: FxHashMap<Var, Vec<usize>> = FxHashMap::default();
    let mut tasks_of = vec![Vec::new(); nodes];
    for &(anchor, task) in placed {
        for (_, var) in choice_vars(task, problem) {
            users.entry(var).or_default().push(anchor.node);
        }
        tasks_of[anchor.node].extend(choice_vars(task, problem).next().map(|_| task));
    }
    let (mut choice_of, mut groups) = (vec![0; nodes], vec![Vec::new()]);
    for first in 0..nodes {
        let (mut pending, mut group) = (vec![first], Vec::new());
        while let Some(node) = pending.pop() {
            for task in std::mem::take(&mut tasks_of[node]) {
                choice_of[node] = groups.len();
                pending.extend(choice_vars(task, problem).filter_map(|(_, var)| users.remove(&var)).flatten());
                group.push(task);
            }
        }
        groups.extend((!group.is_empty()).then_some(group));
    }
    (choice_of, groups)
}

/// One mode: its decisions, and the variables that they fix.
struct Leaf {
    decisions: Vec<Fact>,
    values: FxHashMap<Var, i64>,
}

/// Enumerates the modes of each group of tasks, of which the first is empty. It gives `None` if they are too many,
/// or too costly to find.
pub fn enumerate(
    groups: &[Vec<&Task>],
    is_start: impl Fn(Var) -> bool,
    problem: &Problem,
    watchdog: &Watchdog,
    ticks: &mut u64,
) -> Result<Option<ModeTable>, Halt> {
    let mut table = ModeTable { decisions: vec![vec![Vec::new()]], ..ModeTable::default() };
    if groups.len() == 1 {
        return Ok(Some(table));
    }
    let (mut engine, tuning) = (Engine::<Plain>::new(&problem.network, watchdog.clone())?, problem.tuning());
    let last_tick =
        engine.ticks() + tuning.mode_reading_ticks + tuning.mode_reading_ticks_per_choice * groups.len() as u64;
    for (choice, tasks) in groups.iter().enumerate().skip(1) {
        let mut vars: Vec<(usize, Var)> = tasks.iter().flat_map(|task| choice_vars(task, problem)).collect();
        vars.retain(|&(_, var)| !is_start(var));
        vars.sort_unstable();
        vars.dedup();
        let vars: Vec<Var> = vars.into_iter().map(|(_, var)| var).collect();
        let mut walk = Walk { engine: &mut engine, tasks, vars: &vars, decisions: Vec::new(), leaves: Vec::new() };
        let is_whole = vars.len() <= MAX_MODES && walk.descend(0, last_tick)?;
        let leaves = walk.leaves;
        *ticks = engine.ticks();
        let Some(first) = leaves.first().filter(|_| is_whole) else { return Ok(None) };
        for &var in first.values.keys().filter(|&&var| !is_start(var)) {
            let values: Option<Box<[i64]>> = leaves.iter().map(|leaf| leaf.values.get(&var).copied()).collect();
            if let Some(values) = values.filter(|_| vars.contains(&var) || !table.settles(var)) {
                table.settled.insert(var, (choice, values));
            }
        }
        table.decisions.push(leaves.into_iter().map(|leaf| leaf.decisions).collect());
    }
    Ok(Some(table))
}

struct Walk<'a> {
    engine: &'a mut Engine<Plain>,
    tasks: &'a [&'a Task],
    vars: &'a [Var],
    decisions: Vec<Fact>,
    leaves: Vec<Leaf>,
}

impl Walk<'_> {
    /// Lists the modes below this node, where the variables before `next` are dealt with, and says whether that is all.
    fn descend(&mut self, next: usize, last_tick: u64) -> Result<bool, Halt> {
        let Some(at) = (next..self.vars.len()).find(|&at| self.matters(self.vars[at])) else {
            let engine = &*self.engine;
            let fixed = (engine.level() > 0)
                .then(|| engine.changed_above(0))
                .into_iter()
                .flatten()
                .filter(|&var| engine.is_fixed(var));
            let values = fixed.chain(self.vars.iter().copied()).map(|var| (var, engine.min(var))).collect();
            self.leaves.push(Leaf { decisions: self.decisions.clone(), values });
            return Ok(self.leaves.len() <= MAX_MODES && engine.ticks() <= last_tick);
        };
        let (var, level) = (self.vars[at], self.engine.level());
        for value in self.engine.values(var).collect::<Vec<_>>() {
            self.decisions.push(var.is(value));
            if self.engine.try_assuming(var.is(value))? && !self.descend(at + 1, last_tick)? {
                return Ok(false);
            }
            self.decisions.pop();
            self.engine.backtrack(level);
        }
        Ok(self.engine.ticks() <= last_tick)
    }

    /// Whether `var` is open, and belongs to a task that may still hold its resource.
    fn matters(&self, var: Var) -> bool {
        let engine = &*self.engine;
        let may_hold = |task: &Task| {
            !engine.holds(!task.interval.presence) && task.height.is_none_or(|height| engine.max(height) > 0)
        };
        let names =
            |task: &Task| [task.interval.presence.var, task.interval.length].contains(&var) || task.height == Some(var);
        !engine.is_fixed(var) && self.tasks.iter().any(|task| names(task) && may_hold(task))
    }
}
