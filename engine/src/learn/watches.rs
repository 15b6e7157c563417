//! Lists by value, and watches that wake when one value is removed: the sentinels of groups and of partial states.
//!
//! A watch is placed on a value that is present, and stays put on backtracking. Lists are threaded through one array.

use super::trail::Trail;
use super::values::is_small;
use crate::state::{Domains, Flat, Var, bits};

/// Ends a list.
pub const END: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Block {
    first: u32,
    mask: u32,
}

/// The heads of the lists of each variable in use: a general one, and up to 64 among which its values are spread.
/// No two values of a small variable share a list.
pub struct Heads {
    blocks: Flat<Block>,
    heads: Flat<u32>,
}

impl Heads {
    /// For domains that stand at the root.
    pub fn new(domains: &Domains) -> Self {
        let block = |var| Block { first: END, mask: domains.bounds(var).span().min(64).next_power_of_two() as u32 - 1 };
        let mut blocks = Flat::new(domains.arena());
        blocks.extend((0..domains.var_count() as u32).map(Var).map(block));
        Self { blocks, heads: Flat::new(domains.arena()) }
    }

    #[inline]
    pub fn is_in_use(&self, var: Var) -> bool {
        self.blocks[var.index()].first != END
    }

    /// The list of `value`, or without one the general list.
    #[inline]
    pub fn list(&mut self, var: Var, value: Option<i64>) -> u32 {
        let block = &mut self.blocks[var.index()];
        if block.first == END {
            block.first = self.heads.len() as u32;
            self.heads.resize(self.heads.len() + block.mask as usize + 2, END);
        }
        block.first + value.map_or(0, |value| 1 + (value as u32 & block.mask))
    }

    #[inline]
    pub fn head(&mut self, list: u32) -> &mut u32 {
        &mut self.heads[list as usize]
    }

    pub fn clear(&mut self) {
        self.heads.fill(END);
    }
}

#[derive(Clone, Copy)]
struct Node {
    value: i64,
    /// `END` while it watches nothing.
    list: u32,
    previous: u32,
    next: u32,
}

#[derive(Clone, Copy, Default)]
struct Marks {
    /// The bits of a small variable that may be watched; for any other variable, not 0 if it may be.
    watched: u64,
    /// The bits whose removal has been reported on this branch.
    reported: u64,
}

/// Watches, which their owner numbers from 0.
pub struct Watches {
    heads: Heads,
    nodes: Flat<Node>,
    marks: Flat<Marks>,
    trail: Trail<(Var, u64)>,
}

impl Watches {
    pub const BYTES_EACH: usize = size_of::<Node>();

    pub fn new(domains: &Domains) -> Self {
        let marks = Flat::filled(domains.var_count(), Marks::default(), domains.arena());
        Self { heads: Heads::new(domains), nodes: Flat::new(domains.arena()), marks, trail: Trail::new(domains) }
    }

    /// Makes one more watch, on nothing.
    pub fn grow(&mut self) {
        self.nodes.push(Node { value: 0, list: END, previous: END, next: END });
    }

    #[inline]
    pub fn value(&self, watch: u32) -> Option<i64> {
        let node = &self.nodes[watch as usize];
        (node.list != END).then_some(node.value)
    }

    /// Moves `watch` to a value that `var` has.
    #[inline]
    pub fn place(&mut self, watch: u32, var: Var, value: i64, domains: &Domains) {
        debug_assert!(domains.contains(var, value));
        self.lift(watch);
        let is_small = is_small(var, domains);
        self.marks[var.index()].watched |= if is_small { 1 << (value - domains.base(var)) } else { 1 };
        let list = self.heads.list(var, is_small.then_some(value));
        let next = std::mem::replace(self.heads.head(list), watch);
        if let Some(next) = self.nodes.get_mut(next as usize) {
            next.previous = watch;
        }
        self.nodes[watch as usize] = Node { value, list, previous: END, next };
    }

    /// Takes `watch` off its value, if it has one.
    #[inline]
    pub fn lift(&mut self, watch: u32) {
        let Node { list, previous, next, .. } = self.nodes[watch as usize];
        if list == END {
            return;
        }
        self.nodes[watch as usize].list = END;
        match self.nodes.get_mut(previous as usize) {
            Some(previous) => previous.next = next,
            None => *self.heads.head(list) = next,
        }
        if let Some(next) = self.nodes.get_mut(next as usize) {
            next.previous = previous;
        }
    }

    /// Whether a change to `var` may have woken a watch.
    #[inline(always)]
    pub fn is_concerned(&self, var: Var, domains: &Domains) -> bool {
        let Marks { watched, reported } = self.marks[var.index()];
        watched != reported && (!is_small(var, domains) || watched & !reported & !domains.word(var) != 0)
    }

    /// Replaces `woken` by the watches whose value `var` has lost. A small variable reports each loss only once.
    pub fn collect(&mut self, var: Var, domains: &Domains, woken: &mut Vec<u32>) {
        woken.clear();
        if !is_small(var, domains) {
            let list = self.heads.list(var, None);
            let all = walk(&self.nodes, *self.heads.head(list));
            return woken.extend(all.filter(|&watch| !domains.contains(var, self.nodes[watch as usize].value)));
        }
        let marks = &mut self.marks[var.index()];
        self.trail.push((var, marks.reported), domains);
        for bit in bits::ones(marks.watched & !marks.reported & !domains.word(var)) {
            let list = self.heads.list(var, Some(domains.base(var) + bit as i64));
            match *self.heads.head(list) {
                END => marks.watched ^= 1 << bit,
                first => {
                    marks.reported |= 1 << bit;
                    woken.extend(walk(&self.nodes, first));
                }
            }
        }
    }

    #[inline]
    pub fn backtrack(&mut self, level: usize) {
        while let Some((var, reported)) = self.trail.pop_above(level) {
            self.marks[var.index()].reported = reported;
        }
    }

    /// Drops every watch.
    pub fn clear(&mut self) {
        self.heads.clear();
        self.nodes.clear();
        self.marks.fill(Marks::default());
        self.trail.clear();
    }
}

#[inline]
fn walk(nodes: &[Node], mut watch: u32) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || nodes.get(watch as usize).map(|node| std::mem::replace(&mut watch, node.next)))
}
