//! A variable for each place in an order of visits: one permutation, or one sequence for each vehicle.
//!
//! Each sequence begins at a depot of its own. A value that may repeat is the *filler*: it pads the sequences of
//! vehicles, and in a single sequence each of its occurrences is a further depot.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Question, Wording, links};
use crate::presolve::model::{Constraint, Global, WorkingModel};
use crate::presolve::routing::instance::Capacity;
use crate::state::{Cmp, Fact, Var};

/// The stops that stand for all, when asking which variables belong to a place.
const SAMPLED_VISITS: usize = 8;

pub struct Sequences {
    sequences: Vec<Vec<Var>>,
    /// For each sequence, the site of its first place.
    first_sites: Vec<usize>,
    /// A ring is cut open by giving its first place a value.
    anchor: Option<Fact>,
    filler: Option<i64>,
    depots: usize,
    /// The value of each stop, in increasing order.
    names: Vec<i64>,
}

impl Sequences {
    pub fn find(model: &WorkingModel, most_nodes: usize) -> Option<Self> {
        let (mut sequences, is_ring) =
            links::sequences(model, |var| (3..=most_nodes as u64).contains(&model.bounds(var).span()))?;
        let places: FxHashSet<Var> = sequences.iter().flatten().copied().collect();
        let runs = model.variables.union(places.iter().map(|&var| var.into()));
        let mut names: Vec<i64> = runs.iter().flat_map(|run| run.min..=run.max).take(most_nodes).collect();
        let singles = single_values(model, &places, &names);
        let fillers: Vec<i64> = names.iter().copied().filter(|name| !singles.contains(name)).collect();
        // A fixed place may have taken a value that the others have not lost yet.
        let filler = fillers.first().copied().filter(|_| places.len() >= names.len());
        let taken = taken_values(model, places.len());
        names.retain(|name| singles.contains(name) && !taken.contains(name));
        (fillers.len() <= 1 && (places.len() == names.len() || (filler.is_some() && places.len() > names.len())))
            .then_some(())?;
        let depots = if sequences.len() > 1 {
            sequences.len()
        } else {
            1 + places.len() - names.len() - usize::from(is_ring && filler.is_some())
        };
        let mut anchor = None;
        if is_ring {
            let var = sequences[0].remove(0);
            let name = filler.or(model.domain(var).values().find(|value| names.contains(value)))?;
            names.retain(|&other| other != name);
            anchor = Some(var.is(name));
        }
        let first_sites =
            sequences.iter().scan(0, |site, places| Some(std::mem::replace(site, *site + places.len()))).collect();
        (depots + names.len() <= most_nodes && sequences.iter().all(|places| places.len() >= 2)).then_some(Self {
            sequences,
            first_sites,
            anchor,
            filler,
            depots,
            names,
        })
    }

    fn name(&self, node: usize) -> Option<i64> {
        node.checked_sub(self.depots).map(|stop| self.names[stop]).or(self.filler)
    }

    /// The first of two neighbouring places that stand for all. They keep away from the end, which has costs of its own.
    fn typical_place(&self, sequence: usize, attempt: usize) -> Option<usize> {
        let last = self.sequences[sequence].len().saturating_sub(3);
        [last.div_ceil(2), 0, last].get(attempt).copied()
    }

    fn ask_inner(&self, from: usize, to: usize, attempt: usize, question: &mut Question) -> Option<()> {
        let count = self.sequences.len();
        let (starts, ends) = ((from < count).then_some(from), (to < count).then(|| (to + count - 1) % count));
        let is_padded = count > 1 && self.filler.is_some();
        let sequence = starts.or(ends).unwrap_or(0);
        let (places, typical) = (&self.sequences[sequence], self.typical_place(sequence, attempt)?);
        let site = |node: usize, place: usize| (node >= self.depots).then_some(self.first_sites[sequence] + place);
        if starts.is_some() {
            (attempt == 0 && ends.is_none_or(|ends| ends == sequence && is_padded)).then_some(())?;
            question.facts.extend(self.anchor.into_iter().chain([places[0].is(self.name(to)?)]));
            question.sites = [None, site(to, 0)];
            return Some(());
        }
        question.discounted.push(places[typical].is(self.name(from)?));
        if ends.is_some() && !is_padded {
            question.facts.extend(self.anchor.into_iter().chain([places[places.len() - 1].is(self.name(from)?)]));
            question.sites = [site(from, places.len() - 1), None];
        } else {
            question.facts.extend([question.discounted[0], places[typical + 1].is(self.name(to)?)]);
            question.sites = [site(from, typical), site(to, typical + 1)];
        }
        Some(())
    }
}

impl Wording for Sequences {
    fn nodes(&self) -> usize {
        self.depots + self.names.len()
    }

    fn depots(&self) -> usize {
        self.depots
    }

    fn places(&self) -> Option<usize> {
        Some(self.sequences.iter().map(Vec::len).sum())
    }

    fn visits(&self, place: usize) -> Vec<Vec<Fact>> {
        let sequence = self.first_sites.partition_point(|&first| first <= place) - 1;
        let places = &self.sequences[sequence][place - self.first_sites[sequence]..];
        let pairs = self.names.windows(2).step_by(self.names.len().div_ceil(SAMPLED_VISITS));
        pairs.map(|names| places.iter().zip(names).map(|(place, &name)| place.is(name)).collect()).collect()
    }

    fn ask(&self, from: usize, to: usize, attempt: usize, question: &mut Question) -> bool {
        from != to && self.ask_inner(from, to, attempt, question).is_some()
    }

    fn assignments(&self, stop: usize, route: usize) -> Option<[Fact; 2]> {
        let places = self.sequences.get(route).filter(|_| self.sequences.len() > 1)?;
        let (typical, name) = (self.typical_place(route, 0)?, self.name(stop)?);
        Some([places[typical].is(name), places[typical + 1].is(name)])
    }

    fn capacities(&self) -> Vec<Capacity> {
        let demands = (0..self.nodes()).map(|node| i64::from(node >= self.depots)).collect();
        let limits = self.sequences.iter().map(|places| places.len() as i64).collect();
        (self.sequences.len() > 1).then_some(Capacity { demands, limits }).into_iter().collect()
    }

    fn encode(&self, tour: &[usize]) -> Vec<(usize, Fact)> {
        let mut facts: Vec<(usize, Fact)> = self.anchor.map(|anchor| (0, anchor)).into_iter().collect();
        for (depot, places) in self.sequences.iter().enumerate() {
            let mut last = depot;
            for &place in places {
                let is_over = tour[last] < self.sequences.len();
                facts.extend(
                    if is_over { self.filler } else { self.name(tour[last]) }.map(|name| (last, place.is(name))),
                );
                last = if is_over { last } else { tour[last] };
            }
        }
        facts
    }

    fn decode(&self, values: &[i64]) -> Option<Vec<usize>> {
        let (mut order, mut depots) = (Vec::new(), 0..self.depots);
        self.anchor.is_none_or(|anchor| anchor.admits(values[anchor.var.index()])).then_some(())?;
        for places in &self.sequences {
            order.push(depots.next()?);
            for place in places {
                let stop = self.names.binary_search(&values[place.index()]).ok().map(|stop| self.depots + stop);
                order.extend(stop.or_else(|| (self.sequences.len() == 1).then(|| depots.next())?));
            }
        }
        let mut tour: Vec<usize> = (0..self.nodes()).collect();
        (0..order.len()).for_each(|at| tour[order[at]] = order[(at + 1) % order.len()]);
        Some(tour)
    }
}

/// The values of the fixed variables in an `allDifferent` on more than `places` variables.
fn taken_values(model: &WorkingModel, places: usize) -> FxHashSet<i64> {
    let lists = model.live().filter_map(|(_, constraint)| match constraint.as_global()? {
        Global::AllDifferent { terms, .. } if terms.len() > places => Some(terms),
        _ => None,
    });
    lists.flatten().filter_map(|term| Some(term.value_at(model.fixed_value(term.var)?))).collect()
}

/// Those of `names` that some constraint lets occur at most once among most of `places`.
fn single_values(model: &WorkingModel, places: &FxHashSet<Var>, names: &[i64]) -> FxHashSet<i64> {
    let covers =
        |vars: &mut dyn Iterator<Item = Var>| 2 * vars.filter(|var| places.contains(var)).count() > places.len();
    let (mut singles, mut unequal_pairs) = (FxHashSet::default(), 0);
    let tally = |facts: &[Fact], singles: &mut FxHashSet<i64>| {
        let mut counts: FxHashMap<i64, usize> = FxHashMap::default();
        facts
            .iter()
            .filter(|fact| fact.cmp == Cmp::Eq && places.contains(&fact.var))
            .for_each(|fact| *counts.entry(fact.value).or_default() += 1);
        singles.extend(counts.into_iter().filter(|&(_, count)| 2 * count > places.len()).map(|(name, _)| name));
    };
    for (_, constraint) in model.live() {
        match (constraint, constraint.as_global()) {
            (Constraint::AtMostOne(facts), _) => tally(facts, &mut singles),
            (Constraint::NotEqual { guard: Fact::TRUE, terms, excluded: 0 }, _) => {
                unequal_pairs += usize::from(terms.iter().all(|term| places.contains(&term.var)));
            }
            (_, Some(Global::Count { facts, quota })) if model.bounds(quota.most).max <= 1 => {
                tally(facts, &mut singles)
            }
            (_, Some(Global::AllDifferent { terms, except })) if covers(&mut terms.iter().map(|term| term.var)) => {
                singles.extend(names.iter().filter(|name| !except.contains(name)));
            }
            (_, Some(Global::Inverse { first, second, .. })) if covers(&mut first.iter().chain(second).copied()) => {
                singles.extend(names)
            }
            (_, Some(Global::Occurrences { vars, quotas })) if covers(&mut vars.iter().copied()) => {
                singles.extend(
                    quotas.iter().filter(|(_, quota)| model.bounds(quota.most).max <= 1).map(|&(name, _)| name),
                );
            }
            _ => {}
        }
    }
    if 2 * unequal_pairs >= places.len() * (places.len() - 1) {
        singles.extend(names);
    }
    singles
}
