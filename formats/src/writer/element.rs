//! The XML elements of which a written instance is made.

use std::fmt::Display;

/// An XML element whose content is already escaped.
pub(super) struct Element {
    tag: &'static str,
    attributes: String,
    text: String,
    children: Vec<Element>,
}

impl Element {
    pub(super) fn leaf(tag: &'static str, text: impl Display) -> Self {
        Self { tag, attributes: String::new(), text: text.to_string(), children: Vec::new() }
    }

    pub(super) fn parent(tag: &'static str, children: impl IntoIterator<Item = Element>) -> Self {
        Self { children: children.into_iter().collect(), ..Self::leaf(tag, "") }
    }

    /// Adds an attribute, unless `wanted` is false.
    pub(super) fn with(mut self, wanted: bool, name: &str, value: impl Display) -> Self {
        if wanted {
            self.attributes += &format!(" {name}=\"{value}\"");
        }
        self
    }
}

impl Display for Element {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { tag, attributes, text, children } = self;
        if children.is_empty() {
            return write!(f, "<{tag}{attributes}> {text} </{tag}>");
        }
        writeln!(f, "<{tag}{attributes}>")?;
        children.iter().try_for_each(|child| writeln!(f, "      {child}"))?;
        write!(f, "    </{tag}>")
    }
}
