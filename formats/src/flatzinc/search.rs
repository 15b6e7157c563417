//! Search annotations. As the specification allows, one that is unknown or ill-formed is ignored, with a warning.

use super::lowering::Lowering;
use super::program::Value;
use super::warnings::Warnings;
use crate::Error;
use crate::model::{
    Branch, Priority, Reconstruction, RestartPolicy, RestartSequence, Stage, Term, ValueChoice, VarChoice,
};

/// The heuristic that `value` names. It is `free`, with a warning, if `meaning` does not know the name.
fn heuristic<'t, T: PartialEq>(value: &Value<'t>, meaning: fn(&str) -> T, free: T, warnings: &mut Warnings<'t>) -> T {
    let Value::Annotation(annotation) = value else { return free };
    let heuristic = meaning(annotation.name);
    if heuristic == free {
        warnings.ignore(annotation.name, annotation.offset);
    }
    heuristic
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
    pub(super) fn search<'t>(&mut self, annotations: &[Value<'t>], warnings: &mut Warnings<'t>) -> Result<(), Error> {
        for value in annotations {
            match value {
                Value::Annotation(annotation) => {
                    if self.follow(annotation.name, &annotation.arguments, warnings)?.is_none() {
                        warnings.ignore(annotation.name, annotation.offset);
                    }
                    self.work(annotation.arguments.iter().map(Value::size).sum())?;
                }
                Value::Array(stages) => self.search(stages, warnings).and_then(|()| self.work(stages.len()))?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Records what an annotation asks for. None if it is unknown or ill-formed.
    fn follow<'t>(
        &mut self,
        name: &str,
        arguments: &[Value<'t>],
        warnings: &mut Warnings<'t>,
    ) -> Result<Option<()>, Error> {
        Ok(match (name, arguments) {
            ("seq_search" | "warm_start_array", [stages]) => Some(self.search(stages.items(), warnings)?),
            // Floats are exact, which meets any precision.
            ("int_search" | "bool_search", [list, vars, values, rest @ ..])
            | ("float_search", [list, _, vars, values, rest @ ..]) => {
                let var_choice = heuristic(vars, var_choice, VarChoice::Free, warnings);
                let value_choice = heuristic(values, value_choice, ValueChoice::Free, warnings);
                for exploration in rest {
                    heuristic(exploration, |name| name == "complete", false, warnings);
                }
                let terms = list.items().iter().map(|item| self.term(item));
                let list: Vec<Term> = terms.filter(|term| term.as_var().is_some()).collect();
                self.builder.stage(Stage { list: &list, var_choice, value_choice });
                Some(())
            }
            ("priority_search", [selectors, searches, choice, ..]) => match self.leaves(selectors) {
                Some(selectors) if selectors.len() == searches.items().len() => {
                    let var_choice = heuristic(choice, var_choice, VarChoice::Free, warnings);
                    Some(self.priority(&selectors, searches.items(), var_choice, warnings)?)
                }
                _ => None,
            },
            ("warm_start", [list, values]) => self.warm_start(list, values),
            ("relax_and_reconstruct", [list, Value::Int(percentage), initial @ ..]) => {
                self.reconstruction(list, *percentage, initial)
            }
            _ => restart_policy(name, arguments).map(|policy| self.builder.set_restart_policy(policy)),
        })
    }

    /// The terms of an array of integers or Booleans, fixed or not.
    fn leaves(&mut self, list: &Value<'_>) -> Option<Vec<Term>> {
        list.items().iter().map(|item| item.is_scalar(false, self.variables).then(|| self.term(item))).collect()
    }

    fn priority<'t>(
        &mut self,
        selectors: &[Term],
        searches: &[Value<'t>],
        var_choice: VarChoice,
        warnings: &mut Warnings<'t>,
    ) -> Result<(), Error> {
        let mut branches = Vec::new();
        for (&selector, search) in selectors.iter().zip(searches) {
            let first = self.builder.model().stages().len();
            self.search(std::slice::from_ref(search), warnings)?;
            let stages = first..self.builder.model().stages().len();
            if !stages.is_empty() {
                branches.push(Branch { selector, stages });
            }
        }
        if !branches.is_empty() {
            self.builder.priority(&Priority { var_choice, branches });
        }
        Ok(())
    }

    /// The values may be fewer than the variables. That of a float becomes the nearest numerator.
    fn warm_start(&mut self, list: &Value<'_>, values: &Value<'_>) -> Option<()> {
        for (item, value) in
            list.items().iter().zip(values.items()).filter(|(item, _)| !matches!(item, Value::Float(_)))
        {
            let term = item.is_scalar(false, self.variables).then(|| self.term(item))?;
            let value = match (value, self.builder.model().denominator(term)) {
                (&Value::Bool(truth), _) => truth.into(),
                (&Value::Int(value), None) => value,
                (_, denominator) => (value.as_float()? * denominator.unwrap_or(1) as f64).round() as i64,
            };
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
