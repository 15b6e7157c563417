//! A cost is at least the weight of the shortest path through a layered diagram, whose steps have facts as labels.
//!
//! A label goes if every path through it is too long. A reason is minimal: it lets lost labels back in, layer by layer,
//! for as long as they make no path short enough (Gange, Stuckey and Van Hentenryck).

use std::sync::Arc;

use crate::propagate::{Context, Priority, Propagator, Reason, Subscriptions};
use crate::state::{Fact, Mode, Payload, PropagationResult, View};

/// The length of no path. Two of these and any real length add up without overflow, and to more than half of it.
const NO_PATH: i64 = 1 << 60;
const COST: Payload = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    pub from: u32,
    pub to: u32,
    pub weight: i64,
}

/// Paths lead from the first node to the last, by one step of each layer.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Diagram {
    pub node_count: usize,
    /// For each label, its layer and its steps, in the order of the layers. The labels of a layer exclude each other.
    pub labels: Vec<(usize, Box<[Step]>)>,
}

#[derive(Clone)]
pub struct ShortestPath {
    diagram: Arc<Diagram>,
    labels: Arc<[Fact]>,
    /// Its scale, 1 or −1, applies to the weights too: the shortest path in negated weights is the longest.
    cost: View,
    step_count: u64,
    /// The distance of each node from the first, and to the last.
    before: Vec<i64>,
    after: Vec<i64>,
}

impl ShortestPath {
    pub fn new(diagram: Arc<Diagram>, labels: &[Fact], cost: View) -> Self {
        let step_count = diagram.labels.iter().map(|(_, steps)| steps.len() as u64).sum();
        let (before, after) = (vec![0; diagram.node_count], vec![0; diagram.node_count]);
        Self { diagram, labels: labels.into(), cost, step_count, before, after }
    }

    /// Finds the distances to the last node over the labels that are open, and clears those from the first.
    fn measure_backwards(&mut self, is_open: impl Fn(usize, Fact) -> bool) {
        let (sign, after) = (i64::from(self.cost.scale), &mut self.after);
        after.fill(NO_PATH);
        after[self.diagram.node_count - 1] = 0;
        for (label, (_, steps)) in self.diagram.labels.iter().enumerate().rev() {
            if is_open(label, self.labels[label]) {
                for &Step { from, to, weight } in steps {
                    after[from as usize] = after[from as usize].min(sign * weight + after[to as usize]);
                }
            }
        }
        self.before.fill(NO_PATH);
        self.before[0] = 0;
    }

    /// The length of the shortest path through `label`.
    fn through(&self, label: usize) -> i64 {
        let sign = i64::from(self.cost.scale);
        let length = |step: &Step| self.before[step.from as usize] + sign * step.weight + self.after[step.to as usize];
        self.diagram.labels[label].1.iter().map(length).fold(NO_PATH, i64::min)
    }

    fn step_forwards(&mut self, label: usize) {
        let (sign, before) = (i64::from(self.cost.scale), &mut self.before);
        for &Step { from, to, weight } in &self.diagram.labels[label].1 {
            before[to as usize] = before[to as usize].min(before[from as usize] + sign * weight);
        }
    }
}

impl Propagator for ShortestPath {
    const PRIORITY: Priority = Priority::Slow;

    fn subscribe(&self, to: &mut Subscriptions) {
        self.labels.iter().for_each(|&label| to.fact(!label));
        to.fact(self.cost.at_most(0));
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        cx.add_ticks(self.step_count / 2);
        self.measure_backwards(|_, label| !cx.holds(!label));
        let most = self.cost.bounds(cx).max;
        cx.enforce(self.cost.at_least(self.after[0].min(most + 1)), COST)?;
        for label in 0..self.labels.len() {
            if cx.holds(!self.labels[label]) {
                continue;
            }
            if self.through(label) > most {
                cx.enforce(!self.labels[label], label as Payload + 1)?;
            } else {
                self.step_forwards(label);
            }
        }
        Ok(())
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let taken = (payload as usize).checked_sub(1);
        let most = if taken.is_some() {
            let most = self.cost.within(why.bounds(self.cost.var)).max;
            why.cite(self.cost.at_most(most));
            most
        } else {
            self.cost.value_at(pruned.expect("it fails only by pruning").value) - 1
        };
        let diagram = Arc::clone(&self.diagram);
        let layer = |label: usize| diagram.labels[label].0;
        let is_passed_over = |label: usize| taken.is_some_and(|taken| taken != label && layer(taken) == layer(label));
        why.ticks += self.step_count / 2;
        self.measure_backwards(|label, fact| Some(label) == taken || !(is_passed_over(label) || why.holds(!fact)));
        for label in (0..self.labels.len()).filter(|&label| !is_passed_over(label)) {
            if Some(label) != taken && why.holds(!self.labels[label]) && self.through(label) <= most {
                why.cite(!self.labels[label]);
            } else {
                self.step_forwards(label);
            }
        }
    }
}
