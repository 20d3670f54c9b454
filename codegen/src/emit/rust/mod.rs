//! The typed API.

pub(crate) mod api;
mod code;
mod doc;
mod expression;
mod items;
mod literal;
mod module;
mod namespace;
#[cfg(feature = "tooling")]
mod package;
mod print;
mod tables;
mod usage;

pub use module::{Module, module};
#[cfg(feature = "tooling")]
pub use package::{Package, RuntimeSource, example_tests, package};
pub use print::unparse;
pub use usage::Usage;
