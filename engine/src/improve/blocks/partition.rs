//! Finding the blocks of a model, and an order for the variables of each.
//!
//! Functions and short sums join their variables. A longer sum joins its own if they already lie in few parts, and is
//! a link otherwise. Of several meanings of *short*, the one with the greatest modularity wins.

use crate::improve::sums::{Sum, SumModel};
use crate::presolve::occurrences::Occurrences;
use crate::state::Var;

const SHORT_LENGTHS: [usize; 5] = [2, 3, 5, 8, 14];
/// A long sum joins the parts that it touches if it has this many variables for each.
const VARS_PER_JOINED_PART: usize = 3;
/// Below this, too much of the model is in the links or in one part.
const LEAST_MODULARITY: f64 = 0.25;

/// Variables, with the sums and functions that name only those.
#[derive(Default)]
pub struct Part {
    pub vars: Vec<Var>,
    pub sums: Vec<usize>,
    pub functions: Vec<usize>,
}

pub struct Partition {
    pub parts: Vec<Part>,
    pub links: Vec<usize>,
}

/// A union-find structure on variables.
struct Components(Vec<u32>);

impl Components {
    fn of(&mut self, var: Var) -> usize {
        let mut at = var.index();
        while self.0[at] as usize != at {
            self.0[at] = self.0[self.0[at] as usize];
            at = self.0[at] as usize;
        }
        at
    }

    fn join(&mut self, scope: &[Var]) {
        for pair in scope.windows(2) {
            let (first, second) = (self.of(pair[0]), self.of(pair[1]));
            self.0[first.max(second)] = first.min(second) as u32;
        }
    }

    fn count(&mut self, scope: &[Var]) -> usize {
        let mut roots: Vec<usize> = scope.iter().map(|&var| self.of(var)).collect();
        roots.sort_unstable();
        roots.dedup();
        roots.len()
    }

    fn new(var_count: usize, sums: &[Vec<Var>], functions: &[Vec<Var>], short: usize) -> Self {
        let mut components = Self((0..var_count as u32).collect());
        let (joining, long): (Vec<_>, Vec<_>) = sums.iter().partition(|scope| scope.len() <= short);
        functions.iter().chain(joining).for_each(|scope| components.join(scope));
        for scope in long.iter().chain(&long) {
            if components.count(scope) * VARS_PER_JOINED_PART <= scope.len() {
                components.join(scope);
            }
        }
        components
    }

    /// The share of the occurrences that lie within parts, less what would by chance.
    fn modularity<'s>(&mut self, scopes: impl Iterator<Item = &'s Vec<Var>>) -> f64 {
        let (mut sizes, mut inner, mut total) = (vec![0.0; self.0.len()], 0.0, f64::MIN_POSITIVE);
        for scope in scopes {
            scope.iter().for_each(|&var| sizes[self.of(var)] += 1.0);
            inner += if self.count(scope) == 1 { scope.len() as f64 } else { 0.0 };
            total += scope.len() as f64;
        }
        inner / total - sizes.iter().map(|size| (size / total).powi(2)).sum::<f64>()
    }
}

impl Partition {
    pub fn of(model: &SumModel) -> Option<Self> {
        let scope = |vars: &mut dyn Iterator<Item = Var>| vars.filter(|&var| !model.is_fixed(var)).collect::<Vec<_>>();
        let sums: Vec<_> = model.sums.iter().map(|sum| scope(&mut sum.vars())).collect();
        let functions: Vec<_> = model.functions.iter().map(|function| scope(&mut function.vars())).collect();
        let candidates = SHORT_LENGTHS.iter().map(|&short| {
            let mut components = Components::new(model.var_count(), &sums, &functions, short);
            (components.modularity(sums.iter().chain(&functions)), components)
        });
        let (_, mut components) =
            candidates.filter(|candidate| candidate.0 >= LEAST_MODULARITY).max_by(|a, b| a.0.total_cmp(&b.0))?;

        let mut parts: Vec<Part> = model.vars().map(|_| Part::default()).collect();
        let mut links = Vec::new();
        for (index, scope) in sums.iter().enumerate().filter(|(_, scope)| !scope.is_empty()) {
            if components.count(scope) == 1 { &mut parts[components.of(scope[0])].sums } else { &mut links }
                .push(index);
        }
        for (index, scope) in functions.iter().enumerate().filter(|(_, scope)| !scope.is_empty()) {
            parts[components.of(scope[0])].functions.push(index);
        }
        let inner = |part: &Part| {
            let own = part.sums.iter().map(|&index| &sums[index][..]);
            own.chain(part.functions.iter().map(|&index| &functions[index][..])).collect::<Vec<_>>()
        };
        let scopes: Vec<&[Var]> = parts.iter().flat_map(inner).collect();
        for var in order(model, &scopes, links.iter().map(|&index| &model.sums[index])) {
            parts[components.of(var)].vars.push(var);
        }
        parts.retain(|part| !part.vars.is_empty());
        Some(Self { parts, links })
    }
}

/// The variables that occur, in an order that keeps diagrams narrow. Those of links stay in the user's order, and any
/// other follows the last of those with which it shares its shortest constraints. But one that has very many
/// constraints, such as whether a site is open, comes first, since it settles them all alike.
fn order<'m>(model: &SumModel, scopes: &[&[Var]], links: impl Iterator<Item = &'m Sum>) -> Vec<Var> {
    const ROUNDS: u32 = 4;
    const MAX_FOLLOWER_DEGREE: usize = 16;
    let mut keys: Vec<Option<(u32, u32)>> = vec![None; model.var_count()];
    links.flat_map(Sum::vars).for_each(|var| keys[var.index()] = model.places[var.index()].map(|place| (place + 1, 0)));
    let scopes_of = Occurrences::new(model.var_count(), |add| {
        scopes.iter().enumerate().for_each(|(index, scope)| scope.iter().for_each(|var| add(var.index(), index)));
    });
    let occurs = model.occurring();
    let mut vars: Vec<Var> = model.vars().filter(|var| occurs[var.index()]).collect();
    for round in 1..=ROUNDS {
        let last_of = |scope: &&[Var]| scope.iter().filter_map(|var| Some(keys[var.index()]?.0)).max();
        let lasts: Vec<Option<u32>> = scopes.iter().map(last_of).collect();
        for var in &vars {
            let placed = |&index: &u32| Some((usize::MAX - scopes[index as usize].len(), lasts[index as usize]?));
            let anchor = || scopes_of.of(var.index()).iter().filter_map(placed).max().map(|(_, last)| (last, round));
            keys[var.index()] = keys[var.index()].or_else(anchor);
        }
    }
    let is_hub = |var: &&Var| {
        let pairs = scopes_of.of(var.index()).iter().filter(|&&index| scopes[index as usize].len() == 2);
        pairs.count() > MAX_FOLLOWER_DEGREE
    };
    for hub in vars.iter().filter(is_hub) {
        keys[hub.index()] = keys[hub.index()].filter(|&(_, round)| round == 0).or(Some((0, 0)));
    }
    vars.sort_by_key(|var| keys[var.index()].unwrap_or((u32::MAX, model.places[var.index()].unwrap_or(u32::MAX))));
    vars
}
