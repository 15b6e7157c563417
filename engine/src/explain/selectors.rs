//! One clause learner for all the parts of a core, in which a selector variable switches each constraint on.
//!
//! What it learns from one part serves the next, and the selectors that a refutation assumed give a smaller core.

use std::sync::Arc;

use impasse_formats::model::{Builder, Constraint, Label, Model, Op, Run, TableId, Term};
use rustc_hash::FxHashMap;

use super::Question;
use super::oracle::{Answer, Oracle};
use super::rotation::Standing;
use crate::propagate::Halt;
use crate::search::{Configuration, Request, SearchContext, SearchResult, Setup, TreeSearch};
use crate::state::{Fact, Logged, Var};
use crate::{Error, Search};

/// The most cells of a table that is copied to give it a column for its selector.
const MOST_CELLS: usize = 1 << 14;

const OFF: Term = Term::small(0).unwrap();
const ON: Term = Term::small(1).unwrap();

pub struct Selectors {
    context: SearchContext<Logged>,
    learner: Box<dyn TreeSearch<Logged>>,
    /// The constraints that were open at the start, each with its selector.
    switches: Vec<(u32, Var)>,
}

impl Selectors {
    /// For the `open` constraints beside the `needed` ones, if each has a form that takes a selector.
    pub fn new(question: &Question, needed: &[u32], open: &[u32], oracle: &Oracle) -> Result<Option<Self>, Error> {
        let (model, mut builder, mut tables) = (&question.model, question.part(needed), FxHashMap::default());
        let flag = builder.domain([Run { min: 0, max: 1 }]);
        for &index in open {
            let selector = builder.var(flag).into();
            if post_if(selector, model.constraint(index as usize), model, &mut builder, &mut tables).is_none() {
                return Ok(None);
            }
        }
        let config = Configuration::plain(Search::Cdcl, oracle.memory());
        let (Some(context), Setup::Logged(learner)) =
            (oracle.context(&builder.finish()?, &config), Setup::new(&config, oracle.tuning()))
        else {
            return Ok(None);
        };
        // The selectors are the only variables that count, and are all there unless compiling has fixed one.
        let problem = Arc::clone(&context.problem);
        let switches = open.iter().copied().zip(problem.counting.iter().copied()).collect();
        Ok((problem.counting.len() == open.len()).then_some(Self { context, learner, switches }))
    }

    /// Decides the core without the constraints `left_out`, within `budget` conflicts.
    pub fn decide(&mut self, standings: &[Standing], left_out: &[u32], budget: u64, oracle: &mut Oracle) -> Answer {
        let before = self.context.statistics.conflicts;
        let answer = self.search(standings, left_out, oracle.grant(budget));
        oracle.charge(self.context.statistics.conflicts - before);
        answer.unwrap_or_else(|halt| match halt {
            Halt::Conflict => Answer::Refuted(Some(Vec::new())),
            Halt::Stopped => Answer::Undecided,
        })
    }

    fn search(&mut self, standings: &[Standing], left_out: &[u32], budget: u64) -> Result<Answer, Halt> {
        let Self { context, learner, switches } = self;
        let mut assumptions: Vec<Fact> = Vec::new();
        context.engine.backtrack(0);
        // The most used constraints come first, so that refutations lean on them.
        for &(index, selector) in switches.iter().rev() {
            match standings[index as usize] {
                Standing::Needed => context.engine.decide(selector.is(1))?,
                Standing::Dropped if context.engine.is_fixed(selector) => {}
                Standing::Dropped => context.engine.decide(selector.is(0))?,
                Standing::Open => assumptions.push(selector.is(i64::from(!left_out.contains(&index)))),
            }
        }
        context.engine.propagate()?;
        Ok(match learner.run(context, Request { assumptions: &assumptions, budget: Some(budget) })? {
            SearchResult::Solution => {
                let mut values = Vec::new();
                context.problem.decode(|var| context.engine.min(var), &mut values);
                Answer::Satisfied(values)
            }
            SearchResult::Refuted => Answer::Refuted(learner.core().map(|core| {
                let mut used: Vec<Var> = core.iter().filter(|fact| fact.admits(1)).map(|fact| fact.var).collect();
                used.sort_unstable();
                switches.iter().filter(|switch| used.binary_search(&switch.1).is_ok()).map(|switch| switch.0).collect()
            })),
            SearchResult::Paused | SearchResult::GaveUp => Answer::Undecided,
        })
    }
}

/// Posts that `constraint` of `model` holds if `selector` is 1. `tables` has the copies made so far.
fn post_if(
    selector: Term,
    constraint: Constraint<'_>,
    model: &Model,
    builder: &mut Builder,
    tables: &mut FxHashMap<(TableId, bool), TableId>,
) -> Option<()> {
    let with_selector = |terms: &[Term]| [terms, &[selector]].concat();
    let predicate = match constraint {
        Constraint::Intension { predicate } => predicate,
        Constraint::Sum { list, coefficients, condition } => {
            let weighted = |(position, &term): (usize, &Term)| match coefficients.get(position) {
                Some(&coefficient) => builder.call(Op::Mul, &[coefficient, term]),
                None => term,
            };
            let terms: Vec<Term> = list.iter().enumerate().map(weighted).collect();
            let sum = builder.call(Op::Add, &terms);
            builder.call(condition.op, &[sum, condition.operand])
        }
        // A list with an expression makes its constraint false where that is undefined, whatever the selector.
        Constraint::Clause { positive, negative } if positive.iter().chain(negative).all(is_var) => {
            builder.post(Constraint::Clause { positive, negative: &with_selector(negative) }, 0, Label::default());
            return Some(());
        }
        Constraint::Extension { list, table, supports }
            if list.iter().all(is_var) && model.table(table).cells.len() <= MOST_CELLS =>
        {
            let table = *tables.entry((table, supports)).or_insert_with(|| {
                let last = if supports { Term::ANY } else { ON };
                let rows = model.table(table).rows().flat_map(|row| row.iter().copied().chain([last]));
                let when_off = list.iter().map(|_| Term::ANY).chain([OFF]).filter(|_| supports);
                builder.table(list.len() + 1, &rows.chain(when_off).collect::<Vec<_>>())
            });
            builder.post(Constraint::Extension { list: &with_selector(list), table, supports }, 0, Label::default());
            return Some(());
        }
        _ => return None,
    };
    let predicate = builder.call(Op::Imp, &[selector, predicate]);
    builder.post(Constraint::Intension { predicate }, 0, Label::default());
    Some(())
}

fn is_var(term: &Term) -> bool {
    term.as_var().is_some()
}
