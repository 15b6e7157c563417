//! The blocks' turns. In each, one block takes its cheapest assignment under the augmented Lagrangian, given where the
//! others stand, and the multipliers of its links move against their excess.

use super::decomposition::{Decomposition, Member};
use super::link::Link;
use super::path_search::Scratch;
use super::schedule::Schedule;
use crate::improve::sums::SumModel;
use crate::propagate::Watchdog;
use crate::state::Fact;
use crate::tuning::Tuning;

/// The work of pricing one share of a link.
const SHARE_TICKS: u64 = 12;

pub struct Coordination {
    parts: Decomposition,
    schedule: Schedule,
    rng: fastrand::Rng,
    scratch: Scratch,
    prices: Vec<f32>,
    /// The blocks whose turn in this sweep is still to come.
    waiting: Vec<usize>,
    /// The cost of what has one as things stand, and the number of blocks and links that have none.
    account: Account,
    /// The turns in which a block has found no assignment at all.
    failures: usize,
}

#[derive(Default)]
struct Account {
    cost: i64,
    unmet: i64,
}

impl Account {
    fn add(&mut self, sign: i64, cost: Option<i64>) {
        self.cost += sign * cost.unwrap_or(0);
        self.unmet += sign * i64::from(cost.is_none());
    }
}

impl Coordination {
    /// `None` if the model has no blocks that can be compiled.
    pub fn new(model: &SumModel, seed: u64, tuning: &Tuning, watchdog: &Watchdog, ticks: &mut u64) -> Option<Self> {
        let (parts, mut rng) = (Decomposition::of(model, tuning, watchdog, ticks)?, fastrand::Rng::with_seed(seed));
        let mut account = Account { cost: parts.cost_offset, unmet: parts.members.len() as i64 };
        parts.links.iter().for_each(|link| account.add(1, link.cost()));
        let (schedule, (scratch, prices, waiting)) = (Schedule::new(&parts, &mut rng, tuning), Default::default());
        Some(Self { parts, schedule, rng, scratch, prices, waiting, account, failures: 0 })
    }

    /// Whether some block seems to have no assignment that can be found.
    pub fn is_stuck(&self) -> bool {
        const MAX_FAILURES_PER_BLOCK: usize = 100;
        self.failures > MAX_FAILURES_PER_BLOCK * self.parts.members.len()
    }

    /// The cost of the blocks as they stand, if they make a solution.
    pub fn cost(&self) -> Option<i64> {
        (self.account.unmet == 0).then_some(self.account.cost)
    }

    /// The assignment of the blocks. The parts that are in the links' penalties are left open.
    pub fn proposal(&self, model: &SumModel) -> Vec<Fact> {
        let mut values = vec![None; model.var_count()];
        for Member { block, labels, .. } in &self.parts.members {
            for ((var, own), &label) in block.layers.vars.iter().zip(&block.layers.values).zip(labels) {
                values[var.index()] = Some(own[label]);
            }
        }
        model.facts(|var| values[var.index()])
    }

    /// Gives one block its turn, and says how many ticks that took.
    pub fn step(&mut self, model: &SumModel, tuning: &Tuning) -> u64 {
        if self.waiting.is_empty() {
            self.waiting.extend(0..self.parts.members.len());
            self.rng.shuffle(&mut self.waiting);
            self.schedule.end_sweep(&mut self.rng, tuning);
        }
        let turn = self.waiting.pop().expect("there are blocks");
        self.set_prices(turn, tuning);
        self.enter(turn, -1);
        let Member { block, labels, shares, .. } = &mut self.parts.members[turn];
        let mut ticks =
            SHARE_TICKS * shares.len() as u64 + block.optimise(labels, &self.prices, &mut self.scratch, tuning);
        if labels.is_empty() || block.is_wasteful(tuning) {
            block.refine(model, tuning, &mut ticks);
            self.failures += usize::from(labels.is_empty());
        }
        self.enter(turn, 1);
        if !self.schedule.is_descending() {
            let stiffness = self.schedule.stiffness();
            for share in &self.parts.members[turn].shares {
                self.parts.links[share.link].reprice(stiffness, tuning.multiplier_step * stiffness * share.fraction);
            }
        }
        if self.account.unmet == 0 {
            self.schedule.note_solution();
        }
        ticks
    }

    /// Prices each label by what the Lagrangian would become if it alone changed. Noise breaks ties and circles.
    fn set_prices(&mut self, turn: usize, tuning: &Tuning) {
        let (member, stiffness) = (&self.parts.members[turn], self.schedule.stiffness());
        let noise = if self.schedule.is_descending() { 0.0 } else { tuning.price_noise * stiffness };
        self.prices.clear();
        self.prices.extend(member.costs.iter().map(|&cost| (cost as f64 + noise * self.rng.f64()) as f32));
        for share in &member.shares {
            let link = &mut self.parts.links[share.link];
            let rest = link.total - member.labels.get(share.layer).map_or(0, |&label| share.at(label));
            let base = link.envelope(rest, stiffness).0;
            for &(label, amount) in &share.amounts {
                let rise = link.envelope(rest + amount, stiffness).0 - base;
                self.prices[member.block.starts[share.layer] + label] += rise as f32;
            }
        }
    }

    /// Adds a block's assignment to the totals and the account, or with the `sign` −1 takes it out.
    fn enter(&mut self, turn: usize, sign: i64) {
        let member = &self.parts.members[turn];
        self.account.add(sign, member.cost());
        for share in member.shares.iter().filter(|_| !member.labels.is_empty()) {
            let (link, amount): (&mut Link, _) =
                (&mut self.parts.links[share.link], share.at(member.labels[share.layer]));
            if amount != 0 {
                self.account.add(-1, link.cost());
                link.total += sign * amount;
                self.account.add(1, link.cost());
            }
        }
    }
}
