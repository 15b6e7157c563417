//! A problem to solve, and the names by which its variables are read.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use impasse_formats::model::{self as flat, Run, Term};
use impasse_formats::{Document, Limits};
use rustc_hash::FxHashMap;

use crate::{Error, Solution, read};

/// A constraint problem, perhaps with an objective. Cloning it is cheap.
///
/// It comes from a file, or from a [`ModelBuilder`](crate::ModelBuilder).
///
/// ```
/// use impasse::{Model, Solver};
///
/// let model = Model::from_bytes(
///     r#"<instance format="XCSP3" type="CSP">
///          <variables> <array id="x" size="[2]"> 1..2 </array> </variables>
///          <constraints> <intension> gt(x[0],x[1]) </intension> </constraints>
///        </instance>"#,
/// )?;
/// let solution = Solver::new(&model).solve()?.solution.unwrap();
/// assert_eq!(model.value(&solution, "x[1]"), Some(1));
/// assert_eq!(model.values(&solution, "x"), Some(vec![2, 1]));
/// # Ok::<(), impasse::Error>(())
/// ```
#[derive(Clone)]
pub struct Model {
    flat: Arc<flat::Model>,
    /// Made at the first look-up.
    index: Arc<OnceLock<FxHashMap<String, Named>>>,
}

/// What a name stands for.
struct Named {
    dimensions: Vec<Run>,
    cells: Vec<Term>,
}

impl Model {
    /// Reads a file of XCSP3, XCSP 2 or FlatZinc, plain or compressed, or an image. The format is told by content.
    ///
    /// An image is mapped and used in place, so it must not be rewritten while the model lives.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::of(read::file(path.as_ref(), &Limits::default())?)
    }

    /// As [`Model::load`], from the contents of a file.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Self::of(impasse_formats::load_bytes(bytes, &Limits::default())?)
    }

    fn of(document: Document) -> Result<Self, Error> {
        match document {
            Document::Model(model) => Ok(Self::from_flat(model)),
            Document::Stacks(_) => Err(Error::malformed("the input is an open-stacks table, not a constraint model")),
        }
    }

    pub(crate) fn from_flat(model: flat::Model) -> Self {
        Self { flat: Arc::new(model), index: Arc::default() }
    }

    pub(crate) fn flat(&self) -> &flat::Model {
        &self.flat
    }

    /// Whether there is something to minimise or maximise.
    pub fn has_objective(&self) -> bool {
        self.flat.objective().is_some()
    }

    /// The names of the variables and arrays, in the order in which they were declared.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.flat.declarations().map(|declaration| declaration.name)
    }

    /// The value, in a solution of this model, of a variable such as `x` or of a cell such as `grid[2][0]`.
    ///
    /// It is `None` if there is no such variable, or if it is a float. False is 0 and true is 1.
    pub fn value(&self, solution: &Solution, name: &str) -> Option<i64> {
        self.read_int(solution, self.cell(name)?)
    }

    /// As [`Model::value`], for a float of FlatZinc or any other number.
    pub fn float(&self, solution: &Solution, name: &str) -> Option<f64> {
        let cell = self.cell(name)?;
        Some(self.flat.number(cell, self.read(solution, cell)?).to_f64())
    }

    /// What an `objective` or a bound stands for. Searches report a float objective as an integer multiple of it.
    pub fn cost(&self, objective: i64) -> f64 {
        self.flat.cost_number(objective).to_f64()
    }

    /// The values of the array `name`, row after row, without the cells that it leaves undefined.
    pub fn values(&self, solution: &Solution, name: &str) -> Option<Vec<i64>> {
        let cells = self.named(name)?.cells.iter().filter(|&&cell| cell != Term::ANY);
        cells.map(|&cell| self.read_int(solution, cell)).collect()
    }

    /// The symbol that `value` stands for, when it is the value of a symbolic variable.
    pub fn symbol(&self, value: i64) -> Option<&str> {
        self.flat.symbol(value)
    }

    fn named(&self, name: &str) -> Option<&Named> {
        let entry = |declared: flat::Declaration<'_>| {
            let named = Named { dimensions: declared.dimensions.to_vec(), cells: declared.cells.to_vec() };
            (declared.name.to_owned(), named)
        };
        self.index.get_or_init(|| self.flat.declarations().map(entry).collect()).get(name)
    }

    fn cell(&self, name: &str) -> Option<Term> {
        let (named, indices) = match self.named(name) {
            Some(named) => (named, ""),
            None => name.find('[').and_then(|at| Some((self.named(&name[..at])?, &name[at..])))?,
        };
        named.cells.get(position(&named.dimensions, indices)?).copied()
    }

    fn read_int(&self, solution: &Solution, cell: Term) -> Option<i64> {
        self.read(solution, cell).filter(|_| self.flat.denominator(cell).is_none())
    }

    fn read(&self, solution: &Solution, cell: Term) -> Option<i64> {
        cell.as_var().map_or_else(|| self.flat.int(cell), |var| solution.values().get(var.index()).copied())
    }
}

/// The row-major position of the cell at `indices`, which are written `[2][0]`.
fn position(dimensions: &[Run], mut indices: &str) -> Option<usize> {
    let mut position = 0u64;
    for run in dimensions {
        let (index, rest) = indices.strip_prefix('[')?.split_once(']')?;
        let index = index.trim().parse().ok().filter(|index| (run.min..=run.max).contains(index))?;
        let length = run.max.abs_diff(run.min).checked_add(1)?;
        position = position.checked_mul(length)?.checked_add(run.min.abs_diff(index))?;
        indices = rest;
    }
    position.try_into().ok().filter(|_| indices.is_empty())
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("variables", &self.flat.var_count())
            .field("constraints", &self.flat.constraint_count())
            .finish_non_exhaustive()
    }
}
