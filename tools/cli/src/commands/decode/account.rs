//! What there is to say about one frame.

use std::fmt::Display;

use crate::failure::Failure;
use crate::table::{self, Row};
use crate::terminal;

#[derive(Default)]
pub struct Account {
    pub headline: String,
    pub rows: Vec<Row>,
    /// Why a receiver would not accept it.
    pub faults: Vec<String>,
}

impl Account {
    pub fn of(headline: impl Into<String>) -> Self {
        Self {
            headline: headline.into(),
            ..Self::default()
        }
    }

    pub fn with_rows(mut self, rows: impl IntoIterator<Item = Row>) -> Self {
        self.rows.extend(rows);
        self
    }

    pub fn with_fault(mut self, fault: impl Display) -> Self {
        self.faults.push(fault.to_string());
        self
    }

    /// With the reason why it is not the reply to the request.
    pub fn with_mismatch(self, why: impl Display) -> Self {
        self.with_fault(format!("it does not belong to the request: {why}"))
    }

    pub fn print(&self, side: &str) -> Result<(), Failure> {
        terminal::print(format!("{side}: {}", self.headline))?;
        table::print("  ", &self.rows)?;
        for fault in &self.faults {
            terminal::error(format!("{side}: {fault}"));
        }
        Ok(())
    }
}
