//! Subproblems up to symmetry. A node gives way to its image under a generator for as long as that image comes earlier.
//!
//! An image is dead exactly if the node is, so this may stop anywhere. Generators that swap neighbouring rows or values
//! sort them, and then all the nodes of an orbit end at the same one.

use std::cmp::Ordering;

use super::node::{Node, Snapshot};
use crate::presolve::model::Variables;
use crate::presolve::symmetry::{Permutation, Position, Symmetries};
use crate::state::{Domains, Var};

/// Sorting takes a pass for each place by which a row is off, which between two nodes of a branch is seldom more.
const MOST_PASSES: usize = 32;

/// A position, as a snapshot holds it: a bit of a narrow variable, or a whole variable.
#[derive(Clone, Copy)]
struct Place {
    var: Var,
    mask: u64,
}

/// Each place that changes, in the order of comparison, with the place from which it gets its contents.
pub struct Generator(Box<[[Place; 2]]>);

impl Generator {
    /// All but those that permute the values of a wide variable.
    pub fn all_of(symmetries: &Symmetries, variables: &Variables) -> Vec<Self> {
        let place = |position: u32| match symmetries.positions[position as usize] {
            Position::Number(var) => Some(Place { var, mask: u64::MAX }),
            Position::Literal(var, value) => {
                let bounds = variables.bounds(var);
                (bounds.span() <= 64).then(|| Place { var, mask: 1 << (value - bounds.min) })
            }
        };
        let compile = |moves: &Permutation| moves.iter().map(|&(to, from)| Some([place(to)?, place(from)?])).collect();
        symmetries.generators.iter().filter_map(compile).map(Self).collect()
    }

    /// Whether the image comes earlier. The fixed variables hardly show in a key, so their values only break ties.
    fn improves(&self, node: Node<'_>, ticks: &mut u64) -> bool {
        let contents = |Place { var, mask }: Place| match node.snapshot.words[var.index()] {
            0 => (0, node.bounds(var).min, node.bounds(var).max),
            word if mask == u64::MAX => (word, 0, 0),
            word => (u64::from(word & mask != 0), 0, 0),
        };
        let mut tie_break = Ordering::Equal;
        for &places in &self.0 {
            *ticks += 1;
            let [own, image] = places.map(|place| (!node.is_fixed(place.var), contents(place)));
            match (own.0, image.0) {
                (false, false) => tie_break = tie_break.then(own.1.cmp(&image.1)),
                _ if own != image => return image < own,
                _ => {}
            }
        }
        tie_break == Ordering::Less
    }

    fn apply(&self, snapshot: &mut Snapshot, scratch: &mut Vec<(u64, Var)>) {
        scratch.clear();
        let read =
            |[_, from]: &[Place; 2]| (snapshot.words[from.var.index()] & from.mask, snapshot.sources[from.var.index()]);
        scratch.extend(self.0.iter().map(read));
        for (&[Place { var, mask }, _], &(bits, source)) in self.0.iter().zip(&*scratch) {
            let word = &mut snapshot.words[var.index()];
            if mask == u64::MAX {
                (*word, snapshot.sources[var.index()]) = (bits, source);
            } else {
                *word = *word & !mask | if bits == 0 { 0 } else { mask };
            }
        }
    }
}

#[derive(Default)]
pub struct Canoniser {
    scratch: Vec<(u64, Var)>,
}

impl Canoniser {
    /// Replaces `snapshot` by an early image, and says whether that is another.
    pub fn run(
        &mut self,
        generators: &[Generator],
        snapshot: &mut Snapshot,
        domains: &Domains,
        ticks: &mut u64,
    ) -> bool {
        for pass in 0..MOST_PASSES {
            let mut has_moved = false;
            // Passes go to and fro, so that a row travels any distance in one of two.
            for index in 0..generators.len() {
                let generator = &generators[if pass % 2 == 0 { index } else { generators.len() - 1 - index }];
                if generator.improves(Node { snapshot, domains }, ticks) {
                    generator.apply(snapshot, &mut self.scratch);
                    *ticks += generator.0.len() as u64 / 2;
                    has_moved = true;
                }
            }
            if !has_moved {
                return pass > 0;
            }
        }
        true
    }
}
