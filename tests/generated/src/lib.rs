//! The APIs of seeded random descriptions with awkward names and text. Whatever the checker accepts
//! must compile with no warning, and no doc text may become a doctest.
//!
//! `MODBIND_SEED` and `MODBIND_DESCRIPTIONS` choose others, and how many.

#![no_std]
#![deny(warnings, clippy::pedantic)]

modbind_runtime::include_devices!();
