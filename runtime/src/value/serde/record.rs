//! Structs of values: groups, blocks and replies.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{
    self, DeserializeOwned, DeserializeSeed, Error as _, MapAccess, SeqAccess, Visitor,
};
use serde::ser::SerializeTuple;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::value::{ByteList, Derived, Presence, Quantity, Value, ValueError};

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

impl<Q: Quantity> Member for Derived<Q> {
    fn serialize_member<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.serialize(serializer)
    }
}

impl<const N: usize> Member for ByteList<N> {
    fn serialize_member<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.serialize(serializer)
    }
}

/// A member of a group that can be written. It must have a value.
pub trait Setting: Copy {
    /// As [`Deserialize::deserialize`].
    fn deserialize_setting<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
}

struct AsSetting<S>(S);

impl<'de, S: Setting> Deserialize<'de> for AsSetting<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        S::deserialize_setting(deserializer).map(Self)
    }
}

impl<V: Value + DeserializeOwned> Setting for V {
    fn deserialize_setting<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        V::deserialize(deserializer)
    }
}

/// Each of these is serialized as an `Option`.
macro_rules! wrapped_settings {
    ($($kind:ty, $wrap:expr;)*) => {$(
        impl<S: Setting> Setting for $kind {
            fn deserialize_setting<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                match Option::deserialize(deserializer)? {
                    Some(AsSetting(setting)) => Ok($wrap(setting)),
                    None => Err(D::Error::invalid_type(de::Unexpected::Unit, &"a value to write")),
                }
            }
        }
    )*};
}

wrapped_settings! {
    Option<S>, Some;
    Result<S, ValueError>, Ok;
    Presence<S>, Presence::Present;
}

impl<S: Setting, const N: usize> Setting for [S; N] {
    fn deserialize_setting<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_tuple(N, ArrayOf(PhantomData))
    }
}

struct ArrayOf<S, const N: usize>(PhantomData<S>);

impl<'de, S: Setting, const N: usize> Visitor<'de> for ArrayOf<S, N> {
    type Value = [S; N];

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a list of {N} values")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<[S; N], A::Error> {
        let mut next =
            |index| next_element(&mut list)?.ok_or_else(|| A::Error::invalid_length(index, &self));
        let mut all = [next(0)?; N];
        for (index, place) in all.iter_mut().enumerate().skip(1) {
            *place = next(index)?;
        }
        Ok(all)
    }
}

/// A generated struct of [`Setting`]s.
pub trait Settings: Sized {
    /// Its name in Rust.
    const NAME: &'static str;

    /// The names of its members in the description.
    const KEYS: &'static [&'static str];

    /// From its members by name.
    fn from_map<'de, A: MapAccess<'de>>(map: A) -> Result<Self, A::Error>;

    /// From its members in order.
    fn from_seq<'de, A: SeqAccess<'de>>(list: A) -> Result<Self, A::Error>;
}

/// Deserializes and checks every member of a struct.
pub fn deserialize_record<'de, R: Settings, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<R, D::Error> {
    deserializer.deserialize_struct(R::NAME, R::KEYS, RecordOf(PhantomData))
}

struct RecordOf<R>(PhantomData<R>);

impl<'de, R: Settings> Visitor<'de> for RecordOf<R> {
    type Value = R;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the values of {}", R::NAME)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<R, A::Error> {
        R::from_map(map)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<R, A::Error> {
        R::from_seq(list)
    }
}

/// Reads one of these keys.
struct KeyIn(&'static [&'static str]);

impl<'de> DeserializeSeed<'de> for KeyIn {
    type Value = &'static str;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for KeyIn {
    type Value = &'static str;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a member")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<Self::Value, E> {
        self.0
            .iter()
            .copied()
            .find(|&key| key == name)
            .ok_or_else(|| E::unknown_field(name, self.0))
    }
}

/// The next key of `map`, which must be a member of `R`.
pub fn next_key<'de, R: Settings, A: MapAccess<'de>>(
    map: &mut A,
) -> Result<Option<&'static str>, A::Error> {
    map.next_key_seed(KeyIn(R::KEYS))
}

/// Puts the value of `key` in `place`, which must be empty.
pub fn next_setting<'de, S: Setting, A: MapAccess<'de>>(
    map: &mut A,
    key: &'static str,
    place: &mut Option<S>,
) -> Result<(), A::Error> {
    match place.replace(map.next_value::<AsSetting<S>>()?.0) {
        Some(_) => Err(A::Error::duplicate_field(key)),
        None => Ok(()),
    }
}

/// The next value of `list`.
pub fn next_element<'de, S: Setting, A: SeqAccess<'de>>(
    list: &mut A,
) -> Result<Option<S>, A::Error> {
    Ok(list.next_element()?.map(|AsSetting(setting)| setting))
}

/// The value of `key`, which must have been given.
pub fn given<S, E: de::Error>(setting: Option<S>, key: &'static str) -> Result<S, E> {
    setting.ok_or_else(|| E::missing_field(key))
}
