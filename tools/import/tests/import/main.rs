//! The importer, on small samples in many vendors' styles.

mod cells;
mod columns;
mod files;
mod home_assistant;
mod questions;
mod rows;
mod sunspec;
mod support;
mod workbooks;
