//! Finding a graph among Booleans. A *star* is the literals of the arcs out of one node, or into it, of which exactly one
//! holds. A star shares literals only with stars of the other side. Which side is out does not matter.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::presolve::model::{Constraint, WorkingModel};
use crate::presolve::routing::implications::Implications;
use crate::state::{Fact, Var};

/// The literals of a star that are asked which variables are its node's.
const SAMPLED_LITERALS: usize = 12;

pub struct Stars {
    literals: Vec<Vec<Fact>>,
    /// For each literal, the stars that have it.
    members: BTreeMap<Fact, Vec<usize>>,
}

/// The star out of a node and the star into it.
type Node = [Option<usize>; 2];

impl Stars {
    /// The stars of three or more literals, if they have two sides.
    pub fn find(model: &WorkingModel, most_nodes: usize) -> Option<Self> {
        let is_boolean = |facts: &[Fact]| facts.iter().all(|fact| model.variables.is_boolean(fact.var));
        let mut at_most_ones: FxHashSet<&[Fact]> = FxHashSet::default();
        for (_, constraint) in model.live() {
            if let Constraint::AtMostOne(facts) = constraint
                && is_boolean(facts)
            {
                at_most_ones.insert(facts);
            }
        }
        (at_most_ones.len() <= 2 * most_nodes).then_some(())?;
        let mut stars = Self { literals: Vec::new(), members: BTreeMap::new() };
        for (_, constraint) in model.live() {
            if let Constraint::Clause(facts) = constraint
                && facts.len() > 2
                && at_most_ones.remove(&facts[..])
            {
                stars.add(facts.to_vec());
            }
        }
        stars.sides().is_some_and(|sides| sides.contains(&Some(1))).then_some(stars)
    }

    fn add(&mut self, literals: Vec<Fact>) {
        literals.iter().for_each(|&literal| self.members.entry(literal).or_default().push(self.literals.len()));
        self.literals.push(literals);
    }

    /// The side of each star that is connected with the largest.
    fn sides(&self) -> Option<Vec<Option<usize>>> {
        let first = (0..self.literals.len()).min_by_key(|&star| std::cmp::Reverse(self.literals[star].len()))?;
        let (mut sides, mut pending) = (vec![None; self.literals.len()], vec![(first, 0)]);
        sides[first] = Some(0);
        while let Some((star, side)) = pending.pop() {
            for &other in
                self.literals[star].iter().flat_map(|literal| &self.members[literal]).filter(|&&other| other != star)
            {
                pending.extend(sides[other].is_none().then_some((other, 1 - side)));
                (*sides[other].get_or_insert(1 - side) != side).then_some(())?;
            }
        }
        Some(sides)
    }

    /// Adds the stars of two literals, which presolve has made one Boolean. A literal in one star alone shows one if
    /// its negation is an arc too, or if it links two stops.
    fn add_pairs(&mut self, implications: &mut Implications) {
        let lone: Vec<Fact> =
            self.members.iter().filter(|(_, stars)| stars.len() == 1).map(|(&literal, _)| literal).collect();
        for literal in lone {
            let mut links_stops = || implications.assume(&[literal]).is_ok() && !implications.differences.is_empty();
            if self.members[&literal].len() == 1 && (self.members.contains_key(&!literal) || links_stops()) {
                self.add(vec![literal, !literal]);
            }
        }
    }

    /// The number of stops, and the literal of each arc by tail and head, where 0 is the depot and stops count from 1.
    pub fn into_arcs(mut self, implications: &mut Implications) -> Option<(usize, Vec<Option<Fact>>)> {
        self.add_pairs(implications);
        let sides = self.sides()?;
        let nodes = self.pair_up(&sides, implications)?;
        let (width, mut numbers) = (nodes.len() + 1, vec![0; sides.len()]);
        let mut arcs = vec![None; width * width];
        for (number, &[out, into]) in (1..).zip(&nodes) {
            out.into_iter().chain(into).for_each(|star| numbers[star] = number);
            // With no choice on one side, it is next to the depot.
            (arcs[number * width], arcs[number]) =
                (out.is_none().then_some(Fact::TRUE), into.is_none().then_some(Fact::TRUE));
        }
        for (&literal, stars) in self.members.iter().filter(|(_, stars)| sides[stars[0]].is_some()) {
            let end = |side| stars.iter().find(|&&star| sides[star] == Some(side)).map_or(0, |&star| numbers[star]);
            // Parallel arcs, such as one for each vehicle, are another wording.
            arcs[end(0) * width + end(1)].replace(literal).is_none().then_some(())?;
        }
        Some((nodes.len(), arcs))
    }

    /// Two stars are one node's if they share its variables, or else if they share no literal.
    fn pair_up(&self, sides: &[Option<usize>], implications: &mut Implications) -> Option<Vec<Node>> {
        let mut owners: BTreeMap<Var, [Vec<(usize, usize)>; 2]> = BTreeMap::new();
        for (star, side) in sides.iter().enumerate().filter_map(|(star, side)| Some((star, (*side)?))) {
            for (var, count) in mentions(&self.literals[star], implications) {
                owners.entry(var).or_default()[side].push((count, star));
            }
        }
        let (mut nodes, mut is_free): (Vec<Node>, Vec<bool>) =
            (Vec::new(), sides.iter().map(Option::is_some).collect());
        // A small star may mention its variable only once, as do the stars next to it. So it waits until those are taken.
        for (least, mentions) in
            [2, 1].into_iter().flat_map(|least| owners.values().map(move |mentions| (least, mentions)))
        {
            let favourite =
                |stars: &Vec<(usize, usize)>| clear_favourite(stars.iter().copied().filter(|&(_, star)| is_free[star]));
            if let [Some(out), Some(into)] = mentions.each_ref().map(favourite)
                && out.0.min(into.0) >= least
                && out.0.max(into.0) >= 2
            {
                (is_free[out.1], is_free[into.1]) = (false, false);
                nodes.push([Some(out.1), Some(into.1)]);
            }
        }
        let free_on = |side: usize, is_free: &[bool]| {
            Vec::from_iter((0..sides.len()).filter(|&star| is_free[star] && sides[star] == Some(side)))
        };
        for into in free_on(1, &is_free) {
            let met: FxHashSet<usize> =
                self.literals[into].iter().flat_map(|literal| &self.members[literal]).copied().collect();
            let free = free_on(0, &is_free);
            let strangers: Vec<usize> = free.iter().copied().filter(|out| !met.contains(out)).collect();
            // The one star that is left may share a loop with it.
            if let (&[out], _) | (_, &[out]) = (&strangers[..], &free[..]) {
                (is_free[out], is_free[into]) = (false, false);
                nodes.push([Some(out), Some(into)]);
            }
        }
        let (paired, has_depot) = (nodes.len(), self.members.values().any(|stars| stars.len() == 1));
        nodes.extend(free_on(0, &is_free).into_iter().map(|out| [Some(out), None]));
        nodes.extend(free_on(1, &is_free).into_iter().map(|into| [None, Some(into)]));
        nodes.sort_unstable();
        (paired == nodes.len() || (has_depot && 2 * paired > nodes.len())).then_some(nodes)
    }
}

/// Of some stars, each with a count, the one whose count is above all others.
fn clear_favourite(stars: impl Iterator<Item = (usize, usize)> + Clone) -> Option<(usize, usize)> {
    stars.clone().max().filter(|&(most, _)| stars.filter(|&(count, _)| count == most).count() == 1)
}

/// How many of some literals of `star` say something of each variable that is no Boolean.
fn mentions(star: &[Fact], implications: &mut Implications) -> FxHashMap<Var, usize> {
    let mut counts = FxHashMap::default();
    for &literal in star.iter().step_by(star.len().div_ceil(SAMPLED_LITERALS)) {
        if implications.assume(&[literal]).is_ok() {
            let wide =
                implications.mentioned().into_iter().filter(|&var| !implications.model.variables.is_boolean(var));
            wide.for_each(|var| *counts.entry(var).or_default() += 1);
        }
    }
    counts
}
