//! Register references in Markdown.

pub(super) mod notation;
