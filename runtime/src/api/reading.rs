//! From the bytes that were read to Rust values, and from those to the bytes that are written.

use crate::ops::{AnyRoom, Encode, Room};
use crate::spec::{Element, Lookup};
use crate::value::{Codec, Derived, Kind, Presence, Problem, Quantity, State, Value, ValueError};

/// What reading a point gives: its [`Value`], or an `Option` of it where the device has a marker
/// for "no value". Only the runtime implements it.
pub trait Reading: Sized {
    /// What is written to the point.
    type Value: Value;

    /// Room for the inputs of a derived value.
    #[doc(hidden)]
    type Inputs: AnyRoom;

    #[doc(hidden)]
    const IS_DERIVED: bool = false;

    /// The value. If its bytes are none, it means nothing, and an empty `error` is filled.
    #[doc(hidden)]
    fn take(read: &mut impl Lookup, element: &Element, error: &mut Option<ValueError>) -> Self;
}

/// The marker type of a derived value.
pub trait Calculated: Quantity {
    /// A [`Room`] for its inputs.
    type Inputs: AnyRoom;
}

impl<V: Value> Reading for V {
    type Value = V;
    type Inputs = Room<0>;

    #[inline]
    fn take(read: &mut impl Lookup, element: &Element, error: &mut Option<ValueError>) -> Self {
        let stored = read.stored(element, None);
        V::validate(&stored, error);
        V::decode(&stored)
    }
}

impl<V: Value> Reading for Option<V> {
    type Value = V;
    type Inputs = Room<0>;

    #[inline]
    fn take(read: &mut impl Lookup, element: &Element, error: &mut Option<ValueError>) -> Self {
        let stored = read.stored(element, None);
        V::validate(&stored, error);
        (stored.state != State::Missing).then(|| V::decode(&stored))
    }
}

impl<Q: Calculated> Reading for Option<Derived<Q>> {
    /// It cannot be written, but the trait needs a type.
    type Value = bool;
    type Inputs = Q::Inputs;

    const IS_DERIVED: bool = true;

    fn take(read: &mut impl Lookup, element: &Element, _: &mut Option<ValueError>) -> Self {
        let result = element
            .point
            .calculation
            .and_then(|calculation| calculation.evaluate(read));
        result.map(Derived::new)
    }
}

/// In a group, a point whose bad digits or impossible date must not fail the others.
impl<R: Reading> Reading for Result<R, ValueError> {
    type Value = R::Value;
    type Inputs = Room<0>;

    #[inline]
    fn take(read: &mut impl Lookup, element: &Element, _: &mut Option<ValueError>) -> Self {
        let mut own = None;
        let value = R::take(read, element, &mut own);
        own.map_or(Ok(value), Err)
    }
}

impl<R: Reading> Reading for Presence<R> {
    type Value = R::Value;
    type Inputs = Room<0>;

    #[inline]
    fn take(read: &mut impl Lookup, element: &Element, error: &mut Option<ValueError>) -> Self {
        if read.stored(element, None).state == State::Absent {
            return Self::Absent;
        }
        Self::Present(R::take(read, element, error))
    }
}

impl<V: Value> Encode for V {
    fn encode(&self, codec: Codec, out: &mut [u8]) -> Result<&'static Kind, ValueError> {
        Value::encode(*self, codec, out).map(|()| V::VALUE_KIND)
    }
}

impl<E: Encode> Encode for Option<E> {
    fn encode(&self, codec: Codec, out: &mut [u8]) -> Result<&'static Kind, ValueError> {
        self.as_ref()
            .ok_or(codec.kind.error(Problem::NoValue))?
            .encode(codec, out)
    }
}

impl<E: Encode> Encode for Result<E, ValueError> {
    fn encode(&self, codec: Codec, out: &mut [u8]) -> Result<&'static Kind, ValueError> {
        self.as_ref().map_err(|error| *error)?.encode(codec, out)
    }
}

impl<E: Encode + Copy> Encode for Presence<E> {
    fn encode(&self, codec: Codec, out: &mut [u8]) -> Result<&'static Kind, ValueError> {
        self.present().encode(codec, out)
    }
}
