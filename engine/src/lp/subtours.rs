//! Cutting planes for a circuit: a set of nodes that leaves out a visited one has fewer arcs within it than nodes.
//!
//! The sets tried are those that form as nodes are joined along the heaviest arcs first.

use super::expression::Expression;

/// A cut must be violated by this much.
const VIOLATION: f64 = 0.02;

pub struct Arc {
    pub from: usize,
    pub to: usize,
    /// 1 if the circuit takes it.
    pub is_taken: Expression,
}

pub struct Graph {
    /// Arcs between distinct nodes. One that is missing only makes the cuts weaker.
    pub arcs: Vec<Arc>,
    /// For each node, whether the circuit must visit it.
    pub is_required: Vec<bool>,
}

impl Graph {
    /// The cuts that `point` violates, each as a sum that is at most 0.
    pub fn separate(&self, point: &[f64]) -> Vec<Expression> {
        let weighed = self.arcs.iter().map(|arc| (arc.is_taken.at(point), arc));
        let mut support: Vec<(f64, &Arc)> = weighed.filter(|&(weight, _)| weight > 1e-6).collect();
        support.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut sets, mut cuts): (Vec<usize>, _) = ((0..self.is_required.len()).collect(), Vec::new());
        for &(_, arc) in &support {
            let (set, joined) = (sets[arc.from], sets[arc.to]);
            if set == joined {
                continue;
            }
            sets.iter_mut().filter(|other| **other == joined).for_each(|other| *other = set);
            let is_within = |arc: &Arc| sets[arc.from] == set && sets[arc.to] == set;
            let weight: f64 = support.iter().filter(|(_, arc)| is_within(arc)).map(|&(weight, _)| weight).sum();
            let size = sets.iter().filter(|&&other| other == set).count();
            let leaves_one_out = sets.iter().zip(&self.is_required).any(|(&other, &required)| required && other != set);
            if leaves_one_out && weight > (size - 1) as f64 + VIOLATION {
                let mut cut = Expression { terms: Vec::new(), constant: 1 - size as i128 };
                for Arc { is_taken, .. } in self.arcs.iter().filter(|arc| is_within(arc)) {
                    cut.terms.extend(&is_taken.terms);
                    cut.constant += is_taken.constant;
                }
                cuts.push(cut);
            }
        }
        cuts
    }
}
