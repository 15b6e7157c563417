//! The fused loop: all the arcs that leave a variable, revised in one go.

use super::matrix::Matrix;
use super::network::{BinaryNetwork, Block, LANES, LoneArc, SCANNED_WORDS};
use crate::state::kernels::unite_lines;
use crate::state::{Arena, Flat, Mode, PropagationResult, Source, State, Var, bits};

pub struct Reviser {
    /// For each value of a lone arc's target, the word in which it last found a support.
    residues: Flat<u16>,
    supported: Vec<u64>,
}

impl Reviser {
    pub fn new(arena: &Arena) -> Self {
        Self { residues: Flat::new(arena), supported: Vec::new() }
    }

    /// Makes ready for `network`.
    pub fn reset(&mut self, network: &BinaryNetwork) {
        self.residues.clear();
        self.residues.resize(network.residue_count, 0);
    }

    /// Revises every arc whatever its threshold, which holds only for values that had a support to begin with.
    pub fn revise_all<M: Mode>(&mut self, network: &BinaryNetwork, state: &mut State<M>) -> PropagationResult {
        (0..state.var_count() as u32).try_for_each(|var| self.revise(Var(var), 0, network, state))
    }

    #[inline(always)]
    pub fn on_change<M: Mode>(&mut self, var: Var, network: &BinaryNetwork, state: &mut State<M>) -> PropagationResult {
        self.revise(var, state.size(var), network, state)
    }

    #[inline(always)]
    fn revise<M: Mode>(
        &mut self,
        var: Var,
        size: u32,
        network: &BinaryNetwork,
        state: &mut State<M>,
    ) -> PropagationResult {
        let (start, end) = (network.starts[var.index()], network.starts[var.index() + 1]);
        state.source = Source::BINARY;
        for block in &network.blocks[start.0 as usize..end.0 as usize] {
            if size > block.threshold {
                break;
            }
            revise_block(var, block, network, state)?;
        }
        for arc in &network.lone_arcs[start.1 as usize..end.1 as usize] {
            if size > arc.threshold {
                break;
            }
            self.revise_lone(arc, network, state)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn revise_lone<M: Mode>(
        &mut self,
        lone: &LoneArc,
        network: &BinaryNetwork,
        state: &mut State<M>,
    ) -> PropagationResult {
        let [from, to] = network.ends(lone.arc);
        let (values, targets) = (state.words(from), state.words(to));
        self.supported.clear();
        self.supported.resize(targets.len(), 0);
        let work = if state.size(from) as usize * targets.len().div_ceil(LANES) <= state.size(to) as usize {
            let (rows, supported) = (network.matrix(lone.arc), &mut self.supported[..]);
            match targets.len() {
                1 => unite_rows::<1>(rows, values, targets, supported),
                2 => unite_rows::<2>(rows, values, targets, supported),
                3 => unite_rows::<3>(rows, values, targets, supported),
                4 => unite_rows::<4>(rows, values, targets, supported),
                _ => state.for_each_position(from, |a| {
                    supported.iter_mut().zip(rows.row(a)).for_each(|(supported, word)| *supported |= word);
                }),
            }
            state.size(from)
        } else {
            let (columns, supported) = (network.matrix(lone.arc ^ 1), &mut self.supported[..]);
            match values.len() {
                1 => scan_columns::<1>(columns, values, targets, supported),
                2 => scan_columns::<2>(columns, values, targets, supported),
                3 => scan_columns::<3>(columns, values, targets, supported),
                SCANNED_WORDS => scan_columns::<SCANNED_WORDS>(columns, values, targets, supported),
                _ => state.for_each_position(to, |b| {
                    let residue = &mut self.residues[lone.first_residue as usize + b];
                    supported[b / 64] |= u64::from(find_support(columns.row(b), values, residue)) << (b % 64);
                }),
            }
            state.size(to)
        };
        state.ticks += 2 + u64::from(work) / 4;
        state.keep_words(to, &self.supported, lone.arc)
    }
}

/// Writes a mask that keeps those of `targets` which the rows of `values` support. A known width stays in registers.
#[inline(always)]
fn unite_rows<const W: usize>(matrix: &Matrix, values: &[u64], targets: &[u64], supported: &mut [u64]) {
    let (rows, mut missing) = (matrix.rows::<W>(), std::array::from_fn::<u64, W, _>(|word| targets[word]));
    for (index, &word) in values.iter().enumerate() {
        for bit in bits::ones(word) {
            missing.iter_mut().zip(&rows[index * 64 + bit]).for_each(|(missing, word)| *missing &= !word);
        }
        if missing == [0; W] {
            break;
        }
    }
    supported.iter_mut().zip(missing).for_each(|(supported, missing)| *supported = !missing);
}

/// Writes those of `targets` whose column meets `values`.
#[inline(always)]
fn scan_columns<const W: usize>(matrix: &Matrix, values: &[u64], targets: &[u64], supported: &mut [u64]) {
    let (columns, values) = (matrix.rows::<W>(), std::array::from_fn::<u64, W, _>(|word| values[word]));
    for (index, (&word, supported)) in targets.iter().zip(supported).enumerate() {
        *supported = bits::ones(word).fold(0, |kept, bit| {
            let common =
                columns[index * 64 + bit].iter().zip(values).fold(0, |common, (column, word)| common | column & word);
            kept | u64::from(common != 0) << bit
        });
    }
}

#[inline(always)]
fn revise_block<M: Mode>(var: Var, block: &Block, network: &BinaryNetwork, state: &mut State<M>) -> PropagationResult {
    let mut words = [0; LANES];
    words.iter_mut().zip(&block.targets).for_each(|(word, &target)| *word = state.word(target));
    let lines = &network.lines[block.first_line as usize..];
    let (supported, shrinking) = unite_lines(state.isa, lines, state.word(var), words);
    state.ticks += 1 + u64::from(shrinking.count_ones());
    for lane in bits::ones(shrinking.into()) {
        let lane = lane % LANES;
        state.shrink_word(block.targets[lane], supported.0[lane], block.arcs[lane])?;
    }
    Ok(())
}

#[inline(always)]
fn find_support(column: &[u64], values: &[u64], residue: &mut u16) -> bool {
    column[usize::from(*residue)] & values[usize::from(*residue)] != 0
        || column
            .iter()
            .zip(values)
            .position(|(column, word)| column & word != 0)
            .map(|index| *residue = index as u16)
            .is_some()
}
