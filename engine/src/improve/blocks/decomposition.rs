//! From the parts of a model to its blocks and links.

use rustc_hash::FxHashMap;

use super::block::Block;
use super::link::{Costs, Link, Side, convolve};
use super::partition::{Part, Partition};
use crate::improve::sums::{SumModel, Term};
use crate::propagate::Watchdog;
use crate::state::Var;
use crate::tuning::Tuning;

/// A part of more variables is a block, even if it has but one link.
const MAX_PENALTY_VARS: usize = 6;

/// What a link reads at one layer of a block.
pub struct Share {
    pub link: usize,
    pub layer: usize,
    /// The labels at which it is not 0, each with its amount.
    pub amounts: Vec<(usize, i64)>,
    /// One over the number of the link's shares.
    pub fraction: f64,
}

impl Share {
    pub fn at(&self, label: usize) -> i64 {
        self.amounts.iter().find(|entry| entry.0 == label).map_or(0, |entry| entry.1)
    }
}

/// A block, with its part in the links and in the cost.
pub struct Member {
    pub block: Block,
    pub shares: Vec<Share>,
    /// Those of its labels, layer after layer.
    pub costs: Vec<i64>,
    /// Its assignment, which is empty until it has had a turn.
    pub labels: Vec<usize>,
}

pub struct Decomposition {
    pub members: Vec<Member>,
    pub links: Vec<Link>,
    pub cost_offset: i64,
}

impl Decomposition {
    /// `None` if the model has no blocks that can be compiled.
    pub fn of(model: &SumModel, tuning: &Tuning, watchdog: &Watchdog, ticks: &mut u64) -> Option<Self> {
        if !model.unmodelled.is_empty() {
            return None;
        }
        *ticks += 30 * model.sums.iter().map(|sum| sum.terms.len() as u64).sum::<u64>();
        let Partition { parts, links } = Partition::of(model)?;
        let new_side = |&index: &usize| {
            let sum = &model.sums[index];
            Side { sum, sign: 1, costs: Costs::from([(fixed_total(&sum.terms, model), 0)]) }
        };
        let mut sides: Vec<Side> = links.iter().map(new_side).collect();
        let sides_of = lists_by_var(sides.iter().map(|side| &side.sum.terms[..]), model);
        let (mut blocks, mut is_in_block) = (Vec::new(), vec![false; model.var_count()]);
        let (mut layer_of, last_tick) = (vec![0; model.var_count()], *ticks + tuning.decomposition_ticks);
        for part in &parts {
            if watchdog.has_expired() || *ticks > last_tick {
                return None;
            }
            let owner = sole_owner(part, &sides_of);
            let block = Block::new(part, owner.is_some(), &mut layer_of, model, tuning, ticks)?;
            if let Some(Side { sum, costs, .. }) = owner.map(|side| &mut sides[side]) {
                *ticks += 10 * (costs.len() * block.diagram.arc_count()) as u64;
                let effect = |layer, label| [&sum.terms, &model.cost].map(|terms| read(terms, &block, layer, label));
                *costs = convolve(costs, &block, |layer, label| effect(layer, label).into())?;
            } else {
                part.vars.iter().for_each(|var| is_in_block[var.index()] = true);
                blocks.push(block);
            }
        }
        let groups = group_parallel(sides, &is_in_block);
        let links = groups.iter().map(|(terms, sides)| Link::new(sides, model.range(terms))).collect::<Option<_>>()?;
        let totals: Vec<&[Term]> = groups.iter().map(|group| &group.0[..]).collect();
        let links_of = lists_by_var(totals.iter().copied(), model);
        let members: Vec<_> = blocks.into_iter().map(|block| Member::new(block, &totals, &links_of, model)).collect();
        let cost_offset = model.cost_offset + fixed_total(&model.cost, model);
        (members.len() > 1).then_some(Self { members, links, cost_offset })
    }
}

impl Member {
    fn new(block: Block, totals: &[&[Term]], links_of: &[Vec<usize>], model: &SumModel) -> Self {
        let (mut shares, mut costs) = (Vec::new(), Vec::new());
        for (layer, (var, values)) in block.layers.vars.iter().zip(&block.layers.values).enumerate() {
            costs.extend((0..values.len()).map(|label| read(&model.cost, &block, layer, label)));
            for &link in &links_of[var.index()] {
                let amounts = (0..values.len()).map(|label| (label, read(totals[link], &block, layer, label)));
                let amounts = amounts.filter(|entry| entry.1 != 0).collect();
                shares.push(Share { link, layer, amounts, fraction: 1.0 / totals[link].len() as f64 });
            }
        }
        Self { block, shares, costs, labels: Vec::new() }
    }

    /// That of its assignment, if it has one.
    pub fn cost(&self) -> Option<i64> {
        let costs = self.labels.iter().zip(&self.block.starts).map(|(label, start)| self.costs[start + label]);
        (!self.labels.is_empty()).then(|| costs.sum())
    }
}

/// What sorted `terms` make of a label.
fn read(terms: &[Term], block: &Block, layer: usize, label: usize) -> i64 {
    Term::total(Term::on(terms, block.layers.vars[layer]), block.layers.values[layer][label])
}

fn fixed_total(terms: &[Term], model: &SumModel) -> i64 {
    terms.iter().filter(|term| model.is_fixed(term.var)).map(|term| term.at(model.bounds(term.var).min)).sum()
}

/// For each variable, the positions of the lists that name it.
fn lists_by_var<'t>(lists: impl Iterator<Item = &'t [Term]>, model: &SumModel) -> Vec<Vec<usize>> {
    let mut positions = vec![Vec::new(); model.var_count()];
    for (position, terms) in lists.enumerate() {
        Term::by_var(terms).for_each(|own| positions[own[0].var.index()].push(position));
    }
    positions
}

/// The one side that names a small part.
fn sole_owner(part: &Part, sides_of: &[Vec<usize>]) -> Option<usize> {
    let mut named = part.vars.iter().flat_map(|var: &Var| sides_of[var.index()].iter().copied());
    named.next().filter(|&first| part.vars.len() <= MAX_PENALTY_VARS && named.all(|side| side == first))
}

/// Gathers the sides that read the same of the blocks, as a shortfall and a surplus do.
fn group_parallel<'m>(sides: Vec<Side<'m>>, is_in_block: &[bool]) -> Vec<(Vec<Term>, Vec<Side<'m>>)> {
    let (mut groups, mut positions) = (Vec::new(), FxHashMap::default());
    for side in sides {
        let mut terms: Vec<Term> =
            side.sum.terms.iter().copied().filter(|term| is_in_block[term.var.index()]).collect();
        let sign = terms.first().map_or(1, |term| term.coefficient.signum());
        terms.iter_mut().for_each(|term| term.coefficient *= sign);
        let position = *positions.entry(terms).or_insert_with_key(|terms| {
            groups.push((terms.clone(), Vec::new()));
            groups.len() - 1
        });
        groups[position].1.push(Side { sign, ..side });
    }
    groups
}
