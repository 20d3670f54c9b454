//! The typed API.

mod api;
mod doc;
mod expression;
mod items;
mod literal;
mod module;
mod namespace;
mod print;
mod usage;

pub use module::{Module, module};
pub use print::unparse;
pub use usage::Usage;
