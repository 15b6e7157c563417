//! From a problem to its linear program: its linearisation, the clauses, and what probing shows.

use super::encoding::Encoding;
use super::expression::Expression;
use super::probing::{self, MAX_CASES, ProbingResult, is_function};
use super::program::{MAX_COLUMNS, MAX_TERMS, Program, bounds_of, range};
use super::subtours::{Arc, Graph};
use crate::load::{Circuit, Inequality, Linearisation, Objective, Problem, Quantity, values_of};
use crate::propagate::{Engine, Halt};
use crate::state::{Bounds, Cmp, Domains, Fact, Mode, Var};

/// The relaxation of the problem as the root stands, unless it would be too large.
pub fn program<M: Mode>(problem: &Problem, engine: &mut Engine<M>) -> Result<Option<Program>, Halt> {
    let (Some(objective), Some(linearisation)) = (&problem.objective, &problem.linearisation) else { return Ok(None) };
    let usage = Usage::new(problem, objective, linearisation);
    let results = probing::probe_all(problem, &successors(linearisation, engine), engine, &usage.is_used)?;
    let mut builder = LpBuilder { encoding: Encoding::default(), rows: Vec::new(), term_count: 0, root: engine };
    let choices = results.iter().filter(|probed| usage.is_worth_cases(probed));
    let choices: Vec<_> = choices.map(|probed| (builder.encoding.add_choice(probed), probed)).collect();
    let Some(cost) = builder.sum(values_of(&objective.terms)) else { return Ok(None) };
    for Inequality { guard, terms, bound } in &linearisation.inequalities {
        builder.at_most(*guard, terms.iter().copied(), *bound);
    }
    clauses(problem, linearisation).for_each(|facts| builder.clause(facts));
    let circuits = linearisation.circuits.iter().map(|circuit| builder.graph(circuit)).collect();
    choices.into_iter().for_each(|(choice, probed)| builder.add_effects(choice, probed));
    let program = builder.finish(&cost, circuits);
    engine.state_mut().ticks += program.as_ref().map_or(0, |program| 4 * program.term_count as u64);
    Ok(program)
}

/// The clauses that bear on the objective.
fn clauses<'a>(problem: &'a Problem, linearisation: &'a Linearisation) -> impl Iterator<Item = &'a [Fact]> {
    let clauses = problem.network.clauses().map(|(facts, _)| facts);
    clauses.filter(|facts| facts.iter().any(|fact| linearisation.concerns(fact.var)))
}

/// The variables of the circuits, if all their arcs fit. A circuit that lacks some has a far weaker bound.
fn successors(linearisation: &Linearisation, root: &Domains) -> Vec<Var> {
    let vars: Vec<Var> = linearisation.circuits.iter().flat_map(|circuit| &circuit.successors).copied().collect();
    let arcs: usize = vars.iter().map(|&var| root.size(var) as usize).sum();
    if arcs <= MAX_COLUMNS { vars } else { Vec::new() }
}

/// How the objective, the inequalities and the clauses speak of each variable.
struct Usage {
    is_used: Vec<bool>,
    is_in_fact: Vec<bool>,
}

impl Usage {
    fn new(problem: &Problem, objective: &Objective, linearisation: &Linearisation) -> Self {
        let inequalities = &linearisation.inequalities;
        let count = problem.network.layout.var_count();
        let mut usage = Self { is_used: vec![false; count], is_in_fact: vec![false; count] };
        let terms = inequalities.iter().flat_map(|row| row.terms.iter().copied()).chain(values_of(&objective.terms));
        let facts = clauses(problem, linearisation).flatten();
        let facts = facts.chain(inequalities.iter().map(|row| &row.guard)).map(|&fact| Quantity::Truth(fact));
        let arcs =
            linearisation.circuits.iter().flat_map(|circuit| &circuit.successors).map(|var| Quantity::Truth(var.is(0)));
        for quantity in terms.map(|term| term.1).chain(facts).chain(arcs) {
            usage.is_used[quantity.var().index()] = true;
            usage.is_in_fact[quantity.var().index()] |= matches!(quantity, Quantity::Truth(_));
        }
        usage
    }

    fn is_worth_cases(&self, probed: &ProbingResult) -> bool {
        let is_name = probed.makes_holes || self.is_in_fact[probed.var.index()] || !self.is_used[probed.var.index()];
        is_name || probed.cases.len() <= 2 || probed.effects.iter().any(|(_, bounds)| is_function(bounds))
    }
}

/// Rows, each as a sum that is at most 0, while columns are still being made.
struct LpBuilder<'a> {
    encoding: Encoding,
    rows: Vec<Expression>,
    term_count: usize,
    root: &'a Domains,
}

impl LpBuilder<'_> {
    fn push(&mut self, row: Expression) {
        self.term_count += row.terms.len();
        self.rows.push(row);
    }

    /// The sum of `terms`, if it can be expressed and there is room for it. Half the room is kept for cuts.
    fn sum(&mut self, mut terms: impl Iterator<Item = (i64, Quantity)>) -> Option<Expression> {
        let mut sum = (self.term_count < MAX_TERMS / 2).then(Expression::default)?;
        let mut add = |(factor, quantity)| {
            (self.encoding.columns.len() <= MAX_COLUMNS).then_some(())?;
            self.encoding.add(&mut sum, factor, quantity, self.root)
        };
        terms.try_for_each(&mut add)?;
        sum.tidy();
        Some(sum)
    }

    /// Adds `guard ⇒ Σ terms ≤ bound` if it can be expressed. Where the guard fails, the bound rises to the most.
    fn at_most(&mut self, guard: Fact, terms: impl Iterator<Item = (i64, Quantity)>, bound: i128) -> Option<()> {
        let mut sum = self.sum(terms)?;
        sum.constant -= bound;
        let (_, most) = range(&sum, |column| bounds_of(self.encoding.columns[column as usize], self.root))?;
        let excess = i64::try_from(most + sum.constant).ok().filter(|&excess| excess > 0)?;
        if guard != Fact::TRUE {
            self.encoding.add(&mut sum, -excess, Quantity::Truth(!guard), self.root)?;
        }
        self.push(sum);
        Some(())
    }

    /// Adds a clause if its facts can be expressed, or if it says that one such fact bounds an amount.
    fn clause(&mut self, facts: &[Fact]) {
        if self.at_most(Fact::TRUE, facts.iter().map(|&fact| (-1, Quantity::Truth(fact))), -1).is_none()
            && let &[first, second] = facts
        {
            for (escape, Fact { var, cmp, value }) in [(first, second), (second, first)] {
                if matches!(cmp, Cmp::Le | Cmp::Ge) && self.root.size(escape.var) == 2 && self.root.size(var) > 2 {
                    let sign = if cmp == Cmp::Le { 1 } else { -1 };
                    self.at_most(!escape, [(sign, Quantity::Value(var))].into_iter(), (sign * value).into());
                }
            }
        }
    }

    /// Bounds each amount by its bounds in the case that is chosen. Cliques do as much for the other variables.
    fn add_effects(&mut self, choice: usize, probed: &ProbingResult) {
        for (var, by_case) in &probed.effects {
            if !is_function(by_case) && (self.root.size(*var) <= 2 || self.encoding.is_by_cases(*var)) {
                continue;
            }
            let has_room = self.encoding.columns.len() + probed.cases.len() < MAX_COLUMNS / 2;
            if !has_room && !self.encoding.is_in_use(choice) {
                return;
            }
            for sign in [1, -1] {
                let least = |bounds: &Bounds| i128::from(if sign > 0 { bounds.min } else { -bounds.max });
                let least: Vec<i128> = by_case.iter().map(least).collect();
                if least.iter().any(|&other| other != least[0])
                    && let Some(mut sum) = self.sum([(-sign, Quantity::Value(*var))].into_iter())
                {
                    self.encoding.add_by_case(&mut sum, choice, &least);
                    self.push(sum);
                }
            }
        }
    }

    fn graph(&mut self, Circuit { successors, first_node }: &Circuit) -> Graph {
        let (mut arcs, nodes) = (Vec::new(), *first_node..first_node + successors.len() as i64);
        for (from, &var) in successors.iter().enumerate().filter(|(_, var)| self.root.size(**var) <= MAX_CASES) {
            for value in
                self.root.values(var).filter(|value| nodes.contains(value) && value - first_node != from as i64)
            {
                let is_taken = self.sum([(1, Quantity::Truth(var.is(value)))].into_iter());
                arcs.extend(is_taken.map(|is_taken| Arc { from, to: (value - first_node) as usize, is_taken }));
            }
        }
        Graph {
            arcs,
            is_required: successors.iter().zip(nodes).map(|(&var, node)| !self.root.contains(var, node)).collect(),
        }
    }

    fn finish(self, cost: &Expression, circuits: Vec<Graph>) -> Option<Program> {
        let columns =
            Some(self.encoding.columns.clone()).filter(|columns| (1..=MAX_COLUMNS).contains(&columns.len()))?;
        let mut program = Program::new(columns, cost, self.root)?;
        let partitions = self.encoding.partitions().flat_map(|cases| {
            [1, -1].map(|sign| Expression { terms: cases.clone().map(|case| (case, sign)).collect(), constant: -sign })
        });
        partitions.chain(self.rows).for_each(|sum| program.require_at_most_zero(sum));
        program.circuits = circuits;
        Some(program)
    }
}
