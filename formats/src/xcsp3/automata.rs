//! `<regular>` and `<mdd>`. A diagram is read as an automaton from its root to its terminal.

use rustc_hash::FxHashMap;

use super::element::{Element, Part};
use super::labels::may_be_smart;
use super::reader::Reader;
use super::stored::{Automaton, Stored};
use super::tokens::{symbol, tuple};
use crate::Error;
use crate::model::{Constraint, TableId};
use crate::xml::{List, Quoted, Scanner, TableWriter};

/// The states of an automaton, numbered in order of appearance.
#[derive(Default)]
struct States<'a> {
    numbers: FxHashMap<&'a str, usize>,
    states: Vec<State<'a>>,
}

struct State<'a> {
    name: &'a str,
    entered: bool,
    left: bool,
}

impl<'a> States<'a> {
    fn next(&mut self, scanner: &mut Scanner<'a>) -> Result<usize, Error> {
        let (at, name) = (scanner.skip_space(), scanner.word("a state")?);
        if name.starts_with('%') {
            return Err(scanner.unsupported_at(at, "a parameter cannot stand for a state"));
        }
        Ok(*self.numbers.entry(name).or_insert_with(|| {
            self.states.push(State { name, entered: false, left: false });
            self.states.len() - 1
        }))
    }

    fn link(&mut self, from: usize, to: usize) {
        self.states[from].left = true;
        self.states[to].entered = true;
    }

    /// The one state that passes `test`, which is the `role` of the diagram in `part`.
    fn only(&self, part: &Part<'_>, role: &str, test: fn(&State<'_>) -> bool) -> Result<usize, Error> {
        let mut found = self.states.iter().enumerate().filter(|(_, state)| test(state));
        match (found.next(), found.next()) {
            (Some((number, _)), None) => Ok(number),
            (Some((_, first)), Some((_, second))) => {
                let (first, second) = (Quoted(first.name), Quoted(second.name));
                Err(part.text.malformed(format_args!("the diagram has more than one {role}: {first} and {second}")))
            }
            (None, _) => Err(part.text.malformed(format_args!("the diagram has no {role}"))),
        }
    }
}

impl Reader<'_> {
    pub(super) fn regular(&mut self, element: &Element<'_>) -> Result<(), Error> {
        self.automaton(element, |states, _| {
            let mut scanner = element.required("start")?.text.scanner();
            let start = states.next(&mut scanner)?;
            scanner.expect_end()?;
            let (mut scanner, mut finals) = (element.required("final")?.text.scanner(), Vec::new());
            while !scanner.at_end() {
                finals.push(states.next(&mut scanner)?);
            }
            Ok((start, finals))
        })
    }

    pub(super) fn mdd(&mut self, element: &Element<'_>) -> Result<(), Error> {
        self.automaton(element, |states, part| {
            let root = states.only(part, "root", |state| !state.entered)?;
            Ok((root, vec![states.only(part, "terminal", |state| !state.left)?]))
        })
    }

    /// Posts the automaton of `element`, whose start and final states `ends` finds.
    fn automaton<'a>(
        &mut self,
        element: &'a Element<'a>,
        ends: impl FnOnce(&mut States<'a>, &Part<'_>) -> Result<(usize, Vec<usize>), Error>,
    ) -> Result<(), Error> {
        let list = self.list(element.required("list")?)?;
        let mut is_smart = false;
        if self.stored.is_none() {
            let (part, mut states) = (element.required("transitions")?, States::default());
            is_smart = may_be_smart(part.text.as_str());
            let read = if is_smart { Self::smart_transitions } else { Self::transitions };
            let transitions = read(self, part.text.scanner(), list, &mut states)?;
            let (start, finals) = ends(&mut states, part)?;
            let mut term_of = |state: usize| self.terms.builder.int(state as i64);
            let (start, finals) = (term_of(start), finals.into_iter().map(term_of).collect());
            self.stored = Some(Stored::Automaton(Automaton { transitions, start, finals }));
        }
        let Some(Stored::Automaton(Automaton { transitions, start, ref finals })) = self.stored else {
            unreachable!("a template has one kind")
        };
        let top = self.terms.stack.len();
        self.terms.stack.extend_from_slice(finals);
        let finals = self.terms.stack.since(top);
        // The letters of smart transitions depend on the list.
        self.stored.take_if(|_| is_smart);
        self.post(|stack| Constraint::Regular { list: &stack[list], transitions, start, finals: &stack[finals] })
    }

    fn has_symbols(&self, list: List) -> bool {
        self.terms.stack[list].iter().any(|&term| self.names.is_symbolic(term))
    }

    fn smart_transitions<'a>(
        &mut self,
        mut scanner: Scanner<'a>,
        list: List,
        states: &mut States<'a>,
    ) -> Result<TableId, Error> {
        let has_symbols = self.has_symbols(list);
        let mut transitions = Vec::new();
        while !scanner.at_end() {
            let (mut ends, mut label) = ([0; 2], Vec::new());
            tuple(&mut scanner, 3, |scanner, column| match column {
                1 => self.transition_label(scanner, has_symbols).map(|values| label = values),
                _ => states.next(scanner).map(|state| ends[column / 2] = state),
            })?;
            states.link(ends[0], ends[1]);
            transitions.push((ends, label));
        }
        let alphabet = self.alphabet(list, transitions.iter().flat_map(|(_, label)| label))?;
        let table = self.terms.builder.begin_table(3);
        for ([from, to], label) in transitions {
            for letter in alphabet.letters(&label) {
                let row = [from as i64, letter, to as i64].map(|value| self.terms.builder.int(value));
                self.terms.builder.extend_table(&row);
                self.terms.work(row.len())?;
            }
        }
        Ok(table)
    }

    fn transitions<'a>(
        &mut self,
        mut scanner: Scanner<'a>,
        list: List,
        states: &mut States<'a>,
    ) -> Result<TableId, Error> {
        let has_symbols = self.has_symbols(list);
        let mut writer = TableWriter::new(&mut self.terms, 3, &scanner);
        while !scanner.at_end() {
            let mut row = [0; 3];
            tuple(&mut scanner, 3, |scanner, column| {
                row[column] = match column {
                    1 if has_symbols && !scanner.at_integer() => self.terms.builder.symbol(symbol(scanner)?),
                    1 => scanner.integer()?,
                    _ => states.next(scanner)? as i64,
                };
                Ok(())
            })?;
            states.link(row[0] as usize, row[2] as usize);
            writer.push_row(&row.map(|value| self.terms.builder.int(value)), &mut self.terms)?;
        }
        writer.finish(&mut self.terms)
    }
}
