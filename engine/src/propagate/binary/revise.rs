//! The fused loop: all the arcs that leave a variable, revised in one go.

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
            let rows = network.matrix(lone.arc);
            for a in bits::all_ones(values) {
                self.supported.iter_mut().zip(rows.row(a)).for_each(|(supported, word)| *supported |= word);
            }
            state.size(from)
        } else {
            let columns = network.matrix(lone.arc ^ 1);
            for b in bits::all_ones(targets) {
                let column = columns.row(b);
                let is_supported = if values.len() <= SCANNED_WORDS {
                    column.iter().zip(values).fold(0, |common, (column, word)| common | column & word) != 0
                } else {
                    find_support(column, values, &mut self.residues[lone.first_residue as usize + b])
                };
                self.supported[b / 64] |= u64::from(is_supported) << (b % 64);
            }
            state.size(to)
        };
        state.ticks += 2 + u64::from(work) / 4;
        state.keep_words(to, &self.supported, lone.arc)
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
