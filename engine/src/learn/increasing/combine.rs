//! The three combination rules, as one incremental mechanism.
//!
//! A refuted step between alpha and beta is a *link*: its atom and alpha's cannot both hold. A *group* gathers the
//! links between one atom, its target, and the atoms of one variable. Once those cover the variable's domain, the
//! target is false. The rules differ only in which links they gather:
//!
//! - *negative*: the target is an alpha, and the links come from one nogood;
//! - *alpha*: the target is an alpha, and they come from any;
//! - *pivot*: the target is a refuted atom, and the variable is that of the alphas.
//!
//! To derive nogoods, one more group gathers all the links that refute atoms of one variable. It has no target.
//!
//! A group of two links or more keeps a *sentinel* on a value that they leave uncovered, and is looked at only when
//! that value goes or gets covered. Backtracking pops links; groups and sentinels stay as they are.

use impasse_formats::model::Run;
use rustc_hash::FxHashMap;

use super::link::{Link, MOST_PREMISES, Scene};
use super::resolve::Resolver;
use super::sequences::Sequences;
use crate::Combine;
use crate::learn::author::Author;
use crate::learn::trail::Trail;
use crate::learn::values::{Values, bits_of, is_small, runs_of_facts};
use crate::learn::watches::{END, Watches};
use crate::state::{Atom, Domains, Fact, Mode, PropagationResult, Var};

/// Stand in a key for the nogood, where a group takes links from all of them.
const ALPHA: u32 = u32::MAX;
const PIVOT: u32 = u32::MAX - 1;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    target: Option<Atom>,
    var: Var,
    owner: u32,
}

#[derive(Clone, Copy, Default)]
struct Cover {
    size: u32,
    last: u32,
    /// The values covered, if the variable is small.
    bits: u64,
}

#[derive(Clone, Copy)]
struct Member {
    link: Link,
    group: u32,
    /// The group as it was before.
    rest: Cover,
}

pub struct Combiner {
    rules: Combine,
    ids: FxHashMap<Key, u32>,
    keys: Vec<Key>,
    covers: Vec<Cover>,
    members: Trail<Member>,
    sentinels: Watches,
    woken: Vec<u32>,
    runs: Vec<Run>,
    premises: Vec<Atom>,
    resolver: Resolver,
}

impl Combiner {
    pub fn new(rules: Combine, root: &Domains) -> Self {
        Self {
            rules,
            ids: FxHashMap::default(),
            keys: Vec::new(),
            covers: Vec::new(),
            members: Trail::new(root),
            sentinels: Watches::new(root),
            woken: Vec::new(),
            runs: Vec::new(),
            premises: Vec::new(),
            resolver: Resolver::default(),
        }
    }

    /// Takes a link whose two atoms are open. With every rule on, the groups of `negative` would add nothing.
    #[inline(never)]
    pub fn link<M: Mode>(&mut self, link: Link, scene: &mut Scene<M>) -> PropagationResult {
        let [alpha, refuted] = [link.alpha, link.step].map(|step| scene.sequences.atoms[step as usize]);
        let by_alpha = if self.rules == Combine::Negative { link.nogood } else { ALPHA };
        let has_pivots = matches!(self.rules, Combine::Pivot | Combine::All);
        let ways = [
            (self.rules != Combine::Pivot, Some(alpha), refuted, by_alpha),
            (has_pivots, Some(refuted), alpha, PIVOT),
            (scene.findings.derives, None, refuted, ALPHA),
        ];
        scene.state.ticks += 2;
        for (is_on, target, atom, owner) in ways {
            if is_on && let Some(group) = self.join(Key { target, var: atom.var(), owner }, atom, link, scene.state) {
                self.review(group, scene)?;
            }
        }
        Ok(())
    }

    /// Adds `link`, which covers `atom`, to its group. Gives the group if it needs a new sentinel.
    #[inline(always)]
    fn join(&mut self, key: Key, atom: Atom, link: Link, domains: &Domains) -> Option<u32> {
        let group = *self.ids.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.covers.push(Cover { last: END, ..Cover::default() });
            self.sentinels.grow();
            self.keys.len() as u32 - 1
        });
        let (fact, rest) = (domains.unpack(atom), self.covers[group as usize]);
        let mut bits = rest.bits;
        if is_small(key.var, domains) {
            bits |= bits_of(fact, domains);
            // Without a target, a second link on a value may have the alpha that suits the others.
            if bits == rest.bits && key.target.is_some() {
                return None;
            }
        }
        let last = self.members.push(Member { link, group, rest }, domains);
        self.covers[group as usize] = Cover { size: rest.size + 1, last, bits };
        // One link covers a domain only when its atom holds, which the nogood notices by itself.
        let is_unguarded = match rest.size {
            0 => false,
            1 => true,
            _ => self.sentinels.value(group).is_none_or(|value| fact.admits(value)),
        };
        is_unguarded.then_some(group)
    }

    #[inline(always)]
    pub fn on_change<M: Mode>(&mut self, var: Var, scene: &mut Scene<M>) -> PropagationResult {
        if self.sentinels.is_concerned(var, scene.state) { self.relieve(var, scene) } else { Ok(()) }
    }

    /// Reviews the groups whose sentinel `var` has lost.
    #[inline(never)]
    fn relieve<M: Mode>(&mut self, var: Var, scene: &mut Scene<M>) -> PropagationResult {
        self.sentinels.collect(var, scene.state, &mut self.woken);
        scene.state.ticks += self.woken.len() as u64;
        while let Some(group) = self.woken.pop() {
            if self.covers[group as usize].size < 2 {
                self.sentinels.lift(group);
            } else {
                self.review(group, scene)?;
            }
        }
        Ok(())
    }

    /// Moves the sentinel of `group`, or failing that draws its conclusion.
    #[inline]
    fn review<M: Mode>(&mut self, group: u32, scene: &mut Scene<M>) -> PropagationResult {
        let Key { target, var, .. } = self.keys[group as usize];
        let (sequences, state) = (scene.sequences, &mut *scene.state);
        if target.is_some_and(|target| state.holds(state.unpack(!target))) {
            return Ok(());
        }
        let escape = if is_small(var, state) {
            Values::Bits(self.covers[group as usize].bits).escape(var, state)
        } else {
            let mut runs = std::mem::take(&mut self.runs);
            runs_of_facts(self.links(group).map(|link| self.covered(group, link, sequences, state)), &mut runs);
            self.runs = runs;
            Values::Runs(&self.runs).escape(var, state)
        };
        match (escape, target) {
            (Some(value), _) => self.sentinels.place(group, var, value, state),
            (None, Some(target)) => self.conclude(group, target, scene)?,
            (None, None) => {
                let mut resolver = std::mem::take(&mut self.resolver);
                resolver.resolve(var, self.links(group), scene);
                self.resolver = resolver;
            }
        }
        Ok(())
    }

    #[cold]
    fn conclude<M: Mode>(&mut self, group: u32, target: Atom, scene: &mut Scene<M>) -> PropagationResult {
        let Key { var, owner, .. } = self.keys[group as usize];
        let (sequences, state, findings) = (scene.sequences, &mut *scene.state, &mut *scene.findings);
        let mut premises = std::mem::take(&mut self.premises);
        let covered = |link| self.covered(group, link, sequences, state);
        let needed = || self.links(group).filter(|&link| !state.holds(!covered(link)));
        if findings.derives {
            premises.clear();
            for link in needed() {
                premises
                    .extend(sequences.premises(link.step).filter(|&atom| atom != sequences.atoms[link.alpha as usize]));
            }
            premises.sort_unstable();
            premises.dedup();
            if premises.len() <= MOST_PREMISES {
                findings.derive(premises.iter().copied().chain([target]), needed().map(covered), var, state);
            }
        }
        let first = needed().next().map(|link| link.nogood);
        let is_one_nogood = self.rules != Combine::Alpha && needed().all(|link| Some(link.nogood) == first);
        self.premises = premises;
        findings.deny(state.unpack(target), Author::Group(group), state)?;
        findings.avoided.extend([target.var(), var]);
        *match owner {
            PIVOT => &mut findings.tally.pivot_removals,
            _ if is_one_nogood => &mut findings.tally.negative_removals,
            _ => &mut findings.tally.alpha_removals,
        } += 1;
        Ok(())
    }

    /// The links of `group`, the latest first.
    pub fn links(&self, group: u32) -> impl Iterator<Item = Link> {
        let last = self.members.get(self.covers[group as usize].last);
        std::iter::successors(last, |member| self.members.get(member.rest.last)).map(|member| member.link)
    }

    /// What `link` says of the variable of `group`.
    fn covered(&self, group: u32, link: Link, sequences: &Sequences, domains: &Domains) -> Fact {
        let step = if self.keys[group as usize].owner == PIVOT { link.alpha } else { link.step };
        domains.unpack(sequences.atoms[step as usize])
    }

    #[inline(never)]
    pub fn backtrack(&mut self, level: usize) {
        while let Some(member) = self.members.pop_above(level) {
            self.covers[member.group as usize] = member.rest;
        }
        self.sentinels.backtrack(level);
    }

    pub fn clear(&mut self) {
        self.ids.clear();
        self.keys.clear();
        self.covers.clear();
        self.members.clear();
        self.sentinels.clear();
    }

    pub fn bytes(&self) -> usize {
        let each = size_of::<(Key, u32)>() + size_of::<Key>() + size_of::<Cover>() + Watches::BYTES_EACH;
        self.keys.len() * each + self.members.bytes()
    }
}
