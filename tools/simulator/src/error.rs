use std::fmt;

use modbind_model::model::{NameError, Span, Unlisted};
use modbind_runtime::internal::pdu::RequestError;

/// Why a description, a name or a value was refused, or a server could not start.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Cause>);

/// A `why` is the sentence of the part that found the mistake.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Cause {
    Description {
        why: String,
    },
    NoVariants {
        device: String,
    },
    NoVariant {
        device: String,
        name: String,
        known: Vec<String>,
    },
    Name(NameError),
    Unlisted {
        device: String,
        name: Unlisted,
    },
    NotWritable {
        name: String,
    },
    Block {
        name: String,
    },
    Value {
        name: String,
        why: String,
    },
    NotInReply {
        command: String,
        name: String,
    },
    UnitTaken {
        unit: u8,
        device: String,
    },
    Io {
        action: &'static str,
        why: String,
    },
    Refusal(Refusal),
}

/// Why a device answers a request with an exception.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Refusal {
    NoFunction(u8),
    OtherFunction { name: String, function: u8 },
    Locked { name: String, condition: String },
    Malformed(RequestError),
    NoObject(u8),
    NotDescribed(Span),
    NotReadable(Span),
    NoPage(Span),
    ReadWhole(Span),
    WrittenWhole(Span),
    ReadOnly { name: String },
    WriteOnly { name: String },
    PartOfValue { name: String },
    WrittenElsewhere { name: String, address: u16 },
    Value { name: String, why: String },
    NoCommandValue,
    NoUnit(u8),
    SharedUnit(u8),
    Hook { code: u8, name: String },
    Injected(u8),
}

impl Error {
    pub(crate) fn value(name: impl Into<String>, why: impl fmt::Display) -> Self {
        let (name, why) = (name.into(), why.to_string());
        Cause::Value { name, why }.into()
    }

    /// `action` is what could not be done, or is empty if `why` says that too.
    pub(crate) fn io(action: &'static str, why: impl fmt::Display) -> Self {
        let why = why.to_string();
        Cause::Io { action, why }.into()
    }

    /// The code with which a device answers a request that failed so.
    pub(crate) fn exception(&self) -> u8 {
        match &*self.0 {
            Cause::Refusal(refusal) => refusal.exception(),
            _ => 0x04,
        }
    }

    /// Whether a request was refused because no point is read or written in that way.
    pub(crate) fn is_unserved(&self) -> bool {
        match &*self.0 {
            Cause::Refusal(Refusal::Malformed(_)) => true,
            Cause::Refusal(Refusal::Hook { .. }) => false,
            _ => self.exception() == 0x02,
        }
    }

    /// The mistake in a name, if that is the cause.
    #[doc(hidden)]
    #[must_use]
    pub fn name_error(&self) -> Option<&NameError> {
        match &*self.0 {
            Cause::Name(error) => Some(error),
            _ => None,
        }
    }
}

impl Refusal {
    pub fn value(name: impl Into<String>, why: String) -> Self {
        let name = name.into();
        Self::Value { name, why }
    }

    fn exception(&self) -> u8 {
        match self {
            // The standard also gives 01 to a device that is in the wrong state for a request.
            Self::NoFunction(_) | Self::OtherFunction { .. } | Self::Locked { .. } => 0x01,
            Self::NoObject(_)
            | Self::NotDescribed(_)
            | Self::NotReadable(_)
            | Self::NoPage(_)
            | Self::ReadWhole(_)
            | Self::WrittenWhole(_)
            | Self::ReadOnly { .. }
            | Self::WriteOnly { .. }
            | Self::PartOfValue { .. }
            | Self::WrittenElsewhere { .. } => 0x02,
            Self::Malformed(error) => error.exception(),
            Self::Value { .. } | Self::NoCommandValue => 0x03,
            Self::NoUnit(_) | Self::SharedUnit(_) => 0x0B,
            Self::Hook { code, .. } | Self::Injected(code) => *code,
        }
    }
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Self {
        Self(Box::new(cause))
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Cause::Refusal(refusal).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.0 {
            Cause::Description { why } | Cause::Io { action: "", why } => f.write_str(why),
            Cause::NoVariants { device } => write!(f, "{device} has no variants"),
            Cause::NoVariant {
                device,
                name,
                known,
            } => {
                write!(
                    f,
                    "{device} has no variant `{name}`, only {}",
                    known.join(", ")
                )
            }
            Cause::Name(error) => error.fmt(f),
            Cause::Unlisted { device, name } => write!(f, "{device}: {name}"),
            Cause::NotWritable { name } => write!(f, "`{name}` is not a writable point"),
            Cause::Block { name } => write!(f, "`{name}` is a block; name one of its points"),
            Cause::NotInReply { command, name } => {
                write!(f, "the reply to {command} has no `{name}`")
            }
            Cause::Value { name, why } => write!(f, "{name}: {why}"),
            Cause::UnitTaken { unit, device } => write!(f, "unit id {unit} is taken by {device}"),
            Cause::Io { action, why } => write!(f, "cannot {action}: {why}"),
            Cause::Refusal(refusal) => refusal.fmt(f),
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let range = |span: &Span| format!("{} {}-{}", span.table, span.first, span.last);
        let address = |at: &Span| format!("{} {}", at.table, at.first);
        match self {
            Self::NoFunction(code) => write!(f, "the device has no function 0x{code:02X}"),
            Self::OtherFunction { name, function } => {
                write!(f, "{name} is written with function 0x{function:02X}")
            }
            Self::Locked { name, condition } => {
                write!(f, "{name} is written only once {condition}")
            }
            Self::Malformed(error) => error.fmt(f),
            Self::NoObject(id) => write!(f, "the device has no identification object 0x{id:02X}"),
            Self::NotDescribed(at) => write!(f, "{} is not described", address(at)),
            Self::NotReadable(at) => write!(f, "{} is not described as readable", address(at)),
            Self::NoPage(at) => write!(f, "no page is selected at {}", address(at)),
            Self::ReadWhole(span) => write!(f, "{} is only read whole", range(span)),
            Self::WrittenWhole(span) => write!(f, "{} is only written whole", range(span)),
            Self::ReadOnly { name } => write!(f, "{name} is read-only"),
            Self::WriteOnly { name } => write!(f, "{name} is write-only"),
            Self::PartOfValue { name } => write!(f, "{name} is only written whole"),
            Self::WrittenElsewhere { name, address } => {
                write!(f, "{name} is written at address {address}")
            }
            Self::Value { name, why } => write!(f, "{name}: {why}"),
            Self::NoCommandValue => f.write_str("no command writes that value"),
            Self::NoUnit(unit) => write!(f, "no device has unit id {unit}"),
            Self::SharedUnit(unit) => write!(f, "several devices have unit id {unit}"),
            Self::Hook { name, .. } => write!(f, "a hook refused {name}"),
            Self::Injected(_) => f.write_str("an injected fault"),
        }
    }
}

/// A failing test shows this form, and a description's diagnostics need their line breaks.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
