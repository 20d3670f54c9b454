//! Values in `serde`. Text formats get the shapes of the command line's JSON, and binary formats
//! the raw number. Whatever is deserialized could be written to the device.

use core::fmt::{self, Display};
use core::marker::PhantomData;
use core::str::FromStr;

use ::serde::de::{self, DeserializeSeed, Error as _, MapAccess, SeqAccess, Visitor};
pub use ::serde::ser::SerializeStruct;
use ::serde::ser::{Error as _, SerializeMap, SerializeSeq, SerializeTuple};
pub use ::serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::bits::undescribed;
use super::kind::Shape;
use super::{Bytes, Coded, Decimal, Field, Float, Kind, Mac, Presence, Primitive, Problem};
use super::{Quantity, Text, Value, ValueError};
use crate::codec::Exact;

/// A raw number with its meaning.
struct Meant(&'static Kind, i128);

fn serialize_integer<S: Serializer>(value: i128, serializer: S) -> Result<S::Ok, S::Error> {
    match i64::try_from(value) {
        Ok(value) => serializer.serialize_i64(value),
        Err(_) => serializer.serialize_u64(value as u64),
    }
}

impl Serialize for Meant {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(kind, raw) = *self;
        match (kind.shape, kind.name_of(raw)) {
            (_, Some(name)) => serializer.serialize_str(name),
            (Shape::Bool, _) => serializer.serialize_bool(raw != 0),
            (Shape::Number(_), _) if !kind.scale.is_one() => {
                serializer.serialize_f64(kind.scale.value_f64(raw))
            }
            (Shape::Number(_) | Shape::Enum(_), _) => serialize_integer(raw, serializer),
            (Shape::Flags(flags), _) => {
                let mut list = serializer.serialize_seq(None)?;
                for flag in flags.iter().filter(|flag| raw as u64 & flag.mask() != 0) {
                    list.serialize_element(flag.name)?;
                }
                undescribed(flags, raw as u64).try_for_each(|bit| list.serialize_element(&bit))?;
                list.end()
            }
            (Shape::Fields(fields), _) => {
                let mut map = serializer.serialize_map(Some(fields.len()))?;
                for field in fields {
                    let raw = field.raw_in(raw as u64).map_err(S::Error::custom)?;
                    map.serialize_entry(field.name, &Meant(field.kind, raw))?;
                }
                map.end()
            }
        }
    }
}

/// Serializes a type that is one raw integer.
pub fn serialize_coded<C: Coded, S: Serializer>(
    value: C,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let raw = value.to_raw().into();
    if serializer.is_human_readable() {
        Meant(C::KIND, raw).serialize(serializer)
    } else {
        serializer.serialize_i128(raw)
    }
}

/// Deserializes and checks a type that is one raw integer.
pub fn deserialize_coded<'de, C: Coded, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<C, D::Error> {
    let raw = if deserializer.is_human_readable() {
        RawOf(C::KIND).deserialize(deserializer)?
    } else {
        i128::deserialize(deserializer)?
    };
    let value = C::from_user(C::Raw::narrow(raw));
    if value.to_raw().into() != raw {
        return Err(D::Error::custom(C::KIND.error(Problem::DoesNotFit)));
    }
    value.to_device().map(|_| value).map_err(D::Error::custom)
}

/// Reads a value of a kind and gives its raw number.
#[derive(Clone, Copy)]
struct RawOf(&'static Kind);

impl<'de> DeserializeSeed<'de> for RawOf {
    type Value = i128;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<i128, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for RawOf {
    type Value = i128;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a value of {}", self.0.name)
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<i128, E> {
        match self.0.shape {
            Shape::Bool => Ok(value.into()),
            _ => Err(E::invalid_type(de::Unexpected::Bool(value), &self)),
        }
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<i128, E> {
        self.0
            .raw_of(Exact::integer(value.into()))
            .map_err(E::custom)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<i128, E> {
        self.0
            .raw_of(Exact::integer(value.into()))
            .map_err(E::custom)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<i128, E> {
        let scale = self.0.scale;
        let on_step = scale
            .nearest(value)
            .filter(|&raw| scale.value_f64(raw) == value);
        // The exact path words the refusal, naming both steps.
        let exact = on_step
            .map(|raw| scale.value(raw))
            .or_else(|| Exact::decimal((value * 1e18) as i128, -18));
        let exact = exact
            .filter(|_| value.is_finite())
            .ok_or(self.0.error(Problem::NotFinite));
        exact
            .and_then(|exact| self.0.raw_of(exact))
            .map_err(E::custom)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<i128, E> {
        self.0.parse(text).map_err(E::custom)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<i128, A::Error> {
        let Shape::Flags(flags) = self.0.shape else {
            return Err(A::Error::invalid_type(de::Unexpected::Seq, &self));
        };
        let mut register = 0;
        while let Some(flag) = list.next_element_seed(FieldIn(flags))? {
            register |= flag.mask();
        }
        Ok(register.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<i128, A::Error> {
        let Shape::Fields(fields) = self.0.shape else {
            // With its feature `arbitrary_precision`, serde_json hands a number over as a map.
            return match map.next_key::<&str>() {
                Ok(Some("$serde_json::private::Number")) => map.next_value_seed(self),
                _ => Err(A::Error::invalid_type(de::Unexpected::Map, &self)),
            };
        };
        let (mut register, mut given) = (0, 0);
        while let Some(field) = map.next_key_seed(FieldIn(fields))? {
            if given & field.mask() != 0 {
                return Err(A::Error::duplicate_field(field.name));
            }
            let placed = field.place(map.next_value_seed(RawOf(field.kind))?);
            register |=
                placed.ok_or_else(|| A::Error::custom(field.kind.error(Problem::DoesNotFit)))?;
            given |= field.mask();
        }
        match fields.iter().find(|field| given & field.mask() == 0) {
            Some(field) => Err(A::Error::missing_field(field.name)),
            None => Ok(register.into()),
        }
    }
}

/// Reads the name of one of these fields.
struct FieldIn(&'static [Field]);

impl<'de> DeserializeSeed<'de> for FieldIn {
    type Value = &'static Field;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for FieldIn {
    type Value = &'static Field;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a described flag or field")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<Self::Value, E> {
        let found = self.0.iter().find(|field| field.name == name);
        found.ok_or_else(|| E::invalid_value(de::Unexpected::Str(name), &self))
    }
}

macro_rules! through_float {
    ($($kind:ty, $float:ty;)*) => {$(
        impl<Q: Quantity> Serialize for $kind {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                self.value().serialize(serializer)
            }
        }

        impl<'de, Q: Quantity> Deserialize<'de> for $kind {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                Self::new(<$float>::deserialize(deserializer)?).map_err(D::Error::custom)
            }
        }
    )*};
}

through_float! {
    Float<f32, Q>, f32;
    Float<f64, Q>, f64;
    Decimal<Q>, f64;
}

struct Parsed<V>(PhantomData<V>);

impl<V: FromStr<Err: Display>> Visitor<'_> for Parsed<V> {
    type Value = V;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<V, E> {
        text.parse().map_err(E::custom)
    }
}

macro_rules! through_text {
    ($([$($generics:tt)*] $kind:ty;)*) => {$(
        impl<$($generics)*> Serialize for $kind {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de, $($generics)*> Deserialize<'de> for $kind {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_str(Parsed(PhantomData))
            }
        }
    )*};
}

through_text! {
    [const N: usize] Text<N>;
    [const N: usize] Bytes<N>;
    [] Mac;
}

/// A member of a group. `serde` itself stops at arrays of 32.
pub trait Member {
    /// As [`Serialize::serialize`].
    fn serialize_member<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
}

/// Serializes a [`Member`].
pub struct AsMember<'a, M>(pub &'a M);

impl<M: Member> Serialize for AsMember<'_, M> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize_member(serializer)
    }
}

impl<V: Value + Serialize> Member for V {
    fn serialize_member<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.serialize(serializer)
    }
}

impl<M: Member> Member for Option<M> {
    fn serialize_member<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_ref().map(AsMember).serialize(serializer)
    }
}

impl<M: Member> Member for Result<M, ValueError> {
    fn serialize_member<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_ref().ok().map(AsMember).serialize(serializer)
    }
}

impl<M: Member + Copy> Member for Presence<M> {
    fn serialize_member<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.present().serialize_member(serializer)
    }
}

impl<M: Member, const N: usize> Member for [M; N] {
    fn serialize_member<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_tuple(N)?;
        self.iter()
            .try_for_each(|member| list.serialize_element(&AsMember(member)))?;
        list.end()
    }
}
