//! Any options that go together.

use std::fmt::Debug;
use std::str::FromStr;

use impasse::{Combine, Nogoods, Options, Restarts, Search, States, ValueOrder, VarOrder};

use super::dice::Dice;

const RESTARTS: [Restarts; 4] = [Restarts::Luby(1), Restarts::Luby(3), Restarts::Geometric(1, 1.3), Restarts::None];

/// Going by the words keeps up with new choices.
fn choice<T: FromStr<Err: Debug>>(dice: &mut Dice<'_>, words: &[&str]) -> Option<T> {
    dice.maybe(words).map(|word| word.parse().unwrap())
}

pub fn draw(dice: &mut Dice<'_>) -> Options {
    let common = Options::new()
        .threads(if dice.one_in(32) { 3 } else { 1 })
        .seed(dice.roll(0..=255))
        .presolve(!dice.one_in(4))
        .var_order(choice(dice, VarOrder::WORDS))
        .value_order(choice(dice, ValueOrder::WORDS))
        .memory_limit(dice.one_in(8).then_some(1));
    let restarting = common.clone().restarts(dice.maybe(&RESTARTS));
    let options = match dice.roll(0..=7) {
        0 | 1 => restarting,
        2 | 3 => restarting.search(Search::Cdcl),
        4 => restarting.search(Search::Lp),
        5 | 6 => restarting
            .search(Search::Mac)
            .nogoods(choice(dice, Nogoods::WORDS))
            .combine(choice(dice, Combine::WORDS))
            .states(choice(dice, States::WORDS))
            .derive(dice.one_in(4))
            .minimise(dice.one_in(4)),
        _ => common.clone().search(dice.pick(Search::WORDS).parse::<Search>().unwrap()),
    };
    if options.validate().is_ok() { options } else { common.search(Search::Mac) }
}
