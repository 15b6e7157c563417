//! Compact-Table (Demeulenaere et al., 2016), with wildcards (Verhaeghe et al., 2017).
//!
//! A run first drops the tuples that have lost a value, then the values that have lost their tuples.

use std::sync::Arc;

use super::cover::Cover;
use super::filtering::{drop_codes, drop_invalid, mark_codes, seek_places, seek_supports, update_dense};
use super::live::{Frame, Live};
use super::sweep::sweep;
use super::tuples::{ANY, Column, Kind, Tuples};
use crate::propagate::{Context, On, Propagator, Reason, Subscriptions};
use crate::state::kernels::vectorised;
use crate::state::{Cell, Domains, Fact, Layout, Mode, Payload, PropagationResult, Var, bits};

/// Stands for the size of a long variable that the table has not looked at yet.
const UNSEEN: i64 = -1;

/// With at least this many tuples for each code, a sparse column may seek supports rather than scan the live tuples.
const SUPPORTS_SOUGHT: usize = 2;

/// The passes over all its tuples that a table with a deferred index may make.
const SCANS: usize = 3;

/// With up to this many tuples for each value left, sweeping them is faster than seeking each value's support.
const SWEPT_PER_VALUE: usize = 4;

#[derive(Clone)]
pub struct CompactTable {
    live: Live,
    columns: Columns,
    /// The tuples that were live at the root, which are the only ones that an explanation must rule out.
    at_root: Vec<u64>,
    cover: Cover,
    /// The tuples that runs may still read one by one, before the bit sets are called for.
    scan_budget: usize,
}

#[derive(Clone)]
struct Columns {
    vars: Box<[Var]>,
    tuples: Arc<Tuples>,
    /// For each column, the domain outside which no live tuple has a value, and its first residue. That domain is the
    /// word of a small variable, and the size of the sparse set of a long one, or `UNSEEN`.
    seen: Box<[(Cell, u32)]>,
    /// For each code, where it last had a live tuple: a word for a dense column, a place for a sparse one.
    residues: Box<[u32]>,
    /// A full set of tuples. Between uses it is empty.
    scratch: Vec<u64>,
    supported: Vec<u64>,
}

impl CompactTable {
    pub fn new(vars: &[Var], tuples: Arc<Tuples>, layout: &mut Layout) -> Self {
        let mut residue_count = 0;
        let seen = vars.iter().zip(&tuples.shapes).map(|(&var, shape)| {
            let span = if shape.kind == Kind::Key { 0 } else { shape.span };
            let residues = if shape.kind == Kind::Dense || seeks_supports(&tuples, span) { span } else { 0 };
            if span > 64 {
                layout.keep_sparse_set(var);
            }
            residue_count += residues as u32;
            let seen = if span > 64 { UNSEEN } else { bits::between(0, span as i64 - 1) as i64 };
            (layout.cells([seen]).at(0), residue_count - residues as u32)
        });
        let (seen, residues) = (seen.collect(), vec![0; residue_count as usize].into());
        let live = Live::new(&tuples.present, layout);
        let columns = Columns { vars: vars.into(), tuples, seen, residues, scratch: Vec::new(), supported: Vec::new() };
        Self { live, columns, at_root: Vec::new(), cover: Cover::default(), scan_budget: 0 }
    }

    /// Has the first runs read the tuples themselves, which costs about what making their bit sets would. Of many
    /// large tables, search may never work on most. It is wasted on tuples that another table will index anyway.
    pub fn with_deferred_index(self) -> Self {
        let Tuples { shapes, present, .. } = &*self.columns.tuples;
        let is_dense = shapes.iter().all(|shape| shape.kind == Kind::Dense);
        Self { scan_budget: if is_dense { SCANS * 64 * present.len() } else { 0 }, ..self }
    }

    #[inline(always)]
    fn run(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let columns = &mut self.columns;
        let is_first = self.live.start(&columns.tuples.present);
        if is_first {
            columns.scratch.resize(columns.tuples.present.len(), 0);
        }
        let mut frame = self.live.open(cx);
        if frame.count < self.scan_budget {
            self.scan_budget -= frame.count;
            // Only a copy of the frame leaves for the call, so that the usual path keeps its own in registers.
            let mut scanned = frame;
            columns.scan(&mut scanned, cx)?;
            frame = scanned;
        } else if !columns.revise(&mut frame, is_first, cx)? {
            return Ok(());
        }
        frame.commit(cx);
        if cx.level() == 0 {
            self.at_root.clear();
            self.at_root.resize(columns.scratch.len(), 0);
            frame.entries().for_each(|(index, word)| self.at_root[index] = word);
        }
        if columns.vars.iter().filter(|&&var| !cx.is_fixed(var)).count() <= 1 { cx.mark_entailed() } else { Ok(()) }
    }
}

impl Columns {
    /// A run that reads every live tuple, and no bit set. All columns are dense.
    #[inline(never)]
    fn scan(&mut self, frame: &mut Frame, cx: &mut Context<impl Mode>) -> PropagationResult {
        cx.add_ticks((frame.count * self.vars.len() / 4) as u64);
        while let Some(column) = cx.next_fired() {
            if (cx.size(self.vars[column]) as usize) < self.tuples.shapes[column].span {
                drop_invalid(frame, |place| self.tuples.byte_code(place, column), cx.words(self.vars[column]));
            }
        }
        frame.compact();
        if frame.count == 0 {
            return cx.fail(0);
        }
        for (column, &var) in self.vars.iter().enumerate() {
            self.supported.clear();
            self.supported.resize(cx.words(var).len(), 0);
            if !cx.is_fixed(var) && mark_codes(frame, |place| self.tuples.byte_code(place, column), &mut self.supported)
            {
                cx.keep_words(var, &self.supported, column as Payload)?;
            }
            remember(var, self.seen[column].0, cx);
        }
        Ok(())
    }

    /// A run on the bit sets, which says whether it has changed the frame.
    #[inline(always)]
    fn revise(&mut self, frame: &mut Frame, is_first: bool, cx: &mut Context<impl Mode>) -> PropagationResult<bool> {
        let (before, mut fired, mut last_fired) = (frame.count, 0, 0);
        let mut is_stale = false;
        while let Some(column) = cx.next_fired() {
            (fired, last_fired) = (fired + 1, column);
            is_stale = is_stale || !self.update(column, frame, cx);
        }
        if !is_stale && frame.count == before && !is_first {
            return Ok(false);
        }
        if frame.count == 0 {
            return cx.fail(0);
        }
        let values = || self.vars.iter().map(|&var| cx.size(var) as usize).sum::<usize>();
        if is_stale || (self.tuples.is_sweepable && frame.count <= SWEPT_PER_VALUE * values()) {
            if self.tuples.stride == 8 {
                self.sweep::<8>(frame, cx)?;
            } else {
                self.sweep::<16>(frame, cx)?;
            }
        } else {
            // A variable that changed alone has lost no tuple of the values that it still has.
            self.filter(frame, (fired == 1 && !is_first).then_some(last_fired), cx)?;
        }
        Ok(true)
    }

    /// Drops the tuples that have lost their value in `column`. It declines, and says so, if a sweep costs less.
    #[inline(always)]
    fn update(&mut self, column: usize, frame: &mut Frame, cx: &mut Context<impl Mode>) -> bool {
        let (var, seen) = (self.vars[column], self.seen[column].0);
        let work = match &self.tuples.columns()[column] {
            Column::Dense(dense) if dense.span <= 64 => {
                let (left, lost) = (cx.word(var), cx.get(seen) as u64 & !cx.word(var));
                let work = lost.count_ones().min(cx.size(var)) as usize * frame.words.len();
                if self.tuples.is_sweepable && frame.count <= work.max(16) {
                    return false;
                }
                let is_delta = lost.count_ones() < cx.size(var);
                let codes = bits::ones(if is_delta { lost } else { left });
                update_dense(dense, frame, codes, is_delta, cx.is_fixed(var), &mut self.scratch);
                cx.set(seen, left as i64);
                work / 16
            }
            Column::Dense(dense) => {
                let lost = lost_codes(var, seen, cx).filter(|lost| lost.len() < cx.size(var) as usize);
                let codes = lost.or(cx.sparse_set(var)).expect("the table asked for a sparse set");
                let work = codes.len() * frame.words.len();
                let codes = codes.iter().map(|&code| code as usize);
                update_dense(dense, frame, codes, lost.is_some(), cx.is_fixed(var), &mut self.scratch);
                remember(var, seen, cx);
                work / 16
            }
            Column::Sparse(sparse) => {
                let tuples_of = |lost: &[u32]| lost.len() * (1 + sparse.codes.len() / sparse.span);
                let work = if let Some(lost) = lost_codes(var, seen, cx).filter(|&lost| tuples_of(lost) < frame.count) {
                    drop_codes(sparse.index(), frame, lost, &mut self.scratch);
                    tuples_of(lost)
                } else {
                    drop_invalid(frame, |place| sparse.codes[place], cx.words(var));
                    frame.count
                };
                remember(var, seen, cx);
                work / 6
            }
            Column::Key => {
                frame.intersect(|index, _| cx.words(var)[index]);
                0
            }
        };
        cx.add_ticks(2 + (work + frame.words.len() / 6) as u64);
        frame.compact();
        true
    }

    #[inline(always)]
    fn sweep<const LANES: usize>(&self, frame: &mut Frame, cx: &mut Context<impl Mode>) -> PropagationResult {
        cx.add_ticks(4 + (frame.count * LANES / 32) as u64);
        let supported = sweep::<LANES>(frame, &self.tuples.bytes, &self.vars, cx);
        frame.compact();
        if frame.count == 0 {
            return cx.fail(0);
        }
        for (column, (&var, supported)) in self.vars.iter().zip(supported).enumerate() {
            if cx.word(var) != supported {
                cx.shrink_word(var, supported, column as Payload)?;
                cx.set(self.seen[column].0, supported as i64);
            }
        }
        Ok(())
    }

    /// Removes the values that no live tuple has, in every column but `spared`. Some tuple is live.
    #[inline(always)]
    fn filter(&mut self, frame: &Frame, spared: Option<usize>, cx: &mut Context<impl Mode>) -> PropagationResult {
        frame.entries().for_each(|(index, word)| self.scratch[index] = word);
        let mut outcome = Ok(());
        for (column, &var) in self.vars.iter().enumerate() {
            if cx.is_fixed(var) || spared == Some(column) {
                continue;
            }
            let (size, (seen, first_residue)) = (cx.size(var), self.seen[column]);
            self.supported.clear();
            match &self.tuples.columns()[column] {
                Column::Dense(dense) if dense.has_stars && frame.meeting(dense.stars()).is_some() => continue,
                Column::Dense(dense) => {
                    self.supported.extend(cx.words(var));
                    let residues = &mut self.residues[first_residue as usize..];
                    cx.add_ticks(seek_supports(dense, frame, &self.scratch, residues, &mut self.supported) / 12);
                }
                Column::Sparse(sparse) => {
                    self.supported.resize(cx.words(var).len(), 0);
                    // A support lies among every so many places, so seeking one for each value may beat a scan.
                    let sought = size as usize * sparse.codes.len() / frame.count;
                    let has_residues = seeks_supports(&self.tuples, sparse.span);
                    if has_residues && sought < frame.count && sparse.index().with(ANY).is_empty() {
                        let codes = cx.sparse_set(var).expect("the table asked for a sparse set");
                        let residues = &mut self.residues[first_residue as usize..];
                        let tried = seek_places(sparse, codes, &self.scratch, residues, &mut self.supported);
                        cx.add_ticks((tried / 6 + self.supported.len() / 8) as u64);
                    } else {
                        cx.add_ticks((frame.count / 6 + self.supported.len() / 8) as u64);
                        if !mark_codes(frame, |place| sparse.codes[place], &mut self.supported) {
                            continue;
                        }
                    }
                }
                Column::Key => self.supported.extend(&self.scratch),
            }
            outcome = outcome.and(cx.keep_words(var, &self.supported, column as Payload));
            if cx.size(var) != size && !matches!(self.tuples.columns()[column], Column::Key) {
                remember(var, seen, cx);
            }
        }
        frame.entries().for_each(|(index, _)| self.scratch[index] = 0);
        outcome
    }
}

/// Whether a sparse column of `span` codes keeps residues.
#[inline(always)]
fn seeks_supports(tuples: &Tuples, span: usize) -> bool {
    64 * tuples.present.len() >= SUPPORTS_SOUGHT * span
}

/// Notes the domain of `var`, outside which no live tuple has a value now.
#[inline(always)]
fn remember(var: Var, seen: Cell, cx: &mut Context<impl Mode>) {
    let domain = if let &[word] = cx.words(var) { word as i64 } else { cx.size(var).into() };
    cx.set(seen, domain);
}

/// The codes that a long variable has lost since it was remembered, if it has been.
#[inline(always)]
fn lost_codes(var: Var, seen: Cell, domains: &Domains) -> Option<&[u32]> {
    Some(domains.get(seen)).filter(|&size| size != UNSEEN).map(|size| domains.lost_since(var, size as u32))
}

impl Propagator for CompactTable {
    const IDEMPOTENT: bool = true;

    fn subscribe(&self, to: &mut Subscriptions) {
        self.columns.vars.iter().for_each(|&var| to.track(var, On::Domain));
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        vectorised(
            cx.isa(),
            #[inline(always)]
            || self.run(cx),
        )
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let Columns { vars, tuples, .. } = &self.columns;
        self.cover.explain(tuples, vars, &self.at_root, pruned.map(|fact| (payload as usize, fact.value)), why);
    }
}
