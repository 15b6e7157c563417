//! Nogoods made of premises and alphas: the last method of the paper's §5.
//!
//! Take the links on one variable, whatever their alphas. Once their refutations cover its domain, those alphas and the
//! premises before them cannot all hold. That is resolution on the variable, and it needs no rule to have fired.

use std::hash::BuildHasher;

use impasse_formats::model::Run;
use rustc_hash::FxBuildHasher;

use super::link::{Link, MOST_PREMISES, Scene};
use crate::learn::values::{Values, runs_of_facts};
use crate::state::{Atom, Cmp, Domains, Fact, Mode, Var};

/// Only the latest links of a variable are tried, so that the cost does not grow with the base.
const MOST_LINKS: usize = 64;

/// The nogoods that are remembered, since search meets the same links again and again.
const REMEMBERED: usize = 1024;

#[derive(Default)]
pub struct Resolver {
    alphas: Vec<Atom>,
    refuted: Vec<Atom>,
    premises: Vec<Atom>,
    runs: Vec<Run>,
    /// Hashes of recent nogoods. A collision loses a nogood, which is safe.
    recent: Vec<u32>,
}

impl Resolver {
    /// Derives a nogood from `links`, which cover the domain of `var`, if it finds some whose alphas can hold together.
    pub fn resolve<M: Mode>(&mut self, var: Var, links: impl Iterator<Item = Link>, scene: &mut Scene<M>) {
        self.choose(links.take(MOST_LINKS), scene);
        let domains: &Domains = scene.state;
        // What one alpha covers alone is left to the rules.
        if self.alphas.len() < 2 || self.premises.len() > MOST_PREMISES {
            return;
        }
        runs_of_facts(self.refuted.iter().map(|&atom| domains.unpack(atom)), &mut self.runs);
        if Values::Runs(&self.runs).escape(var, domains).is_none() && self.is_new() {
            let covered = self.refuted.iter().map(|&atom| domains.unpack(atom));
            scene.findings.derive(self.premises.iter().copied(), covered, var, domains);
        }
    }

    /// Takes each link that covers something more, and whose alpha is open and agrees with those taken before.
    fn choose<M: Mode>(&mut self, links: impl Iterator<Item = Link>, Scene { sequences, state, .. }: &mut Scene<M>) {
        self.alphas.clear();
        self.refuted.clear();
        self.premises.clear();
        for link in links {
            state.ticks += 1;
            let [alpha, refuted] = [link.alpha, link.step].map(|step| sequences.atoms[step as usize]);
            let is_useless = self.refuted.contains(&refuted)
                || [alpha, refuted].iter().any(|&atom| state.holds(state.unpack(!atom)))
                || self.alphas.iter().any(|&other| exclude_each_other(state.unpack(alpha), state.unpack(other)));
            if !is_useless {
                self.alphas.extend(Some(alpha).filter(|alpha| !self.alphas.contains(alpha)));
                self.refuted.push(refuted);
                self.premises.extend(sequences.premises(link.step));
            }
        }
        self.refuted.sort_unstable();
        self.premises.sort_unstable();
        self.premises.dedup();
    }

    fn is_new(&mut self) -> bool {
        let hash = FxBuildHasher.hash_one((&self.premises, &self.refuted));
        let mark = (hash >> 32) as u32 | 1;
        self.recent.resize(REMEMBERED, 0);
        std::mem::replace(&mut self.recent[hash as usize % REMEMBERED], mark) != mark
    }
}

fn exclude_each_other(a: Fact, b: Fact) -> bool {
    let rules_out = |fact: Fact, other: Fact| fact.cmp == Cmp::Eq && !other.admits(fact.value);
    a.var == b.var && (a == !b || rules_out(a, b) || rules_out(b, a))
}
