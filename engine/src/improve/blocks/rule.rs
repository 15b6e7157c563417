//! A constraint of a block, as an automaton that reads the block's variables in order.
//!
//! A *layer* is a variable of the block, and a *label* the position of one of its values. A state is one number, which
//! is 0 before the first layer that the rule reads.

use crate::improve::sums::{Formula, Function, Sum, SumModel, Term};
use crate::state::Var;

/// The variables of a block in order, each with its values.
pub struct Layers {
    pub vars: Vec<Var>,
    pub values: Vec<Vec<i64>>,
}

/// What a sum reads at one layer.
pub struct Addend {
    /// By label.
    pub amounts: Vec<i64>,
    /// The totals up to here that later layers can still bring within the bounds, and those that they cannot spoil.
    pub viable: (i64, i64),
    pub safe: (i64, i64),
}

impl Addend {
    #[inline]
    pub fn is_viable(&self, total: i64) -> bool {
        self.viable.0 <= total && total <= self.viable.1
    }
}

pub enum Check<'m> {
    /// The state is the total so far.
    Sum(Vec<Addend>),
    /// The state is the automaton's, relative to its start.
    Automaton(&'m Function),
    /// The state lists the labels so far, as digits.
    Function(&'m Function),
}

pub struct Rule<'m> {
    /// In increasing order.
    pub layers: Vec<usize>,
    pub check: Check<'m>,
}

/// The state of a sum that can no longer be violated.
const ENTAILED: i64 = i64::MIN;

impl<'m> Rule<'m> {
    pub fn of_sum(sum: &Sum, layers: &Layers, layer_of: &[usize], model: &SumModel) -> Self {
        let (fixed, mut open): (Vec<_>, Vec<_>) =
            Term::by_var(&sum.terms).partition(|terms| model.is_fixed(terms[0].var));
        let constant: i64 = fixed.iter().map(|terms| Term::total(terms, model.bounds(terms[0].var).min)).sum();
        open.sort_by_key(|terms| layer_of[terms[0].var.index()]);
        let own: Vec<usize> = open.iter().map(|terms| layer_of[terms[0].var.index()]).collect();
        let (mut least, mut most, mut addends) = (constant, constant, Vec::new());
        for (terms, &layer) in open.iter().zip(&own).rev() {
            let amounts: Vec<i64> = layers.values[layer].iter().map(|&value| Term::total(terms, value)).collect();
            let (viable, safe) = ((sum.min - most, sum.max - least), (sum.min - least, sum.max - most));
            least += amounts.iter().min().expect("no domain is empty");
            most += amounts.iter().max().expect("no domain is empty");
            addends.push(Addend { amounts, viable, safe });
        }
        addends.reverse();
        Self { layers: own, check: Check::Sum(addends) }
    }

    /// `None` if its states do not fit a number.
    pub fn of_function(function: &'m Function, layers: &Layers, layer_of: &[usize], model: &SumModel) -> Option<Self> {
        let open = function.vars().filter(|&var| !model.is_fixed(var));
        let mut own: Vec<usize> = open.map(|var| layer_of[var.index()]).collect();
        if matches!(function.formula, Formula::Automaton { .. }) && own.is_sorted_by(|a, b| a < b) {
            return Some(Self { layers: own, check: Check::Automaton(function) });
        }
        own.sort_unstable();
        own.dedup();
        own.iter().try_fold(1_i64, |states, &layer| states.checked_mul(layers.values[layer].len() as i64))?;
        Some(Self { layers: own, check: Check::Function(function) })
    }

    /// The state after `label` at the layer that it reads at `position`, or `None` if that violates it.
    #[inline]
    pub fn next(&self, state: i64, position: usize, label: usize, layers: &Layers, model: &SumModel) -> Option<i64> {
        match &self.check {
            Check::Sum(_) if state == ENTAILED => Some(ENTAILED),
            Check::Sum(addends) => {
                let (addend, total) = (&addends[position], state + addends[position].amounts[label]);
                let is_safe = addend.safe.0 <= total && total <= addend.safe.1;
                addend.is_viable(total).then_some(if is_safe { ENTAILED } else { total })
            }
            Check::Automaton(function) => self.spell(function, state, position, label, layers, model),
            Check::Function(function) => {
                let digits = state * layers.values[self.layers[position]].len() as i64 + label as i64;
                (position + 1 < self.layers.len() || self.accepts(function, digits, layers, model)).then_some(digits)
            }
        }
    }

    /// Reads an open letter, with the fixed ones after it and, for the first, before it.
    fn spell(
        &self,
        function: &Function,
        state: i64,
        position: usize,
        label: usize,
        layers: &Layers,
        model: &SumModel,
    ) -> Option<i64> {
        let Formula::Automaton { transitions, columns, start, finals } = &function.formula else { return None };
        let (layer, inputs) = (self.layers[position], &function.inputs);
        let place = |layer: usize| inputs.iter().position(|&var| var == layers.vars[layer]);
        let first = if position == 0 { 0 } else { place(layer)? };
        let end = self.layers.get(position + 1).map_or(Some(inputs.len()), |&next| place(next))?;
        let value = |var| if var == layers.vars[layer] { layers.values[layer][label] } else { model.bounds(var).min };
        let read = |state, place: usize| transitions.next(state, columns[place].decode(value(inputs[place])));
        let state = (first..end).try_fold(state.wrapping_add(*start), read)?;
        (end < inputs.len() || finals.contains(&state)).then_some(state.wrapping_sub(*start))
    }

    fn accepts(&self, function: &Function, digits: i64, layers: &Layers, model: &SumModel) -> bool {
        function.holds(|var| {
            let mut rest = digits as usize;
            for &layer in self.layers.iter().rev() {
                let values = &layers.values[layer];
                if layers.vars[layer] == var {
                    return values[rest % values.len()];
                }
                rest /= values.len();
            }
            model.bounds(var).min
        })
    }
}
