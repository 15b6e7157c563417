//! The end of a compilation: the stages, the readings, and which variables search branches on.

use std::sync::Arc;

use impasse_formats::model::{ValueChoice, VarChoice};

use super::faces::Coded;
use super::problem::Reading;
use super::{Compiled, Compiler, Objective, Problem, Stage};
use crate::Error;
use crate::propagate::linear::Scaled;
use crate::state::{Atom, Var};

/// The flags that a sum's counters may use: this many for each term, up to a most.
const SPARE_FLAGS_PER_TERM: usize = 32;
const MAX_SPARE_FLAGS: usize = 1 << 15;

impl Compiler<'_> {
    pub fn finish(mut self) -> Compiled<Problem> {
        let mut objective = self.objective()?;
        let stages = self.stages();
        let guidance = self.guidance()?;
        self.post_pairs()?;
        self.begin_constraint(None);
        let readings = self.readings();

        let faces = || {
            self.model.vars().zip(&readings).filter_map(|(var, reading)| match reading {
                Reading::Face(coded) => Some((var, coded.var)),
                Reading::Unused(_) => None,
            })
        };
        let primary = self.open_among(faces().map(|(_, face)| face));
        let counting = self.open_among(faces().filter(|&(var, _)| self.model.counts(var)).map(|(_, face)| face));
        let branching = self.branching(objective.as_ref());
        let (branching_size, counting_size) = (self.cell(branching.len() as i64), self.cell(counting.len() as i64));

        if let Some(objective) = objective.as_mut().filter(|objective| objective.terms.len() > 1) {
            let first = self.var_count() as u32;
            (0..MAX_SPARE_FLAGS.min(SPARE_FLAGS_PER_TERM * objective.terms.len())).for_each(|_| _ = self.new_flag());
            objective.spare_flags = first..self.var_count() as u32;
        }
        if self.var_count() > Atom::VAR_CAPACITY {
            return Err(Error::unsupported(format_args!("the model needs more than {} variables", Atom::VAR_CAPACITY)));
        }
        self.lay_out_variables();
        Ok(Problem {
            network: Arc::new(self.network.finish()),
            objective,
            branching,
            primary,
            counting,
            stages,
            guidance,
            linear_notes: self.linear_notes,
            branching_size,
            counting_size,
            readings,
            ranks: self.faces.ranks,
        })
    }

    /// Where each variable of the model is read. One that counts, or has no value, gets a face even if nothing uses it.
    fn readings(&mut self) -> Vec<Reading> {
        let model = self.model;
        let least = |compiler: &Self, var| compiler.faces.domain(model, compiler.faces.leader(var)).bounds();
        for var in model.vars() {
            if model.counts(var) || least(self, var).is_none() {
                self.any_face(var);
            }
        }
        let reading = |var| match self.faces.of(var).rank.or(self.faces.of(var).value.map(Coded::from)) {
            Some(coded) => Reading::Face(coded),
            None => Reading::Unused(least(self, var).expect("it would have a face").min),
        };
        model.vars().map(reading).collect()
    }

    /// Every open variable, but for a value that its rank settles and a mere bound on the cost.
    fn branching(&self, objective: Option<&Objective>) -> Vec<Var> {
        let ranked = self.model.vars().map(|var| self.faces.of(var)).filter_map(|face| face.rank.and(face.value));
        let bound = objective.filter(|goal| goal.terms != [Scaled { var: goal.var, coefficient: 1 }]);
        let mut is_branching = vec![true; self.var_count()];
        ranked.chain(bound.map(|goal| goal.var)).for_each(|var| is_branching[var.index()] = false);
        self.open_among((0..self.var_count() as u32).map(Var).filter(|var| is_branching[var.index()]))
    }

    /// Those of `vars` that are not fixed, each once.
    fn open_among(&self, vars: impl Iterator<Item = Var>) -> Vec<Var> {
        let mut is_seen = vec![false; self.var_count()];
        vars.filter(|&var| self.fixed_value(var).is_none() && !std::mem::replace(&mut is_seen[var.index()], true))
            .collect()
    }

    fn stages(&mut self) -> Vec<Stage> {
        let model = self.model;
        let stages = model.phases().map(|phase| {
            let reads_values =
                matches!(phase.var_choice, VarChoice::SmallestValue | VarChoice::LargestValue | VarChoice::MaxRegret)
                    || matches!(
                        phase.value_choice,
                        ValueChoice::Middle | ValueChoice::Split | ValueChoice::ReverseSplit
                    );
            let vars = phase.list.iter().filter_map(|term| term.as_var());
            let vars =
                vars.map(|var| if reads_values { self.value_face(var) } else { self.any_face(var).var }).collect();
            Stage { vars, var_choice: phase.var_choice, value_choice: phase.value_choice }
        });
        stages.collect()
    }
}
