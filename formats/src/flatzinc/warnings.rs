//! What the user is told about a file that is read all the same: above all, each annotation that is ignored, once.

use rustc_hash::FxHashSet;

use crate::input::Quoted;

/// Annotations that describe an item or address the flattener, and so ask nothing of a solver.
const DESCRIPTIVE: &[&str] = &[
    "add_to_output",
    "annotated_expression",
    "array_check_form",
    "cache_result",
    "computed_domain",
    "constraint_name",
    "defines_var",
    "doc_comment",
    "domain_change_constraint",
    "empty_annotation",
    "expression_name",
    "expression_name_dbg",
    "is_defined_var",
    "is_reverse_map",
    "maybe_partial",
    "no_cse",
    "no_output",
    "output",
    "var_is_introduced",
];
const DESCRIPTIVE_PREFIXES: &[&str] = &["ctx_", "mzn_", "output_", "promise_"];

#[derive(Default)]
pub(super) struct Warnings<'t> {
    /// Each after its offset.
    pub(super) messages: Vec<(usize, String)>,
    /// The names of the annotations that need no further warning.
    settled: FxHashSet<&'t str>,
}

impl<'t> Warnings<'t> {
    /// Notes that the annotation `name` at `offset` has no effect.
    pub(super) fn ignore(&mut self, name: &'t str, offset: usize) {
        if self.settled.insert(name)
            && !DESCRIPTIVE.contains(&name)
            && !DESCRIPTIVE_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
        {
            self.messages.push((offset, format!("the annotation {} is ignored", Quoted(name))));
        }
    }
}
