//! What a reader remarks on besides the problem itself: where variables and the objective stand, and its warnings.

use super::builder::append;
use super::records::WarningRecord;
use super::{Builder, Model, Pool, VarId};

impl Model {
    /// The line that declares `var`, if the model came from a text.
    pub fn var_line(&self, var: VarId) -> Option<u32> {
        let lines = &self.remarks.var_lines;
        Some(lines[..lines.partition_point(|entry| entry[0] <= var.0)].last()?[1])
    }

    /// The line of the objective, if the model came from a text.
    pub fn objective_line(&self) -> Option<u32> {
        self.remarks.objective_line.first().copied()
    }

    /// What the user should be told about how the file was read, each with its line.
    pub fn warnings(&self) -> impl ExactSizeIterator<Item = (u32, &str)> {
        self.remarks.warnings.iter().map(|record| (record.line, self.text(record.message)))
    }
}

impl Builder {
    /// Says that the variables made from now on are declared at `line`.
    pub(crate) fn declare_at(&mut self, line: u32) {
        let next = self.model.vars.len() as u32;
        let lines = self.model.remarks.var_lines.to_mut();
        if lines.last().is_none_or(|entry| entry[1] != line) {
            lines.push([next, line]);
        }
    }

    pub(crate) fn set_objective_line(&mut self, line: u32) {
        self.model.remarks.objective_line = Pool::Owned(vec![line]);
    }

    pub(crate) fn warn(&mut self, line: u32, message: &str) {
        let message = append(self.model.text.to_mut(), message.as_bytes());
        self.model.remarks.warnings.to_mut().push(WarningRecord { message, line });
    }
}
