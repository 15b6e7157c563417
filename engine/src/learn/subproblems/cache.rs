//! The keys of dead subproblems, in one flat array and a hash table of chains. Keys are stored whole, so a hit is never
//! false. Past its memory the cache starts again from nothing.

use super::key::Key;
use crate::state::{Arena, Flat};

/// The words before the key of an entry: the next entry of its chain, its hash, the ticks of its refutation, and the
/// length of its exact part.
const NEXT: usize = 0;
const HASH: usize = 1;
const COST: usize = 2;
const EXACT_LENGTH: usize = 3;
const HEADER: usize = 4;

/// No entry starts at 0.
const END: u64 = 0;

const FIRST_BUCKETS: usize = 1 << 8;

/// Keys that differ only in their slacks share a chain, and only the latest are looked at.
const LONGEST_WALK: usize = 64;

pub struct Cache {
    words: Flat<u64>,
    /// The first entry of each chain.
    buckets: Flat<u64>,
    count: usize,
    most_words: usize,
}

impl Cache {
    pub fn new(memory: usize, arena: &Arena) -> Self {
        let (words, buckets) = (Flat::filled(1, 0, arena), Flat::filled(FIRST_BUCKETS, END, arena));
        // An array that grows needs its old block and one of twice the size.
        Self { words, buckets, count: 0, most_words: memory / 4 / size_of::<u64>() }
    }

    /// The ticks that it took to refute a subproblem which dominates that of `key`, if there is one.
    pub fn find(&self, key: &Key, ticks: &mut u64) -> Option<u64> {
        let hash = key.hash();
        let first = Some(self.buckets[self.bucket_of(hash)] as usize);
        let chain = std::iter::successors(first, |&entry| Some(self.words[entry + NEXT] as usize));
        let mut entries = chain.take_while(|&entry| entry as u64 != END).take(LONGEST_WALK).inspect(|_| *ticks += 4);
        let dominates = |&entry: &usize| {
            self.loose_parts(entry, key, hash).is_some_and(|(values, slacks)| {
                slacks.iter().zip(&key.slacks).all(|(&stored, &own)| own <= stored as i64)
                    && values.iter().zip(key.values.words()).all(|(stored, own)| own & !stored == 0)
            })
        };
        entries.find(dominates).map(|entry| self.words[entry + COST])
    }

    /// Adds a subproblem whose refutation took `cost` ticks, and gives the number of those that were forgotten for it.
    pub fn insert(&mut self, key: &Key, cost: u64) -> usize {
        let forgotten = if self.words.len() > self.most_words { self.clear() } else { 0 };
        if self.count == self.buckets.len() {
            self.grow();
        }
        let hash = key.hash();
        let bucket = self.bucket_of(hash);
        self.unlink_dominated(bucket, key, hash);
        let next = std::mem::replace(&mut self.buckets[bucket], self.words.len() as u64);
        self.words.extend_from_slice(&[next, hash, cost, key.exact.words().len() as u64]);
        self.words.extend_from_slice(key.exact.words());
        self.words.extend_from_slice(key.values.words());
        self.words.extend_from_slice(bytemuck::cast_slice(&key.slacks));
        self.count += 1;
        forgotten
    }

    /// The values and the slacks of `entry`, if its exact part is that of `key`.
    fn loose_parts(&self, entry: usize, key: &Key, hash: u64) -> Option<(&[u64], &[u64])> {
        let (header, rest) = self.words[entry..].split_at(HEADER);
        let (exact, rest) = rest.split_at(header[EXACT_LENGTH] as usize);
        (header[HASH] == hash && exact == key.exact.words()).then(|| {
            let (values, rest) = rest.split_at(key.values.words().len());
            (values, &rest[..key.slacks.len()])
        })
    }

    fn unlink_dominated(&mut self, bucket: usize, key: &Key, hash: u64) {
        let (mut previous, mut entry) = (None, self.buckets[bucket] as usize);
        for _ in 0..LONGEST_WALK {
            if entry as u64 == END {
                return;
            }
            let is_dominated = self.loose_parts(entry, key, hash).is_some_and(|(values, slacks)| {
                slacks.iter().zip(&key.slacks).all(|(&stored, &own)| stored as i64 <= own)
                    && values.iter().zip(key.values.words()).all(|(stored, own)| stored & !own == 0)
            });
            let next = self.words[entry + NEXT];
            match previous {
                _ if !is_dominated => previous = Some(entry),
                Some(previous) => self.words[previous + NEXT] = next,
                None => self.buckets[bucket] = next,
            }
            entry = next as usize;
        }
    }

    fn bucket_of(&self, hash: u64) -> usize {
        hash as usize & (self.buckets.len() - 1)
    }

    /// Doubles the buckets. Each chain splits in two, and keeps its order.
    fn grow(&mut self) {
        let half = self.buckets.len();
        self.buckets.resize(2 * half, END);
        let mut chain = Vec::new();
        for bucket in 0..half {
            let mut entry = std::mem::replace(&mut self.buckets[bucket], END);
            while entry != END {
                chain.push(entry as usize);
                entry = self.words[entry as usize + NEXT];
            }
            while let Some(entry) = chain.pop() {
                let bucket = self.bucket_of(self.words[entry + HASH]);
                self.words[entry + NEXT] = std::mem::replace(&mut self.buckets[bucket], entry as u64);
            }
        }
    }

    fn clear(&mut self) -> usize {
        self.words.truncate(1);
        self.buckets.fill(END);
        std::mem::take(&mut self.count)
    }
}
