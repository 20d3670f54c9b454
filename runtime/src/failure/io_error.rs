use core::fmt;

/// A failure of a port or a connection, small enough to be copied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IoError(pub(crate) Cause);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Closed,
    #[cfg(feature = "std")]
    System(std::io::ErrorKind, Option<i32>),
    #[cfg(feature = "embedded")]
    Uart(embedded_io::ErrorKind),
    #[cfg(feature = "embedded")]
    DirectionPin,
}

#[cfg(feature = "std")]
impl IoError {
    /// The kind of failure; `UnexpectedEof` if the other end closed the connection.
    #[must_use]
    pub fn kind(self) -> std::io::ErrorKind {
        match self.0 {
            Cause::Closed => std::io::ErrorKind::UnexpectedEof,
            Cause::System(kind, _) => kind,
            #[cfg(feature = "embedded")]
            Cause::Uart(_) | Cause::DirectionPin => std::io::ErrorKind::Other,
        }
    }

    #[cold]
    fn from_std(error: std::io::Error) -> Self {
        Self(Cause::System(error.kind(), error.raw_os_error()))
    }

    /// Turns the result of a step that reads nothing into the core's terms.
    #[inline]
    pub(crate) fn from_done(result: std::io::Result<()>) -> Result<usize, Self> {
        result.map(|()| 0).map_err(Self::from_std)
    }

    /// Turns the result of a `read` into the core's terms, where 0 means that nothing came.
    #[inline]
    pub(crate) fn from_read(result: std::io::Result<usize>) -> Result<usize, Self> {
        match result {
            Ok(0) => Err(Self(Cause::Closed)),
            Ok(count) => Ok(count),
            Err(error) if is_silence(&error) => Ok(0),
            Err(error) => Err(Self::from_std(error)),
        }
    }
}

/// Whether a read or write failed only because it would have had to wait.
#[cfg(feature = "std")]
pub(crate) fn is_silence(error: &std::io::Error) -> bool {
    use std::io::ErrorKind::{Interrupted, TimedOut, WouldBlock};
    matches!(error.kind(), TimedOut | WouldBlock | Interrupted)
}

impl fmt::Display for IoError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Cause::Closed => f.write_str("the other end closed the connection"),
            #[cfg(feature = "std")]
            Cause::System(kind, code) => {
                let error = code.map_or(kind.into(), std::io::Error::from_raw_os_error);
                write!(f, "the link failed: {error}")
            }
            #[cfg(feature = "embedded")]
            Cause::Uart(kind) => write!(f, "the UART failed: {kind}"),
            #[cfg(feature = "embedded")]
            Cause::DirectionPin => f.write_str("the direction pin could not be set"),
        }
    }
}

impl core::error::Error for IoError {}

/// A port could not be opened, or a connection could not be made.
#[cfg(feature = "std")]
pub struct OpenError {
    what: std::string::String,
    cause: std::io::Error,
}

#[cfg(feature = "std")]
impl OpenError {
    pub(crate) fn connecting(address: &str, cause: std::io::Error) -> Self {
        let mut what = std::format!("connect to `{}`", address.escape_debug());
        if cause.kind() == std::io::ErrorKind::InvalidInput {
            what += " (expected HOST:PORT)";
        }
        Self { what, cause }
    }

    #[cfg(feature = "serial")]
    pub(crate) fn opening(path: &str, line: impl fmt::Display, cause: std::io::Error) -> Self {
        let what = std::format!("open `{}` at {line}", path.replace(char::is_control, "?"));
        Self { what, cause }
    }

    /// The kind of failure.
    #[must_use]
    pub fn kind(&self) -> std::io::ErrorKind {
        self.cause.kind()
    }
}

#[cfg(feature = "std")]
impl fmt::Display for OpenError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot {}: {}", self.what, self.cause)
    }
}

/// The same as `Display`, because this is what `main` and `unwrap` print.
#[cfg(feature = "std")]
impl fmt::Debug for OpenError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(feature = "std")]
impl core::error::Error for OpenError {}

#[cfg(feature = "std")]
impl From<OpenError> for std::io::Error {
    fn from(error: OpenError) -> Self {
        Self::new(error.kind(), error)
    }
}
