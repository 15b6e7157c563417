//! What follows from assuming a few facts: values, bounds, and differences between variables that stay open.
//!
//! This is how recognition reads a model by its meaning. Whether an arc sets a cost through a table, a product or a
//! guarded row, the cost has a value afterwards. Whether it links two times through a lookup, a big-M row or a maximum,
//! there is a difference between them. All that is derived holds in every solution with those facts; much that holds
//! is not derived. Variables go by the roots of their [`Classes`].

mod classes;
mod deductions;
mod lookups;
mod triggers;

use rustc_hash::FxHashMap;

use self::classes::Classes;
use self::lookups::Lookups;
use self::triggers::Triggers;
use crate::presolve::model::{Global, WorkingModel};
use crate::state::{Bounds, Cmp, Fact, Var};

/// An assumption is followed through this many constraints at most.
const MAX_ACTIVE: usize = 400;

/// The most differences that are kept of one assumption.
const MAX_DIFFERENCES: usize = 96;

/// The longest chain of differences that is followed.
const MAX_CHAIN: usize = 4;

/// `to ≥ from + gap`.
#[derive(Clone, Copy, Debug)]
pub struct Difference {
    pub from: Var,
    pub to: Var,
    pub gap: i64,
}

/// The facts have no solution.
pub struct Conflict;

type Deduced = Result<(), Conflict>;

pub struct Implications<'a> {
    pub model: &'a WorkingModel<'a>,
    pub classes: Classes,
    /// What the last assumption implies. It has changed the bounds of `changed`, and said something of `touched`.
    pub differences: Vec<Difference>,
    pub changed: Vec<Var>,
    touched: Vec<Var>,
    bounds: Vec<Bounds>,
    /// The constraints that it has woken, and those of them that may yet say more.
    woken: Vec<u32>,
    active: Vec<u32>,
    is_woken: Vec<bool>,
    newly_fixed: Vec<Var>,
    triggers: Triggers,
    lookups: Lookups,
    /// For each variable in a channel: the channel, its list and its position.
    channels: FxHashMap<Var, (usize, bool, usize)>,
    /// For each root, how often its class occurs, up to 255.
    occurrences: Vec<u8>,
}

impl<'a> Implications<'a> {
    pub fn new(model: &'a WorkingModel<'a>) -> Self {
        let classes = Classes::new(model);
        let (mut occurrences, mut channels) = (vec![0_u8; model.var_count()], FxHashMap::default());
        for (index, constraint) in model.live() {
            constraint.for_each_var(|var, _| {
                let count = &mut occurrences[classes.root(var).0.index()];
                *count = count.saturating_add(1);
            });
            if let Some(Global::Inverse { first, second, .. }) = constraint.as_global() {
                for (is_first, list) in
                    [(true, first), (false, second)].into_iter().take(1 + usize::from(first.len() == second.len()))
                {
                    channels
                        .extend(list.iter().enumerate().map(|(at, &var)| (classes.root(var).0, (index, is_first, at))));
                }
            }
        }
        Self {
            model,
            differences: Vec::new(),
            changed: Vec::new(),
            touched: Vec::new(),
            bounds: classes.bounds.clone(),
            woken: Vec::new(),
            active: Vec::new(),
            is_woken: vec![false; model.constraints.len()],
            newly_fixed: Vec::new(),
            triggers: Triggers::new(model, &classes),
            lookups: Lookups::default(),
            channels,
            occurrences,
            classes,
        }
    }

    /// Forgets the last assumption, and follows this one.
    pub fn assume(&mut self, facts: &[Fact]) -> Deduced {
        self.changed.drain(..).for_each(|root| self.bounds[root.index()] = self.classes.bounds[root.index()]);
        self.woken.drain(..).for_each(|index| self.is_woken[index as usize] = false);
        self.active.clear();
        self.newly_fixed.clear();
        self.touched.clear();
        self.differences.clear();
        facts.iter().try_for_each(|&fact| self.enforce(fact))?;
        while !self.newly_fixed.is_empty() {
            while let Some(root) = self.newly_fixed.pop() {
                self.follow_channel(root)?;
                for index in
                    self.triggers.woken(root, self.bounds[root.index()].min).take(MAX_ACTIVE - self.woken.len())
                {
                    if !std::mem::replace(&mut self.is_woken[index as usize], true) {
                        self.woken.push(index);
                        self.active.push(index);
                    }
                }
            }
            // Only the last round's differences are on variables that stay open.
            self.differences.clear();
            for at in (0..self.active.len()).rev() {
                if self.revise(self.active[at] as usize)? {
                    self.active.swap_remove(at);
                }
            }
        }
        self.differences.truncate(MAX_DIFFERENCES);
        Ok(())
    }

    /// The differences that hold whatever is assumed.
    pub fn standing_differences(&mut self) -> Vec<Difference> {
        let _ = self.assume(&[]);
        self.model.live().for_each(|(_, constraint)| self.note_standing(constraint));
        std::mem::take(&mut self.differences)
    }

    /// The roots of which the last assumption says anything, in increasing order.
    pub fn mentioned(&self) -> Vec<Var> {
        let ends = self.differences.iter().flat_map(|difference| [difference.from, difference.to]);
        let mut roots: Vec<Var> = self.touched.iter().copied().chain(ends).collect();
        roots.sort_unstable();
        roots.dedup();
        roots
    }

    /// Whether fixing `var` leaves some of its consequences out.
    pub fn is_muted(&self, var: Var) -> bool {
        self.triggers.is_muted(self.classes.root(var).0)
    }

    #[inline]
    pub fn bounds(&self, var: Var) -> Bounds {
        let (root, offset) = self.classes.root(var);
        let Bounds { min, max } = self.bounds[root.index()];
        Bounds { min: min + offset, max: max + offset }
    }

    #[inline]
    pub fn value(&self, var: Var) -> Option<i64> {
        let Bounds { min, max } = self.bounds(var);
        (min == max).then_some(min)
    }

    /// The greatest `gap` for which a chain of differences gives `to ≥ from + gap`. `None` for an end is any root.
    pub fn gap(&self, from: Option<Var>, to: Option<Var>) -> Option<i64> {
        let is_forward = from.is_some();
        let (start, goal) = if is_forward { (from?, to) } else { (to?, None) };
        self.longest_chain([start, start], is_forward, MAX_CHAIN, &|end| {
            goal.is_none_or(|goal| goal == end).then_some(0)
        })
    }

    /// Whether the differences ask some variable to exceed itself.
    pub fn has_positive_cycle(&self) -> bool {
        self.differences.iter().any(|&Difference { from, to, gap }| {
            if from == to { Some(0) } else { self.gap(Some(to), Some(from)) }
                .is_some_and(|back| back.saturating_add(gap) > 0)
        })
    }

    /// The bounds of `root`, with what the differences carry over from other bounds.
    pub fn reach(&self, root: Var) -> Bounds {
        let Bounds { min, max } = self.bounds(root);
        let least = self.longest_chain([root, root], false, MAX_CHAIN, &|end| Some(self.bounds(end).min));
        let most = self.longest_chain([root, root], true, MAX_CHAIN, &|end| Some(-self.bounds(end).max));
        Bounds {
            min: least.map_or(min, |least| least.max(min)),
            max: most.map_or(max, |most| most.saturating_neg().min(max)),
        }
    }

    /// The most that the gaps of a chain from `at`, which does not turn back to `last`, and its end's worth add up to.
    fn longest_chain(
        &self,
        [last, at]: [Var; 2],
        is_forward: bool,
        links: usize,
        worth: &impl Fn(Var) -> Option<i64>,
    ) -> Option<i64> {
        let follow = |&Difference { from, to, gap }: &Difference| {
            let (near, far) = if is_forward { (from, to) } else { (to, from) };
            if near != at || far == last {
                return None;
            }
            let onward = (links > 1).then(|| self.longest_chain([at, far], is_forward, links - 1, worth)).flatten();
            Some(gap.saturating_add(onward.max(worth(far))?))
        };
        self.differences.iter().filter_map(follow).max()
    }

    fn truth(&self, fact: Fact) -> Option<bool> {
        let Bounds { min, max } = self.bounds(fact.var);
        let is_settled = match fact.cmp {
            Cmp::Eq | Cmp::Ne => min == max || !(min..=max).contains(&fact.value),
            Cmp::Ge | Cmp::Le => fact.admits(min) == fact.admits(max),
        };
        is_settled.then(|| fact.admits(min))
    }

    fn enforce(&mut self, Fact { var, cmp, value }: Fact) -> Deduced {
        let Bounds { min, max } = self.bounds(var);
        match cmp {
            Cmp::Eq => self.narrow(var, value, value),
            Cmp::Ge => self.narrow(var, value, max),
            Cmp::Le => self.narrow(var, min, value),
            Cmp::Ne => self.narrow(var, min + i64::from(value == min), max - i64::from(value == max)),
        }
    }

    fn narrow(&mut self, var: Var, min: i64, max: i64) -> Deduced {
        let (old, (root, offset)) = (self.bounds(var), self.classes.root(var));
        let (min, max) = (min.max(old.min), max.min(old.max));
        if min > max || (min == max && !self.model.domain(var).contains(min)) {
            return Err(Conflict);
        }
        if old.min < old.max {
            self.touched.push(root);
        }
        if (min, max) != (old.min, old.max) {
            self.changed.extend((self.bounds[root.index()] == self.classes.bounds[root.index()]).then_some(root));
            self.newly_fixed.extend((min == max).then_some(root));
            self.bounds[root.index()] = Bounds { min: min - offset, max: max - offset };
        }
        Ok(())
    }

    /// Notes that `to ≥ from + gap`.
    fn differ(&mut self, from: Var, to: Var, gap: i64) {
        let ((from, from_offset), (to, to_offset)) = (self.classes.root(from), self.classes.root(to));
        let gap = gap.saturating_add(from_offset - to_offset);
        if from != to || gap > 0 {
            self.differences.push(Difference { from, to, gap });
        }
    }
}
