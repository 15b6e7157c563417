//! Search annotations. As the specification allows, one that is unknown or ill-formed is left to the solver.

use super::lowering::Lowering;
use super::program::Value;
use crate::Error;
use crate::model::{
    Branch, Phase, Priority, Reconstruction, RestartPolicy, RestartSequence, Term, ValueChoice, VarChoice,
};

fn name<'t>(value: &Value<'t>) -> &'t str {
    if let Value::Annotation(annotation) = value { annotation.name } else { "" }
}

fn var_choice(name: &str) -> VarChoice {
    match name {
        "input_order" => VarChoice::InputOrder,
        "first_fail" => VarChoice::SmallestDomain,
        "anti_first_fail" => VarChoice::LargestDomain,
        "smallest" => VarChoice::SmallestValue,
        "largest" => VarChoice::LargestValue,
        "occurrence" => VarChoice::Occurrence,
        "most_constrained" => VarChoice::MostConstrained,
        "max_regret" => VarChoice::MaxRegret,
        "dom_w_deg" => VarChoice::DomWdeg,
        _ => VarChoice::Free,
    }
}

fn value_choice(name: &str) -> ValueChoice {
    match name {
        // Excluding the greatest value, again and again, reaches the least one first.
        "indomain" | "indomain_min" | "outdomain_max" => ValueChoice::Min,
        "indomain_max" | "outdomain_min" => ValueChoice::Max,
        "indomain_middle" => ValueChoice::Middle,
        "indomain_median" => ValueChoice::Median,
        "indomain_random" | "indomain_split_random" | "outdomain_random" => ValueChoice::Random,
        "indomain_split" | "indomain_interval" => ValueChoice::Split,
        "indomain_reverse_split" => ValueChoice::ReverseSplit,
        _ => ValueChoice::Free,
    }
}

fn restart_policy(name: &str, arguments: &[Value<'_>]) -> Option<RestartPolicy> {
    let (sequence, base, scale) = match (name, arguments) {
        ("restart_none", []) => (RestartSequence::Never, 1.0, 1),
        ("restart_constant", &[Value::Int(scale)]) => (RestartSequence::Constant, 1.0, scale),
        ("restart_linear", &[Value::Int(scale)]) => (RestartSequence::Linear, 1.0, scale),
        ("restart_luby", &[Value::Int(scale)]) => (RestartSequence::Luby, 1.0, scale),
        ("restart_geometric", &[Value::Float(base), Value::Int(scale)]) => (RestartSequence::Geometric, base, scale),
        ("restart_geometric", &[Value::Int(base), Value::Int(scale)]) => {
            (RestartSequence::Geometric, base as f64, scale)
        }
        _ => return None,
    };
    (scale >= 1 && base >= 1.0 && base.is_finite()).then_some(RestartPolicy { sequence, scale: scale as u64, base })
}

impl Lowering<'_> {
    pub(super) fn search(&mut self, annotations: &[Value<'_>]) -> Result<(), Error> {
        for value in annotations {
            match value {
                Value::Annotation(annotation) => {
                    self.follow(annotation.name, &annotation.arguments)?;
                    self.work(annotation.arguments.iter().map(Value::size).sum())?;
                }
                Value::Array(stages) => self.search(stages)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Records what an annotation asks for, if it is known and well formed.
    fn follow(&mut self, annotation: &str, arguments: &[Value<'_>]) -> Result<bool, Error> {
        let followed = match (annotation, arguments) {
            ("seq_search" | "warm_start_array", [stages]) => Some(self.search(stages.items())?),
            ("int_search" | "bool_search", [list, vars, values, ..]) => self.phase(list, vars, values),
            ("priority_search", [selectors, searches, choice, ..]) => self.priority(selectors, searches, choice)?,
            ("warm_start", [list, values]) => self.warm_start(list, values),
            ("relax_and_reconstruct", [list, Value::Int(percentage), initial @ ..]) => {
                self.reconstruction(list, *percentage, initial)
            }
            _ => restart_policy(annotation, arguments).map(|policy| self.builder.set_restart_policy(policy)),
        };
        Ok(followed.is_some())
    }

    /// The terms of an array of integers or Booleans, fixed or not.
    fn leaves(&mut self, list: &Value<'_>) -> Option<Vec<Term>> {
        list.items().iter().map(|item| item.is_scalar(false, self.variables).then(|| self.term(item))).collect()
    }

    fn phase(&mut self, list: &Value<'_>, vars: &Value<'_>, values: &Value<'_>) -> Option<()> {
        let mut list = self.leaves(list)?;
        list.retain(|term| term.as_var().is_some());
        let (var_choice, value_choice) = (var_choice(name(vars)), value_choice(name(values)));
        self.builder.phase(Phase { list: &list, var_choice, value_choice });
        Some(())
    }

    fn priority(
        &mut self,
        selectors: &Value<'_>,
        searches: &Value<'_>,
        choice: &Value<'_>,
    ) -> Result<Option<()>, Error> {
        let Some(selectors) = self.leaves(selectors).filter(|list| list.len() == searches.items().len()) else {
            return Ok(None);
        };
        let mut branches = Vec::new();
        for (selector, search) in selectors.into_iter().zip(searches.items()) {
            let first = self.builder.model().phases().len();
            self.search(std::slice::from_ref(search))?;
            let phases = first..self.builder.model().phases().len();
            if !phases.is_empty() {
                branches.push(Branch { selector, phases });
            }
        }
        if !branches.is_empty() {
            self.builder.priority(&Priority { var_choice: var_choice(name(choice)), branches });
        }
        Ok(Some(()))
    }

    /// The values may be fewer than the variables.
    fn warm_start(&mut self, list: &Value<'_>, values: &Value<'_>) -> Option<()> {
        let (list, values) = (self.leaves(list)?, self.leaves(values)?);
        for (term, value) in list.into_iter().zip(values) {
            let value = self.builder.model().int(value)?;
            self.builder.warm_start(term, value);
        }
        Some(())
    }

    fn reconstruction(&mut self, list: &Value<'_>, percentage: i64, initial: &[Value<'_>]) -> Option<()> {
        let (list, percentage) = (self.leaves(list)?, u32::try_from(percentage).ok().filter(|&share| share <= 100)?);
        let initial = match initial {
            [] => Vec::new(),
            [values] => self.leaves(values)?,
            _ => return None,
        };
        let fits = [0, list.len()].contains(&initial.len()) && initial.iter().all(|term| term.as_var().is_none());
        fits.then(|| self.builder.reconstruction(Reconstruction { list: &list, percentage, initial: &initial }))
    }
}
