//! How each variable of the model appears in the engine.
//!
//! Arithmetic needs a variable's *value*. Relations only need a *code*, and for a sparse domain the rank of the value
//! is a far denser one. Each face is made when first asked for, and a variable that gets both has them linked.

use std::sync::Arc;

use impasse_formats::model::{Constraint, Domain, Model, Op, Run, Term, VarId, View};
use rustc_hash::FxHashMap;

use super::compiler::too_large;
use super::variables::{intersection, runs_of};
use super::{Compiled, Compiler};
use crate::propagate::binary::Ranked;
use crate::state::{Cmp, Fact, VALUE_LIMIT, Var};

const MAX_RANKS: u64 = 1 << 16;

/// How the values of an engine variable stand for the user's. Equal codings mean the same, and keep the order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Coding {
    Identity,
    /// Positions in a shared list of values.
    Ranks(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Coded {
    pub var: Var,
    pub coding: Coding,
}

impl From<Var> for Coded {
    fn from(var: Var) -> Self {
        Coded { var, coding: Coding::Identity }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Face {
    pub value: Option<Var>,
    pub rank: Option<Coded>,
}

pub struct Faces {
    /// The variable that stands for all those that are equal to it.
    leaders: Vec<VarId>,
    /// The common domain of a leader and its followers, where it differs from the leader's.
    merged: FxHashMap<VarId, Vec<Run>>,
    faces: Vec<Face>,
    pub ranks: Vec<Arc<[i64]>>,
    codings: FxHashMap<Vec<Run>, Coding>,
}

/// The number of integers between the ends of `domain`.
pub fn span(domain: Domain<'_>) -> u64 {
    domain.bounds().map_or(0, |run| run.max.abs_diff(run.min).saturating_add(1))
}

/// Whether ranks would hold `domain` in one word where values would not, or in a quarter of the words.
pub fn is_sparse(domain: Domain<'_>) -> bool {
    span(domain) > 64 && domain.size() <= MAX_RANKS && (domain.size() <= 64 || domain.size() * 4 <= span(domain))
}

impl Faces {
    pub fn new(model: &Model, presolve: bool) -> Compiled<Self> {
        let is_too_large =
            |var| model.domain(var).bounds().is_some_and(|run| run.min < -VALUE_LIMIT || run.max > VALUE_LIMIT);
        if let Some(var) = model.vars().find(|&var| is_too_large(var)) {
            return Err(too_large(format_args!("the variable {}", model.var_names()[var.index()])));
        }
        let mut faces = Self {
            leaders: model.vars().collect(),
            merged: FxHashMap::default(),
            faces: vec![Face::default(); model.var_count()],
            ranks: Vec::new(),
            codings: FxHashMap::default(),
        };
        if presolve {
            faces.merge_equal(model);
        }
        Ok(faces)
    }

    fn merge_equal(&mut self, model: &Model) {
        for constraint in model.constraints() {
            if let Constraint::Intension { predicate } = constraint
                && let View::Call(Op::Eq, &[x, y]) = model.view(predicate)
                && let (Some(x), Some(y)) = (x.as_var(), y.as_var())
            {
                let (x, y) = (self.find(x), self.find(y));
                let (leader, follower) = (x.min(y), x.max(y));
                if self.domain(model, leader) != self.domain(model, follower) {
                    let common = intersection(self.domain(model, leader).0, self.domain(model, follower).0);
                    self.merged.insert(leader, common);
                }
                self.leaders[follower.index()] = leader;
            }
        }
        // A leader comes before its followers, so one pass in order flattens every chain.
        (0..self.leaders.len()).for_each(|var| self.leaders[var] = self.leaders[self.leaders[var].index()]);
    }

    fn find(&mut self, mut var: VarId) -> VarId {
        while self.leaders[var.index()] != var {
            self.leaders[var.index()] = self.leaders[self.leaders[var.index()].index()];
            var = self.leaders[var.index()];
        }
        var
    }

    pub fn leader(&self, var: VarId) -> VarId {
        self.leaders[var.index()]
    }

    pub fn domain<'a>(&'a self, model: &'a Model, var: VarId) -> Domain<'a> {
        self.merged.get(&var).map_or_else(|| model.domain(var), |runs| Domain(runs))
    }

    pub fn of(&self, var: VarId) -> Face {
        self.faces[self.leader(var).index()]
    }
}

impl Compiler<'_> {
    /// The engine variable that has the value of `var`.
    pub fn value_face(&mut self, var: VarId) -> Var {
        let var = self.faces.leader(var);
        self.faces.of(var).value.unwrap_or_else(|| {
            let runs = match self.faces.of(var).rank {
                Some(rank) => runs_of(self.domain(rank.var).values().map(|code| self.decode(rank.coding, code))),
                None => self.faces.domain(self.model, var).0.to_vec(),
            };
            let value = self.new_var_in(&runs);
            self.faces.faces[var.index()].value = Some(value);
            self.link_faces(var);
            value
        })
    }

    /// The densest face of `var`.
    pub fn coded_face(&mut self, var: VarId) -> Coded {
        let var = self.faces.leader(var);
        if let Some(rank) = self.faces.of(var).rank {
            return rank;
        }
        let domain = self.faces.domain(self.model, var);
        let size = domain.size();
        if !is_sparse(domain) {
            return self.value_face(var).into();
        }
        let coding = self.faces.codings.get(domain.0).copied().unwrap_or(Coding::Ranks(self.faces.ranks.len() as u32));
        if coding == Coding::Ranks(self.faces.ranks.len() as u32) {
            let (runs, values) = (domain.0.to_vec(), domain.values().collect());
            self.faces.codings.insert(runs, coding);
            self.faces.ranks.push(values);
        }
        let rank = Coded { var: self.new_var_in(&[Run { min: 0, max: size as i64 - 1 }]), coding };
        self.faces.faces[var.index()].rank = Some(rank);
        self.link_faces(var);
        rank
    }

    /// A face that `var` already has, or else its densest.
    pub fn any_face(&mut self, var: VarId) -> Coded {
        let Face { value, rank } = self.faces.of(var);
        rank.or(value.map(Coded::from)).unwrap_or_else(|| self.coded_face(var))
    }

    /// A variable whose values stand for those of `term`, which must be defined. For tables, which ignore order and
    /// distance.
    pub fn coded(&mut self, term: Term) -> Compiled<Coded> {
        match term.as_var() {
            Some(var) => Ok(self.coded_face(var)),
            None => self.var(term).map(Coded::from),
        }
    }

    fn link_faces(&mut self, var: VarId) {
        if let Face { value: Some(value), rank: Some(Coded { var: rank, coding: Coding::Ranks(list) }) } =
            self.faces.of(var)
        {
            self.post(Ranked { rank, value, values: Arc::clone(&self.faces.ranks[list as usize]) });
        }
    }

    /// The user's value behind `code`.
    pub fn decode(&self, coding: Coding, code: i64) -> i64 {
        match coding {
            Coding::Identity => code,
            Coding::Ranks(list) => self.faces.ranks[list as usize][code as usize],
        }
    }

    /// The code of the user's `value`, if it has one.
    pub fn encode(&self, coding: Coding, value: i64) -> Option<i64> {
        match coding {
            Coding::Identity => Some(value),
            Coding::Ranks(list) => self.faces.ranks[list as usize].binary_search(&value).ok().map(|rank| rank as i64),
        }
    }

    /// The codes of the user's values in `runs`.
    pub fn encode_runs(&self, coding: Coding, runs: &[Run]) -> Vec<Run> {
        let Coding::Ranks(list) = coding else { return runs.to_vec() };
        let values = &self.faces.ranks[list as usize];
        let encode = |run: &Run| Run {
            min: values.partition_point(|&value| value < run.min) as i64,
            max: values.partition_point(|&value| value <= run.max) as i64 - 1,
        };
        let mut codes = runs.iter().map(encode).collect();
        Run::normalise(&mut codes);
        codes
    }

    /// The fact that the user's value behind `coded` compares so with `value`.
    pub fn coded_fact(&self, Coded { var, coding }: Coded, cmp: Cmp, value: i64) -> Fact {
        let (min, max) = match cmp {
            Cmp::Ne => return !self.coded_fact(Coded { var, coding }, Cmp::Eq, value),
            Cmp::Eq => return self.encode(coding, value).map_or(Fact::FALSE, |code| self.simplify(var.is(code))),
            Cmp::Ge => (value, i64::MAX),
            Cmp::Le => (i64::MIN, value),
        };
        match self.encode_runs(coding, &[Run { min, max }])[..] {
            [run] => self.simplify(if cmp == Cmp::Ge { var.at_least(run.min) } else { var.at_most(run.max) }),
            _ => Fact::FALSE,
        }
    }
}
