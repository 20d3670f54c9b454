//! Everything that is made from a checked model.

#[cfg(feature = "tooling")]
pub mod export;
#[cfg(feature = "tooling")]
pub(crate) mod notation;
#[cfg(feature = "tooling")]
pub mod reference;
pub mod rust;
#[cfg(feature = "tooling")]
pub mod site;
