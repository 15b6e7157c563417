//! The next variable of the search that a model asks for, as MiniZinc's annotations define it.
//!
//! Stages follow each other, except within a `priority_search`. That chooses one of its branches, and stays with it
//! until its variables are fixed or search backtracks past the choice.

use std::ops::Range;

use impasse_formats::model::{ValueChoice, VarChoice};

use super::weights::Weights;
use crate::load::Problem;
use crate::state::{Bounds, Domains, Mode, State, Var};

/// An index into the problem's stages, or into its priorities.
#[derive(Clone, Copy)]
enum Node {
    Stage(usize),
    Priority(usize),
}

/// The branch that a priority took, and the level at which it did.
#[derive(Clone, Copy)]
struct Commitment {
    priority: usize,
    branch: usize,
    level: usize,
}

pub struct Stages {
    /// Whether they prescribe an order, rather than merely name the variables that matter.
    pub are_binding: bool,
    sequence: Vec<Node>,
    /// For each priority, the sequence of each of its branches.
    branches: Vec<Vec<Vec<Node>>>,
    /// In the order of their levels.
    commitments: Vec<Commitment>,
    degrees: Vec<u32>,
}

impl Stages {
    pub fn new(problem: &Problem, degrees: Vec<u32>) -> Self {
        // For each stage, the largest node that starts there, and where that ends. Inner priorities come first.
        let mut nodes: Vec<(Node, usize)> = (0..problem.stages.len()).map(|at| (Node::Stage(at), at + 1)).collect();
        let sequence = |nodes: &[(Node, usize)], stages: Range<usize>| -> Vec<Node> {
            let node_at = |at: usize| stages.contains(&at).then(|| nodes[at]);
            std::iter::successors(node_at(stages.start), |&(_, end)| node_at(end)).map(|(node, _)| node).collect()
        };
        let mut branches = Vec::new();
        for (index, priority) in problem.guidance.priorities.iter().enumerate() {
            branches.push(priority.branches.iter().map(|branch| sequence(&nodes, branch.stages.clone())).collect());
            if let Some((first, last)) = priority.branches.first().zip(priority.branches.last()) {
                nodes[first.stages.start] = (Node::Priority(index), last.stages.end);
            }
        }
        let (are_binding, sequence) = (problem.has_binding_stages(), sequence(&nodes, 0..nodes.len()));
        Self { are_binding, sequence, branches, commitments: Vec::new(), degrees }
    }

    pub fn begin_run(&mut self) {
        self.commitments.clear();
    }

    /// The next variable and how to branch on it, or `None` if those of all stages are fixed.
    pub fn choose<M: Mode>(
        &mut self,
        problem: &Problem,
        weights: &Weights,
        state: &mut State<M>,
    ) -> Option<(Var, ValueChoice)> {
        let Self { sequence, branches, commitments, degrees, .. } = self;
        commitments.truncate(commitments.partition_point(|commitment| commitment.level <= state.level()));
        let mut descent = Descent { problem, branches, commitments, degrees, weights, domains: state, ticks: 0 };
        let choice = descent.first_in(sequence);
        state.ticks += descent.ticks;
        choice
    }
}

/// One look for the next variable.
struct Descent<'a> {
    problem: &'a Problem,
    branches: &'a [Vec<Vec<Node>>],
    commitments: &'a mut Vec<Commitment>,
    degrees: &'a [u32],
    weights: &'a Weights,
    domains: &'a Domains,
    ticks: u64,
}

impl Descent<'_> {
    fn first_in(&mut self, sequence: &[Node]) -> Option<(Var, ValueChoice)> {
        sequence.iter().find_map(|&node| match node {
            Node::Stage(index) => self.in_stage(index),
            Node::Priority(index) => self.in_priority(index),
        })
    }

    fn in_stage(&mut self, index: usize) -> Option<(Var, ValueChoice)> {
        let stage = &self.problem.stages[index];
        self.ticks += stage.vars.len() as u64 / 8;
        let mut open = stage.vars.iter().copied().filter(|&var| !self.domains.is_fixed(var));
        let var = match stage.var_choice {
            VarChoice::InputOrder => open.next(),
            choice => open.min_by_key(|&var| self.rank(choice, var)),
        };
        var.map(|var| (var, stage.value_choice))
    }

    fn in_priority(&mut self, index: usize) -> Option<(Var, ValueChoice)> {
        let (priority, sequences) = (&self.problem.guidance.priorities[index], &self.branches[index]);
        let current = self.commitments.iter().rfind(|commitment| commitment.priority == index).copied();
        if let Some(choice) = current.and_then(|commitment| self.first_in(&sequences[commitment.branch])) {
            return Some(choice);
        }
        self.ticks += priority.branches.len() as u64;
        let is_open = |stages: &Range<usize>| {
            self.problem.stages[stages.clone()]
                .iter()
                .flat_map(|stage| &stage.vars)
                .any(|&var| !self.domains.is_fixed(var))
        };
        let open = priority.branches.iter().enumerate().filter(|(_, branch)| is_open(&branch.stages));
        let (branch, _) = open.min_by_key(|(_, branch)| self.rank(priority.var_choice, branch.selector))?;
        self.commitments.push(Commitment { priority: index, branch, level: self.domains.level() });
        self.first_in(&sequences[branch])
    }

    /// The lower, the sooner.
    fn rank(&self, choice: VarChoice, var: Var) -> (i64, i64) {
        let (size, Bounds { min, max }) = (i64::from(self.domains.size(var)), self.domains.bounds(var));
        let degree = || i64::from(self.degrees[var.index()]);
        match choice {
            VarChoice::InputOrder => (0, 0),
            VarChoice::SmallestDomain => (size, 0),
            VarChoice::LargestDomain => (-size, 0),
            VarChoice::SmallestValue => (min, 0),
            VarChoice::LargestValue => (-max, 0),
            VarChoice::Occurrence => (-degree(), 0),
            VarChoice::MostConstrained => (size, -degree()),
            VarChoice::MaxRegret => (min.saturating_sub(self.domains.first_from(var, min + 1).unwrap_or(max)), 0),
            VarChoice::Free | VarChoice::DomWdeg => {
                (-i64::from((self.weights.as_slice()[var.index()] / size as f32).to_bits()), 0)
            }
        }
    }
}
