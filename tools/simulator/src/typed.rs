//! The values of a generated API, as `set` takes them.
//!
//! They go by their text, in names and units. So a value of another point or variant is converted
//! or refused, and never taken for a raw number.

use std::fmt::Display;

use modbind_runtime::spec::{Generated, Shape};
use modbind_runtime::{
    ByteList, Bytes, Date, DateTime, Decimal, FlagSet, Float, Integer, Mac, Scaled, Text, Time,
    UtcDateTime, Version,
};

use crate::Value;

/// What [`Device::set`](crate::Device::set) takes: whatever converts to a [`Value`], and the enums,
/// flags and fields of a generated API. `M` only tells these apart, and is inferred.
pub trait IntoValue<M> {
    #[doc(hidden)]
    fn into_value(self) -> Value;
}

/// Marks what converts with [`Into`].
pub enum Plain {}

/// Marks a generated type, for which no crate but its own could implement [`From`].
pub enum Described {}

impl<T: Into<Value>> IntoValue<Plain> for T {
    fn into_value(self) -> Value {
        self.into()
    }
}

impl<T: Generated> IntoValue<Described> for T {
    fn into_value(self) -> Value {
        let raw = self.to_raw().into();
        match T::KIND.shape {
            // Only the number has the bits and values that the description does not name.
            Shape::Flags(_) | Shape::Fields(_) => Value::Integer(raw),
            Shape::Enum(names) if names.iter().all(|name| name.0 != raw) => Value::Integer(raw),
            _ => Value::Text(self.to_string()),
        }
    }
}

impl<T: Generated> IntoValue<Option<Described>> for Option<T> {
    fn into_value(self) -> Value {
        self.map(IntoValue::into_value).into()
    }
}

impl<T: Generated, const N: usize> IntoValue<[Described; N]> for [T; N] {
    fn into_value(self) -> Value {
        self.map(IntoValue::into_value).into()
    }
}

macro_rules! by_text {
    ($([$($generics:tt)*] $kind:ty,)*) => {$(
        impl<$($generics)*> From<$kind> for Value
        where
            $kind: Display,
        {
            fn from(value: $kind) -> Self {
                Self::Text(value.to_string())
            }
        }
    )*};
}

by_text! {
    [R, Q] Integer<R, Q>,
    [R, Q] Scaled<R, Q>,
    [F, Q] Float<F, Q>,
    [Q] Decimal<Q>,
    [R, Q] Version<R, Q>,
    [F, const N: usize] FlagSet<F, N>,
    [const N: usize] Text<N>,
    [const N: usize] Bytes<N>,
    [const N: usize] ByteList<N>,
    [] Mac,
    [] Date,
    [] Time,
    [] DateTime,
    [] UtcDateTime,
}
