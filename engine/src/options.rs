//! The one table of options, and the words for their values.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use crate::Error;
use crate::choices::choices;
use crate::tuning::Tuning;

choices! {
    /// How to explore.
    Search {
        /// A portfolio of searches and other techniques, with more time to those that make progress.
        Auto "auto",
        /// Backtracking with binary branching that maintains arc consistency.
        Mac "mac",
        /// Lazy clause generation.
        Cdcl "cdcl",
        /// Lazy clause generation that bounds the objective by a linear relaxation.
        Lp "lp",
        /// Limited discrepancy search.
        Lds "lds",
        /// Improved limited discrepancy search.
        Ilds "ilds",
        /// Depth-bounded discrepancy search.
        Dds "dds",
        /// Discrepancy search that learns variable weights.
        Yields "yields",
        /// YIELDS that also learns which pairs of values may be incompatible.
        NgYields "ng-yields",
    }
    /// What MAC records at a restart.
    Nogoods {
        /// Nothing.
        None "none",
        /// Reduced nld-nogoods, as clauses with watched literals.
        Nld "nld",
        /// One increasing-nogoods constraint.
        Incng "incng",
    }
    /// How increasing nogoods are combined.
    Combine {
        /// Not at all.
        None "none",
        /// The negative decisions of one nogood.
        Negative "negative",
        /// Those of all the nogoods that share an alpha.
        Alpha "alpha",
        /// A negative decision shared by all the values of an alpha's variable.
        Pivot "pivot",
        /// All three.
        All "all",
    }
    /// How MAC reduces the inconsistent partial state of a dead end before recording it.
    States {
        /// None is recorded.
        None "none",
        /// Without the variables whose constraints are all entailed.
        Ent "ent",
        /// Without the variables outside the proof.
        Prf "prf",
        /// As `Ent`, and without the variables whose removals are justified within the state.
        JstEnt "jst-ent",
        /// As `Prf`, and without those variables.
        JstPrf "jst-prf",
    }
    /// Which variable to branch on.
    VarOrder {
        /// The fewest values for its weight in past conflicts.
        DomWdeg "dom/wdeg",
        /// The fewest values.
        Dom "dom",
        /// The most involved in pairs that may be incompatible.
        MinConflict "min-conflict",
        /// The first declared.
        Input "input",
    }
    /// Which value to try first.
    ValueOrder {
        /// The one that the variable had in the best solution, or last had.
        Saved "saved",
        /// The least.
        Min "min",
        /// The greatest.
        Max "max",
        /// The one that conflicts with the fewest values of other variables.
        MinConflict "min-conflict",
        /// Any, at random.
        Random "random",
    }
}

/// When to restart, counted in conflicts. Written `none`, `luby:100` or `geometric:10:1.1`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Restarts {
    /// Never.
    None,
    /// After this unit, at least 1, times each term of the Luby sequence.
    Luby(u64),
    /// After the first number, at least 1, and each time later by the second, a factor above 1.
    Geometric(u64, f64),
}

impl Restarts {
    /// Cutoffs must grow without bound, or search would not be complete.
    fn grows(self) -> bool {
        match self {
            Restarts::None => true,
            Restarts::Luby(unit) => unit > 0,
            Restarts::Geometric(first, factor) => first > 0 && factor > 1.0 && factor.is_finite(),
        }
    }
}

impl fmt::Display for Restarts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Restarts::None => f.write_str("none"),
            Restarts::Luby(unit) => write!(f, "luby:{unit}"),
            Restarts::Geometric(first, factor) => write!(f, "geometric:{first}:{factor}"),
        }
    }
}

fn bad_restarts(text: impl fmt::Display) -> Error {
    Error::usage(format_args!("`{text}` is not none, luby:N or geometric:N:F, with N at least 1 and F above 1"))
}

impl FromStr for Restarts {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parsed = match text.split(':').collect::<Vec<_>>()[..] {
            ["none"] => Some(Restarts::None),
            ["luby", unit] => unit.parse().ok().map(Restarts::Luby),
            ["geometric", first, factor] => {
                first.parse().ok().zip(factor.parse().ok()).map(|(n, f)| Restarts::Geometric(n, f))
            }
            _ => None,
        };
        parsed.filter(|policy| policy.grows()).ok_or_else(|| bad_restarts(text))
    }
}

macro_rules! options {
    ($($(#[$doc:meta])* $name:ident: $type:ty,)*) => {
        /// How to solve. Whatever is left unset is the solver's choice, and what is set binds every thread.
        ///
        /// ```
        /// use impasse::{Options, Restarts, Search};
        ///
        /// let options = Options::new().search(Search::Mac).restarts(Restarts::Luby(100)).threads(1);
        /// assert!(options.validate().is_ok());
        /// ```
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct Options { $(pub(crate) $name: Option<$type>,)* pub(crate) tuning: Tuning }

        impl Options {$(
            $(#[$doc])*
            #[must_use]
            pub fn $name(mut self, $name: impl Into<Option<$type>>) -> Self {
                self.$name = $name.into();
                self
            }
        )*}
    };
}

options! {
    /// The most threads to use; by default, the cores available. One thread and one seed give one run.
    threads: usize,
    /// The time after which to answer with what is known.
    time_limit: Duration,
    /// The number of conflicts, over all threads, after which to answer with what is known.
    conflict_limit: u64,
    /// Stop once the proved bound is within this part of the best objective, such as 0.01 for one per cent.
    gap: f64,
    /// Stop once the proved bound is within this distance of the best objective.
    absolute_gap: f64,
    /// The bytes within which the learned stores of all threads shrink to fit.
    memory_limit: usize,
    /// The seed of every random choice; 0 by default.
    seed: u64,
    /// The search; by default [`Search::Auto`], unless another option belongs to one search.
    search: Search,
    /// The restart policy.
    restarts: Restarts,
    /// What to record at a restart. Selects MAC.
    nogoods: Nogoods,
    /// How to combine increasing nogoods. Selects MAC, and [`Nogoods::Incng`] unless it is [`Combine::None`].
    combine: Combine,
    /// Whether combinations also yield new nld-nogoods. Selects MAC and [`Nogoods::Incng`].
    derive: bool,
    /// Whether to shorten nogoods at a restart, by propagation. Selects MAC.
    minimise: bool,
    /// Which inconsistent partial states to record. Selects MAC.
    states: States,
    /// The variable ordering.
    var_order: VarOrder,
    /// The value ordering.
    value_order: ValueOrder,
    /// The most discrepancies to allow. Selects YIELDS, unless another discrepancy search is chosen.
    max_discrepancies: u32,
    /// Whether to merge variables and recognise relations and cliques; on by default.
    presolve: bool,
    /// Whether the search that the model asks for is one worker among others, rather than the lead; off by default.
    free_search: bool,
    /// Whether searches pass each other what they learn; on by default.
    exchange: bool,
}

impl Options {
    /// Everything left to the solver.
    pub fn new() -> Self {
        Self::default()
    }

    /// Refuses options that contradict each other.
    pub fn validate(&self) -> Result<(), Error> {
        let search = self.chosen_search();
        let is_discrepancy = !matches!(search, Search::Auto | Search::Mac | Search::Cdcl | Search::Lp);
        let objection = match self.restarts {
            Some(policy) if !policy.grows() => return Err(bad_restarts(policy)),
            _ if self.threads == Some(0) => "threads must be at least 1",
            _ if [self.gap, self.absolute_gap].into_iter().flatten().any(|gap| gap.is_nan() || gap < 0.0) => {
                "a gap must be at least 0"
            }
            _ if self.asks_for_mac() && search != Search::Mac => {
                "nogoods, combine, derive, minimise and states belong to the mac search"
            }
            _ if self.max_discrepancies.is_some() && !is_discrepancy => {
                "max-discrepancies belongs to the discrepancy searches"
            }
            Some(policy) if policy != Restarts::None && is_discrepancy => {
                "a discrepancy search iterates, and takes no restarts"
            }
            _ if self.asks_for_incng() && self.nogoods.is_some_and(|kind| kind != Nogoods::Incng) => {
                "combine and derive need incng nogoods"
            }
            _ if self.derive == Some(true) && self.combine == Some(Combine::None) => "derive needs a combination rule",
            _ if self.minimise == Some(true) && self.nogoods == Some(Nogoods::None) => "minimise needs nogoods",
            _ => return Ok(()),
        };
        Err(Error::usage(objection))
    }

    pub(crate) fn chosen_search(&self) -> Search {
        self.search.unwrap_or(match self.max_discrepancies {
            _ if self.asks_for_mac() => Search::Mac,
            Some(_) => Search::Yields,
            None => Search::Auto,
        })
    }

    pub(crate) fn asks_for_incng(&self) -> bool {
        self.combine.is_some_and(|rule| rule != Combine::None) || self.derive == Some(true)
    }

    fn asks_for_mac(&self) -> bool {
        let is_on = [self.derive, self.minimise].contains(&Some(true));
        is_on || self.nogoods.is_some() || self.combine.is_some() || self.states.is_some()
    }
}
