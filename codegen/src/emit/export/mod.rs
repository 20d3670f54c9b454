//! The model as JSON and CSV.
