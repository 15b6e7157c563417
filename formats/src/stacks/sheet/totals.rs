//! Telling rows and columns of totals: each of their cells is the sum, or the count, of the orders across it.
//!
//! In a small table a true customer may do that by chance, so a line with no telling name also needs enough numbers
//! that chance would not give.

use std::cmp::Ordering;
use std::ops::Range;

use super::amounts::{ALL, Amount, Amounts, Axis, Form, Line, Role};
use super::doubt::Doubt;
use super::identifiers::could_be_codes;
use super::words::{is_total, mentions_total};

/// How many cells above 1 must agree before chance is ruled out.
const CONVINCING_CELLS: usize = 3;

#[derive(Clone, Copy)]
enum Aggregate {
    Sum,
    Count,
    /// The default of a pivot table in pandas. Equal rows meet it too, so it is believed only under a telling name.
    Mean,
}

/// Whether `stated` is `exact`, but for the rounding of a sheet that shows two decimals.
pub(super) fn agrees(stated: f64, exact: f64) -> bool {
    let slack = if exact.fract() == 0.0 && stated.fract() == 0.0 { 0.0 } else { 0.051 };
    (stated - exact).abs() <= slack
}

/// A table as it would be without the `suspects`.
#[derive(Clone, Copy)]
struct Trial<'a, 's> {
    amounts: &'a Amounts<'s>,
    suspects: &'a [Line],
}

impl<'a> Trial<'a, '_> {
    fn keeps(self, line: Line) -> bool {
        self.amounts.role(line) == Role::Orders && !self.suspects.contains(&line)
    }

    fn lines(self, axis: Axis) -> impl DoubleEndedIterator<Item = Line> + Clone {
        self.amounts.lines(axis).filter(move |&line| self.keeps(line))
    }

    fn orders(self, line: Line, within: Range<usize>) -> impl Iterator<Item = &'a Amount> + Clone {
        self.amounts.cells(line, within).filter(move |&(across, _)| self.keeps(across)).map(|(_, amount)| amount)
    }

    fn stated(self, line: Line, across: Line, reading: usize) -> f64 {
        self.amounts.cells(line, across.index..across.index + 1).map(|(_, amount)| amount.readings[reading]).sum()
    }

    /// Whether `line` holds the totals of the lines `within`.
    fn adds_up(self, line: Line, within: Range<usize>, aggregates: &[Aggregate]) -> bool {
        let holds = |aggregate, reading: usize| {
            self.lines(line.axis.across()).all(|across| {
                let (stated, orders) = (self.stated(line, across, reading), self.orders(across, within.clone()));
                let (sum, count) =
                    orders.clone().fold((0.0, 0.0), |(sum, n), it| (sum + it.readings[reading], n + 1.0));
                let exact = match aggregate {
                    Aggregate::Sum => sum,
                    Aggregate::Count => count,
                    Aggregate::Mean => sum / f64::max(count, 1.0),
                };
                // Nobody adds up identifiers.
                agrees(stated, exact) || stated == 0.0 && could_be_codes(orders, self.lines(line.axis).count())
            })
        };
        let mut own = self.orders(line, ALL).peekable();
        own.peek().is_some()
            && own.all(|amount| amount.is_numeral)
            && aggregates.iter().any(|&aggregate| holds(aggregate, 0) || holds(aggregate, 1))
    }

    /// Whether `line` looks like totals of some other kind, such as prices: it is filled exactly where there are
    /// orders, and nowhere below them.
    fn tops(self, line: Line) -> bool {
        let holds = |reading: usize| {
            self.lines(line.axis.across()).all(|across| {
                let most = self.orders(across, ALL).map(|amount| amount.readings[reading]).fold(0.0, f64::max);
                let stated = self.stated(line, across, reading);
                stated >= most && (stated == 0.0) == (most == 0.0)
            })
        };
        self.orders(line, ALL).all(|amount| amount.is_numeral) && (holds(0) || holds(1))
    }

    /// Whether the suspects are totals: none if they are not, and a doubt if they may be.
    fn judge(self, form: Form) -> Option<Result<(), Doubt>> {
        if !self.suspects.iter().all(|&line| self.adds_up(line, ALL, aggregates_of(self.amounts, line))) {
            return None;
        }
        let unnamed: Vec<Line> = self.suspects.iter().copied().filter(|&line| !is_hinted(self.amounts, line)).collect();
        let mut verdict = Ok(());
        for &line in &unnamed {
            // A line that merely repeats another is no total of it, and one cell alone shows nothing.
            self.lines(line.axis).filter(|&other| self.orders(other, ALL).next().is_some()).nth(1)?;
            self.lines(line.axis.across()).nth(1)?;
            let (is_in_series, is_convincing) = (self.amounts.is_in_series(line), self.is_convincing(line));
            // The names of a list come in no order.
            let is_inside = self.side(line).is_none();
            if is_convincing && !is_in_series && (!is_inside || form == Form::Pairs) {
                continue;
            }
            let is_plain = self.orders(line, ALL).all(|amount| amount.least() <= 1.0);
            let is_bare = form == Form::Pairs || self.amounts.name(line).is_none() || unnamed.len() > 1;
            let is_short = self.orders(line, ALL).count() < CONVINCING_CELLS;
            let is_chance = is_plain && (is_bare || is_short) && self.grand_totals(line).next().is_none();
            if !is_convincing && (is_in_series || is_inside || is_chance) {
                return None;
            }
            verdict = Err(Doubt::MayBeTotals(line));
        }
        Some(verdict)
    }

    /// Whether `line` comes before or after all the orders, if it does either.
    fn side(self, line: Line) -> Option<Ordering> {
        let mut sides = self.lines(line.axis).map(|other| line.index.cmp(&other.index));
        sides.next().filter(|&first| sides.next_back().is_none_or(|last| last == first))
    }

    /// The suspects that cross `line` at a number above 1.
    fn grand_totals(self, line: Line) -> impl Iterator<Item = Line> {
        self.suspects.iter().copied().filter(move |&it| it.axis != line.axis && self.stated(line, it, 0) > 1.0)
    }

    fn is_convincing(self, line: Line) -> bool {
        let own = self.orders(line, ALL).map(Amount::least);
        let large = own.clone().filter(|&value| value > 1.0).count();
        let varies = own.clone().zip(own.skip(1)).any(|(value, next)| value != next);
        let others = self.lines(line.axis).flat_map(|other| self.orders(other, ALL));
        let has_grand_total =
            self.grand_totals(line).any(|it| self.side(it).is_some() && self.side(it) == self.side(line));
        let is_named_total = |other| matches!(self.amounts.role(other), Role::CalledTotals | Role::Totals);
        large >= CONVINCING_CELLS && varies
            || has_grand_total
            || large >= 1 && self.amounts.lines(line.axis.across()).any(is_named_total)
            || large >= 2 && others.clone().all(|amount| amount.least() == 1.0)
            || others.clone().all(|amount| !amount.is_numeral)
    }
}

/// Whether the name of `line` speaks of totals, or is blank among names.
fn is_hinted(amounts: &Amounts<'_>, line: Line) -> bool {
    amounts.name(line).is_some_and(|name| name.is_empty() || mentions_total(name))
}

fn aggregates_of(amounts: &Amounts<'_>, line: Line) -> &'static [Aggregate] {
    let all = &[Aggregate::Sum, Aggregate::Count, Aggregate::Mean];
    if is_hinted(amounts, line) { all } else { &all[..2] }
}

/// Sets aside the lines that are called `Total` or the like, and the subtotals of the lines just before them.
pub(super) fn set_aside_by_name(amounts: &mut Amounts<'_>) {
    for line in Axis::BOTH.map(|axis| amounts.lines(axis)).into_iter().flatten() {
        if amounts.name(line).is_some_and(is_total) && amounts.cells(line, ALL).all(|(_, amount)| amount.is_numeral) {
            amounts.set_role(line, Role::CalledTotals);
        }
    }
    for axis in Axis::BOTH {
        let mut start = 0;
        for line in amounts.lines(axis) {
            let (trial, block) = (Trial { amounts, suspects: &[] }, start..line.index);
            if is_hinted(amounts, line) && trial.adds_up(line, block, &[Aggregate::Sum, Aggregate::Count]) {
                amounts.set_role(line, Role::Totals);
            }
            if amounts.role(line) != Role::Orders {
                start = line.index + 1;
            }
        }
    }
}

/// The lines where totals stand: at either end, or wherever the numbers are largest.
fn suspects(amounts: &Amounts<'_>, axis: Axis) -> Vec<Line> {
    // Totals that take in all the remaining lines vouch for each of them.
    let trial = Trial { amounts, suspects: &[] };
    let mut known =
        amounts.with_role(axis, Role::CalledTotals).chain(amounts.with_role(axis, Role::Totals).next_back());
    let are_vouched_for = known.any(|line| trial.adds_up(line, ALL, &[Aggregate::Sum, Aggregate::Count]));

    let lines = amounts.with_role(axis, Role::Orders);
    let mass = |line: Line| amounts.orders(line).map(Amount::least).sum::<f64>();
    let heaviest = lines.clone().map(|line| (mass(line), line)).max_by(|a, b| a.0.total_cmp(&b.0));
    let mut suspects: Vec<Line> = lines.clone().take(1).chain(lines.rev().take(2)).collect();
    suspects.extend(heaviest.map(|(_, line)| line));
    suspects.retain(|&line| !are_vouched_for || is_hinted(amounts, line));
    suspects.sort_unstable_by_key(|line| line.index);
    suspects.dedup();
    suspects
}

/// The most lines that together are totals of the others. Each must be left out for the others to add up.
pub(super) fn find(amounts: &Amounts<'_>, form: Form) -> Result<Vec<Line>, Doubt> {
    let all = Axis::BOTH.map(|axis| suspects(amounts, axis)).concat();
    let mut subsets: Vec<u32> = (1..1 << all.len()).collect();
    subsets.sort_by_key(|subset| std::cmp::Reverse(subset.count_ones()));
    for subset in subsets {
        let suspects: Vec<Line> = (0..all.len()).filter(|bit| subset >> bit & 1 == 1).map(|bit| all[bit]).collect();
        if let Some(verdict) = (Trial { amounts, suspects: &suspects }).judge(form) {
            return verdict.map(|()| suspects);
        }
    }
    Ok(Vec::new())
}

/// Holds each line whose name speaks of totals to its content, once all other roles are known.
pub(super) fn confirm_names(amounts: &mut Amounts<'_>) -> Result<(), Doubt> {
    for line in Axis::BOTH.map(|axis| amounts.lines(axis)).into_iter().flatten() {
        let trial = Trial { amounts, suspects: &[line] };
        match amounts.role(line) {
            Role::CalledTotals => {
                let is_blank = trial.orders(line, ALL).next().is_none();
                if !(is_blank || trial.adds_up(line, ALL, aggregates_of(amounts, line)) || trial.tops(line)) {
                    return Err(Doubt::WrongTotals(line));
                }
                amounts.set_role(line, Role::Totals);
            }
            Role::Orders
                if is_hinted(amounts, line)
                    && trial.lines(line.axis).nth(1).is_some()
                    && (trial.tops(line) || trial.adds_up(line, ALL, aggregates_of(amounts, line))) =>
            {
                return Err(Doubt::WrongTotals(line));
            }
            _ => {}
        }
    }
    Ok(())
}
