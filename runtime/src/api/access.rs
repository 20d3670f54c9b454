//! What may be done with a point. These types appear in a handle's type, so that wrong use does
//! not compile.

use super::Unicast;

macro_rules! markers {
    ($($(#[$doc:meta])* $name:ident: $($allows:ident),*;)*) => {$(
        $(#[$doc])*
        #[derive(Debug)]
        pub enum $name {}

        impl sealed::Sealed for $name {}
        $(#[diagnostic::do_not_recommend] impl $allows for $name {})*
    )*};
}

markers! {
    /// The point can only be read.
    ReadOnly: Readable;
    /// The point can only be written.
    WriteOnly: Writable;
    /// The point can be read and written.
    ReadWrite: Readable, Writable;
    /// The point can be read, and written where the caller vouches for the value.
    ReadWriteUnchecked: Readable, WritableUnchecked;
    /// The point can only be written, and only where the caller vouches for the value.
    WriteOnlyUnchecked: WritableUnchecked;
}

/// Access that allows `read`.
#[diagnostic::on_unimplemented(message = "this point is write-only", label = "cannot be read")]
pub trait Readable: sealed::Sealed {}

/// Access that allows `write`.
#[diagnostic::on_unimplemented(
    message = "a point with access `{Self}` has no checked write",
    label = "cannot be written"
)]
pub trait Writable: sealed::Sealed {}

/// Access that allows `write_unchecked`.
#[diagnostic::on_unimplemented(message = "a point with access `{Self}` has no unchecked write")]
pub trait WritableUnchecked: sealed::Sealed {}

/// A target that replies: one device, and not a broadcast.
#[diagnostic::on_unimplemented(message = "no device answers a broadcast", label = "needs a reply")]
pub trait Replies: sealed::Sealed {}

impl sealed::Sealed for Unicast {}
#[diagnostic::do_not_recommend]
impl Replies for Unicast {}

mod sealed {
    pub trait Sealed {}
}
