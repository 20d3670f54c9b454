//! Version numbers.

use core::cmp::Ordering;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use core::str::FromStr;

use super::macros::copy_and_debug;
use super::{Coded, Kind, Primitive, Quantity, Shape, ValueError, parse};

/// A number that is shown in parts, as `1.04`, held as its raw `R`. Make one with `parse`.
pub struct Version<R, Q> {
    raw: R,
    quantity: PhantomData<fn() -> Q>,
}

impl<R: Primitive, Q: Quantity> Version<R, Q> {
    /// The number as the device stores it.
    #[must_use]
    pub const fn raw(self) -> R {
        self.raw
    }

    /// The numbers between the dots.
    pub fn parts(self) -> impl Iterator<Item = u64> {
        let layout = match &Q::KIND.shape {
            Shape::Version(layout) => Some(layout),
            _ => None,
        };
        layout
            .into_iter()
            .flat_map(move |layout| layout.parts(self.raw.into() as u64))
    }
}

impl<R: Primitive, Q: Quantity> Coded for Version<R, Q> {
    type Raw = R;

    const KIND: &'static Kind = Q::KIND;

    fn from_device(raw: R) -> Self {
        Self {
            raw,
            quantity: PhantomData,
        }
    }

    fn to_raw(self) -> R {
        self.raw
    }
}

impl<R: Primitive, Q: Quantity> FromStr for Version<R, Q> {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        parse(text)
    }
}

impl<R: Primitive, Q> PartialEq for Version<R, Q> {
    fn eq(&self, other: &Self) -> bool {
        self.raw == other.raw
    }
}

impl<R: Primitive, Q> Eq for Version<R, Q> {}

impl<R: Primitive, Q> PartialOrd for Version<R, Q> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<R: Primitive, Q> Ord for Version<R, Q> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.raw.cmp(&other.raw)
    }
}

impl<R: Primitive, Q> Hash for Version<R, Q> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.raw.hash(state);
    }
}

copy_and_debug!([R: Primitive, Q: Quantity] Version<R, Q>);
crate::__coded_traits!([R: Primitive, Q: Quantity] Version<R, Q>);
