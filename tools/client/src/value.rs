//! Values in their own units, in the shape of JSON.

use std::fmt;
use std::net::Ipv4Addr;
use std::ops::Index;

use modbind_model::model::Datum;
use modbind_model::wire::{self, Slot};
use modbind_runtime::Exact;

/// A value in its own unit, not the raw number.
///
/// It converts from, and compares with, numbers, `bool`, text, and arrays of those.
///
/// ```
/// use modbind_client::Value;
///
/// let line = Value::map([("baud", Value::from("b9600")), ("address", 17.into())]);
/// assert_eq!(line["address"], 17);
/// assert_eq!(line.to_json(), r#"{"baud":"b9600","address":17}"#);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// The device reports no value, or lacks an optional point.
    Missing,
    /// A bit.
    Bool(bool),
    /// A number. An enum's value that has no name is its number too.
    Number(Number),
    /// A string, a date or a time, an address, bytes in hex, or the name of an enum's or a special
    /// value. A write also takes whatever the command line does, such as `21.5 °C`, `on` or JSON.
    Text(String),
    /// An array, or the names of the flags that are set.
    List(Vec<Value>),
    /// Fields, arguments, or the points of a group or a block, in the description's order.
    Map(Vec<(String, Value)>),
}

/// A number with all its digits: 2<sup>53</sup> + 1 stays exact, and raw 3 at scale 0.1 is 0.3.
///
/// One that is made from an `f64` or an `f32` is rounded to the nearest step when it is written.
/// Any other must lie on a step.
#[derive(Clone)]
pub struct Number {
    /// A JSON number with no trailing zeros, or `NaN`, `inf` or `-inf`.
    digits: String,
    from_float: bool,
}

impl Number {
    pub(crate) fn exact(digits: impl ToString) -> Self {
        Self {
            digits: digits.to_string(),
            from_float: false,
        }
    }

    fn float(digits: impl ToString) -> Self {
        Self {
            from_float: true,
            ..Self::exact(digits)
        }
    }

    /// The nearest `f64`.
    #[must_use]
    pub fn to_f64(&self) -> f64 {
        self.digits.parse().unwrap_or(f64::NAN)
    }

    /// The number, if it is whole.
    #[must_use]
    pub fn to_i128(&self) -> Option<i128> {
        self.to_exact()?.to_integer()
    }

    /// The number, unless it is a float that is not finite or needs more than 37 digits.
    #[must_use]
    pub fn to_exact(&self) -> Option<Exact> {
        self.digits.parse().ok()
    }

    /// The float that it was made from.
    pub(crate) fn to_round(&self) -> Option<f64> {
        self.from_float.then(|| self.to_f64())
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        match (self.to_exact(), other.to_exact()) {
            (Some(left), Some(right)) => left == right,
            _ => self.digits == other.digits || self.to_f64() == other.to_f64(),
        }
    }
}

/// All its digits, or with a precision as an `f64` shows them.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.precision().is_some() {
            return self.to_f64().fmt(f);
        }
        let size = self.digits.strip_prefix('-');
        f.pad_integral(size.is_none(), "", size.unwrap_or(&self.digits))
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.digits)
    }
}

impl Value {
    /// A [`Value::Map`] of names and values.
    pub fn map<K: Into<String>, V: Into<Self>>(entries: impl IntoIterator<Item = (K, V)>) -> Self {
        let entry = |(name, value): (K, V)| (name.into(), value.into());
        Self::Map(entries.into_iter().map(entry).collect())
    }

    /// The nearest `f64`, if it is a number.
    #[must_use]
    pub fn as_f64(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(number.to_f64()),
            _ => None,
        }
    }

    /// The bit, if it is one.
    #[must_use]
    pub fn as_bool(&self) -> Option<bool> {
        match self {
            Self::Bool(bit) => Some(*bit),
            _ => None,
        }
    }

    /// The text or the name, if it is one.
    #[must_use]
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// What `datum` means in `slot`.
    pub(crate) fn of(slot: Slot<'_>, datum: &Datum) -> Self {
        match (slot.present(datum), datum) {
            (wire::Value::Text(digits), Datum::Float(raw)) if !raw.is_finite() => {
                Self::Number(Number::exact(digits))
            }
            (presented, _) => Self::presented(presented),
        }
    }

    pub(crate) fn presented(value: wire::Value) -> Self {
        match value {
            wire::Value::Null => Self::Missing,
            wire::Value::Bool(bit) => Self::Bool(bit),
            wire::Value::Number(digits) => Self::Number(Number::exact(digits)),
            wire::Value::Text(text) => Self::Text(text),
            wire::Value::List(items) => {
                Self::List(items.into_iter().map(Self::presented).collect())
            }
            wire::Value::Map(entries) => {
                let entries = entries.into_iter();
                Self::map(entries.map(|(name, value)| (name, Self::presented(value))))
            }
        }
    }
}

/// With no unit: `21.5`, `eco`, `[true, false]`, `{baud=b9600, terminated=true}`, `missing`.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing => f.pad("missing"),
            Self::Bool(bit) => bit.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => f.pad(text),
            Self::List(items) => {
                let items: Vec<_> = items.iter().map(Self::to_string).collect();
                f.pad(&format!("[{}]", items.join(", ")))
            }
            Self::Map(entries) => {
                let entries: Vec<_> = entries.iter().map(|(k, v)| format!("{k}={v}")).collect();
                f.pad(&format!("{{{}}}", entries.join(", ")))
            }
        }
    }
}

/// An entry of a [`Value::Map`]; [`Value::Missing`] if there is none.
impl Index<&str> for Value {
    type Output = Self;

    fn index(&self, name: &str) -> &Self {
        let Self::Map(entries) = self else {
            return &Self::Missing;
        };
        let entry = entries.iter().find(|(key, _)| key == name);
        entry.map_or(&Self::Missing, |(_, value)| value)
    }
}

macro_rules! scalars {
    ($($kind:ty),* => $convert:expr) => {$(
        impl From<$kind> for Value {
            fn from(value: $kind) -> Self {
                let convert: fn($kind) -> Self = $convert;
                convert(value)
            }
        }

        impl PartialEq<$kind> for Value {
            fn eq(&self, other: &$kind) -> bool {
                self.eq(&Self::from(other.to_owned()))
            }
        }
    )*};
}

scalars!(bool => Value::Bool);
scalars!(u8, i8, u16, i16, u32, i32, u64, i64, i128, Exact => |n| Value::Number(Number::exact(n)));
scalars!(f32, f64 => |number| Value::Number(Number::float(number)));
scalars!(&str, &String, String, Ipv4Addr => |text| Value::Text(text.to_string()));
scalars!(Number => Value::Number);

impl From<&Self> for Value {
    fn from(value: &Self) -> Self {
        value.clone()
    }
}

/// No arguments.
impl From<()> for Value {
    fn from((): ()) -> Self {
        Self::Missing
    }
}

impl<T: Into<Self>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Self {
        Vec::from(items).into()
    }
}

impl<T: Into<Self>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

impl<T: Into<Self> + Clone, const N: usize> PartialEq<[T; N]> for Value {
    fn eq(&self, other: &[T; N]) -> bool {
        self.eq(&Self::from(other.clone()))
    }
}
