//! The page. Its tables are written here, and its script draws the plots from them.
//!
//! Users' text reaches the page only through [`Text`], and the script only ever sets `textContent`.

use std::fmt::{self, Display};
use std::io::{self, Write};

use super::comparison::Comparison;
use super::disagreement::Disagreements;
use crate::output::Verdict;
use crate::results::Record;
use crate::text::one_line;

const VERDICTS: [Verdict; 6] =
    [Verdict::Sat, Verdict::Unsat, Verdict::Optimum, Verdict::Unknown, Verdict::Unsupported, Verdict::Error];

/// Text that is safe between tags and between double quotes.
struct Text<'a>(&'a str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        one_line(self.0).chars().try_for_each(|c| match c {
            '&' | '<' | '>' | '"' => write!(f, "&#{};", c as u32),
            _ => c.fmt(f),
        })
    }
}

pub fn write(out: &mut dyn Write, comparison: &Comparison, disagreements: &Disagreements) -> io::Result<()> {
    write!(out, include_str!("head.html"), style = include_str!("style.css"))?;
    summary(out, comparison)?;
    list_disagreements(out, comparison, disagreements)?;
    out.write_all(include_bytes!("plots.html"))?;
    instances(out, comparison, disagreements)?;
    writeln!(out, "<script>\n{}</script>\n</body>\n</html>", include_str!("script.js"))
}

fn summary(out: &mut dyn Write, comparison: &Comparison) -> io::Result<()> {
    write!(out, "<h2>Summary</h2>\n<div class=\"scroll\"><table id=\"summary\"><thead><tr>")?;
    write!(out, "<th class=\"text\">Run</th><th class=\"text\">Options</th><th>Instances</th><th>Decided</th>")?;
    VERDICTS.iter().try_for_each(|verdict| write!(out, "<th>{}</th>", verdict.word()))?;
    writeln!(out, "<th>Seconds</th></tr></thead><tbody>")?;
    for (index, run) in comparison.runs.iter().enumerate() {
        let results: Vec<&Record> = comparison.rows.iter().filter_map(|row| row.result(index)).collect();
        let count = |keep: &dyn Fn(&Record) -> bool| results.iter().filter(|record| keep(record)).count();
        write!(out, "<tr><td class=\"text\"><span class=\"run\">{}</span>", Text(&run.name))?;
        if run.files > 1 {
            write!(out, " ({} shards)", run.files)?;
        }
        write!(out, "</td><td class=\"text\"><code>{}</code></td>", Text(run.options.as_deref().unwrap_or_default()))?;
        write!(out, "<td>{}</td><td>{}</td>", results.len(), count(&Record::is_decided))?;
        for verdict in VERDICTS {
            write!(out, "<td>{}</td>", count(&|record| record.status == verdict))?;
        }
        writeln!(out, "<td>{:.2}</td></tr>", results.iter().fold(0.0, |total, record| total + record.seconds))?;
    }
    writeln!(out, "</tbody></table></div>")
}

fn list_disagreements(out: &mut dyn Write, comparison: &Comparison, disagreements: &Disagreements) -> io::Result<()> {
    writeln!(out, "<h2>Disagreements</h2>")?;
    if disagreements.is_empty() {
        return writeln!(out, "<p>No result contradicts another.</p>");
    }
    writeln!(out, "<ul id=\"disagreements\">")?;
    for (&row, cause) in disagreements {
        writeln!(out, "<li><a href=\"#row{row}\">{}</a>: {}.</li>", Text(&comparison.rows[row].instance), Text(cause))?;
    }
    writeln!(out, "</ul>")
}

fn instances(out: &mut dyn Write, comparison: &Comparison, disagreements: &Disagreements) -> io::Result<()> {
    write!(out, "<div class=\"scroll\"><table id=\"instances\"><thead><tr><td></td>")?;
    for run in &comparison.runs {
        write!(out, "<th colspan=\"4\" class=\"text first\"><span class=\"run\">{}</span></th>", Text(&run.name))?;
    }
    write!(out, "</tr><tr><th class=\"text\"><button>Instance</button></th>")?;
    for _ in &comparison.runs {
        write!(out, "<th class=\"text first\"><button>Status</button></th>")?;
        ["Value", "Bound", "Seconds"].iter().try_for_each(|title| write!(out, "<th><button>{title}</button></th>"))?;
    }
    writeln!(out, "</tr></thead><tbody>")?;
    for (index, row) in comparison.rows.iter().enumerate() {
        let class = if disagreements.contains_key(&index) { " class=\"disputed\"" } else { "" };
        write!(out, "<tr id=\"row{index}\"{class}><td class=\"text\">{}</td>", Text(&row.instance))?;
        (0..comparison.runs.len()).try_for_each(|run| cells(out, row.result(run)))?;
        writeln!(out, "</tr>")?;
    }
    writeln!(out, "</tbody></table></div>")
}

fn cells(out: &mut dyn Write, record: Option<&Record>) -> io::Result<()> {
    let Some(record) = record else { return write!(out, "<td class=\"first\"></td><td></td><td></td><td></td>") };
    let class = match record.status {
        Verdict::Error => "failed",
        _ if record.is_decided() => "decided",
        _ => "open",
    };
    write!(out, "<td class=\"text first {class}\">{}", record.status.word())?;
    if let Some(note) = record.error.as_ref().or(record.reason.as_ref()) {
        write!(out, "<small>{}</small>", Text(note))?;
    }
    let [objective, bound] = [record.objective, record.bound].map(|cost| cost.map(|cost| cost.to_string()));
    let value = objective.or(record.count.map(|count| count.to_string())).unwrap_or_default();
    write!(out, "</td><td>{value}</td><td>{}</td>", bound.unwrap_or_default())?;
    write!(out, "<td data-exact=\"{0}\">{0:.3}</td>", record.seconds)
}
