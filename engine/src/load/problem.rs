//! The loaded problem: a network, and what search must know of the model behind it.

use std::sync::Arc;

use impasse_formats::model::{ValueChoice, VarChoice};

use super::given_tables::given_tables;
use super::{GivenTables, Guidance, Loader, Objective, Presolved, Stage};
use crate::Error;
use crate::presolve::annotations::Annotations;
use crate::presolve::model::{Origin, Supported};
use crate::presolve::postsolve::Postsolve;
use crate::presolve::routing::Routing;
use crate::propagate::Network;
use crate::propagate::graph::WeightedCircuit;
use crate::propagate::linear::Scaled;
use crate::state::{Atom, Cell, Var};
use crate::tuning::Tuning;

pub struct Problem {
    pub network: Arc<Network>,
    pub objective: Option<Objective>,
    /// The variables to branch on. Once they are all fixed at a fixpoint, there is a solution.
    pub branching: Vec<Var>,
    /// Those of them that stand for the user's variables, in the user's order.
    pub primary: Vec<Var>,
    /// Those of them on which two solutions must differ.
    pub counting: Vec<Var>,
    pub stages: Vec<Stage>,
    pub guidance: Guidance,
    /// Every optimisation has it, and any other problem that is not huge.
    pub presolved: Option<Presolved>,
    pub given_tables: GivenTables,
    /// The routing problem in the model, and its circuit if the Held–Karp bound applies to that.
    pub routing: Option<Routing>,
    pub weighted_circuit: Option<Arc<WeightedCircuit>>,
    /// Cells for the sparse sets of search, which start at the sizes of `branching` and of `counting`.
    pub branching_size: Cell,
    pub counting_size: Cell,
    pub postsolve: Postsolve,
}

impl Problem {
    pub fn tuning(&self) -> &Tuning {
        &self.network.tuning
    }

    pub fn minimises_sum(&self) -> bool {
        self.objective.as_ref().is_some_and(|objective| objective.terms.len() > 1)
    }

    /// Whether the stages prescribe an order, rather than merely name the variables that matter.
    pub fn has_binding_stages(&self) -> bool {
        self.stages.iter().any(|stage| stage.var_choice != VarChoice::Free || stage.value_choice != ValueChoice::Free)
    }

    /// Writes the values of the user's variables, given those of the engine's.
    pub fn decode(&self, value_of: impl Fn(Var) -> i64, values: &mut Vec<i64>) {
        self.postsolve.decode(value_of, values);
    }
}

impl Loader<'_> {
    pub(super) fn finish(mut self) -> Supported<Problem> {
        let given_tables = given_tables(&self.model);
        let objective = self.load_objective()?;
        self.load_cost_bounds(objective.as_ref())?;
        self.load_all()?;
        let weighted_circuit = objective.as_ref().and_then(|objective| self.load_weighted_circuit(objective));
        let constraints = std::mem::take(&mut self.model.constraints).into_iter();
        let presolved = self.presolved.take().map(|(presolved, count)| Presolved {
            constraints: constraints.take(count).flatten().collect(),
            ..presolved
        });
        if let Some(origin) = self.model.contradiction {
            self.model.origin = origin;
            let origins = self.origins();
            self.network.add_clause([], origins);
            self.model.origin = Origin::NONE;
        }

        let variables = &self.model.variables;
        let is_open = |&var: &Var| variables.fixed_value(var).is_none();
        let mut primary: Vec<Var> =
            variables.all().filter(is_open).filter(|&var| variables.role(var).stands_for.is_some()).collect();
        primary.sort_by_key(|&var| variables.role(var).stands_for);
        let counting: Vec<Var> = primary.iter().copied().filter(|&var| variables.role(var).counts).collect();
        let Annotations { stages, mut guidance } = std::mem::take(&mut self.model.annotations);
        guidance.defined = primary.iter().copied().filter(|&var| !variables.role(var).is_decision).collect();
        let branching = self.branching(objective.as_ref());
        let sizes = self.network.layout.cells([branching.len() as i64, counting.len() as i64]);

        if self.model.var_count() > Atom::VAR_CAPACITY {
            return Err(Error::unsupported(format_args!("the model needs more than {} variables", Atom::VAR_CAPACITY)));
        }
        self.lay_out_variables();
        self.network.relations = self.model.relations;
        Ok(Problem {
            network: Arc::new(self.network.finish()),
            objective,
            branching,
            primary,
            counting,
            stages,
            guidance,
            presolved,
            given_tables,
            routing: self.routing,
            weighted_circuit,
            branching_size: sizes.at(0),
            counting_size: sizes.at(1),
            postsolve: self.model.postsolve,
        })
    }

    /// Every open variable, but for a value that its rank settles and a mere bound on the cost.
    fn branching(&self, objective: Option<&Objective>) -> Vec<Var> {
        let variables = &self.model.variables;
        let mut is_branching = vec![true; variables.count()];
        self.ranked
            .iter()
            .for_each(|&[_, value]| is_branching[value.index()] = variables.role(value).stands_for.is_some());
        // Presolve may have made one variable both a rank and a value.
        self.ranked.iter().for_each(|&[rank, _]| is_branching[rank.index()] = true);
        if let Some(goal) = objective.filter(|goal| goal.terms != [Scaled { var: goal.var, coefficient: 1 }]) {
            is_branching[goal.var.index()] = false;
        }
        variables.all().filter(|&var| is_branching[var.index()] && variables.fixed_value(var).is_none()).collect()
    }
}
