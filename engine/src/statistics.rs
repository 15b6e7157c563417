//! The one table of statistics, from which every kind of output follows.

macro_rules! statistics {
    ($($(#[$doc:meta])* $visibility:vis $name:ident: $merge:ident,)*) => {
        /// Counts of what a search did.
        #[derive(Clone, Debug, Default, PartialEq, Eq)]
        pub struct Statistics { $($(#[$doc])* $visibility $name: u64,)* }

        impl Statistics {
            /// Each count with its name: the public fields, then the counts of particular techniques, which later
            /// releases may add, rename or drop.
            pub fn iter(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
                [$((stringify!($name), self.$name)),*].into_iter()
            }

            pub(crate) fn absorb(&mut self, other: &Statistics) {
                $(self.$name = self.$name.$merge(other.$name);)*
            }
        }
    };
}

statistics! {
    /// Decisions, positive and negative.
    pub nodes: saturating_add,
    /// Dead ends.
    pub conflicts: saturating_add,
    /// Returns to the root.
    pub restarts: saturating_add,
    /// Nogoods recorded at restarts.
    pub nogoods: saturating_add,
    /// Removals by increasing nogoods, those of the three rules included.
    pub(crate) nogood_removals: saturating_add,
    /// Removals by the negative decisions of one increasing nogood.
    pub(crate) negative_removals: saturating_add,
    /// Removals by several increasing nogoods that share an alpha.
    pub(crate) alpha_removals: saturating_add,
    /// Removals of a pivot, which every value of an alpha's variable refutes.
    pub(crate) pivot_removals: saturating_add,
    /// Dead ends met in increasing nogoods.
    pub(crate) nogood_failures: saturating_add,
    /// Nogoods derived from the three rules.
    pub(crate) derived: saturating_add,
    /// Decisions dropped from nogoods by minimising them.
    pub(crate) minimised: saturating_add,
    /// Inconsistent partial states recorded.
    pub(crate) states: saturating_add,
    /// Domains narrowed by a partial state or a derived nogood.
    pub(crate) state_removals: saturating_add,
    /// Dead ends met in those.
    pub(crate) state_failures: saturating_add,
    /// Those forgotten to make room.
    pub(crate) forgotten_states: saturating_add,
    /// The ticks that cached subproblems took to refute, once for each time that one was met again.
    pub(crate) saved_ticks: saturating_add,
    /// The search with that cache has been through about one part in two to this power of its tree.
    pub(crate) unexplored_bits: max,
    /// Generators of the symmetries that a search breaks.
    pub(crate) symmetries: max,
    /// Clauses learned from conflicts.
    pub(crate) clauses: saturating_add,
    /// The levels that each of them spanned, added up.
    pub(crate) glue: saturating_add,
    /// Learned clauses that a shorter one has subsumed or strengthened.
    pub(crate) subsumed: saturating_add,
    /// Learned clauses that propagation has shortened.
    pub(crate) vivified: saturating_add,
    /// Literals that failed when they were tried at the root.
    pub(crate) failed_literals: saturating_add,
    /// Pivots of the simplex method.
    pub(crate) pivots: saturating_add,
    /// Work done, in units that depend on the search alone and never on the machine.
    pub(crate) ticks: saturating_add,
    /// Neighbourhoods of the best solution that were searched.
    pub(crate) neighbourhoods: saturating_add,
    /// Cores of the objective that were found.
    pub(crate) cores: saturating_add,
    /// Searches for a cost well below the best, or just above the bound.
    pub(crate) probes: saturating_add,
    /// The discrepancies on the branch of a solution; the most, if there were several.
    pub(crate) discrepancies: max,
    /// The limit of the widest pass of a discrepancy search: discrepancies, or for DDS a depth.
    pub(crate) discrepancy_limit: max,
    /// Root removals and clauses given to other searches.
    pub(crate) sent: saturating_add,
    /// Those taken from other searches.
    pub(crate) received: saturating_add,
    /// Those taken that removed a value, or took part in a conflict analysis.
    pub(crate) used: saturating_add,
}
