//! Values as JSON, and through serde.

use serde::{Serialize, Serializer};
use serde_json::Value as Json;

use crate::value::{Number, Value};

impl Value {
    /// As `modbind read --json` prints it. Numbers are exact; NaN and the infinities are the strings
    /// `"NaN"`, `"inf"` and `"-inf"`.
    #[must_use]
    pub fn to_json(&self) -> String {
        let quoted = |text: &str| Json::from(text).to_string();
        match self {
            Self::Missing => "null".to_owned(),
            Self::Bool(bit) => bit.to_string(),
            Self::Number(number) if number.to_f64().is_finite() => number.to_string(),
            Self::Number(_) | Self::Text(_) => quoted(&self.to_string()),
            Self::List(items) => {
                let items: Vec<_> = items.iter().map(Self::to_json).collect();
                format!("[{}]", items.join(","))
            }
            Self::Map(entries) => {
                let entry = |(name, value): &(String, Self)| quoted(name) + ":" + &value.to_json();
                let entries: Vec<_> = entries.iter().map(entry).collect();
                format!("{{{}}}", entries.join(","))
            }
        }
    }

    /// The list or the object, if this is its JSON as text.
    pub(crate) fn unpacked(&self) -> Self {
        match self.as_str().map(serde_json::from_str) {
            Some(Ok(json @ (Json::Array(_) | Json::Object(_)))) => Self::of_json(json),
            _ => self.clone(),
        }
    }

    fn of_json(json: Json) -> Self {
        match json {
            Json::Null => Self::Missing,
            Json::Bool(bit) => Self::Bool(bit),
            Json::Number(number) => Self::Number(Number::exact(number)),
            Json::String(text) => Self::Text(text),
            Json::Array(items) => Self::List(items.into_iter().map(Self::of_json).collect()),
            Json::Object(entries) => {
                let entries = entries.into_iter();
                Self::map(entries.map(|(name, json)| (name, Self::of_json(json))))
            }
        }
    }
}

/// In the shape of [`Value::to_json`]. A number that is no 64-bit integer becomes an `f64`.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Missing => serializer.serialize_none(),
            Self::Bool(bit) => serializer.serialize_bool(*bit),
            Self::Number(number) => number.serialize(serializer),
            Self::Text(text) => serializer.serialize_str(text),
            Self::List(items) => serializer.collect_seq(items),
            Self::Map(entries) => serializer.collect_map(entries.iter().map(|(k, v)| (k, v))),
        }
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let whole = self.to_i128();
        match (whole.map(i64::try_from), whole.map(u64::try_from)) {
            (Some(Ok(signed)), _) => serializer.serialize_i64(signed),
            (_, Some(Ok(unsigned))) => serializer.serialize_u64(unsigned),
            _ if self.to_f64().is_finite() => serializer.serialize_f64(self.to_f64()),
            _ => serializer.collect_str(self),
        }
    }
}
