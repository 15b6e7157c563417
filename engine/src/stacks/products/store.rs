//! The nogoods of the search on products: plain sets for `nr`, roots and tails for `gnr` and `exp` (§4).

use super::catalogue::{Catalogue, Level};
use super::trie::Trie;
use crate::stacks::Method;
use crate::stacks::meter::Meter;
use crate::stacks::nogoods::SetTable;
use crate::stacks::set::Set;

/// No order starts with a set that holds all of `root` and none of `dead`. The paper's tail is every other product.
pub struct Nogood<S> {
    pub root: S,
    pub dead: S,
}

pub enum Store<S> {
    Plain(SetTable),
    General(Trie<S>, Roots<S>),
}

impl<S: Set> Store<S> {
    pub fn new(catalogue: &Catalogue<S>, method: Method, memory: usize) -> Self {
        match method {
            Method::Nr => Self::Plain(SetTable::new(catalogue.empty_set().width(), memory)),
            _ => Self::General(Trie::new(catalogue.empty_set(), memory), Roots::new(catalogue)),
        }
    }

    /// Whether a nogood forbids the last level of `path`, which is being entered. If so, `why` gets its dead products.
    pub fn forbids(&mut self, path: &[Level<S>], why: &mut S, meter: &mut Meter<'_>) -> bool {
        let level = &path[path.len() - 1];
        let dead = match self {
            Self::Plain(table) => table.contains(&level.made).then_some(&level.left),
            Self::General(trie, _) => trie.enter(path, meter),
        };
        dead.map(|dead| why.assign(dead)).is_some()
    }

    /// Learns `nogood` while the search is within the levels `entered`.
    pub fn adopt(&mut self, nogood: &Nogood<S>, entered: &[Level<S>], meter: &mut Meter<'_>) {
        match self {
            Self::Plain(table) => table.insert(&nogood.root, meter),
            Self::General(trie, _) => drop(trie.insert(&nogood.root, &nogood.dead, entered, meter)),
        }
    }

    /// Learns that the last level of `path`, reached by `sequence`, is dead because of the products `dead`.
    pub fn record(
        &mut self,
        catalogue: &Catalogue<S>,
        path: &[Level<S>],
        sequence: &[usize],
        dead: &S,
        mut news: Option<&mut Vec<Nogood<S>>>,
        meter: &mut Meter<'_>,
    ) {
        let level = &path[path.len() - 1];
        let mut announce = |root: &S, meter: &mut Meter<'_>| {
            meter.counters.nogoods += 1;
            if let Some(news) = &mut news {
                news.push(Nogood { root: root.clone(), dead: dead.clone() });
            }
        };
        match self {
            Self::Plain(table) => {
                table.insert(&level.made, meter);
                announce(&level.made, meter);
            }
            Self::General(trie, roots) => {
                for root in roots.generate(catalogue, level, sequence, dead) {
                    if trie.insert(root, dead, path, meter) {
                        announce(root, meter);
                    }
                }
            }
        }
    }
}

/// Makes the roots of Figure 1: minimal sets of products that open the customers under which the dead products die.
pub struct Roots<S> {
    roots: [S; 4],
    to_open: S,
    missing: S,
    /// The candidates of the root being made, the most wanted first.
    candidates: Vec<usize>,
    /// The customers of the first 0, 1, 2... candidates.
    covered: Vec<S>,
}

impl<S: Set> Roots<S> {
    fn new(catalogue: &Catalogue<S>) -> Self {
        let none = catalogue.empty_set();
        let roots = std::array::from_fn(|_| none.clone());
        Self { roots, to_open: none.clone(), missing: none.clone(), candidates: Vec::new(), covered: vec![none] }
    }

    /// The roots from the earliest products and from the latest. If the explanation spares some products, also each of
    /// these again with the spared products put first.
    fn generate(&mut self, catalogue: &Catalogue<S>, level: &Level<S>, sequence: &[usize], dead: &S) -> &[S] {
        catalogue.collect_customers(dead, &mut self.to_open);
        self.to_open.intersect(&level.started);
        let count = if *dead == level.left { 2 } else { 4 };
        for index in 0..count {
            self.candidates.clear();
            match index {
                0 => self.candidates.extend(sequence),
                1 => self.candidates.extend(sequence.iter().rev()),
                _ => {
                    let spared = level.left.members().filter(|&product| !dead.has(product));
                    self.candidates.extend(spared.chain(self.roots[index - 2].members()));
                }
            }
            self.minimise(catalogue, index);
        }
        &self.roots[..count]
    }

    /// Xplain: from the last candidate back, keeps those without which the earlier ones would not be enough.
    fn minimise(&mut self, catalogue: &Catalogue<S>, index: usize) {
        if self.covered.len() <= self.candidates.len() {
            self.covered.resize(self.candidates.len() + 1, catalogue.empty_set());
        }
        for (position, &product) in self.candidates.iter().enumerate() {
            let (before, after) = self.covered.split_at_mut(position + 1);
            after[0].assign(&before[position]);
            after[0].unite(&catalogue.customers_of[product]);
        }
        self.missing.assign(&self.to_open);
        self.roots[index].wipe();
        for (position, &product) in self.candidates.iter().enumerate().rev() {
            if !self.missing.is_within(&self.covered[position]) {
                self.roots[index].add(product);
                self.missing.subtract(&catalogue.customers_of[product]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_roots_of_table_2_are_those_of_the_paper() {
        // The paper's five products, and one that keeps its four customers open.
        let products: [&[usize]; 6] = [&[0, 3], &[1, 3], &[1, 2], &[0, 4], &[2, 5], &[0, 2, 4, 5]];
        let set = |members: &[usize]| <[u64; 1]>::of(6, members.iter().copied());
        let catalogue = Catalogue { capacity: 6, customers_of: products.map(set).into(), neighbours: Vec::new() };
        let level = Level { started: set(&[0, 1, 2, 3, 4, 5]), ..Level::root(set(&[5])) };
        let mut roots = Roots::new(&catalogue);
        assert_eq!(roots.generate(&catalogue, &level, &[0, 1, 2, 3, 4], &level.left), [set(&[3, 4]); 2]);
    }
}
