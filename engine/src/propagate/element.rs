//! `result = list[index − start]` on a list of variables. Domain consistent where the variables are enumerated, and
//! bounds consistent elsewhere.

use crate::propagate::binary::Equal;
use crate::propagate::{Context, Inequalities, On, Propagator, Reason, Subscriptions};
use crate::state::{Bounds, Domains, Fact, Mode, Payload, PropagationResult, Var, bits};

#[derive(Clone)]
pub struct Element {
    list: Box<[Var]>,
    /// It takes no value but positions of the list, counted from `start`.
    index: Var,
    start: i64,
    result: Var,
    /// The values of the result that no entry is yet known to have.
    unsupported: Vec<u64>,
}

const INDEX: Payload = 0;
const RESULT: Payload = 1;
const CHOSEN: Payload = 2;

/// Beyond this many words, the result is kept to bounds until the index is fixed.
const MAX_RESULT_WORDS: usize = 64;

impl Element {
    pub fn new(list: &[Var], index: Var, start: i64, result: Var) -> Self {
        Self { list: list.into(), index, start, result, unsupported: Vec::new() }
    }

    #[inline(always)]
    fn entry(&self, position: i64) -> Var {
        self.list[(position - self.start) as usize]
    }

    /// The constraint that holds if the index takes `position`.
    fn equality(&self, position: i64) -> Equal {
        Equal { x: self.entry(position), y: self.result, offset: 0, holds: Fact::TRUE }
    }

    /// Makes `var` take no value that `other` lacks.
    fn copy(var: Var, other: Var, payload: Payload, cx: &mut Context<impl Mode>) -> PropagationResult {
        if let Some(value) = cx.value(other) {
            return cx.fix(var, value, payload);
        }
        let Bounds { min, max } = cx.bounds(other);
        cx.raise(var, min, payload)?;
        cx.lower(var, max, payload)?;
        if !cx.words(var).is_empty() && !cx.words(other).is_empty() {
            for first in (cx.min(var)..=cx.max(var)).step_by(64) {
                let absent = !cx.window(other, first);
                cx.add_ticks(1);
                cx.remove_window(var, first, absent, payload)?;
            }
        }
        Ok(())
    }

    /// Filters the index and a small result in one pass.
    fn filter_small(&self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let (base, results, mut supported) = (cx.base(self.result), cx.word(self.result), 0);
        cx.retain(self.index, INDEX, |domains, position| {
            let common = domains.window(self.entry(position), base) & results;
            supported |= common;
            common != 0
        })?;
        if cx.is_fixed(self.index) { Ok(()) } else { cx.keep_word(self.result, supported, RESULT) }
    }

    fn filter_wide(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let mut hull = Bounds { min: i64::MAX, max: i64::MIN };
        cx.retain(self.index, INDEX, |domains, position| {
            let (can_meet, Bounds { min, max }) =
                (self.equality(position).can_meet(domains), domains.bounds(self.entry(position)));
            if can_meet {
                hull = Bounds { min: hull.min.min(min), max: hull.max.max(max) };
            }
            can_meet
        })?;
        cx.raise(self.result, hull.min, RESULT)?;
        cx.lower(self.result, hull.max, RESULT)?;
        if cx.is_fixed(self.index) || !(1..=MAX_RESULT_WORDS).contains(&cx.words(self.result).len()) {
            return Ok(());
        }
        let (mut unsupported, base) = (std::mem::take(&mut self.unsupported), cx.base(self.result));
        unsupported.clear();
        unsupported.extend(cx.words(self.result));
        cx.add_ticks(u64::from(cx.size(self.index)) * unsupported.len() as u64 / 4);
        for entry in cx.values(self.index).map(|position| self.entry(position)) {
            let mut left = 0;
            for (word, first) in unsupported.iter_mut().zip((base..).step_by(64)).filter(|(word, _)| **word != 0) {
                *word &= !cx.window(entry, first);
                left |= *word;
            }
            if left == 0 {
                break;
            }
        }
        unsupported.iter_mut().for_each(|word| *word = !*word);
        self.unsupported = unsupported;
        cx.keep_words(self.result, &self.unsupported, RESULT)
    }

    /// Cites, for each position, that the index lacked it or that its entry met the fact on the result.
    fn explain_result(&self, pruned: Fact, why: &mut Reason) {
        let on_entry = |position| Fact { var: self.entry(position), ..pruned };
        if let Some(position) = why.value(self.index).filter(|&position| why.holds(self.index.is(position))) {
            why.cite_value(self.index);
            return why.cite(on_entry(position));
        }
        let Bounds { min, max } = why.bounds(self.index);
        why.cite(self.index.at_least(min));
        why.cite(self.index.at_most(max));
        for first in (min..=max).step_by(64) {
            let present = why.window(self.index, first);
            for bit in bits::ones(bits::between(0, max - first)) {
                let (fact, absent) = (on_entry(first + bit as i64), self.index.is_not(first + bit as i64));
                let is_better =
                    present >> bit & 1 != 0 || (why.holds(fact) && why.position(fact) < why.position(absent));
                why.cite(if is_better { fact } else { absent });
            }
        }
    }
}

impl Propagator for Element {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.list.iter().chain([&self.index, &self.result]).for_each(|&var| to.track(var, On::Domain));
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let mut matters = false;
        while let Some(fired) = cx.next_fired() {
            matters |= fired >= self.list.len() || cx.contains(self.index, self.start + fired as i64);
        }
        if !matters {
            return Ok(());
        }
        if !cx.is_fixed(self.index) {
            cx.add_ticks(u64::from(cx.size(self.index)) / 2);
            if cx.words(self.result).len() == 1 { self.filter_small(cx) } else { self.filter_wide(cx) }?;
        }
        let Some(chosen) = cx.value(self.index).map(|position| self.entry(position)) else { return Ok(()) };
        Self::copy(self.result, chosen, RESULT, cx)?;
        Self::copy(chosen, self.result, CHOSEN, cx)?;
        if cx.is_fixed(chosen) && cx.is_fixed(self.result) { cx.mark_entailed() } else { Ok(()) }
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let pruned = pruned.expect("it fails only by pruning");
        match payload {
            INDEX => self.equality(pruned.value).explain_disjoint(why),
            RESULT => self.explain_result(pruned, why),
            _ => {
                why.cite_value(self.index);
                why.cite(Fact { var: self.result, ..pruned });
            }
        }
    }

    fn inequalities(&self, domains: &Domains, found: &mut Inequalities) {
        for sign in [1, -1] {
            let entries = domains.values(self.index).map(|position| (sign, self.entry(position)));
            found.at_most_some((sign, self.result), entries, self.index);
            if let Some(position) = domains.value(self.index) {
                found.at_most_some((sign, self.entry(position)), [(sign, self.result)], self.index);
            }
        }
    }
}
