//! The configuration of each searcher: the user's options where they are set, else the portfolio's.

use crate::search::Configuration;
use crate::{Combine, Nogoods, Options, Restarts, Search, States, ValueOrder, VarOrder};

/// `search` with its own defaults, under the user's `options`.
pub fn configure(search: Search, options: &Options) -> Configuration {
    Configuration {
        restarts: options.restarts,
        nogoods: options.nogoods.unwrap_or(if options.asks_for_incng() { Nogoods::Incng } else { Nogoods::Nld }),
        combine: options.combine.unwrap_or(if options.derive == Some(true) { Combine::All } else { Combine::None }),
        derive: options.derive.unwrap_or(false),
        minimise: options.minimise.unwrap_or(false),
        states: options.states.unwrap_or(States::None),
        var_order: options.var_order,
        value_order: options.value_order,
        max_discrepancies: options.max_discrepancies,
        ..Configuration::plain(search, 0)
    }
}

/// A search that differs from the defaults, for a thread that would otherwise repeat another.
type Variant = (Search, Option<Restarts>, Option<VarOrder>, Option<ValueOrder>);

const VARIANTS: [Variant; 7] = [
    (Search::Cdcl, Some(Restarts::Luby(500)), None, None),
    (Search::Mac, Some(Restarts::Luby(100)), None, None),
    (Search::Cdcl, None, Some(VarOrder::DomWdeg), None),
    (Search::Mac, Some(Restarts::Luby(30)), None, Some(ValueOrder::Random)),
    (Search::Cdcl, Some(Restarts::Luby(20)), None, None),
    (Search::Mac, Some(Restarts::Geometric(50, 1.5)), None, Some(ValueOrder::Max)),
    (Search::Cdcl, Some(Restarts::Geometric(100, 1.2)), None, Some(ValueOrder::Random)),
];

/// The variant `index` of those that suit `options`, over and over. A search without any has only its seeds.
pub fn variant(index: usize, options: &Options) -> Configuration {
    let chosen = options.chosen_search();
    let suitable = VARIANTS.into_iter().filter(|variant| chosen == Search::Auto || chosen == variant.0);
    let (search, restarts, var_order, value_order) = suitable.cycle().nth(index).unwrap_or((chosen, None, None, None));
    Configuration {
        restarts: options.restarts.or(restarts),
        var_order: options.var_order.or(var_order),
        value_order: options.value_order.or(value_order),
        ..configure(search, options)
    }
}
