//! The allowed tuples of a table, indexed by column. Every constraint on the same tuples shares them.
//!
//! A set of tuples is a bit set over their *places*. Places follow the order of the input, and may leave gaps.

use std::sync::OnceLock;

use crate::state::bits;

/// The code that matches every value.
pub const ANY: u32 = u32::MAX;

/// The wildcard among the bytes, and so the most values of a dense column.
const ANY_BYTE: u8 = u8::MAX;

/// The most words that a dense column of more than 64 values may take.
const MAX_DENSE_WORDS: usize = 1 << 21;

/// A bit set for each code.
pub(super) struct Dense {
    /// The last set is that of the wildcard, whose tuples are in no other.
    sets: Box<[u64]>,
    word_count: usize,
    pub span: usize,
    pub has_stars: bool,
}

impl Dense {
    #[inline(always)]
    pub fn with(&self, code: usize) -> &[u64] {
        &self.sets[code * self.word_count..][..self.word_count]
    }

    #[inline(always)]
    pub fn stars(&self) -> &[u64] {
        self.with(self.span)
    }

    /// The sets of all codes, back to back.
    #[inline(always)]
    pub fn sets(&self) -> &[u64] {
        &self.sets
    }
}

/// The code of each tuple, where there are too many codes for a bit set each.
pub(super) struct Sparse {
    pub codes: Box<[u32]>,
    pub span: usize,
    /// Made when it is first needed, and only once for all who share the tuples.
    index: OnceLock<Index>,
}

/// The places, sorted by code, with the wildcard last.
pub(super) struct Index {
    places: Box<[u32]>,
    starts: Box<[u32]>,
}

impl Index {
    /// The places of the tuples that have `code`, which may be [`ANY`], in increasing order.
    #[inline]
    pub fn with(&self, code: u32) -> &[u32] {
        let code = (code as usize).min(self.starts.len() - 2);
        &self.places[self.starts[code] as usize..self.starts[code + 1] as usize]
    }
}

impl Sparse {
    #[inline]
    pub fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let (mut places, mut starts) = (vec![0; self.codes.len()], vec![0; self.span + 2]);
            self.codes.iter().for_each(|&code| starts[self.span.min(code as usize)] += 1);
            (1..starts.len()).for_each(|code| starts[code] += starts[code - 1]);
            for (place, &code) in self.codes.iter().enumerate().rev() {
                let start = &mut starts[self.span.min(code as usize)];
                *start -= 1;
                places[*start as usize] = place as u32;
            }
            Index { places: places.into(), starts: starts.into() }
        })
    }
}

pub(super) enum Column {
    Dense(Dense),
    Sparse(Sparse),
    /// A tuple's code is its place, so that the variable's own bits are a set of tuples.
    Key,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Dense,
    Sparse,
    Key,
}

/// What is known of a column before it is made.
pub(super) struct Shape {
    pub kind: Kind,
    /// The number of its codes.
    pub span: usize,
}

pub struct Tuples {
    pub(super) shapes: Box<[Shape]>,
    columns: OnceLock<Box<[Column]>>,
    /// The places that hold a tuple.
    pub(super) present: Box<[u64]>,
    /// The codes of the dense columns, `stride` bytes to a tuple.
    pub(super) bytes: Box<[u8]>,
    pub(super) stride: usize,
    /// Every variable is small, no tuple has a wildcard, and `stride` is 8 or 16.
    pub(super) is_sweepable: bool,
}

impl Tuples {
    /// Indexes the tuples that `for_each` visits. It is called twice, so that they need not be held in between.
    /// `spans` has the number of codes of each column.
    pub fn new(spans: &[usize], for_each: impl Fn(&mut dyn FnMut(&[u32]))) -> Self {
        let (mut count, mut has_stars) = (0, false);
        // The least code that would keep each column increasing.
        let mut next_codes = vec![0_u32; spans.len()];
        for_each(&mut |codes| {
            count += 1;
            for (&code, next) in codes.iter().zip(&mut next_codes) {
                *next = if code < *next { ANY } else { code.saturating_add(1) };
                has_stars |= code == ANY;
            }
        });
        let key = (0..spans.len()).find(|&at| next_codes[at] != ANY && (65..=4 * count).contains(&spans[at]));
        let places = key.map_or(count, |key| spans[key]);
        let word_count = places.div_ceil(64);
        let is_dense = |span: usize| span <= 64 || (span <= ANY_BYTE.into() && span * word_count <= MAX_DENSE_WORDS);
        let is_sweepable = spans.len() <= 16 && spans.iter().all(|&span| span <= 64) && !has_stars;
        let stride = if is_sweepable { spans.len().next_multiple_of(8) } else { spans.len() };
        let (mut present, mut bytes) = (vec![0; word_count], vec![0; places * stride]);
        let kind = |(at, &span): (usize, &usize)| match key == Some(at) {
            true => Kind::Key,
            false if is_dense(span) => Kind::Dense,
            false => Kind::Sparse,
        };
        let kinds: Vec<Kind> = spans.iter().enumerate().map(kind).collect();
        let mut sparse: Vec<_> =
            (0..spans.len()).filter(|&at| kinds[at] == Kind::Sparse).map(|at| (at, vec![0; places])).collect();
        let mut rank = 0;
        for_each(&mut |codes| {
            let place = key.map_or(rank, |key| codes[key] as usize);
            rank += 1;
            bits::insert(&mut present, place);
            bytes[place * stride..].iter_mut().zip(codes).for_each(|(byte, &code)| *byte = code as u8);
            sparse.iter_mut().for_each(|(at, column)| column[place] = codes[*at]);
        });
        let shapes = kinds.into_iter().zip(spans).map(|(kind, &span)| Shape { kind, span }).collect();
        let tuples = Self {
            shapes,
            columns: OnceLock::new(),
            present: present.into(),
            bytes: bytes.into(),
            stride,
            is_sweepable,
        };
        if !sparse.is_empty() {
            tuples.columns.get_or_init(|| tuples.index(sparse.into_iter().map(|column| column.1)));
        }
        tuples
    }

    /// The columns. Bit sets take up to 32 times the room of the bytes, so they are made when they are first needed.
    #[inline(always)]
    pub(super) fn columns(&self) -> &[Column] {
        self.columns.get_or_init(|| self.index(std::iter::empty()))
    }

    /// Makes the columns, given the codes of the sparse ones.
    fn index(&self, mut sparse: impl Iterator<Item = Vec<u32>>) -> Box<[Column]> {
        let word_count = self.present.len();
        let column = |(column, &Shape { kind, span }): (usize, &Shape)| match kind {
            Kind::Key => Column::Key,
            Kind::Sparse => {
                let codes = sparse.next().expect("each sparse column has its codes").into();
                Column::Sparse(Sparse { codes, span, index: OnceLock::new() })
            }
            Kind::Dense => {
                let mut sets = vec![0; (span + 1) * word_count];
                for place in bits::all_ones(&self.present) {
                    bits::insert(&mut sets[span.min(self.byte_code(place, column) as usize) * word_count..], place);
                }
                let has_stars = sets[span * word_count..].iter().any(|&word| word != 0);
                Column::Dense(Dense { sets: sets.into(), word_count, span, has_stars })
            }
        };
        self.shapes.iter().enumerate().map(column).collect()
    }

    /// The code, or [`ANY`], of the tuple at `place` in a dense column.
    #[inline(always)]
    pub(super) fn byte_code(&self, place: usize, column: usize) -> u32 {
        match self.bytes[place * self.stride + column] {
            ANY_BYTE => ANY,
            byte => byte.into(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.present.iter().all(|&word| word == 0)
    }

    /// Whether the tuples fit one word, and each variable too.
    pub fn is_short(&self) -> bool {
        self.present.len() == 1 && self.shapes.iter().all(|shape| shape.span <= 64)
    }

    /// The code, or [`ANY`], of the tuple at `place`.
    #[inline]
    pub(super) fn code(&self, place: usize, column: usize) -> u32 {
        match &self.columns()[column] {
            Column::Dense(_) => self.byte_code(place, column),
            Column::Sparse(sparse) => sparse.codes[place],
            Column::Key => place as u32,
        }
    }

    /// Those among the tuples `among`, in the word at `index`, that have exactly `code`, which may be [`ANY`].
    #[inline]
    pub(super) fn having(&self, column: usize, code: u32, index: usize, among: u64) -> u64 {
        match &self.columns()[column] {
            Column::Dense(dense) => among & dense.with(dense.span.min(code as usize))[index],
            Column::Sparse(sparse) => {
                bits::ones(among).fold(0, |word, bit| word | u64::from(sparse.codes[index * 64 + bit] == code) << bit)
            }
            Column::Key => among & u64::from(code as usize / 64 == index) << (code % 64),
        }
    }
}
