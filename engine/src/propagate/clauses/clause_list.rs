//! Clauses back to back in one array of words: a header, then the literals.
//!
//! The header stays beside its literals, since a visit needs both and one cache line should serve.

use bytemuck::{Pod, Zeroable};

use super::Lit;
use crate::state::{Arena, Flat, Payload};

/// The position of a clause's header, until the next compaction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClauseRef(u32);

impl ClauseRef {
    /// The reason for the literal at `position`, which is one of the first two.
    #[inline(always)]
    pub(super) fn payload(self, position: usize) -> Payload {
        self.0 << 1 | position as u32
    }

    #[inline(always)]
    pub(super) fn behind(payload: Payload) -> Self {
        Self(payload >> 1)
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Header {
    pub length: u32,
    /// Where the last search for a new watch ended.
    pub cursor: u32,
    /// For a learned clause, its number of decision levels (LBD); 0 for a clause of the problem.
    pub glue: u16,
    /// The number of reductions that it will still survive without being used.
    pub grace: u8,
    /// A bit for each [`Simplification`] that has been tried on it.
    pub tried: u8,
    pub origins: u32,
}

/// What is tried once on each learned clause.
#[derive(Clone, Copy)]
pub enum Simplification {
    Subsumption = 1,
    Vivification = 2,
}

impl Header {
    /// The glue of a clause that the next compaction drops. Until then it can still be read as a reason.
    pub const FORGOTTEN: u16 = u16::MAX;

    pub fn learned(glue: usize, middle_glue: u16) -> Header {
        let glue = glue.clamp(1, usize::from(Self::FORGOTTEN) - 1) as u16;
        Header { length: 0, cursor: 0, glue, grace: u8::from(glue <= middle_glue), tried: 0, origins: 0 }
    }

    #[inline(always)]
    pub fn is_forgotten(&self) -> bool {
        self.glue == Self::FORGOTTEN
    }

    /// Whether it is learned, and not forgotten.
    pub fn is_learned(&self) -> bool {
        self.glue > 0 && !self.is_forgotten()
    }

    #[inline]
    pub fn note_use(&mut self, middle_glue: u16) {
        self.grace = 1 + u8::from(self.glue <= middle_glue);
    }
}

/// A payload keeps a bit beside a position, and its top bit is reserved.
const MAX_WORDS: usize = 1 << 30;

const HEADER_WORDS: usize = size_of::<Header>() / size_of::<u32>();

pub(super) struct ClauseList(Flat<u32>);

impl ClauseList {
    pub fn new(arena: &Arena) -> Self {
        Self(Flat::new(arena))
    }

    pub fn push(&mut self, header: Header, lits: &[Lit]) -> ClauseRef {
        assert!(self.0.len() < MAX_WORDS, "the clauses have outgrown their store");
        let clause = ClauseRef(self.0.len() as u32);
        self.0.extend_from_slice(bytemuck::cast_slice(&[Header { length: lits.len() as u32, cursor: 2, ..header }]));
        self.0.extend_from_slice(bytemuck::cast_slice(lits));
        clause
    }

    #[inline(always)]
    pub fn get(&self, clause: ClauseRef) -> (&Header, &[Lit]) {
        let (header, rest) = self.0[clause.0 as usize..].split_at(HEADER_WORDS);
        let header: &Header = &bytemuck::cast_slice(header)[0];
        (header, bytemuck::cast_slice(&rest[..header.length as usize]))
    }

    #[inline(always)]
    pub fn get_mut(&mut self, clause: ClauseRef) -> (&mut Header, &mut [Lit]) {
        let (header, rest) = self.0[clause.0 as usize..].split_at_mut(HEADER_WORDS);
        let header: &mut Header = &mut bytemuck::cast_slice_mut(header)[0];
        let length = header.length as usize;
        (header, bytemuck::cast_slice_mut(&mut rest[..length]))
    }

    pub fn refs(&self) -> impl Iterator<Item = ClauseRef> {
        let exists = |clause: &ClauseRef| (clause.0 as usize) < self.0.len();
        let after = move |clause: &ClauseRef| ClauseRef(clause.0 + HEADER_WORDS as u32 + self.get(*clause).0.length);
        std::iter::successors(Some(ClauseRef(0)).filter(exists), move |clause| Some(after(clause)).filter(exists))
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }

    /// Slides the clauses that `keeps` accepts to the front, each with only the literals that `stays` accepts.
    pub fn compact(&mut self, keeps: impl Fn(&Header, &[Lit]) -> bool, stays: impl Fn(Lit) -> bool) {
        let (mut read, mut write) = (0, 0);
        while read < self.0.len() {
            let (&header, lits) = self.get(ClauseRef(read as u32));
            let old = read + HEADER_WORDS..read + HEADER_WORDS + lits.len();
            read = old.end;
            if keeps(&header, lits) {
                let mut length = 0;
                for at in old {
                    let word = self.0[at];
                    self.0[write + HEADER_WORDS + length] = word;
                    length += usize::from(stays(bytemuck::cast(word)));
                }
                let header = [Header { length: length as u32, cursor: 2, ..header }];
                self.0[write..][..HEADER_WORDS].copy_from_slice(bytemuck::cast_slice(&header));
                write += HEADER_WORDS + length;
            }
        }
        self.0.truncate(write);
    }
}
