//! Writes generated files without harming any others.
