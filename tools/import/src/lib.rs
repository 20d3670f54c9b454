//! Turns vendors' register tables, other tools' configurations and SunSpec models into modbind
//! descriptions.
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

mod config;
mod draft;
mod input;
mod limits;
mod log;
mod options;
mod pdf;
mod python_struct;
mod sunspec;
mod superscript;
mod table;

use input::Kind;

#[doc(hidden)]
pub use {
    draft::Tally,
    input::Input,
    log::{Error, Log},
    options::{DecimalMark, Factor, LengthUnit, Limits, Options, Pairs, Radix},
    pdf::serve_pdf_pages,
    sunspec::{ReadFailure, ReadRegisters},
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
    let kind = first.kind()?;
    require_kind(inputs, kind, &first.name, options, log)?;
    let mut draft = draft::Draft::new(inputs);
    match kind {
        Kind::Table => table::read(inputs, options, &mut draft, log)?,
        Kind::HomeAssistant => config::home_assistant::read(inputs, options, &mut draft, log)?,
        Kind::EspHome => config::esphome::read(inputs, options, &mut draft, log)?,
        Kind::Telegraf => config::telegraf::read(inputs, options, &mut draft, log)?,
        Kind::SunSpec => sunspec::read(inputs, options, &mut draft, log)?,
    }
    draft.finish(options, log)
}

/// Describes the SunSpec models that a device has. `inputs` define models, in any order.
#[doc(hidden)]
pub fn import_device(
    inputs: &[Input],
    read: ReadRegisters,
    options: &Options,
    log: &mut Log,
) -> Result<Imported, Error> {
    require_kind(inputs, Kind::SunSpec, "what a device reports", options, log)?;
    let mut draft = draft::Draft::new(&[]);
    sunspec::read_device(inputs, read, options, &mut draft, log)?;
    draft.finish(options, log)
}

fn require_kind(
    inputs: &[Input],
    kind: Kind,
    first: &str,
    options: &Options,
    log: &mut Log,
) -> Result<(), Error> {
    for input in inputs {
        let (name, other) = (&input.name, input.kind()?);
        if other != kind {
            let cause = format!("{first} is {kind} and {name} is {other}");
            return Err(Error::new(format!("{cause}: import each kind on its own")));
        }
    }
    for flag in options.flags_not_for(kind) {
        log.warn_once(format!("{flag} does not apply to {kind}"));
    }
    Ok(())
}
