//! Values and requests from a model alone, against literal bytes.

mod examples;
mod fields;
mod gaps;
mod hex;
mod operands;
mod requests;
mod support;
mod values;
