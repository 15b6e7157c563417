//! Which variables a subproblem keeps, and at what values.

use impasse_formats::model::Model;

use super::arrays::{Dimension, dimensions};
use super::graph::Graph;
use crate::improve::neighbourhoods::pools;
use crate::improve::scheduling::{Freeing, PartialOrder, Reading};
use crate::improve::shapes::{Shape, Shaper};
use crate::load::{Objective, Presolved, Problem};
use crate::state::{Fact, Var};

/// A relaxed value this close to an integer is that integer.
const INTEGRAL: f64 = 0.01;

#[derive(Clone, Copy, Debug)]
pub enum Release {
    Shape(Shape),
    /// Whole constraints that are close to each other.
    Constraints,
    /// Some indices of a dimension of the user's arrays, which may be adjacent.
    Slices {
        dimension: usize,
        is_window: bool,
    },
    /// First where the centre differs from the relaxation (RINS), or from another solution (crossover).
    Rins,
    Crossover,
    /// Keeps the relaxation's integral values instead of the centre's (RENS).
    Rens,
    /// Keeps orders and modes of a schedule, and no value of a pool.
    Tasks(Freeing),
}

#[derive(Clone, Copy, Debug)]
pub struct Kind {
    pub release: Release,
    pool: usize,
    /// Whether only variables above their least values are kept. Among Booleans that are mostly false, those are the
    /// choices that were made, and the rest are what could be chosen instead.
    keeps_active: bool,
}

/// What a neighbourhood may be drawn around.
#[derive(Clone, Copy)]
pub struct Points<'a> {
    pub centre: &'a [i64],
    pub other: Option<&'a [i64]>,
    pub relaxed: Option<&'a [f64]>,
    pub schedules: Option<&'a Reading>,
}

pub struct Selector {
    pub graph: Graph,
    pools: Vec<Vec<Var>>,
    dimensions: Vec<Dimension>,
    shaper: Shaper,
    least_values: Vec<i64>,
    /// The variables of the pool that the last selection released.
    pub released: Vec<Var>,
    /// The orders that it keeps besides its facts.
    pub partial_order: PartialOrder,
    pub ticks: u64,
}

impl Selector {
    pub fn new(problem: &Problem, presolved: &Presolved, objective: &Objective, source: &Model) -> Self {
        let (variables, mut pools) = (&presolved.variables, pools(problem));
        let is_choice = |var: &Var| var.index() < variables.count() && *var != objective.var;
        pools.iter_mut().for_each(|pool| pool.retain(is_choice));
        pools.retain(|pool| !pool.is_empty());
        let graph = Graph::new(presolved, objective);
        Self {
            ticks: 20 * graph.constraints_of.total() as u64,
            graph,
            pools,
            dimensions: dimensions(source, presolved),
            shaper: Shaper::new(problem),
            least_values: variables.all().map(|var| variables.bounds(var).min).collect(),
            released: Vec::new(),
            partial_order: PartialOrder::default(),
        }
    }

    /// The kinds that make sense for the model.
    pub fn kinds(&self, presolved: &Presolved, has_tasks: bool) -> Vec<Kind> {
        let freeings = Freeing::ALL.into_iter().filter(|_| has_tasks);
        let mut kinds: Vec<Kind> =
            freeings.map(|it| Kind { release: Release::Tasks(it), pool: 0, keeps_active: false }).collect();
        for (pool, vars) in self.pools.iter().enumerate() {
            let is_boolean = 2 * vars.iter().filter(|&&var| presolved.variables.is_boolean(var)).count() > vars.len();
            let covers = |dimension: &Dimension| {
                2 * vars.iter().filter_map(|var| dimension.indices[var.index()]).count() > vars.len()
            };
            let mut releases = vec![Release::Shape(Shape::Scattered), Release::Constraints];
            if is_boolean {
                kinds.extend(releases.iter().map(|&release| Kind { release, pool, keeps_active: true }));
            }
            for (dimension, _) in self.dimensions.iter().enumerate().filter(|(_, dimension)| covers(dimension)) {
                releases.extend([false, true].map(|is_window| Release::Slices { dimension, is_window }));
            }
            releases.extend((releases.len() == 2).then_some(Release::Shape(Shape::Consecutive)));
            releases.extend((!is_boolean).then_some(Release::Shape(Shape::Alike)));
            releases.extend([Release::Rins, Release::Crossover, Release::Rens]);
            kinds.extend(releases.into_iter().map(|release| Kind { release, pool, keeps_active: false }));
        }
        kinds
    }

    /// The facts that a neighbourhood keeps, when the part `freedom` of its pool is released.
    pub fn select(&mut self, kind: Kind, freedom: f64, points: Points, rng: &mut fastrand::Rng) -> Vec<Fact> {
        if let (Release::Tasks(freeing), Some(reading)) = (kind.release, points.schedules) {
            self.partial_order = PartialOrder::around(points.centre, freeing, freedom, reading, rng);
            self.released = std::mem::take(&mut self.partial_order.free_starts);
            self.ticks += self.partial_order.ticks;
            return std::mem::take(&mut self.partial_order.mode_facts);
        }
        self.partial_order = PartialOrder::default();
        let rounded = |var: Var| {
            let value = *points.relaxed?.get(var.index())?;
            ((value - value.round()).abs() < INTEGRAL).then_some(value.round() as i64)
        };
        let value_of =
            |var: Var| if let Release::Rens = kind.release { rounded(var) } else { Some(points.centre[var.index()]) };
        let may_keep = |&var: &Var| {
            value_of(var).is_some_and(|value| !kind.keeps_active || value > self.least_values[var.index()])
        };
        let pool: Vec<Var> = self.pools[kind.pool].iter().copied().filter(may_keep).collect();
        let count = ((pool.len() as f64 * freedom) as usize + 1).min(pool.len());
        let mut is_kept = vec![false; self.least_values.len()];
        pool.iter().for_each(|var| is_kept[var.index()] = true);
        match kind.release {
            Release::Shape(shape) => {
                self.shaper.divide(shape, &pool, count, points.centre, rng);
                is_kept.fill(false);
                self.shaper.kept().iter().for_each(|var| is_kept[var.index()] = true);
            }
            Release::Tasks(_) => unreachable!("it is drawn only where there are schedules"),
            Release::Constraints | Release::Rens => self.ticks += self.graph.release(&pool, count, &mut is_kept, rng),
            Release::Slices { dimension, is_window } => {
                release_slices(&self.dimensions[dimension], freedom, is_window, &mut is_kept, rng);
            }
            Release::Rins => {
                let is_known =
                    |var: Var| points.relaxed.and_then(|all| all.get(var.index())).is_some_and(|it| !it.is_nan());
                self.release_first(
                    |var| is_known(var) && rounded(var) != value_of(var),
                    &pool,
                    count,
                    &mut is_kept,
                    rng,
                );
            }
            Release::Crossover => {
                let differs = |var: Var| points.other.is_some_and(|other| Some(other[var.index()]) != value_of(var));
                self.release_first(differs, &pool, count, &mut is_kept, rng);
            }
        }
        self.ticks += (3 * self.pools[kind.pool].len() + is_kept.len() / 4) as u64;
        let kept;
        (kept, self.released) = pool.iter().partition::<Vec<Var>, _>(|var| is_kept[var.index()]);
        kept.into_iter().filter_map(|var| Some(var.is(value_of(var)?))).collect()
    }

    /// Releases `count` of `pool`: as many as can be of those that `is_first` names, and then others.
    fn release_first(
        &mut self,
        is_first: impl Fn(Var) -> bool,
        pool: &[Var],
        count: usize,
        is_kept: &mut [bool],
        rng: &mut fastrand::Rng,
    ) {
        let (first, others): (Vec<Var>, Vec<Var>) = pool.iter().partition(|&&var| is_first(var));
        if let Some(rest) = count.checked_sub(first.len()) {
            first.iter().for_each(|var| is_kept[var.index()] = false);
            self.ticks += self.graph.release(if first.is_empty() { pool } else { &first }, rest, is_kept, rng);
        } else {
            others.iter().for_each(|var| is_kept[var.index()] = false);
            self.ticks += self.graph.release(&first, count, is_kept, rng);
            others.iter().for_each(|var| is_kept[var.index()] = true);
        }
    }
}

/// Variables that lack the dimension are released too, since they serve all its indices.
fn release_slices(dimension: &Dimension, freedom: f64, is_window: bool, is_kept: &mut [bool], rng: &mut fastrand::Rng) {
    let count = ((dimension.length as f64 * freedom + rng.f64()) as usize).clamp(1, dimension.length);
    let mut is_released: Vec<bool> = (0..dimension.length).map(|index| index < count).collect();
    if is_window {
        is_released.rotate_right(rng.usize(..dimension.length));
    } else {
        rng.shuffle(&mut is_released);
    }
    for (is_kept, index) in is_kept.iter_mut().zip(&dimension.indices) {
        *is_kept &= index.is_some_and(|index| !is_released[index as usize]);
    }
}
