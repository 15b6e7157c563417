//! Results lined up: a column for each run, a row for each instance.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use impasse_formats::input::{Source, decode_text};
use impasse_formats::{Error, Limits};

use crate::exit::tell;
use crate::results::{self, Record, Tail};

/// The results of one file under one set of options, or of all the shards of one batch.
pub struct Run {
    pub name: String,
    pub options: Option<String>,
    pub files: usize,
    records: Vec<Record>,
}

pub struct Row {
    pub instance: String,
    /// Each result with the index of its run, in the order read.
    pub results: Vec<(usize, Record)>,
}

pub struct Comparison {
    pub runs: Vec<Run>,
    pub rows: Vec<Row>,
}

impl Row {
    /// The run's last word on the instance.
    pub fn result(&self, run: usize) -> Option<&Record> {
        self.results.iter().rfind(|result| result.0 == run).map(|result| &result.1)
    }
}

impl Run {
    fn shards(&self) -> HashSet<&str> {
        self.records.iter().filter_map(|record| record.batch.as_ref()?.shard.as_deref()).collect()
    }

    fn is_completed_by(&self, other: &Run) -> bool {
        let (ours, theirs) = (self.shards(), other.shards());
        let count = |shards: &HashSet<&str>| shards.iter().next()?.split_once('/').map(|(_, count)| count.to_owned());
        self.options == other.options && !ours.is_empty() && count(&ours) == count(&theirs) && ours.is_disjoint(&theirs)
    }
}

impl Comparison {
    pub fn read(paths: &[PathBuf]) -> Result<Self, Error> {
        let mut runs: Vec<Run> = Vec::new();
        for path in paths {
            for mut run in runs_in(path)? {
                match runs.iter_mut().rfind(|earlier| earlier.is_completed_by(&run)) {
                    Some(earlier) => {
                        earlier.records.append(&mut run.records);
                        earlier.files += 1;
                    }
                    None => runs.push(run),
                }
            }
        }
        name_apart(&mut runs);
        let rows = line_up(&mut runs);
        Ok(Self { runs, rows })
    }
}

fn runs_in(path: &Path) -> Result<Vec<Run>, Error> {
    let (name, source) = (Source::name_of(path), Source::open(path, &Limits::default())?);
    // UTF-16 is what a redirection in PowerShell makes.
    let is_wide = [b"\xFF\xFE", b"\xFE\xFF"].iter().any(|mark| source.as_ref().starts_with(*mark));
    let decoded = is_wide.then(|| decode_text(source.as_ref())).transpose().map_err(|error| error.in_file(&name))?;
    let mut runs: Vec<Run> = Vec::new();
    let tail = results::read(decoded.as_deref().map_or(source.as_ref(), str::as_bytes), path, |record, _| {
        let options = record.batch.as_ref().map(|batch| batch.options.clone());
        match runs.iter_mut().find(|run| run.options == options) {
            Some(run) => run.records.push(record),
            None => runs.push(Run { name: name.clone(), options, files: 1, records: vec![record] }),
        }
        Ok(())
    })?;
    if let Tail::Torn(_) = tail {
        tell(format_args!("{name}: left out a last line that was cut off"));
    }
    if runs.is_empty() {
        runs.push(Run { name, options: None, files: 1, records: Vec::new() });
    }
    Ok(runs)
}

/// Cuts each name down to its file's stem, or numbers it, as needed to keep the names apart.
fn name_apart(runs: &mut [Run]) {
    let stem = |run: &Run| Path::new(&run.name).file_stem().unwrap_or_default().display().to_string();
    let (stems, paths): (Vec<_>, Vec<_>) = runs.iter().map(|run| (stem(run), run.name.clone())).unzip();
    let is_unique = |names: &[String], index: usize| names.iter().filter(|&name| *name == names[index]).count() == 1;
    for (index, run) in runs.iter_mut().enumerate() {
        if is_unique(&stems, index) {
            run.name.clone_from(&stems[index]);
        } else if !is_unique(&paths, index) {
            run.name = format!("{} ({})", run.name, index + 1);
        }
    }
}

/// Two results are of one instance if they have the same name, or come from the same place in the same file.
fn line_up(runs: &mut [Run]) -> Vec<Row> {
    let (mut rows, mut by_name, mut by_place) = (Vec::<Row>::new(), HashMap::new(), HashMap::new());
    for (index, run) in runs.iter_mut().enumerate() {
        for record in std::mem::take(&mut run.records) {
            let name = record.instance.trim_start_matches("./").to_owned();
            let place = record.batch.as_ref().map(|batch| {
                let number = name.rsplit_once('#').and_then(|(_, number)| number.parse::<usize>().ok());
                (batch.path.clone(), number)
            });
            let known = by_name.get(&name).or_else(|| by_place.get(place.as_ref()?)).copied();
            let row = known.unwrap_or_else(|| {
                rows.push(Row { instance: name.clone(), results: Vec::new() });
                rows.len() - 1
            });
            by_name.insert(name, row);
            by_place.extend(place.map(|place| (place, row)));
            rows[row].results.push((index, record));
        }
    }
    // Shorter names first within a file, so that `#10` follows `#9`.
    rows.sort_by_cached_key(|row| {
        let file = row.instance.rsplit_once('#').map_or(&*row.instance, |(file, _)| file);
        (file.to_owned(), row.instance.len(), row.instance.clone())
    });
    rows
}
