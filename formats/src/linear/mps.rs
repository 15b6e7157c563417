//! MPS, free or in fixed columns.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::lines;
use super::program::{Program, Row};
use crate::Error;
use crate::fractions::{Checked, Rational};
use crate::input::{Limits, Quoted};
use crate::model::Sense;

/// The fields of the fixed format, in which a name may hold spaces.
const FIELDS: [Range<usize>; 6] = [1..3, 4..12, 14..22, 24..36, 39..47, 49..61];

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    RightHandSides,
    Ranges,
    Bounds,
    Indicators,
    End,
    Unsupported(&'static str),
}

fn section(line: &str) -> Option<Section> {
    let mut words = line.split_whitespace();
    let word = words.next().filter(|word| line.starts_with(word) && word.len() <= 12)?;
    Some(match (word.to_ascii_uppercase().as_str(), words.count()) {
        ("NAME", _) => Section::Name,
        ("OBJSENSE" | "OBJSENS", 0 | 1) => Section::Sense,
        ("OBJNAME", 0 | 1) => Section::ObjectiveName,
        ("ROWS" | "LAZYCONS" | "USERCUTS", 0) => Section::Rows,
        ("COLUMNS", 0) => Section::Columns,
        ("RHS", 0 | 1) => Section::RightHandSides,
        ("RANGES", 0 | 1) => Section::Ranges,
        ("BOUNDS", 0 | 1) => Section::Bounds,
        ("INDICATORS", 0) => Section::Indicators,
        ("ENDATA", 0) => Section::End,
        ("SOS" | "SETS", 0) => Section::Unsupported("special ordered sets"),
        ("QUADOBJ" | "QMATRIX" | "QSECTION" | "QCMATRIX", 0 | 1) => Section::Unsupported("quadratic terms"),
        ("GENCONS" | "PWLOBJ", 0) => Section::Unsupported("general constraints"),
        _ => return None,
    })
}

pub(super) fn recognises(text: &str) -> bool {
    let head = || lines(text).filter(|line| !line.starts_with('*')).take(8).map(section);
    head().next().flatten().is_some() && head().any(|section| section == Some(Section::Rows))
}

/// The free format comes first, and its error is the one to tell.
pub(super) fn parse<'t>(text: &'t str, limits: &Limits<'_>) -> Result<Program<'t>, Error> {
    Parser::run(text, false, limits).or_else(|error| Parser::run(text, true, limits).map_err(|_| error))
}

#[derive(Clone, Copy)]
enum Target {
    Row(usize),
    Objective,
    /// A further row without sides.
    Ignored,
}

struct Parser<'t> {
    program: Program<'t>,
    targets: FxHashMap<&'t str, Target>,
    sense: Sense,
    objective_name: Option<&'t str>,
    is_between_markers: bool,
    /// For each variable, whether it has been given any bound, and whether a lower one.
    is_bounded: Vec<[bool; 2]>,
    /// The name of the first set of right-hand sides, of ranges and of bounds. Any other is an alternative to it.
    sets: [Option<&'t str>; 3],
    ranges: Vec<(usize, Rational, &'t str)>,
}

impl<'t> Parser<'t> {
    fn run(text: &'t str, is_fixed: bool, limits: &Limits<'_>) -> Result<Program<'t>, Error> {
        let mut parser = Parser {
            program: Program::new(text),
            targets: FxHashMap::default(),
            sense: Sense::Minimise,
            objective_name: None,
            is_between_markers: false,
            is_bounded: Vec::new(),
            sets: [None; 3],
            ranges: Vec::new(),
        };
        let mut current = Section::Name;
        for (count, line) in lines(text).enumerate() {
            (count % 4096 == 0).then(|| limits.poll()).transpose()?;
            if line.starts_with('*') {
                // PuLP gives the sense nowhere else.
                parser.sense = if line.trim_end() == "*SENSE:Maximize" { Sense::Maximise } else { parser.sense };
                continue;
            }
            let header = section(line).filter(|&section| section != Section::Name || current == Section::Name);
            current = header.unwrap_or(current);
            let fields: SmallVec<[&str; 6]> = if is_fixed && header.is_none() {
                parser.fixed_fields(line)?
            } else {
                line.split_whitespace().skip(usize::from(header.is_some())).collect()
            };
            match current {
                Section::End => return parser.finish(),
                Section::Unsupported(what) => return Err(parser.program.unsupported(line, what)),
                Section::Sense | Section::ObjectiveName if !fields.is_empty() => parser.read(current, &fields)?,
                _ if header.is_none() => parser.read(current, &fields)?,
                _ => {}
            }
        }
        Err(parser.program.malformed(parser.program.end(), "the file ends without ENDATA"))
    }

    fn fixed_fields(&self, line: &'t str) -> Result<SmallVec<[&'t str; 6]>, Error> {
        let is_in_field = |(at, byte): (usize, u8)| byte == b' ' || FIELDS.iter().any(|field| field.contains(&at));
        if !line.is_ascii() || !line.bytes().enumerate().all(is_in_field) {
            return Err(self.program.malformed(line, "the line is not in fixed columns"));
        }
        let field = |range: &Range<usize>| line[range.start.min(line.len())..range.end.min(line.len())].trim();
        Ok(FIELDS.iter().map(field).filter(|field| !field.is_empty()).collect())
    }

    fn read(&mut self, section: Section, fields: &[&'t str]) -> Result<(), Error> {
        match (section, fields) {
            (Section::Sense, &[word]) => {
                self.sense = match word.to_ascii_uppercase().as_str() {
                    "MAX" | "MAXIMIZE" | "MAXIMISE" => Sense::Maximise,
                    "MIN" | "MINIMIZE" | "MINIMISE" => Sense::Minimise,
                    _ => return Err(self.program.malformed(word, "the sense is MIN or MAX")),
                };
            }
            (Section::ObjectiveName, &[name]) => self.objective_name = Some(name),
            (Section::Rows, &[kind, name]) => self.add_row(kind, name)?,
            (Section::Columns, &[_, "'MARKER'", marker]) => self.is_between_markers = marker == "'INTORG'",
            (Section::Columns, &[name, ref pairs @ ..]) if matches!(pairs.len(), 2 | 4) => {
                self.add_entries(name, pairs)?
            }
            (Section::RightHandSides | Section::Ranges, _) if (2..=5).contains(&fields.len()) => {
                let (set, pairs) = fields.split_at(fields.len() % 2);
                if self.is_first_set(usize::from(section == Section::Ranges), set.first().copied()) {
                    pairs.chunks(2).try_for_each(|pair| self.add_side(section, pair[0], pair[1]))?;
                }
            }
            (Section::Bounds, &[kind, ref rest @ ..]) if (1..=3).contains(&rest.len()) => self.add_bound(kind, rest)?,
            (Section::Indicators, &["IF", row, name, value @ ("0" | "1")]) => {
                let indicator = Some((self.column(name)?, value == "1"));
                if let Target::Row(row) = self.target(row)? {
                    self.program.rows[row].indicator = indicator;
                }
            }
            _ => return Err(self.program.malformed(fields[0], "this line does not have the fields of its section")),
        }
        Ok(())
    }

    fn target(&self, name: &str) -> Result<Target, Error> {
        let unknown = || self.program.malformed(name, format_args!("there is no row {}", Quoted(name)));
        self.targets.get(name).copied().ok_or_else(unknown)
    }

    fn column(&self, name: &str) -> Result<usize, Error> {
        let unknown = || self.program.malformed(name, format_args!("there is no column {}", Quoted(name)));
        self.program.numbers.get(name).copied().ok_or_else(unknown)
    }

    fn is_first_set(&mut self, kind: usize, name: Option<&'t str>) -> bool {
        let Some(name) = name.filter(|name| self.sets[kind].get_or_insert(name) != name) else { return true };
        let warning = format!("only the first set is read, and not {}", Quoted(name));
        if self.program.warnings.last().is_none_or(|last| last.1 != warning) {
            self.program.warnings.push((name, warning));
        }
        false
    }

    fn add_row(&mut self, kind: &'t str, name: &'t str) -> Result<(), Error> {
        let (row, zero) = (Row { name, place: kind, ..Row::default() }, Some(0.into()));
        let sides = match kind {
            "N" | "n" => None,
            "E" | "e" => Some([zero, zero]),
            "L" | "l" => Some([None, zero]),
            "G" | "g" => Some([zero, None]),
            _ => return Err(self.program.malformed(kind, "the kind of a row is N, E, L or G")),
        };
        let target = if let Some(sides) = sides {
            self.program.rows.push(Row { sides, ..row });
            Target::Row(self.program.rows.len() - 1)
        } else if self.program.objective.is_none() && self.objective_name.is_none_or(|wanted| wanted == name) {
            self.program.objective = Some((self.sense, row));
            Target::Objective
        } else {
            Target::Ignored
        };
        match self.targets.insert(name, target) {
            Some(_) => Err(self.program.malformed(name, format_args!("there are two rows {}", Quoted(name)))),
            None => Ok(()),
        }
    }

    fn row_of(&mut self, target: Target) -> Option<&mut Row<'t>> {
        match target {
            Target::Row(row) => Some(&mut self.program.rows[row]),
            Target::Objective => self.program.objective.as_mut().map(|objective| &mut objective.1),
            Target::Ignored => None,
        }
    }

    fn add_entries(&mut self, name: &'t str, pairs: &[&'t str]) -> Result<(), Error> {
        let var = self.program.variable(name);
        self.program.variables[var].is_integer |= self.is_between_markers;
        self.is_bounded.resize(self.program.variables.len(), [false; 2]);
        for pair in pairs.chunks(2) {
            let (target, coefficient) = (self.target(pair[0])?, self.program.number(pair[1])?);
            self.row_of(target).into_iter().for_each(|row| row.sum.terms.push((var, coefficient)));
        }
        Ok(())
    }

    fn add_side(&mut self, section: Section, name: &'t str, value: &'t str) -> Result<(), Error> {
        match (section, self.target(name)?) {
            (Section::Ranges, Target::Row(row)) => self.ranges.push((row, self.program.number(value)?, value)),
            (_, Target::Row(row)) => {
                let [lower, upper] =
                    [0, 1].map(|side| self.program.rows[row].sides[side].map(|_| self.program.bound(value, side == 1)));
                self.program.rows[row].sides = [lower.transpose()?.flatten(), upper.transpose()?.flatten()];
            }
            (Section::RightHandSides, target) => {
                let constant = -self.program.number(value)?;
                self.row_of(target).into_iter().for_each(|row| row.sum.constant = constant);
            }
            _ => {}
        }
        Ok(())
    }

    fn add_bound(&mut self, word: &'t str, fields: &[&'t str]) -> Result<(), Error> {
        let kind = word.to_ascii_uppercase();
        let needs_value = matches!(kind.as_str(), "UP" | "LO" | "FX" | "LI" | "UI");
        let (set, name, value) = match *fields {
            [set, name, value] => (Some(set), name, Some(value)),
            [set, name] if !needs_value && self.program.numbers.contains_key(name) => (Some(set), name, None),
            [name, value] => (None, name, Some(value)),
            _ => (None, fields[0], None),
        };
        if !self.is_first_set(2, set) {
            return Ok(());
        }
        let var = self.column(name)?;
        let bound = |is_upper| match value {
            None if needs_value => Err(self.program.malformed(word, "this bound lacks its value")),
            _ => value.map_or(Ok(None), |value| self.program.bound(value, is_upper)),
        };
        let (lower, upper) = match kind.as_str() {
            "UP" | "UI" | "SC" | "SI" => (None, Some(bound(true)?)),
            "LO" | "LI" => (Some(bound(false)?), None),
            "FX" => (Some(bound(false)?), Some(bound(true)?)),
            "FR" => (Some(None), Some(None)),
            "MI" => (Some(None), None),
            "PL" => (None, Some(None)),
            "BV" => (Some(Some(0.into())), Some(Some(1.into()))),
            _ => return Err(self.program.malformed(word, format_args!("{} is no kind of bound", Quoted(word)))),
        };
        self.is_bounded[var] = [true, self.is_bounded[var][1] || lower.is_some()];
        let variable = &mut self.program.variables[var];
        variable.bounds = [lower.unwrap_or(variable.bounds[0]), upper.unwrap_or(variable.bounds[1])];
        variable.is_integer |= matches!(kind.as_str(), "BV" | "LI" | "UI" | "SI");
        variable.is_semi |= matches!(kind.as_str(), "SC" | "SI");
        Ok(())
    }

    fn finish(mut self) -> Result<Program<'t>, Error> {
        for &(row, range, word) in &self.ranges {
            let width = if range < 0.into() { -range } else { range };
            let sides = match self.program.rows[row].sides {
                [Some(side), Some(_)] => side.plus(range).map(|other| [side.min(other), side.max(other)]),
                [Some(side), None] => side.plus(width).map(|other| [side, other]),
                [None, Some(side)] => side.plus(-width).map(|other| [other, side]),
                [None, None] => continue,
            };
            self.program.rows[row].sides = sides.map_err(|error| self.program.blame(error, word))?.map(Some);
        }
        // Writers differ on these two defaults, so the user hears of the first variable that relies on each.
        let mut told = [false; 2];
        for (variable, [has_bound, has_lower]) in self.program.variables.iter_mut().zip(self.is_bounded) {
            let (case, meaning) = if variable.is_integer && !has_bound {
                variable.bounds[1] = Some(1.into());
                (0, "is an integer without bounds, and so taken to be 0 or 1")
            } else if !has_lower && variable.bounds[1].is_some_and(|upper| upper < 0.into()) {
                variable.bounds[0] = None;
                (1, "has only a negative upper bound, and so is taken to have no lower one")
            } else {
                continue;
            };
            if !std::mem::replace(&mut told[case], true) {
                self.program.warnings.push((variable.name, format!("{} {meaning}", Quoted(variable.name))));
            }
        }
        self.program.objective.iter_mut().for_each(|objective| objective.0 = self.sense);
        Ok(self.program)
    }
}
