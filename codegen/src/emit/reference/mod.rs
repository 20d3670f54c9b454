//! The register reference, in Markdown.
