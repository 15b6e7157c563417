//! The arcs of a problem, laid out for the fused loop.
//!
//! The arcs that leave a variable are sorted by their *threshold*: while the variable has more values than that, every
//! value of the neighbour keeps a support, so revision stops at the first arc whose threshold is below its size.
//! Arcs between small variables are packed eight to a block. A block holds, for each value, one cache line with that
//! value's supports in all eight neighbours, so that one vector OR a value revises them all.

use rustc_hash::FxHashMap;

use super::Matrix;
use crate::propagate::{Origins, Reason};
use crate::state::kernels::Line;
use crate::state::{Domains, Payload, Var, bits};

pub(super) const LANES: usize = Line::LANES;

/// Up to this many words, scanning them all is cheaper than remembering where a support was.
pub(super) const SCANNED_WORDS: usize = 4;

/// Past this many lines, blocks would crowd the cache more than they save, and arcs go one by one.
const MOST_LINES: usize = 1 << 21;

/// A shared relation; the lowest bit says whether it is read transposed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RelationId(u32);

impl RelationId {
    pub fn transposed(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// One direction of a constraint. Arcs `2k` and `2k + 1` are the two directions of the same one.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub from: Var,
    pub to: Var,
    pub relation: RelationId,
}

pub(super) struct Block {
    pub threshold: u32,
    pub first_line: u32,
    /// Spare lanes point at `Var::ZERO`, and support everything.
    pub targets: [Var; LANES],
    pub arcs: [Payload; LANES],
}

/// An arc that is revised on its own.
pub(super) struct LoneArc {
    pub threshold: u32,
    pub arc: Payload,
    pub first_residue: u32,
}

/// Collects relations and the pairs that they bind.
#[derive(Clone, Default)]
pub struct Relations {
    matrices: Vec<Matrix>,
    ids: FxHashMap<Matrix, RelationId>,
    arcs: Vec<Arc>,
    origins: Vec<Origins>,
}

impl Relations {
    /// Those of a finished network, under the same ids.
    pub(in crate::propagate) fn of(network: &BinaryNetwork) -> Self {
        let ids = network.matrices.iter().zip(0..).step_by(2).map(|(matrix, id)| (matrix.clone(), RelationId(id)));
        let (matrices, arcs, origins) = (network.matrices.clone(), network.arcs.clone(), network.origins.clone());
        Self { matrices, ids: ids.collect(), arcs, origins }
    }

    /// The id of `matrix`, shared with every equal one.
    pub fn intern(&mut self, matrix: Matrix) -> RelationId {
        *self.ids.entry(matrix).or_insert_with_key(|matrix| {
            self.matrices.extend([matrix.clone(), matrix.transposed()]);
            RelationId(self.matrices.len() as u32 - 2)
        })
    }

    pub fn matrix(&self, relation: RelationId) -> &Matrix {
        &self.matrices[relation.0 as usize]
    }

    /// Binds two distinct enumerated variables, whose bits index the rows and the columns.
    pub fn add(&mut self, x: Var, y: Var, relation: RelationId, origins: Origins) {
        self.arcs.extend([Arc { from: x, to: y, relation }, Arc { from: y, to: x, relation: relation.transposed() }]);
        self.origins.push(origins);
    }

    pub(in crate::propagate) fn finish(self, var_count: usize) -> BinaryNetwork {
        let Self { matrices, arcs, origins, .. } = self;
        let mut thresholds = vec![None; matrices.len()];
        let mut order: Vec<(Var, u32, RelationId, Payload)> = Vec::with_capacity(arcs.len());
        for (index, arc) in (0..).zip(&arcs) {
            let columns = arc.relation.transposed().0 as usize;
            let threshold = *thresholds[columns].get_or_insert_with(|| matrices[columns].most_conflicts());
            order.push((arc.from, !threshold, arc.relation, index));
        }
        order.sort_unstable();
        let mut network = BinaryNetwork { matrices, arcs, origins, starts: vec![(0, 0)], ..Default::default() };
        let mut shared_lines = FxHashMap::default();
        let mut rest = &order[..];
        for var in (0..var_count as u32).map(Var) {
            let leaving;
            (leaving, rest) = rest.split_at(rest.iter().take_while(|entry| entry.0 == var).count());
            network.lay_out(leaving.iter().map(|&(_, threshold, _, arc)| (!threshold, arc)), &mut shared_lines);
        }
        network
    }
}

#[derive(Default)]
pub struct BinaryNetwork {
    matrices: Vec<Matrix>,
    pub(super) arcs: Vec<Arc>,
    origins: Vec<Origins>,
    /// Where the blocks and the lone arcs of each variable start.
    pub(super) starts: Vec<(u32, u32)>,
    pub(super) blocks: Vec<Block>,
    pub(super) lines: Vec<Line>,
    pub(super) lone_arcs: Vec<LoneArc>,
    pub(super) residue_count: usize,
}

impl BinaryNetwork {
    /// Appends the arcs of the next variable, given with their thresholds in decreasing order.
    fn lay_out(&mut self, leaving: impl Iterator<Item = (u32, Payload)>, shared: &mut FxHashMap<Vec<RelationId>, u32>) {
        let has_room = self.lines.len() < MOST_LINES;
        let is_small = |matrix: &Matrix| matrix.height() <= 64 && matrix.width() <= 64;
        let (packed, lone): (Vec<_>, Vec<_>) = leaving.partition(|&(_, arc)| has_room && is_small(self.matrix(arc)));
        for lanes in packed.chunks(LANES) {
            let relations = lanes.iter().map(|&(_, arc)| self.arcs[arc as usize].relation).collect();
            let first_line = *shared.entry(relations).or_insert_with(|| {
                let first_line = self.lines.len() as u32;
                for value in 0..self.matrix(lanes[0].1).height() {
                    let supports = |lane| lanes.get(lane).map_or(u64::MAX, |&(_, arc)| self.matrix(arc).row(value)[0]);
                    self.lines.push(Line(std::array::from_fn(supports)));
                }
                first_line
            });
            let arcs = std::array::from_fn(|lane| lanes.get(lane).map_or(0, |&(_, arc)| arc));
            let targets = std::array::from_fn(|lane| lanes.get(lane).map_or(Var::ZERO, |&(_, arc)| self.ends(arc)[1]));
            self.blocks.push(Block { threshold: lanes[0].0, first_line, targets, arcs });
        }
        for (threshold, arc) in lone {
            self.lone_arcs.push(LoneArc { threshold, arc, first_residue: self.residue_count as u32 });
            if self.matrix(arc).height() > SCANNED_WORDS * 64 {
                self.residue_count += self.matrix(arc).width();
            }
        }
        self.starts.push((self.blocks.len() as u32, self.lone_arcs.len() as u32));
    }

    #[inline(always)]
    pub fn matrix(&self, arc: Payload) -> &Matrix {
        &self.matrices[self.arcs[arc as usize].relation.0 as usize]
    }

    /// The variable that the arc reads, and the one that it prunes.
    #[inline(always)]
    pub fn ends(&self, arc: Payload) -> [Var; 2] {
        let Arc { from, to, .. } = self.arcs[arc as usize];
        [from, to]
    }

    /// One arc of each constraint, with its ends.
    pub fn pairs(&self) -> impl Iterator<Item = (Payload, [Var; 2])> {
        (0..self.arcs.len() as Payload).step_by(2).map(|arc| (arc, self.ends(arc)))
    }

    pub fn origins(&self, arc: Payload) -> Origins {
        self.origins[arc as usize / 2]
    }

    /// Whether the relation allows every pair that is left.
    pub fn is_entailed(&self, arc: Payload, domains: &Domains) -> bool {
        let [from, to] = self.ends(arc);
        let allows_all = |a| domains.words(to).iter().zip(self.matrix(arc).row(a)).all(|(word, row)| word & !row == 0);
        bits::all_ones(domains.words(from)).all(allows_all)
    }

    /// The arc removed `value` because its supports were gone.
    pub(in crate::propagate) fn explain(&self, arc: Payload, value: i64, why: &mut Reason) {
        let [from, to] = self.ends(arc);
        let supports = self.matrix(arc ^ 1).row((value - why.base(to)) as usize);
        let is_one_support = supports.iter().map(|word| word.count_ones()).sum::<u32>() <= 1;
        if why.value(from).is_some() && !is_one_support {
            return why.cite_value(from);
        }
        let base = why.base(from);
        (0..).zip(supports).for_each(|(index, &word)| why.cite_absent(from, base + index * 64, word));
    }
}
