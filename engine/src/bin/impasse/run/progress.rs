//! The live line on the standard error, for a terminal only.

use std::io::{self, IsTerminal};
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use crate::output::Answer;

/// A run that is shorter than this shows nothing.
const DELAY: Duration = Duration::from_millis(300);

#[derive(Default)]
pub struct ProgressLine {
    bar: Option<ProgressBar>,
    is_terminal: Option<bool>,
}

impl ProgressLine {
    pub fn show(&mut self, answer: &Answer) {
        if answer.start.elapsed() < DELAY || !*self.is_terminal.get_or_insert_with(|| io::stderr().is_terminal()) {
            return;
        }
        let style = || ProgressStyle::with_template("{wide_msg}").expect("the template is well formed");
        self.bar.get_or_insert_with(|| ProgressBar::new_spinner().with_style(style())).set_message(describe(answer));
    }

    /// Takes the line off the screen while `print` runs.
    pub fn behind(&self, print: impl FnOnce()) {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub fn clear(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}

fn describe(answer: &Answer) -> String {
    let counts = ["nodes", "conflicts"].map(|name| (name, answer.statistic(name)));
    let counts = counts.into_iter().chain([("solutions", answer.count)]).filter(|count| count.1 > 0);
    let values = ["best", "bound"].into_iter().zip(answer.costs());
    let stage = if answer.problem.is_some() { "solving" } else { "loading" };
    let mut parts = vec![format!("{stage} for {:.1} s", answer.seconds())];
    parts.extend(values.filter_map(|(name, value)| Some(format!("{name} {}", value?))));
    parts.extend(counts.map(|(name, count)| format!("{name} {}", HumanCount(count))));
    parts.join(", ")
}
