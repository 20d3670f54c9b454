use super::{Stored, Value, ValueError};

/// What reading a point gives: its [`Value`], or an `Option` of it where the device has a marker
/// for "no value". Only the runtime implements it.
pub trait Reading: Sized {
    /// What is written to the point.
    type Value: Value;

    #[doc(hidden)]
    fn take(stored: &Stored<'_>) -> Self;
}

/// An optional point in a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Presence<V> {
    /// The device has the point.
    Present(V),
    /// The device answered that it has no such address.
    Absent,
}

impl<V> Presence<V> {
    /// The value, if the device has the point.
    pub fn present(self) -> Option<V> {
        match self {
            Self::Present(value) => Some(value),
            Self::Absent => None,
        }
    }
}

impl<V: Value> Reading for V {
    type Value = V;

    #[inline]
    fn take(stored: &Stored<'_>) -> Self {
        V::decode(stored)
    }
}

impl<V: Value> Reading for Option<V> {
    type Value = V;

    #[inline]
    fn take(stored: &Stored<'_>) -> Self {
        (!stored.missing).then(|| V::decode(stored))
    }
}

/// A BCD point in a group, whose bad digits must not fail the others.
impl<R: Reading> Reading for Result<R, ValueError> {
    type Value = R::Value;

    #[inline]
    fn take(stored: &Stored<'_>) -> Self {
        stored
            .validate(R::Value::VALUE_KIND)
            .map(|()| R::take(stored))
    }
}

impl<R: Reading> Reading for Presence<R> {
    type Value = R::Value;

    #[inline]
    fn take(stored: &Stored<'_>) -> Self {
        if stored.absent {
            Self::Absent
        } else {
            Self::Present(R::take(stored))
        }
    }
}

crate::__defmt_by_debug!([V: core::fmt::Debug] Presence<V>);
