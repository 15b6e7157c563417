//! Generalised nogoods in a trie on their roots (§4.1), with incremental look-up and without dominated nogoods.
//!
//! A node stands for a root, spelled in increasing order. It lists the dead sets of the nogoods with that root, and
//! keeps products that are dead in every nogood below it: the complement of the paper's union set.
//!
//! A node is *live* at a level if its root is made and none of those products is. Each level of the path keeps its live
//! nodes, so entering a level only follows the edges of the products that it adds.

use super::catalogue::Level;
use crate::stacks::meter::Meter;
use crate::stacks::set::Set;

/// Ends a list. As an index it finds nothing.
const END: u32 = u32::MAX;

struct Node<S> {
    always_dead: S,
    /// The products of the children.
    edges: S,
    product: u32,
    first_child: u32,
    sibling: u32,
    first_entry: u32,
}

struct Entry<S> {
    dead: S,
    next: u32,
}

pub struct Trie<S> {
    nodes: Vec<Node<S>>,
    entries: Vec<Entry<S>>,
    /// The list of entries that were dropped, for reuse.
    free_entry: u32,
    /// Past this many nodes and entries, everything is forgotten.
    capacity: usize,
    live: Vec<Vec<u32>>,
    pending: Vec<u32>,
    none: S,
    added: S,
}

impl<S: Set> Trie<S> {
    pub fn new(none: S, memory: usize) -> Self {
        let (capacity, added) = (memory / (16 * none.width() + 32), none.clone());
        let (nodes, entries, live, pending) = Default::default();
        let mut trie = Self { nodes, entries, free_entry: END, capacity, live, pending, none, added };
        trie.forget();
        trie
    }

    fn forget(&mut self) {
        self.nodes.clear();
        self.entries.clear();
        self.free_entry = END;
        self.nodes.push(self.new_node(0, self.none.clone(), END));
        self.live.iter_mut().for_each(|live| *live = vec![0]);
    }

    fn new_node(&self, product: usize, always_dead: S, sibling: u32) -> Node<S> {
        let edges = self.none.clone();
        Node { always_dead, edges, product: product as u32, first_child: END, sibling, first_entry: END }
    }

    fn children(nodes: &[Node<S>], node: u32) -> impl Iterator<Item = (u32, &Node<S>)> {
        let find = |index: u32| Some((index, nodes.get(index as usize)?));
        std::iter::successors(find(nodes[node as usize].first_child), move |(_, child)| find(child.sibling))
    }

    fn dead_sets(&self, node: u32) -> impl Iterator<Item = &S> {
        let first = self.entries.get(self.nodes[node as usize].first_entry as usize);
        std::iter::successors(first, |entry| self.entries.get(entry.next as usize)).map(|entry| &entry.dead)
    }

    /// Finds the live nodes of the last level of `path`, or the dead set of a nogood that forbids it. Nodes that were
    /// live at the level above hold no such nogood, or that level would have been left.
    pub fn enter(&mut self, path: &[Level<S>], meter: &mut Meter<'_>) -> Option<&S> {
        let (depth, made) = (path.len() - 1, &path[path.len() - 1].made);
        if self.live.len() <= depth {
            self.live.push(vec![0]);
        }
        let (above, below) = self.live.split_at_mut(depth);
        let (inherited, live) = (above.last()?, &mut below[0]);
        self.added.assign(made);
        self.added.subtract(&path[depth - 1].made);
        live.clear();
        live.extend(inherited.iter().filter(|&&node| !self.nodes[node as usize].always_dead.meets(made)));
        meter.spend(4 * inherited.len() * made.width());

        let (first_new, mut position) = (live.len(), 0);
        while let Some(&node) = self.live[depth].get(position) {
            let is_new = position >= first_new;
            if is_new && self.dead_sets(node).any(|dead| !dead.meets(made)) {
                return self.dead_sets(node).find(|dead| !dead.meets(made));
            }
            let wanted = if is_new { made } else { &self.added };
            let count = self.nodes[node as usize].edges.common_size(wanted);
            let reached = Self::children(&self.nodes, node).filter(|(_, child)| wanted.has(child.product as usize));
            let alive = reached.take(count).filter(|(_, child)| !child.always_dead.meets(made));
            self.live[depth].extend(alive.map(|(index, _)| index));
            meter.spend((4 + 32 * count) * made.width());
            position += 1;
        }
        None
    }

    /// Adds a nogood, unless one whose root is a prefix of `root` dominates it, and drops those below it that it
    /// dominates. `entered` holds the levels whose live nodes must be kept up.
    pub fn insert(&mut self, root: &S, dead: &S, entered: &[Level<S>], meter: &mut Meter<'_>) -> bool {
        if self.nodes.len() + self.entries.len() > self.capacity {
            self.forget();
        }
        // The root of `node` is made from the level `first` on.
        let (mut node, mut first) = (0, 0);
        for product in root.members() {
            meter.spend(64 * root.width());
            if self.dead_sets(node).any(|other| other.is_within(dead)) {
                return false;
            }
            first = first.max(entered.partition_point(|level| !level.made.has(product)));
            let found = Self::children(&self.nodes, node).find(|(_, child)| child.product as usize == product);
            let found = found.map(|(child, _)| child);
            node = found.unwrap_or_else(|| self.add_child(node, product, dead));
            let always_dead = &mut self.nodes[node as usize].always_dead;
            let live_until = |dead: &S| entered.partition_point(|level| !level.made.meets(dead));
            let was_live_until = if found.is_some() { live_until(always_dead) } else { 0 };
            always_dead.intersect(dead);
            let revived = self.live.iter_mut().take(live_until(always_dead)).skip(first.max(was_live_until));
            revived.for_each(|live| live.push(node));
        }
        if self.dead_sets(node).any(|other| other.is_within(dead)) {
            return false;
        }
        self.drop_dominated(node, dead, meter);
        self.add_entry(node, dead);
        true
    }

    fn add_child(&mut self, parent: u32, product: usize, dead: &S) -> u32 {
        let child = self.nodes.len() as u32;
        let parent = &mut self.nodes[parent as usize];
        parent.edges.add(product);
        let sibling = std::mem::replace(&mut parent.first_child, child);
        self.nodes.push(self.new_node(product, dead.clone(), sibling));
        child
    }

    fn add_entry(&mut self, node: u32, dead: &S) {
        let first_entry = &mut self.nodes[node as usize].first_entry;
        match self.entries.get_mut(self.free_entry as usize) {
            Some(entry) => {
                entry.dead.assign(dead);
                (*first_entry, self.free_entry, entry.next) = (self.free_entry, entry.next, *first_entry);
            }
            None => {
                self.entries.push(Entry { dead: dead.clone(), next: *first_entry });
                *first_entry = self.entries.len() as u32 - 1;
            }
        }
    }

    /// Unlinks the nogoods at and below `top` whose dead sets hold all of `dead`.
    fn drop_dominated(&mut self, top: u32, dead: &S, meter: &mut Meter<'_>) {
        self.pending.clear();
        self.pending.push(top);
        while let Some(node) = self.pending.pop().filter(|_| meter.spend(16 * dead.width())) {
            let (mut previous, mut index) = (END, self.nodes[node as usize].first_entry);
            while let Some(entry) = self.entries.get_mut(index as usize) {
                let next = entry.next;
                if dead.is_within(&entry.dead) {
                    entry.next = std::mem::replace(&mut self.free_entry, index);
                    match self.entries.get_mut(previous as usize) {
                        Some(previous) => previous.next = next,
                        None => self.nodes[node as usize].first_entry = next,
                    }
                } else {
                    previous = index;
                }
                index = next;
            }
            // A root is never dead in its own nogood.
            let children = Self::children(&self.nodes, node).filter(|(_, child)| !dead.has(child.product as usize));
            self.pending.extend(children.map(|(index, _)| index));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stacks::Options;
    use crate::stacks::meter::Budget;

    #[test]
    fn incremental_look_up_agrees_with_a_scan_of_every_nogood() {
        let (budget, mut random) = (Budget::new(&Options::new()), fastrand::Rng::with_seed(3));
        let mut meter = Meter::new(&budget);
        let level = |made: u64| Level { made: [made], ..Level::root([0]) };
        for _ in 0..200 {
            let (mut trie, mut nogoods, mut path) = (Trie::new([0], 1 << 20), Vec::new(), vec![level(0)]);
            trie.enter(&path, &mut meter);
            let forbids = |&(root, dead): &(u64, u64), made: u64| root & !made == 0 && dead & made == 0;
            for _ in 0..200 {
                let root = random.u64(..1024) & random.u64(..1024);
                let nogood = (root, random.u64(..1024) & !root);
                if root != 0 && !path.iter().any(|level| forbids(&nogood, level.made[0])) {
                    trie.insert(&[nogood.0], &[nogood.1], &path, &mut meter);
                    nogoods.push(nogood);
                }
                let made = path[path.len() - 1].made[0] | 1 << random.u32(..10) | 1 << random.u32(..10);
                path.push(level(made));
                let is_forbidden = trie.enter(&path, &mut meter).is_some();
                assert_eq!(is_forbidden, nogoods.iter().any(|nogood| forbids(nogood, made)));
                if is_forbidden || random.u8(..4) == 0 {
                    path.truncate(random.usize(1..path.len()));
                }
            }
        }
    }

    #[test]
    fn dominated_nogoods_are_refused_or_dropped() {
        let budget = Budget::new(&Options::new());
        let mut trie = Trie::new([0], 1 << 20);
        let mut insert = |root, dead| trie.insert(&[root], &[dead], &[], &mut Meter::new(&budget));
        assert!(insert(0b0011, 0b1100) && insert(0b0001, 0b0100) && !insert(0b1001, 0b0110));
        assert_eq!((0..trie.nodes.len() as u32).flat_map(|node| trie.dead_sets(node)).count(), 1);
    }
}
