//! Literals ranked by their part in recent conflicts (VSIDS), in a binary heap.

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Entry {
    score: f32,
    pair: u32,
}

pub struct Activity {
    scores: Vec<f32>,
    places: Vec<u32>,
    heap: Vec<Entry>,
    increment: f32,
}

impl Activity {
    pub fn new() -> Self {
        Self { scores: Vec::new(), places: Vec::new(), heap: Vec::new(), increment: 1.0 }
    }

    /// Credits a pair of literals with a part in this conflict. Until then it is not ranked at all.
    #[inline]
    pub fn bump(&mut self, pair: usize) {
        if pair >= self.scores.len() {
            self.scores.resize(pair + 1, 0.0);
            self.places.resize(pair + 1, ABSENT);
        }
        self.scores[pair] += self.increment;
        match self.places[pair] {
            ABSENT => self.restore(pair),
            place => self.sift_up(place as usize, Entry { score: self.scores[pair], pair: pair as u32 }),
        }
    }

    pub fn score(&self, pair: usize) -> f32 {
        self.scores.get(pair).copied().unwrap_or(0.0)
    }

    /// Ends a conflict: all so far count `decay` times as much as the next.
    #[inline]
    pub fn decay(&mut self, decay: f32) {
        self.increment /= decay;
        if self.increment > 1e30 {
            let scale = 1.0 / self.increment;
            let scores = self.scores.iter_mut().chain(self.heap.iter_mut().map(|entry| &mut entry.score));
            scores.filter(|score| **score > 0.0).for_each(|score| *score = (*score * scale).max(f32::MIN_POSITIVE));
            self.increment = 1.0;
        }
    }

    /// Puts a ranked pair back once backtracking has opened it.
    #[inline]
    pub fn restore(&mut self, pair: usize) {
        if self.places.get(pair) == Some(&ABSENT) && self.scores[pair] > 0.0 {
            let entry = Entry { score: self.scores[pair], pair: pair as u32 };
            self.heap.push(entry);
            self.sift_up(self.heap.len() - 1, entry);
        }
    }

    /// The most active pair that `is_open`. Those before it leave the heap.
    #[inline]
    pub fn best(&mut self, is_open: impl Fn(usize) -> bool) -> Option<usize> {
        loop {
            let pair = self.heap.first()?.pair as usize;
            if is_open(pair) {
                return Some(pair);
            }
            self.places[pair] = ABSENT;
            let last = self.heap.pop()?;
            if !self.heap.is_empty() {
                self.sift_down(last);
            }
        }
    }

    #[inline]
    fn put(&mut self, place: usize, entry: Entry) {
        self.heap[place] = entry;
        self.places[entry.pair as usize] = place as u32;
    }

    #[inline]
    fn sift_up(&mut self, mut place: usize, entry: Entry) {
        while place > 0 && self.heap[(place - 1) / 2].score < entry.score {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, entry);
    }

    fn sift_down(&mut self, entry: Entry) {
        let mut place = 0;
        while let Some(left) = self.heap.get(2 * place + 1) {
            let child =
                2 * place + 1 + usize::from(self.heap.get(2 * place + 2).is_some_and(|right| right.score > left.score));
            if self.heap[child].score <= entry.score {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, entry);
    }
}
