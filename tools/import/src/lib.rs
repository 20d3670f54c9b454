//! Turns register tables, Home Assistant YAML and SunSpec models into modbind descriptions.
//!
//! This is the inside of `modbind import`. Its API is internal, and may change in any release.

#![forbid(unsafe_code)]

/// A regular expression that is compiled on first use.
macro_rules! regex {
    ($pattern:expr) => {{
        static REGEX: std::sync::LazyLock<regex_lite::Regex> =
            std::sync::LazyLock::new(|| regex_lite::Regex::new($pattern).expect("a valid pattern"));
        &*REGEX
    }};
}

mod draft;
mod home_assistant;
mod input;
mod limits;
mod log;
mod options;
mod python_struct;
mod sunspec;
mod table;

use input::Kind;

#[doc(hidden)]
pub use {
    draft::Tally,
    input::Input,
    log::{Error, Log},
    options::{DecimalMark, Factor, LengthUnit, Limits, Options, Pairs, Radix},
    table::{CellType, Role},
};

/// A description that passes `check`.
#[doc(hidden)]
#[derive(Debug)]
pub struct Imported {
    pub yaml: String,
    pub tally: Tally,
}

/// Makes one description of `inputs`. `log` is worth showing whether or not that succeeds.
#[doc(hidden)]
pub fn import(inputs: &[Input], options: &Options, log: &mut Log) -> Result<Imported, Error> {
    let first = inputs.first().ok_or(Error::new("no file to import"))?;
    let kind = first.kind();
    if let Some(other) = inputs.iter().find(|input| input.kind() != kind) {
        return Err(Error::new(format!(
            "{} is {kind} and {} is {}: import each kind on its own",
            first.name,
            other.name,
            other.kind()
        )));
    }
    for flag in options.flags_not_for(kind) {
        log.warn_once(format!("{flag} does not apply to {kind}"));
    }
    let mut draft = draft::Draft::new(inputs);
    match kind {
        Kind::Table => table::read(inputs, options, &mut draft, log)?,
        Kind::HomeAssistant => home_assistant::read(inputs, options, &mut draft, log)?,
        Kind::SunSpec => sunspec::read(inputs, options, &mut draft, log)?,
    }
    draft.finish(options, log)
}
