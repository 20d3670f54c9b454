//! Errors and warnings that point into a description.
