use std::fmt;

/// Why a description, a name or a value was refused, or a server could not start.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    message: String,
    /// The code with which a device answers a request that failed so.
    pub(crate) exception: u8,
}

impl Error {
    pub(crate) fn new(message: impl fmt::Display) -> Self {
        Self::exception(0x04, message)
    }

    pub(crate) fn exception(exception: u8, message: impl fmt::Display) -> Self {
        let message = message.to_string();
        Self { message, exception }
    }

    pub(crate) fn illegal_function(message: impl fmt::Display) -> Self {
        Self::exception(0x01, message)
    }

    pub(crate) fn illegal_address(message: impl fmt::Display) -> Self {
        Self::exception(0x02, message)
    }

    pub(crate) fn illegal_value(message: impl fmt::Display) -> Self {
        Self::exception(0x03, message)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// A failing test shows this form, and a description's diagnostics need their line breaks.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
