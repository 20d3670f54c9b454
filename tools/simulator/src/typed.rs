//! The values that `set` takes.

use crate::Value;

/// What [`Device::set`](crate::Device::set) takes: whatever converts to a [`Value`], and the enums,
/// flags and fields of a generated API. `M` only tells these apart, and is inferred.
pub trait IntoValue<M> {
    #[doc(hidden)]
    fn into_value(self) -> Value;
}

/// Marks what converts with [`Into`].
pub enum Plain {}

impl<T: Into<Value>> IntoValue<Plain> for T {
    fn into_value(self) -> Value {
        self.into()
    }
}
