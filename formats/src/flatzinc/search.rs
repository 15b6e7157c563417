//! Search annotations. As the specification allows, one that is unknown or ill-formed is left to the solver.

use super::lowering::Lowering;
use super::program::Value;
use crate::Error;
use crate::model::{Phase, Term, ValueChoice, VarChoice};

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

impl Lowering<'_> {
    pub(super) fn search(&mut self, annotations: &[Value<'_>]) -> Result<(), Error> {
        for value in annotations {
            let Value::Annotation(annotation) = value else { continue };
            match (annotation.name, &annotation.arguments[..]) {
                ("seq_search", [stages]) => self.search(stages.items())?,
                ("int_search" | "bool_search", [list, vars, values, ..]) => {
                    let terms = list.items().iter().map(|item| self.term(item));
                    let list: Vec<Term> = terms.filter(|term| term.as_var().is_some()).collect();
                    let (var_choice, value_choice) = (var_choice(name(vars)), value_choice(name(values)));
                    self.builder.phase(Phase { list: &list, var_choice, value_choice });
                    self.work(list.len())?;
                }
                _ => {}
            }
        }
        Ok(())
    }
}
