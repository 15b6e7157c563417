//! The structured target: a small model of any constraints, under any options, against brute force.
//!
//! Random constraints seldom hold together, so an assignment is planted first, and most of those that it breaks are
//! drawn again. A wide variable is tied to a few terms over earlier ones, so that brute force has few values to try.

mod constraints;
mod dice;
mod options;
mod terms;
mod variables;

use std::time::Duration;

use impasse::Options;
use impasse_formats::model::{
    Builder, Constraint, Label, Model, Objective, Sense, Stage, Term, ValueChoice, VarChoice,
};

use crate::oracle::Truth;
use dice::Dice;
use variables::Tie;

/// A search over wide domains may rightly try their values one by one, so it is cut short.
const WIDE_CONFLICTS: u64 = 300;
const WIDE_TIME: Duration = Duration::from_millis(100);

/// How often a constraint is drawn before its kind is given up.
const ATTEMPTS: usize = 6;

/// A model being drawn.
struct Draft<'b> {
    dice: Dice<'b>,
    builder: Builder,
    vars: Vec<Term>,
    planted: Vec<i64>,
    /// For each variable, what ties it if it is wide.
    ties: Vec<Option<Tie>>,
    /// Whether values may be huge.
    is_extreme: bool,
    /// Whether the constraint being drawn may break the planted assignment, and whether it has been posted.
    is_reckless: bool,
    is_posted: bool,
}

/// Builds a model and options from `bytes`, and compares the verdict, the solutions and the optimum with brute force.
pub fn structured(bytes: &[u8]) {
    let mut dice = Dice::new(bytes);
    let mut options = options::draw(&mut dice);
    let (model, ties, is_extreme) = Draft::draw(dice);
    model.validate().expect("the drawn model is valid");
    let is_wide = is_extreme || ties.iter().any(Option::is_some);
    if is_wide {
        options = options.conflict_limit(WIDE_CONFLICTS).time_limit(WIDE_TIME);
    }
    let truth = Truth::of(&model, |var, earlier| match &ties[var.index()] {
        Some(tie) => tie.candidates(&model, var, earlier),
        None => model.domain(var).values().collect(),
    });
    let model = impasse::unstable::model_of(model);
    // libFuzzer aborts at a panic, so the case is shown beforehand, by the program that replays.
    if cfg!(not(fuzzing)) {
        show(impasse::unstable::flat(&model), &options);
    }
    truth.judge(&model, &options, !is_wide);
}

fn show(model: &Model, options: &Options) {
    let text = impasse_formats::writer::to_xcsp3(model).unwrap_or_else(|error| error.to_string());
    println!("{text}\n{options:?}");
}

impl Draft<'_> {
    fn draw(mut dice: Dice<'_>) -> (Model, Vec<Option<Tie>>, bool) {
        let mut draft = Draft {
            is_extreme: dice.one_in(4),
            dice,
            builder: Builder::default(),
            vars: Vec::new(),
            planted: Vec::new(),
            ties: Vec::new(),
            is_reckless: false,
            is_posted: false,
        };
        draft.variables();
        draft.goal();
        for _ in 0..draft.dice.roll(1..=8) {
            let kind = draft.dice.roll(0..=constraints::KINDS - 1);
            (draft.is_reckless, draft.is_posted) = (draft.dice.one_in(8), false);
            for _ in 0..ATTEMPTS {
                if !draft.is_posted && !draft.dice.is_spent() {
                    draft.constraint(kind);
                }
            }
        }
        (draft.builder.finish().expect("the drawn model is small"), draft.ties, draft.is_extreme)
    }

    /// Sometimes an objective, and sometimes a search to follow.
    fn goal(&mut self) {
        use {ValueChoice as Value, VarChoice as Var};
        if self.dice.one_in(3) {
            let sense = self.dice.pick(&[Sense::Minimise, Sense::Maximise]);
            let term = if self.dice.flip() { self.linear() } else { self.expression(2) };
            self.builder.set_objective(Some(Objective { sense, term }));
        }
        if self.dice.one_in(6) {
            let list = &self.some(1..=4, Self::var);
            let var_choice = self.dice.pick(&[
                Var::Free,
                Var::InputOrder,
                Var::SmallestDomain,
                Var::LargestDomain,
                Var::SmallestValue,
                Var::LargestValue,
                Var::Occurrence,
                Var::MostConstrained,
                Var::MaxRegret,
                Var::DomWdeg,
            ]);
            let value_choice = self.dice.pick(&[
                Value::Free,
                Value::Min,
                Value::Max,
                Value::Middle,
                Value::Median,
                Value::Random,
                Value::Split,
                Value::ReverseSplit,
            ]);
            self.builder.stage(Stage { list, var_choice, value_choice });
        }
    }

    fn offer(&mut self, constraint: Constraint<'_>) {
        if self.is_reckless || self.builder.model().satisfies(constraint, &self.planted) {
            self.builder.post(constraint, 0, Label::default());
            self.is_posted = true;
        }
    }
}
