//! A variable for each node that names the next. Predecessors are the successors of the reversed routes.
//!
//! A path of fixed arcs is one node, so a depot that is copied twice, as an end that leads to a start, is copied once.

use std::collections::BTreeMap;

use super::{Question, Wording};
use crate::presolve::model::{Global, WorkingModel};
use crate::state::{Fact, Var, View};

#[derive(Clone)]
pub struct SuccessorVars {
    /// For each node, the variable that names the next, and its own name.
    pub vars: Vec<View>,
    pub names: Vec<i64>,
    /// The arcs that the domains allow, by tail and head.
    is_allowed: Vec<bool>,
}

impl SuccessorVars {
    /// Those of the largest `circuit`.
    pub fn of_circuit(model: &WorkingModel, most_nodes: usize) -> Option<Self> {
        let circuits = model.live().filter_map(|(_, constraint)| match constraint.as_global()? {
            Global::Circuit { successors, first_node } => Some((successors, *first_node)),
            _ => None,
        });
        let (successors, first_node) = circuits.min_by_key(|circuit| std::cmp::Reverse(circuit.0.len()))?;
        Self::new(&successors.iter().map(|&var| View::from(var)).collect::<Vec<_>>(), first_node, model, most_nodes)
    }

    /// Those of the largest permutation that looks values up. Something else would have to rule out its subtours.
    pub fn of_permutation(model: &WorkingModel, most_nodes: usize) -> Option<Self> {
        let permutations = model.live().filter_map(|(_, constraint)| match constraint.as_global()? {
            Global::AllDifferent { terms, except } if except.is_empty() => Some(terms.clone()),
            Global::Inverse { first, .. } => Some(first.iter().map(|&var| var.into()).collect()),
            _ => None,
        });
        let terms: Vec<View> = permutations.min_by_key(|terms: &Vec<View>| std::cmp::Reverse(terms.len()))?;
        let [values] = model.variables.union(terms.iter().copied())[..] else { return None };
        (values.max.abs_diff(values.min) + 1 == terms.len() as u64)
            .then(|| Self::new(&terms, values.min, model, most_nodes))?
    }

    fn new(successors: &[View], first_node: i64, model: &WorkingModel, most_nodes: usize) -> Option<Self> {
        let fixed_next = |node: usize| {
            model
                .fixed_value(successors[node].var)
                .map(|value| (successors[node].value_at(value) - first_node) as usize)
        };
        let mut is_entered = vec![false; successors.len()];
        for next in (0..successors.len()).filter_map(fixed_next) {
            (!std::mem::replace(&mut is_entered[next], true)).then_some(())?;
        }
        let last_of =
            |first: usize| std::iter::successors(Some(first), |&node| fixed_next(node)).last().unwrap_or(first);
        // In the order of their variables, the starts of vehicles keep the vehicles' order.
        let paths: BTreeMap<usize, usize> =
            (0..successors.len()).filter(|&node| !is_entered[node]).map(|first| (last_of(first), first)).collect();
        let (lasts, firsts): (Vec<usize>, Vec<usize>) = paths.into_iter().unzip();
        (firsts.len() <= most_nodes).then_some(())?;
        let is_allowed = |from: usize, to: usize| {
            let next = successors[lasts[from]];
            model.domain(next.var).contains(first_node + firsts[to] as i64 - next.offset)
                && (from != to || firsts[from] == lasts[from])
        };
        Some(Self {
            is_allowed: (0..firsts.len().pow(2))
                .map(|arc| is_allowed(arc / firsts.len(), arc % firsts.len()))
                .collect(),
            vars: lasts.iter().map(|&last| successors[last]).collect(),
            names: firsts.iter().map(|&first| first_node + first as i64).collect(),
        })
    }

    fn arc(&self, from: usize, to: usize) -> Fact {
        self.vars[from].is(self.names[to])
    }

    /// The variables and the names of `nodes`, of a circuit.
    pub fn select(&self, nodes: &[usize]) -> (Vec<Var>, Vec<i64>) {
        nodes.iter().map(|&node| (self.vars[node].var, self.names[node])).unzip()
    }
}

impl Wording for SuccessorVars {
    fn nodes(&self) -> usize {
        self.vars.len()
    }

    fn ask(&self, from: usize, to: usize, attempt: usize, question: &mut Question) -> bool {
        question.facts.push(self.arc(from, to));
        question.sites = [Some(from), Some(to)];
        attempt == 0 && self.is_allowed[from * self.nodes() + to]
    }

    fn encode(&self, tour: &[usize]) -> Vec<(usize, Fact)> {
        tour.iter().enumerate().map(|(from, &to)| (from, self.arc(from, to))).collect()
    }

    fn decode(&self, values: &[i64]) -> Option<Vec<usize>> {
        let nodes: BTreeMap<i64, usize> = self.names.iter().copied().zip(0..).collect();
        self.vars.iter().map(|next| nodes.get(&next.value_at(values[next.var.index()])).copied()).collect()
    }
}
