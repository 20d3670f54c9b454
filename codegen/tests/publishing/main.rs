//! The references, the exports, and how files are written.

#![cfg(feature = "tooling")]

mod book;
mod committed;
mod export;
mod output;
mod pages;
mod rendered;
mod user_text;

use modbind_model::load::load_text;
use modbind_model::model::Description;

const EVERY_FEATURE: &str = include_str!("every_feature.yaml");

fn load(yaml: &str) -> Description {
    let report = load_text("test.yaml", yaml);
    let description = report.description;
    description.unwrap_or_else(|| panic!("{}", report.diagnostics))
}
