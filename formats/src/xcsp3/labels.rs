//! Smart transitions, whose labels are conditions such as `≤3` or `{1,4}`, and the plain letters that replace them.

use super::hybrid::{COMPARISONS, COMPLEMENT};
use super::reader::Reader;
use super::tokens::symbol;
use crate::Error;
use crate::model::{Bounds, Domain, Op, Run, Term};
use crate::xml::{List, Scanner};

/// The widest span of values in which each is a letter of its own.
const WIDEST_ALPHABET: i128 = 1 << 10;

/// Whether any label of `transitions` may be more than a value.
pub(super) fn may_be_smart(transitions: &str) -> bool {
    !transitions.is_ascii() || transitions.bytes().any(|byte| b"{.<>=*".contains(&byte))
}

/// The integers outside `runs`, which are in normal form.
fn complement(runs: &[Run]) -> Vec<Run> {
    let mins = [Some(i64::MIN)].into_iter().chain(runs.iter().map(|run| run.max.checked_add(1)));
    let maxes = runs.iter().map(|run| run.min.checked_sub(1)).chain([Some(i64::MAX)]);
    mins.zip(maxes).filter_map(|(min, max)| Some(Run { min: min?, max: max? })).collect()
}

/// The letters of an automaton. A letter stands for the values from its own least to that of the next.
pub(super) struct Alphabet {
    least_values: Vec<i64>,
    first_letter: i64,
}

impl Alphabet {
    /// The letters of the values in `label`.
    pub(super) fn letters<'a>(&'a self, label: &'a [Run]) -> impl Iterator<Item = i64> + 'a {
        let (values, first) = (&self.least_values, self.first_letter);
        let stretch =
            |run: &Run| values.partition_point(|&it| it < run.min)..values.partition_point(|&it| it <= run.max);
        label.iter().flat_map(stretch).map(move |offset| first + offset as i64)
    }
}

impl Reader<'_> {
    /// The values that the next label stands for, in normal form.
    pub(super) fn transition_label(&mut self, scanner: &mut Scanner<'_>, has_symbols: bool) -> Result<Vec<Run>, Error> {
        if scanner.eat(b'*') {
            return Ok(complement(&[]));
        }
        let is_complement = scanner.eat_str(COMPLEMENT);
        let op = COMPARISONS.iter().find(|(spelling, _)| scanner.eat_str(spelling)).map_or(Op::Eq, |&(_, op)| op);
        let mut member = |scanner: &mut Scanner<'_>| {
            if !has_symbols || scanner.at_integer() {
                return scanner.run();
            }
            // PyCSP3 writes a set as Python prints it.
            let value = self.terms.builder.symbol(symbol(scanner)?.trim_matches('\''));
            Ok(Run { min: value, max: value })
        };
        let (at, mut runs) = (scanner.skip_space(), Vec::new());
        if scanner.eat(b'{') {
            while !scanner.eat(b'}') {
                if !runs.is_empty() {
                    scanner.expect(b',')?;
                }
                runs.push(member(scanner)?);
            }
        } else {
            runs.push(member(scanner)?);
        }
        Run::normalise(&mut runs);
        match op {
            Op::Eq | Op::Ne => {}
            _ if Domain(&runs).size() != 1 => return Err(scanner.malformed_at(at, "a comparison needs one value")),
            Op::Le | Op::Gt => runs[0].min = i64::MIN,
            _ => runs[0].max = i64::MAX,
        }
        Ok(if matches!(op, Op::Ne | Op::Gt | Op::Lt) != is_complement { complement(&runs) } else { runs })
    }

    /// Letters for `word` that tell `labels` apart. Over a narrow span they are the values themselves. Otherwise they
    /// number the stretches between the ends of the labels, and each term of `word` gives way to its stretch's number.
    pub(super) fn alphabet<'l>(
        &mut self,
        word: List,
        labels: impl Iterator<Item = &'l Run>,
    ) -> Result<Alphabet, Error> {
        let model = self.terms.builder.model();
        let bounds = |&term: &Term| Bounds::of(model, term, &|var| Bounds::of_domain(model, var));
        let span = self.terms.stack[word].iter().map(bounds).reduce(Bounds::hull).unwrap_or(Bounds::ZERO).saturated();
        if i128::from(span.max) - i128::from(span.min) < WIDEST_ALPHABET {
            return Ok(Alphabet { least_values: (span.min..=span.max).collect(), first_letter: span.min });
        }
        let ends = labels.flat_map(|run| [Some(run.min), run.max.checked_add(1)]).flatten();
        let mut least_values: Vec<i64> = ends.filter(|end| (span.min..=span.max).contains(end)).collect();
        least_values.push(span.min);
        least_values.sort_unstable();
        least_values.dedup();
        for position in word.start..word.end {
            let (term, builder) = (self.terms.stack.as_slice()[position], &mut self.terms.builder);
            let reaches = |&value: &i64| {
                let value = builder.int(value);
                builder.call(Op::Ge, &[term, value])
            };
            let steps: Vec<Term> = least_values.iter().map(reaches).collect();
            self.terms.stack.as_mut_slice()[position] = builder.call(Op::Add, &steps);
            self.terms.work(steps.len())?;
        }
        Ok(Alphabet { least_values, first_letter: 1 })
    }
}
