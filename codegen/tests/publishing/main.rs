//! The references, the site, the exports, `diff`, and how files are written.

#![cfg(feature = "tooling")]

mod book;
mod committed;
mod diff;
mod diff_mutations;
mod export;
mod new_keys;
mod output;
mod pages;
mod rendered;
mod site;
mod user_text;

use modbind_model::load::load_text;
use modbind_model::model::Description;

const EVERY_FEATURE: &str = include_str!("every_feature.yaml");
const NEW_KEYS: &str = include_str!("new_keys.yaml");

fn load(yaml: &str) -> Description {
    let report = load_text("test.yaml", yaml);
    let description = report.description;
    description.unwrap_or_else(|| panic!("{}", report.diagnostics))
}
