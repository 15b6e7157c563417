//! Where creeping bounds would end, found without walking there.
//!
//! On wide domains, `x < y` and `y ≤ max(x, z)` lower the bounds one value a round. Such rules form a min-max system,
//! whose greatest solution is found by strategy iteration (Gawlitza and Seidl, 2007). Each term follows the rule that
//! last lowered it, or keeps its own bound.
//!
//! Invariant: a term's ceiling is never below what its rule gives. As a rule is taken up only if it gives strictly
//! less, every cycle of followed rules has a negative offset, and no solution can go round it. So a term is at most
//! its longest path to a term that keeps its own bound, and if there is no such path, there is no solution.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::inequalities::{Inequalities, Rule, Term};
use crate::state::{Bounds, Domains, Fact};

/// What the rules say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Finding {
    /// The rules behind this term lead only round negative cycles.
    Cycle(usize),
    /// This term must lie below its least value.
    Crossed(usize),
    /// Nothing more than the new ceilings.
    Ceilings,
}

pub(super) struct Strategy<'a> {
    system: &'a Inequalities,
    /// The least and the greatest value of each term in the domains.
    ranges: Vec<(i128, i128)>,
    ceilings: Vec<i128>,
    followed: Vec<Option<&'a Rule>>,
}

fn range_of((coefficient, var): Term, domains: &Domains) -> (i128, i128) {
    let Bounds { min, max } = domains.bounds(var);
    let [first, second] = [min, max].map(|end| i128::from(coefficient) * i128::from(end));
    (first.min(second), first.max(second))
}

impl<'a> Strategy<'a> {
    pub fn new(system: &'a Inequalities, domains: &Domains) -> Self {
        let ranges: Vec<_> = system.terms.iter().map(|&term| range_of(term, domains)).collect();
        let ceilings = ranges.iter().map(|range| range.1).collect();
        Self { system, followed: vec![None; ranges.len()], ranges, ceilings }
    }

    /// Lowers the ceilings in at most `rounds` rounds, and says how many it took.
    pub fn solve(&mut self, rounds: usize) -> (Finding, usize) {
        for round in 1..=rounds {
            // Sweeping both ways settles a chain at once, in whichever direction it was written.
            let step = self.improve(round % 2 == 0).and_then(|has_improved| self.evaluate().map(|()| has_improved));
            match step {
                Ok(true) => {}
                Ok(false) => return (Finding::Ceilings, round),
                Err(finding) => return (finding, round),
            }
        }
        (Finding::Ceilings, rounds)
    }

    /// By how many values the bound behind `term` has moved.
    pub fn gain(&self, term: usize) -> i128 {
        (self.ranges[term].1 - self.ceilings[term]) / i128::from(self.system.terms[term].0.abs())
    }

    /// That `term`, which has not crossed its least value, is at most its ceiling.
    pub fn ceiling(&self, term: usize) -> Fact {
        self.at_most(term, self.ceilings[term])
    }

    /// That `term` is at least its least value.
    pub fn floor(&self, term: usize) -> Fact {
        !self.at_most(term, self.ranges[term].0 - 1)
    }

    /// The rules on which the ceilings of `terms` rest. The bounds on which they rest are appended to `facts`.
    pub fn support(&self, terms: impl IntoIterator<Item = usize>, facts: &mut Vec<Fact>) -> Vec<&'a Rule> {
        let (mut pending, mut is_seen): (Vec<_>, _) = (terms.into_iter().collect(), vec![false; self.ranges.len()]);
        let mut rules = Vec::new();
        while let Some(term) = pending.pop() {
            if !std::mem::replace(&mut is_seen[term], true) {
                match self.followed[term] {
                    Some(rule) => {
                        rules.push(rule);
                        pending.extend(self.system.alternatives(rule));
                    }
                    None => facts.push(self.ceiling(term)),
                }
            }
        }
        rules
    }

    fn at_most(&self, term: usize, value: i128) -> Fact {
        let (coefficient, var) = self.system.terms[term];
        let quotient = value.div_euclid(coefficient.abs().into()) as i64;
        if coefficient > 0 { var.at_most(quotient) } else { var.at_least(-quotient) }
    }

    fn lower(&mut self, term: usize, ceiling: i128) -> Result<(), Finding> {
        self.ceilings[term] = ceiling;
        if ceiling < self.ranges[term].0 { Err(Finding::Crossed(term)) } else { Ok(()) }
    }

    /// Takes up every rule that lowers its term, and says whether there was one.
    fn improve(&mut self, backwards: bool) -> Result<bool, Finding> {
        let (system, mut has_improved) = (self.system, false);
        for step in 0..system.rules.len() {
            let rule = &system.rules[if backwards { system.rules.len() - 1 - step } else { step }];
            let highest = system.alternatives(rule).iter().map(|&term| self.ceilings[term]).max();
            let ceiling = highest.expect("a rule has an alternative") + rule.offset;
            if ceiling < self.ceilings[rule.head] {
                (self.followed[rule.head], has_improved) = (Some(rule), true);
                // Evaluation prefers a cycle to a crossing: its reason holds whatever the bounds.
                self.ceilings[rule.head] = ceiling;
                if ceiling < self.ranges[rule.head].0 {
                    return self.evaluate().and(Err(Finding::Crossed(rule.head)));
                }
            }
        }
        Ok(has_improved)
    }

    /// Lowers each term to its longest path. The slack of each step is not negative, so Dijkstra's algorithm applies.
    fn evaluate(&mut self) -> Result<(), Finding> {
        let mut followers = Vec::new();
        for rule in self.followed.iter().flatten() {
            let slack = |term: usize| self.ceilings[rule.head] - self.ceilings[term] - rule.offset;
            followers.extend(self.system.alternatives(rule).iter().map(|&term| (term, rule.head, slack(term))));
        }
        followers.sort_unstable_by_key(|follower| follower.0);
        let terms = 0..self.ranges.len();
        let unbound = terms.clone().filter(|&term| self.followed[term].is_none());
        let mut heap: BinaryHeap<_> = unbound.map(|term| Reverse((0_i128, term))).collect();
        let mut drops = vec![None; terms.len()];
        while let Some(Reverse((drop, term))) = heap.pop() {
            if drops[term].is_none() {
                drops[term] = Some(drop);
                let rest = &followers[followers.partition_point(|follower| follower.0 < term)..];
                let own = rest.iter().take_while(|follower| follower.0 == term);
                heap.extend(own.map(|&(_, head, slack)| Reverse((drop.saturating_add(slack), head))));
            }
        }
        if let Some(stranded) = drops.iter().position(Option::is_none) {
            // Every path from it stays among stranded terms, so a long enough one ends on a cycle.
            let next = |term: usize, _| self.followed[term].map_or(term, |rule| self.system.alternatives(rule)[0]);
            return Err(Finding::Cycle(terms.fold(stranded, next)));
        }
        let mut drops = drops.into_iter().flatten().enumerate();
        drops.try_for_each(|(term, drop)| self.lower(term, self.ceilings[term].saturating_sub(drop)))
    }
}
