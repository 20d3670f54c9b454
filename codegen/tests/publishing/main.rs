//! The references, the exports, and how files are written.

mod output;
