//! The atoms that clauses mention, numbered densely, with their truth cached in a byte.
//!
//! A literal exists only once a clause needs it, and that of a wide variable only as long as one does. The cache follows
//! the domains: [`Literals::sync`] brings one variable up to date, so it may lag behind a change that is still queued, but never runs ahead.

use super::Lit;
use crate::state::{Arena, Atom, Bounds, Cmp, Columns, Domains, Fact, Flat, Layout, Lists, Mode, State, Var, bits};

/// Where the literals of one variable are.
#[derive(Clone, Copy)]
enum Directory {
    /// None yet.
    Unused { is_binary: bool },
    /// Two consecutive values: the literal says that it takes the greater.
    Binary(Lit),
    /// For each word of the domain, two words of `open` (equalities, then bounds); for each bit of those, a slot.
    Enumerated { first_open: u32 },
    /// Two lists of `sorted`, from this one on: equalities, then bounds.
    Interval(u32),
}

pub struct Literals {
    /// For each variable, where its literals are, and its greatest value at the root.
    directories: Columns<Directory, i64>,
    /// For each pair, its even atom, and its bit of `open`. The first word is a sink for the literals that need none.
    pairs: Columns<Atom, u32>,
    /// 1, -1 or 0 for each literal.
    truths: Flat<i8>,
    /// A bit for each literal of an enumerated variable that exists and has no truth yet.
    open: Flat<u64>,
    slots: Flat<Lit>,
    /// The literals of interval variables, with the values by which they are sorted.
    sorted: Lists<i64, Lit>,
    /// The true literals, in order.
    pub(super) trail: Flat<Lit>,
    levels: Flat<u32>,
    /// By level, the literals that were made after that level had settled them.
    latecomers: Lists<Lit>,
    /// The even literals of the reclaimed pairs. They stand for truth until they are used again.
    free: Flat<Lit>,
}

impl Literals {
    pub(super) fn new(arena: &Arena) -> Self {
        Self {
            directories: Columns::new(arena),
            pairs: Columns::new(arena),
            truths: Flat::new(arena),
            open: Flat::filled(1, 0, arena),
            slots: Flat::filled(64, Lit::NONE, arena),
            sorted: Lists::new(arena),
            trail: Flat::new(arena),
            levels: Flat::new(arena),
            latecomers: Lists::new(arena),
            free: Flat::new(arena),
        }
    }

    pub(super) fn grow(&mut self, layout: &Layout) {
        let new = (self.directories.len()..layout.var_count()).map(|var| layout.bounds(Var(var as u32)));
        self.directories
            .extend(new.map(|bounds| (Directory::Unused { is_binary: bounds.span() <= 2 }, bounds.max, ())));
    }

    pub fn pair_count(&self) -> usize {
        self.pairs.len()
    }

    #[inline(always)]
    pub fn atom(&self, lit: Lit) -> Atom {
        let atom = self.pairs.row(lit.pair()).0;
        if lit.index().is_multiple_of(2) { atom } else { !atom }
    }

    /// If the variable of `lit` has only ever had two values, the one that `lit` gives it.
    #[inline(always)]
    pub(super) fn as_assignment(&self, lit: Lit) -> Option<(Var, i64)> {
        let var = self.pairs.row(lit.pair()).0.var();
        let (directory, greater, _) = self.directories.row(var.index());
        matches!(directory, Directory::Binary(_)).then(|| (var, greater - (lit.index() % 2) as i64))
    }

    /// 1 if true, -1 if false, 0 if open.
    #[inline(always)]
    pub fn truth(&self, lit: Lit) -> i8 {
        self.truths[lit.index()]
    }

    #[inline(always)]
    pub(super) fn mentions(&self, var: Var) -> bool {
        !matches!(self.directories.row(var.index()).0, Directory::Unused { .. })
    }

    /// The true literals of the levels above `level`, which is below the current one.
    pub fn settled_above(&self, level: usize) -> impl Iterator<Item = Lit> {
        let late = (level + 1..self.latecomers.count().min(self.levels.len() + 1))
            .flat_map(|late| self.latecomers.get(late).0);
        self.trail[self.levels[level] as usize..].iter().chain(late).copied()
    }

    /// The literal of `fact`, which the root leaves open, if it exists.
    #[inline]
    pub fn find(&self, fact: Fact, domains: &Domains) -> Option<Lit> {
        let (is_bound, value, negated) = split(fact);
        let lit = match self.directories.row(fact.var.index()).0 {
            Directory::Unused { .. } => return None,
            Directory::Binary(lit) => return Some(lit.negated_if(!fact.admits(self.root_max(fact.var)))),
            Directory::Enumerated { first_open } => {
                self.slots[slot(first_open, value - domains.base(fact.var), is_bound)]
            }
            Directory::Interval(first_list) => {
                let (values, lits) = self.sorted.get(first_list as usize + usize::from(is_bound));
                lits[values.binary_search(&value).ok()?]
            }
        };
        (lit != Lit::NONE).then(|| lit.negated_if(negated))
    }

    /// Makes the literal of `fact`, which the root leaves open. If the domains have settled it, `level` says where.
    pub(super) fn create(&mut self, fact: Fact, level: usize, state: &mut State<impl Mode>) -> Lit {
        let (var, (is_bound, value, _)) = (fact.var, split(fact));
        let even = self.vacant_pair();
        let mut positive = if is_bound { var.at_least(value) } else { var.is(value) };
        let mut open_bit = 0;
        match self.directory(var, even, state) {
            Directory::Unused { .. } => unreachable!("it was just opened"),
            Directory::Binary(_) => positive = var.is(self.root_max(var)),
            Directory::Enumerated { first_open } => {
                open_bit = slot(first_open, value - state.base(var), is_bound);
                self.slots[open_bit] = even;
                bits::insert(&mut self.open, open_bit);
            }
            Directory::Interval(first_list) => {
                let list = first_list as usize + usize::from(is_bound);
                let place = self.sorted.get(list).0.partition_point(|&other| other < value);
                self.sorted.insert(list, place, (value, even));
            }
        }
        self.pairs.set(even.pair(), (state.pack(positive), open_bit as u32, ()));
        self.truths[even.index()..][..2].fill(0);
        if state.holds(positive) || state.holds(!positive) {
            let lit = even.negated_if(!state.holds(positive));
            (self.truths[lit.index()], self.truths[(!lit).index()]) = (1, -1);
            self.open[open_bit / 64] &= !(1 << (open_bit % 64));
            self.latecomers.grow(level + 1);
            self.latecomers.push(level, (lit, ()));
        }
        self.find(fact, state).expect("it was just made")
    }

    fn vacant_pair(&mut self) -> Lit {
        if let Some(&even) = self.free.last() {
            self.free.truncate(self.free.len() - 1);
            return even;
        }
        self.pairs.push((Atom::TRUE, 0, ()));
        self.truths.extend_from_slice(&[1, -1]);
        Lit::of_pair(self.pairs.len() - 1)
    }

    /// At the fixpoint of the root, frees the pairs of wide variables that are not needed. Each would otherwise cost
    /// time whenever a bound passes it.
    pub(super) fn reclaim(&mut self, is_needed: &[bool], domains: &Domains) {
        for even in (0..self.pair_count()).filter(|&pair| !is_needed[pair]).map(Lit::of_pair) {
            let (atom, open_bit, _) = self.pairs.row(even.pair());
            let is_binary = matches!(self.directories.row(atom.var().index()).0, Directory::Binary(_));
            if atom != Atom::TRUE && !is_binary && domains.words(atom.var()).len() != 1 {
                self.slots[open_bit as usize] = Lit::NONE;
                self.open[open_bit as usize / 64] &= !(1 << (open_bit % 64));
                self.pairs.set(even.pair(), (Atom::TRUE, 0, ()));
                self.truths[even.index()..][..2].copy_from_slice(&[1, -1]);
                self.free.push(even);
            }
        }
        (0..self.sorted.count()).for_each(|list| self.sorted.retain(list, |_, lit| is_needed[lit.pair()]));
        self.trail.clear();
    }

    fn directory(&mut self, var: Var, next: Lit, domains: &Domains) -> Directory {
        if let Directory::Unused { is_binary } = self.directories.row(var.index()).0 {
            *self.directories.row_mut(var.index()).0 = match domains.words(var).len() {
                _ if is_binary => Directory::Binary(next),
                0 => {
                    self.sorted.grow(self.sorted.count() + 2);
                    Directory::Interval(self.sorted.count() as u32 - 2)
                }
                words => {
                    let first_open = self.open.len();
                    self.open.resize(first_open + 2 * words, 0);
                    self.slots.resize(self.open.len() * 64, Lit::NONE);
                    Directory::Enumerated { first_open: first_open as u32 }
                }
            };
        }
        self.directories.row(var.index()).0
    }

    #[inline(always)]
    fn root_max(&self, var: Var) -> i64 {
        self.directories.row(var.index()).1
    }

    #[inline(always)]
    pub(super) fn settle(&mut self, lit: Lit) {
        settle(lit, &mut self.truths, &mut self.trail);
    }

    /// Gives a truth to every literal of `var` that its domain has settled.
    #[inline(always)]
    pub(super) fn sync(&mut self, var: Var, domains: &Domains) {
        match self.directories.row(var.index()).0 {
            Directory::Unused { .. } => {}
            Directory::Binary(lit) => {
                if self.truth(lit) == 0 && domains.is_fixed(var) {
                    self.settle(lit.negated_if(domains.min(var) != self.root_max(var)));
                }
            }
            Directory::Enumerated { first_open } => self.sync_enumerated(var, first_open as usize, domains),
            Directory::Interval(first_list) => self.sync_interval(var, first_list as usize, domains),
        }
    }

    fn sync_enumerated(&mut self, var: Var, first_open: usize, domains: &Domains) {
        let (bounds, base) = (domains.bounds(var), domains.base(var));
        for (index, &word) in domains.words(var).iter().enumerate() {
            let first = base + index as i64 * 64;
            let (low, high) = (bounds.min - first, bounds.max - first);
            let undecided = [if low == high { 0 } else { word }, bits::between(low + 1, high)];
            let true_if_decided = [word, bits::between(0, low)];
            for kind in 0..2 {
                let at = first_open + 2 * index + kind;
                let decided = self.open[at] & !undecided[kind];
                self.open[at] ^= decided;
                for bit in bits::ones(decided) {
                    self.settle(self.slots[at * 64 + bit].negated_if(true_if_decided[kind] >> bit & 1 == 0));
                }
            }
        }
    }

    /// Walks outwards from each bound, until it meets a literal that an earlier bound has settled.
    fn sync_interval(&mut self, var: Var, first_list: usize, domains: &Domains) {
        let (Bounds { min, max }, Self { sorted, truths, trail, .. }) = (domains.bounds(var), self);
        // Settles `lit` if it is open, and says whether it was.
        let mut settles = |lit: Lit| {
            let is_open = truths[lit.index()] == 0;
            if is_open {
                settle(lit, truths, trail);
            }
            is_open
        };
        let (values, lits) = sorted.get(first_list + 1);
        let low = values.partition_point(|&value| value <= min);
        let high = low + values[low..].partition_point(|&value| value <= max);
        lits[..low].iter().rev().all(|&lit| settles(lit));
        lits[high..].iter().all(|&lit| settles(!lit));
        let (values, lits) = sorted.get(first_list);
        if values.is_empty() {
            return;
        }
        let low = values.partition_point(|&value| value < min);
        let high = low + values[low..].partition_point(|&value| value <= max);
        let is_no_hole = |&at: &usize| !domains.is_hole(var, values[at]);
        (0..low).rev().filter(is_no_hole).all(|at| settles(!lits[at]));
        (high..values.len()).filter(is_no_hole).all(|at| settles(!lits[at]));
        if min == max && low < high {
            settles(lits[low]);
        }
        for at in domains.holes(var).filter_map(|hole| values.binary_search(&hole).ok()) {
            settles(!lits[at]);
        }
    }

    #[inline]
    pub(super) fn push_level(&mut self) {
        self.levels.push(self.trail.len() as u32);
    }

    #[inline]
    pub(super) fn backtrack(&mut self, level: usize) {
        let (truths, open, open_bits) = (&mut self.truths[..], &mut self.open[..], self.pairs.columns().1);
        let mut reopen = |lit: &Lit| {
            truths[lit.pair() * 2..][..2].fill(0);
            bits::insert(open, open_bits[lit.pair()] as usize);
        };
        self.trail[self.levels[level] as usize..].iter().for_each(&mut reopen);
        self.trail.truncate(self.levels[level] as usize);
        for late in level + 1..self.latecomers.count().min(self.levels.len() + 1) {
            if !self.latecomers.range(late).is_empty() {
                self.latecomers.get(late).0.iter().for_each(&mut reopen);
                self.latecomers.truncate(late, 0);
            }
        }
        self.levels.truncate(level);
    }
}

#[inline(always)]
fn settle(lit: Lit, truths: &mut [i8], trail: &mut Flat<Lit>) {
    debug_assert_eq!(truths[lit.index()], 0);
    (truths[lit.index()], truths[(!lit).index()]) = (1, -1);
    trail.push(lit);
}

/// Whether `fact` is about a bound, the value of its even literal, and whether it is the odd one.
#[inline(always)]
fn split(fact: Fact) -> (bool, i64, bool) {
    match fact.cmp {
        Cmp::Eq => (false, fact.value, false),
        Cmp::Ne => (false, fact.value, true),
        Cmp::Ge => (true, fact.value, false),
        Cmp::Le => (true, fact.value + 1, true),
    }
}

#[inline(always)]
fn slot(first_open: u32, offset: i64, is_bound: bool) -> usize {
    let offset = offset as usize;
    (first_open as usize + offset / 64 * 2 + usize::from(is_bound)) * 64 + offset % 64
}
