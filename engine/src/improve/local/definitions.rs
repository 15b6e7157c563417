//! Choosing the variables that follow others, in an order without circles.
//!
//! The output of a function follows its inputs. A variable also follows the sums that push it one way, as the least or
//! the greatest value that meets them: that covers totals, reifications in full or in half, and the bound of a maximum.

use impasse_formats::model::Run;

use crate::improve::sums::{Reading, Sum, SumModel, Term};
use crate::presolve::occurrences::Occurrences;
use crate::state::Var;

pub enum Definition {
    /// It sets its output if `is_defining`, and otherwise only checks it.
    Function {
        index: usize,
        is_defining: bool,
    },
    Follower(Follower),
}

pub struct Follower {
    pub var: Var,
    /// Each sum, with the positions of the variable's terms in it.
    pub sums: Vec<(usize, std::ops::Range<usize>)>,
    /// Whether it takes the least value that meets them.
    pub stays_low: bool,
}

const UP: usize = 0;
const DOWN: usize = 1;

/// A definition for each function and each follower. Each reads only decisions, and the outputs of earlier ones.
pub fn definitions(model: &SumModel) -> Vec<Definition> {
    let mut planner = Planner::new(model);
    let mut promotable: Vec<Var> = model.vars().filter(|var| planner.is_open[var.index()]).collect();
    promotable.sort_by_key(|var| (planner.is_output[var.index()], model.places[var.index()].is_none()));
    let mut promotable = promotable.into_iter();
    loop {
        if let Some(constraint) = planner.ripe.pop() {
            planner.examine(constraint);
        } else if let Some(var) = planner.enclosed.pop() {
            let stays_low = planner.cost_signs[var.index()] >= 0;
            planner.follow(var, if stays_low { UP } else { DOWN });
        } else if let Some(var) = promotable.next() {
            planner.settle(var);
        } else {
            return planner.definitions;
        }
    }
}

/// Constraints are numbered with the sums first, and then the functions.
struct Planner<'m> {
    model: &'m SumModel,
    constraints_of: Occurrences,
    /// Whether a variable is neither a decision nor defined yet.
    is_open: Vec<bool>,
    is_output: Vec<bool>,
    cost_signs: Vec<i64>,
    /// The open variables of each sum, and the open inputs of each function.
    open_counts: Vec<u32>,
    /// The constraints that may now define a variable.
    ripe: Vec<usize>,
    /// For each variable and way, the sums that push it so and have other open variables, and those that have none.
    waiting: Vec<[u32; 2]>,
    ready: Vec<[Vec<usize>; 2]>,
    /// Variables that ready sums push both ways. Those may define one, if nothing better turns up.
    enclosed: Vec<Var>,
    definitions: Vec<Definition>,
}

impl<'m> Planner<'m> {
    fn new(model: &'m SumModel) -> Self {
        let (count, sum_count) = (model.var_count(), model.sums.len());
        let constraints_of = Occurrences::new(count, |add| {
            (0..).zip(&model.sums).for_each(|(index, sum)| sum.vars().for_each(|var| add(var.index(), index)));
            for (index, function) in (sum_count..).zip(&model.functions) {
                function.inputs.iter().for_each(|var| add(var.index(), index));
            }
        });
        let (mut is_output, mut cost_signs) = (vec![false; count], vec![0; count]);
        model.functions.iter().for_each(|function| is_output[function.output.index()] = true);
        for term in model.cost.iter().filter(|term| term.reading == Reading::Value) {
            cost_signs[term.var.index()] = term.coefficient.signum();
        }
        // Besides what the modeller defines: results, totals, and amounts that the cost presses against their sums.
        let is_label = labels(model);
        let is_amount =
            |var: Var| cost_signs[var.index()] != 0 && model.domain(var).size() > 2 && !is_label[var.index()];
        let may_follow = |var: Var| model.places[var.index()].is_none() || is_output[var.index()] || is_amount(var);
        let mut is_open: Vec<bool> = model.vars().map(may_follow).collect();
        model.sums.iter().filter_map(|sum| total_of(sum, model)).for_each(|var| is_open[var.index()] = true);
        model.vars().for_each(|var| is_open[var.index()] &= !model.is_fixed(var));

        // No way is best for a label, so it never stops waiting.
        let mut waiting: Vec<[u32; 2]> = is_label.iter().map(|&is_label| [is_label.into(); 2]).collect();
        let mut open_counts = vec![0; sum_count + model.functions.len()];
        for var in (0..count).filter(|&var| is_open[var]) {
            constraints_of.of(var).iter().for_each(|&index| open_counts[index as usize] += 1);
        }
        for sum in &model.sums {
            for terms in Term::by_var(&sum.terms).filter(|terms| is_open[terms[0].var.index()]) {
                pushes(sum, terms, model).for_each(|way| waiting[terms[0].var.index()][way] += 1);
            }
        }
        let ripe = (0..open_counts.len()).filter(|&index| open_counts[index] == u32::from(index < sum_count)).collect();
        let (ready, enclosed, definitions) = (vec![Default::default(); count], Vec::new(), Vec::new());
        Self {
            model,
            constraints_of,
            is_open,
            is_output,
            cost_signs,
            open_counts,
            ripe,
            waiting,
            ready,
            enclosed,
            definitions,
        }
    }

    /// Closes `var`. Unless it has just been defined, that makes it a decision.
    fn settle(&mut self, var: Var) {
        if std::mem::take(&mut self.is_open[var.index()]) {
            for index in self.constraints_of.of(var.index()).iter().map(|&index| index as usize) {
                self.open_counts[index] -= 1;
                self.ripe
                    .extend((self.open_counts[index] == u32::from(index < self.model.sums.len())).then_some(index));
            }
        }
    }

    fn examine(&mut self, constraint: usize) {
        let model = self.model;
        let Some(sum) = model.sums.get(constraint) else {
            let index = constraint - model.sums.len();
            let output = model.functions[index].output;
            self.definitions.push(Definition::Function { index, is_defining: self.is_open[output.index()] });
            return self.settle(output);
        };
        let Some(terms) = Term::by_var(&sum.terms).find(|terms| self.is_open[terms[0].var.index()]) else { return };
        let var = terms[0].var;
        if self.is_output[var.index()] {
            return;
        } else if total_of(sum, model) == Some(var) {
            self.ready[var.index()][UP] = vec![constraint];
            return self.follow(var, UP);
        }
        for way in pushes(sum, terms, model) {
            self.ready[var.index()][way].push(constraint);
            self.waiting[var.index()][way] -= 1;
            let suits_cost = self.cost_signs[var.index()] != if way == UP { -1 } else { 1 };
            if self.waiting[var.index()][way] == 0 && suits_cost {
                return self.follow(var, way);
            }
        }
        if self.ready[var.index()].iter().all(|sums| !sums.is_empty()) {
            self.enclosed.push(var);
        }
    }

    /// Has `var`, if it is still open, follow the ready sums that push it one way.
    fn follow(&mut self, var: Var, way: usize) {
        if self.is_open[var.index()] {
            let located = |&index: &usize| {
                let terms = &self.model.sums[index].terms;
                (index, terms.partition_point(|term| term.var < var)..terms.partition_point(|term| term.var <= var))
            };
            let sums = self.ready[var.index()][way].iter().map(located).collect();
            self.definitions.push(Definition::Follower(Follower { var, sums, stays_low: way == UP }));
            self.settle(var);
        }
    }
}

/// For each variable, whether more of it is not simply more: a function reads it, or a value amid others is to be avoided.
fn labels(model: &SumModel) -> Vec<bool> {
    let mut is_label = vec![false; model.var_count()];
    model.functions.iter().flat_map(|function| &function.inputs).for_each(|var| is_label[var.index()] = true);
    model.cost.iter().filter(|term| term.reading != Reading::Value).for_each(|term| is_label[term.var.index()] = true);
    for sum in &model.sums {
        for term in &sum.terms {
            let Run { min, max } = model.bounds(term.var);
            let is_avoided = if term.coefficient > 0 { sum.max != Sum::NO_MAX } else { sum.min != Sum::NO_MIN };
            is_label[term.var.index()] |=
                is_avoided && matches!(term.reading, Reading::Is(value) if min < value && value < max);
        }
    }
    is_label
}

/// The variable that an equation sums up: the only one whose term has the widest reach.
fn total_of(sum: &Sum, model: &SumModel) -> Option<Var> {
    if sum.min != sum.max {
        return None;
    }
    let reach = |terms: &[Term]| model.range(terms).1 - model.range(terms).0;
    let widest = Term::by_var(&sum.terms).max_by_key(|terms| reach(terms))?;
    let is_alone = Term::by_var(&sum.terms).filter(|terms| reach(terms) == reach(widest)).count() == 1;
    match *widest {
        [Term { var, reading: Reading::Value, coefficient: 1 | -1 }] if is_alone => Some(var),
        _ => None,
    }
}

/// The ways in which the variable of `terms` may have to go to meet `sum`.
fn pushes(sum: &Sum, terms: &[Term], model: &SumModel) -> impl Iterator<Item = usize> + use<> {
    let (Run { min, max }, mut ways) = (model.bounds(terms[0].var), [false; 2]);
    for term in terms {
        let sides = [sum.min != Sum::NO_MIN, sum.max != Sum::NO_MAX];
        let [wants_more, wants_less] = if term.coefficient > 0 { sides } else { [sides[1], sides[0]] };
        let (up, down) = match term.reading {
            Reading::Is(value) if value == min => (wants_less, wants_more),
            Reading::Is(value) if value != max => (wants_more, wants_more),
            _ => (wants_more, wants_less),
        };
        ways = [ways[UP] | up, ways[DOWN] | down];
    }
    [UP, DOWN].into_iter().filter(move |&way| ways[way])
}
