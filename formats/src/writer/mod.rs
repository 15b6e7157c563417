//! Writing any model as an XCSP3 instance, in the forms that other solvers read.
//!
//! Only the variables that occur are declared. Where XCSP3 wants a variable and the model has a constant or an
//! expression, a new variable stands for it. Its value follows from the others', so solutions correspond one to one.

mod constraints;
mod element;
mod expression;
mod fields;
mod names;
#[cfg(test)]
mod tests;
mod variables;

use std::cell::Cell;

use rustc_hash::FxHashMap;

use crate::Error;
use crate::model::{Bounds, Constraint, Model, Objective, Op, Run, Sense, Term, View};
use element::Element;
use names::Names;

/// The most bytes that may be written again for operators that XCSP3 lacks.
const MOST_REPEATED: usize = 1 << 28;

/// The text of an XCSP3 instance with the constraints and the objective of `model`.
///
/// A label becomes its constraint's `id` if it can be one, and its `note` otherwise. Symbolic values are written as
/// the integers that stand for them. It fails only on what XCSP3 cannot say, such as a condition on a huge set.
pub fn to_xcsp3(model: &Model) -> Result<String, Error> {
    if model.constraints().any(is_beyond_xcsp3) {
        return to_xcsp3(&model.with_predicates(is_beyond_xcsp3)?);
    }
    let mut names = Names::default();
    let (var_names, variables) = variables::declare(model, &mut names);
    let mut writer = Writer {
        model,
        names,
        var_names,
        variables,
        constraints: String::new(),
        stand_ins: FxHashMap::default(),
        repeated: Cell::new(0),
    };
    if model.vars().any(|var| model.domain(var).0.is_empty()) {
        let falsity = writer.falsity();
        writer.post(falsity, "a domain is empty");
    }
    for (index, constraint) in model.constraints().enumerate() {
        if let Some(element) = writer.constraint(constraint)? {
            writer.post(element, model.origin(index).label);
        }
    }
    let objective = model.objective().map(|objective| writer.objective(objective));
    if writer.repeated.get() > MOST_REPEATED {
        return Err(Error::unsupported("an expression is too large to spell out in XCSP3"));
    }
    if writer.variables.is_empty() {
        writer.constant_var(0);
    }
    let Writer { variables, constraints, .. } = writer;
    let kind = if objective.is_some() { "COP" } else { "CSP" };
    let objectives = objective.map(|goal| format!("  <objectives>\n    {goal}\n  </objectives>\n")).unwrap_or_default();
    Ok(format!(
        "<instance format=\"XCSP3\" type=\"{kind}\">\n  <variables>\n{variables}  </variables>\n  \
         <constraints>\n{constraints}  </constraints>\n{objectives}</instance>\n"
    ))
}

fn is_beyond_xcsp3(constraint: Constraint<'_>) -> bool {
    matches!(constraint, Constraint::Reachable { .. } | Constraint::NetworkFlow { .. } | Constraint::CostRegular { .. })
}

struct Writer<'m> {
    model: &'m Model,
    names: Names,
    /// By variable; empty for those that do not occur.
    var_names: Vec<String>,
    variables: String,
    constraints: String,
    /// The new variable of each expression, by its text.
    stand_ins: FxHashMap<String, String>,
    repeated: Cell<usize>,
}

impl Writer<'_> {
    fn post(&mut self, element: Element, label: &str) {
        let is_id = self.names.claim(label);
        let element = element.with(is_id, "id", label).with(!is_id && !label.is_empty(), "note", names::quote(label));
        self.constraints += &format!("    {element}\n");
    }

    /// The values of `term` that a variable can hold.
    fn bounds(&self, term: Term) -> Run {
        Bounds::of(self.model, term, &|var| Bounds::of_domain(self.model, var)).saturated()
    }

    fn new_var(&mut self, bounds: Run) -> String {
        let name = self.names.fresh("aux");
        let element = Element::leaf("var", variables::runs_text(&[bounds])).with(true, "id", &name);
        self.variables += &format!("    {element}\n");
        name
    }

    /// A new variable each time, since some solvers refuse a list that repeats one.
    fn constant_var(&mut self, value: i64) -> String {
        self.new_var(Run { min: value, max: value })
    }

    /// A variable that equals the expression `text`, whose values lie within `bounds`.
    fn stand_in(&mut self, text: String, bounds: Run) -> String {
        if let Some(name) = self.stand_ins.get(&text) {
            return name.clone();
        }
        let name = self.new_var(bounds);
        self.post(Element::leaf("intension", format_args!("eq({name},{text})")), "");
        self.stand_ins.insert(text, name.clone());
        name
    }

    fn falsity(&mut self) -> Element {
        Element::leaf("intension", format_args!("ne({},0)", self.constant_var(0)))
    }

    /// Solvers handle the specialised forms far better than one long expression.
    fn objective(&mut self, Objective { sense, term }: Objective) -> Element {
        let tag = if sense == Sense::Minimise { "minimize" } else { "maximize" };
        let (kind, children) = match self.model.view(term) {
            View::Call(Op::Add, operands @ [_, _, ..]) => {
                let (list, coefficients) = self.weighted(operands);
                ("sum", self.weighted_list(&list, &coefficients))
            }
            View::Call(op @ (Op::Min | Op::Max | Op::NValues), operands @ [_, _, ..]) => {
                (aggregate_name(op), vec![Element::leaf("list", self.trees(operands))])
            }
            _ => return Element::leaf(tag, self.tree(term)),
        };
        Element::parent(tag, children).with(true, "type", kind)
    }

    /// The operands of a sum, with their constant factors apart.
    fn weighted(&self, operands: &[Term]) -> (Vec<Term>, Vec<Term>) {
        const ONE: Term = Term::small(1).unwrap();
        let split = |&term: &Term| match self.model.view(term) {
            View::Call(Op::Mul, &[factor, rest]) if self.model.int(factor).is_some() => (rest, factor),
            View::Call(Op::Mul, &[rest, factor]) if self.model.int(factor).is_some() => (rest, factor),
            _ => (term, ONE),
        };
        operands.iter().map(split).unzip()
    }
}

fn aggregate_name(op: Op) -> &'static str {
    match op {
        Op::Min => "minimum",
        Op::Max => "maximum",
        _ => op.name(),
    }
}
